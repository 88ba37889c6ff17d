"""What a scheme does on one step, as data for whoever runs it. Coefficients are at t = 1."""

from collections.abc import Iterator, Mapping
from enum import Enum
from itertools import product
from math import prod
from typing import NamedTuple, Protocol

from sympy import Expr

from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.scalars.coefficients import Scalar, to_scalar
from ...kernel.words.letters import Letters
from ...stochastic.alphabets import Alphabet
from ..series.draws import listed_values, sorted_draws
from ..series.random_polynomials import RandomPolynomial, at_draws
from ..series.step_series import StepSeries

Row = tuple[RandomPolynomial, ...]


class Steppable(Protocol):
    """A scheme, or its definition."""

    def recipe(self, alphabet: Alphabet) -> "Recipe": ...

    def step_series(self, alphabet: Alphabet, keep: int | None = None) -> StepSeries: ...


class Flows(NamedTuple):
    """Vector fields that are followed for unit time, one after another.

    Each is a sum of coefficients times standard brackets of the Stratonovich fields.
    """

    flows: tuple[dict[Letters, RandomPolynomial], ...]

    def outcomes(self) -> Iterator[tuple[Scalar, "Flows"]]:
        """The flows at each value of the draws that have finitely many, with its probability."""
        draws = {z for flow in self.flows for x in flow.values() for m in x for z in m.draws}
        laws = {z: law for z in sorted_draws(draws) if (law := listed_values(z))}
        for outcome in product(*laws.values()):
            values = {z: to_scalar(value) for z, (value, _) in zip(laws, outcome, strict=True)}
            flows = ({key: at_draws(x, values) for key, x in flow.items()} for flow in self.flows)
            yield prod(to_scalar(chance) for _, chance in outcome), Flows(tuple(flows))


class Stages(NamedTuple):
    """Y_i = y + Σ matrices[a][i][j] g_a(Y_j), and then y + Σ weights[a][j] g_a(Y_j)."""

    calculus: str
    size: int
    matrices: Mapping[int, tuple[Row, ...]]
    weights: Mapping[int, Row]

    @property
    def is_explicit(self) -> bool:
        return not any(any(row[i:]) for A in self.matrices.values() for i, row in enumerate(A))


class Choice(NamedTuple):
    """One scheme, drawn with its probability. None of them is itself a choice."""

    branches: tuple[tuple[Scalar, Steppable], ...]


class Inverse(Enum):
    """How the flow of an integrator is recovered from its truncated series."""

    NONE = "the flow is a finite series"
    EXPONENTIAL = "the exponential"
    ROOT = "σ + (σ² + ε)^(1/2)"
    SERIES = "a power series"


class Truncated(Steppable, Protocol):
    """A method that is given by maps on words."""

    @property
    def depth(self) -> int | Expr: ...
    @property
    def grading(self) -> str: ...
    @property
    def series(self) -> Endomorphism: ...
    @property
    def series_grade(self) -> int | Expr: ...
    @property
    def flow(self) -> Endomorphism: ...
    @property
    def added_mean_grades(self) -> int: ...


class Inversion(NamedTuple):
    """``method.flow``, and then the mean of its remainder on ``added_mean_grades`` grades."""

    method: Truncated
    inverse: Inverse
    epsilon: Expr | None


Recipe = Flows | Stages | Choice | Inversion
