"""Explicit steps against textbook schemes and against plain SymPy calculus."""

from itertools import product

import pytest
from sympy import Matrix, Rational, cos, expand, eye, lambdify, sin, symbols, zeros

from shufflealg import (
    SDE,
    Integrator,
    Ito,
    Stratonovich,
    expectation,
    t,
    to_lyndon,
    to_stratonovich,
)

x, y, a = symbols("x y a")
W1, W2, J12 = map(Stratonovich, ("1", "2", "12"))
STATE = Matrix([x, y])
DRIFT, NOISE = Matrix([a * y, -x * y]), Matrix([[sin(y), 1], [x, x * y]])


def same(left, right):
    return expand(to_lyndon(to_stratonovich(Matrix(left) - Matrix(right)))).is_zero_matrix


def along(field, function):
    return function.jacobian(STATE) * field


def test_euler_maruyama_and_milstein():
    sde = SDE(STATE, DRIFT, NOISE, calculus="ito")
    euler = STATE + DRIFT * t + NOISE * Matrix([W1, W2])
    milstein = euler
    for i, j in product((0, 1), repeat=2):
        milstein += along(NOISE[:, i], NOISE[:, j]) * Ito([i + 1, j + 1])
    assert expand(sde.step(Integrator.taylor(1, "variance")) - euler).is_zero_matrix
    assert same(sde.step(Integrator.taylor(2, "variance")), milstein)


def test_sinhlog_on_exponential_growth():
    sde = SDE(y, 0, y, calculus="stratonovich")
    method = Integrator.sinhlog(2)
    assert expand(sde.step(method)[0] / y) == 1 + W1 + W1**2 / 2 - W1**4 / 8
    assert expand(sde.step(method, keep=3)[0] / y) == 1 + W1 + W1**2 / 2
    assert expand(sde.step(method, keep=6)[0] / y).coeff(W1**6) == Rational(1, 16)


def test_powers_of_the_series_compose_as_operators():
    first, second = NOISE[:, 0], NOISE[:, 1]
    field = first * W1 + second * W2
    once = along(field, STATE)
    thrice = along(field, along(field, once))
    expected = STATE + once + along(field, once) / 2 + thrice / 6
    sde = SDE(STATE, [0, 0], NOISE, calculus="stratonovich")
    assert expand(sde.step(Integrator.lie(1)) - expected).is_zero_matrix


def test_matrices_multiply_in_the_reverse_order_of_the_word():
    A, B = Matrix([[0, 1], [0, 0]]), Matrix([[0, 0], [1, 0]])
    sde = SDE.linear(zeros(2), [A, B], calculus="stratonovich")
    matrix = eye(2) + A * W1 + B * W2 + B * A * J12 + A * B * (W1 * W2 - J12)
    assert expand(sde.step(Integrator.taylor(2)) - matrix * Matrix(sde.state)).is_zero_matrix


@pytest.mark.parametrize(
    "method",
    [
        Integrator.taylor(2, mean_grades=2),
        Integrator.sinhlog(2, 3, mean_grades=2),
        Integrator.lie(1, mean_grades=3),
        Integrator.sinhlog(3, grading="variance"),
        Integrator.projected(2, mean_grades=2),
    ],
    ids=str,
)
def test_the_mean_of_a_step_is_that_of_the_solution(method):
    """E y(t) = y + t Ay + t² A²y/2 + ..., for an Itô equation with drift Ay."""
    A = Matrix([[1, 2], [0, -1]])
    sde = SDE.linear(A, [[[0, 1], [3, 0]], [[1, 0], [1, 2]]], calculus="ito")
    state = Matrix(sde.state)
    gap = expectation(sde.step(method)) - (eye(2) + t * A + t**2 * A**2 / 2) * state
    assert all(expand(entry).coeff(t, k) == 0 for entry in gap for k in range(3))


def test_ito_and_stratonovich_forms_of_one_equation_have_one_step():
    correction = sum((along(NOISE[:, i], NOISE[:, i]) for i in (0, 1)), zeros(2, 1)) / 2
    ito = SDE(STATE, DRIFT + correction, NOISE, calculus="ito")
    stratonovich = SDE(STATE, DRIFT, NOISE, calculus="stratonovich")
    method = Integrator.sinhlog(1)
    assert expand(ito.step(method) - stratonovich.step(method)).is_zero_matrix


def test_time_acts_as_one_more_component():
    timed = SDE(y, cos(t) * y, t + y**2, calculus="ito")
    plain = SDE([y, x], [cos(x) * y, 1], [x + y**2, 0], calculus="ito")
    method = Integrator.sinhlog(2)
    assert expand(timed.step(method)[0].subs(timed.time, x) - plain.step(method)[0]) == 0


def test_a_step_holds_only_the_required_integrals():
    sde, method = SDE(STATE, DRIFT, NOISE, calculus="ito"), Integrator.projected(2)
    required = {Stratonovich(word) for word in method.required_integrals(sde.alphabet)}
    assert sde.step(method).atoms(Stratonovich) == required


def test_lambdify_takes_integrals_as_arguments():
    step = SDE(STATE, DRIFT, NOISE, calculus="ito").step(Integrator.taylor(2, "variance"))
    values = {x: 0.3, y: 0.7, a: 2, t: 0.1, W1: 0.2, W2: -0.4, J12: 0.05}
    function = lambdify(list(values), list(step), "math")
    assert function(*values.values()) == pytest.approx(list(map(float, step.subs(values))))
