"""Reading a function of the state: an observable, or a density."""

from sympy import Expr, Lambda

from ...algebra.scalars.exact import brief, require_plain_t, t
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...stochastic.laws import random_symbols
from ..inputs import as_decimals, as_entry
from .vector_fields import VectorFields


def as_state_function(fields: VectorFields, value: object, role: str) -> Expr:
    """In the fields' variables. It may hold parameters, and t."""
    state = fields.symbols[:-1]
    if callable(value) and (isinstance(value, Lambda) or not isinstance(value, Expr)):
        raise InvalidTypeError(
            f"Give {role} as an expression in the state {list(state)}, not as the function "
            f"{brief(value)}. Call it on the state, as in phi(*sde.state)."
        )
    expr = as_decimals(as_entry(value, role))
    require_plain_t(expr)
    if random_symbols(expr):
        raise InvalidValueError(f"There is a random variable in {role}. Use only the state.")
    if twins := {str(x) for x in expr.free_symbols - set(state)} & set(map(str, state)):
        raise InvalidValueError(
            f"The {min(twins)} in {role} is not that of the state, as their assumptions differ. "
            "Take the Symbols from sde.state."
        )
    return fields.in_variables(expr)


def as_observable(fields: VectorFields, value: object) -> Expr:
    phi = as_state_function(fields, value, "the observable")
    if phi.free_symbols & {t, fields.variables[-1]}:
        raise InvalidValueError(
            f"The observable {brief(value)} holds time or the step. Give a function of the state "
            "alone; time can be made one more component, with the drift 1."
        )
    return phi
