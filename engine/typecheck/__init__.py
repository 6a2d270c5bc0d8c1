"""From syntax trees to a checked standard: every guarantee that is found at load."""
