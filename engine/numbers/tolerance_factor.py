"""The one-sided tolerance factor of a normal sample, from the noncentral t distribution."""

import functools
import math

from treenail.engine.numbers.values import Absent, Gap

_INTERVALS = 2000
_BEYOND = Absent.because(
    Gap.FAULT,
    "A tolerance factor needs a whole count from 3 to a million, "
    "and a proportion and a confidence from 50% to 99%.",
)


@functools.lru_cache(maxsize=256)
def tolerance_factor(count: float, proportion: float, confidence: float) -> float | Absent:
    """K such that, with this confidence, this proportion exceeds the mean less K deviations."""
    from statistics import NormalDist

    shares = (proportion, confidence)
    if count % 1 or not 3 <= count <= 1e6 or not all(0.5 <= share <= 0.99 for share in shares):
        return _BEYOND
    normal, root = NormalDist(), math.sqrt(count)
    z = normal.inv_cdf(proportion)
    weights = _deviation_weights(count - 1)
    low, high = 0.0, 32.0
    for _ in range(40):
        factor = (low + high) / 2
        reached = math.fsum(w * normal.cdf(root * (factor * ratio - z)) for ratio, w in weights)
        low, high = (factor, high) if reached < confidence else (low, factor)
    return high


def _deviation_weights(freedom: float) -> list[tuple[float, float]]:
    """Each ratio of the sample's deviation to the true one, with its chance by Simpson's rule."""
    spread = 10 / math.sqrt(2 * freedom)
    start = max(0.0, 1 - spread)
    points = []
    for index in range(1, _INTERVALS):  # The density vanishes at both ends.
        ratio = start + (1 + spread - start) * index / _INTERVALS
        density = math.exp((freedom - 1) * math.log(ratio) - freedom * (ratio**2 - 1) / 2)
        points.append((ratio, density * (2 if index % 2 else 1)))
    total = math.fsum(weight for _, weight in points)
    return [(ratio, weight / total) for ratio, weight in points]
