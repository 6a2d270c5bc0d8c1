"""A frame through the workbench's routes: opening it, its details, new exports and messages."""

import base64
import html
import re

import pytest

import frames
import treenail
from support import ROOT

FILE_SYNTAX = re.compile(
    r"\[\[|\[(forces|frame|section)|\b[a-z_]+\.[a-z_]{3,}\b(?<!\.csv)|\w = [\d\"{]|treenail "
)


def encoded(texts):
    return {f"{name}.csv": base64.b64encode(text.encode()).decode() for name, text in texts.items()}


@pytest.fixture
def opened(upload, tmp_path):
    def work(project=frames.PROJECT, **changes):
        path = frames.written(tmp_path, frames.tables(**changes), project)
        files = {one.name: one.read_bytes() for one in (path, *tmp_path.glob("*.csv"))}
        answer = upload("/check/open", files, apart="yes").get_json()
        return {key: answer[key] for key in ("joints", "shared", "files")}

    return work


def of_detail(work, mark, **changes):
    (own,) = (one for one in work["joints"] if one["id"] == mark)
    rest = [one for one in work["joints"] if one is not own]
    return {
        "entries": own | changes,
        "details": rest,
        "shared": work["shared"],
        "files": work["files"],
    }


def words(markup):
    return html.unescape(re.sub(r"(?s)<svg.*?</svg>|<[^>]*>", " ", markup))


def test_a_detail_checked_alone_is_as_it_is_in_the_whole_frame(client, opened, tmp_path):
    changed = '\n[[joint]]\nid = "BraceW:start"\npegs.edge_distance = "1.25 in"\n'
    work = opened(frames.PROJECT + changed)
    whole = client.post("/check/frame", json=work).get_json()
    wanted = {joint.id: joint.verdict for joint in treenail.check(tmp_path / "bent.toml").joints}
    assert {end["id"]: end["state"] for end in whole["ends"]} == wanted
    assert [row["count"] for row in whole["rows"]] == [2, 2, 3, 1]
    for joint, row in zip(work["joints"], whole["rows"], strict=True):
        alone = client.post("/check/update", json=of_detail(work, joint["id"])).get_json()
        assert alone["row"] | {"count": row["count"]} == row


def test_a_clash_with_another_detail_is_seen_from_either(client, opened):
    close = {"Girt": ("tie", (0, 72), (168, 72))}
    work = opened(
        frames.PROJECT.replace('members = ["Tie*"]', 'members = ["Tie*", "Girt"]'), more=close
    )
    for mark in "TB":
        assert (
            client.post("/check/update", json=of_detail(work, mark)).get_json()["verdict"] == "fail"
        )
    assert "clash" in {
        end["state"] for end in client.post("/check/frame", json=work).get_json()["ends"]
    }


def test_a_new_model_keeps_what_fits_and_says_what_changed(client, opened):
    work, tables = opened(), frames.tables(shift=(12, 0, 0))
    for name in ("members", "forces"):
        kept = (line for line in tables[name].splitlines() if not line.startswith("Brace"))
        tables[name] = "\n".join(kept).replace(",W,", ",Wind,")
    answer = client.post("/check/export", json=work | {"added": encoded(tables)}).get_json()
    assert [one["id"] for one in answer["joints"]] == [one["id"] for one in work["joints"][:2]]
    assert answer["changes"][:-1] == [
        "Gone: 2 members (BraceW, BraceE).",
        "Moved or changed: 3 members (PostW, PostE, Tie).",
        "Gone: 1 section (brace).",
        "Removed, as nothing is left to make: 1 detail (B).",
        "New: 1 load case (Wind).",
        "Gone: 1 load case (W).",
    ]
    for key in ("table.tension", "table.shear", "table.columns.moment", "table.case.0.kind"):
        assert answer["shared"][key] == work["shared"][key]


def test_a_column_that_is_gone_must_be_picked_again(client, opened):
    work = opened()
    added = encoded({"forces": frames.tables()["forces"].replace("Fy", "Vy", 1)})
    answer = client.post("/check/export", json=work | {"added": added}).get_json()
    assert "no column “Fy”" in answer["changes"][0]
    assert client.post("/check/frame", json=answer).get_json()["verdict"] in ("review", "error")


def test_the_forces_of_typed_joints_are_replaced_with_their_signs_and_cases(client, upload):
    files = {path.name: path.read_bytes() for path in (ROOT / "examples/bent").glob("*.[tc][os]*")}
    work = upload("/check/open", files, apart="yes").get_json()
    added = {"new.csv": work["files"]["member-forces.csv"]}
    answer = client.post("/check/export", json=work | {"added": added}).get_json()
    assert answer["shared"] == work["shared"] | {"table.file": "new.csv"}
    assert list(answer["files"]) == ["new.csv"]
    assert client.post("/check/moved", json=answer | {"before": work}).get_json() == [
        "No verdict moved."
    ]
    schedule = encoded({"joints": (ROOT / "examples/barn/joints.csv").read_text("utf-8")})
    assert client.post("/check/export", json=work | {"added": schedule}).get_json() == {}


def test_a_table_of_nodes_alone_says_what_it_lacks(upload):
    answer = upload("/check/open", {"n.csv": frames.tables()["nodes"].encode()})
    assert (answer.status_code, "table of members" in answer.text) == (422, True)


def test_no_message_is_in_the_syntax_of_a_file(client, opened):
    work = opened()
    bodies = [
        of_detail(work, "B", **{key: text})
        for key, text in (
            ("members", ""),
            ("members", "Nothing"),
            ("into", "Brace*"),
            ("angle", "30 deg"),
            ("pegs.edge_distance", "40 in"),
            ("pegs.count", "2"),
            ("mortise.housing_depth", ""),
            ("tenon.thickness", "wide"),
            ("rules", "mortise-tenon@2026.1"),
        )
    ]
    for key in work["shared"]:
        bodies.append(of_detail(work | {"shared": work["shared"] | {key: ""}}, "B"))
    for body in bodies:
        answer = client.post("/check/update", json=body).get_json()
        said = [
            answer["result"].partition("<figure")[0],
            *(note["html"] for note in answer["notes"]),
        ]
        said += re.findall(r'(?s)<ul class="attention">.*?</ul>', answer["result"])
        if answer["verdict"] in ("fail", "review"):
            said.append(client.post("/check/remedies", json=body).text)
        assert not FILE_SYNTAX.search(words(" ".join(said)))


def test_a_waived_check_is_not_called_unmet(client, upload):
    files = {path.name: path.read_bytes() for path in (ROOT / "examples/barn").iterdir()}
    rows = client.post(
        "/check/rows", json=upload("/check/open", files, apart="yes").get_json()
    ).get_json()
    waived = [
        (row["unmet"], row["waived"]) for row in rows if row["verdict"] == "pass-with-waivers"
    ]
    assert waived == [("", "Mortise splitting")] * 2
