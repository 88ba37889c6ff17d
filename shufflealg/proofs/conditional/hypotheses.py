"""Reading ``assuming=``, and putting what it says of the parameters into a statement."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

from sympy import Abs, And, Basic, Expr, S, Symbol, default_sort_key
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean, BooleanAtom

from ...algebra.maps.arithmetic import is_map
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.scalars.exact import brief, t
from ...printing.texts import Text
from ...runtime.errors import InvalidTypeError, InvalidValueError, ShuffleAlgError, TooLargeError
from ...stochastic.spaces import WordSpace
from ..statements.assumptions import space_symbols, stated_facts
from ..statements.claims import Subject, depends_on_v, read_claim, require_space
from ..statements.signs import Comparison, Signs
from ..statements.small_cases import put_in, space_at


def read_hypotheses(assuming: object, space: WordSpace | None) -> list[Boolean]:
    """One relation or several. Those that SymPy has found to be true are left out."""
    is_many = isinstance(assuming, Iterable) and not isinstance(assuming, str)
    items = list(assuming) if is_many else [] if assuming is None else [assuming]  # type: ignore[call-overload]
    found = []
    for place, item in enumerate(items, 1):
        for part in item.args if isinstance(item, And) else [item]:
            try:
                found.append(_read(part, space))
            except TooLargeError:
                raise
            except ShuffleAlgError as error:
                raise type(error)(f"Hypothesis {place}: {error}") from None
    return [x for x in dict.fromkeys(found) if x is not S.true]


def _read(item: object, space: WordSpace | None) -> Boolean:
    if isinstance(item, BooleanAtom):
        return item
    if not isinstance(item, Relational | bool):
        raise InvalidTypeError(
            f"{brief(item)} is no relation. Write Eq(lhs, rhs), Ne(lhs, rhs) or an inequality."
        )
    is_unequal = getattr(item, "rel_op", "") == "!="
    claim = read_claim(item.negated if is_unequal else item)  # type: ignore[union-attr]
    require_space(claim, space)
    if claim.subject is Subject.VALUES or (is_unequal and claim.subject is Subject.MAPS):
        raise InvalidValueError(
            "A hypothesis is an equation between maps, or a relation between scalars in inner "
            f"products and parameters, and {brief(item)} is neither."
        )
    return item if is_unequal else claim.statement


def is_about_maps(relation: Relational) -> bool:
    return any(map(is_map, relation.args))


def comparison_of(relation: Relational) -> Comparison:
    larger, smaller = relation.args[::-1] if "<" in relation.rel_op else relation.args
    return Comparison(larger - smaller, relation.rel_op.replace("<", ">"))


def with_both_signs(comparison: Comparison) -> list[Comparison]:
    """It, and what follows from it: |x| ≤ y gives x ≤ y and −x ≤ y."""
    margin, relation = comparison
    for size in sorted(margin.atoms(Abs), key=default_sort_key):
        weight = margin.coeff(size)
        if ">" in relation and weight.is_negative and not (margin - weight * size).has(size):
            halves = (margin.xreplace({size: sign * size.args[0]}) for sign in (1, -1))
            return [
                comparison,
                *(y for x in halves for y in with_both_signs(Comparison(x, relation))),
            ]
    return [comparison]


class Known(NamedTuple):
    """A relation between scalars that a proof may use, and how it cites it."""

    comparison: Comparison
    text: Text


def conditions_in(known: Iterable[Known]) -> list[Comparison]:
    """The relations between parameters alone."""
    return [x.comparison for x in known if not depends_on_v(x.comparison.margin)]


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
            Known(comparison, Text("the hypothesis %s", x))
            for x in self.hypotheses
            if not is_about_maps(x)
            for comparison in with_both_signs(comparison_of(x))
        ]

    @property
    def signs(self) -> Signs:
        return Signs(conditions_in(self.known))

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


def prepared(
    statement: Relational, space: WordSpace | None, hypotheses: Sequence[Boolean]
) -> Problem:
    """A parameter that is compared becomes real, and takes its sign if that is fixed. One that an
    equation gives is put in."""
    if S.false in hypotheses:
        raise Contradiction
    problem = Problem(statement, space, hypotheses, {})
    problem = problem.put(
        {s: _with(s, "real") for s in problem.symbols(">", ">=") if not s.is_real}
    )
    while solved := _solved(problem):
        problem = problem.put(solved)
    conditions = problem.signs.conditions
    for place, (margin, relation) in enumerate(conditions):
        others = Signs([*conditions[:place], *conditions[place + 1 :]])
        above, below = (others.is_positive(sign * margin, False) for sign in (1, -1))
        refuted = {">": below, "!=": above and below, ">=": others.is_positive(-margin, True)}
        refuted["=="] = refuted[">="] or others.is_positive(margin, True)
        if refuted[relation]:
            raise Contradiction
    names = {
        (1, True): "positive",
        (1, False): "nonnegative",
        (-1, True): "negative",
        (-1, False): "nonpositive",
    }
    signs = {s: names.get(problem.signs.of(s)) for s in problem.symbols(">", ">=")}  # type: ignore[arg-type]
    return problem.put(
        {s: _with(s, x) for s, x in signs.items() if x and not getattr(s, f"is_{x}")}
    )


def _with(symbol: Symbol, fact: str) -> Symbol:
    if getattr(symbol, f"is_{fact}") is False:
        raise Contradiction
    return Symbol(symbol.name, **stated_facts(symbol) | {fact: True})


def _solved(problem: Problem) -> dict[Basic, Basic]:
    """A symbol with few assumptions goes first, since they are lost with it."""
    symbols = sorted(problem.symbols("=="), key=lambda s: len(s.assumptions0))
    lengths = space_symbols(problem.space) if problem.space else []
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
