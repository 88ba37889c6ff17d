"""Inner products: splitting them into orthogonal parts, and completing squares.

Each split writes a map as a sum of components, such that components with different labels are
orthogonal. Within a part, the terms of the components are treated as unrelated vectors.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

from sympy import Expr, S, factor

from ...algebra.maps.arithmetic import Composition, MapSum, linear_terms
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.functions_of_id import function_of_id
from ...algebra.maps.named import identity, parity, reversal
from ...algebra.scalars.coefficients import to_scalar, to_sympy
from ...algebra.scalars.decisions import decide_zero, is_real
from ...kernel.words.vectors import add_into
from ...stochastic.best_approximation import ProductProjection
from ...stochastic.facts import Fact
from ...stochastic.inner_products import InnerProduct
from ...stochastic.means import expectation
from ..statements.claims import Linear
from ..statements.margins import maps_in
from ..statements.signs import Signs
from .germs import series_at_one
from .rewriting import Reason, Rewriter, compose, reason
from .word_sets import WordSet, has_scalar_values

#: {(term, term): scalar}, symmetric
_Matrix = dict[tuple[Endomorphism, Endomorphism], Expr]
_Component = Callable[[Endomorphism], Endomorphism]


class Split(NamedTuple):
    """``parts`` gives parts whose sum is the given one, or the part itself if it cannot split."""

    reason: Reason
    parts: Callable[[Linear, WordSet], list[Linear]]


def mapped(part: Linear, component: _Component, centered: bool | None = None) -> Linear:
    """The part with the same function applied to both maps of each inner product."""
    total: Linear = {}
    for pair, scalar in part.items():
        X, Y = map(component, pair.args[:2])
        if MapSum() not in (X, Y):
            add_into(total, {InnerProduct(X, Y, centered or pair.centered): scalar})
    return {pair: scalar for pair, scalar in total.items() if scalar != 0}


def _by_mean(part: Linear, domain: WordSet) -> list[Linear]:
    whole = {pair: c for pair, c in part.items() if not pair.centered}
    return [mapped(part, lambda X: X, True), mapped(whole, lambda X: compose(expectation, X))]


def _by_involution(part: Linear, mirror: Endomorphism) -> list[Linear]:
    """The eigenspaces of an involution that is an isometry. A mean stays whole."""
    if all(map(has_scalar_values, maps_in(part))):
        return [part]
    even = mapped(part, lambda X: (X + compose(mirror, X)) / 2)
    return [even, mapped(part, lambda X: (X - compose(mirror, X)) / 2)]


def _by_reversal(part: Linear, domain: WordSet) -> list[Linear]:
    return _by_involution(part, reversal)


def _by_signed_reversal(part: Linear, domain: WordSet) -> list[Linear]:
    """The same eigenspaces, labelled so that the parity of the length drops out."""
    length = domain.length.exact
    return [part] if length is None else _by_involution(part, S.NegativeOne**length * reversal)


def _by_parity(part: Linear, domain: WordSet) -> list[Linear]:
    terms = (term for X in maps_in(part) for term in linear_terms(X))
    has_drift = any(domain.image(term).drift for term in terms)
    return [part] if has_drift else _by_involution(part, parity)


def _by_projection(part: Linear, domain: WordSet) -> list[Linear]:
    """Π projects words of length n + 1 onto a space that holds the constants and all products."""
    found = {node for X in maps_in(part) for node in X.atoms(ProductProjection)}
    if len(found) != 1 or not all(pair.centered for pair in part):
        return [part]
    (best,) = found
    terms = {term for X in maps_in(part) for term in linear_terms(X)}
    slopes = {term: _slope(term, best, domain) for term in terms}
    if domain.length.signs_above(best.args[0] + 1) != {0} or None in slopes.values():
        return [part]

    def missed(X: Endomorphism) -> Endomorphism:
        return sum(c * slopes[term] for term, c in linear_terms(X).items()) * (identity - best)

    return [mapped(part, missed), mapped(part, lambda X: X - missed(X))]


def _slope(X: Endomorphism, best: Endomorphism, domain: WordSet) -> Expr | None:
    """The c for which X − c·id has values in the space that Π projects onto."""
    is_short = domain.image(X).length.high in (0, 1)
    if best == X or is_short or (isinstance(X, Composition) and X.args[0] == best):
        return S.Zero
    g = function_of_id(X)
    return None if g is None else series_at_one(g, 1)[1]


_PARTS = "orthogonal parts"
_MEAN = Split(reason(_PARTS, "the orthogonality of $E$ and $id − E$"), _by_mean)
_ISOMETRY = reason(_PARTS, "the reversal lemma", Fact.REVERSIBLE)
_MIRRORS = Split(_ISOMETRY, _by_reversal), Split(_ISOMETRY, _by_signed_reversal)
_PARITY = Split(reason(_PARTS, "the orthogonality of even and odd lengths", Fact.EVEN), _by_parity)
_PROJECTION = Split(
    reason(_PARTS, "the orthogonality of the projection $Π$", Fact.POSITIVE),
    _by_projection,
)

#: The splits to try together. Those that assume least come first.
SPLITTINGS: tuple[tuple[Split, ...], ...] = (
    (),
    (_MEAN,),
    *((mirror,) for mirror in _MIRRORS),
    *((_MEAN, mirror) for mirror in _MIRRORS),
    (_MEAN, _PARITY),
    (_MEAN, _PARITY, _MIRRORS[0]),
    (_MEAN, _PROJECTION),
)

SQUARES = reason("squares", "the positivity of squared norms", Fact.POSITIVE)


def split_up(
    whole: Linear, splits: tuple[Split, ...], domain: WordSet, rewriter: Rewriter
) -> list[Linear] | None:
    """The parts in normal form. None if a split lacks its facts, or changes nothing."""
    parts = [whole]
    for split in splits:
        if not split.reason.needs <= rewriter.facts:
            return None
        finer = [piece for part in parts for piece in split.parts(part, domain) if piece]
        if finer != parts:
            rewriter.used.append(split.reason)
            parts = [mapped(part, lambda X: rewriter.normal(X, domain)) for part in finer]
        elif split is splits[-1]:
            return None
    return parts


def finest_parts(whole: Linear, domain: WordSet, rewriter: Rewriter) -> list[Linear]:
    """The parts in normal form, after every split that the facts allow."""
    parts = [whole]
    for split in (_MEAN, _PROJECTION, _PARITY, _MIRRORS[0]):
        parts = [x for part in parts for x in split_up(part, (split,), domain, rewriter) or [part]]
    return parts


def as_squares(part: Linear, signs: Signs) -> Linear | None:
    """The part as squared norms with weights that are not negative, if that is possible."""
    squares: Linear = {}
    for centered in (False, True):
        found = list(_complete_squares(matrix_of(part, centered), signs))
        if None in found:
            return None
        for weight, X in filter(None, found):
            add_into(squares, {InnerProduct(X, X, centered): weight})
    return squares


def matrix_of(part: Linear, centered: bool) -> _Matrix:
    matrix: _Matrix = {}
    for pair, scalar in part.items():
        if pair.centered == centered:
            left, right = (linear_terms(X).items() for X in pair.args[:2])
            for (u, a), (v, b) in product(left, right):
                if not (centered and (has_scalar_values(u) or has_scalar_values(v))):
                    add_into(matrix, {(u, v): a * b * scalar / 2})
                    add_into(matrix, {(v, u): a * b * scalar / 2})
    return matrix


def _complete_squares(matrix: _Matrix, signs: Signs) -> Iterator[tuple[Expr, Endomorphism] | None]:
    """LDLᵀ in symbols, or None where it sticks. A pivot that may be 0 must divide its row."""
    while matrix := {key: tidy(c) for key, c in matrix.items() if not decide_zero(c)}:
        for (u, v), pivot in matrix.items():
            sign = signs.of(pivot) if u == v else None
            if sign is not None and sign[0] > 0:
                row = {b: tidy(c / pivot) for (a, b), c in matrix.items() if a == u}
                divides = sign[1] or all(
                    not c.as_numer_denom()[1].free_symbols for c in row.values()
                )
                if divides and all(map(is_real, row.values())):
                    break
        else:
            yield None
            return
        yield pivot, MapSum(*(c * term for term, c in row.items()))
        add_into(matrix, {(a, b): -pivot * row[a] * row[b] for a in row for b in row})


def tidy(scalar: Expr) -> Expr:
    return factor(to_sympy(to_scalar(scalar)))
