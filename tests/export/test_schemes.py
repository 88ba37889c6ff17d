"""A tableau and its step read as named stages, in the reader's variables."""

import pytest
from export.typesetting import compile_document, faults
from sympy import Function, Symbol, symbols

from shufflealg import (
    SDE,
    Ito,
    Scheme,
    ShuffleAlgError,
    Stratonovich,
    catalog,
    t,
    to_latex,
    write_latex,
)

y, h, H = symbols("y h H")
dW, W = Symbol(r"\Delta W"), Stratonovich("1")
VARIABLES = {dW: Ito("1"), H: Ito("10") / t - Ito("1") / 2}


def lines(item, **options):
    return to_latex(item, environment="plain", **options).rstrip(".").split(r" \quad ")


def test_sharks_step_is_three_lines():
    sde = SDE([y], [Function("f")(y)], [[Symbol("sigma")]], "ito")
    step = sde.step(catalog.shark(), variables=VARIABLES)
    assert lines(step, symbol_names={t: "h"}) == [
        r"Y_{1} = y_{n} + \sigma\,H",
        r"Y_{2} = y_{n} + \sigma\left(H + \tfrac{5}{6}\,\Delta W\right)"
        r" + \tfrac{5}{6}\,f(Y_{1})\,h",
        r"y_{n + 1} = y_{n} + \sigma\,\Delta W"
        r" + \tfrac{1}{5}\left(2\,f(Y_{1}) + 3\,f(Y_{2})\right) h",
    ]


def test_the_stages_follow_subs_or_give_way_to_the_entries():
    f, sigma = Function("f"), Symbol("sigma")
    step = SDE([y], [f(y)], [[sigma]], "ito").step(catalog.shark(), variables=VARIABLES)
    assert lines(step.subs(sigma, 2))[0] == r"Y_{1} = y_{n} + 2\,H"
    (line,) = lines(step.subs(f(y + sigma * H), 0))
    assert line.count("f") - line.count("frac") - line.count("left") == 1


def test_heuns_scheme_in_the_readers_variables():
    assert lines(catalog.heun(), variables={dW: W, h: t}) == [
        r"Y_{1} = y_{n} + h\,f(y_{n}) + \Delta W\,g(y_{n}),",
        r"y_{n + 1} = y_{n} + \tfrac{1}{2}\,h\left(f(y_{n}) + f(Y_{1})\right)"
        r" + \tfrac{1}{2}\,\Delta W\left(g(y_{n}) + g(Y_{1})\right)",
    ]


def test_stages_come_in_the_order_of_their_use_and_idle_ones_are_left_out():
    A = [[0, t / 2, 0, 0], [0, 0, t / 3, 0], [0, 0, 0, 0], [t, 0, 0, 0]]
    assert lines(Scheme.runge_kutta({0: (A, [t, 0, 0, 0])}, "ito")) == [
        r"Y_{1} = y_{n} + \tfrac{1}{3}\,t\,f(y_{n}),",
        r"Y_{2} = y_{n} + \tfrac{1}{2}\,t\,f(Y_{1}),",
        r"y_{n + 1} = y_{n} + t\,f(Y_{2})",
    ]


def test_a_stage_that_is_the_result_has_its_name():
    backward = Scheme.runge_kutta({0: ([[t]], [t])}, "ito")
    assert lines(backward) == [r"y_{n + 1} = y_{n} + t\,f(y_{n + 1})"]


def test_the_stages_of_a_system_avoid_names_in_use():
    q, p, v = symbols("q p v")
    force = -Function("V")(q).diff(q)
    free, taken = (SDE([q, x], [x, force], [[0], [1]], "ito").step(catalog.heun()) for x in (p, v))
    assert lines(free)[0].startswith("Q_{1} = q_{n}") and "V'(Q_{1})" in lines(free)[-1]
    assert lines(taken)[0].startswith("q^{(1)} = q_{n}")


def test_a_formula_scheme_keeps_the_arguments_that_its_updates_change():
    q, p = symbols("q p")
    force = -Function("V")(q).diff(q)
    scheme = Scheme.from_formula({p: p + t * force + W}, {q: q + t * p})
    assert lines(scheme, variables={dW: W, h: t}) == [
        r"p \leftarrow p + \Delta W - V'(q)\,h,",
        r"q \leftarrow q + p\,h",
    ]
    step = SDE([q, p], [p, force], [[0], [1]], "ito").step(scheme)
    assert lines(step)[-1] == r"q_{n + 1} = q_{n} + p_{n + 1}\,t"


def test_a_name_stays_text_and_every_published_scheme_fits_the_page(tmp_path):
    named = Scheme.splitting({"0": t, "1": W}, name=r"50% of $x & <b>\input{a}")
    assert r"50\% of" in to_latex(named) and r"\input" not in to_latex(named) + named._repr_latex_()
    published = [getattr(catalog, name) for name in catalog.__all__ if name != "theta"]
    schemes = [make() for make in published] + [catalog.theta(Symbol("theta"), 2)]
    exported = [to_latex(m, variables=VARIABLES) for m in (catalog.shark(), catalog.log_ode())]
    assert not any("J_" in source or "I_" in source for source in exported)
    write_latex(tmp_path / "schemes.tex", named, *schemes, *exported)
    assert faults(compile_document(tmp_path / "schemes.tex")) == []


@pytest.mark.parametrize(
    ("item", "variables", "advice"),
    [
        (catalog.shark(), {dW: W}, "do not give"),
        (catalog.milstein(), {dW: W}, "sde.step"),
        (W, {dW: W}, "rewrites a Scheme"),
        (Scheme.splitting({"0": h * t, "1": W}), {dW: W, h: t}, "another name"),
        (catalog.heun(), [dW], "maps Symbols"),
    ],
    ids=range(5),
)
def test_bad_variables_name_the_fix(item, variables, advice):
    with pytest.raises(ShuffleAlgError, match=advice):
        to_latex(item, variables=variables)
