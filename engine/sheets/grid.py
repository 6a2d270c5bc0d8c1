"""The cells of a sheet, and how a CSV or TSV file is split into them."""

import csv
import functools
import io
import itertools
import re
from collections.abc import Sequence

from attrs import frozen

from treenail.engine.sheets.cells import is_blank
from treenail.grammar.diagnostics import Place, TreenailError, problem
from treenail.grammar.source import Source

MAX_ROWS = 200_000
MAX_COLUMNS = 500
MAX_CELLS = 20_000_000
MAX_CELL_CHARACTERS = 131_072
"""That of the csv module."""
MAX_CHARACTERS = 100_000_000
DELIMITERS = ",\t;|"
HEADER_WITHIN = 100
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_DECIMAL_COMMA = re.compile(
    r"\s*[-+−]?(\d{1,3}(\.\d{3})+,\d+|\d+,(\d{1,2}|\d{4,})|0,\d+)(?![\d,.]) ?[A-Za-z]{0,4}\s*"
)
_DOTTED_KEY = re.compile(r"\s*[^\W\d]\w+\.[^\W\d]\w+[\w ]*([\[(].*[\])])?\s*")


@frozen(eq=False)
class Sheet:
    """The rows of cells of a CSV file, or of one sheet of a workbook."""

    name: str
    """The file, and for a workbook the sheet."""
    rows: Sequence[Sequence[object]]
    decimal_comma: bool = False
    remarks: tuple[str, ...] = ()
    """On what is hidden in it."""
    merged_rows: frozenset[int] = frozenset()
    """Those in which a cell spans several columns."""

    @functools.cached_property
    def commas_seen(self) -> bool:
        """Whether some cell marks decimals with a comma, so that a point may group thousands."""
        texts = (cell for cell in set().union(*self.rows) if isinstance(cell, str) and "," in cell)
        return any(_DECIMAL_COMMA.fullmatch(text[:100]) for text in texts)

    @property
    def header_index(self) -> int | None:
        """The index of the first row that reads as keys. A title may stand above it."""
        scores = [keys_in(row) for row in self.rows[:HEADER_WITHIN]]
        return next((index for index, score in enumerate(scores) if score >= 2), None)

    def place(self, row: int, column: int | None = None) -> Place:
        letters = ""
        rest = 0 if column is None else column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        cell = f"row {row + 1}" + (f", column {letters}" if letters else "")
        return Place(self.name, row + 1, None if column is None else column + 1, cell=cell)


def is_workbook(name: str, data: bytes) -> bool:
    """Whether a file is a spreadsheet workbook, by its content or its name."""
    marked = data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0"))
    return marked or name.lower().endswith(WORKBOOK_SUFFIXES)


def keys_in(row: Sequence[object]) -> int:
    texts = [cell for cell in row if isinstance(cell, str) and len(cell) < 100]
    dotted = sum(bool(_DOTTED_KEY.fullmatch(text)) for text in texts)
    return dotted + (2 if len(texts) > 1 and "id" in (t.strip().lower() for t in texts) else 0)


def read_delimited(source: Source) -> Sheet:
    """Reads a text file as a sheet, with the delimiter that gives the most keys in a row."""

    def keys_found(delimiter: str) -> int:
        lines = source.text[:100_000].split("\n")[:HEADER_WITHIN]
        return max(keys_in([c.strip('" ') for c in line.split(delimiter)]) for line in lines)

    return split_cells(source, max(DELIMITERS, key=keys_found))


def split_cells(source: Source, delimiter: str) -> Sheet:
    """Splits a text file into cells at this delimiter."""
    if source.text.count(delimiter) > MAX_CELLS:
        raise too_large(source.name, f"{MAX_CELLS:,} cells")
    # A bare inch mark inside a cell is harmless, but a quote left open would swallow rows.
    text = re.sub(rf'(?m)" +(?={re.escape(delimiter)}|$)', '"', source.text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[Sequence[object]] = []
    try:
        rows.extend(itertools.islice(reader, MAX_ROWS + 1))
    except csv.Error:
        fault = "opens a quote and does not close it properly"
        if len(text) > MAX_CELL_CHARACTERS:
            fault += f", or has over {MAX_CELL_CHARACTERS:,} characters"
        raise problem(
            "syntax",
            f"A cell in this row {fault}.",
            "Close the quote, or save the file again from a spreadsheet.",
            Sheet(source.name, ()).place(len(rows)),
        ) from None
    return within_limits(Sheet(source.name, rows, decimal_comma=delimiter == ";"))


def within_limits(sheet: Sheet) -> Sheet:
    """Returns the sheet, or raises an error if it has too many rows or columns."""
    if len(sheet.rows) > MAX_ROWS:
        raise too_large(sheet.name, f"{MAX_ROWS:,} rows")
    if not all(all(map(is_blank, row[MAX_COLUMNS:])) for row in sheet.rows):
        raise too_large(sheet.name, f"{MAX_COLUMNS} columns")
    return sheet


def too_large(name: str, limit: str) -> TreenailError:
    """The error for a sheet that exceeds a limit."""
    fix = "Split it, or delete empty rows and columns."
    return problem("too-large", f"This file has over {limit}.", fix, Place(name))
