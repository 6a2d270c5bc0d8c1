"""What a joint says about its checks and figures: waivers, and results claimed from elsewhere."""

from collections.abc import Collection

from treenail.engine.fields.field import Field, find
from treenail.engine.fields.typed_values import amount
from treenail.engine.joints import Claim, UnusedKey, Waiver
from treenail.engine.keys import normalized_key
from treenail.engine.reading.binder import Binder, other_editions
from treenail.grammar.diagnostics import listed, suggest

_WAIVER_KEYS = ("waiver.check", "waiver.reason", "waiver.by")


def read_waivers(binder: Binder) -> tuple[Waiver, ...]:
    """Reads a joint's waivers. Its own take the place of its project's."""
    waivers: dict[str, Waiver] = {}
    for fields in sorted(binder.written.waivers, key=lambda fields: fields[0].inherited):
        at = find(fields, "waiver.check") or fields[0]
        waiver = _waiver(binder, fields, at)
        if waiver and waivers.setdefault(waiver.check, waiver) != waiver and not at.inherited:
            binder.fault(at, f"There are two waivers for {waiver.check}.", "Merge them.")
    return tuple(waivers.values())


def _waiver(binder: Binder, fields: list[Field], at: Field) -> Waiver | None:
    for field in fields:
        if normalized_key(field.key) not in map(normalized_key, _WAIVER_KEYS):
            fix = suggest(field.key, _WAIVER_KEYS, "Use check, reason and by.")
            binder.fault(field, f'"{field.key}" is not a key of a waiver.', fix)
    check, reason, by = texts = [binder.text(find(fields, key)) for key in _WAIVER_KEYS]
    if lacking := [key for key, text in zip(_WAIVER_KEYS, texts, strict=True) if not text]:
        message = "A waiver records the check, the reason and who accepts it."
        binder.fault(at, message, f"Add {listed(lacking, 'and')}.")
        return None
    checks = {normalized_key(name): name for name in binder.standard.checks}
    if name := checks.get(normalized_key(check)):
        return Waiver(name, reason, by)
    editions = other_editions(binder.standard, binder.library)
    if edition := next((other for other in editions if check in other.checks), None):
        binder.unused.append(UnusedKey("waiver.check", check, edition.label))
    # A default may be meant for another kind of joint.
    elif not (at.inherited and any(check in other.checks for other in binder.neighbors())):
        fix = suggest(check, checks.values(), f"Use {listed(list(checks.values()))}.")
        binder.fault(at, f'There is no check named "{check}".', fix)
    return None


def read_claims(binder: Binder, loads: Collection[str]) -> tuple[Claim, ...]:
    """Reads the figures that a joint claims from another calculation."""
    standard, claims = binder.standard, []
    under = find(binder.written.claims, "claimed.load")
    if under and under.text not in loads:
        fix = suggest(under.text, loads, "Give the name of one of this joint's load cases.")
        binder.fault(under, f'There is no load case named "{under.text}".', fix)
    for field in binder.written.claims:
        name = field.key.partition(".")[2]
        kind = standard.kind_of(name)
        editions = [] if kind else other_editions(standard, binder.library)
        if kind is not None and kind.form == "quantity":
            with binder.faults.caught():
                found = amount(field, kind)
                load = under.text if under else ""
                claims.append(Claim(name, field.text, found.value, found.half_digit, load))
        elif edition := next((other for other in editions if other.kind_of(name)), None):
            binder.unused.append(UnusedKey(field.key, field.text, edition.label))
        elif field is not under:
            names = [other for other in (*standard.symbols, *standard.checks) if other != name]
            fix = suggest(name, names, "Use a symbol or a check's id, as the report prints it.")
            binder.fault(field, f'{standard.label} has no figure named "{name}".', fix)
    return tuple(claims)
