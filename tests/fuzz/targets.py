"""Each reader of untrusted input, with sound inputs to start from and a way to damage them."""

import datetime
import functools
import io
import json
import math
import re
import tomllib
import traceback
import zipfile
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from unittest import mock

import pypdf
from attrs import evolve, frozen
from fuzz.mutation import VALUES, damaged_json, damaged_text
from pypdf.generic import DecodedStreamObject, DictionaryObject, NameObject

from forgeries import Edited, as_object
from support import LIBRARY, ROOT
from treenail.api import Result
from treenail.engine.assessment import assess
from treenail.engine.library import Library
from treenail.engine.numbers.quantities import parse_quantity
from treenail.engine.numbers.units import DIMENSIONS, UnitError
from treenail.engine.proving.examination import examine
from treenail.engine.proving.lint import lint
from treenail.engine.reading.submissions import Reader
from treenail.grammar.diagnostics import TreenailError, problem
from treenail.grammar.formatter import formatted
from treenail.grammar.parser import parse
from treenail.grammar.source import Source
from treenail.reports.audit.findings import Findings
from treenail.reports.audit.verification import audit
from treenail.reports.data import spreadsheets
from treenail.reports.publishing.book import render_book
from treenail.reports.record.issued import (
    RECORD_OPENING,
    IssuedReport,
    open_report,
    report_from_bytes,
)
from treenail.reports.starters import force_table
from treenail.reports.starters.joint_file import starter
from treenail.reports.text import terminal
from treenail.workbench import force_forms
from treenail.workbench.bundles import bundle
from treenail.workbench.installed_rules import InstalledRules
from treenail.workbench.opening import open_files
from treenail.workbench.results import rows

EXAMPLES = ROOT / "examples"
SILL = Path(__file__).with_name("sill.rules")
_SLIPS = (LookupError, TypeError, AttributeError, AssertionError, ArithmeticError)


@frozen
class Target:
    read: Callable
    seeds: Callable
    damage: Callable = damaged_text

    def run(self, data):
        """Whether the input was accepted. Raises anything but a diagnostic that can be printed."""
        try:
            self.read(data)
        except TreenailError as error:
            _require_printable(error)
            if isinstance(error.__context__, _SLIPS) and _raised_by_us(error.__context__):
                raise error.__context__ from None  # A catch-all hid it.
            return False
        return True


def _require_printable(error):
    assert str(error).encode(), "the error says nothing"


def _raised_by_us(error):
    path = Path(traceback.extract_tb(error.__traceback__)[-1].filename)
    return any(path.is_relative_to(ROOT / name) for name in ("app", "engine", "grammar", "reports"))


def _files(folder, *patterns):
    return [path.read_bytes() for pattern in patterns for path in sorted(folder.glob(pattern))]


def _reported(submission, pages=False):
    result = Result(assess(submission), "si" if len(submission.joints) % 2 else "us")
    result.to_json().encode()
    spreadsheets.to_csv(spreadsheets.result_rows(result.assessment, result.units))
    list(terminal.summary(result.assessment, result.units))
    if pages:
        result.to_html().encode()


@functools.cache
def _sill_library():
    return LIBRARY.including(Source.read(SILL))[0]


def _reader(default="mortise-tenon", **files):
    def content(name):
        if Path(name).stem not in files:
            raise problem("unreadable", "There is no such file.", "Name another.")
        return files[Path(name).stem]

    return Reader(_sill_library(), default, files=content)


def rules(data):
    source = Source.decode("draft.rules", data)
    tidy = formatted(source)
    assert formatted(Source.of(source.name, tidy)) == tidy, "fmt does not settle"
    # Lint loads every pack of its library, which would take most of the time.
    library, label = (LIBRARY if parse(source).links else Library({}, {})).including(source)
    standard = library.standard(label)
    for finding in lint(library, label):
        finding.render()
    examine(library, label)
    render_book(standard, "si").encode()
    _reported(Reader(library, label).read(tomllib.loads(starter(standard))), pages=True)


def _rule_seeds():
    shipped = [text for text in _files(ROOT / "rules", "*/*.rules") if len(text) < 2000]
    constructs = (ROOT / "tests/reports/fixtures/every-construct.rules").read_bytes()
    return (
        [SILL.read_bytes(), constructs] * 15
        + shipped
        + _files(ROOT / "tests/grammar/bad", "[a-e]*.rules")
    )


_EXTREMES = (
    "0",
    "1",
    "2",
    "0.5",
    "3",
    "90",
    "100",
    "1e-99",
    "1e99",
    "(-1)",
    "1e12",
    "1e-12",
    "n",
    "b",
)
_FORMS = (
    *(f"(@ {sign} @)" for sign in "+-**//^"),
    *(f"{name}(@)" for name in ("sqrt", "abs", "ln", "log10", "tanh", "exp", "-")),
    *(f"{name}(@, @)" for name in ("min", "max", "round", "round_up", "round_down")),
    *(f"{name}(S * @)" for name in ("sum", "mean", "deviation", "min", "count")),
    *(
        "tan(@ * 1 deg)",
        "cot(@ * 1 deg)",
        "member(S, @)",
        "(acos(@) / 1 rad)",
        "(1e99 * 1e99 * 1e99 * @)",
        "(1e-99^3 * @)",
    ),
    *("interpolate(S * @, S, @)", "sum(stretch(S, S, @, @))", "tolerance_factor(@, 0.95, 0.75)"),
)


def _equations(data, others, chance):
    """Sound rules with extreme arithmetic, which damage to a text seldom reaches."""

    def term(depth=3):
        if not depth or chance.random() < 0.3:
            return chance.choice(_EXTREMES)
        return re.sub("@", lambda _: term(depth - 1), chance.choice(_FORMS))

    return re.sub("@", lambda _: term(chance.randrange(4)), _FRAME).encode()


_FRAME = """pack p edition 2026.1 "P"
clause 1 "C" by decision
  input b: number from b "B" optional
  input n: count from n "N" such as 3
  input S: series of number from s "S" such as (-2, 0, 1e-9, 5, 1e9)
  input P: force from load.force "P" such as 1 kip
  x: number "X" = solve x * @ = @ between -1 * @ and 1e3
  R: force "R" = @ * 1 lbf
  y: length "Y" = @ * 1 in
  U: series of number "U" = S * @
  V: series of number "V" = S + @
  plot "Plot": U, S against V marking n at x
  check c "C": P * @ <= R
  require q "Q": y >= @ * 1 in
  result r "R": x
example "E" by decision
  given n = 3, S = (1, 2), P = 0 lbf
  expect R = 1 lbf
"""


def quantities(data):
    text, _, unit = data.decode(errors="replace").partition("\n")
    for dimension in DIMENSIONS.values():
        try:
            amount = parse_quantity(text, dimension, unit, decimal_comma=len(data) % 2 == 0)
        except UnitError:  # The caller turns it into a diagnostic.
            continue
        assert math.isfinite(amount.value + amount.half_digit)


def _quantity_seeds():
    typed = (
        '1 1/2 in|1½"|2\'-3 1/2"|1,500 lb|1.5k|38,1 mm|1 234,5\nN|-4e2 °C|45 deg|3 N*mm|12 %|'
        "2 lbf/in^2|3/4\nin|3-Apr|1.234,5 kN/m^(4/2)"
    )
    return [text.encode() for text in typed.split("|")]


def joints(data):
    files = {
        "joints": _schedule_seeds()[0],
        "member-forces": _bent()[1],
        "curve": (EXAMPLES / "test-values/curve.csv").read_bytes(),
    }
    _reported(_reader(**files).read_bytes("joint.toml", data))


def _joint_seeds():
    return _files(EXAMPLES, "*.toml", "*/*.toml") + _mapping_seeds()


class _Unprintable:
    def __str__(self):
        raise NotImplementedError


_LOOP = {}
_LOOP["self"] = _LOOP
OBJECTS = {
    "$long": 10**5000,
    "$fraction": Fraction(10**5000, 3),
    "$half": Fraction(1, 2),
    "$decimal": Decimal("sNaN"),
    "$complex": 1j,
    "$bytes": b"\xff",
    "$tuple": (1, (10**5000,)),
    "$set": frozenset({1}),
    "$date": datetime.datetime(2026, 1, 1),
    "$path": Path("curve.csv"),
    "$object": _Unprintable(),
    "$loop": _LOOP,
    "$keys": {1: 2, None: 3, 10**5000: 4},
    "$deep": functools.reduce(lambda inner, _: [inner], range(5000), []),
}


def mappings(data):
    """A word such as "$long" in the JSON stands for what only a Python mapping can hold."""

    def revived(value):
        if isinstance(value, dict):
            return {key: revived(inner) for key, inner in value.items()}
        if isinstance(value, list):
            return list(map(revived, value))
        return OBJECTS.get(value, value)

    if isinstance(mapping := revived(json.loads(data)), dict):
        _reported(_reader().read(mapping), pages=len(data) % 4 == 0)


def _mapping_seeds():
    found = [tomllib.loads(text.decode()) for text in _files(EXAMPLES, "c*.toml", "n*.toml")]
    sill = tomllib.loads(starter(_sill_library().standard("sill")))
    sill["tests"] = {"values": [900, 950, 990], "unit": "lbf"}
    project = {"project": {"name": "Barn"}, "defaults": {"title": "T"}, "joint": [sill, found[0]]}
    return [json.dumps(one, default=str).encode() for one in (*found, sill, project)]


def schedules(data):
    _reported(_reader().read_bytes("joints.csv", data))


@functools.cache
def _schedule_seeds():
    text = "\n".join((EXAMPLES / "barn/joints.csv").read_text().splitlines()[:3])
    barn = text.replace("id,", "id,pegs.species,pegs.diameter,", 1).replace("TB-1,", "A,Ash,1 in,")
    sill = spreadsheets.to_csv(_sill_rows())
    return [barn.encode(), barn.replace(",", "\t").encode(), sill, sill.replace(b",", b";")]


def _sill_rows():
    return spreadsheets.starter_rows(_sill_library().standard("sill"), "si")


@functools.cache
def _workbook_parts():
    with zipfile.ZipFile(io.BytesIO(spreadsheets.to_xlsx(_sill_rows(), "Joints"))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def workbooks(data):
    """The input is the XML of the sheet."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, part in (_workbook_parts() | {"xl/worksheets/sheet1.xml": data}).items():
            archive.writestr(name, part)
    _reported(_reader().read_bytes("joints.xlsx", packed.getvalue()))


def series(data):
    """As a file of readings, and as text typed in place."""
    joint = {"rules": "sill", "post.width": "6 in", "load.force": "1 kip"}
    column = {"file": "tests.csv", "column": "Load"}
    tests = column if b"Load" in data else data.decode(errors="replace")
    _reported(_reader(tests=data).read(joint | {"tests": tests}), pages=len(data) % 4 == 0)


def _series_seeds():
    return [
        b"CommonError [in],Load [lbf]\n0.01,260\n0.02,779\n0.03,1294\n",
        b"Test 7\nSlip;Load\n(mm);(kN)\n0,1;1,25\n0,2;2,5\n0,3;3\n",
        b'Load (N)\tNote\n"1,200"\ta\n1300\tb\n1400\n',
        b"1685; 1806; 1879 lbf",
        b"1.5 kip, 2 kip, 900 lb",
    ]


@functools.cache
def _issued():
    """A report's text before its record, the record, and the text after it."""
    project = json.loads(_mapping_seeds()[-1])
    project["joint"][0] |= {"claimed": {"R": "14 kip"}}
    project["joint"][0] |= {"waiver": {"check": "bearing", "reason": "Tested", "by": "Engineer"}}
    project["joint"][1] = {"id": "bad", "rules": "sill"}
    html = Result(assess(_reader().read(project))).to_html()
    return re.split(f"(?<={RECORD_OPENING})([^<]*)", html)


def records(data):
    before, _, after = _issued()
    report = before.encode() + data.replace(b"<", b"\\u003c") + after.encode()
    _audited("report.html", report)


def _audited(name, report, library=None):
    findings = Findings(audit(report_from_bytes(name, report), library or _sill_library()), name)
    json.dumps(findings.to_dict())
    findings.lines()
    findings.markup("")


@functools.cache
def _released_page():
    """An HTML report of format 2: up to its body, its body, and from its record on."""
    page = (ROOT / "tests/releases/0.2.0/reports/awkward.html").read_bytes()
    return re.split(f"(?s)(?<=<body>)(.*?)(?={RECORD_OPENING})".encode(), page)


def pages(data):
    """The input is the body of an HTML report of format 2, which is read for its figures."""
    head, _, record = _released_page()
    _audited("report.html", head + data + record, LIBRARY)


_RELEASED_PDF = ROOT / "tests/releases/0.1.0/reports/waiver-summary.pdf"


@functools.cache
def _released():
    """Its first sheet alone, with a stamp's resources, and what its record comes to."""
    report = Edited(_RELEASED_PDF.read_bytes())
    while report.writer.pages[1:]:
        report.writer.remove_page(1)
    resources = report.writer.pages[0]["/Resources"]
    for kind, named in as_object(report.resources(alpha=128)).items():
        resources.setdefault(kind, DictionaryObject()).get_object().update(named)
    return report.content, open_report(_RELEASED_PDF).recomputed(lambda: None)


def sheets(data):
    """The input is what the first sheet of a PDF report draws."""
    content, assessment = _released()
    issued, stream = report_from_bytes("report.pdf", content), DecodedStreamObject()
    stream.set_data(data)
    issued.document.pages[0][NameObject("/Contents")] = stream
    with mock.patch.object(IssuedReport, "recomputed", return_value=assessment):
        Findings(audit(issued, LIBRARY), issued.name).lines()


_STAMP = rb"""
q /Faint gs 0 0 m 90 700 l 100 710 110 720 120 700 c 99 690 80 695 v 70 700 60 705 y h W* n
0.1 0.2 0.3 0.4 k 1 0 0 RG 2 w 60 690 200 30 re B* /DeviceGray cs 0.5 sc Q
q 50 0 0 20 70 700 cm /P Do BI /W 1 /H 1 ID x EI Q /OC /Layer BDC EMC
BT /H 9 Tf 1 0 0 1 70 700 Tm 0 Tr 90 Tz 1 Tc 2 Tw 11 TL 3 Ts (PA\(S\123) Tj T* [<41> -20 (B)] TJ
5 -5 TD (C) ' ET
"""


def _sheet_seeds():
    """The top of the sheet and its foot, which are far quicker to read than the whole."""
    texts = pypdf.PdfReader(_RELEASED_PDF).pages[0].get_contents().get_data().split(b"\nET\n")
    short = b"\nET\n".join([*texts[:6], *texts[-3:]])
    return [short, short + _STAMP]


@functools.cache
def _bent():
    project = (EXAMPLES / "bent/bent.toml").read_text("utf-8")
    header, *lines = (
        (EXAMPLES / "bent/member-forces.csv").read_text("utf-8").splitlines(keepends=True)
    )
    table = "".join([header, *(row for row in lines if row.startswith("Tie,"))])
    return "[[joint]]".join(project.split("[[joint]]")[:2]).encode(), table.encode()


def forces(data):
    force_table.starter("forces.csv", data, LIBRARY, "forces.csv")
    _reported(_reader(**{"member-forces": data}).read_bytes("bent.toml", _bent()[0]))


def _force_seeds():
    table = _bent()[1]
    return [table, table.replace(b",", b";").replace(b".", b","), table.replace(b",", b"\t")]


def projects(data):
    """A project with effects or a table of forces, as the workbench opens and saves it."""
    files = {"p.toml": data, "member-forces.csv": _bent()[1]}
    frame = open_files(InstalledRules(()), files, apart=True).frame
    rows(frame)
    force_forms.table_layout(evolve(frame, shared=force_forms.completed(frame)))
    bundle(frame, "p", "joints.csv")


def _project_seeds():
    house = (EXAMPLES / "house/house.toml").read_bytes().replace(b'schedule = "joints.csv"', b"")
    return [_bent()[0], house]


def _record_seeds():
    record = json.loads(_issued()[1])
    return [json.dumps(one).encode() for one in (record, record | {"program": "0.1.9"})]


TARGETS = {
    "rules": Target(rules, _rule_seeds),
    "equations": Target(rules, lambda: [_FRAME.replace("@", "2").encode()], _equations),
    "quantities": Target(quantities, _quantity_seeds),
    "joints": Target(joints, _joint_seeds),
    "mappings": Target(
        mappings, _mapping_seeds, functools.partial(damaged_json, values=[*VALUES, *OBJECTS])
    ),
    "schedules": Target(schedules, _schedule_seeds),
    "workbooks": Target(workbooks, lambda: [_workbook_parts()["xl/worksheets/sheet1.xml"]]),
    "series": Target(series, _series_seeds),
    "records": Target(records, _record_seeds, damaged_json),
    "pages": Target(pages, lambda: _released_page()[1:2]),
    "sheets": Target(sheets, _sheet_seeds),
    "forces": Target(forces, _force_seeds),
    "projects": Target(projects, _project_seeds),
}
