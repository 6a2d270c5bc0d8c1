"""Changes the shipped rules in each small way, and lists what no example or test notices.

python tests/rules/mutate.py [PACK ...]     docs/mutation.md has the method.
"""

# ruff: noqa: E402

import contextlib
import functools
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from unittest import mock

import pytest
from attrs import evolve, field, fields_dict, frozen

from treenail.grammar.diagnostics import Faults

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE.parent))

from mutations import Mutation, mutations

from support import LIBRARY, with_tree
from treenail.engine.evaluation import Evaluation
from treenail.engine.evaluation.code_generation import Generator
from treenail.engine.evaluation.plan import plan_of
from treenail.engine.numbers.tables import Table
from treenail.engine.numbers.values import Absent
from treenail.engine.processes import collect_rarely
from treenail.engine.proving.examples import compare, run_example
from treenail.engine.standard import Check, Exhibit, Formula, Symbol, terms_of
from treenail.engine.typecheck.clauses import ClauseChecker
from treenail.engine.typecheck.composition import compose
from treenail.engine.typecheck.declarations import Declarations
from treenail.engine.typecheck.tables import check_table
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.syntax import nodes_in

UNCOUNTED = ("test_basis", "test_independent", "test_mutation", "test_shipped", "test_steps")
"""Too slow to repeat for each mutant. The worked examples count, though test_shipped does not."""
READERS = ("test_bounds", "test_tables")
"""They read the checked rules, and evaluate nothing."""
OUTCOMES = ("does not load", "example", "test", "survives")


@frozen(eq=False)
class Witness:
    """A worked example or a test."""

    run: Callable[[], object]
    evaluations: list[Evaluation]
    """Those that it makes under the rules as they are."""

    @functools.cached_property
    def standards(self):
        return {evaluation.standard for evaluation in self.evaluations}

    def objects(self):
        try:
            self.run()
        except (Exception, pytest.fail.Exception):
            return True
        return False


@contextlib.contextmanager
def recorded(run, witnesses):
    made, start = [], Evaluation.__init__

    def noting(self, *arguments, **named):
        start(self, *arguments, **named)
        made.append(self)

    with mock.patch.object(Evaluation, "__init__", noting):
        yield
    witnesses.append(Witness(run, made))


def examples():
    """Each under its own pack, and under the later editions of that pack in which it holds."""

    def run(standard, example):
        evaluation = Evaluation(standard, example.given, example.lifted)
        assert all(compare(e, example, evaluation).met for e in example.expected), example.title

    found = []
    for standard in map(LIBRARY.standard, LIBRARY.labels):
        for example in standard.examples:
            own = example.file.tree.name == standard.files[0].tree.name
            if own and (example.file is standard.files[0] or run_example(standard, example).passed):
                with recorded(functools.partial(run, standard, example), found):
                    run(standard, example)
    return found


def tests():
    found = []

    class Recorder:
        @pytest.hookimpl(wrapper=True)
        def pytest_pyfunc_call(self, pyfuncitem):
            test = pyfuncitem.obj
            names = test.__code__.co_varnames[: test.__code__.co_argcount]
            arguments = {name: pyfuncitem.funcargs[name] for name in names}
            with recorded(functools.partial(test, **arguments), found):
                result = yield
            if not found[-1].evaluations and pyfuncitem.path.stem not in READERS:
                found.pop()  # It reads no rule.
            return result

    files = [str(path) for path in sorted(HERE.glob("test_*.py")) if path.stem not in UNCOUNTED]
    if pytest.main(["-qq", "--assert=plain", "-p", "no:cacheprovider", *files], [Recorder()]):
        sys.exit("The tests must pass before the rules are mutated.")
    return sorted(found, key=lambda witness: len(witness.evaluations))


@frozen
class Same:
    """A node as a key, without the cost of comparing all that is in it."""

    node: s.Node = field(eq=id)


@frozen
class Shared:
    """One change to a clause written `for any` thing, made wherever that clause is included."""

    place: tuple[int, int]
    index: int
    kind: str


def place_of(statement):
    return id(statement.span.source), statement.span.start


@functools.lru_cache(maxsize=2)
def checked_table(table, *placed):
    """Several standards hold the same one."""
    return check_table(table.node, *placed)


class Rechecker:
    """Checks only those statements of one standard that a mutation touches."""

    def __init__(self, standard):
        self.standard, root = standard, standard.files[0]
        composition = compose(root, lambda link: LIBRARY.file(f"{link.pack}@{link.edition}"))
        self.declared = Declarations(composition, Faults())
        self.packs = frozenset(placed.pack for placed in composition.clauses)
        self.placed, self.naming, self.included = {}, {}, {}
        for clause in standard.clauses.values():
            statements = [n for n in clause.tree.statements if not isinstance(n, s.Report)]
            for statement, item in zip(statements, clause.items, strict=True):
                self.placed[id(statement)] = clause, item
                self.included.setdefault(place_of(statement), []).append(statement)
                for name in {n.text for n in nodes_in(statement) if isinstance(n, s.Name)}:
                    self.naming.setdefault(name, []).append(statement)
        # Lookups must lead to the library's own tables, which `in_force` rewrites.
        tables = {i.name: i for _, i in self.placed.values() if isinstance(i, Table)}
        self.declared.scope.tables = tables
        self.mutations = functools.cache(lambda one: list(mutations(one.node, standard.symbols)))

    def changes(self, mutation):
        """Each checked item that changes, with its standard and what it becomes."""
        if isinstance(mutation, Shared):
            every = (self.mutations(Same(one)) for one in self.included.get(mutation.place, ()))
            return [change for found in every for change in self.changes(found[mutation.index])]
        statement, mutated = mutation.statement, mutation.mutated
        if id(statement) not in self.placed:
            return []
        scope, (clause, item) = self.declared.scope, self.placed[id(statement)]
        users = []
        if isinstance(statement, s.Table):
            table = checked_table(Same(mutated), item.label, item.clause, item.citations)
            scope = evolve(scope, tables={**scope.tables, item.name: table})
        if isinstance(statement, s.Formula):
            scope = evolve(scope, formulas={**scope.formulas, item.name: (mutated, clause.number)})
        if isinstance(statement, s.Table | s.Formula):
            users = [user for user in self.naming[item.name] if user is not statement]
            assert not any(isinstance(user, s.Formula) for user in users), "nested formulas"
        with mock.patch.object(self.declared, "scope", scope):
            return [self._checked(statement, mutated), *(self._checked(u, u) for u in users)]

    def _checked(self, statement, mutated):
        (clause, item), faults = self.placed[id(statement)], Faults()
        self.declared.scope.tally.terms = 0  # Each mutant is a standard of its own.
        checker = ClauseChecker(self.declared, faults, clause.number, clause.citations, self.packs)
        new = checker.item(mutated)
        if faults.found:
            raise TreenailError(*faults.found)
        return self.standard, item, new


rechecker = functools.cache(Rechecker)


@contextlib.contextmanager
def in_force(changes):
    """Rewrites the library's own items, so that a test meets the mutant without knowing."""

    def overwrite(pairs):
        for standard, item, source in pairs:
            for name in fields_dict(type(item)):
                object.__setattr__(item, name, getattr(source, name))
            if isinstance(item, Symbol):
                plan_of(standard).forget(item)

    originals = [(standard, item, evolve(item)) for standard, item, _ in changes]
    overwrite(changes)
    try:
        yield
    finally:
        overwrite(originals)


def reaches(evaluation, item):
    if isinstance(item, Symbol) and not item.entry:
        return evaluation.slots[item.slot] is not None
    return not isinstance(item, Table | Formula)


def behaviour(item, evaluation):
    """What one item comes to, with everything else as it was."""
    found, terms = [], []
    if isinstance(item, Symbol):
        given = evaluation.given.get(item.name)
        if given is None:
            slots, fillers = evaluation.slots, evaluation.plan.fillers
            kept, fill = slots[item.slot], filler(evaluation.plan.generator, item)
            found.append(fill(evaluation, slots, evaluation.masks, fillers))
            slots[item.slot] = kept
            terms = [item.entry and item.entry.required_when]
        elif item.entry:
            found.append(item.entry.broken_bound(given))
    elif isinstance(item, Check):
        terms = [item.condition, item.demand, item.supply]
    elif isinstance(item, Exhibit):
        terms = item.tests
    else:
        terms = terms_of(item)
    found += [evaluation.evaluate(term, "")[0] for term in terms if term]
    return [value.state if isinstance(value, Absent) else value for value in found]


filler = functools.lru_cache(maxsize=256)(Generator.for_symbol)
usual_behaviour = functools.lru_cache(maxsize=20_000)(behaviour)


def outcome(mutation, home, panels):
    changes = functools.cache(lambda standard: rechecker(standard).changes(mutation))
    try:
        changes(home)
        for name, panel in panels.items():
            for witness in panel:
                if notices(witness, changes, home):
                    # The next mutation is of the same statement, as a rule.
                    panel.insert(0, panel.pop(panel.index(witness)))
                    return name
        # Only the whole pack shows a reversed check, or a choice that is gone. It is slow to load.
        if not isinstance(mutation, Shared):
            with_tree(home, mutation.made_in(home.files[0].tree))
    except TreenailError:
        return "does not load"
    return "survives"


def notices(witness, changes, home):
    if witness.standards and not any(
        behaviour(new, evaluation) != usual_behaviour(old, evaluation)
        for evaluation in witness.evaluations
        for _, old, new in changes(evaluation.standard)
        if reaches(evaluation, old)
    ):
        return False
    # A test that evaluates nothing reads the checked rules themselves.
    with in_force([change for one in witness.standards or [home] for change in changes(one)]):
        return witness.objects()


def concerned(file, panel):
    """The witnesses that could meet this file."""
    return [w for w in panel if not w.standards or any(file in one.files for one in w.standards)]


def mutations_of(statement, clause, standard):
    """Each with its description, and a standard in which it has effect."""
    if not clause.placeholders:
        yield from ((one.text, one, standard) for one in mutations(statement, standard.symbols))
    elif not isinstance(statement, s.Prose):
        place = place_of(statement)
        users = (
            one for one in map(LIBRARY.standard, LIBRARY.labels) if standard.files[0] in one.files
        )
        home = next(one for one in users if place in rechecker(one).included)
        for index, one in enumerate(mutations(rechecker(home).included[place][0], home.symbols)):
            yield one.text, Shared(place, index, one.kind), home


def named_mutations(packs):
    for standard in map(LIBRARY.standard, LIBRARY.labels):
        if packs and standard.files[0].tree.name not in packs:
            continue
        for clause in standard.files[0].tree.clauses:
            seen = Counter()
            for statement in clause.statements:
                subject = getattr(statement, "name", None) or getattr(statement, "target", None)
                subject = subject.text if subject else getattr(statement, "verb", "show")
                for text, mutation, home in mutations_of(statement, clause, standard):
                    name = f"{standard.label} {clause.number} {subject}: {text}"
                    seen[name] += 1
                    yield name + f" ({seen[name]})" * (seen[name] > 1), mutation, standard, home


def assert_sound(panels):
    """With every statement checked again and put in force unchanged, nothing may object."""
    changes = [
        pair
        for standard in map(LIBRARY.standard, LIBRARY.labels)
        for clause in standard.clauses.values()
        for statement in clause.tree.statements
        if isinstance(statement, s.Input | s.Definition | s.Table | s.Check | s.Proviso | s.Show)
        for pair in rechecker(standard).changes(Mutation(statement, statement, "", ""))
    ]
    with in_force(changes):
        assert not [witness for panel in panels.values() for witness in panel if witness.objects()]


def permitted_survivors():
    lines = (HERE / "survivors.txt").read_text("utf-8").splitlines()
    return {line for line in lines if line and not line.startswith("#")}


def main(packs):
    panels = {"example": examples(), "test": tests()}
    counts, permitted, disputed = Counter(), permitted_survivors(), []
    of_file = functools.cache(lambda file: {k: concerned(file, v) for k, v in panels.items()})
    for name, mutation, standard, home in named_mutations(packs):
        found = outcome(mutation, home, of_file(standard.files[0]))
        counts.update([(mutation.kind, found), ("all", found)])
        if (found == "survives") != (name in permitted):
            disputed.append(f"{'Survives' if found == 'survives' else 'Now noticed'}: {name}")
        permitted.discard(name)
    assert_sound(panels)
    sought = (name for name in sorted(permitted) if not packs or name.partition("@")[0] in packs)
    disputed += [f"No such mutant: {name}" for name in sought]
    for kind in sorted({kind for kind, _ in counts}, key=lambda kind: (kind == "all", kind)):
        figures = [counts[kind, found] for found in OUTCOMES]
        print("|", " | ".join([kind, *(f"{n:,}" for n in (sum(figures), *figures))]), "|")
    for line in disputed:
        print(line)
    return bool(disputed)


if __name__ == "__main__":
    collect_rarely()
    sys.exit(main(sys.argv[1:]))
