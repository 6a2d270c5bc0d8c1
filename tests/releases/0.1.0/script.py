"""A program written against release 0.1.0. It runs in the folder `inputs`, and is never edited."""

import json
import sys
from pathlib import Path

import treenail
import treenail.engine.sizing
from treenail.api import DEFAULT_PACK, Result, open_library, open_rules, write_files
from treenail.engine.assessment import Assessment, Case, JointResult
from treenail.engine.evaluation import Evaluation
from treenail.engine.joints import Claim, Joint, Load, Project, UnreadableJoint, Waiver
from treenail.engine.judging import Outcome
from treenail.engine.library import Library
from treenail.engine.sizing import Layout, Sizing
from treenail.engine.standard import Check, Clause, Proviso, RuleFile, Standard, Symbol
from treenail.engine.tables import Table
from treenail.engine.terms import Term
from treenail.engine.units import Dimension
from treenail.engine.values import Absent, Gap, Kind, Reason
from treenail.grammar.diagnostics import Diagnostic, Place

out = Path(sys.argv[1])


def show(*values):
    print(*(f"{value:.6g}" if isinstance(value, float) else value for value in values))


def typed(value, kind):
    assert isinstance(value, kind), (value, kind)
    return value


seen = []
result = treenail.check(
    "tie-beam.toml",
    "mortise-tenon@2016.1",
    rules_dir=None,
    units="si",
    paper="a4",
    summary=True,
    progress=lambda done, total: seen.append((done, total)),
)
show(repr(typed(result, Result)), result.verdict, result.claims_agree, seen[0], DEFAULT_PACK)
show(result.units, result.paper, result.summary, typed(result.assessment, Assessment).verdict)
joint = typed(result.joints[0], JointResult)
show(joint.id, joint.title, joint.verdict, joint.provisional, len(joint.cases), joint.waived)
for outcome in joint.worst:
    check = typed(typed(outcome, Outcome).check, Check)
    show(check.id, check.clause, outcome.load, outcome.status, outcome.supply, outcome.utilization)
show(joint.governing.check.title, typed(joint.governing.check.supply, Term).kind.form)
show([typed(item, Proviso).clause for item in joint.not_covered], joint.cautions)
case = typed(joint.governing_case, Case)
standard = typed(typed(joint.joint, Joint).standard, Standard)
symbol = typed(standard.symbols["Z_v"], Symbol)
show(typed(case.load, Load).name, typed(case.evaluation, Evaluation).value(symbol)[0])
show(typed(typed(symbol.kind, Kind).dimension, Dimension).described())
absent = typed(case.evaluation.value(standard.symbols["P_V"])[0], Absent)
show(typed(typed(absent.reasons[0], Reason).gap, Gap).value)
tables = [item for item in typed(standard.clauses["B1"], Clause).items if isinstance(item, Table)]
show(standard.label, typed(standard.files[0], RuleFile).digest, len(tables[0].rows))
show(result.to_dict() == json.loads(result.to_json()), result.to_html()[:15])
result.write(out / "j.json", str(out / "j.csv"), out / "j.xlsx")
write_files({out / "note.txt": b"text"})
show(sorted(path.name for path in out.iterdir()))

frame = treenail.check(Path("barn/small.toml"))
show(frame.verdict, typed(frame.assessment.project, Project).name, frame.assessment.verdicts)
fault = typed(typed(frame.joints[-1], UnreadableJoint).diagnostics[0], Diagnostic)
show(fault.code, fault.subject, typed(fault.place, Place).cell)
show(typed(treenail.check("waived.toml").joints[0].joint.waivers[0], Waiver).by)
show(typed(treenail.check("claimed-figures.toml").joints[0].joint.claims[0], Claim).name)
try:
    treenail.check({"rules": "mortise-tenon@2016.1", "pegs": {"count": "two"}})
except treenail.TreenailError as error:
    show(sorted({fault.code for fault in error.diagnostics}))

(sizing,) = treenail.size("splitting-failure.toml", joint="S1")
layout = typed(typed(sizing, Sizing).layouts[0], Layout)
show(dict(layout.values), layout.result.verdict, layout.obstacle, sizing.unfit)
show(treenail.engine.sizing.Sizing is Sizing)

library, label = open_rules("rules/example-county/2026.1.rules")
show(label, typed(library, Library).state(label), open_library("rules").select("ec5-splitting"))
show(treenail.check("rules/hanger.toml", rules_dir=["rules"]).verdict)
