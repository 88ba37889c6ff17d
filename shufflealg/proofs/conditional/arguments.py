"""Reducing any relation between scalars in inner products to linear inequalities.

An absolute value gives two cases, a root is squared away, a denominator is cleared, and a
polynomial is factored once multiples of the Cauchy–Schwarz inequality have been taken from it.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from sympy import (
    Abs,
    Add,
    Basic,
    Dummy,
    Expr,
    Mul,
    Pow,
    S,
    Tuple,
    default_sort_key,
    expand_mul,
    factor,
    fraction,
    groebner,
    parallel_poly_from_expr,
    together,
)

from ...algebra.maps.user import EndomorphismSymbol
from ...algebra.scalars.decisions import is_real
from ...kernel.words.vectors import add_into
from ...printing.texts import Text, listed
from ...stochastic.facts import Fact
from ...stochastic.inner_products import InnerProduct
from ...stochastic.spaces import WordSpace
from ..all_orders.attempts import readable
from ..all_orders.cases import whole_case
from ..all_orders.derivations import knows_projections, real_coefficients, resting_on
from ..all_orders.function_rules import bilinearity
from ..all_orders.given import Given
from ..all_orders.rewriting import cited
from ..simplifying.products import Products
from ..statements.claims import depends_on_v, from_linear, linear_form
from ..statements.premises import is_real_map
from ..statements.signs import Comparison, Signs
from ..steps import Derivation, ProofStep
from ..verdicts import Verdict
from .hypotheses import Known, conditions_in
from .linear_arguments import LinearArguments, Proof, proof_of, related

MARGIN = "the larger side minus the smaller is"
_DEEPEST = 6
_MOST_PAIRS = 12
_CAUCHY_SCHWARZ = Text("the Cauchy–Schwarz inequality")


class Arguments:
    """Proofs on one space. ``whole`` holds the statement and the hypotheses."""

    def __init__(
        self, whole: Basic, space: WordSpace, given: Given, check: Callable[[Basic], Verdict | None]
    ) -> None:
        case, facts = whole_case(whole, space), space.alphabet._facts
        facts = facts if knows_projections(whole, space) else facts - {Fact.POSITIVE}
        self.space, self.products = space, Products(case.domain, facts, given.within(case))
        self.linear = LinearArguments(space, given, self.products, check)
        simple = (
            self.products.simple({x: S.One})
            for x in whole.atoms(InnerProduct)
            if linear_form(x) is not None
        )
        self.products.choose_basis(key for linear in simple for key in linear)

    def prove(
        self, goal: Comparison, known: Sequence[Known], lead: str = MARGIN, depth: int = 0
    ) -> Proof | None:
        if depth > _DEEPEST:
            return None
        goal = goal._replace(margin=with_scalars_outside(goal.margin))
        if goal.relation == "==":
            return self._equation(goal.margin, known, depth)
        if linear_form(goal.margin) is not None and not goal.margin.has(Abs):
            return self.linear.prove(goal, known, lead, thorough=True)
        if Fact.POSITIVE not in self.products.facts or not _is_real(goal.margin):
            return None
        if goal.margin.has(Abs):
            proof = self._by_cases(goal, known, depth)
        elif depends_on_v(fraction(together(goal.margin))[1]):
            proof = self._cleared(goal, known, depth)
        else:
            method = self._squared if _roots(goal.margin) else self._polynomial
            proof = method(goal, known, lead, depth)
        if proof is None:
            return None
        shown = Tuple(goal.margin, *(step.result for step in proof.steps))
        real = real_coefficients(shown.atoms(EndomorphismSymbol))
        return proof.then(Proof(assumes=(*real, Fact.POSITIVE.phrase)))

    def contradict(self, known: Sequence[Known]) -> bool:
        """Whether one of the relations is refuted by the others."""
        if self._modulo(S.One, known) == 0:
            return True
        for place, ((margin, relation), _) in enumerate(known):
            others = [*known[:place], *known[place + 1 :]]
            opposites = {
                ">": [(-margin, ">=")],
                ">=": [(-margin, ">")],
                "==": [(margin, ">"), (-margin, ">")],
            }.get(relation, [])
            if relation == "!=" and self._modulo(self._in_basis(margin), others) == 0:
                return True
            for goal in map(Comparison._make, opposites if depends_on_v(margin) else ()):
                if linear_form(margin) is None:
                    found = self.prove(goal, others)
                else:
                    found = self.linear.prove(goal, others, MARGIN, self.space._is_finite)
                if found is not None:
                    return True
        return False

    # Equations.

    def _in_basis(self, x: Expr) -> Expr:
        x = with_scalars_outside(x)
        return x.xreplace(
            {p: from_linear(self.products.reduced({p: S.One})) for p in x.atoms(InnerProduct)}
        )

    def _modulo(self, x: Expr, known: Sequence[Known]) -> Expr:
        """The remainder of a polynomial on division by the equations that are known."""
        zeros = [self._in_basis(c.margin) for c, _ in known if c.relation == "=="]
        zeros = [y for zero in zeros if (y := fraction(together(zero))[0].expand()) != 0]
        if not zeros:
            return x.expand()
        top, bottom = fraction(together(x))
        # An inner product holds t, which SymPy must not look for inside it.
        held = {p for y in (top, *zeros) for p in y.atoms(InnerProduct)}
        names = {p: Dummy() for p in sorted(held, key=_unknowns_first)}
        polynomials = [y.xreplace(names).expand() for y in (top, *zeros)]
        found = parallel_poly_from_expr([*polynomials, Dummy()])[1].gens
        variables = [*names.values(), *(g for g in found if g not in names.values())]
        remainder = groebner(polynomials[1:], *variables, field=True).reduce(polynomials[0])[1]
        return (remainder.xreplace({name: p for p, name in names.items()}) / bottom).expand()

    def _rewritten(self, x: Expr, known: Sequence[Known], lead: str) -> tuple[Proof, Expr]:
        """x in the basis of products, and reduced by the known equations."""
        steps, reasons, needs = [ProofStep("goal", lead, x)], [], set[Fact]()
        for product in sorted(x.atoms(InnerProduct), key=default_sort_key):
            if (reduced := self.products.reduced({product: S.One})) != {product: 1}:
                why, facts = self.products.reasons({product: S.One}, reduced)
                reasons, needs = [*reasons, *why], needs | facts
        plain = self._in_basis(x)
        plain = S.Zero if factor(plain) == 0 else plain.expand()
        if plain != x:
            reasons = [r for r in reasons if r != bilinearity.reason] or [bilinearity.reason]
            steps.append(ProofStep(reasons[0].name, cited(reasons), self._shown(plain)))
        if factor((rest := self._modulo(plain, known)) - plain) != 0:
            used = (text for comparison, text in known if comparison.relation == "==")
            steps.append(ProofStep("hypothesis", Text("by %s", listed(used)), self._shown(rest)))
        lemma, phrases = resting_on(needs, self.space)
        return Proof(Derivation(steps, lemma), tuple(phrases)), rest

    def _shown(self, x: Expr) -> Expr:
        return readable(x, self.products.domain)

    def _equation(self, margin: Expr, known: Sequence[Known], depth: int) -> Proof | None:
        proof, rest = self._rewritten(margin, known, "the left side minus the right is")
        if rest == 0:
            return proof
        if not known and not margin.has(Abs):
            return None
        above = self.prove(
            Comparison(margin, ">="), known, "the left side minus the right is", depth + 1
        )
        below = above and self.prove(
            Comparison(-margin, ">="), known, "the right side minus the left is", depth + 1
        )
        if above and below:
            return above.then(below)
        if linear_form(margin) is None:
            return None
        lead = "the two sides are equal, since minus the square of their difference is"
        return self.prove(Comparison(-(margin**2), ">="), known, lead, depth + 1)

    # Inequalities that are not linear.

    def _by_cases(self, goal: Comparison, known: Sequence[Known], depth: int) -> Proof | None:
        even = {
            p: p.base.args[0] ** p.exp
            for p in goal.margin.atoms(Pow)
            if isinstance(p.base, Abs) and p.exp.is_even
        }
        if even:
            return self.prove(
                goal._replace(margin=goal.margin.xreplace(even)), known, MARGIN, depth
            )
        size = min(
            (x for x in goal.margin.atoms(Abs) if not x.args[0].has(Abs)), key=default_sort_key
        )
        proof = Proof()
        for value, relation in ((size.args[0], ">="), (-size.args[0], "<=")):
            case = related(size.args[0], relation)
            here = [
                Known(c._replace(margin=c.margin.xreplace({size: value})), text)
                for c, text in known
            ]
            here.append(Known(Comparison(value, ">="), Text("the case %s", case)))
            margin, lead = goal.margin.xreplace({size: value}), Text("if %s, %s", case, MARGIN)
            if (found := self.prove(goal._replace(margin=margin), here, lead, depth + 1)) is None:
                return None
            if not found.steps[0].reason.startswith("if"):
                first, *others = found.steps
                found = Proof(
                    Derivation(
                        [first._replace(reason=Text("if %s: %s", case, first.reason)), *others],
                        found.steps.lemma,
                    ),
                    found.assumes,
                )
            proof = proof.then(found)
        return proof

    def _cleared(self, goal: Comparison, known: Sequence[Known], depth: int) -> Proof | None:
        top, bottom = fraction(together(goal.margin))
        if (signed := self._sign(bottom, known, "the denominator", False)) is None:
            return None
        sign, proof = signed
        lead = Text("the margin times %s is", sign * bottom)
        found = self.prove(goal._replace(margin=sign * top), known, lead, depth + 1)
        return found and proof.then(found).then(Proof(assumes=(Text("$%s ≠ 0$", bottom),)))

    def _squared(
        self, goal: Comparison, known: Sequence[Known], lead: str, depth: int
    ) -> Proof | None:
        """L ≥ R follows from L ≥ 0 and L² ≥ R²."""
        proof, sides = Proof(), {1: S.Zero, -1: S.Zero}
        for root in _roots(goal.margin):
            if (
                signed := self._sign(root.base, known, "under a root there", False)
            ) is None or signed[0] < 0:
                return None
            proof = proof.then(signed[1])
        for term in Add.make_args(goal.margin.expand()):
            roots = Mul(*(x for x in Mul.make_args(term) if x in _roots(term)))
            if _roots(term / roots):
                return None
            if roots != 1:
                if (
                    signed := self._sign(term / roots, known, "before a root there", False)
                ) is None:
                    return None
                sides[signed[0]] += term
                proof = proof.then(signed[1])
        left = sides[1] or (goal.margin - sides[-1]).expand()
        right = (left - goal.margin).expand()
        if not sides[1]:
            if not (
                found := self.prove(Comparison(left, ">="), known, "the larger side is", depth + 1)
            ):
                return None
            proof = proof.then(found)
        enough = Text(
            "as $%s ≥ 0$, it is enough to compare the squares of it and of %s. Their difference is",
            left,
            right,
        )
        found = self.prove(
            goal._replace(margin=(left**2 - right**2).expand()), known, enough, depth + 1
        )
        if found is None and sides[1] and right != 0:
            found = self.prove(
                goal._replace(margin=-right), known, "without its roots the margin is", depth + 1
            )
        elif found is None and sides[1] and goal.relation == ">=":
            found = proof_of(
                ProofStep("goal", lead, goal.margin),
                ProofStep("roots", Text("by the sign of a root"), related(goal.margin, ">=")),
            )
        return found and proof.then(found)

    def _polynomial(
        self, goal: Comparison, known: Sequence[Known], lead: str, depth: int
    ) -> Proof | None:
        start, margin = self._rewritten(goal.margin, known, lead)
        signs = Signs(conditions_in(known))
        bounds = [
            Known(Comparison(x, ">="), _CAUCHY_SCHWARZ)
            for x in _cauchy_schwarz(goal.margin, margin)
        ]
        bounds += [
            x
            for x in known
            if ">" in x.comparison.relation and linear_form(x.comparison.margin) is None
        ]
        rows = [(self._rewritten(x.comparison.margin, known, ""), x.text) for x in bounds]
        for rest, used in _less_multiples(margin, [row for (_, row), _ in rows], signs):
            product = factor(rest)
            signed = self._sign(product, known, "one factor", goal.relation == ">")
            if signed is None or signed[0] < 0 or not _is_real(product):
                continue
            steps, proof = [], signed[1].then(start)
            if used:
                why = Text("by %s", listed(dict.fromkeys(rows[place][1] for place in used)))
                steps.append(
                    ProofStep("inequality", why, related(goal.margin, ">=", self._shown(product)))
                )
                proof = proof.then(
                    Proof(assumes=tuple(x for place in used for x in rows[place][0][0].assumes))
                )
            elif product != start.steps[-1].result:
                steps.append(ProofStep("algebra", Text("by factoring"), self._shown(product)))
            if product != 0:
                steps.append(
                    ProofStep(
                        "signs",
                        Text("by the signs of its factors"),
                        related(self._shown(product), goal.relation),
                    )
                )
            return proof.then(proof_of(*steps))
        return None

    def _sign(
        self, x: Expr, known: Sequence[Known], name: str, strictly: bool
    ) -> tuple[int, Proof] | None:
        """The sign of a product, with the proofs of the factors whose signs are not plain."""
        sign, proof, signs = 1, Proof(), Signs(conditions_in(known))
        for part in Mul.make_args(x if _is_plainly_positive(x, signs) else factor(x)):
            base, power = part.as_base_exp()
            if not strictly and _is_plainly_positive(part, signs):
                continue
            if not depends_on_v(part):
                if (found := signs.of(part)) is None or (strictly and not found[1]):
                    return None
                sign *= found[0]
                continue
            if not power.is_Integer or linear_form(base) is None:
                return None
            relation, lead = ">" if strictly else ">=", f"{name} is"
            options = (
                (k, thorough) for thorough in (False, self.space._is_finite) for k in (1, -1)
            )
            tried = (
                (
                    k,
                    self.linear.prove(
                        Comparison(k * base, relation),
                        known,
                        lead if k > 0 else lead + " minus",
                        thorough,
                    ),
                )
                for k, thorough in dict.fromkeys(options)
            )
            if (signed := next((x for x in tried if x[1] is not None), None)) is None:
                return None
            sign, proof = sign * signed[0] ** abs(int(power)), proof.then(signed[1])
        return sign, proof


def with_scalars_outside(x: Expr) -> Expr:
    """An inner product that has others among its scalars is multiplied out."""
    return x.replace(lambda p: isinstance(p, InnerProduct) and linear_form(p) is None, expand_mul)


def _unknowns_first(product: Expr) -> tuple[object, ...]:
    return not product.has(EndomorphismSymbol), default_sort_key(product)


def _is_real(x: Expr) -> bool:
    """Whether it is real wherever its roots are."""
    if isinstance(x, InnerProduct):
        return all(map(is_real_map, x.args[:2]))
    if not depends_on_v(x):
        return bool(is_real(x))
    is_algebraic = (
        x.is_Add or x.is_Mul or isinstance(x, Abs) or (x.is_Pow and (2 * x.exp).is_Integer)
    )
    return bool(is_algebraic) and all(map(_is_real, x.args))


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


def _cauchy_schwarz(*margins: Expr) -> list[Expr]:
    """‖X‖² ‖Y‖² − ⟨X, Y⟩², for the maps that meet in these margins."""
    products = [p for x in margins for p in sorted(x.atoms(InnerProduct), key=default_sort_key)]
    pairs = [p.args for p in products if p.args[0] != p.args[1]]
    norms = dict.fromkeys(p for p in products if p.args[0] == p.args[1])
    pairs += [
        (p.args[0], *q.args[1:]) for p, q in combinations(norms, 2) if p.centered == q.centered
    ]
    return [
        InnerProduct(X, X, flag) * InnerProduct(Y, Y, flag) - InnerProduct(X, Y, flag) ** 2
        for X, Y, flag in list(dict.fromkeys(pairs))[:_MOST_PAIRS]
        if is_real_map(X) and is_real_map(Y)
    ]


def _less_multiples(
    margin: Expr, rows: Sequence[Expr], signs: Signs
) -> Iterator[tuple[Expr, tuple[int, ...]]]:
    """The margin, and it less one or two rows, each so weighted that a term goes."""
    level, seen = [(margin, tuple[int, ...]())], {margin}
    yield from level
    for _ in range(2):
        earlier, level = level[:_MOST_PAIRS], []
        for rest, used in earlier:
            terms = _by_monomial(rest)
            for place, row in enumerate(rows):
                shares = (factor(terms[m] / c) for m, c in _by_monomial(row).items() if m in terms)
                for weight in () if place in used else dict.fromkeys(shares):
                    below = signs.of(fraction(weight)[1])
                    if not (below and below[1] and (signs.of(weight) or (-1,))[0] > 0):
                        continue
                    if (less := (rest - weight * row).expand()) not in seen:
                        seen.add(less)
                        level.append((less, (*used, place)))
        yield from sorted(level, key=lambda found: len(Add.make_args(found[0])) - (found[0] == 0))


def _by_monomial(x: Expr) -> dict[Expr, Expr]:
    terms: dict[Expr, Expr] = {}
    for term in Add.make_args(x) if x != 0 else ():
        monomial = Mul(*filter(depends_on_v, Mul.make_args(term)))
        add_into(terms, {monomial: term / monomial})
    return {monomial: c for monomial, c in terms.items() if c != 0}
