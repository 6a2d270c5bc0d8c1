"""Joint files, project files and schedules, as people type and save them."""

import csv
import datetime
import json
import tomllib

import openpyxl
import pytest

from support import LIBRARY
from treenail.engine.assessment import assess
from treenail.engine.reading.submissions import Reader
from treenail.grammar.diagnostics import TreenailError

read = Reader(LIBRARY, "mortise-tenon@2016.1").read
JOINT = """\
[tenon]
species = "White Oak"
thickness = "2 in"
width = "8 in"
[mortise]
species = "White Oak"
width = "8 in"
depth = "8 in"
end_distance = "24 in"
[pegs]
species = "White Oak"
count = 2
diameter = "1 in"
end_distance = "3 in"
edge_distance = "3 in"
spacing = "3 in"
[[load]]
tension = "2,100 lb"
duration = "wind"
"""
KEYS = {
    f"{group}.{key}": value
    for group, table in tomllib.loads(JOINT.replace("[[load]]", "[load]")).items()
    for key, value in table.items()
}
SHARED = {k: v for k, v in KEYS.items() if k != "pegs.diameter" and not k.startswith("load.")}
HEADER = ["id", *SHARED, "pegs.diameter (mm)", "load.name", "load.tension [kip]", "load.duration"]
# The pegs allow 1365 * 0.73^1.704 * pi = 2,508 lb for ten years, and 4,013 lb under wind.
ROWS = [
    ["A", *SHARED.values(), 25.4, "W", 4.0, "wind"],
    ["B", *SHARED.values(), 25.4, "W", 4.0, "wind"],
    ["C", *SHARED.values(), "thick", "W", 4.0, "wind"],
    ["B", *[None] * len(SHARED), None, "L", 2.6, "live"],
]


def value_of(key, typed):
    (joint,) = read(KEYS | {key: typed}).joints
    return {**joint.given, **joint.loads[0].given}[joint.standard.inputs[key].name]


def faults(origin):
    with pytest.raises(TreenailError) as raised:
        read(origin)
    return raised.value.diagnostics


def verdicts(path):
    return {joint.id: joint.verdict for joint in assess(read(path)).joints}


def saved(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


def saved_rows(path, rows, delimiter=",", encoding="utf-8"):
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
        return path
    if delimiter == ";":
        rows = [[str(c).replace(".", ",") if type(c) is float else c for c in row] for row in rows]
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return path


ACCEPTED = [
    ("tenon.thickness", 1.5, ["1 1/2 in", '1-1/2"', '1½"', "1.5in", "1.5 inches", "38.1 mm"]),
    ("tenon.thickness", 1.5, ["1 1/2”", "1.5″", "1\u00a01/2\u00a0in", "38,1 mm", "1.5 IN."]),
    ("mortise.end_distance", 27.5, ["2'-3 1/2\"", "2’ 3½”", "2 ft 3.5 in"]),
    ("pegs.diameter", 0.8125, ['13/16"', ".8125 in"]),
    ("load.tension", 1500, ["1,500 lb", "1500 lbs", "1500#", "1.5 kips", "1.5k", "1 500 lbf"]),
    ("load.tension", -1500, ["-1,500 lb", "−1.5 kip"]),
    ("service.temperature", 122, ["50 °C", "122F"]),
    ("tenon.species", "White Oak", ["white oak", "WHITE OAK "]),
    ("tenon.species", "Douglas Fir-Larch", ["Doug fir"]),
]


@pytest.mark.parametrize(
    ("key", "typed", "value"), [(k, typed, v) for k, v, texts in ACCEPTED for typed in texts]
)
def test_typed_values(key, typed, value):
    assert value_of(key, typed) == pytest.approx(value)


@pytest.mark.parametrize(
    ("key", "typed", "words"),
    [
        ("load.tension", "1,500 kN", "ambiguous"),
        ("load.tension", "2,10 lb", "comma"),
        ("load.tension", "21,00 lb", "comma"),
        ("load.tension", "2,1000 lb", "comma"),
        ("load.tension", "1000 kg", "lbf"),
        ("load.tension", "nan", "not a number"),
        ("load.tension", "inf lb", "not a number"),
        ("load.tension", "1e999 lb", "not a number"),
        ("pegs.specific_gravity", float("nan"), "not a number"),
        ("pegs.count", True, "not a number"),
        ("pegs.count", [2], "One value"),
        ("tenon.thickness", 2, "in, ft, mm"),
        ("tenon.thickness", "2 psi", "a length is needed"),
        ("tenon.thickness", "11/2 in", '"1 1/2"'),
        ("tenon.thickness", "1/0 in", "unclear"),
        ("mortise.end_distance", "1'200", "12 inches"),
        ("angle", 90, "deg"),
        ("service.wet", "damp", "true or false"),
        ("tenon.species", "Whte Oak", 'Did you mean "White Oak"?'),
        ("tenon.species", "oak", '"Red Oak"'),
        ("pegs.diamter", "1 in", 'Did you mean "pegs.diameter"?'),
        ("mortice.depth", "8 in", 'Did you mean "mortise.depth"?'),
    ],
)
def test_refusals_give_the_key_and_the_fix(key, typed, words):
    (fault,) = faults(KEYS | {key: typed})
    assert fault.subject == key
    assert words in f"{fault.message} {fault.fix}"


def test_a_misspelt_table_is_refused_once_for_each_key(tmp_path):
    found = faults(saved(tmp_path / "j.toml", JOINT.replace("[mortise]", "[mortice]")))
    assert [fault.place.line for fault in found] == [6, 7, 8, 9]
    assert all('Did you mean "mortise.' in fault.fix for fault in found)


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_all_faults_are_listed_in_one_run_with_line_and_key(tmp_path, newline):
    text = JOINT.replace('thickness = "2 in"', "thickness = 2").replace("diameter", "diamter")
    text = text.replace('depth = "8 in"\n', "\n").replace('spacing = "3', 'spacing = "-3')
    text += '[[load]]\ntension = "9 kg"\nduration = "wnd"\n'
    found = faults(saved(tmp_path / "j.toml", text.replace("\n", newline)))
    assert [(fault.place.line, fault.subject) for fault in found] == [
        (3, "tenon.thickness"),
        (5, "mortise.depth"),
        (13, "pegs.diamter"),
        (16, "pegs.spacing"),
        (21, "load.tension"),
        (22, "load.duration"),
    ]


def test_each_unquoted_value_is_listed(tmp_path):
    found = faults(saved(tmp_path / "j.toml", JOINT.replace('"3 in"', "3 in")))
    assert [fault.place.line for fault in found] == [14, 15, 16]
    assert all('= "3 in"' in fault.fix for fault in found)


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"load.duration": None}, "load.duration"),
        ({"id": ["J1"]}, "id"),
        ({"rules": "mortise-tenon@1066"}, "rules"),
        ({"waiver": {"check": "splitting", "by": "Engineer"}}, "waiver.check"),
        ({"waiver": {"check": "spliting", "by": "Engineer", "reason": "Screws"}}, "waiver.check"),
        ({"claimed": {"k_33": 1.38}}, "claimed.k_33"),
        ({"project": {"nmae": "Barn"}}, "project.nmae"),
    ],
)
def test_faults_outside_the_dimensions(changes, key):
    assert [fault.subject for fault in faults(KEYS | changes)] == [key]


def test_a_key_of_another_edition_is_listed_as_unused():
    (joint,) = read(KEYS | {"rules": "mortise-tenon@2004"}).joints
    assert [unused.key for unused in joint.unused] == ["mortise.end_distance"]


def test_json_reads_as_toml_does(tmp_path):
    text = json.dumps(tomllib.loads(JOINT), indent=1)
    from_json = read(saved(tmp_path / "J1.json", text))
    assert from_json == read(saved(tmp_path / "J1.toml", JOINT, "utf-8-sig"))
    assert from_json.joints[0].id == "J1"
    (fault,) = faults(saved(tmp_path / "J1.json", text.replace('"2 in"', "2")))
    assert (fault.place.line, fault.subject) == (4, "tenon.thickness")


@pytest.mark.parametrize(
    ("name", "delimiter", "encoding"),
    [
        ("s.csv", ",", "utf-8"),
        ("s.csv", ";", "utf-8-sig"),
        ("s.tsv", "\t", "utf-16"),
        ("s.xlsx", "", ""),
    ],
)
def test_a_schedule_gathers_loads_and_outlives_a_bad_row(tmp_path, name, delimiter, encoding):
    path = saved_rows(tmp_path / name, [["Barn"], HEADER, *ROWS], delimiter, encoding)
    assert verdicts(path) == {"A": "pass", "B": "fail", "C": "error"}
    (fault,) = read(path).joints[2].diagnostics
    assert (fault.place.cell, fault.subject) == ("row 5, column N", "pegs.diameter")


@pytest.mark.parametrize(
    ("name", "row", "words"),
    [
        ("s.csv", ["A", *SHARED.values(), 30, "L", 1, "live"], 'but "25.4"'),
        ("s.csv", ["A", *ROWS[3][1:-3], "W", 1, "live"], "Two load cases"),
        ("s.csv", [None, *ROWS[3][1:]], "no id"),
        ("s.csv", ["A", *ROWS[3][1:-2], 2, 100, "live"], "no heading"),
        ("s.xlsx", ["A", *ROWS[3][1:-2], "=1+1", "live"], "without its result"),
        ("s.xlsx", ["A", *ROWS[3][1:-2], datetime.date(2020, 3, 4), "live"], "is a date"),
    ],
)
def test_a_doubtful_further_row_stops_its_joint(tmp_path, name, row, words):
    (joint,) = read(saved_rows(tmp_path / name, [HEADER, ROWS[0], row])).joints
    assert any(words in fault.message for fault in joint.diagnostics)


def test_a_project_joins_defaults_joints_and_a_schedule(tmp_path):
    saved(tmp_path / "s.csv", "id,load.tension [lb],pegs.count\nS1,4000,\nS2,4000,1\n")
    defaults = "".join(f"{key} = {json.dumps(value)}\n" for key, value in KEYS.items())
    text = f'schedule = "s.csv"\n[project]\nname = "Barn"\n[defaults]\n{defaults}'
    text += '[[joint]]\nid = "J1"\n[[joint]]\nid = "J2"\npegs.diameter = 1\n'
    path = saved(tmp_path / "barn.toml", text)
    assert verdicts(path) == {"S1": "pass", "S2": "fail", "J1": "pass", "J2": "error"}
    submission = read(path)
    assert submission.project.name == "Barn"
    assert submission.joints[3].diagnostics[0].place.line == text.count("\n")


@pytest.mark.parametrize("name", ["j.toml", "j.json", "s.csv", "s.xlsx"])
@pytest.mark.parametrize("text", [None, "", "[1, 2", "id,pegs.count\n"])
def test_an_absent_or_empty_or_broken_file_is_bad_input(tmp_path, name, text):
    if text is not None:
        saved(tmp_path / name, text)
    assert name in faults(tmp_path / name)[0].place.file
