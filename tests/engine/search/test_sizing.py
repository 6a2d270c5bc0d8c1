"""`size` and the remedies of `check`: every answer is confirmed by checking it afresh."""

import copy
import itertools
import json
import math
import tomllib

import pytest
from click.testing import CliRunner

import treenail
from support import ROOT
from treenail.cli.main import main
from treenail.engine.numbers.figures import as_typed

OAK = {
    "rules": "mortise-tenon@2016.1",
    "tenon": {"species": "White Oak", "thickness": "2 in", "width": "8 in"},
    "mortise": {"species": "White Oak", "width": "8 in", "depth": "8 in", "end_distance": "24 in"},
    "pegs": {"species": "White Oak"},
    "load": {"tension": "2100 lb", "duration": "wind"},
}
SLENDER = ROOT / "examples/splitting-failure.toml"
PLATE = """pack plate edition 2026.1 "Plate"
clause 1 "Plate" by decision
  input P: force from load.force "Load"
  input n: count from count "Bolts"
  input a: length from width "Width"
  input b: length from depth "Depth"
  refuse b when a + b > 14 in "It does not fit."
  check bolts "Bolts": P <= n * 1000 lbf
  check tearing "Tearing": P <= n * min(a, b) * 300 [lbf/in]
  check crushing "Crushing": P <= a * b * 100 psi
  vary n among 1, 2, 3, 4
  vary a from 1 in to 10 in by 1 in
  vary b from 1 in to 10 in by 1 in
"""


def changed(source, **changes):
    source = copy.deepcopy(source)
    for key, value in changes.items():
        group, _, name = key.rpartition("__")
        (source[group] if group else source)[name] = value
    return source


def built(source, layout):
    symbols = layout.result.joint.standard.symbols
    keys = {symbols[name].entry.key.replace(".", "__"): name for name in layout.values}
    return changed(
        source, **{k: as_typed(layout.values[n], symbols[n].kind) for k, n in keys.items()}
    )


def test_fewest_pegs_come_first_at_the_least_distances():
    (sizing,) = treenail.size(OAK)
    # One peg allows 2,007 lb. MS Table 2-3 gives oak 2, 2 and 2.5 diameters.
    first = {"n": 2, "D": 1, "n_rows": 1, "l_end": 2, "l_edge": 2, "s": 2.5}
    assert sizing.layouts[0].values == first
    counts = [layout.values["n"] for layout in sizing.layouts]
    assert counts == sorted(counts)
    assert any(layout.values["n_rows"] == 2 for layout in sizing.layouts)
    for layout in sizing.layouts:
        assert treenail.check(built(OAK, layout)).verdict == "pass"


@pytest.mark.parametrize("load", [500, 1900, 2900, 3700, 4100])
def test_it_finds_what_trying_everything_finds(tmp_path, load):
    (tmp_path / "plate.rules").write_text(PLATE)
    (sizing,) = treenail.size({"load": {"force": f"{load} lbf"}}, "plate", rules_dir=tmp_path)
    least = {}
    for n, a, b in itertools.product(range(1, 5), range(1, 11), range(1, 11)):
        if a + b <= 14 and load <= min(n * 1000, n * min(a, b) * 300, a * b * 100):
            least.setdefault(n, set()).add((a, b))
    assert [layout.values["n"] for layout in sizing.layouts] == list(least)
    for layout in sizing.layouts:
        n, a, b = layout.values.values()
        assert (a, b) in least[n]
        assert not {(a - 1, b), (a, b - 1)} & least[n]


def test_where_none_passes_the_check_in_the_way_is_named(tmp_path):
    path = tmp_path / "heavy.json"
    path.write_text(json.dumps(changed(OAK, load__tension="14000 lb")))
    run = CliRunner().invoke(main, ["size", str(path), "--json"])
    assert run.exit_code == 1
    (joint,) = json.loads(run.stdout)["joints"]
    assert joint["layouts"] == []
    assert joint["obstacles"][0]["check"] == "peg-shear"
    assert "No layout passes" in CliRunner().invoke(main, ["size", str(path)]).stdout


def test_a_missing_input_is_an_obstacle_and_no_layout_passes():
    source = copy.deepcopy(OAK)
    del source["mortise"]["end_distance"]
    (sizing,) = treenail.size(source)
    assert not sizing.layouts
    assert "mortise.end_distance" in [
        k for found, _ in sizing.obstacles for k in found.obstacle.missing_keys
    ]


def test_a_waiver_does_not_stretch_to_a_limit_that_the_search_breaks():
    # The waiver is for pegs lighter than the timbers. A 1 1/4 in peg is also too big for the tenon.
    pegs = {"count": 2, "diameter": "1 in", "end_distance": "3 in", "edge_distance": "3 in"}
    source = changed(
        OAK,
        pegs={"species": "Red Oak", "spacing": "3 in", **pegs},
        tenon__thickness="1.5 in",
        detailing="kessel",
        waiver={"check": "peg-shear", "reason": "Tested.", "by": "Engineer of record"},
    )
    assert treenail.check(source).verdict == "pass-with-waivers"
    (sizing,) = treenail.size(source)
    assert {layout.values["D"] for layout in sizing.layouts} == {1}


@pytest.mark.parametrize(
    ("source", "rules", "words"),
    [
        ({key: value for key, value in OAK.items() if key != "load"}, None, "no load"),
        (changed(OAK, tenon__thickness="9 in"), None, "as thick as"),
        ({"id": "T"}, "test-values", "no choices"),
    ],
)
def test_refused(source, rules, words):
    with pytest.raises(treenail.TreenailError, match=words):
        treenail.size(source, rules)


def test_the_remedy_for_splitting_is_the_least_eighth_of_an_inch():
    # 2000 = 200 x 4 x sqrt(e / (1 - e / 8)) gives e = 3.509 in.
    needed = 1 / (1 / 2.5**2 + 1 / 8)
    (joint,) = treenail.check(SLENDER).to_dict()["joints"]
    remedies = {remedy["key"]: remedy for remedy in joint["remedies"]}
    assert remedies["pegs.edge_distance"]["value"]["value"] == math.ceil(needed * 8) / 8
    assert "mortise.depth" not in remedies
    source = tomllib.loads(SLENDER.read_text())
    for key, remedy in remedies.items():
        mended = changed(source, **{key.replace(".", "__"): f"{remedy['value']['value']} in"})
        assert treenail.check(mended).verdict == remedy["verdict"] == "pass"
    said = CliRunner().invoke(main, ["check", str(SLENDER)]).stdout
    assert "edge distance of at least 3 5/8 in (pegs.edge_distance)" in said


def test_a_remedy_spoils_no_other_check_and_dodges_none():
    pegs = {"species": "White Oak", "count": 2, "diameter": "1 in", "spacing": "1.5 in"}
    pegs |= {"end_distance": "3 in", "edge_distance": "3 in"}
    source = changed(OAK, pegs=pegs, load__tension="1000 lb")
    (joint,) = treenail.check(source).to_dict()["joints"]
    # One peg would need no spacing, and a smaller peg is outside the table of distances.
    found = [(r["check"], r["key"], r["value"]["value"]) for r in joint["remedies"]]
    assert found == [("spacing", "pegs.spacing", 2.5)]
