"""The values that users write, each with its place, and what each means as a number or choice."""
