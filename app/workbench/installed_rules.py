"""The installed rules, kept loaded, and the packs that are offered."""

import contextlib
import functools
import threading
from pathlib import Path

from attrs import frozen

from treenail import api
from treenail.engine.library import LOCK_FILE, Library, rule_files
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.source import Source

_LOADING = threading.Lock()


@frozen
class Pack:
    """A rule pack, as the workbench's picker offers it."""

    name: str
    title: str
    editions: list[str]
    """Exact labels, newest first."""
    family: str
    """The pack that it amends, or itself. Packs of one family describe the same joint."""
    whole: bool
    """False for a part of another pack, under which a joint would be only partly checked."""


@frozen
class InstalledRules:
    """A handle on the rule library, small enough to send to a worker process."""

    folders: tuple[Path, ...]
    uploaded: tuple[tuple[str, bytes], ...] = ()
    """Rule files that came with the work in hand, by name."""

    @property
    def library(self) -> Library:
        """The library, reloaded when a file in the user's folders is saved, added or removed."""
        paths = [path for folder in self.folders for path in rule_files(folder).values()]
        paths += [lock for folder in self.folders if (lock := folder / LOCK_FILE).exists()]
        stamps = tuple((path, path.stat().st_mtime_ns, path.stat().st_size) for path in paths)
        installed = _open(self.folders, stamps)
        return _with_uploads(installed, self.uploaded) if self.uploaded else installed

    @property
    def packs(self) -> dict[str, Pack]:
        with _LOADING:
            return _packs(self.library)

    def pack_of(self, label: str) -> Pack:
        return self.packs[self.library.select(label).partition("@")[0]]


@functools.lru_cache(maxsize=2)
def _open(folders: tuple[Path, ...], stamps: object) -> Library:
    return api.open_library(folders)


@functools.lru_cache(maxsize=4)
def _with_uploads(library: Library, uploaded: tuple[tuple[str, bytes], ...]) -> Library:
    for name, content in uploaded:
        library, _ = library.including(Source.decode(name, content))
    return library


@functools.lru_cache(maxsize=6)
def _packs(library: Library) -> dict[str, Pack]:
    trees = []
    for label in library.labels:
        # A broken file is still offered, and choosing it shows the fault.
        with contextlib.suppress(TreenailError):
            trees.append(library.file(label).tree)
    shipped = {label.partition("@")[0] for label in rule_files(api.SHIPPED)}
    links = [(tree.name, link) for tree in trees for link in tree.links if link.pack != tree.name]
    amends = {name: link.pack for name, link in links if link.verb == "extends"}
    # A user's pack may use a shipped one, which is no less whole for that.
    parts = {
        link.pack
        for name, link in links
        if link.verb != "extends" and (name in shipped or link.pack not in shipped)
    }
    titles, packs = {tree.name: tree.title for tree in trees}, {}
    for name in dict.fromkeys([api.DEFAULT_PACK, *library.packs]):
        family = name
        for _ in amends:
            family = amends.get(family, family)
        whole = not {name, family} & parts
        editions = library.editions(name)[::-1]
        with contextlib.suppress(TreenailError):
            whole = whole and bool(library.standard(editions[0]).checks)
        packs[name] = Pack(name, titles.get(name, name), editions, family, whole)
    return packs
