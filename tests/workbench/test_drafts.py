"""Starting and reviewing drafts, through the requests that the page makes."""

import html

import pytest

from support import ROOT


def started(client, **fields):
    return client.post("/rules/draft/start", json={"name": "Sill bearing", **fields})


def reviewed(client, text, pane, **settings):
    response = client.post("/rules/draft/review", json={"text": text, "pane": pane, **settings})
    assert response.status_code == 200, response.text
    return response.json


def document(answer):
    return html.unescape(answer["pane"])


@pytest.mark.parametrize(
    ("kind", "pack", "origin"),
    [
        ("amendment", "sill-bearing", "mortise-tenon@2004.1"),
        ("edition", "mortise-tenon", "mortise-tenon@2004.1"),
        ("copy", "mortise-tenon", "mortise-tenon@2004.1"),
        ("pack", "sill-bearing", ""),
    ],
)
def test_each_kind_of_draft_starts_without_error(client, kind, pack, origin):
    text = started(client, kind=kind, base="mortise-tenon@2004", clause="G1").json["text"]
    answer = reviewed(client, text, "clauses")
    assert text.startswith(f"pack {pack} edition")
    assert ("No errors" in answer["faults"], answer["origin"]) == (True, origin)


def test_a_failing_example_shows_both_figures(client):
    text = started(client, kind="pack").json["text"].replace("400 psi", "500 psi")
    pane = reviewed(client, text, "examples")["pane"]
    assert all(words in pane for words in ("Examples fail", "14,400", "18,000"))
    assert "no earlier edition" in reviewed(client, text, "changes")["pane"]
    bare = text.partition("# Take what")[0]
    assert "Needs an example" in reviewed(client, bare, "examples")["pane"]


def test_an_edited_part_is_tried_within_the_rules_that_use_it(client):
    text = started(client, kind="copy", base="peg-correlation@2004").json["text"]
    answer = reviewed(
        client, text.replace("= 2.2\n", "= 4.4\n"), "impact", sweep="pegs.diameter=0.75 in, 1 in"
    )
    assert "not the text that was released" in answer["faults"]
    assert all(words in document(answer) for words in ("-50.", "<svg"))
    assert client.post("/check/update", json={"entries": {}, "example": True}).json["verdict"] == (
        "pass"
    )


def test_no_request_of_the_rules_screens_opens_a_path(client):
    path = str(ROOT / "rules/mortise-tenon/2016.1.rules")
    text = started(client, kind="amendment", base="mortise-tenon").json["text"]
    assert started(client, kind="copy", base=path).status_code == 422
    assert client.get("/rules", query_string={"edition": path}).status_code == 422
    assert client.post("/rules/book/html", json={"edition": path}).status_code == 422
    assert "no pack named" in reviewed(client, text, "changes", baseline=path)["pane"]
    joints = [{"schedule": str(ROOT / "examples/barn/joints.csv")}]
    assert "does not read" in reviewed(client, text, "impact", joints=joints)["pane"]


def test_a_draft_with_a_slip_marks_it_and_shows_nothing_else(client):
    answer = reviewed(client, 'pack a edition 2026.1 "A"\n\nclaus 1 "B" by decision\n', "examples")
    assert ([mark["line"] for mark in answer["marks"]], "pane" in answer) == ([3], False)
    assert started(client, kind="pack", name="2 x 4").status_code == 422


def test_a_small_book_downloads_as_pdf(client):
    text = started(client, kind="pack").json["text"]
    response = client.post("/rules/draft/pdf", json={"text": text, "pane": "clauses"})
    assert (response.mimetype, response.data[:5]) == ("application/pdf", b"%PDF-")
