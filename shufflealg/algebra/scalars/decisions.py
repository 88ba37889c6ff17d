"""Whether a scalar is zero, real or of one sign. None means that it could not be proved.

Every answer holds for all values that the symbols' assumptions allow, wherever the scalar is
defined, and with t > 0.
"""

from collections.abc import Iterable, Iterator

from sympy import (
    Basic,
    CRootOf,
    DiracDelta,
    Dummy,
    Expr,
    Heaviside,
    KroneckerDelta,
    Lambda,
    Mod,
    Mul,
    Poly,
    Rational,
    S,
    Symbol,
    ceiling,
    default_sort_key,
    exp,
    factor,
    floor,
    frac,
    minimal_polynomial,
    sign,
    simplify,
)
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.polys.polyerrors import BasePolynomialError

from ...runtime.caches import bounded_cache
from .coefficients import Coefficient, Scalar, generators_of, to_scalar, to_sympy
from .exact import NOT_FINITE, POSITIVE_T, at_positive_t, t, with_positive_t

_SAMPLES = (Rational(13, 7), Rational(3, 11), Rational(-17, 5), *map(S, (5, 4, 3, 2, 1, -3, -2)))
_POINTS = 6


def decide_zero(value: "Scalar | Expr") -> bool | None:
    """True if the scalar is always zero, and False if it is not zero somewhere."""
    scalar = to_scalar(value)
    return _decide_zero(scalar) if isinstance(scalar, Coefficient) else scalar == 0


@bounded_cache(4096)
def _decide_zero(scalar: Coefficient) -> bool | None:
    if all(map(_is_indeterminate, generators_of(scalar))):
        return False
    expr = to_sympy(scalar)
    if any(map(_is_clearly_not_zero, _sampled(expr))):
        return False
    if (by_cases := _decide_by_cases(expr)) is not None:
        return by_cases
    if expr.is_zero or with_positive_t(expr, simplify) == 0:
        return True
    if expr.is_number and (expr.is_algebraic or expr.has(CRootOf)):  # SymPy 1.13 needs the second
        try:
            return bool(minimal_polynomial(expr).is_Symbol)
        except (BasePolynomialError, NotImplementedError):
            return None
    return None


def _is_indeterminate(generator: Expr) -> bool:
    """Whether it takes infinitely many values, whatever the other generators are."""
    if generator.is_Symbol:
        return not generator.is_zero and not (generator.is_prime and generator.is_even)
    # Gram("1", "2") and A[0, 1] are indeterminates. A[i, j] and random variables are not.
    return bool(generator.is_symbol) and all(index.is_Integer for index in generator.args[1:])


def _decide_by_cases(expr: Expr) -> bool | None:
    """Split on a KroneckerDelta: its symbol equals the other index, or the delta is 0."""
    for delta in sorted(expr.atoms(KroneckerDelta), key=default_sort_key):
        for symbol, other in (delta.args[:2], delta.args[1::-1]):
            if symbol.is_Symbol and symbol != t and _may_stand_for(symbol, other):
                if (equal := expr.subs(symbol, other)).has(*NOT_FINITE):
                    return None
                if (answer := decide_zero(equal)) is not True:
                    return answer
                apart = expr.xreplace({delta: S.Zero})
                return (not apart.has(*NOT_FINITE) and decide_zero(apart)) or None
    return None


def _may_stand_for(symbol: Symbol, value: Expr) -> bool:
    return not value.has(symbol) and bool(allowed_values(symbol, [value]))


def allowed_values(symbol: Symbol, numbers: Iterable[Expr]) -> list[Expr]:
    """The numbers that meet the symbol's assumptions."""
    facts = (POSITIVE_T if symbol == t else symbol).assumptions0.items()
    return [x for x in numbers if all(getattr(x, f"is_{name}") == value for name, value in facts)]


def _sampled(expr: Expr) -> Iterator[Expr]:
    """The values at a few points, with definite functions for the undefined ones."""
    expr = _with_definite_functions(expr)
    symbols = sorted((s for s in expr.free_symbols if s.is_Symbol), key=default_sort_key)
    choices = [(s, found) for s in symbols if (found := allowed_values(s, _SAMPLES))]
    jumps = _jump_arguments(expr)
    for shift in range(_POINTS if choices else 1):
        point = {
            symbol: found[(shift + place * (shift % 3)) % len(found)]
            for place, (symbol, found) in enumerate(choices)
        }
        try:
            if all(_is_off_the_jump(x.subs(point, simultaneous=True), at_0) for x, at_0 in jumps):
                yield expr.subs(point, simultaneous=True)
        except (ArithmeticError, ValueError, TypeError):  # the point is outside the domain
            continue


def _jump_arguments(expr: Expr) -> list[tuple[Expr, bool]]:
    """What discontinuous functions depend on, and whether they jump at 0 alone."""
    found = [(call.args[0], True) for call in expr.atoms(sign, Heaviside, DiracDelta)]
    found += [(delta.args[0] - delta.args[1], True) for delta in expr.atoms(KroneckerDelta)]
    found += [(x.lhs - x.rhs, True) for x in expr.atoms(Relational) if isinstance(x.lhs, Expr)]
    return found + [(x, False) for call in expr.atoms(floor, ceiling, frac, Mod) for x in call.args]


def _is_off_the_jump(number: Expr, only_at_zero: bool) -> bool:
    """Rounding may put a hidden zero on either side of a jump, so digits prove nothing there."""
    return bool(number.is_Rational) or (only_at_zero and _is_clearly_not_zero(number))


def _with_definite_functions(expr: Expr) -> Expr:
    calls = sorted(expr.atoms(AppliedUndef), key=default_sort_key)
    kinds = list(dict.fromkeys((call.func, len(call.args)) for call in calls))
    for place, (function, count) in enumerate(kinds):
        x = [Dummy(positive=True) for _ in range(count)]
        inside = sum((k + place + 2) * v for k, v in enumerate(x))
        body = exp(S(inside) / 7) + exp(Mul(*x) / (place + 11)) + place
        facts = function.default_assumptions.items()
        is_plain = all(getattr(body, f"is_{name}") == value for name, value in facts)
        if is_plain and sum(kind == function for kind, _ in kinds) == 1:
            expr = expr.replace(function, Lambda(tuple(x), body))
    return expr.doit() if kinds else expr


def _is_clearly_not_zero(number: Expr) -> bool:
    if number.is_Rational or not number.is_number or number.has(*NOT_FINITE):
        return bool(number.is_Rational and number != 0)
    try:
        rough, fine = number.evalf(20, strict=True), number.evalf(60, strict=True)
        # Rounding noise inside a function passes SymPy's own test, but changes with the digits.
        return bool(fine != 0 and abs(rough - fine) < abs(fine) / 10**10)
    except (ArithmeticError, ValueError, TypeError):  # every digit cancelled
        return False


def sign_of(value: "Scalar | Expr") -> tuple[int, bool] | None:
    """(±1, whether it is never zero) if the sign is fixed. The number 0 gives (1, False)."""
    direction, strict = 1, True
    for part in Mul.make_args(factor(at_positive_t(to_sympy(value)))):
        is_power = part.is_Pow and part.exp.is_Integer
        base, exponent = (part.base, part.exp) if is_power else (part, S.One)
        known = _sign_of_factor(base)
        if known is None and not (exponent.is_even and base.is_real):
            return None
        direction *= known[0] if known and exponent.is_odd else 1
        strict = strict and bool((known and known[1]) or base.is_nonzero or exponent.is_negative)
    return direction, strict


def _sign_of_factor(base: Basic) -> tuple[int, bool] | None:
    if base.is_nonnegative:
        return 1, bool(base.is_positive)
    if base.is_nonpositive:
        return -1, bool(base.is_negative)
    if len(base.free_symbols) != 1:
        return None
    (symbol,) = base.free_symbols
    if not (symbol.is_Symbol and symbol.is_real and base.is_polynomial(symbol)):
        return None
    polynomial = Poly(base, symbol)
    if not (polynomial.domain.is_ZZ or polynomial.domain.is_QQ):
        return None
    low, high = (0 if symbol.is_nonnegative else None), (0 if symbol.is_nonpositive else None)
    if polynomial.count_roots(low, high):
        return None
    return (1 if polynomial.eval(0) > 0 else -1), True


def is_real(value: "Scalar | Expr") -> bool | None:
    """True if the scalar is always real, and False if it never is."""
    expr = at_positive_t(to_sympy(value))
    if expr.is_real:
        return True
    top, bottom = expr.as_numer_denom()
    if top.is_real and bottom.is_real:
        return True
    square = sign_of(expr**2)
    if square is not None and square[0] > 0:
        return True
    return False if expr.is_extended_real is False else None
