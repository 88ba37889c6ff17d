"""What every method is to a simulation: a rule that advances many paths by one step."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....kernel.words.letters import Letters
from ....runtime.errors import InvalidValueError
from ..failures import StepFailure, require_finite
from ..fields.float_fields import FloatFields
from ..noise.batches import Grid
from ..noise.signatures import Integrals


class Step(NamedTuple):
    """The time at the start of a step, its integrals, and the stream for a scheme's own draws."""

    time: np.float64
    integrals: Integrals
    rng: np.random.Generator


class Stepper(ABC):
    """A method on one grid. It holds only numbers and expressions, so it pickles cheaply."""

    #: The Lyndon words whose integrals it needs.
    words: Sequence[Letters]
    #: Sampled integrals must be as accurate as a method of this depth.
    depth: int
    #: The letters of the fields that it follows.
    letters: set[int]

    def __init__(self, fields: FloatFields, name: str, grid: Grid) -> None:
        self.name, self.grid, self.domain = name, grid, fields.domain

    @abstractmethod
    def move(self, y: np.ndarray, step: Step) -> np.ndarray:
        """The next state. It may raise StepFailure, or hold numbers that are not finite."""

    def advance(
        self,
        y: np.ndarray,
        index: int,
        integrals: Integrals,
        paths: range,
        rng: np.random.Generator,
    ) -> np.ndarray:
        """The state after the step with this index, or an error that names step and path."""
        time = self.grid.time(index)
        try:
            with np.errstate(all="ignore"):
                return require_finite(self.move(y, Step(time, integrals, rng)))
        except StepFailure as failure:
            cause, remedy = (self.domain if failure.is_undefined else None) or failure.advice
            raise InvalidValueError(
                f"{self.name} fails at step {index + 1} of {self.grid.steps} (from time "
                f"{time:.6g}) on path {paths[failure.path]}: {cause}. {remedy}."
            ) from None
