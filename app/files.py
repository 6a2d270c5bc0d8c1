"""Writes files so that a failure leaves none half written."""

import contextlib
import errno
import os
import shutil
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from attrs import evolve

from treenail.grammar.diagnostics import Place, TreenailError, listed, problem


def write_formats(formats: Mapping[Path, str], render: Callable[[str], bytes]) -> None:
    """Render each format once, and all of them before any file is replaced."""
    rendered = {suffix: render(suffix) for suffix in dict.fromkeys(formats.values())}
    write_files({path: rendered[suffix] for path, suffix in formats.items()})


def write_files(contents: Mapping[Path, bytes], make_folders: bool = False) -> None:
    """Write every file beside its destination, and only then move each into place.

    A failure or Ctrl-C before that leaves nothing behind, not even a folder that was made.
    """
    staged: list[tuple[Path, Path, Path]] = []
    made: list[Path] = []
    try:
        for path, content in contents.items():
            with _writing(path):
                target = Path(os.path.realpath(path))
                for folder in reversed(target.parents) if make_folders else ():
                    if not folder.exists():
                        made.append(folder)
                        folder.mkdir()
                pending = target.with_name(f".treenail-{os.urandom(8).hex()}.tmp")
                staged.append((path, pending, target))
                _write_pending(pending, target, content)
        try:
            _move_into_place(staged)
        except KeyboardInterrupt:
            # Go on, or new files would stand beside old ones.
            _move_into_place([entry for entry in staged if entry[1].exists()])
            raise
    except BaseException:
        for _, pending, _ in staged:
            _discard(pending)
        for folder in reversed(made):
            with contextlib.suppress(OSError):
                folder.rmdir()
        raise


def _write_pending(pending: Path, target: Path, content: bytes) -> None:
    if target.exists() and not target.is_file():
        raise OSError(errno.EISDIR, "it is not an ordinary file")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "it is read-only")
    with pending.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    with contextlib.suppress(OSError):
        shutil.copymode(target, pending)


def _move_into_place(staged: list[tuple[Path, Path, Path]]) -> None:
    """Replace the targets, or restore them all if one fails, as an open file does on Windows."""
    done: list[tuple[Path, Path, Path | None]] = []
    try:
        for path, pending, target in staged:
            with _writing(path):
                old = _copy_of(target, pending) if staged[1:] and target.exists() else None
                try:
                    pending.replace(target)
                except BaseException:
                    _discard(old)
                    raise
                done.append((path, target, old))
    except TreenailError as error:
        (fault,) = error.diagnostics
        new = [str(path) for path, target, old in done if not _put_back(target, old)]
        state = " No file was changed." if staged[1:] else ""
        if new:
            others = [str(path) for path, _, _ in staged if str(path) not in new]
            state = f" Written anew: {listed(new, 'and')}. Left as before: {listed(others, 'and')}."
        raise TreenailError(evolve(fault, message=fault.message + state)) from None
    finally:
        for _, _, old in done:
            _discard(old)


def _copy_of(target: Path, pending: Path) -> Path:
    copy = pending.with_suffix(".old")
    try:
        shutil.copy2(target, copy)
    except BaseException:
        _discard(copy)
        raise
    return copy


def _put_back(target: Path, old: Path | None) -> bool:
    try:
        old.replace(target) if old else target.unlink()
    except OSError:
        return False
    return True


def _discard(path: Path | None) -> None:
    if path:
        with contextlib.suppress(OSError):
            path.unlink()


@contextlib.contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        fix = "Check that its folder exists and can be written to, and that no program has it open."
        if getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            fix = "Make room on the disk, or write to another."
        message = f"The file cannot be written: {getattr(error, 'strerror', None) or error}."
        raise problem("unwritable", message, fix, Place(str(path))) from None
