"""Lays out the parts of a long document at once, here and in helper processes.

A helper is this module run by itself. multiprocessing would run the caller's own script again.
"""

import contextlib
import gc
import io
import pickle
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from treenail.engine.machine import usable_cores
from treenail.reports.typesetting.paging import paginate, typesetter, without_collector

MOST_HELPERS = 3
"""Each holds some 200 MB."""
VARIANT = "pdf/a-3b"


class Batch(NamedTuple):
    content: bytes
    sheets: int
    anchors: dict[str, int]
    """The index of the sheet on which each stands."""
    bookmarks: list[tuple[int, str, int]]
    """Level, label and the index of the sheet."""


def lay_out(html: str, attaching: str = "") -> Batch:
    """`attaching` names an attachment, which is left empty."""
    with without_collector():
        document = paginate(html)
        import weasyprint

        pages = list(enumerate(document.pages))
        anchors = {name: at for at, page in reversed(pages) for name in page.anchors}
        marks = [(level, label, at) for at, page in pages for level, label, *_ in page.bookmarks]
        for _, page in pages:
            # WeasyPrint would drop a link whose anchor is in another batch.
            page.anchors |= {link[1]: (0, 0, 0, 0) for link in page.links if link[1] not in anchors}
        empty = io.BytesIO(b"{}")
        files = (
            [weasyprint.Attachment(file_obj=empty, name=attaching, relationship="Source")]
            if attaching
            else []
        )
        return Batch(
            document.write_pdf(pdf_variant=VARIANT, attachments=files), len(pages), anchors, marks
        )


@contextlib.contextmanager
def helpers(wanted: int) -> Iterator[list["subprocess.Popen[bytes]"]]:
    """Started early, so that they load WeasyPrint while the caller writes the pages."""
    started: list[subprocess.Popen[bytes]] = []
    # -P keeps the current folder, which may hold anything, off the path.
    command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
    try:
        with contextlib.suppress(OSError):
            for _ in range(min(wanted, usable_cores() - 1, MOST_HELPERS)):
                started.append(
                    subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
                )
        yield started
    finally:
        for helper in started:
            helper.kill()
            with contextlib.suppress(OSError), helper:
                pass


def lay_out_all(
    jobs: Sequence[Callable[[], str]],
    assisting: Sequence["subprocess.Popen[bytes]"],
    progress: Callable[[int], None],
) -> list[Batch]:
    """Each job gives its HTML when its turn comes. One that a helper fails at is done here."""
    waiting, done, writing = deque(enumerate(jobs)), dict[int, Batch](), threading.Lock()

    def take() -> Iterator[tuple[int, str]]:
        while True:
            with writing:
                if not waiting:
                    return
                index, job = waiting.popleft()
                html = job()
            yield index, html

    def assist(helper: "subprocess.Popen[bytes]") -> None:
        assert helper.stdin
        assert helper.stdout
        with contextlib.suppress(Exception):
            for index, html in take():
                pickle.dump(html, helper.stdin)
                helper.stdin.flush()
                done[index] = Batch(*pickle.load(helper.stdout))

    threads = [threading.Thread(target=assist, args=[one], daemon=True) for one in assisting]
    for thread in threads:
        thread.start()
    try:
        for index, html in take():
            done[index] = lay_out(html)
            gc.collect()  # A batch's boxes refer to one another.
            progress(len(done))
    finally:
        waiting.clear()
    for thread in threads:
        thread.join()
    return [done.get(index) or lay_out(job()) for index, job in enumerate(jobs)]


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches us too; the caller ends us.
    typesetter()
    gc.freeze()
    with contextlib.suppress(EOFError):
        while True:
            pickle.dump(tuple(lay_out(pickle.load(sys.stdin.buffer))), sys.stdout.buffer)
            sys.stdout.buffer.flush()
            gc.collect()


if __name__ == "__main__":
    _serve()
