"""The finite-element model: its times, and `python benchmarks/simulation.py` for its table.

The script first finds the yield strain that fits yellow poplar, and then runs the five joints of
MS Table 3-3 with the strain that the rules hold.
"""

import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from timing import at_most, ours

import treenail
from treenail.api import open_library
from treenail.engine.simulation.study import simulate

JOINT = Path(__file__).parent.parent / "examples/poplar-study.toml"
# MS Table 3-3: the thickness of the tenon, and the yield loads of the tests and of MS's model.
TESTS = {
    "Yellow Poplar": ("2 in", 5995, 5450),
    "Eastern White Pine": ("2 in", 4963, 4450),
    "Douglas Fir": ("2 in", 5900, 7540),
    "Shortleaf Pine": ("2 in", 7188, 7458),
    "Red Oak": ("1.5 in", 7374, 8428),
}
PRINTED_STRAINS = {"epsilon_perp": 0.05, "epsilon_par": 0.01}


def study(species, changed=None, fine=False):
    joint = tomllib.loads(JOINT.read_text(encoding="utf-8"))
    joint["tenon"] |= {"species": species, "thickness": TESTS[species][0]}
    joint["mortise"]["species"] = species
    return simulate(treenail.check(joint).joints[0].joint, open_library(), fine, changed=changed)


def figures():
    coarse, fine = (ours("simulate", JOINT, *flags)[0] for flags in ((), ("--fine",)))
    yield at_most("The poplar joint", coarse, "s", 30)
    yield at_most("The same with --fine", fine, "s", 120)
    with ThreadPoolExecutor(2) as pool:
        loads = list(pool.map(lambda fine: study("Yellow Poplar", fine=fine).yield_load, (0, 1)))
    yield at_most("Its yield load, coarse against fine", 100 * abs(loads[0] / loads[1] - 1), "%", 5)


def main():
    with ThreadPoolExecutor(2) as pool:
        strains = 0.009, 0.010
        low, high = pool.map(
            lambda e: study("Yellow Poplar", {"epsilon_perp": e}).yield_load, strains
        )
        share = (TESTS["Yellow Poplar"][1] - low) / (high - low)
        fitted = strains[0] + share * (strains[1] - strains[0])
        print(f"The strain that fits yellow poplar: {fitted:.5f}\n")
        print("| Timber | Test, lb | MS's model | This model | Off the test | Correlation ", end="")
        print("| Stiffness, lb/in |\n|---|--:|--:|--:|--:|--:|--:|", flush=True)
        studies = pool.map(study, TESTS)
        printed = pool.submit(study, "Yellow Poplar", PRINTED_STRAINS)
        for (species, (_, test, theirs)), found in zip(TESTS.items(), studies, strict=True):
            load, slope = found.yield_load, round(found.loads[3] / found.slips[3], -3)
            print(
                f"| {species} | {test:,} | {theirs:,} | {load:,.0f} | {load / test - 1:+.1%} "
                f"| {found.correlation[0]:,.0f} | {slope:,.0f} |"
            )
        print(f"\nYellow poplar with the printed strains: {printed.result().yield_load:,.0f} lb")


if __name__ == "__main__":
    main()
