"""Packs a project and the files that it names into one download, and unpacks such archives."""

import contextlib
import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePosixPath

from attrs import evolve

from treenail.engine.joints import Joint, UnreadableJoint
from treenail.engine.library import is_rule_file
from treenail.engine.numbers.quantities import known_unit
from treenail.engine.numbers.values import equal
from treenail.engine.reading.written_joints import OWN_KEYS
from treenail.grammar.diagnostics import Place, TreenailError, problem
from treenail.workbench.forms import Entries, Form, prefixed, under
from treenail.workbench.frames import Frame
from treenail.workbench.project_files import ProjectFile
from treenail.workbench.security import MAX_UPLOAD_BYTES

_MOST_FILES = 1200
_AMOUNT = re.compile(r"(-?\d+(?:,\d{3})*(?:\.\d+)?) ([A-Za-z][A-Za-z/^*\d]*)")
_UNFIT_FOR_A_CELL = re.compile(r"^\s*(?:[=+@]|-(?!\d[\d.,]*(?: \w+)?$))|[\x00-\x1f\x7f]")
"""A spreadsheet would run it as a formula, or lose part of it."""


def bundle(frame: Frame, stem: str, schedule: str) -> tuple[bytes, str]:
    """Return a project as .toml or .zip content, and that suffix, even if it has input errors."""
    file, files = frame.file(), dict(frame.files)
    if schedule and not frame.model:
        name = f"{PurePosixPath(schedule).stem}.csv"
        name = f"schedule-{name}" if name in files else name
        with contextlib.suppress(TreenailError):
            file, files = _with_schedule(frame, name) or (file, files)
    if not files:
        return file.content, ".toml"
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"{stem}.toml", file.content)
        for name, content in files.items():
            folder = "rules/" if is_rule_file(PurePosixPath(name)) else ""
            archive.writestr(folder + name, content)
    return packed.getvalue(), ".zip"


def unpacked(name: str, content: bytes) -> dict[str, bytes]:
    """Extract an uploaded zip archive as contents by file name, within limits on its size."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [
                m for m in archive.infolist() if not m.is_dir() and "__MACOSX" not in m.filename
            ]
            if len(members) > _MOST_FILES or sum(m.file_size for m in members) > MAX_UPLOAD_BYTES:
                message = "This archive is too large when it is unpacked."
                raise problem("too-large", message, "Open the files themselves.", Place(name))
            files = {}
            for member in members:
                path = PurePosixPath(member.filename.replace("\\", "/"))
                is_edition = path.name[:1].isdigit() and is_rule_file(path)
                own = f"{path.parent.name}-{path.name}" if is_edition else path.name
                with archive.open(member) as opened:
                    files[own] = opened.read(member.file_size)
    except TreenailError:
        raise
    except Exception:  # A damaged archive can raise nearly anything.
        message = "This archive is damaged."
        raise problem("unreadable", message, "Save it again.", Place(name)) from None
    if len(files) < len(members) or not files:
        message = "This archive is empty, or has two files of one name."
        raise problem("unreadable", message, "Open the files themselves.", Place(name))
    return files


def _with_schedule(frame: Frame, name: str) -> tuple[ProjectFile, dict[str, bytes]] | None:
    """Move the joints to a CSV schedule. None unless they read back as the very same joints."""
    wanted = list(map(meaning, frame.read().joints))
    defaults, rows, tables = frame.defaults, list[Entries](), list[Form]()
    defaults.joint["rules"] = usual = Counter(f.rules for f in frame.forms).most_common(1)[0][0]
    for form in frame.forms:
        cells, rest = _split(form, usual)
        rows += cells
        if len(rest.entries) > 1:
            tables.append(rest)
    file = ProjectFile.of(tables, frame.project, defaults, under("table.", frame.shared), name)
    files = {**frame.files, name: _csv(rows)}
    found = list(map(meaning, evolve(frame, files=files).read(file).joints))
    return (file, files) if None not in wanted and same(found, wanted) else None


def _split(form: Form, usual_rules: str) -> tuple[list[Entries], Form]:
    """The joint's rows, and what must stand in a [[joint]] table of the same mark."""
    mark = {"id": form.joint.get("id", "")}
    own = {k: v for k, v in form.joint.items() if v.strip() and (k, v) != ("rules", usual_rules)}
    rest = Form(mark | {k: v for k, v in own.items() if _UNFIT_FOR_A_CELL.search(v)})
    rest.rows["waiver"], rest.rows["claimed"] = form.rows["waiver"], form.rows["claimed"]
    rows = []
    for kind in ("load", "effect"):
        filled = [{k: v for k, v in row.items() if v.strip()} for row in form.rows[kind]]
        if any(_UNFIT_FOR_A_CELL.search(text) for row in filled for text in row.values()):
            rest.rows[kind] = filled
        else:
            rows += [mark | prefixed(f"{kind}.", row) for row in filled if row]
    first = {key: text for key, text in own.items() if key not in rest.joint}
    return [mark | first | (rows[0] if rows else {}), *rows[1:]], rest


def _csv(rows: Sequence[Entries]) -> bytes:
    def place(key: str) -> tuple[int, int]:
        group = key.partition(".")[0]
        return group in ("load", "effect"), groups.index(group)

    keys = list(dict.fromkeys(key for row in rows for key in row))
    groups = [key.partition(".")[0] for key in keys]
    columns = [list(_column(key, rows)) for key in sorted(keys, key=place)]
    text = io.StringIO()
    csv.writer(text).writerows(zip(*columns, strict=True))
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _column(key: str, rows: Sequence[Mapping[str, str]]) -> Iterator[str]:
    """Its heading and its cells. A unit that all of them share goes in the heading."""
    cells = [row.get(key, "").strip() for row in rows]
    if _UNFIT_FOR_A_CELL.search(key) or (key == "id" and any(map(_UNFIT_FOR_A_CELL.search, cells))):
        raise TreenailError()
    amounts = [_AMOUNT.fullmatch(cell) for cell in cells if cell]
    units = {found[2] if found else "" for found in amounts}
    unit = units.pop() if len(units) == 1 else ""
    worded = key in OWN_KEYS or key.endswith((".name", ".group"))
    unit = unit if unit and known_unit(unit) and not worded else ""
    yield f"{key} [{unit}]" if unit else key
    yield from (cell.removesuffix(f" {unit}") if unit else cell for cell in cells)


def meaning(joint: Joint | UnreadableJoint | None) -> object:
    """Reduce a joint to all that affects its check and report, for `same`. None if unreadable."""
    if not isinstance(joint, Joint):
        return None
    return (
        (joint.id, joint.title, joint.notes, joint.standard.label, sorted(joint.given.items())),
        [(load.name, sorted(load.given.items())) for load in joint.loads],
        set(joint.waivers),
        {evolve(claim, text="") for claim in joint.claims},
        {unused.key for unused in joint.unused},
    )


def same(a: object, b: object) -> bool:
    """Compare nested lists and tuples, allowing for rounding in floats."""
    if isinstance(a, tuple | list) and isinstance(b, tuple | list):
        return len(a) == len(b) and all(map(same, a, b))
    return equal(a, b) if isinstance(a, float) and isinstance(b, float) else a == b
