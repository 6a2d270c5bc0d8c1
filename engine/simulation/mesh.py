"""Meshes a quarter of a square pegged joint with 20-node bricks.

x runs along the mortised timber from the middle of the tenon, y out of the loaded face, and z along
the pegs from the middle of the tenon. A plan of 8-node quadrilaterals is drawn out along z.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence

from attrs import Factory, define, frozen

Flat = tuple[float, float]
Point = tuple[float, float, float]
Quad = tuple[Flat, ...]
"""Its corners counterclockwise, and then the middle of each side."""
TENON, MORTISE, PEG = "tenon", "mortise", "pegs"
_PLACES = ((0, 0), (1, 0), (1, 1), (0, 1), (0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5))
_EDGES = (
    *((at + level, (at + 1) % 4 + level) for level in (0, 4) for at in range(4)),
    *((at, at + 4) for at in range(4)),
)
"""The corners between which each of a brick's last twelve nodes lies."""
_FIT = 1 + 2e-5
"""A peg is this much larger than its hole, so that the solver starts with them in contact."""


@frozen
class Shape:
    """The sizes of the whole joint."""

    thickness: float
    """Of the mortise. The tenon is thinner by a `gap` on each side."""
    gap: float
    width: float
    breadth: float
    depth: float
    length: float
    count: int
    diameter: float
    edge: float
    end: float
    spacing: float


@frozen
class Density:
    """How finely to mesh. Fractions give the lines between elements, from the hole or the gap."""

    around: int
    """Elements along a quarter of a hole."""
    outward: tuple[float, ...]
    in_tenon: tuple[float, ...]
    in_cheek: tuple[float, ...]


COARSE = Density(2, (0, 0.3, 1), (0, 0.3, 1), (0, 0.15, 0.45, 1))
FINE = Density(4, (0, 0.3, 1), (0, 0.15, 0.45, 1), (0, 0.08, 0.22, 0.5, 1))


@define
class Mesh:
    """Nodes and bricks, both numbered from 1. No two parts share a node."""

    nodes: dict[tuple[str, Point], int] = Factory(dict)
    bricks: list[tuple[str, tuple[int, ...]]] = Factory(list)
    touching: dict[str, list[int]] = Factory(lambda: {TENON: [], MORTISE: [], PEG: []})
    """The bricks of each part that lie at a hole: a timber's by face 6, and a peg's by face 4."""
    centers: list[Flat] = Factory(list)

    def draw_out(self, part: str, quad: Quad, levels: Sequence[float], touches: bool) -> None:
        for low, high in itertools.pairwise(levels):
            rings = (quad[:4], low), (quad[:4], high), (quad[4:], low), (quad[4:], high)
            points = [(*at, z) for ring, z in (*rings, (quad[:4], (low + high) / 2)) for at in ring]
            keys = ((part, (round(x, 8) + 0, round(y, 8), round(z, 8))) for x, y, z in points)
            nodes = tuple(self.nodes.setdefault(key, len(self.nodes) + 1) for key in keys)
            self.bricks.append((part, nodes))
            self.touching[part] += [len(self.bricks)] * touches

    def edges(self, axis: int, at: float, *parts: str) -> list[list[tuple[int, Point]]]:
        """The edges of bricks that lie in one plane, each as three nodes with their places."""
        within, places = set(self.where(axis, at, *parts)), [point for _, point in self.nodes]
        found = {
            nodes[middle]: [(nodes[i], places[nodes[i] - 1]) for i in (a, middle, b)]
            for _, nodes in self.bricks
            for middle, (a, b) in enumerate(_EDGES, start=8)
            if {nodes[a], nodes[middle], nodes[b]} <= within
        }
        return list(found.values())

    def where(self, axis: int, at: float, *parts: str) -> list[int]:
        """The nodes in one plane, of these parts or of all."""
        return [
            number
            for (part, point), number in self.nodes.items()
            if abs(point[axis] - at) < 1e-6 and (part in parts or not parts)
        ]


def meshed(shape: Shape, density: Density) -> Mesh:
    """Meshes the quarter in which x and z are positive."""
    places = (shape.spacing * (at - (shape.count - 1) / 2) for at in range(shape.count))
    mesh = Mesh(centers=[(x, -shape.edge) for x in places if x >= 0])
    slot, tenon = shape.thickness / 2, shape.thickness / 2 - shape.gap
    inner = [tenon * (1 - part) for part in density.in_tenon[::-1]]
    cheek = [slot + (shape.breadth / 2 - slot) * part for part in density.in_cheek]
    for quad, in_peg, touches in _plan(shape, density, mesh.centers):
        x, y = (sum(corner[axis] for corner in quad[:4]) / 4 for axis in (0, 1))
        if x < 0:
            continue
        if in_peg:
            mesh.draw_out(PEG, quad, [*inner, *cheek], touches)
        elif x < shape.width / 2 and y > -shape.edge - shape.end:
            mesh.draw_out(TENON, quad, inner, touches)
            mesh.draw_out(MORTISE, quad, cheek, touches)
        else:
            mesh.draw_out(MORTISE, quad, [0, *cheek], touches)
    return mesh


def _plan(shape: Shape, density: Density, centers: list[Flat]) -> Iterator[tuple[Quad, bool, bool]]:
    """A grid with a square about each peg; and whether each is of a peg, and lies at a hole."""
    radius, apart = shape.diameter / 2, shape.spacing / 2 if shape.count > 1 else math.inf
    half = min(3 * radius, apart, shape.width / 2 - centers[-1][0], shape.edge, shape.end)
    steps = [2 * at / density.around - 1 for at in range(density.around + 1)]
    xs = [0, shape.width / 2, shape.length / 2, *(x + half * s for x, _ in centers for s in steps)]
    ys = [0, -shape.depth, -shape.edge - shape.end, *(half * step - shape.edge for step in steps)]
    for across, along in itertools.product(_intervals(xs), _intervals(ys)):
        middle = sum(across) / 2, sum(along) / 2
        if all(max(abs(middle[0] - x), abs(middle[1] - y)) > half for x, y in centers):
            yield _quad(lambda x, y: (x, y), across, along), False, False
    for center in centers:
        core = [radius / 2 * step for step in steps]
        for across, along in itertools.product(
            *(_intervals([c + s for s in core]) for c in center)
        ):
            yield _quad(lambda x, y: (x, y), across, along), True, False
        for side, around in itertools.product(range(4), itertools.pairwise(steps)):
            yield _quad(_ring(center, side, radius * _FIT, radius / 2), (1, 0), around), True, True
            for outward in itertools.pairwise(density.outward):
                yield (
                    _quad(_ring(center, side, radius, half), outward, around),
                    False,
                    not outward[0],
                )


def _intervals(lines: list[float]) -> list[tuple[float, float]]:
    ordered = sorted(lines)
    return [(a, b) for a, b in itertools.pairwise(ordered) if b - a > 1e-9]


def _ring(center: Flat, side: int, radius: float, half: float) -> Callable[[float, float], Flat]:
    """Maps a quarter of a circle, at 0, to a side of a square, at 1. Both run from -1 to 1."""

    def point(share: float, around: float) -> Flat:
        on_circle, on_square = radius * 1j ** (around / 2), half * complex(1, around)
        at = (on_circle + share * (on_square - on_circle)) * 1j**side + complex(*center)
        return at.real, at.imag

    return point


def _quad(point: Callable[[float, float], Flat], u: Sequence[float], v: Sequence[float]) -> Quad:
    return tuple(point(u[0] + a * (u[1] - u[0]), v[0] + b * (v[1] - v[0])) for a, b in _PLACES)
