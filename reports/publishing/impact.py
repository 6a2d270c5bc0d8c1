"""What a change of rules does to a file of joints, in each format."""

import json
from typing import Any

from attrs import frozen

from treenail.engine.impact.differences import Impact
from treenail.engine.impact.sweep_results import Grid
from treenail.engine.numbers.units import System
from treenail.reports.data import spreadsheets
from treenail.reports.publishing import impact_data, impact_plots, impact_tables, impact_text, pages


@frozen
class ImpactReport:
    """The effect of a change of rules on joints, with methods that write it in each format."""

    impact: Impact
    grid: Grid | None = None
    system: System = "us"
    paper: str = "letter"

    def to_dict(self) -> dict[str, Any]:
        return impact_data.to_dict(self.impact, self.grid, self.system)

    def to_text(self, width: int = 0) -> str:
        """Write the study for a terminal, with tables folded to `width` if it is given."""
        return impact_text.to_text(self.impact, self.grid, self.system, width)

    def to_html(self) -> str:
        return pages.render(
            "impact.html",
            self.paper,
            impact=self.impact,
            grid=self.grid,
            system=self.system,
            words=impact_tables,
            families=impact_plots.families(self.grid, self.system) if self.grid else [],
        )

    def render(self, suffix: str) -> bytes:
        if suffix == ".json":
            return (json.dumps(self.to_dict(), indent=2, allow_nan=False) + "\n").encode()
        if suffix == ".html":
            return self.to_html().encode()
        if suffix == ".pdf":
            return pages.to_pdf(self.to_html())
        rows = impact_data.rows(self.impact, self.grid, self.system)
        if suffix == ".csv":
            return spreadsheets.to_csv(rows)
        return spreadsheets.to_xlsx(rows, "Impact")
