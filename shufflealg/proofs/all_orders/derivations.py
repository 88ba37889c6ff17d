"""Deriving a statement for every length, by named rules applied to lhs − rhs."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any

from sympy import Add, Basic, Expr, Function, Ge, I, Pow, S, Symbol, default_sort_key, factor

from ...algebra.coefficients import to_scalar, to_sympy
from ...algebra.decisions import decide_zero, is_real, sign_of
from ...algebra.maps.arithmetic import MapSum
from ...algebra.maps.base import Endomorphism
from ...algebra.maps.functions import ConvolutionPower, StarFunction
from ...algebra.maps.named import parity, reversal
from ...algebra.maps.user import LinearMap, Pointwise
from ...algebra.scalars import t
from ...algebra.taylor import VARIABLE
from ...kernel import vectors
from ...kernel.vectors import add_into
from ...runtime.errors import InvalidValueError
from ...stochastic.inner_products import Gram, InnerProduct
from ...stochastic.means import expectation
from ...stochastic.spaces import WordSpace
from ..statements import Claim, Subject, read_claim
from ..verdicts import Derivation, Step, Verdict
from .map_rules import (
    FunctionRule,
    Setting,
    Term,
    Terms,
    is_top_power,
    reduce_operators,
    restrict,
    to_terms,
    without,
)
from .squares import Pair, Pairs, Splitting

_REASONS = {
    "one grade": "on words of one grade a projection is id or 0, and the inverse series of a "
    "truncated f(id) misses only f(id)/f'(1) on the first grade left out",
    "functions of id": "functions of id commute, S = 1/id, ν is the unit, and S∘g(id) = g(1/id)",
    "bilinearity": "composition and the inner product are bilinear, and the latter is symmetric",
    "antipode": "S = |S|∘D, and these are involutions; on words of length n, S = (-1)^n |S|",
    "top power": "|S|∘J^n = J^n on words of length n, as the shuffle is commutative",
    "projection": "E is an orthogonal projection",
    "isometry": "|S| is an isometry (the reversal lemma, the one fact assumed)",
    "no drift": "without drift, words of even and of odd length are orthogonal",
    "orthogonal parts": "the mean and the eigenspaces of |S| are orthogonal, since E is an "
    "orthogonal projection and |S| is an isometry (the reversal lemma, the one fact assumed)",
    "squares": "squares are not negative",
}


def derive(claim: Claim, space: WordSpace) -> Verdict | None:
    """A true verdict with its steps, or None if the rules do not reach the statement."""
    if claim.statement.has(Gram, Pointwise):
        return None
    try:
        steps = _Deriver(claim, space, _as_lengths(space)).run()
        if steps is None:
            steps = _by_parity(claim, space)
    except InvalidValueError:  # the assumptions contradict a length, or a rule met a singularity
        return None
    if steps is None:
        return None
    return Verdict(True, _scope(claim, space), claim.statement, space, steps=Derivation(steps))


def _is_real(X: Endomorphism) -> bool:
    """‖X‖² is a square only if X has real coefficients. Unknown maps are real, as in the paper."""
    if X.has(I, LinearMap) or not all(s.is_real or s == t for s in X.free_symbols):
        return False
    constants = [power for power in X.atoms(Pow, Function) if not power.has(VARIABLE)]
    for node in X.atoms(StarFunction, ConvolutionPower):
        if not node.has_unknowns and not node.has_symbolic_grade:
            constants += map(to_sympy, node.series_coefficients(1))
    return all(map(is_real, constants))


def _as_lengths(space: WordSpace) -> dict[Symbol, Symbol]:
    """The symbols in a length are natural numbers, whether or not the user said so."""
    symbols = space.lengths.free_symbols if isinstance(space.lengths, Basic) else ()
    return {s: _assuming(s, integer=True, nonnegative=True) for s in symbols}


def _assuming(symbol: Symbol, **facts: bool) -> Symbol:
    if any(getattr(symbol, f"is_{name}") is False for name in facts):
        raise InvalidValueError(f"{symbol} cannot be a length.")
    return Symbol(symbol.name, **symbol.assumptions0 | facts)


def _by_parity(claim: Claim, space: WordSpace) -> list[Step] | None:
    symbols = _as_lengths(space)
    open_ones = sorted((s for s in symbols if symbols[s].is_even is None), key=str)
    if not open_ones or space.single_grade is None:
        return None
    steps = []
    for choice in product(("even", "odd"), repeat=len(open_ones)):
        case = {
            s: _assuming(symbols[s], **{fact: True})
            for s, fact in zip(open_ones, choice, strict=True)
        }
        found = _Deriver(claim, space, symbols | case).run()
        if found is None:
            return None
        name = " and ".join(f"{s} {fact}" for s, fact in zip(open_ones, choice, strict=True))
        steps += [Step(f"case {name}", *found[0][1:]), *found[1:]]
    return steps


def _scope(claim: Claim, space: WordSpace) -> str:
    symbols = space.lengths.free_symbols if isinstance(space.lengths, Basic) else ()
    covers = []
    for symbol in sorted(symbols, key=str):
        facts = [name for name in ("positive", "odd", "even") if getattr(symbol, f"is_{name}")]
        covers.append(" ".join([*facts, str(symbol)]))
    covers += sorted(
        {
            f"map {X.name}"
            for X in claim.statement.atoms(Endomorphism)
            if X.has_unknowns and X.is_Atom
        }
    )
    if claim.subject is Subject.FORMS:
        covers.append("V" if claim.relation == "==" else "positive semidefinite V")
    every = " for " + ", ".join(f"every {item}" for item in covers) if covers else ""
    orders = "" if space.has_numbered_lengths else " for all orders:"
    return f"derived{orders}{every}, on words of {space.describe()}".replace(":,", ",")


class _Deriver:
    """Applies each rule once, and records those that change something."""

    def __init__(self, claim: Claim, space: WordSpace, symbols: dict[Symbol, Symbol]) -> None:
        sides = (side.xreplace(symbols) for side in claim.statement.args)
        self.claim = read_claim(claim.statement.func(*sides, evaluate=False))
        grade = space.single_grade
        grade = None if grade is None else grade.xreplace(symbols)
        self.setting = Setting(grade, space.grading, space.alphabet.drift)
        self.functions = FunctionRule(self.setting)
        self.steps: list[Step] = []

    def run(self) -> list[Step] | None:
        done = self._maps() if self.claim.subject is Subject.MAPS else self._forms()
        return self.steps if done else None

    def _record(self, rule: str, result: Expr) -> None:
        if result != self.steps[-1].result:
            self.steps.append(Step(rule, _REASONS[rule], result))

    def _map_rules(self) -> Iterator[tuple[str, Callable[[Endomorphism], Endomorphism]]]:
        yield "one grade", lambda X: restrict(X, self.setting)
        yield "functions of id", self.functions.rewrite

    def _term_rules(self) -> Iterator[tuple[str, Callable[[Term], Terms]]]:
        yield (
            "antipode",
            lambda term: reduce_operators(term, self.setting, self.functions.eigenvalues),
        )
        yield (
            "top power",
            lambda term: {
                without(term, reversal) if is_top_power(term.core, self.setting) else term: S.One
            },
        )

    def _splitting(self, terms: Any) -> Splitting:
        mixed = self.setting.length is None and not self.setting.drift
        by_parity = mixed and all(term.core.keeps_letters for term in terms)
        return Splitting(self.setting, self.functions.eigenvalues, by_parity)

    def _maps(self) -> bool:
        difference = self.claim.difference
        self.steps.append(Step("goal", "show that this map is 0", difference))
        for name, rewrite in self._map_rules():
            self._record(name, difference := rewrite(difference))
        terms = _tidy(to_terms(difference))
        self._record("bilinearity", _sum_of_terms(terms))
        for name, rule in self._term_rules():
            terms = _rewritten(rule, terms)
            self._record(name, _sum_of_terms(terms))
        if terms and self._splitting(terms).is_zero_map(terms):
            self._record("orthogonal parts", _sum_of_terms(terms := {}))
        return not terms

    def _forms(self) -> bool:
        linear = dict(self.claim.difference)
        constant, relation = linear.pop(S.One, S.Zero), self.claim.relation
        if not _constant_fits(constant, relation):
            return False
        if relation != "==" and not all(map(_is_real, self.claim.maps)):
            return False
        goal = "show that this is 0" if relation == "==" else "show that this is not negative"
        self.steps.append(Step("goal", goal, Add(*(factor(c) * key for key, c in linear.items()))))
        for name, rewrite in self._map_rules():
            rewritten: dict[Expr, Expr] = {}
            for key, scalar in linear.items():
                X, Y, centered = key.args
                add_into(rewritten, {InnerProduct(rewrite(X), rewrite(Y), centered): scalar})
            linear = rewritten
            self._record(name, Add(*(factor(c) * key for key, c in linear.items())))
        pairs = self._pair_rules(linear)
        if not pairs:
            return True
        splitting = self._splitting([term for pair in pairs for term in pair[:2]])
        squares = splitting.as_squares(pairs)
        if squares is None or (relation == "==" and squares != 0):
            return False
        self._record("orthogonal parts", squares)
        if squares != 0:
            self.steps.append(Step("squares", _REASONS["squares"], Ge(squares, 0, evaluate=False)))
        return True

    def _pair_rules(self, linear: dict[Expr, Expr]) -> Pairs:
        pairs: Pairs = {}
        for key, scalar in linear.items():
            X, Y, _ = key.args
            add_into(pairs, _paired(to_terms(X), to_terms(Y), key.centered), scalar)
        rules: list[tuple[str, Callable[[Pair], Pairs]]] = [
            ("bilinearity", lambda pair: {pair: S.One})
        ]
        rules += [(name, partial(_on_both, rule)) for name, rule in self._term_rules()]
        top_power = rules[-1]
        rules += [("projection", _project), ("isometry", self._reverse), top_power]
        rules.append(("no drift", self._sign))
        for name, on_pair in rules:
            pairs = _rewritten(on_pair, pairs)
            self._record(name, Add(*(factor(c) * pair.as_expr() for pair, c in pairs.items())))
        return pairs

    def _reverse(self, pair: Pair) -> Pairs:
        moved = _move_across(pair, reversal, expectation in pair.left.operators)
        ((left, right, centered),) = moved
        if reversal in right.operators and is_top_power(left.core, self.setting):
            # Put it where the next rule can remove it.
            left = Term((reversal, *left.operators), left.core)
            return {Pair(left, without(right, reversal), centered): S.One}
        return moved

    def _sign(self, pair: Pair) -> Pairs:
        if self.setting.drift or not all(term.core.keeps_letters for term in pair[:2]):
            return {pair: S.One}
        return _move_across(pair, parity, expectation in pair.left.operators)


def _constant_fits(constant: Expr, relation: str) -> bool:
    if constant == 0 or relation == "==":
        return constant == 0 and relation != ">"
    return sign_of(constant) in ((1, True), (1, relation == ">"))


def _tidy(combination: dict[Any, Expr]) -> dict[Any, Expr]:
    return {key: to_sympy(to_scalar(c)) for key, c in combination.items() if not decide_zero(c)}


def _rewritten(rule: Callable[[Any], Any], combination: dict[Any, Expr]) -> dict[Any, Expr]:
    return _tidy(vectors.linear(rule, combination))


def _sum_of_terms(terms: Terms) -> Endomorphism:
    return MapSum(*(scalar * term.as_map() for term, scalar in terms.items()))


def _ordered(left: Term, right: Term, centered: bool) -> Pair:
    def place(term: Term) -> tuple[Any, ...]:
        return (
            getattr(term.core, "rank", 99),
            default_sort_key(term.core),
            len(term.operators),
            str(term.operators),
        )

    first, second = sorted((left, right), key=place)
    return Pair(first, second, centered)


def _paired(left: Terms, right: Terms, centered: bool) -> Pairs:
    total: Pairs = {}
    for (u, a), (v, b) in product(left.items(), right.items()):
        add_into(total, {_ordered(u, v, centered): a * b})
    return total


def _on_both(rule: Callable[[Term], Terms], pair: Pair) -> Pairs:
    return _paired(rule(pair.left), rule(pair.right), pair.centered)


def _project(pair: Pair) -> Pairs:
    """⟨EX, Y⟩ = ⟨EX, EY⟩, which is 0 once centred."""
    if not any(expectation in term.operators for term in pair[:2]):
        return {pair: S.One}
    left, right = (
        Term((expectation, *without(x, expectation).operators), x.core) for x in pair[:2]
    )
    return {} if pair.centered else {_ordered(left, right, False): S.One}


def _move_across(pair: Pair, operator: Endomorphism, absorbs: bool) -> Pairs:
    """For an isometric involution T, ⟨TX, TY⟩ = ⟨X, Y⟩ and ⟨TX, Y⟩ = ⟨X, TY⟩."""
    remains = not absorbs and (operator in pair.left.operators) != (
        operator in pair.right.operators
    )
    left, right, centered = _ordered(
        without(pair.left, operator), without(pair.right, operator), pair.centered
    )
    if remains:
        order = (expectation, reversal, parity)
        right = Term(tuple(x for x in order if x == operator or x in right.operators), right.core)
    return {_ordered(left, right, centered): S.One}
