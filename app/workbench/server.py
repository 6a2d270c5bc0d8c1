"""The workbench's HTTP server, which listens on the loopback address only."""

import contextlib
import errno
import logging
import signal
import socket
from collections.abc import Callable, Sequence
from pathlib import Path

from waitress.server import create_server

from treenail.grammar.diagnostics import problem
from treenail.workbench.application import create_app
from treenail.workbench.security import LOOPBACK, MAX_UPLOAD_BYTES
from treenail.workbench.workers import MOST_JOBS, Workers


def serve(port: int, rules_dirs: Sequence[Path], announce: Callable[[str], None]) -> None:
    """Run the workbench until interrupted. `announce` gets its address once it is ready."""
    with _listen(port) as listener, contextlib.closing(Workers()) as workers:
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        server = create_server(
            create_app(rules_dirs, workers),
            sockets=[listener],
            threads=MOST_JOBS + 4,  # Each job holds a thread, and the form needs its own.
            max_request_body_size=2 * MAX_UPLOAD_BYTES,
            ident="Treenail",
        )

        def stop(number: int, frame: object) -> None:
            workers.close()  # First, since the server waits for requests that wait for them.
            raise SystemExit

        signal.signal(signal.SIGINT, stop)
        signal.signal(signal.SIGTERM, stop)
        announce(f"http://{LOOPBACK}:{listener.getsockname()[1]}/")
        server.run()


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        fix = 'Give another with --port, or let "--port 0" choose one.'
        if error.errno == errno.EADDRINUSE:
            fix += f"\nIf the workbench is running already, it is at http://{LOOPBACK}:{port}/"
            raise problem("port", f"Port {port} is in use by another program.", fix) from None
        raise problem("port", f"Port {port} cannot be used: {error.strerror}.", fix) from None
