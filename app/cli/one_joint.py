"""Picks the joint that a command is about, from a file that may hold several."""

from treenail.api import Result
from treenail.engine.assessment import JointResult
from treenail.engine.joints import UnreadableJoint
from treenail.grammar.diagnostics import TreenailError, problem, suggest


def one_joint(checked: Result, joint: str | None, verb: str) -> JointResult:
    """Return the joint that is named, or the only one."""
    joints = {result.id: result for result in checked.joints}
    wanted = joint or (next(iter(joints)) if len(joints) == 1 else "")
    if wanted not in joints:
        fix = suggest(wanted, joints, f"Add --joint with one of: {', '.join(joints)}.")
        raise problem("which-joint", f"Say which of this file's joints to {verb}.", fix)
    result = joints[wanted]
    if isinstance(result, UnreadableJoint):
        raise TreenailError(*result.diagnostics)
    return result
