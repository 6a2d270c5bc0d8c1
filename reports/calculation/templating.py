"""The templates of the calculation, with the filters and helpers that other documents share."""

import base64
import functools
import hashlib
import sys
from pathlib import Path

import jinja2
from markupsafe import Markup

from treenail.engine.assessment import Case
from treenail.engine.claims import compare_claims
from treenail.engine.joints import Picture
from treenail.engine.judging import Outcome, explained
from treenail.engine.numbers.figures import digits_to_compare, ratio
from treenail.engine.numbers.units import System, display_unit
from treenail.engine.standard import Amendment, Plot, Standard
from treenail.engine.version import VERSION
from treenail.grammar import cache
from treenail.grammar.diagnostics import plural, told_once
from treenail.grammar.syntax import Prose
from treenail.reports import attention, by_others
from treenail.reports.calculation import series_listings, summary
from treenail.reports.calculation.submittal import SECTIONS
from treenail.reports.calculation.working_lines import reference
from treenail.reports.drawings import composition
from treenail.reports.drawings.svg import svg
from treenail.reports.typesetting import equations
from treenail.reports.typesetting.fonts import embedded
from treenail.reports.wording import (
    OUTSIDE_LIMITS,
    capacity_words,
    cited,
    doubtful,
    in_ranges,
    length_words,
    verdict_words,
)

_HERE = Path(__file__).parent
_TYPESETTING = Path(equations.__file__).with_name("templates")
SEAL = "Engineer’s seal"
"""The label of the box for the seal, which the seal may cover."""
PAPERS = {"letter": "Letter", "a4": "A4"}


def in_units(system: System) -> dict[str, object]:
    """Return the template variables that write values in one system of units."""
    return {
        "system": system,
        "symbols": equations.Typesetter(system),
        "numbers": equations.Typesetter(system, numbers=True),
        "amount": functools.partial(equations.amount, system=system),
        "unit_name": lambda kind: equations.unit_name(display_unit(kind.dimension, system)),
        "compared": functools.partial(_compared, system=system),
        "key_cell": functools.partial(equations.key_cell, system=system),
    }


@functools.cache
def environment(*folders: Path) -> jinja2.Environment:
    """Return the Jinja environment of reports, which searches `folders` for templates first."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([*folders, _HERE / "templates", _TYPESETTING]),
        autoescape=True,
        bytecode_cache=_CompiledTemplates(),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        symbol=equations.symbol,
        prose=equations.prose,
        cited=cited,
        ratio=ratio,
        plural=plural,
        sentence=lambda text: text[:1].upper() + text[1:],
        explained=explained,
        embedded=embedded,
        data_url=_data_url,
        in_ranges=in_ranges,
    )
    environment.tests["doubtful"] = doubtful
    environment.tests["paragraph"] = lambda item: isinstance(item, Prose)
    environment.globals.update(
        compare_claims=compare_claims,
        drawing=composition.drawing,
        drawn=svg,
        listing=composition.listing,
        forces_in_words=by_others.forces_in_words,
        sections_anchor=SECTIONS,
        named_parts=attention.named_parts,
        for_attention=summary.for_attention,
        load_columns=summary.load_columns,
        effect_symbols=summary.effect_symbols,
        used_part=summary.used_part,
        few_cases=summary.MOST_CASES_ON_FIRST_SHEET,
        reference=reference,
        told_once=told_once,
        verdict_words=verdict_words,
        capacity_words=capacity_words,
        outside_limits=OUTSIDE_LIMITS,
        replaced=_replaced,
        listings=series_listings.listings,
        plotted=_plotted,
        length_words=length_words,
        seal=SEAL,
        program=f"Treenail {VERSION}",
    )
    return environment


def _data_url(picture: Picture) -> str:
    return f"data:{picture.media_type};base64,{base64.b64encode(picture.content).decode()}"


@functools.cache
def _own_digest() -> str:
    return hashlib.sha256(Path(__file__).read_bytes()).hexdigest()


class _CompiledTemplates(jinja2.BytecodeCache):
    """A cache of compiled templates, keyed by their text and by this file's settings."""

    def load_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        bucket.bytecode_from_string(cache.load(self._key(bucket)) or b"")

    def dump_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        cache.store(self._key(bucket), bucket.bytecode_to_string())

    def _key(self, bucket: jinja2.bccache.Bucket) -> str:
        return f"{jinja2.__version__} {sys.version} {_own_digest()} {bucket.key} {bucket.checksum}"


def _replaced(amendment: Amendment, standard: Standard, system: System) -> list[str]:
    from treenail.engine.diff.changes import replaced  # Few reports need it.

    return list(replaced(amendment, standard, system))


def _plotted(item: Plot, case: Case, system: System) -> object:
    from treenail.reports.calculation.series_plots import plotted  # Few reports need it.

    return plotted(item, case.evaluation, system)


def _compared(outcome: Outcome, marked: bool = True, *, system: System) -> list[Markup]:
    """Demand and supply, with enough figures to show which is the greater."""
    term, values = outcome.check.supply, (outcome.demand, outcome.supply)
    if term is None:
        return [Markup("–")] * 2
    digits = digits_to_compare(values, term.kind, system)
    demand, supply = (
        Markup("–") if value is None else equations.amount(value, term.kind, system, digits)
        for value in values
    )
    return [demand, supply + "*" if marked and doubtful(outcome) else supply]
