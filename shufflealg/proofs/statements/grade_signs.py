"""The sign of a difference of grades, whose symbols are natural numbers."""

from sympy import Expr, S, Symbol


def least_value(symbol: Symbol) -> int | None:
    """The smallest value of a symbol that is a natural number."""
    if not (symbol.is_integer and symbol.is_nonnegative):
        return None
    return 0 if not symbol.is_positive else 2 if symbol.is_even else 1


def signs(value: Expr) -> frozenset[int]:
    """The signs that a difference of grades may have."""
    value = value.expand()
    facts = {-1: value.is_negative, 0: value.is_zero, 1: value.is_positive}
    possible = {sign for sign, fact in facts.items() if fact is not False}
    slopes = {term: c for term, c in value.as_coefficients_dict().items() if term != 1}
    least = {s: least_value(s) if s.is_Symbol else None for s in slopes}
    if None not in least.values():  # SymPy alone misses the sign of n + k - 2
        start = value.xreplace({s: S(number) for s, number in least.items()})
        for direction in (1, -1):
            if all(direction * c > 0 for c in slopes.values()) and direction * start >= 0:
                possible &= {direction} if start != 0 else {0, direction}
    return frozenset(possible)
