"""Single statements of the newest editions, at the edges of their conditions."""

import pytest
from edges import assert_comes_to

SKEW = {"theta_given": 45, "n": 1, "D": 1}
UNKNOWN_SKEW = {"l_nose": 2, "T_load": 100}
RATED = {"T_split": 1, "R_split": 100, "k_rated": 1, "u_V": 0, "u_side": 0}
BOTH_WAYS = {"R_shear": 1, "R_uplift": 1}
CUT = "notch cuts into the tenon"
END = "breaks the sloping end"
EITHER = "taken either way"
HOUSED = {"housed": True, "n": 0}
MORTISE_TENON = [
    ("T_pull", UNKNOWN_SKEW, 100),
    ("P_net", UNKNOWN_SKEW | {"T_load": -100}, 100),
    ("T_net", {"R_tension": 1, "T_load": -100}, -100),
    ("T_net", {"R_tension": 1, "T_load": 100}, 0),
    ("T_tenon", {"n": 0, "T_load": 0}, None),
    ("T_split", {"R_split": 1, "n": 0, "T_load": 100}, 0),
    ("T_split", {"R_split": 1, "n": 1, "T_load": 0}, 0),
    ("Z_split", RATED | {"u_T": 0.25}, 75),
    ("Z_split", RATED | {"u_T": 2}, 0),
    ("w_mean", {"theta_given": 60, "w_root": 1, "l_n": 0.005, "l_bear": 0.005}, 0.99875),
    ("l_clear", SKEW | {"l_lead": 5, "w_spare": 4, "l_side": 3}, 1),
    (CUT, {"w": 6}, False),
    (CUT, {"w": 6, "h": 6, "h_notch": 1}, True),
    (CUT, {"w": 6, "h": 6, "h_notch": 6}, False),
    (CUT, {"w": 7, "h": 6}, False),
    ("another length", {"n": 0, "l_length": 3, "l_tenon": 4}, False),
    ("another length", {"n": 1}, False),
    ("where the nose is cut away", {"n": 1, "D": 1, "l_lead": 0.1}, False),
    (END, SKEW | {"l_end": 0.5}, False),
    (END, SKEW | {"l_end": 0.501}, True),
    ("Holes of this size", {"n": 1}, False),
    ("push the wood out", {"V_bare": 0.1, "F_v_mortise_adj": 99, "l_bear": 4, "l_past": -1}, False),
    ("No shear bears on a housing", {"V_housed": 0}, False),
    (EITHER, HOUSED | {"V": -1}, False),
    (EITHER, HOUSED | {"V": 0, "either_way": True}, False),
    ("not lowered for wet", {"C_t": 0.995}, True),
    ("T_steel", {"R_tension": 1, "T_load": -0.005}, 0),
    ("acts_down", {"V": 0, "either_way": True}, False),
    ("acts_down", {"V": -0.005, "either_way": True}, True),
    ("acts_up", {"V": 0, "either_way": True}, False),
    ("V_down", {}, 0),
    ("V_up", {}, 0),
    ("u_V", BOTH_WAYS | {"V_down": 0.005, "V_up": 1}, 1),
    ("u_V", BOTH_WAYS | {"V_down": 0.001, "V_up": 0.005}, 0.005),
    ("R_needed", {"P_all": 100, "T_split": 20, "C_D": 1.6}, 120),
    ("R_needed", {"P_all": 100, "T_split": 20, "rated_for": "ten-years", "k_rated": 0.5}, 240),
]
HELD = {"V_load": 1, "either_way": True, "h_ledge": 2, "h_cover": 3}
HOUSED_BEAM = [
    ("V", {"V_load": -0.01}, None),
    ("V", {"V_load": 0.01, "R_shear": 1}, 0),
    ("T_pull", {}, 0),
    ("T_split", {}, 0),
    ("may be an uplift", {"V_load": -1}, True),
    ("h_held", HELD | {"covered": True}, 2),
    ("h_held", HELD | {"h_cover": 1}, 2),
]
MODES = dict.fromkeys(("Z_Im", "Z_II", "Z_IIIm", "Z_IIIs", "Z_IV"), 2)
CLEAR = {"main_wood": False, "l_c_along": 2, "l_p_edge": 1.5, "D_p": 1, "s_of_rows": 9}
BOLT_GROUP = [
    ("theta_given", {}, 0),
    ("T_b", {"T": -100, "A_plate": 10}, 0),
    ("Z", MODES | {"shear": "single", "Z_Is": 1}, 1),
    ("m_along", {"u_along": 1.25}, 0.5),
    ("main_one_way", {"main_crosses": True, "T_b": 0, "V_b": 0}, False),
    ("main_one_way", {"main_crosses": False}, False),
    ("main_one_way", {"main_crosses": False, "V": 0}, False),
    ("D_p", {"D": 0.995, "main_wood": False}, 1.0575),
    ("l_c", CLEAR | {"V_b": 0.005}, 1),
]
EDGES = [
    *(("mortise-tenon@2026.2", *row) for row in MORTISE_TENON),
    *(("housed-beam@2026.2", *row) for row in HOUSED_BEAM),
    *(("bolt-group@2018.1", *row) for row in BOLT_GROUP),
    ("by-others@2026.1", "either_way", {}, False),
    ("pegged-spline@2026.2", "T_split", {}, 0),
    ("peg-yield-model@2026.2", "Z_VI", {"n": 1, "C": 1, "P_VI": 100, "FS_VI": 2}, 50),
]


@pytest.mark.parametrize(("pack", "subject", "given", "expected"), EDGES)
def test_a_statement_at_its_edge(pack, subject, given, expected):
    assert_comes_to(pack, subject, given, expected)
