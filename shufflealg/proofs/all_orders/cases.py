"""Splitting a statement about all lengths into cases, in each of which more is known."""

from collections.abc import Iterable, Iterator
from itertools import chain, combinations
from typing import NamedTuple

from sympy import Basic, Expr, Range, S, Symbol, default_sort_key

from ...algebra.maps.arithmetic import Convolution
from ...algebra.maps.functions import ConvolutionPower, StarFunction, StarInverse
from ...algebra.maps.functions_of_id import function_of_id
from ...algebra.maps.named import GradeFilter
from ...printing.texts import Text, listed
from ...runtime.errors import InvalidValueError
from ...stochastic.best_approximation import ProductProjection
from ...stochastic.facts import Fact
from ...stochastic.spaces import WordSpace
from ..statements.assumptions import require_distinct_names
from ..statements.grade_signs import least_value, signs
from ..statements.signs import Comparison
from .germs import split_zero, vanishing_powers
from .grade_rules import reach
from .word_sets import Bounds, WordSet

_MOST_PARTS = 12
_NAMES = "jklmpqrs"


class Count(Symbol):
    """Any natural number. Its class keeps it apart from a user's Symbol of the same name."""


class LengthCase(NamedTuple):
    """Values for the statement's symbols, and the grades that then remain.

    After a split the values are linear in new symbols, each of which is any natural number.
    """

    space: WordSpace
    values: dict[Symbol, Expr]
    grades: Bounds
    #: Grades below this one are outside the space.
    floor: Expr = S.Zero
    is_split: bool = False

    @property
    def domain(self) -> WordSet:
        alphabet = self.space.alphabet
        words = WordSet(Fact.SHUFFLE in alphabet._facts, drift=alphabet.drift)
        return words.graded(self.space.grading, *self.grades)

    @property
    def is_empty(self) -> bool:
        return self.grades.signs_above(self.floor) == {-1}

    @property
    def symbols(self) -> list[Symbol]:
        found = {s for value in (*self.values.values(), *self.grades) for s in value.free_symbols}
        return sorted(found, key=default_sort_key)

    def covers(self, words: WordSet) -> bool:
        """Whether all these words are known to be in the space, in this case."""
        space, lengths = self.space, self.space.lengths
        if words == self.domain and self.grades.exact is not None:
            return True
        if words.drift and not space.alphabet.drift or space._single_grade is not None:
            return False
        if space._has_numbered_lengths:
            low, high, is_run = (
                S(lengths[0]),
                S(lengths[-1]),
                lengths[-1] - lengths[0] < len(lengths),
            )
        elif isinstance(lengths, Range):
            low, high, is_run = lengths.start, lengths.stop - 1, lengths.step == 1
        else:
            low, high, is_run = lengths.inf, S.Infinity, True
        grades = words.bounds(space.grading)
        is_below = high == S.Infinity or 1 not in grades.signs_above(high.xreplace(self.values))
        return is_run and is_below and -1 not in grades.signs_above(low.xreplace(self.values))

    def put(self, values: dict[Symbol, Expr]) -> "LengthCase":
        def new(value: Expr) -> Expr:
            return value.xreplace(values).expand()

        chosen = {symbol: new(value) for symbol, value in self.values.items()}
        return LengthCase(self.space, chosen, Bounds(*map(new, self.grades)), new(self.floor), True)

    def describe(self) -> Text:
        """The case as in "n = 2j + 1 for a natural number j"."""
        changed = {s: v for s, v in self.values.items() if str(s) != str(v)}
        facts = [Text("$%s = %s$", symbol, value) for symbol, value in changed.items()]
        if self.space._single_grade is None and self.grades.exact is not None:
            name = "length" if self.space.grading == "length" else "variance grade"
            facts.insert(0, Text("the %s is %s", name, self.grades.low))
        fresh = [symbol for symbol in self.symbols if isinstance(symbol, Count)]
        ranges = Text(", with $%s ≥ 0$", Text(", ").join(fresh)) if fresh else Text()
        return listed(facts) + ranges


def whole_case(statement: Basic, space: WordSpace) -> LengthCase:
    """The symbols in a length are natural numbers, whether or not the user said so."""
    lengths = space.lengths
    in_lengths = lengths.free_symbols if isinstance(lengths, Basic) else set()
    values = {s: s for s in statement.free_symbols if s.is_Symbol and least_value(s) is not None}
    values |= {symbol: _as_natural(symbol) for symbol in in_lengths}
    if len(set(values.values())) < len(values):
        require_distinct_names(values)
    if space._single_grade is not None:
        low = high = space._single_grade
    elif space._has_numbered_lengths:
        low, high = S(lengths[0]), S(lengths[-1])
    elif isinstance(lengths, Range):
        low, high = (lengths.start, lengths.stop - 1) if lengths.step.is_positive else Bounds()
    else:
        low, high = lengths.inf, S.Infinity
    grades = Bounds(low.xreplace(values), high.xreplace(values))
    floor = S.Zero if grades.exact is not None else grades.low
    return LengthCase(space, dict(sorted(values.items(), key=str)), grades, floor)


def within(case: LengthCase, statement: Basic, conditions: Iterable[Comparison]) -> LengthCase:
    """The case without the values that a condition such as n ≥ 2 or m > n rules out."""
    for margin, relation in conditions:
        margin = margin.xreplace(case.values).expand() - int(relation == ">")
        for symbol in case.symbols if ">" in relation else ():
            start = symbol - margin
            is_whole = all(c.is_Integer for c in start.as_coefficients_dict().values())
            if symbol.is_even is not None or not (is_whole and _is_linear(start)):
                continue
            is_higher = signs(start - least_value(symbol)) in ({1}, {0, 1})
            if is_higher and start.free_symbols <= set(case.symbols) - {symbol}:
                case = case.put({symbol: start + next(_fresh(case, statement))})
                break
    return case


def _as_natural(symbol: Symbol) -> Symbol:
    if symbol.is_integer is False or symbol.is_nonnegative is False:
        raise InvalidValueError(f"{symbol} cannot be a length.")
    if least_value(symbol) is not None:
        return symbol
    return Symbol(symbol.name, **symbol.assumptions0 | {"integer": True, "nonnegative": True})


def _fresh(case: LengthCase, statement: Basic) -> Iterator[Symbol]:
    taken = {s.name for s in (*case.symbols, *statement.free_symbols) if s.is_Symbol}
    names = chain(_NAMES, (f"j{k}" for k in range(1, 100)))
    return (Count(name, integer=True, nonnegative=True) for name in names if name not in taken)


def by_grade(case: LengthCase, statement: Basic) -> list[LengthCase]:
    """Each grade by itself, which is enough for an identity between maps."""
    if case.space._has_numbered_lengths:
        grades = [S(grade) for grade in case.space.lengths]
    else:
        (low, high), count = case.grades, next(_fresh(case, statement))
        lengths = case.space.lengths
        stride = lengths.step if isinstance(lengths, Range) and lengths.step.is_Integer else 1
        grades = [low + max(stride, 1) * count if high == S.Infinity else high - count]
    return [case._replace(grades=Bounds(grade, grade), is_split=True) for grade in grades]


def finer(case: LengthCase, statement: Basic, rest: Basic) -> list[LengthCase]:
    """Cases that settle one question on which ``rest`` may depend. The most general is first."""
    questions = (q for q in _comparisons(rest, case.domain) if q.is_finite is not False)
    for question in questions:
        if len(signs(question)) > 1 and (parts := _by_sign(case, question, statement)):
            return sorted(parts, key=lambda part: -len(part.symbols))
    grade = case.grades.exact
    if grade is None or grade.is_even is not None:
        return []
    for symbol in sorted(grade.free_symbols, key=default_sort_key):
        if symbol.is_even is None and not (grade.subs(symbol, symbol + 1) - grade).is_even:
            start, half = least_value(symbol), next(_fresh(case, statement))
            return [case.put({symbol: 2 * half + start + k}) for k in (0, 1)]
    return []


def _comparisons(rest: Basic, domain: WordSet) -> Iterator[Expr]:
    """Differences of grades whose signs the rules ask for."""
    marks: list[tuple[str, Expr]] = []
    for X in sorted(rest.atoms(Expr), key=default_sort_key):
        if isinstance(X, GradeFilter):
            marks.append((X.grading, X.grade))
        elif isinstance(X, ProductProjection):
            marks.append(("length", X.args[0] + 1))
        elif isinstance(X, StarInverse):
            marks += [(Y.grading, Y.grade + 1) for Y in X.atoms(GradeFilter)]
        elif isinstance(X, Convolution | ConvolutionPower | StarFunction):
            g = function_of_id(X)
            marks.append(("length", reach(X) if g is None else split_zero(g, 0)[0]))
            powers = () if g is None else sorted(vanishing_powers(g), key=default_sort_key)
            marks += [("length", 2 * power.exp) for power in powers]
            if g is None and not isinstance(X, Convolution):  # where its series ends
                marks += [("length", 2 * Y.grade) for Y in X.atoms(GradeFilter)]
            if isinstance(X, ConvolutionPower) and X.exponent.is_integer and X.free_symbols:
                marks += [("length", X.exponent), ("length", S.One)]
    marks = [mark for mark in dict.fromkeys(marks) if mark[1] != S.Infinity]
    for grading, grade in [*marks, ("length", S.Zero)]:
        yield from (end - grade for end in domain.bounds(grading))
    for first, second in combinations([*(grade for _, grade in marks), S.Zero], 2):
        yield first - second


def _by_sign(case: LengthCase, question: Expr, statement: Basic) -> list[LengthCase]:
    """Cases in each of which the question has one sign. Empty if a few do not suffice."""
    symbols = sorted(question.free_symbols, key=default_sort_key)
    if not set(symbols) <= set(case.symbols) or not _is_linear(question):
        return []
    fresh = _fresh(case, statement)
    start = {
        s: least_value(s) + (1 if s.is_even is None else 2) * next(fresh)
        for s in symbols
        if not isinstance(s, Count)
    }
    done: list[LengthCase] = []
    waiting = [(case.put(start), question.xreplace(start).expand())]
    while waiting and len(done) + len(waiting) <= _MOST_PARTS:
        part, value = waiting.pop()
        if len(signs(value)) == 1:
            done.append(part)
            continue
        for values in _halves(value):
            if not (half := part.put(values)).is_empty:
                waiting.append((half, value.xreplace(values).expand()))
    return [] if waiting else done


def _is_linear(value: Expr) -> bool:
    return all(term == 1 or term.is_Symbol for term in value.expand().as_coefficients_dict())


def _halves(value: Expr) -> list[dict[Symbol, Expr]]:
    """Two substitutions that between them give all natural values to the symbols."""
    symbols = sorted(value.free_symbols, key=default_sort_key)
    rising = [s for s in symbols if value.coeff(s) > 0]
    falling = [s for s in symbols if value.coeff(s) < 0]
    if rising and falling:
        up, down = rising[0], falling[0]
        return [{down: up + down + 1}, {up: up + down}]
    return [{symbols[0]: symbols[0] + 1}, {symbols[0]: S.Zero}]
