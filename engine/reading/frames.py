"""Reads a project's [frame], its sections and its details, and makes a joint for each end."""

from collections.abc import Iterable, Mapping, Sequence

from attrs import evolve

from treenail.engine.fields.documents import Document
from treenail.engine.fields.field import Field, Opener, find
from treenail.engine.fields.typed_values import choice, plain_text, refused, typed_value
from treenail.engine.frame.coverage import carries_force
from treenail.engine.frame.model import SUPPORT, Frame, Section
from treenail.engine.frame.timbers import End, Timber, Timbers
from treenail.engine.joints import Position
from treenail.engine.keys import normalized_key, spellings
from treenail.engine.numbers.values import Kind
from treenail.engine.reading import frame_tables, saf
from treenail.engine.reading.frame_tables import Geometry
from treenail.engine.reading.written_joints import WrittenJoint
from treenail.engine.sheets.workbooks import sheets_in
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import Faults, TreenailError, advice, listed, quoted, suggest

SECTION_RULES = "cut-section"
PATTERNS = ("members", "into")
"""The keys of a detail that say which ends it makes."""
_SETTINGS = ("up", "nodes", "members", "saf", "unit", "sections_by_others", "section_rules")
_UP = Kind("choice", choices=("x", "y", "z"), aliases={axis: axis for axis in "xyz"})


def entries_of(document: Document, path: tuple[str, ...], field: Field) -> dict[str, Field]:
    """The keys of a table, each as a field."""
    if not isinstance(field.value, Mapping):
        raise refused(field, "This must be a table.", f"Head it [{field.key}].")
    items = field.value.items()
    return {str(k): document.field((*path, k), f"{field.key}.{k}", value) for k, value in items}


def settings_of(document: Document, top: Field) -> dict[str, Field]:
    """The keys of [frame]."""
    settings = entries_of(document, (top.key,), top)
    for key, field in settings.items():
        if key not in _SETTINGS:
            fix = suggest(key, _SETTINGS, f"Use {listed(_SETTINGS)}.")
            raise refused(field, "A frame has no such key.", fix)
    if ("saf" in settings) == bool({"nodes", "members"} & settings.keys()) or not (
        "saf" in settings or settings.keys() >= {"up", "nodes", "members"}
    ):
        fix = advice("model", '"treenail init --frame NODES MEMBERS" drafts them.')
        raise refused(top, "A frame needs its vertical axis, nodes and members; or else SAF.", fix)
    return settings


def read_geometry(files: Sequence[tuple[str, bytes]], unit: str, remarks: list[str]) -> Geometry:
    """The members of one SAF workbook, or of a table of nodes and one of members."""
    books = [sheets_in(*file) for file in files]
    remarks += [remark for _, hidden in books for remark in hidden]
    if len(files) == 1:
        return saf.read_saf(files[0][0], books[0][0])
    rows = frame_tables.rows_in(books[0][0], frame_tables.NODES, remarks)
    nodes = frame_tables.nodes_in(rows, unit)
    rows = frame_tables.rows_in(books[1][0], frame_tables.MEMBERS, remarks)
    return frame_tables.members_in(rows, nodes, unit)


def read_frame(
    document: Document,
    top: Mapping[str, Field],
    opened: Opener,
    rules: Standard,
    remarks: list[str],
) -> Frame:
    """The frame's members and sections. `rules` are those of a cut section."""
    settings = settings_of(document, top["frame"])
    names = [plain_text(settings[key]) for key in ("saf", "nodes", "members") if key in settings]
    unit = plain_text(settings["unit"]) if "unit" in settings else ""
    geometry = read_geometry(list(map(opened, names)), unit, remarks)
    up = choice(settings["up"], _UP) if "up" in settings else geometry.up
    if geometry.up not in ("", up):
        raise refused(settings["up"], f"The model has {geometry.up} upward.", "Leave this out.")
    if not geometry.members:
        raise refused(top["frame"], "This frame has no members.", "Export them again.")
    described = (
        entries_of(document, (top["section"].key,), top["section"]) if "section" in top else {}
    )
    by_name, faults, sections = {k.casefold(): k for k in described}, Faults(), {}
    for name, used in geometry.sections.items():
        with faults.caught():
            if (key := by_name.get(name.casefold())) is None:
                fix = f'Add [section."{name}"], with its width, depth, species and grade.'
                raise refused(used, f'No section is named "{name}".', advice("section", fix))
            keys = entries_of(document, (top["section"].key, key), described[key])
            sections[name] = _section(described[key], keys, geometry.sizes.get(name), rules)
    if faults.found:
        raise TreenailError(*faults.found)
    others = plain_text(settings["sections_by_others"]) if "sections_by_others" in settings else ""
    return Frame(up, geometry.members, sections, section_rules=rules, sections_by_others=others)


def _section(
    table: Field, keys: Mapping[str, Field], size: tuple[float, float] | None, rules: Standard
) -> Section:
    given = {}
    for key, field in keys.items():
        symbol = spellings(rules).get(normalized_key(f"wood.{key}"))
        if symbol is None or symbol.entry is None:
            known = [one[5:] for one in rules.inputs if one.startswith("wood.")]
            raise refused(
                field, "A section has no such key.", suggest(key, known, f"Use {listed(known)}.")
            )
        given[symbol.entry.key.removeprefix("wood.")] = typed_value(
            field, symbol.kind, symbol.entry
        )
    for key, modelled in zip(("width", "depth"), size or (), strict=False):
        typed = given.setdefault(key, modelled)
        if isinstance(typed, float) and abs(typed - modelled) > 0.07:
            message = f"The model has a {key} of {modelled:.4g} in for this section."
            raise refused(keys[key], message, "Leave it out, or correct the model.")
    if lacking := [key for key in ("width", "depth", "species") if key not in given]:
        raise refused(table, f"This section has no {listed(lacking)}.", "Add it, as measured.")
    width, depth = given.pop("width"), given.pop("depth")
    assert isinstance(width, float)
    assert isinstance(depth, float)
    return Section(width, depth, given)


def positions_of(frame: Frame, details: Iterable[WrittenJoint]) -> dict[str, Position]:
    """The detail that makes each end, and what that end enters."""
    timbers, found, faults = Timbers(frame), dict[str, Position](), Faults()
    for detail in details:
        with faults.caught():
            members, into = (_patterns(detail, key, timbers) for key in PATTERNS)
            ends = (e for e in timbers.ends.values() if _rank(members, e.timber) is not None)
            made = [(end, host) for end in ends if (host := _host(timbers, end, into))]
            if not made:
                fix = "Name timbers that those members meet, or remove the detail."
                raise refused(into[0], f"Detail {detail.id} makes no joint.", fix)
            for end, host in made:
                position = Position(detail.id, end.member.name, end.side, host)
                if (other := found.setdefault(end.id, position)) is not position:
                    message = f"Details {other.detail} and {detail.id} both make {end.id}."
                    raise refused(members[0], message, "Narrow the members or into of one.")
    if faults.found:
        raise TreenailError(*faults.found)
    return found


def _patterns(detail: WrittenJoint, key: str, timbers: Timbers) -> list[Field]:
    field = find(detail.fields, key)
    if field is None or not field.value:
        fix = advice(
            "patterns", 'Add a list of names, in which * matches anything, as in ["Post*"].'
        )
        at = Field(f"detail.{key}", "", lambda: detail.locate(key))
        raise refused(at, f"Detail {detail.id} has no {key}.", fix)
    values = field.value if isinstance(field.value, list | tuple) else [field.value]
    patterns = [evolve(field, value=value) for value in values]
    for pattern in patterns:
        is_support = key == "into" and plain_text(pattern).casefold() == SUPPORT
        if not is_support and all(_rank([pattern], t) is None for t in timbers.by_name.values()):
            names = list(timbers.frame.members)[:2000]
            fix = suggest(
                pattern.text.strip("*"), names, f"The members are {quoted(names[:8])}, and so on."
            )
            raise refused(pattern, f'"{pattern.text}" matches no member.', fix)
    return patterns


def matches(pattern: str, timber: Timber) -> bool:
    """Whether a pattern of a detail names a timber, or one of its members."""
    names = (name.casefold() for name in (timber.name, *(one.name for one in timber.members)))
    return any(_matches(pattern.casefold().split("*"), name) for name in names)


def _rank(patterns: Sequence[Field], timber: Timber) -> int | None:
    """The place of the first pattern that matches a timber, or one of its members."""
    return next((at for at, one in enumerate(patterns) if matches(plain_text(one), timber)), None)


def _matches(pieces: list[str], name: str) -> bool:
    if len(pieces) == 1:
        return name == pieces[0]
    first, *middle, last = pieces
    at = len(first) if name.startswith(first) else -1
    for piece in middle:
        at = name.find(piece, at) + len(piece) if at >= 0 and piece in name[at:] else -1
    return at >= 0 and name[at:].endswith(last)


def _host(timbers: Timbers, end: End, into: Sequence[Field]) -> str:
    """Of the timbers that match, the first that is named, and then one that runs on through."""
    met = timbers.met_by(end)
    if not met:
        stands = any(pattern.text.casefold() == SUPPORT for pattern in into)
        return SUPPORT if stands and carries_force(timbers, end) else ""
    ranks = ((_rank(into, one), bool(one.end_at(end.point)), one.name) for one in met)
    best = sorted((rank, ends, name) for rank, ends, name in ranks if rank is not None)
    if best[1:] and best[0][:2] == best[1][:2]:
        message = f"{end.id} meets both {best[0][2]} and {best[1][2]}."
        raise refused(
            into[0], message, "Name first the one that it enters, or make them one timber."
        )
    return best[0][2] if best else ""
