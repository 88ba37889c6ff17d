"""What holds in general holds in each small instance, and the reference confirms each witness."""

from collections import Counter

import pytest
import reference
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_statements import BASIC, GRADED, gram_coefficient, moment, n, twins
from strategies import awkward_scalars, points, rationals
from sympy import Eq, Le, Rational, S, Symbol, expand, simplify, sqrt

from shufflealg import Alphabet, InnerProduct, WordSpace, reversal, t, terms, verify
from shufflealg.algebra.words.bridge import to_vector

d, e = Symbol("d"), Symbol("e", real=True)
SMALL = WordSpace([0, 1], range(3))
KINDS = ("maps", "equation", "inequality")
OUTCOMES = Counter()
# Each example verifies many instances.
fewer = settings(max_examples=settings().max_examples // 4)


@pytest.fixture(scope="module", autouse=True)
def counts():
    """``pytest -s`` shows what a long run covered."""
    yield
    print(sorted(OUTCOMES.items()))


def statement_of(kind, P, Q, centered):
    if kind == "maps":
        return Eq(P, Q, evaluate=False)
    if kind == "equation":
        sides = InnerProduct(P, Q, centered), InnerProduct(Q, reversal @ P, centered)
        return Eq(*sides, evaluate=False)
    return Le(InnerProduct(P, P, centered), InnerProduct(Q, Q, centered), evaluate=False)


def letters_of(word):
    (letters,) = to_vector(word)
    return letters


def is_zero(value):
    return expand(value) == 0 or simplify(value) == 0


def confirm(verdict, kind, P, Q, centered):
    """Both sides at the witness, by the reference."""
    values = {symbol: x for symbol, x in verdict.values.items() if symbol != t}
    p, q = P.slow(values), Q.slow(values)
    if kind == "maps":
        word = letters_of(verdict.witness)
        residual, claimed = reference.add((1, p(word)), (-1, q(word))), terms(verdict.residual)
        assert not all(map(is_zero, residual.values()))
        assert all(map(is_zero, reference.add((1, residual), (-1, claimed)).values()))
    elif kind == "equation":
        u, v = map(letters_of, verdict.witness)

        def reversed_p(word):
            return {w[::-1]: c for w, c in p(word).items()}

        left, right = (gram_coefficient(*x, u, v, centered) for x in ((p, q), (q, reversed_p)))
        assert not is_zero(left - right) and is_zero(left - right - verdict.residual)
    else:
        v = terms(verdict.witness)
        sides = [moment(X, X, v, v, centered).subs(t, verdict.values[t]) for X in (p, q)]
        assert all(is_zero(a - b) for a, b in zip(sides, verdict.sides, strict=True))
        # A witness that leaves e open claims to serve for all its values.
        for value in (-7, Rational(-1, 3), Rational(5, 7), 4):
            assert simplify((sides[0] - sides[1]).subs(e, value)).is_positive


def decided(test, kind, P, Q, centered, space):
    statement = statement_of(kind, P.map, Q.map, centered)
    verdict = verify(statement, space)
    OUTCOMES[test, verdict.outcome] += 1
    if verdict.holds is False:
        confirm(verdict, kind, P, Q, centered)
    return statement, verdict


def put_in(statement, values):
    return statement.func(*(side.subs(values) for side in statement.args), evaluate=False)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@fewer
@given(*[twins(rationals, BASIC + GRADED)] * 2, st.booleans(), st.booleans(), st.integers(0, 2))
def test_symbolic_lengths_and_noises(kind, P, Q, centered, drift, shape):
    lengths = [n, n + 1, 2 * n][shape]
    space = WordSpace(Alphabet(d, drift), lengths)
    statement, verdict = decided("general", kind, P, Q, centered, space)
    if verdict.holds:
        for value, noises in ((0, 1), (1, 2), (2, 1)):
            small = WordSpace(Alphabet(noises, drift), lengths.subs(n, value))
            assert verify(put_in(statement, {n: value}), small).holds


@pytest.mark.parametrize("kind", KINDS[:2])
@fewer
@given(twins(awkward_scalars), twins(awkward_scalars), st.booleans(), points)
def test_awkward_coefficients(kind, P, Q, centered, point):
    statement, verdict = decided("awkward", kind, P, Q, centered, SMALL)
    assert verdict.holds is not None
    if verdict.holds:
        assert verify(put_in(statement, {s: x for s, x in point.items() if s != t}), SMALL).holds


@fewer
@given(twins(rationals), twins(rationals), awkward_scalars, awkward_scalars)
def test_inner_products_are_seen_to_be_linear(P, Q, a, b):
    left = InnerProduct(a * P.map + b * Q.map, b * Q.map)
    right = a * b * InnerProduct(P.map, Q.map) + b**2 * InnerProduct(Q.map, Q.map)
    OUTCOMES["linear", "holds"] += 1
    assert verify(Eq(left, right, evaluate=False), SMALL).holds


REAL = st.sampled_from([e, 1 - e, e**2 - 2, (1 + e) * (1 - e), sqrt(2) * e, S.Half, -S.One])


@fewer
@given(twins(REAL), twins(REAL), st.booleans())
def test_a_region_is_where_the_instances_hold(P, Q, centered):
    space = WordSpace([1, 2], 2)
    statement, verdict = decided("region", "inequality", P, Q, centered, space)
    if verdict.parameter == e:
        ends = [x for x in verdict.region.boundary if x.is_finite]
        for value in [*ends, *map(Rational, (-3, -1, "-1/3", 0, "1/2", 1, "3/2"))]:
            assert verify(put_in(statement, {e: value}), space).holds is (value in verdict.region)
        assert verdict.holds is (verdict.region == S.Reals)
