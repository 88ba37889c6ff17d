"""What every method is to a simulation: a rule that advances many paths by one step."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....kernel.words.letters import Letters, weight
from ....runtime.errors import InvalidValueError
from ..failures import StepFailure, require_finite
from ..fields.float_fields import FloatFields
from ..noise.batches import Grid
from ..noise.draws import Draws
from ..noise.signatures import Integrals
from ..polynomials import Powers, Sample, integrals_in


class StepInput(NamedTuple):
    """The time at the start of a step, its integrals, and the stream for a scheme's own draws."""

    time: float
    integrals: Integrals
    rng: np.random.Generator


class Stepper(ABC):
    """A method on one grid. It holds only numbers and expressions, so it pickles cheaply."""

    #: The Lyndon words of its integrals, which fix the random numbers that a seed gives them.
    words: Sequence[Letters]
    #: Sampled integrals must be as accurate as a method of this depth.
    depth: int
    #: Whether all integrals but the increments drop out on this equation.
    needs_only_increments = False

    def __init__(self, fields: FloatFields, name: str, grid: Grid) -> None:
        self.name, self.grid, self.domain = name, grid, fields.domain

    def _read_variables(self, monomials: Sequence[Powers]) -> None:
        self.words, self.draws = integrals_in(monomials), Draws(monomials)
        # Increments and space-time areas are sampled exactly, so they ask for no accuracy.
        self.depth = max([1, *(weight(w) for w in self.words if len(w) > 2 or all(w))])

    def _sample(self, step: StepInput, paths: int) -> Sample:
        return self.draws.beside(step.integrals, paths, step.rng)

    @property
    def drawn(self) -> Sequence[Letters]:
        """The words whose integrals a step must be given."""
        return [w for w in self.words if len(w) == 1 or not self.needs_only_increments]

    @abstractmethod
    def move(self, y: np.ndarray, step: StepInput) -> np.ndarray:
        """The next state. It may raise StepFailure, or hold numbers that are not finite."""

    def advance(
        self,
        y: np.ndarray,
        index: int,
        integrals: Integrals,
        paths: range,
        rng: np.random.Generator,
    ) -> np.ndarray:
        """The state after the step with this index, or an error that names step and path.

        NumPy's own warnings are for the caller to turn off.
        """
        time = self.grid.time(index)
        try:
            return require_finite(self.move(y, StepInput(time, integrals, rng)))
        except StepFailure as failure:
            cause, remedy = (self.domain if failure.is_undefined else None) or failure.advice
            raise InvalidValueError(
                f"{self.name} fails at step {index + 1} of {self.grid.steps} (from time "
                f"{time:.6g}) on path {paths[failure.path]}: {cause}. {remedy}."
            ) from None
