"""The report as PDF/A-3, with its record attached.

WeasyPrint holds megabytes for each page that it lays out, so a frame is laid out a few designs at
a time, and then bound and numbered.
"""

import functools
import hashlib
import io
import itertools
import logging
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from attrs import frozen

from treenail.engine.assessment import Assessment
from treenail.engine.numbers.units import System
from treenail.engine.processes import run_shared, usable_cores
from treenail.reports.calculation.html import Options, Pages
from treenail.reports.calculation.submittal import Design
from treenail.reports.calculation.templating import SEAL
from treenail.reports.pdf_reader.marks import content_of
from treenail.reports.record.contents import FILE_NAME
from treenail.reports.record.pages import of_pdf, read_back
from treenail.reports.typesetting import batches
from treenail.reports.typesetting.batches import Batch
from treenail.reports.typesetting.paging import spelt_out, typesetter, unprintable

if TYPE_CHECKING:
    from pypdf import PageObject, PdfWriter

BATCH_DESIGNS = 2
"""Some eight sheets. It does not depend on the machine, so neither does the file."""
_SHEETS_TO_SHARE = 15
"""The fewest that are worth starting a helper to read back."""
_UNNUMBERED = "<style>@page { @bottom-right { content: none } }</style></head>"


@frozen
class LaidOut:
    writer: "PdfWriter"
    """The finished pages, with an empty attachment for the record."""
    spelt_out: str
    """The characters that no font has, which are printed as their codes."""


def render_pdf(
    assessment: Assessment,
    system: System = "us",
    *,
    paper: str = "letter",
    summary: bool = False,
    full: bool = False,
    warn: Callable[[str], None] = lambda message: None,
) -> bytes:
    """Render the calculation as a PDF, with its record attached."""
    from pypdf.generic import ByteStringObject, NumberObject

    pages = Pages(assessment, Options(system, paper, summary, full))
    laid = lay_out(pages, assessment.progress)
    if laid.spelt_out:
        codes = ", ".join(f"U+{ord(letter):04X}" for letter in laid.spelt_out[:10])
        warn(
            f"No font on this machine has {codes}, so the PDF prints that code in its place. "
            "Install a font that has it, or change the text."
        )
    record = pages.record(recorded_pages(pages, laid), spelt_out=laid.spelt_out).encode()
    # The record holds what the sheets paint, so it could not be attached as they were written.
    (attachment,) = laid.writer.attachment_list
    attachment.content = record
    attachment.size = NumberObject(len(record))
    attachment.checksum = ByteStringObject(hashlib.md5(record, usedforsecurity=False).digest())
    return written(laid.writer)


def recorded_pages(pages: Pages, laid: LaidOut) -> dict[str, Any]:
    """Compute the record's digests of the sheets, reading the PDF back as an audit would."""
    content, count = written(laid.writer), len(laid.writer.pages)
    shares = max(1, min(usable_cores(), batches.MOST_HELPERS + 1, count // _SHEETS_TO_SHARE))
    bounds = itertools.pairwise(count * share // shares for share in range(shares + 1))
    makers = [functools.partial(functools.partial, read_back, content, *bound) for bound in bounds]
    read = run_shared(makers, shares - 1, lambda _: None)
    return of_pdf(pages.document(), [sheet for share in read for sheet in share], SEAL)


def written(writer: "PdfWriter") -> bytes:
    """Return the bytes of a pypdf document."""
    file = io.BytesIO()
    writer.write(file)
    return file.getvalue()


def lay_out(
    pages: Pages,
    progress: Callable[[int, int], None] | None = None,
    spelling: str = "",
    attaching: str = FILE_NAME,
) -> LaidOut:
    """Lay out a report as numbered PDF sheets. Characters in `spelling` print as their codes."""
    head, lacking = pages.head(), set[str]()

    def document(body: str, numbered: bool = False) -> str:
        start = head if numbered else head.replace("</head>", _UNNUMBERED)
        html = spelt_out(f"{start}{body}", spelling)
        if typesetter():
            lacking.update(unprintable(html))
        return html

    if pages.single:
        whole = batches.lay_out(document(pages.body(), numbered=True), attaching)
        return LaidOut(_editable(whole.content), "".join(sorted(lacking)))

    def of_designs(designs: Sequence[Design]) -> str:
        return document("".join(map(pages.design, designs)))

    size = BATCH_DESIGNS * (4 if pages.options.summary else 1)
    groups = [pages.designs[at : at + size] for at in range(0, len(pages.designs), size)]
    jobs: list[Callable[[], str]] = [lambda: document(pages.front())]
    jobs += [functools.partial(of_designs, group) for group in groups]
    jobs.append(lambda: document(pages.basis()))
    total = len(jobs) + 2
    front, *rest = batches.lay_out_all(
        jobs, lambda done: progress(done, total) if progress else None
    )
    count = 1
    for _ in range(3):  # The schedule gives each sheet's number a column of fixed width.
        sheets, first = dict[str, int](), front.sheets + count + 1
        for batch in rest:
            sheets |= {name: first + at for name, at in batch.anchors.items()}
            first += batch.sheets
        schedule = batches.lay_out(document(pages.schedule(sheets)))
        if schedule.sheets == count:
            break
        count = schedule.sheets
    writer = _bound(document("", numbered=True), [front, schedule, *rest], attaching)
    if progress:
        progress(total, total)
    return LaidOut(writer, "".join(sorted(lacking)))


def _editable(content: bytes) -> "PdfWriter":
    from pypdf import PdfWriter

    # pypdf warns if its own copy has more objects than the file, which does no harm.
    logger = logging.getLogger("pypdf._writer")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        return PdfWriter(clone_from=io.BytesIO(content))
    finally:
        logger.disabled = was_disabled


def _bound(empty: str, parts: list[Batch], attaching: str) -> "PdfWriter":
    """Join batches into one PDF, with the sheet numbers and metadata of a blank document."""
    from pypdf import PdfReader

    blanks = '<div class="sheet">&nbsp;</div>' * sum(part.sheets for part in parts)
    style = "<style>body { background: none }</style>"
    numbered = batches.lay_out(empty + style + blanks, attaching)
    writer = _editable(numbered.content)
    numbers = [_as_form(page, writer) for page in writer.pages]
    for _ in numbers:
        writer.remove_page(0, clean=True)
    parents: dict[int, Any] = {}
    for part in parts:
        first = len(writer.pages)
        for page in PdfReader(io.BytesIO(part.content)).pages:
            _overlay(writer.add_page(page), numbers[len(writer.pages) - 1], writer)
        for name, at in part.anchors.items():
            writer.add_named_destination(name, first + at)
        for level, label, at in part.bookmarks:
            parents[level] = writer.add_outline_item(
                title=label, page_number=first + at, parent=parents.get(level - 1), is_open=False
            )
    return writer


def _as_form(page: "PageObject", writer: "PdfWriter") -> Any:
    from pypdf.generic import DecodedStreamObject, NameObject

    form = DecodedStreamObject()
    form.set_data(content_of(page))
    entries = {"/Type": NameObject("/XObject"), "/Subtype": NameObject("/Form")}
    entries |= {"/BBox": page.mediabox, "/Resources": page.raw_get("/Resources")}
    form.update({NameObject(key): value for key, value in entries.items()})
    return writer._add_object(form)


def _overlay(page: "PageObject", number: Any, writer: "PdfWriter") -> None:
    """Draw a sheet's number on it. pypdf's merging would parse the whole page, which is slow."""
    from pypdf.generic import DecodedStreamObject, DictionaryObject, NameObject

    name = f"/Sheet{len(writer.pages)}"
    resources: Any = page["/Resources"]
    forms = resources.setdefault(NameObject("/XObject"), DictionaryObject()).get_object()
    forms[NameObject(name)] = number
    stream = DecodedStreamObject()
    stream.set_data(b"q\n%s\nQ\n%s Do" % (content_of(page), name.encode()))
    page.replace_contents(stream.flate_encode())
