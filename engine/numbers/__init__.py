"""Units, values and the arithmetic on them."""
