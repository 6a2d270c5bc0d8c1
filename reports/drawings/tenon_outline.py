"""The outline of a mortise and tenon in elevation, from the sizes that its checks use.

x is zero at the loaded face, the bottom of any housing, and rises toward the tenoned timber.
y runs along the mortised timber, toward its nearer end. "Across" is square to the tenon's grain,
from the middle of the uncut tenon toward the top of its timber.
"""

import math

from treenail.reports.drawings.geometry import Point, heading
from treenail.reports.drawings.subject import Subject, UndrawableError

_SHALLOWEST = 10


class TenonOutline:
    """The corners of a tenon and of its timber, and the centers of its pegs."""

    def __init__(self, joint: Subject) -> None:
        size, optional, worked = joint.size, joint.optional, joint.worked
        self.joint, self.angle = joint, optional("angle") or 90.0
        acute = min(self.angle, 180 - self.angle)
        if acute < _SHALLOWEST:
            raise UndrawableError
        self.cos, self.sin = heading(acute)
        self.width, self.depth = size("tenon.width"), size("mortise.depth")
        self.housed = joint.value("mortise.housed") is True
        self.housing = optional("mortise.housing_depth") if self.housed else 0.0
        self.notch = optional("tenon.notch")
        centered = max(0.0, optional("tenon.timber_depth") - self.notch - self.width) / 2
        self.upper = self.width / 2 + worked("a_top", centered)
        """How far across the top of the timber lies."""
        self.pegs: list[list[tuple[float, float]]] = []
        """Row by row, each as its place across the tenon and its edge distance."""
        reach = optional("tenon.nose_length") or self.depth / 3
        if count := joint.count("pegs.count"):
            self.edge, self.far = size("pegs.edge_distance"), size("pegs.far_edge_distance")
            reach = self.far + size("pegs.end_distance") * self.sin
            self._set_out(count, max(1, joint.count("pegs.rows")))
        self.reach = worked("l_tenon", reach)
        self.cut = worked("a_0", 0.0)
        """The width that the nose takes from the tenon at the loaded face."""
        self.nose = worked("l_n", 0.0)
        """The length of the tenon that is cut square to that face."""

    def _set_out(self, count: int, rows: int) -> None:
        joint = self.joint
        fullest, spacing = math.ceil(count / rows), joint.optional("pegs.spacing")
        spread = (fullest - 1) * spacing
        self.side = joint.optional("pegs.side_distance") or (self.width - spread) / 2
        first = self.width / 2 - joint.worked("a_first", self.side)
        staggered = joint.value("pegs.staggered") is True and not count % rows
        for row in range(rows):
            held = fullest - bool(count % rows and row >= count % rows)
            shift = (fullest - held) * spacing / 2
            if staggered and row % 2:
                shift = min(spacing / 2 or self.width, self.width - 2 * self.side - spread)
            edge = self.edge + (self.far - self.edge) * row / max(1, rows - 1)
            self.pegs.append(
                [
                    (
                        first - shift - at * spacing,
                        self.far if rows == 1 and at % 2 else edge,
                    )
                    for at in range(held)
                ]
            )

    def at(self, across: float, x: float) -> Point:
        """The point where a line along the tenoned timber's grain comes to x."""
        return x, (across - x * self.cos) / self.sin

    @property
    def centers(self) -> list[Point]:
        return [self.at(across, -edge) for row in self.pegs for across, edge in row]

    @property
    def tenon(self) -> list[Point]:
        """From the top at the loaded face, round the end, to the underside at that face."""
        half, root = self.width / 2, self.at(self.width / 2 - self.cut, 0.0)
        left = half - self.cut - self.nose * self.cos
        # A nose that reaches the underside brings the tenon to a point.
        tip = -self.nose if left + half < 1e-9 else -self.reach
        corner = -self.nose, root[1]
        return [root, corner, self.at(left, tip), self.at(-half, tip), self.at(-half, 0.0)]

    @property
    def shoulder(self) -> list[Point]:
        """From where the top of the timber meets the outer face, along the loaded face."""
        top = self.at(self.upper, self.housing)
        toe = (0.0, top[1]) if self.joint.has_outline else self.at(self.upper, 0.0)
        return [top, toe, self.at(-self.upper, 0.0)]

    @property
    def nearest(self) -> Point:
        """The point from which the mortised timber's end distance is given."""
        return max(self.centers or self.tenon[:1], key=lambda point: point[1])
