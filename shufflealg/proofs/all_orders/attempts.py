"""One run of the rules on an expression, within one case."""

from collections.abc import Sequence

from sympy import Add, Basic, Expr, Ge, Gt

from ...algebra.maps.arithmetic import Composition, MapSum
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.named import antipode, parity, reversal
from ...algebra.maps.user import EndomorphismSymbol
from ...algebra.scalars.decisions import sign_of
from ...kernel.words.vectors import add_into
from ...stochastic.facts import Fact
from ...stochastic.inner_products import InnerProduct, multiplied_out
from ..statements.claims import Linear, from_linear
from ..statements.margins import maps_in
from ..statements.premises import is_real_map
from ..steps import ProofStep
from .given import NOTHING, Given
from .rewriting import Reason, Rewriter, Rule, needs_of, reason, step_by
from .rulebook import LAST_RESORT, STAGES
from .squares import SPLITTINGS, SQUARES, as_squares, mapped, split_up, tidy
from .word_sets import WordSet

_COMPLETING = reason("completed squares", "completing the square")
_CONSTANT = reason("squares", "the sign of the constant")
_CONDITIONS = reason("hypothesis", "the conditions on the parameters")


class Attempt:
    """``steps`` leads from a map, or from a combination of inner products, to ``rest``."""

    def __init__(
        self,
        start: Endomorphism | Linear,
        domain: WordSet,
        facts: frozenset[Fact],
        given: Given = NOTHING,
    ) -> None:
        self.domain, self.facts, self.given = domain, facts, given
        self.steps: list[ProofStep] = []
        #: The reasons that the steps cite, and all the facts behind them.
        self.reasons: list[Reason] = []
        self.needs: set[Fact] = set()
        #: The unknown maps that are taken to be real.
        self.real_maps: set[Endomorphism] = set()
        self.is_about_maps = isinstance(start, Endomorphism)
        self.map = start if isinstance(start, Endomorphism) else MapSum()
        self.pairs: Linear = {} if isinstance(start, Endomorphism) else dict(start)
        others = [key for key in self.pairs if not isinstance(key, InnerProduct)]
        #: What the rules leave alone.
        self.constant = Add(*(self.pairs.pop(key) * key for key in others))
        self.start = self.rest
        self._rules = given.rules(domain, facts)

    @property
    def rest(self) -> Expr:
        return self.map if self.is_about_maps else self.constant + from_linear(self.pairs)

    def normalise(self) -> Rewriter:
        """Bring each map to its normal form, with one step for each stage of the rules."""
        rewriter = self._rewrite(())
        for stage in STAGES:
            rewriter = self._rewrite(stage)
        return rewriter

    def multiply_out(self) -> None:
        before, pairs = self.rest, multiplied_out(self.pairs).items()
        self.pairs = {pair: c for pair, scalar in pairs if (c := tidy(scalar)) != 0}
        self._record(before, [])

    def reaches(self, relation: str) -> bool:
        """Whether the rules show that the start stands in this relation to 0."""
        if not self._constant_fits(relation):
            return False
        if self._conclude(self.normalise(), relation):
            return True
        rewriter = self._rewrite(LAST_RESORT)
        may_help = self.is_about_maps or self.domain.length.high.is_Integer or rewriter.used
        return bool(may_help) and self._conclude(rewriter, relation)

    def _constant_fits(self, relation: str) -> bool:
        if self.constant == 0 or relation == "==":
            return self.constant == 0 and relation != ">"
        return self.given.signs.of(self.constant) in ((1, True), (1, relation == ">"))

    def _rewrite(self, more: Sequence[Rule]) -> Rewriter:
        self._rules += more
        rewriter, before = Rewriter(self._rules, self.facts), self.rest
        self.map = rewriter.normal(self.map, self.domain)
        self.pairs = mapped(self.pairs, lambda X: rewriter.normal(X, self.domain))
        self._record(before, rewriter.used)
        return rewriter

    def _record(self, before: Expr, used: list[Reason]) -> None:
        self.needs |= needs_of(used)
        if (shown := readable(self.rest, self.domain)) != readable(before, self.domain):
            self.reasons += used
            self.steps.append(step_by(used, shown))

    def _conclude(self, rewriter: Rewriter, relation: str) -> bool:
        if self.is_about_maps:
            return bool(self.map == MapSum())
        for splits in SPLITTINGS:
            rewriter.used = []
            parts = split_up(self.pairs, splits, self.domain, rewriter)
            if parts is None or (squares := self._squares(parts, relation)) is None:
                continue
            if squares != self.pairs:
                self.multiply_out()
                before, self.pairs = self.rest, squares
                self.needs |= needs_of(rewriter.used)
                # The rules that bring the parts to normal form are those of any other step.
                splitting = [split.reason for split in splits if split.reason in rewriter.used]
                splitting += [reason for reason in rewriter.used if reason.name == "hypothesis"]
                self._record(before, splitting or [_COMPLETING] * bool(squares))
            self._bound(relation)
            return True
        return False

    def _squares(self, parts: list[Linear], relation: str) -> Linear | None:
        total: Linear = {}
        for part in parts:
            if (squares := as_squares(part, self.given.signs)) is None:
                return None
            add_into(total, squares)
        may_remain = relation != "==" and SQUARES.needs <= self.facts
        return (
            total if not total or (may_remain and all(map(is_real_map, maps_in(total)))) else None
        )

    def _bound(self, relation: str) -> None:
        if self.rest == 0:
            return
        bound = (Gt if relation == ">" else Ge)(readable(self.rest, self.domain), 0, evaluate=False)
        reasons = [SQUARES if self.pairs else _CONSTANT]
        if any(self.given.signs.of(c) != sign_of(c) for c in (self.constant, *self.pairs.values())):
            reasons.append(_CONDITIONS)
        self.steps.append(step_by(reasons, bound))
        self.needs |= needs_of(reasons)
        self.real_maps |= self.rest.atoms(EndomorphismSymbol)


def readable(expr: Basic, domain: WordSet) -> Basic:
    """With |S| written for S∘D, which the rules put in its place."""

    def joined(X: Composition) -> Endomorphism:
        parts: list[Endomorphism] = []
        for part in X.args:
            is_pair = part == parity and parts[-1:] == [antipode]
            parts = [*parts[:-1], reversal] if is_pair else [*parts, part]
        return Composition(*parts)

    if not (domain.shuffles and expr.has(parity)):
        return expr
    return expr.replace(lambda node: isinstance(node, Composition), joined)
