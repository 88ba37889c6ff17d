"""Steppers for series, splittings and mixtures."""

from collections.abc import Mapping, Sequence

import numpy as np

from ....kernel.lie.brackets import Brackets
from ....kernel.words.letters import Letters, sorted_words, weight
from ....kernel.words.vectors import add_into
from ....schemes.kinds.flows import Flows
from ....stochastic.polynomials import Polynomial
from ..failures import StepFailure
from ..fields.field_sums import FieldSum
from ..fields.float_fields import FloatFields
from ..fields.functions import added
from ..noise.batches import Grid
from ..noise.draws import in_floats
from ..polynomials import FloatPolynomial, Polynomials
from .stepper import StepInput, Stepper


class SeriesStepper(Stepper):
    """The formula that ``SDE.step`` gives: y + ``change``."""

    def __init__(self, fields: FloatFields, change: FieldSum, name: str, grid: Grid) -> None:
        super().__init__(fields, name, grid)
        self.change = change
        self._read_variables(change.monomials)

    def move(self, y: np.ndarray, step: StepInput) -> np.ndarray:
        weights = self.change.weights(self._sample(step, y.shape[1]), y.shape[1])
        return added(y, self.change.parts(weights, y, step.time))


class FlowStepper(Stepper):
    """Each flow is a matrix exponential on a linear equation, and otherwise an ODE."""

    def __init__(self, fields: FloatFields, flows: Flows, name: str, grid: Grid) -> None:
        super().__init__(fields, name, grid)
        self.flows = [fields.sum(_in_words(flow, grid.h)) for flow in flows.flows]
        durations = [in_floats(flow.get((0,), {}), 2, grid.h) for flow in flows.flows]
        self.durations = Polynomials.of(durations)
        monomials = [monomial for field in self.flows for monomial in field.monomials]
        self._read_variables([*monomials, *self.durations.monomials])

    def move(self, y: np.ndarray, step: StepInput) -> np.ndarray:
        paths, time = y.shape[1], step.time
        sample = self._sample(step, paths)
        for field, duration in zip(self.flows, self.durations.at(sample, paths), strict=True):
            if field.monomials:
                y = field.flow(field.weights(sample, paths), y, time, duration)
            time = time + duration
        return y


def _in_words(flow: Mapping[Letters, Polynomial], h: float) -> dict[Letters, FloatPolynomial]:
    brackets, total = Brackets(), dict[Letters, FloatPolynomial]()
    for key, coefficient in flow.items():
        values = in_floats(coefficient, weight(key), h)
        for word, count in brackets(key).items():
            add_into(total.setdefault(word, {}), values, float(count))
    return total


class MixtureStepper(Stepper):
    """Each path draws its own branch on each step."""

    def __init__(
        self,
        fields: FloatFields,
        probabilities: Sequence[float],
        steppers: Sequence[Stepper],
        name: str,
        grid: Grid,
    ) -> None:
        super().__init__(fields, name, grid)
        self.probabilities, self.steppers = probabilities, steppers
        self.words = sorted_words({word for stepper in self.steppers for word in stepper.words})
        self.depth = max(stepper.depth for stepper in self.steppers)
        self.needs_only_increments = all(len(w) == 1 for s in self.steppers for w in s.drawn)

    def move(self, y: np.ndarray, step: StepInput) -> np.ndarray:
        chosen = step.rng.choice(len(self.steppers), y.shape[1], p=self.probabilities)
        result = np.empty_like(y)
        for place in np.unique(chosen):
            stepper, own = self.steppers[place], np.flatnonzero(chosen == place)
            integrals = {word: step.integrals[word][own] for word in stepper.drawn}
            try:
                result[:, own] = stepper.move(y[:, own], step._replace(integrals=integrals))
            except StepFailure as failure:
                failure.path = int(own[failure.path])
                raise
        return result
