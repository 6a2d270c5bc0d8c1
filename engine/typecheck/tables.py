"""Reads a table's cells, and proves that no lookup could match two rows or fall between them."""

import itertools
import math
import re
from collections.abc import Callable, Iterator

from treenail.engine.numbers.tables import Column, KeyCell, Range, Row, Table
from treenail.engine.numbers.units import Unit
from treenail.engine.numbers.values import CHOICE, YES_NO, Given, Kind, equal, holds, quantity
from treenail.engine.standard import Citations
from treenail.engine.typecheck.amended_rows import ALIAS_HEADING
from treenail.engine.typecheck.literals import unit_of
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import Diagnostic, TreenailError, suggest

MAX_TABLE_ROWS = 5000
_EXPONENT = r"[eE][-+]?[0-9]{1,2}"
_NUMBER = rf"[-−–]?(?:[0-9]{{1,15}}(?:\.[0-9]{{1,20}})?|\.[0-9]{{1,20}})(?:{_EXPONENT})?"
_RANGE = re.compile(
    rf"(?:(?:(?P<over>over )|from )?(?P<low>{_NUMBER}))?"
    rf"(?:(?:^| )(?:(?P<under>(?:to )?under )|(?:up )?to )(?P<high>{_NUMBER}))?"
)
_HEADING = rf"({s.SYMBOL}) ?(?:\[(.*)\])?"
_Keyed = tuple[tuple[Range, ...], s.Cell]
"""The ranges of a row, with the cell at which its faults are shown."""
BLANKS = ("", "-", "–", "—")


def heading(cell: s.Cell) -> tuple[str, Unit | None]:
    """A column's name, and its unit if it has one."""
    match = re.fullmatch(_HEADING, cell.text)
    if not match:
        mended = re.sub(r"\((.*)\)", r"[\1]", cell.text)
        mended = re.sub(r"(?<=\w)[ ,-]+(?=\w)", "_", mended)
        raise cell.span.error(
            "column-heading",
            "A column's heading is one name, then its unit in brackets if it has one.",
            f"Write: {mended}"
            if re.fullmatch(_HEADING, mended)
            else "Write, for example: K_sp [lbf/in^1.5], or: wood_group",
        )
    name = s.normal_name(match[1])
    return name, unit_of(s.Unit(cell.span, match[2], True)) if match[2] else None


def cell_value(cell: s.Cell, kind: Kind, unit: Unit | None) -> Given | None:
    """Reads a table cell as a value of its column's kind; None for a blank."""
    if cell.text in BLANKS:
        return None
    if kind == CHOICE:
        return cell.text.strip('"“”')
    if kind == YES_NO and cell.text in ("yes", "no"):
        return cell.text == "yes"
    if kind == YES_NO or not re.fullmatch(_NUMBER, cell.text):
        raise cell.span.error(
            "cell",
            f'"{cell.text}" is not {"yes or no" if kind == YES_NO else "a plain number"}, '
            "as this column needs.",
            "Write yes or no, in lower case."
            if kind == YES_NO
            else "Write numbers as 1500, 0.75 or 1.6e6, with the unit in the heading. "
            "Leave the cell blank if there is no value.",
        )
    return _number(cell.text, unit)


def check_table(
    node: s.Table,
    label: str,
    clause: str,
    citations: Citations,
    cite: Callable[[s.Basis | None], Citations] = lambda _: (),
) -> Table:
    """Reads a table's rows, and refuses keys that overlap or leave gaps."""
    headings, *body = node.grid
    columns: dict[str, tuple[int, Column]] = {}
    alias_at = None
    for index, cell in enumerate(headings):
        if cell.text == ALIAS_HEADING:
            alias_at = index
            continue
        name, unit = heading(cell)
        if name in columns:
            message = f'There are two columns named "{name}".'
            raise cell.span.error("column-twice", message, "Rename one of them.")
        kind = quantity(unit.dimension) if unit else _kind([row[index].text for row in body])
        columns[name] = index, Column(name, kind, unit)
    keys = []
    for key in node.keys:
        if key.text not in columns:
            fix = suggest(key.text, columns, 'After "by", name the columns that pick a row.')
            raise key.span.error("unknown-key", f'The table has no column "{key.text}".', fix)
        keys.append(columns.pop(key.text))

    rows, faults = [], list[Diagnostic]()
    for cells in body:
        try:
            rows.append(
                Row(
                    tuple(_key(cells[at], column.kind, column.unit) for at, column in keys),
                    tuple(cell_value(cells[at], c.kind, c.unit) for at, c in columns.values()),
                    () if alias_at is None else _words(cells[alias_at].text),
                )
            )
        except TreenailError as error:
            faults += error.diagnostics
    words = ([len(key) for key in row.keys if isinstance(key, tuple)] for row in rows)
    if sum(map(math.prod, words)) > MAX_TABLE_ROWS:
        message = f"With a row for each word of its keys, this has over {MAX_TABLE_ROWS:,} rows."
        raise node.name.span.error("too-large", message, "Split the table.")
    counts: set[int] = set()
    if keys and not faults:
        plain = [at for at, (_, column) in enumerate(keys) if column.unit is None]
        places = [cells[keys[-1][0]] for cells in body]
        if faults := _overlaps_and_gaps(rows, places, counts):
            counts = {at for at in plain if _in_whole_numbers([row.keys[at] for row in rows])}
            faults = _overlaps_and_gaps(rows, places, counts)
    if faults:
        raise TreenailError(*faults)

    def with_choices(column: Column, words: list[Given | None]) -> Column:
        choices = tuple(dict.fromkeys(word for word in words if isinstance(word, str)))
        return Column(column.name, Kind("choice", choices=choices)) if choices else column

    return Table(
        name=node.name.text,
        label=label,
        description=node.description,
        clause=clause,
        citations=citations,
        keys=tuple(
            Column(column.name, Kind(whole=True)) if at in counts else column
            for at, (_, column) in enumerate(keys)
        ),
        columns=tuple(
            with_choices(column, [row.values[index] for row in rows])
            for index, (_, column) in enumerate(columns.values())
        ),
        rows=tuple(rows),
        otherwise=node.otherwise,
        interpolated=_axes(node, rows),
        amended={(rows[one.row].keys, one.column): cite(one.by.basis) for one in node.amended},
    )


def _axes(node: s.Table, rows: list[Row]) -> tuple[int, ...]:
    """The keys to interpolate on. With two, each pair of their numbers needs its row."""
    names, axes = [key.text for key in node.keys], list[int]()
    for name in node.interpolated:
        cells = [row.keys[names.index(name.text)] for row in rows] if name.text in names else [()]
        single = all(isinstance(cell, Range) and cell.single for cell in cells)
        if not single or len(axes) == 2 or names.index(name.text) in axes:
            raise name.span.error(
                "interpolation",
                "A table interpolates on one or two of its keys, each with one number in a row.",
                'After "interpolate on", name columns that follow "by", and that hold no ranges.',
            )
        axes.append(names.index(name.text))
    grids: dict[object, list[Row]] = {}
    for row in rows if len(axes) == 2 else ():
        others = tuple(cell for at, cell in enumerate(row.keys) if at not in axes)
        grids.setdefault(others, []).append(row)
    for grid in grids.values():
        if len(grid) != math.prod(len({row.at(axis) for row in grid}) for axis in axes):
            first, second = (names[axis] for axis in axes)
            raise node.interpolated[0].span.error(
                "interpolation",
                f"This table does not have a row for each {first} with each {second}.",
                "Add the rows that are missing. Leave a cell blank where there is no value.",
            )
    return tuple(axes)


def _in_whole_numbers(cells: list[KeyCell]) -> bool:
    """As in "1 to 2" and then "3", which leaves no gap if the key is a count."""
    ranges = [cell for cell in cells if isinstance(cell, Range)]
    ends = [end for cell in ranges for end in (cell.low, cell.high) if end is not None]
    return all(end.is_integer() for end in ends) and not all(cell.single for cell in ranges)


def _kind(texts: list[str]) -> Kind:
    filled = [text for text in texts if text not in BLANKS]
    numbers = [text for text in filled if _RANGE.fullmatch(text.replace(",", ""))]
    # A grade such as 2E4 is a word, unless the column shows that it is a number.
    plain = any(not re.search(rf"\d{_EXPONENT}", text) for text in numbers)
    powers = numbers == filled and not all(re.search(r"\dE\d", text) for text in filled)
    if plain or powers or not filled:
        return Kind()
    return YES_NO if set(filled) <= {"yes", "no"} else CHOICE


def _number(text: str, unit: Unit | None) -> float:
    value = float(re.sub("[−–]", "-", text))
    return unit.to_base(value) if unit else value


def _words(text: str) -> tuple[str, ...]:
    words = (word.strip().strip('"“”') for word in re.split("[;,]", text))
    return tuple(word for word in words if word not in BLANKS)


def _key(cell: s.Cell, kind: Kind, unit: Unit | None) -> KeyCell:
    if kind == CHOICE and _words(cell.text):
        return _words(cell.text)
    if kind == YES_NO and cell.text not in BLANKS:
        return (cell.text == "yes",)
    if cell.text and (match := _RANGE.fullmatch(cell.text)):
        low, high = (_number(text, unit) if text else None for text in match.group("low", "high"))
        if re.fullmatch(_NUMBER, cell.text):
            return Range(low, low)
        if low is None or high is None or low < high:
            return Range(low, high, not match["over"], not match["under"])
    raise cell.span.error(
        "key-cell",
        f'"{cell.text}" does not say which values this row is for.',
        'Give a value or a rising range: "up to 100", "over 100 to 125", "125 to under 150", '
        '"from 150".\nThe unit stands in the heading only.',
    )


def _ends(cell: Range) -> tuple[float, float]:
    return -math.inf if cell.low is None else cell.low, math.inf if cell.high is None else cell.high


def _meeting(a: Range, b: Range) -> int:
    """Negative where two ranges overlap, zero where they adjoin, positive across a gap."""
    a, b = sorted((a, b), key=lambda cell: (_ends(cell), not cell.includes_low))
    if a.high is None or b.low is None:
        return -1
    if equal(a.high, b.low):
        return 1 - a.includes_high - b.includes_low
    return 1 if a.high < b.low else -1


def _overlaps_and_gaps(rows: list[Row], cells: list[s.Cell], counts: set[int]) -> list[Diagnostic]:
    numeric = [at for at, key in enumerate(rows[0].keys) if isinstance(key, Range)]
    groups: dict[tuple[Given, ...], list[_Keyed]] = {}
    for row, cell in zip(rows, cells, strict=True):
        ranges = tuple(key for key in row.keys if isinstance(key, Range))
        for words in itertools.product(*(key for key in row.keys if isinstance(key, tuple))):
            groups.setdefault(words, []).append((ranges, cell))
    faults = []
    for group in groups.values():
        for (first, earlier), (second, cell) in _neighbors(group):
            if all(_meeting(a, b) < 0 for a, b in zip(first, second, strict=True)):
                faults.append(
                    cell.span.diagnostic(
                        "overlap" if first != second else "key-twice",
                        f"This row and the one on line {earlier.span.place.line} "
                        "can both match the same value.",
                        'Give a shared boundary to one row only: "up to 100", then "over 100".'
                        if first != second
                        else "Remove one of them, or correct its key.",
                    )
                )
                break
        for axis, key in enumerate(numeric):
            faults += _gaps(group, axis, whole=key in counts)
    return faults


def _neighbors(group: list[_Keyed]) -> Iterator[tuple[_Keyed, _Keyed]]:
    """The pairs that could overlap, in file order. Trying all would be slow in a long table."""
    axes = range(len(group[0][0]))
    if not axes:
        yield from itertools.pairwise(group)
        return
    axis = max(axes, key=lambda at: len({ranges[at] for ranges, _ in group}))
    rising = sorted(group, key=lambda row: _ends(row[0][axis]))
    for at, row in enumerate(rising):
        for other in (rising[later] for later in range(at + 1, len(rising))):
            if _apart(row[0][axis], other[0][axis]):
                break
            yield (row, other) if row[1].span.start < other[1].span.start else (other, row)


def _apart(lower: Range, higher: Range) -> bool:
    end, start = _ends(lower)[1], _ends(higher)[0]
    return math.isfinite(start - end) and holds(end, "<", start)


def _gaps(group: list[_Keyed], axis: int, whole: bool) -> list[Diagnostic]:
    if all(ranges[axis].single for ranges, _ in group):
        return []
    lines: dict[tuple[Range, ...], list[tuple[Range, s.Cell]]] = {}
    for ranges, cell in group:
        lines.setdefault(ranges[:axis] + ranges[axis + 1 :], []).append((ranges[axis], cell))
    return [
        cell.span.diagnostic(
            "gap",
            f"No row covers the values between line {earlier.span.place.line} and this row.",
            'Start each range where the last one ends: "up to 100", then "over 100 to 125". '
            "A range with no value gets a row with a blank cell.",
        )
        for line in lines.values()
        for (a, earlier), (b, cell) in itertools.pairwise(sorted(line, key=lambda e: _ends(e[0])))
        if _meeting(a, b) > 0 and not (whole and _next_whole(a, b))
    ]


def _next_whole(a: Range, b: Range) -> bool:
    last, first = _ends(a)[1] - (not a.includes_high), _ends(b)[0] + (not b.includes_low)
    return first == last + 1
