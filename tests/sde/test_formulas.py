"""Schemes that are formulas for one equation, stage times, and the steps of implicit schemes."""

import copy
import pickle

import pytest
import sympy
from sympy import (
    Abs,
    Function,
    Lambda,
    Matrix,
    Max,
    Piecewise,
    Rational,
    S,
    Symbol,
    cancel,
    exp,
    expand,
    eye,
    floor,
    sin,
    sqrt,
    srepr,
    symbols,
)
from sympy.stats import Normal

import shufflealg
from shufflealg import (
    SDE,
    Alphabet,
    Ito,
    Scheme,
    ShuffleAlgError,
    Stratonovich,
    catalog,
    t,
    to_latex,
)

y, q, p, a, b, dW = symbols("y q p a b dW")
gamma = Symbol("gamma", positive=True)
f, g, V = Function("f"), Function("g"), Function("V")
W, HALF = Stratonovich("1"), S.Half
SCALAR = SDE(y, f(y), g(y), "ito")
LANGEVIN = SDE([q, p], [p, -V(q).diff(q) - gamma * p], [0, sqrt(2 * gamma)], "ito")
A, B = {q: q + t * p / 2}, {p: p - t * V(q).diff(q) / 2}
BAOAB = Scheme.from_formula(
    B, A, {p: exp(-gamma * t) * p + sqrt(1 - exp(-2 * gamma * t)) * W / sqrt(t)}, A, B
)
TAMED = Scheme.from_formula({y: y + t * f(y) / (1 + t * Abs(f(y))) + W * g(y)})
EULER = Scheme.from_formula({y: y + t * f(y) + W * g(y)})


def orders(sde, method):
    return sde.strong_order(method), sde.weak_order(method)


def test_published_orders():
    assert orders(LANGEVIN, BAOAB) == (1, 2)
    assert orders(SCALAR, TAMED) == (HALF, 1)
    capped = Scheme.from_formula({y: y + t * f(y) / Max(1, t * f(y) ** 2) + W * g(y)})
    assert orders(SCALAR, capped) == (HALF, 1)


def test_the_error_of_the_position_of_baoab():
    # The position has 2γt³/12. The momentum's error is −γ times that of the position.
    error = LANGEVIN.local_error(BAOAB, [q, p], 3)
    assert expand(error - 2 * gamma * t**3 * (1 + gamma**2) / 12) == 0


Y = y + t * f(y) + W * g(y)
HEUN = Scheme.from_formula({y: y + t * (f(y) + f(Y)) / 2 + W * (g(y) + g(Y)) / 2})
MILSTEIN = Scheme.from_formula({y: Y + g(y) * g(y).diff(y) * Ito("11")})


@pytest.mark.parametrize(
    ("calculus", "formula", "scheme"),
    [
        ("ito", EULER, catalog.euler_maruyama()),
        ("ito", MILSTEIN, catalog.milstein()),
        ("stratonovich", HEUN, catalog.heun()),
    ],
)
def test_a_formula_for_a_known_scheme_is_that_scheme(calculus, formula, scheme):
    sde = SDE(y, f(y), g(y), calculus)
    assert expand(sde.step(formula) - sde.step(scheme)).is_zero_matrix
    assert orders(sde, formula) == orders(sde, scheme)
    assert expand(sde.local_error(formula, [2], 3) - sde.local_error(scheme, [2], 3)) == 0
    assert expand(sde.step(formula, 4) - sde.step(scheme, 4)).is_zero_matrix
    named = sde.step(formula, variables={dW: Ito("1")})
    assert expand(named - sde.step(scheme).subs(W, dW)).is_zero_matrix


def test_updates_run_in_turn_and_each_acts_at_once():
    sde = SDE([q, p], [p, -q], [0, 0], "ito")
    together, apart = {q: q + t * p, p: p - t * q}, ({q: q + t * p}, {p: p - t * q})
    assert sde.step(Scheme.from_formula(together)) == Matrix([q + t * p, p - t * q])
    assert sde.step(Scheme.from_formula(*apart)) == Matrix([q + t * p, p - t * (q + t * p)])


def test_time_correlation_draws_and_mixtures():
    timed = SDE(y, sin(t) * y, t, "ito")
    late = Scheme.from_formula({y: y + t * sin(timed.time + t) * y + timed.time * W})
    assert orders(timed, late) == (1, 1)
    paired = SDE(y, 0, [[y, 1]], "ito", covariance=[[1, HALF], [HALF, 1]])
    euler = Scheme.from_formula({y: y + y * W + Ito("2")})
    assert paired.local_error(euler, [1], 3) == paired.local_error(catalog.euler_maruyama(), [1], 3)
    drawn = Scheme.from_formula({y: y + t * f(y) + sqrt(t) * Normal("Z", 0, 1) * g(y)})
    assert orders(SCALAR, drawn) == (0, 1)
    assert orders(SCALAR, Scheme.mixture([(HALF, EULER), (HALF, catalog.milstein())])) == (HALF, 1)


def test_values_may_be_put_in_before_or_after():
    values = {gamma: Rational(3, 7), V: Lambda(q, q**4 / 4 - sin(q))}
    before = LANGEVIN.subs(values).local_error(BAOAB.subs(values), [1, 2], 4)
    after = LANGEVIN.local_error(BAOAB, [1, 2], 4).subs(values).doit()
    assert expand(before - after) == 0


def test_a_formula_survives_copying_and_printing():
    names = vars(sympy) | vars(shufflealg)
    for other in (
        pickle.loads(pickle.dumps(BAOAB)),
        copy.deepcopy(BAOAB),
        eval(srepr(BAOAB), names),
    ):
        assert other == BAOAB
    assert str(EULER) == 'Scheme.from_formula({y: t*f(y) + y + g(y)*Stratonovich("1")})'
    assert to_latex(BAOAB).count(r"\leftarrow") == 5
    assert "P_{1}" in to_latex(LANGEVIN.step(BAOAB))


@pytest.mark.parametrize("method", [catalog.sra1(), catalog.shark()], ids=["SRA1", "ShARK"])
def test_stage_times_give_the_published_orders(method):
    assert orders(SDE(y, f(t, y), g(t), "ito"), method) == (3 * HALF, 2)


def test_sra1_reads_the_noise_at_both_ends_of_the_step():
    sde, U = SDE(y, f(t, y), g(t), "ito"), Symbol("U")
    start, end = g(sde.time), g(sde.time + t)
    stage = f(sde.time + 3 * t / 4, y + 3 * t * f(sde.time, y) / 4 + 3 * U * end / 2)
    paper = y + t * (f(sde.time, y) + 2 * stage) / 3 + U * start + (dW - U) * end
    step = sde.step(catalog.sra1(), variables={dW: W, U: Stratonovich("10") / t})
    assert expand(step[0] - paper) == 0


BACKWARD, MIDPOINT = catalog.theta(1), catalog.midpoint()


def test_implicit_steps_of_linear_fields_are_rational_functions():
    assert SDE(y, a * y, g(y), "ito").step(BACKWARD)[0] == (y + W * g(y)) / (1 - a * t)
    timed = SDE(y, t * y, 1, "ito")
    assert cancel(timed.step(BACKWARD)[0] - (y + W) / (1 - t * (timed.time + t))) == 0
    drift, noise = Matrix([[0, 1], [-a, 0]]), Matrix([[1, 0], [2, b]])
    sde, half = SDE.linear(drift, [noise], "stratonovich"), (t * drift + W * noise) / 2
    residual = (eye(2) - half) * sde.step(MIDPOINT) - (eye(2) + half) * Matrix(sde.state)
    assert Matrix(residual).applyfunc(cancel).is_zero_matrix


def test_coupled_stages_give_the_pade_approximant():
    root = sqrt(3) / 6
    rows = t * Matrix([[S(1) / 4, S(1) / 4 - root], [S(1) / 4 + root, S(1) / 4]])
    step = SDE(y, y, 0, "ito").step(Scheme.runge_kutta({"0": (rows, [t / 2, t / 2])}, "ito"))
    assert cancel(step[0] - y * (12 + 6 * t + t**2) / (12 - 6 * t + t**2)) == 0


def test_the_order_of_the_stages_does_not_matter():
    def scheme(rows, weights):
        return Scheme.runge_kutta({"0": (rows, weights)}, "ito")

    backwards = scheme([[0, t / 2, 0], [0, 0, t / 3], [0, 0, 0]], [t, 0, 0])
    forwards = scheme([[0, 0, 0], [t / 3, 0, 0], [0, t / 2, 0]], [0, 0, t])
    sde = SDE(y, y, 0, "ito")
    assert expand(sde.step(backwards)[0]) == expand(y * (1 + t + t**2 / 2 + t**3 / 6))
    general = SDE(y, f(y), 0, "ito")
    assert general.step(backwards) == general.step(forwards)
    assert sde.global_error(backwards, 1, 1, 3) == sde.global_error(forwards, 1, 1, 3)


def test_a_kink_is_no_obstacle_unless_the_start_is_on_it():
    sde = SDE(y, 0, 1, "ito")
    for kink in (Abs(y + W) - Abs(y), 2 * Max(y + W, 0) - 2 * Max(y, 0) - W):
        method = formula(y + W + t * kink)
        assert sde.local_error(method, [-1], 3) == t**3
        for observable in (None, y):
            with pytest.raises(ShuffleAlgError, match="not smooth"):
                sde.local_error(method, [0], 3, observable=observable)
    assert sde.local_error(formula(y + W + Abs(t * y)), [0], 3) == 0


def formula(value):
    return Scheme.from_formula({y: value})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Scheme.from_formula(), "needs an update"),
        (lambda: Scheme.from_formula([A, B]), "argument of its own"),
        (lambda: Scheme.from_formula({"y": y}), "key"),
        (lambda: Scheme.from_formula({t: y}), "key"),
        (lambda: formula("y + W"), "got a str"),
        (lambda: formula(Matrix([y, y])), "Matrix|scalar"),
        (lambda: EULER.subs({t: 1}), "not to the state"),
        (lambda: EULER.strong_order(Alphabet(1)), "one equation"),
        (lambda: EULER.leading_error(Alphabet(1)), "one equation"),
        (lambda: SCALAR.step(formula(y + a * t)), "holds a, which this equation lacks"),
        (lambda: SCALAR.step(formula(y + t * V(y))), "holds V, which this equation lacks"),
        (lambda: SCALAR.step(BAOAB), "updates p, q"),
        (lambda: SCALAR.step(formula(Symbol("y", real=True))), "assumptions differ"),
        (lambda: SCALAR.step(formula(y + Ito("2"))), "letter 2"),
        (lambda: SCALAR.step(formula(y + 0.1 * t)), "float"),
        (lambda: SCALAR.step(formula(Normal("Z", y, 1))), "fixed law"),
        (lambda: SCALAR.strong_order(formula(2 * y + W)), "does not tend to y"),
        (lambda: SCALAR.strong_order(formula(y + Abs(W))), "no fixed limit"),
        (lambda: SCALAR.local_error(formula(Max(y + W, 0) - Max(y, 0) + y), [1], 3), "not smooth"),
        (lambda: SCALAR.local_error(formula(y + t * floor(y + W)), [0], 1), "not smooth"),
        (lambda: SCALAR.weak_order(formula(y + Piecewise((W, W < 1), (1, True)))), "not smooth"),
        (lambda: SCALAR.strong_order(formula(y + t ** Rational(1, 3))), "whole power"),
        (lambda: SDE(y, 0, y, "stratonovich").strong_order(formula(y * exp(W))), "at least 9/2"),
        (lambda: SDE(y, 0, y, "ito").global_error(formula(y + W * y), 1, 1, 2), "observable="),
    ],
)
def test_what_is_wrong_with_a_formula_is_named(call, message):
    with pytest.raises(ShuffleAlgError, match=message):
        call()
