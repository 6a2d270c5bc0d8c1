"""Writes a meshed joint as input for CalculiX, in inches, pounds and psi."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from attrs import frozen

from treenail.engine.simulation.mesh import MORTISE, PEG, TENON, Mesh, Shape

_GRAIN = {MORTISE: 0, TENON: 1, PEG: 2}
"""The axis along which each part's grain runs."""


@frozen
class Wood:
    """An elastic wood that is alike in both directions across its grain, and how it yields."""

    along: float
    across: float
    shear: float
    rolling_shear: float
    poisson: float
    """For a stress along the grain."""
    poisson_across: float
    yield_stress: float
    hardening: float
    """The rise of the yield stress with plastic strain."""

    def cards(self, name: str, grain: int) -> Iterator[str]:
        pairs = (0, 1), (0, 2), (1, 2)
        moduli = [self.along if axis == grain else self.across for axis in range(3)]
        # CalculiX takes each ratio for a stress along the first axis of its pair.
        ratios = [
            self.poisson * moduli[a] / self.along if grain in (a, b) else self.poisson_across
            for a, b in pairs
        ]
        shears = [self.shear if grain in pair else self.rolling_shear for pair in pairs]
        yield from (f"*MATERIAL, NAME={name}", "*ELASTIC, TYPE=ENGINEERING CONSTANTS")
        yield from _rows([*moduli, *ratios, *shears, 0], 8)
        yield "*PLASTIC"
        yield from _rows([self.yield_stress, 0, self.yield_stress + self.hardening, 1], 2)
        yield f"*SOLID SECTION, ELSET={name}, MATERIAL={name}"


def _rows(numbers: Iterable[float], width: int = 12) -> Iterator[str]:
    """CalculiX reads no more than 20 characters of a number, and 16 numbers of a line."""
    texts = [f"{number:.10g}" for number in numbers]
    return (", ".join(texts[at : at + width]) for at in range(0, len(texts), width))


def solids(mesh: Mesh, woods: Mapping[str, Wood]) -> Iterator[str]:
    """The nodes, the bricks and their woods."""
    yield "*NODE"
    for (_, point), number in mesh.nodes.items():
        yield from _rows([number, *point])
    for name, wood in woods.items():
        yield f"*ELEMENT, TYPE=C3D20R, ELSET={name}"
        for number, (part, nodes) in enumerate(mesh.bricks, start=1):
            yield from [",\n".join(_rows([number, *nodes]))] * (part == name)
        yield from wood.cards(name, _GRAIN[name])


def node_sets(**sets: Sequence[int]) -> Iterator[str]:
    """A named set for each list of nodes."""
    for name, nodes in sets.items():
        yield from (f"*NSET, NSET={name}", *_rows(nodes))


def pulling(slips: Sequence[float], held: Iterable[str]) -> Iterator[str]:
    """A step that moves the set `pulled` along y, and prints its force at each slip.

    Time is the share of the last slip. `held` are lines of the boundary card.
    """
    times = [slip / slips[-1] for slip in slips]
    yield from ("*TIME POINTS, NAME=readings", *_rows(times, 8), "*STEP, NLGEOM=NO, INC=100")
    yield from ("*STATIC", *_rows([times[0], 1, times[0] / 100, 1]))
    # Looser than the defaults, which take half as long again for the same loads.
    yield from ("*CONTROLS, PARAMETERS=CONTACT", "0.05, 0.1, 100, 60")
    yield from ("*CONTROLS, PARAMETERS=FIELD", "0.02, 0.05")
    # One increment to each reading. After a sliver of one, the solver's next guess is poor.
    yield from ("*CONTROLS, PARAMETERS=TIME INCREMENTATION", "4, 8, 9, 16, 60, 60, , 5")
    yield "0.25, 0.5, 0.75, 0.85, , , 4"
    yield from ("*BOUNDARY", *held, f"pulled, 2, 2, {slips[-1]:.10g}")
    yield from ("*NODE PRINT, NSET=pulled, TOTALS=ONLY, TIME POINTS=readings", "RF")
    yield from ("*NODE PRINT, NSET=watched, TIME POINTS=readings", "U", "*END STEP")


def deck(
    shape: Shape, mesh: Mesh, woods: Mapping[str, Wood], contact: float, slips: Sequence[float]
) -> str:
    """The whole input. `contact` is the pressure for a unit of overlap at a hole."""
    (x, y), fixed = mesh.centers[0], mesh.where(1, -shape.depth, MORTISE)
    lines = [*solids(mesh, woods)]
    lines += node_sets(
        pulled=mesh.where(1, 0, TENON),
        fixed=fixed,
        middle=mesh.where(0, 0),
        center=mesh.where(2, 0),
        watched=mesh.where(0, x, PEG),
    )
    for x, _ in (center for center in mesh.centers if center[0] > 0):
        # With no friction, nothing else keeps a peg from spinning in its hole.
        upright = {*mesh.where(0, x, PEG)} & {*mesh.where(2, 0, PEG)}
        (axis,), other = upright & {*mesh.where(1, y, PEG)}, max(upright - {*mesh.where(1, y, PEG)})
        lines += ["*EQUATION", "2", f"{other}, 1, 1, {axis}, 1, -1"]
    for part, bricks in mesh.touching.items():
        lines += [f"*SURFACE, NAME={part}", *(f"{n}, S{4 if part == PEG else 6}" for n in bricks)]
    lines += [
        "*SURFACE INTERACTION, NAME=bearing",
        "*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR",
    ]
    lines += _rows([contact])
    for part in (TENON, MORTISE):
        lines += ["*CONTACT PAIR, INTERACTION=bearing, TYPE=SURFACE TO SURFACE", f"{part}, {PEG}"]
    lines += pulling(slips, ["fixed, 1, 3", "middle, 1, 1", "center, 3, 3"])
    return "\n".join([*lines, ""])
