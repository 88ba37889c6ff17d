"""One step as a formula in the state, t and iterated integrals."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, reduce
from itertools import chain
from typing import NamedTuple

from sympy import Eq, Expr, Matrix, Piecewise, Rational, Symbol

from ....algebra.scalars.coefficients import Scalar, to_sympy
from ....algebra.scalars.exact import t
from ....kernel.words.vectors import add_into
from ....runtime.progress import progress
from ....runtime.size_limits import require
from ....schemes.kinds.definition import Definition
from ....schemes.kinds.stages import Stages
from ....schemes.kinds.written_stages import (
    NamedPoints,
    WrittenStages,
    at_point,
    by_name,
    require_writable,
)
from ....schemes.series.cut_integrators import DEFAULT_KEEP, CutIntegrator
from ....schemes.series.map_coefficients import Inversion
from ....stochastic.calculus import as_calculus
from ....stochastic.facts import Fact
from ....stochastic.polynomials import Polynomial
from ....stochastic.unit_step import with_steps
from ...display.step_lines import NamedStages, Omitted
from ...display.step_matrices import StepMatrix
from ...fields.product_sums import ProductSum, join_products, multiply_sums, split_products
from ...fields.updates import read_updates
from ...fields.vector_fields import VectorFields
from .graded import GradedSteps
from .integral_forms import IntegralForm
from .runners import EquationRunner, Odds


class WrittenStep(NamedTuple):
    """The new state in the user's symbols. ``cut`` is the last grade of a series that goes on."""

    entries: list[Expr]
    cut: int | None = None
    stages: NamedStages | None = None


class StepWriter(EquationRunner[WrittenStep]):
    def __init__(self, fields: VectorFields, keep: object, form: IntegralForm) -> None:
        super().__init__(fields, keep)
        self._form = form

    def series(self, method: Definition) -> Odds[WrittenStep]:
        last = DEFAULT_KEEP if self.keep is None else self.keep
        found: Odds[WrittenStep] = []
        for chance, step in method.run(GradedSteps(self.fields, last)):
            step.require_room(last)
            grades = range(1, last + 1)
            terms = ((with_steps(x, g), image) for g in grades for x, image in step.changes(g))
            found.append((chance, WrittenStep(self._summed(terms), last)))
        return found

    def inversion(self, method: Definition, maps: Inversion) -> Odds[WrittenStep]:
        step = CutIntegrator(maps, self.fields.alphabet, self.keep)
        terms = (
            (self.alphabet.calculus.polynomial(vector), image)
            for word in progress(step.words(f"A step of {method}"), "step")
            if (vector := step.coefficient(word)) and any(image := self.fields.image(word))
        )
        return [(1, WrittenStep(self._summed(terms), step.keep if step.is_cut else None))]

    def stages(self, method: Definition, stages: Stages) -> Odds[WrittenStep]:
        fields = self.fields
        columns = {letter: list(fields.columns[:, letter]) for letter in stages.weights}
        if 0 in columns and fields.calculus != stages.calculus:
            columns[0] = list(
                map(join_products, fields.field(0, as_calculus(stages.calculus))[:-1])
            )
        written = WrittenStages(
            stages, fields.variables, columns, lambda x, g: self._form.expression(with_steps(x, g))
        )
        if self.keep is not None or not written.is_solvable:
            return self.series(method)
        entries = list(map(fields.in_symbols, written.step()))
        self._form.require_written(entries)
        points: NamedPoints = []
        update = written.step(points) if stages.is_explicit else []
        return [(1, WrittenStep(entries, None, self._named(points, update)))]

    def updates(
        self, method: Definition, updates: Sequence[Mapping[Symbol, Expr]]
    ) -> Odds[WrittenStep]:
        if self.keep is not None:
            return self.series(method)
        state = self.fields.variables[:-1]
        read = read_updates(self.fields, updates, self._form.expression)

        def moved(point: list[Expr], update: Mapping[int, Expr]) -> list[Expr]:
            before = dict(zip(state, point, strict=True))
            found = [at_point(update[i], before) if i in update else x for i, x in enumerate(point)]
            require_writable(found)
            return found

        entries = list(map(self.fields.in_symbols, reduce(moved, read, list(state))))
        self._form.require_written(entries)
        points: NamedPoints = []
        named = reduce(
            lambda x, update: by_name(moved(x, update), x, points), read[:-1], list(state)
        )
        return [(1, WrittenStep(entries, None, self._named(points, moved(named, read[-1]))))]

    def _named(self, points: NamedPoints, update: list[Expr]) -> NamedStages | None:
        """The stages that the update depends on, in the user's symbols."""
        in_symbols = self.fields.in_symbols
        needed: set[Symbol] = Matrix(update).free_symbols
        kept: NamedPoints = []
        for point in reversed(points):
            used = {i: (name, in_symbols(x)) for i, (name, x) in point.items() if name in needed}
            needed = needed.union(*(x.free_symbols for _, x in used.values()))
            kept[:0] = [used] if used else []
        return NamedStages(kept, list(map(in_symbols, update))) if kept else None

    def _summed(self, terms: Iterable[tuple[Polynomial, list[ProductSum]]]) -> list[Expr]:
        """The state, plus each coefficient times its function of the state."""
        components: list[dict[Expr, ProductSum]] = [{} for _ in range(self.fields.size)]
        size = 0
        start: Polynomial = {(): 1}
        for coefficient, image in chain([(start, self.fields.image(()))], terms):
            for random, value in self._form.terms(coefficient).items():
                for component, part in zip(components, image, strict=True):
                    function = component.setdefault(random, {})
                    size -= len(function)
                    add_into(function, *_scaled(part, value))
                    require(size := size + len(function), "This step")
        in_symbols = cache(self.fields.in_symbols)
        return [
            self._form.joined(
                {
                    random: join_products({in_symbols(p): c for p, c in function.items() if c})
                    for random, function in component.items()
                }
            )
            for component in components
        ]


def step_matrix(
    fields: VectorFields, method: Definition, keep: object, form: IntegralForm
) -> StepMatrix:
    """A mixture chooses by a random variable of its own."""
    chances, steps = zip(*method.run(StepWriter(fields, keep, form)), strict=True)
    entries = steps[0].entries
    if len(steps) > 1:
        from sympy.stats import FiniteRV  # late: it takes longer to load than this package

        choice = FiniteRV("choice", dict(enumerate(map(to_sympy, chances), 1)))
        conditions = [*(Eq(choice, k) for k in range(1, len(steps))), True]
        columns = zip(*(step.entries for step in steps), strict=True)
        entries = [Piecewise(*zip(x, conditions, strict=True)) for x in columns]
    return StepMatrix.of(
        Matrix(entries),
        fields.symbols[:-1],
        form.variables.grades if form.variables else None,
        variables=form.variables.definitions if form.variables else None,
        alphabet=fields.setting,
        omitted=_omitted([step.cut for step in steps if step.cut is not None], fields),
        stages=steps[0].stages if len(steps) == 1 else None,
    )


def _omitted(cuts: list[int], fields: VectorFields) -> Omitted:
    """A word is no longer than its variance grade. With jumps no power of t gives its size."""
    if not cuts:
        return None
    return t ** Rational(min(cuts) + 1, 2) if Fact.BROWNIAN in fields.setting._facts else ...


def _scaled(function: ProductSum, value: Scalar) -> tuple[ProductSum, Scalar]:
    """A function and a rational factor whose product is that of these two."""
    if to_sympy(value).is_Rational:
        return function, value
    return multiply_sums(function, split_products(to_sympy(value))), 1
