"""Steps of the 2026 packs that no ordinary joint makes govern, each given values that do."""

import pytest

from support import LIBRARY, load, outcome, worked
from treenail.engine.evaluation import Evaluation

TENON, BOLT = "mortise-tenon@2026.1", {"detailing": "equivalent-bolt"}
JOIST, SPLINE = "housed-beam@2026.1", "pegged-spline@2026.1"
CUT = "mortise-tenon@2026.2"
both_editions = pytest.mark.parametrize("pack", [TENON, CUT])
MODES = ("P_Im", "P_Is", "P_IIIs", "P_IV", "P_V")
DIAMETERS = ("D_Im", "D_Is", "D_IIIs", "D_IV", "D_V")


def answers(clause, verb, words, pack=TENON, **given):
    standard = LIBRARY.standard({"L": JOIST, "U": SPLINE}.get(clause[0], pack))
    (proviso,) = (p for p in standard.clauses[clause].provisos(verb) if words in p.message)
    return Evaluation(standard, given).answer(proviso)[0]


@pytest.mark.parametrize(
    ("pack", "timber"),
    [
        (TENON, "tenon"),
        (TENON, "mortise"),
        ("housed-beam@2026.1", "beam"),
        ("housed-beam@2026.1", "support"),
        ("pegged-spline@2026.1", "beam"),
    ],
)
def test_with_no_grade_a_given_stress_meets_the_highest(pack, timber):
    assert worked(pack, f"{timber}_grade_compared") == "Select Structural"


def test_with_no_size_class_the_lower_stress_holds():
    """No. 2 eastern white pine has 325 psi in posts and 400 psi in beams."""
    pine = {"tenon_species": "Eastern White Pine", "tenon_grade": "No. 2"}
    pine |= {"mortise_species": "Eastern White Pine", "mortise_grade": "No. 2"}
    assert worked(TENON, "F_c_end_tenon", **pine) == worked(TENON, "F_c_end_mortise", **pine) == 325
    assert worked(TENON, "F_c_end_tenon", size_class="beams and stringers", **pine) == 400


@both_editions
def test_uneven_rows_count_the_fullest_row_and_the_shortest_line(pack):
    assert worked(TENON, "n_row", n=4, n_rows=3) == 2
    line = {"F_v_tenon_adj": 100, "t_m": 2, "s_crit": 3}
    assert worked(pack, "Z_line", n=5, n_rows=2, **line) == 600


@pytest.mark.parametrize("method", ["yield-model", "both"])
@pytest.mark.parametrize("least", MODES)
def test_the_bolt_matches_the_least_mode(method, least):
    loads = dict.fromkeys((*MODES, "P_y"), 2000) | {least: 1000}
    assert worked(TENON, "P_eq", method=method, **BOLT, **loads) == 1000


@pytest.mark.parametrize("greatest", DIAMETERS)
@both_editions
def test_the_bolt_takes_the_greatest_diameter(pack, greatest):
    assert worked(pack, "D_eq", **BOLT, **dict.fromkeys(DIAMETERS, 0.3) | {greatest: 0.5}) == 0.5


@both_editions
def test_the_limits_of_the_bolt(pack):
    within = [
        answers("J7", "valid", "outside", pack, D_eq=size) for size in (0.249, 0.25, 1.0, 1.001)
    ]
    assert within == [False, True, True, False]
    thin = [answers("J7", "valid", "thicker", pack, D_eq=size, D=0.75) for size in (0.75, 0.751)]
    assert thin == [True, False]
    assert answers("J7", "valid", "thicker", pack, D_eq=0.8, D=0.75, F_es_bolt=2000.0)


@pytest.mark.parametrize(
    ("end", "edge", "cautioned"), [(2.0, 2.5, False), (1.99, 2.5, True), (2.0, 2.49, True)]
)
@both_editions
def test_a_bolt_that_allows_less_than_the_tests(pack, end, edge, cautioned):
    given = {"k_end": 2.0, "k_edge": 2.5, "D": 1.0, "l_end_bolt": end, "l_edge_bolt": edge}
    assert answers("J7", "caution", "allows less", pack, **BOLT, **given) is cautioned


def test_the_edges_of_the_correlation():
    assert answers("G3", "valid", "of the pegs is outside", G_peg=0.599) is False
    cautioned = [answers("G3", "caution", "1 in pegs", D=size) for size in (0.99, 1.0, 1.01)]
    assert cautioned == [True, False, True]


def test_larger_pegs_take_the_equivalent_bolt():
    assert worked(TENON, "table_holds", D=1.25, k_end=2, k_edge=2) is False


def test_white_oak_pegs_lower_only_fir_cheeks():
    pine = {"mortise_species": "Eastern White Pine", "peg_species": "White Oak"}
    assert worked(TENON, "F_es_table", method="yield-model", **pine) == 1213


def test_a_housing_with_its_depth_is_within_limits():
    assert answers("M8", "valid", "not said to be housed", housed=True, l_seat=1.0)


def test_a_tenon_has_no_nose_unless_one_is_given():
    assert worked(TENON, "l_nose") == 0


def test_the_slightest_pull_on_a_joist_fails(check_joist):
    result = check_joist(load=load(0.001, shear="100 lb"))
    assert outcome(result, "unpegged-tension").status == "fail"


def test_one_peg_in_a_row_ignores_a_spacing_left_in_the_file(check_2026):
    changes = {"pegs.count": 1, "pegs.spacing": "0.5 in", "pegs.hole_diameter": "1 in"}
    assert check_2026(changes).verdict == "pass"


PEGGED = {"n": 2.0, "d_e": 3.0, "l_end": 2.0}


@pytest.mark.parametrize(
    ("clause", "verb", "words", "holds", "does_not"),
    [
        ("M9", "valid", "so shallow", [{"l_seat": 0.5}, {"l_seat": 1.0}], [{"l_seat": 0.499}]),
        ("L8", "valid", "so short", [{"l_seat": 0.5}, {"l_seat": 1.0}], [{"l_seat": 0.499}]),
        (
            "M4",
            "valid",
            "cuts into the tenon",
            [
                {"w": 8.0},
                {"w": 6.0, "h": 8.0, "h_notch": 2.0},
                {"w": 5.0, "h": 8.0, "h_notch": 2.0},
            ],
            [{"w": 8.0, "h": 8.0, "h_notch": 0.005}],
        ),
        (
            "P2",
            "valid",
            "nose is longer",
            [{"n": 0.0, "l_nose": 9.0}, PEGGED | {"l_nose": 5.0}, PEGGED | {"l_nose": 4.0}],
            [PEGGED | {"l_nose": 5.01}],
        ),
        (
            "P1",
            "caution",
            "narrower",
            [{"b_seat": 5.0, "b_t": 6.0}],
            [{"b_seat": 6.0, "b_t": 6.0}, {"b_t": 6.0}],
        ),
        (
            "L8",
            "caution",
            "over half",
            [{"l_seat": 3.01, "b_support": 6.0}],
            [{"l_seat": 3.0, "b_support": 6.0}, {"l_seat": 3.0}],
        ),
        ("L4", "valid", "do not use", [{}, {"C_M": 0.7, "wet": True}], [{"C_M": 0.7}]),
        ("U1", "valid", "tension stress", [{"F_t_spline": 1050.0}], [{"F_t_spline": 1051.0}]),
        ("U1", "valid", "shear stress", [{"F_v_spline": 250.0}], [{"F_v_spline": 251.0}]),
    ],
)
def test_what_no_real_joint_would_have(clause, verb, words, holds, does_not):
    for expected, cases in ((True, holds), (False, does_not)):
        assert [answers(clause, verb, words, **given) is expected for given in cases] == [
            True
        ] * len(cases)


def test_a_seat_that_shrinkage_would_empty_does_not_pass(check_joist):
    light = {"load": {"shear": "100 lb", "duration": "live"}}
    assert check_joist(light, {"seat.length": "0.125 in"}).verdict == "review"
    assert check_joist(light, {"service.moisture_factor": 0.67}).verdict == "review"


MAPLE = {"tenon_species": "Red Maple", "tenon_grade": "Select Structural", "w": 8}
HEMLOCK = MAPLE | {"tenon_species": "Eastern Hemlock"}
MEASURED = {"tenon_species": "Red Oak", "mortise_species": "Red Oak", "peg_species": "Red Oak"}
MEASURED |= {"n": 2, "D": 1}
SKEW = {"theta_given": 45, "n": 4, "n_rows": 2, "w": 10, "s": 3, "l_side": 2, "nearer": "heel"}
HEEL = {"theta_given": 45, "T_load": -1, "housed": True, "P_par": 1000}
ZIGZAG = {"theta_given": 45, "n": 2, "zigzag": True}
BESIDE = {"theta_given": 60, "n": 1, "l_end": 3}
POST = {"post_species": "White Oak", "b_post": 8, "d_post": 4}


@pytest.mark.parametrize(
    ("pack", "name", "given", "expected"),
    [
        # Of unknown size: the lower of Tables 4A and 4D.
        (CUT, "F_t_tenon", MAPLE, 750),
        (CUT, "F_t_tenon", MAPLE | {"tenon_species": "White Oak", "tenon_grade": "No. 2"}, 375),
        (CUT, "F_t_tenon", MAPLE | {"h": 8}, 750),
        (CUT, "F_v_tenon", HEMLOCK, 140),
        (CUT, "F_c_perp_tenon", HEMLOCK, 335),
        (CUT, "F_c_perp_tenon", MAPLE | {"tenon_species": "Southern Pine"}, 375),
        (
            CUT,
            "F_c_tenon",
            MAPLE | {"tenon_species": "Western Cedars", "F_c_tenon_timber": 1100},
            1000,
        ),
        (CUT, "C_M_perp_tenon", MAPLE | {"tenon_species": "Southern Pine", "wet": True}, 0.67),
        (CUT, "tenon_thin", {"b_t": 14, "h": 4}, True),
        (CUT, "tenon_size", {"b_t": 14, "h": 4}, "wide lumber"),
        (CUT, "mortise_size", {"b": 14, "d": 4}, "wide lumber"),
        ("housed-beam", "beam_size", {"b": 14, "d": 4}, "wide lumber"),
        ("pegged-spline", "beam_size", {"b": 14, "d": 4}, "wide lumber"),
        ("pegged-spline", "spline_size", {"t_m": 14, "w": 4}, "wide lumber"),
        ("pegged-spline", "spline_size", {"t_m": 2, "w": 14}, "wide lumber"),
        ("pegged-spline", "post_size", POST | {"b_post": 14}, "wide lumber"),
        ("pegged-spline", "post_size", POST | {"housed": True, "l_seat": 1}, "timber"),
        ("pegged-spline", "post_size", {"b_post": 8}, "not given"),
        ("pegged-spline", "post_size", {"d_post": 8}, "not given"),
        (
            "housed-beam",
            "h_held",
            {"either_way": True, "covered": True, "h_ledge": 2, "h_cover": 3},
            2,
        ),
        ("housed-beam", "h_held", {"either_way": True, "h_ledge": 3, "h_cover": 2}, 3),
        (CUT, "V_housed", {"V": -900, "housed": True, "covered": False, "either_way": True}, 900),
        (CUT, "T_tenon", {"n": 1, "T_load": 0}, 0),
        ("pegged-spline", "T_spline", {"T_load": 0}, 0),
        (CUT, "P_root", HEEL | {"F_nose": 500, "l_seat": 1, "b_seat": 6, "Z_beyond": 100}, 900),
        (CUT, "l_tenon", {"n": 0, "l_nose": 0.005}, 0.005),
        (CUT, "l_n", {"theta_given": 45, "l_nose": 0.005, "l_bear": 3}, 0.005),
        (CUT, "l_n", {"theta_given": 45, "l_nose": 0}, 0),
        (CUT, "l_n", {"theta_given": 90, "l_nose": 2}, 0),
        (CUT, "V_TB", {"V_bare": 0, "V_out": 0.004, "t_m": 2, "w_mean": 8}, 0.001),
        (CUT, "lifted", {"V": -0.001}, True),
        (CUT, "l_grain", ZIGZAG | {"l_grain_first": 2, "l_grain_second": 3}, 2),
        (CUT, "l_lead", ZIGZAG | {"l_lead_first": 2, "l_lead_second": 3}, 2),
        (CUT, "zigzag", {"n": 2, "n_rows": 2, "l_edge": 2, "d_e": 4}, False),
        (CUT, "l_grain_first", BESIDE | {"a_first_left": -1, "x_first": 9}, 3),
        (CUT, "l_grain_first", BESIDE | {"a_first_left": 0, "x_first": 1}, 3),
        (CUT, "l_grain_first", BESIDE | {"a_first_left": -0.001, "x_first": 1}, pytest.approx(2)),
        (CUT, "l_lead_first", BESIDE | {"e_first": 1, "l_n": 2, "x_first": 4, "a_first": 3.9}, 3.9),
        (CUT, "theta", {"theta_given": 90.5}, 89.5),
        (CUT, "a_first", SKEW | {"staggered": True}, 2),
        (CUT, "l_clear", SKEW | {"staggered": True, "nearer": "nose", "l_lead": 3}, 2),
        (CUT, "s_min", MEASURED | BOLT | {"mortise_species": "Southern Pine"}, 2.5),
    ],
)
def test_a_step_of_2026_2(pack, name, given, expected):
    assert worked(pack, name, **given) == expected


@pytest.mark.parametrize(
    "change",
    [
        *({"theta_given": 60}, {"n": 3}, {"n_rows": 2}, {"D": 1.25}, {"peg_species": "Ash"}),
        *(
            {"tenon_species": "Yellow Poplar"},
            {"tenon_species": "other"},
            {"mortise_species": "other"},
        ),
    ],
)
def test_no_stiffness_is_shown_for_a_joint_that_was_not_measured(change):
    assert worked(CUT, "K_joint", **MEASURED | change).state == "not applicable"


def test_the_shortest_nose_needs_an_angle():
    assert worked(CUT, "theta", l_nose=0.001).state == "missing"


def test_the_limits_on_a_thrust_include_their_ends():
    root = {"theta": 30.0, "P_root": 2000.0, "F_v_tenon_adj": 100.0, "t_m": 2.0, "w_root": 5.0}
    assert answers("P2", "valid", "at its root", CUT, T_load=-1.0, **root) is True
    behind = {"T": -400.0, "F_v_support_adj": 100.0, "b_support": 2.0, "l_seat": 1.0, "h_back": 3.0}
    standard = LIBRARY.standard("housed-beam@2026.2")
    assert (
        Evaluation(standard, behind).answer(*standard.clauses["L12"].provisos("valid"))[0] is True
    )
