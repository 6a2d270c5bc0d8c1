"""Cuts a mortise and tenon out of polygons, and measures it, apart from the rules and the drawing.

x is zero at the loaded face and negative in the mortise. y runs toward the nearer end of the
mortised timber, which is where the nose points.
"""

import itertools
import math

from attrs import frozen
from shapely import LineString, Point, Polygon, box

FAR = 1000


@frozen
class Cut:
    angle: float
    width: float
    height: float
    notch: float
    depth: float
    housing: float
    nose: float
    reach: float
    pegs: tuple[tuple[float, float], ...]
    """Each as its distance from the top of the uncut tenon, and its edge distance."""

    @property
    def sin(self):
        return math.sin(math.radians(self.angle))

    @property
    def cos(self):
        return abs(math.cos(math.radians(self.angle))) * (self.angle != 90)

    def at(self, across, x):
        return x, (across - x * self.cos) / self.sin

    def strip(self, low, high):
        corners = ((low, -FAR), (high, -FAR), (high, FAR), (low, FAR))
        return Polygon([self.at(*corner) for corner in corners])

    @property
    def timber(self):
        """What enters the housing, with its nose cut square from the outer face."""
        half = (self.height - self.notch) / 2
        _, top = self.at(half, self.housing)
        return self.strip(-half, half) & box(0, -FAR, self.housing + 1e-9, top)

    @property
    def tenon(self):
        half = self.width / 2
        root = min(self.at(half, 0)[1], self.timber.bounds[3])
        nose = min(self.nose, self.reach, self.depth)
        whole = self.strip(-half, half) & box(-self.reach, -FAR, 0, FAR)
        under_nose = box(-FAR, -FAR, 0, root)
        along_grain = self.strip(-FAR, root * self.sin - nose * self.cos)
        return whole & (under_nose | along_grain)

    @property
    def centers(self):
        return [Point(self.at(self.width / 2 - down, -edge)) for down, edge in self.pegs]


def side_distance(tenon, centers, uncut):
    """To the sides of the uncut tenon, or to a cut edge, which is taken to run on past the end."""
    edges, tip = [uncut.boundary], tenon.bounds[0]
    for a, b in itertools.pairwise(tenon.simplify(1e-7).exterior.coords):
        if abs(a[0] - b[0]) > 1e-7:
            slope = (b[1] - a[1]) / (b[0] - a[0])
            onward = ((x - FAR, y - FAR * slope) if x < tip + 1e-7 else (x, y) for x, y in (a, b))
            edges.append(LineString(onward))
    return min(edge.distance(center) for edge in edges for center in centers)


def end_distance(tenon, centers, sin, cos):
    """Along the grain, until the wood ends."""
    rays = (LineString([c, (c.x - FAR * sin, c.y + FAR * cos)]) for c in centers)
    return min((ray & tenon).length for ray in rays)


def across(shape, x):
    """The length of a shape along the mortised timber, at x."""
    return (LineString([(x, -FAR), (x, FAR)]) & shape).length
