"""When a coefficient counts as 0: never, or because it is within a tolerance."""

from sympy import Add, Dummy, Expr, Float, S, latex

from ...algebra.scalars.coefficients import Scalar, summands, symbols_of, to_scalar, total
from ...algebra.scalars.decisions import decide_zero, sign_of
from ...printing.texts import Formula, Text
from ...runtime.errors import warn


def is_never_zero(expr: Expr) -> bool:
    """Whether that is proved for all real values of its symbols."""
    if expr.is_number:
        return decide_zero(expr) is False
    real = {s: Dummy(real=True) for s in expr.free_symbols if s.is_real is None}
    _, is_strict = sign_of(expr.xreplace(real)) or (0, False)
    return is_strict


class Tolerance:
    """Drops the errors that rounded coefficients explain, and warns the first time."""

    def __init__(self, size: Expr, warns: bool = True) -> None:
        self.size, self._warns = size, warns
        #: The largest error that has been dropped.
        self.largest = 0.0

    @property
    def is_used(self) -> bool:
        return self.largest > 0

    def __call__(self, error: Scalar, scale: Scalar = 1) -> Scalar:
        """Each term is measured against the like term of ``scale``, or else against its largest."""
        scales, kept = _numbers(scale), []
        for rest, number in _numbers(error).items():
            size = abs(number / scales.get(rest, max(scales.values()))).evalf()
            if size > self.size:
                kept.append(to_scalar(number * rest))
                continue
            if self._warns and size and not self.is_used:
                warn(f"This result rests on {within(self.size)}.")
            self.largest = max(self.largest, float(size))
        return total(kept)


def within(tolerance: Expr) -> Text:
    size = Formula(f"{float(tolerance):g}", latex(Float(tolerance, 3)))
    return Text("a tolerance of %s, within which a condition counts as met", size)


def without_signs(value: Scalar) -> Scalar:
    """A bound on its terms, which no cancellation can lower."""
    return total(to_scalar(abs(number) * rest) for rest, number in _numbers(value).items())


def _numbers(value: Scalar) -> dict[Expr, Expr]:
    """The number that multiplies each function of the symbols."""
    parts: dict[Expr, list[Expr]] = {}
    symbols = symbols_of(value)
    for term in summands(value):
        number, rest = term.as_independent(*symbols, as_Add=False) if symbols else (term, S.One)
        parts.setdefault(rest, []).append(number)
    return {rest: Add(*numbers) for rest, numbers in parts.items()}
