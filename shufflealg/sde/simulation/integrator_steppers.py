"""The forms in which an Integrator takes a step."""

from abc import abstractmethod
from collections.abc import Callable, Iterable
from itertools import combinations
from math import sqrt

import numpy as np

from ...algebra.coefficients import to_sympy
from ...algebra.scalars import brief
from ...kernel.letters import Letters, sorted_words
from ...kernel.vectors import Vector
from ...runtime.errors import InvalidValueError
from ...runtime.progress import progress
from ...schemes.integrators import Integrator
from ..step_coefficients import StepCoefficients, in_lyndon_words, time_power
from .batches import Grid
from .float_fields import FloatFields
from .matrix_fields import MatrixFields, MatrixSum
from .matrix_functions import principal_roots
from .polynomials import FloatPolynomial
from .signatures import Integrals
from .steppers import Step, Stepper

_FORMS = ("series", "exact", "runge-kutta")


def _in_floats(
    words: Iterable[Letters], coefficient: Callable[[Letters], Vector], h: float
) -> dict[Letters, FloatPolynomial]:
    """The coefficients that are not zero, on a step of length h."""
    return {
        word: {
            monomial: float(to_sympy(value)) * h ** time_power(word, monomial)
            for monomial, value in in_lyndon_words(vector).items()
        }
        for word in progress(words, "step")
        if (vector := coefficient(word))
    }


class _IntegratorStepper(Stepper):
    def __init__(self, fields: FloatFields, method: Integrator, grid: Grid) -> None:
        super().__init__(fields, str(method), grid)
        self.depth = method.depth


def _words(fields: FloatFields, scheme: StepCoefficients, mixed: int) -> list[Letters]:
    work = f"A step of {scheme.method} on {scheme.alphabet.describe()}"
    return fields.words(scheme.grade, mixed, max(mixed, scheme.last_mean), work)


class SeriesStepper(_IntegratorStepper):
    """The formula that ``SDE.step`` gives."""

    def __init__(self, fields: FloatFields, scheme: StepCoefficients, grid: Grid) -> None:
        super().__init__(fields, scheme.method, grid)
        words = _words(fields, scheme, scheme.keep)
        self.change = fields.sum(_in_floats(words, scheme.coefficient, grid.h))
        self.words = self.change.words

    def move(self, y: np.ndarray, step: Step) -> np.ndarray:
        return y + self.change.at(self.change.weights(step.integrals, y.shape[1]), y, step.time)


class _ExactStepper(_IntegratorStepper):
    """f⁻¹(σ̂) y with no series for f⁻¹, and then the mean terms."""

    def __init__(self, fields: FloatFields, scheme: StepCoefficients, grid: Grid) -> None:
        super().__init__(fields, scheme.method, grid)
        words = _words(fields, scheme, scheme.method.series_grade)
        series = _in_floats(words, scheme.series, grid.h)
        self.series = fields.sum(series)
        self.means = fields.sum(_in_floats(words, scheme.mean, grid.h))
        self.words = self.series.words
        # Time runs along a flow only if V_0 is in the series.
        self.duration = np.float64(grid.h * float(to_sympy(scheme.series((0,)).get((0,), 0))))

    @abstractmethod
    def _invert(self, weights: np.ndarray, y: np.ndarray, time: np.float64) -> np.ndarray: ...

    def move(self, y: np.ndarray, step: Step) -> np.ndarray:
        paths = y.shape[1]
        moved = self._invert(self.series.weights(step.integrals, paths), y, step.time)
        return moved + self.means.at(self.means.weights(step.integrals, paths), y, step.time)


class ExponentialStepper(_ExactStepper):
    """Castell–Gaines: the Lie series is a vector field, which is followed for unit time."""

    def _invert(self, weights: np.ndarray, y: np.ndarray, time: np.float64) -> np.ndarray:
        return self.series.flow(weights, y, time, self.duration)


class RootStepper(_ExactStepper):
    """x = σ + (σ² + ε)^(1/2), on the branch that is 1 where σ = f(1) = (1 − ε)/2."""

    series: MatrixSum

    def __init__(
        self, fields: MatrixFields, scheme: StepCoefficients, grid: Grid, epsilon: float
    ) -> None:
        super().__init__(fields, scheme, grid)
        self.epsilon = epsilon

    def _invert(self, weights: np.ndarray, y: np.ndarray, time: np.float64) -> np.ndarray:
        series = self.series.as_matrices(weights)
        unit = np.eye(series.shape[1])
        series += (1 - self.epsilon) / 2 * unit
        name = "I + σ²" if self.epsilon == 1 else "εI + σ²"
        root = principal_roots(series @ series + self.epsilon * unit, name)
        return self.series.times_state(series + np.sign(1 + self.epsilon) * root, y)


class DifferenceStepper(_IntegratorStepper):
    """Rößler's schemes SRI2 and SRS2: Milstein's, with differences in place of derivatives."""

    def __init__(self, fields: FloatFields, method: Integrator, grid: Grid) -> None:
        super().__init__(fields, method, grid)
        self.drift, *self.diffusions = map(fields.column, range(fields.noises + 1))
        self.means = fields.covariance * (grid.h / 2 if fields.is_ito else 0)
        self.words = sorted_words(
            word for n in (1, 2) for word in combinations(range(1, fields.noises + 1), n)
        )

    def _double(self, i: int, j: int, integrals: Integrals) -> np.ndarray:
        """The double integral in the equation's own calculus."""
        if i == j:
            double = integrals[i,] ** 2 / 2
        else:
            double = integrals[i, j] if i < j else integrals[i,] * integrals[j,] - integrals[j, i]
        return np.asarray(double - self.means[i - 1, j - 1])

    def move(self, y: np.ndarray, step: Step) -> np.ndarray:
        h, root, (time, integrals, _) = self.grid.h, sqrt(self.grid.h), step
        columns = dict(enumerate((column(y, time) for column in self.diffusions), 1))
        ahead = y + h * self.drift(y, time)
        total = (y + ahead + h * self.drift(ahead, time + h)) / 2
        for j, column in enumerate(self.diffusions, 1):
            shift = sum(b * self._double(i, j, integrals) for i, b in columns.items()) / root
            difference = column(ahead + shift, time + h) - column(ahead - shift, time + h)
            total += columns[j] * integrals[j,] + root / 2 * difference
        return total


def integrator_stepper(
    fields: FloatFields, method: Integrator, keep: int | None, form: str | None, grid: Grid
) -> Stepper:
    scheme = StepCoefficients(method, fields.alphabet, keep)
    family, epsilon = method._named() or (None, None)
    if form is None:
        solves_ode = family == "lie" and not isinstance(fields, MatrixFields) and keep is None
        form = "exact" if solves_ode else "series"
    if not isinstance(form, str) or form not in _FORMS:
        raise InvalidValueError(f"There is no form {brief(form)}. Use one of {_FORMS}.")
    if form != "series" and keep is not None:
        raise InvalidValueError(f'keep cuts a series, and form="{form}" has none. Leave it out.')
    if form == "runge-kutta":
        if method != Integrator.taylor(2, grading="variance"):
            raise InvalidValueError(
                f'form="runge-kutta" is a form of Milstein\'s method, not of {method}. Pass '
                'Integrator.taylor(2, grading="variance").'
            )
        return DifferenceStepper(fields, method, grid)
    if form == "series" or method.f is None or method.f.expr.diff(*method.f.variables).is_number:
        return SeriesStepper(fields, scheme, grid)
    # The means that are added must be those of the whole inverse.
    whole = StepCoefficients(method, fields.alphabet, method.depth + max(method.mean_grades, 1))
    if family == "lie":
        return ExponentialStepper(fields, whole, grid)
    if family == "sinhlog" and isinstance(fields, MatrixFields):
        return RootStepper(fields, whole, grid, 1.0 if epsilon is None else float(epsilon))
    raise InvalidValueError(
        f"{method} has no exact inverse on this equation: the Lie series always has one, "
        'and sinhlog on linear equations with constant coefficients. Use form="series".'
    )
