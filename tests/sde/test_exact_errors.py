"""Local and global errors against known values and against second routes."""

import mpmath
import pytest
from sympy import Matrix, Rational, cos, diag, exp, expand, eye, series, sin, symbols

from shufflealg import SDE, Integrator, Stratonovich, expectation, t

x, y, a, eps = symbols("x y a epsilon")
W = Stratonovich("1")
TAYLOR, SINHLOG, LIE = Integrator.taylor(2), Integrator.sinhlog(2), Integrator.lie(2)
GROWTH = SDE(y, 0, y, calculus="stratonovich")
PLANE = SDE.linear([[0, 1], [-1, 0]], [diag(1, -1), [[0, 2], [1, 0]]], calculus="ito")


def through(expr, order):
    return series(expr, t, 0, order + 1).removeO()


def test_local_errors_of_exponential_growth():
    assert GROWTH.local_error(TAYLOR, 1, 4) == 5 * t**3 / 12 + 91 * t**4 / 192
    assert GROWTH.local_error(SINHLOG, 1, 4) == 5 * t**3 / 12 + 77 * t**4 / 24
    assert GROWTH.local_error(SINHLOG, 1, 2) == 0


def scalar_moments(method, drift, keep=None):
    """E Φ², E ΦΨ and E Ψ² for Φ = exp(drift t + W). Under the weight Φ, W has mean t."""
    step = SDE(y, drift * y, y, calculus="stratonovich").step(method, keep)[0].subs(y, 1)
    mixed = exp(drift * t + t / 2) * expectation(step.subs(W, W + t))
    return exp(2 * drift * t + 2 * t), mixed, expectation(step**2)


@pytest.mark.parametrize(
    "method",
    [Integrator.sinhlog(1, eps), SINHLOG, Integrator.lie(1, "variance"), Integrator.projected(2)],
    ids=str,
)
def test_local_error_against_the_closed_form(method):
    flow, mixed, step = (m.subs(eps, 3) for m in scalar_moments(method, a))
    error = SDE(y, a * y, y, calculus="stratonovich").local_error(method, [x], 4)
    assert expand(error.subs(eps, 3) - x**2 * through(flow - 2 * mixed + step, 4)) == 0


def test_local_error_of_a_nonlinear_equation_with_a_known_solution():
    """dy = (1 + y²)∘dW is solved by tan(W + arctan y0), as a series in W."""
    sde = SDE(y, 0, 1 + y**2, calculus="stratonovich")
    solution = series((1 + sin(x) / cos(x)) / (1 - sin(x) / cos(x)), x, 0, 8).removeO().subs(x, W)
    error = expectation((solution - sde.step(SINHLOG)[0].subs(y, 1)) ** 2)
    assert sde.local_error(SINHLOG, 1, 5) == through(error, 5)


def test_local_error_against_a_deeper_step_with_two_noises_and_time():
    sde = SDE([x, y], [y * t, -x], [[y**2, 1], [x, t * x]], calculus="ito")
    method, point = Integrator.sinhlog(1), {x: 1, y: 2, sde.time: 3}
    gap = (sde.step(Integrator.taylor(4, "variance")) - sde.step(method)).subs(point)
    assert sde.local_error(method, [1, 2], 3, t0=3) == through(expectation(gap.dot(gap)), 3)


@pytest.mark.parametrize("steps", [1, 7, 10**15])
@pytest.mark.parametrize(
    ("method", "drift", "keep"),
    [(SINHLOG, -3, None), (Integrator.sinhlog(3, 2), 1, 4), (Integrator.taylor(1), -40, None)],
)
def test_global_error_has_every_digit_of_the_closed_form(method, drift, keep, steps):
    parts = [m.subs(t, Rational(2, steps)).evalf(150) for m in scalar_moments(method, drift, keep)]
    expected = 9 * (parts[0] ** steps - 2 * parts[1] ** steps + parts[2] ** steps)
    sde = SDE(y, drift * y, y, calculus="stratonovich")
    error = sde.global_error(method, 3, 2, steps, keep=keep, digits=30)
    assert abs(error / expected - 1) < 1e-29


@pytest.mark.parametrize("method", [SINHLOG, Integrator.projected(2), Integrator.lie(1)], ids=str)
def test_one_global_step_is_the_local_error(method):
    h = Rational(1, 10**8)
    local = PLANE.local_error(method, [1, 2], method.depth + 2).subs(t, h)
    assert abs(PLANE.global_error(method, [1, 2], h, 1) / local - 1) < 1e-13


def test_two_steps_of_a_nilpotent_equation_by_direct_expectation():
    """The flow is a polynomial, and with Euler's method the error is a sum over the steps."""
    A, B = Matrix(3, 3, [0, 0, 0, 1, 0, 0, 0, 0, 0]), Matrix(3, 3, [0, 0, 0, 0, 0, 0, 0, 1, 0])
    sde = SDE.linear(0, [A, B], calculus="ito")
    error = sde.global_error(Integrator.taylor(1, "variance"), [1, 0, 0], 1, 2)
    assert float(error) == float(2 * expectation(Stratonovich("12") ** 2).subs(t, Rational(1, 2)))


def test_constant_terms_are_allowed():
    """For Euler on dy = -y dt + dW, the error is an Itô integral of a deterministic function."""
    error = SDE(y, -y, 1, calculus="ito").global_error(Integrator.taylor(1, "variance"), 0, 1, 2)
    pieces = [((exp(x - 1) - Rational(1, 2)) ** 2, 0), ((exp(x - 1) - 1) ** 2, Rational(1, 2))]
    expected = sum(expand(f).integrate((x, s, s + Rational(1, 2))) for f, s in pieces)
    assert abs(error / expected.evalf(30) - 1) < 1e-14


def test_an_exact_scheme_has_error_zero_and_a_tiny_error_is_not_zero():
    assert SDE(y, 1, 1, calculus="ito").global_error(TAYLOR, 1, 1, 5) == 0
    h = Rational(1, 10**200)
    assert abs(GROWTH.global_error(TAYLOR, 1, h, 1) / (5 * h**3 / 12) - 1) < 1e-14


def test_floats_are_read_as_their_decimals():
    exact = SDE.linear(0, [eye(1) / 10], "ito").global_error(TAYLOR, 1, Rational(3, 10), 10**6)
    assert SDE.linear(0, [0.1], "ito").global_error(TAYLOR, 1.0, 0.3, 10**6) == exact


def test_mpmath_precision_is_neither_read_nor_changed():
    with mpmath.workdps(5):
        error = GROWTH.global_error(TAYLOR, 1, 1, 4)
        assert mpmath.mp.dps == 5
    assert str(error) == "0.219475392496948"


def test_the_default_keep_has_the_constants_of_a_longer_inverse():
    default, longer, direct = (GROWTH.global_error(SINHLOG, 1, 1, 10**9, k) for k in (None, 8, 3))
    assert abs(default / longer - 1) < 1e-8 < 0.1 < abs(direct / longer - 1)


@pytest.mark.parametrize(
    ("method", "rival", "alphabet"),
    [
        (LIE, TAYLOR, [1, 2]),
        (LIE, TAYLOR, [0, 1, 2]),
        (Integrator.lie(3), Integrator.taylor(3), [0, 1]),
        (Integrator.lie(2, "variance"), Integrator.taylor(2, "variance"), [0, 1, 2]),
        (Integrator.sinhlog(1, Rational(-1, 2)), Integrator.taylor(1), [1]),
        (LIE, Integrator.projected(2), [0, 1, 2]),
        (SINHLOG, Integrator.projected(2), [0, 1]),
    ],
    ids=str,
)
def test_a_witness_becomes_an_equation_on_which_the_method_loses(method, rival, alphabet):
    verdict = method.efficiency(alphabet, over=rival)
    sde, y0 = SDE.from_witness(verdict)
    order = 2 * method.depth + 2 if 0 in alphabet else method.depth + 1
    errors = tuple(sde.local_error(m, y0, order).subs(t, 1) for m in (method, rival))
    assert errors == verdict.sides and errors[0] > errors[1]
