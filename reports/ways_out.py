"""Says why a joint does not pass, and what to do about it."""

from collections.abc import Callable, Iterator

from treenail.engine import judging
from treenail.engine.assessment import JointResult
from treenail.engine.numbers.units import System
from treenail.engine.numbers.values import Gap, Given
from treenail.engine.search.ways_out import WayOut, settled, way_out
from treenail.engine.standard import Symbol
from treenail.grammar.diagnostics import counted, listed, plain
from treenail.reports import attention
from treenail.reports.wording import in_words, key_of, measured

_MOST_REASONS = 2


def causes(result: JointResult, system: System) -> str:
    """The checks that fail, and what else stands in the way of a pass."""
    said = list(result.joint.clashes[:_MOST_REASONS])
    if failed := [plain(o.check.title) for o in result.worst if o.status == judging.FAIL]:
        said.append(f"Fails: {'; '.join(failed)}.")
    said += [remark.message for remark in result.joint.remarks if remark.fix][:_MOST_REASONS]
    result = settled(result) if any(remark.fix for remark in result.joint.remarks) else result
    doubts = [r for o in result.worst if o.status == judging.OUT_OF_SCOPE for r in o.reasons]
    doubts += [r for case in result.cases for o in case.doubtful_excuses for r in o.doubts]
    texts = [plain(r.text) for r in doubts if r.gap not in (Gap.MISSING, Gap.NOT_APPLICABLE)]
    said += list(dict.fromkeys(texts))[:_MOST_REASONS]
    if lacking := [plain(o.check.title) for o in result.worst if o.status == judging.MISSING_INPUT]:
        more = f" and {counted(len(lacking) - 1, 'other check')}" if lacking[1:] else ""
        unchecked = f"Not checked for lack of an input: {lacking[0]}{more}."
        said.append("No load is given." if result.lacks_load else unchecked)
    if result.lacks_strength_check or any(case.lacks_path for case in result.cases):
        said += [note.text for note in attention.load_notes(result, system)][:_MOST_REASONS]
    return " ".join(said) or "No check applies to this joint."


def steps(result: JointResult, system: System, keys: bool = True, search: bool = True) -> str:
    """What to do, in a sentence or two. Without `keys`, for a reader who has no joint file."""
    fixes = [remark.fix for remark in result.joint.remarks if remark.fix]
    if fixes and (result := settled(result)).verdict.startswith("pass"):
        return " ".join(fixes)
    found = way_out(result, search)
    rest = " ".join(_steps(result, found, system, keys)) or _last_resort(result, search)
    return " ".join([*fixes, rest])


def _steps(result: JointResult, found: WayOut, system: System, keys: bool) -> Iterator[str]:
    name: Callable[[Symbol], str] = key_of if keys else in_words

    def setting(symbol: Symbol, value: Given) -> str:
        return f"{name(symbol)} to {measured(value, symbol, system)}"

    failed = (o.check for o in result.worst if o.status == judging.FAIL)
    yield from dict.fromkeys(plain(check.otherwise) for check in failed if check.otherwise)
    if found.lacking:
        yield f"Give {listed(list(map(name, found.lacking)), 'and')}."
    waived = listed([one.id if keys else plain(one.title) for one in found.waivers], "and")
    waiver = f"the evidence in a waiver of {waived}"
    if found.changes:
        changes = listed([setting(*change) for change in found.changes], "and")
        where = f" in detail {place.detail}" if (place := result.joint.position) else ""
        yield f"Set {changes}{where}" + (f"; or record {waiver}." if waived else ".")
        changed = {symbol.name for symbol, _ in found.changes}
        variations = result.joint.standard.variations
        yield from (plain(v.message) for v in variations if v.message and v.name in changed)
        if found.sound:
            others = counted(found.sound, "other joint")
            yield f"Or change only each joint that needs it, since {others} can stay."
    elif waived:
        yield f"Bring the joint within that limit, or record {waiver}."
    elif found.lacking and result.verdict == "fail" and not found.additions:
        yield _last_resort(result, searched=False)
    if found.additions:
        symbols = result.joint.standard.symbols
        ratings = [
            f"{name(symbols[one.name])} of at least {measured(least, symbols[one.name], system)}"
            for one, least in found.additions
        ]
        verb = "Or add" if found.lacking or found.changes or waived else "Add"
        yield f"{verb} {listed(ratings, 'and')}."
        yield from dict.fromkeys(plain(one.message) for one, _ in found.additions if one.message)


def _last_resort(result: JointResult, searched: bool) -> str:
    failed = [o.check for o in result.worst if o.status == judging.FAIL]
    if result.joint.clashes:
        return "Shorten or move a cut, or move a member. Sizing lists the layouts that fit."
    if failed and (place := result.joint.position):
        tried = f"No change of detail {place.detail} was found that serves all its joints. "
        return f"{tried * searched}Use a larger timber, stronger wood, or another kind of joint."
    if failed:
        tried = "No change of its sizes was found that is enough. " if searched else ""
        return f"{tried}Lower the load, use stronger wood, or use another kind of joint."
    if any(o.status == judging.OUT_OF_SCOPE for o in result.worst):
        return "Bring the joint within the limits of these rules, or design it by other means."
    return "Carry that load by another connection, or check the joint under rules that cover it."
