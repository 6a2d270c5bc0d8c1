"""A draft of a project from its frame: the sections, and a detail for each kind of meeting."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from attrs import frozen

from treenail.engine.frame.model import SUPPORT, Frame, Section
from treenail.engine.frame.timbers import End, Timber, Timbers
from treenail.engine.frame.vectors import AXES, dot
from treenail.engine.reading.frame_tables import Geometry
from treenail.engine.standard import Standard
from treenail.reports.starters.force_table import toml_text


@frozen
class MeetingKind:
    """The ends of one section that enter another, with patterns that name both."""

    name: str
    members: list[str]
    into: list[str]
    count: int

    @property
    def is_support(self) -> bool:
        return self.into == [SUPPORT]


def starter(geometry: Geometry, paths: Sequence[str], rules: Standard) -> list[str]:
    """The lines of a project file for a frame, whose paths from that file are `paths`."""
    up = geometry.up or likely_up(geometry)
    lines = ["[frame]"]
    if paths[1:]:
        lines += [f'up = "{up}"  # The vertical axis. Check it.']
    keys = ("nodes", "members") if paths[1:] else ("saf",)
    lines += [f"{key} = {toml_text(path)}" for key, path in zip(keys, paths, strict=True)]
    for name in geometry.sections:
        lines += ["", f"[section.{toml_text(name)}]"]
        lines += [] if name in geometry.sizes else ['# width = "..."', '# depth = "..."']
        lines += ['# species = "..."', '# grade = "..."']
    for kind in kinds_of_meeting(geometry, up):
        lines += ["", "[[detail]]", f"id = {toml_text(kind.name)}"]
        for key, names in (("members", kind.members), ("into", kind.into)):
            lines.append(f"{key} = [{', '.join(map(toml_text, names))}]")
        if kind.is_support:
            lines.append('# by_others = "Where its design is to be found"')
        else:
            lines.append(f"rules = {toml_text(rules.label)}")
            lines.append(f"# Choose the joinery of its {kind.count} joints.")
    return lines


def unsized(geometry: Geometry, up: str) -> Timbers:
    """The timbers of a model whose sections are not known yet."""
    sections = dict.fromkeys(geometry.sections, Section(1.0, 1.0, {}))
    return Timbers(Frame(up, geometry.members, sections))


def likely_up(geometry: Geometry) -> str:
    """Of y and z, the axis down which more free ends point."""
    timbers = unsized(geometry, "z")
    free = [end for end in timbers.ends.values() if not timbers.met_by(end)]
    if len({end.point[2] for end in timbers.ends.values()}) == 1:
        return "y"
    return max("zy", key=lambda up: sum(dot(end.outward, AXES[up]) < -0.9 for end in free))


def _section_of(timber: Timber) -> str:
    return timber.members[0].section


def likely_host(timbers: Timbers, end: End) -> Timber | None:
    """The timber that runs on through the place; or else the steepest, which may be its own."""

    def rank(timber: Timber) -> tuple[bool, float, str]:
        steepness = round(abs(dot(timber.axis, AXES[timbers.frame.up])), 3)
        return bool(timber.end_at(end.point)), -steepness, timber.name

    return min([end.timber, *met], key=rank) if (met := timbers.met_by(end)) else None


def kinds_of_meeting(geometry: Geometry, vertical: str) -> Iterator[MeetingKind]:
    """The details that a model needs, by the sections that meet."""
    timbers, up = unsized(geometry, vertical), AXES[vertical]
    hosts: dict[str, Counter[str]] = {}
    mixed = set()
    lowest = min(dot(end.point, up) for end in timbers.ends.values())
    for end in timbers.ends.values():
        host, own = likely_host(timbers, end), _section_of(end.timber)
        if host is None and (dot(end.outward, up) < -0.5 or dot(end.point, up) <= lowest):
            hosts.setdefault(own, Counter())[SUPPORT] += 1
        elif host and host is not end.timber:
            hosts.setdefault(own, Counter())[_section_of(host)] += 1
    for end in timbers.ends.values():
        met = {_section_of(timber) for timber in timbers.met_by(end)}
        if len(met & hosts.get(_section_of(end.timber), Counter()).keys()) > 1:
            mixed.add(_section_of(end.timber))  # Two details would both make this end.
    for own, counts in hosts.items():
        entered = [name for name in counts if name != SUPPORT]
        kinds = [entered] if own in mixed else [[name] for name in entered]
        for into in (*kinds, *([[SUPPORT]] if SUPPORT in counts else [])):
            yield MeetingKind(
                f"{own} to {' or '.join(into)}",
                _patterns(timbers, [own]),
                into if into == [SUPPORT] else _patterns(timbers, into),
                sum(map(counts.__getitem__, into)),
            )


def _patterns(timbers: Timbers, sections: Iterable[str]) -> list[str]:
    """The timbers of these sections: by how their names begin, where no other's does."""
    found: list[str] = []
    for section in sections:
        others = [m.name for m in timbers.frame.members.values() if m.section != section]
        others += [name for name, one in timbers.by_name.items() if _section_of(one) != section]
        stems: dict[str, list[str]] = {}
        for name in (n for n, one in timbers.by_name.items() if _section_of(one) == section):
            stems.setdefault(re.split(r"\d", name)[0], []).append(name)
        for stem, names in stems.items():
            shared = any(other.casefold().startswith(stem.casefold()) for other in others)
            found += names if shared or not names[1:] else [f"{stem}*"]
    return found
