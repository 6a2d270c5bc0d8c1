"""The set of symbols and clauses that a result rests on."""

from collections.abc import Iterable

from treenail.engine.standard import Clause, Symbol


class Dependencies(int):
    """The symbols and clauses that were read to reach a result.

    It holds one bit for each. Only this folder works with the bits.
    """

    __slots__ = ()

    @classmethod
    def of_all(cls, several: Iterable[int]) -> "Dependencies":
        """All that any of several results rests on."""
        bits = 0
        for one in several:
            bits |= one
        return cls(bits)

    def includes(self, part: Symbol | Clause) -> bool:
        """Whether the result rests on this symbol or clause."""
        return self & part.bit == part.bit
