"""An equation's vector fields in floats: what every stepper asks of them."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import NamedTuple

from ....kernel.words.letters import Letters
from ....stochastic.alphabets import Alphabet
from ...fields.vector_fields import VectorFields
from ..failures import Advice
from ..polynomials import FloatPolynomial
from .field_sums import FieldSum
from .functions import FloatFunction


class Linearisation(NamedTuple):
    """What Newton's method asks of a field."""

    #: By (component, variable), away from any jump.
    jacobian: FloatFunction
    #: By component: the size of the terms that are added up, where the Jacobian does not show it.
    magnitude: FloatFunction
    #: The field has a pole where one of them changes its sign.
    denominators: FloatFunction


class FloatFields(ABC):
    """V_0, ..., V_d in Stratonovich form."""

    #: What to say of a path that leaves the domain of the coefficients. None if it cannot.
    domain: Advice | None = None

    def __init__(self, fields: VectorFields) -> None:
        self.symbolic, self.size, self.noises = fields, fields.size, fields.noises
        #: The entries of the covariance at time 1 that are not zero, by the letters of the noises.
        self.covariance = {pair: float(value) for pair, value in fields.noise_pairs.items()}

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
    def column(self, letter: int, calculus: str) -> FloatFunction:
        """A noise's field or the drift. In the equation's calculus it needs no derivative."""

    @abstractmethod
    def linearisation(self, letter: int, calculus: str) -> Linearisation:
        """That of the same column."""

    def bounded_depth(self, depth: int) -> int:
        """The deepest Taylor method, up to this one, that a cut-off root leaves bounded."""
        return depth
