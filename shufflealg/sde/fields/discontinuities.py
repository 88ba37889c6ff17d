"""Derivatives of coefficients that have kinks and jumps. Nothing is multiplied out.

An *edge* is a function g of the state such that a coefficient may jump where g = 0. There the
derivative has an *impulse*: a term with a factor DiracDelta(g). SymPy's own derivative misses the
impulse of a Piecewise, and keeps one such as y δ(y), which is zero.
"""

from collections.abc import Iterable
from functools import partial

from sympy import (
    Add,
    Basic,
    Derivative,
    DiracDelta,
    Dummy,
    Expr,
    Heaviside,
    Mul,
    S,
    Symbol,
    default_sort_key,
    factor_terms,
    real_roots,
    sign,
)
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from ...runtime.caches import bounded_cache
from .hidden_discontinuities import has_hidden_jump

_DISTANCE = Dummy("distance", positive=True)


def derivative_terms(product: Expr, variable: Symbol) -> list[Expr]:
    """The terms of Leibniz's rule in a real variable, with an impulse at every jump.

    An impulse is a factor of its term, never inside a sum.

    >>> from sympy import Piecewise
    >>> y = Symbol("y", real=True)
    >>> derivative_terms(Piecewise((1, y > 0), (3, True)), y), derivative_terms(y * sign(y), y)
    ([-2*DiracDelta(y)], [sign(y)])
    """
    if variable not in product.free_symbols:
        return []
    if has_hidden_jump(product, variable):
        return [Derivative(product, variable)]
    factors = Mul.make_args(product)
    terms = [
        Mul(change, *factors[:place], *factors[place + 1 :])
        for place, factor in enumerate(factors)
        for change in _changes(factor, variable)
    ]
    # SymPy multiplies out a number times a sum, which may be one of impulses.
    parts = (p for term in terms for p in (Add.make_args(term) if term.has(DiracDelta) else [term]))
    return [part for part in parts if part != 0 and not is_null_impulse(part)]


@bounded_cache(4096)
def _changes(factor: Expr, variable: Symbol) -> tuple[Expr, ...]:
    if variable not in factor.free_symbols:
        return ()
    if _is_delta(factor):
        return (factor.diff(variable),)
    if isinstance(factor, Derivative) and not factor.has(AppliedUndef):
        return (Derivative(factor, variable),)  # a hidden jump, which diff would forget
    changes = [_away_from_edges(factor, variable)]
    for edge in _edges(factor):
        jump = _on_side(factor, edge, 1) - _on_side(factor, edge, -1)
        if not jump.has(S.NaN):  # a Piecewise may be defined on one side only
            changes.append(Mul(jump, _away_from_edges(edge, variable), DiracDelta(edge)))
    return tuple(changes)


def _away_from_edges(expr: Expr, variable: Symbol) -> Expr:
    slope = expr.diff(variable)
    return slope.xreplace(dict.fromkeys(slope.atoms(DiracDelta), S.Zero))


def _is_delta(factor: Expr) -> bool:
    return isinstance(factor.as_base_exp()[0], DiracDelta)


def _switches(expr: Expr) -> Iterable[tuple[Basic, Expr, int]]:
    """Each part that switches, with its edge, and 1 or −1 if its argument is a multiple of that."""
    for part in expr.atoms(Heaviside, sign, Relational):
        argument = part.lhs - part.rhs if isinstance(part, Relational) else part.args[0]
        edge = argument.as_content_primitive(clear=False)[1]
        yield (part, -edge, -1) if edge.could_extract_minus_sign() else (part, edge, 1)


def _edges(expr: Expr) -> list[Expr]:
    return sorted({edge for _, edge, _ in _switches(expr)}, key=default_sort_key)


def _on_side(expr: Expr, edge: Expr, side: int) -> Expr:
    """The formula that holds where the edge has this sign."""
    values = {}
    for part, own, direction in _switches(expr):
        if own == edge:
            arguments = (
                (side * direction, 0) if isinstance(part, Relational) else (side * direction,)
            )
            values[part] = part.func(*arguments)
    return expr.xreplace(values)


def is_null_impulse(term: Expr) -> bool:
    """Whether a product is an impulse that is proved to be zero, as y δ(y) is."""
    return term.has(DiracDelta) and remaining_impulse([term]) is None


def remaining_impulse(terms: Iterable[Expr]) -> Expr | None:
    """A part of the sum of these impulses that is not proved to be zero, if there is one."""
    groups: dict[Expr, list[Expr]] = {}
    for term in terms:
        factors = Mul.make_args(term)
        rest = Mul(*(factor for factor in factors if not _is_delta(factor)))
        groups.setdefault(Mul(*filter(_is_delta, factors)), []).append(rest)
    for deltas, parts in groups.items():
        # g**(k + 1) times the k-th derivative of δ(g) is zero.
        orders: dict[Expr, int] = {}
        for factor in filter(_is_delta, Mul.make_args(deltas)):
            delta, power = factor.as_base_exp()
            edge, derivatives = (*delta.args, 0)[:2]
            orders[edge] = orders.get(edge, 0) + int(power * (derivatives + 1))
        vanishes = partial(_vanishes, Add(*parts))
        if not any(map(vanishes, orders, orders.values())):
            return Add(*parts) * deltas
    return None


@bounded_cache(4096)
def _vanishes(expr: Expr, edge: Expr, order: int) -> bool:
    """Whether ``expr`` and its first ``order - 1`` derivatives tend to 0 on both sides."""
    for side in (1, -1):
        for near in _near_edge(_on_side(expr, edge, side), edge, side * _DISTANCE):
            for _ in range(order):
                if factor_terms(near).subs(_DISTANCE, 0).expand() != 0:
                    return False
                near = _away_from_edges(near, _DISTANCE)
    return True


def _near_edge(expr: Expr, edge: Expr, offset: Expr) -> list[Expr]:
    """``expr`` next to each place where the edge is 0."""
    symbols = sorted(edge.free_symbols, key=default_sort_key)
    for symbol in symbols:
        if (slope := edge.diff(symbol)).is_number and slope != 0 and edge.is_polynomial(symbol):
            return [expr.subs(symbol, (offset - edge.subs(symbol, 0)) / slope)]
    polynomial = edge.as_poly(*symbols) if len(symbols) == 1 else None
    if polynomial is not None and (polynomial.domain.is_ZZ or polynomial.domain.is_QQ):
        roots, slope = real_roots(polynomial), polynomial.diff()
        if len(set(roots)) == len(roots):
            return [expr.subs(symbols[0], root + offset * sign(slope.eval(root))) for root in roots]
    return [expr.subs(edge, offset)]
