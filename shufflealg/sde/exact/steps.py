"""One step as a formula in the state, t and iterated integrals."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cache

from sympy import Add, Eq, Expr, Matrix, Mul, Piecewise, S

from ...algebra.scalars.coefficients import Scalar, to_scalar, to_sympy
from ...algebra.words.bridge import Polynomial
from ...kernel.words.vectors import add_into
from ...runtime.progress import progress
from ...runtime.size_limits import require
from ...runtime.work import metered
from ...schemes.kinds.recipes import Row, Stages
from ...schemes.series.random_polynomials import RandomPolynomial, with_step
from ...stochastic.integrals import polynomial_of_words
from ..fields.product_sums import ProductSum, join_products, multiply_sums, split_products
from ..fields.vector_fields import VectorFields
from .integral_forms import IntegralForm
from .scheme_cases import Case

# The series of a splitting or an implicit tableau keeps strong and weak order 2 through this grade.
_DEFAULT_KEEP = 5


@metered("This step")
def step_formula(cases: list[Case], form: IntegralForm) -> Matrix:
    """A mixture chooses by a random variable of its own."""
    steps = [_step(case, form) for case in cases]
    if len(cases) == 1:
        return Matrix(steps[0])
    from sympy.stats import FiniteRV  # late: it takes longer to load than this package

    odds = {k: to_sympy(case.probability) for k, case in enumerate(cases, 1)}
    choice = FiniteRV("choice", odds)
    conditions = [*(Eq(choice, k) for k in range(1, len(cases))), True]
    return Matrix([Piecewise(*zip(x, conditions, strict=True)) for x in zip(*steps, strict=True)])


def _step(case: Case, form: IntegralForm) -> list[Expr]:
    if isinstance(case.recipe, Stages) and case.recipe.is_explicit and case.keep is None:
        return _StageByStage(case.fields, case.recipe, form).step()
    components: list[dict[Expr, ProductSum]] = [{} for _ in range(case.fields.size)]
    size = 0
    for coefficient, image in _terms(case):
        for random, value in form.terms(coefficient).items():
            require(size := size + sum(map(len, image)), "This step")
            for component, part in zip(components, image, strict=True):
                add_into(component.setdefault(random, {}), *_scaled(part, value))
    in_symbols = cache(case.fields.in_symbols)
    return [
        form.joined(
            {
                random: join_products({in_symbols(p): c for p, c in function.items() if c})
                for random, function in component.items()
            }
        )
        for component in components
    ]


def _scaled(function: ProductSum, value: Scalar) -> tuple[ProductSum, Scalar]:
    """A function and a rational factor whose product is that of these two."""
    if to_sympy(value).is_Rational:
        return function, value
    return multiply_sums(function, split_products(to_sympy(value))), 1


def _terms(case: Case) -> Iterator[tuple[Polynomial, list[ProductSum]]]:
    """The coefficients, in t, each with the function of the state that it multiplies."""
    fields = case.fields
    yield {(): 1}, fields.image(())
    if (method := case.coefficients) is None:
        for index in case.indices_through(_DEFAULT_KEEP if case.keep is None else case.keep):
            if (coefficient := case.coefficient(index)) and any(image := case.image(index)):
                yield _in_t(coefficient, case.series.basis.grade(index)), image
        return
    for word in progress(method.words[1:], "step"):
        if (vector := method.coefficient(word)) and any(image := fields.image(word)):
            yield polynomial_of_words(method.in_t(word, vector), fields.setting.is_ito), image


def _in_t(coefficient: RandomPolynomial, grade: int) -> Polynomial:
    found: Polynomial = {}
    for m, value in coefficient.items():
        product = tuple(((word, False), power) for word, power in Counter(m.words).items())
        add_into(found, {product: to_scalar(with_step(value, grade - m.weight) * Mul(*m.draws))})
    return found


class _StageByStage:
    """An explicit tableau, with each stage put into the fields as they were written."""

    def __init__(self, fields: VectorFields, stages: Stages, form: IntegralForm) -> None:
        self._fields, self._stages, self._form = fields, stages, form
        self._columns = {letter: list(fields.columns[:, letter]) for letter in stages.weights}
        if 0 in self._columns and fields.is_ito != (stages.calculus == "ito"):
            self._columns[0] = list(map(join_products, fields.field(0, not fields.is_ito)[:-1]))
        self._slopes: dict[tuple[int, int], list[Expr]] = {}
        self._points: dict[int, list[Expr]] = {}
        self._lengths: dict[Expr, int] = {}

    def step(self) -> list[Expr]:
        found = [self._fields.in_symbols(x) for x in self._advanced(self._stages.weights)[:-1]]
        if self._form.variables is not None:
            self._form.variables.require_none_in(found)
        return found

    def _advanced(self, rows: Mapping[int, Row]) -> list[Expr]:
        """The state, and then time."""
        parts: list[dict[Expr, Expr]] = [{} for _ in self._fields.variables]
        for letter, row in rows.items():
            for stage, entry in enumerate(row):
                if entry:
                    factor = self._form.expression(_in_t(entry, 1 if letter else 2))
                    for part, slope in zip(parts, self._slope(letter, stage), strict=True):
                        add_into(part, {slope: factor})
        point = [
            Add(y, *(slope * factor for slope, factor in part.items()))
            for y, part in zip(self._fields.variables, parts, strict=True)
        ]
        require(20 * sum(map(self._length, point)), "Writing out the stages of this step")
        return point

    def _slope(self, letter: int, stage: int) -> list[Expr]:
        if (letter, stage) not in self._slopes:
            column, variables = self._columns[letter], self._fields.variables
            if any(entry.has(*variables) for entry in column):
                point = dict(zip(variables, self._point(stage), strict=True))
                column = [entry.subs(point, simultaneous=True) for entry in column]
            self._slopes[letter, stage] = [*column, S.Zero if letter else S.One]
        return self._slopes[letter, stage]

    def _point(self, stage: int) -> list[Expr]:
        if stage not in self._points:
            rows = {letter: matrix[stage] for letter, matrix in self._stages.matrices.items()}
            self._points[stage] = self._advanced(rows)
        return self._points[stage]

    def _length(self, expr: Expr) -> int:
        """The number of nodes when written out, which grows exponentially with the stages."""
        if expr not in self._lengths:
            self._lengths[expr] = 1 + sum(map(self._length, expr.args))
        return self._lengths[expr]
