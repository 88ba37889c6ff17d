"""Rules on the expectation."""

from ...algebra.maps.arithmetic import Composition, Convolution, MapSum
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.named import antipode, identity, parity, reversal
from ...stochastic.facts import Fact
from ...stochastic.means import expectation
from .function_rules import factors
from .rewriting import Rewriter, compose, pair_rule, rule, simpler
from .word_sets import WordSet, has_scalar_values


def _averaged(X: Endomorphism) -> Endomorphism | None:
    """The Y of E∘Y."""
    if isinstance(X, Composition) and X.args[0] == expectation:
        return X.halves[1]
    return identity if expectation == X else None


@rule("odd grades", "the vanishing of odd moments", Fact.EVEN)
def odd_grades(X: Endomorphism, domain: WordSet, _: Rewriter) -> Endomorphism | None:
    inner = _averaged(X)
    return MapSum() if inner is not None and domain.image(inner).odd else None


@pair_rule("constants", "the linearity of $E$")
def constants(outer: Endomorphism, inner: Endomorphism, domain: WordSet) -> Endomorphism | None:
    parts = factors(inner)
    if outer != expectation or len(parts) < 2 or sum(not has_scalar_values(Y) for Y in parts) > 1:
        return None
    return Convolution(*(Y if has_scalar_values(Y) else compose(outer, Y) for Y in parts))


def _invariant(
    X: Endomorphism, mirror: Endomorphism, domain: WordSet, rewriter: Rewriter
) -> Endomorphism | None:
    """E∘Y = E∘mirror∘Y. A mirror with a sign needs words without the letter 0."""
    if (inner := _averaged(X)) is None or (mirror != reversal and domain.image(inner).drift):
        return None
    found = simpler(inner, rewriter.normal(compose(mirror, inner), domain))
    return None if found is None else compose(expectation, found)


@rule("reversal lemma", "the reversal lemma", Fact.REVERSIBLE)
def reversed_mean(X: Endomorphism, domain: WordSet, rewriter: Rewriter) -> Endomorphism | None:
    return _invariant(X, reversal, domain, rewriter)


@rule("no drift", "the vanishing of odd moments", Fact.EVEN)
def signed_mean(X: Endomorphism, domain: WordSet, rewriter: Rewriter) -> Endomorphism | None:
    return _invariant(X, parity, domain, rewriter)


@rule("no drift", "the reversal lemma without drift", Fact.EVEN, Fact.REVERSIBLE, Fact.SHUFFLE)
def antipodal_mean(X: Endomorphism, domain: WordSet, rewriter: Rewriter) -> Endomorphism | None:
    return _invariant(X, antipode, domain, rewriter)
