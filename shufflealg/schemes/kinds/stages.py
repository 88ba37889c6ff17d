"""The step of a tableau, as data for whoever runs it. Coefficients are at t = 1."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from ...stochastic.polynomials import Polynomial, linear_combination

Row = tuple[Polynomial, ...]


@dataclass(frozen=True)
class Stages:
    """Y_i = y + Σ matrices[a][i][j] g_a(Y_j), and then y + Σ weights[a][j] g_a(Y_j).

    Time is one more component of Y_i, whose drift is 1. The fields are evaluated ``delays[i]``
    later than that. The delays have the grade 2, and a tableau without any has none listed.
    """

    calculus: str
    size: int
    matrices: Mapping[int, tuple[Row, ...]]
    weights: Mapping[int, Row]
    delays: Row = ()

    def rows(self, stage: int) -> dict[int, Row]:
        """The row of each letter. The result counts as the stage ``size``."""
        if stage == self.size:
            return dict(self.weights)
        return {letter: matrix[stage] for letter, matrix in self.matrices.items()}

    def time(self, stage: int) -> Polynomial:
        """From the start of the step to where this stage evaluates the fields."""
        parts = *self.rows(stage).get(0, ()), *self.delays[stage : stage + 1]
        return linear_combination((part, 1) for part in parts)

    def needs(self, stage: int, skipped: Container[int] = ()) -> set[int]:
        """The stages at which this one evaluates a field, other than those of these letters."""
        rows = (row for letter, row in self.rows(stage).items() if letter not in skipped)
        return {j for row in rows for j, entry in enumerate(row) if entry}

    @cached_property
    def blocks(self) -> list[tuple[int, ...]]:
        """The stages that reach the result, in groups that must be solved together.

        Each group needs only itself and those before it.
        """
        needs = [self.needs(stage) for stage in range(self.size + 1)]
        reach = {stage: reached(needs, [stage]) for stage in reached(needs, needs[-1])}
        groups = {tuple(sorted(j for j in reach[i] if i in reach[j])) for i in reach}
        return sorted(groups, key=lambda group: (len(reach[group[0]]), group))

    def is_implicit(self, block: tuple[int, ...]) -> bool:
        return not self.needs(block[0]).isdisjoint(block)

    @property
    def is_explicit(self) -> bool:
        """Whether the stages can be worked out one by one, in the order of ``blocks``."""
        return not any(map(self.is_implicit, self.blocks))

    def without_delays(self) -> "Stages":
        """The step on an autonomous equation, where stages that differ only in time are one."""
        if not self.delays:
            return self
        rows = list(map(self.rows, range(self.size)))
        alike: dict[int, list[int]] = {}
        for stage, own in enumerate(rows):
            alike.setdefault(rows.index(own), []).append(stage)

        def merged(row: Row) -> Row:
            return tuple(linear_combination((row[j], 1) for j in group) for group in alike.values())

        matrices = {a: tuple(merged(A[i]) for i in alike) for a, A in self.matrices.items()}
        weights = {a: merged(row) for a, row in self.weights.items()}
        return Stages(self.calculus, len(alike), matrices, weights)


def reached(needs: list[set[int]], start: Iterable[int]) -> set[int]:
    """These stages, and all that they need."""
    found, waiting = set(start), list(start)
    while waiting:
        new = needs[waiting.pop()] - found
        found |= new
        waiting += new
    return found
