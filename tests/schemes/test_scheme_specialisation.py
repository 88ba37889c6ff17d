"""Numbers that are put in before a question and after it give the same answer."""

from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import AWKWARD, points
from sympy import I, Matrix, Rational, S, Symbol, sqrt

from shufflealg import Alphabet, Gram, Integrator, Scheme, ShuffleAlgError, Stratonovich, t

W, U = Stratonovich("1"), Stratonovich("10") / t
fewer = settings(max_examples=max(settings().max_examples // 3, 1))

# A scheme's coefficients are real, and t is no parameter.
scalars = st.sampled_from(
    [S(x) for x in (0, 1, S.Half, *AWKWARD) if not S(x).has(t, I)]
    + [Symbol("b"), Symbol("b") - Rational(1, 2)]
)
alphabets = st.sampled_from(
    [
        Alphabet(1),
        Alphabet(1, fields="additive"),
        Alphabet(1, calculus="ito"),
        Alphabet(1, covariance=Matrix([[2]])),
    ]
)


def splitting(x, y):
    return Scheme.splitting({0: x * t}, {1: W, "01": y * t * (U - W / 2)}, {0: (1 - x) * t})


def tableau(x, y):
    drift, noise = [[0, 0], [t, 0]], [[0, 0], [y * U + x * sqrt(t), 0]]
    return Scheme.runge_kutta({0: (drift, [(1 - x) * t, x * t]), 1: (noise, [W, 0])}, "ito")


def mixture(x, y):
    return Scheme.mixture([(S(1) / 3, splitting(x, y)), (S(2) / 3, tableau(y, x))])


def integrator(x, y):
    return Integrator.perturbed_sinhlog(2, x * y, "variance")


schemes = st.builds(
    lambda make, x, y: make(x, y),
    st.sampled_from([splitting, tableau, mixture, integrator]),
    scalars,
    scalars,
)


def without_t(point):
    return {symbol: value for symbol, value in point.items() if symbol != t}


def vanishes(expr):
    return abs(expr.subs(t, 2).evalf(50, chop=True)) < 1e-30


def assert_same_error(general, special):
    """Where the numbers remove the leading term, the special error starts at a higher power."""
    entries = general.atoms(Gram) | special.atoms(Gram)
    general, special = general.expand(), special.expand()
    if not all(vanishes(general.coeff(entry)) for entry in entries):
        assert all(vanishes(general.coeff(entry) - special.coeff(entry)) for entry in entries)


@fewer
@given(schemes, alphabets, points.map(without_t))
def test_leading_errors_and_excess(scheme, alphabet, point):
    special, rival = scheme.subs(point), splitting(S.Half, S.Zero)
    assert_same_error(scheme.leading_error(alphabet).subs(point), special.leading_error(alphabet))
    assert_same_error(scheme.excess(alphabet, rival).subs(point), special.excess(alphabet, rival))


@fewer
@given(schemes, alphabets, points.map(without_t), st.sampled_from(["strong", "weak"]))
def test_orders_and_their_conditions(scheme, alphabet, point, kind):
    order = getattr(scheme.subs(point), f"{kind}_order")(alphabet)
    for wanted in (1, Rational(3, 2)):
        conditions = scheme.order_conditions(alphabet, **{kind: wanted})
        assert all(vanishes(c.subs(point)) for c in conditions) == (order >= wanted)
    try:
        assert getattr(scheme, f"{kind}_order")(alphabet) == order
    except ShuffleAlgError as error:
        assert "The order depends on" in str(error)


@fewer
@given(schemes, alphabets, points.map(without_t))
def test_required_integrals_and_efficiency(scheme, alphabet, point):
    special, rival = scheme.subs(point), splitting(S.Zero, S.Zero)
    assert set(special.required_integrals(alphabet)) <= set(scheme.required_integrals(alphabet))
    general, verdict = (m.efficiency(alphabet, over=rival) for m in (scheme, special))
    if general.holds and general.space == verdict.space:
        assert verdict.holds
    if verdict.holds is False:
        assert verdict.sides[0] > verdict.sides[1]
