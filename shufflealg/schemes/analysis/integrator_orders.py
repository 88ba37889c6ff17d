"""The orders of an integrator, which may depend on its symbols and on the number of noises."""

from itertools import count

from sympy import Eq, Expr, Symbol

from ...runtime.errors import InvalidValueError
from ...stochastic.alphabets import Alphabet
from ...stochastic.facts import Fact
from ..kinds.map_methods import MapMethod
from .jump_orders import jump_order
from .orders import strong_order, weak_order
from .stops import Stop, by_cases

# A word holds no more noises than its grade, and the patterns of this grade fit in no memory.
_ANY_NUMBER = 64


def integrator_order(kind: str, method: MapMethod, alphabet: Alphabet) -> Stop:
    if not alphabet._is_finite:
        return _for_every_number(kind, method, alphabet)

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


def _for_every_number(kind: str, method: MapMethod, alphabet: Alphabet) -> Stop:
    """More noises can only lower the order, so the cases end once it is that of any number."""
    if not method.is_the_same_for_all_noises(alphabet):
        raise InvalidValueError(
            f"The coefficients of {method} depend on the noises of the alphabet, so its order is "
            f"not worked out for {alphabet}. Give a number, as in Alphabet(2)."
        )
    d, cases = alphabet.noises, []
    general = integrator_order(kind, method, alphabet._replace(noises=_ANY_NUMBER))
    for noises in count(1):
        order = integrator_order(kind, method, alphabet._replace(noises=noises)).order
        if order == general.order:
            break
        cases.append((order, Eq(d, noises)))
    return general._replace(order=by_cases(cases, general.order))
