"""Factors and yield equations from the sources, written apart from the rule files."""

from math import sqrt

DURATIONS = {"dead": 0.9, "live": 1, "snow": 1.15, "construction": 1.25, "wind": 1.6, "impact": 1.6}
DRY_AND_WET = {70: (1, 1), 100: (1, 1), 101: (0.8, 0.7), 125: (0.8, 0.7), 150: (0.7, 0.5)}
SPLITTING = {"Red Oak": 500, "Yellow Poplar": 200, "Douglas Fir": 200}


def yield_loads(dia, t_m, t_s, f_em, f_es, f_yb):
    """Of one shear plane, in the general form of AWC Technical Report 12, which has no k or R_e."""
    q_m, q_s, moment = f_em * dia, f_es * dia, f_yb * dia**3 / 6
    rigid_m, rigid_s = q_m * t_m**2 / 4, q_s * t_s**2 / 4
    quadratics = {
        "II": (1 / (4 * q_s) + 1 / (4 * q_m), (t_s + t_m) / 2, rigid_s + rigid_m),
        "IIIm": (1 / (2 * q_s) + 1 / (4 * q_m), t_m / 2, moment + rigid_m),
        "IIIs": (1 / (4 * q_s) + 1 / (2 * q_m), t_s / 2, rigid_s + moment),
        "IV": (1 / (2 * q_s) + 1 / (2 * q_m), 0, 2 * moment),
    }
    roots = {
        mode: (sqrt(b * b + 4 * a * c) - b) / (2 * a) for mode, (a, b, c) in quadratics.items()
    }
    return {"Im": q_m * t_m, "Is": q_s * t_s} | roots


def in_double_shear(loads):
    return {"Im": loads["Im"]} | {mode: 2 * loads[mode] for mode in ("Is", "IIIs", "IV")}


def typed(joint, write=lambda value, unit: f"{value} {unit}"):
    return {key: write(*v) if isinstance(v, tuple) else v for key, v in joint.items()}
