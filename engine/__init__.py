"""Loads and checks rule packs, reads joints, and evaluates one against the other."""
