"""Input beyond a limit is refused, and input within it does not run away with time or memory."""

import csv
import importlib
import io
import json
import re
import struct
import zipfile
from pathlib import Path

import openpyxl
import pypdf
import pytest
from robustness.processes import run

import treenail
from support import ROOT
from treenail.engine.sheets import grid
from treenail.reports.record import contents as record
from treenail.reports.record.issued import RECORD_OPENING

STATED = {
    name: int(number.replace(",", "")) * (10**6 if megabytes else 1)
    for number, megabytes, name in re.findall(
        r"\| ([\d,]+)( MB)? \| `([\w.]+)` \|", (ROOT / "docs/limits.md").read_text(encoding="utf-8")
    )
}
INTERNAL = {"engine.proving.unreachable_cases.MAX_TRIES"}
"""These refuse nothing."""
HEAD = """pack p edition 2026.1 "P"
clause 1 "C" by decision
input b: length from b "B"
input P: force from load.force "P" optional
input S: series of number from s "S" optional
check r "R": P <= b * 1 [lbf/in]
"""
JOINT = 'rules = "p"\nb = "2 in"\nload.force = "1 lbf"\n'
HEADER, ROW = "id,rules,b,load.force", "A,p,2 in,1 lbf"
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"


def test_the_docs_state_every_limit_as_it_is():
    found = {}
    for folder in ("app", "engine", "grammar", "reports"):
        for path in (ROOT / folder).rglob("*.py"):
            module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removeprefix("app.")
            for name in re.findall(r"(?m)^(MAX_\w+) =", path.read_text(encoding="utf-8")):
                found[f"{module}.{name}"] = getattr(
                    importlib.import_module(f"treenail.{module}"), name
                )
    assert {name: value for name, value in found.items() if name not in INTERNAL} == STATED
    assert csv.field_size_limit() == grid.MAX_CELL_CHARACTERS


def repeated(text, count):
    """`@` counts from 0, and `@+` from 1."""
    return "".join(text.replace("@+", str(i + 1)).replace("@", str(i)) for i in range(count))


def joint(text, name="j.toml", options=""):
    return {name: text}, f"check {name} {options}"


def rules(text, line="check j.toml"):
    return {"rules/p/2026.1.rules": HEAD + text}, line


def chain_of_packs(count):
    files = {
        f"rules/p{i}/2026.1.rules": f'pack p{i} edition 2026.1 "P"\n'
        + f"use p{i + 1 if i < count - 2 else ''} edition 2026.1\n"
        for i in range(count - 1)
    }
    return files, "check j.toml --rules p0"


def formulas(count, body):
    text = 'formula f0(x: number): number "F" = x\n'
    return text + repeated(f'formula f@+(x: number): number "F" = {body}\n', count - 1)


def table(rows):
    return 'table t by k "T"\n| k | v |\n' + rows


def workbook(rows="", strings="", sheet_count=1, start=""):
    """A sound schedule of one joint, with more rows and shared strings given as XML."""
    book, saved, packed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for _ in range(sheet_count - 1):
        book.create_sheet()
    book.save(saved)
    texts = "".join(f"<si><t>{text}</t></si>" for text in f"{HEADER},{ROW}".split(","))
    cells = [repeated('<c t="s"><v>@</v></c>', count) for count in (4, 8)]
    sound = f"<row>{cells[0]}</row><row>{cells[1].removeprefix(cells[0])}</row>"
    with zipfile.ZipFile(saved) as source:
        parts = {name: source.read(name).decode() for name in source.namelist()}
    parts["xl/sharedStrings.xml"] = f'<sst xmlns="{MAIN}">{texts}{strings}</sst>'
    parts["xl/worksheets/sheet1.xml"] = (
        f'{start}<worksheet xmlns="{MAIN}"><sheetData>{sound}{rows}</sheetData></worksheet>'
    )
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    listing = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</Types>", listing)
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return joint(packed.getvalue(), "j.xlsx")


def pdf(names):
    writer, saved = pypdf.PdfWriter(), io.BytesIO()
    writer.add_blank_page(100, 100)
    for name in names:
        writer.add_attachment(name, b"{}")
    writer.write(saved)
    return {"r.pdf": saved.getvalue()}, "verify r.pdf"


def html(text):
    return {"r.html": f"{RECORD_OPENING}{text}</script></html>"}, "verify r.html"


def sketched(width, size):
    png = b"\x89PNG\r\n\x1a\n" + bytes(8) + struct.pack(">II", width, 1) + bytes(20) + b"IEND"
    return {"j.toml": f'sketch = "s.png"\n{JOINT}', "s.png": png.ljust(size)}, "check j.toml"


def solving(operations):
    return rules(f'x: number "X" = solve sum(S{" * x" * (operations - 1)}) = 7 between 0 and 9\n')


# Each makes input of a given size. A number in place of content stands for that many zero bytes.
SIZED = {
    "MAX_TEXT_BYTES": lambda n: joint(JOINT.ljust(n, "\n")),
    "MAX_KEYS": lambda n: joint(repeated("k@ = 1\n", n)),
    "MAX_DIGITS": lambda n: joint(f"title = {'9' * n}\n{JOINT}"),
    "MAX_NESTING": lambda n: joint(f"{JOINT}s = {'[' * (n - 1)}{']' * (n - 1)}"),
    "MAX_VALUES": lambda n: joint(f"{JOINT}s = [{repeated('@,', n)}]"),
    "MAX_DEFAULT_LOADS": lambda n: joint(
        'rules = "p"\n[[joint]]\nb = "2 in"\n' + repeated('[[defaults.load]]\nforce = "1 lbf"\n', n)
    ),
    "MAX_ROWS": lambda n: joint(f"{HEADER}\n{ROW}\n" + ",,,\n" * (n - 2), "j.csv"),
    "MAX_COLUMNS": lambda n: joint(f"{HEADER}{',notes' * (n - 4)}\n{ROW}", "j.csv"),
    "MAX_CELL_CHARACTERS": lambda n: joint(f"{HEADER},{'(' * n}\n{ROW}", "j.csv"),
    "workbook_scan.MAX_SHEETS": lambda n: workbook(sheet_count=n),
    "MAX_STATEMENTS": lambda n: rules(repeated('x@: length "X" = b * @\n', n - 6)),
    "MAX_STATEMENT_CHARACTERS": lambda n: rules('x: length "X" = b'.ljust(n - 3, "\n") + "* 2"),
    "builder.MAX_CASES": lambda n: rules(
        'x: length "X"\n' + repeated("= b when b < @ in\n", n), "rules lint p"
    ),
    "MAX_IMPORT_DEPTH": chain_of_packs,
    "MAX_CHAIN": lambda n: rules(
        'x0: length "X" = b\n'
        + repeated('x@+: length "X" = x@ + x@\n', n - 2)
        + f'require q "Q": x{n - 2} > b\n',
        "check j.toml -o out.html",
    ),
    "MAX_FORMULA_DEPTH": lambda n: rules(formulas(n, "f@(x)")),
    "MAX_EXPONENT": lambda n: rules(f'x: number "X" = 2^{n}\n'),
    "MAX_SOLVED_SERIES": solving,
    "MAX_TABLE_ROWS": lambda n: rules(table(repeated("| over @ to @+ | 1 |\n", n))),
    "MAX_STEPS": lambda n: rules(f"vary b from 1 in to {n + 1} in by 1 in\n"),
    "MAX_ATTACHMENTS": lambda n: pdf(map(str, range(n))),
}
BEYOND = {
    "MAX_SCHEDULE_BYTES": lambda n: joint(n, "j.csv"),
    "MAX_CELLS": lambda n: joint(f"{HEADER}\n{',' * n}", "j.csv"),
    "MAX_CHARACTERS": lambda n: workbook(
        '<row><c t="s"><v>8</v></c></row>' * 100_000, f"<si><t>{'x ' * (n // 100)}</t></si>"
    ),
    "MAX_UNPACKED_BYTES": lambda n: workbook(" " * n),
    "MAX_ELEMENTS": lambda n: workbook(strings="<si/>" * n),
    "MAX_DEPTH": lambda n: rules(f'x: length "X" = {"(" * 50 * n}b{")" * 50 * n}\n'),
    "MAX_FAULTS": lambda n: rules(repeated('x@: length "X" = y@\n', 10 * n)),
    "MAX_TERM_SIZE": lambda n: rules(formulas(3, f"f@({'+'.join('x' * 80)})")),
    "MAX_TERMS": lambda n: rules(formulas(8, f"{'f@(' * 20}x{')' * 20}")),
    "MAX_INCLUDED": lambda n: rules(
        repeated('clause A@ "A" by decision for any x\n' + 'include clause A@+ for x "x"\n' * 9, 9)
        + 'clause A9 "A" by decision for any x\n'
        + 'clause B1 "B" by decision\ninclude clause A0 for x "x"'
    ),
    "MAX_COMBINATIONS": lambda n: rules(
        f"vary b among {repeated('@+ in, ', n - 1)}{n} in\n", "size j.toml"
    ),
    "MAX_POINTS": lambda n: ({}, f"rules impact p p j.toml --sweep b=1in..2in:{n}"),
    "MAX_PLOTS": lambda n: (
        {},
        f"rules impact p p j.toml -o o.html --sweep b=1in..2in:2 --sweep load.force=1N..2N:{n}",
    ),
    "contents.MAX_CASES": lambda n: joint(
        f"{HEADER}\n" + repeated(f"@{ROW}\n", n), "j.csv", "-o out.pdf"
    ),
    "MAX_REPORT_BYTES": lambda n: ({"r.html": n}, "verify r.html"),
    "MAX_RECORD_BYTES": lambda n: html(" " * n),
    "MAX_CASES_OF_A_JOINT": lambda n: joint(
        'rules = "p"\nb = "2 in"\n' + repeated('[[load]]\nforce = "@ lbf"\n', n)
    ),
    "MAX_PICTURE_BYTES": lambda n: sketched(1, n),
    "MAX_PIXELS": lambda n: sketched(n, 100),
}
CAUSES = {"MAX_TERM_SIZE": "too large to print", "MAX_PIXELS": "25 million pixels"}


def limit(name):
    """The number, and how a message gives it."""
    (value,) = (value for stated, value in STATED.items() if stated.endswith(f".{name}"))
    words = f"{value // 10**6} MB" if name.endswith("BYTES") else f"{value:,}".replace(",", ",?")
    return value, CAUSES.get(name, rf"(more than|over|limit is|limit of|at most|1 to) {words}\b")


def outcome(folder, files, line):
    for name, content in ({"rules/p/2026.1.rules": HEAD, "j.toml": JOINT} | files).items():
        (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
        with path.open("wb") as file:
            if isinstance(content, int):
                file.truncate(content)
            else:
                file.write(content.encode() if isinstance(content, str) else content)
    done = run(folder, [*line.split(), "--rules-dir", "rules"])
    assert done.returncode >= 0, "it met the cap on time"
    return done.returncode, (done.stdout + done.stderr).decode()


@pytest.mark.parametrize("name", [*SIZED, *BEYOND])
def test_beyond_a_limit(tmp_path, name):
    value, words = limit(name)
    code, said = outcome(tmp_path, *(SIZED | BEYOND)[name](value + 1))
    assert code == (1 if "builder" in name else 2)
    assert re.search(words, said), said[:1000]


@pytest.mark.parametrize("name", SIZED)
def test_at_a_limit(tmp_path, name):
    value, words = limit(name)
    code, said = outcome(tmp_path, *SIZED[name](value))
    assert not re.search(words, said)
    # These three have faults other than their size.
    assert code == (2 if name in ("MAX_KEYS", "MAX_NESTING", "MAX_ATTACHMENTS") else 0), said[:1000]


RUNAWAYS = {
    "a long dotted key": (lambda: joint("a." * 900_000 + "a = 1"), "nested more than"),
    "deep JSON": (lambda: joint('{"a":' * 300_000, "j.json"), "nested more than"),
    "deep TOML after a slip": (lambda: joint('a = "\\\nb = ' + "[" * 10**6), "nested more than"),
    "a long hexadecimal": (lambda: joint(f"id = 0x{'f' * 10**6}"), "digits"),
    "a long integer": (lambda: joint(f"id = {'9' * 10**6}"), "digits"),
    "a vast exponent": (lambda: joint(f"b = 1e{'9' * 30}"), "beyond any real size"),
    "many faults on one line": (
        lambda: joint(
            json.dumps({"joint": [{"rules": "p", "b": "?"}] * 2000}).ljust(1_900_000), "j.json"
        ),
        "not a number",
    ),
    "cells far to the right": (lambda: workbook('<row><c r="XFD1"/></row>' * 100_000), "cells"),
    "a row far down": (lambda: workbook('<row r="2000000000"/>'), "rows"),
    "one endless row": (lambda: workbook(f"<row>{'<c/>' * 20_000_000}</row>"), "elements"),
    "rows out of order": (lambda: workbook('<row r="1"/>'), "damaged"),
    "cells out of order": (lambda: workbook('<row><c r="B3"/><c r="A3"/></row>'), "damaged"),
    "entities": (lambda: workbook(start='<!DOCTYPE w [<!ENTITY a "b">]>'), "damaged"),
    "a ruled row with a slip": (lambda: rules(table(f"|{'-' * 200}x|---|\n| 1 | 1 |\n")), "error"),
    "keys that multiply": (
        lambda: rules(
            'table t by k,l,m,n "T"\n|k|l|m|n|v|\n|' + f"{repeated('w@;', 300)}|" * 4 + "1|"
        ),
        "rows",
    ),
    "series within series": (
        lambda: rules(f'x: number "X" = {"min(S * " * 40}1{")" * 40} + b\n'),
        "cannot be added",
    ),
    "effects that multiply": (
        lambda: joint(
            (ROOT / "examples/tie-beam.toml")
            .read_text("utf-8")
            .replace("[tenon]", 'combinations = "asce7-asd@2022.1"\n[tenon]')
            + "".join(
                repeated(f'[[effect]]\nkind = "{kind}"\ngroup = "g@"\ntension = "@+ lbf"\n', 900)
                for kind in ("live", "snow", "wind")
            )
        ),
        "load cases",
    ),
    "a merged range over the whole sheet": (
        lambda: workbook(
            '</sheetData><mergeCells><mergeCell ref="A2:XFD1048576"/></mergeCells><sheetData>'
        ),
        "error",
    ),
    "a deep record": (lambda: html("[" * 10**6), "damaged"),
    "two records": (lambda: pdf([record.FILE_NAME] * 2), "more than one"),
    "an endless file": (lambda: ({}, "check /dev/zero"), "larger than"),
}


@pytest.mark.parametrize("name", RUNAWAYS)
def test_small_input_that_could_run_away(tmp_path, name):
    make, words = RUNAWAYS[name]
    code, said = outcome(tmp_path, *make())
    assert (code, words in said) == (2, True), said[:1000]


def test_a_mapping_that_repeats_itself():
    nested = [0.5] * 1000
    for _ in range(15):
        nested = [nested] * 10
    with pytest.raises(treenail.TreenailError, match=limit("MAX_ITEMS")[1]):
        treenail.check({"load": nested})


@pytest.mark.parametrize("name", ["MAX_RECORD_BYTES", "MAX_REPORT_BYTES"])
def test_a_report_too_large_to_verify_is_not_written(tmp_path, monkeypatch, name):
    monkeypatch.setattr(record, name, 1000)
    with pytest.raises(treenail.TreenailError, match="could not be verified"):
        treenail.check(ROOT / "examples/tie-beam.toml").write(Path(tmp_path, "out.html"))
    assert not any(tmp_path.iterdir())
