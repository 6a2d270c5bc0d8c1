"""Whether a report's pages show what its record gives: exactly, or else figure by figure."""

import collections
import difflib
import io
import itertools
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from attrs import Factory, define

from treenail.engine.assessment import Assessment
from treenail.engine.version import VERSION
from treenail.reports.audit import pdf_visibility
from treenail.reports.audit.html_pages import FIRST_STYLES, read_html, style_digest
from treenail.reports.audit.page_text import squeezed
from treenail.reports.audit.pdf_fonts import Fonts
from treenail.reports.audit.pdf_marks import Mark, Paint, Run
from treenail.reports.audit.pdf_sheets import Addition, Sheet, is_bundled
from treenail.reports.audit.statements import missing_statements
from treenail.reports.audit.stray_figures import stray_figures
from treenail.reports.calculation import pdf
from treenail.reports.calculation.html import Options, Pages
from treenail.reports.record.contents import Record
from treenail.reports.record.issued import IssuedReport
from treenail.reports.typesetting.fonts import foreign
from treenail.reports.typesetting.paging import typesetter

EXACT, FIGURES = "exact", "figures"
_NEAR = 0.3
"""In points. Two marks this close are in the same place."""
_BLOCK = re.compile(
    r"(?s)<(thead|tr|p|li|h[123]|caption|figcaption|svg)\b.*?</\1>"
    r'|<div class="(?:step|seal|verdict)[^>]*>\s*(?:<(cite|b)>.*?</\2>|[^<]*)'
)


@define
class PageCheck:
    checked: str = EXACT
    why: str = ""
    """Why they could be checked only by their figures."""
    faults: list[str] = Factory(list)
    additions: list[Addition] = Factory(list)

    def weaken(self, why: str) -> None:
        self.checked, self.why = FIGURES, why


def check_pages(report: IssuedReport, assessment: Assessment) -> PageCheck:
    found, record = PageCheck(), report.record
    if record["format"] == 1 or record["program"] != VERSION:
        found.weaken(f"Treenail {record['program'][:20]} wrote it, and this is {VERSION}.")
    if report.html is not None:
        _check_html(report.html, record, assessment, found)
    else:
        _check_pdf(report.document, record, assessment, found)
    return found


def _fresh(record: Record, assessment: Assessment, linked: bool) -> Pages:
    options = record["options"]
    return Pages(
        assessment, Options(options["units"], options["paper"], options["summary"]), linked
    )


def _check_html(page: str, record: Record, assessment: Assessment, found: PageCheck) -> None:
    fresh = _fresh(record, assessment, linked=True).document() if record["format"] > 1 else ""
    if found.checked == EXACT and page.rstrip() == fresh.rstrip():
        return
    styles = {style_digest(fresh)} if fresh else FIRST_STYLES
    read, expected = read_html(page, styles, record.get("pictures", {}).values()), read_html(fresh)
    found.faults += read.faults
    if found.checked == EXACT:
        edits = list(_edited_sections(read.sections, expected.sections))
        found.faults += edits or [
            "The text is as issued, but the markup or a drawing was changed."
        ] * (not read.faults)
    elif not fresh:
        # The first holds the title, which versions of Python read differently.
        found.faults += _edited_sections(read.sections[1:], record["pages"][1:])
    found.faults += missing_statements(record, assessment, read.text)
    if found.checked == FIGURES:
        parts = {f"Part {number}": text for number, text in enumerate(read.sections, start=1)}
        found.faults += stray_figures(record, assessment, parts, " ".join(expected.sections))


def _edited_sections(shown: Sequence[str], expected: Sequence[str]) -> Iterator[str]:
    for one, other in itertools.zip_longest(shown, expected, fillvalue=""):
        yield from _edits(f'Under "{" ".join((other or one).split()[:12])}"', one, other)


def _edits(where: str, shown: str, expected: str) -> Iterator[str]:
    if "".join(shown.split()) == "".join(expected.split()):
        return
    a, b = shown.split()[:20_000], expected.split()[:20_000]
    for tag, i, j, k, m in difflib.SequenceMatcher(None, a, b).get_opcodes():
        if tag != "equal" and "".join(a[i:j]) != "".join(b[k:m]):
            before, seen, right = (
                " ".join(w)[-120:] for w in (a[max(0, i - 7) : i], a[i:j], b[k:m])
            )
            yield f'{where}, after "{before}": shows "{seen}" in place of "{right}".'


def _sheets(document: Any) -> list[Sheet]:
    fonts = Fonts()
    return [Sheet(page, position, fonts) for position, page in enumerate(document.pages, start=1)]


def _check_pdf(document: Any, record: Record, assessment: Assessment, found: PageCheck) -> None:
    import pypdf

    sheets, expected, same = _sheets(document), list[Sheet](), dict[Sheet, int]()
    fresh = _fresh(record, assessment, linked=False) if record["format"] > 1 else None
    ours = fresh is not None and found.checked == EXACT
    if ours and typesetter() is None:
        found.weaken("No PDF can be laid out here to compare it with.")
    elif fresh and ours:
        laid = pdf.lay_out(fresh, spelling=record["options"].get("spelt_out", ""))
        expected = _sheets(pypdf.PdfReader(io.BytesIO(pdf.written(laid.writer))))
        known: dict[int, bytes] = {}
        numbers = {sheet.fingerprint(known): sheet.position for sheet in expected}
        same = {s: number for s in sheets if (number := numbers.get(s.fingerprint(known)))}
    own = _in_order(sheets, same, found)
    if expected and _laid_out_otherwise(own, expected, same, record):
        found.weaken("It was laid out by another version of the typesetter, or with other fonts.")
    count = len(expected) if found.checked == EXACT else _count(record)
    if absent := [str(number) for number in range(1, count + 1) if number not in own]:
        found.faults.append(
            "Sheets of the calculation are missing, or cannot be read: "
            f"{', '.join(absent[:40])} of {count}."
        )
    for number, sheet in own.items():
        if found.checked == EXACT and sheet in same and not sheet.annotations:
            continue
        if number > count or (sheet.number or (0, 0))[1] != count:
            found.faults.append(
                f"Sheet {sheet.position} is numbered as one of another calculation."
            )
            continue
        where, added = f"Sheet {sheet.position}", sheet.added_marks()
        if found.checked == EXACT:
            added, lost = _difference(sheet.marks, expected[number - 1].marks)
            found.faults += _exact_faults(where, sheet, expected[number - 1], added, lost)
        found.additions += sheet.additions(added)
        found.faults += [
            f"{where}: {fault}."
            for fault in itertools.islice(pdf_visibility.hidden(sheet, added), 3)
        ]
    found.additions.sort(key=lambda addition: addition.sheet)
    found.faults += _whole_file_faults(document)
    if found.checked == EXACT and not found.faults:
        return
    text = " ".join(sheet.text for sheet in own.values())
    found.faults += missing_statements(record, assessment, text)
    if found.checked == FIGURES:
        body = fresh.body(record["sheets"]) if fresh else ""
        texts = {f"Sheet {sheet.position}": sheet.text for sheet in own.values()}
        found.faults += stray_figures(
            record, assessment, texts, " ".join(read_html(f"<body>{body}").sections)
        )
        found.faults += _other_words(body, text) if ours else ()
        for number, sheet in own.items() if not fresh else ():
            found.faults += _unrecorded(sheet, record["pages"][number - 1 : number])


def _count(record: Record) -> int:
    return len(record["pages"]) if record["format"] == 1 else int(record["sheets"].get("last", 1))


def _in_order(sheets: list[Sheet], same: Mapping[Sheet, int], found: PageCheck) -> dict[int, Sheet]:
    """The calculation's own sheets, by the numbers at their feet. The others are additions."""
    own: dict[int, Sheet] = {}
    for sheet in sheets:
        number = same.get(sheet) or (sheet.number[0] if sheet.number else 0)
        if not number:
            words = " ".join(" ".join(m.text for m in sheet.marks if isinstance(m, Run)).split())[
                :80
            ]
            found.additions.append(
                Addition(
                    sheet.position, "an added sheet" + f', which opens "{words}"' * bool(words)
                )
            )
        elif number <= max(own, default=0):
            found.faults.append(
                f"Sheet {sheet.position} is numbered {number}, twice or out of order."
            )
        else:
            own[number] = sheet
    return own


def _laid_out_otherwise(
    own: Mapping[int, Sheet], expected: list[Sheet], same: Mapping[Sheet, int], record: Record
) -> bool:
    """Whether this machine may honestly differ, and does. A claim alone weakens nothing."""
    written = json.dumps({**record, "pictures": "", "results": ""}, ensure_ascii=False)
    if record["options"].get("typesetter") == typesetter() and not foreign(written):
        return False
    for number, sheet in own.items():
        if sheet not in same:
            lost = (
                _difference(sheet.marks, expected[number - 1].marks)[1]
                if number <= len(expected)
                else sheet.marks
            )
            if any(isinstance(mark, Run) for mark in lost):
                return True
    return False


def _key(mark: Mark) -> tuple[object, ...]:
    state = mark.state
    color = (
        tuple(round(part, 2) for part in state.color),
        round(state.fill_alpha * state.group_alpha, 2),
    )
    if isinstance(mark, Run):
        return mark.text, state.font and state.font.bundled, round(mark.size, 1), color, state.mode
    if mark.kind == "stroke":
        return mark.kind, round(state.stroke or 0, 2), round(state.width, 2), len(mark.region.paths)
    drawn: Any = mark.identity
    return mark.kind, hash(drawn.get_data()) if drawn is not None else color, len(mark.region.paths)


def _places(mark: Mark) -> list[float]:
    if isinstance(mark, Run):
        return [*mark.box, *(mark.at(start)[0] for _, start, _ in mark.letters)]
    return [*mark.box, *(n for path in mark.region.paths for point in path for n in point)]


def _difference(marks: list[Mark], expected: list[Mark]) -> tuple[list[Mark], list[Mark]]:
    """The marks that were added, and those that are gone."""
    waiting: dict[object, list[tuple[list[float], Mark]]] = collections.defaultdict(list)
    for mark in expected:
        waiting[_key(mark)].append((_places(mark), mark))
    added = []
    for mark in marks:
        places, alike = _places(mark), [] if mark.annotation else waiting.get(_key(mark), [])
        for at, (others, _) in enumerate(alike):
            if len(others) == len(places) and all(
                abs(a - b) < _NEAR for a, b in zip(places, others, strict=True)
            ):
                del alike[at]
                break
        else:
            added.append(mark)
    return added, [mark for alike in waiting.values() for _, mark in alike]


def _exact_faults(
    where: str, sheet: Sheet, expected: Sheet, added: list[Mark], lost: list[Mark]
) -> list[str]:
    rewritten = any(
        isinstance(mark, Run) and is_bundled(mark) and mark in sheet.own for mark in added
    )
    if not (lost or rewritten):
        return []
    edits = list(_edits(where, f"{sheet.text} {sheet.heads}", f"{expected.text} {expected.heads}"))
    drawn = any(isinstance(mark, Paint) for mark in lost)
    return edits or [
        f"{where}: the text is as issued, but "
        f"{'what is drawn' if drawn else 'its place or color'} was changed."
    ]


def _other_words(body: str, text: str) -> Iterator[str]:
    """Wherever the lines and pages break, the words are those of this version, and no others."""
    rest, repeats = squeezed(text).casefold(), ["•"]
    for block in _BLOCK.finditer(body):
        words = " ".join(read_html(f"<body>{block[0]}").sections)
        wanted = squeezed(words).casefold()
        repeats += [wanted] * (block[1] == "thead")
        if wanted not in rest:
            yield f'The pages do not say "{words[:100].strip()}".'
        rest = rest.replace(wanted, "\0", 1) if wanted else rest
    for words in repeats:
        rest = rest.replace(words, "")
    for extra in filter(None, rest.split("\0")):
        yield f'The pages say "{extra[:100]}", which the record does not give.'


def _unrecorded(sheet: Sheet, recorded: list[str]) -> Iterator[str]:
    """Format 1 kept each sheet's text, though not in the order in which it is painted."""
    shown = f"{sheet.text} {sheet.heads}"
    if sorted(squeezed(shown)) != sorted(squeezed("".join(recorded))):
        yield from itertools.islice(_edits(f"Sheet {sheet.position}", shown, "".join(recorded)), 3)


def _whole_file_faults(document: Any) -> Iterator[str]:
    root = document.trailer["/Root"]
    if "/Collection" in root or ("/AcroForm" in root and "/XFA" in root["/AcroForm"]):
        yield (
            "The file is a portfolio or a dynamic form, so a viewer may show other pages "
            "than these."
        )
