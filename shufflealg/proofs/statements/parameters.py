"""The values of its symbols at which a statement makes a claim."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import nsmallest
from itertools import islice, product

from sympy import Basic, Expr, Function, Pow, Rational, S, Symbol

from ...algebra.maps.functions import ConvolutionPower, StarFunction, StarInverse
from ...algebra.scalars.coefficients import to_sympy
from ...algebra.scalars.decisions import sign_of
from ...algebra.scalars.exact import NOT_FINITE, t
from ...algebra.scalars.taylor import VARIABLE
from ...stochastic.spaces import WordSpace
from .assumptions import admits, admitted, conditions_of

Values = Mapping[Symbol, Expr]

_TIMES = [S.One, *(Rational(4) ** k for n in (1, 2, 4, 8) for k in (n, -n))]
_NUMBERS = [S(n) for n in (1, -1, 2, 0, -2, 3, -3)]
_NUMBERS += [sign * Rational(n) for n in ("1/2", "1/10", 10, "1/1000", 1000) for sign in (1, -1)]
_MOST_POINTS = 60


class AllowedValues:
    """Where a statement is defined, and its driver is a random process.

    None of the ``conditions`` may be negative there, and each of the ``scalars`` must be finite.
    """

    def __init__(
        self, statement: Basic, space: WordSpace | None, scalars: Iterable[Expr] = ()
    ) -> None:
        self.conditions = [x.gts - x.lts for x in conditions_of(statement, space)]
        self.scalars = {x for x in {*scalars, *_scalars_in(statement)} if x.free_symbols}

    def contains(self, values: Values) -> bool:
        """Whether the values are known to lie in it, and to meet their symbols' assumptions."""
        allowed = (x.is_positive if s == t else admits(s, x) for s, x in values.items())
        return all(allowed) and self.is_defined_at(values)

    def is_defined_at(self, values: Values) -> bool:
        if any(x.subs(values).expand().has(*NOT_FINITE) for x in self.scalars):
            return False
        signs = [sign_of(condition.subs(values)) for condition in self.conditions]
        return all(sign is not None and sign[0] > 0 for sign in signs)

    def samples(
        self, symbols: Iterable[Symbol], first: Mapping[Symbol, Sequence[Expr]] | None = None
    ) -> Iterator[dict[Symbol, Expr]]:
        """Some of its points, the simplest first, but for numbers that are to go ``first``."""
        symbols = sorted(symbols, key=str)
        wanted = [[*(first or {}).get(s, ()), *(_TIMES if s == t else _NUMBERS)] for s in symbols]
        choices = [admitted(s, dict.fromkeys(x)) for s, x in zip(symbols, wanted, strict=True)]
        widest = max(2, int(4000 ** (1 / max(len(symbols), 1))))
        places = islice(product(*(range(len(found[:widest])) for found in choices)), 4000)
        for place in nsmallest(_MOST_POINTS, places, key=sum):
            values = {s: found[k] for s, found, k in zip(symbols, choices, place, strict=True)}
            if self.is_defined_at(values):
                yield values


def _scalars_in(statement: Basic) -> Iterator[Expr]:
    """The powers and functions in it, and the first Taylor coefficients of its series."""
    for node in statement.atoms(Pow, Function):
        if node.is_commutative and not node.has(VARIABLE):
            yield node
    for series in statement.atoms(ConvolutionPower, StarFunction, StarInverse):
        if series.free_symbols and not series._has_unknowns and not series._has_symbolic_grade:
            yield from map(to_sympy, series._series_coefficients(2))
