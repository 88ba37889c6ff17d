"""What a statement takes for granted about its symbols, as data and as phrases."""

from collections import Counter
from collections.abc import Iterable

from sympy import Basic, Expr, Pow, Symbol
from sympy.core.relational import Relational

from ...algebra.scalars.exact import t
from ...printing.texts import Text
from ...runtime.errors import InvalidValueError
from ...stochastic.inner_products import InnerProduct
from ...stochastic.spaces import WordSpace
from .premises import divisors
from .quadratic_terms import QuadraticTerm

# Stronger facts come first, so that those which they imply need no mention.
_PHRASES = {
    "zero": "$%s = 0$",
    "prime": "%s is prime",
    "composite": "%s is composite",
    "odd": "%s is odd",
    "even": "%s is even",
    "integer": "%s is an integer",
    "rational": "%s is rational",
    "irrational": "%s is irrational",
    "positive": "$%s > 0$",
    "negative": "$%s < 0$",
    "nonnegative": "$%s ≥ 0$",
    "nonpositive": "$%s ≤ 0$",
    "nonzero": "%s is real and not 0",
    "real": "%s is real",
    "imaginary": "%s is imaginary",
}


def stated_facts(symbol: Symbol) -> dict[str, bool]:
    """A few assumptions from which all of the symbol's follow."""
    known, stated = symbol.assumptions0, dict[str, bool]()
    true_first = sorted(known, key=lambda name: (not known[name], name))
    for name in [*(name for name in _PHRASES if known.get(name)), *true_first]:
        if name not in Symbol(symbol.name, **stated).assumptions0:
            stated[name] = known[name]
    return stated


def space_symbols(space: WordSpace) -> list[Symbol]:
    """The symbols in the lengths and in the number of noises."""
    parts = [x for x in (space.lengths, space.alphabet.noises) if isinstance(x, Basic)]
    return sorted({symbol for part in parts for symbol in part.free_symbols}, key=str)


def symbols_in(statement: object, space: WordSpace | None) -> list[Symbol]:
    """The symbols of a statement and of its space, other than t."""
    found = set(statement.free_symbols) if isinstance(statement, Basic) else set()
    if space is not None:
        found.update(space_symbols(space), space.alphabet._parameters)
    return sorted((s for s in found - {t} if isinstance(s, Symbol)), key=str)


def require_distinct_names(symbols: Iterable[Symbol]) -> None:
    for name, count in Counter(symbol.name for symbol in set(symbols)).items():
        if count > 1:
            raise InvalidValueError(
                f"Two different Symbols are called {name}, as happens when one is made again with "
                "other assumptions. Use one Symbol throughout, or rename one."
            )


def assumptions_of(statement: object, space: WordSpace | None) -> list[Text]:
    """What a claim takes for granted by how it is stated."""
    found = phrases_for(symbols_in(statement, space))
    found += [Text("$%s ≠ 0$", divisor) for divisor in _divisors(statement)]
    found += map(Text.of, conditions_of(statement, space))
    found += sorted(fact for term in _terms_in(statement) for fact in term.assumes)
    return list(dict.fromkeys(found))


def conditions_of(statement: object, space: WordSpace | None) -> list[Relational]:
    """The inequalities without which the driver, or a scheme, would not exist."""
    own = sorted({x for term in _terms_in(statement) for x in term.conditions}, key=str)
    return [*(space.alphabet._conditions if space else ()), *own]


def _terms_in(statement: object) -> set[QuadraticTerm]:
    return statement.atoms(QuadraticTerm) if isinstance(statement, Basic) else set()


def _divisors(statement: object) -> list[Expr]:
    """A claim says nothing where it is undefined."""
    if not isinstance(statement, Relational):
        return []
    if not (symbols_in(statement, None) or any(x.has(InnerProduct) for x in statement.atoms(Pow))):
        return []
    try:
        return divisors(statement) or []
    except InvalidValueError:  # it is defined only for some lengths
        return []


def phrases_for(symbols: Iterable[Symbol]) -> list[Text]:
    found = []
    for symbol in symbols:
        facts = stated_facts(symbol)
        if facts == {"integer": True, "positive": True}:
            found.append(Text("%s is a positive integer", symbol))
        else:
            found += [_phrase(symbol, name, value) for name, value in facts.items()]
    return found


def _phrase(symbol: Symbol, name: str, value: bool) -> Text:
    if value and name in _PHRASES:
        return Text(_PHRASES[name], symbol)
    return Text("%s is %s" if value else "%s is not %s", symbol, name.replace("_", " "))


def admits(symbol: Symbol, number: Expr) -> bool:
    """Whether the number is known to meet the symbol's assumptions."""
    return all(getattr(number, f"is_{name}") == fact for name, fact in stated_facts(symbol).items())


def admitted(symbol: Symbol, numbers: Iterable[Expr]) -> list[Expr]:
    return [number for number in numbers if admits(symbol, number)]
