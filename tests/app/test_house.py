"""Every connection of the example house, in four species."""

import tomllib

import pytest

import treenail
from support import ROOT
from treenail.engine.search.remedies import remedies
from treenail.reports.calculation.submittal import designs

HOUSE = ROOT / "examples/house/house.toml"


def house(species="Douglas Fir"):
    project = tomllib.loads(HOUSE.read_text("utf-8").replace("Douglas Fir", species))
    return project | {"schedule": str(HOUSE.with_name("joints.csv"))}


@pytest.mark.parametrize(
    "species", ["Douglas Fir", "White Oak", "Eastern White Pine", "Eastern Hemlock"]
)
def test_each_verdict_rests_on_strength_checks_with_no_value_lacking(species):
    joints = treenail.check(house(species)).joints
    assert len(joints) == 20
    for result in joints:
        assert {o.status for o in result.outcomes} <= {"pass", "fail", "not-applicable"}, result.id
        assert all(case.strength_checked and not case.unresisted for case in result.cases), (
            result.id
        )


def test_it_passes_as_it_stands_with_no_waiver():
    assert treenail.check(HOUSE).verdict == "pass"


def test_a_default_for_no_kind_of_joint_is_still_an_error():
    project = house()
    project["defaults"]["bolt"] = {"diameter": "1 in"}
    joints = treenail.check(project).joints
    assert {joint.verdict for joint in joints} == {"error"}
    assert "default for nds-bolt, which no joint here uses" in joints[0].diagnostics[0].fix


@pytest.mark.parametrize("joint", ["KB-1", "SB-1", "SP-1"])
def test_each_kind_is_sized(joint):
    (sizing,) = treenail.size(HOUSE, joint=joint)
    assert sizing.layouts
    assert {layout.result.verdict for layout in sizing.layouts} == {"pass"}


def test_a_joist_that_crushes_its_seat_is_offered_a_longer_one():
    project = house()
    project["joint"].append({"id": "FJ-1", "load": {"shear": "2,000 lb", "duration": "live"}})
    project["joint"][-1]["support"] = {"reference_compression": "220 psi"}
    (joist,) = (joint for joint in treenail.check(project).joints if joint.id == "FJ-1")
    # 2,000 lb on 5.5 in at 220 psi takes 1.653 in.
    assert ("l_seat", 1.75) in [(remedy.symbol.name, remedy.value) for remedy in remedies(joist)]


def test_a_check_is_excused_by_a_reason_that_holds_in_every_case():
    # The strut's governing case is a push, but the wind does pull on its peg.
    (strut,) = (d for d in designs(treenail.check(HOUSE).assessment) if d.leader.id == "ST-1")
    reasons = {outcome.check.title: outcome.reasons[0].text for outcome in strut.idle}
    assert reasons["Peg density"] == "The correlation has its own limits on density."
