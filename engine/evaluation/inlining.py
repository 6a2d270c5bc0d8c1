"""Writes terms out as Python, for the ordinary case in which every value is a finite number.

`operations` says what each operation means, and anything else (an absent value, an overflow, a
near tie) is handed to it. The source holds no text or number of a rule file: each is bound to a
numbered name. So no rule can run code, and equations of one shape are compiled once.
"""

import builtins
import contextlib
import functools
import marshal
import math
import sys
import types
from collections.abc import Callable, Iterator
from typing import Any

from treenail.engine.numbers.operations import meaning
from treenail.engine.numbers.values import CHOICE, TOLERANCE, YES_NO
from treenail.engine.terms import Term
from treenail.grammar import cache

_APART = repr(2 * TOLERANCE)
"""Two numbers that differ by more than this fraction of either one are not equal."""
_LARGEST_TERM = 200
_NAMES = {"inf": math.inf, "sqrt": math.sqrt, "__builtins__": builtins}
_PYTHON = {"=": "==", "<>": "!="}


class Writer:
    """The body of one function, in which `s` stands for the slots."""

    def __init__(self, parameters: str, stored: bool = False) -> None:
        """Starts a function. With `stored`, its compiled code is cached for later runs."""
        self._parameters, self._stored = parameters, stored
        self._lines: list[str] = []
        self._arguments: list[object] = []
        self._depth = 1
        self._locals = 0

    def line(self, text: str) -> None:
        self._lines.append(" " * self._depth + text)

    @contextlib.contextmanager
    def block(self, opening: str) -> Iterator[None]:
        self.line(f"{opening}:")
        self._depth += 1
        yield
        self._depth -= 1

    def argument(self, value: object) -> str:
        self._arguments.append(value)
        return f"k{len(self._arguments) - 1}"

    def local(self, expression: str) -> str:
        self._locals += 1
        self.line(f"t{self._locals} = {expression}")
        return f"t{self._locals}"

    def function(self) -> Callable[..., Any]:
        source = "\n".join([f"def generated({self._parameters}):", *self._lines])
        code = _stored(source) if self._stored else _compiled(source)
        names = {f"k{number}": value for number, value in enumerate(self._arguments)}
        # With a copy of the code, Python specializes it for these names alone.
        return types.FunctionType(code.replace(), names | _NAMES)

    def compute(self, term: Term, read: dict[int, str], otherwise: str) -> None:
        """Set `v` to the term's value if that is an ordinary one, or else to `otherwise`."""
        if term.kind.series or term.size > _LARGEST_TERM:
            self.line(f"v = {otherwise}")
            return
        if term.operands:
            with self.block("try"):
                self.line(f"v = {self._value(term, read)}")
            self.line("except (TypeError, ValueError, ArithmeticError): v = None")
        else:
            self.line(f"v = {self._value(term, read)}")
        if term.kind == YES_NO:
            self.line(f"if v is not True and v is not False: v = {otherwise}")
        elif term.kind == CHOICE:
            self.line(f"if v.__class__ is not str: v = {otherwise}")
        else:
            self.line(f"if v.__class__ is not float or v - v: v = {otherwise}")

    def _value(self, term: Term, read: dict[int, str]) -> str:
        """A name for the value, or an expression that is safe as an operand."""
        if term.operator == "constant":
            return self.argument(term.held)
        if term.operator == "symbol" and term.reads:
            return read.get(term.reads[0]) or self.local(f"s[{self.argument(term.reads[0])}]")
        if term.operator == "given":
            return self.local(f"{self.argument(term.detail)} in s[0]")
        if term.operator in ("symbol", "solve") or any(o.kind.series for o in term.operands):
            return self.local(f"{self.argument(term.run)}(s)")
        values = [self._value(operand, read) for operand in term.operands]
        if term.operator == "*":
            return f"({values[0]} * {values[1]})"
        return self._operation(term, values)

    def _operation(self, term: Term, values: list[str]) -> str:
        operator = term.operator
        values = [self.local(value) if value[0] == "(" else value for value in values]
        a, b, every = values[0], values[-1], ", ".join(values)

        def defined() -> str:
            return f"{self.argument(meaning(operator, term.detail))}({every})"

        def finite(*operands: int) -> None:
            """Where an operation would hide an overflow. Symbols and constants hold none."""
            for at in operands:
                if term.operands[at].operands:
                    self.line(f"if {values[at]} - {values[at]}: raise OverflowError")

        match operator:
            case "/":
                finite(1)
                return f"({a} / {b})"
            case "+" | "-":
                total = self.local(f"{a} {operator} {b}")
                alike = f"{a} > 0.0 < {b} or " if operator == "+" else ""
                self.line(
                    f"if not ({alike}abs({total}) > {_APART} * abs({a})): {total} = {defined()}"
                )
                return total
            case "^" if term.operands[1].operator == "constant" and term.operands[1].held == 2:
                return f"({a} * {a})"
            case "sqrt" | "abs":
                return f"({operator}({a}))"
            case "negate":
                return f"(-{a})"
            case "min" | "max":
                finite(*range(len(values)))
                return f"({operator}({every}))"
            case "compare" if len(values) == 2:
                clear = f"{a}.__class__ is {b}.__class__ is float"
                clear += f" and (inf > abs({a} - {b}) > {_APART} * abs({a}) or not {a} - {b})"
                relation = _PYTHON.get(term.detail[0], term.detail[0])
                return self.local(f"{a} {relation} {b} if {clear} else {defined()}")
            case "and" | "or":
                decisive = operator == "or"
                settled = " or ".join(f"{value} is {decisive}" for value in values)
                unanimous = " is ".join([*values, str(not decisive)])
                return self.local(
                    f"{decisive} if {settled} else {not decisive} if {unanimous} else {defined()}"
                )
        return self.local(defined())


@functools.lru_cache(maxsize=4096)
def _compiled(source: str) -> types.CodeType:
    (code,) = (
        c for c in compile(source, "<rules>", "exec").co_consts if isinstance(c, types.CodeType)
    )
    return code


@functools.lru_cache(maxsize=4096)
def _stored(source: str) -> types.CodeType:
    kept = cache.remembered(f"{sys.version} {source}", lambda: marshal.dumps(_compiled(source)))
    code: types.CodeType = marshal.loads(kept)
    return code
