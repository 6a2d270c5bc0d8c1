"""Lays out a long document a few sheets at a time, on several cores."""

import functools
import gc
import io
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from treenail.engine.processes import Job, run_shared, usable_cores
from treenail.reports.typesetting.paging import paginate, without_collector

MOST_HELPERS = 3
"""Each holds some 200 MB."""
VARIANT = "pdf/a-3b"


class Batch(NamedTuple):
    """A part of a document, laid out as a PDF."""

    content: bytes
    sheets: int
    anchors: dict[str, int]
    """The index of the sheet on which each stands."""
    bookmarks: list[tuple[int, str, int]]
    """Level, label and the index of the sheet."""


def lay_out(html: str, attaching: str = "") -> Batch:
    """Lay out HTML as PDF/A. `attaching` names an attachment, which is left empty."""
    with without_collector():
        document = paginate(html)
        import weasyprint

        pages = list(enumerate(document.pages))
        anchors = {name: at for at, page in reversed(pages) for name in page.anchors}
        marks = [(level, label, at) for at, page in pages for level, label, *_ in page.bookmarks]
        for _, page in pages:
            # WeasyPrint would drop a link whose anchor is in another batch.
            page.anchors |= {link[1]: (0, 0, 0, 0) for link in page.links if link[1] not in anchors}
        files = []
        if attaching:
            empty = io.BytesIO(b"{}")
            files.append(
                weasyprint.Attachment(file_obj=empty, name=attaching, relationship="Source")
            )
        content = document.write_pdf(pdf_variant=VARIANT, attachments=files)
        return Batch(content, len(pages), anchors, marks)


def lay_out_all(parts: Sequence[Callable[[], str]], progress: Callable[[int], None]) -> list[Batch]:
    """Lays out each part, which gives its HTML when its turn comes."""

    def job(part: Callable[[], str]) -> Job[Batch]:
        return functools.partial(_lay_out_and_free, part())

    helpers = min(math.ceil(len(parts) / 2) - 1, usable_cores() - 1, MOST_HELPERS)
    return run_shared([functools.partial(job, part) for part in parts], helpers, progress)


def _lay_out_and_free(html: str) -> Batch:
    batch = lay_out(html)
    gc.collect()  # A batch's boxes refer to one another.
    return batch
