"""The shortest spelling of a map, among those that the rules show to be equal to it."""

from collections.abc import Iterator
from contextlib import suppress

from sympy import Basic, Lambda, Poly, Pow, S, simplify

from ...algebra.maps.arithmetic import Convolution, MapSum, Scaled, linear_terms, unit
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.functions import coshlog, sinhlog
from ...algebra.maps.functions_of_id import function_of_id, x
from ...algebra.maps.named import GradeFilter, antipode, augmentation, identity, parity
from ...runtime.errors import InvalidValueError
from ...runtime.size_limits import number_cost, require
from ...stochastic.facts import Fact
from ...stochastic.inner_products import InnerProduct
from ..all_orders.attempts import readable
from ..all_orders.rewriting import Rewriter, with_parts
from ..all_orders.rulebook import LAST_RESORT, RULES
from ..all_orders.simple_maps import combination
from ..all_orders.word_sets import WordSet

# So that sinhlog(id) is shorter than (id − S)/2, and 2 sinhlog(id) is longer than id − S.
_SIZE_OF_A_FUNCTION = 2


def size(expr: Basic) -> int:
    """About the number of signs that it takes to write."""
    if isinstance(expr, Lambda):
        return _SIZE_OF_A_FUNCTION
    if isinstance(expr, Scaled):
        return 1 + size(expr.args[1])
    if isinstance(expr, InnerProduct):
        return 1 + sum(map(size, set(expr.args[:2])))
    if expr == parity:  # as long as the sign that it is on words of one length
        return 2
    if isinstance(expr, GradeFilter):
        return 1 + size(expr.grade)
    return 1 + sum(map(size, expr.args))


def in_every_setting(X: Endomorphism) -> Endomorphism:
    """With no fact about the driver or the product, the rules use only what always holds."""
    return MapSimplifier(frozenset()).shortest(X, WordSet(shuffles=False))


class MapSimplifier:
    def __init__(self, facts: frozenset[Fact]) -> None:
        self._rewriters = Rewriter(RULES, facts), Rewriter([*RULES, *LAST_RESORT], facts)

    def shortest(self, X: Endomorphism, domain: WordSet) -> Endomorphism:
        """Of two spellings of one size, the normal form is taken, so that equal maps meet."""
        if X not in (terms := linear_terms(X)):
            X = combination((term, simplify(scalar)) for term, scalar in terms.items())
        inside = with_parts(X, domain, self.shortest)
        found = []
        for rewriter in self._rewriters:
            with suppress(InvalidValueError):  # the rules may not end, and a series may be singular
                found.append(readable(_folded(rewriter.normal(X, domain), domain), domain))
        best = min([*found[:1], inside, *found[1:]], key=size)
        shorter = (Y for Y in self._with_two_factors_merged(best, domain) if size(Y) < size(best))
        return best if (Y := next(shorter, None)) is None else self.shortest(Y, domain)

    def _with_two_factors_merged(self, X: Endomorphism, domain: WordSet) -> Iterator[Endomorphism]:
        """A normal form multiplies out every sum, which may hide what two neighbours do."""
        if not isinstance(X, Convolution):
            return
        if unit in X.args:
            yield Convolution(*[part for part in X.args if part != unit] or [unit])
        for k in range(len(X.args) - 1 if len(X.args) > 2 else 0):
            merged = self.shortest(Convolution(*X.args[k : k + 2]), domain.pieces)
            yield Convolution(*X.args[:k], merged, *X.args[k + 2 :])


def _folded(X: Endomorphism, domain: WordSet) -> Endomorphism:
    """With J, sinhlog and coshlog put back, where they are shorter than powers of id and S."""
    X = with_parts(X, domain, _folded) if X.args else X
    terms = linear_terms(X).items()
    powers = MapSum(*(c * Y for Y, c in terms if Y._as_whole_power[0] in (unit, identity)))
    halves = MapSum(*(c * Y for Y, c in terms if Y in (identity, antipode)))
    found = [X, X - halves + by_name(halves)]
    # k powers of id up to the m-th make at least m + 2 − k powers of J.
    counts = [Y._as_whole_power[1] for Y in linear_terms(powers)]
    if powers.has(identity) and max(counts) < 2 * len(counts):
        found.append(X - powers + in_powers_of_j(function_of_id(powers)))
    return min(found, key=size)


def in_powers_of_j(polynomial: Basic) -> Endomorphism:
    """A polynomial in id."""
    highest = max((int(p.exp) for p in polynomial.atoms(Pow) if p.base.has(x)), default=1)
    require(number_cost(highest, highest), "Writing this map in powers of J")
    terms = Poly(polynomial, x).shift(1).terms()
    return MapSum(*(Scaled(c, augmentation**k) for (k,), c in terms))


def by_name(X: Endomorphism) -> Endomorphism:
    """A multiple of id ± S as one of coshlog or sinhlog. Any other map is left as it is."""
    scalar = 2 * linear_terms(X).get(identity, S.Zero)
    names = {
        (identity - antipode) / 2: sinhlog(identity),
        (identity + antipode) / 2: coshlog(identity),
    }
    return next((scalar * name for Y, name in names.items() if scalar * Y == X), X)
