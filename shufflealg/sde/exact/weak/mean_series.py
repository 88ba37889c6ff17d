"""Series in t for the mean of a function: after the flow, after one step, and their logarithm."""

from fractions import Fraction

from sympy import Add, Expr, Rational, factor_terms
from sympy.core.function import AppliedUndef

from ....algebra.scalars.coefficients import Scalar, summands, to_sympy
from ....algebra.scalars.exact import t
from ....kernel.words.vectors import add_into, without_zeros
from ....runtime.progress import progress
from ....runtime.size_limits import require
from ...display.means import with_primes
from ...fields.point_values import PointValues
from ...fields.product_sums import ProductSum
from ...fields.vector_fields import VectorFields
from .operators import StepMeans, generator

#: {variance grade g: the function that multiplies t**(g/2)}
FunctionSeries = dict[int, ProductSum]


def flow_mean(fields: VectorFields, phi: ProductSum, order: int) -> FunctionSeries:
    """Σ tᵏ Lᵏφ / k!."""
    found, apply, size = {0: phi}, generator(fields), 0
    for k in progress(range(1, order + 1), "mean"):
        if not (image := apply(found[2 * k - 2])):
            break
        found[2 * k] = {product: number * Fraction(1, k) for product, number in image.items()}
        require(size := size + len(image), "This mean")
    return found


def step_mean(means: StepMeans, phi: ProductSum, order: int) -> FunctionSeries:
    return {0: phi} | _changed(means, {0: phi}, 2 * order)


def weak_error(means: StepMeans, phi: ProductSum, order: int) -> FunctionSeries:
    found: FunctionSeries = flow_mean(means.fields, phi, order) | {0: {}}
    for grade, function in _changed(means, {0: phi}, 2 * order).items():
        add_into(found.setdefault(grade, {}), function, -1)
    return {grade: without_zeros(function) for grade, function in found.items()}


def modified_generator(means: StepMeans, phi: ProductSum, order: int) -> FunctionSeries:
    """log(1 + X) φ / t, where 1 + X is the mean of one step."""
    found: FunctionSeries = {}
    power, last = {0: phi}, 2 * order + 2
    for k in progress(range(1, last + 1), "logarithm"):
        power = _changed(means, power, last)
        for grade, function in power.items():
            add_into(found.setdefault(grade - 2, {}), function, Fraction((-1) ** (k + 1), k))
    return found


def _changed(means: StepMeans, series: FunctionSeries, last: int) -> FunctionSeries:
    """Σ t**(g/2) A_g on a series, through the grade ``last``."""
    found: FunctionSeries = {}
    for own, function in series.items():
        for grade in progress(range(1, last - own + 1), "grades"):
            add_into(found.setdefault(own + grade, {}), means[grade](function))
    return {grade: function for grade, x in found.items() if (function := without_zeros(x))}


def written(values: PointValues, series: FunctionSeries, phi: Expr | None = None) -> Expr:
    """By powers of t, and within each by the derivatives of an undefined observable."""
    fields, by_grade = values.fields, zip(series, values.of(list(series.values())), strict=True)
    calls = set() if phi is None else {call.func for call in phi.atoms(AppliedUndef)}
    calls -= {call.func for call in fields.columns.atoms(AppliedUndef)}

    def collected(value: Scalar) -> Expr:
        if not calls:
            return factor_terms(fields.in_symbols(to_sympy(value)), clear=True)
        groups: dict[Expr, list[Expr]] = {}
        for term in map(fields.in_symbols, summands(value)):
            rest, derivative = term.as_independent(*calls, as_Add=False)
            groups.setdefault(derivative, []).append(rest)
        return Add(*(factor_terms(Add(*terms), clear=True) * key for key, terms in groups.items()))

    terms = (collected(value) * t ** Rational(grade, 2) for grade, value in by_grade)
    return with_primes(Add(*terms), None if phi is None else fields.in_symbols(phi))
