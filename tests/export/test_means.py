"""Weak errors and sampling errors read as in papers, in a notebook too."""

from copy import deepcopy

import pytest
from sympy import Function, Symbol, exp, expand, sqrt

from shufflealg import SDE, catalog, to_latex

y, a, b, phi, V = Symbol("y"), *map(Function, ["a", "b", "phi", "V"])
scalar = SDE([y], [a(y)], [[b(y)]], "ito")


def test_the_derivatives_of_the_observable_come_last_and_in_order():
    error = scalar.local_error(catalog.milstein(), [y], 2, observable=phi(y))
    source = (
        r"\tfrac{1}{4}\,t^{2}\left(\left(2\,a\,a' + b^{2}\,a''\right) \phi'"
        r" + b\left(2\,a\,b' + b^{2}\,b'' + 2\,b\,a'\right) \phi''\right)"
    )
    for same in (error, deepcopy(error)):  # SymPy 1.13 cannot pickle an undefined function
        assert to_latex(same, environment="plain") == source and source in same._repr_latex_()


def test_a_mean_rises_in_powers_of_the_step():
    mean = scalar.mean(phi(y), 2)
    source = to_latex(mean, environment="plain")
    assert source.startswith(r"\phi + \tfrac{1}{2}\,t\left(2\,a\,\phi' + b^{2}\,\phi''\right) + ")
    assert expand(mean - mean.func(*mean.args)) == 0 and "Derivative(phi(y), y)" in str(mean)


def test_a_potential_has_primes():
    langevin = SDE([y], [-V(y).diff(y)], [[sqrt(2)]], "ito")
    with pytest.warns(UserWarning, match="Ergodicity"):
        error = langevin.invariant_error(catalog.euler_maruyama(), exp(-V(y)), 2)
    assert r"V'\,V'''" in error._repr_latex_()


def test_a_bracket_never_follows_a_derivative():
    source = to_latex((y**2 - 1) * V(y).diff(y, 2), environment="plain")
    assert source == r"\left(y^{2} - 1\right) V''"


def test_a_value_with_one_condition_has_no_brace():
    ou = SDE([y], [-y], [[1]], "ito")
    moment = ou.stationary_mean(y**2, method=catalog.euler_maruyama())
    assert to_latex(moment, environment="plain") == r"\frac{1}{2 - t} \quad \text{for } {t < 2}"
    assert "cases" in to_latex(2 * moment + y)
