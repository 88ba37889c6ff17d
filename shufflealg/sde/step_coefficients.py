"""What a step puts in place of each integral J_w, for any equation.

A coefficient of V_w scales as t**(weight(w)/2). So all work is at t = 1, and t is put back last.
"""

from functools import cache
from typing import Any

from sympy import Add, Expr, Matrix, Mul

from ..algebra.arguments import as_count
from ..algebra.coefficients import substitute, to_scalar, to_sympy
from ..algebra.maps.base import bind
from ..algebra.quasi_products import delta
from ..algebra.scalars import brief, t
from ..kernel.letters import GRADINGS, Letters, rearrangements, weight
from ..kernel.lyndon import Monomial
from ..kernel.moments import word_mean
from ..kernel.vectors import Vector, add_into, without_zeros
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..runtime.progress import progress
from ..runtime.size_limits import require
from ..schemes.integrators import Integrator
from ..stochastic.conversions import lyndon_form
from ..stochastic.integrals import Stratonovich, polynomial_of_words
from ..stochastic.spaces import Alphabet, WordSpace
from .fields import VectorFields
from .product_sums import ProductSum, join_products


def require_method(method: Any) -> Integrator:
    if not isinstance(method, Integrator):
        raise InvalidTypeError(
            f"The method must be an Integrator, such as Integrator.sinhlog(2), not {brief(method)}."
        )
    as_count(method.depth, f"The depth of {method}")
    if method.f is not None and t in method.f.free_symbols:
        raise InvalidValueError(
            f"The function of {method} holds t, which is the step. Give its parameter another name."
        )
    return method


class StepCoefficients:
    """An integrator on one alphabet, with f⁻¹ expanded through grade ``keep``."""

    def __init__(self, method: Any, alphabet: Alphabet, keep: Any = None) -> None:
        self.method, self.alphabet = require_method(method), alphabet
        self.keep = method.depth + 2 if keep is None else as_count(keep, "keep")
        if self.keep <= method.depth:
            raise InvalidValueError(
                f"keep={keep} cuts every method of depth {method.depth} down to Taylor's or less. "
                f"Use keep={method.depth + 1} or more."
            )
        self.grade = GRADINGS[method.grading]
        self._flow = bind(method.flow, alphabet)
        self.last_mean = method.depth + method.mean_grades
        if method.flow == method.series:  # nothing to invert, so nothing past the series
            self.keep = method.series_grade
        self._series = bind(method.series, alphabet)

    def words_between(self, first: int, last: int, grading: str, work: str) -> list[Letters]:
        """The words of these grades, unless their coefficients are too many to work with."""
        if first > last:
            return []
        require(last**2, work)
        space = WordSpace(self.alphabet, range(first, last + 1), grading)
        require(space.dimension * last**2, work)
        # Only through grade keep does a coefficient hold rearrangements of its word.
        kept, letters = min(self.keep, last), self.alphabet.letters
        mixed = rearrangements(letters[k % len(letters)] for k in range(kept))
        require(WordSpace(self.alphabet, kept, grading).dimension * mixed, work)
        return space.letter_tuples

    def _words(self, first: int, last: int) -> list[Letters]:
        work = f"A step of {self.method} on {self.alphabet.describe()}"
        return self.words_between(first, last, self.method.grading, work)

    @property
    def words(self) -> list[Letters]:
        """All w whose V_w a step may hold."""
        return self._words(0, max(self.keep, self.last_mean))

    @property
    def series_words(self) -> list[Letters]:
        return self._words(0, self.method.depth)

    @property
    def mean_words(self) -> list[Letters]:
        return self._words(self.method.depth + 1, self.last_mean)

    def series(self, word: Letters) -> Vector:
        """The coefficient in σ̂."""
        return self._series.on_word(word)

    def coefficient(self, word: Letters) -> Vector:
        """The coefficient in the step, with the mean that is added."""
        total = self._without_mean(word)
        add_into(total, self.mean(word))
        return without_zeros(total)

    def remainder(self, word: Letters) -> Vector:
        total: Vector = {word: 1}
        add_into(total, self.coefficient(word), -1)
        return without_zeros(total)

    def mean(self, word: Letters) -> Vector:
        if not self.method.depth < self.grade(word) <= self.last_mean:
            return {}
        kept = sum(c * _mean(u) for u, c in self._without_mean(word).items())
        return without_zeros({(): _mean(word) - kept})

    def _without_mean(self, word: Letters) -> Vector:
        if self.grade(word) > self.keep:
            return {}
        return _at_unit_step(self._flow.on_word(word))


def _mean(word: Letters) -> Any:
    return word_mean(word, delta)[1]


def _at_unit_step(vector: dict[Any, Any]) -> dict[Any, Any]:
    return {key: substitute(value, {t: 1}) for key, value in vector.items()}


def in_lyndon_words(vector: Vector) -> dict[Monomial, Any]:
    """A sum of words at t = 1 as a polynomial in the Lyndon words other than 0."""
    polynomial = lyndon_form(polynomial_of_words(vector))
    return {
        tuple((word, power) for (word, _), power in product): value
        for product, value in without_zeros(_at_unit_step(polynomial)).items()
    }


def time_power(word: Letters, monomial: Monomial) -> int:
    """The power of t that goes with a monomial in the coefficient of V_w."""
    return (weight(word) - sum(weight(factor) * power for factor, power in monomial)) // 2


def explicit_step(fields: VectorFields, scheme: StepCoefficients) -> Matrix:
    """Σ coefficient(w) V_w y, collected by products of t and Lyndon integrals."""
    components: list[dict[tuple[Expr, Expr], ProductSum]] = [{} for _ in range(fields.size)]
    size = 0
    for word in progress(scheme.words, "step"):
        if not (coefficient := scheme.coefficient(word)) or not any(image := fields.image(word)):
            continue
        for monomial, value in in_lyndon_words(coefficient).items():
            require(size := size + sum(map(len, image)) // 4, "This step")
            number, symbolic = to_sympy(value).as_coeff_Mul()
            integrals = Mul(
                *(Stratonovich.from_letters(factor) ** power for factor, power in monomial)
            )
            key = t ** time_power(word, monomial) * integrals, symbolic
            for component, part in zip(components, image, strict=True):
                add_into(component.setdefault(key, {}), part, to_scalar(number))
    in_symbols = cache(fields.in_symbols)
    return Matrix([_collected(component, in_symbols) for component in components])


def _collected(component: dict[tuple[Expr, Expr], ProductSum], in_symbols: Any) -> Expr:
    factors: dict[Expr, list[Expr]] = {}
    for (integrals, symbolic), terms in component.items():
        function = join_products({in_symbols(product): c for product, c in terms.items() if c})
        factors.setdefault(integrals, []).append(symbolic * function)
    return Add(*(Add(*parts) * integrals for integrals, parts in factors.items()))
