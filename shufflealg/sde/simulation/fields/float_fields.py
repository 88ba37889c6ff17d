"""An equation's vector fields in floats: what every stepper asks of them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping

import numpy as np

from ....kernel.words.letters import Letters, rearrangements, sorted_words
from ....runtime.size_limits import ASTRONOMICAL, require
from ....stochastic.alphabets import Alphabet
from ...fields.vector_fields import VectorFields
from ..failures import Advice
from ..polynomials import FloatPolynomial
from .field_sums import Field, FieldSum


class FloatFields(ABC):
    """V_0, ..., V_d in Stratonovich form. ``covariance`` is that of the noises at time 1."""

    #: What to say of a path that leaves the domain of the coefficients. None if it cannot.
    domain: Advice | None = None

    def __init__(self, fields: VectorFields, covariance: np.ndarray) -> None:
        self.symbolic, self.covariance = fields, covariance
        self.size, self.noises, self.is_ito = fields.size, fields.noises, fields.is_ito

    @property
    @abstractmethod
    def alphabet(self) -> Alphabet:
        """The equation's alphabet. It lacks 0 if V_0 is zero."""

    @abstractmethod
    def moves(self, word: Letters) -> bool:
        """False only if V_w y is zero."""

    @abstractmethod
    def sum(self, coefficients: Mapping[Letters, FloatPolynomial]) -> FieldSum:
        """Σ coefficient(w) V_w y, without the integrals that cancel from it."""

    @abstractmethod
    def column(self, letter: int) -> Field:
        """The drift or a column of the diffusion, as it was given."""

    def bounded_depth(self, depth: int) -> int:
        """The deepest Taylor method, up to this one, that a cut-off root leaves bounded."""
        return depth

    def ito_correction(self) -> dict[Letters, float]:
        """The sum of V_w y that Itô's drift has beyond Stratonovich's."""
        pairs = np.argwhere(self.covariance).tolist()
        return {(i + 1, j + 1): self.covariance[i, j] / 2 for i, j in pairs}

    def words(
        self, grade: Callable[[Letters], int], mixed: int, last: int, work: str
    ) -> list[Letters]:
        """The words of the grades 1 to ``last``, without those whose V_w y is known to be zero.

        V_aw y is a derivative of V_w y, so a word that does not move ends none that does. Through
        the grade ``mixed``, a coefficient may hold every rearrangement of its word.
        """
        require(last**2, work)
        letters = [(a,) for a in self.alphabet.letters]
        levels: list[list[Letters]] = [[()]]
        cost = 0
        for level in range(1, last + 1):
            words = [a + w for a in letters if grade(a) <= level for w in levels[level - grade(a)]]
            # Most words of the last means have no coefficient, which is cheaper to see.
            is_last_mean = level == last > mixed
            levels.append(words if is_last_mean else list(filter(self.moves, words)))
            cost += sum(map(rearrangements, levels[-1])) if level <= mixed else len(words)
            require(max(cost, _foreseen(levels, last) * last**2), work)
        return sorted_words(word for words in levels[1:] for word in words)


def _foreseen(levels: list[list[Letters]], last: int) -> int:
    """How many words the last grade has, if their number goes on growing as it does."""
    if len(levels) < 4 or not levels[-2]:
        return len(levels[-1])
    count, before, ahead = len(levels[-1]), len(levels[-2]), last + 1 - len(levels)
    return min(int(count ** (ahead + 1) // before**ahead), ASTRONOMICAL)
