"""Equations and their steps read as the books print them."""

import pickle
import re
from copy import deepcopy
from functools import partial
from operator import methodcaller

import pytest
from export.latex_reader import read
from export.typesetting import compile_document, faults
from sympy import (
    Function,
    ImmutableMatrix,
    Matrix,
    Rational,
    S,
    Symbol,
    expand,
    factor,
    lambdify,
    latex,
    pretty,
    simplify,
    sin,
    symbols,
    sympify,
)

from shufflealg import (
    SDE,
    Alphabet,
    Integrator,
    Ito,
    Scheme,
    ShuffleAlgError,
    catalog,
    expectation,
    t,
    to_ito,
    to_latex,
    write_latex,
)
from shufflealg.export.ipython import short_text
from shufflealg.sde.display.step_matrices import StepMatrix

x, y, k = symbols("x y k")
dW, dZ = Symbol(r"\Delta W"), Symbol(r"\Delta Z")
a, b = Function("a"), Function("b")
scalar = SDE([y], [a(y)], [[b(y)]], "ito")
milstein, order_3_2 = Integrator.taylor(2, "variance"), Integrator.taylor(3, "variance")


def plain(item, **options):
    return to_latex(item, environment="plain", **options)


def test_order_three_halves_is_kloeden_and_platens_formula(tmp_path):
    """(10.4.1) of Numerical Solution of Stochastic Differential Equations, ordered by grade."""
    step = scalar.step(order_3_2, variables={dW: Ito("1"), dZ: Ito("10")})
    assert plain(step, symbol_names={t: "h"}) == (
        r"y_{n + 1} = y_{n} + b\,\Delta W + a\,h"
        r" + \tfrac{1}{2}\,b\,b'\left((\Delta W)^{2} - h\right)"
        r" + \tfrac{1}{2}\,b\left((b')^{2} + b\,b''\right)"
        r" \Delta W\left(\tfrac{1}{3}\,(\Delta W)^{2} - h\right) + b\,a'\,\Delta Z"
        r" + \left(a\,b' + \tfrac{1}{2}\,b^{2}\,b''\right)\left(\Delta W\,h - \Delta Z\right)"
        r" + \tfrac{1}{2}\left(a\,a' + \tfrac{1}{2}\,b^{2}\,a''\right) h^{2}"
    )
    assert to_latex(step).count(r"\\") < 4
    write_latex(tmp_path / "step.tex", scalar, step)
    assert faults(compile_document(tmp_path / "step.tex")) == []


def test_integrals_and_functions_can_be_named():
    names = {Ito("1"): r"\Delta W", a: r"\mu", b(y): r"\sigma", y: "Y"}
    assert plain(scalar.step(milstein, calculus="ito"), symbol_names=names) == (
        r"Y_{n + 1} = Y_{n} + \sigma\,\Delta W + \mu\,t + \sigma\,\sigma'\,I_{11}"
    )


@pytest.mark.parametrize("method", [order_3_2, Integrator.sinhlog(2)], ids=str)
@pytest.mark.parametrize("calculus", ["ito", "stratonovich"])
def test_the_printed_step_is_the_step(method, calculus):
    sde = SDE([x, y], [y / 2 - k, -x * y], [[x / 3 - y / 6], [1 - x**2 / 2]], calculus)
    step = sde.step(method, calculus=calculus)
    rows = re.sub(r"_\{n\}| \+ O\\left\(t\^\{[^}]*\}\\right\)", "", plain(step)).split(r" \quad ")
    assert expand(Matrix([read(row) for row in rows]) - step) == Matrix([0, 0])


ROOT_CUBED = t ** Rational(3, 2)
CORRELATED = Alphabet(2, covariance=[[1, k], [k, 1]])


def cut_step(omitted=ROOT_CUBED):
    entries = Matrix([x + k * (y + 1) * Ito("1") * Ito("2"), y + t * (x + y) ** 2])
    return StepMatrix.of(entries, [x, y], alphabet=CORRELATED, omitted=omitted)


def simplified_in_place(step):
    step.simplify()
    return step


@pytest.mark.parametrize(
    "same",
    [
        expand, simplify, factor, sympify, deepcopy, simplified_in_place, methodcaller("expand"),
        methodcaller("copy"), methodcaller("doit"), methodcaller("applyfunc", factor),
        methodcaller("subs", Symbol("z"), 1), lambda step: pickle.loads(pickle.dumps(step)),
        lambda step: pickle.loads(pickle.dumps(expand(step))),
    ],
)  # fmt: skip
def test_a_step_of_the_same_value_keeps_its_context(same):
    step = same(cut_step())
    assert plain(step).startswith("x_{n + 1} = x_{n} + ")
    assert plain(step).count(r"+ O\left(t^{3/2}\right)") == 2
    assert step._alphabet == CORRELATED and expand(step - cut_step()).is_zero_matrix
    assert step == Matrix(step) and hash(sympify(step)) == hash(ImmutableMatrix(Matrix(step)))


@pytest.mark.filterwarnings("ignore:t is replaced")
def test_another_value_keeps_the_driver_and_loses_the_left_side():
    step, column = cut_step(), Matrix([x, y])
    changed = step.copy()
    changed[0] += 1
    others = [
        2 * step, step / 2, -step, step - column, column - step, ImmutableMatrix(column) + step,
        step.T * step, step[:1, :], step.diff(y), step.subs(y, 1), step.subs(t, 1), changed,
        step.applyfunc(lambda entry: entry**2), expand(2 * step), step.jacobian([x, y]),
    ]  # fmt: skip
    for other in others:
        assert other._alphabet == CORRELATED
        assert "n + 1" not in plain(other) and re.search(r"\+ (O\(.*\)|\.\.\.)$", str(other))
    independent = StepMatrix.of(column, [x, y], alphabet=Alphabet(2))
    with pytest.raises(ShuffleAlgError, match="different drivers"):
        _ = (step - independent)._alphabet


@pytest.mark.filterwarnings("ignore:t is replaced")
def test_values_reach_the_whole_context():
    step = cut_step().subs({k: S.Half, t: Symbol("h")})
    assert step._alphabet == CORRELATED.subs(k, S.Half)
    assert plain(step).endswith(r"O\left(h^{3/2}\right)")


def test_a_step_takes_floats_and_becomes_code():
    step = cut_step().subs({k: 0.25, Ito("1"): 1, Ito("2"): 2})
    assert lambdify([x, y, t], step, "sympy")(0, 1, 1) == Matrix([1.0, 2])
    with pytest.raises(ShuffleAlgError, match="cannot take the values"):
        expectation(step)


@pytest.mark.parametrize(("omitted", "mark"), [(t**3, r"\+ O"), (..., r"\+ (\.\.\.|⋯|.cdots)")])
def test_the_cut_shows_in_every_medium(omitted, mark):
    media = [str, repr, pretty, latex, short_text, to_latex, methodcaller("_repr_latex_")]
    media += [partial(to_latex, lhs=lhs) for lhs in ("z", ["u", "v"])]
    for show in [*media, lambda step: to_latex([step, step])]:
        assert re.search(mark, show(cut_step(omitted))), show
        assert not re.search(mark, show(cut_step(None)))


@pytest.mark.filterwarnings("ignore:t is replaced")
def test_what_is_made_from_a_cut_step_says_what_is_known_of_the_cut():
    step, finer, whole = cut_step(), cut_step(t**3), cut_step(None)
    for other in (step - finer, finer + step, whole - step, -step.T, step.subs(y, 1)):
        assert str(other).endswith("+ O(t**(3/2))")
    for other in (step / t, step.T * whole, step.subs(t, 1), step + cut_step(...)):
        assert str(other).endswith("+ ...") and r"\cdots" in plain(other)
    assert str(2 * whole) == str(2 * Matrix(whole))


def test_a_cut_step_is_ordered_by_grade():
    step = SDE([y], [0], [[y]], "stratonovich").step(catalog.strang(), keep=2)
    assert plain(to_ito(step)) == (
        r"y_{n + 1} = y_{n} + y_{n}\,I_{1} + \tfrac{1}{2}\,y_{n}\,t + y_{n}\,I_{11}"
        r" + O\left(t^{3/2}\right)"
    )


def test_a_long_matrix_made_from_a_step_is_headed_by_the_state():
    step = SDE([x, y], [y**2, -x * y], [[x], [x * y]], "ito").step(order_3_2)
    source = to_latex(2 * step)
    assert r"x\colon" in source and r"y\colon" in source and "entry" not in source


def test_the_index_avoids_the_equations_symbols():
    y1, n = symbols("y_1 n")
    assert plain(SDE([y1], [n], [[1]], "ito").step(milstein)).startswith("y_{1,k + 1} = y_{1,k} ")


@pytest.mark.parametrize(
    ("item", "source"),
    [
        (a(y) * b(y).diff(y, 2), r"a\,b''"),
        (a(y).diff(y, 4), "a^{(4)}"),
        (a(x, y).diff(x, y, y) * b(y), r"b\,\partial_{x}\partial_{y}^{2} a"),
        (a(y).diff(y).subs(y, 0), r"a'(0)"),
        (a(2 * y).diff(y), r"2\,a'\left(2\,y\right)"),
        (a(y).diff(y) - a(x), r"a'(y) - a(x)"),
        (a(y).diff(y) * Symbol("a"), r"a\,a'(y)"),
        (a(y), r"a(y)"),
    ],
)
def test_arguments_are_dropped_only_where_they_say_nothing(item, source):
    assert plain(item) == source


def test_leibnizs_form_is_an_option():
    source = plain(scalar.step(milstein, calculus="ito"), derivatives="leibniz")
    assert r"\frac{d}{d y_{n}} b(y_{n})" in source and "'" not in source
    with pytest.raises(ShuffleAlgError, match="leibniz"):
        to_latex(y, derivatives="newton")


def test_an_equation_prints_as_an_equation():
    source = r"\mathrm{d}y = a(y)\,\mathrm{d}t + b(y)\,\mathrm{d}W"
    assert plain(scalar) == latex(scalar) == source
    system = SDE([x, y], [-y, 0], [[1, x + y], [0, sin(x)]], "stratonovich")
    first, second = to_latex(system).splitlines()[1:3]
    assert first.startswith(
        r"\mathrm{d}x &= -y\,\mathrm{d}t + \mathrm{d}W^{1} + \left(x + y\right)"
    )
    assert second == r"\mathrm{d}y &= \sin\left(x \right) \circ \mathrm{d}W^{2}"


def test_a_function_of_a_stage_keeps_its_argument():
    fields = {0: ([[0, 0], [0, 0]], [0, t]), 1: ([[0, 0], [Ito("1"), 0]], [0, 0])}
    step = SDE([y], [a(y)], [[1]], "ito").step(Scheme.runge_kutta(fields, "ito"))
    assert r"a(Y_{1})" in plain(step)
