"""What hypotheses give the rules: equations between maps, and the signs of scalars."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sympy import default_sort_key, preorder_traversal

from ...algebra.maps.arithmetic import Composition, Convolution, linear_terms
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.user import EndomorphismSymbol
from ...printing.texts import Text
from ...stochastic.facts import Fact
from ..statements.signs import Comparison, Signs
from .cases import LengthCase
from .function_rules import factors
from .rewriting import Reason, Rewriter, Rule, compose, needs_of
from .rulebook import RULES
from .word_sets import WordSet

#: Whether the hypotheses are known to hold on all these words.
Covers = Callable[[WordSet], bool]


class Given(NamedTuple):
    """Each of ``equations`` is a map that is 0 on the space, and how a proof cites that."""

    equations: Sequence[tuple[Endomorphism, Text]] = ()
    conditions: Sequence[Comparison] = ()
    #: Set by ``within``.
    covers: Covers = lambda words: False

    @property
    def signs(self) -> Signs:
        return Signs(self.conditions)

    def within(self, case: LengthCase) -> "Given":
        """The same, in the symbols of one case."""
        equations = [(X.xreplace(case.values), text) for X, text in self.equations]
        conditions = [Comparison(x.xreplace(case.values), how) for x, how in self.conditions]
        return Given(equations, conditions, case.covers)

    def rules(self, domain: WordSet, facts: frozenset[Fact]) -> list[Rule]:
        """Each equation, as written and in normal form, is solved for its most involved term."""
        found: list[Rule] = []
        for X, text in self.equations if self.covers(domain) else ():
            # Inside another map the words are not those of the domain, so no length may be used.
            for words in dict.fromkeys([domain.of_any_length._replace(drift=True), domain]):
                rewriter = Rewriter([*found, *RULES], facts)
                normal = rewriter.normal(X, words)
                covers = self.covers if words != domain else domain.__eq__
                reason = Reason("hypothesis", text, needs_of(rewriter.used))
                found += _solved(normal, reason, covers)
        return found


NOTHING = Given()


def _solved(X: Endomorphism, reason: Reason, covers: Covers) -> list[Rule]:
    terms = linear_terms(X)
    if not terms:
        return []
    core = max(terms, key=_involvement)
    if terms[core].is_zero is not False:
        return []
    value = core - X / terms[core]

    def rewrite(Y: Endomorphism, words: WordSet, _: Rewriter) -> Endomorphism | None:
        if core == Y:
            return value if covers(words) else None
        if isinstance(Y, Composition) and isinstance(core, Composition):
            head, rest = Y.args[: len(core.args)], Y.args[len(core.args) :]
            if head == core.args and covers(words.image(compose(*rest))):
                return compose(value, *rest)
        run, row = factors(core), factors(Y)
        for k in range(len(row) if len(run) > 1 and covers(words.pieces) else 0):
            if row[k : k + len(run)] == run:
                return Convolution(*row[:k], value, *row[k + len(run) :])
        return None

    return [Rule(reason, rewrite)]


def _involvement(X: Endomorphism) -> tuple[object, ...]:
    """A term is never replaced by one that holds it."""
    nodes = list(preorder_traversal(X))
    unknowns = sum(isinstance(node, EndomorphismSymbol) for node in nodes)
    return bool(unknowns), len(factors(X)), len(nodes), default_sort_key(X)
