"""The evaluator: the yield modes for 10,000 varied inputs, and one joint under many load cases."""

import math
import random
import re
import tomllib
from collections.abc import Callable, Iterator

from timing import ROOT, Figure, at_least, at_most, interleaved

from treenail.api import open_library
from treenail.engine.assessment import assess
from treenail.engine.evaluation import Evaluation
from treenail.engine.reading.submissions import Reader
from treenail.grammar.source import Source

Inputs = dict[str, float]
PACK = """pack yield-benchmark edition 2026.1 "The least of the yield modes"
use peg-yield-model edition 1997.1
clause 1 "Least yield load" by decision
  P_least: force "Least yield load" = min(P_Im, P_Is, P_IIIs, P_IV, P_V)
"""
RANGES = {
    "D": (0.75, 1.25),
    "t_m": (1.5, 3),
    "t_s": (1.5, 4),
    "F_em": (1200, 3000),
    "F_es": (900, 2000),
    "F_yb": (6000, 16000),
    "F_v_perp": (1200, 2000),
}
STEPS = {
    "R_e": "F_em / F_es",
    "k_3": "-1 + sqrt(2 * (1 + R_e) / R_e + 2 * F_yb * (2 + R_e) * D^2 / (3 * F_em * t_s^2))",
    "P_Im": "n * D * t_m * F_em",
    "P_Is": "2 * n * D * t_s * F_es",
    "P_IIIs": "2 * n * k_3 * D * t_s * F_em / (2 + R_e)",
    "P_IV": "2 * n * D^2 * sqrt(2 * F_em * F_yb / (3 * (1 + R_e)))",
    "P_V": f"2 * n * F_v_perp * {math.pi} * D^2 / 4",
    "P_least": "min([P_Im, P_Is, P_IIIs, P_IV, P_V])",
}


def plain(given: Inputs) -> float:
    n, d, t_m, t_s = given["n"], given["D"], given["t_m"], given["t_s"]
    main, side, bending = given["F_em"], given["F_es"], given["F_yb"]
    r = main / side
    k = -1 + math.sqrt(2 * (1 + r) / r + 2 * bending * (2 + r) * d**2 / (3 * main * t_s**2))
    return min(
        n * d * t_m * main,
        2 * n * d * t_s * side,
        2 * n * k * d * t_s * main / (2 + r),
        2 * n * d**2 * math.sqrt(2 * main * bending / (3 * (1 + r))),
        2 * n * given["F_v_perp"] * math.pi * d**2 / 4,
    )


def _ours(cases: list[Inputs]) -> Callable[[], list[float]]:
    library, label = open_library().including(Source.of("benchmark", PACK))
    standard = library.standard(label)
    least = standard.symbols["P_least"]
    return lambda: [Evaluation(standard, given).value(least)[0] for given in cases]


def _simpleeval(cases: list[Inputs]) -> Callable[[], list[float]]:
    from simpleeval import EvalWithCompoundTypes

    engine = EvalWithCompoundTypes(functions={"min": min, "sqrt": math.sqrt})
    parsed = {name: engine.parse(text.replace("^", "**")) for name, text in STEPS.items()}

    def least(given: Inputs) -> float:
        engine.names = names = dict(given)
        for name, tree in parsed.items():
            names[name] = engine.eval("", tree)
        return names["P_least"]

    return lambda: list(map(least, cases))


def _zen(cases: list[Inputs]) -> Callable[[], list[float]]:
    import zen

    earlier = re.compile(rf"\b({'|'.join(STEPS)})\b")
    # Its language has powers, and no square root.
    texts = {name: re.sub(r"sqrt(.*)", r"\1^0.5", text) for name, text in STEPS.items()}
    steps = [{"id": n, "key": n, "value": earlier.sub(r"$.\1", t)} for n, t in texts.items()]
    nodes = [
        {"id": "in", "name": "in", "type": "inputNode"},
        {
            "id": "modes",
            "name": "modes",
            "type": "expressionNode",
            "content": {"expressions": steps},
        },
        {"id": "out", "name": "out", "type": "outputNode"},
    ]
    edges = [
        {"id": a, "sourceId": a, "targetId": b} for a, b in (("in", "modes"), ("modes", "out"))
    ]
    graph = {"nodes": nodes, "edges": edges}
    engine = zen.ZenEngine({"loader": {"type": "static", "content": {"modes": graph}}})
    requests = [{"key": "modes", "context": given} for given in cases]
    return lambda: [found["data"]["result"]["P_least"] for found in engine.evaluate_batch(requests)]


def figures() -> Iterator[Figure]:
    draw = random.Random(1)
    cases = [
        {"n": float(draw.randint(1, 4))}
        | {name: draw.uniform(*ends) for name, ends in RANGES.items()}
        for _ in range(10_000)
    ]
    peers = {"simpleeval": _simpleeval(cases), "zen-engine": _zen(cases)}
    contenders = {"plain": lambda: list(map(plain, cases)), "evaluator": _ours(cases), **peers}
    for name, contender in contenders.items():
        pairs = zip(contender(), map(plain, cases), strict=True)
        if not all(math.isclose(found, right, rel_tol=1e-6) for found, right in pairs):
            raise RuntimeError(f"{name} gives other results")
    seconds = interleaved(contenders, rounds=7)
    yield Figure("hand-written Python", 1000 * seconds["plain"], "ms")
    ours = seconds["evaluator"]
    yield at_most("the evaluator / hand-written", ours / seconds["plain"], "times", 4)
    yield at_least("zen-engine / the evaluator", seconds["zen-engine"] / ours, "times", 5)
    yield Figure("simpleeval / the evaluator", seconds["simpleeval"] / ours, "times")


def load_cases() -> Iterator[Figure]:
    """From a mapping to the verdict, with the rules loaded. Every case has its own force."""
    joint = tomllib.loads((ROOT / "examples/tie-beam.toml").read_text("utf-8"))
    reader, durations = Reader(open_library(), "mortise-tenon"), ("dead", "live", "snow", "wind")

    def checking(count: int) -> Callable[[], object]:
        loads = [
            {"tension": f"{900 + 10 * at} lbf", "duration": durations[at % 4]}
            for at in range(count)
        ]
        return lambda: assess(reader.read(joint | {"load": loads})).verdict

    seconds = interleaved({"one": checking(1), "forty": checking(40)}, rounds=60)
    yield Figure("a joint with one load case", 1000 * seconds["one"], "ms")
    yield at_most("with 40 / with one", seconds["forty"] / seconds["one"], "times", 10)
