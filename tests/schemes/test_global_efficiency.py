"""Global errors compared on every equation, against the exact global errors of linear ones."""

from functools import partial
from math import factorial
from random import Random

import pytest
from sympy import Lambda, Matrix, Rational, Symbol, exp, symbols

from shufflealg import (
    SDE,
    Alphabet,
    Integrator,
    ShuffleAlgError,
    catalog,
    check_certificate,
    lie_bracket,
)
from shufflealg.schemes.analysis.global_limits import Forcing
from shufflealg.schemes.analysis.global_terms import GlobalForcing, GlobalLimit
from shufflealg.schemes.scheme import definition_of

TAYLOR, SINHLOG, LIE = Integrator.taylor(2), Integrator.sinhlog(2), Integrator.lie(2)
TAYLOR2, SINHLOG2, LIE2, PROJECTED2 = (
    family(2, mean_grades=2)
    for family in (Integrator.taylor, Integrator.sinhlog, Integrator.lie, Integrator.projected)
)
CORRELATED = Alphabet(2, drift=False, covariance=[[1, Rational(1, 2)], [Rational(1, 2), 2]])
STEPS = 10**10


def compared(method, rival, alphabet):
    return method.efficiency(alphabet, over=rival, error="global")


def test_taylor_on_one_noise_has_the_values_worked_out_by_hand():
    series = definition_of(TAYLOR).step_series(Alphabet([1]))
    forcing, word = Forcing(series, 3), (1, 1, 1)
    assert forcing.means == {(1, 1, 1, 1): Rational(1, 8)}
    assert forcing.covariance(word, 1) == Rational(1, 2)
    assert forcing.independent_part() == {(word, word): Rational(1, 6)}


@pytest.mark.parametrize(
    ("method", "rival", "alphabet"),
    [
        (SINHLOG2, TAYLOR2, Alphabet(2)),
        (SINHLOG2, TAYLOR2, CORRELATED),
        (Integrator.sinhlog(1), Integrator.taylor(1), Alphabet(2)),
        (PROJECTED2, TAYLOR2, Alphabet(2)),
        (PROJECTED2, LIE2, Alphabet(2)),
        (PROJECTED2, SINHLOG2, Alphabet(2)),
        (catalog.milstein(), catalog.euler_maruyama(), Alphabet(2)),
        (catalog.strang(2), catalog.ninomiya_victoir(2), Alphabet(2)),
    ],
)
def test_a_true_verdict_has_a_certificate_and_holds_on_a_random_equation(
    method, rival, alphabet, tmp_path
):
    verdict = compared(method, rival, alphabet)
    assert verdict.holds and any("limit theorem" in fact for fact in verdict.assumes)
    verdict.save(tmp_path / "global.json")
    assert check_certificate(tmp_path / "global.json").statement.has(GlobalForcing)
    draw = partial(Random(str(method)).randint, -9, 9)
    A = [Matrix(2, 2, lambda *_: Rational(draw(), 10)) for _ in range(3)]
    sde = SDE.linear(A[0] * int(alphabet.drift), A[1:], "stratonovich", **alphabet._options)
    own, other = (sde.global_error(m, [1, 0], 1, STEPS, digits=8) for m in (method, rival))
    assert own <= other * (1 + 1e-6)


@pytest.mark.parametrize(
    ("method", "rival", "alphabet", "power"),
    [
        (SINHLOG, TAYLOR, Alphabet([1]), 2),
        (SINHLOG, TAYLOR, Alphabet(2), 2),
        (SINHLOG, TAYLOR, CORRELATED, 2),
        (SINHLOG, TAYLOR, Alphabet(2, fields="commuting"), 2),
        (LIE2, TAYLOR2, Alphabet([1, 2]), 2),
        (TAYLOR2, PROJECTED2, Alphabet(1), 2),
        (SINHLOG, TAYLOR, Alphabet([1], calculus="ito"), 2),
        (catalog.euler_maruyama(), catalog.milstein(), Alphabet(1), 1),
        (catalog.heun(), catalog.strang(), Alphabet(1), 2),
        (catalog.euler_maruyama(), catalog.heun(), Alphabet(1, fields="additive"), 2),
        (catalog.sriw1(), catalog.taylor_three_halves(), Alphabet(1), 3),
    ],
)
def test_a_false_verdict_gives_an_equation_that_global_error_confirms(
    method, rival, alphabet, power, tmp_path
):
    verdict = compared(method, rival, alphabet)
    assert verdict.holds is False and verdict.sides[0] > verdict.sides[1]
    sde, y0 = SDE.from_witness(verdict)
    for scheme, limit in zip((method, rival), verdict.sides, strict=True):
        error = sde.global_error(scheme, y0, verdict.values[Symbol("T")], STEPS, digits=8)
        assert abs(error * STEPS**power - limit) < 1e-4 * verdict.sides[0]
    verdict.save(tmp_path / "global.json")
    assert check_certificate(tmp_path / "global.json").holds is False


def test_the_equation_obeys_the_relations_of_the_alphabet():
    alphabet = Alphabet(2, fields=[lie_bracket("1", "2"), lie_bracket("0", "1")])
    sde, _ = SDE.from_witness(compared(TAYLOR2, PROJECTED2, alphabet))
    A0, A1, A2 = (
        x.jacobian(sde.state) for x in (sde.drift, sde.diffusion[:, 0], sde.diffusion[:, 1])
    )
    assert A1 * A2 == A2 * A1 and A0 * A1 == A1 * A0


@pytest.mark.parametrize(("method", "square"), [(TAYLOR, Rational(25, 64)), (SINHLOG, 1)])
def test_the_limits_of_words_sum_to_that_of_exponential_growth(method, square):
    """On dy = y∘dW the limit is (5T/12 + square T²) exp(2T)."""
    limits = GlobalLimit(definition_of(method), 3, "words", "stratonovich").limits(Alphabet([1]))
    for n in range(1, 5):
        found = sum(limits((1,) * k, (1,) * (2 * n + 4 - k)) for k in range(2 * n + 5))
        first = Rational(5 * 2 ** (n - 1), 12 * factorial(n - 1))
        second = square * Rational(2 ** (n - 2), factorial(n - 2)) if n > 1 else 0
        assert found == first + second


def test_every_depth_and_number_of_noises():
    n, d = symbols("n d", integer=True, positive=True)
    sinhlog, taylor = Integrator.sinhlog(n, mean_grades=2), Integrator.taylor(n, mean_grades=2)
    verdict = compared(sinhlog, taylor, Alphabet(d))
    assert verdict.holds and verdict.steps
    assert all(compared(sinhlog.subs(n, k), taylor.subs(n, k), [1, 2]) for k in (1, 2, 3, 4))
    assert compared(taylor, sinhlog, Alphabet(d)).holds is False
    refuted = compared(Integrator.sinhlog(n), Integrator.taylor(n), Alphabet(d))
    assert refuted.holds is False and refuted.values[n] == 2
    sde, y0 = SDE.from_witness(refuted)
    assert sde.global_error(SINHLOG, y0, 1, 1000) > sde.global_error(TAYLOR, y0, 1, 1000)


def test_a_parameter_is_covered_or_given_a_value():
    positive, real = Symbol("e", positive=True), Symbol("e", real=True)
    assert compared(Integrator.sinhlog(2, positive, mean_grades=2), TAYLOR2, [1, 2]).holds
    verdict = compared(Integrator.sinhlog(2, real, mean_grades=2), TAYLOR2, [1, 2])
    assert verdict.holds is False and verdict.values[real] < 0
    sde, y0 = SDE.from_witness(verdict)
    method = Integrator.sinhlog(2, verdict.values[real], mean_grades=2)
    assert abs(sde.global_error(method, y0, 1, STEPS) * STEPS**2 / verdict.sides[0] - 1) < 1e-6


def test_what_has_no_limit_is_refused():
    u = Symbol("u")
    jumps = Alphabet(1, cumulants=Lambda(u, exp(u) - 1))
    with pytest.raises(ShuffleAlgError, match="Brownian"):
        compared(SINHLOG, TAYLOR, jumps)
    with pytest.raises(ShuffleAlgError, match="no positive strong order"):
        compared(catalog.cubature(), TAYLOR, Alphabet(1))


@pytest.mark.parametrize(
    ("method", "rival", "alphabet"),
    [
        (catalog.heun(), catalog.strang(), Alphabet(1)),
        (catalog.sra1(), catalog.shark(), Alphabet(1, fields="additive")),
        (catalog.milstein(), catalog.strang(), Alphabet(1)),
        (SINHLOG, TAYLOR, Alphabet([1], calculus="ito")),
        (LIE, TAYLOR, CORRELATED),
    ],
)
def test_a_local_witness_in_any_setting_becomes_an_equation(method, rival, alphabet):
    verdict = method.efficiency(alphabet, over=rival)
    sde, y0 = SDE.from_witness(verdict)
    power = 2 * min(m.strong_order(alphabet) for m in (method, rival)) + 1
    errors = [sde.local_error(m, y0, power).subs(Symbol("t"), 1) for m in (method, rival)]
    assert tuple(errors) == verdict.sides
