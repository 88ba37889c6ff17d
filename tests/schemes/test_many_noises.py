"""Work by patterns of letters, against the same work on every word."""

import pytest
from sympy import Eq, Piecewise, Rational, S, Symbol, log, oo, sqrt

from shufflealg import (
    SDE,
    Alphabet,
    Integrator,
    Scheme,
    ShuffleAlgError,
    Stratonovich,
    TooLargeError,
    catalog,
    t,
)
from shufflealg.schemes.scheme import definition_of
from shufflealg.schemes.series.step_series import StepSeries

d, k = Symbol("d", integer=True, positive=True), Symbol("k")
J = Stratonovich


def family(noises):
    H = {i: J(i, 0) / t - J(i) / 2 for i in range(1, noises + 1)}
    first, second = ({i: J(i) / 2 + sign * k * H[i] for i in H} for sign in (1, -1))
    return Scheme.splitting({0: t / 4}, first, {0: t / 2}, second, {0: t / 4})


def by_patterns(scheme, alphabet):
    return definition_of(scheme).step_series(alphabet).by_patterns().is_by_patterns


@pytest.mark.parametrize("fields", ["free", "commuting", "additive"])
@pytest.mark.parametrize(
    "scheme",
    [
        catalog.heun(3),
        catalog.shark(3),
        catalog.strang(3),
        Integrator.lie(1),
        Integrator.sinhlog(2),
    ],
    ids=lambda scheme: scheme.name or str(scheme),
)
def test_patterns_change_no_report(scheme, fields, monkeypatch):
    alphabet = Alphabet(
        3, fields=fields, calculus="ito" if scheme.name == "Strang" else "stratonovich"
    )

    def reports():
        return [ask(alphabet, explain=True) for ask in (scheme.strong_order, scheme.weak_order)]

    assert by_patterns(scheme, alphabet)
    quick = reports()
    monkeypatch.setattr(StepSeries, "by_patterns", lambda series: series)
    assert quick == reports()


def test_patterns_change_no_condition(monkeypatch):
    alphabet = Alphabet(3, fields="commuting")
    quick = family(3).order_conditions(alphabet, strong=1.5, weak=1)
    monkeypatch.setattr(StepSeries, "by_patterns", lambda series: series)
    assert quick == family(3).order_conditions(alphabet, strong=1.5, weak=1) != []


@pytest.mark.parametrize(
    ("flow", "order"),
    [
        ({1: J(1), 2: J(2), 3: J(3), 4: 2 * J(4)}, 0),
        ({1: J(1), 2: J(2), 3: J(4), 4: J(3)}, 0),
        ({i: J(i) + sqrt(t) for i in range(1, 5)}, -S.Half),
    ],
)
def test_the_symmetry_is_checked(flow, order):
    scheme = Scheme.splitting({0: t, **flow})
    assert not by_patterns(scheme, Alphabet(4))
    assert scheme.strong_order(Alphabet(4)) == order


def test_many_noises():
    assert Integrator.taylor(3).strong_order(Alphabet(30)) == Rational(3, 2)
    assert Integrator.taylor(2, "variance").strong_order(Alphabet(100)) == 1
    assert catalog.sra1(20).weak_order(Alphabet(20, fields="additive")) == 2


def test_a_global_claim_is_refuted_with_few_of_many_noises():
    verdict = Integrator.sinhlog(2).efficiency(Alphabet(12), error="global")
    sde, _ = SDE.from_witness(verdict)
    assert (verdict.holds, verdict.space.alphabet, sde.diffusion.cols) == (False, Alphabet(12), 12)


INTEGRATORS = [
    Integrator.lie(1),
    Integrator.taylor(2, "variance", mean_grades=0),
    Integrator.sinhlog(1, 2),
    Integrator.antisymmetric(1),
    Integrator.projected(1),
]


@pytest.mark.parametrize("calculus", ["stratonovich", "ito"])
@pytest.mark.parametrize("method", INTEGRATORS, ids=str)
def test_a_symbolic_number_of_noises(method, calculus):
    def answers(noises):
        alphabet = Alphabet(noises, calculus=calculus)
        questions = method.strong_order, method.weak_order, method.leading_error, method.excess
        rival = Integrator.lie(2, "variance")
        return [*(ask(alphabet) for ask in questions), method.excess(alphabet, over=rival)]

    general = answers(d)
    for noises in (1, 3):
        for formula, value in zip(general, answers(noises), strict=True):
            special = formula.subs(d, noises).doit()
            assert special == value or (special - value).expand().cancel() == 0


def test_a_table_clears_denominators():
    table = Integrator.sinhlog(1, k).order_conditions([1], strong=1, explain=True)
    assert table.conditions == [k - 1]


def test_cases_are_given_only_where_they_differ():
    assert Integrator.lie(1).strong_order(Alphabet(d)) == Piecewise((1, Eq(d, 1)), (S.Half, True))
    any_count = Symbol("m", integer=True, nonnegative=True)
    assert Integrator.lie(1).strong_order(Alphabet(any_count)).subs(any_count, 0) == oo
    assert Integrator.taylor(3).strong_order(Alphabet(d)) == Rational(3, 2)
    assert Integrator.sinhlog(1, k).strong_order([1]) == Piecewise((1, Eq(k, 1)), (S.Half, True))
    assert Integrator.sinhlog(1, k).strong_order([1, 2]) == S.Half
    assert Integrator.sinhlog(1, Symbol("k", negative=True)).strong_order([1]) == S.Half
    assert Integrator(lambda x: log(x) + k * (x - 1), 1).strong_order([1]).subs(k, 0) == oo


@pytest.mark.parametrize("values", [(0, 0), (1, 0), (2, -1), (S.Half, S.Half), (3, 1)])
def test_an_order_in_two_symbols(values):
    symbols = k, Symbol("m")
    point = dict(zip(symbols, values, strict=True))
    near_log = Integrator(lambda x: log(x) + (k - symbols[1]) * (x - 1), 1)
    for method in (Integrator.sinhlog(1, sum(symbols)), near_log):
        assert method.strong_order([1]).subs(point) == method.subs(point).strong_order([1])


@pytest.mark.parametrize(
    "ask",
    [
        lambda: Integrator.projected(1).strong_order(Alphabet(d, drift=False)),
        lambda: catalog.heun().leading_error(Alphabet(d)),
        lambda: catalog.milstein().order_conditions(Alphabet(d), strong=2),
        lambda: catalog.milstein().required_integrals(Alphabet(d)),
    ],
)
def test_what_needs_a_number_of_noises(ask):
    with pytest.raises(ShuffleAlgError, match=r"Alphabet\(2\)"):
        ask()


def nested_mixtures():
    scheme = catalog.strang()
    for _ in range(40):
        scheme = Scheme.mixture([(S.Half, scheme), (S.Half, scheme)])


@pytest.mark.parametrize(
    "ask",
    [
        lambda: catalog.cubature(1000),
        lambda: catalog.heun(10**6),
        lambda: catalog.ninomiya_victoir(10**9),
        lambda: catalog.theta(1, 10**7),
        lambda: Integrator.sinhlog(10**6).efficiency(Alphabet(2), error="global"),
        lambda: Integrator.sinhlog(10**6).strong_order(Alphabet(2)),
        lambda: catalog.euler_maruyama().order_conditions(Alphabet(1), weak=10**6),
        lambda: catalog.heun(0).order_conditions(Alphabet(0), strong=10**3),
        lambda: Scheme.splitting({1: J(1) ** 10**6 / t ** Rational(10**6 - 1, 2)}).weak_order([1]),
        nested_mixtures,
    ],
)
def test_a_size_that_follows_from_the_input_is_refused(ask):
    with pytest.raises(TooLargeError):
        ask()
