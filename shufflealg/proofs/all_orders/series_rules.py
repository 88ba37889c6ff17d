"""Rules on a ``Sum`` of maps with a symbolic or an infinite bound."""

from sympy import Add, Dummy, Expr, Piecewise, S, Sum, simplify, summation

from ...algebra.maps.arithmetic import Composition, MapSum, linear_terms
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.functions_of_id import function_of_id, x
from ...algebra.maps.named import Projection
from ...algebra.maps.series import MapSeries
from ...algebra.scalars.decisions import decide_zero
from ...runtime.caches import bounded_cache
from ...runtime.errors import InvalidValueError
from .germs import series_at_one
from .rewriting import Rewriter, rule
from .simple_maps import map_of
from .word_sets import WordSet

_MOST_MISSING_TERMS = 4
_CHECKED_ORDERS = 6


@rule("one term", "the grade of the words")
def one_term(X: Endomorphism, domain: WordSet, _: Rewriter) -> Endomorphism | None:
    """On one grade, a sum over projections has at most one term."""
    if not isinstance(X, MapSeries):
        return None
    index, low, high = X.limits[0]
    firsts = {Y.args[-1] if isinstance(Y, Composition) else Y for Y in linear_terms(X.function)}
    first = firsts.pop()
    if firsts or not isinstance(first, Projection) or (shift := first.grade - index).has(index):
        return None
    grades = domain.bounds(first.grading)
    if grades.exact is None or -1 in grades.signs_above(low + shift):
        return None
    is_reached = high is S.Infinity or 1 not in grades.signs_above(high + shift)
    return X.term_at(grades.exact - shift) if is_reached else None


@rule("Taylor series", "the sum of a Taylor series")
def taylor_series(X: Endomorphism, domain: WordSet, rewriter: Rewriter) -> Endomorphism | None:
    """A sum of powers of J that reaches the length of the words, or nearly, is the whole series."""
    if not isinstance(X, MapSeries):
        return None
    index, _, high = X.limits[0]
    whole = None if (g := sum_of_series(X)) is None else map_of(g)
    if whole is None or high is S.Infinity:
        return whole
    for count in range(_MOST_MISSING_TERMS + 1):
        if domain.length.signs_above(X.shortest_word.subs(index, high + count + 1)) == {-1}:
            return whole - MapSum(*(X.term_at(high + k + 1) for k in range(count)))
    return None


@bounded_cache(256)
def sum_of_series(X: MapSeries) -> Expr | None:
    """The function of id that the series is when it runs for ever, if SymPy finds it."""
    index, low, _ = X.limits[0]
    term, z = function_of_id(X.function), Dummy("z", positive=True)
    slope = X.shortest_word.coeff(index)
    if term is None or not (low.is_Integer and slope.is_Integer and slope > 0):
        return None
    if not X.shortest_word.subs(index, low).is_Integer:
        return None
    total = summation(term.xreplace({x: 1 + z}), (index, low, S.Infinity))
    # The first branch is the one near z = 0.
    total = total.replace(Piecewise, lambda *branches: branches[0][0])
    if total.has(Sum):
        return None
    g = simplify(total).xreplace({z: x - 1})
    # SymPy's sums are sometimes on the wrong branch, which the first coefficients show.
    order = int(X.shortest_word.subs(index, low + _CHECKED_ORDERS))
    start = Add(*(term.subs(index, low + k) for k in range(_CHECKED_ORDERS + 1)))
    try:
        return g if all(map(decide_zero, series_at_one(g - start, order))) else None
    except InvalidValueError:
        return None
