"""Helpers shared by the tests."""

from pathlib import Path

from treenail.engine.evaluation import Evaluation
from treenail.engine.library import Library
from treenail.engine.standard import RuleFile
from treenail.engine.typecheck.checker import check_standard
from treenail.engine.typecheck.composition import compose
from treenail.grammar.source import Source

ROOT = Path(__file__).parent.parent
FIRST_EXAMPLES = ROOT / "tests/releases/0.1.0/inputs"
"""Joints under the editions of the first release, whose figures never change."""
LIBRARY = Library.open(ROOT / "rules")


def load_rules(text, name="test.rules"):
    """The checked standard of one rule file's text, which may use the shipped packs."""
    library, label = LIBRARY.including(Source.of(name, text))
    return library.standard(label)


def with_tree(standard, tree):
    """The standard with another version of one of its files, at any depth."""
    other = RuleFile(tree, False)

    def find(wanted):
        return other if wanted == tree.label else LIBRARY.file(wanted)

    root = find(standard.label)
    return check_standard(compose(root, lambda link: find(f"{link.pack}@{link.edition}")))


def outcome(result, name):
    return next(found for found in result.worst if found.check.id == name)


def load(tension, duration="live", **more):
    return {"tension": f"{tension} lb", "duration": duration, **more}


def values(result, *names):
    symbols, evaluation = result.joint.standard.symbols, result.cases[0].evaluation
    return [evaluation.value(symbols[name])[0] for name in names]


def worked(pack, name, **given):
    """One symbol of a shipped pack, from any others, in inches and pounds."""
    standard = LIBRARY.standard(pack)
    given = {key: float(value) if type(value) is int else value for key, value in given.items()}
    return Evaluation(standard, given).value(standard.symbols[name])[0]
