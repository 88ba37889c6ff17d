"""Rules on the maps that respect products or cuts, and on the Dynkin map."""

from sympy import S

from ...algebra.maps.arithmetic import Composition, Convolution, MapSum, linear_terms
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.functions import ConvolutionPower, StarFunction
from ...algebra.maps.functions_of_id import function_of_id, x
from ...algebra.maps.named import (
    GradeFilter,
    antipode,
    augmentation,
    dynkin,
    identity,
    parity,
    reversal,
)
from ...stochastic.facts import Fact
from ...stochastic.means import expectation
from .germs import as_exponential
from .rewriting import Rewriter, compose, pair_rule, rule, simpler, with_argument
from .simple_maps import map_of
from .word_sets import WordSet


@rule("antipode", "the antipode formula $|S| = S∘D$", Fact.SHUFFLE)
def reversal_by_antipode(X: Endomorphism, domain: WordSet, _: Rewriter) -> Endomorphism | None:
    return antipode @ parity if reversal == X else None


@pair_rule("involutions", "the involutions $D$ and $|S|$")
def involutions(outer: Endomorphism, inner: Endomorphism, domain: WordSet) -> Endomorphism | None:
    if outer == inner and outer in (parity, reversal):
        return identity
    moves = outer == parity and domain.is_rearranged_by(inner)
    return inner @ outer if moves and not isinstance(inner, GradeFilter) else None


@rule("sign", "the parity of the length")
def sign(X: Endomorphism, domain: WordSet, rewriter: Rewriter) -> Endomorphism | None:
    if (length := domain.length.exact) is None or isinstance(X, Composition):
        return None
    if parity == X:
        return S.NegativeOne**length * identity
    if X not in linear_terms(X) or not X.has(parity, expectation):
        return None
    return simpler(X, S.NegativeOne**length * rewriter.normal(X @ parity, domain.of_any_length))


def _is_morphism(X: Endomorphism, domain: WordSet) -> bool:
    """Whether X respects the product of words. Such maps form a group under convolution."""
    if (g := function_of_id(X)) is not None:
        return (found := as_exponential(g)) is not None and found[1] == 0
    if isinstance(X, Composition | Convolution | ConvolutionPower):
        return all(_is_morphism(part, domain) for part in X._parts)
    return reversal == X or (parity == X and domain.shuffles)


@pair_rule("morphisms", "the multiplicativity of the outer map")
def morphisms(outer: Endomorphism, inner: Endomorphism, domain: WordSet) -> Endomorphism | None:
    are_functions = function_of_id(outer) is not None and function_of_id(inner) is not None
    if are_functions or not _is_morphism(outer, domain):
        return None
    if isinstance(inner, Convolution):
        return Convolution(*(compose(outer, part) for part in inner.args))
    if isinstance(inner, ConvolutionPower | StarFunction):
        return with_argument(inner, compose(outer, inner.argument))
    return None


@rule("inverse morphism", "the inverse $φ∘S$ of a morphism $φ$")
def inverse_morphism(X: Endomorphism, domain: WordSet, _: Rewriter) -> Endomorphism | None:
    if not isinstance(X, ConvolutionPower) or not (X.exponent.is_Integer and X.exponent < 0):
        return None
    is_product = isinstance(X.argument, Convolution) and _is_morphism(X.argument, domain)
    return (X.argument @ antipode) ** -X.exponent if is_product else None


@pair_rule("cuts", "the symmetry of deconcatenation")
def cuts(outer: Endomorphism, inner: Endomorphism, domain: WordSet) -> Endomorphism | None:
    if inner not in (parity, antipode, reversal):
        return None
    if function_of_id(outer) is not None and inner != reversal:
        return None
    if isinstance(outer, Convolution):
        parts = outer.args if inner == parity else outer.args[::-1]
        return Convolution(*(compose(part, inner) for part in parts))
    if isinstance(outer, ConvolutionPower | StarFunction):
        return with_argument(outer, compose(outer.argument, inner))
    return None


@pair_rule("Dynkin map", "the Dynkin–Specht–Wever theorem")
def dynkin_twice(outer: Endomorphism, inner: Endomorphism, domain: WordSet) -> Endomorphism | None:
    length = domain.length.exact
    return length * dynkin if outer == inner == dynkin and length is not None else None


@pair_rule("Dynkin map", "the symmetry of $J^⋆n$ on $n$ letters", Fact.SHUFFLE)
def top_of_bracket(
    outer: Endomorphism, inner: Endomorphism, domain: WordSet
) -> Endomorphism | None:
    length = domain.length.exact
    if inner != dynkin or length is None or domain.length.signs_above(S.One) != {1}:
        return None
    return MapSum() if outer == augmentation**length else None


@pair_rule("Lie polynomials", "the law $S∘θ = −θ$", Fact.SHUFFLE)
def antipode_of_bracket(
    outer: Endomorphism, inner: Endomorphism, domain: WordSet
) -> Endomorphism | None:
    """So g(id)∘θ = −g(S)∘θ."""
    g = function_of_id(outer) if inner == dynkin else None
    mirrored = None if g is None else map_of(-g.xreplace({x: 1 / x}))
    found = None if mirrored is None else simpler(outer, mirrored)
    return None if found is None else compose(found, dynkin)
