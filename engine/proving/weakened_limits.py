"""Refuses a draft in which a limit of validity reaches no check, or silently fewer than before."""

from collections.abc import Hashable, Iterator

from treenail.engine.diff.affected_checks import Reach
from treenail.engine.diff.meaning import meaning
from treenail.engine.library import DRAFT, Library
from treenail.engine.standard import Standard
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import Diagnostic, listed

_Reached = dict[Hashable, tuple[s.Proviso, str, set[str]]]
"""Each limit with its clause, and the checks that it reaches."""


def weakened_limits(library: Library, standard: Standard) -> Iterator[Diagnostic]:
    """An error for each limit of a draft that reaches no check, or fewer than it did."""
    if library.state(standard.label) != DRAFT:
        return
    own, now = standard.files[0], _reached(standard)
    before = {
        key: old for base in library.bases(standard.label) for key, old in _reached(base).items()
    }
    for key, (node, number, checks) in now.items():
        clause = standard.clauses[number]
        written_here = clause.file is own
        lost = (before[key][2] & standard.checks.keys()) - checks if key in before else set()
        named = f'The limit "{node.condition.span.on_one_line}"' if node.condition else ""
        span = node.span if written_here else own.tree.span
        if not checks and (written_here or lost) and _dead_everywhere(library, standard, key):
            yield span.diagnostic(
                "dead-limit",
                f"{named} of clause {number} reaches no check, so it could never stop a pass.",
                "A limit reaches the checks that use its clause, or every check if nothing uses "
                "that clause.\n"
                "Move it to a clause of its own that defines nothing, or to a check's clause.",
            )
        elif lost and not (written_here and any(map(_is_decision, clause.tree.statements))):
            yield span.diagnostic(
                "narrowed-limit",
                f"{named} of clause {number} no longer reaches {listed(sorted(lost), 'and')}.",
                "To keep its reach, put it in a clause of its own that defines nothing.\n"
                f'If this is meant, restate clause {number} here, with a "decision" that says so.',
            )


def _is_decision(node: s.Statement) -> bool:
    return isinstance(node, s.Prose) and node.label == "decision"


def _dead_everywhere(library: Library, standard: Standard, key: Hashable) -> bool:
    """A part may leave its checks to the packs that use it, or that are yet to."""
    users = [user for user in library.built_on({standard.label}) if user.checks]
    return bool(users) and not any(key in (r := _reached(user)) and r[key][2] for user in users)


def _reached(standard: Standard) -> _Reached:
    reach = Reach(standard)
    return {
        (clause.number, meaning(node)): (node, clause.number, set(reach.checks(node.span)))
        for clause in standard.clauses.values()
        for node in clause.tree.statements
        if isinstance(node, s.Proviso) and node.verb == "valid"
    }
