"""A linear inequality from hypotheses: its margin, less multiples of theirs, is a sum of squares.

The multiples are guessed, and what remains is then proved like any other statement.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from sympy import Add, Basic, Dummy, Expr, Rel, S, denom

from ...algebra.scalars.decisions import is_real
from ...printing.texts import Text, listed
from ...stochastic.inner_products import InnerProduct
from ...stochastic.spaces import WordSpace
from ..all_orders.derivations import CHECKED, derive
from ..all_orders.given import Given
from ..all_orders.squares import as_squares, tidy
from ..simplifying.products import Products, combined
from ..statements.claims import Linear, depends_on_v, linear_form, read_claim
from ..statements.signs import Comparison, Signs
from ..steps import Derivation, ProofStep
from ..verdicts import Verdict
from .hypotheses import Known, conditions_in

_MOST_GUESSES = 150
#: {the place of a hypothesis: its multiple}
Weights = dict[int, Expr]


class Proof(NamedTuple):
    steps: Derivation = Derivation()
    assumes: tuple[str, ...] = ()

    def then(self, other: "Proof") -> "Proof":
        steps = Derivation([*self.steps, *other.steps], self.steps.lemma or other.steps.lemma)
        return Proof(steps, (*self.assumes, *other.assumes))


def proof_of(*steps: ProofStep) -> Proof:
    return Proof(Derivation(steps))


def related(left: Expr, relation: str, right: Expr = S.Zero) -> Basic:
    return Rel(left, right, relation, evaluate=False)


class LinearArguments:
    """``check`` gives a true verdict, or None, for a statement without hypotheses."""

    def __init__(
        self,
        space: WordSpace,
        given: Given,
        products: Products,
        check: Callable[[Basic], Verdict | None],
    ) -> None:
        self.space, self.given, self.products, self.check = space, given, products, check

    def prove(
        self, goal: Comparison, known: Sequence[Known], lead: str, thorough: bool
    ) -> Proof | None:
        """Unless ``thorough``, nothing is tried whose coordinates are no sum of squares."""
        signs = Signs(conditions_in(known))
        usable = [
            x for x in known if x.comparison.relation != "!=" and depends_on_v(x.comparison.margin)
        ]
        usable = [x for x in usable if linear_form(x.comparison.margin) is not None]
        for weights in self._guesses(goal.margin, usable, signs):
            if (proof := self._with(weights, goal, usable, signs, lead)) is not None:
                return proof
        return self._with({}, goal, usable, signs, lead) if thorough else None

    def _coordinates(self, margin: Expr) -> Linear:
        return self.products.coordinates(linear_form(margin) or {})

    def _guesses(self, margin: Expr, known: list[Known], signs: Signs) -> Iterator[Weights]:
        """Breadth first, so that a proof uses few hypotheses."""
        rows = [self._coordinates(x.comparison.margin) for x in known]
        waiting, seen = deque([(Weights(), self._coordinates(margin))]), set[object]()
        while waiting:
            weights, rest = waiting.popleft()
            if _looks_positive(rest, signs):
                yield weights
            for place, row in enumerate(rows):
                for weight in () if place in weights else dict.fromkeys(_multiples(rest, row)):
                    more = weights | {place: weight}
                    is_new = len(seen) < _MOST_GUESSES and frozenset(more.items()) not in seen
                    if is_new and _may_multiply(weight, known[place].comparison, signs):
                        seen.add(frozenset(more.items()))
                        waiting.append((more, combined([(rest, 1), (row, -weight)])))

    def _with(
        self, weights: Weights, goal: Comparison, known: list[Known], signs: Signs, lead: str
    ) -> Proof | None:
        used = [(weight, known[place].comparison) for place, weight in weights.items()]
        rest = goal.margin - Add(*(weight * x.margin for weight, x in used))
        is_strict = any(x.relation == ">" and signs.of(weight) == (1, True) for weight, x in used)
        statement = related(rest, ">=" if is_strict else goal.relation)
        found = derive(
            read_claim(statement),
            self.space,
            None,
            self.given._replace(conditions=signs.conditions),
        )
        if found is None and (found := self.check(statement)) is None:
            return None
        steps = [ProofStep("goal", lead, goal.margin)]
        if used:
            relation = (
                ">" if is_strict else ">=" if any(x.relation != "==" for _, x in used) else ""
            )
            why = Text("by %s", listed(dict.fromkeys(known[place].text for place in weights)))
            steps.append(
                ProofStep(
                    "hypothesis", why, related(goal.margin, relation, rest) if relation else rest
                )
            )
        if not found.steps:
            steps.append(ProofStep(CHECKED, Text("by a check on every word"), statement))
        else:
            steps += found.steps[1:] if found.steps[0].rule == "goal" else found.steps
        return Proof(Derivation(steps, found.steps.lemma), found.assumes)


def _multiples(rest: Linear, row: Linear) -> Iterator[Expr]:
    """Those that remove a coordinate or half of it, or that make a 2 × 2 minor largest."""
    yield from (tidy(rest[key] / row[key] / k) for key in row if key in rest for k in (1, 2))
    weight = Dummy()
    for key in rest | row:
        if isinstance(key, InnerProduct) and key.args[0] != key.args[1]:
            entries = (*(InnerProduct(X, X, key.centered) for X in key.args[:2]), key)
            a, b, c = (rest.get(x, 0) - weight * row.get(x, 0) for x in entries)
            slope = (4 * a * b - c**2).diff(weight)
            if (bend := tidy(slope.diff(weight))) != 0:
                yield tidy(-slope.subs(weight, 0) / bend)


def _looks_positive(coordinates: Linear, signs: Signs) -> bool:
    pairs = {key: c for key, c in coordinates.items() if isinstance(key, InnerProduct)}
    is_above = signs.is_positive(coordinates.get(S.One, S.Zero), False)
    return is_above and as_squares(pairs, signs) is not None


def _may_multiply(weight: Expr, hypothesis: Comparison, signs: Signs) -> bool:
    below = signs.of(denom(weight))
    if not (is_real(weight) and below is not None and below[1]):
        return False
    return hypothesis.relation == "==" or (signs.of(weight) or (-1,))[0] > 0
