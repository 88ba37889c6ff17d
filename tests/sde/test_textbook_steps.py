"""Steps in Itô integrals and in the user's own variables."""

import pytest
from sympy import Add, Function, Matrix, diag, expand, factor_terms, sin, symbols

from shufflealg import (
    SDE,
    Integrator,
    Ito,
    ShuffleAlgError,
    Stratonovich,
    catalog,
    t,
    to_lyndon,
    to_stratonovich,
)

x, y, dW, dV, dZ, H, A = symbols("x y dW dV dZ H A")
a, b = Function("a")(y), Function("b")(y)
a1, a2, b1, b2 = a.diff(y), a.diff(y, 2), b.diff(y), b.diff(y, 2)
SCALAR = SDE(y, a, b, "ito")
PLANE = SDE([x, y], [y, -x * y], [[sin(y), 1], [x, x * y]], "ito")
MILSTEIN, ORDER_THREE_HALVES = Integrator.taylor(2, "variance"), Integrator.taylor(3, "variance")
INCREMENTS = {dW: Ito("1"), dV: Ito("2")}


def same_variable(left, right):
    return expand(to_lyndon(to_stratonovich(left - right))).is_zero_matrix


def test_order_three_halves_is_kloeden_and_platen_term_for_term():
    """Numerical Solution of Stochastic Differential Equations, (10.4.1)."""
    book = [
        y,
        a * t,
        b * dW,
        b * b1 * (dW**2 - t) / 2,
        a1 * b * dZ,
        (a * a1 + b**2 * a2 / 2) * t**2 / 2,
        (a * b1 + b**2 * b2 / 2) * (dW * t - dZ),
        b * (b * b2 + b1**2) * (dW**2 / 3 - t) * dW / 2,
    ]
    step = SCALAR.step(ORDER_THREE_HALVES, variables={dW: Ito("1"), dZ: Ito("10")})[0]
    assert set(map(expand, Add.make_args(step))) == set(map(expand, book))
    assert all(factor_terms(term).count_ops() >= term.count_ops() - 2 for term in step.args)


def test_each_ito_integral_has_its_textbook_coefficient():
    def L0(f):
        return a * f.diff(y) + b**2 * f.diff(y, 2) / 2

    def L1(f):
        return b * f.diff(y)

    book = {"": y, "0": a, "1": b, "11": L1(b), "10": L1(a), "01": L0(b), "00": L0(a)}
    book["111"] = L1(L1(b))
    step = SCALAR.step(ORDER_THREE_HALVES, calculus="ito")[0]
    assert set(map(expand, step.args)) == {expand(f * Ito(w)) for w, f in book.items()}


@pytest.mark.parametrize("calculus", ["ito", "stratonovich"])
@pytest.mark.parametrize(
    "method", [Integrator.sinhlog(1), Integrator.projected(2), catalog.heun(2)], ids=str
)
def test_every_form_is_the_same_random_variable(method, calculus):
    sde = SDE([x, y], [y, -x], [[y, 1], [x, 2 * y]], "ito")
    step = sde.step(method, calculus=calculus)
    assert same_variable(step, sde.step(method))
    assert not step.has(Stratonovich if calculus == "ito" else Ito)


def test_variables_may_be_any_linear_change_of_the_integrals():
    area = (Stratonovich("12") - Stratonovich("21")) / 2
    space_time = (Stratonovich("10") - Stratonovich("01")) / (2 * t)
    for sde, method, variables in [
        (PLANE, MILSTEIN, {A: area, **INCREMENTS}),
        (PLANE, MILSTEIN, {A: area, dW: Ito("1") + Ito("2"), dV: Ito("1") - 2 * Ito("2")}),
        (SDE(y, y**2, y, "stratonovich"), ORDER_THREE_HALVES, {H: space_time, dW: Ito("1")}),
    ]:
        step = sde.step(method, variables=variables)
        assert not step.has(Ito, Stratonovich)
        assert same_variable(step.xreplace(variables), sde.step(method))


def test_commuting_noises_need_no_area():
    sde = SDE.linear(0, [diag(1, 2), diag(3, 5)], "ito")
    step = sde.step(MILSTEIN, variables=INCREMENTS)
    assert same_variable(step.xreplace(INCREMENTS), sde.step(MILSTEIN))


def test_a_variable_that_follows_from_others_names_its_own_integral():
    step = SCALAR.step(MILSTEIN, variables={dW: Ito("1"), A: Ito("11")})
    assert step == Matrix([y + a * t + b * dW + b * b1 * A])


@pytest.mark.parametrize(
    ("sde", "method", "options", "message"),
    [
        (SCALAR, ORDER_THREE_HALVES, {"variables": {dW: Ito("1")}}, r'not give Ito\("01"\)'),
        (PLANE, MILSTEIN, {"variables": INCREMENTS}, r'not give Ito\("12"\)'),
        (SCALAR, catalog.sra1(), {"variables": {dW: Ito("1")}}, r'not give Ito\("01"\)'),
        (SCALAR, MILSTEIN, {"variables": {A: Ito("11")}}, r'not give Ito\("1"\)'),
        (SCALAR, MILSTEIN, {"variables": {y: Ito("1")}}, "another name"),
        (SCALAR, MILSTEIN, {"variables": {dW: Ito("3")}}, "letter 3"),
        (SCALAR, MILSTEIN, {"variables": {dW: t}}, "not random"),
        (SCALAR, MILSTEIN, {"variables": {dW: sin(Ito("1"))}}, "inside sin"),
        (SCALAR, MILSTEIN, {"variables": {Ito("1"): dW}}, "maps Symbols to integrals"),
        (SCALAR, MILSTEIN, {"variables": [dW]}, "maps Symbols to integrals"),
        (SCALAR, MILSTEIN, {"calculus": "Marcus"}, '"ito" or'),
    ],
)
def test_what_is_missing_or_wrong_is_named(sde, method, options, message):
    with pytest.raises(ShuffleAlgError, match=message):
        sde.step(method, **options)
