"""The step of a splitting, as data for whoever runs it. Coefficients are at t = 1."""

from collections.abc import Iterator
from itertools import product
from math import prod
from typing import NamedTuple

from ...algebra.scalars.coefficients import Scalar, to_scalar
from ...kernel.words.letters import Letters
from ...stochastic.laws import listed_values, sorted_draws
from ...stochastic.polynomials import Polynomial, at_draws, draws_of


class Flows(NamedTuple):
    """Vector fields that are followed for unit time, one after another.

    Each is a sum of coefficients times standard brackets of the Stratonovich fields.
    """

    flows: tuple[dict[Letters, Polynomial], ...]

    def outcomes(self) -> Iterator[tuple[Scalar, "Flows"]]:
        """The flows at each value of the draws that have finitely many, with its probability."""
        draws = {z for flow in self.flows for x in flow.values() for m in x for z in draws_of(m)}
        laws = {z: law for z in sorted_draws(draws) if (law := listed_values(z))}
        for outcome in product(*laws.values()):
            values = {z: to_scalar(value) for z, (value, _) in zip(laws, outcome, strict=True)}
            flows = ({key: at_draws(x, values) for key, x in flow.items()} for flow in self.flows)
            yield prod(to_scalar(chance) for _, chance in outcome), Flows(tuple(flows))
