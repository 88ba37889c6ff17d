"""The laws of ``sympy.stats`` variables, checked. Such a variable is called a *draw*.

A draw is independent of the driver and of every other draw. ``sympy.stats`` does not check
probabilities, loses mass where values coincide and has wrong moments for some laws, so nothing
else in the package asks it for a law. It is imported on use, as it is slow to load.
"""

import sys
from collections.abc import Iterable, Mapping
from math import comb, prod

from sympy import Add, Basic, Dummy, Expr, Float, Rational, Symbol, exp

from ...algebra.scalars.coefficients import Scalar, summands, symbols_of, to_scalar, total
from ...algebra.scalars.decisions import is_real, sign_of
from ...algebra.scalars.exact import NOT_FINITE, t
from ...printing.texts import Text, listed
from ...runtime.caches import bounded_cache
from ...runtime.errors import InvalidValueError
from ...runtime.size_limits import number_cost, require
from .densities import Density

# Probabilities that are typed as floats need only sum to 1 this closely.
_ROUNDING = Rational(1, 10**8)


def random_symbols(x: Basic) -> set[Expr]:
    """There can be none unless someone has imported ``sympy.stats``."""
    module = sys.modules.get("sympy.stats.rv")
    return set(x.atoms(module.RandomSymbol)) if module else set()


def sorted_draws(draws: Iterable[Expr]) -> tuple[Expr, ...]:
    return tuple(sorted(draws, key=lambda draw: str(draw.symbol)))


def draws_in(x: Basic) -> list[Expr]:
    """The draws of a scheme, by name and with their laws checked. No law may hold t."""
    draws = _checked(random_symbols(x))
    for draw in draws:
        if t in draw_parameters(draw):
            raise InvalidValueError(
                f"The distribution of {draw} holds t. Take a variable that does not, and multiply "
                'it by its size in t, as in sqrt(t)*Normal("Z", 0, 1).'
            )
    return draws


def _checked(draws: Iterable[Expr]) -> list[Expr]:
    draws = list(sorted_draws(draws))
    for draw in draws:
        _require_a_law(draw)
    names = [draw.symbol.name for draw in draws]
    if repeated := {name for name in names if names.count(name) > 1}:
        raise InvalidValueError(
            f"Two different random variables are called {min(repeated)}. Give each its own name."
        )
    return draws


@bounded_cache(1024)
def _require_a_law(draw: Expr) -> None:
    from sympy.stats.rv import RandomSymbol, SinglePSpace

    if not isinstance(draw.pspace, SinglePSpace) or draw.pspace.has(RandomSymbol):
        raise InvalidValueError(
            f"The random variable {draw} has no distribution of its own, or depends on others. "
            'Build the coefficients from independent scalar variables, such as Normal("Z", 0, 1).'
        )
    if outcomes := listed_values(draw):
        _require_probabilities(draw, outcomes)
        return
    law = draw.pspace.distribution
    _require_real(draw, (x for x in law.args if isinstance(x, Expr) and x.is_scalar))
    if _kind(draw).endswith("Handmade"):
        Density(draw).require_unit_mass()
    elif _kind(draw) != "Normal":  # a deviation of 0 is harmless
        try:
            law.check(*law.args)
        except ValueError as error:
            raise InvalidValueError(
                f"{draw} has no law with the parameters {law.args}: {str(error).rstrip('.')}. "
                "Give it values in that range."
            ) from None


def _require_probabilities(draw: Expr, outcomes: list[tuple[Expr, Expr]]) -> None:
    """Only what is surely wrong is refused: probabilities p and q may yet sum to 1."""
    _require_real(draw, (x for outcome in outcomes for x in outcome))
    for value, chance in outcomes:
        if sign_of(_exact(chance)) == (-1, True):
            raise InvalidValueError(
                f"{draw} takes the value {value} with the negative probability {chance}. Give "
                "probabilities between 0 and 1."
            )
    mass = Add(*(chance for _, chance in outcomes))
    slack = _ROUNDING if mass.has(Float) else 0
    if any(sign_of(side * (_exact(mass) - 1) - slack) == (1, True) for side in (1, -1)):
        raise InvalidValueError(
            f"The probabilities of {draw} sum to {mass}, not to 1. Correct them. Where two values "
            "are equal SymPy keeps only one, so list that value once with their total probability."
        )


def _require_real(draw: Expr, values: Iterable[Expr]) -> None:
    for value in values:
        if not value.has(*NOT_FINITE) and not value.is_Function and is_real(_exact(value)) is False:
            raise InvalidValueError(
                f"The law of {draw} holds {value}, which is not real. Use a real random variable."
            )


def _exact(value: Expr) -> Expr:
    return value.xreplace({x: Rational(x) for x in value.atoms(Float)})


def _kind(draw: Expr) -> str:
    return type(draw.pspace.distribution).__name__.replace("Distribution", "")


def draw_parameters(draw: Expr) -> set[Symbol]:
    """The free Symbols of its law. The variable of a density is bound, and is none of them."""
    return {symbol for part in draw.pspace.distribution.args for symbol in part.free_symbols}


def listed_values(draw: Expr) -> list[tuple[Expr, Expr]] | None:
    """The values with their probabilities, if they can be listed."""
    law = draw.pspace.distribution
    if not draw.pspace.is_Finite or law.is_symbolic:
        return None
    if _kind(draw) == "Bernoulli":  # SymPy's own table asks whether the two values are equal
        return list(_merged([(law.fail, 1 - law.p), (law.succ, law.p)]).items())
    return [(Add(value), Add(chance)) for value, chance in law.dict.items()]


def _merged(outcomes: Iterable[tuple[Expr, Expr]]) -> dict[Expr, Expr]:
    chances: dict[Expr, Expr] = {}
    for value, chance in outcomes:
        chances[value] = chances.get(value, 0) + chance
    return chances


def draws_at(x: Basic, values: Mapping[Symbol, Expr]) -> dict[Expr, Expr]:
    """{draw of x: the same with these values in its law}, to go into one ``xreplace`` with them.

    Values that come to coincide add their probabilities, where SymPy's ``subs`` drops one.
    """
    changed = {}
    for draw in random_symbols(x):
        own = {symbol: values[symbol] for symbol in draw_parameters(draw) if symbol in values}
        outcomes = listed_values(draw) or []
        chances = _merged((value.xreplace(own), p.xreplace(own)) for value, p in outcomes)
        if len(chances) < len(outcomes):
            from sympy.stats import FiniteRV

            changed[draw] = FiniteRV(draw.symbol, chances)
        else:
            space = draw.pspace
            changed[draw] = space.func(draw.symbol, space.distribution.xreplace(own)).value
    return changed


@bounded_cache(1024)
def draw_moment(draw: Expr, power: int) -> Scalar:
    """E[draw**power]."""
    if outcomes := listed_values(draw):
        return total(to_scalar(value) ** power * to_scalar(chance) for value, chance in outcomes)
    parameters = draw.pspace.distribution.args
    # SymPy takes seconds on a high power of the first, and finds none of the second.
    if _kind(draw) == "Normal":
        require(number_cost(power, power), "This moment")
        mean, deviation = map(to_scalar, parameters)
        return total(
            comb(power, k) * prod(range(1, k, 2)) * deviation**k * mean ** (power - k)
            for k in range(0, power + 1, 2)
        )
    if _kind(draw) == "LogNormal":
        return to_scalar(exp(power * parameters[0] + (power * parameters[1]) ** 2 / 2))
    x = Dummy(real=True)
    return to_scalar(Density(draw).mean(x**power, x))


def mean_over_draws(value: Scalar, known: Iterable[Expr] = ()) -> Scalar:
    """The mean of a scalar that may be any function of draws. Those that are ``known`` stay."""
    if "sympy.stats.rv" not in sys.modules:
        return value
    draws = _checked(set().union(*map(random_symbols, symbols_of(value))).difference(known))
    stand_ins = {draw: Dummy(draw.symbol.name, real=True) for draw in draws}
    if draws:
        value = total(to_scalar(term.xreplace(stand_ins)) for term in summands(value))
    for draw, x in stand_ins.items():
        by_function: dict[Expr, list[Scalar]] = {}
        for term in summands(value):
            factor, function = term.as_independent(x, as_Add=False)
            by_function.setdefault(function, []).append(to_scalar(factor))
        value = total(total(parts) * _mean(f, x, draw) for f, parts in by_function.items())
    return value


def _mean(function: Expr, x: Symbol, draw: Expr) -> Scalar:
    base, power = function.as_base_exp()
    if not function.has(x):
        return to_scalar(function)
    if base == x and power.is_Integer and power > 0:
        return draw_moment(draw, int(power))
    if outcomes := listed_values(draw):
        return total(to_scalar(function.subs(x, v)) * to_scalar(p) for v, p in outcomes if p != 0)
    return to_scalar(Density(draw).mean(function, x))


def described_draws(draws: list[Expr]) -> list[Text]:
    """A paragraph that gives the law of each, or none if there are no draws."""
    if not draws:
        return []
    lead = "These variables are drawn on each step, independently of each other and of the path: "
    return [lead + Text("; ").join(map(_described, draws)) + "."]


def _described(draw: Expr) -> Text:
    if outcomes := listed_values(draw):
        values, chances = map(listed, zip(*outcomes, strict=True))
        return Text("%s takes the values %s with probabilities %s", draw.symbol, values, chances)
    law = draw.pspace.distribution
    if _kind(draw).endswith("Handmade"):
        return Text("%s has the density %s on %s", draw.symbol, law.pdf(draw.symbol), law.set)
    template = "%s has SymPy's %s distribution with parameters %s"
    return Text(template, draw.symbol, _kind(draw), listed(law.args))
