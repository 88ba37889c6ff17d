"""The same questions to every kind of scheme. Each answer is checked against another."""

import copy
import pickle

import pytest
import sympy
import toy_schemes
from sympy import Rational, S, Symbol, latex, pretty, srepr

import shufflealg
from shufflealg import (
    SDE,
    Alphabet,
    Integrator,
    Scheme,
    ShuffleAlgError,
    Stratonovich,
    catalog,
    check_certificate,
    expectation,
    t,
    to_latex,
)
from shufflealg.schemes.kinds.definition import Definition
from shufflealg.schemes.scheme import definition_of, scheme_of

y, W, ONE = Symbol("y"), Stratonovich("1"), Alphabet(1)
GBM = SDE([y], [-y], [[y / 2]], "stratonovich")
PENDULUM = SDE([y], [sympy.sin(y)], [[sympy.cos(y)]], "stratonovich")
ROUNDED = {0: ([[], [t]], [0.5 * t, 0.5 * t]), 1: ([[], [W]], [0.5 * W, 0.5 * W])}

# Each has the strong order 1 for one noise.
KINDS = {
    "splitting": catalog.strang(),
    "tableau": catalog.platen(),
    "implicit tableau": catalog.midpoint(),
    "rounded": Scheme.runge_kutta(ROUNDED, "stratonovich", tolerance=1e-12, name="a & <b>"),
    "mixture": Scheme.mixture([(S.Half, catalog.heun()), (S.Half, catalog.strang())]),
    "function": Integrator.lie(1),
    "projected": Integrator.projected(1),
    "antisymmetric": Integrator.antisymmetric(1),
    "formula": Scheme.from_formula({y: y * (1 - t + W / 2 + W**2 / 8)}),
    "toy series": scheme_of(toy_schemes.CutExponential(2)),
    "toy flow": scheme_of(toy_schemes.WongZakai()),
}
every_kind = pytest.mark.parametrize("scheme", KINDS.values(), ids=KINDS)
general = {name: scheme for name, scheme in KINDS.items() if name != "formula"}
every_general_kind = pytest.mark.parametrize("scheme", general.values(), ids=general)


def kinds_below(kind):
    return {leaf for sub in kind.__subclasses__() for leaf in kinds_below(sub)} or {kind}


def test_no_kind_of_the_package_is_left_out():
    ours = {kind for kind in kinds_below(Definition) if kind.__module__.startswith("shufflealg.")}
    assert ours <= {type(definition_of(scheme)) for scheme in KINDS.values()}


@every_general_kind
def test_orders_agree_with_conditions_errors_and_an_equation(scheme):
    assert scheme.strong_order(ONE) == PENDULUM.strong_order(scheme) == 1
    assert scheme.order_conditions(ONE, strong=1, weak=scheme.weak_order(ONE)) == []
    assert scheme.order_conditions(ONE, strong=Rational(3, 2)) == [1]
    assert (scheme.leading_error(ONE) / t**3).expand().free_symbols.isdisjoint({t})


def test_a_formula_refuses_questions_about_all_equations():
    for ask in ("strong_order", "weak_order", "leading_error", "required_integrals", "efficiency"):
        with pytest.raises(ShuffleAlgError, match="belongs to one equation"):
            getattr(KINDS["formula"], ask)(ONE)


def test_a_formula_is_simulated():
    dW = pytest.importorskip("numpy").array([0.5, -1.0])
    end = GBM.simulate(KINDS["formula"], [1], 1, 2, dW=dW)[0, -1, 0]
    assert end == pytest.approx((0.5 + 0.25 + 1 / 32) * (0.5 - 0.5 + 1 / 8))


def test_a_kind_that_lists_no_integrals_says_so():
    with pytest.raises(ShuffleAlgError, match="does not say which integrals"):
        KINDS["toy flow"].required_integrals(ONE)


@every_kind
def test_the_step_has_the_local_error(scheme):
    flow = sum((W / 2 - t) ** k / sympy.factorial(k) for k in range(4))
    step = GBM.step(scheme, keep=4)[0].subs(y, 1)
    error = sympy.expand(expectation((flow - step) ** 2))
    assert error.coeff(t, 3) * t**3 == GBM.local_error(scheme, [1], 3, keep=4)


@every_general_kind
def test_simulated_paths_have_the_global_error(scheme):
    numpy = pytest.importorskip("numpy")
    dW = numpy.random.default_rng(0).normal(0, 0.5, (4000, 4, 1))
    ends = GBM.simulate(scheme, [1], 1, 4, paths=4000, seed=0, dW=dW)[:, -1, 0]
    sampled = numpy.mean((ends - numpy.exp(dW.sum(axis=(1, 2)) / 2 - 1)) ** 2)
    if scheme is KINDS["implicit tableau"]:
        with pytest.raises(ShuffleAlgError, match="implicit in the noise"):
            GBM.global_error(scheme, [1], 1, 4)
        exact = GBM.global_error(scheme, [1], 1, 4, keep=9, digits=3)
    else:
        exact = GBM.global_error(scheme, [1], 1, 4, digits=3)
    assert sampled == pytest.approx(float(exact), rel=0.4, abs=1e-20)


@every_kind
def test_it_prints_and_is_rebuilt(scheme):
    names = {**vars(sympy), **vars(shufflealg), **vars(toy_schemes), "y": y}
    for text in (str(scheme), srepr(scheme)):
        rebuilt = eval(text, names)
        assert getattr(rebuilt, "_definition", rebuilt) == definition_of(scheme)
    assert pretty(scheme) and latex(scheme) and to_latex(scheme)


@every_kind
def test_copies_are_equal_and_keep_the_name(scheme):
    unused = Symbol("unused")
    for other in (
        pickle.loads(pickle.dumps(scheme)),
        copy.deepcopy(scheme),
        scheme.subs(unused, 1),
    ):
        assert (type(other), other, hash(other)) == (type(scheme), scheme, hash(scheme))
        assert other.name == scheme.name


@every_general_kind
def test_a_comparison_is_saved_and_checked(scheme, tmp_path):
    verdict = scheme.efficiency(ONE, over=catalog.euler_maruyama())
    verdict.save(tmp_path / "comparison.json")
    assert verdict.holds
    assert check_certificate(tmp_path / "comparison.json").statement == verdict.statement


@pytest.mark.parametrize("kind", [Scheme, Integrator])
def test_dir_lists_only_what_users_may_call(kind):
    assert {"recipe", "definition", "defined_by", "step_series", "family"}.isdisjoint(dir(kind))
