"""What a revision means for the other standards of a library."""

from attrs import evolve

from treenail.engine.diff.changes import Comparison, Neighbor, compare
from treenail.engine.library import Library
from treenail.engine.numbers.units import System
from treenail.engine.standard import RuleFile, Standard
from treenail.engine.typecheck.checker import check_standard
from treenail.engine.typecheck.composition import compose
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import TreenailError


def compare_within(
    library: Library, old: Standard, new: Standard, system: System | None = None
) -> Comparison:
    """Compares two standards, and adds the effect on the others in the library that holds `old`."""
    return evolve(compare(old, new, system), neighbors=tuple(neighbors(library, old, new)))


def neighbors(library: Library, old: Standard, new: Standard) -> list[Neighbor]:
    """The other standards that use a file which the revision changes, not just extend it."""
    was, now = ({f.tree.name: f for f in side.files[::-1]} for side in (old, new))
    moved = {was[pack].label: now[pack] for pack in was.keys() & now.keys()}
    moved = {
        label: file for label, file in moved.items() if file.digest != was[file.tree.name].digest
    }
    built = [one for one in library.built_on(moved) if one.label not in (old.label, new.label)]
    used = {
        link.label
        for one in built
        for f in one.files
        for link in f.tree.links
        if link.verb != "extends"
    }
    found = []
    for standard in built:
        newest = {file.tree.name: file.label for file in standard.files[::-1]}
        keeps = tuple(sorted(set(newest.values()) & moved.keys() & used))
        if keeps and standard.checks and standard.label not in {*used, *moved}:
            found.append(Neighbor(standard.label, keeps, _reach(standard, new, moved)))
    return found


def _reach(standard: Standard, new: Standard, moved: dict[str, RuleFile]) -> tuple[str, ...] | None:
    files = {file.label: file for side in (new, standard) for file in side.files}

    def find(link: s.Link) -> RuleFile:
        if link.verb != "extends" and link.label in moved:
            return moved[link.label]
        return files.get(link.label) or next(f for f in files.values() if f.tree.name == link.pack)

    try:
        return tuple(compare(standard, check_standard(compose(standard.files[0], find))).checks)
    except TreenailError:
        return None
