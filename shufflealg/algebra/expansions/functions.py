"""The exponential, the logarithm and the powers of a series in words."""

from collections.abc import Callable, Sequence

from sympy import Expr, exp, log

from ...kernel.words.extents import Extent
from ...kernel.words.vectors import without_zeros
from ...runtime.errors import InvalidValueError
from ...runtime.progress import progress
from ...runtime.size_limits import require, term_cost
from ..scalars.coefficients import Scalar, divide, to_scalar, to_sympy
from ..scalars.decisions import decide_zero
from ..scalars.exact import brief
from .arithmetic import Series, join

Product = Callable[[Series, Series, Extent], Series]


def exponential(series: Series, extent: Extent, product: Product) -> Series:
    constant, rest = _around_constant(series, "The exponential")
    coefficients = [to_scalar(exp(to_sympy(constant)))]
    for k in _exponents(rest, extent):
        coefficients.append(divide(coefficients[-1], k))
    return _power_series(coefficients, rest, extent, product)


def logarithm(series: Series, extent: Extent, product: Product) -> Series:
    constant, rest = _around_invertible_constant(series, "The logarithm")
    coefficients = [to_scalar(log(to_sympy(constant)))]
    coefficients += [divide(-1, k * (-constant) ** k) for k in _exponents(rest, extent)]
    return _power_series(coefficients, rest, extent, product)


def power(series: Series, exponent: Expr, extent: Extent, product: Product) -> Series:
    if exponent.is_Integer and exponent >= 0:
        return _by_squaring(series, int(exponent), extent, product)
    constant, rest = _around_invertible_constant(series, f"The power {exponent}")
    coefficients = [to_scalar(to_sympy(constant) ** exponent)]
    for k in _exponents(rest, extent):
        coefficients.append(divide(coefficients[-1] * to_scalar(exponent - k + 1), k * constant))
    return _power_series(coefficients, rest, extent, product)


def _around_constant(series: Series, function: str) -> tuple[Scalar, Series]:
    """The coefficient of the empty word, and the other terms."""
    parts = without_zeros(series.get((), {}))
    if parts.keys() - {()}:
        raise InvalidValueError(
            f"{function} of an expansion needs a scalar as the coefficient of the empty word, and "
            f"this one has {brief(join(parts))}. Subtract that term first."
        )
    return parts.get((), 0), {word: value for word, value in series.items() if word}


def _around_invertible_constant(series: Series, function: str) -> tuple[Scalar, Series]:
    constant, rest = _around_constant(series, function)
    if decide_zero(constant):
        raise InvalidValueError(
            f"{function} of this expansion does not exist: the empty word has the coefficient 0. "
            "Did you mean 1 + e?"
        )
    return constant, rest


def _exponents(x: Series, extent: Extent) -> range:
    """No higher power of x has a word inside the extent."""
    highest = extent.depth // min(map(len, x)) if x else 0
    require(term_cost(highest, highest), "This series")
    return range(1, highest + 1)


def _power_series(
    coefficients: Sequence[Scalar], x: Series, extent: Extent, product: Product
) -> Series:
    """The sum of coefficients[k] x**k by Horner's rule. x has no constant term."""
    shortest, total = min(map(len, x), default=0), Series()
    for k in progress(range(len(coefficients) - 1, -1, -1), "series"):
        # The k factors that are still to come add letters, so fewer words are needed here.
        total = product(x, total, extent.shortened(k * shortest))
        total[()] = {(): coefficients[k]}
    return total


def _by_squaring(x: Series, exponent: int, extent: Extent, product: Product) -> Series:
    total: Series = {(): {(): 1}}
    for digit in f"{exponent:b}":
        total = product(total, total, extent)
        if digit == "1":
            total = product(total, x, extent)
    return total
