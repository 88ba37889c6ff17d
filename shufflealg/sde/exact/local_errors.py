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
from ...kernel.words.vectors import Vector, add_into
from ...runtime.progress import progress
from ...runtime.size_limits import require
from ...schemes.series.random_polynomials import Monomial
from ...stochastic.facts import Fact
from ..fields.point_values import PointValues
from .scheme_cases import Case
from .step_coefficients import StepCoefficients

# A sum of random variables: of integrals by their words, or of monomials.
_Random = Mapping[Any, Scalar]
# Per component, Σ remainder × F(y0), as rational sums that each have a symbolic factor.
_Layers = list[dict[Scalar, Vector]]
# For each random variable on the left, {index on the right: the mean of their product}.
_Moments = Callable[[Sequence[Any], Sequence[Any]], Iterable[dict[int, Scalar]]]


def local_error(cases: Sequence[Case], values: PointValues, order: int) -> Expr:
    by_power: dict[Expr, Scalar] = {}
    for case in cases:
        add_into(by_power, _error(case, values, order), case.probability)
    return Add(*(expanded(value) * t**power for power, value in by_power.items()))


def _error(case: Case, values: PointValues, order: int) -> dict[Expr, Scalar]:
    """The errors of the grades a and b add to the power (a + b)/2 of t."""
    setting, method = case.fields.setting, case.coefficients
    work = f"The local error through t**{order}"
    if method is None:
        errors, moments = _by_grade(case, values, order, work), _monomial_moments(case)
    elif Fact.SELF_SIMILAR in setting.facts:
        lowest = method.depth + 1
        words = method.words_between(lowest, 2 * order - lowest, "variance", work)
        errors, moments = _by_weight(method, values, words), _word_moments(method)
    else:
        return _with_jumps(method, values, order, work)
    found: dict[Expr, Scalar] = {}
    for a, b in ((a, b) for a in errors for b in errors if a <= b and a + b <= 2 * order):
        if method is None or (a + b) % 2 == 0:
            value = _mean_product(errors[a], errors[b], moments)
            add_into(found, {Rational(a + b, 2): value}, 1 if a == b else 2)
    return found


def _with_jumps(
    method: StepCoefficients, values: PointValues, order: int, work: str
) -> dict[Expr, Scalar]:
    """A moment is no single power of t. Past the step's own words, I_w adds t**len(w) or more."""
    own = method.words
    longer = method.words_between(method.depth // 2, order, "length", work)
    terms = _remainders(method, values, list(dict.fromkeys([*own, *longer])))
    error = _layers((remainder, image) for _, remainder, image in terms)
    exact = expanded(_mean_product(error, error, _word_moments(method)))
    if not exact.is_polynomial(t):
        exact = series(exact, t, 0, order + 1).removeO()
    found: dict[Expr, Scalar] = {}
    for term in summands(exact):
        value, power = term.as_coeff_exponent(t)
        if power <= order:
            add_into(found, {power: to_scalar(value)})
    return found


def _remainders(
    method: StepCoefficients, values: PointValues, words: list[Letters]
) -> Iterator[tuple[Letters, Vector, list[Scalar]]]:
    for word in progress(words, "local error"):
        image = values.of(values.fields.image(word))
        if any(image) and (remainder := method.remainder(word)):
            yield word, remainder, image


def _by_weight(
    method: StepCoefficients, values: PointValues, words: list[Letters]
) -> dict[int, _Layers]:
    terms: dict[int, list[tuple[_Random, list[Scalar]]]] = {}
    for word, remainder, image in _remainders(method, values, words):
        terms.setdefault(weight(word), []).append((remainder, image))
    return {grade: _layers(found) for grade, found in terms.items()}


def _by_grade(case: Case, values: PointValues, order: int, work: str) -> dict[int, _Layers]:
    errors: dict[int, _Layers] = {}
    require(order**2, work)
    case.series.moments.work = work
    for grade in range(1, 2 * order):
        if grade + min(errors, default=grade) > 2 * order:
            break
        indices = progress(case.series.indices(grade), "local error")
        images = ((index, values.of(case.image(index))) for index in indices)
        layers = _layers((case.remainder(index), image) for index, image in images if any(image))
        if any(layers):
            errors[grade] = layers
    return errors


def _layers(terms: Iterable[tuple[_Random, list[Scalar]]]) -> _Layers:
    parts: dict[int, dict[Any, list[Scalar]]] = {}
    for remainder, image in terms:
        for place, value in enumerate(image):
            component = parts.setdefault(place, {})
            for key, factor in remainder.items() if value else ():
                component.setdefault(key, []).append(factor * value)
    return [by_monomial({key: total(x) for key, x in part.items()}) for part in parts.values()]


def _word_moments(method: StepCoefficients) -> _Moments:
    alphabet = method.alphabet

    def moments(left: Sequence[Letters], right: Sequence[Letters]) -> Iterator[dict[int, Scalar]]:
        cost = len(left) * len(right) * alphabet.moment_cost
        require(cost, "The second moments of this step", "entries")
        for row in alphabet.driver.moments(left, right, alphabet.is_ito):
            yield method.scaled(row)

    return moments


def _monomial_moments(case: Case) -> _Moments:
    def moments(left: Sequence[Monomial], right: Sequence[Monomial]) -> Iterator[dict[int, Scalar]]:
        mean = case.series.moments.mean_product
        for a in left:
            yield {place: mean({a: 1}, {b: 1}) for place, b in enumerate(right)}

    return moments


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
    terms = []
    for first, second in zip(left, right, strict=True):
        require(10 * len(first) * len(second), "This local error")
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
