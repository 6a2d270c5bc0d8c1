"""Finds on the pages of format 1 or 2, in its place, each thing that the record gives.

It rests on what both releases print, in this order, with any spacing:

- A joint's part opens with "Joint calculation", the program's version, its id and then its verdict.
- A check's row has its title, its clause, its demand, its capacity, its utilization and its status.
- An input's row has its description, its symbol and its value.
- A load case's row has its name and then its values, and so has a load effect's.
- In format 2, a check's working opens with its title, and ends that line with its status.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from attrs import frozen

from treenail.engine import judging
from treenail.engine.assessment import Assessment, Case, JointResult, worst_verdict
from treenail.engine.combinations import load_standard
from treenail.engine.judging import Outcome
from treenail.engine.numbers.units import System, display_unit
from treenail.engine.numbers.values import Absent, Kind, Value
from treenail.engine.standard import Symbol, equations_of
from treenail.grammar.diagnostics import plain
from treenail.reports.audit.early_formats.page_text import Cursor, Text, rounds_to, squeezed
from treenail.reports.record.contents import Record, verdict_in

_OPENING = re.compile(r"(?:Jointcalculation|Basis)(?:,summaryonly)?·Treenail")
_VERDICTS = {"review": "needsreview", "pass-with-waivers": "passwithwaivers"}
_ANY_VERDICT = re.compile(
    r"(?i)(passwithwaivers|pass|fail|needsreview|computed|error)"
    r"(?=Fails:|Outofscope:|Lacksinput:|Waived:|Governingmode|Nostrength|Thisjoint|Aloadhas)"
)
_STATUS = re.compile("PASS|FAIL|WAIVED|OUTOFSCOPE|MISSINGINPUT|COMPUTED")
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta kappa mu nu xi pi rho sigma tau "
    "phi chi psi omega"
)
_ANY_STATUS = r"(?i:pass|fail|waived|outofscope|missinginput|computed)"


def missing_rows(record: Record, assessment: Assessment, pages: str) -> Iterator[str]:
    """Describe each input, load, check or verdict of the record that the pages do not show."""
    text, system = Text.of(pages), record["options"]["units"]
    summary = record["options"]["summary"]
    starts = [match.end() for match in _OPENING.finditer(text.letters)]
    parts = [
        text.part(a, b) for a, b in zip(starts, [*starts[1:], len(text.letters)], strict=False)
    ]
    if record["format"] > 1 and (assessment.joints[1:] or not assessment.results):
        parts = parts[:-1]  # The basis has a part of its own.
    groups = record.get("sections") or [[n] for n in range(1, len(assessment.joints) + 1)]
    groups = [] if record["format"] > 1 and not assessment.results else groups
    if len(parts) != len(groups):
        yield f"The pages have {len(parts)} parts for joints, and the record {len(groups)}."
        return
    homes: dict[object, list[_Part]] = {}
    sections = [_Part(part, system, record["format"], summary) for part in parts]
    members = [[assessment.joints[n - 1] for n in group] for group in groups]
    for section, joints in zip(sections, members, strict=True):
        if isinstance(first := joints[0], JointResult):
            homes.setdefault(_design(first), []).append(section)
    for section, joints in zip(sections, members, strict=True):
        name = ", ".join(joint.id for joint in joints)
        faults = [
            *section.verdict(
                joints[0].id,
                {verdict_in(record["format"], j) for j in joints},
                record["program"],
                joints[0],
            )
        ]
        if results := [joint for joint in joints if isinstance(joint, JointResult)]:
            faults += section.joints(results, homes[_design(results[0])])
        yield from (f"{name}: {fault}" for fault in dict.fromkeys(faults))
    yield from _front(record, assessment, text.part(0, starts[0]) if starts else text, text)
    yield from _invented_waivers(record, assessment, text)


def _invented_waivers(record: Record, assessment: Assessment, text: Text) -> Iterator[str]:
    if "Waiver of" in str([record[part] for part in ("project", "joints", "rules", "remarks")]):
        return  # An author's own words cannot be told from a heading.
    waived = [(r.joint.standard, waiver) for r in assessment.results for waiver in r.joint.waivers]
    for cursor in text.after("Waiver of"):
        rest = text.letters[cursor.at :].partition("Waiverof")[0]
        if not any(
            rest.startswith((squeezed(plain(rules.checks[waiver.check].title)), waiver.check))
            and squeezed(f"{waiver.reason} (By {waiver.by})") in rest
            for rules, waiver in waived
        ):
            yield f'The pages show a waiver that the record lacks: "{rest[:60]}".'


def _design(result: JointResult) -> object:
    return result.joint.standard, frozenset(result.joint.given.items())


def _front(record: Record, assessment: Assessment, front: Text, whole: Text) -> Iterator[str]:
    said = [*record["remarks"], *(one["message"] for one in record.get("advisories", ()))]
    said += [item.message for result in assessment.results for item in result.not_covered]
    said += [text for key, text in record["project"].items() if key != "logo"]
    yield from (
        f'The pages do not say "{plain(w)[:70]}".'
        for w in dict.fromkeys(said)
        if not whole.holds(w)
    )
    if len(assessment.joints) < 2:
        return
    verdicts = [verdict_in(record["format"], joint) for joint in assessment.joints]
    worst = worst_verdict(verdicts)
    cover = re.search(
        r"(?i)seal(passwithwaivers|pass|fail|needsreview|error)\d+joints", front.letters
    )
    if not cover or cover[1].casefold() != _VERDICTS.get(worst, worst):
        yield f'The cover does not give the verdict "{worst}".'
    for verdict in sorted({*verdicts}) if record["format"] > 1 else ():
        words = _VERDICTS.get(verdict, verdict).capitalize()
        counts = rf"\d+joints\..*?{words}:{verdicts.count(verdict)}[.(]"
        if not re.search(rf"(?<!\d)(?={len(verdicts)}j){counts}", front.letters):
            yield f'The cover does not count the joints with the verdict "{verdict}".'
    at = front.letters.rfind("Scheduleofjoints")
    for joint, verdict in zip(assessment.joints, verdicts, strict=True):
        row = re.compile(
            re.escape(squeezed(joint.id)) + ":?" + re.escape(squeezed(joint.title))
        ).search(front.letters, max(at, 0))
        rest = (
            re.compile(r"(?i)[\d–∞](passwithwaivers|pass|fail|needsreview|error)").search(
                front.letters, row.end()
            )
            if row
            else None
        )
        at = rest.end() if rest else at
        if not rest or rest[1].casefold() != _VERDICTS.get(verdict, verdict):
            yield f'The schedule does not give {joint.id} its verdict, "{verdict}".'


@frozen
class _Part:
    text: Text
    system: System
    form: int
    summary: bool

    def verdict(self, name: str, verdicts: set[str], program: str, first: object) -> Iterator[str]:
        verdict = max(verdicts)
        expected = _VERDICTS.get(verdict, verdict)
        if isinstance(first, JointResult) and first.only_results and verdict == "pass":
            expected = "computed"
        opening = Cursor(self.text, 0)
        shown = {word.casefold() for word in _ANY_VERDICT.findall(self.text.letters)}
        if not (opening.take(program) and opening.take(name)):
            yield "its part does not open with the version in the record and then its id."
        if len(verdicts) > 1 or shown != {expected}:
            yield f'the pages do not give its verdict, "{verdict}".'

    def joints(self, results: list[JointResult], homes: list["_Part"]) -> Iterator[str]:
        """`homes` are the parts of the joints with the same inputs, one of which lists them."""
        cases = [case for result in results for case in result.cases]
        if len({_design(result) for result in results}) > 1:
            yield "these joints share their sheets, but not their inputs."
        yield from self._governing(results)
        for same in zip(*(case.outcomes for case in cases), strict=True):
            yield from self._check(same, cases)
        for result in results:
            yield from self._notes(result)
            yield from self._effects(result, cases)
        standard, given = cases[0].joint.standard, cases[0].joint.given
        for symbol in () if self.summary else standard.inputs.values():
            values = [case.evaluation.value(symbol)[0] for case in cases]
            rows = [
                self._input_rows(symbol, values, symbol.name in given),
                *(
                    h._input_rows(symbol, values)
                    for h in homes
                    if h is not self and symbol.name in given
                ),
            ]
            if False in rows[0] or (
                symbol.name in given and not any(True in found for found in rows)
            ):
                yield f'the pages do not show "{plain(symbol.description)}" as the record gives it.'
        for case in cases if not self.summary else ():
            if case.load.given and not self._shows_load(case, cases):
                yield (
                    f'the pages do not show the loads of "{case.load.name}" as the record '
                    "gives them."
                )

    def _is(self, cursor: Cursor, value: Value | None, kind: Kind) -> bool:
        """Whether this value comes next, with its unit."""
        if value is None:
            return bool(cursor.match("–"))
        if isinstance(value, Absent | tuple):
            return True
        if not isinstance(value, float):
            return cursor.take(value if isinstance(value, str) else "yes" if value else "no")
        unit = display_unit(kind.dimension, self.system)
        name = re.sub(r"[\^()]", "", unit.name).replace("*", "·").replace("-", "−")
        name = name.replace("degF", "°F").replace("degC", "°C")
        shown = cursor.number()
        return bool(shown) and rounds_to(shown, unit.from_base(value)) and cursor.take(name)

    def _governing(self, results: list[JointResult]) -> Iterator[str]:
        outcomes = [result.governing for result in results if result.governing]
        if not outcomes:
            return
        top = max(outcomes, key=lambda outcome: outcome.criticality)
        assert top.check.supply
        noun = results[0].joint.standard.philosophy[1]
        mode = next(self.text.after("Governing mode"), Cursor(self.text, 0))
        mode.match(r"(\(provisional\))?:")
        found = mode.take(top.check.title)
        mode.match(rf"(?i).{{0,400}}?{re.escape(squeezed(noun))}(\(outsideitslimits\))?")
        found = found and self._is(mode, top.supply, top.check.supply.kind)
        if found and top.utilization is not None:
            found = mode.take(", demand") and self._is(mode, top.demand, top.check.supply.kind)
            found = found and mode.take(", utilization") and _is_ratio(mode, top.utilization)
        if not found:
            yield (
                f"under the verdict, the governing mode is not {top.check.title} with its figures."
            )

    def _check(self, outcomes: Sequence[Outcome], cases: list[Case]) -> Iterator[str]:
        check = outcomes[0].check
        worst = max(outcomes, key=lambda outcome: outcome.badness)
        equals = [outcome for outcome in outcomes if outcome.badness == worst.badness]
        source = "; ".join(" ".join(citation) for citation in check.citations) or "Decision"
        rows = []
        for cursor in self.text.after(check.title):
            cursor.match(r"\(governs\)|\([a-z]\)")
            if cursor.take(check.clause) and (self.form == 1 or cursor.take(f"· {source}")):
                rows += [] if cursor.text.letters.startswith("·", cursor.at) else [cursor.at]
        names = ["", *(case.load.name for case in cases if self.form == 1)]

        def shown(at: int, outcome: Outcome) -> bool:
            return any(
                self._is_row(Cursor(self.text, at), outcome, name)
                for name in {"", outcome.load} & {*names}
            )

        if worst.status != judging.NOT_APPLICABLE and not (
            rows and any(shown(rows[0], o) for o in equals)
        ):
            yield (
                f"the row of {check.title} does not show its figures and its status, "
                f"{worst.status}."
            )
        if worst.status != judging.NOT_APPLICABLE and not self._is_worked(equals, cases):
            yield f"the working does not show {check.title} with its status, {worst.status}."
        for at in rows[1:] if self.form == 1 or worst.status != judging.NOT_APPLICABLE else rows:
            is_row = re.compile(rf".{{0,160}}?[\d–*]{_ANY_STATUS}").match(self.text.letters, at)
            if (
                is_row
                and re.match("[\\d–]", self.text.letters[at])
                and not any(shown(at, o) for o in outcomes)
            ):
                yield f"a row of {check.title} shows figures that no load case gives."

    def _is_worked(self, outcomes: list[Outcome], cases: list[Case]) -> bool:
        """Whether the working has a line for one of these equally bad outcomes of a check."""
        if self.form == 1 or self.summary:
            return True
        check, letters = outcomes[0].check, self.text.letters
        status = _status_words(outcomes[0]).upper()
        start = letters.find("WorkingValuesarecarriedunrounded")
        names = [f"{lead}{c.load.name}." for c in cases for lead in ("", f"{c.joint.id},")]
        for cursor in self.text.after(check.title) if start >= 0 else ():
            named = any(map(cursor.take, names)) if cursor.take(", under") else cursor.take(".")
            shown = _STATUS.search(letters, cursor.at)
            if cursor.at > start and named and shown and shown[0] == status:
                figure = letters.rfind(",utilization", cursor.at, shown.start())
                rated = Cursor(self.text, figure + len(",utilization"))
                utilization = outcomes[0].utilization
                if utilization is None or (figure >= 0 and _is_ratio(rated, utilization)):
                    return True
        return False

    def _effects(self, result: JointResult, cases: list[Case]) -> Iterator[str]:
        if (loading := result.joint.loading) is None:
            return
        kinds = load_standard(loading.standard).kinds
        columns = [symbol for symbol in _load_columns(cases) if symbol.kind.numeric]
        lead = _lead(result.id, cases)
        for effect in loading.effects:
            step = f" ({effect.step})" if effect.step else ""
            if not any(
                all(self._is(cursor, effect.forces.get(s.name), s.kind) for s in columns)
                and cursor.take("either way" if effect.reversible else "as given")
                for cursor in self.text.after(
                    f"{lead}{kinds[effect.kind].symbol}, {effect.name}{step}"
                )
            ):
                yield f'the pages do not show the effect "{effect.name}" as the record gives it.'

    def _is_row(self, cursor: Cursor, outcome: Outcome, load: str) -> bool:
        check = outcome.check
        kind = check.supply.kind if check.supply else Kind()
        short = check.is_result and self.form == 1
        found = cursor.take(load) and (short or self._is(cursor, outcome.demand, kind))
        found = found and self._is(cursor, outcome.supply, kind)
        marked = bool(cursor.match(r"\*"))
        doubtful = check.strength and outcome.supply is not None and not outcome.within_limits
        found = found and (short or _is_ratio(cursor, outcome.utilization))
        right = cursor.match(_ANY_STATUS).casefold() == _status_words(outcome)
        return found and right and (self.form == 1 or marked == doubtful)

    def _notes(self, result: JointResult) -> Iterator[str]:
        joint = result.joint
        said = [("caution", caution.message) for caution in result.cautions]
        said += [("caution", remark.message) for remark in joint.remarks]
        said += [("waiver", f"{waiver.reason} (By {waiver.by})") for waiver in joint.waivers]
        said += [("note", note.message) for case in result.cases for note in case.notes]
        said += [("note", joint.notes), ("title", joint.title)]
        stopped = (o for o in result.outcomes if o.status != judging.NOT_APPLICABLE)
        for outcome in stopped:
            # Only the rules' own words. The engine's have changed since.
            stated = [outcome.check.otherwise, *(limit.message for limit in outcome.limits)]
            texts = [reason.text for reason in outcome.reasons]
            said += [("reason", w) for w in stated if any(text.startswith(w) for text in texts)]
        for what, words in dict.fromkeys(said):
            if not self.text.holds(words):
                yield f'the pages lack the {what} "{plain(words)[:70]}".'

    def _input_rows(self, symbol: Symbol, values: list[Value], given: bool = True) -> list[bool]:
        """For each row of this input, whether it shows one of these values."""
        found = []
        kind = symbol.kind
        for cursor in (
            self.text.after(plain(symbol.description)) if "`" not in symbol.description else ()
        ):
            if kind.numeric:
                named = cursor.take(_letters(symbol))
                cursor.match("=")
                start = cursor.at
                is_row = named and bool(cursor.number())
                # A default that is worked out may begin with a number of its own.
                is_row &= (
                    given or self.form == 1 or not any(t.operands for t in equations_of(symbol))
                )
            else:
                start = cursor.at
                is_row = any(
                    Cursor(self.text, start).take(c) for c in kind.choices or ("yes", "no")
                )
            if is_row or kind.series:
                found.append(
                    any(self._is(Cursor(self.text, start), v, kind) for v in dict.fromkeys(values))
                )
        return found or [True] * ("`" in symbol.description)

    def _shows_load(self, case: Case, cases: list[Case]) -> bool:
        columns = _load_columns(cases)
        if self.form == 1:
            named = self.text.holds(case.load.name)
            return named and all(
                True in self._input_rows(symbol, [value]) or self._shows_setting(symbol, value)
                for symbol in columns
                if (value := case.load.given.get(symbol.name)) is not None
            )
        lead = _lead(case.joint.id, cases)
        return any(
            all(
                self._is(cursor, case.load.given.get(symbol.name), symbol.kind)
                for symbol in columns
            )
            for cursor in self.text.after(lead + case.load.name)
        )

    def _shows_setting(self, symbol: Symbol, value: Value) -> bool:
        """As in "T = 900 lbf", which is how the first release gave a further load case."""
        for cursor in self.text.after(_letters(symbol)):
            if cursor.match("=") and self._is(cursor, value, symbol.kind):
                return True
        return False


def _is_ratio(cursor: Cursor, utilization: float | None) -> bool:
    if utilization is None:
        return bool(cursor.match("–"))
    shown = cursor.number()
    return (len(shown.partition(".")[2]) >= 2 or shown == "∞") and rounds_to(shown, utilization, 0)


def _status_words(outcome: Outcome) -> str:
    computed = outcome.check.is_result and outcome.status == judging.PASS
    return "computed" if computed else outcome.status.replace("-", "")


def _load_columns(cases: list[Case]) -> list[Symbol]:
    given = {name for case in cases for name in case.load.given}
    symbols = (one for one in cases[0].joint.standard.inputs.values() if one.name in given)
    return sorted(symbols, key=lambda symbol: not symbol.kind.numeric)


def _lead(mark: str, cases: list[Case]) -> str:
    """What opens a joint's rows, where several joints share a table."""
    return f"{mark} " if len({case.joint.id for case in cases}) > 1 else ""


def _letters(symbol: Symbol) -> str:
    """A symbol as these releases printed it: `F_v_perp` is Fv⊥."""
    if not symbol.kind.numeric:
        return symbol.name.replace("_", " ")
    base, *parts = map(_sign, symbol.name.rstrip("'").split("_"))
    return base + "′" * symbol.name.count("'") + ",".join(parts).replace(",⊥", "⊥")


def _sign(word: str) -> str:
    if word.lower() in _GREEK.split() and (word.islower() or word.istitle()):
        return unicodedata.lookup(f"GREEK {'SMALL' if word.islower() else 'CAPITAL'} LETTER {word}")
    return {"lambda": "λ", "perp": "⊥"}.get(word, word)
