"""Opens an issued report: its record, and the text that its pages show. Both are untrusted."""

import io
import itertools
import json
import logging
import re
from html.parser import HTMLParser
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import frozen

from treenail.grammar.diagnostics import Place, TreenailError, problem
from treenail.grammar.source import Source, read_bytes
from treenail.reports.record.contents import (
    FILE_NAME,
    MAX_RECORD_BYTES,
    MAX_REPORT_BYTES,
    Record,
)
from treenail.reports.record.form import FORMS

if TYPE_CHECKING:
    from pypdf import PdfReader, PdfWriter

# Its remarks on how a file is built would otherwise reach the terminal.
logging.getLogger("pypdf").setLevel(logging.CRITICAL)

MAX_ATTACHMENTS = 100
RECORD_OPENING = '<script type="application/json" id="treenail-record">'
_RECORD = re.compile(re.escape(RECORD_OPENING) + r"([^<]*)</script>\n?")
_FIX = "Ask for the report as Treenail wrote it; printing or converting it drops the record."


@frozen
class IssuedReport:
    name: str
    record: Record
    pages: list[str]
    """The sheets of a PDF, or the sections of an HTML report."""
    html: str | None
    overlays: bool = False
    """Whether a PDF has annotations other than links, which may cover its text."""


class _Sections(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.sections: list[list[str]] = [[]]

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag in ("article", "section"):
            self.sections.append([])
        elif tag not in ("i", "a", "sub", "strong"):
            self.sections[-1].append(" ")

    def handle_data(self, data: str) -> None:
        if self.cdata_elem is None:
            self.sections[-1].append(data)


def html_pages(html: str) -> list[str]:
    parser = _Sections()
    parser.feed(html)
    parser.close()
    return [" ".join("".join(section).split()) for section in parser.sections]


def pdf_pages(data: bytes) -> list[str]:
    import pypdf

    return page_texts(pypdf.PdfReader(io.BytesIO(data)))


def page_texts(document: "PdfReader | PdfWriter") -> list[str]:
    return [" ".join(page.extract_text().split()) for page in document.pages]


def open_report(path: Path) -> IssuedReport:
    return report_from_bytes(str(path), read_bytes(path, MAX_REPORT_BYTES))


def report_from_bytes(name: str, data: bytes) -> IssuedReport:
    if data.startswith(b"%PDF"):
        return _open_pdf(name, data)
    text = Source.decode(name, data).text
    if RECORD_OPENING in text and "</html>" not in text[-200:]:
        raise unusable(name, "The file is cut short.")
    record = _parsed(name, [found.encode() for found in _RECORD.findall(text)])
    html = _RECORD.sub("", text)
    return IssuedReport(name, record, html_pages(html), html)


def unusable(name: str, message: str) -> TreenailError:
    return problem("no-record", message, _FIX, Place(name))


def _open_pdf(name: str, data: bytes) -> IssuedReport:
    import pypdf

    if b"%%EOF" not in data[-1024:]:
        raise unusable(name, "The file is cut short.")
    try:
        reader = pypdf.PdfReader(io.BytesIO(data))
        attached = list(itertools.islice(reader.attachment_list, MAX_ATTACHMENTS + 1))
        ours = [file for file in attached if FILE_NAME in (file.name, file.alternative_name)]
        records = [file.content for file in ours[:2]]  # Two are enough to refuse it.
        marks = [mark.get_object() for page in reader.pages for mark in page.annotations or ()]
        overlays = any(mark["/Subtype"] != "/Link" for mark in marks)
        pages = pdf_pages(data) if records else []
    except Exception:  # A damaged PDF can raise nearly anything from inside pypdf.
        raise unusable(name, "The PDF is damaged, locked, or too large when unpacked.") from None
    if len(attached) > MAX_ATTACHMENTS:
        raise unusable(name, f"The PDF has more than {MAX_ATTACHMENTS} files attached.")
    return IssuedReport(name, _parsed(name, records), pages, None, overlays)


def _parsed(name: str, records: list[bytes]) -> Record:
    if len(records) != 1:
        raise unusable(
            name, f"The file has {'more than one' if records else 'no'} Treenail record."
        )
    if len(records[0]) > MAX_RECORD_BYTES:
        raise unusable(name, f"The record is over the limit of {MAX_RECORD_BYTES // 10**6} MB.")
    try:
        record = json.loads(records[0])
    except (ValueError, RecursionError):
        record = None
    number = record.get("format") if isinstance(record, dict) else None
    if type(number) is not int or number < 1:
        raise unusable(name, "The record is damaged.")
    if number not in FORMS:
        message = f"A later version of Treenail wrote this report: its record has format {number}."
        raise problem("record-format", message, "Upgrade Treenail.", Place(name))
    return dict(record)
