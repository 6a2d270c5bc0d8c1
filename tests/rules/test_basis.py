"""Keeps the tables of docs/basis.md true."""

import re
from collections import defaultdict
from statistics import mean

import pytest

from support import LIBRARY, ROOT, load, outcome, worked
from treenail.engine.proving.examples import run_examples

PAGE = (ROOT / "docs/basis.md").read_text("utf-8")


def rows(heading):
    section = PAGE.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    lines = [line.strip("|").split("|") for line in section.splitlines() if line.startswith("|")]
    return [[cell.strip(" `") for cell in line] for line in lines[2:]]


def numbers(cell):
    return re.findall(r"[\d.]+", cell.replace(",", ""))


def test_published_against_computed():
    """The published figures are those that the examples citing that source expect."""
    pairs = defaultdict(list)
    for label in ("mortise-tenon@2016.1", "nds-bolt@2018.1", "test-values@2004.1"):
        standard = LIBRARY.standard(label)
        for result in run_examples(standard):
            for cited in result.example.tree.basis.citations:
                for expected in result.example.expected:
                    if isinstance(expected.value, float):
                        value, _ = result.evaluation.value(standard.symbols[expected.name])
                        key = f"{cited.source} {cited.locator}", expected.name
                        pairs[key].append((expected.value, value))
    table = rows("Published against computed")
    assert len(table) >= 15
    for source, symbols, _, published, computed in table:
        found = [pair for name in symbols.split("`, `") for pair in pairs[source, name]]
        assert [float(text) for text in numbers(published)] == [printed for printed, _ in found]
        for text, (_, value) in zip(numbers(computed), found, strict=True):
            assert text == f"{value:.{len(text.partition('.')[2])}f}", (source, symbols)


@pytest.fixture(scope="module")
def tested(check):
    """Each row of the page's table of tests, with our result for that joint."""

    def assessed(pegs, count, distances, gravities):
        keys = ("pegs.end_distance", "pegs.edge_distance", "pegs.spacing")
        timber, peg = map(float, numbers(gravities))
        joint = {key: f"{size} in" for key, size in zip(keys, numbers(distances), strict=True)}
        for member in ("tenon", "mortise"):
            joint |= {f"{member}.species": "Yellow Poplar", f"{member}.specific_gravity": timber}
        joint |= {"pegs.species": pegs, "pegs.count": int(count), "pegs.specific_gravity": peg}
        joint |= {"tenon.width": "12 in", "load": load(1, "ten-minutes")}
        return check(joint, rules="mortise-tenon@2004")

    return [(row, assessed(*row[1:5])) for row in rows("Against full-size tests")]


def test_the_twenty_joints_of_ms_table_2_1(tested):
    assert len(tested) == 20
    ratios = []
    for (*_, carried, _, allowed, ratio, detailing), result in tested:
        pegs = outcome(result, "peg-shear")
        ratios.append(float(*numbers(carried)) / pegs.supply)
        short = [
            found.check.id.split("-")[0] for found in result.outcomes if found.status == "fail"
        ]
        assert allowed == f"{pegs.supply:,.0f}" + " †" * (pegs.status == "out-of-scope")
        assert ratio == f"{ratios[-1]:.2f}"
        assert detailing == (", ".join(sorted(short)) or "none")
    assert f"from {min(ratios):.2f} to {max(ratios):.2f}, with a mean of {mean(ratios):.2f}" in PAGE


def test_the_end_distance_rejects_each_joint_that_broke_at_the_relish(tested):
    broken = {row[0]: result for row, result in tested if row[6] == "relish"}
    assert list(broken) == ["YP 2", "YP 4", "YP 12", "YP 14"]
    assert {outcome(result, "end-distance").status for result in broken.values()} == {"fail"}


def test_the_geometry_factor_restores_the_factor_of_safety(tested):
    """MS Table 2-3 asks yellow poplar for 2.5 diameters at the end and at the edge."""
    ratios = []
    for row, result in tested:
        factor = min(2.5, *map(float, numbers(row[3])[:2])) / 2.5
        given = {"tenon_species": "Yellow Poplar", "mortise_species": "Yellow Poplar", "D": 1}
        given |= {key: result.joint.given[key] for key in ("n", "l_end", "l_edge")}
        assert worked("mortise-tenon@2026.2", "C_Delta", **given) == pytest.approx(factor)
        if factor < 1:
            ratios.append(float(*numbers(row[5])) / outcome(result, "peg-shear").supply / factor)
    assert len(ratios) == 11
    assert f"rises from 1.45 to {min(ratios):.2f}" in PAGE
