"""The equations of stages that need each other, for Newton's method."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ....runtime.size_limits import require
from ..fields.float_fields import Linearisation
from ..fields.functions import Components, FloatFunction, added
from ..fields.known_functions import Value


class Coupling(NamedTuple):
    """The equation of the stage at ``row`` holds ``entry`` times a field at that at ``column``."""

    row: int
    column: int
    letter: int
    entry: Value
    time: Value


class ImplicitStages:
    """Y_row = known_row + Σ entry g_letter(Y_column), with the stages one below the other.

    The solution is sought from y, and without crossing a pole of a field: beyond one there is often
    a second solution, which does not tend to y with the step.
    """

    def __init__(
        self,
        fields: Mapping[int, FloatFunction],
        linearisations: Mapping[int, Linearisation],
        couplings: Sequence[Coupling],
        known: Sequence[np.ndarray],
        y: np.ndarray,
    ) -> None:
        self.fields, self.linearisations, self.couplings = fields, linearisations, couplings
        self.shape, self.known = (len(known), *y.shape), np.concatenate(known)
        self.start = np.concatenate([y] * len(known))
        self.sides = [np.sign(value) for value in self._denominators(self.start)]
        #: The fields at the last point of ``residual``, by (letter, column).
        self.slopes: dict[tuple[int, int], Components] = {}

    def _denominators(self, x: np.ndarray) -> Iterator[Value]:
        for _, column, letter, _, time in self.couplings:
            found = self.linearisations[letter].denominators(x.reshape(self.shape)[column], time)
            yield from (value for _, value in found)

    def residual(self, x: np.ndarray) -> np.ndarray:
        """The left side minus the right, or NaN on a path that may not go to x."""
        points, residual, self.slopes = x.reshape(self.shape), x - self.known, {}
        rows = residual.reshape(self.shape)
        for row, column, letter, entry, time in self.couplings:
            if (letter, column) not in self.slopes:
                self.slopes[letter, column] = self.fields[letter](points[column], time)
            for place, value in self.slopes[letter, column]:
                rows[row, place] -= entry * value
        for side, value in zip(self.sides, self._denominators(x), strict=True):
            residual = np.where(side * value < 0, np.nan, residual)
        return residual

    def jacobian(self, x: np.ndarray) -> np.ndarray:
        """That of the residual. Its last axis has length 1 if it is the same on all paths."""
        points, (stages, size, _) = x.reshape(self.shape), self.shape
        parts = [
            ((row, i, column, j), entry * value)
            for row, column, letter, entry, time in self.couplings
            for (i, j), value in self.linearisations[letter].jacobian(points[column], time)
        ]
        paths = max((value.shape[-1] for _, value in parts if np.ndim(value)), default=1)
        require(len(x) ** 2 * paths, "The Jacobian of these implicit stages", "entries")
        matrix = np.zeros((len(x), len(x), paths))
        matrix.reshape(-1, paths)[:: len(x) + 1] = 1
        blocks = matrix.reshape(stages, size, stages, size, paths)
        for place, value in parts:
            blocks[place] -= value
        return matrix

    def magnitude(self, x: np.ndarray) -> np.ndarray:
        """The size of the terms that are added up on the right."""
        points = x.reshape(self.shape)
        parts = (
            ((row, place), np.abs(entry * value))
            for row, column, letter, entry, time in self.couplings
            for place, value in self.linearisations[letter].magnitude(points[column], time)
        )
        return added(np.zeros(self.shape), parts).reshape(x.shape)
