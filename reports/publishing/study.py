"""A simulated joint as text, as JSON and as a short report."""

from typing import Any

from attrs import frozen
from markupsafe import Markup

from treenail.engine.library import files_data
from treenail.engine.numbers.figures import stated
from treenail.engine.numbers.units import FORCE, LENGTH, System
from treenail.engine.numbers.values import quantity
from treenail.engine.simulation.mesh import MORTISE, PEG, TENON
from treenail.engine.simulation.study import WOOD, Study
from treenail.engine.standard import Plot
from treenail.grammar.diagnostics import printable
from treenail.reports.calculation.series_plots import plotted
from treenail.reports.data.json_results import amount
from treenail.reports.drawings.canvas import Canvas, Label
from treenail.reports.drawings.composition import Drawing
from treenail.reports.drawings.svg import svg
from treenail.reports.publishing import pages
from treenail.reports.typesetting import equations

MAGNIFIED = 3
_FORCE, _LENGTH = quantity(FORCE), quantity(LENGTH)
_WIDTH, _HEIGHT = 470, 190
_STYLES = {MORTISE: "witness", TENON: "thin", PEG: "outline"}


@frozen
class StudyReport:
    """The outputs of one simulation."""

    study: Study
    system: System = "us"
    paper: str = "letter"

    @property
    def remarks(self) -> list[str]:
        """That it is a study, and what it cannot predict."""
        rules = self.study.model.standard
        local = [f"{f.label} did not come with Treenail." for f in rules.files if not f.released]
        return [*rules.notices, *local, *(one.message for one in rules.provisos("not covered"))]

    @property
    def figures(self) -> list[tuple[str, str]]:
        load, broken = self.study.correlation
        mesh = "fine" if self.study.fine else "coarse"
        correlated = "not given by its rules" if load is None else stated(load, _FORCE, self.system)
        return [
            (
                "5% offset yield load, by the model",
                stated(self.study.yield_load, _FORCE, self.system),
            ),
            (
                "Mean yield load, by the correlation",
                " ".join([correlated + ". Outside its limits:" * bool(broken), *broken]),
            ),
            (
                "Mesh",
                f"{mesh}, {len(self.study.mesh.bricks)} bricks in a quarter of the joint",
            ),
        ]

    def to_text(self) -> str:
        study, system = self.study, self.system
        readings = [
            f"  {stated(slip, _LENGTH, system):>12}  {stated(load, _FORCE, system):>12}"
            for slip, load in zip(study.slips, study.loads, strict=True)
        ]
        lines = [
            f"{study.joint.id}  {study.joint.title}",
            "",
            f"  {'Slip':>12}  {'Load':>12}",
            *readings,
            "",
        ]
        lines += [*(f"{label}: {words}" for label, words in self.figures), "", *self.remarks]
        return "\n".join(map(printable, lines))

    def to_dict(self) -> dict[str, Any]:
        study, system = self.study, self.system
        return {
            "format": 1,
            "id": study.joint.id,
            "yield_load": amount(study.yield_load, _FORCE, system),
            "correlation_yield_load": amount(study.correlation[0], _FORCE, system),
            "curve": {
                "slip": amount(study.slips, _LENGTH, system),
                "load": amount(study.loads, _FORCE, system),
            },
            "elements": len(study.mesh.bricks),
            "rules": files_data(study.model.standard),
            "remarks": [*self.remarks, *study.correlation[1]],
        }

    def to_html(self) -> str:
        study, rules = self.study, self.study.model.standard
        graph = next(item for item in study.curve.standard.items if isinstance(item, Plot))

        def value(name: str) -> Markup:
            symbol = rules.symbols[name]
            return equations.amount(study.model.value(symbol)[0], symbol.kind, self.system)

        return pages.render(
            "study.html",
            self.paper,
            report=self,
            joint=study.joint,
            rules=rules,
            reduced_by=study.curve.standard,
            curve=plotted(graph, study.curve, self.system),
            peg=self._deformed_peg(),
            mesh=self._mesh(),
            magnified=MAGNIFIED,
            last_slip=stated(study.slips[-1], _LENGTH, self.system),
            value=value,
            wood=WOOD,
            parts=(TENON, MORTISE, PEG),
            sizes=[
                one
                for one in rules.inputs.values()
                if one.kind.numeric
                and one.entry
                and (one.entry.required or (one.name == "s" and study.shape.count > 1))
            ],
        )

    def _deformed_peg(self) -> Markup:
        """Both halves of a section along the peg, with its ends at rest."""
        study, canvas = self.study, Canvas()
        shape, (x, y) = study.shape, study.mesh.centers[0]
        scale = min(0.9 * _WIDTH / shape.breadth, 0.42 * _HEIGHT / shape.diameter)
        for side in (-1, 1):
            face = _WIDTH / 2 + side * scale * shape.thickness / 2
            canvas.line("hidden", (face, 4), (face, 146))
            canvas.write(Label((face + side * 30, 10), "cheek"))
            for edge in study.mesh.edges(0, x, PEG):
                moved = (
                    [p + MAGNIFIED * u for p, u in zip(at, study.moved[n], strict=True)]
                    for n, at in edge
                )
                canvas.line(
                    "thin",
                    *((_WIDTH / 2 + side * scale * z, 62 + scale * (up - y)) for _, up, z in moved),
                )
        canvas.write(Label((_WIDTH / 2, 10), "tenon"))
        return svg(Drawing(canvas, "", size=(_WIDTH, 150)), "The deformed peg")

    def _mesh(self) -> Markup:
        shape, mesh, canvas = self.study.shape, self.study.mesh, Canvas()
        scale = min(
            (_HEIGHT - 22) / shape.depth, 0.4 * _WIDTH * 2 / max(shape.length, shape.breadth)
        )
        views = (
            ("Middle of the tenon", 2, 0.0, 0, shape.length),
            ("Along a peg", 0, mesh.centers[0][0], 2, shape.breadth),
        )
        for place, (title, axis, at, across, size) in zip((0.3, 0.75), views, strict=True):
            left = place * _WIDTH - scale * size / 4
            for part, style in _STYLES.items():
                for edge in mesh.edges(axis, at, part):
                    canvas.line(
                        style,
                        *((left + scale * p[across], _HEIGHT - 2 + scale * p[1]) for _, p in edge),
                    )
            canvas.write(Label((place * _WIDTH, 8), title, bold=True))
        return svg(Drawing(canvas, "", size=(_WIDTH, _HEIGHT)), "The mesh")
