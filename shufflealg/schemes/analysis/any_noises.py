"""An integrator's orders and leading errors for a symbolic number of noises."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from sympy import Eq, Expr, S

from ...algebra.maps.named import identity, truncation
from ...algebra.words.index_sums import needs_a_number
from ...stochastic.alphabets import Alphabet
from ...stochastic.gram_entries import pairings_sum
from ...stochastic.inner_products import InnerProduct, pairing
from ...stochastic.means import expectation
from ...stochastic.spaces import WordSpace
from ..kinds.map_methods import MapMethod
from .integrator_orders import integrator_order
from .leading_errors import lowest_grade
from .stops import Stop, by_cases

Answer = TypeVar("Answer")

# A word holds no more noises than its grade, and the patterns of this grade fit in no memory.
_ANY_NUMBER = 64


def order_for_any_noises(kind: str, method: MapMethod, alphabet: Alphabet) -> Stop:
    general = integrator_order(kind, method, _with_many_noises([method], alphabet))
    few = _exceptions(
        lambda own: integrator_order(kind, method, own).order, general.order, alphabet
    )
    cases = ((order, Eq(alphabet.noises, own.noises)) for own, order in few)
    return general._replace(order=by_cases(cases, general.order))


def error_for_any_noises(signed: Sequence[tuple[int, MapMethod]], alphabet: Alphabet) -> Expr:
    """The sum of the errors with these signs, at the lowest power of t that any of them has."""
    methods = [method for _, method in signed]

    def first_grade(own: Alphabet) -> int | None:
        return lowest_grade(*(method.step_series(own) for method in methods))

    def error(own: Alphabet, grade: int | None) -> Expr:
        if grade is None:
            return S.Zero
        pairings = [pairing(_mean_square(method), S(sign)) for sign, method in signed]
        return pairings_sum(pairings, WordSpace(own, grade, "variance"))

    general = first_grade(_with_many_noises(methods, alphabet))
    few = _exceptions(first_grade, general, alphabet)
    cases = ((error(own, grade), Eq(alphabet.noises, own.noises)) for own, grade in few)
    return by_cases(cases, error(alphabet, general))


def _mean_square(method: MapMethod) -> InnerProduct:
    remainder = identity - method.flow
    with_mean = truncation(method.depth + method.added_mean_grades, method.grading)
    left = remainder - expectation @ remainder @ with_mean
    return InnerProduct(left, left)


def _with_many_noises(methods: Sequence[MapMethod], alphabet: Alphabet) -> Alphabet:
    for method in methods:
        if not method.is_the_same_for_all_noises(alphabet):
            work = f"Expanding {method}, whose coefficients depend on the alphabet,"
            raise needs_a_number(work, alphabet.noises)
    return alphabet._replace(noises=_ANY_NUMBER)


def _exceptions(
    find: Callable[[Alphabet], Answer], general: Answer, alphabet: Alphabet
) -> list[tuple[Alphabet, Answer]]:
    """More noises only add words that can fail, so the exceptions are the smallest numbers."""
    found = []
    for noises in range(1, _ANY_NUMBER):
        if (answer := find(own := alphabet._replace(noises=noises))) == general:
            break
        found.append((own, answer))
    return found
