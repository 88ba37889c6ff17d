"""Scalar functions near x = 1. A function g stands for the map g(id), its Taylor series at 1."""

from sympy import Add, Dummy, Expr, Lambda, Mul, Pow, S, apart, exp, factor, log
from sympy.functions.elementary.hyperbolic import HyperbolicFunction, InverseHyperbolicFunction

from ...algebra.maps.functions_of_id import x
from ...algebra.scalars.coefficients import to_scalar, to_sympy
from ...algebra.scalars.decisions import decide_zero
from ...algebra.scalars.exact import NOT_FINITE
from ...algebra.scalars.taylor import as_function, taylor_coefficients
from ...kernel.words.vectors import add_into
from ...runtime.caches import bounded_cache

#: {function with no constant factor: scalar}
Shapes = dict[Expr, Expr]

_HIGHEST_EXPANDED = 32


def series_at_one(g: Expr, order: int) -> list[Expr]:
    """The coefficients of (x − 1)**0 to (x − 1)**order."""
    return [to_sympy(c) for c in taylor_coefficients(as_function(Lambda(x, g)), 1, order)]


@bounded_cache(2048)
def simplified(g: Expr) -> Expr:
    """The same function near 1, with roots and logarithms taken of irreducible factors only."""
    if not g.has(x) or g == x:
        return g
    g = g.func(*map(simplified, g.args))
    if isinstance(g, HyperbolicFunction | InverseHyperbolicFunction):
        plain = g.rewrite(exp if isinstance(g, HyperbolicFunction) else log)
        # On a branch cut the two spellings may differ, and the value at 1 shows it.
        is_same = plain != g and decide_zero(_at_one(plain) - _at_one(g))
        return simplified(plain) if is_same else g
    if isinstance(g, exp):
        return Mul(*(_exponential(c, shape) for shape, c in _multiplied_out(g.exp).items()))
    if isinstance(g, log) and (factors := _unit_factors(g.args[0])) is not None:
        moving = Add(*(power * log(base) for base, power in factors))
        return moving - _at_one(moving) + log(_at_one(g.args[0]))
    if not g.is_Pow or g.exp.has(x) or g.exp.is_Integer:
        return g
    if g.exp.is_integer:
        powers = (part.as_base_exp() for part in Mul.make_args(factor(g.base)))
        return Mul(*(base ** (power * g.exp) for base, power in powers))
    if (factors := _unit_factors(g.base)) is None:
        return g
    moving = Mul(*(base ** (power * g.exp) for base, power in factors))
    return moving * (_at_one(g.base) ** g.exp / _at_one(moving))


def _at_one(g: Expr) -> Expr:
    return g.xreplace({x: S.One})


def _exponential(scalar: Expr, shape: Expr) -> Expr:
    return shape.args[0] ** scalar if isinstance(shape, log) else exp(scalar * shape)


def _unit_factors(g: Expr) -> list[tuple[Expr, Expr]] | None:
    """Bases that are positive at 1, with powers, whose product is a constant multiple of g."""
    factors = []
    for part in Mul.make_args(factor(g)):
        base, power = part.as_base_exp()
        if part.has(x):
            value = _at_one(base)
            if not (value.is_positive or (value.is_negative and not power.has(x))):
                return None
            factors.append((base if value.is_positive else -base, power))
    return factors


@bounded_cache(2048)
def shapes(g: Expr) -> Shapes | None:
    """g as a combination of simple functions. None if one of them is not analytic at 1."""
    total: Shapes = {}
    for shape, scalar in _multiplied_out(simplified(g)).items():
        add_into(total, _partial_fractions(shape), scalar)
    total = {shape: c for shape, scalar in total.items() if (c := to_sympy(to_scalar(scalar))) != 0}
    return total if all(map(_is_regular, total)) else None


def _is_regular(shape: Expr) -> bool:
    vanishing = (p for p in shape.atoms(Pow) if p.base.has(x) and _at_one(p.base) == 0)
    return all(p.exp.is_nonnegative for p in vanishing) and not _at_one(shape).has(*NOT_FINITE)


def _multiplied_out(g: Expr) -> Shapes:
    """Unlike ``expand``, this keeps scalars out of denominators and symbolic powers whole."""
    total: Shapes = {}
    if not g.has(x):
        return {S.One: g}
    if g.is_Add:
        for term in g.args:
            add_into(total, _multiplied_out(term))
        return total
    is_whole_power = g.is_Pow and g.base.is_Add and g.exp.is_Integer
    if is_whole_power and g.exp < 0:
        scalar, shape = factor(g).as_independent(x, as_Add=False)
        return {shape: scalar} if shape == g or shape.is_Pow else _product([scalar, *shape.args])
    if is_whole_power and g.exp <= _HIGHEST_EXPANDED:
        return _product([g.base] * int(g.exp))
    return _product(list(g.args)) if g.is_Mul else {g: S.One}


def _product(factors: list[Expr]) -> Shapes:
    total: Shapes = {S.One: S.One}
    for part in factors:
        earlier, total = total, {}
        for shape, scalar in _multiplied_out(part).items():
            for other, value in earlier.items():
                merged = (shape * other).powsimp(combine="exp")
                constant, merged = merged.as_independent(x, as_Add=False)
                add_into(total, {merged: scalar * value * constant})
    return total


def _partial_fractions(shape: Expr) -> Shapes:
    """Parameters are left alone: their partial fractions have poles that the function has not."""
    parts = Mul.make_args(shape)
    rational = Mul(*(p for p in parts if p.free_symbols == {x} and p.is_rational_function(x)))
    if not any(p.base.is_Add and p.exp.is_negative for p in rational.atoms(Pow)):
        return _multiplied_out(shape) if shape.is_Add else {shape: S.One}
    return _product([apart(rational, x), shape / rational])


def as_exponential(shape: Expr) -> tuple[Expr, int] | None:
    """(a, j) if the shape is x**a * log(x)**j."""
    power, logs = S.Zero, 0
    for part in Mul.make_args(shape):
        base, exponent = part.as_base_exp()
        if base == x and not exponent.has(x):
            power += exponent
        elif base == log(x) and exponent.is_Integer and exponent > 0:
            logs += int(exponent)
        elif part != 1:
            return None
    return power, logs


def composed(g: Expr, h: Expr) -> Expr | None:
    """The function of g(id)∘h(id), if g or h is x**a * log(x)**j.

    id**a sends h(id) to h(id**a), and each derivative in a adds a logarithm. The order does not
    matter, as both maps are combinations of the same orthogonal projections log(id)**k / k!.
    """
    for outer, inner in ((g, h), (h, g)):
        if (found := as_exponential(outer)) is not None:
            power, logs = found
            for _ in range(logs):
                inner = x * inner.diff(x)
            inner = Add(*(c * shape for shape, c in _multiplied_out(inner).items()))
            value = inner.xreplace({x: x**power})
            is_undefined = value.has(*NOT_FINITE) or any(p.base == 0 for p in value.atoms(Pow))
            if not is_undefined:
                return log(x) ** logs * value
    return None


def vanishing_powers(g: Expr) -> set[Expr]:
    """The powers such as (x − 1)**n, whose zero at 1 has a symbolic order."""
    symbolic = (p for p in g.atoms(Pow) if p.exp.free_symbols and not p.exp.has(x))
    return {p for p in symbolic if p.base.has(x) and _at_one(p.base) == 0}


def linear_in(g: Expr, power: Expr) -> Expr:
    """g, given that the square of the power is 0."""
    small = Dummy()
    whole = g.xreplace({power: small})
    return whole.subs(small, 0) + power * whole.diff(small).subs(small, 0)


def split_zero(shape: Expr, extra: int) -> tuple[Expr, Expr]:
    """(k, u) with shape = (x − 1)**k * u, where k collects the symbolic powers that vanish at 1.

    u is right through the power ``extra`` of x − 1.
    """
    order, rest, vanishing = S.Zero, S.One, vanishing_powers(shape)
    for part in Mul.make_args(shape):
        if part in vanishing:
            base, power = part.args
            quotient = series_at_one(base, extra + 1)[1:]
            order, part = order + power, Add(*(c * (x - 1) ** k for k, c in enumerate(quotient)))
            rest *= part**power
        else:
            rest *= part
    return order, rest
