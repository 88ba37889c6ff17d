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
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...stochastic.facts import Fact
from ...stochastic.inner_products import InnerProduct
from ...stochastic.spaces import WordSpace
from .. import presentation
from ..all_orders.attempts import Attempt, readable
from ..all_orders.cases import whole_case
from ..all_orders.derivations import facts_for, resting_on
from ..all_orders.rewriting import step_by
from ..statements.assumptions import assumptions_of
from ..statements.claims import Linear, depends_on_v, linear_form, written_out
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


def simplify_on(x: Any, space: WordSpace, explain: bool) -> Any:
    if not isinstance(explain, bool):
        raise InvalidTypeError(f"explain is True or False, not {brief(explain)}.")
    x = x if isinstance(x, Relational) else as_expression(x, "a map, or a scalar in inner products")
    require_plain_t(x)
    simplifier = _Simplifier(x, space, explain)
    result = simplifier.of(written_out(x).xreplace(simplifier.naturals)).xreplace(simplifier.back)
    if result.has(S.ComplexInfinity, S.NaN):
        raise InvalidValueError(f"{brief(x)} divides by something that is 0 on {space}.")
    if not explain:
        return result
    steps = simplifier.steps
    if not (x.is_Relational or is_map(x) or _as_linear(x) is not None):
        ending = [ProofStep("algebra", Text("by algebra"), result)] * (result != x)
        steps = [*steps, ProofStep("goal", "hence", x), *ending]
    first, *others = steps or [ProofStep("goal", "", result)]
    steps = [first._replace(reason=Text("on the words of %s,", space.describe())), *others]
    steps = [step._replace(result=step.result.xreplace(simplifier.back)) for step in steps]
    lemma, facts = resting_on(simplifier.needs, space)
    stated = assumptions_of(x if x.is_Relational else Eq(x, result, evaluate=False), space)
    return Simplification(result, space, Derivation(steps, lemma), (*stated, *facts))


class _Simplifier:
    """The rules act on maps, and on each part of a scalar that is linear in inner products."""

    def __init__(self, whole: Basic, space: WordSpace, explains: bool) -> None:
        case = whole_case(whole, space)
        self.naturals = {old: new for old, new in case.values.items() if old != new}
        self.back = {new: old for old, new in self.naturals.items()}
        self.domain, self.facts, self.explains = case.domain, facts_for(whole, space), explains
        self.in_lengths = set(case.symbols)
        self.maps, self.products = MapSimplifier(self.facts), Products(self.domain, self.facts)
        self.steps: list[ProofStep] = []
        self.needs: set[Fact] = set()

    def of(self, x: Basic) -> Any:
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
        if self.in_lengths.intersection(getattr(x, "bound_symbols", ())):
            return x  # inside it, that symbol is not the length of the words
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
        attempt = Attempt(start, self.domain, self.facts)
        if not self.explains or attempt.start == result:
            return result
        attempt.normalise()
        if readable(attempt.rest, self.domain) != result:
            attempt.multiply_out()
        steps, results = attempt.steps, [step.result for step in attempt.steps]
        if result in results:
            steps = steps[: results.index(result) + 1]
        else:
            gap = attempt.rest - result
            reasons, needs = self.products.reasons(gap if is_map(gap) else _as_linear(gap) or {})
            steps.append(step_by(reasons, result))
            self.needs |= needs
        self.needs |= attempt.needs
        self.steps += [ProofStep("goal", "also", attempt.start), *steps]
        return result


def _as_linear(x: Basic) -> Linear | None:
    return linear_form(x) if isinstance(x, Expr) and not holds_non_scalar(x) else None
