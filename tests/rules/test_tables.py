"""A second transcription of each table, typed from its source and in the source's own layout."""

import math

import pytest

from support import LIBRARY, worked

# NDS Table 12.3.3A and Supplement Table 4D: G, F_v, F_c-perp, then F_t of posts and of beams.
SPECIES = """
Douglas Fir-Larch (Douglas Fir, Doug Fir, DF): softwood 0.50 170 625 1000/825/475 950/675/425
Eastern White Pine (EWP): softwood 0.36 125 350 650/525/300 700/600/275
Southern Pine (Southern Yellow Pine, SYP): softwood 0.55
Eastern Hemlock: softwood 0.41 155 - 850/700/400 925/775/375
Western Hemlock: softwood 0.47 170 410 875/700/425 825/575/375
Hem-Fir: softwood 0.43 140 405 800/650/375 750/525/350
Spruce-Pine-Fir (SPF): softwood 0.42 125 425 700/550/325 650/450/300
Eastern Spruce: softwood 0.41 135 390 675/550/300 725/600/275
Western Cedars: softwood 0.36 140 425 725/600/350 675/475/325
White Oak: oak 0.73 205 800 875/700/400 825/575/375
Red Oak: oak 0.67 155 820 850/675/400 800/550/375
Northern Red Oak: oak 0.68 205 885 1000/800/475 950/675/425
Mixed Oak: oak 0.68
Yellow Poplar (Tulip Poplar): hardwood 0.43
Red Maple: hardwood 0.58 195 615 925/750/425 875/625/400
Mixed Maple: hardwood 0.55 180 620 725/600/350 700/500/325
Beech-Birch-Hickory: hardwood 0.71 180 715 1050/850/475 975/700/450
Sitka Spruce: softwood 0.43
Mixed Southern Pine: softwood 0.51
Ponderosa Pine: softwood 0.43
Red Pine: softwood 0.44
Redwood: softwood 0.37
Alaska Yellow Cedar: softwood 0.46
Northern White Cedar: softwood 0.31
"""
# What 2026 adds: F_c along the grain of posts and of beams, after the other stresses of a new row.
ADDED = """
Douglas Fir-Larch: 1150/1000/700 1100/925/600
Eastern White Pine: 725/625/325 675/575/400
Eastern Hemlock: 155 550/500/550 850/700/400 925/775/375 1000/875/400 950/800/550
Western Hemlock: 1100/950/650 1000/850/550
Hem-Fir: 975/850/575 925/750/500
Spruce-Pine-Fir: 800/700/500 775/625/425
Eastern Spruce: 775/675/300 750/625/375
Western Cedars: 925/800/550 875/725/475
White Oak: 950/825/400 900/775/475
Red Oak: 875/775/350 825/700/450
Northern Red Oak: 1000/875/400 950/800/500
Red Maple: 950/825/375 900/750/475
Mixed Maple: 750/650/300 725/600/375
Beech-Birch-Hickory: 1050/900/425 975/825/525
Southern Pine: 165 375 1000/900/550 1000/900/550 950/825/525 950/825/525
Mixed Southern Pine: 165 375 1000/900/550 1000/900/550 900/800/525 900/800/525
Mixed Oak: 155 800 850/675/400 800/550/375 875/775/350 825/700/450
Ponderosa Pine: 130 535 675/550/325 725/500/300 800/700/325 750/625/400
Red Pine: 130 440 675/550/325 625/450/300 775/675/475 725/600/375
Northern White Cedar: 115 370 575/450/250 600/500/250 650/550/250 600/500/325
Sitka Spruce: 140 435 750/600/350 675/500/325 875/750/525 825/675/450
Redwood: 145 420 750/650/400 750/650/400 900/800/650 900/800/650
"""
# NDS Supplement Table 4A: F_t, F_c, F_v and F_c-perp.
LUMBER = """
Beech-Birch-Hickory: 850/600/600 1200/950/750 195 715
Douglas Fir-Larch: 1000/675/575 1700/1500/1350 180 625
Eastern Hemlock: 575/350/275 1200/1000/825 140 335
Eastern White Pine: 575/350/275 1200/1000/825 135 350
Hem-Fir: 925/625/525 1500/1350/1300 150 405
Mixed Maple: 600/425/425 875/700/550 195 620
Mixed Oak: 675/500/475 1000/825/625 170 800
Northern Red Oak: 800/575/575 1150/925/725 220 885
Northern White Cedar: 450/325/325 750/600/475 120 370
Red Maple: 750/550/525 1100/900/700 210 615
Red Oak: 675/500/475 1000/825/625 170 820
Redwood: 625/450/425 1100/900/700 160 425
Southern Pine: 1100/650/450 1650/1400/1250 175 565
Spruce-Pine-Fir: 700/450/450 1400/1150/1150 135 425
Western Cedars: 600/425/425 1000/825/650 155 425
White Oak: 700/500/500 1100/900/700 220 800
Yellow Poplar: 575/425/400 900/725/575 145 420
"""
YIELD_MODELS = pytest.mark.parametrize("pack", ["peg-yield-model@1997.1", "peg-yield-model@2026.1"])
GRADES = ("Select Structural", "No. 1", "No. 2")


def transcribed_species():
    for line in SPECIES.strip().splitlines():
        names, _, figures = line.partition(": ")
        name, _, aliases = names.removesuffix(")").partition(" (")
        yield name, tuple(aliases.split(", ")) if aliases else (), *figures.split()


def table(pack, name):
    clauses = LIBRARY.standard(pack).clauses.values()
    return next(i for c in clauses for i in c.items if getattr(i, "name", "") == name)


def values(pack, name):
    """By key, with a row for each word of a key that lists several."""
    found = {}
    for row in table(pack, name).rows:
        words, *rest = row.keys
        more = [key[0] if isinstance(key, tuple) else key.low for key in rest]
        found |= {(word, *more) if more else word: row.values for word in words}
    return found


def aliases(pack, name):
    return {row.keys[0][0]: row.aliases for row in table(pack, name).rows if row.aliases}


def assert_peg_strengths(pack, name, printed):
    """Each species as 3/4 in, 1 in, 1-1/4 in and combined."""
    combined = {species: (row[-1],) for species, row in printed.items()}
    by_size = {
        (species, diameter): (strength,)
        for species, row in printed.items()
        for diameter, strength in zip((0.75, 1, 1.25), row[:3], strict=True)
        if strength
    }
    assert values(pack, f"{name}_combined") == combined
    assert values(pack, f"{name}_by_size") == by_size


TRADE_NAMES = {
    "Douglas Fir-Larch": "DF-L; DFL; Doug Fir-Larch; Douglas Fir/Larch",
    "Hem-Fir": "HF",
    "Spruce-Pine-Fir": "S-P-F",
    "Western Cedars": "Western Cedar; Western Red Cedar; Western Redcedar; WRC",
    "Southern Pine": "Loblolly Pine; Longleaf Pine; Shortleaf Pine; Slash Pine",
    "Northern Red Oak": "NRO",
    "Alaska Yellow Cedar": "AYC",
}


@pytest.mark.parametrize(
    ("pack", "more"), [("timber-species@2018.1", {}), ("timber-species@2026.1", TRADE_NAMES)]
)
def test_nds_species(pack, more):
    rows = list(transcribed_species())
    gravities = {name: (group, float(gravity)) for name, _, group, gravity, *_ in rows}
    assert values(pack, "timber_species") == gravities | {"other": ("other", None)}
    names = {
        name: (*others, *filter(None, more.get(name, "").split("; "))) for name, others, *_ in rows
    }
    assert aliases(pack, "timber_species") == {name: one for name, one in names.items() if one}


def test_nds_supplement_table_4d():
    stresses = {
        (name, grade): (int(post), int(beam), int(shear), None if across == "-" else int(across))
        for name, *_, shear, across, posts, beams in (r for r in transcribed_species() if r[4:])
        for grade, post, beam in zip(GRADES, posts.split("/"), beams.split("/"), strict=True)
    }
    assert values("timber-stresses@2018.1", "timber_stresses") == stresses


def test_nds_supplement_table_4d_with_compression_along_the_grain():
    earlier, stresses = {row[0]: row[4:] for row in transcribed_species()}, {}
    for name, _, figures in (line.partition(": ") for line in ADDED.strip().splitlines()):
        shear, across, *graded = [*earlier[name], *figures.split()][-6:]
        columns = [(text.split("/") * 3)[:3] for text in (*graded, shear, across)]
        for grade, *row in zip(GRADES, *columns, strict=True):
            stresses[name, grade] = tuple(map(int, row))
    assert values("timber-stresses@2026.1", "timber_stresses") == stresses


def test_nds_supplement_table_4a():
    stresses = {}
    for name, _, figures in (line.partition(": ") for line in LUMBER.strip().splitlines()):
        columns = [(text.split("/") * 3)[:3] for text in figures.split()]
        for grade, *row in zip(GRADES, *columns, strict=True):
            stresses[name, grade] = tuple(map(int, row))
    assert values("graded-timber", "lumber_stresses") == stresses


@pytest.mark.parametrize("size", ["timber", "lumber"])
def test_a_ceiling_is_the_highest_stress_of_a_wood_at_most_a_little_denser(size):
    gravities = {name: row[1] for name, row in values("timber-species", "timber_species").items()}
    names = [column.name for column in table("graded-timber", f"{size}_stresses").columns]
    best = {
        species: dict(zip(names, row, strict=True))
        for (species, grade), row in values("graded-timber", f"{size}_stresses").items()
        if grade == GRADES[0]
    }
    timber = {"tenon_thin": size == "lumber", "tenon_listed": False}
    for gravity in (hundredth + past for hundredth in range(26, 80) for past in (0, 0.999)):
        lighter = [row for s, row in best.items() if round(gravities[s] * 100) <= gravity + 5]
        for stress in ("F_t", "F_c", "F_v", "F_c_perp"):
            columns = (stress, f"{stress}_posts", f"{stress}_beams")
            highest = max(row.get(column, 0) for row in lighter for column in columns)
            found = worked("joint-members", f"{stress}_tenon_most", G_tenon=gravity / 100, **timber)
            assert found == highest, (gravity, stress)


def test_the_ways_to_type_a_peg_wood():
    woods = aliases("pegged-joint@2026.1", "peg_woods")
    assert woods == {"Ash": ("White Ash",), "Locust": ("Black Locust",)}
    assert list(values("pegged-joint@2026.1", "peg_woods")) == ["Ash", "Birch", "Locust", "Maple"]


@pytest.mark.parametrize("pack", ["timber-stresses@2018.1", "timber-stresses@2026.1"])
def test_the_ways_to_type_a_grade(pack):
    numbered = {f"No. {n}": (f"No {n}", f"No.{n}", f"#{n}", f"{n}") for n in (1, 2)}
    select = {"Select Structural": ("SS", "Sel Str", "Select")}
    assert aliases(pack, "timber_grades") == select | numbered


@pytest.mark.parametrize(("edition", "more"), [("2018.1", ()), ("2026.1", ("roof live",))])
def test_the_ways_to_type_a_duration(edition, more):
    assert aliases(f"nds-factors@{edition}", "load_durations") == {
        "permanent": ("dead",),
        "ten-years": ("normal", "live", "occupancy"),
        "two-months": ("snow",),
        "seven-days": ("construction", *more),
        "ten-minutes": ("wind", "seismic", "earthquake"),
    }


@YIELD_MODELS
def test_sm_table_5_5(pack):
    # SM prints no combined value for a species tested at one diameter.
    printed = {
        "Red Oak": (8_986, 8_644, 8_205, 7_871),
        "White Oak": (5_969, 7_151, 9_414, 7_649),
        "Locust": (11_927, 14_663, None, 14_006),
        "Ash": (12_092, 9_296, None, 12_716),
        "Maple": (9_025, None, None, 9_025),
        "Birch": (None, 16_588, None, 16_588),
    }
    assert_peg_strengths(pack, "bending", printed)


@YIELD_MODELS
def test_sm_table_5_15(pack):
    printed = {"Red Oak": (1_441, 1_530, 1_260, 1_410), "White Oak": (1_804, 1_844, 1_703, 1_783)}
    assert_peg_strengths(pack, "shear", printed)


@YIELD_MODELS
def test_sm_table_5_12(pack):
    printed = {"Douglas Fir-Larch": (1_497, 1_300), "Eastern White Pine": (1_954, 1_213)}
    assert values(pack, "peg_bearing") == printed


@pytest.mark.parametrize("pack", ["kessel-detailing@1997.1", "mortise-tenon@2026.1"])
def test_sm_table_6_1(pack):
    assert values(pack, "kessel_series") == {
        "A": (2.0, 2.0, 15, 3, 10, 9),
        "B": (1.5, 2.0, 15, 7, 7, 9),
        "C": (1.5, 1.5, 15, 8, 11, 9),
        "D": (2.0, 3.0, 15, 11, 1, 15),
    }


@pytest.mark.parametrize("pack", ["species-detailing@2004.1", "mortise-tenon@2026.1"])
def test_ms_table_2_3(pack):
    oaks = [name for name, _, group, *_ in transcribed_species() if group == "oak"]
    assert values(pack, "species_distances") == {
        "Douglas Fir-Larch": (2, 2.5, 2.5),
        "Eastern White Pine": (4, 4, 3),
        **dict.fromkeys(oaks, (2, 2, 2.5)),
        "Southern Pine": (2, 2, 3),
        "Yellow Poplar": (2.5, 2.5, 3),
    }


# ASCE 7, 2.4.1 and 2.4.5, with the factors nested as the standard prints them.
COMBINATIONS = """
1: D
2: D + L
3a: D + Lr
3b: D + {snow}*S
4a: D + 0.75*L + 0.75*Lr
4b: D + 0.75*L + 0.75*{snow}*S
5: D + 0.6*W
6a: D + 0.75*L + 0.75*0.6*W + 0.75*Lr
6b: D + 0.75*L + 0.75*0.6*W + 0.75*{snow}*S
7: 0.6*D + 0.6*W
8: D + 0.7*Ev + 0.7*Eh
9: D + 0.525*Ev + 0.525*Eh + 0.75*L + {with_seismic}*S
10: 0.6*D + -0.7*Ev + 0.7*Eh
"""
KINDS_OF_LOAD = [
    ("dead", ("D", "DL"), "D", "permanent", 1, "always", False),
    ("live", ("L", "LL"), "L", "ten-years", 2, "by group", False),
    ("snow", ("S", "SL"), "S", "two-months", 3, "by group", False),
    ("roof-live", ("Lr", "RLL"), "Lr", "seven-days", 4, "by group", False),
    ("wind", ("W", "WL"), "W", "ten-minutes", 5, "alone", False),
    ("seismic", ("E", "EQ", "earthquake", "quake"), "Eh", "ten-minutes", 5, "alone", True),
]


@pytest.mark.parametrize(("year", "snow", "with_seismic"), [(2016, 1, 0.75), (2022, 0.7, 0.1)])
def test_asce_7(year, snow, with_seismic):
    standard = LIBRARY.standard(f"asce7-asd@{year}.1")
    items = (item for clause in standard.clauses.values() for item in clause.items)
    kinds, derived, table = (item for item in items if hasattr(item, "rows"))
    assert [(*row.keys[0], row.aliases, *row.values) for row in kinds.rows] == KINDS_OF_LOAD
    assert [(*row.keys[0], *row.values) for row in derived.rows] == [
        ("Ev", "dead", "seismic", "k_Ev")
    ]
    lines = COMBINATIONS.format(snow=snow, with_seismic=with_seismic).strip().splitlines()
    for row, line in zip(table.rows, lines, strict=True):
        number, terms = line.split(": ")
        products = [term.split("*") for term in terms.split(" + ")]
        wanted = {load: math.prod(map(float, factors)) for *factors, load in products}
        cells = zip(table.columns, row.values, strict=True)
        assert row.keys == ((f"No. {number}",),)
        assert {c.name: v for c, v in cells if v is not None} == pytest.approx(wanted)
    entry = standard.symbols["S_DS"].entry
    assert entry.bounds == (("at least", 0), ("at most", 5))


@pytest.mark.parametrize(("year", "snow"), [(2016, 1), (2022, 0.7)])
def test_the_second_revision_reverses_wind_and_gives_the_allowable_level(year, snow):
    levels = {"snow": snow, "wind": 0.6, "seismic": 0.7}
    rows = table(f"asce7-asd@{year}.2", "load_kinds").rows
    assert [(*row.keys[0], row.aliases, *row.values) for row in rows] == [
        (name, *same, reverses or name == "wind", levels.get(name, 1))
        for name, *same, reverses in KINDS_OF_LOAD
    ]


# NDS Supplement Table 4D, in ksi.
MODULI = """
Beech-Birch-Hickory: 1500/1500/1200
Douglas Fir-Larch: 1600/1600/1300
Eastern Hemlock: 1200/1200/900
Eastern Spruce: 1400/1400/1000
Eastern White Pine: 1100/1100/900
Hem-Fir: 1300/1300/1100
Mixed Maple: 1100/1100/900
Mixed Oak: 1000/1000/800
Mixed Southern Pine: 1300/1300/1000
Northern Red Oak: 1300/1300/1000
Northern White Cedar: 700/700/600
Ponderosa Pine: 1100/1100/900
Red Maple: 1500/1500/1200
Red Oak: 1200/1200/1000
Red Pine: 1100/1100/900
Redwood: 1000/1000/900
Sitka Spruce: 1300/1300/1000
Southern Pine: 1500/1500/1200
Spruce-Pine-Fir: 1300/1300/1000
Western Cedars: 1000/1000/800
Western Hemlock: 1400/1400/1100
White Oak: 1000/1000/800
"""


def test_the_moduli_of_timbers():
    rows = (line.split(": ") for line in MODULI.strip().splitlines())
    assert values("graded-timber", "timber_moduli") == {
        (name, grade): (1000 * int(ksi),)
        for name, figures in rows
        for grade, ksi in zip(GRADES, figures.split("/"), strict=True)
    }


# F_b of posts and of beams, from Table 4D, and then of lumber, from Table 4A.
BENDING = {
    "timber": """
Beech-Birch-Hickory: 1550/1250/725 1650/1400/900
Douglas Fir-Larch: 1500/1200/750 1600/1350/875
Eastern Hemlock: 1250/1050/600 1350/1150/750
Eastern Spruce: 1000/800/450 1050/900/575
Eastern White Pine: 975/800/450 1050/875/575
Hem-Fir: 1200/975/575 1300/1050/675
Mixed Maple: 1100/875/500 1150/975/625
Mixed Oak: 1250/1000/575 1350/1150/725
Mixed Southern Pine: 1500/1350/850 1500/1350/850
Northern Red Oak: 1500/1200/700 1600/1350/875
Northern White Cedar: 850/675/400 900/750/500
Ponderosa Pine: 1000/825/475 1100/925/600
Red Maple: 1400/1150/650 1500/1250/800
Red Oak: 1250/1000/575 1350/1150/725
Red Pine: 1000/800/475 1050/875/575
Redwood: 1100/950/750 1100/950/750
Sitka Spruce: 1150/925/550 1200/1000/650
Southern Pine: 1500/1350/850 1500/1350/850
Spruce-Pine-Fir: 1050/850/500 1100/900/600
Western Cedars: 1100/875/550 1150/975/625
Western Hemlock: 1300/1050/650 1400/1150/750
White Oak: 1300/1050/600 1400/1200/750
""",
    "lumber": """
Beech-Birch-Hickory: 1450/1050/1000
Douglas Fir-Larch: 1500/1000/900
Eastern Hemlock: 1250/775/575
Eastern White Pine: 1250/775/575
Hem-Fir: 1400/975/850
Mixed Maple: 1000/725/700
Mixed Oak: 1150/825/800
Northern Red Oak: 1400/1000/975
Northern White Cedar: 775/575/550
Red Maple: 1300/925/900
Red Oak: 1150/825/800
Redwood: 1100/775/725
Southern Pine: 1600/1000/750
Spruce-Pine-Fir: 1250/875/875
Western Cedars: 1000/725/700
White Oak: 1200/875/850
Yellow Poplar: 1000/725/700
""",
}


@pytest.mark.parametrize("size", BENDING)
def test_bending_stresses(size):
    rows = (line.split(": ") for line in BENDING[size].strip().splitlines())
    assert values("cut-section", f"{size}_bending") == {
        (name, grade): tuple(map(int, row))
        for name, figures in rows
        for grade, *row in zip(GRADES, *(one.split("/") for one in figures.split()), strict=True)
    }
