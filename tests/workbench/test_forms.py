"""Forms made from packs, and files opened into them without loss."""

import ast
import html
import io
import json
import re
import shutil
import zipfile

import openpyxl
import pytest

import treenail
from support import ROOT
from treenail.reports.record.issued import open_report
from treenail.workbench import advice
from treenail.workbench.application import create_app
from treenail.workbench.installed_rules import InstalledRules

FRAMED = ROOT / "examples/frame/barn.toml"
EXAMPLES = sorted({*ROOT.glob("examples/**/*.toml")} - {*ROOT.glob("examples/rules/*"), FRAMED})
TIE_BEAM = (ROOT / "examples/tie-beam.toml").read_text(encoding="utf-8")
OFFERED = [e for pack in InstalledRules(()).packs.values() if pack.whole for e in pack.editions]
HEADER = (
    "id;rules;"
    "tenon.species;tenon.thickness [mm];tenon.width [mm];mortise.species;mortise.width [mm];"
    "mortise.depth [mm];mortise.end_distance [m];pegs.species;pegs.count;Pegs Diameter (mm);"
    "pegs.end_distance [mm];pegs.edge_distance [mm];pegs.spacing [mm];load.name;"
    "load.tension [kN];load.duration;claimed.peg-shear [kN];Comments\n"
)
ROW = (
    "A;mortise-tenon@2026.1;white oak;50,8;200;White Oak;200;200;1,250;White Oak;2;25,4;75;75;3 in;"
    "W;9,125;wind;17,5;Hi\n"
)
SILL = """pack sill edition 2026.1 "Bearing on a sill"
clause 1 "Bearing" by decision
  input b: length from post.width "Width of the post" such as 6 in
  input grade: one of "good", "poor" from grade "Grade of the sill" default "good"
  input P: force from load.force "Load on the post" such as 10 kip
  R: force "Resistance"
    = 400 psi * b^2 when grade is "good"
    = 100 psi * b^2 otherwise
  check bearing "Sill bearing": P <= R
"""


def update(client, entries, **options):
    response = client.post("/check/update", json={"entries": entries, "redraw": True, **options})
    assert response.status_code == 200, response.text
    return response.json


def faults(answer):
    return {fault["name"]: html.unescape(fault["html"]) for fault in answer["notes"]}


def saved(client, joints, folder):
    path = folder / "saved.toml"
    path.write_bytes(client.post("/check/download/toml", json={"joints": joints}).data)
    return treenail.check(path)


@pytest.mark.parametrize("units", ["us", "si"])
@pytest.mark.parametrize("label", OFFERED)
def test_each_offered_edition_opens_on_an_example_that_can_be_checked(client, label, units):
    answer = update(client, {"rules": label}, example=True, units=units)
    assert answer["verdict"] != "error", answer["result"]
    for key in InstalledRules(()).library.standard(label).inputs.keys() - {"reading.in_doubt"}:
        assert f'name="{key.replace("load.", "load.0.")}"' in answer["form"]


def test_a_part_of_a_pack_is_not_offered(client):
    picker = update(client, {}, example=True)["picker"]
    assert "mortise-tenon@2016.1" in picker
    assert "mortise-splitting" not in picker
    assert "timber-species" not in picker


def test_a_new_pack_gets_its_form_and_follows_its_file(workers, tmp_path):
    (tmp_path / "sill.rules").write_text(SILL)
    client = create_app([tmp_path], workers).test_client()
    answer = update(client, {"rules": "sill"}, example=True)
    assert "Bearing on a sill" in answer["picker"]
    assert all(words in answer["form"] for words in ("Grade of the sill", "Default: good", "poor"))
    assert (answer["verdict"], "14,400" in answer["result"]) == ("pass", True)
    assert update(client, answer["entries"] | {"grade": "poor"})["verdict"] == "fail"
    (tmp_path / "sill.rules").write_text(SILL.replace("400 psi", "40 psi"))
    assert update(client, answer["entries"])["verdict"] == "fail"
    (tmp_path / "sill.rules").write_text(SILL.replace("400 psi", "400 in"))
    broken = update(client, answer["entries"])
    assert (broken["verdict"], "sill.rules:7" in broken["result"]) == ("error", True)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_comes_back_from_the_form_with_the_same_result(client, upload, tmp_path, path):
    beside = {p.name: p.read_bytes() for p in path.parent.glob("*.csv")}
    opened = upload("/check/open", {path.name: path.read_bytes(), **beside}, apart="yes")
    assert (opened.status_code, opened.json["whole"]) == (200, True), opened.text
    work = opened.json
    common = {"shared": work["shared"], "files": work["files"]}
    work["joints"] = [update(client, entries, **common)["entries"] for entries in work["joints"]]
    saved = client.post("/check/download/project", json=work)
    name = saved.headers["Content-Disposition"].rpartition("=")[2]
    (tmp_path / name).write_bytes(saved.data)
    if name.endswith(".zip"):
        shutil.unpack_archive(tmp_path / name, tmp_path)
        again = upload("/check/open", {name: saved.data}, apart="yes").json
        assert (len(again["joints"]), again["whole"]) == (len(work["joints"]), True)
        assert bool(again["schedule"]) == bool(work["schedule"])
    (project,) = tmp_path.glob("*.toml")
    ours, theirs = (treenail.check(file).to_dict() for file in (project, path))
    for joint in (*ours["joints"], *theirs["joints"]):
        joint["force_source"] = bool(joint.get("force_source"))
    assert ours == theirs


def test_a_schedule_that_is_downloaded_holds_no_formula(client, tmp_path):
    entries = update(client, {}, example=True)["entries"]
    joints = [
        entries | {"id": "A", "title": "=1+1", "load.0.name": "@SUM(A1)"},
        entries | {"id": "B"},
    ]
    saved = client.post("/check/download/project", json={"joints": joints, "schedule": "j.xlsx"})
    with zipfile.ZipFile(io.BytesIO(saved.data)) as archive:
        archive.extractall(tmp_path)
    assert not re.search("[=@](1|SUM)", (tmp_path / "j.csv").read_text("utf-8-sig"))
    first, _ = treenail.check(tmp_path / "project.toml").joints
    assert (first.title, first.joint.loads[0].name) == ("=1+1", "@SUM(A1)")


@pytest.mark.parametrize("name", ["frame.html", "local-pack.html", "claims.html", "bolt-si.pdf"])
def test_a_report_of_the_first_release_opens_as_its_inputs(client, upload, name):
    path = ROOT / "tests/releases/0.1.0/reports" / name
    work = upload("/check/open", {name: path.read_bytes()}, apart="yes").json
    results = open_report(path).record["results"]
    recorded = [verdict for key, verdict in results.items() if key.endswith("), verdict")]
    assert work["whole"] == ("error" not in recorded)
    assert client.post("/check/verdicts", json=work).json == [v for v in recorded if v != "error"]


def test_a_default_for_a_kind_of_joint_that_is_gone_troubles_no_other(client):
    entries = update(client, {}, example=True)["entries"]
    assert update(client, entries, shared={"defaults.seat.length": "2 in"})["verdict"] == "pass"
    assert update(client, entries, shared={"defaults.seat.lenght": "2 in"})["verdict"] == "error"


def test_no_message_on_a_screen_names_a_command_or_a_flag():
    folders = ("engine", "grammar", "reports/audit")
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    naming, unworded, topics = re.compile(r"treenail [a-z]|(?<![\w-])--[a-z]"), [], set()
    for function in (node for path in paths for node in ast.parse(path.read_text("utf-8")).body):
        nodes = list(ast.walk(function))
        calls = [n for n in nodes if getattr(getattr(n, "func", None), "id", "") == "advice"]
        topics |= {call.args[0].value for call in calls}
        texts = [n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)]
        unworded += [] if calls else filter(naming.search, texts)
    assert (unworded, topics - {*advice._BY_TOPIC}) == ([], {"undefined"})
    assert not any(map(naming.search, advice._BY_TOPIC.values()))


def test_column_units_decimal_commas_claims_and_notes_are_kept(client, upload, tmp_path):
    schedule = tmp_path / "joints.csv"
    schedule.write_text(HEADER + ROW + "A;;;50,80;;;;;;;;;;;;S;5;snow;;Again\n")
    (entries,) = upload("/check/open", {"joints.csv": schedule.read_bytes()}).json["joints"]
    assert entries["tenon.thickness"] == "50,8 mm"
    assert entries["pegs.diameter"] == "25,4 mm"
    assert entries["pegs.spacing"] == "3 in"
    assert entries["mortise.end_distance"] == "1.250 m"
    assert entries["load.0.tension"] == "9.125 kN"
    assert (entries["claimed.0.value"], entries["notes"]) == ("17,5 kN", "Hi Again")
    assert saved(client, [entries], tmp_path).to_dict() == treenail.check(schedule).to_dict()


def test_a_workbook_opens_with_its_numbers_and_units(client, upload, tmp_path):
    book = openpyxl.Workbook()
    for line in (HEADER, ROW):
        cells = line.strip().split(";")
        book.active.append([float(c.replace(",", ".")) if "," in c else c for c in cells])
    book.save(path := tmp_path / "joints.xlsx")
    (entries,) = upload("/check/open", {path.name: path.read_bytes()}).json["joints"]
    assert entries["mortise.end_distance"] == "1.25 m"
    assert saved(client, [entries], tmp_path).to_dict() == treenail.check(path).to_dict()


@pytest.mark.parametrize(
    ("old", "new", "name", "words"),
    [
        ("[pegs]", '[pegs]\ncolour = "red"', "pegs.colour", "is not a key"),
        ("[[load]]", '[[load]]\ntwist = "2"', "load.0.twist", "is not a key"),
        ('"White Oak"', '"Whte Oak"', "tenon.species", "Did you mean"),
        ("[tenon]", '"Tenon Width" = "9 in"\n[tenon]', "Tenon Width", 'but "9 in"'),
        ('"wind"', '"wind"\n[claimed]\nk_9 = 2', "claimed.0.value", "no figure named"),
    ],
)
def test_a_fault_in_a_file_is_kept_in_a_field_of_its_own(client, upload, old, new, name, words):
    text = TIE_BEAM.replace(old, new, 1) + '\n[project]\nname = "Barn"\n'
    (entries,) = upload("/check/open", {"joint.toml": text.encode()}).json["joints"]
    answer = update(client, entries)
    assert (answer["verdict"], entries["project.name"]) == ("error", "Barn")
    assert f'name="{name}"' in answer["form"]
    assert words in " ".join(faults(answer).values())


@pytest.mark.parametrize(
    ("row", "why"),
    [
        (ROW.replace("9,125", "9,125 lb"), "ambiguous"),
        (ROW + ";" * 15 + "S;50;snow\n", "has no id"),
        (ROW.strip() + ";stray\n", "has no heading"),
    ],
)
def test_a_joint_whose_fault_the_form_would_lose_is_not_opened(upload, row, why):
    opened = upload("/check/open", {"j.csv": (HEADER + "B" + ROW[1:] + row).encode()}).json
    assert ([joint["id"] for joint in opened["joints"]], opened["whole"]) == (["B"], False)
    assert "A was not opened" in opened["remarks"][0]
    assert why in opened["remarks"][0]


def test_a_joints_own_values_replace_the_projects_defaults(client, upload, tmp_path):
    joint = treenail.check(ROOT / "examples/tie-beam.toml").to_dict()["joints"][0]
    own = TIE_BEAM.replace("\n[[", "\n[[joint.").replace("\n[t", "\n[joint.t")
    own = own.replace("\n[m", "\n[joint.m").replace("\n[p", "\n[joint.p")
    text = f'[defaults]\n"Pegs Diameter" = "2 in"\nload.duration = "dead"\n[[joint]]\n{own}'
    joints = upload("/check/open", {"project.toml": text.encode()}).json["joints"]
    assert saved(client, joints, tmp_path).to_dict()["joints"] == [joint]


def test_any_text_survives_the_joint_file(client, tmp_path):
    text = "é \"'\\ \x7f\x01 ''' # [x] 🪵"
    entries = update(client, {}, example=True)["entries"] | {"title": text, "project.name": text}
    result = saved(client, [entries], tmp_path)
    assert result.joints[0].title == result.assessment.project.name == text


@pytest.mark.parametrize(
    "body", [[], {}, {"entries": []}, {"entries": {"id": 1}}, {"entries": {}, "redraw": "yes"}]
)
def test_a_malformed_request_is_refused(client, body):
    response = client.post("/check/update", data=json.dumps(body), content_type="application/json")
    assert response.status_code == 400
