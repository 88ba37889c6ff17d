"""An integrator's orders and leading errors for a symbolic number of noises."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from sympy import Eq, Expr, S, piecewise_fold

from ...algebra.maps.named import truncation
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


def order_for_any_noises(kind: str, method: MapMethod, alphabet: Alphabet) -> Stop:
    def last_grade(stop: Stop) -> Expr:
        order = piecewise_fold(stop.order)
        cases = order.args if order.is_Piecewise else [(order, True)]
        finite = [2 * order for order, _ in cases if order is not S.Infinity]
        return max(2, *finite) if finite else S.Infinity

    find = partial(integrator_order, kind, method)
    found = _for_each_number([method], alphabet, find, last_grade)
    cases = ((stop.order, Eq(alphabet.noises, own.noises)) for own, stop in found)
    return found[-1][1]._replace(order=piecewise_fold(by_cases(cases, found[-1][1].order)))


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

    found = _for_each_number(methods, alphabet, first_grade, lambda g: g - 1 if g else S.Infinity)
    general = found[-1][1]
    few = [(own, grade) for own, grade in found if grade != general]
    cases = ((error(own, grade), Eq(alphabet.noises, own.noises)) for own, grade in few)
    return by_cases(cases, error(alphabet, general))


def _mean_square(method: MapMethod) -> InnerProduct:
    with_mean = truncation(method.depth + method.added_mean_grades, method.grading)
    left = method.remainder - expectation @ method.remainder @ with_mean
    return InnerProduct(left, left)


def _for_each_number(
    methods: Sequence[MapMethod],
    alphabet: Alphabet,
    find: Callable[[Alphabet], Answer],
    last_grade: Callable[[Answer], Expr],
) -> list[tuple[Alphabet, Answer]]:
    """The answers for 1, 2, ... noises, up to one that holds for every larger number.

    More noises keep each failure, and add none through a grade that is no larger than their
    number. An integrator that is exact for two noises is so because all fields commute.
    """
    for method in methods:
        if not method.is_the_same_for_all_noises(alphabet):
            work = f"Expanding {method}, whose coefficients depend on the alphabet,"
            raise needs_a_number(work, alphabet.noises)
    # A Symbol stands for the positive numbers, unless it is declared only not to be negative.
    may_be_zero = alphabet.noises.is_nonnegative and not alphabet.noises.is_positive
    noises, found = 0 if may_be_zero and alphabet.drift else 1, []
    while True:
        own = alphabet._replace(noises=noises)
        found.append((own, find(own)))
        if noises >= (2 if (grade := last_grade(found[-1][1])) is S.Infinity else max(grade, 1)):
            return found
        noises += 1
