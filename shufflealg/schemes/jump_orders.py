"""The strong order of an integrator under noise with jumps, where a moment has many powers of t."""

from collections.abc import Iterator

from sympy import Expr, Rational, S

from ..algebra.arguments import as_count
from ..algebra.coefficients import Scalar, by_monomial, to_sympy, total
from ..algebra.maps.base import bind
from ..algebra.scalars import t
from ..kernel.letters import GRADINGS, Letters
from ..kernel.vectors import Vector, add_into, without_zeros
from ..runtime.errors import InvalidValueError
from ..runtime.progress import progress
from ..stochastic.alphabets import Alphabet
from ..stochastic.facts import Fact
from ..stochastic.integrals import multiply_polynomials, polynomial_of_words
from ..stochastic.means import mean_of
from ..stochastic.spaces import WordSpace
from .failures import Failure
from .orders import Stop, first_stop
from .random_polynomials import at_unit_step
from .recipes import Inverse, Inversion


def jump_order(recipe: Inversion, alphabet: Alphabet, unknowns: set[Expr]) -> Stop:
    """A local mean square of size t**(k + 1), or a mean of size t**(k/2 + 1), gives the order k/2.

    An Itô integral has a mean square of size t**weight and a mean no larger than t**length. So
    past the end of a finite series in Itô's calculus no word lowers the order. In any other case a
    word of any length may have a mean square of size t, and only the order 0 can be proved.
    """
    alphabet.require(Fact.INDEPENDENT_INCREMENTS, "Milstein's theorem on the strong order")
    method = recipe.method
    last = max(as_count(method.series_grade, "The depth"), method.depth + method.added_mean_grades)
    is_finite = alphabet.is_ito and recipe.inverse is Inverse.NONE
    remainders = alphabet.relations.reduced(_remainders(recipe, alphabet, last + 2))
    moments = {word: _moments(x, alphabet) for word, x in progress(remainders.items(), "moments")}

    def failures(level: int) -> Iterator[Failure]:
        for word, (mean, square) in moments.items():
            parts = _part(square, S(level + 1)), _part(mean, Rational(level, 2) + 1)
            if conditions := [part for part in parts if part]:
                shown = to_sympy(mean), to_sympy(square - mean**2)
                yield Failure((word,), conditions, lambda shown=shown: shown)

    def levels() -> Iterator[int]:
        yield from range(last + 1 if is_finite else 1)
        raise InvalidValueError(
            "With jumps the order of this method cannot be found from its shortest words. It can "
            'for Integrator.taylor and antisymmetric in an alphabet with calculus="ito", if the '
            "rates are numbers or positive Symbols and no noise's field is known to vanish."
        )

    return first_stop(failures, levels(), unknowns)


def _remainders(recipe: Inversion, alphabet: Alphabet, last: int) -> dict[Letters, Vector]:
    method = recipe.method
    flow, found = bind(method.flow, alphabet), {}
    for word in WordSpace(alphabet, range(1, last + 1), method.grading).letter_tuples:
        remainder: Vector = {word: 1}
        add_into(remainder, flow.on_word(word), -1)
        if GRADINGS[method.grading](word) <= method.depth + method.added_mean_grades:
            mean = mean_of(polynomial_of_words(remainder, alphabet.is_ito), alphabet)
            add_into(remainder, {(): -mean})
        found[word] = without_zeros(remainder)
    return found


def _moments(x: Vector, alphabet: Alphabet) -> tuple[Scalar, Scalar]:
    polynomial = polynomial_of_words(x, alphabet.is_ito)
    square = multiply_polynomials(polynomial, polynomial)
    return mean_of(polynomial, alphabet), mean_of(square, alphabet)


def _part(moment: Scalar, power: Expr) -> Scalar:
    """The terms that hold this power of t, at t = 1."""
    return total(
        at_unit_step(monomial) * layer[()]
        for monomial, layer in by_monomial({(): moment}).items()
        if to_sympy(monomial).as_coeff_exponent(t)[1] == power
    )
