"""A scheme on one equation: its one step, or each step that a mixture draws from."""

from collections.abc import Sequence
from functools import cached_property
from typing import TypeVar

from ....algebra.scalars.arguments import as_count
from ....algebra.scalars.coefficients import Scalar
from ....schemes.kinds.definition import Definition, Runner
from ....stochastic.alphabets import Alphabet
from ....stochastic.facts import Fact
from ....stochastic.unit_step import Moments
from ...fields.vector_fields import VectorFields

Result = TypeVar("Result")
#: What a scheme may do on a step, each with its probability.
Odds = list[tuple[Scalar, Result]]


def without_idle_noises(alphabet: Alphabet, fields: VectorFields, scheme: Definition) -> Alphabet:
    """Those that have no field and that the scheme does not name, as where an ODE is meant."""
    if not scheme.letters or Fact.STANDARD not in alphabet._facts:
        return alphabet
    used = [a for a in alphabet.letters if not a or a in scheme.letters or any(fields.image((a,)))]
    return (
        alphabet
        if len(used) == len(alphabet.letters)
        else Alphabet(used, calculus=alphabet.calculus)
    )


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
