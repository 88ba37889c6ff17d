import pytest
from sympy import Eq, I, Lambda, Range, Rational, S, Symbol, log

from shufflealg import (
    Alphabet,
    EndomorphismSymbol,
    Integrator,
    WordSpace,
    antipode,
    apply_star,
    augmentation,
    coshlog,
    exp_star,
    expectation,
    identity,
    log_star,
    projection,
    reversal,
    sinhlog,
    truncation,
    verify,
)
from shufflealg import InnerProduct as IP

n = Symbol("n", integer=True, positive=True)
odd, even = Symbol("n", odd=True, positive=True), Symbol("n", even=True, positive=True)
d, x = Symbol("d"), Symbol("x")
real, positive = Symbol("epsilon", real=True), Symbol("epsilon", positive=True)
sh, ch, lie, J, E = (
    sinhlog(identity),
    coshlog(identity),
    log_star(identity),
    augmentation,
    expectation,
)
X = EndomorphismSymbol("X")
cayley = apply_star(Lambda(x, (x - 1) / (x + 1)), identity)
complex_log = apply_star(Lambda(x, log(x - 2)), identity)
A, NO_DRIFT = Alphabet(d), Alphabet(d, drift=False)
ONE_LENGTH, ALL_LENGTHS = WordSpace(A, n), WordSpace(NO_DRIFT, S.Naturals0)


def test_a_derivation_names_its_rules():
    verdict = verify(Eq(IP(sh, ch), 0), ONE_LENGTH)
    assert verdict.holds and "all orders" in verdict.scope and verdict.certificate is None
    rules = [step.rule for step in verdict.steps]
    assert rules == ["goal", "functions of id", "bilinearity", "orthogonal parts"]
    assert verdict.steps[-1].result == 0
    assert "reversal lemma" in str(verdict.steps)


@pytest.mark.parametrize("depth", [1, 2])
def test_each_step_keeps_the_value(depth):
    length = odd if depth % 2 else even
    steps = Integrator.sinhlog(length, positive).efficiency(A).steps
    space = WordSpace([0, 1], depth + 1)
    for step in steps[1:-1]:
        assert verify(
            Eq(steps[0].result.subs(length, depth), step.result.subs(length, depth)), space
        ).holds


@pytest.mark.parametrize(
    ("statement", "space"),
    [
        (Eq(IP(lie, ch), 0), ONE_LENGTH),
        (Eq(IP(lie, lie**2, True), 0), ALL_LENGTHS),
        (Eq(IP(cayley, ch), 0), ONE_LENGTH),
        (Eq(IP(identity**3, identity**2), IP(antipode**3, antipode**2)), ONE_LENGTH),
        (Eq(IP(sh, ch), 0), WordSpace(A, Symbol("m"))),
        (Eq(IP(sh, ch), 0), WordSpace(NO_DRIFT, Range(n + 1))),
        (Eq(IP(sh, J**even), 0), WordSpace(A, even)),
        (Eq(IP(ch, J**odd), 0), WordSpace(A, odd)),
        (Eq(antipode, (-1) ** n * reversal), ONE_LENGTH),
        (Eq(sh @ sh, sh), WordSpace(A, S.Naturals0)),
        (Eq(exp_star(lie), identity), ONE_LENGTH),
        (Eq(X * antipode * identity * (1 + ch), X + X * ch), ONE_LENGTH),
        (Eq(IP(reversal @ X, J**3), IP(X, J**3)), WordSpace(A, 3)),
        (Eq(IP(reversal, J**n), IP(identity, J**n)), ONE_LENGTH),
        (Eq(IP(sh, ch), 0), WordSpace(A, 12)),
        (Eq(J ** (n + 1), 0), ONE_LENGTH),
        (Eq(E @ reversal, E), ONE_LENGTH),
        (Eq(antipode @ lie, -lie), ONE_LENGTH),
        (Eq(truncation(n), identity), ONE_LENGTH),
        (Eq(J, identity), ONE_LENGTH),
        (IP(X, X, True) <= IP(X, X), WordSpace(A, S.Naturals0)),
        (IP(X, reversal @ X) <= IP(X, X), ONE_LENGTH),
        (2 * IP(lie, sh) <= IP(lie, lie) + IP(sh, sh), ONE_LENGTH),
        (IP(sh, sh) <= IP(identity, identity), ALL_LENGTHS),
        (IP(sh, sh) <= IP(identity, identity), WordSpace(A, 9)),
        (IP(sh, sh) <= IP(sh + real * ch, sh + real * ch), WordSpace(A, 2 * n + 1)),
    ],
    ids=str,
)
def test_variations_are_derived(statement, space):
    verdict = verify(statement, space)
    assert verdict.holds is True and verdict.steps


def test_the_main_theorem_and_the_odd_lemma():
    assert Integrator.sinhlog(n, positive).efficiency(A).steps
    assert Integrator.sinhlog(n).efficiency(A, over=Integrator.sinhlog(n, real)).steps
    assert Integrator.sinhlog(odd).efficiency(A, over=Integrator.perturbed_sinhlog(odd, real)).steps


@pytest.mark.parametrize(
    ("statement", "space"),
    [
        (Eq(IP(sh, ch), 0), WordSpace(A, Range(n + 1))),
        (Eq(IP(sh, J**n), 0), ONE_LENGTH),
        (Eq(antipode, reversal), ONE_LENGTH),
        (Eq(J, identity), WordSpace(A, Symbol("m"))),
        (Eq(IP(sh, ch), 0), WordSpace(A, n, "variance")),
        (Eq(IP(antipode @ X, antipode @ X), IP(X, X)), ONE_LENGTH),
        (IP(I * sh, I * sh) >= 0, ONE_LENGTH),
        (Integrator.lie(n).error <= IP(identity, identity, True), WordSpace(A, n + 1)),
        (
            Integrator.sinhlog(even).error
            <= Integrator.perturbed_sinhlog(even, Rational(-1, 6)).error,
            WordSpace(A, even + 1),
        ),
        (
            Integrator.sinhlog(n, Rational(-1, 2)).error <= IP(identity, identity, True),
            WordSpace(A, n + 1),
        ),
    ],
    ids=str,
)
def test_dropping_a_hypothesis_is_refuted(statement, space):
    verdict = verify(statement, space)
    assert verdict.holds is False and verdict.witness is not None


@pytest.mark.parametrize(
    ("statement", "space"),
    [
        (Eq(projection(50), 0), WordSpace([1], n)),
        (Integrator.sinhlog(n, real).error <= IP(identity, identity, True), WordSpace([1], n + 1)),
        (IP(complex_log, complex_log) >= 0, WordSpace([1], Symbol("m"))),
    ],
    ids=str,
)
def test_what_is_out_of_reach_is_not_called_true(statement, space):
    assert verify(statement, space).holds is not True
