"""`rules list`, `new`, `test`, `lint`, `fmt` and `release`."""

import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from treenail.cli.options import rules_dir_option
from treenail.grammar.diagnostics import Diagnostic, TreenailError, printable

FINDING, BAD_INPUT = 1, 2

rules_argument = click.argument("names", nargs=-1, metavar="[RULES]...")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, and nothing else.")


@click.command()
@rules_argument
@rules_dir_option
@click.option("--coverage", "with_coverage", is_flag=True, help="List what no example reaches.")
@click.option("-v", "--verbose", is_flag=True, help="Show every figure, even with no RULES.")
@json_option
def test(
    names: tuple[str, ...],
    rules_dir: tuple[Path, ...],
    with_coverage: bool,
    verbose: bool,
    as_json: bool,
) -> None:
    """Run the worked examples, with those inherited from other packs.

    RULES are files, folders or PACK@EDITION; by default, every pack. An inherited example that an
    amendment changes counts as failed until one of the amendment's own examples reaches the change.
    """
    from treenail.drafting import find_editions
    from treenail.engine.authoring.coverage import coverage
    from treenail.engine.authoring.trials import examine
    from treenail.reports import examples

    editions, faults = find_editions(names, rules_dir)
    examinations = []
    for edition in editions:
        try:
            examinations.append(examine(edition.library, edition.label))
        except TreenailError as error:
            faults += error.diagnostics
    faults = list(dict.fromkeys(faults))
    reach = coverage([one.standard for one in examinations]) if with_coverage else None
    ok = not faults and all(examination.ok for examination in examinations)
    if as_json:
        _print_json(
            ok=ok,
            packs=[examples.examination_data(examination) for examination in examinations],
            errors=[_fault_data(fault) for fault in faults],
            **({"coverage": examples.coverage_data(reach)} if reach else {}),
        )
    elif examinations:
        figures = verbose or bool(names)
        _print(examples.example_lines(examinations, figures))
        if reach:
            _print(examples.coverage_lines(reach))
        if not figures:
            click.echo("Name a pack, or add --verbose, to see expected beside computed.")
        click.echo("PASSED" if ok else "FAILED")
    if faults:
        raise TreenailError(*faults)
    sys.exit(0 if ok else FINDING)


@click.command()
@rules_argument
@rules_dir_option
@click.option("--strict", is_flag=True, help="Exit with 1 for warnings too.")
@json_option
def lint(names: tuple[str, ...], rules_dir: tuple[Path, ...], strict: bool, as_json: bool) -> None:
    """Find errors in rule files, and warn of likely mistakes.

    RULES are files, folders or PACK@EDITION; by default, every pack.
    """
    from treenail.drafting import find_editions
    from treenail.engine.authoring.lint import lint as lint_edition
    from treenail.grammar.diagnostics import in_file_order

    editions, faults = find_editions(names, rules_dir)
    found = in_file_order(
        [*faults, *(one for e in editions for one in lint_edition(e.library, e.label))]
    )
    errors = sum(one.severity == "error" for one in found)
    ok = not (found if strict else errors)
    if as_json:
        _print_json(ok=ok, findings=[_fault_data(one) for one in found])
    else:
        for one in found:
            click.echo(f"{one.render()}\n")
        click.echo(f"{_counted(errors, 'error')}, {_counted(len(found) - errors, 'warning')}.")
    sys.exit(0 if ok else FINDING)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _print(lines: Iterable[str]) -> None:
    for line in lines:
        click.echo(printable(line))


def _print_json(**fields: Any) -> None:
    click.echo(json.dumps({"format": 1, **fields}, indent=2))


def _fault_data(fault: Diagnostic) -> dict[str, Any]:
    return {
        **{
            name: getattr(fault, name) for name in ("severity", "code", "subject", "message", "fix")
        },
        **{name: getattr(fault.place, name, None) for name in ("file", "line", "column")},
    }


COMMANDS: list[click.Command] = [test, lint]
