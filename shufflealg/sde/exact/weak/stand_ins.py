"""Symbols in the place of exponentials and waves, so that fractions in them cancel."""

from collections.abc import Iterable
from functools import reduce

from sympy import Dummy, Expr, Pow, cos, cosh, exp, expand_trig, gcd, sin, sinh

from ....algebra.scalars.coefficients import Scalar, generators_of, to_scalar, to_sympy
from ....algebra.scalars.exact import at_positive_t

# For each function, the pair of waves that it belongs to.
_PAIRS = {exp: None, cos: (cos, sin), sin: (cos, sin), cosh: (cosh, sinh), sinh: (cosh, sinh)}


class StandIns:
    """exp(x/2) and exp(−2x) become powers of one symbol; cos 2x and sin 3x, polynomials in two."""

    def __init__(self, values: Iterable[Scalar]) -> None:
        families: dict[tuple[object, Expr], dict[Expr, Expr]] = {}
        for call in {g for x in values for g in generators_of(x) if g.func in _PAIRS}:
            number, rest = call.args[0].as_coeff_Mul(rational=True)
            families.setdefault((_PAIRS[call.func], rest), {})[call] = number
        self._names: dict[Expr, Expr] = {}
        self._values: dict[Expr, Expr] = {}
        self._squares: dict[Expr, Expr] = {}
        #: An exponential's symbol in a form that shows that it exceeds 1, if that is known.
        self.signed: dict[Expr, Expr] = {}
        for (pair, rest), calls in families.items():
            unit = reduce(gcd, map(abs, calls.values()))
            unit *= -1 if at_positive_t(rest).is_negative else 1
            multiples = {call: number / unit for call, number in calls.items()}
            if isinstance(pair, tuple):
                self._add_waves(pair[0], pair[1], unit * rest, multiples)
            else:
                self._add_exponentials(unit * rest, multiples)

    def _add_exponentials(self, argument: Expr, multiples: dict[Expr, Expr]) -> None:
        u = Dummy(positive=True)
        self._names |= {call: u**n for call, n in multiples.items()}
        self._values[u] = exp(argument)
        if at_positive_t(argument).is_positive:
            self.signed[u] = 1 + Dummy(positive=True)

    def _add_waves(
        self, even: type, odd: type, argument: Expr, multiples: dict[Expr, Expr]
    ) -> None:
        c, s, x = Dummy(), Dummy(), Dummy()
        for call, n in multiples.items():
            self._names[call] = expand_trig(call.func(n * x)).xreplace({even(x): c, odd(x): s})
        self._values |= {c: even(argument), s: odd(argument)}
        self._squares[s] = 1 - c**2 if even is cos else c**2 - 1

    def hidden(self, value: Scalar) -> Scalar:
        return self.reduced(to_scalar(to_sympy(value).xreplace(self._names)))

    def reduced(self, value: Scalar) -> Scalar:
        """Without the square of a sine."""
        expr = to_sympy(value)
        lowered = {
            x: self._squares[x.base] ** (x.exp // 2) * x.base ** (x.exp % 2)
            for x in expr.atoms(Pow)
            if x.base in self._squares
        }
        return to_scalar(expr.xreplace(lowered)) if lowered else value

    def shown(self, expr: Expr) -> Expr:
        return expr.xreplace(self._values)
