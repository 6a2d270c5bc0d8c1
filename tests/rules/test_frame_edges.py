"""What the packs work out in a frame, and the cut section, at the edges of their conditions."""

import pytest
from edges import assert_comes_to

from support import load

PINE = {"wood_species": "Eastern White Pine", "wood_grade": "No. 1", "b": 8, "d": 10}
AXIAL = {"A_n": 0.001, "F_t_wood_adj": 1, "F_c_wood_adj": 10}
FACES = {"F_b_adj": 100, "C_fu": 0.5, "b": 8, "d": 8}
FACTORS = {"C_D_wood": 2, "C_M_b": 3, "C_t": 5, "C_F": 7, "F_b": 11}
CUT_SECTION = [
    ("wood_sized", {}, True),
    ("is_beam", {"b": 8, "d": 10}, False),
    ("is_beam", {"b": 8, "d": 10.01}, True),
    ("C_fu", PINE | {"d": 12, "wood_grade": "Select Structural"}, 0.86),
    ("C_fu", PINE | {"d": 12, "wood_grade": "No. 2"}, 1),
    ("C_F", {"b": 8, "d": 24}, 0.5 ** (1 / 9)),
    ("F_b_adj", FACTORS, 2310),
    ("F_b1", FACES, 50),
    ("F_b2", FACES, 100),
    ("u_axial", AXIAL | {"N": 0.005}, 5),
    ("u_axial", AXIAL | {"N": -0.005}, 0.25),
    ("bending stress given", PINE | {"F_b": 880}, True),
    ("bending stress given", PINE | {"F_b": 881}, False),
]
ENDS = {"y_first": 2, "y_last": -3, "end_ahead": 12, "end_behind": 30}
SKEW = {"theta_given": 45, "y_root": 1, "l_within": 1, "l_n": 2}
PULLED = {"n": 1, "T_load": 1, "pull_left": -1, "pull_right": -1}
NO_SHARE = {"n": 1, "T_load": -1, "host_shear_before": 1, "host_shear_after": 1}
MORTISE_TENON = [
    ("l_to_end", ENDS, 10),
    ("l_to_end", ENDS | {"end_ahead": 1}, 1),
    ("l_within", {"l_tenon": 9, "d": 8}, 8),
    ("y_tip", SKEW, 1),
    ("T_perp", PULLED, 1),
    ("Within five depths of an end, ", NO_SHARE, True),
    ("Within five depths of an end, ", {"k_V": 1, "l_post": 1, "d_whole": 8}, True),
    ("The engineer gives only part o", NO_SHARE, False),
    ("V_face", {"M_side": 0.01, "l_bear": 1.5}, 0.01),
    ("V_face", {"M_side": -0.01, "l_bear": 1.5}, 0.01),
    ("V_face", {"M_side": 0}, 0),
]
LEDGE = "as deep as the whole"
IN_A_BEAM = {"twist": 45, "host_width": 8}
HOUSED_BEAM = [
    ("in_a_post", {"twist": 45}, False),
    ("in_a_post", {"twist": 44.9}, True),
    (LEDGE, IN_A_BEAM | {"h_ledge": 7.99}, False),
    (LEDGE, IN_A_BEAM | {"h_ledge": 8, "twist": 0}, False),
    (LEDGE, {"h_ledge": 8}, False),
]
SQUARE = [("at a skew", {"meeting": 89}, True), ("at a skew", {"meeting": 88.9}, False)]
EDGES = [
    *(("cut-section@2026.1", *row) for row in CUT_SECTION),
    *(("mortise-tenon@2026.2", *row) for row in MORTISE_TENON),
    *(("housed-beam@2026.2", *row) for row in (*HOUSED_BEAM, *SQUARE)),
    *(("pegged-spline@2026.2", *row) for row in SQUARE),
]


@pytest.mark.parametrize(("pack", "subject", "given", "expected"), EDGES)
def test_a_statement_at_its_edge(pack, subject, given, expected):
    assert_comes_to(pack, subject, given, expected)


def test_a_moment_out_of_the_plane_is_accepted_with_its_duration(check_cut):
    assert check_cut.accepts({"load": load(0, side_moment="10 lbf*in")})
