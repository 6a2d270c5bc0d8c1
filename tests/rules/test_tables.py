"""A second transcription of each table, typed from its source and in the source's own layout."""

from support import LIBRARY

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


def assert_peg_strengths(name, printed):
    """Each species as 3/4 in, 1 in, 1-1/4 in and combined."""
    combined = {species: (row[-1],) for species, row in printed.items()}
    by_size = {
        (species, diameter): (strength,)
        for species, row in printed.items()
        for diameter, strength in zip((0.75, 1, 1.25), row[:3], strict=True)
        if strength
    }
    assert values("peg-yield-model", f"{name}_combined") == combined
    assert values("peg-yield-model", f"{name}_by_size") == by_size


def test_nds_species():
    rows = list(transcribed_species())
    gravities = {name: (group, float(gravity)) for name, _, group, gravity, *_ in rows}
    assert values("timber-species", "timber_species") == gravities | {"other": ("other", None)}
    assert aliases("timber-species", "timber_species") == {r[0]: r[1] for r in rows if r[1]}


def test_nds_supplement_table_4d():
    stresses = {
        (name, grade): (int(post), int(beam), int(shear), None if across == "-" else int(across))
        for name, *_, shear, across, posts, beams in (r for r in transcribed_species() if r[4:])
        for grade, post, beam in zip(GRADES, posts.split("/"), beams.split("/"), strict=True)
    }
    assert values("timber-stresses", "timber_stresses") == stresses


def test_the_ways_to_type_a_grade():
    numbered = {f"No. {n}": (f"No {n}", f"No.{n}", f"#{n}", f"{n}") for n in (1, 2)}
    select = {"Select Structural": ("SS", "Sel Str", "Select")}
    assert aliases("timber-stresses", "timber_grades") == select | numbered


def test_the_ways_to_type_a_duration():
    assert aliases("nds-factors", "load_durations") == {
        "permanent": ("dead",),
        "ten-years": ("normal", "live", "occupancy"),
        "two-months": ("snow",),
        "seven-days": ("construction",),
        "ten-minutes": ("wind", "seismic", "earthquake"),
    }


def test_sm_table_5_5():
    # SM prints no combined value for a species tested at one diameter.
    printed = {
        "Red Oak": (8_986, 8_644, 8_205, 7_871),
        "White Oak": (5_969, 7_151, 9_414, 7_649),
        "Locust": (11_927, 14_663, None, 14_006),
        "Ash": (12_092, 9_296, None, 12_716),
        "Maple": (9_025, None, None, 9_025),
        "Birch": (None, 16_588, None, 16_588),
    }
    assert_peg_strengths("bending", printed)


def test_sm_table_5_15():
    printed = {"Red Oak": (1_441, 1_530, 1_260, 1_410), "White Oak": (1_804, 1_844, 1_703, 1_783)}
    assert_peg_strengths("shear", printed)


def test_sm_table_5_12():
    printed = {"Douglas Fir-Larch": (1_497, 1_300), "Eastern White Pine": (1_954, 1_213)}
    assert values("peg-yield-model", "peg_bearing") == printed


def test_sm_table_6_1():
    assert values("kessel-detailing", "kessel_series") == {
        "A": (2.0, 2.0, 15, 3, 10, 9),
        "B": (1.5, 2.0, 15, 7, 7, 9),
        "C": (1.5, 1.5, 15, 8, 11, 9),
        "D": (2.0, 3.0, 15, 11, 1, 15),
    }


def test_ms_table_2_3():
    oaks = [name for name, _, group, *_ in transcribed_species() if group == "oak"]
    assert values("species-detailing", "species_distances") == {
        "Douglas Fir-Larch": (2, 2.5, 2.5),
        "Eastern White Pine": (4, 4, 3),
        **dict.fromkeys(oaks, (2, 2, 2.5)),
        "Southern Pine": (2, 2, 3),
        "Yellow Poplar": (2.5, 2.5, 3),
    }
