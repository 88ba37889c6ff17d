"""The forms in which an integrator takes a step."""

from itertools import combinations
from math import sqrt
from typing import Any

import numpy as np

from ...algebra.scalars import brief
from ...kernel.letters import Letters, sorted_words
from ...runtime.errors import InvalidValueError
from ...schemes.integrators import Integrator
from ..fields import VectorFields
from ..step_coefficients import StepCoefficients
from .batches import Grid
from .field_sums import FieldSum, Functions
from .inverses import StepFailure, exponentials, flow, principal_roots, require_finite
from .signatures import Integrals

_FORMS = ("series", "exact", "runge-kutta")


class Stepper:
    """A method on one grid. ``words`` are the Lyndon words whose integrals it needs."""

    words: list[Letters]

    def __init__(self, scheme: StepCoefficients, grid: Grid) -> None:
        self.name, self.grid = str(scheme.method), grid

    def _advance(self, y: np.ndarray, time: np.float64, integrals: Integrals) -> np.ndarray:
        raise NotImplementedError

    def advance(self, y: np.ndarray, step: int, integrals: Integrals, paths: range) -> np.ndarray:
        time = self.grid.time(step)
        try:
            with np.errstate(all="ignore"):
                return require_finite(self._advance(y, time, integrals))
        except StepFailure as failure:
            raise InvalidValueError(
                f"{self.name} fails at step {step + 1} of {self.grid.steps} (from time {time:.6g}) "
                f"on path {paths[failure.path]}: {failure.cause}. {failure.remedy}."
            ) from None


class SeriesStepper(Stepper):
    """The formula that ``SDE.step`` gives."""

    def __init__(self, fields: VectorFields, scheme: StepCoefficients, grid: Grid) -> None:
        super().__init__(scheme, grid)
        self.change = FieldSum(fields, scheme.words, scheme.coefficient, grid.h)
        self.words = self.change.words

    def _advance(self, y: np.ndarray, time: np.float64, integrals: Integrals) -> np.ndarray:
        return y + self.change.at(self.change.weights(integrals, y.shape[1]), y, time)


class ExactStepper(Stepper):
    """f⁻¹(σ̂) y with no series for f⁻¹, and then the mean terms."""

    def __init__(self, fields: VectorFields, scheme: StepCoefficients, grid: Grid) -> None:
        super().__init__(scheme, grid)
        self.series = FieldSum(fields, scheme.series_words, scheme.series, grid.h)
        self.means = FieldSum(fields, scheme.mean_words, scheme.mean, grid.h)
        self.words = self.series.words

    def _invert(self, weights: np.ndarray, y: np.ndarray, time: np.float64) -> np.ndarray:
        raise NotImplementedError

    def _advance(self, y: np.ndarray, time: np.float64, integrals: Integrals) -> np.ndarray:
        paths = y.shape[1]
        moved = self._invert(self.series.weights(integrals, paths), y, time)
        return moved + self.means.at(self.means.weights(integrals, paths), y, time)

    def _times_state(self, matrices: np.ndarray, y: np.ndarray, time: np.float64) -> np.ndarray:
        return np.einsum("pij,jp->ip", matrices[:, : len(y)], self.series.functions.at(y, time))


class ExponentialStepper(ExactStepper):
    def _invert(self, weights: np.ndarray, y: np.ndarray, time: np.float64) -> np.ndarray:
        return self._times_state(exponentials(self.series.as_matrices(weights)), y, time)


class RootStepper(ExactStepper):
    """x = σ + (σ² + ε)^(1/2), on the branch that is 1 where σ = f(1) = (1 − ε)/2."""

    def __init__(
        self, fields: VectorFields, scheme: StepCoefficients, grid: Grid, epsilon: float
    ) -> None:
        super().__init__(fields, scheme, grid)
        self.epsilon = epsilon

    def _invert(self, weights: np.ndarray, y: np.ndarray, time: np.float64) -> np.ndarray:
        series = self.series.as_matrices(weights)
        unit = np.eye(series.shape[1])
        series += (1 - self.epsilon) / 2 * unit
        name = "I + σ²" if self.epsilon == 1 else "εI + σ²"
        root = principal_roots(series @ series + self.epsilon * unit, name)
        return self._times_state(series + np.sign(1 + self.epsilon) * root, y, time)


class OdeStepper(ExactStepper):
    """Castell–Gaines: the Lie series is a vector field, which is followed for unit time."""

    def __init__(self, fields: VectorFields, scheme: StepCoefficients, grid: Grid) -> None:
        super().__init__(fields, scheme, grid)
        # Time runs along the ODE only if V_0 is in the series.
        self.duration = grid.h * ((0,) in scheme.series_words)

    def _invert(self, weights: np.ndarray, y: np.ndarray, time: np.float64) -> np.ndarray:
        return flow(lambda w, u, s: self.series.at(w, u, time + s * self.duration), weights, y)


class RungeKuttaStepper(Stepper):
    """Rößler's schemes SRI2 and SRS2: Milstein's, with differences in place of derivatives."""

    def __init__(self, fields: VectorFields, scheme: StepCoefficients, grid: Grid) -> None:
        super().__init__(scheme, grid)
        self.drift, *self.diffusions = (
            Functions(fields, fields.columns[:, letter]) for letter in range(fields.noises + 1)
        )
        self.is_ito = fields.is_ito
        self.words = sorted_words(
            word for n in (1, 2) for word in combinations(range(1, fields.noises + 1), n)
        )

    def _double(self, i: int, j: int, integrals: Integrals) -> Any:
        """The double integral in the equation's own calculus."""
        if i == j:
            return (integrals[i,] ** 2 - self.is_ito * self.grid.h) / 2
        return integrals[i, j] if i < j else integrals[i,] * integrals[j,] - integrals[j, i]

    def _advance(self, y: np.ndarray, time: np.float64, integrals: Integrals) -> np.ndarray:
        h, root = self.grid.h, sqrt(self.grid.h)
        columns = dict(enumerate((column.at(y, time) for column in self.diffusions), 1))
        ahead = y + h * self.drift.at(y, time)
        total = (y + ahead + h * self.drift.at(ahead, time + h)) / 2
        for j, column in enumerate(self.diffusions, 1):
            shift = sum(b * self._double(i, j, integrals) for i, b in columns.items()) / root
            difference = column.at(ahead + shift, time + h) - column.at(ahead - shift, time + h)
            total += columns[j] * integrals[j,] + root / 2 * difference
        return total


def make_stepper(fields: VectorFields, method: Any, keep: Any, form: Any, grid: Grid) -> Stepper:
    scheme = StepCoefficients(method, fields.alphabet, keep)
    if form is None:
        solves_ode = _family(method)[0] == "lie" and fields.matrices is None and keep is None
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
        return RungeKuttaStepper(fields, scheme, grid)
    if form == "series" or method.f is None or method.f.expr.diff(*method.f.variables).is_number:
        return SeriesStepper(fields, scheme, grid)
    # The means that are added must be those of the whole inverse.
    whole = StepCoefficients(method, fields.alphabet, method.depth + max(method.mean_grades, 1))
    return _exact_stepper(fields, whole, grid)


def _family(method: Integrator) -> tuple[str | None, Any]:
    return method._named() or (None, None)


def _exact_stepper(fields: VectorFields, scheme: StepCoefficients, grid: Grid) -> Stepper:
    family, epsilon = _family(scheme.method)
    is_linear = fields.matrices is not None
    if family == "lie":
        return (ExponentialStepper if is_linear else OdeStepper)(fields, scheme, grid)
    if family == "sinhlog" and is_linear:
        return RootStepper(fields, scheme, grid, 1.0 if epsilon is None else float(epsilon))
    raise InvalidValueError(
        f"{scheme.method} has no exact inverse on this equation: the Lie series always has one, "
        'and sinhlog on linear equations with constant coefficients. Use form="series".'
    )
