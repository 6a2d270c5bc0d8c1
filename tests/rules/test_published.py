"""The figures printed in Schmidt and MacKay (SM) and in Miller and Schmidt (MS)."""

from math import pi, sqrt

import pytest

from support import outcome, values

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
BOLTS = {"detailing": "equivalent-bolt", "bolt.side_bearing": "1,950 psi"}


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


@pytest.mark.parametrize("year", [1997, 2004, 2016])
def test_sm_figure_3_12_equivalent_bolt(check, year):
    result = check(FIG_6_4, FIG_3_12, BOLTS, rules=f"mortise-tenon@{year}")
    diameters = values(result, "D_Im", "D_Is", "D_IIIs", "D_IV", "D_eq")
    assert diameters == pytest.approx([0.32, 0.38, 0.53, 0.45, 0.53], abs=0.005)
    end = outcome(result, "end-distance")
    assert (end.status, end.demand) == ("fail", pytest.approx(7 * diameters[-1]))


def test_sm_misprints_the_equations_of_the_equivalent_bolt(check):
    p, n, t_m, t_s, f_em, f_es, r_e = 5184, 2, 2, 1.75, 4050, 1950, 4050 / 1950

    def root_of_eq_3_43(sign):
        def quartic(d):
            return (
                2 / 3 * 45000 * (2 + r_e) * f_em * d**4
                + (2 * (1 + r_e) / r_e - 1) * (t_s * f_em * d) ** 2
                + sign * p / n * (2 + r_e) * t_s * f_em * d
                - (p / n * (2 + r_e)) ** 2 / 4
            )

        return next(d / 10000 for d in range(10000) if quartic(d / 10000) > 0)

    as_printed = [
        p / (t_m * f_em),
        p / (2 * t_s * f_es),
        root_of_eq_3_43(+1),
        sqrt(2 * p / (n * pi * 27000 * t_m)),
    ]
    ours = values(check(FIG_6_4, FIG_3_12, BOLTS), "D_Im", "D_Is", "D_IIIs", "D_V")
    assert as_printed == pytest.approx([0.64, 0.76, 0.26, 0.17], abs=0.005)
    assert ours == pytest.approx([0.32, 0.38, 0.53, 0.25], abs=0.005)
    assert ours[2] == pytest.approx(root_of_eq_3_43(-1), abs=0.0002)


def test_ms_table_5_3_from_species_and_dimensions(check):
    poplar = {"tenon.species": "Yellow Poplar", "mortise.species": "Yellow Poplar"}
    result = check(poplar, load={"tension": "2,600 lb", "duration": "wind"})
    assert values(result, "F_v", "Z_v") == pytest.approx([529, 2659], abs=0.5)
    assert values(result, "A_v") == pytest.approx([3.142], abs=0.0005)
    assert (result.governing.check.id, result.verdict) == ("peg-shear", "pass")
