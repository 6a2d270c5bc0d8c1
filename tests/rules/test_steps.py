"""A capacity changes smoothly with each size, but at the steps that docs/basis.md lists."""

import itertools

import pytest
from capacities import Draw, figures
from cut_joints import mortise_and_tenon

from support import values


@pytest.mark.parametrize("seed", range(30))
def test_no_capacity_jumps_as_a_size_changes(check_cut, seed):
    """Where a capacity changes most along a sweep, halving the step must shrink the change."""
    joint, _, _ = mortise_and_tenon(seed)

    def capacities(key, value, unit):
        changed = joint | {key: f"{value!r} {unit}"}
        found = figures(check_cut(changed)) if check_cut.accepts(changed) else {}
        return {name: value for (name, part), value in found.items() if part == "capacity"}

    def change(one, other):
        shared = (name for name in one if one[name] and other.get(name))
        return max((abs(one[n] - other[n]) / (abs(one[n]) + 10) for n in shared), default=0)

    swept = [key for key, text in joint.items() if str(text).endswith((" in", " deg"))]
    for key in Draw(seed).sample(swept, 4):
        number, unit = joint[key].split()
        ends = [(v, capacities(key, v, unit)) for v in (float(number) * 0.8, float(number) + 1)]
        for _ in range(12):
            middle = (ends[0][0] + ends[1][0]) / 2
            trio = ends[0], (middle, capacities(key, middle, unit)), ends[1]
            ends = max(itertools.pairwise(trio), key=lambda pair: change(pair[0][1], pair[1][1]))
        if change(ends[0][1], ends[1][1]) > 0.02:
            at = [check_cut(joint | {key: f"{value!r} {unit}"}) for value, _ in ends]
            assert steps_of(at[0]) != steps_of(at[1]), (key, ends)


def steps_of(result):
    """Where the joint stands to each step that docs/basis.md lists."""
    names = "l_post", "d_whole", "l_grain", "l_end", "theta", "tenon_size", "mortise_size"
    to_end, depth, along_grain, given, angle, *timbers = values(result, *names)
    return *timbers, to_end >= 5 * depth, angle == 90, along_grain == given
