"""Whether a rule file is fit to release: examples, coverage, proof and lint."""
