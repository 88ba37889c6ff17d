"""Hypotheses, absolute values and products of inner products: nothing false is accepted."""

import os
import pickle
import re
from random import Random

import pytest
from sympy import Abs, Eq, Ge, Ne, Range, Rational, S, Symbol, sqrt, symbols
from sympy.stats import FiniteRV, Normal

from shufflealg import (
    Alphabet,
    EndomorphismSymbol,
    Gram,
    Integrator,
    ShuffleAlgError,
    Stratonovich,
    Word,
    WordSpace,
    antipode,
    augmentation,
    expectation,
    identity,
    linear_map,
    projection,
    reversal,
    sinhlog,
    t,
    terms,
    to_latex,
    unit,
    verify,
)
from shufflealg import InnerProduct as IP

n, m, d = symbols("n m d", integer=True, positive=True)
a, b = symbols("a b")
e = Symbol("e", real=True)
X, Y, Z = map(EndomorphismSymbol, "XYZ")
ONE, ALL, SMALL = (
    WordSpace(Alphabet(d), n),
    WordSpace(Alphabet(d), S.Naturals0),
    WordSpace([1, 2], 2),
)


def N(P):
    return IP(P, P)


def excess(method):
    return IP(identity, identity, True) - method.error


SAME = [Eq(N(X), N(identity))]
TRUE = [
    (Eq(IP(identity + X, identity - X), 0), SAME, ONE),
    (N((identity - X) / 2) <= N(identity), SAME, ONE),
    (Abs(IP(identity, X)) <= N(identity), SAME, ONE),
    (IP(identity, X) ** 2 <= N(identity) ** 2, SAME, ONE),
    (Abs(IP(X, Y)) <= sqrt(N(X) * N(Y)), [], ALL),
    (Abs(IP(X, Y, True)) ** 2 <= IP(X, X, True) * IP(Y, Y, True), [], ONE),
    (sqrt(N(X + Y)) <= sqrt(N(X)) + sqrt(N(Y)), [], ONE),
    (2 * Abs(IP(X, Y)) <= N(X) + N(Y), [], SMALL),
    (IP(X, Y) ** 2 <= 1, [N(X) <= 1, N(Y) <= 1], ONE),
    (N(identity + e * X) >= N(identity) - IP(identity, X) ** 2 / N(X), [N(X) > 0], ONE),
    (Eq(IP(identity - IP(identity, X) / N(X) * X, X), 0), [], ONE),
    (N(X) > N(Z), [N(X) >= N(Y), N(Y) > N(Z)], ONE),
    (Eq(N(X), N(Y)), [N(X) >= N(Y), N(Y) >= N(X)], ONE),
    (Eq(IP(X, Y), 0), [Eq(N(X), 0)], ONE),
    (Eq(IP(X, Y), 0), [Eq(reversal @ X, X), Eq(reversal @ Y, -Y)], ONE),
    (Eq(IP(X, X, True), N(X)), [Eq(expectation @ X, 0)], ONE),
    (Eq(X * Y * Z, Z), [Eq(X * Y, unit)], ALL),
    (Eq(X @ X @ Y, Y), [Eq(X @ X, identity)], ALL),
    (Eq(projection(1), 0), [n >= 2], ONE),
    (Eq(a * X, b * X), [Eq(a, b)], ONE),
    (Eq(N(a * X), N(X)), [Eq(a**2, 1)], ONE),
    (a * (1 - a) * N(X) >= 0, [a >= 0, a <= 1], ONE),
    (a * N(X) >= b * N(X), [a >= b], ONE),
    (t * N(X) <= N(X), [t <= 1], ONE),
    (excess(Integrator.sinhlog(n, a)) >= 0, [a > 0], WordSpace(Alphabet(d), n + 1)),
    (excess(Integrator.perturbed_sinhlog(1, a)) >= 0, [Abs(a) <= S.Half], SMALL),
    (a**3 > a, [a > 1], None),
    (Eq(antipode, reversal), [Eq(n % 2, 0)], ONE),
    (Eq(antipode, reversal), [Eq(n, 2 * m)], ONE),
    (Eq(augmentation**m, 0), [m > n], ONE),
    (Eq(X, 0), [Eq(e * X, 0), e > 0], ONE),
    (Abs(e) * N(X) >= e * N(X), [], ONE),
    (IP(X, Y) ** 2 > 1, [IP(X, Y) ** 2 > 2], ONE),
]
FALSE = [
    (IP(identity, X) >= 0, SAME, ONE),
    (Eq(X, identity), SAME, ONE),
    (N(identity) >= N((identity - X) / 2), [N(X) > N(identity)], ONE),
    (2 * Abs(IP(identity, X)) <= N(identity), SAME, ONE),
    (IP(X, Y) ** 2 >= N(X) * N(Y), [], ONE),
    (IP(X, Y) ** 2 < N(X) * N(Y), [], ONE),
    (2 * Abs(IP(X, Y)) <= sqrt(N(X) * N(Y)), [], ONE),
    (sqrt(N(X + Y)) >= sqrt(N(X)) + sqrt(N(Y)), [], ONE),
    (Abs(IP(identity, antipode)) <= N(sinhlog(identity)), [], WordSpace([1, 2], 3)),
    (N(X) > N(Y), [N(X) >= N(Y)], ONE),
    (N(X) <= N(Y), [N(X) >= N(Y), N(X) > 0], WordSpace([1], 1)),
    (Eq(X * Y * Z, Z), [Eq(X * Y, unit)], ONE),
    (Eq(projection(2), 0), [n >= 2], ONE),
    (Eq(a * X, b * X), [Eq(a, 2 * b), Ne(b, 1)], ONE),
    (a * (1 - a) * N(X) >= 0, [a >= 0, a <= Rational(1001, 1000)], ONE),
    (t * N(X) <= N(X), [t >= 3], ONE),
    (Eq(antipode, reversal), [Eq((-1) ** n, -1)], ONE),
    (Eq(augmentation**m, 0), [m >= n], ONE),
    (Eq(X, 0), [Eq(e * X, 0)], ONE),
    (Abs(e) * N(X) <= e * N(X), [], ONE),
    (n * N(antipode) <= N(identity), [N(Y) >= 0, N(antipode) > 0], WordSpace([1], n)),
    (e**2 > 9, [e * N(X) > 1], ONE),  # at e = 0 the hypothesis holds no inner product
    (excess(Integrator.perturbed_sinhlog(1, a)) >= 0, [Abs(a) <= Rational(51, 100)], SMALL),
]


def is_true_at(relation, verdict):
    """At the witness, with each inner product worked out in Gram entries."""
    values = {key: x for key, x in verdict.values.items() if key != t}
    space = verdict.instance or verdict.space
    sides = [side.subs(values) for side in relation.args]
    if not all(side.is_commutative for side in sides) or isinstance(verdict.witness, tuple):
        return verify(relation.func(*sides, evaluate=False), space).holds
    v = terms(verdict.witness)
    for place, side in enumerate(sides):
        side = side.xreplace({x: x.on(space) for x in side.atoms(IP)})
        side = side.xreplace(
            {g: v.get(g.pair[0], 0) * v.get(g.pair[1], 0) for g in side.atoms(Gram)}
        )
        sides[place] = side.subs(t, verdict.values.get(t, 1))
    return bool(relation.func(*sides))


@pytest.mark.parametrize(("statement", "hypotheses", "space"), TRUE, ids=range(len(TRUE)))
def test_what_follows_is_derived_and_shown_with_its_hypotheses(statement, hypotheses, space):
    verdict = verify(statement, space, assuming=hypotheses)
    assert verdict.holds is True and verdict.statement == statement
    shown = verdict.assumes[: len(hypotheses)]
    assert [text.pieces for text in shown] == [(x,) for x in hypotheses]
    assert all(text in str(verdict) for text in shown) and to_latex(verdict)
    assert pickle.loads(pickle.dumps(verdict)) == verdict


@pytest.mark.parametrize(("statement", "hypotheses", "space"), FALSE, ids=range(len(FALSE)))
def test_what_does_not_follow_has_a_witness_that_meets_them(statement, hypotheses, space):
    verdict = verify(statement, space, assuming=hypotheses)
    assert verdict.holds is False and not is_true_at(statement, verdict)
    assert all(is_true_at(x, verdict) for x in hypotheses)


@pytest.mark.parametrize("seed", range(int(os.environ.get("SHUFFLEALG_EXAMPLES", 6))))
def test_a_planted_consequence_is_never_accepted(seed, monkeypatch):
    """The hypotheses are true, and the statement is false, for two sample maps at one V."""
    monkeypatch.setattr("shufflealg.proofs.conditional.counterexamples._MOST_INSTANCES", 0)
    random, maps = Random(seed), [X, Y, identity, X + Y, reversal @ X, X - identity]
    samples = {X: identity + random.randint(-2, 2) * reversal, Y: antipode * identity**2 * identity}
    v = {word: random.randint(-2, 2) for word in terms(sum(SMALL.words))} | {(1, 2): 3}

    def value(x):
        x = x.xreplace({p: p.xreplace(samples).on(SMALL) for p in x.atoms(IP)}).subs(t, 1)
        return x.xreplace({g: v[g.pair[0]] * v[g.pair[1]] for g in x.atoms(Gram)})

    def scalar():
        P, Q = random.choices(maps, k=2)
        return random.choice([IP(P, Q), N(P), N(P), Abs(IP(P, Q)), N(P) * N(Q), sqrt(N(P))])

    def relation(is_true):
        while (gap := value((left := scalar()) - (right := random.choice([1, 2]) * scalar()))) == 0:
            pass
        return Ge(*(left, right)[:: 1 if bool(gap > 0) == is_true else -1], evaluate=False)

    first, second = N(random.choice(maps[:2])), N(identity)
    hypotheses = [relation(True), relation(True), Eq(first * value(second), second * value(first))]
    verdict = verify(relation(False), ONE, assuming=random.sample(hypotheses, 2))
    assert verdict.holds is None and "contradict" not in verdict.scope


@pytest.mark.parametrize(
    ("statement", "hypotheses", "space"),
    [
        (IP(a * X, Y) ** 2 <= N(a * X) * N(Y), [], WordSpace([1], 1)),
        (
            IP(L := linear_map(lambda w: S.ImaginaryUnit * w), L) * N(identity) >= 0,
            [],
            WordSpace([1], 1),
        ),
        (
            Abs(IP(X, Y)) <= sqrt(N(X) * N(Y)),
            [],
            WordSpace(Alphabet([1], means=lambda w: -S.One if w else S.One), 1),
        ),
    ],
    ids=["a complex scalar", "a complex map", "no real process"],
)
def test_cauchy_schwarz_needs_real_maps_and_a_real_process(statement, hypotheses, space):
    assert verify(statement, space, assuming=hypotheses).holds is not True


def test_an_equation_between_maps_is_used_only_on_the_words_of_the_space():
    for statement in (Eq(X @ Y, Y), Eq(X * Y, identity * Y)):
        assert verify(statement, WordSpace([1], 1), assuming=Eq(X, identity)).holds is not True


def test_a_hypothesis_on_infinitely_many_lengths_is_met_on_all_of_them():
    verdict = verify(Eq(X, 0), WordSpace([1], S.Naturals0), assuming=Eq(X @ projection(1), X))
    assert verdict.holds is False and verdict.values[X] == projection(1)
    assert (
        verify(Eq(X * X, 0), WordSpace([1], Range(1, n + 2)), assuming=Eq(X, 0)).holds is not False
    )


@pytest.mark.parametrize(
    "hypotheses",
    [
        [a > 1, a < 0],
        [a > b, b > a],
        [Eq(a, 1), Eq(a, 2)],
        [Eq(a, 1), Ne(a, 1)],
        [n < 0],
        [N(X) < 0],
        [N(X) > N(Y), N(Y) > N(X)],
        [Eq(N(X), 1), Eq(N(reversal @ X), 2)],
        [IP(X, Y) ** 2 > N(X) * N(Y)],
        [Eq(X, identity), Eq(X, 2 * identity)],
        [Eq(identity, 2 * antipode)],
    ],
    ids=str,
)
def test_hypotheses_that_contradict_each_other_prove_nothing(hypotheses):
    for statement in (Eq(X, Y), N(X) >= 0, [X, X]):
        verdict = verify(statement, ONE, assuming=hypotheses)
        assert verdict.holds is None and "contradict" in str(verdict)


@pytest.mark.parametrize(
    ("hypotheses", "advice"),
    [
        ([a > 0, a == b], "Hypothesis 2: .*Eq"),
        ("a > 0", "Hypothesis 1: .*no relation"),
        ([Ne(X, Y)], "equation between maps"),
        ([Eq(Word("1"), Word("2"))], "equation between maps"),
        ([N(X).diff(t) > 0], "at the step t"),
        ([e > 0, Symbol("e") < 0], "Two different Symbols are called e"),
        ({e: 1}, "Hypothesis 1: .*no relation"),
    ],
)
def test_bad_hypotheses(hypotheses, advice):
    with pytest.raises(ShuffleAlgError, match=advice):
        verify(N(X) >= 0, ONE, assuming=hypotheses)


def test_a_hypothesis_under_which_there_is_no_driver_proves_nothing():
    space = WordSpace(Alphabet(2, covariance=[[1, e], [e, 1]]), 1)
    assert "contradict" in verify(N(identity) >= 0, space, assuming=e > 2).scope


def test_a_proof_shows_each_reduction_and_each_hypothesis_that_it_uses():
    triangle = verify(sqrt(N(X + Y)) <= sqrt(N(X)) + sqrt(N(Y)), ONE).steps
    assert triangle[0].result == sqrt(N(X)) + sqrt(N(Y)) - sqrt(N(X + Y))
    assert sum("compare its square" in step.reason for step in triangle) == 2
    last = verify(Eq(IP(X, Y), 0), ONE, assuming=Eq(N(X), 0)).steps[-1]
    assert last.reason == "by the Cauchy–Schwarz inequality and the hypothesis ‖X‖² = 0"
    assert "‖X‖² ≠ 0" in verify(Eq(IP(Y - IP(X, Y) / N(X) * X, X), 0), ONE).assumes


def test_a_lemma_states_its_hypotheses_before_its_claim():
    latex = to_latex(verify(N((identity - X) / 2) <= N(identity), ONE, assuming=SAME))
    assert re.search(r"if \$\\left\\lVert X.*\$, then", latex)


def test_a_random_variable_is_no_parameter():
    sign, W = FiniteRV("B", {1: S.Half, -1: S.Half}), Stratonovich("1")
    assert verify(Eq(sign**2 * W, W)).holds is True
    assert verify(Eq(Normal("Z", 0, 1) ** 2, 1)).holds is False
    assert verify(Eq(sign**2 * identity, identity), SMALL).holds is not False
    assert verify(Eq(e * sign**2 * identity, identity), SMALL, assuming=Eq(e, 1)).holds is not False
