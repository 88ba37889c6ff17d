"""Means of smooth functions, as differential operators.

By Taylor's formula E φ(y + Δ) = Σ E[Δ^α] ∂^α φ / α!. The terms of the variance grade g in it make
the operator A_g, so one step has the mean φ + Σ t**(g/2) A_g φ. The equation's own is exp(tL) φ.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, partial
from math import factorial, prod

from ....algebra.scalars.coefficients import Scalar, to_sympy, total
from ....kernel.words.vectors import add_into, without_zeros
from ....schemes.kinds.definition import Definition
from ....stochastic.calculus import ITO
from ....stochastic.polynomials import ONE, Polynomial
from ....stochastic.unit_step import Moments
from ...fields.point_values import Point, PointValues
from ...fields.product_sums import ProductSum, multiply_sums, split_products
from ...fields.vector_fields import VectorFields
from ..steps.graded import GradedStep, GradedSteps, by_component
from ..steps.random_series import RandomSeries
from ..steps.runners import Odds

#: The places of the variables in a partial derivative, sorted, and repeated for higher ones.
Places = tuple[int, ...]


class Operator:
    """Σ coefficient(α) ∂^α over 1 ≤ |α| ≤ ``degree``. Time is one more variable."""

    def __init__(
        self, fields: VectorFields, degree: int, coefficient: Callable[[Places], ProductSum]
    ) -> None:
        self._fields, self._degree, self.coefficient = fields, degree, cache(coefficient)

    def __call__(self, function: ProductSum, taken: Places = ()) -> ProductSum:
        """A coefficient is looked for only if its derivative of the function is not zero."""
        found: ProductSum = {}
        for longer in self.following(taken):
            if slope := self._fields.expanded.partial(function, longer[-1]):
                add_into(found, multiply_sums(self.coefficient(longer), slope))
                add_into(found, self(slope, longer))
        return without_zeros(found)

    def adjoint(
        self, ratio: ProductSum, log_slopes: Sequence[ProductSum], taken: Places = ()
    ) -> ProductSum:
        """Σ (−∂)^α (coefficient(α) ratio ρ) / ρ, where ``log_slopes`` is the gradient of log ρ."""
        found: ProductSum = {}
        for longer in self.following(taken) if ratio else ():
            inner = multiply_sums(self.coefficient(longer), ratio)
            add_into(inner, self.adjoint(ratio, log_slopes, longer))
            inner = without_zeros(inner)
            add_into(found, self._fields.expanded.partial(inner, longer[-1]), -1)
            add_into(found, multiply_sums(log_slopes[longer[-1]], inner), -1)
        return without_zeros(found)

    def following(self, taken: Places) -> list[Places]:
        places = range(max(taken, default=0), self._fields.size + (not self._fields.is_autonomous))
        return [(*taken, place) for place in places if len(taken) < self._degree]


def generator(fields: VectorFields) -> Operator:
    """L = ∂_t + Σ f_i ∂_i + Σ C_ab g_ia g_jb ∂_i ∂_j / 2, with f the Itô drift."""

    def coefficient(places: Places) -> ProductSum:
        if len(places) == 1:
            return fields.field(0, ITO)[places[0]]
        found: ProductSum = {}
        for (a, b), value in fields.noise_pairs.items():
            both = multiply_sums(fields.field(a, ITO)[places[0]], fields.field(b, ITO)[places[1]])
            add_into(found, multiply_sums(split_products(value), both), _share(places))
        return without_zeros(found)

    return Operator(fields, 2, coefficient)


class StepMeans:
    """The operators A_g of a scheme."""

    def __init__(self, fields: VectorFields, steps: Odds[GradedStep]) -> None:
        self.fields, self.values = fields, PointValues(fields)
        self._powers = [(chance, _powers(self.values, step)) for chance, step in steps]
        self._moments, self._operators = Moments(fields.setting), dict[int, Operator]()

    @staticmethod
    def of(
        fields: VectorFields, method: Definition, keep: object = None, point: Point | None = None
    ) -> "StepMeans":
        """They are functions of the state, which must also hold at ``point``."""
        return StepMeans(fields, method.run(GradedSteps(fields, keep, point)))

    def __getitem__(self, grade: int) -> Operator:
        if grade not in self._operators:
            coefficient = partial(self._coefficient, grade)
            self._operators[grade] = Operator(self.fields, grade, coefficient)
        return self._operators[grade]

    def moment(self, grade: int, places: Places) -> Scalar:
        """The part of this grade in E[Δ^α]."""
        return total(p * self._moments.mean(power(places)[grade]) for p, power in self._powers)

    def _coefficient(self, grade: int, places: Places) -> ProductSum:
        return as_function(self.moment(grade, places) * _share(places))


def _powers(values: PointValues, step: GradedStep) -> Callable[[Places], RandomSeries]:
    """α -> Δ^α. Time moves by t, whatever the scheme does."""

    @cache
    def by_grade(grade: int) -> list[Polynomial]:
        terms = ((x, values.of(image)) for x, image in step.changes(grade))
        return by_component(terms, values.fields.size)

    @cache
    def power(places: Places) -> RandomSeries:
        if len(places) > 1:
            return power(places[-1:]) * power(places[:-1])
        if places[0] == values.fields.size:
            return RandomSeries.of({ONE: 1}, 2)
        return RandomSeries(1, lambda grade: by_grade(grade)[places[0]])

    return power


def _share(places: Places) -> Fraction:
    return Fraction(1, prod(map(factorial, Counter(places).values())))


def as_function(value: Scalar) -> ProductSum:
    return split_products(to_sympy(value))
