"""``space.simplify``, and the report that explains it."""

from dataclasses import dataclass
from typing import Any

from sympy import Add, Basic, Eq, Expr, S, expand_mul, factor
from sympy.core.relational import Relational

from ...algebra.maps.arithmetic import as_map, is_map, linear_terms
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.scalars.exact import as_expression, brief, holds_non_scalar, require_plain_t
from ...printing.parts import Part
from ...printing.reports import PrintedReport
from ...printing.texts import Text
from ...runtime.errors import InvalidTypeError
from ...stochastic.facts import Fact
from ...stochastic.inner_products import InnerProduct
from ...stochastic.spaces import WordSpace
from .. import presentation
from ..all_orders.attempts import Attempt, readable
from ..all_orders.cases import whole_case
from ..all_orders.derivations import knows_projections, resting_on
from ..all_orders.function_rules import bilinearity
from ..all_orders.rewriting import cited
from ..statements.assumptions import assumptions_of
from ..statements.claims import Linear, depends_on_v, from_linear, linear_form
from ..statements.margins import maps_in
from ..steps import Derivation, ProofStep
from .maps import MapSimplifier, size
from .products import Products


@dataclass(frozen=True, repr=False)
class Simplification(PrintedReport):
    """The ``result`` of ``space.simplify``, the ``steps`` to it, and what they assume."""

    result: Basic
    space: WordSpace
    steps: Derivation
    assumes: tuple[str, ...]

    def _display_parts(self) -> list[Part]:
        return presentation.calculation(self.steps._passages, self.assumes)


def simplify_on(x: object, space: WordSpace, explain: bool) -> Any:
    if not isinstance(explain, bool):
        raise InvalidTypeError(f"explain is True or False, not {brief(explain)}.")
    x = x if isinstance(x, Relational) else as_expression(x, "a map, or a scalar in inner products")
    require_plain_t(x)
    simplifier = _Simplifier(x, space, explain)
    result = simplifier.of(x.xreplace(simplifier.naturals)).xreplace(simplifier.back)
    if not explain:
        return result
    steps = simplifier.steps
    if not simplifier.is_one_piece and not isinstance(x, Relational):
        ending = [ProofStep("algebra", Text("by algebra"), result)] * (result != x)
        steps = [*steps, ProofStep("goal", "hence" if steps else "we have", x), *ending]
    lead = Text("on the words of %s", space.describe())
    steps = steps or [ProofStep("goal", "", result)]
    steps[0] = steps[0]._replace(reason=lead + ",")
    lemma, facts = resting_on(simplifier.needs, space)
    stated = assumptions_of(x if x.is_Relational else Eq(x, result, evaluate=False), space)
    return Simplification(result, space, Derivation(steps, lemma), (*stated, *facts))


class _Simplifier:
    """The rules act on maps, and on each part of a scalar that is linear in inner products."""

    def __init__(self, whole: Basic, space: WordSpace, explains: bool) -> None:
        case, facts = whole_case(whole, space), space.alphabet._facts
        self.naturals = {old: new for old, new in case.values.items() if old != new}
        self.back = {new: old for old, new in self.naturals.items()}
        self.domain, self.explains = case.domain, explains
        self.facts = facts if knows_projections(whole, space) else facts - {Fact.POSITIVE}
        self.maps, self.products = MapSimplifier(self.facts), Products(self.domain, self.facts)
        self.steps: list[ProofStep] = []
        self.needs: set[Fact] = set()
        self.is_one_piece = is_map(whole) or _as_linear(whole) is not None

    def of(self, x: Basic) -> Basic:
        if isinstance(x, Relational):
            return x.func(*map(self.of, x.args))
        if is_map(x):
            return self._explained(as_map(x), self.maps.shortest(as_map(x), self.domain))
        if holds_non_scalar(x):
            raise InvalidTypeError(
                f"A space simplifies a map or a scalar in inner products, not {brief(x)}. For a "
                "sum of words or integrals use shuffle or to_lyndon."
            )
        if not depends_on_v(x):
            return factor(x) if isinstance(x, Expr) else x
        if (linear := _as_linear(x)) is not None:
            return self._explained(linear, self._of_linear(linear))
        if isinstance(x, InnerProduct):  # it has inner products among its scalars
            return self.of(expand_mul(x))
        terms = [term for term in Add.make_args(x) if _as_linear(term) is not None]
        if len(terms) > 1:
            found = self.of(Add(*terms)) + Add(*(self.of(y) for y in x.args if y not in terms))
        else:
            found = x.func(*map(self.of, x.args))
        return min([found, factor(found)], key=size) if isinstance(found, Expr) else found

    def _of_linear(self, linear: Linear) -> Expr:
        found = [self.products.shortest(linear)]
        if self.domain.length.high.is_Integer:
            found.append(Products(self.domain, self.facts, expands=True).shortest(linear))
        # The products as they stand may be shorter, but no parameter is to stay inside one.
        kept = Add(*(factor(c) * self._with_short_maps(key) for key, c in linear.items()))
        inside = (linear_terms(X).values() for X in maps_in(linear_form(kept) or {}))
        if all(c.is_number for scalars in inside for c in scalars):
            found.append(kept)
        return min(found, key=size)

    def _with_short_maps(self, key: Expr) -> Expr:
        if not isinstance(key, InnerProduct):
            return key
        X, Y = (self.maps.shortest(side, self.domain) for side in key.args[:2])
        return InnerProduct(X, Y, key.centered) if linear_terms(X) and linear_terms(Y) else S.Zero

    def _explained(self, start: Endomorphism | Linear, result: Expr) -> Expr:
        """The steps go to the normal form, and from there to the result."""
        if not self.explains:
            return result
        whole = start if isinstance(start, Endomorphism) else from_linear(start)
        if whole == result:
            return result
        others = (
            {}
            if isinstance(start, Endomorphism)
            else {k: c for k, c in start.items() if not isinstance(k, InnerProduct)}
        )
        pairs = (
            start
            if isinstance(start, Endomorphism)
            else {k: c for k, c in start.items() if k not in others}
        )
        attempt = Attempt(pairs, self.domain, self.facts)
        attempt.constant = from_linear(others)
        attempt.normalise()
        if readable(attempt.rest, self.domain) != result:
            attempt.multiply_out()
        results = [step.result for step in attempt.steps]
        steps = attempt.steps[: results.index(result) + 1] if result in results else attempt.steps
        if result not in results:
            last = attempt.map if attempt.is_about_maps else attempt.pairs | others
            reasons, needs = self.products.reasons(
                last, result if is_map(result) else linear_form(result)
            )
            reasons = [x for x in reasons if x != bilinearity.reason] or [bilinearity.reason]
            steps.append(ProofStep(reasons[0].name, cited(reasons), result))
            self.needs |= needs
        self.needs |= attempt.needs
        self.steps += [ProofStep("goal", "also", whole), *steps]
        return result


def _as_linear(x: Basic) -> Linear | None:
    return linear_form(x) if isinstance(x, Expr) and not holds_non_scalar(x) else None
