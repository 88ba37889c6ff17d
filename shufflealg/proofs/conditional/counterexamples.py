"""A witness that meets the hypotheses: numbers, sample maps and a V = v vᵀ on a small space."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from functools import cache, partial
from itertools import chain, combinations, compress, islice, product
from operator import itemgetter, methodcaller

from sympy import Abs, Basic, Expr, Interval, S, Set, Symbol, Tuple, Union, default_sort_key
from sympy.core.relational import Relational

from ...algebra.maps.arithmetic import MapSum
from ...algebra.maps.named import antipode, identity, reversal
from ...algebra.maps.user import EndomorphismSymbol
from ...algebra.scalars.decisions import decide_zero, sign_of
from ...algebra.scalars.exact import NOT_FINITE, t
from ...algebra.words.bridge import to_vector
from ...kernel.words.letters import Letters
from ...printing.texts import Text
from ...runtime.errors import InvalidValueError
from ...runtime.progress import progress
from ...stochastic.gram_entries import Gram
from ...stochastic.inner_products import InnerProduct
from ...stochastic.spaces import WordSpace
from ..decisions import check_small_case, decide
from ..statements.assumptions import admits, space_symbols, symbols_in
from ..statements.claims import depends_on_v, on_both_sides, written_out
from ..statements.margins import value_at
from ..statements.parameters import AllowedValues
from ..statements.quadratic_terms import QuadraticTerm, index_sum
from ..statements.real_line import point_between
from ..statements.small_cases import Choice, put_in, small_choices, space_at
from ..verdicts import Verdict, refuted_at
from .hypotheses import comparison_of, is_about_maps
from .polynomials import with_scalars_outside
from .problems import Problem

_MOST_POINTS = 8
_MOST_INSTANCES = 300
_AT_A_TIME = 20
_MOST_SEARCHED = 60
# Hypotheses often ask for a norm that is that of id, or 0, or larger.
_MORE_MAPS = (identity, -identity, antipode, 2 * identity, -2 * identity, reversal, MapSum())

_Vector = tuple[tuple[Letters, int], ...]


class Search:
    """``outside`` holds values of a parameter at which the statement is known to fail."""

    def __init__(
        self,
        problem: Problem,
        space: WordSpace,
        executor: Executor | None,
        outside: Mapping[Symbol, Set],
    ) -> None:
        self.problem, self.space, self.executor, self.outside = problem, space, executor, outside
        self._judged, self._value = cache(self._judge), cache(_value)
        self.restricts_time = any(x.margin.has(t) for x in problem.signs.conditions)

    def witness(self) -> Verdict | None:
        """Among a few instances, those that meet the hypotheses for every V are tried first."""
        instances, searched = iter(progress(self._instances(), "small cases")), 0
        while batch := list(islice(instances, _AT_A_TIME)):
            waiting = []
            for instance in batch:
                statement, on_v, finite, values = instance
                if (found := self._judged(statement, finite)).holds:
                    continue
                is_met = all(self._holds(x, finite) for x in on_v)
                if is_met and found.holds is False and not self.restricts_time:
                    return refuted_at(values, found, instance=finite)
                waiting.append((not is_met, instance))
            for _, instance in sorted(waiting, key=itemgetter(0))[: _MOST_SEARCHED - searched]:
                searched += 1
                if (at_point := self._at_a_point(*instance)) is not None:
                    return at_point
        return None

    def _judge(self, statement: Relational, space: WordSpace) -> Verdict:
        with suppress(InvalidValueError):  # a series is singular for these values
            if is_about_maps(statement):
                return decide(statement, space, self.executor, refutes=False)
            if statement.rel_op != "!=":
                return check_small_case(statement, space, self.executor, finds_region=False)
        return Verdict(None, "")

    def _holds(self, statement: Relational, space: WordSpace) -> bool:
        return self._judged(statement, space).holds is True

    def _instances(self) -> Iterator[tuple[Relational, list[Relational], WordSpace, Choice]]:
        """Those that meet the hypotheses on parameters and on maps, with the other hypotheses."""
        problem, definitions = self.problem, _definitions(self.problem.hypotheses)
        relations = [
            on_both_sides(x, lambda side: side.xreplace(definitions))
            for x in (problem.statement, *problem.hypotheses)
        ]
        # Told apart before numbers go in, which may leave no inner product in a hypothesis.
        is_on_v = [not is_about_maps(x) and depends_on_v(x) for x in problem.hypotheses]
        points = cache(partial(self._points, Tuple(*relations)))
        choices = (
            (finite, values | point)
            for finite, values in small_choices(Tuple(*relations), self.space, _MORE_MAPS)
            for point in points(tuple(x for x in values.items() if x[0].is_Symbol))
        )
        for finite, values in islice(choices, _MOST_INSTANCES):
            numbers = {key: value for key, value in values.items() if key != t}
            statement, *hypotheses = instances = [put_in(x, numbers) for x in relations]
            if statement is None or None in instances:
                continue
            finite = space_at(finite, numbers)
            # A small case may be the first few of infinitely many lengths.
            spaces = dict.fromkeys([finite, space_at(self.space, numbers)])
            if all(self._holds(x, y) for y in spaces for x in hypotheses if is_about_maps(x)):
                on_v = list(compress(hypotheses, is_on_v))
                defined = {X: Y.subs(numbers) for X, Y in definitions.items()}
                yield statement, on_v, finite, values | defined

    def _points(self, whole: Basic, lengths: tuple[tuple[Symbol, Expr], ...]) -> list[Choice]:
        """Values of the parameters that meet their conditions, for these lengths."""
        symbols = {*symbols_in(whole, self.space), *[t] * self.restricts_time}
        symbols -= set(space_symbols(self.space))
        sets = {
            s: (self.outside.get(s, S.EmptySet), self.problem.signs.allowed(s)) for s in symbols
        }
        first = {s: [x for values in sets[s] for x in _numbers_in(values)] for s in symbols}
        points = AllowedValues(whole, self.space).samples(symbols, first)
        return list(islice((x for x in points if self._allows(x | dict(lengths))), _MOST_POINTS))

    def _allows(self, values: Choice) -> bool:
        problem = self.problem
        originals = (admits(s, x.xreplace(values)) for s, x in problem.renamed.items())
        return all(originals) and all(
            x.admits(_sign(x.margin.xreplace(values))) for x in problem.signs.conditions
        )

    def _at_a_point(
        self, statement: Relational, on_v: list[Relational], finite: WordSpace, values: Choice
    ) -> Verdict | None:
        if is_about_maps(statement):
            return None
        time, relation = values.get(t, S.One), comparison_of(statement)

        def at(x: Expr, vector: _Vector) -> Expr:
            x = with_scalars_outside(written_out(x))
            keys = x.atoms(InnerProduct, Gram, QuadraticTerm)
            return x.xreplace({key: self._value(key, finite, vector) for key in keys}).subs(t, time)

        try:
            for vector in chain(self._suspects(statement, finite), _vectors(finite)):
                margins = map(comparison_of, on_v)
                if not all(x.admits(_sign(at(x.margin, vector))) for x in margins):
                    continue
                sign = _sign(margin := at(relation.margin, vector))
                if sign is not None and not relation.admits(sign):
                    scope = Text("false on %s for $V = v v^T$ at $t = %s$", finite.describe(), time)
                    sides = at(statement.lhs, vector), at(statement.rhs, vector)
                    failure = index_sum(dict(vector)), margin, sides
                    found = Verdict(False, scope, None, None, *failure, values={t: time})
                    return refuted_at(values, found, instance=finite)
        except InvalidValueError:  # a series is singular for these values
            pass
        return None

    def _suspects(self, statement: Relational, finite: WordSpace) -> Iterator[_Vector]:
        """The witnesses of the linear inequalities that its absolute values may stand for."""
        sizes = sorted(statement.atoms(Abs), key=default_sort_key)[:3]
        for signs in product((1, -1), repeat=len(sizes)) if statement.rel_op != "==" else ():
            plain = {x: sign * x.args[0] for x, sign in zip(sizes, signs, strict=True)}
            found = self._judged(on_both_sides(statement, methodcaller("xreplace", plain)), finite)
            if found.holds is False and not found.witness.has(QuadraticTerm):
                yield tuple(to_vector(found.witness).items())


def _value(key: Expr, finite: WordSpace, vector: _Vector) -> Expr:
    return value_at({key: S.One}, finite, dict(vector)) if vector else S.Zero


def _sign(number: Expr) -> int | None:
    if number.has(*NOT_FINITE) or not number.is_number or not number.is_real:
        return None
    known = sign_of(number)
    return 0 if decide_zero(number) else known[0] if known and known[1] else None


def _definitions(hypotheses: Sequence[Relational]) -> Choice:
    """The unknown maps that a hypothesis gives outright."""
    found: Choice = {}
    for equation in filter(is_about_maps, hypotheses):
        for X, Y in (equation.args, equation.args[::-1]):
            Y = MapSum(Y).xreplace(found)
            if isinstance(X, EndomorphismSymbol) and X not in found and not Y.has(X):
                found = {key: value.xreplace({X: Y}) for key, value in found.items()} | {X: Y}
                break
    return found


def _numbers_in(values: Set) -> Iterator[Expr]:
    for piece in values.args if isinstance(values, Union) else [values]:
        if isinstance(piece, Interval):
            yield point_between(piece.start, piece.end)
            yield from (x for x in (piece.start, piece.end) if x.is_Rational and x in piece)
        elif piece.is_FiniteSet:
            yield from piece


def _vectors(finite: WordSpace) -> Iterator[_Vector]:
    """Single words, pairs of words, a few longer combinations, and 0."""
    words = finite._letter_tuples
    few = list(dict.fromkeys([*words[-2:], *words[:3]]))
    yield from (((word, 1),) for word in few)
    yield from (((u, 1), (v, sign)) for u, v in combinations(few[:3], 2) for sign in (1, -1))
    for stride in (1, 2, 3):
        weights = ((word, (k * k * stride + k) % 5 - 2) for k, word in enumerate(words[:12]))
        yield tuple(pair for pair in weights if pair[1])
    yield from (((few[0], 10),), ())
