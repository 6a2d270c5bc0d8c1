"""Finds rule files by pack and edition, and loads each standard once."""

import contextlib
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from pathlib import Path, PurePath

from treenail.engine.advisories import Advisory, concerning, read_advisories
from treenail.engine.standard import RuleFile, Standard, digest_over
from treenail.engine.typecheck.cached_standards import check, check_once
from treenail.engine.typecheck.composition import compose
from treenail.grammar import syntax
from treenail.grammar.cached_trees import parse, parse_once
from treenail.grammar.diagnostics import Place, TreenailError, listed, problem, suggest
from treenail.grammar.source import Source

LOCK_FILE = "released.lock"
_HEADER = re.compile(r"^[^\S\n]*pack\s+([\w-]+)\s+edition\s+(\d{4}\.\d{1,4})\b", re.MULTILINE)
EDITION = re.compile(r"[0-9]{4}\.[0-9]{1,4}")
RELEASED, DRAFT, ALTERED = "released", "draft", "altered"


class LocalRelease(RuleFile):
    """A rule file released in its own folder's lock. Calculations treat it as any local file."""

    __slots__ = ()


def is_draft(file: RuleFile) -> bool:
    """Whether a rule file is released neither with Treenail nor in its own folder."""
    return not (file.released or isinstance(file, LocalRelease))


def release_words(file: RuleFile) -> str:
    """A file's release status in words, for a committee's documents and never a calculation."""
    if isinstance(file, LocalRelease):
        return f"released by {file.tree.issuer or 'its authors'}"
    return "released" if file.released else "not released"


def files_data(standard: Standard) -> list[dict[str, str | bool]]:
    """The JSON description of each rule file in a standard."""
    return [
        file_data(file) | {"tree_sha256": standard.tree_digest(file)} for file in standard.files
    ]


def file_data(file: RuleFile) -> dict[str, str | bool]:
    """How every JSON document names a rule file."""
    return {
        "pack": file.tree.name,
        "edition": file.tree.edition,
        "sha256": file.digest,
        "released": file.released,
    }


def read_lock(folder: Path) -> dict[str, str]:
    """The digest of each released edition in a folder of rules."""
    path = folder / LOCK_FILE
    lines = Source.read(path).text.splitlines() if path.exists() else []
    pairs = (line.split() for line in lines if not line.startswith("#"))
    return {pair[0]: pair[1] for pair in pairs if len(pair) == 2}


def is_rule_file(path: PurePath) -> bool:
    """Whether a path is named as a rule file, allowing for the `.txt` that Notepad adds."""
    return not path.name.startswith(".") and path.name.lower().endswith((".rules", ".rules.txt"))


def is_rules_path(name: str) -> bool:
    """Whether a name given for rules is that of a file or a folder, and not PACK@EDITION."""
    path = Path(name)
    return path.is_file() or path.suffix.lower() in (".rules", ".txt") or path.name != name


def home_of(path: Path, pack: str) -> Path:
    """The folder of rules that a file belongs to, which is where its lock is kept."""
    folder = path.parent if path.parent.name not in ("", "..") else path.parent.resolve()
    return folder.parent if folder.name == pack and EDITION.fullmatch(path.stem) else path.parent


def rule_files(folder: Path) -> dict[str, Path]:
    """The rule files in a folder, by PACK@EDITION: `<pack>/<edition>.rules`, or loose files."""
    found: dict[str, Path] = {}
    for path in sorted(p for pattern in ("*", "*/*") for p in folder.glob(pattern)):
        if not is_rule_file(path):
            continue
        if path.parent != folder and EDITION.fullmatch(path.stem):
            label = f"{path.parent.name}@{path.stem}"
        else:
            source = Source.read(path)
            header = _HEADER.search(source.text)
            label = f"{header[1]}@{header[2]}" if header else parse(source).label
        if label in found:
            raise problem(
                "edition-twice",
                f"This file and {found[label]} are both {label}.",
                "Remove one, or give it its own edition.",
                Place(str(path)),
            )
        found[label] = path
    return found


def age(label: str) -> tuple[int, ...]:
    """The year and revision of PACK@EDITION, as a sort key."""
    return tuple(int(part) for part in label.partition("@")[2].split("."))


def _how_to_pin(standard: Standard) -> str:
    label, key = standard.label, "rules" if standard.checks else "combinations"
    return f'To keep these results, write {key} = "{label}".'


class Library:
    """Rule files from the user's folders, searched in order, and then the shipped ones."""

    def __init__(
        self,
        entries: Mapping[str, Path | Source],
        released: Mapping[str, str],
        folders: Iterable[Path] = (),
        advisories: Iterable[Advisory] = (),
    ) -> None:
        """Indexes rule files. Only `released`, Treenail's own lock, removes a report's warning."""
        self._entries = dict(entries)
        self._released = released
        self._folders = tuple(folders)
        self._advisories = tuple(advisories)
        self._advised: dict[Standard, tuple[Advisory, ...]] = {}
        self._files: dict[str, RuleFile] = {}
        self._standards: dict[str, Standard] = {}
        self._selected: dict[str, str] = {}
        self._loadable: dict[str, list[Standard]] = {}

    @classmethod
    def open(cls, shipped: Path, folders: Iterable[Path] = ()) -> "Library":
        entries: dict[str, Path] = {}
        folders = tuple(folders)
        for folder in folders:
            found = rule_files(folder)
            if not found:
                raise problem(
                    "no-rules",
                    "There are no rule files here." if folder.is_dir() else "No such folder.",
                    "Name the folder that holds <pack>/<edition>.rules.",
                    Place(str(folder)),
                )
            entries = found | entries
        # A loose file's lock lies beside it, even in a subfolder.
        homes = dict.fromkeys([*folders, *(path.parent for path in entries.values())])
        advisories = [one for folder in (shipped, *folders) for one in read_advisories(folder)]
        return cls(rule_files(shipped) | entries, read_lock(shipped), homes, advisories)

    def including(self, source: Source, home: Path | None = None) -> tuple["Library", str]:
        """A library in which this text stands for the edition that it names, and that name.

        `home` is the folder whose lock would record it.
        """
        label = parse(source).label
        folders = (home, *self._folders) if home else self._folders
        entries = {**self._entries, label: source}
        library = Library(entries, self._released, folders, self._advisories)
        library._files = {name: file for name, file in self._files.items() if name != label}
        return library, label

    @cached_property
    def locked(self) -> dict[str, str]:
        """The digest of each edition released with Treenail, or else in one of the folders."""
        digests: dict[str, str] = {}
        for folder in self._folders:
            digests = read_lock(folder) | digests
        return {**digests, **self._released}

    def source(self, label: str) -> Source:
        entry = self._entries[label]
        if label in self._files:
            return self._files[label].tree.source
        return entry if isinstance(entry, Source) else Source.read(entry)

    def state(self, label: str) -> str:
        if label not in self.locked:
            return DRAFT
        return RELEASED if self.locked[label] == self.source(label).digest else ALTERED

    @property
    def labels(self) -> list[str]:
        return sorted(self._entries, key=lambda label: (label.partition("@")[0], age(label)))

    @property
    def packs(self) -> list[str]:
        return list(dict.fromkeys(label.partition("@")[0] for label in self.labels))

    def editions(self, pack: str) -> list[str]:
        return [label for label in self.labels if label.partition("@")[0] == pack]

    def select(self, wanted: str, place: Place | None = None) -> str:
        """The exact edition meant by PACK, PACK@YEAR or PACK@YEAR.REVISION."""
        if wanted not in self._selected:
            name, _, edition = (part.strip() for part in wanted.partition("@"))
            packs = {label.partition("@")[0].lower(): label for label in self.labels}
            editions = self.editions(packs.get(name.lower(), "").partition("@")[0])
            if not editions:
                fix = suggest(name, packs, f"The packs are {listed(list(packs), 'and')}.")
                raise problem("unknown-pack", f'There is no pack named "{name}".', fix, place)
            matches = [e for e in editions if not edition or f"@{edition}." in f"{e}."]
            if not matches:
                message = f'{name} has no edition "{edition}".'
                raise problem("unknown-edition", message, f"Use {listed(editions)}.", place)
            self._selected[wanted] = matches[-1]
        return self._selected[wanted]

    def standard(self, wanted: str, place: Place | None = None) -> Standard:
        label = self.select(wanted, place)
        if label not in self._standards:
            composition = compose(self.file(label), self._linked)
            stored = all(self._is_stored(f.label, f.released) for f in composition.files)
            self._standards[label] = check_once(composition) if stored else check(composition)
        return self._standards[label]

    def file(self, label: str) -> RuleFile:
        if label not in self._files:
            source = self.source(label)
            released = self._released.get(label) == source.digest
            tree = parse_once(source) if self._is_stored(label, released) else parse(source)
            if tree.label != label:
                raise tree.span.error(
                    "wrong-name",
                    f"This file is stored as {label}, but it calls itself {tree.label}.",
                    f"Correct this line, or store the file as {tree.name}/{tree.edition}.rules.",
                )
            local = not released and self.locked.get(label) == source.digest
            self._files[label] = (LocalRelease if local else RuleFile)(tree, released)
        return self._files[label]

    def _is_stored(self, label: str, released: bool) -> bool:
        """Only what is shipped is cached, or every draft and every audited report would be."""
        return released and isinstance(self._entries[label], Path)

    def remarks(self, wanted: str) -> Iterator[str]:
        """Warnings for a report: that the rules were altered, or no exact edition was named."""
        standard = self.standard(wanted)
        root = standard.files[0]
        for file in standard.files:
            if self.state(file.label) == ALTERED:
                yield (
                    f"Altered rules: {file.label} has been changed since its release. Its SHA-256 "
                    f"digest starts {file.digest[:12]}, and {LOCK_FILE} records "
                    f"{self.locked[file.label][:12]}."
                )
        local = root.label not in self._released
        draft = root.label not in self.locked
        year = wanted.partition("@")[2].strip()
        if not EDITION.fullmatch(year) and (local or not year):
            which = f", which is {'a draft' if draft else 'a local edition'} from a folder of rules"
            yield (
                f'"{wanted}" names no exact edition, so the newest was used: {root.label}'
                f"{which if local else ''}. {_how_to_pin(standard)}"
            )

    def hints(self, wanted: str) -> Iterator[str]:
        """Advice to name an exact edition, where a joint names only a year."""
        label, year = self.select(wanted), wanted.partition("@")[2].strip()
        if year and not EDITION.fullmatch(year) and label in self._released:
            pin = _how_to_pin(self.standard(label))
            yield f'"{wanted}" names no exact edition, so {label} was used. {pin}'

    def advisories(self, standard: Standard) -> tuple[Advisory, ...]:
        if standard not in self._advised:
            self._advised[standard] = concerning(standard, self._advisories)
        return self._advised[standard]

    def loadable_editions(self, pack: str) -> list[Standard]:
        """The editions of a pack, newest first, leaving out any that fail to load."""
        if pack not in self._loadable:
            self._loadable[pack] = []
            for label in reversed(self.editions(pack)):
                with contextlib.suppress(TreenailError):
                    self._loadable[pack].append(self.standard(label))
        return self._loadable[pack]

    def tree_digest(self, label: str) -> str:
        return digest_over(compose(self.file(label), self._linked).files)

    def bases(self, label: str) -> list[Standard]:
        """What an edition amends; or, if it stands alone, the edition before it."""
        tree = self.file(label).tree
        earlier = [other for other in self.editions(tree.name) if age(other) < age(label)]
        found = []
        for wanted in [link.label for link in tree.extended] or earlier[-1:]:
            with contextlib.suppress(TreenailError):
                found.append(self.standard(wanted))
        return found

    def built_on(self, labels: Collection[str]) -> Iterator[Standard]:
        """Every standard that loads and holds one of these files."""
        packs = {label.partition("@")[0] for label in labels}
        for label in self.labels:
            try:
                if packs.isdisjoint(self._packs_under(label)):
                    continue
                standard = self.standard(label)
            except TreenailError:
                continue
            if any(file.label in labels for file in standard.files):
                yield standard

    def parts(self) -> set[str]:
        """The packs that others use. A user's pack does not make a part of a shipped one."""
        found = set()
        for label in self.labels:
            with contextlib.suppress(TreenailError):
                used = (link for link in self.file(label).tree.links if link.verb != "extends")
                ours = label in self._released
                found |= {link.pack for link in used if ours or link.label not in self._released}
        return found

    def wholes(self) -> Iterator[Standard]:
        """The newest edition of each pack that checks something, and is no part of another."""
        parts = self.parts()
        for pack in (pack for pack in self.packs if pack not in parts):
            with contextlib.suppress(TreenailError):
                if (standard := self.standard(pack)).checks:
                    yield standard

    def _packs_under(self, label: str) -> set[str]:
        """From the links alone, which is much quicker than loading."""
        files = [self.file(label)]
        for file in files:
            files += {self._linked(link) for link in file.tree.links} - set(files)
        return {file.tree.name for file in files}

    def _linked(self, link: syntax.Link) -> RuleFile:
        label = link.label
        return self.file(label if label in self._entries else self.select(label, link.span.place))
