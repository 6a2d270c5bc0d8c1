"""Releasing an edition: what must hold first, and the lock that then freezes its text."""

from collections.abc import Iterator
from pathlib import Path

from treenail import api
from treenail.cli.editions import Edition
from treenail.drafting import lint
from treenail.engine.library import DRAFT, LOCK_FILE, home_of, read_lock, rule_files
from treenail.engine.proving.examination import FAILED, Examination, examine
from treenail.grammar.diagnostics import Diagnostic, Place, TreenailError, problem
from treenail.grammar.source import Source

_LOCK_HEADING = "# The released editions, each with the SHA-256 digest of its text.\n"
_ANY_PROOF = "Add an example, worked by hand, that would fail without this."
_TO_PROVE = {
    "equation": "Work a case by hand, from the source and not from this file. Under an example's "
    '"given" line, write the value that you find: expect SYMBOL = VALUE',
    "check": 'Add two examples. End one with "expect check {name} to pass", and the other with '
    '"expect check {name} to fail".',
    "dropped": "Add an example that gives the values of a joint which this check stopped, so that "
    "all who vote see what may now pass.",
}


def obstacles(edition: Edition, accept_warnings: bool = False) -> list[Diagnostic]:
    """Every reason for which an edition cannot be released."""
    library, label = edition.library, edition.label
    shipped = rule_files(api.SHIPPED).get(label)
    if library.state(label) != DRAFT or (shipped and not shipped.samefile(edition.path)):
        state = "shipped with Treenail" if shipped else "released already"
        message = f"{label} is {state}, and an edition is released only once."
        fix = f"Make any change in a new edition: treenail rules new {label.partition('@')[0]}"
        return [Diagnostic("released", message, fix, Place(str(edition.path)))]
    found = [one for one in reservations(edition) if one.severity == "error" or not accept_warnings]
    try:
        return [*found, *_of_examples(examine(library, label))]
    except TreenailError:
        return found


def reservations(edition: Edition) -> list[Diagnostic]:
    """List the lint findings and unreleased dependencies that would stop a release."""
    library = edition.library
    found = lint(library, edition.label)
    try:
        own, *below = library.standard(edition.label).files
    except TreenailError:
        return found
    return found + [
        own.tree.span.diagnostic(
            "builds-on-draft",
            f"This builds on {file.label}, which is not released and could still change.",
            f"Release that first: treenail rules release {file.tree.source.name}",
        )
        for file in below
        if library.state(file.label) == DRAFT
    ]


def _of_examples(examination: Examination) -> Iterator[Diagnostic]:
    for trial in (trial for trial in examination.trials if trial.status == FAILED):
        missed = [
            f"{f.name} is {f.computed}, not {f.expected}. {f.why}".strip()
            for f in trial.findings
            if not f.met
        ]
        heading = (
            f'"{trial.title}" fails:'
            if examination.owns(trial)
            else f'"{trial.title}" fails under {examination.standard.label}:'
        )
        yield trial.example.tree.span.diagnostic(
            "example-fails",
            " ".join([heading, *missed, *trial.reasons]),
            "Work it again by hand, and correct whichever is wrong. Do not copy what is computed.",
        )
    # What a failing example would prove cannot be told until it passes.
    failing = any(
        examination.owns(trial) and trial.status == FAILED for trial in examination.trials
    )
    for part in () if failing else examination.unproven:
        yield part.span.diagnostic(
            "unproven",
            f"No example in {part.file} proves {part.description}.",
            _TO_PROVE.get(part.kind, _ANY_PROOF).format(name=part.key[1]),
        )


def record_release(edition: Edition) -> Path:
    """Append an edition's digest to the lock file of its folder, and return the lock's path."""
    lock = home_of(edition.path, edition.label.partition("@")[0]) / LOCK_FILE
    if edition.label in read_lock(lock.parent):
        message = f"{edition.label} is released already."
        raise problem("released", message, "Start a new edition.", Place(str(lock)))
    text = Source.read(lock).text.rstrip("\n") + "\n" if lock.exists() else _LOCK_HEADING
    digest = edition.library.file(edition.label).digest
    api.write_files({lock: f"{text}{edition.label} {digest}\n".encode()})
    return lock
