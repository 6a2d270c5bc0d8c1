"""No load without a path, in a pack that knows nothing of timber; and what else stops a pass."""

import pytest

from support import LIBRARY
from treenail.engine.assessment import assess
from treenail.engine.proving.lint import lint
from treenail.engine.reading.submissions import Reader
from treenail.engine.search.near_steps import near_steps
from treenail.engine.search.sizing import size
from treenail.grammar.source import Source
from treenail.reports.attention import notes

HOOK = """pack hook edition 2026.1 "Hooks"
clause 1 "Loads" by decision
  > A hook.
  input b: length from b "Size" default 2 in
  input P: force from load.pull "Pull" default 0 lbf must be resisted
  input V: force from load.sway "Sway" default 0 lbf must be resisted
"""
PULL = 'check pull "Pull": P <= 100 lbf\n'


def library(rules, head=HOOK):
    return LIBRARY.including(Source.of("hook.rules", head + rules))


def checked(rules, *loads, head=HOOK, **joint):
    cases = [{key: f"{lb} lb" for key, lb in load.items()} for load in loads]
    return assess(Reader(*library(rules, head)).read({"load": cases, **joint})).joints[0]


@pytest.mark.parametrize(
    ("rules", "load", "unresisted"),
    [
        (PULL, {"pull": 10}, []),
        (PULL, {"pull": 10, "sway": 0}, []),
        (PULL, {"pull": 10, "sway": -1}, ["V"]),
        # A demand below zero would pass at any size.
        (PULL, {"pull": -5000}, ["P"]),
        ('check pull "Pull": max(P, 0 lbf) + V <= 100 lbf', {"pull": -5000, "sway": 1}, ["P"]),
        ('check pull "Pull": P + V * cos(90 deg) <= 100 lbf', {"pull": 1, "sway": 5000}, ["V"]),
        ('check pull "Pull": sqrt(P^2 + V^2) <= 100 lbf', {"pull": -3, "sway": 4}, []),
        # A load that only chooses a case, or only meets a requirement, is not resisted.
        (
            'Q: force "Q"\n= 2 * P when V > 0 lbf\n= P otherwise\ncheck pull "Pull": Q <= 99 lbf',
            {"pull": 1, "sway": 5000},
            ["V"],
        ),
        (f'{PULL}require sway "Sway": V >= 0 lbf', {"pull": 1, "sway": 5000}, ["V"]),
    ],
)
def test_a_load_that_is_part_of_no_demand_needs_review(rules, load, unresisted):
    result = checked(rules, load)
    assert [symbol.name for symbol in result.cases[0].unresisted] == unresisted
    assert result.verdict == ("review" if unresisted else "pass")


def test_the_load_and_its_case_are_named():
    result = checked(PULL, {"pull": 10}, {"pull": 10, "sway": 2000})
    assert [case.verdict for case in result.cases] == ["pass", "review"]
    assert list(map(str, notes(result))) == [
        "Not resisted: No strength check resists load.sway: 2,000 lbf under Load 2. (Clause 1)",
        "Local rules: The text of hook@2026.1 used here was not released with Treenail.",
    ]


def test_no_waiver_gives_a_load_a_path():
    rules = f'{PULL}valid when V = 0 lbf otherwise "Sway."'
    waiver = {"check": "pull", "reason": "Braced.", "by": "Engineer"}
    result = checked(rules, {"pull": 1, "sway": 1}, waiver=waiver)
    assert (result.worst[0].status, result.verdict) == ("waived", "review")


def test_a_stored_pack_that_declares_no_load_keeps_its_verdict_and_names_the_load():
    result = checked(PULL, {"pull": 1, "sway": 9}, head=HOOK.replace(" must be resisted", ""))
    assert result.verdict == "pass"
    assert "resists load.sway" in str(next(notes(result)))


def test_size_offers_no_layout_that_leaves_a_load_without_a_path():
    rules = 'check pull "Pull": P <= b * 10 [lbf/in]\nvary b from 1 in to 9 in by 1 in'
    assert [x.values for x in size(checked(rules, {"pull": 45}).joint).layouts] == [{"b": 5}]
    swayed = size(checked(rules, {"pull": 45, "sway": 1}).joint)
    assert (swayed.layouts, swayed.unproved.verdict) == ((), "review")


@pytest.mark.parametrize(
    ("rules", "refused"),
    [
        ("", True),
        ('caution when V > 0 lbf "Sway."', True),
        (
            'clause 2 "Flag" by decision\napplies when V > 0 lbf otherwise "No."\n'
            'require flag "Flag": b > 1 in',
            True,
        ),
        ('check sway "Sway": abs(V) <= 10 lbf', False),
        ('valid when V = 0 lbf otherwise "Sway."', False),
        ('require still "Still": V = 0 lbf', False),
        ('k: number "k"\n= 1 when V = 0 lbf\n= out of scope "Sway." otherwise', False),
    ],
)
@pytest.mark.parametrize("declared", [True, False])
def test_lint_refuses_a_load_that_nothing_could_resist(rules, refused, declared):
    head = HOOK if declared else HOOK.replace(" must be resisted", "")
    errors = [fault for fault in lint(*library(PULL + rules, head)) if fault.severity == "error"]
    assert [(f.code, "load.sway" in f.message) for f in errors] == [
        ("no-load-path", True)
    ] * refused


def test_an_amendment_answers_only_for_the_paths_that_it_removes():
    def errors(edition, change):
        text = f'pack county edition 2026.1 "C"\nextends mortise-tenon edition {edition}\n{change}'
        return [f.code for f in lint(*library(text, "")) if f.severity == "error"]

    assert errors("2004.1", "") == []
    assert errors(
        "2016.1",
        "delete clause M9\n"
        'add clause M10 "Seat" by decision\ninput l_seat: length from a "A"\n'
        'input b_seat: length from c "C"',
    ) == ["no-load-path", "dropped-check"]


STEPPED = """table factors by size "Factors"
| size [in] | k |
| up to 4 | 1.0 |
| over 4 | 0.5 |
k: number "Factor" = look up k in factors for b
R: force "Resistance"
= k * 100 lbf when b >= 2 in
= 10 lbf otherwise
check pull "Pull": P <= R
"""


@pytest.mark.parametrize(
    ("inches", "pull", "steps"),
    [
        (2.1, 80, [(2, False, 8)]),
        (2.11, 80, []),
        (2.1, 9, []),
        (3.9, 80, [(4, True, 1.6)]),
        (4, 80, [(4, True, 1.6)]),
        (3.9, 49, []),
        (1.99, 80, []),
    ],
)
def test_a_pass_within_a_twentieth_of_a_step_that_would_fail_it(inches, pull, steps):
    found = near_steps(checked(STEPPED, {"pull": pull}, b=f"{inches} in"))
    assert [(step.step, step.above, step.failure.utilization) for step in found] == steps
