"""How long the workbench takes over one keystroke in its form.

The time runs from the request's arrival at the application to its finished answer.
"""

import contextlib
import statistics
import time

from treenail.workbench.application import create_app
from treenail.workbench.workers import Workers

CASES = {
    "the example": {},
    "both methods, six load cases": {
        "method": "both",
        **{f"load.{number}.tension": f"{900 + 100 * number} lbf" for number in range(6)},
        **{f"load.{number}.duration": "wind" for number in range(6)},
    },
    "an input error": {"tenon.species": "Whte Oak"},
}


def measure(updates: int = 200) -> dict[str, dict[str, float]]:
    """For each case, the median and the 95th percentile in milliseconds."""
    with contextlib.closing(Workers()) as workers:
        client = create_app([], workers).test_client()
        opening = client.post(
            "/check/update", json={"entries": {}, "example": True, "redraw": True}
        )
        found = {}
        for name, changes in CASES.items():
            times = []
            for step in range(updates):
                typed = {"pegs.end_distance": f"{3 + step / 1000} in"}
                body = {"entries": opening.get_json()["entries"] | changes | typed}
                start = time.perf_counter()
                response = client.post("/check/update", json=body)
                times.append(1000 * (time.perf_counter() - start))
                if response.status_code != 200:
                    raise RuntimeError(response.text)
            slow = statistics.quantiles(times, n=20)[-1]
            found[name] = {"median_ms": statistics.median(times), "p95_ms": slow}
    return found
