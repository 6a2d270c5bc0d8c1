"""Random service conditions, and equations written apart from the rule files."""

import random
from math import cos, radians, sin

import pytest

from dowels import DRY_AND_WET, DURATIONS
from support import outcome


def one_hinge(dia, t_m, t_s, f_em, f_es, f_yb):
    """The load on a shear plane at which the moments balance, by the statics of SM Appendix A."""

    def moment_at_face(load, bearing, length):
        # The peg bears forward over `ahead` from the face, and backward over the rest.
        ahead = (length + load / bearing) / 2
        return bearing * (length**2 / 2 - ahead**2)

    low, high = 0, 1e6
    for _ in range(80):
        load = (low + high) / 2
        spare = moment_at_face(load, f_es * dia, t_s) + moment_at_face(load, f_em * dia, t_m / 2)
        low, high = (load, high) if spare + f_yb * dia**3 / 6 > 0 else (low, load)
    return low


def hankinson(along, across, degrees):
    return 1 / (sin(radians(degrees)) ** 2 / across + cos(radians(degrees)) ** 2 / along)


class Draw(random.Random):
    def service(self):
        self.duration, self.heat = self.choice(list(DURATIONS)), self.choice(list(DRY_AND_WET))
        self.wet = self.random() < 0.5
        self.c_t = DRY_AND_WET[self.heat][self.wet]
        self.lasting = 2 if self.duration == "impact" else DURATIONS[self.duration]
        self.pegs = DURATIONS[self.duration] * self.c_t * (0.7 if self.wet else 1)
        self.tension = self.lasting * (0.9 if self.heat > 100 else 1)
        self.shear = self.lasting * self.c_t
        self.across = self.c_t * (0.67 if self.wet else 1)
        self.along = self.shear * (0.91 if self.wet else 1)
        return {"service.temperature": (self.heat, "degF"), "service.wet": self.wet}

    def several(self, count, low, high):
        return [self.uniform(low, high) for _ in range(count)]

    def load(self, **forces):
        return {"duration": self.duration} | {key: f"{lb} lbf" for key, lb in forces.items()}


def sizes(unit, values):
    return {key: (value, unit) for key, value in values.items()}


def figures(result):
    """The demand and the capacity of each strength check that applies."""
    return {
        (found.check.id, part): value
        for found in result.outcomes
        if found.check.strength and found.status != "not-applicable"
        for part, value in (("demand", found.demand), ("capacity", found.supply))
    }


def assert_agrees(result, expected, tolerance=1e-9):
    flat = {
        (name, part): value
        for name, pair in expected.items()
        for part, value in zip(("demand", "capacity"), pair, strict=True)
    }
    assert figures(result) == pytest.approx(flat, rel=tolerance, abs=tolerance * 100)
    for name, (demand, capacity) in expected.items():
        assert (outcome(result, name).status == "fail") == (demand > capacity)
