"""Words the differences between two editions of rules, for a terminal."""

import itertools
from collections.abc import Iterator, Sequence

from treenail.engine.diff.changes import Change, Comparison
from treenail.engine.library import LocalRelease, is_draft, release_words
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import counted, listed, plain, printable

TAKING_UP = (
    'No standard changes by itself. It takes up a revised pack with "replace use", '
    'and an amended clause with "treenail rules carry".'
)


def comparison_lines(comparison: Comparison) -> list[str]:
    """List the changes between two editions, with control codes in their text escaped."""
    lines = [f"From {named(comparison.old)}", f"To   {named(comparison.new)}", ""]
    if comparison.changes:
        lines += ["Changes in meaning", *_by_clause(comparison, comparison.changes), ""]
    if comparison.editorial:
        lines += ["Editorial changes", *_by_clause(comparison, comparison.editorial), ""]
    if comparison.neighbors:
        others = (f"  {one.label} {one.words}" for one in comparison.neighbors)
        lines += ["Other standards", *others, f"  {TAKING_UP}", ""]
    return [printable(plain(line)) for line in (*lines, conclusion(comparison))]


def conclusion(comparison: Comparison) -> str:
    """Sum up a comparison: how many changes there are, and which checks they reach."""
    count, editorial, checks = len(comparison.changes), len(comparison.editorial), comparison.checks
    words = f"{counted(count, 'change') if count else 'No change'} in meaning"
    if count:
        further = dict.fromkeys(c for one in comparison.neighbors for c in one.checks or ())
        if further and not checks:
            words += f", reaching {listed(list(further), 'and')} in the standards built on it"
        else:
            words += f", reaching {listed(checks, 'and') if checks else 'no check'}"
    wording = counted(editorial, "editorial change") if editorial else "No editorial change"
    return f"{words}. {wording}."


def named(standard: Standard) -> str:
    """Name a standard by its label and release state."""
    root = standard.files[0]
    drafts = [file.label for file in standard.files if is_draft(file)]
    if drafts not in ([], [root.label]):
        return f"{root.label} (not released: {listed(drafts, 'and')})"
    digest = f", SHA-256 {root.digest[:12]}" if isinstance(root, LocalRelease) else ""
    return f"{root.label} ({release_words(root)}{digest})"


def _by_clause(comparison: Comparison, changes: Sequence[Change]) -> Iterator[str]:
    for number, in_clause in itertools.groupby(changes, lambda change: change.clause):
        yield f"  {number} {comparison.title(number)}" if number else "  Outside the clauses"
        for reach, alike in itertools.groupby(in_clause, comparison.reach_of):
            found = list(alike)
            yield from (f"    {change.text}" for change in found)
            if not found[0].editorial:
                yield f"      {'each reaches' if found[1:] else 'reaches'} {reach}"
