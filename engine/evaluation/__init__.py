"""Works out the symbols of a standard for one set of inputs, and notes what each rests on."""

from treenail.engine.evaluation.dependencies import Dependencies
from treenail.engine.evaluation.evaluator import Evaluation, EvaluationCache

__all__ = ["Dependencies", "Evaluation", "EvaluationCache"]
