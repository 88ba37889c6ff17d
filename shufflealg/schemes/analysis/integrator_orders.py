"""The orders of an integrator, which may depend on its symbols."""

from sympy import Expr, Symbol

from ...runtime.errors import InvalidValueError
from ...stochastic.alphabets import Alphabet
from ...stochastic.facts import Fact
from ..kinds.map_methods import MapMethod
from .jump_orders import jump_order
from .orders import strong_order, weak_order
from .stops import Stop


def integrator_order(kind: str, method: MapMethod, alphabet: Alphabet) -> Stop:
    def at_value(symbol: Symbol, value: Expr) -> Expr | None:
        try:
            special = method.substituted({symbol: value})
        except InvalidValueError:  # f has no inverse there
            return None
        return integrator_order(kind, special, alphabet.subs(symbol, value)).order

    if kind == "weak":
        return weak_order(method.step_series(alphabet), at_value=at_value)
    if Fact.BROWNIAN in alphabet._facts:
        return strong_order(method.step_series(alphabet), at_value=at_value)
    return jump_order(method.maps(alphabet), alphabet, method.parameters, at_value)
