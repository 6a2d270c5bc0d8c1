"""Looks through an xlsx file before openpyxl does, which would hold all that it finds in memory.

It also notes what openpyxl does not tell of a file that it streams: what is merged or hidden.
"""

import contextlib
import io
import posixpath
import zipfile
from xml.parsers import expat

from attrs import Factory, define, evolve

from treenail.grammar.diagnostics import Place, TreenailError, problem

MAX_UNPACKED_BYTES = 300_000_000
MAX_SHEETS = 200
MAX_ELEMENTS = 1_000_000
"""In one row, or outside all rows. A shared string takes two."""


@define
class SheetLayout:
    """What is hidden or merged in one sheet. Rows and columns count from 1."""

    hidden: bool = False
    merged: list[tuple[int, int, int, int]] = Factory(list)
    """Left, top, right and bottom."""
    hidden_rows: list[int] = Factory(list)
    hidden_columns: list[tuple[int, int]] = Factory(list)


def survey(name: str, data: bytes) -> "Survey":
    """Scans a workbook's XML, and refuses one that is too large or out of order."""
    found = Survey(name)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise found.too_large(f"{MAX_UNPACKED_BYTES // 10**6} MB when unpacked")
        for part in archive.infolist():
            parser = expat.ParserCreate(namespace_separator=" ")
            parser.StartElementHandler, parser.EndElementHandler = found.start, found.end
            parser.StartDoctypeDeclHandler = found.doctype
            found.open_part(part.filename)
            # Pictures are not XML. Where a part that matters is not, openpyxl says so.
            with archive.open(part) as file, contextlib.suppress(expat.ExpatError):
                while chunk := file.read(2**24):  # Expat starts a long tag again at each chunk.
                    parser.Parse(chunk)
    return found


class Survey:
    def __init__(self, name: str) -> None:
        self.name = name
        self.formulas = False
        self.sheets = self.outside = self.row = 0
        self.in_row: int | None = None
        self.column = ""
        self.stale = False
        """Whether the workbook says that the results of its formulas are yet to be worked out."""
        self._part, self._layout = "", SheetLayout()
        self._layouts: dict[str, SheetLayout] = {}
        self._targets: dict[str, str] = {}
        self._sheets: dict[str, tuple[str, bool]] = {}

    def open_part(self, name: str) -> None:
        self.row, self.in_row = 0, None
        self._part, self._layout = name, self._layouts.setdefault(name, SheetLayout())

    def layout_of(self, title: str) -> SheetLayout:
        relation, hidden = self._sheets.get(title, ("", False))
        return evolve(
            self._layouts.get(self._targets.get(relation, ""), SheetLayout()), hidden=hidden
        )

    def _note(self, tag: str, attributes: dict[str, str]) -> None:
        from openpyxl.utils import range_boundaries

        def is_set(name: str) -> bool:
            return attributes.get(name) in ("1", "true")

        match tag.rpartition(" ")[2]:
            case "row" if is_set("hidden") or attributes.get("ht") == "0":
                self._layout.hidden_rows.append(self.row)
            case "col" if is_set("hidden") or attributes.get("width") == "0":
                self._layout.hidden_columns.append((int(attributes["min"]), int(attributes["max"])))
            case "mergeCell":
                left, top, right, bottom = range_boundaries(attributes["ref"])
                self._layout.merged.append((left or 1, top or 1, right or 2**14, bottom or 2**20))
            case "calcPr":
                unsaved = attributes.get("calcOnSave") in ("0", "false")
                manual = attributes.get("calcMode") == "manual" and unsaved
                self.stale = is_set("fullCalcOnLoad") or manual
            case "sheet":
                relation = next((v for k, v in attributes.items() if k.endswith(" id")), "")
                hidden = attributes.get("state", "visible") != "visible"
                self._sheets[attributes.get("name", "")] = relation, hidden
            case "Relationship" if attributes.get("Type", "").endswith("/worksheet"):
                folder = posixpath.dirname(posixpath.dirname(self._part))
                target = posixpath.normpath(posixpath.join("/", folder, attributes["Target"]))
                self._targets[attributes["Id"]] = target.lstrip("/")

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
            self._note(tag, attributes)
        else:
            self._note(tag, attributes)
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
