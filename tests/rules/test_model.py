"""The constants of the finite-element model, and the joints that it describes."""

import pytest

from support import LIBRARY, worked
from treenail.engine.evaluation import Evaluation

PACK = "finite-element-model"
# MS Table 3-1, typed again, and the Wood Handbook's Douglas fir.
CONSTANTS = """
Eastern White Pine: 1,364,000 0.066 0.089 0.011 0.331 0.358
Southern Pine: 1,925,000 0.079 0.066 0.012 0.349 0.363
Red Oak: 2,002,000 0.118 0.085 0.010 0.399 0.426
Northern Red Oak: 2,002,000 0.118 0.085 0.010 0.399 0.426
Sitka Spruce: 1,727,000 0.061 0.063 0.003 0.420 0.340
White Oak: 1,958,000 0.118 0.086 0.010 0.399 0.459
Yellow Poplar: 1,738,000 0.068 0.072 0.011 0.355 0.516
Douglas Fir-Larch: 2,145,000 0.059 0.071 0.007 0.3705 0.382
"""
JOINT = {"t": 2, "w": 7, "b": 6, "d": 8, "n": 2, "D": 1, "s": 3, "l_end": 3, "l_edge": 3}


@pytest.mark.parametrize("row", CONSTANTS.strip().splitlines())
def test_the_elastic_constants(row):
    species, figures = row.replace(",", "").split(": ")
    names = ("E", "r_across", "r_shear", "r_rolling", "nu", "nu_across")
    found = [worked(PACK, f"{name}_pegs", pegs_species=species) for name in names]
    assert found == pytest.approx(list(map(float, figures.split())))


@pytest.mark.parametrize(
    ("key", "accepted", "refused", "besides"),
    [
        ("theta", 90, 89.9, {}),
        ("theta", 90, 90.1, {}),
        ("n", 1, 0, {}),
        ("n", 4, 5, {"w": 20}),
        ("n_rows", 1, 2, {}),
        ("d_e", 3, 3.01, {}),
        ("l_side", 2, 1.999, {}),
        ("t_s", 2, 1.999, {}),
        ("D_h", 1, 1.001, {}),
        ("l_end", 5, 5.01, {}),
        ("l_post", 4.5, 4.499, {}),
        ("l_end", 1, 0.999, {}),
        ("l_edge", 1, 0.999, {}),
        ("t", 1, 0.999, {}),
        ("w", 5, 4.99, {}),
        ("s", 2.5, 2.499, {"D": 1.25}),
        ("n", 1, 2, {"s": 1}),
        ("connector", None, "A strap", {}),
    ],
)
def test_the_edge_of_what_is_modelled(key, accepted, refused, besides):
    def refusals(value):
        given = {name: v for name, v in (JOINT | besides | {key: value}).items() if v is not None}
        numbers = {name: v if isinstance(v, str) else float(v) for name, v in given.items()}
        return len(Evaluation(LIBRARY.standard(PACK), numbers).refusals())

    assert (refusals(accepted), refusals(refused)) == (0, 1)
