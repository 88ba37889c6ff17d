"""The forms in which an Integrator takes a step."""

from abc import abstractmethod
from collections.abc import Callable, Iterable
from itertools import combinations
from math import sqrt

import numpy as np

from ....algebra.maps.endomorphism import bind
from ....algebra.scalars.exact import brief
from ....kernel.words.letters import GRADINGS, Letters, sorted_words, weight
from ....runtime.errors import InvalidValueError
from ....runtime.progress import progress
from ....schemes.integrator import Integrator
from ....schemes.kinds.recipes import Inverse, Inversion, Truncated
from ....schemes.series.random_polynomials import (
    ONE,
    RandomPolynomial,
    linear_combination,
    of_words,
)
from ...exact.step_coefficients import last_grade
from ..fields.float_fields import FloatFields
from ..fields.matrix_fields import MatrixFields, MatrixSum
from ..fields.matrix_functions import principal_roots
from ..noise.batches import Grid
from ..noise.draws import as_float, in_floats
from ..noise.signatures import Integrals
from ..polynomials import FloatPolynomial
from .stepper import Step, Stepper

_FORMS = ("series", "exact", "runge-kutta")


class _IntegratorStepper(Stepper):
    def __init__(self, fields: FloatFields, method: Truncated, grid: Grid) -> None:
        super().__init__(fields, str(method), grid)
        self.depth, self.letters = int(method.depth), set(range(fields.noises + 1))

    def _in_floats(
        self, words: Iterable[Letters], coefficient: Callable[[Letters], RandomPolynomial]
    ) -> dict[Letters, FloatPolynomial]:
        """The coefficients that are not zero."""
        return {
            word: in_floats(polynomial, weight(word), self.grid.h)
            for word in progress(words, "step")
            if (polynomial := coefficient(word))
        }


def _words(fields: FloatFields, method: Truncated, mixed: int) -> list[Letters]:
    """Those through the grade ``mixed``, and those that get a mean."""
    last = max(mixed, int(method.depth) + method.added_mean_grades)
    work = f"A step of {method} on {fields.alphabet.describe()}"
    return fields.words(GRADINGS[method.grading], mixed, last, work)


class SeriesStepper(_IntegratorStepper):
    """The formula that ``SDE.step`` gives."""

    def __init__(self, fields: FloatFields, method: Truncated, keep: int, grid: Grid) -> None:
        super().__init__(fields, method, grid)
        words = _words(fields, method, keep)
        (branch,) = method.step_series(fields.alphabet, keep).branches
        self.change = fields.sum(self._in_floats(words, branch.coefficient))
        self.words = self.change.words

    def move(self, y: np.ndarray, step: Step) -> np.ndarray:
        return y + self.change.at(self.change.weights(step.integrals, y.shape[1]), y, step.time)


class _ExactStepper(_IntegratorStepper):
    """f⁻¹(σ̂) y with no series for f⁻¹, and then the mean terms."""

    def __init__(self, fields: FloatFields, method: Truncated, grid: Grid) -> None:
        super().__init__(fields, method, grid)
        words = _words(fields, method, int(method.series_grade))
        series, flow = (bind(X, fields.alphabet).on_word for X in (method.series, method.flow))
        (branch,) = method.step_series(fields.alphabet).branches

        def mean(word: Letters) -> RandomPolynomial:
            """What a step has beyond the whole inverse."""
            return linear_combination([(branch.coefficient(word), 1), (of_words(flow(word)), -1)])

        last = int(method.series_grade)
        within = [word for word in words if GRADINGS[method.grading](word) <= last]
        beyond = [word for word in words if GRADINGS[method.grading](word) > last]
        self.series = fields.sum(self._in_floats(within, lambda word: of_words(series(word))))
        self.means = fields.sum(self._in_floats(beyond, mean))
        self.words = self.series.words
        # Time runs along a flow only if V_0 is in the series.
        time = of_words(series((0,))) if fields.alphabet.drift else {}
        self.duration = np.float64(grid.h * (ONE in time))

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

    def __init__(self, fields: MatrixFields, method: Truncated, grid: Grid, epsilon: float) -> None:
        super().__init__(fields, method, grid)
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

    def __init__(self, fields: FloatFields, method: Truncated, grid: Grid) -> None:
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
    fields: FloatFields, recipe: Inversion, keep: int | None, form: str | None, grid: Grid
) -> Stepper:
    method, is_linear = recipe.method, isinstance(fields, MatrixFields)
    last = last_grade(recipe, keep)
    if form is None:
        # A mean in the exponent is there to keep invariants, which only the exponential does.
        prefers_flow = not is_linear or method.series_grade > method.depth
        is_flow = recipe.inverse is Inverse.EXPONENTIAL and prefers_flow and keep is None
        form = "exact" if is_flow else "series"
    if not isinstance(form, str) or form not in _FORMS:
        raise InvalidValueError(f"There is no form {brief(form)}. Use one of {_FORMS}.")
    if form != "series" and keep is not None:
        raise InvalidValueError(f'keep cuts a series, and form="{form}" has none. Leave it out.')
    if form == "runge-kutta":
        if method != Integrator.taylor(2, grading="variance").definition:
            raise InvalidValueError(
                f'form="runge-kutta" is a form of Milstein\'s method, not of {method}. Pass '
                'Integrator.taylor(2, grading="variance").'
            )
        return DifferenceStepper(fields, method, grid)
    if form == "series" or recipe.inverse is Inverse.NONE:
        return SeriesStepper(fields, method, last, grid)
    if recipe.inverse is Inverse.EXPONENTIAL:
        return ExponentialStepper(fields, method, grid)
    if recipe.inverse is Inverse.ROOT and isinstance(fields, MatrixFields):
        return RootStepper(fields, method, grid, as_float(recipe.epsilon))
    raise InvalidValueError(
        f"{method} has no exact inverse on this equation: the Lie series always has one, "
        'and sinhlog on linear equations with constant coefficients. Use form="series".'
    )
