"""The mean-square error of one step, as a series in t."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from sympy import Add, Expr, Rational, series

from ...algebra.scalars.coefficients import (
    Scalar,
    by_monomial,
    expanded,
    summands,
    to_scalar,
    total,
)
from ...algebra.scalars.exact import t
from ...kernel.words.letters import Letters, weight
from ...kernel.words.vectors import Vector, add_into, without_zeros
from ...runtime.progress import progress
from ...runtime.size_limits import require
from ...schemes.kinds.definition import Definition
from ...schemes.series.cut_integrators import CutIntegrator
from ...schemes.series.map_coefficients import Inversion
from ...stochastic.facts import Fact
from ...stochastic.polynomials import Product
from ...stochastic.unit_step import at_unit_step
from ..fields.point_values import PointValues
from .steps.graded import GradedStep, GradedSteps
from .steps.runners import EquationRunner, Odds

# A sum of random variables: of integrals by their words, or of monomials.
_Random = Mapping[Any, Scalar]
# Per component, Σ remainder × F(y0), as rational sums that each have a symbolic factor.
_Layers = list[dict[Scalar, Vector]]
# For each random variable on the left, {index on the right: the mean of their product}.
_Moments = Callable[[Sequence[Any], Sequence[Any]], Iterable[dict[int, Scalar]]]
# {power of t: its coefficient}
_Series = dict[Expr, Scalar]


def local_error(method: Definition, keep: object, values: PointValues, order: int) -> Expr:
    by_power: _Series = {}
    for chance, error in method.run(_LocalErrors(values, keep, order)):
        add_into(by_power, error, chance)
    return Add(*(expanded(value) * t**power for power, value in by_power.items()))


class _LocalErrors(EquationRunner[_Series]):
    """An integrator's remainder stays in words, whose moments are tabulated under any driver."""

    def __init__(self, values: PointValues, keep: object, order: int) -> None:
        super().__init__(values.fields, keep)
        self._values, self._order = values, order
        self._work = f"The local error through t**{order}"

    def series(self, method: Definition) -> Odds[_Series]:
        steps = method.run(GradedSteps(self.fields, self.keep, self._values.point))
        return [(p, self._squared(self._by_grade(x), self._monomial_moments)) for p, x in steps]

    def updates(self, method: Definition, updates: object) -> Odds[_Series]:
        return self.series(method)

    def inversion(self, method: Definition, maps: Inversion) -> Odds[_Series]:
        step, lowest = CutIntegrator(maps, self.fields.alphabet, self.keep), maps.depth + 1
        if Fact.SELF_SIMILAR not in self.alphabet._facts:
            return [(1, self._with_jumps(step))]
        words = step.words_between(lowest, 2 * self._order - lowest, "variance", self._work)
        terms: dict[int, list[tuple[_Random, list[Scalar]]]] = {}
        for word, remainder, image in self._remainders(step, words):
            terms.setdefault(weight(word), []).append((_at_unit_step(remainder), image))

        def moments(
            left: Sequence[Letters], right: Sequence[Letters]
        ) -> Iterable[dict[int, Scalar]]:
            is_even = (weight(left[0]) + weight(right[0])) % 2 == 0
            return (
                map(_at_unit_step, self._word_moments(left, right)) if is_even else [{}] * len(left)
            )

        return [(1, self._squared({grade: _layers(x) for grade, x in terms.items()}, moments))]

    def _squared(self, errors: Mapping[int, _Layers], moments: _Moments) -> _Series:
        """The errors of the grades a and b add to the power (a + b)/2 of t."""
        found: _Series = {}
        for a, b in ((a, b) for a in errors for b in errors if a <= b <= 2 * self._order - a):
            value = _mean_product(errors[a], errors[b], moments)
            add_into(found, {Rational(a + b, 2): value}, 1 if a == b else 2)
        return found

    def _with_jumps(self, step: CutIntegrator) -> _Series:
        """A moment is no single power of t. Past the step's words, I_w adds t**len(w) or more."""
        longer = step.words_between(step.maps.depth // 2, self._order, "length", self._work)
        terms = self._remainders(step, list(dict.fromkeys([*step.words(self._work), *longer])))
        error = _layers((remainder, image) for _, remainder, image in terms)
        exact = expanded(_mean_product(error, error, self._word_moments))
        if not exact.is_polynomial(t):
            exact = series(exact, t, 0, self._order + 1).removeO()
        found: _Series = {}
        for term in summands(exact):
            value, power = term.as_coeff_exponent(t)
            if power <= self._order:
                add_into(found, {power: to_scalar(value)})
        return found

    def _remainders(
        self, step: CutIntegrator, words: list[Letters]
    ) -> Iterator[tuple[Letters, Vector, list[Scalar]]]:
        for word in progress(words, "local error"):
            image = self._values.of(self.fields.image(word))
            if any(image) and (remainder := step.remainder(word)):
                yield word, remainder, image

    def _by_grade(self, step: GradedStep) -> dict[int, _Layers]:
        errors: dict[int, _Layers] = {}
        for grade in range(1, 2 * self._order):
            if grade + min(errors, default=grade) > 2 * self._order:
                break
            if any(layers := _layers(step.errors(grade, self._values))):
                errors[grade] = layers
        return errors

    def _word_moments(
        self, left: Sequence[Letters], right: Sequence[Letters]
    ) -> Iterable[dict[int, Scalar]]:
        require(len(left) * len(right), "The second moments of this step", "entries")
        return self.fields.alphabet._moments(left, right)

    def _monomial_moments(
        self, left: Sequence[Product], right: Sequence[Product]
    ) -> Iterator[dict[int, Scalar]]:
        for a in left:
            yield {k: self.moments.mean_product({a: 1}, {b: 1}) for k, b in enumerate(right)}


def _at_unit_step(values: Mapping[Any, Scalar]) -> dict[Any, Scalar]:
    return without_zeros({key: at_unit_step(value) for key, value in values.items()})


def _layers(terms: Iterable[tuple[_Random, list[Scalar]]]) -> _Layers:
    parts: dict[int, dict[Any, list[Scalar]]] = {}
    for remainder, image in terms:
        for place, value in enumerate(image):
            component = parts.setdefault(place, {})
            for key, factor in remainder.items() if value else ():
                component.setdefault(key, []).append(factor * value)
    return [by_monomial({key: total(x) for key, x in part.items()}) for part in parts.values()]


def _mean_product(left: _Layers, right: _Layers, moments: _Moments) -> Scalar:
    """E[left · right], with the symbols of the equation kept out of the inner loops."""
    first_keys, second_keys = _keys_in(left), _keys_in(right)
    if not first_keys or not second_keys:
        return 0
    table = progress(moments(first_keys, second_keys), "moments", len(first_keys))
    rows = {
        key: {second_keys[place]: value for place, value in row.items()}
        for key, row in zip(first_keys, table, strict=True)
    }
    terms: list[Scalar] = []
    for first, second in zip(left, right, strict=True):
        require(len(terms) + len(first) * len(second), "This local error")
        for a, x in first.items():
            against: Vector = {}
            for u, number in x.items():
                add_into(against, rows[u], number)
            for b, y in second.items():
                mean = total(number * against[v] for v, number in y.items() if v in against)
                terms.append(mean * a * b)
    return total(terms)


def _keys_in(layers: _Layers) -> list[Any]:
    return list({key: None for part in layers for vector in part.values() for key in vector})
