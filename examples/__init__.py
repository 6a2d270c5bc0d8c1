"""Example joints, on which every ballot tries its proposal. Data only."""
