"""Reducing any relation between scalars in inner products to linear inequalities.

An absolute value gives two cases, a denominator is cleared, a root is squared away, and a
polynomial is factored once multiples of the Cauchy–Schwarz inequality have been taken from it.
Each method returns its passage of the proof, or raises Unproved.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from sympy import Abs, Add, Basic, Expr, Mul, Pow, S, default_sort_key, factor, fraction, together

from ...algebra.maps.user import EndomorphismSymbol
from ...algebra.scalars.decisions import is_real
from ...printing.texts import Text, listed
from ...stochastic.facts import Fact
from ...stochastic.inner_products import InnerProduct
from ...stochastic.spaces import WordSpace
from ..all_orders.attempts import readable
from ..all_orders.cases import whole_case
from ..all_orders.derivations import facts_for, real_coefficients
from ..all_orders.given import Given
from ..simplifying.products import Products
from ..statements.claims import depends_on_v, from_linear, linear_form
from ..statements.premises import is_real_map
from ..statements.signs import Comparison, Signs
from ..verdicts import Verdict
from .hypotheses import Known, by, signs_under
from .linear_arguments import LinearArguments
from .multiples import bound_by, less_multiples
from .passages import Passage, Unproved, needed, opening, related
from .polynomials import (
    by_monomial,
    cauchy_schwarz,
    equations_in,
    normal_form,
    with_scalars_outside,
)

_MARGIN = "the larger side minus the smaller is"
_DIFFERENCE = "the left side minus the right is"
_SQUARES = "as $%s ≥ 0$, it is enough to compare its square with that of %s. Their difference is"
_DEEPEST = 6
_MOST_FACTORED = 20
_OPPOSITES = {">": [(-1, ">=")], ">=": [(-1, ">")], "==": [(1, ">"), (-1, ">")], "!=": []}


class Arguments:
    """Proofs on one space. ``whole`` holds the statement and the hypotheses."""

    def __init__(
        self, whole: Basic, space: WordSpace, given: Given, check: Callable[[Basic], Verdict | None]
    ) -> None:
        case = whole_case(whole, space)
        self.space = space
        self.products = Products(case.domain, facts_for(whole, space), given.within(case))
        self.linear = LinearArguments(space, given, self.products, check)
        plain = (x for x in whole.atoms(InnerProduct) if linear_form(x) is not None)
        self.products.choose_basis(key for x in plain for key in self.products.simple({x: S.One}))

    def prove(self, goal: Comparison, known: Sequence[Known]) -> Passage:
        if goal.relation == "==":
            return self._equation(goal.margin, known)
        return self._inequality(goal, known, _MARGIN, 0)

    def contradict(self, known: Sequence[Known]) -> bool:
        """Whether one of the relations is refuted by the others."""
        for place, (margin, relation, _) in enumerate(known):
            others = [*known[:place], *known[place + 1 :]]
            if relation == "!=" and self._normal(margin, others)[0] == 0:
                return True
            for sign, opposite in _OPPOSITES[relation] if depends_on_v(margin) else ():
                goal = Comparison(sign * margin, opposite)
                with suppress(Unproved):
                    return bool(self._inequality(goal, others, "", 0, self.space._is_finite))
        return bool(self._normal(S.One, known)[0] == 0)

    def _normal(self, x: Expr, known: Sequence[Known]) -> tuple[Expr, Passage]:
        return normal_form(x, known, self.products, self.space)

    def _equation(self, margin: Expr, known: Sequence[Known]) -> Passage:
        rest, steps = self._normal(margin, known)
        if rest == 0:
            return opening(_DIFFERENCE, margin) + steps
        needed(known or margin.has(Abs))
        with suppress(Unproved):
            above = self._inequality(Comparison(margin, ">="), known, _DIFFERENCE, 1)
            lead = "the right side minus the left is"
            return above + self._inequality(Comparison(-margin, ">="), known, lead, 1)
        needed(linear_form(margin) is not None)
        lead = "the two sides are equal, since minus the square of their difference is"
        return self._inequality(Comparison(-(margin**2), ">="), known, lead, 1)

    def _inequality(
        self, goal: Comparison, known: Sequence[Known], lead: str, depth: int, thorough: bool = True
    ) -> Passage:
        margin = with_scalars_outside(goal.margin)
        if linear_form(margin) is not None and not margin.has(Abs):
            return self.linear.prove(goal._replace(margin=margin), known, lead, thorough)
        has_norms = margin.has(InnerProduct)
        needed(depth <= _DEEPEST and _is_real(margin))
        needed(Fact.POSITIVE in self.products.facts or not has_norms)
        margin = margin.replace(_is_even_power_of_size, lambda x: x.base.args[0] ** x.exp)
        if margin.has(Abs):
            method = self._by_cases
        elif depends_on_v(fraction(together(margin))[1]):
            method = self._cleared
        else:
            method = self._squared if _roots(margin) else self._factored
        proof = method(goal._replace(margin=margin), known, lead, depth + 1)
        unknowns = {X for step in proof.steps for X in step.result.atoms(EndomorphismSymbol)}
        facts = *real_coefficients(unknowns), *[Fact.POSITIVE.phrase] * has_norms
        return proof + Passage(assumes=facts)

    def _by_cases(self, goal: Comparison, known: Sequence[Known], lead: str, depth: int) -> Passage:
        proof = Passage()
        for margin, here, conditions in _cases(goal.margin, known, []):
            found = self._inequality(goal._replace(margin=margin), here, lead, depth)
            proof += found.after(Text("if %s, ", listed(conditions)))
        return proof

    def _cleared(self, goal: Comparison, known: Sequence[Known], lead: str, depth: int) -> Passage:
        top, bottom = fraction(together(goal.margin))
        sign, proof = self._sign(bottom, known)
        times = Text("multiplied by $%s > 0$, this is", sign * bottom)
        cleared = self._inequality(goal._replace(margin=sign * top), known, times, depth)
        return proof + opening(lead, goal.margin) + cleared

    def _squared(self, goal: Comparison, known: Sequence[Known], lead: str, depth: int) -> Passage:
        """L ≥ R follows from L ≥ 0 and L² ≥ R². L holds the roots that are added, if any."""
        proof, with_roots = Passage(), {1: S.Zero, -1: S.Zero}
        for root in _roots(goal.margin):
            sign, why = self._sign(root.base, known)
            needed(sign > 0)
            proof += why
        for term in filter(_roots, Add.make_args(margin := goal.margin.expand())):
            weight = Mul(*(x for x in Mul.make_args(term) if x not in _roots(x)))
            needed(not _roots(weight))
            sign, why = self._sign(weight, known)
            with_roots[sign], proof = with_roots[sign] + term, proof + why
        left = with_roots[1] or margin - with_roots[-1]
        if not with_roots[1]:
            proof += self._inequality(Comparison(left, ">="), known, "we have", depth)
        proof, right = proof + opening(lead, goal.margin), left - margin
        if right == 0 and goal.relation == ">=":
            return proof.then("roots", Text("by the sign of a root"), related(goal.margin, ">="))
        squares = Text(_SQUARES, left, right)
        with suppress(Unproved):
            gap = goal._replace(margin=(left**2 - right**2).expand())
            return proof + self._inequality(gap, known, squares, depth)
        needed(with_roots[1])
        without = Text("without its term $%s ≥ 0$, this is", left)
        return proof + self._inequality(goal._replace(margin=-right), known, without, depth)

    def _factored(self, goal: Comparison, known: Sequence[Known], lead: str, depth: int) -> Passage:
        margin, steps = self._normal(goal.margin, known)
        start, signs = opening(lead, goal.margin) + steps, signs_under(known)
        bounds = cauchy_schwarz(goal.margin, margin)
        bounds += [x for x in known if ">" in x.relation and linear_form(x.margin) is None]
        normals = [self._normal(x.margin, known) for x in bounds]
        rows = [(by_monomial(y), x.relation) for x, (y, _) in zip(bounds, normals, strict=True)]
        guesses = list(less_multiples(by_monomial(margin), rows, signs))
        guesses.sort(key=lambda guess: len(guess[1]) if guess[0] else -1)
        for weights, rest in guesses[:_MOST_FACTORED]:
            bound, proof = bound_by(weights, rows, signs), start
            relation = ">=" if bound == ">" else goal.relation
            shown = readable(factored := factor(from_linear(rest)), self.products.domain)
            if weights:
                used, whys = [bounds[k] for k in weights], [normals[k][1] for k in weights]
                if any(step.rule == "hypothesis" for why in whys for step in why.steps):
                    used += equations_in(known)
                proof = sum((replace(why, steps=()) for why in whys), proof)
                proof = proof.then("inequality", by(used), related(goal.margin, bound, shown))
            elif shown != start.steps[-1].result:
                proof = proof.then("algebra", Text("by factoring"), shown)
            if factored != 0:
                why = Text("by the signs of its factors")
                proof = proof.then("signs", why, related(shown, relation))
            with suppress(Unproved):
                needed(_is_real(factored))
                sign, factors = self._sign(factored, known, relation)
                needed(sign > 0)
                return factors + proof
        raise Unproved

    def _sign(self, x: Expr, known: Sequence[Known], relation: str = ">=") -> tuple[int, Passage]:
        """The s = ±1 for which s·x has this relation to 0, and what is not plain of the proof."""
        sign, proof, signs = 1, Passage(), signs_under(known)
        for part in Mul.make_args(x if _is_plainly_positive(x, signs) else factor(x)):
            if relation == ">=" and _is_plainly_positive(part, signs):
                continue
            if depends_on_v(part):
                base, power = part.as_base_exp()
                needed(power.is_Integer and linear_form(base) is not None)
                direction, why = self._sign_of_linear(base, known, relation)
                sign, proof = sign * direction ** abs(int(power)), proof + why
            else:
                direction, is_strict = signs.of(part) or (0, False)
                needed(direction and (is_strict or relation == ">="))
                sign *= direction
        return sign, proof

    def _sign_of_linear(
        self, x: Expr, known: Sequence[Known], relation: str
    ) -> tuple[int, Passage]:
        for thorough, sign in product(sorted({False, self.space._is_finite}), (1, -1)):
            with suppress(Unproved):
                goal = Comparison(sign * x, relation)
                return sign, self.linear.prove(goal, known, "we have", thorough)
        raise Unproved


def _is_even_power_of_size(x: Expr) -> bool:
    return bool(x.is_Pow and isinstance(x.base, Abs) and x.exp.is_even)


def _cases(
    margin: Expr, known: Sequence[Known], conditions: list[Basic]
) -> Iterator[tuple[Expr, Sequence[Known], list[Basic]]]:
    """The margin and what is known, for each choice of the signs inside its absolute values."""
    inner = [x for x in margin.atoms(Abs) if not x.args[0].has(Abs)]
    if not inner:
        yield margin, known, conditions
        return
    needed(len(conditions) < _DEEPEST)
    size = min(inner, key=default_sort_key)
    for value, relation in ((size.args[0], ">="), (-size.args[0], "<=")):
        case = related(size.args[0], relation)
        here = [x._replace(margin=x.margin.xreplace({size: value})) for x in known]
        here.append(Known(value, ">=", Text("the case %s", case)))
        yield from _cases(margin.xreplace({size: value}), here, [*conditions, case])


def _is_real(x: Expr) -> bool:
    """Whether it is real wherever its roots are."""
    if isinstance(x, InnerProduct):
        return all(map(is_real_map, x.args[:2]))
    if not depends_on_v(x):
        return bool(is_real(x))
    is_power = x.is_Pow and (2 * x.exp).is_Integer
    return (is_power or isinstance(x, Add | Mul | Abs)) and all(map(_is_real, x.args))


def _roots(x: Expr) -> list[Expr]:
    found = (p for p in x.atoms(Pow) if not p.exp.is_Integer and depends_on_v(p.base))
    return sorted(found, key=default_sort_key)


def _is_plainly_positive(x: Expr, signs: Signs) -> bool:
    """Whether it is made of squared norms, even powers and scalars that are not negative."""
    if isinstance(x, InnerProduct):
        return bool(x.args[0] == x.args[1])
    if not depends_on_v(x):
        return signs.is_positive(x, False) or (signs.of(x) or (-1,))[0] > 0
    if x.is_Pow:
        return bool(x.exp.is_even) or _is_plainly_positive(x.base, signs)
    return bool(x.is_Add or x.is_Mul) and all(_is_plainly_positive(y, signs) for y in x.args)
