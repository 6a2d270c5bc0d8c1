"""Loads and checks rule packs, reads joints, and evaluates one against the other."""

import sys

from treenail.engine.moved import OldNames, moved_module

sys.meta_path.append(OldNames())
__getattr__ = moved_module
