"""Rules, and the rewriter that applies them to a map until none changes it."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from sympy import Basic, Mul, default_sort_key, preorder_traversal

from ...algebra.maps.arithmetic import Composition, Convolution, linear_terms
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.functions import ConvolutionPower, StarFunction
from ...algebra.maps.functions_of_id import function_of_id
from ...algebra.maps.named import antipode, identity, parity, reversal
from ...printing.texts import Text, listed
from ...runtime.errors import InvalidValueError
from ...stochastic.facts import Fact
from ..steps import ProofStep
from .simple_maps import combination
from .word_sets import WordSet

_MOST_REWRITES = 3000
_DEEPEST = 60

Rewrite = Callable[[Endomorphism, WordSet, "Rewriter"], Endomorphism | None]
PairRewrite = Callable[[Endomorphism, Endomorphism, WordSet], Endomorphism | None]


class Reason(NamedTuple):
    """A rule's name, the lemma that a proof cites for it, and the facts that it needs."""

    name: str
    text: Text
    needs: frozenset[Fact] = frozenset()


def reason(name: str, text: str, *needs: Fact) -> Reason:
    return Reason(name, Text(text), frozenset(needs))


BILINEARITY = reason("bilinearity", "bilinearity")


def step_by(reasons: Iterable[Reason], result: Basic) -> ProofStep:
    """As in "by the reversal lemma and the nilpotence of J". Bilinearity is cited only alone."""
    reasons = [x for x in reasons if x != BILINEARITY] or [BILINEARITY]
    texts = dict.fromkeys(x.text for x in reasons)
    return ProofStep(reasons[0].name, Text("by %s", listed(texts)), result)


def needs_of(reasons: Iterable[Reason]) -> frozenset[Fact]:
    return frozenset(fact for x in reasons for fact in x.needs)


class Rule(NamedTuple):
    """``rewrite`` gives a map that agrees with X on the domain, or None if it does not apply."""

    reason: Reason
    rewrite: Rewrite


def rule(name: str, text: str, *needs: Fact) -> Callable[[Rewrite], Rule]:
    return lambda rewrite: Rule(reason(name, text, *needs), rewrite)


def pair_rule(name: str, text: str, *needs: Fact) -> Callable[[PairRewrite], Rule]:
    """For a rule on outer∘inner, the first two maps of a composition. inner acts on the domain."""

    def build(rewrite: PairRewrite) -> Rule:
        def on_head(X: Endomorphism, domain: WordSet, _: "Rewriter") -> Endomorphism | None:
            if not isinstance(X, Composition):
                return None
            outer, inner, *rest = X.args
            head = rewrite(outer, inner, domain.image(compose(*rest)))
            return None if head is None else compose(head, *rest)

        return Rule(reason(name, text, *needs), on_head)

    return build


def compose(*maps: Endomorphism) -> Endomorphism:
    """The composition, without the identities."""
    scalars = [linear_terms(X)[identity] for X in maps if linear_terms(X).keys() == {identity}]
    others = [X for X in maps if linear_terms(X).keys() != {identity}]
    whole = Composition(*others) if len(others) > 1 else others[0] if others else identity
    return whole if Mul(*scalars) == 1 else Mul(*scalars) * whole


def with_argument(X: Endomorphism, argument: Endomorphism) -> Endomorphism:
    """The same power or function of another map."""
    return argument**X.exponent if isinstance(X, ConvolutionPower) else X.func(X.args[0], argument)


class Rewriter:
    """Applies the rules that the facts allow, innermost maps first, and lists those it used."""

    def __init__(self, rules: Iterable[Rule], facts: frozenset[Fact]) -> None:
        self.rules = [rule for rule in rules if rule.reason.needs <= facts]
        self.facts = facts
        self.used: list[Reason] = []
        self._known: dict[tuple[Endomorphism, WordSet], tuple[Endomorphism, list[Reason]]] = {}
        self._depth = 0

    def normal(self, X: Endomorphism, domain: WordSet) -> Endomorphism:
        """A map that agrees with X on the domain, and that no rule changes."""
        if (X, domain) not in self._known:
            if len(self._known) > _MOST_REWRITES or self._depth > _DEEPEST:
                raise InvalidValueError("The rules do not come to an end on this map.")
            start = len(self.used)
            self._depth += 1
            try:
                inside = with_parts(X, domain, self.normal)
                result = self._rewritten(X, domain) if inside == X else self.normal(inside, domain)
            finally:
                self._depth -= 1
            self._known[X, domain] = result, list(dict.fromkeys(self.used[start:]))
            del self.used[start:]
        result, used = self._known[X, domain]
        self.used += used
        return result

    def _rewritten(self, X: Endomorphism, domain: WordSet) -> Endomorphism:
        for rule in self.rules:
            start = len(self.used)
            result = rule.rewrite(X, domain, self)
            if result is not None and result != X:
                self.used.insert(start, rule.reason)
                return self.normal(result, domain)
            del self.used[start:]
        return X


def with_parts(
    X: Endomorphism, domain: WordSet, change: Callable[[Endomorphism, WordSet], Endomorphism]
) -> Endomorphism:
    """The map with each of its parts changed, given the words on which that part acts."""
    if X not in (terms := linear_terms(X)):
        changed = [change(term, domain) for term in terms]
        return (
            X if changed == list(terms) else combination(zip(changed, terms.values(), strict=True))
        )
    if isinstance(X, Composition):
        inner = change(X.halves[1], domain)
        outer = change(X.args[0], domain.image(inner))
        is_same = (outer, inner) == X.halves and identity not in X.args
        return X if is_same else compose(outer, inner)
    if function_of_id(X) is not None:  # the rules read it whole
        return X
    if isinstance(X, Convolution):
        return Convolution(*(change(part, domain.pieces) for part in X.args))
    if isinstance(X, ConvolutionPower | StarFunction):
        return with_argument(X, change(X.argument, domain.pieces))
    return X


def simpler(X: Endomorphism, image: Endomorphism) -> Endomorphism | None:
    """Given that X may be replaced by its image under an involution, the simpler of the two."""
    terms = dict(linear_terms(image))
    own = terms.pop(X, 0)
    if own not in (0, -1) or any(_size(term) >= _size(X) for term in terms):
        return None
    return (X + image) / 2 if own else image


def _size(X: Endomorphism) -> tuple[object, ...]:
    """A power of id is simpler than one of S, which short words would turn back into the first."""
    nodes = list(preorder_traversal(X))
    twists = nodes.count(parity) + nodes.count(reversal)
    return twists, len(nodes), identity != X, nodes.count(antipode), default_sort_key(X)
