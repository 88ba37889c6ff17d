import json

import pytest
from sympy import Interval, Lambda, Le, Matrix, Rational, S, Symbol, exp, expand, sqrt, symbols
from sympy.stats import Normal

from shufflealg import (
    SDE,
    Alphabet,
    Gram,
    Integrator,
    Scheme,
    ShuffleAlgError,
    Stratonovich,
    TooLargeError,
    WordSpace,
    catalog,
    t,
    variance,
    verify,
)
from shufflealg.cli import main

W = Stratonovich("1")
ONE, ADDITIVE = Alphabet(1), Alphabet(1, fields="additive")
a, u, v = Symbol("a", real=True), *symbols("u v")


def with_unit_v(value):
    return value.xreplace({g: int(g.pair[0] == g.pair[1]) for g in value.atoms(Gram)}).subs(t, 1)


def test_the_leading_error_of_strang():
    bracket = Gram("01", "01") - 2 * Gram("01", "10") + Gram("10", "10")
    assert catalog.strang().leading_error(ONE) == expand(t**3 * bracket / 12)


@pytest.mark.parametrize("method", [Integrator.sinhlog(2), Integrator.lie(1), catalog.milstein()])
def test_the_leading_error_is_that_of_an_equation(method):
    matrices = [Matrix([[0, 1], [-1, 2]]), Matrix([[1, 2], [0, -1]]), Matrix([[0, 1], [3, 1]])]
    start, error = Matrix([1, 2]), method.leading_error(Alphabet(2))

    def image(word):
        vector = start
        for letter in word:
            vector = matrices[letter] * vector
        return vector

    found = error.xreplace({g: image(g.pair[0]).dot(image(g.pair[1])) for g in error.atoms(Gram)})
    equation = SDE.linear(matrices[0], matrices[1:], "stratonovich")
    assert found == equation.local_error(method, start, method.depth + 1) != 0


def test_words_and_trees_give_one_error():
    euler = Scheme.runge_kutta({0: ([[0]], [t]), 1: ([[0]], [W])}, "ito")
    assert euler.excess(ONE, over=catalog.euler_maruyama()) == 0
    assert euler.excess(ONE) == 0
    assert catalog.milstein().excess(ONE, over=euler) == euler.leading_error(ONE) != 0


def test_a_higher_order_wins():
    assert Integrator.lie(3).efficiency([1, 2], over=Integrator.lie(2)).holds
    verdict = Integrator.lie(2).efficiency([1, 2], over=Integrator.lie(3))
    assert verdict.holds is False
    assert verdict.sides[0] > verdict.sides[1] == 0


def test_shark_beats_sra1():
    assert catalog.shark().efficiency(ADDITIVE, over=catalog.sra1()).holds
    verdict = catalog.sra1().efficiency(ADDITIVE, over=catalog.shark())
    assert str(verdict.witness) == "f''(g, g)"
    # The mean square of ∫W² dt minus each scheme's value for it, over the symmetry squared.
    square, area = 2 * Stratonovich("110"), Stratonovich("10") - W / 2
    stages = [
        Rational(3, 2) * Stratonovich("10") ** 2,
        (2 * area**2 + 3 * (5 * W / 6 + area) ** 2) / 5,
    ]
    assert verdict.sides == tuple(variance(square - x).subs(t, 1) / 4 for x in stages)


def test_the_region_of_a_parameter():
    family = Scheme.splitting({0: a * t}, {1: W}, {0: (1 - a) * t})
    alphabet = Alphabet(1)
    verdict = family.efficiency(alphabet, over=family.subs(a, 0))
    assert verdict.region == Interval(0, 1)


def test_explicit_errors_on_trees_can_be_verified():
    space = WordSpace(ADDITIVE, 1)
    shark, sra1 = (m.leading_error(ADDITIVE) for m in (catalog.shark(), catalog.sra1()))
    assert verify(Le(shark, sra1, evaluate=False), space).holds
    assert verify(Le(sra1, shark, evaluate=False), space).holds is False
    words = catalog.taylor_three_halves().leading_error(ADDITIVE)
    with pytest.raises(ShuffleAlgError, match="words and trees"):
        verify(Le(shark, words, evaluate=False), space)


@pytest.mark.parametrize(
    ("method", "rival", "alphabet", "holds"),
    [
        (catalog.log_ode(), catalog.high_order_strang(), ONE, True),
        (catalog.high_order_strang(), catalog.log_ode(), ONE, False),
        (catalog.sriw1(), Integrator.lie(3, "variance", mean="exponent"), ONE, False),
        (catalog.strang(2), catalog.ninomiya_victoir(2), Alphabet(2), True),
        (catalog.cubature(), Scheme.splitting({1: 2 * sqrt(t) * Normal("Z", 0, 1)}), ONE, True),
        (Integrator.projected(2), Integrator.antisymmetric(1), ONE, True),
    ],
)
def test_certificates_are_checked_from_the_schemes(method, rival, alphabet, holds, tmp_path):
    verdict, path = method.efficiency(alphabet, over=rival), tmp_path / "claim.json"
    assert verdict.holds is holds
    verdict.save(path)
    assert main(["check", str(path)]) == 0


def test_a_certificate_for_other_coefficients_is_refused(tmp_path):
    path = tmp_path / "claim.json"
    catalog.shark().efficiency(ADDITIVE, over=catalog.sra1()).save(path)
    text = json.dumps(json.loads(path.read_text()))
    assert '"3/4"' in text
    path.write_text(text.replace('"3/4"', '"1/4"'))
    assert main(["check", str(path)]) != 0


@pytest.mark.parametrize(
    ("alphabet", "depth", "errors"),
    [
        (Alphabet([1], calculus="ito"), 2, "1/6 5/12 0 1/6"),
        (Alphabet([1, 2], calculus="ito"), 2, "4/3 11/6 1/2 1"),
        (
            Alphabet([1, 2], cumulants=Lambda((u, v), u**2 / 2 + exp(v) - 1 - v), calculus="ito"),
            1,
            "2 3/4 3/4 1/2",
        ),
    ],
)
def test_the_errors_in_the_calculus_of_ito(alphabet, depth, errors):
    families = Integrator.taylor, Integrator.sinhlog, Integrator.lie, Integrator.antisymmetric
    found = [with_unit_v(make(depth).error.on(make(depth).space(alphabet))) for make in families]
    assert found == list(map(S, errors.split()))


def test_antisymmetric_is_sinhlog_where_words_shuffle():
    assert Integrator.antisymmetric(2).excess(Alphabet(2), over=Integrator.sinhlog(2)) == 0


def test_a_spectrum_that_is_too_large_is_refused_before_any_moment():
    with pytest.raises(TooLargeError, match="This spectrum"):
        Integrator.lie(7).spectrum(Alphabet(2))
