"""A frame: its timbers and their forces, and the joints and cut sections that follow from it."""
