"""Coverage, lint, and what an amendment does to the examples that it inherits."""

import pytest

from support import LIBRARY
from treenail.drafting import lint_source
from treenail.engine.diff.other_standards import compare_within
from treenail.engine.library import Library
from treenail.engine.proving.coverage import coverage
from treenail.engine.proving.examination import examine
from treenail.engine.proving.lint import lint
from treenail.grammar.parser import parse
from treenail.grammar.source import Source
from treenail.reports.publishing.diff_text import conclusion

BASE = """pack base edition 2020.1 "Base"
source S "A source."
clause 1 "Safety" per S "1"
  FS: number "Factor of safety" = 2
clause 2 "Strength" per S "2"
  input grade: one of table strengths from grade "Grade"
  input wet: yes or no from wet "Wet" default no
  table strengths by grade "Strengths"
    | grade | F [psi] |
    | high  | 600     |
    | low   | 400     |
  F: stress "Strength"
    = 100 psi when wet
    = look up F in strengths for grade otherwise
clause 3 "Bearing" per S "3"
  input b: length from width "Width"
  input P: force from load.force "Load"
  formula square(a: length): area "Square" = a^2
  A: area "Area" = square(b)
  R: force "Resistance" = F * A / FS
  check bearing "Bearing": P <= R
"""
EXAMPLE = """example "Post"
  given grade = "low", b = 6 in, P = 7000 lbf
  expect A = 36 [in^2]
  expect R = 7200 lbf
  expect check bearing to pass
"""
TOWN = 'pack town edition 2026.1 "Town"\nextends base edition 2020.1\n'
RAISED = 'replace clause 1 "Safety" by decision\n> Safer.\nFS: number "Factor of safety" = 2.5\n'
PROOF = 'example "Raised"\n given grade = "low", b = 1 in\n expect R = 160 lbf\n'


def library(*texts):
    sources = [Source.of("test.rules", text) for text in texts]
    return Library({parse(source).label: source for source in sources}, {})


def unreached(*texts):
    packs = library(*texts)
    found = coverage([packs.standard(label) for label in packs.labels])
    return [part.description for part in found.unreached]


def inherited(*texts, name="town"):
    packs = library(*texts)
    examination = examine(packs, packs.select(name))
    return examination, next(trial for trial in examination.trials if trial.title == "Post")


def warnings(*texts):
    packs = library(*texts)
    label = parse(Source.of("", texts[0])).label
    return [(one.code, one.place.excerpt.strip()) for one in lint(packs, label)]


def test_coverage_lists_the_branch_and_the_row_that_were_not_taken():
    assert unreached(BASE + EXAMPLE) == ['row "high" of table strengths', "F when wet"]


def test_only_what_an_expectation_needs_is_reached():
    missed = unreached(BASE + 'example "E"\n given grade = "low", b = 6 in\n expect A = 36 [in^2]')
    assert {'clause 1 "Safety"', "equation R", "check bearing", "F otherwise"} <= {*missed}
    assert not {"equation A", "equation square", 'clause 3 "Bearing"'} & {*missed}


def test_a_value_that_is_given_or_missing_reaches_no_equation():
    given = 'example "E"\n given FS = 2, F = 1 psi, A = 2 [in^2]\n expect R = 1 lbf\n'
    missing = 'example "M"\n expect A to be missing\n expect check bearing to be missing\n'
    missed = unreached(BASE + given + missing)
    assert {"equation F", "equation A", "equation square", "check bearing"} <= {*missed}
    assert 'clause 1 "Safety"' in unreached(BASE + given)


def test_reach_is_the_union_over_packs():
    user = 'pack user edition 2020.1 "U"\nuse base edition 2020.1\nexample "Both"\nfor each row\n'
    user += "| grade | wet | expect F [psi] |\n| high | no | 600 |\n| high | yes | 100 |"
    assert unreached(BASE + EXAMPLE, user) == []


def test_figures_are_shown_in_the_unit_that_the_example_uses():
    text = BASE + 'example "SI"\n given F = 2 MPa, b = 100 mm\n expect R = 11 kN'
    (finding,) = examine(library(text), "base@2020.1").trials[0].findings
    assert (finding.expected, finding.computed, finding.met) == ("11 kN", "10 kN", False)


def test_a_changed_result_counts_only_once_the_amendment_proves_it():
    examination, trial = inherited(BASE + EXAMPLE, TOWN + RAISED)
    assert (trial.status, trial.causes, examination.ok) == ("changed", ("1",), False)
    assert [(f.expected, f.computed) for f in trial.findings if not f.met] == [
        ("7,200 lbf", "5,760 lbf"),
        ("pass", "fail"),
    ]
    examination, trial = inherited(BASE + EXAMPLE, TOWN + RAISED + PROOF)
    assert (trial.status, examination.ok) == ("changed", True)


def test_an_example_that_gives_the_amended_value_proves_nothing():
    proof = PROOF.replace("b = 1 in", "b = 1 in, FS = 2.5")
    examination, _ = inherited(BASE + EXAMPLE, TOWN + RAISED + proof)
    assert not examination.ok
    assert [part.description for part in examination.unproven] == ["equation FS"]


def unproved(amendment, *lines):
    example = "\n".join(['example "Proof"', *lines]) if lines else ""
    examination = examine(library(BASE, f"{TOWN}{amendment}\n{example}"), "town@2026.1")
    assert {trial.status for trial in examination.trials} <= {"passed"}
    assert examination.ok == (not examination.unproven)
    return [part.description for part in examination.unproven]


def edited(number, old, new, base=BASE):
    clause = base[base.index(f"clause {number}") :].partition("\nclause")[0]
    assert old in clause
    return "replace " + clause.replace(old, new)


def test_a_pass_alone_proves_no_figure():
    given = 'given grade = "low", b = 6 in, P = 1 lbf'
    assert unproved(RAISED, given, "expect check bearing to pass") == ["equation FS"]
    assert unproved(RAISED, 'given grade = "low"', "expect R to be missing") == ["equation FS"]
    assert unproved(RAISED, given, "expect R = 5760 lbf") == []


GAPS = """add clause 4 "Gaps" by decision
  table gaps by grade "Gaps"
    | grade     | end | edge | unread |
    | high; low | 2   | 3    | 9      |
  k_end: number "End" = look up end in gaps for grade
  k_edge: number "Edge" = look up edge in gaps for grade
"""


def test_each_changed_cell_must_itself_be_read():
    given = 'given grade = "low"'
    assert unproved(GAPS, given, "expect k_edge = 3") == [
        "equation k_end",
        'column end of row "high; low" of table gaps',
    ]
    assert unproved(GAPS, given, "expect k_edge = 3", "expect k_end = 2") == []
    base = BASE + GAPS.removeprefix("add ")
    parted = edited(4, "| high; low | 2 ", "| high | 2 | 3 | 9 |\n| low | 4 ", base)
    for expected, left in (
        ("k_edge = 3", ['column end of row "low" of table gaps']),
        ("k_end = 4", []),
    ):
        town = f'{TOWN}{parted}\nexample "Proof"\n{given}\nexpect {expected}'
        assert [p.description for p in examine(library(base, town), "town@2026.1").unproven] == left


@pytest.mark.parametrize(
    ("rule", "check", "state"),
    [
        ('require wide "Wide": b >= 2 in', "wide", "fail"),
        ('valid when b >= 2 in otherwise "Narrow."', "bearing", "be out of scope"),
    ],
)
def test_a_check_or_a_limit_is_proved_on_both_sides(rule, check, state):
    clause = f'add clause 4 "Width" by decision\n{rule}'
    given = 'given grade = "low", P = 1 lbf, b = '
    meets = f"{given}2 in", f"expect check {check} to pass"
    (left,) = unproved(clause, *meets)
    assert "and also" in left
    breaks = 'example "Narrow"', f"{given}1.9 in", f"expect check {check} to {state}"
    assert unproved(clause, *meets, *breaks) == []


def test_a_changed_default_and_a_case_with_no_value_can_be_proved():
    wetted = edited(2, "default no", "default yes")
    assert unproved(wetted, "given wet = yes", "expect F = 100 psi") == ["default of wet"]
    assert unproved(wetted, "expect F = 100 psi") == []
    barred = edited(2, "100 psi when", 'out of scope "Untested." when')
    assert unproved(barred, "given wet = yes", "expect F to be out of scope") == []


def test_a_slip_in_another_equation_of_the_replaced_clause_needs_its_own_proof():
    clause = "replace " + BASE[BASE.index("clause 3") :].replace("/ FS", "* FS")
    proof = 'example "Area"\n given b = 2 in\n expect A = 4 [in^2]'
    examination, trial = inherited(BASE + EXAMPLE, TOWN + clause + proof)
    assert (examination.ok, [part.description for part in trial.unproven]) == (
        False,
        ["equation R"],
    )


def test_an_example_that_failed_already_is_not_excused():
    _, trial = inherited(BASE + EXAMPLE.replace("7200", "7300"), TOWN + RAISED + PROOF)
    assert trial.status == "failed"


def test_a_division_by_zero_is_not_excused():
    _, trial = inherited(BASE + EXAMPLE, TOWN + RAISED.replace("2.5", "0"))
    assert (trial.status, trial.findings[1].why) == ("failed", "The equation divides by zero.")


LIMITS = """pack limits edition 2020.1 "Limits"
clause 9 "Size" by decision
  input h: length from height "Height" default 9 in
  valid when h < 5 in otherwise "Too tall."
"""


@pytest.mark.parametrize("amendment", ["", RAISED.replace("2.5", "2")])
def test_a_break_from_elsewhere_is_not_excused_by_an_amendment_that_changes_nothing(amendment):
    town = TOWN + "use limits edition 2020.1\n" + amendment
    assert inherited(BASE + EXAMPLE, LIMITS, town)[1].status == "failed"


def test_an_earlier_amendment_excuses_its_own_change_and_no_later_one():
    village = 'pack village edition 2026.1 "V"\nextends town edition 2026.1\n'
    packs = BASE + EXAMPLE.replace("7000", "10"), LIMITS, TOWN + RAISED + PROOF
    examination, trial = inherited(*packs, village, name="village")
    assert (trial.status, trial.amended_by, examination.ok) == ("changed", "town@2026.1", True)
    _, trial = inherited(*packs, village + "use limits edition 2020.1", name="village")
    assert trial.status == "failed"


def test_an_added_limit_and_a_swapped_pack_are_amendments_too():
    limit = 'add clause 9 "Size" by decision\n valid when b < 5 in otherwise "Too wide."\n'
    assert inherited(BASE + EXAMPLE, TOWN + limit)[1].causes == ("9",)
    user = 'pack user edition 2020.1 "U"\nuse base edition 2020.1\n'
    later = TOWN.replace("town", "base") + RAISED
    town = TOWN.replace("base", "user") + "replace use base edition 2026.1"
    assert not inherited(BASE + EXAMPLE, user, later, town)[0].ok
    examination, trial = inherited(BASE + EXAMPLE, user, later + PROOF, town)
    assert (trial.status, examination.ok) == ("changed", True)


def test_what_a_deletion_changes_must_be_stated_anew():
    base = BASE + LIMITS.partition("\n")[2] + EXAMPLE.replace("pass", "be out of scope")
    examination, trial = inherited(base, TOWN + "delete clause 9\n" + PROOF.replace("160", "200"))
    assert (trial.status, trial.causes, examination.ok) == ("changed", ("9",), False)
    assert inherited(base, TOWN + "delete clause 9\n" + EXAMPLE.replace("Post", "Tall"))[0].ok


def test_an_example_that_can_no_longer_be_run_is_listed():
    clause = "replace " + BASE[BASE.index("clause 3") :].replace(" A", " A_n")
    examination, trial = inherited(BASE + EXAMPLE, TOWN + clause)
    assert (trial.status, trial.reasons) == ("outdated", ('Nothing defines "A".',))
    assert not examination.ok
    assert inherited(BASE + EXAMPLE, TOWN + clause + PROOF.replace("160", "200"))[0].ok


def test_a_sound_pack_and_its_amendment_have_no_warnings():
    assert warnings(BASE + EXAMPLE) == warnings(TOWN + RAISED, BASE + EXAMPLE) == []


def test_a_draft_that_does_not_parse_or_load_gives_its_errors():
    for text, code in (("pack", "unfinished"), (TOWN, "unknown-pack")):
        (found,) = lint_source(LIBRARY, Source.of("draft", text))
        assert (found.severity, found.code) == ("error", code)


SPARE = """clause 4 "Spare" per S "4"
  input a: length from spare "Named like a parameter"
  input width: length from other "Named like a key"
  formula twice(x: length): length "Twice" = 2 * x
  table loose by k "Loose"
    | k | v |
    | 1 | 2 |
  require wide "Wide": b >= 1 in
"""


def test_unused_names_and_checks_without_an_example():
    excused = 'example "Unsure"\n expect check wide to be missing\n'
    found = warnings(BASE + SPARE + EXAMPLE + excused)
    assert [(code, line.split()[1][:5]) for code, line in found] == [
        ("unused", "a:"),
        ("unused", "width"),
        ("unused", "twice"),
        ("unused", "loose"),
        ("no-example", "wide"),
    ]


def test_what_another_pack_uses_is_not_unused():
    user = """pack user edition 2020.1 "U"
    use base edition 2020.1
    clause 5 "Uses" per S "5"
      v: number "V" = look up v in loose for twice(a) / width
    example "Wide"
      given b = 2 in
      expect check wide to pass"""
    assert warnings(BASE + SPARE + EXAMPLE, user) == []


@pytest.mark.parametrize(
    ("conditions", "dead"),
    [
        (["wet", "wet"], [1]),
        (["wet", "not wet", None], [2]),
        (['grade is "low"', 'grade is "high"', None], [2]),
        (['grade is one of "low", "high"', 'grade is "low" and wet'], [1]),
        (['grade is not "low"', 'grade is "high"', 'grade is "low"'], [1]),
        (["b > 1 in", "b > 2 in", None], [1]),
        (["b <= 25.4 mm", "1 in >= b", "b > 1 in", None], [1, 3]),
        (["b < 2 in", "2 in <= b <= 4 in", "1 in < b < 3 in", None], [2]),
        (["P > R", "R < P", "P = R", "R > P", None], [1, 4]),
        (["b > 2 in and b < 1 in", None], [0]),
        (["b is given", "b is not given", None], [2]),
        (["b > 2 in", "b > 1 in", None], []),
        (["b < 1 in", "b > 1 in", None], []),
        (["b < 1 in or wet", "b < 2 in", None], []),
        (["b < 1 in and wet", "b < 1 in", None], []),
        (['grade is "low"', None], []),
        (["P > R", "P > 2 * R", "R > P", None], []),
        (["b * 2 > 1 in", "b * 3 > 1 in", "b * -2 > 1 in", None], []),
    ],
)
def test_cases_that_cannot_be_reached(conditions, dead):
    cases = [f"= {n} {f'when {c}' if c else 'otherwise'}" for n, c in enumerate(conditions)]
    text = "\n".join([BASE, 'k: number "K"', *cases, "report k", EXAMPLE])
    assert warnings(text) == [("unreachable", cases[n]) for n in dead]


@pytest.mark.parametrize(
    ("first", "second", "alike"),
    [
        *((a, b, True) for a, b in ["KΚ", "cс", "vν", "Il", "μµ", ("k_1", "k_l"), ("x_O", "x_0")]),
        *((a, b, True) for a, b in [("theta", "θ"), ("K_lambda", "K_λ"), ("B", "Beta")]),
        *((a, b, False) for a, b in ["dD", "tT", "pρ", ("k_1", "k1"), ("phi", "Phi"), "oO"]),
    ],
)
def test_symbols_that_look_alike(first, second, alike):
    lines = [f'{name}: number "N" = 1' for name in (first, second)]
    text = "\n".join([BASE, *lines, f"report {first}, {second}", EXAMPLE])
    assert warnings(text) == [("look-alike", lines[1])] * alike


def test_an_equation_needs_a_source_or_a_reason():
    silent = RAISED.replace("> Safer.\n", "")
    assert [code for code, _ in warnings(TOWN + silent, BASE)] == ["no-reason"]
    assert warnings(TOWN + silent + 'decision "Safer."', BASE) == []


def test_a_changed_figure_is_not_credited_to_the_old_source():
    copied = RAISED.replace("by decision", 'per S "1"')
    assert [code for code, _ in warnings(TOWN + copied, BASE)] == ["stale-source"]
    assert warnings(TOWN + copied.replace("2.5", "2.0"), BASE) == []
    assert warnings(TOWN + copied.replace('"1"', '"Erratum 1"'), BASE) == []
    assert [code for code, _ in warnings(TOWN + copied + 'decision "Safer."', BASE)] == [
        "stale-source"
    ]
    assert warnings(TOWN + copied.replace('safety" =', 'safety" by decision ='), BASE) == []


@pytest.mark.parametrize(
    ("number", "old", "new"),
    [
        (2, "| 400 ", "| 450 "),
        (2, "default no", "default yes"),
        (3, "P <= R", "2 * P <= R"),
        (3, "P <= R", 'P <= R\n valid when b < 9 in otherwise "Wide."'),
    ],
)
def test_no_kind_of_provision_is_credited_to_the_old_source(number, old, new):
    text = TOWN + edited(number, old, new) + '\n decision "Ours."'
    assert [code for code, _ in warnings(text, BASE + EXAMPLE)] == ["stale-source"]
    assert warnings(text.replace(f'per S "{number}"', "by decision"), BASE + EXAMPLE) == []


def test_an_example_proves_a_change_only_if_it_fails_without_it():
    lowered = RAISED.replace("2.5", "1.5")
    complaint = ["equation FS: the examples also hold with 2"]
    worked = "given F = 300 psi, A = 10 [in^2]\nexpect R = {}"
    assert unproved(lowered, worked.format("2000 lbf within 1000 lbf")) == complaint
    assert unproved(lowered, worked.format("2000 lbf")) == []
    assert "only repeats it" in unproved(lowered, "expect FS = 1.5")[0]


def test_each_figure_that_changes_in_an_equation_needs_to_be_noticed():
    base = BASE.replace("F * A / FS", "min(F * A / FS, 9000 lbf)")
    town = TOWN + edited(3, "F * A / FS, 9000", "F * A / FS, 9500", base) + '\nexample "P"\n'
    for given, expected, left in (("6 in", "7200", 1), ("9 in", "9500", 0)):
        text = f'{town}given grade = "low", b = {given}\nexpect R = {expected} lbf'
        assert len(examine(library(base, text), "town@2026.1").unproven) == left


def test_a_new_operand_of_a_min_is_proved_only_where_it_governs():
    clause = """add clause 4 "Cap" by decision
      cap: force "Cap" = 9000 lbf
      R_c: force "Capped" = min(R, cap)"""
    assert unproved(clause, 'given grade = "low", b = 6 in', "expect R_c = 7200 lbf") == [
        "equation cap: the examples also hold if it has another value"
    ]
    assert unproved(clause, 'given grade = "low", b = 9 in', "expect R_c = 9000 lbf") == []


def test_a_limit_that_moves_or_goes_needs_an_example_where_it_did():
    base = BASE + 'valid when b <= 8 in otherwise "Wide."\n'

    def left(limit, *cases):
        text = TOWN + edited(3, 'valid when b <= 8 in otherwise "Wide."', limit, base)
        for b, state in cases:
            text += f'\nexample "{b}"\ngiven grade = "low", P = 1 lbf, b = {b} in\n'
            text += f"expect check bearing to {state}"
        return len(examine(library(base, text), "town@2026.1").unproven)

    wider = 'valid when b <= 12 in otherwise "Wide."'
    assert left(wider, (6, "pass"), (14, "be out of scope")) == 1
    assert left(wider, (10, "pass"), (14, "be out of scope")) == 0
    assert (left("", (6, "pass")), left("", (10, "pass"))) == (1, 0)


SPECIES = """pack species edition 2018.1 "Species"
clause S1 "Gravity" by decision
  > Ours.
  table gravity by name "Gravity"
    | name | G    |
    | fir  | 0.50 |
    | oak  | 0.70 |
"""
PEGS = """pack pegs edition 2018.1 "Pegs"
use species edition 2018.1
clause 1 "Pegs" by decision
  > Ours.
  input name: one of table gravity from wood "Wood"
  input P: force from load.force "Load"
  G: number "Gravity" = look up G in gravity for name
  check shear "Shear": P <= G * 1000 lbf
"""
DENSER = SPECIES.replace("2018.1", "2018.2").replace("0.50", "0.60")
SWAP = (
    'pack town edition 2026.1 "T"\nextends pegs edition 2018.1\nreplace use species '
    "edition 2018.2\n"
)


def test_a_table_further_down_needs_the_same_proof():
    for label in ("species@2018.2", "town@2026.1"):
        (left,) = examine(library(SPECIES, PEGS, DENSER, SWAP), label).unproven
        assert left.description == 'column G of row "fir" of table gravity'
        for expected, ok in (("0.60", True), ("1", False), ("0.50", False)):
            proved = f'{DENSER}example "Fir"\nexpect G in gravity for "fir" = {expected}'
            assert examine(library(SPECIES, PEGS, proved, SWAP), label).ok == ok


def test_a_revision_names_the_standards_that_keep_the_old_one_and_what_it_would_reach():
    packs = library(SPECIES, PEGS, DENSER, PEGS.replace("pack pegs", "pack dowels"), SWAP)
    part = compare_within(packs, packs.standard("species@2018.1"), packs.standard("species@2018.2"))
    assert [(one.label, one.keeps, one.checks) for one in part.neighbors] == [
        (label, ("species@2018.1",), ("shear",)) for label in ("dowels@2018.1", "pegs@2018.1")
    ]
    assert "reaching shear in the standards built on it" in conclusion(part)
    whole = compare_within(packs, packs.standard("pegs"), packs.standard("town"))
    assert (whole.checks, [one.label for one in whole.neighbors]) == (["shear"], ["dowels@2018.1"])


def test_two_standards_with_one_first_file_do_not_share_their_identity():
    first, second = (library(PEGS, SPECIES.replace("0.50", g)) for g in ("0.50", "0.60"))
    assert first.file("pegs@2018.1").digest == second.file("pegs@2018.1").digest
    assert first.tree_digest("pegs@2018.1") == first.standard("pegs").tree_digest()
    assert first.tree_digest("pegs@2018.1") != second.tree_digest("pegs@2018.1")


MOISTURE = """clause 9 "Scope" per S "9"
  input MC: number from moisture "Moisture"
  valid when MC <= 19 otherwise "Green."
clause 10 "Gap" per S "10"
  require gap "Gap": b >= 1 in
"""


@pytest.mark.parametrize(
    ("use", "code"),
    [
        ('shrink: number "Shrinkage" = MC / 5\nreport shrink', "dead-limit"),
        ('require dry "Dry": MC <= 30', "narrowed-limit"),
    ],
)
def test_an_amendment_cannot_silently_take_checks_from_a_limit(use, code):
    town = f'{TOWN}add clause 11 "More" by decision\n> Ours.\n{use}'
    errors = lint(library(BASE + MOISTURE, town), "town@2026.1")
    assert [one.code for one in errors if one.severity == "error"] == [code]


def test_a_limit_that_reaches_no_check_is_an_error():
    idle = 'clause 11 "More" per S "11"\nshrink: number "S" = MC / 5\nreport shrink\n'
    assert "dead-limit" in dict(warnings(BASE + MOISTURE + idle + EXAMPLE))
    assert "dead-limit" not in dict(warnings(BASE + MOISTURE + EXAMPLE))


def test_an_erratum_keeps_its_citation():
    text = TOWN + edited(2, "| 400 ", "| 450 ") + '\n erratum "The source has 450."'
    assert warnings(text, BASE + EXAMPLE) == []


@pytest.mark.parametrize(
    ("lines", "code"),
    [
        ('k: number "K" = 1.5\nexample "E"\nexpect k = 2', "loose-tolerance"),
        ('k: number "K" = 2.5\nexample "E"\nexpect k = 2.5 within 100', "loose-tolerance"),
        ('k: number "K" = 2\nexample "E"\nexpect k = 2', None),
        ('k: number "K" = 12 % + 3\nreport k', "bare-percent"),
        ('m: [%] "M" = 0.12\nk: number "K" = m - 19\nreport k', "bare-percent"),
        ('k: number "K" = 12 % + 3 %\nreport k', None),
        ('k: count "K" = 5 / 2\nreport k', "not-whole"),
        ('k: count "K" = round_up(5 / 2, 1)\nreport k', None),
    ],
)
def test_doubtful_numbers(lines, code):
    assert [found for found, _ in warnings(BASE + lines + "\n" + EXAMPLE)] == [code] * bool(code)
