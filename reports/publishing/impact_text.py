"""An impact study as text for a terminal."""

import io

from treenail.engine.impact.differences import Impact
from treenail.engine.impact.sweep_results import Grid
from treenail.engine.numbers.units import System
from treenail.grammar.diagnostics import printable
from treenail.reports.publishing.impact_tables import (
    Table,
    conclusion,
    file_words,
    line_table,
    lists_points,
    remarks,
    sweep_conclusion,
    tables,
)

MOST_LINES_TOLD = 60


def to_text(impact: Impact, grid: Grid | None, system: System, width: int) -> str:
    """Write an impact study as text, with tables folded to `width` unless it is zero."""
    blocks = [[f"{letter}: {file_words(f)}" for letter, f in zip("AB", impact.rules, strict=True)]]
    blocks[0] += remarks(impact, grid)
    blocks += [_laid_out(table, width) for table in tables(impact, system)]
    blocks.append(conclusion(impact))
    if grid:
        for line in grid.lines[:MOST_LINES_TOLD]:
            table = line_table(line, grid, system, lists_points(grid))
            blocks.append(_laid_out(table, width, "Sweep of "))
        blocks.append([sweep_conclusion(grid)])
        if len(grid.lines) > MOST_LINES_TOLD:
            blocks[-1].append(f"Only the first {MOST_LINES_TOLD} of {len(grid.lines):,} are shown.")
        if not lists_points(grid):
            blocks[-1].append("For every point, add: -o grid.csv")
    return "\n\n".join("\n".join(map(printable, block)) for block in blocks) + "\n"


def _laid_out(table: Table, width: int, prefix: str = "") -> list[str]:
    from rich.console import Console
    from rich.table import Table as Columns
    from rich.text import Text

    columns = Columns(box=None, padding=(0, 0, 0, 2))
    for heading in table.headings:
        name = Text(heading.lstrip(">"))
        columns.add_column(name, justify="right" if heading[0] == ">" else "left", overflow="fold")
    for row in table.rows:
        columns.add_row(*(Text(printable(cell)) for cell in row.cells))
    page = io.StringIO()
    if table.rows:
        Console(file=page, width=width or 500, color_system=None).print(columns)
    lines = [line.rstrip() for line in page.getvalue().splitlines()]
    return [prefix + table.title, *lines, *(f"  {note}" for note in table.notes)]
