"""A committee's work on its folders of rules: finding, starting, tidying and releasing files."""

import datetime
import functools
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from attrs import frozen

from treenail import api
from treenail.engine.authoring.lint import lint
from treenail.engine.authoring.trials import FAILED, examine, specific, unproven
from treenail.engine.library import (
    DRAFT,
    EDITION,
    LOCK_FILE,
    Library,
    age,
    is_rule_file,
    read_lock,
    rule_files,
)
from treenail.engine.standard import Clause, Standard
from treenail.grammar.diagnostics import (
    Diagnostic,
    Place,
    TreenailError,
    printable,
    problem,
    suggest,
)
from treenail.grammar.formatter import formatted
from treenail.grammar.parser import parse
from treenail.grammar.source import Source
from treenail.reports.drafts import draft

MISSING = "missing"
TIDY, UNTIDY, FROZEN = "tidy", "untidy", "frozen"
_PACK_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*(-[A-Za-z0-9]+)*")
_LOCK_HEADING = "# The released editions, each with the SHA-256 digest of its text.\n"


@frozen
class Edition:
    """A rule file, with the library in which it finds the packs that it builds on."""

    library: Library
    label: str

    @property
    def path(self) -> Path:
        return Path(self.library.source(self.label).name)


def find_editions(
    names: Sequence[str], rules_dir: Sequence[Path] = ()
) -> tuple[list[Edition], list[Diagnostic]]:
    """What files, folders and PACK@EDITION names stand for; with none, the whole library.

    A file that cannot be placed in a library is returned as its faults, and hides no other.
    """
    library_with = functools.cache(lambda *homes: api.open_library([*homes, *rules_dir]))
    library = library_with()
    if not names:
        return [Edition(library, label) for label in library.labels], []
    editions: dict[object, Edition] = {}
    faults: list[Diagnostic] = []
    for name in names:
        if not _is_path(name):
            edition = Edition(library, library.select(name))
            editions.setdefault(edition.path.resolve(), edition)
            continue
        for path in rule_paths(Path(name)):
            try:
                source = Source.read(path)
                tree = parse(source)
                home = _home(path, tree.name)
                # One loose file may lie among anything, so its neighbors count only if named.
                beside = home != path.parent or path != Path(name)
                outer = [home.parent] if home == path.parent and home.parent == Path(name) else []
                found = library_with(home, *outer) if beside else library
                label = f"{tree.name}@{path.stem}" if home != path.parent else tree.label
                if not beside or label not in found.labels:
                    found, label = found.including(source, home)
                editions.setdefault(path.resolve(), Edition(found, label))
            except TreenailError as error:
                faults += error.diagnostics
    return list(editions.values()), list(dict.fromkeys(faults))


def _is_path(name: str) -> bool:
    path = Path(name)
    return path.exists() or path.suffix.lower() in (".rules", ".txt") or path.name != name


def rule_paths(path: Path) -> list[Path]:
    """The file itself, or every rule file under the folder."""
    if path.is_file():
        return [path]
    found = [
        file
        for file in sorted(path.rglob("*"))
        if is_rule_file(file) and not any(p.startswith(".") for p in file.relative_to(path).parts)
    ]
    if not found:
        message = "There are no rule files here." if path.is_dir() else "No such file or folder."
        fix = "Name a .rules file, or a folder that holds some."
        raise problem("no-rules", message, fix, Place(str(path)))
    return found


def _home(path: Path, pack: str) -> Path:
    """The folder of rules that a file belongs to, which is where its lock is kept."""
    folder = path.parent if path.parent.name not in ("", "..") else path.parent.resolve()
    return folder.parent if folder.name == pack and EDITION.fullmatch(path.stem) else path.parent


@frozen
class Listing:
    label: str
    title: str
    digest: str
    state: str
    """released, draft, altered since release, or missing though a lock records it."""
    shipped: bool
    """Whether this very text was released with Treenail."""
    file: str


def listings(library: Library) -> Iterator[Listing]:
    shipped = read_lock(api.SHIPPED)
    for label in library.labels:
        source = library.source(label)
        try:
            title = library.file(label).tree.title
        except TreenailError:
            title = "(has errors: run treenail rules lint)"
        ours = shipped.get(label) == source.digest
        yield Listing(label, title, source.digest, library.state(label), ours, source.name)
    for label in sorted(library.locked.keys() - library.labels):
        yield Listing(label, "", library.locked[label], MISSING, False, "")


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
    clauses = list(dict.fromkeys(_clause(base, wanted) for wanted in replace)) if base else []
    if base and not title:
        title = base.title if base.files[0].tree.name == pack else f"{base.title}, as amended"
    path = home / pack / f"{edition}.rules"
    named = " ".join([_quoted(path), *(f"--rules-dir {_quoted(folder)}" for folder in others)])
    text = draft(label, title or "Title of these rules", issuer, named, base, clauses)
    source = Source(str(path), formatted(Source.of(str(path), text)))
    library.including(source)[0].standard(label)
    if os.path.lexists(path):
        raise problem("exists", "This file exists already.", "Move it away.", Place(str(path)))
    api.write_files({path: source.text.encode()}, make_folders=True)
    return path


def _new_label(name: str, taken: set[str]) -> str:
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


def _clause(standard: Standard, wanted: str) -> Clause:
    if wanted in standard.clauses:
        return standard.clauses[wanted]
    if holder := standard.symbols.get(wanted) or standard.checks.get(wanted):
        return standard.clauses[holder.clause]
    fix = f"Its clauses are {', '.join(standard.clauses)}."
    raise problem(
        "unknown-clause",
        f'{standard.label} has no clause, symbol or check "{wanted}".',
        suggest(wanted, [*standard.clauses, *standard.symbols, *standard.checks], fix),
    )


def _quoted(path: Path) -> str:
    """As a shell takes it, on one line."""
    text = printable(path.as_posix())
    return text if re.fullmatch(r"[\w./:@-]+", text) else f'"{text}"'


def tidy(path: Path, rules_dir: Sequence[Path] = (), write: bool = True) -> str:
    """Lay a file out, and say how it was found: tidy, untidy, or untidy and frozen by release."""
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


def obstacles(edition: Edition, accept_warnings: bool = False) -> list[Diagnostic]:
    """Every reason for which an edition cannot be released."""
    library, label = edition.library, edition.label
    shipped = rule_files(api.SHIPPED).get(label)
    if library.state(label) != DRAFT or (shipped and not shipped.samefile(edition.path)):
        return [
            Diagnostic(
                "released",
                f"{label} is {'shipped with Treenail' if shipped else 'released already'}, "
                "and an edition is released only once.",
                f"Make any change in a new edition: treenail rules new {label.partition('@')[0]}",
                Place(str(edition.path)),
            )
        ]
    found = [one for one in lint(library, label) if one.severity == "error" or not accept_warnings]
    try:
        examination = examine(library, label)
    except TreenailError:
        return found
    for file in examination.standard.files[1:]:
        if library.state(file.label) == DRAFT:
            found.append(
                examination.standard.files[0].tree.span.diagnostic(
                    "builds-on-draft",
                    f"This builds on {file.label}, which is not released and could still change.",
                    f"Release that first: treenail rules release {file.tree.source.name}",
                )
            )
    for trial in examination.trials:
        if trial.status == FAILED:
            missed = [
                f"{one.name} is {one.computed}, not {one.expected}."
                for one in trial.findings
                if not one.met
            ]
            found.append(
                trial.example.tree.span.diagnostic(
                    "example-fails",
                    " ".join([f'"{trial.title}" fails under {label}:', *missed, *trial.reasons]),
                    "Correct the rules or the example.",
                )
            )
    parts = [*unproven(examination.standard), *(p for t in examination.trials for p in t.unproven)]
    for part in specific(parts):
        found.append(
            part.span.diagnostic(
                "unproven",
                f"This is amended, but no example in {part.file} reaches it: {part.description}.",
                "Add an example, worked by hand, whose expected result depends on it.",
            )
        )
    return found


def record_release(edition: Edition) -> Path:
    """Add the digest to the lock of the edition's folder, which keeps every line that it has."""
    lock = _home(edition.path, edition.label.partition("@")[0]) / LOCK_FILE
    if edition.label in read_lock(lock.parent):
        message = f"{edition.label} is released already."
        raise problem("released", message, "Start a new edition.", Place(str(lock)))
    text = Source.read(lock).text.rstrip("\n") + "\n" if lock.exists() else _LOCK_HEADING
    digest = edition.library.file(edition.label).digest
    api.write_files({lock: f"{text}{edition.label} {digest}\n".encode()})
    return lock
