"""Stability functions of tableaux whose coefficients hold roots, against Butcher's determinants."""

import pytest
from sympy import Matrix, Rational, S, cos, degree, eye, ones, pi, sqrt, symbols

from shufflealg import SDE, Scheme, t

a, x, y, z = symbols("a x y z")


def gauss():
    r = sqrt(15)
    rows = [[25, 40 - 12 * r, 25 - 6 * r], [25 + 15 * r / 2, 40, 25 - 15 * r / 2]]
    return Matrix([*rows, [25 + 6 * r, 40 + 12 * r, 25]]) / 180, Matrix([[5, 8, 5]]) / 18


def alexander():
    g = 1 - 1 / sqrt(2)
    return Matrix([[g, 0], [1 - g, g]]), Matrix([[1 - g, g]])


def crouzeix():
    g = cos(pi / 18) / sqrt(3) + S.Half
    b = 1 / (6 * (2 * g - 1) ** 2)
    rows = [[g, 0, 0], [S.Half - g, g, 0], [2 * g, 1 - 4 * g, g]]
    return Matrix(rows), Matrix([[b, 1 - 2 * b, b]])


def scheme_of(matrix, weights):
    return Scheme.runge_kutta({0: (t * matrix, t * weights)}, "ito")


@pytest.mark.parametrize("method", [gauss, alexander, crouzeix])
def test_it_is_the_square_of_a_ratio_of_determinants_in_lowest_terms(method):
    A, b = method()
    found, at, size = scheme_of(A, b).stability_function(z, 0), Rational(-7, 3), A.rows
    top, bottom = ((eye(size) - at * M).evalf(30).det() for M in (A - ones(size, 1) * b, A))
    assert abs(found.subs(z, at).evalf(30) - (top / bottom) ** 2) < 1e-25
    assert degree(found.as_numer_denom()[1], z) == 2 * size


def test_gauss_keeps_the_energy_of_an_oscillator():
    q, p = SDE([x, y], [y, -a * x], [[0], [0]], "ito").step(scheme_of(*gauss()))
    assert (a * q**2 + p**2).cancel() == a * x**2 + y**2
