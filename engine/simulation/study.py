"""Simulates one joint: its sizes and woods from the rules, its curve, and its yield load."""

import itertools
from collections.abc import Mapping, Sequence

from attrs import frozen

from treenail.engine.evaluation import Evaluation
from treenail.engine.joints import Joint
from treenail.engine.library import Library
from treenail.engine.numbers.values import Absent, Given
from treenail.engine.simulation.deck import Wood, deck
from treenail.engine.simulation.mesh import COARSE, FINE, MORTISE, PEG, TENON, Mesh, Shape, meshed
from treenail.engine.simulation.solver import Progress, solve
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import Diagnostic, TreenailError, listed, problem

MODEL_PACK, CURVE_PACK = "finite-element-model", "test-values"
WOOD = ("E", "E_perp", "G", "G_rolling", "nu", "nu_across", "f_y", "H")
"""The symbols that fill a `Wood`, each with the name of a part after it."""
_SHAPE = {
    "thickness": "t",
    "gap": "gap",
    "width": "w",
    "breadth": "b",
    "depth": "d",
    "length": "L",
    "diameter": "D",
    "edge": "l_edge",
    "end": "l_end",
}
_EARLY = (0.35, 0.7, 1.05, 1.8, 3)
"""The first slips, in yield strains times the diameter. Three lie on the straight part."""
_LATE = (0.02, 0.045, 0.07)
"""The further slips, in diameters."""
_STIFFENING = 1.1


@frozen(eq=False)
class Study:
    """A simulated joint. It has no verdict."""

    joint: Joint
    model: Evaluation
    """Of the model's rules, for this joint."""
    shape: Shape
    mesh: Mesh
    fine: bool
    slips: tuple[float, ...]
    loads: tuple[float, ...]
    moved: Mapping[int, tuple[float, ...]]
    """The nodes of a section through one peg, at the last slip."""
    curve: Evaluation
    """Of the rules that reduce a physical test."""

    @property
    def yield_load(self) -> float:
        return _number(self.curve, "P_yield")

    @property
    def correlation(self) -> tuple[float | None, list[str]]:
        """The mean yield load by the joint's own rules, if any, and the limits that it breaks."""
        standard = self.joint.standard
        if not {"P_y", "F_vy"} <= standard.symbols.keys():
            return None, []
        evaluation = Evaluation(standard, {**self.joint.given, "method": "correlation"})
        value = evaluation.value(standard.symbols["P_y"])[0]
        limits = standard.clauses[standard.symbols["F_vy"].clause].limits
        broken = [limit.message for limit in limits if evaluation.answer(limit)[0] is False]
        return value if isinstance(value, float) else None, broken


def simulate(
    joint: Joint,
    library: Library,
    fine: bool = False,
    progress: Progress | None = None,
    changed: Mapping[str, Given] | None = None,
) -> Study:
    """Meshes and solves a joint. `changed` gives the model's symbols other values."""
    model = _model_of(joint, library.standard(MODEL_PACK), changed or {})
    count = int(_number(model, "n"))
    sizes = {field: _number(model, name) for field, name in _SHAPE.items()}
    shape = Shape(count=count, spacing=_number(model, "s") if count > 1 else 0.0, **sizes)
    woods = {
        part: Wood(*(_number(model, f"{name}_{part}") for name in WOOD))
        for part in (TENON, MORTISE, PEG)
    }
    early = [_number(model, "epsilon_perp") * shape.diameter * times for times in _EARLY]
    slips = (*early, *(early[-1] + shape.diameter * share for share in _LATE))
    mesh = meshed(shape, FINE if fine else COARSE)
    solution = solve(deck(shape, mesh, woods, _number(model, "K"), slips), len(slips), progress)
    slips, loads = (0.0, *slips), (0.0, *(4 * force for force in solution.forces))
    curve = reduced(slips, loads, shape.diameter, library.standard(CURVE_PACK))
    return Study(joint, model, shape, mesh, fine, slips, loads, solution.moved, curve)


def _model_of(joint: Joint, rules: Standard, changed: Mapping[str, Given]) -> Evaluation:
    """Gives the model's inputs the values that the joint has for the same keys."""
    if not {"tenon.thickness", "mortise.width", "pegs.count"} <= joint.standard.inputs.keys():
        message = f"{joint.id} is checked under {joint.standard.label}, as another kind of joint."
        raise problem("not-modelled", message, "The model is of a pegged mortise and tenon.")
    own, given = Evaluation(joint.standard, joint.given), dict(changed)
    for key, symbol in rules.inputs.items():
        value = own.value(joint.standard.inputs[key])[0] if key in joint.standard.inputs else None
        if value is not None and not isinstance(value, Absent):
            given[symbol.name] = value
    model, keys = Evaluation(rules, given), {one.name: key for key, one in rules.inputs.items()}
    fix = "Simulate a joint that the model describes. There is no figure for this one."
    faults = [
        Diagnostic("not-modelled", one.message, fix, None, keys[one.target])
        for one in model.refusals()
    ]
    for part in () if faults else (TENON, MORTISE, PEG):
        if isinstance(value := model.value(rules.symbols[f"E_{part}"])[0], Absent):
            rows = (row.keys[0] for row in rules.tables["elastic_constants"].rows)
            known = [str(name) for names in rows if isinstance(names, tuple) for name in names]
            fix = f"Use {listed(known)}, or add a row in a later edition of {MODEL_PACK}."
            faults.append(
                Diagnostic("no-constants", value.reasons[0].text, fix, None, f"{part}.species")
            )
    if faults:
        raise TreenailError(*faults)
    return model


def _number(evaluation: Evaluation, name: str) -> float:
    value = evaluation.value(evaluation.standard.symbols[name])[0]
    if not isinstance(value, float):
        why = " ".join(reason.text for reason in value.reasons) if isinstance(value, Absent) else ""
        raise problem(
            "not-modelled", f"The study has no value of {name}. {why}", "There is no result."
        )
    return value


def reduced(
    slips: Sequence[float], loads: Sequence[float], diameter: float, rules: Standard
) -> Evaluation:
    """Finds the yield load as for a physical test, or refuses a curve that wood cannot give."""
    slopes = [
        (q - p) / (b - a) for (a, p), (b, q) in itertools.pairwise(zip(slips, loads, strict=True))
    ]
    fix = "The solver finished, but there is no result. Try the other mesh."
    if not all(slope > 0 for slope in slopes):
        raise problem(
            "unsound-curve", "The load falls as the slip grows, which this wood cannot do.", fix
        )
    if any(slope > _STIFFENING * min(slopes[:at]) for at, slope in enumerate(slopes) if at):
        raise problem("unsound-curve", "The curve stiffens again, which this wood cannot do.", fix)
    given: dict[str, Given] = {"P": tuple(loads), "delta": tuple(slips), "D": diameter}
    curve = Evaluation(rules, given | {"P_1": 0.0, "P_2": loads[3]})
    if _number(curve, "P_yield") >= loads[-1]:
        raise problem("unsound-curve", "The curve ends before it meets the offset line.", fix)
    return curve
