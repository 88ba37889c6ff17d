"""Polynomials in Kronecker deltas, each of which is its own square."""

from ...runtime.size_limits import require
from ..words.vectors import Rational, add_into


class Deltas:
    """``terms`` maps a set of deltas, held as the bits of an int, to its coefficient."""

    __slots__ = ("terms",)

    def __init__(self, terms: dict[int, Rational]) -> None:
        self.terms = terms

    def __add__(self, other: "Deltas | Rational") -> "Deltas":
        terms = dict(self.terms)
        add_into(terms, other.terms if isinstance(other, Deltas) else {0: other})
        require(len(terms), "This mean with named letters")
        return Deltas(terms)

    __radd__ = __add__

    def __mul__(self, other: "Deltas | Rational") -> "Deltas":
        if not isinstance(other, Deltas):
            return self if other == 1 else Deltas({k: x * other for k, x in self.terms.items()})
        terms: dict[int, Rational] = {}
        for second, y in other.terms.items():
            for first, x in self.terms.items():
                terms[first | second] = terms.get(first | second, 0) + x * y
        return Deltas(terms)

    __rmul__ = __mul__
