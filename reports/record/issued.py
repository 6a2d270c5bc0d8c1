"""Opens an issued report: its record, and its pages. Both are untrusted."""

import io
import itertools
import json
import logging
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import frozen

from treenail.engine.assessment import Assessment
from treenail.grammar.diagnostics import Place, TreenailError, problem
from treenail.grammar.source import Source, read_bytes
from treenail.reports.record.contents import FILE_NAME, MAX_RECORD_BYTES, MAX_REPORT_BYTES, Record
from treenail.reports.record.form import FORMS, RECORD_OPENING, DamagedRecordError
from treenail.reports.record.recorded_inputs import recompute

if TYPE_CHECKING:
    from pypdf import PdfReader

# Its remarks on how a file is built would otherwise reach the terminal.
logging.getLogger("pypdf").setLevel(logging.CRITICAL)

MAX_ATTACHMENTS = 100
MAX_SHEETS = 5000
_RECORD = re.compile(re.escape(RECORD_OPENING) + r"([^<]*)</script>\n?")
_FIX = (
    "Ask the engineer for the calculation's own file, as Treenail wrote it. Printing it, "
    "converting it or merging it into a set drops the record; a seal or a signature does not."
)


@frozen
class IssuedReport:
    """An opened HTML or PDF report, with its parsed record."""

    name: str
    record: Record
    html: str | None
    """Without its record."""
    document: "PdfReader | None" = None

    def recomputed(self, tick: Callable[[], None]) -> Assessment:
        try:
            return recompute(self.record, tick)
        except DamagedRecordError as error:
            raise damaged(self.name, error) from None


def open_report(path: Path) -> IssuedReport:
    """Open an issued report from a file."""
    return report_from_bytes(str(path), read_bytes(path, MAX_REPORT_BYTES))


def report_from_bytes(name: str, data: bytes) -> IssuedReport:
    """Open an issued HTML or PDF report from its content."""
    if b"%PDF-" in data[:1024] and not data.lstrip().startswith(b"<"):
        return _open_pdf(name, data)
    text = Source.decode(name, data).text
    if RECORD_OPENING in text and "</html>" not in text[-200:]:
        raise unusable(name, "The file is cut short.")
    record = _parsed(name, [found.encode() for found in _RECORD.findall(text)])
    # Anywhere but at the end, the record could be part of a tag. There it stays, as a script.
    html = re.sub(rf"{_RECORD.pattern}(?=</body>\s*</html>\s*\Z)", "", text)
    return IssuedReport(name, record, html)


def damaged(name: str, error: DamagedRecordError) -> TreenailError:
    """Make the error for a report whose record is malformed."""
    return unusable(name, f'The record is damaged, under "{error}".')


def unusable(name: str, message: str) -> TreenailError:
    """Make the error for a file that cannot be audited."""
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
        sheets = len(reader.pages)
    except pypdf.errors.FileNotDecryptedError:
        raise unusable(name, "The PDF needs a password to be opened.") from None
    except Exception:  # A damaged PDF can raise nearly anything from inside pypdf.
        raise unusable(name, "The PDF is damaged, locked, or too large when unpacked.") from None
    if len(attached) > MAX_ATTACHMENTS:
        raise unusable(name, f"The PDF has more than {MAX_ATTACHMENTS} files attached.")
    if sheets > MAX_SHEETS:
        raise unusable(name, f"The PDF has more than {MAX_SHEETS:,} sheets.")
    return IssuedReport(name, _parsed(name, records), None, reader)


def _parsed(name: str, records: list[bytes]) -> Record:
    if len(records) != 1:
        count = "more than one" if records else "no"
        raise unusable(name, f"The file has {count} Treenail record.")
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
