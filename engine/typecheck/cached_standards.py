"""A standard made wholly of shipped editions is checked once, and then read from the cache."""

from pathlib import Path

from treenail.engine.standard import Standard
from treenail.engine.typecheck.composition import Composition
from treenail.grammar.cached_trees import code_digest, made_once

_ENGINE = Path(__file__).parent.parent
_MAKERS = (
    _ENGINE / "typecheck",
    _ENGINE / "numbers",
    _ENGINE / "standard.py",
    _ENGINE / "terms.py",
)


def check(composition: Composition) -> Standard:
    """Checks a composed standard, importing the checker only now, since most runs need none."""
    from treenail.engine.typecheck.checker import check_standard

    return check_standard(composition)


def check_once(composition: Composition) -> Standard:
    """Checks a composed standard, or reads the result from the cache."""
    shared: list[object] = []
    for file in composition.files:
        tree = file.tree
        statements = (statement for clause in tree.clauses for statement in clause.statements)
        shared += [file, tree.source, *tree.clauses, *statements, *tree.examples]
    key = " ".join(["standard", code_digest(*_MAKERS), *(f.digest for f in composition.files)])
    return made_once(key, lambda: check(composition), shared)
