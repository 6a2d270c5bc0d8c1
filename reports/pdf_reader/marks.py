"""What a PDF page paints, in order: its runs of text, its paths and its pictures.

It is read from the page's own instructions, in Python alone, so that it also runs in a browser.
Whatever is not understood counts as opaque paint, or as text that cannot be seen.
"""

import math
import re
from collections.abc import Callable, Iterator
from typing import Any

from attrs import Factory, define, evolve

from treenail.reports.pdf_reader.fonts import Font, Fonts
from treenail.reports.pdf_reader.shapes import (
    IDENTITY,
    Box,
    Matrix,
    Point,
    Region,
    applied,
    bounds,
    joined,
)

MAX_INSTRUCTIONS = 3_000_000
"""On one sheet, with its stamps."""
_DEEPEST = 12
_TOKEN = re.compile(
    rb"([-+]?(?:\d+\.?\d*|\.\d+))(?![^\s\0/\[\]<>(%])|(/[^\s\0/\[\]<>(){}%]*)|<([\da-fA-F\s]*)>"
    rb"|(\()|(<<|>>|[\[\]])|%[^\r\n]*|([^\s\0/\[\]<>(){}%]+)"
)
_IN_STRING = re.compile(rb"\\(?:([0-7]{1,3})|(.))|([()])|[^\\()]+", re.DOTALL)
_END_OF_PICTURE = re.compile(rb"\sEI(?=\s|$)")
_FILLS = {b"f": 1, b"F": 1, b"f*": 2, b"B": 1, b"B*": 2, b"b": 1, b"b*": 2}
_STROKES = (b"S", b"s", b"B", b"B*", b"b", b"b*")
_NUMBERS_TAKEN = {
    operator.encode(): count
    for count, operators in enumerate(
        ("", "w Tr Tc Tw Tz TL Ts Tf g G", "m l Td TD", "rg RG", "re v y k K", "", "c cm Tm")
    )
    for operator in operators.split()
}
_NAME_AT = {b"Tf": 0, **dict.fromkeys((b"gs", b"cs", b"CS", b"Do"), -1)}
"""Which operand is a name."""


class TooComplexError(Exception):
    """A sheet has more instructions than any report with its stamps."""


@define
class State:
    """The PDF graphics and text state in which a mark is painted."""

    matrix: Matrix = IDENTITY
    clips: tuple[Region, ...] = ()
    fill: float | None = 0.0
    """From black to white; None where that is not known."""
    stroke: float | None = 0.0
    color: tuple[float, ...] = ()
    fill_alpha: float = 1.0
    stroke_alpha: float = 1.0
    group_alpha: float = 1.0
    width: float = 1.0
    dashes: tuple[float, ...] = ()
    darkens: bool = False
    """Paint that only darkens, as a highlighter does."""
    doubtful: bool = False
    """Under a mask, a layer or a blend, any of which may leave it unseen."""
    font: Font | None = None
    size: float = 0.0
    spacing: float = 0.0
    word_spacing: float = 0.0
    stretch: float = 1.0
    leading: float = 0.0
    rise: float = 0.0
    mode: int = 0
    other_space: tuple[bool, bool] = (False, False)
    """Whether the colors of fills, and of strokes, are in a space that is not plain."""

    @property
    def reach(self) -> float:
        """How far a stroke extends to each side of its path, on the page."""
        return self.width * max(map(abs, self.matrix[:4])) / 2


@define(eq=False)
class Run:
    """Text that one instruction shows."""

    text: str
    letters: list[tuple[str, float, float]]
    """Each with where it starts and ends along the run, in ems."""
    matrix: Matrix
    state: State
    box: Box
    annotation: str = ""

    @property
    def size(self) -> float:
        return math.hypot(self.matrix[2], self.matrix[3])

    def at(self, along: float, up: float = 0.0) -> Point:
        return applied(self.matrix, (along, up))


@define(eq=False)
class Paint:
    """A fill, stroke or picture on a page."""

    kind: str
    """fill, stroke or picture."""
    region: Region
    state: State
    box: Box
    annotation: str = ""
    opacity: Callable[[Point], float] | None = None
    picture: Any = None
    """The PDF object of a picture."""


Mark = Run | Paint


@define
class Painter:
    """Interprets a page's content streams, and collects the marks that they paint."""

    fonts: Fonts
    marks: list[Mark] = Factory(list)
    annotation: str = ""
    _count: int = 0

    def page(self, page: Any) -> None:
        left, bottom, right, top = map(float, page.cropbox)
        state = State(clips=(Region.of_box((left, bottom, right, top)),))
        self.run(content_of(page), page.get("/Resources"), state, 0)

    def form(self, form: Any, state: State, resources: Any, depth: int) -> None:
        matrix = joined(matrix_of(form), state.matrix)
        inner = evolve(state, matrix=matrix, doubtful=state.doubtful or "/OC" in form)
        inner.clips += (Region.of_box(box_of(form["/BBox"]), matrix),)
        if "/Group" in form:
            inner.group_alpha = state.group_alpha * state.fill_alpha
            inner.fill_alpha = inner.stroke_alpha = 1.0
        self.run(form.get_data(), form.get("/Resources", resources), inner, depth + 1)

    def paint(self, kind: str, region: Region, state: State, **more: Any) -> None:
        box = region.box
        if kind == "stroke":
            reach = state.reach
            box = box[0] - reach, box[1] - reach, box[2] + reach, box[3] + reach
        for clip in state.clips:
            box = (*map(max, box[:2], clip.box[:2]), *map(min, box[2:], clip.box[2:]))  # type: ignore[assignment]
        self.marks.append(Paint(kind, region, evolve(state), box, self.annotation, **more))

    def run(self, data: bytes, resources: Any, state: State, depth: int) -> None:
        if depth > _DEEPEST:
            raise TooComplexError
        resources = resources.get_object() if resources is not None else {}
        _Stream(self, resources, state, depth).read(data)

    def count(self, more: int) -> None:
        self._count += more
        if self._count > MAX_INSTRUCTIONS:
            raise TooComplexError


def content_of(page: Any) -> bytes:
    """Return the content stream of a pypdf page, which is empty for a blank one."""
    content = page.get_contents()
    return content.get_data() if content is not None else b""


def matrix_of(form: Any) -> Matrix:
    """Return the transformation matrix of a PDF form object."""
    a, b, c, d, e, f = map(float, form["/Matrix"]) if "/Matrix" in form else IDENTITY
    return a, b, c, d, e, f


def box_of(corners: Any) -> Box:
    """Convert a PDF rectangle to left, bottom, right and top."""
    x1, y1, x2, y2 = map(float, corners)
    return bounds([(x1, y1), (x2, y2)])


def lightness(color: list[float]) -> float | None:
    """Convert a gray, RGB or CMYK color to a shade from 0 (black) to 1; None for any other."""
    match [min(1.0, max(0.0, part)) for part in color]:
        case [gray]:
            return gray
        case [red, green, blue]:
            return 0.3 * red + 0.59 * green + 0.11 * blue
        case [cyan, magenta, yellow, black]:
            return 1 - min(1.0, 0.3 * cyan + 0.59 * magenta + 0.11 * yellow + black)
    return None


def _instructions(data: bytes) -> Iterator[tuple[bytes, list[Any]]]:
    operands: list[Any] = []
    at = 0
    while match := _TOKEN.search(data, at):
        at = match.end()
        match match.lastindex:
            case 1:
                operands.append(float(match[1]))
            case 2:
                name = re.sub(
                    rb"#([\da-fA-F]{2})", lambda code: bytes.fromhex(code[1].decode()), match[2]
                )
                operands.append(name.decode("latin-1"))
            case 3:
                digits = b"".join(match[3].split()).decode()
                operands.append(bytes.fromhex(digits + "0" * (len(digits) % 2)))
            case 4:
                text, at = _string(data, at)
                operands.append(text)
            case 6:
                if match[6] == b"ID":
                    end = _END_OF_PICTURE.search(data, at)
                    at = end.end() if end else len(data)
                yield match[6], operands
                operands = []


def _string(data: bytes, at: int) -> tuple[bytes, int]:
    text, depth = bytearray(), 1
    while match := _IN_STRING.match(data, at):
        at = match.end()
        depth += {b"(": 1, b")": -1}.get(match[3], 0)
        if not depth:
            break
        escaped = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"b": b"\b", b"f": b"\f", b"\n": b""}
        if match[1]:
            text.append(int(match[1], 8) % 256)
        else:
            text += escaped.get(match[2], match[2] or match[0])
    return bytes(text), at


class _Stream:
    def __init__(self, painter: Painter, resources: Any, state: State, depth: int) -> None:
        self.painter, self.resources, self.state, self.depth = painter, resources, state, depth
        self.saved: list[State] = []
        self.paths: list[list[Point]] = []
        self.clipping = 0
        self.text = self.line = IDENTITY
        self.layers: list[bool] = []

    def read(self, data: bytes) -> None:
        self.painter.count(len(data) // 8 + 1)
        for operator, operands in _instructions(data):
            numbers = [operand for operand in operands if operand.__class__ is float]
            if len(numbers) < _NUMBERS_TAKEN.get(operator, 0):
                raise ValueError("An operator lacks its numbers.")
            if operator in _NAME_AT and not (
                operands and isinstance(operands[_NAME_AT[operator]], str)
            ):
                raise ValueError("An operator lacks its name.")
            if not (self._path(operator, numbers) or self._setting(operator, operands, numbers)):
                self._content(operator, operands, numbers)

    def _named(self, kind: str, name: str) -> Any:
        if kind not in self.resources or name not in self.resources[kind]:
            raise ValueError("An operator names what the sheet does not hold.")
        return self.resources[kind][name].get_object()

    def _current(self) -> State:
        return evolve(self.state, doubtful=self.state.doubtful or any(self.layers))

    def _path(self, operator: bytes, numbers: list[float]) -> bool:
        state = self.state
        if operator == b"re":
            x, y, width, height = numbers[-4:]
            corners = (x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)
            self.paths.append([applied(state.matrix, corner) for corner in corners])
        elif operator in (b"m", b"l", b"c", b"v", b"y"):
            pairs = zip(numbers[::2], numbers[1::2], strict=False)
            points = [applied(state.matrix, pair) for pair in pairs]
            if operator == b"m" or not self.paths:
                self.paths.append(points[-1:])
            elif operator == b"l":
                self.paths[-1].append(points[-1])
            else:
                start = self.paths[-1][-1]
                controls = [start, start, *points] if operator == b"v" else [start, *points]
                if operator == b"y":
                    controls += points[-1:]
                self.paths[-1] += [_on_curve(controls, part / 4) for part in range(1, 5)]
        elif operator == b"h":
            self.paths[-1:] = [[*path, path[0]] for path in self.paths[-1:]]
        elif operator in (b"W", b"W*"):
            self.clipping = len(operator)
        elif operator == b"n" or operator in _FILLS or operator in _STROKES:
            paths, self.paths = [path for path in self.paths if path], []
            if paths and operator in _FILLS:
                self.painter.paint("fill", Region.of(paths, _FILLS[operator] == 2), self._current())
            if paths and operator in _STROKES:
                self.painter.paint("stroke", Region.of(paths, False), self._current())
            if self.clipping:
                state.clips += (Region.of(paths or [[(0.0, 0.0)]], self.clipping == 2),)
            self.clipping = 0
        else:
            return False
        return True

    def _setting(self, operator: bytes, operands: list[Any], numbers: list[float]) -> bool:
        state = self.state
        match operator:
            case b"q":
                self.saved.append(evolve(state))
            case b"Q":
                self.state = self.saved.pop() if self.saved else state
            case b"cm":
                state.matrix = joined(_six(numbers), state.matrix)
            case b"w":
                state.width = numbers[-1]
            case b"d":
                state.dashes = tuple(numbers[:-1])
            case b"cs" | b"CS":
                spaces = self.resources.get("/ColorSpace", {})
                named = operands[-1]
                space = spaces.get_object().get(named, named) if spaces else named
                space = space.get_object() if hasattr(space, "get_object") else space
                family = space if isinstance(space, str) else space[0]
                other = family not in ("/DeviceGray", "/DeviceRGB", "/DeviceCMYK", "/ICCBased")
                fills, strokes = state.other_space
                state.other_space = (other, strokes) if operator == b"cs" else (fills, other)
            case b"g" | b"rg" | b"k" | b"sc" | b"scn":
                plain = operator[0] != ord("s") or not state.other_space[0]
                state.fill, state.color = lightness(numbers) if plain else None, tuple(numbers)
            case b"G" | b"RG" | b"K" | b"SC" | b"SCN":
                plain = operator[0] != ord("S") or not state.other_space[1]
                state.stroke = lightness(numbers) if plain else None
            case b"gs":
                self._graphics_state(self._named("/ExtGState", operands[-1]))
            case b"Tf":
                state.font = self.painter.fonts.of(self._named("/Font", operands[0]))
                state.size = numbers[-1]
            case b"Tc" | b"Tw" | b"TL" | b"Ts":
                name = {b"Tc": "spacing", b"Tw": "word_spacing", b"TL": "leading", b"Ts": "rise"}
                setattr(state, name[operator], numbers[-1])
            case b"Tz":
                state.stretch = numbers[-1] / 100
            case b"Tr":
                state.mode = int(numbers[-1])
            case _:
                return False
        return True

    def _graphics_state(self, settings: Any) -> None:
        state = self.state
        state.fill_alpha = float(settings["/ca"]) if "/ca" in settings else state.fill_alpha
        state.stroke_alpha = float(settings["/CA"]) if "/CA" in settings else state.stroke_alpha
        state.width = float(settings["/LW"]) if "/LW" in settings else state.width
        blend = _entry(settings, "/BM")
        if blend is not None:
            state.darkens = blend in ("/Multiply", "/Darken")
        odd = any(
            key in settings and settings[key] not in ("/None", "/Identity", "/Default")
            for key in ("/SMask", "/TR", "/TR2", "/Font")
        )
        plain_blend = blend in (None, "/Normal", "/Compatible", "/Multiply", "/Darken")
        state.doubtful |= odd or not plain_blend

    def _content(self, operator: bytes, operands: list[Any], numbers: list[float]) -> None:
        state, painter = self.state, self.painter
        match operator:
            case b"BT":
                self.text = self.line = IDENTITY
            case b"Tm":
                self.text = self.line = _six(numbers)
            case b"Td" | b"TD" | b"T*" | b"'" | b'"':
                x, y = numbers[-2:] if operator in (b"Td", b"TD") else (0.0, -state.leading)
                state.leading = -y if operator == b"TD" else state.leading
                self.text = self.line = joined((1, 0, 0, 1, x, y), self.line)
                if operator in (b"'", b'"'):
                    self._show(operands[-1:])
            case b"Tj" | b"TJ":
                self._show(operands)
            case b"BMC" | b"BDC":
                self.layers.append(operands[:1] == ["/OC"])
            case b"EMC":
                self.layers[-1:] = []
            case b"sh":
                painter.paint("fill", state.clips[-1], evolve(self._current(), fill=None))
            case b"ID":
                painter.paint("picture", Region.of_box((0, 0, 1, 1), state.matrix), self._current())
            case b"Do":
                drawn = self._named("/XObject", operands[-1])
                if drawn.get("/Subtype") == "/Form":
                    painter.form(drawn, self._current(), self.resources, self.depth)
                else:
                    region = Region.of_box((0, 0, 1, 1), state.matrix)
                    opacity = _opacity(drawn, state.matrix)
                    painter.paint(
                        "picture", region, self._current(), opacity=opacity, picture=drawn
                    )

    def _show(self, parts: list[Any]) -> None:
        state, letters, along = self.state, [], 0.0
        size = state.size or 1e-9
        for part in parts:
            if isinstance(part, float):
                along -= part / 1000
            elif isinstance(part, bytes) and state.font:
                for letter, width in state.font.letters(part):
                    letters.append((letter, along, along + width))
                    along += width + (state.spacing + state.word_spacing * (letter == " ")) / size
        ems = (size * state.stretch, 0.0, 0.0, size, 0.0, state.rise)
        matrix = joined(joined(ems, self.text), state.matrix)
        self.text = joined((1, 0, 0, 1, along * size * state.stretch, 0), self.text)
        if letters:
            low, high = min(start for _, start, _ in letters), max(end for _, _, end in letters)
            box = bounds([applied(matrix, (x, y)) for x in (low, high) for y in (0.0, 0.66)])
            text = "".join(letter for letter, _, _ in letters)
            run = Run(text, letters, matrix, self._current(), box, self.painter.annotation)
            self.painter.marks.append(run)


def _entry(dictionary: Any, key: str) -> Any:
    """Look up a key and resolve its reference, which pypdf's own `get` does not."""
    return dictionary.get(key).get_object() if key in dictionary else None


def _six(numbers: list[float]) -> Matrix:
    a, b, c, d, e, f = numbers[-6:]
    return a, b, c, d, e, f


def _on_curve(controls: list[Point], t: float) -> Point:
    weights = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
    x, y = (
        sum(w * point[axis] for w, point in zip(weights, controls, strict=False)) for axis in (0, 1)
    )
    return x, y


def _opacity(picture: Any, matrix: Matrix) -> Callable[[Point], float] | None:
    """Return a picture's opacity by point, if it has a plain mask, as a transparent seal does."""
    mask = _entry(picture, "/SMask")
    a, b, c, d, e, f = matrix
    plain = mask is not None and mask.get("/BitsPerComponent") == 8 and a * d != b * c
    if not plain or list(mask.get("/Decode", [0, 1])) != [0, 1]:
        return None
    width, height = int(mask["/Width"]), int(mask["/Height"])
    samples: list[bytes] = []

    def opacity(point: Point) -> float:
        samples[:] = samples or [mask.get_data()]
        if len(samples[0]) != width * height:
            return 1.0
        x, y = point[0] - e, point[1] - f
        across, up = (d * x - c * y) / (a * d - b * c), (a * y - b * x) / (a * d - b * c)
        column, row = (
            min(max(int(share * n), 0), n - 1) for share, n in ((across, width), (1 - up, height))
        )
        return samples[0][row * width + column] / 255

    return opacity
