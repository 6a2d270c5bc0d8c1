"""`rules impact`. Expected figures are worked from the published equations, here in the tests."""

import csv
import json
import math
import re
import tomllib
from pathlib import Path

import pypdf
import pytest
from click.testing import CliRunner

from support import FIRST_EXAMPLES, LIBRARY, ROOT
from treenail import api
from treenail.cli.main import main
from treenail.engine import processes
from treenail.engine.impact import sweep_results as grids
from treenail.engine.impact import sweeps
from treenail.engine.impact.rule_swaps import measure
from treenail.grammar.source import Source

BARN, POST = FIRST_EXAMPLES / "barn/barn.toml", FIRST_EXAMPLES / "splitting-failure.toml"
PINE = FIRST_EXAMPLES / "pine-yield-model.toml"
CORRELATION = (ROOT / "rules/peg-correlation/2004.1.rules").read_text(encoding="utf-8")
RAISED = CORRELATION.replace("= 2.2\n", "= 2.5\n")
EDITIONS = "mortise-tenon@2004", "mortise-tenon@2016"
# 4810 psi over 1.6 and the factor of safety, rounded down to 5 psi.
SHIFT = 1200 / 1365 - 1
PEG_SHEAR = 1365 * 0.73**0.926 * 0.5**0.778 * 2 * 4 * math.pi / 4


def splitting(edge):
    return 200 * 4 * math.sqrt(edge / (1 - edge / 8))


def edge_for(load):
    return 1 / ((800 / load) ** 2 + 1 / 8)


def run(*arguments):
    command = ["rules", "impact", *map(str, arguments)]
    return CliRunner().invoke(main, command, catch_exceptions=False)


def data(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def post(**changes):
    joint = tomllib.loads(POST.read_text())
    for key, value in changes.items():
        joint[key] = joint[key] | value if isinstance(joint.get(key), dict) else value
    return joint


@pytest.fixture(autouse=True)
def _load_shipped_rules_once(monkeypatch):
    monkeypatch.setattr(api, "open_library", lambda folders=None: LIBRARY)


@pytest.fixture
def save(tmp_path):
    def saved(name, content):
        text = content if isinstance(content, str) else json.dumps(content)
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return saved


NEXT_EDITION = """pack {} edition 2026.1 "Proposal"
extends peg-correlation edition 2004.1
replace clause G1 "Factor of safety" by decision
  FS_c: number "Factor of safety" = 2.5
"""


@pytest.mark.parametrize(
    "draft", [RAISED, NEXT_EDITION.format("peg-correlation"), NEXT_EDITION.format("county-pegs")]
)
def test_a_topic_pack_is_swapped_inside_the_joints_own_rules(draft, save):
    found = data("peg-correlation@2004", save("draft.rules", draft), BARN)
    joints = {joint["id"]: joint for joint in found["joints"]}
    assert len(joints) == 25
    for joint in joints.values():
        assert {check["id"] for check in joint["checks"]} <= {"peg-shear"}
        pegs = [check["a"] for check in joint["checks"]]
        assert [check["shift"] for check in joint["checks"]] == pytest.approx([SHIFT] * len(pegs))
        fails = any(a["demand"]["value"] > a["capacity"]["value"] * (1 + SHIFT) for a in pegs)
        assert joint["verdict_changed"] == fails == (joint["id"] == "KP-2")
    assert joints["PL-1"]["b"]["verdict"] == "pass-with-waivers"
    assert [file["released"] for file in found["b"]["only_here"]] == [False]


def test_a_draft_in_memory_and_a_joint_in_memory():
    draft = LIBRARY.including(Source.of("draft", RAISED))
    found = measure((LIBRARY, "mortise-tenon@2016.1"), draft, post(), "mortise-tenon")
    (joint,) = found.joints
    assert not joint.changed
    assert [(check.id, check.shift) for check in joint.checks] == [
        ("peg-shear", pytest.approx(SHIFT))
    ]


def test_files_that_are_not_on_disk():
    files = {path.name: path.read_bytes() for path in BARN.parent.iterdir()}
    sides = [(LIBRARY, LIBRARY.select(edition)) for edition in EDITIONS]
    found = measure(*sides, Path("barn.toml"), "mortise-tenon", ["KP-2"], files.__getitem__)
    assert ([joint.id for joint in found.joints], found.files) == (["KP-2"], ("joints.csv",))


def test_a_new_check_changes_the_verdict_and_the_mode():
    (joint,) = data(*EDITIONS, POST)["joints"]
    assert (joint["a"]["verdict"], joint["b"]["verdict"]) == ("pass", "fail")
    assert joint["mode_changed"]
    assert joint["shift"] == pytest.approx(splitting(2.5) / PEG_SHEAR - 1)
    assert [(c["id"], c["a"], c["b"]["status"]) for c in joint["checks"]] == [
        ("splitting", None, "fail")
    ]
    assert re.search(r"S1 +pass to fail +peg-shear to splitting", run(*EDITIONS, POST).stdout)


def test_capacities_against_different_loads_have_no_shift(save):
    draft = (ROOT / "rules/mortise-tenon/2016.1.rules").read_text(encoding="utf-8")
    draft += 'add clause Z1 "Shear" by decision\n check hanging "Hanging": 5 * T <= 1000 lbf'
    (joint,) = data("mortise-tenon@2016", save("draft.rules", draft), POST)["joints"]
    assert (joint["b"]["governing"], joint["shift"]) == ("hanging", None)


def test_rules_that_the_joints_do_not_reach_are_not_run_alone(save):
    old = post(id="old", rules=EDITIONS[0])
    result = run(*["mortise-splitting@2016"] * 2, save("joint.json", old))
    assert result.exit_code == 2
    assert "use mortise-splitting edition 2016.1" in result.stderr
    project = save("project.json", {"joint": [old, post()]})
    joints = data(*["mortise-splitting@2016"] * 2, project)["joints"]
    assert [(j["concerned"], j["b"]["verdict"]) for j in joints] == [
        (False, "pass"),
        (True, "fail"),
    ]


def test_no_joint_is_dropped(save):
    joints = [
        post(id="new", method="correlation"),
        post(id="old", method="yield-model", detailing="softwood"),
        post(id="bad", pegs={"diameter": "1"}),
        post(id="lost", rules="no-such-pack"),
    ]
    path = save("project.json", {"joint": joints})
    result = run("mortise-tenon@1997", "mortise-tenon@2004", path, "--json")
    found = {joint["id"]: joint for joint in json.loads(result.stdout)["joints"]}
    readable = {name: [not j[side]["errors"] for side in "ab"] for name, j in found.items()}
    assert readable == {
        "new": [False, True],
        "old": [True, True],
        "bad": [False, False],
        "lost": [False, False],
    }
    assert result.exit_code == 2
    result = run("mortise-tenon@1997", "mortise-tenon@2004", path, "--joint", "NEW")
    assert result.exit_code == 0
    assert "unreadable to pass" in result.stdout
    assert 'new under A, method: "correlation" is not a choice' in result.stdout


YIELD_FACTOR = """pack town edition 2026.1 "Town"
extends mortise-tenon edition 2016.1
replace clause F5 "Factor of safety" by decision
  FS: number "Factor of safety" = 3.5
"""


def test_a_change_that_no_joint_tries_is_not_passed_off_as_harmless(save):
    arguments = "mortise-tenon@2016", save("town.rules", YIELD_FACTOR), PINE
    text = run(*arguments).stdout
    assert "F5, FS: 3.32 to 3.5" in text
    assert "Under its own rules, mortise-tenon@1997.1: pass (mode-V governs)." in text
    assert 'method = "correlation"' in text
    assert "No joint tries this change to mode-Im, mode-Is, mode-IIIs, mode-IV and mode-V," in text
    assert "Same verdict (fail), mode and capacity: SM Fig. 6-4." in text
    found = data(*arguments)
    assert (found["joints"][0]["own"]["verdict"], len(found["untried"])) == ("pass", 5)

    tried = data(*arguments[:2], PINE, save("yield.json", post(method="yield-model")))
    assert (tried["untried"], tried["joints"][1]["own"]) == ([], None)
    assert [c["shift"] for c in tried["joints"][1]["checks"]] == pytest.approx([3.32 / 3.5 - 1] * 5)


def test_a_row_that_no_joint_reads_is_pointed_out(save):
    text = (ROOT / "rules/species-detailing/2004.1.rules").read_text(encoding="utf-8")
    draft = save("d.rules", re.sub(r"(\| Southern Pine +\| )2 ", r"\g<1>3 ", text, count=1))
    found = data("species-detailing", draft, POST)
    assert (found["untried"], found["unmoved"]) == ([], ["end-distance"])


def test_several_files_are_told_apart_and_none_is_written_over(save):
    first, second = save("a.json", post()), save("b.json", post(pegs={"count": 3}))
    ids = [joint["id"] for joint in data(*EDITIONS, first, second, PINE)["joints"]]
    assert ids == [f"S1 in {first}", f"S1 in {second}", "SM Fig. 6-4"]
    assert len(data(*EDITIONS, first, second, PINE, "--joint", "s1")["joints"]) == 2
    assert run(*EDITIONS, first, second, "-o", second).exit_code == 2


def test_the_same_text_twice_is_pointed_out():
    assert "A and B are the same text" in run("mortise-tenon", "mortise-tenon", POST).stdout


def test_a_sweep_follows_the_equation_and_finds_the_change_of_mode():
    swept = data(*EDITIONS, POST, "--sweep", "pegs.edge_distance=0 in..8 in:9")["sweep"]
    a, b = ([point[side] for point in swept["points"]] for side in "ab")
    standings = ["impossible", *["fails-requirement"] * 2, *["valid"] * 5, "impossible"]
    assert [point["standing"] for point in b] == standings
    assert [point["capacity"] is not None for point in b] == [s == "valid" for s in standings]
    expected = [min(splitting(edge), PEG_SHEAR) for edge in range(3, 8)]
    assert [point["capacity"]["value"] for point in b[3:8]] == pytest.approx(expected)
    assert [point["capacity"]["value"] for point in a[3:8]] == pytest.approx([PEG_SHEAR] * 5)
    (change,) = swept["mode_changes"]
    assert (change["side"], change["from"], change["to"]) == ("b", "splitting", "peg-shear")
    assert change["inputs"]["pegs.edge_distance"]["value"] == pytest.approx(edge_for(PEG_SHEAR))


def test_every_change_between_two_points_is_found():
    text = run(*EDITIONS, POST, "--sweep", "pegs.edge_distance=0 in..7 in:2").stdout
    assert "A and B: Impossible from 0 in to 0.5 in." in text
    assert f"B: The demand exceeds the capacity from 2.5 in to {edge_for(2000):.3f} in." in text
    assert f"from splitting to peg-shear at {edge_for(PEG_SHEAR):.3f} in." in text


def test_numbers_that_fail_outside_a_limit_are_not_a_valid_capacity():
    found = data(*EDITIONS, POST, "--sweep", "mortise.end_distance=8 in, 16 in")
    near, far = (point["b"] for point in found["sweep"]["points"])
    assert (near["verdict"], near["standing"], near["capacity"]) == ("fail", "out-of-scope", None)
    assert far["capacity"]["value"] == pytest.approx(splitting(2.5))
    assert "A does not read mortise.end_distance" in found["remarks"][-1]


def test_each_point_is_what_check_gives_for_that_joint(save):
    texts = ["pegs.count=1..5", "Mortise.Species=EWP, red oak", "load.tension=900 lb;2,500 lb"]
    points = data(*EDITIONS, POST, *(f"--sweep={text}" for text in texts))["sweep"]["points"]
    assert len(points) == 20
    for point in points:
        count, species, load = (amount["value"] for amount in point["inputs"].values())
        loads = [{"name": "D + L", "tension": f"{load} lbf", "duration": "live"}]
        joint = post(pegs={"count": count}, mortise={"species": species}, load=loads)
        result = CliRunner().invoke(main, ["check", str(save("j.json", joint)), "--json"])
        checked = json.loads(result.stdout)["joints"][0]
        assert point["b"]["verdict"] == checked["verdict"]
        assert point["b"]["utilization"] == pytest.approx(checked["governing"]["utilization"])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("pegs.rows=1..2", "would need pegs.far_edge_distance"),
        ("tenon.specific_gravity=0.5,2", "must be at most 1.5"),
        ("method=yield-model,both", '"both" is not a choice'),
    ],
)
def test_a_point_that_a_joint_file_could_not_hold_is_a_gap(text, reason):
    found = data("mortise-tenon@1997", "mortise-tenon@2016", POST, "--sweep", text)
    first, last = (point["a"] for point in found["sweep"]["points"])
    assert first["governing"]
    assert (last["standing"], last["unusable_capacity"]) == ("impossible", None)
    assert reason in last["reason"]


def test_with_no_load_capacities_are_still_usable(save):
    joint = save("joint.json", post(load=[]))
    points = data(*EDITIONS, joint, "--sweep", "pegs.edge_distance=3 in,4 in")["sweep"]["points"]
    assert [p["b"]["capacity"]["value"] for p in points] == pytest.approx([*map(splitting, (3, 4))])


@pytest.mark.parametrize(
    ("texts", "words"),
    [
        (["pegs.edge_distance"], "KEY=LOW..HIGH:COUNT"),
        (["pegs.edge_distanc=1 in..2 in"], 'Did you mean "pegs.edge_distance"'),
        (["l_edge=1 in..2 in"], 'Did you mean "pegs.edge_distance"'),
        (["pegs.edge_distance=1..2 in"], "has no unit"),
        (["pegs.edge_distance=1 in..2 in:1"], "2 or more"),
        (["pegs.edge_distance=1 in..25.4 mm"], "all the same"),
        (["pegs.edge_distance=1,5 in"], "two values or more"),
        (["pegs.count=1..4:3"], "whole numbers"),
        (["tenon.species=EWP..Red Oak"], "Only numbers"),
        (["tenon.species=EWP,Red Oke"], 'Did you mean "Red Oak"'),
        (["pegs.count=1..2", "pegs.count=3..4"], "swept twice"),
        (["pegs.edge_distance=1 in..2 in:99999999999999"], "the limit is 50,000"),
        (["pegs.count=1..1e11"], "the limit is 50,000"),
        (["pegs.count=1..300", "tenon.width=4 in..9 in:300"], "90,000 points"),
        (["pegs.count=1..2", "tenon.width=4 in..9 in:61"], "61 plots"),
    ],
)
def test_a_bad_sweep_is_refused_with_its_fix(texts, words, tmp_path):
    result = run(*EDITIONS, POST, *(f"--sweep={text}" for text in texts), "-o", tmp_path / "x.html")
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_spawned_processes_give_the_same_grid(monkeypatch):
    draft = LIBRARY.including(Source.of("draft", NEXT_EDITION.format("peg-correlation")))
    found = measure((LIBRARY, "peg-correlation@2004.1"), draft, POST, "mortise-tenon")
    grid = sweeps.read_sweeps(["pegs.edge_distance=1 in..7 in:121"], found)
    (alone,) = grids.run_sweeps(found, grid).lines
    helped, run = [], processes.Helper.run
    monkeypatch.setattr(processes.Helper, "run", lambda *a: helped.append(run(*a)) or helped[-1])
    monkeypatch.setattr(grids, "_WORTH_PROCESSES", 1)
    (shared,) = grids.run_sweeps(found, grid, workers=2).lines
    assert helped
    assert shared.sides == alone.sides
    assert [at for at, _, _ in shared.points()] == pytest.approx([1 + n / 20 for n in range(121)])


def test_the_reports(save, tmp_path):
    joint = save("joint.json", post(id="=<b>&{{x}}"))
    outputs = [tmp_path / f"impact.{suffix}" for suffix in ("html", "pdf", "csv")]
    sweep = "--sweep=pegs.edge_distance=2 in..7 in:6", "--sweep=pegs.count=2,4"
    result = run(*EDITIONS, joint, *sweep, "--units=si", *(f"-o{path}" for path in outputs))
    assert result.exit_code == 0
    html = outputs[0].read_text(encoding="utf-8")
    assert "=<b>" not in html
    assert html.count('aria-label="Capacity under A and B') == 2
    assert "A and B differ in verdict at" in html
    assert "<caption><b>Each point swept for" in html
    printed = " ".join(page.extract_text() for page in pypdf.PdfReader(outputs[1]).pages)
    assert f"B: {25.4 * edge_for(PEG_SHEAR):.1f} mm" in printed
    assert "=<b>&{{x}}" in printed
    rows = list(csv.DictReader(outputs[2].read_text(encoding="utf-8-sig").splitlines()))
    assert (len(rows), rows[6]["id"], rows[6]["B capacity"]) == (12, "'=<b>&{{x}}", "")
    assert rows[7]["pegs.edge_distance [mm]"] == "76.2"
    assert float(rows[7]["B capacity"]) == pytest.approx(splitting(3) * 0.0044482216)


def test_the_schedule_is_never_written_over(save):
    schedule = save("joints.csv", (BARN.parent / "joints.csv").read_text())
    result = run(*EDITIONS, save("barn.toml", BARN.read_text()), "-o", schedule)
    assert result.exit_code == 2
    assert schedule.read_text() == (BARN.parent / "joints.csv").read_text()
