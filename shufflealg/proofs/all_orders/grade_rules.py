"""Rules that use the lengths of the words: filters, short words, and the lowest term of a map."""

from sympy import Add, Expr, Max, S, default_sort_key

from ...algebra.maps.arithmetic import Composition, Convolution, MapSum, linear_terms, unit
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.functions import ConvolutionPower, StarFunction, StarInverse
from ...algebra.maps.functions_of_id import function_of_id, x
from ...algebra.maps.named import (
    GradeFilter,
    Projection,
    Truncation,
    augmentation,
    dynkin,
    identity,
    projection,
    reversal,
)
from ...algebra.scalars.coefficients import to_scalar, to_sympy
from ...algebra.scalars.taylor import taylor_coefficients
from ...stochastic.best_approximation import ProductProjection
from ..statements.grade_signs import signs
from ..statements.premises import center, function_of, is_whole_power
from .germs import linear_in, series_at_one, shapes, split_zero, vanishing_powers
from .rewriting import Rewriter, pair_rule, rule
from .simple_maps import map_of
from .word_sets import WordSet

_MOST_TERMS_IN_J = 16
_MOST_SPARE_LETTERS = 4


def _as_filter(X: Endomorphism) -> GradeFilter | None:
    return projection(0) if unit == X else X if isinstance(X, GradeFilter) else None


@rule("one grade", "the grade of the words")
def one_grade(X: Endomorphism, domain: WordSet, _: Rewriter) -> Endomorphism | None:
    if isinstance(X, ProductProjection):
        return None if 0 in domain.length.signs_above(X.args[0] + 1) else MapSum()
    if (keeper := _as_filter(X)) is None:
        return None
    if (kept := domain.keeps(keeper)) is not None:
        return identity if kept else MapSum()
    return unit if keeper.grade == 0 else None


def truncation_of(X: StarInverse, domain: WordSet) -> Truncation | None:
    """The π of f⁻¹(P), if P is f(id) on the words that π keeps and 0 on the others."""
    keeper = X.truncation
    return keeper if keeper and (domain.shuffles or X.argument.args[-1] == keeper) else None


@rule("first error", "the leading remainder $f(id)/f′(1)$")
def first_error(X: Endomorphism, domain: WordSet, _: Rewriter) -> Endomorphism | None:
    """One grade above the truncation, P sees every proper piece of a word in full. So only the
    linear term of the inverse series misses anything."""
    if not isinstance(X, StarInverse) or (keeper := truncation_of(X, domain)) is None:
        return None
    if domain.keeps(keeper):
        return identity
    if 1 in domain.bounds(keeper.grading).signs_above(keeper.grade + 1):
        return None
    f = X.args[0]
    missed = StarFunction(f, identity) @ projection(keeper.grade + 1, keeper.grading)
    return identity - missed / to_sympy(taylor_coefficients(f, 1, 1)[1])


@rule("truncation", "the definition of $π$")
def truncations(X: Endomorphism, domain: WordSet, _: Rewriter) -> Endomorphism | None:
    if not isinstance(X, Truncation):
        return None
    if X.grade.is_Integer and X.grade <= _MOST_SPARE_LETTERS:
        return MapSum(*(projection(k, X.grading) for k in range(X.grade + 1)))
    spare = (domain.bounds(X.grading).high - X.grade).expand()
    if not (spare.is_Integer and spare <= _MOST_SPARE_LETTERS):
        return None
    return identity - MapSum(*(projection(X.grade + k + 1, X.grading) for k in range(spare)))


@rule("finite series", "the nilpotence of high powers")
def finite_series(X: Endomorphism, domain: WordSet, rewriter: Rewriter) -> Endomorphism | None:
    if not isinstance(X, ConvolutionPower | StarFunction) or function_of_id(X) is not None:
        return None
    if X._as_whole_power[1] > 1 or (point := center(X.argument)) is None:
        return None
    moving = X.argument - point * unit
    orders = [_lowest_term(Y, domain.pieces, rewriter)[0] for Y in linear_terms(moving)]
    for count in range(1, _MOST_SPARE_LETTERS + 1):
        if all(domain.length.signs_above(count * Max(1, k)) == {-1} for k in orders):
            row = taylor_coefficients(function_of(X), to_scalar(point), count - 1)
            return MapSum(*(to_sympy(c) * moving**k for k, c in enumerate(row)))
    return None


@pair_rule("projections commute", "the conservation of grade")
def filters_inward(
    outer: Endomorphism, inner: Endomorphism, domain: WordSet
) -> Endomorphism | None:
    if (keeper := _as_filter(outer)) is None or not domain.is_rearranged_by(inner):
        return None
    if (other := _as_filter(inner)) is None:
        return inner @ outer
    if outer == inner:
        return outer
    if (kept := domain.image(keeper).keeps(other)) is not None:
        return outer if kept else MapSum()
    return inner @ outer if default_sort_key(inner) < default_sort_key(outer) else None


@rule("short words", "the values on at most one letter")
def shortest_words(X: Endomorphism, domain: WordSet, _: Rewriter) -> Endomorphism | None:
    if domain.length.high == 0 and (value := center(X)) is not None:
        return value * identity
    if domain.length.high != 1:
        return None
    return identity if reversal == X else augmentation if dynkin == X else _in_j(X, domain)


@rule("nilpotency", "the nilpotence of $J$")
def short_words(X: Endomorphism, domain: WordSet, _: Rewriter) -> Endomorphism | None:
    if dynkin == X and domain.length.exact == 2:
        return identity - reversal
    return _in_j(X, domain) if domain.length.high.is_Integer else None


def _in_j(X: Endomorphism, domain: WordSet) -> Endomorphism | None:
    """A function of id as its Taylor polynomial, in which the powers of id are independent."""
    g, longest = function_of_id(X), domain.length.high
    if g is None or X not in linear_terms(X) or longest > _MOST_TERMS_IN_J:
        return None
    if split_zero(g, 0)[0] != 0 or g in [x**k for k in range(max(longest, 1) + 1)]:
        return None
    return map_of(Add(*(c * (x - 1) ** k for k, c in enumerate(series_at_one(g, int(longest))))))


@rule("top power", "the nilpotence of $J$")
def top_power(X: Endomorphism, domain: WordSet, rewriter: Rewriter) -> Endomorphism | None:
    if X not in linear_terms(X) or not X._is_convolved or isinstance(X, Composition):
        return None
    if (g := function_of_id(X)) is not None:
        return _high_power(g, domain)
    if not (isinstance(X, Convolution) or is_whole_power(X)):
        return None
    order, lowest = _lowest_term(X, domain.pieces, rewriter)
    if domain.length.signs_above(order) == {-1} or domain.length.signs_above(reach(X)) == {1}:
        return MapSum()
    return lowest if order != 0 and domain.length.signs_above(order) <= {-1, 0} else None


def _high_power(g: Expr, domain: WordSet) -> Endomorphism | None:
    """J**k * u(id) for a symbolic k, with u(id) written in powers of J."""
    for power in sorted(vanishing_powers(g), key=default_sort_key):
        if domain.length.signs_above(2 * power.exp) == {-1} and (plain := linear_in(g, power)) != g:
            return map_of(plain)
    order = split_zero(g, 0)[0]
    if order == 0 or shapes(g) != {g: 1}:
        return None
    if domain.length.signs_above(order) == {-1}:
        return MapSum()
    spare = (domain.length.high - order).expand()
    if not (spare.is_Integer and spare <= _MOST_SPARE_LETTERS):
        rest = g / (x - 1) ** order
        if not (rest.is_polynomial(x) and rest.free_symbols <= {x}):
            return None
        spare = rest.as_poly(x).degree()
    row = series_at_one(split_zero(g, int(spare))[1], int(spare))
    return MapSum(*(c * augmentation ** (order + k) for k, c in enumerate(row)))


def _lowest_term(X: Endomorphism, domain: WordSet, rewriter: Rewriter) -> tuple[Expr, Endomorphism]:
    """(k, Y): both maps are 0 on words shorter than k, and they agree on length k."""
    if (g := function_of_id(X)) is not None and (order := split_zero(g, 0)[0]) != 0:
        return order, series_at_one(split_zero(g, 0)[1], 0)[0] * augmentation**order
    if isinstance(X, Convolution):
        orders, maps = zip(*(_lowest_term(Y, domain, rewriter) for Y in X.args), strict=True)
        return Add(*orders), Convolution(*maps)
    if isinstance(X, ConvolutionPower) and is_whole_power(X):
        order, lowest = _lowest_term(X.argument, domain, rewriter)
        if order != 0:
            return order * X.exponent, lowest**X.exponent
    first = X.args[-1] if isinstance(X, Composition) else X
    if isinstance(first, Projection) and first.grading == "length" and first.grade != 1:
        return first.grade, X
    if isinstance(X, Composition) and domain.is_rearranged_by(X.halves[1]):
        order = _lowest_term(X.args[0], domain, rewriter)[0]
        if order not in (0, 1):
            return order, X
    if (value := center(X)) != 0:
        return S.Zero, X if value is None else value * unit
    on_letters = linear_terms(rewriter.normal(X, domain.of_length(1)))
    is_multiple = on_letters.keys() <= {identity}
    return S.One, on_letters.get(identity, 0) * augmentation if is_multiple else X


def reach(X: Endomorphism) -> Expr:
    """A length beyond which the map is 0."""
    if unit == X:
        return S.Zero
    if isinstance(X, GradeFilter):
        return X.grade
    if isinstance(X, Composition):
        return reach(X.args[-1])
    if isinstance(X, Convolution):
        return Add(*map(reach, X.args))
    if isinstance(X, ConvolutionPower) and is_whole_power(X):
        each = reach(X.argument)
        return each if each == S.Infinity else each * X.exponent
    if X in linear_terms(X):
        return S.Infinity
    ends = [reach(term) for term in linear_terms(X)] or [S.Zero]
    if S.Infinity in ends:
        return S.Infinity
    return next((a for a in ends if all(-1 not in signs(a - b) for b in ends)), Add(*ends))
