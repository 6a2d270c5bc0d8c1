"""Starting, linting, trying and tidying rule files, for the command line and the workbench."""

import contextlib
import datetime
import os
import re
from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from attrs import evolve

from treenail import api, examples
from treenail.engine.diff.other_standards import shared_changes, sharing
from treenail.engine.impact.rule_swaps import Rules, measure
from treenail.engine.impact.swing import Swing
from treenail.engine.library import DRAFT, EDITION, Library, age, read_lock, rule_files
from treenail.engine.numbers.tables import Table
from treenail.engine.proving.lint import lint as lint_rules
from treenail.engine.standard import Clause, Standard
from treenail.grammar.diagnostics import (
    Diagnostic,
    Place,
    TreenailError,
    in_file_order,
    listed,
    printable,
    problem,
    suggest,
)
from treenail.grammar.formatter import formatted
from treenail.grammar.source import Source
from treenail.reports.drawings.composition import drawing_faults
from treenail.reports.starters.rule_file import as_written, carried, draft, steps

TIDY, UNTIDY, FROZEN = "tidy", "untidy", "frozen"
_EXAMPLES = Path(examples.__file__).parent
_TRIED = (
    *("tie-beam.toml", "splitting-failure.toml", "needs-review.toml", "oak-kessel.toml"),
    *("pine-yield-model.toml", "poplar-correlation.toml", "knife-plate.toml", "steel-bolt.toml"),
    *("barn/barn.toml", "bent/bent.toml", "house/house.toml"),
)
_PACK_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*(-[A-Za-z0-9]+)*")


def start(
    name: str,
    rules_dir: Sequence[Path],
    extends: str | None = None,
    replace: Sequence[str] = (),
    title: str = "",
    issuer: str = "",
    amend: Sequence[str] = (),
    tell: Callable[[str], None] = lambda _: None,
) -> Path:
    """Write a new pack, edition or amendment into the first folder, and return its path.

    `name` is PACK or PACK@EDITION. `replace` names clauses, or symbols that stand for theirs.
    `amend` names tables. `tell` hears of each clause that other standards share.
    """
    home, *others = rules_dir
    library = api.open_library([home, *others] if rule_files(home) else others)
    taken = {*library.labels, *library.locked, *read_lock(home)}
    label = _new_label(name, taken)
    pack, _, edition = label.partition("@")
    editions = library.editions(pack)
    if editions and extends is None:
        extends = next((e for e in reversed(editions) if age(e) < age(label)), None)
        if extends is None:
            message = f"{label} would be older than every edition of {pack}."
            raise problem("usage", message, "Give a later edition, or none.")
    base = library.standard(extends or api.DEFAULT_PACK) if extends or replace or amend else None
    clauses = list(dict.fromkeys(clause_named(base, wanted) for wanted in replace)) if base else []
    tables = [_table_named(base, wanted) for wanted in dict.fromkeys(amend)] if base else []
    if base and not title:
        title = base.title if base.files[0].tree.name == pack else f"{base.title}, as amended"
    path = home / pack / f"{edition}.rules"
    named = " ".join([_quoted(path), *(f"--rules-dir {_quoted(folder)}" for folder in others)])
    text = steps(named, base, clauses)
    shared = _shared(library, base, [*clauses, *(base.clauses[t.clause] for t in tables if base)])
    shared += [
        f"Once it is written, carry the change into them: treenail rules carry {named}"
    ] * bool(shared)
    text += draft(label, title or "Title of these rules", issuer, base, clauses, tables, shared)
    source = Source(str(path), formatted(Source.of(str(path), text)))
    library.including(source)[0].standard(label)
    if os.path.lexists(path):
        raise problem("exists", "This file exists already.", "Move it away.", Place(str(path)))
    api.write_files({path: source.text.encode()}, make_folders=True)
    for sentence in shared:
        tell(sentence)
    return path


def _shared(library: Library, base: Standard | None, clauses: Sequence[Clause]) -> list[str]:
    if base is None or base.files[0].tree.name in library.parts():
        return []
    return [
        f"Clause {clause.number} is shared with {listed(others, 'and')}, where it stays as it is."
        for clause in dict.fromkeys(clauses)
        if (others := [one.label for one in sharing(library, base, clause)])
    ]


def carry(library: Library, label: str, home: Path) -> list[Path]:
    """Write an amendment of each other standard that shares a clause which this file amends."""
    standard, files = library.standard(label), dict[Path, bytes]()
    pack, taken = standard.files[0].tree, {*library.labels, *library.locked}
    for base in library.bases(label):
        for other, numbers in shared_changes(library, base, standard).items():
            tables = [f"table {name}" for name, t in other.tables.items() if t.clause in numbers]
            blocks = [as_written(one) for one in pack.clauses if one.number in (*numbers, *tables)]
            name = other.files[0].tree.name
            new = _new_label(
                name if pack.name == base.files[0].tree.name else f"{pack.name}-{name}", taken
            )
            for example in map(as_written, pack.examples):
                text = carried(new, standard, other, [*blocks, example])
                faults = lint_source(library, Source.of(new, text))
                if not any(fault.subject.startswith("example") for fault in faults):
                    blocks.append(example)
            path = home / f"{new.replace('@', '/')}.rules"
            if os.path.lexists(path):
                raise problem(
                    "exists", "This file exists already.", "Move it away.", Place(str(path))
                )
            files[path] = formatted(
                Source.of(str(path), carried(new, standard, other, blocks))
            ).encode()
    api.write_files(files, make_folders=True)
    return list(files)


def lint(library: Library, label: str) -> list[Diagnostic]:
    """List the errors and warnings of an edition, with those of a draft's drawing."""
    found = lint_rules(library, label)
    if library.state(label) == DRAFT:
        with contextlib.suppress(TreenailError):
            found += drawing_faults(library.standard(label))
    return in_file_order(found)


def lint_source(library: Library, source: Source) -> list[Diagnostic]:
    """Lint the text of a draft, which need not be saved, nor even parse."""
    try:
        return lint(*library.including(source))
    except TreenailError as error:
        return list(error.diagnostics)


def swing(before: Rules, after: Rules) -> Swing:
    """Try a change of rules on the example joints that come with Treenail."""
    try:
        found = measure(before, after, [_EXAMPLES / name for name in _TRIED], api.DEFAULT_PACK)
    except TreenailError:
        return Swing.of(())  # These rules concern none of them.
    return Swing.of([evolve(joint, file=Path(joint.file).name) for joint in found.joints])


def first_text(library: Library, kind: str, base: str, name: str, issuer: str, clause: str) -> str:
    """Return the text of a new draft. `kind` is "amendment", "edition", "pack" or "copy"."""
    if kind == "copy":
        return library.source(library.select(base)).text
    standard = None if kind == "pack" else library.standard(base)
    pack, title = "-".join(re.findall("[a-z0-9]+", name.lower())), name
    if standard and kind == "edition":
        pack, title = standard.files[0].tree.name, standard.title
    elif not pack[:1].isalpha():
        raise problem("usage", "The draft needs a name.", "Start it with a letter from A to Z.")
    label = _new_label(pack, {*library.labels, *library.locked})
    clauses = [clause_named(standard, clause)] if standard and clause else []
    shared = _shared(library, standard, clauses)
    return formatted(Source.of(pack, draft(label, title, issuer, standard, clauses, (), shared)))


def _new_label(name: str, taken: Collection[str]) -> str:
    pack, at, edition = name.partition("@")
    if not _PACK_NAME.fullmatch(pack):
        fix = "Use letters, digits and hyphens, as in: lake-county"
        raise problem("usage", f'"{pack}" cannot be the name of a pack.', fix)
    labels = [one for one in taken if re.fullmatch(f"{pack}@{EDITION.pattern}", one, re.IGNORECASE)]
    pack = min(labels).partition("@")[0] if labels else pack
    if not at:
        year, revision = max([(datetime.date.today().year, 0), *map(age, labels)])
        edition = f"{year}.{revision + 1}"
    if not EDITION.fullmatch(edition):
        fix = f"Give a year and a revision, as in: {pack}@2026.1"
        raise problem("usage", f'"{edition}" is not an edition.', fix)
    if age(label := f"{pack}@{edition}") in map(age, labels):
        fix = f'Leave out "@{edition}" to start the next edition.'
        raise problem("exists", f"{label} exists already.", fix)
    return label


def clause_named(standard: Standard, wanted: str) -> Clause:
    """Find a clause by its number, or by a symbol, check or table that it defines."""
    if wanted in standard.clauses:
        return standard.clauses[wanted]
    if holder := standard.symbols.get(wanted) or standard.checks.get(wanted):
        return standard.clauses[holder.clause]
    if table := standard.tables.get(wanted):
        return standard.clauses[table.clause]
    fix = f"Its clauses are {', '.join(standard.clauses)}."
    raise problem(
        "unknown-clause",
        f'{standard.label} has no clause, symbol, table or check "{wanted}".',
        suggest(wanted, [*standard.clauses, *standard.symbols, *standard.checks], fix),
    )


def _table_named(standard: Standard, wanted: str) -> Table:
    if wanted not in standard.tables:
        fix = suggest(wanted, standard.tables, f"Its tables are {', '.join(standard.tables)}.")
        raise problem("unknown-table", f'{standard.label} has no table "{wanted}".', fix)
    return standard.tables[wanted]


def _quoted(path: Path) -> str:
    """Quote a path for a shell, on one line."""
    text = printable(path.as_posix())
    return text if re.fullmatch(r"[\w./:@-]+", text) else f'"{text}"'


def tidy(path: Path, rules_dir: Sequence[Path] = (), write: bool = True) -> str:
    """Format a rule file, and return how it was found: TIDY, UNTIDY, or FROZEN by a release."""
    source = Source.read(path)
    text = formatted(source)
    if text == source.text:
        return TIDY
    if is_frozen(source, rules_dir):
        return FROZEN
    if write:
        api.write_files({path: text.encode()})
    return UNTIDY


def is_frozen(source: Source, rules_dir: Sequence[Path]) -> bool:
    """Whether this very text is released, here or with Treenail."""
    path = Path(source.name)
    # A link is written through, so the lock that lies beside its target counts too.
    near = (folder for file in (path.absolute(), path.resolve()) for folder in file.parents[:2])
    return any(source.digest in read_lock(f).values() for f in (*near, *rules_dir, api.SHIPPED))
