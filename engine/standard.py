"""A checked standard: one pack with all that it uses and amends, ready to evaluate."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from attrs import Factory, frozen

from treenail.engine.numbers.figures import stated
from treenail.engine.numbers.tables import Citations as Citations
from treenail.engine.numbers.tables import Table
from treenail.engine.numbers.units import System
from treenail.engine.numbers.values import Absent, Given, Kind, holds
from treenail.engine.terms import Term
from treenail.grammar import syntax

_RELATIONS = {"more than": ">", "at least": ">=", "at most": "<=", "less than": "<"}


@frozen(eq=False, slots=False)
class RuleFile:
    """One parsed rule file, and whether it is a released edition."""

    tree: syntax.Pack
    released: bool
    """Whether this very text is an edition released with Treenail."""

    @property
    def label(self) -> str:
        return self.tree.label

    @property
    def digest(self) -> str:
        return self.tree.source.digest


def digest_over(files: Iterable[RuleFile]) -> str:
    """One SHA-256 digest of several rule files, in any order."""
    lines = sorted(f"{file.label} {file.digest}\n" for file in files)
    return hashlib.sha256("".join(lines).encode()).hexdigest()


def system_named(files: Iterable[RuleFile]) -> System:
    """The unit system of the first of these files that has a `units` line; by default, US."""
    return "si" if next(filter(None, (file.tree.system for file in files)), "") == "si" else "us"


@frozen(eq=False, slots=False)
class Lookup:
    """A checked `look up`: the table, the column and the keys to read it by."""

    table: Table
    column: int
    keys: tuple[Term, ...]
    chooser: Term | None = None
    """A choice that names the column. `column` is then only the first that it can name."""
    choices: Mapping[Given, int] = Factory(dict)

    @property
    def terms(self) -> tuple[Term, ...]:
        return (*self.keys, self.chooser) if self.chooser else self.keys

    @property
    def columns(self) -> list[int]:
        """The indexes of the columns that it can read."""
        return list(self.choices.values()) or [self.column]


@frozen(eq=False, slots=False)
class Branch:
    """One case of a symbol's definition: a condition, and the value if that holds."""

    condition: Term | None
    outcome: Term | Lookup | Absent
    reason: str = ""


@frozen(eq=False, slots=False)
class Entry:
    """How a joint file supplies an input."""

    key: str
    aliases: tuple[str, ...]
    required: bool
    required_when: Term | None
    bounds: tuple[tuple[str, float], ...]
    sample: Given | None
    resisted: bool = False
    """It is declared a load, so no case passes unless a strength check resists it."""
    system: System = "us"
    """The units in which its bounds are told."""

    def must_be(self, bound: tuple[str, float], kind: Kind, system: System | None = None) -> str:
        return f"must be {bound[0]} {stated(bound[1], kind, system or self.system)}"

    @property
    def per_load(self) -> bool:
        return self.key.startswith("load.")

    def broken_bound(self, value: Given) -> tuple[str, float] | None:
        for words, limit in self.bounds:
            for member in value if isinstance(value, tuple) else (value,):
                if isinstance(member, float) and not holds(member, _RELATIONS[words], limit):
                    return words, limit
        return None


@frozen(eq=False, slots=False)
class Symbol:
    """A named value of a standard: an input, or one that an equation or table gives."""

    name: str
    slot: int
    bit: int
    """What stands for this symbol and its clause in the evaluator's `Dependencies`."""
    kind: Kind
    description: str
    clause: str
    citations: Citations
    branches: tuple[Branch, ...]
    """The equation or its cases; for an input, its default."""
    entry: Entry | None = None

    def used_in(self, mask: int) -> bool:
        """Whether these dependencies include this symbol, as `Dependencies.includes` tells."""
        return mask & self.bit == self.bit

    @property
    def is_load(self) -> bool:
        """Whether it is a load: declared so, or a force that each load case gives."""
        entry = self.entry
        return bool(entry and (entry.resisted or (entry.per_load and self.kind.dimension.force)))

    @property
    def computed(self) -> bool:
        """Whether the rules compute it, unlike an input with no default or a fixed one."""
        if self.entry is None:
            return True
        outcomes = [branch.outcome for branch in self.branches]
        return any(not isinstance(o, Term) or o.operator != "constant" for o in outcomes)


@frozen(eq=False, slots=False)
class Formula:
    """A checked function that a rule file defines for its equations to call."""

    name: str
    description: str
    citations: Citations
    parameters: tuple[Term, ...]
    body: Term


@frozen(eq=False, slots=False)
class Proviso:
    """A condition with a message: a limit of validity, a caution, a refusal or the like."""

    verb: str
    condition: Term | None
    message: str
    clause: str
    citations: Citations
    target: str = ""
    """The input that is refused or limited, or the pack that is applied."""
    unwaivable: bool = False


@frozen(eq=False, slots=False)
class Check:
    """A strength check, a requirement or a result that is sought."""

    id: str
    title: str
    clause: str
    citations: Citations
    strength: bool
    condition: Term
    otherwise: str
    demand: Term | None
    """The load, or for a requirement what is required. None for a yes-or-no requirement."""
    supply: Term | None
    """The capacity, or for a requirement what is provided; for a result, its symbol."""

    @property
    def is_result(self) -> bool:
        """Whether it only seeks a value, and passes when that is known and within its limits."""
        return self.condition.operator == "known"


@frozen(eq=False, slots=False)
class Plot:
    """A graph that reports draw, of some series against another."""

    title: str
    curves: tuple[Term, ...]
    """The first sets the height of the plot."""
    against: Term
    mark: tuple[Term, ...]
    """A point to single out, across and up; or nothing."""


@frozen(eq=False, slots=False)
class Exhibit:
    """A table that reports print whole, with a test for marking each row."""

    table: Table
    mark: str
    tests: tuple[Term, ...]
    condition: Term | None


@frozen(eq=False, slots=False)
class Variation:
    """The values of an input that may be tried in search of a pass."""

    verb: str
    """`vary` also serves the search for a layout; `suggest` only mends a failing check."""
    name: str
    values: tuple[Given, ...]
    stepped: bool
    """A rising range, of which the least that passes is wanted."""
    condition: Term | None
    """Where it does not hold, the input is left out."""
    keeping: Term | None
    """What a value that is tried must satisfy, besides the checks."""
    clause: str
    onward: bool = False
    """It starts from the value that the joint gives, and is left out where that gives none."""
    message: str = ""
    needed: Term | None = None
    """For an input to add to the joint, such as a rating: how much of it a load case needs."""


@frozen(eq=False, slots=False)
class Take:
    """The value that an input takes from a frame."""

    name: str
    at_most: bool
    """The joint may give a lesser value."""
    value: Term
    condition: Term | None


@frozen(eq=False, slots=False)
class Cut:
    """A box in the timber that a joint enters, which the joint will `cut`, `bore` or `need`."""

    verb: str
    title: str
    bounds: tuple[Term, ...]
    condition: Term | None


FRAME_PACK = "frame-facts"
"""Its inputs are given by a frame, and are no keys of a joint."""
_OfJoint = Symbol | Formula | Table | Exhibit | Plot | Check | Proviso | Variation
Item = syntax.Prose | _OfJoint | Take | Cut


def terms_of(item: Item) -> list[Term]:
    """Every expression that an item evaluates."""
    found: list[object] = []
    if isinstance(item, Symbol):
        for branch in item.branches:
            outcome = branch.outcome
            found += [
                branch.condition,
                *(outcome.terms if isinstance(outcome, Lookup) else [outcome]),
            ]
    elif isinstance(item, Check | Proviso | Exhibit):
        found.append(item.condition)
    elif isinstance(item, Variation):
        found += [item.condition, item.keeping, item.needed]
    elif isinstance(item, Take):
        found += [item.value, item.condition]
    elif isinstance(item, Cut):
        found += [*item.bounds, item.condition]
    elif isinstance(item, Formula):
        found.append(item.body)
    elif isinstance(item, Plot):
        found += [*item.curves, item.against, *item.mark]
    return [term for term in found if isinstance(term, Term)]


def equations_of(symbol: Symbol) -> list[Term]:
    """A symbol's equations, without the conditions that choose among them."""
    return [branch.outcome for branch in symbol.branches if isinstance(branch.outcome, Term)]


def tables_of(item: Item) -> list[Table]:
    """The tables that an item reads or shows."""
    if isinstance(item, Symbol):
        return [b.outcome.table for b in item.branches if isinstance(b.outcome, Lookup)]
    return [item.table] if isinstance(item, Exhibit) else []


@frozen(slots=False)
class Amendment:
    """A clause that a later file replaced, added or deleted, or whose tables it amended."""

    verb: str
    number: str
    title: str
    by: RuleFile
    earlier: syntax.Clause | None
    earlier_file: RuleFile | None
    later: syntax.Clause

    @property
    def local(self) -> bool:
        """Whether an unreleased file made it, and not a released edition."""
        return not self.by.released


@frozen(eq=False, slots=False)
class Clause:
    """A checked, numbered clause, with the conditions under which it applies and is valid."""

    number: str
    title: str
    bit: int
    citations: Citations
    file: RuleFile
    pack: str
    tree: syntax.Clause
    amendment: Amendment | None
    items: tuple[Item, ...]
    gates: tuple[Proviso, ...]
    """Each must hold for the clause to apply."""
    limits: tuple[Proviso, ...]
    general: bool
    """Nothing else uses this clause, so its limits and cautions concern every check."""

    @property
    def author(self) -> RuleFile:
        """The file that last changed it. `file` has its text, apart from any amended rows."""
        return self.amendment.by if self.amendment else self.file

    @property
    def written(self) -> syntax.Clause:
        """The clause as its file has it. `tree` has the statements that it includes too."""
        return next(one for one in self.file.tree.clauses[::-1] if one.number == self.number)

    def provisos(self, verb: str) -> list[Proviso]:
        return [item for item in self.items if isinstance(item, Proviso) and item.verb == verb]


@frozen(slots=False)
class Expectation:
    """A value or a status that a worked example expects."""

    name: str
    of_check: bool
    state: str
    value: Given | None
    tolerance: float
    cell: Lookup | None = None
    """Where it is of a table's cell, and not of a symbol."""


@frozen(eq=False, slots=False)
class Example:
    """One worked example, or one row of a tabulated one."""

    title: str
    file: RuleFile
    tree: syntax.Example
    given: Mapping[str, Given]
    expected: tuple[Expectation, ...]
    lifted: frozenset[Proviso]
    """Conditions that a composing pack sets on the example's pack, which it cannot know of."""
    rivals: tuple[Check, ...]
    """The checks that the example's pack knows of, among which one governs."""


@frozen(eq=False, slots=False)
class Outdated:
    """An inherited example that can no longer be run, as when a symbol that it names is gone."""

    file: RuleFile
    tree: syntax.Example
    reasons: tuple[str, ...]


@frozen(eq=False, slots=False)
class Standard:
    """A pack with all that it uses and amends, checked and ready to evaluate."""

    files: tuple[RuleFile, ...]
    """The named pack first."""
    clauses: Mapping[str, Clause]
    """In clause order."""
    symbols: Mapping[str, Symbol]
    by_slot: Mapping[int, Symbol]
    inputs: Mapping[str, Symbol]
    """By joint key."""
    checks: Mapping[str, Check]
    reported: tuple[Symbol, ...]
    """The values that belong in the design basis."""
    references: Mapping[str, str]
    amendments: tuple[Amendment, ...]
    examples: tuple[Example, ...]
    outdated: tuple[Outdated, ...]
    below: Mapping[RuleFile, frozenset[RuleFile]]
    """All that each file builds on here."""

    def tree_digest(self, file: RuleFile | None = None) -> str:
        """The digest of a file and all that it builds on; by default, of the whole standard."""
        top = file or self.files[0]
        return digest_over((top, *self.below[top]))

    @property
    def label(self) -> str:
        return self.files[0].label

    @property
    def title(self) -> str:
        return self.files[0].tree.title

    @property
    def family(self) -> list[str]:
        """The names of its own pack, and of every pack that it or one of its parts amends."""
        trees = [file.tree for file in self.files]
        extended = (link.pack for tree in trees for link in tree.extended)
        return list(dict.fromkeys([trees[0].name, *extended]))

    @property
    def items(self) -> Iterator[Item]:
        return (item for clause in self.clauses.values() for item in clause.items)

    @cached_property
    def tables(self) -> dict[str, Table]:
        return {item.name: item for item in self.items if isinstance(item, Table)}

    @property
    def drawing(self) -> str:
        return next((file.tree.drawing for file in self.files if file.tree.drawing), "")

    @cached_property
    def system(self) -> System:
        """The unit system of its messages, and of its reports unless another is asked for."""
        return system_named(self.files)

    @property
    def philosophy(self) -> tuple[str, ...]:
        """The name of the design method, if the rules give one, and its word for a capacity."""
        named = (file.tree.philosophy for file in self.files if file.tree.philosophy)
        return next(named, ("", "capacity"))

    @cached_property
    def limited(self) -> list[Clause]:
        """The clauses that have limits of validity."""
        return [clause for clause in self.clauses.values() if clause.limits]

    @cached_property
    def limits_of_inputs(self) -> list[tuple[Symbol, Proviso]]:
        """The limits written `valid for x`, which reach only the checks that use a given x."""
        return [(self.symbols[p.target], p) for p in self.provisos("valid") if p.target]

    @cached_property
    def loads(self) -> list[Symbol]:
        return [symbol for symbol in self.inputs.values() if symbol.is_load]

    @cached_property
    def loaded_slots(self) -> frozenset[int]:
        """The slots of the loads, and of every symbol whose value can be worked from one."""
        slots = {symbol.slot for symbol in self.loads}
        while more := {
            symbol.slot
            for symbol in self.symbols.values()
            if symbol.slot not in slots
            if any(slots.intersection(term.reads) for term in equations_of(symbol))
        }:
            slots |= more
        return frozenset(slots)

    @cached_property
    def checks_strength(self) -> bool:
        return any(check.strength for check in self.checks.values())

    @cached_property
    def seeks_results(self) -> bool:
        return any(check.is_result for check in self.checks.values())

    @cached_property
    def takes_loads(self) -> bool:
        return any(symbol.entry and symbol.entry.per_load for symbol in self.inputs.values())

    @cached_property
    def variations(self) -> list[Variation]:
        return [item for item in self.items if isinstance(item, Variation) and not item.needed]

    @cached_property
    def facts(self) -> dict[str, Symbol]:
        """The inputs that only a frame gives, by their keys after "frame."."""
        found = ((one.entry, one) for one in self.symbols.values() if one.entry)
        facts = ((entry.key, one) for entry, one in found if entry.key not in self.inputs)
        return {key.removeprefix("frame."): symbol for key, symbol in facts}

    def input_at(self, key: str) -> Symbol:
        """The input of this key, whether a joint gives it or a frame."""
        return self.inputs.get(key) or self.facts[key.removeprefix("frame.")]

    @cached_property
    def takes(self) -> list[Take]:
        return [item for item in self.items if isinstance(item, Take)]

    @cached_property
    def cuts(self) -> list[Cut]:
        return [item for item in self.items if isinstance(item, Cut)]

    @cached_property
    def additions(self) -> list[Variation]:
        """The inputs that advice may add to a joint, each with how much of it is needed."""
        return [item for item in self.items if isinstance(item, Variation) and item.needed]

    @property
    def varied(self) -> list[Variation]:
        """The ranges that the search for a layout uses."""
        return [variation for variation in self.variations if variation.verb == "vary"]

    @property
    def chapter_titles(self) -> dict[str, str]:
        return {mark: title for file in self.files[::-1] for mark, title in file.tree.chapters}

    @property
    def scope(self) -> tuple[str, ...]:
        """What it covers, in the words of the latest file that says so."""
        return next((file.tree.scope for file in self.files if file.tree.scope), ())

    @property
    def terms(self) -> dict[str, str]:
        """What each term means. An amendment may define one anew."""
        return {term: text for file in self.files[::-1] for term, text in file.tree.terms}

    @property
    def notices(self) -> list[str]:
        return list(dict.fromkeys(text for file in self.files for text in file.tree.notices))

    def including(self, clause: Clause) -> list[Clause]:
        """The clauses that include one which is written `for any` thing."""
        every = self.clauses.values() if clause.tree.placeholders else ()
        return [c for c in every if any(one.number == clause.number for one in c.tree.includes)]

    def kind_of(self, figure: str) -> Kind | None:
        """The kind of a symbol, or of what a check compares; None for an unknown name."""
        if symbol := self.symbols.get(figure):
            return symbol.kind
        check = self.checks.get(figure)
        return check.supply.kind if check and check.supply else None

    def provisos(self, verb: str) -> list[Proviso]:
        return self._provisos.get(verb, [])

    @cached_property
    def _provisos(self) -> dict[str, list[Proviso]]:
        by_verb: dict[str, list[Proviso]] = {}
        for item in self.items:
            if isinstance(item, Proviso):
                by_verb.setdefault(item.verb, []).append(item)
        return by_verb
