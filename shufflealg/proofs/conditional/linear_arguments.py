"""A linear inequality from hypotheses: its margin, less multiples of theirs, is a sum of squares.

The multiples are guessed, and what remains is then proved like any other statement.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sympy import Add, Basic, Expr, S

from ...printing.texts import Text
from ...stochastic.inner_products import InnerProduct
from ...stochastic.spaces import WordSpace
from ..all_orders.derivations import CHECKED, derive
from ..all_orders.given import Given
from ..all_orders.squares import as_squares
from ..simplifying.products import Products
from ..statements.claims import Linear, depends_on_v, linear_form, read_claim
from ..statements.signs import Comparison, Signs
from ..verdicts import Verdict
from .hypotheses import Known, by, signs_under
from .multiples import bound_by, less_multiples
from .passages import Passage, Unproved, opening, related


@dataclass
class LinearArguments:
    """``check`` gives a true verdict, or None, for a statement without hypotheses."""

    space: WordSpace
    given: Given
    products: Products
    check: Callable[[Basic], Verdict | None]

    def prove(self, goal: Comparison, known: Sequence[Known], lead: str, thorough: bool) -> Passage:
        """Unless ``thorough``, nothing is tried whose coordinates are no sum of squares."""
        signs, usable = signs_under(known), list(filter(_is_usable, known))
        rows = [(self._coordinates(x.margin), x.relation) for x in usable]
        for weights, left in less_multiples(self._coordinates(goal.margin), rows, signs):
            if not _looks_positive(left, signs):
                continue
            rest = goal.margin - Add(*(c * usable[place].margin for place, c in weights.items()))
            bound, start = bound_by(weights, rows, signs), opening(lead, goal.margin)
            if weights:
                shown = rest if bound == "==" else related(goal.margin, bound, rest)
                start = start.then("hypothesis", by(usable[place] for place in weights), shown)
            if found := self._alone(rest, ">=" if bound == ">" else goal.relation, signs):
                return start + found
        if thorough and (found := self._alone(*goal, signs)):
            return opening(lead, goal.margin) + found
        raise Unproved

    def _coordinates(self, margin: Expr) -> Linear:
        return self.products.coordinates(linear_form(margin) or {})

    def _alone(self, margin: Expr, relation: str, signs: Signs) -> Passage | None:
        """The steps from the margin to 0, with no hypothesis on inner products."""
        statement = related(margin, relation)
        given = self.given._replace(conditions=signs.conditions)
        found = derive(read_claim(statement), self.space, None, given)
        if found is None and (found := self.check(statement)) is None:
            return None
        steps = tuple(found.steps)
        if not steps:
            checked = Passage(assumes=found.assumes)
            return checked.then(CHECKED, Text("by a check on every word"), statement)
        return Passage(steps[steps[0].rule == "goal" :], found.assumes, found.steps.lemma)


def _is_usable(x: Known) -> bool:
    return x.relation != "!=" and depends_on_v(x.margin) and linear_form(x.margin) is not None


def _looks_positive(coordinates: Linear, signs: Signs) -> bool:
    pairs = {key: c for key, c in coordinates.items() if isinstance(key, InnerProduct)}
    is_above = signs.is_positive(coordinates.get(S.One, S.Zero), False)
    return is_above and as_squares(pairs, signs) is not None
