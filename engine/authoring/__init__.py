"""What a committee asks of rule files: coverage, lint, changes and their impact."""
