"""Polynomials in inner products: their normal form under known equations, and their bounds."""

from collections.abc import Sequence
from itertools import combinations

from sympy import (
    Add,
    Dummy,
    Expr,
    Mul,
    S,
    default_sort_key,
    expand_mul,
    factor,
    fraction,
    groebner,
    parallel_poly_from_expr,
    together,
)

from ...algebra.maps.user import EndomorphismSymbol
from ...printing.texts import Text
from ...stochastic.facts import Fact
from ...stochastic.inner_products import InnerProduct
from ...stochastic.spaces import WordSpace
from ..all_orders.attempts import readable
from ..all_orders.derivations import resting_on
from ..all_orders.rewriting import Reason, step_by
from ..simplifying.products import Products, combined
from ..statements.claims import Linear, depends_on_v, from_linear, linear_form
from ..statements.premises import is_real_map
from .hypotheses import Known, by
from .passages import Passage

_MOST_PAIRS = 12
_CAUCHY_SCHWARZ = Text("the Cauchy–Schwarz inequality")


def normal_form(
    x: Expr, known: Sequence[Known], products: Products, space: WordSpace
) -> tuple[Expr, Passage]:
    """x in the basis of products and reduced by the known equations, with the steps to that."""
    reasons, needs = list[Reason](), set[Fact]()
    for product in sorted(with_scalars_outside(x).atoms(InnerProduct), key=default_sort_key):
        if change := combined([({product: S.One}, 1), (products.reduced({product: S.One}), -1)]):
            why, facts = products.reasons(change)
            reasons, needs = reasons + why, needs | facts
    plain = _in_basis(x, products)
    plain = S.Zero if factor(plain) == 0 else plain.expand()
    steps = [step_by(reasons, readable(plain, products.domain))] * (plain != x)
    lemma, phrases = resting_on(needs, space)
    passage, equations = Passage(tuple(steps), tuple(phrases), lemma), equations_in(known)
    rest = _modulo(plain, [_in_basis(y.margin, products) for y in equations])
    if factor(rest - plain) != 0:
        passage = passage.then("hypothesis", by(equations), readable(rest, products.domain))
    return rest, passage


def equations_in(known: Sequence[Known]) -> list[Known]:
    return [x for x in known if x.relation == "=="]


def with_scalars_outside(x: Expr) -> Expr:
    """An inner product that has others among its scalars is multiplied out."""
    return x.replace(lambda p: isinstance(p, InnerProduct) and linear_form(p) is None, expand_mul)


def _in_basis(x: Expr, products: Products) -> Expr:
    x = with_scalars_outside(x)
    return x.xreplace({p: from_linear(products.reduced({p: S.One})) for p in x.atoms(InnerProduct)})


def _modulo(x: Expr, zeros: list[Expr]) -> Expr:
    """The remainder of the numerator on division by a Gröbner basis of the zeros."""
    zeros = [y for zero in zeros if (y := fraction(together(zero))[0].expand()) != 0]
    if not zeros:
        return x
    top, bottom = fraction(together(x))
    # An inner product holds t, which SymPy must not look for inside it.
    held = {p for y in (top, *zeros) for p in y.atoms(InnerProduct)}
    names = {p: Dummy() for p in sorted(held, key=_unknowns_first)}
    polynomials = [y.xreplace(names).expand() for y in (top, *zeros)]
    found = parallel_poly_from_expr([*polynomials, Dummy()])[1].gens
    variables = [*names.values(), *(g for g in found if g not in names.values())]
    remainder = groebner(polynomials[1:], *variables, field=True).reduce(polynomials[0])[1]
    return (remainder.xreplace({name: p for p, name in names.items()}) / bottom).expand()


def _unknowns_first(product: Expr) -> tuple[object, ...]:
    return not product.has(EndomorphismSymbol), default_sort_key(product)


def by_monomial(x: Expr) -> Linear:
    """{a product of inner products: its scalar}, for an expanded polynomial."""
    monomials = {y: Mul(*filter(depends_on_v, Mul.make_args(y))) for y in Add.make_args(x)}
    return combined(({monomial: term / monomial}, 1) for term, monomial in monomials.items())


def cauchy_schwarz(*margins: Expr) -> list[Known]:
    """‖X‖² ‖Y‖² − ⟨X, Y⟩² ≥ 0, for the real maps that meet in these margins."""
    products = [p for x in margins for p in sorted(x.atoms(InnerProduct), key=default_sort_key)]
    pairs = [p.args for p in products if p.args[0] != p.args[1]]
    norms = combinations(dict.fromkeys(p for p in products if p.args[0] == p.args[1]), 2)
    pairs += [(p.args[0], *q.args[1:]) for p, q in norms if p.centered == q.centered]
    gaps = (
        InnerProduct(X, X, flag) * InnerProduct(Y, Y, flag) - InnerProduct(X, Y, flag) ** 2
        for X, Y, flag in list(dict.fromkeys(pairs))[:_MOST_PAIRS]
        if is_real_map(X) and is_real_map(Y)
    )
    return [Known(gap, ">=", _CAUCHY_SCHWARZ) for gap in gaps]
