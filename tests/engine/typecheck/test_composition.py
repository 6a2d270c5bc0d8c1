"""Packs that extend other packs: replace, add, delete, and amendments that conflict."""

import pytest

from treenail.engine.evaluation import Evaluation
from treenail.engine.library import Library
from treenail.engine.proving.examples import run_examples
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.parser import parse
from treenail.grammar.source import Source

BASE = """
pack base edition 2020.1 "Base"
clause 1 "Factor" by decision
  k: number "Factor" = 2
clause 2 "Capacity" by decision
  Z: force "Capacity" = k * 100 lbf
clause 10 "Least capacity" by decision
  require least "Least capacity": Z >= 150 lbf
example "Capacity"
  expect Z = 200 lbf
"""
EXTENDS = "extends base edition 2020.1"
DELETE = "delete clause 10"
REWORD = 'replace clause 10 "Reworded" by decision'
ADD = 'add clause 3 "Extra" by decision'


def factor(value):
    return f'replace clause 1 "Local factor" by decision\n k: number "Factor" = {value}'


def pack(name, *lines, edition="2026.1"):
    return "\n".join((f'pack {name} edition {edition} "Title"', *lines))


def library(*texts):
    sources = [Source.of("test.rules", text) for text in (BASE, *texts)]
    return Library({parse(source).label: source for source in sources}, {})


def capacity(standard):
    return Evaluation(standard, {}).value(standard.symbols["Z"])[0]


def changes(standard):
    return [(change.verb, change.number, change.by.tree.name) for change in standard.amendments]


def fault(*texts):
    with pytest.raises(TreenailError) as caught:
        library(*texts).standard("town")
    (diagnostic,) = caught.value.diagnostics
    return diagnostic


def siblings(first, second):
    return (
        pack("state", EXTENDS, first),
        pack("county", EXTENDS, second),
        pack("town", "extends state edition 2026.1", "extends county edition 2026.1"),
    )


def test_extending_alone_changes_nothing():
    town = library(pack("town", EXTENDS)).standard("town")
    assert (list(town.clauses), capacity(town), changes(town)) == (["1", "2", "10"], 200, [])


def test_a_replacement_reaches_the_clauses_that_use_it_and_leaves_the_base_alone():
    packs = library(pack("town", EXTENDS, factor(3)))
    town = packs.standard("town")
    assert (capacity(town), capacity(packs.standard("base"))) == (300, 200)
    (change,) = town.amendments
    assert (change.earlier.title, change.earlier_file.label) == ("Factor", "base@2020.1")
    assert change.local


@pytest.mark.parametrize("clause", [ADD, ADD.removeprefix("add ")])
def test_a_new_clause_takes_its_place_by_number_and_is_declared(clause):
    town = library(pack("town", EXTENDS, clause)).standard("town")
    assert list(town.clauses) == ["1", "2", "3", "10"]
    assert changes(town) == [("add", "3", "town")]


def test_a_deletion_removes_the_check_and_is_declared():
    town = library(pack("town", EXTENDS, DELETE)).standard("town")
    assert (list(town.checks), changes(town)) == ([], [("delete", "10", "town")])
    assert town.amendments[0].title == "Least capacity"


def test_a_clause_that_others_need_cannot_be_deleted():
    found = fault(pack("town", EXTENDS, "delete clause 1"))
    assert (found.code, found.subject) == ("lost-name", "clause 1")
    assert "still needed in clause 2" in found.message


def test_a_fault_in_a_deletion_is_not_blamed_on_the_clause_above():
    found = fault(pack("town", EXTENDS, ADD, "delete clause 7"))
    assert (found.code, found.subject) == ("unknown-clause", "clause 7")


def test_a_replacement_is_checked_with_the_clauses_that_use_it():
    assert fault(pack("town", EXTENDS, factor("Z / 1 lbf"))).code == "cycle"


def test_add_does_not_overwrite():
    assert fault(pack("town", EXTENDS, 'add clause 2 "Again" by decision')).code == "clause-twice"


def test_an_amendment_may_be_amended():
    town = library(
        pack("state", EXTENDS, factor(3)), pack("town", "extends state edition 2026.1", factor(4))
    ).standard("town")
    assert capacity(town) == 400
    assert changes(town) == [("replace", "1", "state"), ("replace", "1", "town")]


def test_amendments_to_different_clauses_combine():
    town = library(*siblings(factor(3), DELETE)).standard("town")
    assert (capacity(town), list(town.clauses)) == (300, ["1", "2"])


@pytest.mark.parametrize(
    ("first", "second"),
    [(factor(3), factor(4)), (DELETE, REWORD), (REWORD, DELETE), (DELETE, DELETE), (ADD, ADD)],
)
def test_two_amendments_to_one_clause_conflict(first, second):
    found = fault(*siblings(first, second))
    assert found.code == "conflict"
    assert "state@2026.1" in found.message


def test_replace_use_moves_an_inherited_pack_to_another_edition():
    packs = library(
        BASE.replace("2020.1", "2021.1").replace("= 2\n", "= 5\n"),
        pack("state", "use base edition 2020.1"),
        pack("town", "extends state edition 2026.1", "replace use base edition 2021.1"),
    )
    assert (capacity(packs.standard("town")), capacity(packs.standard("state"))) == (500, 200)


def test_the_examples_of_the_base_run_under_the_amendment():
    packs = library(pack("town", EXTENDS, factor(3)))
    assert [result.passed for result in run_examples(packs.standard("base"))] == [True]
    assert [result.passed for result in run_examples(packs.standard("town"))] == [False]
