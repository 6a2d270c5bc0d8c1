"""Starting and tidying rule files, for the command line and the workbench."""

import datetime
import os
import re
from collections.abc import Collection, Sequence
from pathlib import Path

from treenail import api
from treenail.engine.library import EDITION, Library, age, read_lock, rule_files
from treenail.engine.numbers.tables import Table
from treenail.engine.standard import Clause, Standard
from treenail.grammar.diagnostics import Place, printable, problem, suggest
from treenail.grammar.formatter import formatted
from treenail.grammar.source import Source
from treenail.reports.starters.rule_file import draft, steps

TIDY, UNTIDY, FROZEN = "tidy", "untidy", "frozen"
_PACK_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*(-[A-Za-z0-9]+)*")


def start(
    name: str,
    rules_dir: Sequence[Path],
    extends: str | None = None,
    replace: Sequence[str] = (),
    title: str = "",
    issuer: str = "",
) -> Path:
    """Write a new pack, edition or amendment into the first folder, and return its path.

    `name` is PACK or PACK@EDITION. `replace` names clauses, or symbols that stand for theirs.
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
    base = library.standard(extends or api.DEFAULT_PACK) if extends or replace else None
    clauses = list(dict.fromkeys(clause_named(base, wanted) for wanted in replace)) if base else []
    if base and not title:
        title = base.title if base.files[0].tree.name == pack else f"{base.title}, as amended"
    path = home / pack / f"{edition}.rules"
    named = " ".join([_quoted(path), *(f"--rules-dir {_quoted(folder)}" for folder in others)])
    text = steps(named, base, clauses)
    text += draft(label, title or "Title of these rules", issuer, base, clauses)
    source = Source(str(path), formatted(Source.of(str(path), text)))
    library.including(source)[0].standard(label)
    if os.path.lexists(path):
        raise problem("exists", "This file exists already.", "Move it away.", Place(str(path)))
    api.write_files({path: source.text.encode()}, make_folders=True)
    return path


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
    return formatted(Source.of(pack, draft(label, title, issuer, standard, clauses)))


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
    for item in standard.items:
        if isinstance(item, Table) and item.name == wanted:
            return standard.clauses[item.clause]
    fix = f"Its clauses are {', '.join(standard.clauses)}."
    raise problem(
        "unknown-clause",
        f'{standard.label} has no clause, symbol, table or check "{wanted}".',
        suggest(wanted, [*standard.clauses, *standard.symbols, *standard.checks], fix),
    )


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
    # A link is written through, so the lock that lies beside its target counts too.
    near = (folder for file in (path.absolute(), path.resolve()) for folder in file.parents[:2])
    if any(source.digest in read_lock(f).values() for f in (*near, *rules_dir, api.SHIPPED)):
        return FROZEN
    if write:
        api.write_files({path: text.encode()})
    return UNTIDY
