"""Fuzzes one reader under atheris, and keeps an input for each distinct crash or stall.

    pip install atheris
    PYTHONPATH=tests python -m fuzz.run rules 300 build/fuzz

The arguments are a name from `targets.py`, the seconds to run, and a folder for what is found.
"""

import random
import resource
import signal
import sys
import traceback
from pathlib import Path

import atheris

with atheris.instrument_imports(
    include=["treenail.grammar", "treenail.engine", "treenail.reports", "treenail.workbench"]
):
    from fuzz.targets import TARGETS

STALL_SECONDS, MEMORY = 10, 3 * 2**30


class Stalled(BaseException):
    """Not an Exception, so that no handler in the program takes it."""


def stall(number, frame):
    raise Stalled


def main(name, seconds, folder):
    target, corpus = TARGETS[name], Path(folder, name)
    corpus.mkdir(parents=True, exist_ok=True)
    seeds = target.seeds()
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(seed)

    def mutate(data, most, seed):
        chance = random.Random(seed)
        # Most of the corpus is refused early, so half of the tries start again from sound input.
        damaged = data if data and chance.random() < 0.5 else chance.choice(seeds)
        for _ in range(chance.choice((1, 1, 2, 3))):
            damaged = target.damage(damaged, seeds, chance)
        return damaged if len(damaged) <= most else data

    def attempt(data):
        signal.setitimer(signal.ITIMER_PROF, STALL_SECONDS)
        try:
            target.run(data or seeds[0])
        except (Exception, Stalled) as error:
            last = traceback.extract_tb(error.__traceback__)[-1]
            kept = Path(
                folder, f"{name}-{type(error).__name__}-{Path(last.filename).stem}-{last.lineno}"
            )
            if not kept.exists():
                kept.write_bytes(data)
                kept.with_suffix(".txt").write_text(
                    ascii(error)[:300]
                    + "\n"
                    + "".join(traceback.format_tb(error.__traceback__)[-8:])
                )
                print(f"Found {kept}")

    signal.signal(signal.SIGPROF, stall)
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    options = [f"-max_total_time={seconds}", "-max_len=100000", "-len_control=0"]
    options += [f"-artifact_prefix={folder}/", "-report_slow_units=1000"]
    atheris.Setup(
        [sys.argv[0], *options, str(corpus)],
        attempt,
        custom_mutator=mutate,
        custom_crossover=lambda data, other, most, seed: mutate(data, most, seed),
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
