"""The Python interface, on which the command line is built."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from attrs import Factory, frozen

from treenail import rules as shipped_rules
from treenail.engine.assessment import Assessment, JointResult, assess
from treenail.engine.claims import compare_claims
from treenail.engine.joints import Joint, Submission, UnreadableJoint, system_for
from treenail.engine.library import Library, home_of, is_rules_path
from treenail.engine.numbers.units import System
from treenail.engine.reading.submissions import Reader
from treenail.files import write_files, write_formats
from treenail.grammar.cached_trees import parse
from treenail.grammar.diagnostics import Place, TreenailError, counted, listed, problem, suggest
from treenail.grammar.source import Source
from treenail.pynite import from_pynite
from treenail.reports.data import json_results

if TYPE_CHECKING:
    from treenail.engine.search.sizing import Sizing

__all__ = [
    "DEFAULT_PACK",
    "Result",
    "TreenailError",
    "check",
    "from_pynite",
    "open_library",
    "open_rules",
    "size",
    "write_files",
]

DEFAULT_PACK = "mortise-tenon"
SHIPPED = Path(shipped_rules.__file__).parent
FORMATS = (".html", ".pdf", ".json", ".csv", ".xlsx", ".dxf")
StrPath = str | os.PathLike[str]


@frozen(eq=False, repr=False)
class Result:
    """The results of checking joints, with methods that write them as reports."""

    assessment: Assessment
    units: System = "us"
    paper: str = "letter"
    summary: bool = False
    warnings: list[str] = Factory(list)
    """What could not be printed as written, in the files made so far."""
    full: bool = False

    @property
    def verdict(self) -> str:
        """The verdict of the worst joint."""
        return self.assessment.verdict

    @property
    def joints(self) -> tuple[JointResult | UnreadableJoint, ...]:
        return self.assessment.joints

    @property
    def claims_agree(self) -> bool:
        """Whether every figure under `[claimed]` is confirmed."""
        claiming = (result for result in self.assessment.results if result.joint.claims)
        return all(claim.agrees for result in claiming for claim in compare_claims(result))

    def to_dict(self) -> dict[str, Any]:
        return json_results.to_dict(self.assessment, self.units)

    def to_json(self) -> str:
        return json_results.to_json(self.assessment, self.units)

    def to_html(self) -> str:
        from treenail.reports.calculation.html import render_html
        from treenail.reports.record.contents import limit_cases, limit_size

        limit_cases(self.assessment)
        html = render_html(
            self.assessment, self.units, paper=self.paper, summary=self.summary, full=self.full
        )
        limit_size(html.encode())
        return html

    def to_pdf(self) -> bytes:
        from treenail.reports.calculation.pdf import render_pdf
        from treenail.reports.record.contents import limit_cases, limit_size

        limit_cases(self.assessment)
        pdf = render_pdf(
            self.assessment,
            self.units,
            paper=self.paper,
            summary=self.summary,
            full=self.full,
            warn=self.warnings.append,
        )
        limit_size(pdf)
        return pdf

    def write_pdf(self, path: StrPath) -> None:
        write_files({Path(path): self.to_pdf()})

    def write(self, *paths: StrPath) -> None:
        """Write each file in the format of its suffix. All are rendered before any is replaced."""
        write_formats({path: format_of(path) for path in map(Path, paths)}, self.render)

    def render(self, suffix: str) -> bytes:
        """Return the content of a report in the format of this file suffix."""
        suffix = format_of(Path(f"report{suffix}"))
        if suffix == ".dxf":
            from treenail.reports.calculation.shop_drawings import render_dxf

            return render_dxf(self.assessment, self.units)
        if suffix == ".pdf":
            return self.to_pdf()
        if suffix in (".html", ".json"):
            return (self.to_html() if suffix == ".html" else self.to_json()).encode()
        from treenail.reports.data import spreadsheets

        rows = spreadsheets.result_rows(self.assessment, self.units)
        if suffix == ".csv":
            return spreadsheets.to_csv(rows)
        return spreadsheets.to_xlsx(rows, "Results")

    def _repr_html_(self) -> str:
        """Show the report in a notebook, in an iframe that keeps their styles apart."""
        style = "width:100%;height:40em;border:0;background:white"
        page = escape(self.to_html())
        return f'<iframe title="Calculation" style="{style}" srcdoc="{page}"></iframe>'

    def __repr__(self) -> str:
        return f"<treenail.Result: {self.verdict}, {counted(len(self.joints), 'joint')}>"


def check(
    source: StrPath | Mapping[str, Any],
    rules: str | None = None,
    *,
    rules_dir: StrPath | Iterable[StrPath] | None = None,
    units: System | None = None,
    paper: str = "letter",
    summary: bool = False,
    full: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Result:
    """Check a joint file, a project file, a schedule, or a mapping with the same keys.

    `rules` overrides the rules that the source names, and `rules_dir` is searched before the
    shipped packs. `units` are by default those of the rules. With `full`, a report lists every
    joint under every combination. Bad input raises TreenailError, except that a joint of a project
    that cannot be read gets the verdict "error" and the others are still checked. Joints are
    checked as their results are asked for, and `progress` is then told how many are done, and
    their total.
    """
    if units not in ("us", "si", None):
        raise problem("usage", f'"{units}" is not a system of units.', 'Use "us" or "si".')
    if paper not in ("letter", "a4"):
        raise problem("usage", f'"{paper}" is not a size of paper.', 'Use "letter" or "a4".')
    submission = _read(source, rules, rules_dir)
    units = units or system_for(joint for joint in submission.joints if isinstance(joint, Joint))
    return Result(assess(submission, progress), units, paper, summary, full=full)


def size(
    source: StrPath | Mapping[str, Any],
    rules: str | None = None,
    *,
    rules_dir: StrPath | Iterable[StrPath] | None = None,
    joint: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> list["Sizing"]:
    """Search for the layouts under which each joint passes, or only the one whose id is `joint`.

    The keys that the rules vary may be left out of the source. In a frame each detail is sized
    as a whole, and `joint` may name one.
    """
    from treenail.engine.search import detail_sizing, details, sizing

    submission = _read(source, rules, rules_dir, for_sizing=True)
    joints, review = submission.joints, getattr(submission, "review", None)
    names = {
        one.id: (one.id, review.frame.positions[one.id].detail if review else one.id)
        for one in joints
    }
    ids = list(dict.fromkeys(name for both in names.values() for name in both))
    if joint is not None and joint not in ids:
        fix = suggest(joint, ids, f"Use {listed(ids)}.")
        raise problem("which-joint", f'There is no joint "{joint}".', fix)
    wanted = [found for found in joints if joint in (None, *names[found.id])]
    if faults := [d for j in wanted if isinstance(j, UnreadableJoint) for d in j.diagnostics]:
        raise TreenailError(*faults)
    if review:
        varied = (j for j in wanted if isinstance(j, Joint) and j.standard.varied)
        return [detail_sizing.size_detail(review, group) for group in details.by_detail(varied)]
    return [sizing.size(found, progress) for found in wanted if isinstance(found, Joint)]


def _read(
    source: StrPath | Mapping[str, Any],
    rules: str | None,
    rules_dir: StrPath | Iterable[StrPath] | None,
    for_sizing: bool = False,
) -> Submission:
    library = open_library(rules_dir)
    if rules is not None:
        library.select(rules)  # A wrong name is told before any fault of the source.
    reader = Reader(library, DEFAULT_PACK, rules, for_sizing=for_sizing)
    return reader.read(source if isinstance(source, Mapping) else Path(source))


def open_library(rules_dir: StrPath | Iterable[StrPath] | None = None) -> Library:
    """Open the shipped rule packs, with any in `rules_dir` searched first."""
    return Library.open(SHIPPED, _folders(rules_dir))


def open_rules(
    named: StrPath, rules_dir: StrPath | Iterable[StrPath] | None = None
) -> tuple[Library, str]:
    """Return the library and the exact edition for a PACK@EDITION or the path of a rule file.

    A file stored as `<folder>/<pack>/<edition>.rules` finds the other packs of that folder.
    """
    path = Path(named)
    if not is_rules_path(os.fspath(named)):
        library = open_library(rules_dir)
        return library, library.select(os.fspath(named))
    source = Source.read(path)
    home = home_of(path, parse(source).name)
    beside = [home] if home != path.parent else []
    return open_library([*beside, *_folders(rules_dir)]).including(source, path.parent)


def _folders(rules_dir: StrPath | Iterable[StrPath] | None) -> list[Path]:
    folders = [rules_dir] if isinstance(rules_dir, str | os.PathLike) else rules_dir or ()
    return list(map(Path, folders))


def format_of(path: Path, formats: Sequence[str] = FORMATS) -> str:
    """Return an output path's suffix in lower case, or raise if it is not among `formats`."""
    if path.suffix.lower() not in formats:
        message = "The name does not say which format to write."
        raise problem("usage", message, f"End it with {listed(formats)}.", Place(str(path)))
    return path.suffix.lower()
