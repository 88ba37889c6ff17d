"""``sympy.stats`` variables in a scheme: independent of the path, and drawn anew on each step.

That module is imported on use, as it takes longer to load than this whole package.
"""

import sys
from collections import Counter
from collections.abc import Iterable
from math import comb, prod

from sympy import Basic, Expr, Integral, S, Sum, Symbol

from ...algebra.scalars.coefficients import Scalar, to_scalar, total
from ...algebra.scalars.exact import NOT_FINITE, t
from ...printing.texts import Text, listed
from ...runtime.caches import bounded_cache
from ...runtime.errors import InvalidValueError


def random_symbols(x: Basic) -> set[Expr]:
    """There can be none unless someone has imported ``sympy.stats``."""
    module = sys.modules.get("sympy.stats.rv")
    return set(x.atoms(module.RandomSymbol)) if module else set()


def draws_in(x: Basic) -> list[Expr]:
    """The random variables of an expression, by name."""
    draws = sorted_draws(random_symbols(x))
    for draw in draws:
        _require_independent(draw)
    names = [draw.symbol.name for draw in draws]
    if repeated := {name for name in names if names.count(name) > 1}:
        raise InvalidValueError(
            f"Two different random variables are called {min(repeated)}. Give each its own name."
        )
    return list(draws)


def sorted_draws(draws: Iterable[Expr]) -> tuple[Expr, ...]:
    return tuple(sorted(draws, key=lambda draw: str(draw.symbol)))


def _require_independent(draw: Expr) -> None:
    from sympy.stats.rv import RandomSymbol, SinglePSpace

    if not isinstance(draw.pspace, SinglePSpace) or draw.pspace.has(RandomSymbol):
        raise InvalidValueError(
            f"The random variable {draw} has no distribution of its own, or depends on others. "
            'Build the coefficients from independent scalar variables, such as Normal("Z", 0, 1).'
        )
    if t in draw_parameters(draw):
        raise InvalidValueError(
            f"The distribution of {draw} holds t. Take a variable that does not, and multiply it "
            'by its size in t, as in sqrt(t)*Normal("Z", 0, 1).'
        )


def draw_parameters(draw: Expr) -> set[Symbol]:
    return set(draw.pspace.distribution.atoms(Symbol))


@bounded_cache(1024)
def draw_moment(draw: Expr, power: int) -> Scalar:
    from sympy.stats import E
    from sympy.stats.crv_types import NormalDistribution

    if outcomes := listed_values(draw):
        return total(to_scalar(value) ** power * to_scalar(chance) for value, chance in outcomes)
    if isinstance(law := draw.pspace.distribution, NormalDistribution):
        # SymPy takes seconds on a high power, and an exact global error needs many.
        mean, deviation = map(to_scalar, law.args)
        return total(
            comb(power, k) * prod(range(1, k, 2)) * deviation**k * mean ** (power - k)
            for k in range(0, power + 1, 2)
        )
    try:
        moment = E(draw**power).doit()
    except NotImplementedError:
        moment = S.NaN
    if moment.has(*NOT_FINITE, Integral, Sum):
        raise InvalidValueError(
            f"The mean of {draw**power} is infinite, or SymPy cannot find it. Use a distribution "
            "whose moments are all known, such as Normal or FiniteRV."
        )
    return to_scalar(moment)


@bounded_cache(1024)
def mean_of_draws(draws: tuple[Expr, ...]) -> Scalar:
    """Of their product. A draw is repeated for a power, and different ones are independent."""
    return prod(draw_moment(*power) for power in Counter(draws).items())


def listed_values(draw: Expr) -> list[tuple[Expr, Expr]] | None:
    """The values with their probabilities, if they can be listed."""
    distribution = draw.pspace.distribution
    if draw.pspace.is_Finite and not distribution.is_symbolic:
        return list(distribution.dict.items())
    return None


def described_draws(draws: list[Expr]) -> list[Text]:
    """A paragraph that gives the law of each, or none if there are no draws."""
    if not draws:
        return []
    lead = "These variables are drawn on each step, independently of each other and of the path: "
    return [lead + Text("; ").join(map(_law, draws)) + "."]


def _law(draw: Expr) -> Text:
    if outcomes := listed_values(draw):
        values, chances = map(listed, zip(*outcomes, strict=True))
        return Text("%s takes the values %s with probabilities %s", draw.symbol, values, chances)
    name = type(draw.pspace.distribution).__name__.removesuffix("Distribution")
    parameters = listed(draw.pspace.distribution.args)
    return Text("%s has SymPy's %s distribution with parameters %s", draw.symbol, name, parameters)
