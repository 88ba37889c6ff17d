"""One run of the rules on a claim, within one case."""

from sympy import Add, Basic, Expr, Ge, Gt, S, factor

from ...algebra.maps.arithmetic import Composition, MapSum
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.named import antipode, parity, reversal
from ...algebra.maps.user import EndomorphismSymbol
from ...algebra.scalars.decisions import sign_of
from ...kernel.words.vectors import add_into
from ...printing.texts import Text
from ...stochastic.facts import Fact
from ..statements.claims import Claim, Linear, Subject
from ..statements.margins import maps_in
from ..statements.premises import is_real_map
from ..steps import TRIVIAL, ProofStep
from .function_rules import bilinearity
from .rewriting import Reason, Rewriter, Rule
from .rulebook import LAST_RESORT, STAGES
from .squares import SPLITTINGS, SQUARES, as_squares, mapped, split_up
from .word_sets import WordSet


class Attempt:
    """After ``run``, ``steps`` leads from the claim's difference to ``rest``."""

    def __init__(self, claim: Claim, domain: WordSet, facts: frozenset[Fact]) -> None:
        self.claim, self.domain, self.facts = claim, domain, facts
        self.steps: list[ProofStep] = []
        self.needs: set[Fact] = set()
        #: The unknown maps that are taken to be real.
        self.real_maps: set[Endomorphism] = set()
        self.is_about_maps = claim.subject is Subject.MAPS
        self.map = claim.difference if self.is_about_maps else MapSum()
        self.pairs: Linear = {} if self.is_about_maps else dict(claim.difference)
        self.constant = self.pairs.pop(S.One, S.Zero)
        self.start = self.rest

    @property
    def rest(self) -> Expr:
        if self.is_about_maps:
            return self.map
        return Add(self.constant, *(factor(c) * pair for pair, c in self.pairs.items()))

    def run(self) -> bool:
        """Whether the claim was reached."""
        if not self._constant_fits():
            return False
        rules: list[Rule] = []
        for stage in STAGES:
            rules += stage
            rewriter = self._rewrite(rules)
        if self._conclude(rewriter):
            return True
        rewriter = self._rewrite([*rules, *LAST_RESORT])
        may_help = self.is_about_maps or self.domain.length.high.is_Integer or rewriter.used
        return bool(may_help) and self._conclude(rewriter)

    def _constant_fits(self) -> bool:
        relation = self.claim.relation
        if self.constant == 0 or relation == "==":
            return self.constant == 0 and relation != ">"
        return sign_of(self.constant) in ((1, True), (1, relation == ">"))

    def _rewrite(self, rules: list[Rule]) -> Rewriter:
        rewriter, before = Rewriter(rules, self.facts), self.rest
        self.map = rewriter.normal(self.map, self.domain)
        self.pairs = mapped(self.pairs, lambda X: rewriter.normal(X, self.domain))
        self._record(before, rewriter.used)
        return rewriter

    def _record(self, before: Expr, used: list[Reason]) -> None:
        self.needs.update(*(reason.needs for reason in used))
        if (shown := readable(self.rest, self.domain)) != readable(before, self.domain):
            reasons = [reason for reason in dict.fromkeys(used) if reason.name != TRIVIAL]
            reasons = reasons or [bilinearity.reason]
            text = Text("; ").join(reason.text for reason in reasons)
            self.steps.append(ProofStep(reasons[0].name, text, shown))

    def _conclude(self, rewriter: Rewriter) -> bool:
        if self.is_about_maps:
            return bool(self.map == MapSum())
        for splits in SPLITTINGS:
            rewriter.used = []
            parts = split_up(self.pairs, splits, self.domain, rewriter)
            if parts is not None and (squares := self._squares(parts)) is not None:
                before, self.pairs = self.rest, squares
                self.needs.update(*(reason.needs for reason in rewriter.used))
                # The rules that bring the parts to normal form are those of any other step.
                splitting = [split.reason for split in splits if split.reason in rewriter.used]
                self._record(before, splitting)
                self._bound()
                return True
        return False

    def _squares(self, parts: list[Linear]) -> Linear | None:
        total: Linear = {}
        for part in parts:
            if (squares := as_squares(part)) is None:
                return None
            add_into(total, squares)
        may_remain = self.claim.relation != "==" and SQUARES.needs <= self.facts
        return (
            total if not total or (may_remain and all(map(is_real_map, maps_in(total)))) else None
        )

    def _bound(self) -> None:
        if self.rest == 0:
            return
        relation = Gt if self.claim.relation == ">" else Ge
        bound = relation(readable(self.rest, self.domain), 0, evaluate=False)
        self.steps.append(ProofStep(SQUARES.name, SQUARES.text, bound))
        self.needs |= SQUARES.needs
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
