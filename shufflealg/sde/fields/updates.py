"""A scheme's formula, read against the equation that it belongs to."""

from collections.abc import Callable, Mapping, Sequence

from sympy import Expr, Symbol, Tuple
from sympy.core.function import AppliedUndef

from ...algebra.scalars.exact import t
from ...runtime.errors import InvalidValueError
from ...stochastic.calculus import STRATONOVICH
from ...stochastic.conversions import in_words, lyndon_form
from ...stochastic.integrals import IteratedIntegral, polynomial_expression, to_polynomial
from ...stochastic.laws import draw_parameters, draws_in
from ...stochastic.polynomials import Polynomial
from ..inputs import as_decimals
from .vector_fields import VectorFields


def read_updates(
    fields: VectorFields,
    updates: Sequence[Mapping[Symbol, Expr]],
    write: Callable[[Polynomial], Expr] = polynomial_expression,
) -> list[dict[int, Expr]]:
    """Each update as {place of a component: its new value}, in the fields' variables.

    ``write`` makes an expression of each polynomial in integrals, which it gets in the
    Stratonovich integrals of Lyndon words.
    """
    _require_own_names(fields, updates)

    def rewritten(expr: Expr) -> Expr:
        if not (integrals := expr.atoms(IteratedIntegral)):
            return expr
        is_random = isinstance(expr, Expr) and expr.free_symbols <= {t, *integrals}
        if is_random and expr.is_polynomial(*integrals):
            words = in_words(to_polynomial(expr, fields.setting), STRATONOVICH, fields.setting)
            return write(lyndon_form(STRATONOVICH.polynomial(words)))
        return expr.func(*map(rewritten, expr.args))

    return [
        {
            fields.symbols.index(y): fields.in_variables(rewritten(as_decimals(x)))
            for y, x in update.items()
        }
        for update in updates
    ]


def _require_own_names(fields: VectorFields, updates: Sequence[Mapping[Symbol, Expr]]) -> None:
    state = fields.symbols[:-1]
    own = {t, *fields.symbols, *fields.columns.free_symbols, *fields.setting._parameters}
    formula = Tuple(*(Tuple(*update.items()) for update in updates))
    in_laws = set().union(*map(draw_parameters, draws_in(formula)))
    foreign = {x for x in formula.free_symbols | in_laws if isinstance(x, Symbol)} - own
    if twins := {x.name for x in foreign} & {
        x.name for x in own if isinstance(x, Symbol) and not x.is_Dummy
    }:
        raise InvalidValueError(
            f"The formula and the equation have different Symbols named {min(twins)}, as their "
            "assumptions differ. Create the Symbol once and use it in both."
        )
    if outside := {y for update in updates for y in update} - set(state):
        raise InvalidValueError(
            f"The formula updates {_listed(outside)}, but the state of this equation is "
            f"{list(state)}. A formula belongs to the equation whose state it names."
        )
    foreign |= _functions(formula) - _functions(fields.columns)
    if foreign:
        raise InvalidValueError(
            f"The formula holds {_listed(foreign)}, which this equation lacks. Write it in the "
            "equation's own symbols, or put in values with scheme.subs. The step is t, and the "
            "time at its start is sde.time."
        )
    if moving := in_laws & set(fields.symbols):
        raise InvalidValueError(
            f"The law of a random variable in the formula depends on {_listed(moving)}. Draw a "
            "variable with a fixed law, and shift or scale it in the formula."
        )


def _functions(expr: Tuple) -> set[object]:
    return {call.func for call in expr.atoms(AppliedUndef)}


def _listed(items: set[Symbol]) -> str:
    return ", ".join(sorted(map(str, items)))
