"""The report as PDF/A-3, with its record attached.

WeasyPrint holds megabytes for each page that it lays out, so a long submittal is laid out a few
joints at a time, and then bound and numbered.
"""

import gc
import hashlib
import io
import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from attrs import frozen

from treenail.engine.assessment import Assessment
from treenail.engine.numbers.units import System
from treenail.reports.calculation.html import render_pages
from treenail.reports.record.contents import FILE_NAME, make_record
from treenail.reports.record.issued import page_texts
from treenail.reports.typesetting.paging import paginate, typesetter

if TYPE_CHECKING:
    from pypdf import PdfWriter

BATCH_CHARACTERS = 500_000
"""Of HTML, which come to some seventy sheets."""
_VARIANT = "pdf/a-3b"
_UNNUMBERED = "@page { @bottom-right { content: none } }"


@frozen
class _Batch:
    content: bytes
    sheets: int
    anchors: Mapping[str, int]
    """The index of the sheet on which each stands."""
    bookmarks: list[tuple[int, str, int]]
    """Level, label and the index of the sheet."""


def render_pdf(
    assessment: Assessment, system: System = "us", *, paper: str = "letter", summary: bool = False
) -> bytes:
    from pypdf.generic import ByteStringObject, NumberObject

    writer = lay_out(assessment, system, paper=paper, summary=summary)
    options = {"units": system, "paper": paper, "summary": summary, "typesetter": typesetter()}
    record = make_record(assessment, options, page_texts(writer)).encode()
    # The record holds the text of the pages, so it could not be attached as they were written.
    (attachment,) = writer.attachment_list
    attachment.content = record
    attachment.size = NumberObject(len(record))
    attachment.checksum = ByteStringObject(hashlib.md5(record, usedforsecurity=False).digest())
    written = io.BytesIO()
    writer.write(written)
    return written.getvalue()


def lay_out(assessment: Assessment, system: System, *, paper: str, summary: bool) -> "PdfWriter":
    """The finished pages, with an empty attachment for the record."""
    html = render_pages(assessment, system, paper=paper, summary=summary, linked=False)
    # Users' text is escaped, so these tags can only be the template's own.
    head, _, body = html.partition("</head>\n<body>")
    front, *articles = re.split(r"(?=<article )", body)
    if len(body) <= BATCH_CHARACTERS or len(articles) == 1:
        return _archival(html)
    return _bound(head, front, articles)


def _archival(html: str) -> "PdfWriter":
    document = paginate(html)
    import weasyprint
    from pypdf import PdfWriter

    place = weasyprint.Attachment(file_obj=io.BytesIO(b"{}"), name=FILE_NAME, relationship="Source")
    content = document.write_pdf(pdf_variant=_VARIANT, attachments=[place])
    return PdfWriter(clone_from=io.BytesIO(content))


def _bound(head: str, front: str, articles: list[str]) -> "PdfWriter":
    def laid_out(body: str, first: int, known: Mapping[str, int]) -> _Batch:
        def referred(link: re.Match[str]) -> str:
            if link[1] in known:
                return f'{link[0]} data-sheet="{known[link[1]] + 1}"'
            return link[0] if f' id="{link[1]}"' in body else f"{link[0]} data-later"

        style = f"{_UNNUMBERED} @page :first {{ counter-reset: page {first + 1} }}"
        linked = re.sub(r'<a [^>]*?href="#(\w+)"', referred, body)
        return _batch(f"{head}<style>{style}</style></head><body>{linked}", first)

    # The contents take as many sheets with their numbers as without, or all is laid out again.
    opening = laid_out(front, 0, {})
    while True:
        batches = [opening]
        anchors: dict[str, int] = {}
        for body in _gathered(articles):
            batches.append(laid_out(body, sum(batch.sheets for batch in batches), anchors))
            anchors |= batches[-1].anchors
        batches[0] = laid_out(front, 0, anchors)
        if batches[0].sheets == opening.sheets:
            return _joined(head, batches)
        opening = batches[0]


def _gathered(articles: list[str]) -> Iterator[str]:
    body = ""
    for article in articles:
        if body and len(body) + len(article) > BATCH_CHARACTERS:
            yield body
            body = ""
        body += article
    yield body


def _batch(html: str, first: int) -> _Batch:
    gc.collect()  # The last batch's boxes refer to one another.
    document = paginate(html)
    pages = list(enumerate(document.pages, start=first))
    anchors = {name: at for at, page in reversed(pages) for name in page.anchors}
    bookmarks = [(level, label, at) for at, page in pages for level, label, *_ in page.bookmarks]
    for _, page in pages:
        # WeasyPrint would drop a link whose anchor is in another batch.
        page.anchors |= {link[1]: (0, 0, 0, 0) for link in page.links if link[1] not in anchors}
    return _Batch(document.write_pdf(pdf_variant=_VARIANT), len(pages), anchors, bookmarks)


def _joined(head: str, batches: list[_Batch]) -> "PdfWriter":
    from pypdf import PdfReader

    blank = f"{head}<style>body {{ background: none }}</style></head><body>"
    sheets = '<div class="sheet">&nbsp;</div>' * sum(batch.sheets for batch in batches)
    numbers = PdfReader(io.BytesIO(paginate(blank + sheets).write_pdf(pdf_variant=_VARIANT))).pages
    writer = _archival(blank)
    writer.remove_page(0, clean=True)
    parents: dict[int, Any] = {}
    for batch in batches:
        for page in PdfReader(io.BytesIO(batch.content)).pages:
            added = writer.add_page(page)
            added.merge_page(numbers[len(writer.pages) - 1])
            added.compress_content_streams()
        for name, at in batch.anchors.items():
            writer.add_named_destination(name, at)
        for level, label, at in batch.bookmarks:
            parent = parents.get(level - 1)
            parents[level] = writer.add_outline_item(
                title=label, page_number=at, parent=parent, is_open=False
            )
    return writer
