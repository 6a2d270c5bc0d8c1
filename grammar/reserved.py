"""The words that no pack can declare: those of the first rule language, and never any more.

A function, constant or statement word that is added later yields to a pack's own name, so that
every stored pack keeps its meaning.
"""

FIRST_OPENING_WORDS = frozenset(
    (
        *("pack", "issued", "notice", "basis", "drawing", "source", "use", "extends", "clause"),
        *("replace", "add", "delete", "note", "decision", "misprint", "input", "formula", "table"),
        *("show", "check", "require", "result", "plot", "valid", "applies", "apply", "caution"),
        *("refuse", "report", "vary", "suggest", "example", "given", "expect"),
        *("not covered", "for each"),
    )
)
RESERVED_NAMES = FIRST_OPENING_WORDS | {
    *("and", "or", "not", "is", "when", "otherwise", "yes", "no", "look", "out", "solve"),
    *("pi", "π", "sqrt", "abs", "min", "max", "round", "round_down", "round_up", "ln", "exp"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "count", "sum", "mean", "deviation"),
    *("interpolate", "stretch", "tolerance_factor"),
}
RESERVED_KEYS = ("id", "title", "rules", "load", "load.name", "waiver", "claimed", "project")
RESERVED_TABLES = (
    *("id", "title", "rules", "waiver", "claimed", "project"),
    *("defaults", "joint", "schedule", "notes"),
)
