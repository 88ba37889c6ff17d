"""One step on one equation, grade by grade: random coefficients times functions of the state."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from ...algebra.scalars.coefficients import Scalar
from ...runtime.progress import progress
from ...schemes.kinds.definition import Definition
from ...schemes.series.basis import Basis, Index
from ...schemes.series.cut_integrators import last_grade
from ...schemes.series.map_coefficients import Inversion
from ...schemes.series.random_polynomials import RandomPolynomial, linear_combination
from ...schemes.series.step_series import Branch, StepSeries
from ..fields.point_values import PointValues
from ..fields.product_sums import ProductSum
from ..fields.vector_fields import VectorFields
from .runners import EquationRunner, Odds

# A series that must be cut keeps strong and weak order 2 through this variance grade.
DEFAULT_KEEP = 5


class GradedStep(ABC):
    """The terms of the variance grade g are at t = 1, and have the size t**(g/2)."""

    @abstractmethod
    def changes(self, grade: int) -> Iterator[tuple[RandomPolynomial, list[ProductSum]]]:
        """The terms of the new state minus the old."""

    @abstractmethod
    def errors(
        self, grade: int, values: PointValues
    ) -> Iterator[tuple[RandomPolynomial, list[Scalar]]]:
        """The terms of the solution minus the new state, from one point."""


class SeriesStep(GradedStep):
    """One branch of a series in words or trees, cut after the grade ``keep`` if there is one."""

    def __init__(
        self, fields: VectorFields, series: StepSeries, branch: Branch, keep: int | None
    ) -> None:
        self._fields, self.series, self._branch, self.keep = fields, series, branch, keep

    def coefficient(self, index: Index) -> RandomPolynomial:
        is_cut = self.keep is not None and self.series.basis.grade(index) > self.keep
        return {} if is_cut else self._branch.coefficient(index)

    def changes(self, grade: int) -> Iterator[tuple[RandomPolynomial, list[ProductSum]]]:
        for index in progress(self.series.indices(grade), "step"):
            if (coefficient := self.coefficient(index)) and any(image := self._image(index)):
                yield coefficient, image

    def errors(
        self, grade: int, values: PointValues
    ) -> Iterator[tuple[RandomPolynomial, list[Scalar]]]:
        for index in progress(self.series.indices(grade), "local error"):
            if any(image := values.of(self._image(index))):
                parts = (self.series.exact(index), 1), (self.coefficient(index), -1)
                yield linear_combination(parts), image

    def _image(self, index: Index) -> list[ProductSum]:
        return self._fields.function_of(self.series.basis, index)


def series_steps(fields: VectorFields, series: StepSeries, keep: int | None) -> Odds[SeriesStep]:
    if not series.basis.on_trees:
        series = series.in_basis(Basis(False, fields.setting.calculus))
    return [(b.probability, SeriesStep(fields, series, b, keep)) for b in series.branches]


class GradedSteps(EquationRunner[GradedStep]):
    """An integrator is the formula of ``SDE.step``. Other series are cut only at ``keep``."""

    def series(self, method: Definition) -> Odds[GradedStep]:
        return [*series_steps(self.fields, method.step_series(self.alphabet), self.keep)]

    def inversion(self, method: Definition, maps: Inversion) -> Odds[GradedStep]:
        series = method.step_series(self.fields.alphabet, last_grade(maps, self.keep))
        return [*series_steps(self.fields, series, None)]
