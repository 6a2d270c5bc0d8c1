"""Writes a solved PyNite model as the tables that a project's frame is read from."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from treenail.grammar.diagnostics import problem, suggest

_Row = Iterable[object]


def from_pynite(
    model: Any,
    *,
    length: str = "in",
    force: str = "lbf",
    overhangs: Mapping[str, float] | None = None,
    timbers: Mapping[str, str] | None = None,
) -> dict[str, str]:
    """Return the nodes, members and forces of a solved FEModel3D, each as the text of a CSV file.

    `length` and `force` are the model's units. `overhangs` gives wood that the model lacks, by an
    end such as "King:end", and `timbers` the piece of wood of each member that is only part of one.
    Forces are given on both sides of every node, under each of the model's load combinations.
    Their signs are PyNite's: tension is negative.
    """
    if model.solution is None:
        raise problem("usage", "This model is not solved.", "Analyze it first.")
    ends, beyond = [f"{m}:{e}" for m in model.members for e in ("start", "end")], overhangs or {}
    for end in beyond.keys() - set(ends):
        fix = suggest(end, ends, "Write MEMBER:start or MEMBER:end.")
        raise problem("usage", f'The model has no end "{end}".', fix)
    nodes = ((name, node.X, node.Y, node.Z) for name, node in model.nodes.items())
    members = (
        (
            *(name, one.i_node.name, one.j_node.name, one.section.name, one.rotation),
            *(beyond.get(f"{name}:{end}", 0) for end in ("start", "end")),
            (timbers or {}).get(name, name),
        )
        for name, one in model.members.items()
    )
    named = "member", "start", "end", "section", "rotation [deg]"
    overhung = (f"{end}_overhang [{length}]" for end in ("start", "end"))
    forces = [f"{name} [{force}]" for name in ("axial", "Fy", "Fz")]
    forces += [f"{name} [{force}*{length}]" for name in ("Mz", "My")]
    return {
        "nodes": _table(["node", *(f"{axis} [{length}]" for axis in "xyz")], nodes),
        "members": _table([*named, *overhung, "timber"], members),
        "forces": _table(["member", "case", f"x [{length}]", *forces], _forces(model)),
    }


def _forces(model: Any) -> Iterator[_Row]:
    for name, member in model.members.items():
        for case in model.load_combos:
            start = 0.0
            for piece in member.sub_members.values():
                for x in (0.0, piece.L()):
                    shears = (piece.shear(axis, x, case) for axis in ("Fy", "Fz"))
                    moments = (piece.moment(axis, x, case) for axis in ("Mz", "My"))
                    yield name, case, start + x, piece.axial(x, case), *shears, *moments
                start += piece.L()


def _table(headings: list[str], rows: Iterable[_Row]) -> str:
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(headings)
    for row in rows:
        # Nine decimals keep every force in any unit, and drop the solver's rounding.
        table.writerow(f"{round(v, 9) + 0.0:.7g}" if isinstance(v, float) else v for v in row)
    return text.getvalue()
