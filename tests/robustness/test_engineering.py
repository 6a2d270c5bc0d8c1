"""What must hold of every joint, tried on joints made from each pack's declared inputs.

The seeds are fixed. Set TREENAIL_JOINTS to try more joints of each pack.
"""

import csv
import functools
import io
import math
import os
import random

import pytest

from support import LIBRARY
from treenail.engine.assessment import assess
from treenail.engine.numbers.figures import as_typed
from treenail.engine.numbers.units import (
    ANGLE,
    FORCE,
    LENGTH,
    NUMBER,
    STRESS,
    TEMPERATURE,
    display_unit,
)
from treenail.engine.numbers.values import CHOICE, YES_NO
from treenail.engine.reading.submissions import Reader
from treenail.grammar.diagnostics import TreenailError

JOINTS = int(os.environ.get("TREENAIL_JOINTS", "8"))
PASSING = ("pass", "waived", "pass-with-waivers")
USUAL = {
    LENGTH: (0.5, 6),
    LENGTH * LENGTH: (4, 40),
    STRESS: (100, 12_000),
    ANGLE: (0, 90),
    TEMPERATURE: (40, 160),
    NUMBER: (0.3, 1),
}
"""For an input that declares no sample, in inches and pounds."""


def standards():
    """Those that stand alone and check strength, and not the parts that they are made of."""
    every = [LIBRARY.standard(label) for label in LIBRARY.labels]
    used = {link.pack for s in every for link in s.files[0].tree.links if link.verb != "extends"}
    return [
        standard.label
        for standard in every
        if standard.files[0].tree.name not in used
        and any(check.strength for check in standard.checks.values())
    ]


every_standard = pytest.mark.parametrize("label", standards())


def drawn(symbol, chance, daring):
    """`daring` is how often a sample is departed from. Few joints would pass if it were always."""
    kind, sample = symbol.kind, symbol.entry.sample
    if kind.dimension == FORCE * LENGTH:
        return as_typed(100.0 * (chance.random() < daring / 4), kind)
    if kind.dimension == FORCE:
        return as_typed(10 ** chance.uniform(1.5, 4), kind)
    if sample is not None and chance.random() > daring:
        return as_typed(sample, kind)
    if kind == YES_NO:
        return chance.random() < 0.5
    if kind == CHOICE:
        return chance.choice(kind.choices)
    if kind.whole:
        return chance.choice((1, 2, 2, 3, 4))
    if sample:
        return as_typed(sample * chance.choice((0.5, 0.75, 1.25, 1.5, 2)), kind)
    return as_typed(chance.uniform(*USUAL[kind.dimension]), kind)


def generated(standard, chance):
    daring = chance.choice((0.05, 0.2, 0.6))

    def odds(symbol):
        if symbol.entry.key.startswith("connector."):
            return 0  # A rating moves a load to another check, which test_connectors follows.
        if symbol.entry.required or symbol.entry.sample is not None:
            return 1
        if symbol.is_load:
            return 0.3
        return 0.6 if symbol.kind.form != "quantity" or not symbol.branches else daring / 2

    def some(per_load):
        return {
            key.removeprefix("load."): drawn(symbol, chance, daring)
            for key, symbol in standard.inputs.items()
            if symbol.entry.per_load == per_load and chance.random() < odds(symbol)
        }

    loads = [{"name": name, **some(True)} for name in "ABC"[: chance.randint(1, 3)]]
    return {"rules": standard.label, **some(False), "load": loads}


def checked(joint):
    """None where the joint is refused."""
    try:
        return assess(Reader(LIBRARY, "").read(joint)).results[0]
    except TreenailError:
        return None


def troubles(result):
    return sum(outcome.status not in ("pass", "not-applicable") for outcome in result.worst)


def walk(standard, chance):
    """From a random joint toward one that passes, since few pass by chance. Choices stay."""
    free = [key for key, symbol in standard.inputs.items() if symbol.kind != CHOICE or "." in key]
    best, least = generated(standard, chance), math.inf
    for _ in range(60):
        other = generated(standard, chance)
        joint = best | {key: other.get(key) for key in chance.sample([*free, "load"], 4)}
        joint = {key: value for key, value in joint.items() if value is not None}
        if result := checked(joint):
            yield joint, result
            if troubles(result) <= least:
                best, least = joint, troubles(result)


@functools.cache
def joints(label):
    """Up to JOINTS of each verdict."""
    chance, found = random.Random(label), {"pass": [], "review": [], "fail": []}
    for _ in range(5 * JOINTS):
        for verdict, pair in {
            p[1].verdict: p for p in walk(LIBRARY.standard(label), chance)
        }.items():
            found[verdict].append(pair)
        if len(found["fail"]) >= JOINTS and len(found["pass"]) >= JOINTS // 4:
            break
    return [pair for pairs in found.values() for pair in pairs[:JOINTS]]


def statuses(result):
    return {(outcome.load, outcome.check.id): outcome.status for outcome in result.outcomes}


@every_standard
def test_some_joints_pass_and_some_fail(label):
    assert {"pass", "fail"} <= {result.verdict for _, result in joints(label)}


def heavier(joint, result):
    """With one force of one load case raised, or given where it was not."""
    for key, symbol in result.joint.standard.inputs.items():
        if symbol.entry.per_load and symbol.kind.dimension.force:
            unit = display_unit(symbol.kind.dimension, "us").name
            first, *others = joint["load"]
            now = result.joint.loads[0].given.get(symbol.name, 0)
            for more in (now * 1.01 + 1, now * 2 + 100, now * 50 + 10_000):
                raised = first | {key.removeprefix("load."): f"{more} {unit}"}
                yield joint | {"load": [raised, *others]}


@every_standard
def test_more_load_never_mends_a_joint(label):
    for joint, result in joints(label):
        failed = {key for key, status in statuses(result).items() if status == "fail"}
        for loaded in heavier(joint, result):
            after = checked(loaded)
            assert {statuses(after)[key] for key in failed} <= {"fail"}, loaded
            assert result.verdict in PASSING or after.verdict not in PASSING, loaded


def without(joint, key):
    name = key.removeprefix("load.")
    if name == key:
        return {other: value for other, value in joint.items() if other != key}
    return joint | {
        "load": [{k: v for k, v in load.items() if k != name} for load in joint["load"]]
    }


@every_standard
def test_no_check_passes_without_an_input_that_it_used(label):
    for joint, result in joints(label):
        for key, symbol in result.joint.standard.inputs.items():
            if symbol.branches or key == "angle" or (less := without(joint, key)) == joint:
                continue  # A default would take its place, or it was not given.
            if (after := checked(less)) is None:
                continue
            for was, now in zip(result.outcomes, after.outcomes, strict=True):
                figures = (now.demand, now.supply) != (was.demand, was.supply)
                if was.check.strength and was.supply is not None and figures and not symbol.is_load:
                    # A timber of unknown size takes the lower of its stresses.
                    safer = now.status in PASSING and now.utilization >= was.utilization
                    assert safer or now.status not in PASSING, (key, now.check.id, joint)
                if was.status == "fail" and not symbol.entry.per_load:
                    assert after.verdict not in PASSING, (key, was.check.id, joint)


def findings(result):
    governing = result.governing and (result.governing.check.id, result.governing.load)
    figures = {(o.load, o.check.id): (o.status, o.demand, o.supply) for o in result.outcomes}
    worst = [(o.check.id, o.status, o.utilization) for o in result.worst]
    return result.verdict, governing, result.provisional, figures, worst, set(result.cautions)


@every_standard
def test_the_order_of_rows_columns_and_load_cases_changes_nothing(label):
    rows = [
        {"id": f"J{number}"}
        | {key: value for key, value in joint.items() if key != "load"}
        | {f"load.{key}": value for key, value in load.items()}
        for number, (joint, _) in enumerate(joints(label))
        for load in joint["load"]
    ]
    columns = list(dict.fromkeys(key for row in rows for key in row))
    expected = {f"J{number}": findings(result) for number, (_, result) in enumerate(joints(label))}
    for seed in range(2):
        random.Random(seed).shuffle(rows)
        random.Random(seed).shuffle(columns)
        text = io.StringIO()
        writer = csv.DictWriter(text, columns)
        writer.writeheader()
        writer.writerows(rows)
        schedule = assess(Reader(LIBRARY, "").read_bytes("j.csv", text.getvalue().encode()))
        assert {result.id: findings(result) for result in schedule.results} == expected
