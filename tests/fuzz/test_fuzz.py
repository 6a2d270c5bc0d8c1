"""A short seeded run of each fuzz target, and the inputs that longer runs have found.

TREENAIL_FUZZ sets the number of tries, for a longer run without atheris.
"""

import os
import random

import pytest
from fuzz.targets import TARGETS

TRIES = int(os.environ.get("TREENAIL_FUZZ", "40"))


@pytest.mark.parametrize("name", TARGETS)
def test_damaged_input_gives_only_diagnostics(name):
    target, chance = TARGETS[name], random.Random(f"{name} {TRIES}")
    seeds = target.seeds()
    assert target.run(seeds[0]), "the target refuses sound input, so it tests little"
    accepted = 0
    for _ in range(TRIES):
        data = target.damage(chance.choice(seeds), seeds, chance)
        try:
            accepted += target.run(data)
        except Exception as error:
            error.add_note(f"The input was {data[:5000]!r}")
            raise
    assert accepted < TRIES or name == "quantities", "the damage reaches nothing"
