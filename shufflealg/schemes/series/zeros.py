"""When a coefficient counts as 0: never, or because it is within a tolerance."""

from sympy import Add, Dummy, Expr, S

from ...algebra.scalars.coefficients import Scalar, summands, symbols_of, to_scalar, total
from ...algebra.scalars.decisions import decide_zero, sign_of
from ...printing.texts import Text
from ...runtime.errors import warn


def is_never_zero(expr: Expr) -> bool:
    """Whether that is proved for all real values of its symbols."""
    if expr.is_number:
        return decide_zero(expr) is False
    real = {s: Dummy(real=True) for s in expr.free_symbols if s.is_real is None}
    _, is_strict = sign_of(expr.xreplace(real)) or (0, False)
    return is_strict


def largest_number(value: Scalar) -> Expr:
    """The size of a number, or of the largest that multiplies a function of the symbols."""
    return max((abs(number).evalf() for number in _numbers(value).values()), default=S.Zero)


def _numbers(value: Scalar) -> dict[Expr, Expr]:
    parts: dict[Expr, list[Expr]] = {}
    symbols = symbols_of(value)
    for term in summands(value):
        number, rest = term.as_independent(*symbols, as_Add=False) if symbols else (term, S.One)
        parts.setdefault(rest, []).append(number)
    return {rest: Add(*numbers) for rest, numbers in parts.items()}


class Tolerance:
    """Drops the errors that rounded coefficients explain, and says so the first time."""

    def __init__(self, size: Expr) -> None:
        self.size, self.is_used = size, False

    def __call__(self, error: Scalar) -> Scalar:
        parts = _numbers(error)
        kept = {rest: number for rest, number in parts.items() if abs(number) > self.size}
        if len(kept) == len(parts):
            return error
        if not self.is_used:
            self.is_used = True
            warn(f"This result rests on {within(self.size)}.")
        return total(to_scalar(number * rest) for rest, number in kept.items())


def within(tolerance: Expr) -> Text:
    return Text(
        "a tolerance of %s, within which a condition counts as met", f"{float(tolerance):g}"
    )
