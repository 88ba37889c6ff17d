"""A statement with its hypotheses, and with what they say of its parameters put in."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from sympy import Basic, Expr, Mod, S, Symbol, Tuple
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.scalars.exact import t
from ...printing.texts import Text
from ...runtime.errors import InvalidValueError
from ...stochastic.spaces import WordSpace
from ..statements.assumptions import (
    conditions_of,
    require_distinct_names,
    space_symbols,
    stated_facts,
    symbols_in,
)
from ..statements.claims import read_claim
from ..statements.signs import Comparison, Signs
from ..statements.small_cases import put_in, space_at
from .hypotheses import Known, comparison_of, is_about_maps, signs_under, with_both_signs

_SIGNS = {
    (1, True): "positive",
    (1, False): "nonnegative",
    (-1, True): "negative",
    (-1, False): "nonpositive",
}


class Contradiction(Exception):
    """The hypotheses cannot all hold."""


class Problem(NamedTuple):
    """A statement and its hypotheses, after ``renamed`` was put in for the user's symbols."""

    statement: Relational
    space: WordSpace | None
    hypotheses: Sequence[Relational]
    renamed: dict[Symbol, Expr]

    @property
    def equations(self) -> list[tuple[Endomorphism, Text]]:
        about_maps = filter(is_about_maps, self.hypotheses)
        return [(read_claim(x).difference, Text("the hypothesis %s", x)) for x in about_maps]

    @property
    def known(self) -> list[Known]:
        return [
            Known(*comparison, Text("the hypothesis %s", x))
            for x in self.hypotheses
            if not is_about_maps(x)
            for comparison in with_both_signs(comparison_of(x))
        ]

    @property
    def signs(self) -> Signs:
        return signs_under(self.known)

    @property
    def has_values(self) -> bool:
        """Whether a symbol was replaced by more than itself with other assumptions."""
        return any(getattr(new, "name", None) != old.name for old, new in self.renamed.items())

    def in_own_symbols(self, values: Mapping[Basic, Basic]) -> dict[Basic, Basic]:
        """The values of a witness, for the symbols that the user wrote."""
        own = {old: new.xreplace(values) for old, new in self.renamed.items()}
        put_in_place = {new for old, new in self.renamed.items() if str(new) == str(old)}
        return {key: x for key, x in values.items() if key not in put_in_place} | own

    def symbols(self, *relations: str) -> list[Symbol]:
        """The parameters in conditions with these relations. t and d keep their own meaning."""
        margins = [x.margin for x in self.signs.conditions if x.relation in relations]
        fixed = {t, *(S(self.space.alphabet.noises).free_symbols if self.space else ())}
        found = {s for x in margins for s in x.free_symbols if isinstance(s, Symbol)}
        return sorted(found - fixed, key=str)

    def put(self, values: dict[Basic, Basic]) -> "Problem":
        if not values:
            return self
        statement, *hypotheses = (put_in(x, values) for x in (self.statement, *self.hypotheses))
        if None in (statement, *hypotheses):
            raise InvalidValueError(
                f"The statement or a hypothesis is not defined at {values}, which the hypotheses "
                "ask for. Check for a division by zero."
            )
        renamed = values | {old: new.xreplace(values) for old, new in self.renamed.items()}
        return Problem(statement, self.space and space_at(self.space, values), hypotheses, renamed)

    def given(self, facts: Mapping[Symbol, str | None]) -> "Problem":
        """With one more assumption, such as "real", on each of these symbols."""
        values = {}
        for symbol, fact in facts.items():
            if fact is None or (known := getattr(symbol, f"is_{fact}")):
                continue
            if known is False:
                raise Contradiction
            values[symbol] = Symbol(symbol.name, **stated_facts(symbol) | {fact: True})
        return self.put(values)


def prepared(
    statement: Relational, space: WordSpace | None, hypotheses: Sequence[Boolean]
) -> Problem:
    """A parameter that is compared becomes real, and takes its sign or its parity if that is
    fixed. One that an equation gives is put in."""
    if S.false in hypotheses:
        raise Contradiction
    if hypotheses:
        require_distinct_names(symbols_in(Tuple(statement, *hypotheses), space))
    problem = Problem(statement, space, hypotheses, {})
    problem = problem.given(dict.fromkeys(problem.symbols(">", ">="), "real"))
    problem = problem.given(dict(_parities(problem)))
    while solved := _solved(problem):
        problem = problem.put(solved)
    stated = map(comparison_of, conditions_of(problem.statement, problem.space))
    if hypotheses and _conflict([*problem.signs.conditions, *stated]):
        raise Contradiction
    of = problem.signs.of
    return problem.given({s: _SIGNS.get(of(s) or (0, False)) for s in problem.symbols(">", ">=")})


def _conflict(conditions: Sequence[Comparison]) -> bool:
    """Whether one of the conditions is refuted by the others."""
    for place, (margin, relation) in enumerate(conditions):
        others = Signs([*conditions[:place], *conditions[place + 1 :]])
        above, below = (others.is_positive(sign * margin, False) for sign in (1, -1))
        refuted = {">": below, "!=": above and below, ">=": others.is_positive(-margin, True)}
        refuted["=="] = refuted[">="] or others.is_positive(margin, True)
        if refuted[relation]:
            return True
    return False


def _parities(problem: Problem) -> Iterator[tuple[Symbol, str]]:
    """What Eq(n % 2, 0) or Eq((-1)**n, 1) says of a whole number."""
    for margin, relation in problem.signs.conditions:
        for n in set(problem.symbols("==")) & margin.free_symbols if relation == "==" else ():
            rests = (margin.xreplace({Mod(n, 2): k, (-1) ** n: 1 - 2 * k}) for k in (S.Zero, S.One))
            if n.is_integer and len(wrong := [k for k, x in enumerate(rests) if x.is_nonzero]) == 1:
                yield n, "odd" if wrong == [0] else "even"


def _solved(problem: Problem) -> dict[Basic, Basic]:
    """A length goes first, and then a symbol with few assumptions, since they are lost with it."""
    lengths = space_symbols(problem.space) if problem.space else []
    symbols = sorted(problem.symbols("=="), key=lambda s: (s not in lengths, len(s.assumptions0)))
    zeros = [margin for margin, relation in problem.signs.conditions if relation == "=="]
    for zero, symbol in product(zeros, symbols):
        slope = zero.diff(symbol)
        if not slope.is_Rational or slope == 0:
            continue
        value, facts = (symbol - zero / slope).expand(), stated_facts(symbol)
        facts |= {"integer": True, "nonnegative": True} if symbol in lengths else {}
        if any(getattr(value, f"is_{name}") == (not fact) for name, fact in facts.items()):
            raise Contradiction
        # The symbols of a length are read as natural numbers, so no other may get into one.
        is_natural = all(s.is_integer and s.is_nonnegative for s in value.free_symbols)
        if not value.has(symbol) and (symbol not in lengths or (is_natural and value.is_integer)):
            return {symbol: value}
    return {}
