"""Results and starter schedules as CSV and xlsx, in which users' text stays text."""

import codecs
import csv
import functools
import io
import math
import sys
from collections.abc import Sequence

from treenail.engine.assessment import Assessment, Case, JointResult
from treenail.engine.judging import PASS
from treenail.engine.numbers.figures import as_typed
from treenail.engine.numbers.units import System, display_unit
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import printable
from treenail.reports import attention, frame

Cell = str | float | None
Rows = Sequence[Sequence[Cell]]
_HEADINGS = (
    *("id", "title", "verdict", "rules", "load", "governing", "provisional"),
    *("utilization", "demand", "capacity", "unit"),
)


def result_rows(assessment: Assessment, system: System) -> Rows:
    """Tabulate results, one row for each joint and load case. The verdict is the whole joint's."""
    standards = dict.fromkeys(result.joint.standard for result in assessment.results)
    ids = list(dict.fromkeys(name for standard in standards for name in standard.checks))
    remarks = [f"Note: {remark}" for remark in assessment.remarks]
    rows: list[list[Cell]] = [[*_HEADINGS, *ids, "within limits", "message"]]
    for result in assessment.in_turn():
        start: list[Cell] = [result.id, result.title, result.verdict]
        if isinstance(result, JointResult):
            rows += [
                start + _case_cells(result, case, ids, system, remarks) for case in result.cases
            ]
        else:
            faults = (f"{d.place}: {d.subject}: {d.message} {d.fix}" for d in result.diagnostics)
            blanks = [None] * (len(rows[0]) - len(start) - 1)
            rows.append([*start, *blanks, " ".join(" ".join(faults).split())])
    if whole := assessment.frame:
        message = " ".join([frame.account(whole), *map(str, frame.faults(whole))])
        rows.append(["Frame", None, whole.verdict, *[None] * (len(rows[0]) - 4), message])
    return rows


def _case_cells(
    result: JointResult, case: Case, ids: list[str], system: System, remarks: list[str]
) -> list[Cell]:
    standard, governing = result.joint.standard, case.governing
    figures: list[Cell] = [None] * 6
    if governing and governing.check.supply:
        unit = display_unit(governing.check.supply.kind.dimension, system)
        loads = (governing.demand, governing.supply)
        figures = [
            governing.check.id,
            "yes" if result.provisional else "no",
            "infinite" if governing.utilization == math.inf else governing.utilization,
            *(None if load is None else unit.from_base(load) for load in loads),
            unit.name,
        ]
    statuses: dict[str, Cell] = {outcome.check.id: outcome.status for outcome in case.outcomes}
    for outcome in case.outcomes if standard.seeks_results else ():
        term, value = outcome.check.supply, outcome.supply
        if outcome.check.is_result and outcome.status == PASS and term and value is not None:
            statuses[outcome.check.id] = as_typed(value, term.kind, system)
    within = ("yes" if governing.within_limits else "no") if governing else None
    notes = attention.notes(result, system, [case])
    message = sys.intern(" ".join([*map(str, notes), *remarks]))  # It is long, and rows share it.
    return [standard.label, case.load.name, *figures, *map(statuses.get, ids), within, message]


def starter_rows(standard: Standard, system: System) -> Rows:
    """Make a starter schedule: a column for every input, and one sample joint."""
    columns: dict[str, Cell] = {"id": "J1", "title": "First joint", "rules": standard.label}
    loads: dict[str, Cell] = {"load.name": "Load 1"} if standard.takes_loads else {}
    for key, symbol in standard.inputs.items():
        sample = symbol.entry.sample if symbol.entry else None
        unit = display_unit(symbol.kind.dimension, system)
        cell: Cell = None if sample is None else as_typed(sample, symbol.kind, system)
        if isinstance(sample, float):
            cell = float(f"{unit.from_base(sample):.10g}")
        heading = f"{key} [{unit.name}]" if unit.name else key
        (loads if key.startswith("load.") else columns)[heading] = cell
    last = dict.fromkeys(("waiver.check", "waiver.reason", "waiver.by", "notes"))
    row = {**columns, **loads, **last}
    return [list(row), list(row.values())]


def to_csv(rows: Rows) -> bytes:
    """Write rows as UTF-8 CSV with a BOM for Excel, escaping text that would run as a formula."""

    content = io.BytesIO()
    content.write(codecs.BOM_UTF8)
    for row in rows:
        cells = [
            _csv_text(cell) if isinstance(cell, str) else "" if cell is None else repr(cell)
            for cell in row
        ]
        content.write(f"{','.join(cells)}\r\n".encode())
    return content.getvalue()


@functools.lru_cache(maxsize=1024)
def _csv_text(text: str) -> str:
    """Quote a text cell. Cached, since a long table repeats whole paragraphs."""
    written = io.StringIO()
    inert = ("'" if text.lstrip().startswith(("=", "+", "-", "@")) else "") + printable(text)
    csv.writer(written, lineterminator="").writerow(filter(None, [inert]))
    return written.getvalue()


def to_xlsx(rows: Rows, title: str) -> bytes:
    """Write rows as a one-sheet workbook, in which no text is read as a formula."""
    import openpyxl
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = title, "B2"
    for down, row in enumerate(rows, start=1):
        for across, value in enumerate(row, start=1):
            if isinstance(value, str):
                sheet.cell(down, across, printable(value)).data_type = "s"
            elif value is not None:
                sheet.cell(down, across, value)
    for across in range(1, len(rows[0]) + 1):
        sheet.cell(1, across).font = Font(bold=True)
        texts = [cell for row in rows[:200] if isinstance(cell := row[across - 1], str)]
        width = min(50, max(10, *map(len, texts)) + 2)
        sheet.column_dimensions[get_column_letter(across)].width = width
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()
