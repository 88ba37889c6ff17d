"""One step on one equation, grade by grade: random coefficients times functions of the state."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence

from sympy import Expr, Symbol

from ....algebra.scalars.coefficients import Scalar, to_sympy
from ....algebra.scalars.decisions import decide_zero
from ....runtime.errors import InvalidValueError
from ....runtime.progress import progress
from ....schemes.kinds.definition import Definition
from ....schemes.kinds.stages import Stages
from ....schemes.series.basis import Index
from ....schemes.series.branches import Branch
from ....schemes.series.cut_integrators import last_grade
from ....schemes.series.exact_flows import ExactFlow
from ....schemes.series.map_coefficients import Inversion
from ....schemes.series.step_series import StepSeries
from ....stochastic.polynomials import Polynomial, linear_combination
from ...fields.point_values import Point, PointValues
from ...fields.product_sums import ProductSum, split_products
from ...fields.updates import read_updates
from ...fields.vector_fields import VectorFields
from .random_series import RandomSeries, SeriesReader, constant
from .runners import EquationRunner, Odds, without_idle_noises


class GradedStep(ABC):
    """The terms of the variance grade g are at t = 1, and have the size t**(g/2)."""

    @abstractmethod
    def changes(self, grade: int) -> Iterator[tuple[Polynomial, list[ProductSum]]]:
        """The terms of the new state minus the old."""

    @abstractmethod
    def errors(self, grade: int, values: PointValues) -> Iterator[tuple[Polynomial, list[Scalar]]]:
        """The terms of the solution minus the new state, from one point."""

    def require_room(self, last: int) -> None:  # noqa: B027
        """Refuse at once if the terms through this grade are known to be too many."""


class SeriesStep(GradedStep):
    """One branch of a series in words or trees, cut after the grade ``keep`` if there is one."""

    def __init__(
        self, fields: VectorFields, series: StepSeries, branch: Branch, keep: int | None
    ) -> None:
        self._fields, self._series, self._branch, self._keep = fields, series, branch, keep
        self.basis = series.basis

    def terms(self) -> Iterator[tuple[Index, Polynomial]]:
        """Those of a series that is cut."""
        self.require_room(last := self._keep or 0)
        indices = [index for grade in range(1, last + 1) for index in self._series.indices(grade)]
        for index in progress(indices, "step"):
            if coefficient := self._coefficient(index):
                yield index, coefficient

    def require_room(self, last: int) -> None:
        self._series.indices(last)

    def _coefficient(self, index: Index) -> Polynomial:
        is_cut = self._keep is not None and self.basis.grade(index) > self._keep
        return {} if is_cut else self._branch.coefficient(index)

    def changes(self, grade: int) -> Iterator[tuple[Polynomial, list[ProductSum]]]:
        for index in progress(self._series.indices(grade), "step"):
            if (coefficient := self._coefficient(index)) and any(image := self._image(index)):
                yield coefficient, image

    def errors(self, grade: int, values: PointValues) -> Iterator[tuple[Polynomial, list[Scalar]]]:
        for index in progress(self._series.indices(grade), "local error"):
            if any(image := values.of(self._image(index))):
                parts = (self._series.exact(index), 1), (self._coefficient(index), -1)
                yield linear_combination(parts), image

    def _image(self, index: Index) -> list[ProductSum]:
        return self._fields.function_of(self.basis, index)


def series_steps(fields: VectorFields, series: StepSeries, keep: int | None) -> Odds[SeriesStep]:
    if not series.basis.on_trees:
        series = series.in_basis(fields.words)
    return [(b.probability, SeriesStep(fields, series, b, keep)) for b in series.branches]


class FlowStep(GradedStep):
    """The solution itself, as Σ J_w V_w y."""

    def __init__(self, fields: VectorFields) -> None:
        self._fields = fields
        self._exact = ExactFlow(fields.alphabet, fields.words)

    def changes(self, grade: int) -> Iterator[tuple[Polynomial, list[ProductSum]]]:
        for word in progress(self._exact.basis.indices(self._fields.alphabet, grade), "solution"):
            if any(image := self._fields.image(word)):
                yield self._exact(word), image

    def errors(self, grade: int, values: PointValues) -> Iterator[tuple[Polynomial, list[Scalar]]]:
        return iter(())


class FormulaStep(GradedStep):
    """Updates of the state, expanded in √t and cut after the grade ``keep`` if there is one."""

    def __init__(
        self,
        fields: VectorFields,
        updates: Sequence[Mapping[int, Expr]],
        keep: int | None,
        point: Point,
    ) -> None:
        self._flow, self._keep, state = FlowStep(fields), keep, fields.variables[:-1]

        def refusal(reason: str) -> InvalidValueError:
            return InvalidValueError(
                f"This formula has no series in sqrt(t) with polynomial coefficients: {reason}. "
                "Its step can still be written out, and simulated."
            )

        moved: dict[Symbol, RandomSeries] = {}
        for update in updates:
            read = SeriesReader(moved, refusal, point).read
            moved = moved | {state[place]: read(x) for place, x in update.items()}
        self._new = [moved.get(y, constant(y)) for y in state]
        for y, new in zip(state, self._new, strict=True):
            early = [
                linear_combination([(new[k], 1), (constant(y)[k], -1)])
                for k in range(min(new.low, 0), 1)
            ]
            if not all(decide_zero(value) for x in early for value in x.values()):
                raise refusal(f"the new {y.name} does not tend to {y.name} as t → 0")

    def changes(self, grade: int) -> Iterator[tuple[Polynomial, list[ProductSum]]]:
        parts = (
            [new[grade] for new in self._new] if self._keep is None or grade <= self._keep else []
        )
        for product in dict.fromkeys(product for part in parts for product in part):
            yield {product: 1}, [split_products(to_sympy(part.get(product, 0))) for part in parts]

    def errors(self, grade: int, values: PointValues) -> Iterator[tuple[Polynomial, list[Scalar]]]:
        for step, sign in ((self._flow, 1), (self, -1)):
            for coefficient, image in step.changes(grade):
                yield coefficient, [sign * value for value in values.of(image)]


def by_component(terms: Iterable[tuple[Polynomial, list[Scalar]]], size: int) -> list[Polynomial]:
    listed = list(terms)
    return [linear_combination((x, at[i]) for x, at in listed if at[i]) for i in range(size)]


class GradedSteps(EquationRunner[GradedStep]):
    """An integrator is the formula of ``SDE.step``. Other series are cut only at ``keep``."""

    def __init__(
        self, fields: VectorFields, keep: object = None, point: Point | None = None
    ) -> None:
        super().__init__(fields, keep)
        self._point = point or {}

    def series(self, method: Definition) -> Odds[GradedStep]:
        return [*series_steps(self.fields, method.step_series(self.alphabet), self.keep)]

    def stages(self, method: Definition, stages: Stages) -> Odds[GradedStep]:
        """Under additive noise most trees vanish, and need not be listed."""
        alphabet = without_idle_noises(self.alphabet, self.fields, method)
        if not self.fields.columns[:, 1:].has(*self.fields.variables):
            alphabet = alphabet._replace(fields="additive")
        return [*series_steps(self.fields, method.step_series(alphabet), self.keep)]

    def updates(
        self, method: Definition, updates: Sequence[Mapping[Symbol, Expr]]
    ) -> Odds[GradedStep]:
        return [
            (
                1,
                FormulaStep(
                    self.fields, read_updates(self.fields, updates), self.keep, self._point
                ),
            )
        ]

    def inversion(self, method: Definition, maps: Inversion) -> Odds[GradedStep]:
        series = method.step_series(self.fields.alphabet, last_grade(maps, self.keep))
        return [*series_steps(self.fields, series, None)]
