"""Schemes as their papers write them, against plain loops and their published strong orders."""

import numpy as np
import pytest
from sympy import Abs, Function, Piecewise, S, cos, exp, sin, sqrt, symbols
from sympy.stats import Normal

from shufflealg import SDE, Ito, Scheme, ShuffleAlgError, Stratonovich, catalog, t

q, p, y, gamma = symbols("q p y gamma")
W = Stratonovich("1")
CUBIC = SDE(y, y - y**3, y / 2, "ito")
TAMED = Scheme.from_formula({y: y + t * (y - y**3) / (1 + t * Abs(y - y**3)) + W * y / 2})
LANGEVIN = SDE([q, p], [p, -sin(q) - gamma * p], [0, sqrt(2 * gamma)], "ito")
A, B = {q: q + t * p / 2}, {p: p - t * sin(q) / 2}
FRICTION = {p: exp(-gamma * t) * p + sqrt(1 - exp(-2 * gamma * t)) * W / sqrt(t)}
BAOAB = Scheme.from_formula(B, A, FRICTION, A, B)


def test_tamed_euler_is_its_loop():
    dW, u = np.random.default_rng(0).normal(0, 0.5, (3, 8)), np.full(3, 10.0)
    for increment in dW.T:
        u = u + (u - u**3) / (4 + np.abs(u - u**3)) + increment * u / 2
    np.testing.assert_allclose(CUBIC.simulate(TAMED, 10, 2, 8, dW=dW)[:, -1, 0], u, rtol=1e-12)


def test_updates_run_in_turn_and_each_all_at_once():
    sde = SDE([q, p], [p * t, 0], [0, 1], "ito")
    method = Scheme.from_formula({q: p, p: q}, {q: q * sde.time + 10 * p + Ito("11") + Ito("10")})
    path = sde.simulate(method, [1, 2], 3.5, 1, t0=3, integrals={"1": [2.0], "01": [0.25]})
    np.testing.assert_allclose(path[0, 1], [6 + 10 + (4 - 0.5) / 2 + (1 - 0.25), 1])


def test_an_increment_may_be_cut_off():
    method = Scheme.from_formula({y: y + Piecewise((W, Abs(W) < 1), (0, True))})
    assert list(CUBIC.simulate(method, 1, 1, 2, dW=[0.5, 2]).flat) == [1, 1.5, 1.5]


def test_a_draw_has_one_value_in_all_updates():
    Z = Normal("Z", 0, 1)
    method = Scheme.from_formula({q: Z}, {p: Abs(Z)})
    ends = LANGEVIN.subs(gamma, 1).simulate(method, [0, 0], 1, 2, 2000, seed=0)[:, -1]
    assert (np.abs(ends[:, 0]) == ends[:, 1]).all() and ends[:, 0].std() == pytest.approx(1, 0.05)


def test_the_noise_of_sra1_is_taken_at_both_ends_of_the_step():
    u, s, h, dW, J01 = 0.5, 2, 0.25, 0.3, 0.02
    U, first, last = dW - J01 / h, np.cos(s), np.cos(s + h)
    Y = u + 3 * h * np.sin(u + s) / 4 + 3 * U * last / 2
    drift = h * (np.sin(u + s) + 2 * np.sin(Y + s + 3 * h / 4)) / 3
    given = {"1": [dW], "01": [J01]}
    path = SDE(y, sin(y + t), cos(t), "ito").simulate(
        catalog.sra1(), u, s + h, 1, t0=s, integrals=given
    )
    assert path[0, 1, 0] == pytest.approx(u + drift + U * first + (dW - U) * last, rel=1e-13)


ORDERS = {
    "noise that depends on time": (
        SDE(y, sin(4 * y) / 4, 1 + 2 * sin(t), "ito"),
        [(catalog.sra1(), 1.5), (catalog.shark(), 1.5), (catalog.theta(S.Half), 1)],
    ),
    "multiplicative noise": (
        SDE(y, -sin(y) / 4, cos(y), "ito"),
        [(catalog.platen(), 1), (catalog.theta(S.Half), 0.5), (catalog.midpoint(), 1)],
    ),
    "tamed Euler": (SDE(y, -(y**3) / 9, y, "ito"), [
        (Scheme.from_formula({y: y - t * y**3 / (9 + t * Abs(y) ** 3) + W * y}), 0.5)
    ]),
    "BAOAB": (LANGEVIN.subs(gamma, 1), [(BAOAB.subs({gamma: 1}), 1)]),
    "Leimkuhler and Matthews": (
        SDE(y, -sin(y), sqrt(2), "ito"),
        [(Scheme.from_formula({y: y - t * sin(y + W / sqrt(2)) + sqrt(2) * W}), 1)],
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", ORDERS)
def test_published_strong_orders(name):
    sde, (methods, orders) = ORDERS[name][0], zip(*ORDERS[name][1], strict=True)
    study = sde.convergence(methods, [1] * len(sde.state), 0.25, [4, 16], 500, seed=0)
    np.testing.assert_allclose(study.orders, orders, atol=0.15)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        (BAOAB, {}, "gamma"),
        (TAMED, {}, "updates y, but the state"),
        (Scheme.from_formula({q: Function("f")(q)}), {}, "holds f"),
        (Scheme.from_formula({q: q + Stratonovich("2")}), {}, "letter 2"),
        (Scheme.from_formula(A), {"form": "series"}, "only one"),
        (Scheme.from_formula({q: sqrt(q - 2)}), {}, r"step 1 of 2.*sqrt\(q - 2\) is real"),
    ],
)
def test_bad_formulas_are_named(method, options, message):
    with pytest.raises(ShuffleAlgError, match=message):
        LANGEVIN.subs(gamma, 1).simulate(method, [1, 1], 1, 2, **options)
