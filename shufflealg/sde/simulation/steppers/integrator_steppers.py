"""The forms in which an Integrator takes a step."""

from abc import abstractmethod
from itertools import combinations
from math import sqrt

import numpy as np

from ....algebra.maps.endomorphism import bind
from ....algebra.scalars.exact import brief
from ....kernel.words.letters import GRADINGS, sorted_words
from ....runtime.errors import InvalidValueError
from ....schemes.integrator import Integrator
from ....schemes.kinds.definition import Definition
from ....schemes.scheme import definition_of
from ....schemes.series.cut_integrators import last_grade
from ....schemes.series.map_coefficients import Inverse, Inversion, MapCoefficients
from ..fields.field_sums import Weights
from ..fields.float_fields import FloatFields
from ..fields.functions import FloatFunction, added
from ..fields.matrix_fields import MatrixFields, MatrixSum
from ..fields.matrix_functions import principal_roots
from ..noise.batches import Grid
from ..noise.draws import as_float
from ..noise.signatures import Integrals
from .scheme_steppers import SeriesStepper
from .stepper import StepInput, Stepper
from .word_sums import WordSums

_FORMS = ("series", "exact", "runge-kutta")


class _ExactStepper(Stepper):
    """f⁻¹(σ̂) y with no series for f⁻¹, and then the mean terms."""

    def __init__(self, fields: FloatFields, maps: Inversion, name: str, grid: Grid) -> None:
        super().__init__(fields, name, grid)
        sums, last = WordSums(fields, maps, name, grid.h), maps.series_grade
        series, whole = bind(maps.series, fields.alphabet), MapCoefficients(maps, fields.alphabet)
        grade = GRADINGS[maps.grading]
        self.series = sums.through(last, series.on_word)
        self.means = sums.with_means(
            last, lambda word: {(): whole.added_mean(word)} if grade(word) > last else {}
        )
        self._read_variables(self.series.monomials)
        # Time runs along a flow only if V_0 is in the series.
        self.duration = grid.h * bool(fields.alphabet.drift and series.on_word((0,)))

    @abstractmethod
    def _invert(self, weights: Weights, y: np.ndarray, time: float) -> np.ndarray: ...

    def move(self, y: np.ndarray, step: StepInput) -> np.ndarray:
        paths = y.shape[1]
        moved = self._invert(self.series.weights(step.integrals, paths), y, step.time)
        means = self.means.weights(step.integrals, paths)
        return added(moved, self.means.parts(means, y, step.time))


class ExponentialStepper(_ExactStepper):
    """Castell–Gaines: the Lie series is a vector field, which is followed for unit time."""

    def _invert(self, weights: Weights, y: np.ndarray, time: float) -> np.ndarray:
        return self.series.flow(weights, y, time, self.duration)


class RootStepper(_ExactStepper):
    """x = σ + (σ² + ε)^(1/2), on the branch that is 1 where σ = f(1) = (1 − ε)/2."""

    series: MatrixSum

    def __init__(self, fields: MatrixFields, maps: Inversion, name: str, grid: Grid) -> None:
        super().__init__(fields, maps, name, grid)
        self.epsilon = as_float(maps.epsilon)

    def _invert(self, weights: Weights, y: np.ndarray, time: float) -> np.ndarray:
        series = self.series.as_matrices(weights)
        unit = np.eye(series.shape[1])
        series += (1 - self.epsilon) / 2 * unit
        name = "I + σ²" if self.epsilon == 1 else "εI + σ²"
        root = principal_roots(series @ series + self.epsilon * unit, name)
        return self.series.times_state(series + np.sign(1 + self.epsilon) * root, y)


class DifferenceStepper(Stepper):
    """Rößler's schemes SRI2 and SRS2: Milstein's, with differences in place of derivatives."""

    def __init__(self, fields: FloatFields, name: str, grid: Grid) -> None:
        super().__init__(fields, name, grid)
        calculus, noises = fields.symbolic.calculus, range(1, fields.noises + 1)
        self.drift, *self.diffusions = (fields.column(a, calculus) for a in (0, *noises))
        share = grid.h * float(calculus.correction)
        self.means = {pair: share * value for pair, value in fields.covariance.items()}
        self.words = sorted_words(word for n in (1, 2) for word in combinations(noises, n))

    def _double(self, i: int, j: int, integrals: Integrals) -> np.ndarray:
        """The double integral in the equation's own calculus."""
        if i == j:
            double = integrals[i,] ** 2 / 2
        else:
            double = integrals[i, j] if i < j else integrals[i,] * integrals[j,] - integrals[j, i]
        return np.asarray(double - self.means.get((i, j), 0))

    def move(self, y: np.ndarray, step: StepInput) -> np.ndarray:
        def at(field: FloatFunction, point: np.ndarray, delay: float = 0) -> np.ndarray:
            return added(np.zeros(y.shape), field(point, time + delay))

        h, root, (time, integrals, _) = self.grid.h, sqrt(self.grid.h), step
        columns = dict(enumerate((at(column, y) for column in self.diffusions), 1))
        ahead = y + h * at(self.drift, y)
        total = (y + ahead + h * at(self.drift, ahead, h)) / 2
        for j, column in enumerate(self.diffusions, 1):
            shift = sum(b * self._double(i, j, integrals) for i, b in columns.items()) / root
            difference = at(column, ahead + shift, h) - at(column, ahead - shift, h)
            total += columns[j] * integrals[j,] + root / 2 * difference
        return total


def integrator_stepper(
    fields: FloatFields,
    method: Definition,
    maps: Inversion,
    keep: int | None,
    form: str | None,
    name: str,
    grid: Grid,
) -> Stepper:
    last, form = last_grade(maps, keep), _read_form(fields, maps, keep, form)
    stepper: Stepper
    if form == "runge-kutta":
        if method != definition_of(Integrator.taylor(2, grading="variance")):
            raise InvalidValueError(
                f'form="runge-kutta" is a form of Milstein\'s method, not of {method}. Pass '
                'Integrator.taylor(2, grading="variance").'
            )
        stepper = DifferenceStepper(fields, name, grid)
    elif form == "series" or maps.inverse is Inverse.NONE:
        coefficient = MapCoefficients(maps, fields.alphabet, last).coefficient
        change = WordSums(fields, maps, name, grid.h).with_means(last, coefficient)
        stepper = SeriesStepper(fields, change, name, grid)
    elif maps.inverse is Inverse.EXPONENTIAL:
        stepper = ExponentialStepper(fields, maps, name, grid)
    elif maps.inverse is Inverse.ROOT and isinstance(fields, MatrixFields):
        stepper = RootStepper(fields, maps, name, grid)
    else:
        raise InvalidValueError(
            f"{method} has no exact inverse on this equation: the Lie series always has one, "
            'and sinhlog on linear equations with constant coefficients. Use form="series".'
        )
    stepper.depth = maps.depth
    return stepper


def _read_form(fields: FloatFields, maps: Inversion, keep: int | None, form: str | None) -> str:
    if form is None:
        # A mean in the exponent is there to keep invariants, which only the exponential does.
        prefers_flow = not isinstance(fields, MatrixFields) or maps.series_grade > maps.depth
        is_flow = maps.inverse is Inverse.EXPONENTIAL and prefers_flow and keep is None
        return "exact" if is_flow else "series"
    if not isinstance(form, str) or (form := form.lower()) not in _FORMS:
        raise InvalidValueError(f"There is no form {brief(form)}. Use one of {_FORMS}.")
    if form != "series" and keep is not None:
        raise InvalidValueError(f'keep cuts a series, and form="{form}" has none. Leave it out.')
    return form
