"""The series of a step against steps that are really taken, on polynomial fields."""

import random
from itertools import product

import pytest
import reference_schemes as reference
from reference_schemes import R, Y, added, size
from sympy import QQ, Matrix, Rational, S, sqrt

from shufflealg import (
    Alphabet,
    Integrator,
    Ito,
    Scheme,
    catalog,
    lie_bracket,
    t,
    to_lyndon,
    to_stratonovich,
)
from shufflealg.schemes.scheme import definition_of
from shufflealg.schemes.series.basis import Basis
from shufflealg.stochastic.calculus import CALCULI
from shufflealg.stochastic.integrals import polynomial_expression
from shufflealg.stochastic.polynomials import ONE
from shufflealg.stochastic.unit_step import with_steps

FIELDS = {letter: reference.random_field(letter) for letter in range(3)}
START = [R(1), R(-1)]
COVARIANCE = Matrix([[2, 1], [1, 3]])
CORRELATED = Alphabet(2, covariance=COVARIANCE)
ITO_FIELDS = reference.ito_fields(
    FIELDS, {(i + 1, j + 1): QQ(int(COVARIANCE[i, j])) for i, j in product(range(2), repeat=2)}
)


def to_expression(polynomial, grade):
    return polynomial_expression(with_steps(polynomial, grade))


def function(basis, index):
    fields = ITO_FIELDS if basis.calculus == "ito" else FIELDS
    if basis.on_trees:
        return reference.elementary_differential(index, fields)
    image = list(Y)
    for letter in reversed(index):
        if letter == 0 and basis.calculus == "ito":
            pairs = product((1, 2), repeat=2)
            second = [
                (QQ(int(COVARIANCE[i - 1, j - 1]), 2), along(i, along(j, image))) for i, j in pairs
            ]
            parts = [(1, along(0, image)), *second]
        else:
            parts = [(1, along(letter, image))]
        image = added(*parts)
    return image


def along(letter, vector):
    return reference.along(FIELDS[letter], vector)


def at_start(series, coefficient, grade):
    """The terms of one grade at the starting point, for each monomial in the integrals."""
    total = {}
    for index in series.indices(grade):
        value = reference.evaluated(function(series.basis, index), START, 0)
        for monomial, number in coefficient(index).items():
            part = QQ(number.numerator, number.denominator), value
            total[monomial] = added((1, total.get(monomial, [0, 0])), part)
    return {monomial: value for monomial, value in total.items() if any(value)}


def assert_series_of(step, series, last):
    for grade in range(1, last + 1):
        found = at_start(series, series.branches[0].coefficient, grade)
        assert found == {ONE: reference.of_grade(step, grade)}


@pytest.mark.parametrize("calculus", CALCULI)
@pytest.mark.parametrize("is_explicit", [True, False])
def test_a_tableau_expands_as_its_stages_do(calculus, is_explicit):
    rng = random.Random(1)

    def row(length):
        return [rng.choice([-2, -1, 1, 3]) if j < length else 0 for j in range(3)]

    numbers = {a: ([row(i if is_explicit else 3) for i in range(3)], row(3)) for a in range(3)}
    tableau = {
        a: [Matrix(part) * (sqrt(t) if a else t) for part in parts] for a, parts in numbers.items()
    }
    fields = ITO_FIELDS if calculus == "ito" else FIELDS
    step = reference.runge_kutta_step(numbers, fields, START, 4)
    series = definition_of(Scheme.runge_kutta(tableau, calculus)).step_series(CORRELATED)
    for target in CALCULI:
        assert_series_of(step, series.in_basis(Basis(True, target)), 4)


@pytest.mark.parametrize("basis", [Basis(*b) for b in product((False, True), CALCULI)], ids=str)
def test_a_splitting_expands_as_its_flows_do(basis):
    f, g, h = FIELDS.values()
    root, bracket = sqrt(t), reference.bracket
    scheme = Scheme.splitting(
        {"0": 2 * t, "1": root},
        {"2": -root, "01": 3 * root**3, "122": root**3},
        {"12": t, "1": 2 * root},
    )
    step = START
    for field in (
        added((2 * size**2, f), (size, g)),
        added((-size, h), (3 * size**3, bracket(f, g)), (size**3, bracket(bracket(g, h), h))),
        added((size**2, bracket(g, h)), (2 * size, g)),
    ):
        step = reference.flow_step(field, step, 4)
    assert_series_of(step, definition_of(scheme).step_series(CORRELATED).in_basis(basis), 4)


@pytest.mark.parametrize(
    "basis", [Basis(False, "ito"), Basis(True, "ito"), Basis(True, CALCULI[0])]
)
def test_the_exact_flow_is_the_same_in_every_basis(basis):
    words = definition_of(catalog.strang(2)).step_series(CORRELATED)
    other = words.in_basis(basis)
    for grade in range(1, 5):
        assert at_start(other, other.exact, grade) == at_start(words, words.exact, grade)


def test_exact_coefficients_of_trees_are_integrals_of_products():
    g = (1, ())
    exact = definition_of(catalog.sra1()).step_series(Alphabet(1)).exact
    # Half the Itô integral of W² = 2 I_11 + t.
    expected = Ito("111") + Ito("01") / 2
    assert to_lyndon(to_stratonovich(to_expression(exact((1, (g, g))), 3) - expected)) == 0


def commuting_fields(seed):
    """The two coordinate fields, seen through a polynomial change of variables."""
    rng, (x, y) = random.Random(seed), Y
    p, q = (sum(rng.randint(-9, 9) * v**k for k in range(1, 6)) for v in (x, y))
    # With u = x + q(y) and v = y + p(u), these are d/du and d/dv in terms of x and y.
    slope = p.diff(x).compose(x, x + q)
    du, dv = [1 + q.diff(y) * slope, -slope], [-q.diff(y), R.one]
    a, b, c, d = (rng.randint(-9, 9) for _ in range(4))
    drift = [sum(rng.randint(-9, 9) * x**i * y**j for i in range(3) for j in range(3)) for _ in Y]
    return {0: drift, 1: added((a, du), (b, dv)), 2: added((c, du), (d, dv))}


@pytest.mark.parametrize("grade", [2, 3, 4])
def test_commuting_fields_obey_the_relations_on_trees_and_no_others(grade):
    series = definition_of(catalog.heun(2)).step_series(Alphabet(2, fields="commuting"))
    reduce, trees = series.reduce, series.indices(grade)
    free = [tree for tree in trees if reduce(tree) == {tree: 1}]
    values = {tree: [] for tree in trees}
    for seed in range(len(free) // 2 + 2 if grade < 4 else 2):
        # Terms past the degree of the grade do not reach the origin.
        fields = {
            a: [R({m: c for m, c in entry.items() if sum(m) < grade}) for entry in field]
            for a, field in commuting_fields(seed).items()
        }
        for tree in trees:
            values[tree] += [e.coeff(1) for e in reference.elementary_differential(tree, fields)]
    columns = {tree: Matrix([QQ.to_sympy(x) for x in values[tree]]) for tree in trees}
    for tree in trees:
        parts = (S(c) * columns[other] for other, c in reduce(tree).items())
        assert sum(parts, 0 * columns[tree]) == columns[tree]
    if grade < 4:  # from there on, fields in the plane obey relations of their own
        assert Matrix.hstack(*map(columns.get, free)).to_DM().to_field().rank() == len(free)


def test_own_relations_agree_with_the_named_ones():
    own = Alphabet(2, fields=[lie_bracket("1", "2")])
    named = Alphabet(2, fields="commuting")
    for scheme in (catalog.heun(2), catalog.sra1(2), catalog.strang(2)):
        assert scheme.leading_error(own) == scheme.leading_error(named)
        assert scheme.weak_order(own) == scheme.weak_order(named)


def test_a_relation_on_the_drift_reaches_a_tableau_of_the_other_calculus():
    alphabet = Alphabet(1, fields=[lie_bracket("0", "1")])
    assert catalog.sriw1().strong_order(alphabet) == Rational(3, 2)
    series = definition_of(catalog.sriw1()).step_series(alphabet)
    f, g = (0, ()), (1, ())
    # With the Itô drift f, the bracket of f − g'g/2 and g is g'f − f'g + g''(g, g)/2.
    assert series.reduce((1, (g, g))) == {(0, (g,)): 2, (1, (f,)): -2}


def test_a_mixture_may_hold_schemes_of_every_kind():
    parts = catalog.sriw1(), catalog.log_ode(), Integrator.taylor(3, "variance")
    mixture = Scheme.mixture([(Rational(1, 3), part) for part in parts])
    assert mixture.strong_order(Alphabet(1)) == Rational(3, 2)
    assert mixture.weak_order(Alphabet(1)) == Rational(3, 2)
