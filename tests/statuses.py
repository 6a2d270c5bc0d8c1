"""Tries one input at several values, and compares the status of a check."""

import pytest

from support import outcome
from treenail.grammar.diagnostics import TreenailError

PASS, FAIL, OUT, NA, MISSING = "pass", "fail", "out-of-scope", "not-applicable", "missing-input"
BEYOND = "beyond waiver"


def status(check, name, *changes):
    """With a waiver too, where that tells one kind of limit from the other."""
    found = outcome(check(*changes), name).status
    waiver = {"waiver": {"check": name, "reason": "Tested.", "by": "Engineer of record"}}
    return (
        BEYOND if found == OUT and outcome(check(*changes, waiver), name).status == OUT else found
    )


def assert_statuses(check, name, setting, key, statuses):
    def changed(value):
        if key.startswith("load."):
            loads = setting.get("load", {"tension": "10 lb", "shear": None, "duration": "live"})
            return {"load": loads | {key[5:]: value and value + " lb" * ("lb" not in value)}}
        return {key: value}

    assert {
        value: status(check, name, setting, changed(value)) for value in statuses
    } == statuses, (name, key)


def between(low, high, unit=""):
    values = {low * 0.999: OUT, low: PASS, high: PASS, high * 1.001: OUT}
    return {f"{value} {unit}".strip(): found for value, found in values.items()}


def trusted(table, unit=" psi"):
    return {f"{table * 1.1}{unit}": PASS, f"{table * 1.101}{unit}": OUT}


def assert_refusal(check, setting, key, possible, impossible):
    check(setting, {key: possible})
    with pytest.raises(TreenailError) as raised:
        check(setting, {key: impossible})
    subject = "load.duration" if key == "load" else key
    assert [fault.subject for fault in raised.value.diagnostics] == [subject]
