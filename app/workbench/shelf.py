"""The installed rules, kept loaded, and the packs that are offered."""

import functools
import threading
from pathlib import Path

from attrs import frozen

from treenail import api
from treenail.engine.library import Library, rule_files
from treenail.grammar.diagnostics import TreenailError

_LOADING = threading.Lock()


@frozen
class Pack:
    name: str
    title: str
    editions: list[str]
    """Exact labels, newest first."""
    family: str
    """The pack that it amends, or itself. Packs of one family describe the same joint."""
    whole: bool
    """False for a part of another pack, under which a joint would be only partly checked."""


@frozen
class Shelf:
    """Small enough to hand to a worker, which loads the same rules for itself."""

    folders: tuple[Path, ...]

    @property
    def library(self) -> Library:
        return self._loaded()[0]

    @property
    def packs(self) -> dict[str, Pack]:
        return self._loaded()[1]

    def pack_of(self, label: str) -> Pack:
        return self.packs[self.library.select(label).partition("@")[0]]

    def _loaded(self) -> tuple[Library, dict[str, Pack]]:
        """Loaded again when a file in the user's folders is saved, added or removed."""
        paths = [path for folder in self.folders for path in rule_files(folder).values()]
        stamps = tuple((path, path.stat().st_mtime_ns, path.stat().st_size) for path in paths)
        with _LOADING:
            return _load(self.folders, stamps)


@functools.lru_cache(maxsize=1)
def _load(folders: tuple[Path, ...], stamps: object) -> tuple[Library, dict[str, Pack]]:
    library = api.open_library(folders)
    trees, used = {}, set()
    for label in library.labels:
        try:
            file = library.file(label)
        except TreenailError:
            continue  # It is still offered, and choosing it shows the fault.
        trees[file.tree.name] = file.tree
        used |= {link.pack for link in file.tree.links if link.verb != "extends"}

    def family(name: str, seen: tuple[str, ...] = ()) -> str:
        files = (library.file(e).tree for e in library.editions(name)[:1] if name in trees)
        bases = [link.pack for tree in files for link in tree.links if link.verb == "extends"]
        return family(bases[0], (*seen, name)) if bases and name not in seen else name

    packs = {}
    for name in dict.fromkeys([api.DEFAULT_PACK, *(e.partition("@")[0] for e in library.labels)]):
        title = trees[name].title if name in trees else name
        whole = name == api.DEFAULT_PACK or family(name) not in used
        packs[name] = Pack(name, title, library.editions(name)[::-1], family(name), whole)
        if whole:
            # Loaded here, under the lock, so that requests only read the library.
            library.loadable_editions(name)
    return library, packs
