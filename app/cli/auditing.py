"""`verify` and `explain`: the commands for someone who reviews a calculation."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from treenail.cli.options import PATH, outputs_option, rules_dir_option, rules_option, units_option
from treenail.cli.outputs import announce, protect_inputs
from treenail.grammar.diagnostics import Place, printable, problem, suggest

if TYPE_CHECKING:
    from treenail.engine.numbers.units import System
    from treenail.reports.audit.verification import Audit
    from treenail.reports.record.contents import Record


@click.command()
@click.argument("report", type=PATH)
@click.option("--rules", metavar="PACK@EDITION", help="Also give each verdict under these rules.")
@rules_dir_option
@click.option("--extract", type=PATH, help="Write the inputs and rules into this new folder.")
@click.option("--json", "as_json", is_flag=True, help="Print the findings as JSON.")
@outputs_option("Write the findings with a fresh calculation: .html or .pdf.")
def verify(
    report: Path,
    rules: str | None,
    rules_dir: tuple[Path, ...],
    extract: Path | None,
    as_json: bool,
    outputs: tuple[Path, ...],
) -> None:
    """Re-check an issued HTML or PDF report."""
    from treenail.api import format_of, open_library
    from treenail.files import write_formats
    from treenail.reports.audit.findings import Findings
    from treenail.reports.audit.verification import audit
    from treenail.reports.record.issued import open_report

    formats = {path: format_of(path, (".html", ".pdf")) for path in outputs}
    protect_inputs([report], outputs)
    library, issued = open_library(rules_dir), open_report(report)
    label = library.select(rules) if rules else ""
    found = audit(issued, library, "pass it with --rules-dir")
    if extract:
        _extract(issued.record, found, extract)
    findings = Findings.of(found, str(report), library, label)
    paper = issued.record["options"]["paper"]
    write_formats(formats, lambda suffix: findings.document(suffix, paper))
    if as_json:
        click.echo(json.dumps(findings.to_dict(), indent=2))
    else:
        offer = "For a fresh calculation from its record, add: -o audit.pdf"
        if outputs:
            offer = f"A fresh calculation from its record is in {outputs[0]}."
        click.echo("\n".join(map(printable, findings.lines(offer))))
        announce(outputs)
    sys.exit(0 if found.verified else 1)


def _extract(record: "Record", found: "Audit", folder: Path) -> None:
    from treenail.api import write_files
    from treenail.reports.record.contents import pictures_of

    # Paths come from the parsed packs, whose names the grammar limits, never from the record.
    trees = [file.tree for file in found.assessment.rule_files.values()]
    files = {f"rules/{tree.name}/{tree.edition}.rules": tree.source.text for tree in trees}
    joints = [entry["inputs"] for entry in record["joints"] if "faults" not in entry]
    files["inputs.json"] = json.dumps({"project": record["project"], "joint": joints}, indent=2)
    if folder.is_dir() and any(folder.iterdir()):
        raise problem("exists", "This folder is not empty.", "Name a new one.", Place(str(folder)))
    contents = {folder / name: text.encode() for name, text in files.items()}
    contents |= {folder / name: data for name, data in pictures_of(found.assessment).items()}
    write_files(contents, make_folders=True)


@click.command()
@click.argument("file", type=PATH)
@click.argument("symbol")
@click.option("--joint", help="The joint's id, where the file has several.")
@click.option("--load", help="The load case; by default the governing one.")
@rules_option
@rules_dir_option
@units_option
def explain(
    file: Path,
    symbol: str,
    joint: str | None,
    load: str | None,
    rules: str | None,
    rules_dir: tuple[Path, ...],
    units: "System | None",
) -> None:
    """Show how one value or check came about, down to the inputs."""
    from treenail.api import check
    from treenail.cli.one_joint import one_joint
    from treenail.reports.text import explanation

    result = one_joint(check(file, rules=rules, rules_dir=rules_dir), joint, "explain")
    cases = {case.load.name: case for case in result.cases}
    if load and load not in cases:
        fix = suggest(load, cases, f"Use one of: {', '.join(cases)}.")
        raise problem("which-load", f'There is no load case named "{load}".', fix)
    case = cases[load] if load else result.governing_case
    heading = f"{result.id}, {case.load.name}, {result.joint.standard.label}"
    units = units or result.joint.standard.system
    click.echo("\n".join(map(printable, [heading, *explanation.explain(case, symbol, units)])))
