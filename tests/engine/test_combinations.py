"""Load combinations, against the printed equations of both editions written out separately."""

import itertools
import json
import random

import pytest
from click.testing import CliRunner

import treenail
from support import LIBRARY, ROOT
from treenail.cli.main import main
from treenail.drafting import lint_source
from treenail.engine.assessment import assess
from treenail.engine.reading.submissions import Reader
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.source import Source
from treenail.reports.audit.verification import audit
from treenail.reports.record.contents import inputs_of
from treenail.reports.record.issued import report_from_bytes

JOINT = {
    "rules": "mortise-tenon@2026.1",
    "combinations": "asce7-asd@2022.1",
    "tenon": {"species": "White Oak", "grade": "No. 1", "thickness": "2 in", "width": "8 in"},
    "mortise": {"species": "White Oak", "grade": "No. 1", "width": "8 in", "depth": "8 in"},
    "mortise.end_distance": "48 in",
    "pegs": {"species": "White Oak", "count": 2, "diameter": "1 in", "spacing": "3 in"},
    "pegs.end_distance": "3.5 in",
    "pegs.edge_distance": "3.5 in",
}
SHORTEST_FIRST = {
    "W": "ten-minutes",
    "E": "ten-minutes",
    "Lr": "seven-days",
    "S": "two-months",
    "L": "ten-years",
    "D": "permanent",
}
KINDS = {"D": "dead", "L": "live", "Lr": "roof-live", "S": "snow", "W": "wind", "E": "seismic"}
TEXT = (ROOT / "rules/asce7-asd/2022.1.rules").read_text("utf-8")


def effect(kind, tension, **more):
    return {"kind": kind, "tension": f"{tension} lb", **more}


def read(*effects, library=LIBRARY, **changes):
    return Reader(library, "mortise-tenon").read(JOINT | {"effect": list(effects)} | changes)


def cases(*effects, **changes):
    (joint,) = read(*effects, **changes).joints
    return {load.name: (load.given["T_load"], load.given["duration"]) for load in joint.loads}


def printed_equations(year, sds):
    """ASCE 7, 2.4.1 and 2.4.5, with Ev = 0.2 SDS D. Each takes D, L, Lr, S, W and E."""
    s, quake_s = (0.7, 0.1) if year == 2022 else (1, 0.75)
    v = 0.2 * sds
    yield "D", lambda d: d
    yield "D L", lambda d, live: d + live
    for roof, k in (("Lr", 1), ("S", s)):
        yield f"D {roof}", lambda d, r, k=k: d + k * r
        yield f"D L {roof}", lambda d, live, r, k=k: d + 0.75 * live + 0.75 * (k * r)
        yield f"D L W {roof}", lambda d, a, w, r, k=k: d + 0.75 * (a + 0.6 * w + k * r)
    yield "D W", lambda d, w: d + 0.6 * w
    yield "D W", lambda d, w: 0.6 * d + 0.6 * w
    yield "D E", lambda d, e: d + 0.7 * v * d * bool(e) + 0.7 * e
    yield "D E L S", lambda d, e, a, r: d + 0.525 * (v * d * bool(e) + e) + 0.75 * a + quake_s * r
    yield "D E", lambda d, e: 0.6 * d - 0.7 * v * d * bool(e) + 0.7 * e


def enumerated(year, sds, alternatives):
    found = set()
    for symbols, equation in printed_equations(year, sds):
        names = symbols.split()
        ways = [alternatives[name] if name == "D" else [0, *alternatives[name]] for name in names]
        for values in itertools.product(*ways):
            acting = [name for name, value in zip(names, values, strict=True) if value]
            duration = next(long for name, long in SHORTEST_FIRST.items() if name in acting)
            found.add((round(equation(*values), 6), duration))
    return found


@pytest.mark.parametrize("year", [2016, 2022])
@pytest.mark.parametrize("seed", range(40))
def test_the_cases_are_those_of_the_printed_equations(year, seed):
    draw = random.Random(seed)
    effects, alternatives = [], {}
    for symbol, kind in KINDS.items():
        alternatives[symbol] = []
        for group in range(1 if symbol == "D" else draw.choice([0, 1, 1, 2])):
            parts = [draw.randrange(-3001, 3000, 2) + 0.25 for _ in range(draw.choice([1, 2]))]
            turns = symbol != "D" and draw.random() < 0.4
            words = {"group": f"set {group}", "reversible": turns}
            if symbol == "E" and draw.random() < 0.5:
                turns = True
                del words["reversible"]
            if len(parts) == 1 and symbol in "WE":
                del words["group"]
            effects += [effect(kind, part, **words) for part in parts]
            alternatives[symbol] += [sum(parts), -sum(parts)][: 1 + turns]
    sds = draw.uniform(0.1, 1.5)
    found = cases(*effects, combinations=f"asce7-asd@{year}", seismic={"sds": sds})
    rounded = [(round(force, 6), duration) for force, duration in found.values()]
    assert sorted(rounded) == sorted(enumerated(year, sds, alternatives))


def test_dead_load_alone_can_govern():
    (result,) = assess(read(effect("dead", 2000), effect("live", 100), effect("wind", 500))).joints
    assert result.governing.load == "D"
    pegs = next(o for o in result.governing_case.outcomes if o.check.id == "peg-shear")
    assert pegs.supply == pytest.approx(0.9 * 1365 * 0.73**1.704 * 3.14159265)


def test_cases_are_named_as_an_engineer_writes_them():
    north, east = (
        effect("wind", 1000, name="North"),
        effect("wind", 500, name="East", reversible=True),
    )
    found = cases(effect("dead", 100), effect("live", 200), effect("snow", 400), north, east)
    assert found["D + 0.75L + 0.525S"] == (pytest.approx(460), "two-months")
    assert found["0.6D + 0.6W (North)"] == (pytest.approx(660), "ten-minutes")
    assert found["0.6D - 0.6W (East)"] == (pytest.approx(-240), "ten-minutes")


def test_combinations_alike_are_checked_once():
    (joint,) = read(effect("dead", 100), effect("wind", 0, reversible=True)).joints
    assert [load.name for load in joint.loads] == ["D", "D + 0.6W", "0.6D", "0.6D + 0.6W"]
    assert "D - 0.45W" in joint.loads[1].combination.same_as


def test_forces_that_cancel_leave_no_trace_of_tension():
    assert cases(effect("dead", -0.3), effect("live", 0.1), effect("dead", 0.2))["D + L"][0] == 0


def test_plain_cases_stand_beside_them_under_any_edition():
    beside = {"name": "Raising", "tension": "50 lb", "duration": "construction"}
    found = cases(effect("dead", 100), load=[beside], rules="mortise-tenon@1997.1")
    assert list(found) == ["D", "0.6D", "Raising"]


def test_a_bolt_takes_effects_too():
    bolt = treenail.check(ROOT / "examples/steel-bolt.toml").joints[0].joint
    source = inputs_of(bolt) | {"load": [], "combinations": "asce7-asd@2016"}
    source["effect"] = [{"kind": "dead", "force": "100 lb"}, {"kind": "snow", "force": "200 lb"}]
    assert treenail.check(source).joints[0].governing.demand == 300


@pytest.mark.parametrize(
    ("effects", "changes", "words"),
    [
        ([effect("dead", 1)], {"combinations": None}, "none is named"),
        ([effect("dead", 1)], {"combinations": "asce7-asd"}, "one must be named"),
        ([effect("dead", 1)], {"combinations": "nds-bolt"}, "holds no load combinations"),
        ([effect("live", 1), effect("live", 2)], {}, "several live effects with no group"),
        ([effect("seismic", 1)], {}, "Add seismic.sds"),
        ([effect("rain", 1)], {}, "not a choice"),
        ([{"tension": "1 lb"}], {}, "what kind"),
        ([{"kind": "dead"}], {}, "no force"),
        ([effect("dead", 1, duration="wind")], {}, "duration of its shortest load"),
        ([effect("dead", 1, tensoin="1 lb")], {}, "effect.tension"),
        ([effect("dead", 1, reversible=True)], {}, "always add"),
        ([effect("dead", 1, moment="5 kip-ft")], {"rules": "mortise-tenon@2016"}, "not a key"),
        (
            [effect("wind", 1, group="N"), effect("wind", 1, group="N", reversible=True)],
            {},
            "whole",
        ),
        (
            [effect(kind, n, group=str(n)) for kind in ("live", "snow", "wind") for n in range(20)],
            {},
            "the limit is 5,000",
        ),
    ],
)
def test_refused(effects, changes, words):
    with pytest.raises(TreenailError, match=words):
        read(*effects, **changes)


def test_a_load_that_an_edition_does_not_know_is_not_passed_over():
    load = {"tension": "100 lb", "moment": "5 kip-ft", "duration": "live"}
    with pytest.raises(TreenailError, match="would leave this load unchecked"):
        read(load=load, rules="mortise-tenon@2016.1")


def test_a_joint_with_no_dead_load_is_cautioned():
    found = treenail.check(JOINT | {"effect": [effect("wind", 100)]}).to_dict()["joints"][0]
    assert "No dead load" in str(found["cautions"])


def test_a_default_duration_makes_no_case_of_its_own():
    project = {
        "defaults": JOINT | {"load": {"duration": "wind"}},
        "joint": [{"effect": [effect("dead", 9)]}],
    }
    assert [case.load.name for case in treenail.check(project).joints[0].cases] == ["D", "0.6D"]


def test_effects_in_a_schedule(tmp_path):
    rows = "id,effect.kind,effect.tension [kip],effect.reversible\nA,dead,0.5,\nA,Wind,1,yes\n"
    (tmp_path / "s.csv").write_text(rows)
    (tmp_path / "p.json").write_text(json.dumps({"schedule": "s.csv", "defaults": JOINT}))
    loads = {
        load.name: load.given["T_load"]
        for load in treenail.check(tmp_path / "p.json").joints[0].joint.loads
    }
    assert (loads["D + 0.6W"], loads["0.6D - 0.6W"]) == pytest.approx((1100, -300))


def test_verify_combines_the_effects_again():
    source = JOINT | {"effect": [effect("dead", 600), effect("snow", 1000)]}
    page = treenail.check(source).to_html().encode()
    report = report_from_bytes("r.html", page)
    assert report.record["joints"][0]["inputs"]["load"] == []
    assert audit(report, LIBRARY).verified
    forged = report_from_bytes("r.html", page.replace(b'"1000.0 lbf"', b'"2000.0 lbf"'))
    assert any("D + 0.7S" in fault for fault in audit(forged, LIBRARY).results)


def test_a_committee_amends_a_factor_and_sees_what_it_does(tmp_path):
    draft = tmp_path / "draft.rules"
    assert TEXT.count("| 0.7   |") >= 1
    draft.write_text(TEXT.replace("| 0.7   |", "| 0.9   |", 1).replace("2022.1", "2022.2"))
    joint = tmp_path / "joint.json"
    joint.write_text(json.dumps(JOINT | {"effect": [effect("dead", 600), effect("snow", 3000)]}))

    def said(*arguments):
        return (
            CliRunner().invoke(main, ["rules", *map(str, arguments)], catch_exceptions=False).output
        )

    assert "0.7 to 0.9" in said("diff", "asce7-asd@2022", draft)
    assert "pass to fail" in said("impact", "asce7-asd@2022", draft, joint)
    said("book", draft, "-o", tmp_path / "book.html")
    assert "Factors on each load" in (tmp_path / "book.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("old", "new"),
    [("| Ev    | Eh", "| Ev    | E "), ("| alone ", "| single"), ("| k_Ev ", "| k_Eh ")],
)
def test_tables_that_do_not_fit_one_another(old, new):
    assert old in TEXT
    text = TEXT.replace(old, new).replace("2022.1", "2022.2")
    assert [d.code for d in lint_source(LIBRARY, Source.of("draft.rules", text))] == ["load-table"]


def test_a_pack_keeps_keys_of_its_own_that_are_now_built_in():
    text = """pack stored edition 2020.1 "Stored"
clause 1 "Keys" by decision
  input a: number from effect.kind "A"
  input b: number from combinations "B"
  input c: number from forces.member "C"
  input d: number from seismic.sds "D"
  input P: force from load.force "P"
  check all "All": P <= (a + b + c + d) * 1 lbf
"""
    library, label = LIBRARY.including(Source.of("stored.rules", text))
    keys = {
        "effect": {"kind": 1},
        "combinations": 2,
        "forces": {"member": 3},
        "seismic": {"sds": 4},
    }
    project = {"defaults": {"load": {"force": "5 lb"}}, "joint": [keys]}
    (result,) = assess(Reader(library, label).read(project)).joints
    assert (result.governing.demand, result.governing.supply) == (5, 10)
