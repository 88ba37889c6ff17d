"""Steppers for splittings, Runge–Kutta tableaux and mixtures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ....kernel.lie.brackets import Brackets
from ....kernel.words.letters import Letters, sorted_words, weight
from ....kernel.words.vectors import add_into
from ....runtime.errors import InvalidValueError
from ....schemes.kinds.recipes import Flows, Row, Stages
from ....schemes.series.random_polynomials import RandomPolynomial
from ..failures import StepFailure
from ..fields.field_sums import Field, FieldSum
from ..fields.float_fields import FloatFields
from ..fields.functions import Time
from ..noise.batches import Grid
from ..noise.draws import Draws, in_floats
from ..polynomials import FloatPolynomial, Polynomials, Powers, integrals_in
from .stepper import Step, Stepper


class _SchemeStepper(Stepper):
    def _read_variables(self, monomials: Sequence[Powers]) -> None:
        self.words, self.draws = integrals_in(monomials), Draws(monomials)
        # Increments and space-time areas are sampled exactly, so they ask for no accuracy.
        self.depth = max([1, *(weight(w) for w in self.words if len(w) > 2 or all(w))])


class FlowStepper(_SchemeStepper):
    """Each flow is a matrix exponential on a linear equation, and otherwise an ODE."""

    def __init__(self, fields: FloatFields, recipe: Flows, name: str, grid: Grid) -> None:
        super().__init__(fields, name, grid)
        self.flows = [fields.sum(_in_words(flow, grid.h)) for flow in recipe.flows]
        self.durations = Polynomials([in_floats(f.get((0,), {}), 2, grid.h) for f in recipe.flows])
        monomials = [monomial for field in self.flows for monomial in field.monomials]
        self._read_variables(monomials + self.durations.monomials)
        self.letters = {a for flow in recipe.flows for word in flow for a in word}

    def move(self, y: np.ndarray, step: Step) -> np.ndarray:
        paths = y.shape[1]
        sample, time = self.draws.beside(step.integrals, paths, step.rng), np.full(paths, step.time)
        for field, duration in zip(self.flows, self.durations.at(sample, paths), strict=True):
            if field.monomials:
                y = field.flow(field.weights(sample, paths), y, time, duration)
            time = time + duration
        return y


def _in_words(flow: Mapping[Letters, RandomPolynomial], h: float) -> dict[Letters, FloatPolynomial]:
    brackets, total = Brackets(), dict[Letters, FloatPolynomial]()
    for key, coefficient in flow.items():
        values = in_floats(coefficient, weight(key), h)
        for word, count in brackets(key).items():
            add_into(total.setdefault(word, {}), values, float(count))
    return total


@dataclass(frozen=True)
class _ConvertedDrift:
    total: FieldSum

    def __call__(self, y: np.ndarray, time: Time) -> np.ndarray:
        return self.total.at(self.total.weights({}, y.shape[1]), y, time)


def _field(fields: FloatFields, letter: int, is_ito: bool) -> Field:
    """Only a drift in the other calculus than the equation's takes a derivative."""
    if letter or is_ito == fields.is_ito:
        return fields.column(letter)
    shares = {(0,): 1.0} | (fields.ito_correction() if is_ito else {})
    return _ConvertedDrift(fields.sum({word: {(): share} for word, share in shares.items()}))


class TableauStepper(_SchemeStepper):
    """Stage by stage. The result is one more stage, whose row holds the weights."""

    def __init__(self, fields: FloatFields, recipe: Stages, name: str, grid: Grid) -> None:
        super().__init__(fields, name, grid)
        if not recipe.is_explicit:
            raise InvalidValueError(
                f"{name} is an implicit tableau, and only explicit ones are simulated: each stage "
                "matrix must be zero on and above its diagonal. Its orders, step and errors can "
                "still be worked out."
            )
        rows: dict[int, tuple[Row, ...]] = {
            letter: (*matrix, recipe.weights[letter]) for letter, matrix in recipe.matrices.items()
        }
        entries: list[FloatPolynomial] = []
        #: For each stage that reaches the result: (letter, earlier stage, place of the entry).
        self.stages: dict[int, list[tuple[int, int, int]]] = {recipe.size: []}
        for i in range(recipe.size, -1, -1):
            for letter, matrix in rows.items() if i in self.stages else ():
                for j, entry in enumerate(matrix[i]):
                    if entry:
                        self.stages.setdefault(j, [])
                        self.stages[i].append((letter, j, len(entries)))
                        entries.append(in_floats(entry, weight((letter,)), grid.h))
        self.entries, self.letters = Polynomials(entries), set(rows)
        self.fields = {letter: _field(fields, letter, recipe.calculus == "ito") for letter in rows}
        self._read_variables(self.entries.monomials)

    def move(self, y: np.ndarray, step: Step) -> np.ndarray:
        paths = y.shape[1]
        entries = self.entries.at(self.draws.beside(step.integrals, paths, step.rng), paths)
        points: dict[int, tuple[np.ndarray, Time]] = {}
        values: dict[tuple[int, int], np.ndarray] = {}
        for stage, terms in sorted(self.stages.items()):
            change, elapsed = np.zeros_like(y), np.zeros(paths)
            for letter, j, place in terms:
                if (letter, j) not in values:
                    values[letter, j] = self.fields[letter](*points[j])
                change += entries[place] * values[letter, j]
                if letter == 0:
                    elapsed += entries[place]
            points[stage] = y + change, step.time + elapsed
        return points[max(points)][0]


class MixtureStepper(Stepper):
    """Each path draws its own branch on each step."""

    def __init__(
        self, fields: FloatFields, branches: Sequence[tuple[float, Stepper]], name: str, grid: Grid
    ) -> None:
        super().__init__(fields, name, grid)
        self.probabilities = [probability for probability, _ in branches]
        self.steppers = [stepper for _, stepper in branches]
        self.words = sorted_words({word for stepper in self.steppers for word in stepper.words})
        self.depth = max(stepper.depth for stepper in self.steppers)
        self.letters = {letter for stepper in self.steppers for letter in stepper.letters}

    def move(self, y: np.ndarray, step: Step) -> np.ndarray:
        chosen = step.rng.choice(len(self.steppers), y.shape[1], p=self.probabilities)
        result = np.empty_like(y)
        for place in np.unique(chosen):
            stepper, own = self.steppers[place], np.flatnonzero(chosen == place)
            integrals = {word: step.integrals[word][own] for word in stepper.words}
            try:
                result[:, own] = stepper.move(y[:, own], step._replace(integrals=integrals))
            except StepFailure as failure:
                failure.path = int(own[failure.path])
                raise
        return result
