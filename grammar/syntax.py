"""The syntax tree of a rule file. Two trees are equal when they differ only in layout."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from fractions import Fraction

from attrs import field, fields, frozen

from treenail.grammar.source import Source, Span

MAX_DEPTH = 100
NAME = r"[^\W\d]\w*['′’]{0,2}(?:\^\*)?"
SYMBOL = rf"{NAME}(?:\({NAME}(?:, ?{NAME})*\))?"
"""A pattern for a symbol and any arguments, where one stands in a heading or in prose."""


def normal_name(typed: str) -> str:
    """A name in one Unicode form, with any prime that a word processor curled made straight."""
    return re.sub(", ?", ", ", re.sub("[′’]", "'", unicodedata.normalize("NFC", typed)))


@frozen(slots=False)
class Node:
    """A part of a rule file's syntax tree, with its place in the text."""

    span: Span = field(eq=False, repr=False)


# Expressions


@frozen(slots=False)
class Unit(Node):
    """A unit as written: `psi` or `[lbf/in]`."""

    text: str
    bracketed: bool = field(eq=False)


@frozen(slots=False)
class Number(Node):
    """A number, with its unit if it has one."""

    value: Fraction
    unit: Unit | None
    digits: str = field(eq=False)
    """As typed, which fixes the precision of a worked example."""


@frozen(slots=False)
class Series(Node):
    """Several numbers that share a unit: `(1685, 1806, 1879) psi`."""

    numbers: tuple[Number, ...]
    unit: Unit | None


@frozen(slots=False)
class Word(Node):
    """A choice, in quotes."""

    value: str


@frozen(slots=False)
class YesNo(Node):
    """The literal `yes` or `no`."""

    value: bool


@frozen(slots=False)
class Name(Node):
    """The name of a symbol, table, check, kind or key."""

    text: str


@frozen(slots=False)
class Operation(Node):
    """Arithmetic or logic: + - * / ^ negate and or not."""

    operator: str
    operands: tuple["Expression", ...]


@frozen(slots=False)
class Call(Node):
    """A call of a function or a formula."""

    function: Name
    arguments: tuple["Expression", ...]

    @property
    def as_symbol(self) -> str:
        """The name that this is, if a symbol is declared with these arguments: `f_cm(t)`."""
        names = (one.text if isinstance(one, Name) else "?" for one in self.arguments)
        return f"{self.function.text}({', '.join(names)})"


@frozen(slots=False)
class Comparison(Node):
    """A comparison, or a chain of them: `4 in <= b <= 12 in`."""

    operands: tuple["Expression", ...]
    relations: tuple[str, ...]


@frozen(slots=False)
class Membership(Node):
    """A test of a choice: `x is "a"` or `x is one of "a", "b"`."""

    subject: "Expression"
    choices: tuple[Word, ...]
    negated: bool


@frozen(slots=False)
class IsGiven(Node):
    """A test of whether the joint gives an input: `x is given`."""

    subject: "Expression"
    negated: bool


@frozen(slots=False)
class IsTabulated(Node):
    """Whether the tables that a value is worked from have a row for this joint."""

    subject: "Expression"
    negated: bool


Literal = Number | Series | Word | YesNo
Expression = Literal | Name | Operation | Call | Comparison | Membership | IsGiven | IsTabulated


@frozen(slots=False)
class Lookup(Node):
    """A value read from a table: `look up COLUMN in TABLE for KEY`."""

    column: Name | None
    table: Name
    keys: tuple[Expression, ...]
    chooser: Name | None = None
    """In place of a column: the choice that names one."""


@frozen(slots=False)
class NoValue(Node):
    """`not applicable "why"` or `out of scope "why"`."""

    applicable: bool
    reason: str


@frozen(slots=False)
class Solve(Node):
    """The value of the symbol being defined at which the two sides are equal."""

    left: Expression
    right: Expression
    low: Expression
    high: Expression


Outcome = Expression | Lookup | NoValue | Solve


# Parts of statements


@frozen(slots=False)
class Citation(Node):
    """A source's label, and a place in that source."""

    source: str
    locator: str


@frozen(slots=False)
class Basis(Node):
    """Where a provision comes from. With no citation, it is the authors' own decision."""

    citations: tuple[Citation, ...]


@frozen(slots=False)
class Choices(Node):
    """`one of ...`: choices in quotes, and tables whose first column lists more."""

    members: tuple[Word | Name, ...]


@frozen(slots=False)
class SeriesOf(Node):
    """The kind `series of ...`."""

    member: "Kind"


Kind = Name | Unit | Choices | SeriesOf


@frozen(slots=False)
class Branch(Node):
    """One case of a definition: `= VALUE when CONDITION`."""

    outcome: Outcome
    condition: Expression | None
    reason: str = ""
    """The words after `since`, which a report prints for the condition."""


@frozen(slots=False)
class Measure(Node):
    """The unit in which an empirical equation takes one symbol: `d in mm`."""

    name: Name
    unit: Unit


@frozen(slots=False)
class StatedUnits(Node):
    """`with d in mm, giving MPa`: the equation is empirical, and works on bare numbers."""

    measures: tuple[Measure, ...]
    giving: Unit | None


@frozen(slots=False)
class Bound(Node):
    """A limit on an input: `at least 1 in`."""

    words: str
    value: Literal


@frozen(slots=False)
class Cell(Node):
    """One cell of a table, as text."""

    text: str


Grid = tuple[tuple[Cell, ...], ...]


# Statements within a clause


@frozen(slots=False)
class Prose(Node):
    """A paragraph, or a remark labelled note, decision, misprint or erratum."""

    label: str
    text: str


@frozen(slots=False)
class Input(Node):
    """An `input` statement: a symbol whose value a joint file gives."""

    name: Name
    kind: Kind
    key: Name
    description: str
    optional: bool = False
    default: Outcome | None = None
    required_when: Expression | None = None
    bounds: tuple[Bound, ...] = ()
    sample: Literal | None = None
    aliases: tuple[Name, ...] = ()
    basis: Basis | None = None
    resisted: bool = False
    """It is a load, which some strength check must resist."""


@frozen(slots=False)
class Definition(Node):
    """A symbol defined by an equation, or by several cases."""

    name: Name
    kind: Kind
    description: str
    basis: Basis | None
    branches: tuple[Branch, ...]
    units: StatedUnits | None = None


@frozen(slots=False)
class Formula(Node):
    """A `formula` statement: a function that equations can call."""

    name: Name
    parameters: tuple[tuple[Name, Kind], ...]
    kind: Kind
    description: str
    basis: Basis | None
    body: Expression
    units: StatedUnits | None = None


@frozen(slots=False)
class Table(Node):
    """A `table` statement, with its rows still as text."""

    name: Name
    keys: tuple[Name, ...]
    description: str
    basis: Basis | None
    grid: Grid
    otherwise: str
    interpolated: tuple[Name, ...] = ()
    amended: tuple["AmendedCell", ...] = field(default=(), eq=False)


@frozen(slots=False)
class AmendedCell:
    """A cell that an `amend table` wrote, and which has the source of that amendment."""

    row: int
    column: str
    by: "Clause"


@frozen(slots=False)
class Show(Node):
    """A `show` statement: a table that reports print whole."""

    table: Name
    mark: str
    condition: Expression | None


@frozen(slots=False)
class Check(Node):
    """A strength check (`check`), a requirement (`require`) or a value sought (`result`)."""

    name: Name
    strength: bool
    description: str
    basis: Basis | None
    condition: Expression
    """For a result, its symbol."""
    otherwise: str
    result: bool = False


@frozen(slots=False)
class Plot(Node):
    """A `plot` statement: a graph that reports draw."""

    title: str
    curves: tuple[Name, ...]
    against: Name
    mark: Name | None
    mark_at: Name | None


@frozen(slots=False)
class Proviso(Node):
    """A condition with a message: valid, applies, apply, caution, note, refuse or not covered."""

    verb: str
    condition: Expression | None
    message: str
    target: Name | None = None
    basis: Basis | None = None
    unwaivable: bool = False


@frozen(slots=False)
class Report(Node):
    """A `report` statement: the symbols to list in the design basis."""

    names: tuple[Name, ...]


@frozen(slots=False)
class Variation(Node):
    """The values of an input to try: listed, or as a first, a last and a step."""

    verb: str
    name: Name
    values: tuple[Literal, ...]
    stepped: bool
    condition: Expression | None
    keeping: Expression | None
    message: str = ""
    needed: Name | None = None
    """In place of values, the symbol that says how much of the input each load case needs."""

    @property
    def onward(self) -> bool:
        """It has a last value and a step, and starts from the value that the joint gives."""
        return self.stepped and len(self.values) == 2


@frozen(slots=False)
class Take(Node):
    """Gives an input its value from a frame. With `at_most`, the joint may give a lesser one."""

    target: Name
    at_most: bool
    value: Expression
    condition: Expression | None


@frozen(slots=False)
class Cut(Node):
    """A box in the timber that a joint enters: cut away, bored through, or needed whole."""

    verb: str
    title: str
    bounds: tuple[Expression, ...]
    """From and to: along that timber, deep into it, and across it."""
    condition: Expression | None


Statement = (
    Prose
    | Input
    | Definition
    | Formula
    | Table
    | Show
    | Plot
    | Check
    | Proviso
    | Report
    | Variation
    | Take
    | Cut
)


# Worked examples


@frozen(slots=False)
class Setting(Node):
    """A value that a worked example gives."""

    name: Name
    value: Literal


@frozen(slots=False)
class Expectation(Node):
    """An `expect` line of a worked example."""

    name: Name
    of_check: bool = False
    state: str = ""
    value: Literal | None = None
    tolerance: Number | None = None
    cell: Lookup | None = None
    """Where it is of a table's cell, and `name` is the column."""


@frozen(slots=False)
class Example(Node):
    """A worked example: given values, and the results expected from them."""

    title: str
    basis: Basis | None
    prose: tuple[Prose, ...] = ()
    given: tuple[Setting, ...] = ()
    expected: tuple[Expectation, ...] = ()
    grid: Grid = ()


# The file


@frozen(slots=False)
class Include(Node):
    """Brings in the statements of a clause that is written `for any` of several things."""

    number: str
    stand_ins: tuple[tuple[Name, str], ...]
    """For each placeholder, the word that takes its place in names, and the words in sentences."""


@frozen(slots=False)
class Clause(Node):
    """A numbered clause with its statements, or an amendment of one."""

    number: str
    title: str
    basis: Basis | None
    verb: str = ""
    """Empty, or the amendment that this is: replace, add or delete. Or amend, which stands for no
    clause: its title names a table, and its first statement holds the rows."""
    statements: tuple[Statement, ...] = ()
    placeholders: tuple[Name, ...] = ()
    """With any, its statements stand only in the clauses that include it."""
    includes: tuple[Include, ...] = ()


@frozen(slots=False)
class Link(Node):
    """A `use`, `extends` or `replace use` line, which names another pack's edition."""

    verb: str
    pack: str
    edition: str

    @property
    def label(self) -> str:
        return f"{self.pack}@{self.edition}"


@frozen(slots=False)
class Reference(Node):
    """A `source`: a document that clauses cite."""

    label: str
    text: str


@frozen(slots=False)
class Pack(Node):
    """A whole rule file."""

    name: str
    edition: str
    title: str
    issuer: str = ""
    drawing: str = ""
    system: str = ""
    """From `units`: "si" or "us"."""
    philosophy: tuple[str, ...] = ()
    """From `basis`: the name of the design method, and what it calls a capacity."""
    chapters: tuple[tuple[str, str], ...] = ()
    """The letters or the numeral of each, with its title in the book."""
    scope: tuple[str, ...] = ()
    terms: tuple[tuple[str, str], ...] = ()
    """Each with what it means."""
    notices: tuple[str, ...] = ()
    prose: tuple[Prose, ...] = ()
    references: tuple[Reference, ...] = ()
    links: tuple[Link, ...] = ()
    clauses: tuple[Clause, ...] = ()
    examples: tuple[Example, ...] = ()

    @property
    def extended(self) -> list[Link]:
        """The packs that this one amends."""
        return [link for link in self.links if link.verb == "extends"]

    @property
    def source(self) -> Source:
        return self.span.source

    @property
    def label(self) -> str:
        return f"{self.name}@{self.edition}"


def names_in(part: object, skipping: Collection[str] = ()) -> Iterator[str]:
    """Every name in a node, and each call as the symbol that it may be."""
    for node in nodes_in(part, skipping):
        if isinstance(node, Name | Call):
            yield node.text if isinstance(node, Name) else node.as_symbol


def nodes_in(part: object, skipping: Collection[str] = ()) -> Iterator[Node]:
    """A node or a tuple of them, and every node within, except under the fields to skip."""
    if isinstance(part, tuple):
        for member in part:
            yield from nodes_in(member, skipping)
    elif isinstance(part, Node):
        yield part
        for held in fields(type(part)):
            if held.name not in skipping:
                yield from nodes_in(getattr(part, held.name), skipping)
