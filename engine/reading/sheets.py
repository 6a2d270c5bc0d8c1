"""The cells of a CSV, TSV or xlsx file, however it was saved."""

import csv
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Sequence

from attrs import frozen

from treenail.grammar.diagnostics import Place, TreenailError, problem
from treenail.grammar.source import Source

MAX_ROWS = 200_000
MAX_COLUMNS = 500
MAX_UNPACKED_BYTES = 300_000_000
DELIMITERS = ",\t;|"
HEADER_WITHIN = 100
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_HEADING = re.compile(r"(.*?) ?(?:[\[(] ?(.*?) ?[\])])?")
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
    match = _HEADING.fullmatch("" if is_blank(heading) else " ".join(str(heading).split()))
    assert match
    return match[1], match[2] or ""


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
    # A bare inch mark inside a cell is harmless, but a quote left open would swallow rows.
    text = re.sub(rf'(?m)" +(?={re.escape(delimiter)}|$)', '"', source.text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[Sequence[object]] = []
    try:
        rows.extend(itertools.islice(reader, MAX_ROWS + 1))
    except csv.Error:
        raise problem(
            "syntax",
            "A cell in this row opens a quote and does not close it properly.",
            "Close the quote, or save the file again from a spreadsheet.",
            Sheet(source.name, ()).place(len(rows)),
        ) from None
    return _within_limits(Sheet(source.name, rows, decimal_comma=delimiter == ";"))


def read_workbook(name: str, data: bytes) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                message = f"Unpacked, this workbook is over {MAX_UNPACKED_BYTES // 10**6} MB."
                raise problem("too-large", message, "Save the schedule as CSV.", Place(name))
        values, formulas = (_cells(data, calculated) for calculated in (True, False))
    except TreenailError:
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
        for row, written in zip(rows, formulas[title], strict=True):
            for column, cell in enumerate(written):
                if cell is not None and row[column] is None:
                    row[column] = Uncalculated(str(cell))
        sheets.append(_within_limits(Sheet(f'{name}, sheet "{title}"', rows)))
    return sheets


def _cells(data: bytes, calculated: bool) -> dict[str, list[list[object]]]:
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=calculated)
        sheets: dict[str, list[list[object]]] = {}
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # Some programs record a size that would cut rows off.
            sheets[sheet.title] = [
                [
                    "" if cell.value is None and cell.data_type == "str" else cell.value
                    for cell in row
                ]
                for row in itertools.islice(sheet.iter_rows(), MAX_ROWS + 1)
            ]
        book.close()
    return sheets


def _within_limits(sheet: Sheet) -> Sheet:
    if len(sheet.rows) > MAX_ROWS or any(any(row[MAX_COLUMNS:]) for row in sheet.rows):
        message = f"The schedule has over {MAX_ROWS:,} rows or {MAX_COLUMNS} columns."
        raise problem("too-large", message, "Split it, or delete empty rows.", Place(sheet.name))
    return sheet
