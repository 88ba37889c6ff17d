"""Classical lemmas, the premises and facts that rules need, and derivations as chains."""

import os
import pickle
from itertools import pairwise

import pytest
from reference_drivers import around_a_corner
from statement_generator import holds_in_small_cases, judge, statements
from sympy import Eq, I, Lambda, Matrix, Range, S, Symbol, asinh, cos, exp, sin, sqrt, symbols

from shufflealg import (
    Alphabet,
    EndomorphismSymbol,
    Integrator,
    WordSpace,
    antipode,
    apply_star,
    augmentation,
    coshlog,
    dynkin,
    exp_star,
    expectation,
    identity,
    linear_map,
    log_star,
    parity,
    projection,
    reversal,
    sinhlog,
    truncation,
    unit,
    verify,
)
from shufflealg import InnerProduct as IP
from shufflealg.proofs.all_orders.derivations import derive
from shufflealg.proofs.statements.claims import read_claim
from shufflealg.proofs.steps import Derivation
from shufflealg.stochastic.facts import Fact

n, m = Symbol("n", integer=True, positive=True), Symbol("m", integer=True, nonnegative=True)
a, positive, rho = Symbol("a", real=True), Symbol("c", positive=True), Symbol("rho", real=True)
b, d, k, u, v, x = symbols("b d k u v x")
lg, sh, ch, J, E = (
    log_star(identity),
    sinhlog(identity),
    coshlog(identity),
    augmentation,
    expectation,
)
X, Y = EndomorphismSymbol("X"), EndomorphismSymbol("Y")
A = Alphabet(d)
ONE, ALL = WordSpace(A, n), WordSpace(A, S.Naturals0)
ITO = Alphabet(d, calculus="ito")
DRIVERS = [
    Alphabet(2),
    Alphabet(2, covariance=Matrix([[1, S.Half], [S.Half, 3]])),
    Alphabet(2, cumulants=Lambda((u, v), u**2 / 2 + 2 * (exp(v) - 1))),
    Alphabet(2, calculus="ito"),
    Alphabet(2, cumulants=Lambda((u, v), u**2 / 2 + exp(v) - 1 - v), calculus="ito"),
]


def N(Z):
    return IP(Z, Z)


def by_rules(statement, space):
    return derive(read_claim(statement), space)


CLASSICAL = [
    (Eq(exp_star(k * lg), identity**k), ALL),
    (Eq(log_star(identity**k), k * lg), ALL),
    (Eq(sh + (1 + sh**2) ** S.Half, identity), ALL),
    (Eq(identity**k @ identity**b, identity ** (k * b)), ALL),
    (Eq(lg @ lg, lg), ALL),
    (Eq(lg @ antipode, -lg), ALL),
    (Eq(lg @ parity, parity @ lg), ALL),
    (Eq(lg @ reversal, reversal @ lg), ALL),
    (Eq(reversal * parity, unit), ALL),
    (Eq(dynkin @ dynkin, n * dynkin), ONE),
    (Eq(J**n, projection(1) ** n), ONE),
    (Eq(truncation(n), identity), WordSpace(A, Range(n + 1))),
    (Eq(E, 0), WordSpace(A, 2 * n + 1, "variance")),
    (Integrator.projected(n).error <= Integrator.taylor(n).error, WordSpace(A, n + 1)),
    # Their relatives, which no rule was written for.
    (Eq(lg**2 @ lg**3, 0), ALL),
    (Eq(lg**2 @ identity**k, k**2 * lg**2), ALL),
    (Eq(lg @ (dynkin * reversal), lg @ dynkin), ALL),
    (Eq(apply_star(asinh, sh), lg), ALL),
    (Eq(apply_star(sin, identity) ** 2 + apply_star(cos, identity) ** 2, unit), ALL),
    (Eq((1 + identity) ** -1 + (1 + antipode) ** -1, unit), ALL),
    (Eq((identity * parity) ** -1, reversal * antipode), ALL),
    (Eq(identity**2 @ J**n, 2**n * J**n), ONE),
    (Eq(lg**n, J**n), ONE),
    (Eq(exp_star(J**n), J**n), ONE),
    (Eq(log_star(1 + projection(n)), projection(n)), ONE),
    (Eq(ch @ dynkin, 0), ALL),
    (Eq(J ** (n + 1) @ dynkin, 0), WordSpace(A, n + 1)),
    (Eq(E @ antipode @ lg**2, E @ lg**2 @ parity), WordSpace(Alphabet(d, drift=False), Range(n))),
    (Eq(truncation(n) - truncation(n - 1), projection(n)), ALL),
    (Eq(E @ (projection(1) * E), (E @ projection(1)) * E), ALL),
    (Integrator.projected(n).error <= Integrator.sinhlog(n, a).error, WordSpace(A, n + 1)),
]


@pytest.mark.parametrize(("statement", "space"), CLASSICAL, ids=str)
def test_a_classical_lemma_is_derived_and_holds_on_short_words(statement, space):
    verdict = verify(statement, space)
    assert verdict.holds is True and verdict.steps and "all orders" in verdict.scope
    assert holds_in_small_cases(statement.subs(a, 3), space, 3)


@pytest.mark.parametrize(
    "statement",
    [
        Eq(reversal @ (X * Y), (reversal @ X) * (reversal @ Y)),
        Eq((X * Y) @ antipode, (Y @ antipode) * (X @ antipode)),
        Eq(exp_star(log_star(1 + X @ J)), 1 + X @ J),
        Eq(log_star(exp_star(X @ J)), X @ J),
        Eq((1 + X @ J) * (1 + X @ J) ** -1, unit),
    ],
    ids=str,
)
def test_a_law_of_unknown_maps_is_derived(statement):
    assert verify(statement, ALL).steps
    chosen = {X: dynkin + 2 * E, Y: reversal - projection(1)}
    assert holds_in_small_cases(statement.subs(chosen), ALL, 3)


def test_rules_serve_a_numbered_length_and_a_finite_space():
    assert Integrator.lie(1).efficiency(A).steps
    assert verify(N(identity + a * reversal) >= 0, WordSpace(Alphabet(1), 3)).holds is True


def test_short_words_that_the_rules_miss_are_checked():
    verdict = verify(Eq(E @ dynkin @ projection(3) @ reversal, 0), WordSpace(A, n))
    assert verdict.holds is False
    verdict = verify(Eq(dynkin @ projection(1) ** 3, 0), ONE)
    assert verdict.holds is True and "checked one by one" in verdict.scope


@pytest.mark.parametrize(
    "Z",
    [
        (a + J**n) ** S.Half,
        log_star(a + J**n),
        (-1 + projection(n)) ** S.Half,
        apply_star(Lambda(x, x + sqrt(x - 2) * (x - 1) ** 2), identity),
        identity**b,
        (-2 + J) ** a,
        sqrt(a) * identity,
        I * sh,
        linear_map(lambda w: I * w),
        Integrator(Lambda(x, x + I * (x - 1) ** 9), 1).flow,
    ],
    ids=str,
)
def test_a_map_that_is_not_proved_real_has_no_square(Z):
    assert by_rules(N(Z) >= 0, WordSpace(A, m)) is None


def test_a_root_is_real_where_its_argument_is_positive():
    assert by_rules(N((positive + J**n) ** S.Half) >= 0, ONE)
    verdict = verify(N((a + J**n) ** S.Half) >= 0, ONE)
    assert verdict.holds is False and verdict.values[a] < 0


@pytest.mark.parametrize("Z", [X, projection(n), projection(m), 1 - projection(m)], ids=str)
def test_a_series_that_is_not_proved_defined_is_not_cancelled(Z):
    assert by_rules(Eq(log_star(Z) @ identity, log_star(Z)), ONE) is None


def test_a_verdict_lists_its_poles_its_real_maps_and_its_facts():
    assumes = Integrator.sinhlog(n).efficiency(A, over=Integrator.sinhlog(n, a)).assumes
    assert "a + 1 ≠ 0" in assumes and Fact.POSITIVE.phrase in assumes
    assert Fact.INDEPENDENT_INCREMENTS.phrase in assumes and Fact.REVERSIBLE.phrase not in assumes
    assert "b ≠ 0" in verify(Eq(((b + J) ** S.Half) ** 2, b + J), ONE).assumes
    assert "X has real coefficients" in verify(N(X) >= 0, ONE).assumes
    assert not {fact.phrase for fact in Fact} & set(verify(Eq(lg @ lg, lg), ONE).assumes)


@pytest.mark.parametrize("alphabet", DRIVERS, ids=str)
def test_each_line_of_the_lemma_and_of_the_theorem_holds_for_the_driver(alphabet):
    is_ito = alphabet.calculus == "ito"
    method = Integrator.antisymmetric(n) if is_ito else Integrator.sinhlog(n, positive)
    steps = method.efficiency(alphabet).steps
    (lemma,), (theorem,) = Derivation(steps.lemma)._passages, steps._passages
    for (_, lines), lengths in ((lemma, range(4)), (theorem, 3)):
        sides = [lines[0].left, *(line.right for line in lines if line.relation == "=")]
        for first, second in pairwise(side.subs(n, 2) for side in sides):
            verdict = verify(Eq(first, second), WordSpace(alphabet, lengths))
            assert verdict.holds is True and not verdict.steps


def test_the_main_theorem_is_one_short_chain():
    steps = Integrator.sinhlog(n, positive).efficiency(A).steps
    ((_, lines),) = steps._passages
    assert [line.relation for line in lines] == ["=", "=", "=", "=", "≥"]
    assert [line.reason for line in lines[2:4]] == ["by bilinearity", "by the reversal lemma"]
    assert "ξ" not in str(steps)
    lemma = str(verify(Eq(expectation @ reversal, expectation), ONE).steps)
    assert "ξ" in lemma and "reversal lemma" not in lemma
    assert lines[-1].right == 0 and steps[0].rule == "goal"
    assert pickle.loads(pickle.dumps(steps))._passages == steps._passages


def test_the_theorem_is_derived_with_a_symbolic_correlation():
    alphabet = Alphabet(2, covariance=Matrix([[1, rho], [rho, 1]]))
    assert Integrator.sinhlog(n, positive).efficiency(alphabet).steps


@pytest.mark.parametrize(
    "statement",
    [
        Eq(E @ reversal, E),
        Eq(N(reversal), N(identity)),
        Eq(IP(sh, ch), 0),
        Eq(E @ parity, E),
        N(identity - E) >= 0,
    ],
    ids=str,
)
def test_nothing_is_assumed_of_given_means(statement):
    alphabet = Alphabet([1, 2], means=around_a_corner)
    assert by_rules(statement, WordSpace([1, 2], n))
    assert by_rules(statement, WordSpace(alphabet, n)) is None
    if statement.rel_op == "==":
        assert verify(statement, WordSpace(alphabet, n)).holds is False


def test_a_driver_with_a_skew_has_means_on_odd_grades():
    assert verify(Eq(E, 0), WordSpace(DRIVERS[1], 2 * n + 1, "variance")).holds is True
    assert verify(Eq(E, 0), WordSpace(DRIVERS[2], 2 * n + 1, "variance")).holds is False


@pytest.mark.parametrize(
    "statement",
    [
        Eq(antipode, parity @ reversal),
        Eq(lg @ parity, parity @ lg),
        Eq(projection(n) @ lg, lg),
        Eq(IP(sh, ch), 0),
        Integrator.sinhlog(n).error <= Integrator.taylor(n).error,
    ],
    ids=str,
)
def test_what_needs_the_shuffle_is_refuted_in_itos_calculus(statement):
    lengths = n + 1 if statement.rel_op == "<=" else n
    assert verify(statement, WordSpace(A, lengths)).holds is True
    assert verify(statement, WordSpace(ITO, lengths)).holds is False


def test_what_needs_only_a_commutative_product_is_derived_in_itos_calculus():
    for statement in (Eq(lg @ lg, lg), Eq(reversal @ lg, lg @ reversal), Eq(E @ reversal, E)):
        assert verify(statement, WordSpace(ITO, n)).steps


@pytest.mark.parametrize("seed", range(1, 1 + int(os.environ.get("SHUFFLEALG_EXAMPLES", 1))))
def test_random_statements_are_derived_only_if_true_and_mostly_if_so(seed):
    outcomes = [judge(*pair, longest=4) for pair in statements(seed, 16)]
    assert (True, False) not in outcomes
    assert outcomes.count((True, True)) > 3 * outcomes.count((False, True))
