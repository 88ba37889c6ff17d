"""A scheme on one equation: its one step, or each step that a mixture draws from."""

from collections.abc import Sequence
from functools import cached_property
from typing import TypeVar

from ...algebra.scalars.arguments import as_count
from ...algebra.scalars.coefficients import Scalar
from ...schemes.kinds.definition import Definition, Runner
from ...stochastic.unit_step import Moments
from ..fields.vector_fields import VectorFields

Result = TypeVar("Result")
#: What a scheme may do on a step, each with its probability.
Odds = list[tuple[Scalar, Result]]


class EquationRunner(Runner[Odds[Result]]):
    """``keep`` is the grade after which the user asks for a series to be cut."""

    def __init__(self, fields: VectorFields, keep: object = None) -> None:
        super().__init__(fields.setting, fields.is_autonomous)
        self.fields, self.keep = fields, None if keep is None else as_count(keep, "keep")

    @cached_property
    def moments(self) -> Moments:
        return Moments(self.alphabet)

    def choice(self, branches: Sequence[tuple[Scalar, Definition]]) -> Odds[Result]:
        return [(p * q, result) for p, part in branches for q, result in part.run(self)]
