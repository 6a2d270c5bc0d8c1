"""What one cell of a sheet holds, and what its reader sees there."""

import datetime
import functools
import re
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Context, Decimal

from attrs import frozen

from treenail.engine.numbers.quantities import known_unit

_NAME_AND_UNIT = re.compile(r"([^\[(]*)[\[(](.*)[\])]")
_NO_UNIT = ("text", "unitless", "yes/no", "-", "–", "—", "")
_FORMAT_PART = re.compile(r'"([^"]*)"|\\(.)|\[\$([^]-]*)[^]]*\]|\[[^]]*\]|[_*].|(;)|(.)', re.DOTALL)
_IN_BRACKETS = re.compile(r" *\( *([\d.,]{1,40}[^()]{0,20})\)([^()]{0,20})")
_PLAIN_NUMBER = re.compile(r"[-+−]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?")


@frozen
class Uncalculated:
    """A formula whose result was not saved, or cannot be trusted."""

    formula: str

    @property
    def fault(self) -> tuple[str, str]:
        message = f"The formula {self.formula} was saved without its result."
        return message, "Open the workbook in a spreadsheet, let it calculate, and save it again."


@frozen
class NumberFormat:
    """What a spreadsheet's format does to the number that it shows."""

    words: str = ""
    """Text printed with it, which may be a unit."""
    scale: float = 1.0
    """Zero where nothing is shown."""
    decimals: int = 0
    digits: int = 0
    """Before the point, filled with zeros."""


class Formatted(float):
    """A number that is shown as something other than itself."""

    __slots__ = ("format",)
    format: NumberFormat

    @property
    def shown(self) -> str:
        return f"{self.label} {self.format.words}".strip() if self.format.scale else "nothing"

    @property
    def label(self) -> str:
        """The number as a name, with the zeros that it shows: 1.10 is not 1.1."""
        form = self.format
        number = Decimal(repr(float(self) * form.scale)).quantize(
            Decimal(1).scaleb(-form.decimals), context=Context(prec=400, rounding=ROUND_HALF_UP)
        )
        return f"{number:0{form.digits + form.decimals + bool(form.decimals) or 1}f}"


def formatted(value: float, code: str) -> float:
    """A cell's number, carrying its format if that makes it show as something else."""
    form = _number_format(code, value < 0)
    if form is None or not abs(value) < 1e300:
        return value
    cell = Formatted(value)
    cell.format = form
    return cell


@functools.lru_cache(maxsize=256)
def _number_format(code: str, negative: bool) -> NumberFormat | None:
    sections = [["", "", ""]]  # Each has its pattern, its words and its whole text.
    for part in _FORMAT_PART.finditer(re.sub("(?i)general|@", "~", code[:500])):
        words, bare = part[1] or part[2] or part[3] or "", part[5] or ""
        if part[4]:
            sections.append(["", "", ""])
            continue
        of_number = bare in "0#?.,/~+Ee" and bool(bare)
        sections[-1][0] += bare if of_number else ""
        sections[-1][1] += "" if of_number else words + bare
        sections[-1][2] += part[0]
    own_section = negative and len(sections) > 1
    pattern, words, text = sections[own_section]
    scale = 1000.0 ** -min(9, len(pattern) - len(pattern.rstrip(","))) * (
        100 if "%" in words else 1
    )
    if own_section and not re.search(r"[-−(]|\[(?i:red|color)", text):
        scale = -scale
    whole, _, fraction = pattern.partition(".")
    form = NumberFormat(
        words.strip(" ()-−+"),
        scale * bool(re.search("[0#?~]", pattern)),
        min(30, fraction.count("0")),
        whole.count("0"),
    )
    exact = re.search("[~/Ee#?]", fraction or pattern.replace("#,#", "")) and not form.words
    return None if form.scale == 1 and exact else form


def is_blank(cell: object) -> bool:
    """Whether a cell is empty, or holds only spaces."""
    return cell is None or (isinstance(cell, str) and not cell.strip().strip("\u200b"))


def unbracketed(text: str) -> str:
    """With a minus sign in place of the brackets that accountants put round a negative number."""
    match = _IN_BRACKETS.fullmatch(text) if "(" in text[:3] else None
    return f"-{match[1]}{match[2]}" if match else text


def number_in(cell: object) -> float | None:
    """The bare number that a cell holds, or None."""
    if isinstance(cell, str):
        text = unbracketed(cell).strip().replace("−", "-")
        text = text.replace(",", "") if re.search(r",\d{3}(?!\d)", text) else text.replace(",", ".")
        return float(text) if _PLAIN_NUMBER.fullmatch(text) else None
    return float(cell) if isinstance(cell, int | float) and abs(cell) < 1e300 else None


def name_and_unit(heading: object) -> tuple[str, str]:
    """Splits a heading such as "depth [in]" into its name and its unit."""
    text = "" if is_blank(heading) else " ".join(str(heading).split())
    match = _NAME_AND_UNIT.fullmatch(text)
    return (match[1].strip(), match[2].strip()) if match else (text, "")


def units_in(row: Sequence[object]) -> list[str] | None:
    """Each column's unit, if this is a row of units."""
    if not all(is_blank(cell) or isinstance(cell, str) for cell in row):
        return None
    texts = [str(cell or "").strip("()[] ") for cell in row]
    units = ["" if text.casefold() in _NO_UNIT else text for text in texts]
    return units if any(units) and all(known_unit(unit) for unit in units if unit) else None


def text_of(value: object) -> str:
    """A cell's or field's value as text on one line."""
    if value.__class__ is str:
        return " ".join(value.split())
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.15g}"
    return " ".join(str(value).split())
