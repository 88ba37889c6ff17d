"""The strong order of an integrator under noise with jumps, where a moment has many powers of t."""

from collections.abc import Iterator
from functools import cache, partial

from sympy import Expr, Rational, S, Symbol

from ...algebra.scalars.coefficients import (
    Scalar,
    by_monomial,
    denominator_of,
    symbols_of,
    to_sympy,
    total,
)
from ...algebra.scalars.exact import t
from ...kernel.words.letters import Letters
from ...kernel.words.vectors import linear, without_zeros
from ...runtime.errors import InvalidValueError
from ...runtime.progress import progress
from ...stochastic.alphabets import Alphabet
from ...stochastic.calculus import ITO
from ...stochastic.facts import Fact
from ...stochastic.means import mean_of
from ...stochastic.polynomials import multiply
from ...stochastic.spaces import WordSpace
from ...stochastic.unit_step import at_unit_step
from ..series.branches import gathered
from ..series.map_coefficients import Inverse, Inversion, MapCoefficients
from .failures import Failure
from .stops import AtValue, Stop, first_stop


def jump_order(
    maps: Inversion, alphabet: Alphabet, unknowns: set[Symbol], at_value: AtValue
) -> Stop:
    """A local mean square of size t**(k + 1), or a mean of size t**(k/2 + 1), gives the order k/2.

    An Itô integral of variance grade g has a mean square no larger than t**g, and a mean no larger
    than t**(g/2). So for a finite series in Itô's calculus only the grades up to k + 2 bear on the
    order k/2. In any other case a word of any length may have a mean square of size t, and only
    the order 0 can be proved.
    """
    alphabet._require(Fact.INDEPENDENT_INCREMENTS, "Milstein's theorem on the strong order")
    depth, is_finite = maps.depth, alphabet.calculus is ITO and maps.inverse is Inverse.NONE
    moments = cache(partial(_remainder_moments, MapCoefficients(maps, alphabet)))

    def failures(level: int) -> Iterator[Failure]:
        for grade in range(1, (level if is_finite else depth) + 3):
            words = WordSpace(alphabet, grade, "variance")._letter_tuples
            independent = gathered(words, alphabet._relations.reduce)
            for word, sources in progress(independent.items(), "moments"):
                mean, square = moments(*sources)
                parts = _part(square, S(level + 1)), _part(mean, Rational(level, 2) + 1)
                if conditions := [part for part in parts if part]:
                    yield Failure((word,), conditions, partial(_mean_and_variance, mean, square))

    def levels() -> Iterator[int]:
        yield from range(depth + 2 if is_finite else 1)
        raise InvalidValueError(
            "With jumps the order of this method cannot be found from its shortest words. It can "
            'for Integrator.taylor and antisymmetric in an alphabet with calculus="ito", if the '
            "rates are numbers or positive Symbols and no noise's field is known to vanish."
        )

    return first_stop(failures, levels(), unknowns, at_value=at_value)


def _mean_and_variance(mean: Scalar, square: Scalar) -> tuple[Expr, Expr]:
    return to_sympy(mean), to_sympy(square - mean**2)


def _remainder_moments(
    step: MapCoefficients, *sources: tuple[Letters, Scalar]
) -> tuple[Scalar, Scalar]:
    """The mean and the mean square of the remainder of one independent word."""
    x = step.alphabet.calculus.polynomial(without_zeros(linear(step.remainder, dict(sources))))
    return mean_of(x, step.alphabet), mean_of(multiply(x, x), step.alphabet)


def _part(moment: Scalar, power: Expr) -> Scalar:
    """The terms that hold this power of t, at t = 1."""
    if t in symbols_of(denominator_of([moment])):
        raise InvalidValueError(
            "With jumps the error of this method is no polynomial in t, and its order is not "
            "worked out. Use Integrator.taylor or Integrator.antisymmetric."
        )
    return total(
        at_unit_step(monomial) * layer[()]
        for monomial, layer in by_monomial({(): moment}).items()
        if to_sympy(monomial).as_coeff_exponent(t)[1] == power
    )
