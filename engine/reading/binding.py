"""Gives a written joint's keys their meaning under a standard, and finds every fault in them."""

import contextlib
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

from attrs import Factory, define, evolve

from treenail.engine.combinations import LoadStandard, load_standard, require_few_cases
from treenail.engine.fields.field import Field, Opener, find
from treenail.engine.fields.typed_values import NOISE, thousands_doubt
from treenail.engine.joints import IN_DOUBT, Joint, Load, Loading, Remark, UnreadableJoint
from treenail.engine.keys import normalized_key, spellings
from treenail.engine.library import Library
from treenail.engine.numbers.values import Value, folded
from treenail.engine.reading.binder import Binder
from treenail.engine.reading.effects import EffectReader, load_standards, named_load_standard
from treenail.engine.reading.input_values import input_values, usable
from treenail.engine.reading.pictures import read_picture
from treenail.engine.reading.refusals import Cleared, Refusals
from treenail.engine.reading.waivers_and_claims import read_claims, read_waivers
from treenail.engine.reading.written_joints import (
    MEMBER_KEYS,
    REPLACES,
    SETTINGS,
    TEXT_KEYS,
    WrittenJoint,
)
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import Faults, TreenailError, advice, in_file_order, suggest

if TYPE_CHECKING:
    from treenail.engine.forces.member_ends import MemberForces

Rows = list[list[Field]]


def bind(
    written: WrittenJoint,
    standard: Standard,
    library: Library,
    opened: Opener,
    for_sizing: bool = False,
    noise: float = NOISE,
    cleared: Cleared | None = None,
    in_frame: bool = False,
) -> Joint | UnreadableJoint:
    """Converts a written joint to typed inputs under a standard, or collects all its errors.

    `in_frame` leaves out the tests of inputs that are missing or impossible, which come later.
    """
    binder = Binder(written, standard, library, opened, noise, Faults(written.faults.copy()))
    fields = _sorted_out(binder)
    texts = {key: binder.agreed(found) for key, found in fields.texts.items() if key != "notes"}
    mark, title = texts.get("id") or written.fallback_id, texts.get("title", "")
    given, origins = input_values(binder, fields.inputs, standard)
    for table in written.empty_tables:
        _require_known(binder, table)
    forces = _member_forces(binder, fields.settings, given) if fields.settings else None
    given |= forces.given if forces else {}
    varied = [v.name for v in standard.varied if not v.onward] if for_sizing else []
    refusals = Refusals(binder, set() if cleared is None else cleared, varied)
    cases, effects = _own_or_default(binder, fields, forces is not None)
    binder.remarks += filter(None, (thousands_doubt(f) for row in (*cases, *effects) for f in row))
    if forces:
        cases, effects = cases + forces.loads, effects + forces.effects
    loading, loads = None, dict[str, Load]()
    if effects:
        with binder.faults.caught():
            loading, cases_made = combined(binder, effects, fields.settings)
            for load in cases_made:
                refusals.refuse({**given, **load.given}, origins, effects[0][0])
                loads[load.name] = load
    for number, row in enumerate(_within_limit(binder, cases, len(loads)), start=1):
        load, values, where = _load(binder, row, f"Load {number}", loads)
        refusals.refuse(given | values, origins | where, row[0])
        loads[load.name] = load
    if not (refusals.tested or in_frame):
        refusals.refuse(given, origins, None)
    sketch = None
    if drawn := find(fields.settings, "sketch"):
        with binder.faults.caught():
            sketch = read_picture(drawn, opened)
    waivers = read_waivers(binder) if written.waivers else ()
    claims = read_claims(binder, loads) if written.claims else ()
    notes = [*map(binder.text, fields.texts.get("notes", ())), *binder.series_origins]
    remarks = tuple(dict.fromkeys(binder.remarks))
    if (in_doubt := standard.inputs.get(IN_DOUBT)) is None:
        remarks = tuple(evolve(remark, fix="") for remark in remarks)
    elif any(remark.fix for remark in remarks):
        given[in_doubt.name] = True
    if binder.faults.found:
        return UnreadableJoint(mark, title, tuple(in_file_order(binder.faults.found)))
    return Joint(
        id=mark,
        title=title,
        standard=standard,
        given=usable(given),
        loads=tuple(loads.values()),
        waivers=waivers,
        claims=claims,
        unused=tuple(dict.fromkeys(binder.unused)),
        notes=" ".join(dict.fromkeys(notes)),
        advisories=library.advisories(standard),
        loading=loading,
        remarks=remarks,
        force_source=forces.source if forces else "",
        sketch=sketch,
    )


@define
class _Fields:
    texts: dict[str, list[Field]] = Factory(dict)
    inputs: list[Field] = Factory(list)
    settings: list[Field] = Factory(list)
    """They name a sketch, or say where the forces come from or how they combine."""
    effects: Rows = Factory(list)


def _sorted_out(binder: Binder) -> _Fields:
    """A key that the pack declares wins over those of effects, forces and load standards."""
    written, declared, fields = binder.written, spellings(binder.standard), _Fields()
    for field in written.fields:
        key = normalized_key(field.key)
        if key in TEXT_KEYS:
            fields.texts.setdefault(key, []).append(field)
        elif key in declared or not _is_setting(binder, key):
            fields.inputs.append(field)
        else:
            fields.settings.append(field)
    for row in written.effects:
        fields.inputs += [field for field in row if normalized_key(field.key) in declared]
        fields.effects += filter(None, [[f for f in row if normalized_key(f.key) not in declared]])
    return fields


def origins_of(binder: Binder) -> dict[str, Field]:
    """The field that gives each input of a joint whose keys are known to be sound."""
    return input_values(binder, _sorted_out(binder).inputs, binder.standard)[1]


def _is_setting(binder: Binder, key: str) -> bool:
    if key in map(normalized_key, SETTINGS):
        return True
    if named := find(binder.written.fields, "combinations"):
        with contextlib.suppress(TreenailError):
            return key in spellings(binder.library.standard(named.text))
    return False


def _require_known(binder: Binder, table: Field) -> None:
    entries = (symbol.entry for symbol in binder.standard.inputs.values() if symbol.entry)
    groups = {key.partition(".")[0] for entry in entries for key in (entry.key, *entry.aliases)}
    if table.key.lower() not in groups:
        fix = suggest(table.key, groups, "Remove it.")
        binder.fault(table, f"{binder.standard.label} has no [{table.key}] table.", fix)


def _member_forces(
    binder: Binder, settings: list[Field], given: Mapping[str, Value]
) -> "MemberForces | None":
    member, end = (find(settings, key) for key in MEMBER_KEYS)
    for key in (*MEMBER_KEYS, "combinations"):
        binder.agreed(
            [field for field in settings if normalized_key(field.key) == normalized_key(key)]
        )
    table, at = binder.written.force_table, member or end
    if at is None or (member is None and at.inherited):
        return None
    if table is None:
        fix = 'Use a project file with one, which "treenail init --forces FILE" drafts.'
        binder.fault(
            at,
            "There is no table of forces in which to find this member.",
            advice("force-table", fix),
        )
    elif member is None or end is None:
        fix = 'Give both, as in: forces = { member = "12", end = "start" }'
        binder.fault(at, "A joint stands at one end of one member.", advice("member-end", fix))
    else:
        from treenail.engine.forces.member_ends import member_forces

        with binder.faults.caught():
            found = member_forces(
                table, member, end, binder.standard, given, kinds_of_load(binder.library)
            )
            binder.remarks += found.remarks
            return found
    return None


def kinds_of_load(library: Library) -> LoadStandard | None:
    """Any load standard, by which to tell the kinds of load from their names."""
    with contextlib.suppress(TreenailError, IndexError):
        return load_standard(library.standard(load_standards(library)[-1]))
    return None


def _own_or_default(binder: Binder, fields: _Fields, from_table: bool) -> tuple[Rows, Rows]:
    """The load cases and the effects. A joint's own of either kind displace the defaults."""
    cases, effects, defaults = binder.written.loads, fields.effects, binder.written.defaults
    if not defaults:
        return cases, effects
    if from_table or any(not row[0].inherited for row in effects) or (effects and len(cases) < 2):
        cases = [row for row in cases if not _all_inherited(row)]
    if from_table or any(not row[0].inherited for row in cases):
        effects = [row for row in effects if not row[0].inherited]
    # One default case that only fills the gaps in the joint's own has no name.
    whole = [row for row in defaults.loads if defaults.loads[1:] or find(row, "load.name")]
    if (whole or defaults.effects) and not any(map(_all_inherited, [*cases, *effects])):
        message = "The project's default loads are not applied, since this joint has its own."
        if reason := binder.text(find(fields.settings, REPLACES)):
            binder.remarks.append(Remark(message, reason=reason))
        elif _names(binder, [*whole, *defaults.effects]) - _names(binder, [*cases, *effects]):
            fix = f'Add them to its own, or give the joint {REPLACES} = "the reason".'
            binder.remarks.append(Remark(message, fix=advice("own-loads", fix)))
        else:
            binder.remarks.append(Remark(message))
    return cases, effects


def _names(binder: Binder, rows: Rows) -> set[object]:
    """The kind of each effect, and the name of each load case."""
    named = [find(row, "effect.kind") or find(row, "load.name") for row in rows]
    kinds = rules.kind_names.aliases if (rules := kinds_of_load(binder.library)) else {}
    words = (folded(field.text) if field else None for field in named)
    return {kinds.get(word, word) if word else object() for word in words}


def _all_inherited(row: list[Field]) -> bool:
    return all(field.inherited for field in row)


def combined(binder: Binder, effects: Rows, settings: list[Field]) -> tuple[Loading, list[Load]]:
    """The effects under the load standard that the settings name, and their load cases."""
    rules = named_load_standard(find(settings, "combinations"), effects[0][0], binder.library)
    own = [field for field in settings if normalized_key(field.key) in spellings(rules.standard)]
    given = usable(input_values(binder, own, rules.standard)[0])
    return EffectReader(binder.standard, rules, binder.noise).loads(effects, given, binder.remarks)


def _within_limit(binder: Binder, cases: Rows, combined: int) -> Rows:
    """All of them; or, where there are too many, a fault and only the first."""
    try:
        require_few_cases(combined + len(cases))
    except TreenailError as error:
        binder.fault(cases[0][0], error.diagnostics[0].message, error.diagnostics[0].fix)
        return cases[:1]
    return cases


def _load(
    binder: Binder, row: list[Field], unnamed: str, earlier: Mapping[str, Load]
) -> tuple[Load, dict[str, Value], dict[str, Field]]:
    """Reads one load case, with all its values, even faulty ones, and the field that gave each."""
    inputs = [field for field in row if normalized_key(field.key) != "loadname"]
    named = find(row, "load.name") if len(inputs) < len(row) else None
    name = (named and binder.text(named)) or unnamed
    values, where = input_values(binder, inputs, binder.standard)
    if name in earlier:
        message = f'Two load cases of this joint are named "{name}".'
        binder.fault(named or row[0], message, "Give each its own name.")
    for symbol, field in where.items():
        if field.inherited:
            _warn_of_default(binder, name, symbol, values[symbol], field)
    return Load(name, usable(values)), values, where


def _warn_of_default(binder: Binder, case: str, name: str, value: Value, field: Field) -> None:
    """As when a case named DEAD takes a default duration of wind."""
    symbol, words = binder.standard.symbols[name], re.findall(r"[^\W\d_]+", case.casefold())
    implied = {symbol.kind.aliases[word] for word in words if word in symbol.kind.aliases}
    if implied and value not in implied:
        message = f'The case named {case} took the default {field.key} of "{field.text}".'
        binder.remarks.append(Remark(message, symbol.clause))
