"""The cells of a CSV, TSV or xlsx file, however it was saved."""

import csv
import io
import itertools
import re
import warnings
from collections.abc import Sequence

from attrs import frozen

from treenail.engine.reading.workbook_limits import survey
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
_NAME_AND_UNIT = re.compile(r"([^\[(]*)[\[(](.*)[\])]")
_DOTTED_KEY = re.compile(r"\s*[^\W\d]\w+\.[^\W\d]\w+[\w ]*([\[(].*[\])])?\s*")


@frozen
class Uncalculated:
    """A formula that was saved without its result."""

    formula: str


@frozen
class Sheet:
    name: str
    """The file, and for a workbook the sheet."""
    rows: Sequence[Sequence[object]]
    decimal_comma: bool = False

    @property
    def header_index(self) -> int | None:
        """The first row that reads as keys. A title may stand above it."""
        scores = [_keys_in(row) for row in self.rows[:HEADER_WITHIN]]
        return next((index for index, score in enumerate(scores) if score >= 2), None)

    def place(self, row: int, column: int | None = None) -> Place:
        letters = ""
        rest = 0 if column is None else column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        cell = f"row {row + 1}" + (f", column {letters}" if letters else "")
        return Place(self.name, row + 1, None if column is None else column + 1, cell=cell)


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip().strip("\u200b"))


def name_and_unit(heading: object) -> tuple[str, str]:
    text = "" if is_blank(heading) else " ".join(str(heading).split())
    match = _NAME_AND_UNIT.fullmatch(text)
    return (match[1].strip(), match[2].strip()) if match else (text, "")


def is_workbook(name: str, data: bytes) -> bool:
    marked = data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0"))
    return marked or name.lower().endswith(WORKBOOK_SUFFIXES)


def _keys_in(row: Sequence[object]) -> int:
    texts = [cell for cell in row if isinstance(cell, str) and len(cell) < 100]
    dotted = sum(bool(_DOTTED_KEY.fullmatch(text)) for text in texts)
    return dotted + (2 if len(texts) > 1 and "id" in (t.strip().lower() for t in texts) else 0)


def read_delimited(source: Source) -> Sheet:
    def keys_found(delimiter: str) -> int:
        lines = source.text[:100_000].split("\n")[:HEADER_WITHIN]
        return max(_keys_in([c.strip('" ') for c in line.split(delimiter)]) for line in lines)

    return split_cells(source, max(DELIMITERS, key=keys_found))


def split_cells(source: Source, delimiter: str) -> Sheet:
    if source.text.count(delimiter) > MAX_CELLS:
        raise _too_large(source.name, f"{MAX_CELLS:,} cells")
    # A bare inch mark inside a cell is harmless, but a quote left open would swallow rows.
    text = re.sub(rf'(?m)" +(?={re.escape(delimiter)}|$)', '"', source.text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[Sequence[object]] = []
    try:
        rows.extend(itertools.islice(reader, MAX_ROWS + 1))
    except csv.Error as error:
        fault = "opens a quote and does not close it properly"
        if "limit" in str(error):
            fault = f"leaves a quote open, or has over {MAX_CELL_CHARACTERS:,} characters"
        raise problem(
            "syntax",
            f"A cell in this row {fault}.",
            "Close the quote, or save the file again from a spreadsheet.",
            Sheet(source.name, ()).place(len(rows)),
        ) from None
    return _within_limits(Sheet(source.name, rows, decimal_comma=delimiter == ";"))


def read_workbook(name: str, data: bytes) -> list[Sheet]:
    try:
        has_formulas = survey(name, data)
        values = _cells(name, data, calculated=True)
        formulas = _cells(name, data, calculated=False) if has_formulas else values
    except (TreenailError, MemoryError):
        raise
    except Exception:  # openpyxl lets whatever its parsers raise come through.
        raise problem(
            "not-a-workbook",
            "This is not an xlsx workbook, or it is damaged or has a password.",
            'Open it in a spreadsheet and save it as "Excel Workbook (.xlsx)" or CSV.',
            Place(name),
        ) from None
    sheets = []
    for title, rows in values.items():
        for row, written in zip(rows, formulas[title], strict=True) if has_formulas else ():
            for column, cell in enumerate(written):
                if cell is not None and row[column] is None:
                    row[column] = Uncalculated(str(cell))
        sheets.append(_within_limits(Sheet(f'{name}, sheet "{title}"', rows)))
    return sheets


def _cells(name: str, data: bytes, calculated: bool) -> dict[str, list[list[object]]]:
    """Counted as they are read: a few bytes can place a cell far off, or repeat a long text."""
    import openpyxl

    sheets: dict[str, list[list[object]]] = {}
    rows = cells = characters = 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=calculated, keep_links=False
        )
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # Some programs record a size that would cut rows off.
            sheets[sheet.title] = []
            for found in sheet.iter_rows():
                row: list[object] = [
                    "" if cell.value is None and cell.data_type == "str" else cell.value
                    for cell in found
                ]
                sheets[sheet.title].append(row)
                rows, cells = rows + 1, cells + len(row)
                characters += sum(len(cell) for cell in row if isinstance(cell, str))
                if rows > MAX_ROWS:
                    raise _too_large(name, f"{MAX_ROWS:,} rows")
                if cells > MAX_CELLS:
                    raise _too_large(name, f"{MAX_CELLS:,} cells")
                if characters > MAX_CHARACTERS:
                    raise _too_large(name, f"{MAX_CHARACTERS:,} characters")
        book.close()
    return sheets


def _within_limits(sheet: Sheet) -> Sheet:
    if len(sheet.rows) > MAX_ROWS:
        raise _too_large(sheet.name, f"{MAX_ROWS:,} rows")
    if not all(all(map(is_blank, row[MAX_COLUMNS:])) for row in sheet.rows):
        raise _too_large(sheet.name, f"{MAX_COLUMNS} columns")
    return sheet


def _too_large(name: str, limit: str) -> TreenailError:
    fix = "Split it, or delete empty rows and columns."
    return problem("too-large", f"This file has over {limit}.", fix, Place(name))
