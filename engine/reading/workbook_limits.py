"""Looks through an xlsx file before openpyxl does, which would hold all that it finds in memory."""

import contextlib
import io
import zipfile
from xml.parsers import expat

from treenail.grammar.diagnostics import Place, TreenailError, problem

MAX_UNPACKED_BYTES = 300_000_000
MAX_SHEETS = 200
MAX_ELEMENTS = 1_000_000
"""In one row, or outside all rows. A shared string takes two."""


def survey(name: str, data: bytes) -> bool:
    """Refuse a workbook that is too large or out of order, and say whether it holds a formula."""
    found = _Survey(name)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise found.too_large(f"{MAX_UNPACKED_BYTES // 10**6} MB when unpacked")
        for part in archive.infolist():
            parser = expat.ParserCreate(namespace_separator=" ")
            parser.StartElementHandler, parser.EndElementHandler = found.start, found.end
            parser.StartDoctypeDeclHandler = found.doctype
            found.row, found.in_row = 0, None
            # Pictures are not XML. Where a part that matters is not, openpyxl says so.
            with archive.open(part) as file, contextlib.suppress(expat.ExpatError):
                while chunk := file.read(2**24):  # Expat starts a long tag again at each chunk.
                    parser.Parse(chunk)
    return found.formulas


class _Survey:
    def __init__(self, name: str) -> None:
        self.name = name
        self.formulas = False
        self.sheets = self.outside = self.row = 0
        self.in_row: int | None = None
        self.column = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.in_row is not None:
            self.in_row += 1
            if tag.endswith("main c"):
                self._follow_column(attributes.get("r", "").rstrip("0123456789"))
            elif tag.endswith("main f"):
                self.formulas = True
        elif tag.endswith("main row"):
            self.in_row, self.column = 0, ""
            last, self.row = self.row, int(float(attributes.get("r", self.row + 1)))
            if self.row <= last:
                raise ValueError("openpyxl would drop a row that is out of order")
        else:
            self.outside += 1
            self.sheets += tag.endswith("main sheet")
            if self.sheets > MAX_SHEETS:
                raise self.too_large(f"{MAX_SHEETS} sheets")
        if (self.in_row or self.outside) > MAX_ELEMENTS:
            raise self.too_large(f"{MAX_ELEMENTS:,} elements of shared text and formatting")

    def _follow_column(self, letters: str) -> None:
        if letters:
            last, self.column = self.column, letters.upper().rjust(5)
            if self.column <= last:
                raise ValueError("openpyxl would drop a cell that is out of order")

    def end(self, tag: str) -> None:
        if tag.endswith("main row"):
            self.in_row = None

    def doctype(self, *declared: object) -> None:
        raise ValueError("a workbook declares no entities, which could expand without end")

    def too_large(self, limit: str) -> TreenailError:
        message = f"This workbook has over {limit}."
        return problem("too-large", message, "Save the one sheet as CSV.", Place(self.name))
