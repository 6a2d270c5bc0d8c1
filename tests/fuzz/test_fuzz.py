"""A short seeded run of each fuzz target, and the inputs that longer runs have found.

TREENAIL_FUZZ sets the number of tries, for a longer run without atheris.
"""

import json
import os
import random

import pytest
from fuzz.targets import OBJECTS, TARGETS

TRIES = int(os.environ.get("TREENAIL_FUZZ", "40"))


@pytest.mark.parametrize("name", TARGETS)
def test_damaged_input_gives_only_diagnostics(name):
    target, chance = TARGETS[name], random.Random(f"{name} {TRIES}")
    seeds = target.seeds()
    assert target.run(seeds[0]), "the target refuses sound input, so it tests little"
    for _ in range(TRIES):
        data = target.damage(chance.choice(seeds), seeds, chance)
        try:
            target.run(data)
        except Exception as error:
            error.add_note(f"The input was {data[:5000]!r}")
            raise


@pytest.mark.parametrize(
    "value", [*sorted(OBJECTS.keys() - {"$half", "$date"}), "\ud800"], ids=ascii
)
def test_what_a_mapping_should_not_hold_is_refused(value):
    sound = {"rules": "sill", "post": {"width": "6 in"}, "load": {"force": "1 kip"}}
    assert TARGETS["mappings"].run(json.dumps(sound).encode())
    for key in ("post.count", "load", "project", "tests"):
        assert not TARGETS["mappings"].run(json.dumps(sound | {key: value}).encode())


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("options", "units"), ""),
        (("options", "paper"), []),
        (("pages", "lines", 0), True),
        (("remarks",), 1),
        (("results",), "x"),
        (("project", "name"), 1),
        (("rules", 0, "text"), 0),
        (("rules", 0, "name"), "sill@x"),
        (("joints", 0, "claims", 0, "name"), "wood"),
        (("joints", 0, "claims", 0, "value"), 10**400),
        (("joints", 1, "faults", 0), ["x"]),
        (("joints", 1, "title"), "\ud800"),
    ],
    ids=lambda part: ascii(part)[:40],
)
def test_a_record_out_of_form_is_refused(path, value):
    holder = record = json.loads(TARGETS["records"].seeds()[0])
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    assert not TARGETS["records"].run(json.dumps(record).encode())
