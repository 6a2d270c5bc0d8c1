"""Finds the rule editions that command-line arguments name, and their release states."""

import contextlib
import functools
from collections.abc import Iterator, Sequence
from pathlib import Path

from attrs import frozen

from treenail import api
from treenail.engine.library import Library, home_of, is_rule_file, is_rules_path, read_lock
from treenail.grammar.cached_trees import parse
from treenail.grammar.diagnostics import Diagnostic, Place, TreenailError, problem
from treenail.grammar.source import Source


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
    """Resolve files, folders and PACK@EDITION names to editions; with no names, all of them.

    A file that cannot be placed in a library is returned as its faults, and hides no other.
    """
    library_with = functools.cache(lambda *homes: api.open_library([*homes, *rules_dir]))
    library = library_with()
    if not names:
        return [Edition(library, label) for label in library.labels], []
    editions: dict[object, Edition] = {}
    faults: list[Diagnostic] = []
    for name in names:
        if not (is_rules_path(name) or Path(name).is_dir()):
            edition = Edition(library, library.select(name))
            editions.setdefault(edition.path.resolve(), edition)
            continue
        for path in rule_paths(Path(name)):
            try:
                source = Source.read(path)
                tree = parse(source)
                home = home_of(path, tree.name)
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


def rule_paths(path: Path) -> list[Path]:
    """List the rule files under a folder, or the path itself if it is a file."""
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
    tree_digest: str | None = None


def listings(library: Library) -> Iterator[Listing]:
    """Describe each edition in the library or its locks, for `rules list`."""
    shipped = read_lock(api.SHIPPED)
    for label in library.labels:
        source = library.source(label)
        title, tree = "(has errors: run treenail rules lint)", None
        with contextlib.suppress(TreenailError):
            title = library.file(label).tree.title
            tree = library.tree_digest(label)
        ours = shipped.get(label) == source.digest
        yield Listing(label, title, source.digest, library.state(label), ours, source.name, tree)
    for label in sorted(library.locked.keys() - library.labels):
        yield Listing(label, "", library.locked[label], "missing", False, "")
