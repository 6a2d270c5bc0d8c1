"""A draft of a project from its frame: the sections, and a detail for each kind of meeting."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from treenail.engine.frame.model import SUPPORT, Frame, Section
from treenail.engine.frame.timbers import End, Timber, Timbers
from treenail.engine.frame.vectors import AXES, dot
from treenail.engine.reading.frame_tables import Geometry
from treenail.engine.standard import Standard
from treenail.reports.starters.force_table import toml_text


def starter(geometry: Geometry, paths: Sequence[str], rules: Standard) -> list[str]:
    """The lines of a project file for a frame, whose paths from that file are `paths`."""
    sections = dict.fromkeys(geometry.sections, Section(1.0, 1.0, {}))
    up = geometry.up or _likely_up(Timbers(Frame("z", geometry.members, sections)))
    lines = ["[frame]"]
    if paths[1:]:
        lines += [f'up = "{up}"  # The vertical axis. Check it.']
    keys = ("nodes", "members") if paths[1:] else ("saf",)
    lines += [f"{key} = {toml_text(path)}" for key, path in zip(keys, paths, strict=True)]
    for name in sections:
        lines += ["", f"[section.{toml_text(name)}]"]
        lines += [] if name in geometry.sizes else ['# width = "..."', '# depth = "..."']
        lines += ['# species = "..."', '# grade = "..."']
    return [*lines, *_details(Timbers(Frame(up, geometry.members, sections)), rules)]


def _likely_up(timbers: Timbers) -> str:
    """Of y and z, the axis down which more free ends point."""
    free = [end for end in timbers.ends.values() if not timbers.met_by(end)]
    if len({end.point[2] for end in timbers.ends.values()}) == 1:
        return "y"
    return max("zy", key=lambda up: sum(dot(end.outward, AXES[up]) < -0.9 for end in free))


def _section_of(timber: Timber) -> str:
    return timber.members[0].section


def _host(timbers: Timbers, end: End) -> Timber | None:
    """The timber that runs on through the place; or else the steepest, which may be its own."""

    def rank(timber: Timber) -> tuple[bool, float, str]:
        steepness = round(abs(dot(timber.axis, AXES[timbers.frame.up])), 3)
        return bool(timber.end_at(end.point)), -steepness, timber.name

    return min([end.timber, *met], key=rank) if (met := timbers.met_by(end)) else None


def _details(timbers: Timbers, rules: Standard) -> Iterator[str]:
    up = AXES[timbers.frame.up]
    hosts: dict[str, Counter[str]] = {}
    mixed = set()
    lowest = min(dot(end.point, up) for end in timbers.ends.values())
    for end in timbers.ends.values():
        host, own = _host(timbers, end), _section_of(end.timber)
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
            name = f"{own} to {' or '.join(into)}"
            yield from ("", "[[detail]]", f"id = {toml_text(name)}")
            yield f"members = {_patterns(timbers, [own])}"
            if into == [SUPPORT]:
                yield from ('into = ["support"]', '# by_others = "Where its design is to be found"')
                continue
            yield f"into = {_patterns(timbers, into)}"
            yield f"rules = {toml_text(rules.label)}"
            yield f"# Choose the joinery of its {sum(map(counts.__getitem__, into))} joints."


def _patterns(timbers: Timbers, sections: Iterable[str]) -> str:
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
    return f"[{', '.join(map(toml_text, found))}]"
