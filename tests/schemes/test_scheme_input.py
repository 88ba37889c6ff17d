import copy
import pickle

import pytest
import sympy
from sympy import I, Matrix, Rational, S, Symbol, exp, latex, log, pretty, sin, sqrt, srepr
from sympy.stats import Bernoulli, Cauchy, FiniteRV, Normal

import shufflealg
from shufflealg import (
    Alphabet,
    Gram,
    Integrator,
    Scheme,
    ShuffleAlgError,
    Stratonovich,
    Word,
    catalog,
    t,
)
from shufflealg.schemes.scheme import definition_of

W, Z, a = Stratonovich("1"), Normal("Z", 0, 1), Symbol("a")
ONE, STRANG = Alphabet(1), catalog.strang()
splitting, mixture = Scheme.splitting, Scheme.mixture


def tableau(fields, calculus="ito"):
    return Scheme.runge_kutta(fields, calculus)


@pytest.mark.parametrize(
    ("build", "reason"),
    [
        (lambda: Scheme(), "Scheme.splitting"),
        (lambda: splitting(), "needs a flow"),
        (lambda: splitting([{"0": t}]), "argument of its own"),
        (lambda: splitting({"10": t * W}), "not a Lyndon word"),
        (lambda: splitting({"": t}), "names no field"),
        (lambda: splitting({"i": W}), "numbered letters"),
        (lambda: splitting({0: t, "0": t}), "twice"),
        (lambda: splitting({"0": 0.5 * t}), "flow 1.*Rational"),
        (lambda: splitting({"0": "t"}), "the text"),
        (lambda: splitting({"0": 1}), "wrong size in t"),
        (lambda: splitting({"1": W + t}), r"size sqrt\(t\)"),
        (lambda: splitting({"01": t}), r"size t\*\*\(3/2\)"),
        (lambda: splitting({"0": sin(t)}), "wrong size in t"),
        (lambda: splitting({"0": I * t}), "real"),
        (lambda: splitting({"1": sin(W)}), "cannot be used"),
        (lambda: splitting({"1": Stratonovich("i")}), "named letter"),
        (lambda: splitting({"1": sqrt(t) * exp(Z)}), "no polynomial"),
        (lambda: splitting({"1": Normal("Z", 0, sqrt(t))}), "holds t"),
        (lambda: splitting({"1": sqrt(t) * Normal("Y", Z, 1)}), "depends on others"),
        (lambda: splitting({1: sqrt(t) * Z}, {1: sqrt(t) * Normal("Z", 0, 2)}), "own name"),
        (lambda: splitting({1: sqrt(t) * Cauchy("C", 0, 1)}).weak_order(ONE), "infinite"),
        (lambda: splitting({"0": a * t}).subs(a, 0.5), "Rational"),
        (lambda: splitting({0: t * FiniteRV("X", {1: S.Half, 2: S.One / 3})}), "sum to 5/6"),
        (lambda: splitting({0: t * Bernoulli("B", a)}).subs(a, 2), "negative probability"),
        (lambda: splitting({0: t}, name=1), "is text"),
        (
            lambda: Scheme.runge_kutta({0: ([[0]], [t])}, "ito", times=[0, t]),
            "1 stages and 2 times",
        ),
        (lambda: STRANG.subs(t, 1), "wrong size in t"),
        (lambda: tableau([[0]]), "is a dict"),
        (lambda: tableau({0: ([[0]], [t])}, "milstein"), "calculus is"),
        (lambda: tableau({0: [[0]]}), "must be a pair"),
        (lambda: tableau({0: ([0], [t])}), "must be a list"),
        (lambda: tableau({0: ([[0, 0], [t]], [t, 0])}), "shapes .* do not match"),
        (lambda: tableau({0: ([[0]], [t, 0])}), "shapes .* do not match"),
        (lambda: tableau({0: ([[0]], [t]), 1: (sympy.zeros(2), [W, 0])}), "numbers of stages"),
        (lambda: tableau({"01": ([[0]], [t])}), "not a letter"),
        (lambda: tableau({0: ([[S.Half]], [t])}), r"Entry \(1, 1\).*wrong size"),
        (lambda: tableau({1: ([[0]], [0.5 * W])}), "Weight 1.*Rational"),
        (lambda: mixture([(S.Half, STRANG)]), "sum to 1/2"),
        (lambda: mixture([]), "sum to 0"),
        (lambda: mixture([(a, STRANG)]), "must sum to 1"),
        (lambda: mixture([(0.5, STRANG), (0.5, STRANG)]), "Rational"),
        (lambda: mixture([(2, STRANG), (-1, STRANG)]), "between 0 and 1"),
        (lambda: mixture([(t, STRANG), (1 - t, STRANG)]), "constant"),
        (lambda: mixture([STRANG]), "list of pairs"),
        (lambda: mixture([(1, catalog.strang)]), "Call it"),
        (lambda: catalog.strang(2).strong_order(ONE), "letter 2"),
        (lambda: splitting({1: Stratonovich("2")}).weak_order(ONE), "letter 2"),
        (lambda: STRANG.required_integrals([1]), "letter 0"),
        (lambda: STRANG.strong_order(1), "not an alphabet"),
        (lambda: STRANG.strong_order(Alphabet(Symbol("d"))), r"Alphabet\(2\)"),
        (lambda: STRANG.order_conditions(ONE), "which order"),
        (lambda: STRANG.order_conditions(ONE, strong=1.3), "Rational"),
        (lambda: STRANG.order_conditions(ONE, weak=Rational(1, 3)), "multiple of 1/2"),
        (lambda: STRANG.efficiency(ONE, error="weak"), '"local" or "global"'),
        (lambda: catalog.cubature().excess(ONE), "over="),
        (lambda: catalog.heun().strong_order(Alphabet(1, fields=[Word("11")])), "Lie brackets"),
        (lambda: tableau({1: ([[0]], [W])}).excess([1], Integrator.lie(1)), "alphabet with drift"),
        (lambda: Integrator.lie(2, mean="inside"), '"added" or "exponent"'),
        (lambda: Integrator.lie(a).weak_order(ONE), "symbolic"),
        (lambda: catalog.heun(-1), "at least 0"),
    ],
)
def test_refusals(build, reason):
    with pytest.raises(ShuffleAlgError, match=reason):
        build()


SCHEMES = [
    catalog.high_order_strang(),
    catalog.ninomiya_victoir(2),
    catalog.sriw1(),
    catalog.strang(10),
    Integrator.antisymmetric(2, mean_grades=2),
    Integrator.lie(2, "variance", mean="exponent"),
    Integrator.projected(2, [0, 1]),
    Integrator.perturbed_sinhlog(2, 1),
    Integrator(exp, 2),
]


@pytest.mark.parametrize("scheme", SCHEMES, ids=lambda m: definition_of(m).family)
def test_a_scheme_is_rebuilt_from_what_it_prints(scheme):
    names = {**vars(sympy), **vars(shufflealg)}
    assert eval(str(scheme), names) == eval(srepr(scheme), names) == scheme


def test_a_name_is_kept_and_does_not_enter_equality():
    named = splitting({"0": a * t}, name='the "first"')
    assert named == splitting({"0": a * t}) and hash(named) == hash(splitting({"0": a * t}))
    assert (
        eval(str(named), {**vars(shufflealg), "a": a}).name == named.subs(a, 1).name == named.name
    )
    assert Integrator(log, 2, name="CG").name == Integrator.projected(1, name="CG").name == "CG"
    for make in map(vars(catalog).get, set(catalog.__all__) - {"theta"}):
        assert make().name in shufflealg.to_latex(make()).replace("--", "–")


def test_a_triangle_is_filled_with_zeros():
    whole = tableau({0: ([[0, 0], [t, 0]], [t, 0])})
    assert (
        tableau({0: ([[], [t]], [t, 0])}, "Itô") == tableau({0: ([[0], [t, 0]], [t, 0])}) == whole
    )


def test_values_that_come_to_coincide_keep_their_probability():
    b = Symbol("b")
    scheme = splitting({"0": t * FiniteRV("X", {a: S.Half, b: S.Half}), "1": W})
    assert scheme.subs({a: 1, b: 1}).strong_order(ONE) == 1
    assert scheme.subs(a, b).subs([(b, 1)]).strong_order(ONE) == 1


def test_a_scheme_for_fewer_noises_says_so():
    with pytest.warns(UserWarning, match="no field for noise 2.*noises=2"):
        assert catalog.heun().strong_order(Alphabet(2)) == 0
    for compare in catalog.euler_maruyama().excess, catalog.heun(2).efficiency:
        with pytest.warns(UserWarning, match="no field for noise 2"):
            compare(Alphabet(2), over=STRANG)
    with pytest.warns(UserWarning, match=r"no field for noise 1.*Alphabet\(0\)"):
        assert splitting({0: t}).stability_function(a, 1) == exp(2 * a - 1)
    with pytest.raises(ShuffleAlgError, match="noises=2 with Alphabet"):
        catalog.heun(Symbol("d"))


def test_a_verdict_speaks_only_of_probabilities_that_exist():
    mixed = mixture([(a, STRANG), (1 - a, catalog.heun())])
    assert mixed.efficiency(ONE, over=catalog.heun()).holds is not False
    assert 0 <= mixed.efficiency(ONE, over=STRANG).values[a] < 1
    noisy = splitting({0: t, 1: W + sqrt(t) * FiniteRV("X", {1: a, -1: a, 0: 1 - 2 * a})})
    verdict = noisy.efficiency(ONE, over=catalog.milstein())
    assert verdict.region == sympy.FiniteSet(0) and 0 < verdict.values[a] <= S.Half


def test_a_terminal_shows_the_name_and_the_stages():
    lines = pretty(catalog.heun(), use_unicode=True).splitlines()
    assert lines[0].startswith("Heun (Rümelin") and lines[2].startswith("  Y₁ = y[n] + t f(y[n])")
    assert "↪" not in pretty(catalog.shark(), use_unicode=True, num_columns=80)


def test_the_series_of_an_integrator_is_a_finite_sum():
    series = Integrator.taylor(2, "variance").series_expansion(ONE)
    assert series["01"] == Integrator.taylor(1).flow_expansion(ONE)["11111"] == 0
    product = series * shufflealg.expansion(
        shufflealg.identity, shufflealg.WordSpace(ONE, range(3))
    )
    assert product["01"] == shufflealg.shuffle("0", "1") + Word("01")


def test_options_in_any_letter_case():
    assert Alphabet(2, fields="Commuting") == Alphabet(2, fields="commuting")
    assert Integrator.lie(1, mean="Exponent") == Integrator.lie(1, mean="exponent")
    assert "tends to 0" in STRANG.efficiency(ONE, STRANG, error="Global").scope


def test_the_ways_to_write_one_scheme():
    assert splitting({0: t, Word("1"): W}) == splitting({(1,): W, "0": t})
    as_matrices = tableau({0: (Matrix([[0, 0], [t, 0]]), Matrix([t, 0]))})
    assert as_matrices == tableau({"0": [[[0, 0], [t, 0]], (t, 0)]})
    nested = mixture([(S.Half, catalog.ninomiya_victoir(2)), (S.Half, STRANG), (0, catalog.heun())])
    assert [p for p, _ in definition_of(nested).args] == [S(1) / 4, S(1) / 4, S.Half]


def test_a_family_is_known_from_the_construction():
    assert Integrator(log, 2) == Integrator.lie(2)
    assert definition_of(Integrator(lambda x: x**2, 2)).family == "integrator"
    assert Integrator.sinhlog(2, a).subs(a, 1) == Integrator.sinhlog(2)
    assert Integrator.sinhlog(2, a).free_symbols == {a}


def test_differentials_print_as_in_the_books():
    error = catalog.heun().leading_error(ONE)
    differentials = {side for entry in error.atoms(Gram) for side in entry.pair}
    shown = {pretty(x, use_unicode=True) for x in differentials}
    assert shown == {"f′g", "g′f", "g′g′g", "g″(g, g)"}
    assert {latex(x) for x in differentials} == {"f'g", "g'f", "g'g'g", "g''(g, g)"}
    entries = sorted(error.atoms(Gram), key=str)
    assert sympy.lambdify([t, *entries], error)(1, *[0] * len(entries)) == 0
    assert pickle.loads(pickle.dumps(error)) == copy.deepcopy(error) == error.doit() == error
