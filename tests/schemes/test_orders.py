import pytest
from sympy import Lambda, Matrix, Rational, S, Symbol, exp, oo, solve, sqrt, symbols
from sympy.stats import FiniteRV, Normal, Rademacher

from shufflealg import (
    Alphabet,
    Integrator,
    Ito,
    Scheme,
    ShuffleAlgError,
    Stratonovich,
    TooLargeError,
    Word,
    catalog,
    expectation,
    lie_bracket,
    limits,
    t,
    variance,
)

W, U = Stratonovich("1"), Stratonovich("10") / t
H = U - W / 2
ONE, TWO, ODE = Alphabet(1), Alphabet(2), Alphabet(0)
COMMUTING, ADDITIVE = Alphabet(2, fields="commuting"), Alphabet(2, fields="additive")
HALF, THREE_HALVES = S.Half, Rational(3, 2)
a, b, c, p, q, u, v = symbols("a b c p q u v")
rho, rate = Symbol("rho", real=True), Symbol("rate", positive=True)


def orders(scheme, alphabet):
    return scheme.strong_order(alphabet), scheme.weak_order(alphabet)


def euler(increment, calculus="ito"):
    return Scheme.runge_kutta({0: ([[0]], [t]), 1: ([[0]], [increment])}, calculus)


def ode_tableau(matrix, weights):
    return Scheme.runge_kutta({0: (t * Matrix(matrix), t * Matrix(weights))}, "stratonovich")


@pytest.mark.parametrize(
    ("make", "row"),
    [
        (lambda noises: catalog.euler_maruyama(), "1/2 1 1/2 1 1/2 1 1 1"),
        (catalog.heun, "1 1 1/2 1 1 1 1 2"),
        (catalog.strang, "1 2 1/2 1 1 2 1 2"),
    ],
)
def test_textbook_orders_by_kind_of_noise(make, row):
    found = [x for A in (ONE, TWO, COMMUTING, ADDITIVE) for x in orders(make(A.noises), A)]
    assert found == list(map(Rational, row.split()))


def test_published_orders():
    assert catalog.ninomiya_victoir(2).weak_order(TWO) == 2
    assert catalog.log_ode().strong_order(ONE) == THREE_HALVES
    assert orders(catalog.sra1(2), ADDITIVE) == (THREE_HALVES, 2)
    assert orders(catalog.shark(2), ADDITIVE) == (THREE_HALVES, 2)
    assert orders(catalog.sriw1(), ONE) == (THREE_HALVES, THREE_HALVES)
    assert catalog.high_order_strang(2).strong_order(COMMUTING) == THREE_HALVES
    assert orders(catalog.cubature(2), TWO) == (0, 2)


def test_classical_orders_of_odes():
    classical = [[0] * 4, [HALF, 0, 0, 0], [0, HALF, 0, 0], [0, 0, 1, 0]]
    assert ode_tableau(classical, [S(k) / 6 for k in (1, 2, 2, 1)]).strong_order(ODE) == 4
    r = sqrt(15)
    gauss = Matrix(
        [
            [50, 80 - 24 * r, 50 - 12 * r],
            [50 + 15 * r, 80, 50 - 15 * r],
            [50 + 12 * r, 80 + 24 * r, 50],
        ]
    )
    assert ode_tableau(gauss / 360, Matrix([5, 8, 5]) / 18).strong_order(ODE) == 6


def test_the_calculus_of_a_tableau_matters():
    assert orders(euler(W), ONE) == (HALF, 1)
    assert orders(euler(W, "stratonovich"), ONE) == (0, 0)
    midpoint = {0: ([[t / 2]], [t]), 1: ([[W / 2]], [W])}
    assert orders(Scheme.runge_kutta(midpoint, "stratonovich"), ONE) == (1, 1)


def test_draws_have_weak_orders_only():
    assert orders(euler(sqrt(t) * Rademacher("s")), ONE) == (0, 1)
    skewed = FiniteRV("z", {2: Rational(1, 5), -HALF: Rational(4, 5)})
    assert euler(sqrt(t) * skewed).weak_order(ONE) == HALF
    assert euler(W + sqrt(t)).strong_order(ONE) == -HALF


def test_a_draw_that_cancels_is_no_error():
    assert euler(Rademacher("s") ** 2 * W).strong_order(ONE) == HALF


def test_single_words_do_not_settle_a_weak_order():
    report = Integrator.taylor(2, "variance", mean_grades=2).weak_order(ONE, explain=True)
    assert report.order == 1
    assert len(report.indices) == 2
    assert report.mean == expectation(report.indices[0] * report.indices[1]) != 0


def test_why_an_order_stops():
    report = catalog.strang().strong_order(ONE, explain=True)
    assert (report.order, report.indices) == (1, (Word("01"),))
    assert (report.mean, report.variance) == (0, variance(Word("01") - t * W / 2))
    report = euler(W, "stratonovich").strong_order(ONE, explain=True)
    assert (str(report.indices), report.mean, report.variance) == ("(g'g,)", t / 2, None)
    assert "g′g" in str(report)


def test_an_exact_scheme_says_so():
    assert orders(Scheme.splitting({"1": W}), [1]) == (oo, oo)
    assert orders(catalog.strang(), Alphabet(1, fields=[lie_bracket("0", "1")])) == (oo, oo)
    assert "exact" in str(Integrator.lie(1).strong_order([1], explain=True))
    assert Scheme.splitting({"1": W}).leading_error([1]) == 0
    nilpotent = Alphabet([1, 2], fields=[lie_bracket(x, lie_bracket("1", "2")) for x in "12"])
    with limits(terms=2000), pytest.raises(TooLargeError, match="exact as far as the search"):
        Integrator.lie(2).strong_order(nilpotent)
    with pytest.raises(ShuffleAlgError, match="at least 12. The search ends at the grade 24"):
        Scheme.splitting({1: sqrt(t) * Normal("Z", 0, 1)}).weak_order([1])


def test_commuting_fields_do_not_make_a_wrong_flow_exact():
    assert Scheme.splitting({"1": 2 * W}).strong_order([1]) == 0
    assert Integrator.lie(1, "variance").strong_order(ODE) == 1


def test_an_order_that_depends_on_typed_unknowns_is_refused():
    with pytest.raises(ShuffleAlgError, match="depends on a"):
        Scheme.splitting({0: a * t}, {1: W}).strong_order(ONE)
    assert Integrator.sinhlog(1, a).strong_order(TWO) == HALF
    assert Scheme.splitting({0: a * t}, {1: W}, {0: (1 - a) * t}).strong_order(ONE) == 1


@pytest.mark.parametrize("value", [0, HALF, 1, -1])
def test_orders_under_a_correlation(value):
    general = Alphabet(2, covariance=Matrix([[1, rho], [rho, 1]]))
    for scheme in (catalog.heun(2), catalog.ninomiya_victoir(2), catalog.milstein()):
        expected = orders(scheme, general.subs(rho, value))
        assert tuple(x.subs(rho, value) for x in orders(scheme, general)) == expected
    # Two noises that are one and the same have no area between them.
    assert catalog.heun(2).strong_order(general.subs(rho, value)) == (HALF if value**2 < 1 else 1)


def test_an_ito_integral_in_a_coefficient_follows_the_covariance():
    scheme = Scheme.splitting({1: W, 0: t + 2 * Ito("11") - W**2 + 4 * t})
    assert scheme.strong_order(Alphabet(1, covariance=Matrix([[4]]))) == 1
    assert scheme.strong_order(ONE) == 0


def test_the_calculus_of_the_alphabet_changes_no_order_of_a_splitting_or_tableau():
    for scheme in (catalog.strang(2), catalog.heun(2), catalog.ninomiya_victoir(2)):
        assert orders(scheme, Alphabet(2, calculus="ito")) == orders(scheme, TWO)


@pytest.mark.parametrize("jumps", [exp(v) - 1, exp(v) - 1 - v], ids=str)
def test_orders_with_jumps(jumps):
    marcus = Alphabet(2, cumulants=Lambda((u, v), u**2 / 2 + rate * jumps))
    ito = marcus._replace(calculus="ito")
    for depth in (1, 2, 3):
        assert Integrator.taylor(depth).strong_order(ito) == S(depth) / 2
        assert Integrator.antisymmetric(depth).strong_order(ito) == S(depth) / 2
    assert Integrator.taylor(2).strong_order(marcus) == 0


def test_what_a_driver_cannot_support_is_refused():
    poisson = Alphabet(1, cumulants=Lambda(v, exp(v) - 1), calculus="ito")
    for ask in (
        lambda: catalog.heun().strong_order(poisson),
        lambda: catalog.milstein().weak_order(poisson),
        lambda: catalog.milstein().leading_error(poisson),
        lambda: catalog.milstein().strong_order(Alphabet(1, means=lambda word: 0 if word else 1)),
    ):
        with pytest.raises(ShuffleAlgError, match="supported only if"):
            ask()


def test_the_mean_in_the_exponent_keeps_the_orders():
    for depth, grading in [(1, "variance"), (2, "variance"), (2, "length"), (3, "variance")]:
        inside = Integrator.lie(depth, grading, mean="exponent")
        assert inside.strong_order(TWO) == Integrator.lie(depth, grading).strong_order(TWO)
    series = Integrator.lie(2, mean="exponent").series_expansion(ONE)
    assert series.in_brackets()["011"] == t**2 / 12


def test_the_conditions_of_high_order_strang():
    flows = {0: a * t}, {1: W / 2 + p * H}, {0: (1 - 2 * a) * t}, {1: W / 2 - p * H}, {0: a * t}
    family = Scheme.splitting(*flows)
    conditions = family.order_conditions(ONE, strong=THREE_HALVES)
    solutions = solve(conditions, [a, p], dict=True)
    assert len(conditions) == len(solutions) == 2
    assert {a: (3 - sqrt(3)) / 6, p: sqrt(3)} in solutions
    assert {family.subs(values).strong_order(ONE) for values in solutions} == {THREE_HALVES}


def test_the_family_of_sra1_and_its_best_member():
    additive = Alphabet(1, fields="additive")
    fields = {0: ([[0, 0], [c * t, 0]], [a * t, b * t]), 1: ([[0, 0], [p * W + q * U, 0]], [W, 0])}
    conditions = Scheme.runge_kutta(fields, "ito").order_conditions(additive, strong=THREE_HALVES)
    sra1 = {a: Rational(1, 3), b: Rational(2, 3), c: Rational(3, 4), p: 0, q: THREE_HALVES}
    assert solve(conditions, dict=True) == [sra1]

    # Its second stage, split in two that lie to either side, gives a family.
    drift = [[0, 0, 0], [c * t, 0, 0], [c * t, 0, 0]], [(1 - 2 * b) * t, b * t, b * t]
    noise = [[0, 0, 0], [q * U + p * sqrt(t), 0, 0], [q * U - p * sqrt(t), 0, 0]], [W, 0, 0]
    blank = Scheme.runge_kutta({0: drift, 1: noise}, "ito")
    values = solve(blank.order_conditions(additive, strong=THREE_HALVES), [b, c, p], dict=True)
    family = blank.subs(values[0])
    assert family.strong_order(additive) == THREE_HALVES
    assert family.subs(q, THREE_HALVES).excess(additive, over=catalog.sra1()) == 0
    assert solve(family.leading_error(additive).diff(q), q) == [Rational(6, 5)]
    assert family.subs(q, Rational(6, 5)).efficiency(additive, over=catalog.shark()).holds


def test_butchers_conditions():
    matrix = Matrix(4, 4, lambda i, j: Symbol(f"a{i}{j}") if j < i else 0)
    scheme = ode_tableau(matrix, symbols("b:4"))
    counts = [len(scheme.order_conditions(ODE, strong=order)) for order in (1, 2, 3, 4)]
    assert counts == [1, 2, 4, 8]
    assert scheme.order_conditions(ODE, strong=5) == [1]


def test_conditions_on_a_distribution_and_on_probabilities():
    rule = FiniteRV("z", {-a: p, 0: 1 - 2 * p, a: p})
    conditions = Scheme.splitting({1: sqrt(t) * rule}).order_conditions([1], weak=2)
    assert {(s[a] ** 2, s[p]) for s in solve(conditions, dict=True)} == {(3, Rational(1, 6))}
    forward, backward = Scheme.splitting({0: t}, {1: W}), Scheme.splitting({1: W}, {0: t})
    mixture = Scheme.mixture([(p, forward), (1 - p, backward)])
    assert mixture.order_conditions(ONE, weak=2) == [2 * p - 1]
    assert euler(sqrt(t) * Normal("Z", 0, rate)).order_conditions(ONE, weak=1) == [rate**2 - 1]


def test_conditions_that_hold_or_cannot():
    assert catalog.sriw1().order_conditions(ONE, strong=THREE_HALVES, weak=1) == []
    assert catalog.sriw1().order_conditions(ONE, weak=2) == [1]


def test_required_integrals_follow_the_fields():
    def spelled(scheme, alphabet):
        return " ".join("".join(map(str, w.letters)) for w in scheme.required_integrals(alphabet))

    assert spelled(catalog.taylor_three_halves(), ADDITIVE) == "1 2 01 02"
    assert spelled(catalog.taylor_three_halves(), COMMUTING) == "1 2 01 02"
    assert spelled(catalog.sriw1(), ONE) == "1 01"
    assert spelled(catalog.cubature(2), TWO) == ""
    area = Scheme.splitting({1: W, "12": Stratonovich("12")})
    assert (spelled(area, TWO), spelled(area, COMMUTING)) == ("1 12", "1")
    assert catalog.milstein().required_integrals(Alphabet(2, calculus="ito"))[-1] == Ito("12")
