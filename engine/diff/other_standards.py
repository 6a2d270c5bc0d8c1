"""What a revision means for the other standards of a library."""

from collections.abc import Iterator

from attrs import evolve

from treenail.engine.diff.changes import Comparison, Neighbor, compare
from treenail.engine.library import Library
from treenail.engine.numbers.units import System
from treenail.engine.standard import Clause, RuleFile, Standard
from treenail.engine.typecheck.checker import check_standard, with_clauses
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
    found = list(_left_behind(library, old, new))
    for standard in built:
        newest = {file.tree.name: file.label for file in standard.files[::-1]}
        keeps = tuple(sorted(set(newest.values()) & moved.keys() & used))
        if keeps and standard.checks and standard.label not in {*used, *moved}:
            found.append(Neighbor(standard.label, keeps, _reach(standard, new, moved)))
    return found


def sharing(library: Library, standard: Standard, clause: Clause) -> list[Standard]:
    """The newest editions of the other standards that hold the very same clause."""
    kin = {file.tree.name for file in standard.files}
    others = (one for one in library.wholes() if one.family[0] not in kin)
    return [
        one
        for one in others
        if standard.files[0].tree.name not in one.family
        if (held := one.clauses.get(clause.number))
        if (held.author.digest, held.tree) == (clause.author.digest, clause.tree)
    ]


def shared_changes(library: Library, old: Standard, new: Standard) -> dict[Standard, list[str]]:
    """By other standard, the clauses that the new file amends and that it holds as they were.

    A part that is revised is taken up by `replace use`, so only a standard leaves others behind.
    """
    found: dict[Standard, list[str]] = {}
    amended = [a.number for a in new.amendments if a.by is new.files[0] and a.number in old.clauses]
    is_part = old.files[0].tree.name in library.parts()
    for number in () if is_part else amended:
        for other in sharing(library, old, old.clauses[number]):
            heirs = (one for one in library.wholes() if other.family[0] in one.family[1:])
            if all(_tree(heir, number) != _tree(new, number) for heir in heirs):
                found.setdefault(other, []).append(number)
    return found


def _tree(standard: Standard, number: str) -> s.Clause | None:
    return standard.clauses[number].tree if number in standard.clauses else None


def _left_behind(library: Library, old: Standard, new: Standard) -> Iterator[Neighbor]:
    for other, numbers in shared_changes(library, old, new).items():
        trees = {number: _tree(new, number) for number in numbers}
        try:
            carried = with_clauses(other, trees, [f for f in new.files if f.tree.references])
            checks = tuple(compare(other, carried).checks)
        except TreenailError:
            checks = None
        yield Neighbor(other.label, tuple(f"clause {n} as it was" for n in numbers), checks)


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
