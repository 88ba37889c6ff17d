import pytest
from sympy import (
    CRootOf,
    FiniteSet,
    I,
    Interval,
    Lambda,
    Rational,
    S,
    Symbol,
    Union,
    cos,
    oo,
    pi,
    sin,
    sqrt,
    symbols,
)

from shufflealg import (
    Alphabet,
    Gram,
    Integrator,
    ShuffleAlgError,
    WordSpace,
    check_certificate,
    coshlog,
    identity,
    reversal,
    sinhlog,
    t,
    verify,
)
from shufflealg import InnerProduct as IP

e, x = Symbol("e", real=True), Symbol("x")
sh, ch = sinhlog(identity), coshlog(identity)
SPACE = WordSpace([1, 2], 2)
NORM = IP(identity, identity)
A, B, C = Gram("1", "1"), Gram("1", "2"), Gram("2", "2")


def test_the_perturbed_sinhlog():
    verdict = Integrator.perturbed_sinhlog(1, e).efficiency([1, 2])
    assert (verdict.region, verdict.holds) == (Interval(-S.Half, S.Half), False)
    assert verdict.values[e] not in verdict.region and verdict.sides[0] > verdict.sides[1]


def test_the_epsilon_class_and_its_pole():
    assert Integrator.sinhlog(2, e).efficiency([1, 2]).region == Interval(0, oo)
    # With one noise and an even depth the margin is zero, and the method is still undefined at -1.
    verdict = Integrator.sinhlog(2, e).efficiency([1])
    assert verdict.holds and verdict.region == S.Reals - FiniteSet(-1)


def test_sinhlog_is_the_only_efficient_power():
    method = Integrator(Lambda(x, (x**e - x**-e) / (2 * e)), 2)
    assert method.efficiency([1, 2]).region == FiniteSet(-1, 1)


@pytest.mark.parametrize(
    ("margin", "region"),
    [
        (A + 2 * e * B + 2 * C, Interval(-sqrt(2), sqrt(2))),
        (A + 2 * (e**2 - 3) * B, FiniteSet(-sqrt(3), sqrt(3))),
        (2 * (e - 1) * B, FiniteSet(1)),
        ((e**3 - e - 1) * A + C, Interval(CRootOf(x**3 - x - 1, 0), oo)),
        (A + (e**3 - e - 1) * B, FiniteSet(CRootOf(x**3 - x - 1, 0))),
        (A / e + C, Interval.open(0, oo)),
        (e**2 * (e - 1) * A + C, Union(FiniteSet(0), Interval(1, oo))),
        ((e - sqrt(2)) * A + C, Interval(sqrt(2), oo)),
        (A + 2 * e * B + e**2 * C, S.Reals),
        (e * A - C, S.EmptySet),
        (A + 1 - e**2, Interval(-1, 1)),
        (t * (A + e * t * C), Interval(0, oo)),
    ],
)
def test_singular_matrices_poles_and_isolated_points(margin, region):
    verdict = verify(margin >= 0)
    assert verdict.region == region and verdict.holds is (region == S.Reals)


def test_a_strict_inequality_loses_its_ends():
    assert verify(A + 1 - e**2 > 0).region == Interval.open(-1, 1)
    verdict = verify(A + (e**2 - 2) ** 2 > 0)
    assert verdict.holds is False and abs(verdict.values[e]) == sqrt(2)


@pytest.mark.parametrize(
    ("facts", "holds"),
    [({"integer": True}, True), ({"real": True}, False), ({"negative": True}, True), ({}, False)],
)
def test_holds_follows_from_the_assumptions(facts, holds):
    k = Symbol("k", **facts)
    assert verify(k * (k - 1) * A + C >= 0).holds is holds


def test_a_symbol_that_may_be_complex_proves_nothing():
    verdict = verify(A + 2 * x * B + x**2 * C >= 0)
    assert verdict.holds is None and verdict.region == S.Reals and "real" in verdict.scope
    assert verify(A + 2 * I * B - C >= 0).holds is not True


def test_a_pivot_that_vanishes_at_the_only_allowed_values():
    k = Symbol("k", integer=True, nonnegative=True)
    assert verify(k * A + 2 * (k - 1) * B + (k - 1) ** 2 * C >= 0).values[k] == 0


def test_t_is_a_parameter_where_it_does_not_scale_out():
    verdict = verify(t * NORM <= 2 * NORM, SPACE)
    assert (verdict.parameter, verdict.region) == (t, Interval.Lopen(0, 2))
    assert verify(A + 2 * sqrt(t) * B + (t + 1) * C >= 0).holds
    assert verify((sqrt(t) - 2) * A + C >= 0).region == Interval(4, oo)
    narrow = verify(((t - Rational(7, 3)) ** 2 - Rational(1, 10**6)) * A + C >= 0)
    assert narrow.holds is False and abs(narrow.values[t] - Rational(7, 3)) < Rational(1, 1000)
    assert verify(IP(sh, sh) >= 0, WordSpace([0, 1], range(3))).region is None


def test_irrational_numbers_are_decided_exactly():
    assert verify(A + 2 * sqrt(3) * B + 3 * C >= 0).holds
    assert verify(A + 2 * sqrt(3) * B + (3 - Rational(1, 10**50)) * C >= 0).holds is False
    assert verify(A + 2 * sin(1) * B + (1 - cos(1) ** 2) * C >= 0).holds
    assert verify(A + 2 * pi * B + 9 * C >= 0).holds is False


def test_several_parameters():
    p, q = symbols("p q", positive=True)
    assert verify(p * IP(sh, sh) + q * IP(ch, ch) >= 0, SPACE).holds
    verdict = verify(p * A + 2 * B + q * C >= 0)
    assert verdict.holds is False and verdict.values[p] * verdict.values[q] < 1


@pytest.mark.parametrize(
    "statement",
    [
        IP(identity + e * reversal, identity + e * reversal) >= 0,
        IP(identity + sqrt(3) * reversal, identity + sqrt(3) * reversal) >= 0,
        IP(identity + e * reversal, identity + e * reversal) >= NORM,
        (t**2 - t + 1) * IP(sh, sh) + IP(ch, ch) >= 0,
    ],
)
def test_their_certificates_check(statement, tmp_path):
    verdict = verify(statement, WordSpace(Alphabet(1), 2))
    verdict.save(tmp_path / "saved.json")
    assert check_certificate(tmp_path / "saved.json").holds is verdict.holds


def test_a_region_is_headed_as_partly_true_and_is_plotted():
    figure = pytest.importorskip("matplotlib.figure")
    verdict = Integrator.sinhlog(1, Symbol("a", real=True)).efficiency([1, 2])
    assert verdict.holds is False and str(verdict).startswith(
        "holds in part: exactly for a ∈ [0, ∞)"
    )
    ax = verdict.plot(figure.Figure().subplots())
    assert [list(line.get_xdata()) for line in ax.lines[1:]] == [[0, ax.get_xlim()[1]], [0]]
    never = Integrator.sinhlog(1, Symbol("a", negative=True)).efficiency([1, 2])
    assert str(never).startswith("FAILS")
    with pytest.raises(ShuffleAlgError, match="no region"):
        Integrator.sinhlog(1).efficiency([1, 2]).plot()
