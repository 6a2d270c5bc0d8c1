"""The figures printed in Schmidt and MacKay (SM) and in Miller and Schmidt (MS)."""

import pytest

from support import LIBRARY
from treenail.engine.examples import run_examples

FIG_6_4 = {
    "method": "yield-model",
    "detailing": "softwood",
    "tenon.species": "Eastern White Pine",
    "mortise.species": "Eastern White Pine",
    "mortise.width": "6 in",
    "mortise.depth": "6 in",
    "pegs.species": "Red Oak",
    "pegs.edge_distance": "4 in",
}
FIG_3_12 = {
    "mortise.cheek": "1.75 in",
    "pegs.bending_strength": "12,600 psi",
    "pegs.shear_strength": "1,650 psi",
    "tenon.bearing_strength": "1,547 psi",
    "mortise.bearing_strength": "930 psi",
    "tenon.shear_strength": "280 psi",
}


def values(result, *names):
    symbols, evaluation = result.joint.standard.symbols, result.cases[0].evaluation
    return [evaluation.value(symbols[name])[0] for name in names]


@pytest.mark.parametrize("label", LIBRARY.labels)
def test_each_pack_loads_and_meets_its_examples(label):
    results = run_examples(LIBRARY.standard(label))
    assert [finding for result in results for finding in result.findings if not finding.met] == []


@pytest.mark.parametrize("year", [1997, 2004, 2016])
def test_sm_figure_6_4_from_species_and_dimensions(check, year):
    result = check(FIG_6_4, rules=f"mortise-tenon@{year}")
    capacity = {outcome.check.id: outcome.supply for outcome in result.outcomes}
    modes = [capacity[f"mode-{mode}"] for mode in ("Im", "Is", "IIIs", "IV", "V")]
    assert modes == pytest.approx([2354, 2923, 1800, 2388, 1334], abs=0.5)
    assert values(result, "R_e", "k_3") == pytest.approx([1.611, 1.380], abs=0.0005)
    assert (result.governing.check.id, result.verdict) == ("mode-V", "pass")


def test_sm_figure_3_12(check):
    loads = values(check(FIG_6_4, FIG_3_12), "P_Im", "P_Is", "P_IIIs", "P_IV", "P_V")
    assert loads == pytest.approx([6188, 6510, 6249, 8835, 5184], abs=0.5)


@pytest.mark.parametrize(("given", "printed", "right"), [({}, 1680, 1400), (FIG_3_12, 6720, 5600)])
def test_sm_misprints_mode_vi_by_not_deducting_half_the_peg(check, given, printed, right):
    assert values(check(FIG_6_4, given), "Z_VI") == pytest.approx([right])
    half_a_peg_more = {"pegs.end_distance": "3.5 in"}
    assert values(check(FIG_6_4, given, half_a_peg_more), "Z_VI") == pytest.approx([printed])


def test_ms_table_5_3_from_species_and_dimensions(check):
    poplar = {"tenon.species": "Yellow Poplar", "mortise.species": "Yellow Poplar"}
    result = check(poplar, load={"tension": "2,600 lb", "duration": "wind"})
    assert values(result, "F_v", "Z_v") == pytest.approx([529, 2659], abs=0.5)
    assert values(result, "A_v") == pytest.approx([3.142], abs=0.0005)
    assert (result.governing.check.id, result.verdict) == ("peg-shear", "pass")
