"""Equations with correlated Brownian motions, and linear equations with jumps."""

import pickle

import pytest
import sympy
from sympy import Add, Lambda, Matrix, Rational, diag, exp, expand, sqrt, srepr, symbols

from shufflealg import (
    SDE,
    Alphabet,
    Integrator,
    Ito,
    ShuffleAlgError,
    catalog,
    expectation,
    t,
    to_ito,
)

pytestmark = pytest.mark.filterwarnings("ignore:This entry is a plain expression")

S, v, y, kappa, theta, xi, rho, rate, u, w, c = symbols("S v y kappa theta xi rho rate u w c")
EULER, MILSTEIN = catalog.euler_maruyama(), catalog.milstein()
HESTON = SDE(
    [S, v],
    [0, kappa * (theta - v)],
    [[sqrt(v) * S, 0], [0, xi * sqrt(v)]],
    "ito",
    covariance=[[1, rho], [rho, 1]],
)
A0, A1, A2 = Matrix([[-1, 1], [-1, 0]]), diag(1, -1), Matrix([[0, 2], [1, 0]])
POISSON = Lambda(u, rate * (exp(u) - 1))
JUMP_DIFFUSION = Lambda((u, w), u**2 / 2 + exp(w) - 1 - w)


def through(expr, order):
    return sum(
        term for term in Add.make_args(expand(expr)) if term.as_coeff_exponent(t)[1] <= order
    )


def test_milstein_for_heston():
    step = HESTON.step(MILSTEIN, calculus="ito")
    price = S + S * sqrt(v) * Ito("1") + S * v * Ito("11") + xi * S * Ito("21") / 2
    spread = v + kappa * (theta - v) * t + xi * sqrt(v) * Ito("2") + xi**2 * Ito("22") / 2
    assert expand(step - Matrix([price, spread])).is_zero_matrix
    assert (HESTON.strong_order(EULER), HESTON.strong_order(MILSTEIN)) == (Rational(1, 2), 1)


@pytest.mark.parametrize("calculus", ["ito", "stratonovich"])
@pytest.mark.parametrize("root", [Matrix([[1, 0], [3, 4]]) / 2, Matrix([[1, 0], [-2, 0]])])
@pytest.mark.parametrize(
    "method", [Integrator.sinhlog(1), catalog.heun(2)], ids=["sinhlog", "heun"]
)
def test_correlation_is_a_linear_change_of_the_noises(method, root, calculus):
    correlated = SDE.linear(A0, [A1, A2], calculus, covariance=root * root.T)
    mixed = SDE.linear(A0, [root[0, j] * A1 + root[1, j] * A2 for j in (0, 1)], calculus)
    assert correlated.local_error(method, [1, 2], 3) == mixed.local_error(method, [1, 2], 3)
    assert correlated.global_error(method, [1, 2], 1, 9) == mixed.global_error(method, [1, 2], 1, 9)
    assert correlated.strong_order(method) == mixed.strong_order(method)


def test_a_step_is_read_with_the_noise_of_its_equation():
    step = HESTON.step(MILSTEIN)
    assert expand(expectation(step) - Matrix([S, v + kappa * (theta - v) * t])).is_zero_matrix
    assert expand(to_ito(step) - HESTON.step(MILSTEIN, calculus="ito")).is_zero_matrix
    step = SDE(y, 0, y, "ito", cumulants=POISSON).step(Integrator.taylor(1, mean_grades=0))
    assert expand(expectation(step)[0]) == y + y * rate * t


def test_products_and_powers_of_a_step_keep_its_noise():
    step = SDE([S, v], [0, 0], diag(1, 1), "ito", covariance=[[1, rho], [rho, 1]]).step(EULER)
    step = step.subs({S: 0, v: 0})
    assert expectation(step.multiply(step.T))[0, 1] == rho * t
    assert expectation((step * step.T) ** 2)[0, 1] == 6 * rho * t**2


def test_an_entry_says_that_it_forgets_the_noise():
    with pytest.warns(UserWarning, match="alphabet=sde.alphabet"):
        HESTON.step(EULER)[0]
    with pytest.warns(UserWarning, match="alphabet=sde.alphabet"):
        HESTON.step(EULER).dot([1, 1])


def test_the_variables_of_a_step_are_random():
    sde = SDE(y, 0, c * y, "ito", covariance=[[rho]])
    plain, step = sde.step(MILSTEIN), sde.step(MILSTEIN, variables={u: Ito("1")})
    for named in (step, step.subs(u, w), expand(pickle.loads(pickle.dumps(step)))):
        assert expand(expectation(named)) == Matrix([y])
        assert expand(expectation(named * named.T)) == expand(expectation(plain * plain.T))
    with pytest.raises(ShuffleAlgError, match="u is random"):
        expectation(step.subs(t, w))


def test_a_correlation_can_be_put_in_before_or_after():
    value = {rho: Rational(-3, 5)}
    after = HESTON.local_error(MILSTEIN, [1, 4], 3).subs(value)
    assert expand(after) == expand(HESTON.subs(value).local_error(MILSTEIN, [1, 4], 3))


def test_a_float_correlation_serves_where_the_result_is_a_float():
    rough, exact = (
        SDE.linear(A0, [A1, A2], "ito", covariance=[[1, r], [r, 1]]) for r in (0.3, Rational(3, 10))
    )
    assert rough.global_error(EULER, [1, 2], 1, 4) == exact.global_error(EULER, [1, 2], 1, 4)
    with pytest.raises(ShuffleAlgError, match="float"):
        rough.step(EULER)


@pytest.mark.parametrize("sde", [HESTON, SDE.linear(1, [2], "ito", cumulants=POISSON)])
def test_the_noise_survives_copying_and_printing(sde):
    names = {**vars(sympy), "SDE": SDE}
    names |= {str(x): x for x in (S, v, kappa, theta, xi, rho, rate, u, *sde.state)}
    for other in (pickle.loads(pickle.dumps(sde)), eval(str(sde), names)):
        assert other == sde and other.alphabet == sde.alphabet
    assert eval(srepr(sde), {**vars(sympy), "SDE": SDE}) == sde
    assert sde != SDE(sde.state, sde.drift, sde.diffusion, "ito")


def test_taylor_steps_of_a_poisson_equation_are_binomial_sums():
    """dy = c y dN is solved by (1 + c)**N."""
    N, sde = Ito("1"), SDE(y, 0, c * y, "ito", cumulants=POISSON)
    step = sde.step(Integrator.taylor(2, mean_grades=0))[0]
    assert expand(step) == expand(y * (1 + c * N + c**2 * N * (N - 1) / 2))
    assert sde.alphabet == Alphabet([1], cumulants=POISSON, calculus="ito")


@pytest.mark.parametrize(
    "method",
    [EULER, Integrator.taylor(2), Integrator.sinhlog(1), Integrator.antisymmetric(1)],
    ids=str,
)
def test_the_local_error_with_jumps_against_a_sum_over_their_number(method):
    sde = SDE(y, 0, 2 * y, "ito", cumulants=POISSON)
    step = sde.step(method)[0].subs(y, 1)
    odds = [(rate * t) ** n / sympy.factorial(n) for n in range(4)]
    squares = sum(p * (3**n - step.subs(Ito("1"), n)) ** 2 for n, p in enumerate(odds))
    expected = through(squares * sum(odds).subs(rate, -rate), 3)
    assert expand(sde.local_error(method, 1, 3)) == expected


def test_the_local_error_of_a_jump_diffusion_against_a_deeper_step():
    sde = SDE.linear(A0, [A1, A2], "ito", cumulants=JUMP_DIFFUSION)
    method, start = Integrator.antisymmetric(1), dict(zip(sde.state, (1, 2), strict=True))
    gap = (sde.step(Integrator.taylor(3), calculus="ito") - sde.step(method)).subs(start)
    expected = through(expectation(gap.dot(gap), alphabet=sde.alphabet), 3)
    assert sde.local_error(method, [1, 2], 3) == expected


def test_a_gamma_process_has_taylor_steps_in_ito_integrals():
    sde = SDE(y, 0, y, "ito", cumulants=Lambda(u, -sympy.log(1 - u)))
    method = Integrator.taylor(2, mean_grades=0)
    assert expand(sde.step(method, calculus="ito")[0] / y) == 1 + Ito("1") + Ito("11")
    mean_square = expectation(Ito("111") ** 2, alphabet=sde.alphabet)
    assert sde.local_error(method, 1, 3) == through(mean_square, 3)


JUMPS = SDE(y, 0, y, "ito", cumulants=POISSON.subs(rate, 1))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: SDE(y, 0, [[y, 1]], "ito", covariance=[[1, 2], [2, 1]]), "semidefinite"),
        (lambda: SDE(y, 0, [[y, 1]], "ito", covariance=[[1, 0], [1, 1]]), "symmetric"),
        (lambda: SDE(y, 0, [[y, 1]], "ito", covariance=[[1]]), "2"),
        (lambda: SDE(y, 0, y, "ito", covariance=[[y**2]]), "must be constant"),
        (lambda: SDE(y, 0, y, "ito", covariance=[[t]]), "t"),
        (lambda: SDE(y, 0, y, "ito", covariance=[[1]], cumulants=POISSON), "one driver"),
        (lambda: SDE(y, 0, y**2, "ito", cumulants=POISSON), "linear"),
        (lambda: SDE(y, 0, y, "stratonovich", cumulants=POISSON), 'calculus="ito"'),
        (lambda: JUMPS.global_error(EULER, 1, 1, 4), "jumps"),
        (lambda: JUMPS.strong_order(EULER), "jumps"),
        (lambda: JUMPS.simulate(EULER, 1, 1, 4), "jump|Brownian"),
        (lambda: JUMPS.step(catalog.heun()), "Brownian"),
        (lambda: HESTON.subs({xi: 1, kappa: 1, theta: 1}).simulate(EULER, [1, 1], 1, 4), "rho"),
    ],
)
def test_an_unsupported_noise_is_refused(call, message):
    with pytest.raises(ShuffleAlgError, match=message):
        call()
