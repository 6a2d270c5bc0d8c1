"""The commands for rule authors: `rules list`, `new`, `test`, `lint`, `fmt`, `release` and more."""

import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from treenail.cli.options import PATH, json_option, rules_dir_option
from treenail.grammar.diagnostics import Diagnostic, TreenailError, counted, printable, problem

FINDING = 1
NEW_FOLDER = "my-rules"

rules_argument = click.argument("names", nargs=-1, metavar="[RULES]...")


@click.command("list")
@rules_dir_option
@json_option
def list_packs(rules_dir: tuple[Path, ...], as_json: bool) -> None:
    """List the packs and their editions, and say which are released."""
    from treenail.api import open_library
    from treenail.cli.editions import listings
    from treenail.engine.library import ALTERED, RELEASED
    from treenail.reports.text.examples import aligned

    found = list(listings(open_library(rules_dir)))
    if as_json:
        entries = [
            {
                "pack": one.label.partition("@")[0],
                "edition": one.label.partition("@")[2],
                "title": one.title,
                "sha256": one.digest,
                "tree_sha256": one.tree_digest,
                "state": one.state,
                "released_with_treenail": one.shipped,
                "file": one.file,
            }
            for one in found
        ]
        _print_json(rules=entries)
        return
    words = {ALTERED: "ALTERED since release", RELEASED: "released locally"}
    rows = [("Rules", "State", "SHA-256", "With its parts", "Title")]
    for one in found:
        state = RELEASED if one.shipped else words.get(one.state, one.state)
        rows.append((one.label, state, one.digest[:12], (one.tree_digest or "")[:12], one.title))
    _print(aligned(rows))


@click.command()
@click.argument("name", metavar="PACK[@EDITION]")
@click.option("--extends", metavar="PACK@EDITION", help="The rules to amend.")
@click.option(
    "--replace",
    multiple=True,
    metavar="CLAUSE",
    help="Copy in a clause to change, named by its number, a symbol or a table. May be repeated.",
)
@click.option(
    "--amend",
    multiple=True,
    metavar="TABLE",
    help="Add or change some rows of a table. May be repeated.",
)
@click.option("--title", default="", help="The title of the new rules.")
@click.option("--by", "issuer", default="", metavar="ISSUER", help="Who issues them.")
@click.option(
    "--rules-dir",
    multiple=True,
    type=PATH,
    default=[NEW_FOLDER],
    show_default=True,
    metavar="DIR",
    help="The folder to write into. Any further ones are searched.",
)
def new(
    name: str,
    extends: str | None,
    replace: tuple[str, ...],
    amend: tuple[str, ...],
    title: str,
    issuer: str,
    rules_dir: tuple[Path, ...],
) -> None:
    """Start a pack, a next edition or a local amendment. Nothing is overwritten.

    \b
    A new pack:         treenail rules new sill-bearing
    A next edition:     treenail rules new mortise-tenon --replace G1
    A local amendment:  treenail rules new lake-county --extends mortise-tenon --replace G1
    A new species:      treenail rules new walnut --amend timber_species

    With --replace or --amend, a new name extends mortise-tenon unless --extends names other rules.
    """
    from treenail.drafting import start

    shared: list[str] = []
    path = start(name, rules_dir, extends, replace, title, issuer, amend, shared.append)
    _print([f"Wrote {path}", "Open it in a text editor. Its first lines say what to do next."])
    _print(shared)


@click.command()
@click.argument("name", metavar="RULES")
@rules_dir_option
def carry(name: str, rules_dir: tuple[Path, ...]) -> None:
    """Carry an amendment into the other standards that share its clauses.

    Each gets a draft beside RULES, with those of its examples that can be run there.
    """
    from treenail import api, drafting
    from treenail.engine.library import home_of

    library, label = api.open_rules(name, rules_dir)
    if library.file(label).released:
        raise problem("usage", f"{label} comes with Treenail.", "Name a rule file of your own.")
    home = home_of(Path(library.source(label).name), label.partition("@")[0])
    paths = drafting.carry(library, label, home)
    _print(f"Wrote {path}" for path in paths)
    _print(
        [
            "Test and release each as any draft."
            if paths
            else "No other standard keeps a clause that this amends."
        ]
    )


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

    RULES are files, folders or PACK@EDITION; by default, every pack. A draft fails until its own
    examples prove whatever it amends. Whatever else would stop its release is listed too.
    """
    from treenail.cli.editions import find_editions
    from treenail.cli.releasing import reservations
    from treenail.engine.library import RELEASED
    from treenail.engine.proving.coverage import coverage
    from treenail.engine.proving.examination import examine
    from treenail.reports.text import examples

    editions, faults = find_editions(names, rules_dir)
    examinations, reserved = [], list[Diagnostic]()
    for edition in editions:
        try:
            examinations.append(examine(edition.library, edition.label))
        except TreenailError as error:
            faults += error.diagnostics
        else:
            # A released text has nothing left to stop it, unless it has been altered.
            if edition.library.state(edition.label) != RELEASED:
                reserved += [one for one in reservations(edition) if one not in reserved]
    faults = list(dict.fromkeys(faults))
    reach = coverage([one.standard for one in examinations]) if with_coverage else None
    ok = not faults and all(examination.ok for examination in examinations)
    if as_json:
        _print_json(
            ok=ok,
            packs=[examples.examination_data(examination) for examination in examinations],
            errors=[_fault_data(fault) for fault in faults],
            before_release=[_fault_data(one) for one in reserved],
            **({"coverage": examples.coverage_data(reach)} if reach else {}),
        )
    elif examinations:
        figures = verbose or bool(names)
        _print(examples.example_lines(examinations, figures))
        if reach:
            _print(examples.coverage_lines(reach))
        if not figures:
            click.echo("Name a pack, or add --verbose, to see expected beside computed.")
        if reserved:
            click.echo('"treenail rules release" would also stop at:\n')
            _print_faults(reserved)
        passed = "PASSED, but not ready for release" if reserved else "PASSED"
        click.echo(passed if ok else "FAILED")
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
    from treenail.cli.editions import find_editions
    from treenail.drafting import lint as lint_edition
    from treenail.grammar.diagnostics import in_file_order

    editions, faults = find_editions(names, rules_dir)
    faults += [one for e in editions for one in lint_edition(e.library, e.label)]
    found = in_file_order(faults)
    errors = sum(one.severity == "error" for one in found)
    ok = not (found if strict else errors)
    if as_json:
        _print_json(ok=ok, findings=[_fault_data(one) for one in found])
    else:
        _print_faults(found)
        click.echo(f"{counted(errors, 'error')}, {counted(len(found) - errors, 'warning')}.")
    sys.exit(0 if ok else FINDING)


@click.command()
@click.argument("paths", nargs=-1, type=PATH, metavar="[PATH]...")
@rules_dir_option
@click.option("--check", is_flag=True, help="Write nothing; exit with 1 if a file needs tidying.")
def fmt(paths: tuple[Path, ...], rules_dir: tuple[Path, ...], check: bool) -> None:
    """Put rule files in the standard layout. A released file is never rewritten.

    Each PATH is a file or a folder; by default, every pack.
    """
    from treenail.api import SHIPPED
    from treenail.cli.editions import rule_paths
    from treenail.drafting import FROZEN, TIDY, UNTIDY, tidy

    files = [file for path in paths or (*rules_dir, SHIPPED) for file in rule_paths(path)]
    words = {
        UNTIDY: "needs tidying" if check else "tidied",
        FROZEN: "is not in the standard layout, but it is released and stays as it is",
    }
    states, faults = [], list[Diagnostic]()
    for file in dict.fromkeys(files):
        try:
            states.append(tidy(file, rules_dir, write=not check))
        except TreenailError as error:
            faults += error.diagnostics
        else:
            _print([f"{file}: {words[states[-1]]}"] if states[-1] != TIDY else [])
    if TIDY in states:
        click.echo(f"{counted(states.count(TIDY), 'file')} in the standard layout already.")
    if faults:
        raise TreenailError(*faults)
    sys.exit(FINDING if check and set(states) != {TIDY} else 0)


@click.command()
@click.argument("name", metavar="RULES")
@rules_dir_option
@click.option("--accept-warnings", is_flag=True, help="Release although lint gives warnings.")
def release(name: str, rules_dir: tuple[Path, ...], accept_warnings: bool) -> None:
    """Freeze an edition by recording its digest in its folder's released.lock.

    RULES is a file or PACK@EDITION. It must pass lint and its examples, build only on released
    editions, and hold examples that prove whatever it amends.
    """
    from treenail.cli.editions import find_editions
    from treenail.cli.releasing import obstacles, record_release
    from treenail.drafting import swing
    from treenail.engine.diff.alerts import alerts
    from treenail.engine.diff.other_standards import neighbors

    editions, found = find_editions([name], rules_dir)
    if len(editions) + bool(found) > 1:
        raise problem("usage", "Editions are released one at a time.", "Name one rule file.")
    found = found or obstacles(editions[0], accept_warnings)
    if found:
        _print_faults(found)
        only_warnings = all(one.severity == "warning" for one in found)
        hint = " Mend these, or add --accept-warnings." if only_warnings else ""
        click.echo(f"Not released.{hint}")
        sys.exit(FINDING)
    (edition,) = editions
    library, standard = edition.library, edition.library.standard(edition.label)
    for base in library.bases(edition.label):
        moved = swing((library, base.label), (library, edition.label))
        _print([moved.heading, *(f"  {label}: {words}" for label, words in moved.lines)])
        _print(f"Look twice at {words}" for words in alerts(base, standard))
    lock = record_release(edition)
    _print([f"Released {edition.label}, SHA-256 {standard.files[0].digest}", f"Recorded in {lock}"])
    _print([f"With all that it builds on, its SHA-256 is {standard.tree_digest()}"])
    for base in library.bases(edition.label):
        _print(f"{one.label} {one.words}." for one in neighbors(library, base, standard))


def _print(lines: Iterable[str]) -> None:
    for line in lines:
        click.echo(printable(line))


def _print_faults(faults: Iterable[Diagnostic]) -> None:
    for fault in faults:
        click.echo(f"{fault.render()}\n")


def _print_json(**fields: Any) -> None:
    click.echo(json.dumps({"format": 1, **fields}, indent=2))


def _fault_data(fault: Diagnostic) -> dict[str, Any]:
    data = {key: getattr(fault, key) for key in ("severity", "code", "subject", "message", "fix")}
    return data | {key: getattr(fault.place, key, None) for key in ("file", "line", "column")}


COMMANDS: list[click.Command] = [list_packs, new, carry, test, lint, fmt, release]
