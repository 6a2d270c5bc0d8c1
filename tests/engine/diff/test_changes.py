"""What `rules diff` says, and that nothing which moves a result goes unreported."""

# ruff: noqa: E501

import functools
import itertools
import re

import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st
from mutations import mutations

from support import LIBRARY, ROOT, load_rules, with_tree
from treenail import api
from treenail.engine.diff.changes import compare, replaced
from treenail.engine.evaluation import Evaluation
from treenail.engine.judging import judge
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.parser import parse
from treenail.grammar.source import Source
from treenail.grammar.syntax import nodes_in

TEXT = (ROOT / "tests/reports/fixtures/every-construct.rules").read_text("utf-8")
BRACKET = load_rules(TEXT)
JOINT = LIBRARY.standard("mortise-tenon@2016")
EVERY = ("bearing", "mean-load", "count")
BEARING = ("bearing",)


def edited(*replacements, system=None):
    text = TEXT
    for old, new in zip(replacements[::2], replacements[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    return compare(BRACKET, load_rules(text), system)


def with_text(standard, text):
    return with_tree(standard, parse(Source.of("edited.rules", text)))


@pytest.mark.parametrize(
    ("old", "new", "words", "checks"),
    [
        ("1.3 when", "1.5 when", 'gamma_M, case 1: 1.3 to 1.5, in 1.5 when grade is not "ungraded"', BEARING),
        ("= mean(Q)", "= max(Q)", "Q_m: mean to max, in max(Q)", ("mean-load",)),
        ("b) / gamma_M", "b) * gamma_M", "R: was k_T * splitting(b) / gamma_M; now k_T * splitting(b) * gamma_M", BEARING),
        ("* w * sqrt(w)", "* (w + w) * sqrt(w)", "formula splitting: was 14 [N/mm^1.5] * w * sqrt(w); now 14 [N/mm^1.5] * (w + w) * sqrt(w)", BEARING),
        ("1234.5678 kN", "1234.5679 kN", "x: 1234.5678 kN to 1234.5679 kN, in solve f_k * x^2 = 1234.5679 kN between 1 mm and 2 m", ()),
        ("| 0.8    |", "| 0.7 |", "table heat, row over 40 degC up to 60 degC, factor: 0.8 to 0.7", BEARING),
        ("| 24.0      |      |", "| 24.0 | 0.6 |", "table grades, row C24, k: blank to 0.6", ()),
        ("C16; C18 ", "C16; C18; C20 ", "table grades, row C20 added: f_k 16 MPa, k 0.5", BEARING),
        ("C16; C18 ", "C16 ", "table grades, row C18 removed", BEARING),
        ("| low ", "| low; poor ", "table grades, row C16, spelling “poor” added", BEARING),
        ("40 to 60", "40 to under 60", "table heat, row over 40 degC up to 60 degC is now for over 40 degC under 60 degC", BEARING),
        ("-10 degC", "-50 degF", "T, default: -10 degC to -50 degF", BEARING),
        ("at most 1.2 m", "at most 1 m", "b, bound “at most”: 1.2 m to 1 m", BEARING),
        ("more than 0 mm", "at least 0 mm", "b, bound: was more than 0 mm; now at least 0 mm", BEARING),
        ("    at most 1.2 m\n", "", "b, bound removed: at most 1.2 m", BEARING),
        ("    also from shelf.breadth\n", "", "b, other key removed: shelf.breadth", BEARING),
        ("from shelf.width", "from shelf.depth", "b, key: shelf.width to shelf.depth", BEARING),
        ('"ungraded" from', '"ungraded", "glulam" from', 'grade, choice added: "glulam"', BEARING),
        ("input n: count", "input n: number", "n, kind: count to number", ("count",)),
        ("b < 5 mm", "b < 9 mm", "refusal of b: 5 mm to 9 mm, in b < 9 mm", BEARING),
        ("b <= 600 mm", "b < 600 mm", "limit of validity: was b <= 600 mm; now b < 600 mm", BEARING),
        ('valid when b <= 600 mm otherwise "Wider shelves were not tested."', "", "limit of validity removed: b <= 600 mm", BEARING),
        ("P is given", "P is not given", "condition of applicability: was P is given; now P is not given", BEARING),
        ('require count "Enough brackets": n >= 2 otherwise "Add one."', "", "requirement count removed: n >= 2", ("count",)),
        ("caution when sealed", "caution when not sealed", "caution: was sealed; now not sealed", ()),
        ("among 2, 3", "among 2, 4", "range to try for n, values: 3 to 4, in 2, 4", ()),
        ("Limit states", "Allowable stress", "design basis: was “Limit states design”, “design resistance”; now “Allowable stress design”, “design resistance”", EVERY),
    ],
)  # fmt: skip
def test_one_change_in_plain_words(old, new, words, checks):
    found = edited(old, new)
    assert [(change.text, change.checks) for change in found.changes] == [(words, checks)]
    assert found.editorial == ()


@pytest.mark.parametrize(
    ("old", "new", "refusing"),
    [
        ("at most 1.2 m", "at most 1 m", True),
        ("b < 5 mm", "b < 9 mm", True),
        ("b > 300 mm", "b > 200 mm", True),
        ("| low ", "| poor ", True),
        ("-10 degC", "0 degC", False),
        ("| 16.0 ", "| 17.0 ", False),
    ],
)
def test_a_change_says_whether_other_joints_would_be_refused(old, new, refusing):
    assert {change.acceptance for change in edited(old, new).changes} == {refusing}


def test_layout_and_comments_do_not_count():
    text = re.sub(r" +", " ", TEXT).replace("/ gamma_M", "# Why.\n / (gamma_M)")
    found = compare(BRACKET, load_rules(text.replace("1.3 when", "1.30 when")))
    assert found.changes + found.editorial == ()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("at most 1.2 m", "at most 120 cm", "b, bound “at most”: 1.2 m to 120 cm (the same meaning)"),
        ("-10 degC", "14 degF", "T, default: -10 degC to 14 degF (the same meaning)"),
        ("input b: length", "input b: [mm]", "b, kind: was length; now [mm] (the same meaning)"),
        ("f_k [MPa]", "f_k [N/mm^2]", "table grades: rearranged, with the same meaning"),
        ('"Width"', '"Breadth"', "b, description: was “Width”; now “Breadth”"),
        ("2.5) kN", "2.5) kip", "Q, sample value: was (1.5, 2.5) kN; now (1.5, 2.5) kip"),
        ('"Eq. 7"', '"Eq. 8"', "R, source: was HB Eq. 7; now HB Eq. 8"),
        ('"Size" by decision', '"Size" per HB', "source: was a decision; now HB"),
        ("A note.", "A remark.", "note: was “A note.”; now “A remark.”"),
        ("Add one.", "Add more.", "requirement count, message: was “Add one.”; now “Add more.”"),
        ("For tests only.", "None.", "notice: was “For tests only.”; now “None.”"),
        ("10.77 kN", "10.8 kN", "example “A 100 mm shelf” changed"),
    ],
)  # fmt: skip
def test_editorial_changes_are_listed_apart(old, new, words):
    found = edited(old, new)
    assert found.changes == ()
    assert [change.text for change in found.editorial] == [words]


def test_an_inch_is_25_4_mm():
    text = LIBRARY.file("peg-correlation@2004.1").tree.source.text
    metric = with_text(JOINT, text.replace("<> 1 in", "<> 25.4 mm"))
    found = compare(JOINT, metric)
    assert (len(found.changes), len(found.editorial)) == (0, 1)


def test_units_are_converted_on_request_unless_that_hides_the_change():
    (change,) = edited("b <= 600 mm", "b <= 508 mm", system="us").changes
    assert change.text == "limit of validity: 23.622 in to 20 in, in b <= 20 in"
    (change,) = edited("| 24.0 ", "| 24.00001 ", system="us").changes
    assert change.text == "table grades, row C24, f_k: 24 MPa to 24.00001 MPa"


def test_the_order_of_cases_has_a_meaning():
    first = '    = 1.3 when grade is not "ungraded"\n'
    second = '    = out of scope "No factor is known." when not sealed\n'
    (change,) = edited(first + second, second + first).changes
    assert change.text.startswith("gamma_M, cases are now tried in this order: out of scope")


def test_a_moved_symbol_comes_under_other_limits():
    factor = '  k_T: number "Heat factor"\n    = look up factor in heat for T\n'
    found = edited(factor, "", "  Q_m: force", f"{factor}  Q_m: force")
    assert [(c.clause, c.text, c.checks) for c in found.changes] == [
        ("1.1", "k_T moved to clause 2.2", BEARING),
        ("2.2", "k_T moved here from clause 1.1", BEARING),
    ]


def test_a_clause_that_nothing_uses_limits_every_check():
    clause = 'clause 3 "Cold" by decision\n k_c: number "Cold" = 1\n valid when T > 0 degC otherwise "Cold."\n'
    unused = TEXT.replace('example "A 100', f'{clause}example "A 100')
    added = compare(BRACKET, load_rules(unused))
    assert (added.changes[0].text, added.changes[0].checks) == ("clause added", EVERY)
    used = compare(load_rules(unused), load_rules(unused.replace("= k_T *", "= k_c * k_T *")))
    assert "no longer concern every check" in used.changes[-1].text
    assert used.changes[-1].checks == EVERY


def test_the_2016_edition_adds_splitting_and_nothing_else_that_is_checked():
    found = compare(LIBRARY.standard("mortise-tenon@2004"), JOINT)
    assert "splitting" in found.checks
    assert not {"peg-shear", "mode-V", "end-distance"} & set(found.checks)
    said = {(change.clause, change.text) for change in found.changes}
    assert {("A4", "clause deleted"), ("H2", "check splitting added: T <= Q_s")} <= said


@pytest.mark.parametrize("label", LIBRARY.labels)
def test_a_standard_does_not_differ_from_itself(label):
    found = compare(LIBRARY.standard(label), LIBRARY.standard(label))
    assert found.changes + found.editorial == ()


def test_what_an_amendment_replaced():
    county = load_rules(
        'pack county edition 2026.1 "County"\nextends mortise-tenon edition 2016.1\n'
        'replace clause G1 "Safety" by decision\n FS_c: number "Safety" = 2.5\n'
        'add clause Z1 "More" by decision\n not covered "Rot."\n'
    )
    local = [replaced(change, county) for change in county.amendments if change.local]
    assert local == [["`FS_c`: 2.2 to 2.5"], []]


def test_an_earlier_text_that_never_loaded_is_quoted():
    base = 'pack base edition 2026.1 "B"\nclause 1 "A" by decision\n x: length "x" = 2 cubits\n'
    library, _ = LIBRARY.including(Source.of("base.rules", base))
    mend = 'pack mend edition 2026.1 "M"\nextends base edition 2026.1\n'
    mend += 'replace clause 1 "A" by decision\n x: length "x" = 2 ft\n'
    library, label = library.including(Source.of("mend.rules", mend))
    standard = library.standard(label)
    assert replaced(standard.amendments[0], standard) == ['earlier text: x: length "x" = 2 cubits']


# Mutations of the shipped rules


def rearrangements(statement):
    """What a committee might do besides the small changes: as a run of text and its new text."""
    for node in nodes_in(statement):
        if isinstance(node, s.Proviso | s.Check | s.Bound):
            yield node.span.start, node.span.end, ""
        if isinstance(node, s.Definition | s.Proviso):
            yield node.span.start, node.span.start, 'clause Z9 "Split off" by decision\n'


STATEMENTS = [(c.file, node) for c in JOINT.clauses.values() for node in c.tree.statements]
MUTATIONS = [(file, m) for file, node in STATEMENTS for m in mutations(node, JOINT.symbols)]
REARRANGEMENTS = [(file, *edit) for file, node in STATEMENTS for edit in rearrangements(node)]


@functools.cache
def joints():
    """The example joints, under both methods and each detailing, and in a hard service."""
    names = ("tie-beam", "oak-kessel", "pine-yield-model", "needs-review", "splitting-failure")
    cases = [api.check(ROOT / f"examples/{name}.toml").joints[0].cases[0] for name in names]
    detailings = JOINT.symbols["detailing"].kind.choices
    services = itertools.cycle([{}, {"wet": True, "T_service": 120.0, "V": 500.0}])
    return [
        {**case.evaluation.given, "method": "both", "detailing": detailing, **next(services)}
        for case in cases
        for detailing in detailings
    ]


@functools.lru_cache(maxsize=2)
def results(standard):
    """For each joint: each check's outcome, and under None what would refuse the joint."""
    found = []
    for inputs in joints():
        evaluation = Evaluation(standard, inputs)
        outcomes = (judge(check, evaluation, "") for check in standard.checks.values())
        entries = [(symbol, symbol.entry) for symbol in standard.inputs.values()]
        refused = [refusal.message for refusal in evaluation.refusals()] + [
            symbol.name
            for symbol, entry in entries
            if (
                entry.broken_bound(inputs[symbol.name])
                if symbol.name in inputs
                else entry.required_when and evaluation.evaluate(entry.required_when, "")[0] is True
            )
        ]
        found.append(
            {None: refused} | {o.check.id: (o.status, o.demand, o.supply) for o in outcomes}
        )
    return found


def mutated(file, mutation):
    return with_tree(JOINT, mutation.made_in(file.tree))


def rearranged(file, start, end, replacement):
    text = file.tree.source.text
    return with_text(JOINT, text[:start] + replacement + text[end:])


def assert_reported(mutant):
    moved = {
        check
        for before, after in zip(results(JOINT), results(mutant), strict=True)
        for check in before | after
        if before.get(check) != after.get(check)
    }
    for found in (compare(JOINT, mutant), compare(mutant, JOINT)):
        assert found.changes or not moved
        assert moved - {None} <= set(found.checks)
        assert None not in moved or any(change.acceptance for change in found.changes)
    return moved


@pytest.mark.parametrize(("make", "edits"), [(mutated, MUTATIONS), (rearranged, REARRANGEMENTS)])
@settings(max_examples=20, deadline=None, derandomize=True, database=None)
@given(st.data())
def test_a_mutation_names_every_check_whose_outcome_moves(make, edits, data):
    try:
        mutant = make(*edits[data.draw(st.integers(0, len(edits) - 1))])
    except TreenailError:
        reject()
    assert_reported(mutant)


def test_the_mutations_are_seen_to_move_results():
    factor = next(edit for edit in MUTATIONS if edit[1].text == "2.2 to 2.222")
    assert assert_reported(mutated(*factor)) == {"peg-shear"}
