"""Every public kind of result against every call that reads one: each pair is right or loud.

No result here comes from standard Brownian motion, so a call that fell back on that default would
give another answer.
"""

import copy
import pickle
from collections.abc import Callable
from functools import cache
from itertools import permutations
from typing import NamedTuple

import pytest
from sympy import (
    Derivative,
    Eq,
    Lambda,
    Matrix,
    S,
    Symbol,
    diff,
    exp,
    expand,
    integrate,
    lambdify,
    limit,
    series,
    solve,
    sqrt,
    stats,
    symbols,
)

from shufflealg import (
    SDE,
    Alphabet,
    Expansion,
    InnerProduct,
    Integrator,
    Ito,
    Scheme,
    ShuffleAlgError,
    Stratonovich,
    WordSpace,
    catalog,
    chen_strichartz,
    clear_caches,
    conditional_expectation,
    covariance,
    expansion,
    expectation,
    identity,
    t,
    to_ito,
    to_latex,
    to_lyndon,
    to_stratonovich,
    to_words,
    variance,
    verify,
)

a, h, rho, u, w, x, y = symbols("a h rho u w x y")
d = Symbol("d", integer=True, positive=True)
W, Z = Stratonovich("1"), stats.Normal("Z", 0, 1)
COVARIANCE = [[2, rho], [rho, 1]]
CORRELATED = Alphabet(2, covariance=COVARIANCE)
ITO = Alphabet(2, covariance=COVARIANCE, calculus="ito")
JUMPS = Lambda(u, rho * (exp(u) - 1))
OTHER = Alphabet(2, covariance=[[5, 1], [1, 5]])
SYSTEM = SDE([x, y], [0, 0], [[1, 0], [0, x]], "stratonovich", covariance=COVARIANCE)
GROWTH = SDE([y], [0], [[y]], "ito", covariance=[[rho]])


class Kind(NamedTuple):
    """A result, the alphabet that it came from, and where to look in it."""

    build: Callable
    alphabet: Alphabet
    place: object


def mixture_step():
    flows = ({"0": t, "1": W}, {"0": t, "1": 2 * W})
    branches = [(S.Half, Scheme.splitting(flow)) for flow in flows]
    return SDE([y], [0], [[1]], "stratonovich", covariance=[[rho]]).step(Scheme.mixture(branches))


KINDS = {
    "expansion": Kind(
        lambda: expansion(identity, WordSpace(CORRELATED, range(3))), CORRELATED, "12"
    ),
    "Itô expansion": Kind(lambda: expansion(identity, WordSpace(ITO, range(3))), ITO, "12"),
    "Lie series": Kind(lambda: chen_strichartz(CORRELATED, 2).exp(), CORRELATED, "12"),
    "series of a scheme": Kind(
        lambda: Integrator.taylor(2).series_expansion(CORRELATED), CORRELATED, "12"
    ),
    "flow of a scheme": Kind(
        lambda: Integrator.taylor(2).flow_expansion(CORRELATED, 2), CORRELATED, "12"
    ),
    "step": Kind(lambda: SYSTEM.step(Integrator.taylor(2)), CORRELATED, 1),
    "step of a tableau": Kind(lambda: SYSTEM.step(catalog.heun(2)), CORRELATED, 1),
    "step with a draw": Kind(
        lambda: GROWTH.step(Scheme.runge_kutta({"1": ([[0]], [W + sqrt(t) * Z])}, "ito")),
        Alphabet(1, covariance=[[rho]]),
        0,
    ),
    "step of a mixture": Kind(mixture_step, Alphabet(1, covariance=[[rho]]), 0),
    "step with jumps": Kind(
        lambda: SDE([y], [0], [[y]], "ito", cumulants=JUMPS).step(catalog.milstein()),
        Alphabet(1, cumulants=JUMPS),
        0,
    ),
}
each_kind = pytest.mark.parametrize("kind", KINDS)


@cache
def result_of(kind):
    return KINDS[kind].build()


def moments(result, kind, **options):
    """The mean and the second moment at the kind's place, with the whole result read."""
    place = KINDS[kind].place
    square = result.applyfunc(lambda entry: entry**2)
    return [expand(expectation(r, **options)[place]) for r in (result, square)]


def bare_entry(kind):
    """It is a plain expression, which cannot keep the driver, so taking it out is loud."""
    with pytest.warns(UserWarning, match="does not remember"):
        return result_of(kind)[KINDS[kind].place]


def true_moments(kind):
    """From the bare entry, with its alphabet given by hand."""
    entry, alphabet = bare_entry(kind), KINDS[kind].alphabet
    found = [expand(expectation(entry**n, alphabet=alphabet)) for n in (1, 2)]
    assert found != [expand(expectation(entry**n)) for n in (1, 2)]
    return found


KEEPING_THE_VALUE = {
    "nothing": lambda r: r,
    "to_ito": to_ito,
    "to_stratonovich": to_stratonovich,
    "to_words": to_words,
    "to_lyndon": to_lyndon,
    "expand": lambda r: r.expand(),
    "sum": lambda r: 2 * r - r,
    "subs": lambda r: (a * r).subs(a, 1),
    "diff": lambda r: (a * r).diff(a),
    "pickle": lambda r: pickle.loads(pickle.dumps(r)),
    "deepcopy": copy.deepcopy,
}


@pytest.mark.parametrize("call", KEEPING_THE_VALUE)
@each_kind
def test_the_driver_goes_through(kind, call):
    assert moments(KEEPING_THE_VALUE[call](result_of(kind)), kind) == true_moments(kind)


@each_kind
def test_a_value_goes_into_the_driver(kind):
    after = [moment.subs(rho, S.Half) for moment in true_moments(kind)]
    assert moments(result_of(kind).subs(rho, S.Half), kind) == after


@each_kind
def test_variance(kind):
    result, place, (mean, square) = result_of(kind), KINDS[kind].place, true_moments(kind)
    if isinstance(result, Expansion):
        with pytest.raises(ShuffleAlgError, match="alphabet=e.alphabet"):
            variance(result)
    else:
        assert expand(variance(result)[place, place] - square + mean**2) == 0


@each_kind
def test_conditioning(kind):
    result, (_, alphabet, place) = result_of(kind), KINDS[kind]
    if kind == "step with jumps":
        with pytest.raises(ShuffleAlgError, match="Brownian"):
            conditional_expectation(result, {w: W})
    else:
        found = conditional_expectation(result, {w: W})[place]
        assert found == conditional_expectation(bare_entry(kind), {w: W}, alphabet)


@pytest.mark.parametrize(
    "call",
    [expectation, to_ito, to_words, lambda r, alphabet: conditional_expectation(r, {}, alphabet)],
)
@each_kind
def test_another_driver_is_refused(kind, call):
    for alphabet in (OTHER, Alphabet(2)):
        with pytest.raises(ShuffleAlgError, match="another driver"):
            call(result_of(kind), alphabet=alphabet)


@each_kind
def test_its_own_alphabet_is_accepted(kind):
    assert moments(result_of(kind), kind, alphabet=KINDS[kind].alphabet) == true_moments(kind)


@each_kind
def test_verify(kind):
    """A conversion keeps the value only under the driver for which it was made."""
    result = result_of(kind)
    statement = Eq(result, to_ito(result), evaluate=False)
    if isinstance(result, Expansion):
        assert verify(statement, random_variables=True).holds
    else:
        with pytest.raises(ShuffleAlgError, match="neither a map nor a scalar"):
            verify(statement, random_variables=True)


@each_kind
def test_export(kind):
    assert to_latex(result_of(kind)) == to_latex(pickle.loads(pickle.dumps(result_of(kind))))


def test_two_results_must_have_one_driver():
    standard = SDE([y], [0], [[y]], "ito").step(catalog.milstein())
    for pair in permutations([standard, result_of("step with a draw")]):
        with pytest.raises(ShuffleAlgError, match="another driver"):
            covariance(*pair)


def test_the_readers_variables_stay_random():
    step = GROWTH.step(catalog.euler_maruyama(), variables={w: Ito("1")})
    assert step[0].has(w) and variance(step)[0] == covariance(step, y * W)[0] == rho * t * y**2
    assert expectation(step)[0] == y


@pytest.mark.filterwarnings("ignore:This entry is a plain")
def test_a_conversion_under_a_driver_remembers_it():
    plain = expansion(identity, WordSpace(Alphabet(2), range(3)))
    assert (
        variance(to_ito(plain, CORRELATED)["1"], alphabet=to_ito(plain, CORRELATED).alphabet)
        == 2 * t
    )


# The step length.


@pytest.mark.parametrize("new", [h, 2 * t, 1])
@pytest.mark.parametrize(
    "call",
    [
        lambda e, new: e.subs(t, new),
        lambda e, new: e.subs({t: new, a: 2}, simultaneous=True),
        lambda e, new: e.xreplace({t: new}),
        lambda e, new: Matrix([e]).subs(t, new),
        lambda e, new: Expansion({"1": e}, 1).subs(t, new),
    ],
)
def test_another_step_length_is_loud(call, new):
    clear_caches()  # SymPy would repeat an earlier answer without asking the integral
    with pytest.warns(UserWarning, match="remain those of a step of length t"):
        call(a * (W**2 - t), new)


def test_a_step_is_loud_too():
    clear_caches()
    with pytest.warns(UserWarning, match="remain those"):
        result_of("step").subs(t, h)


@pytest.mark.filterwarnings("error")
def test_integrals_stay_unknowns_where_that_is_right():
    clear_caches()
    e = y * W + a * (W**2 - t) + t * Ito("10")
    assert lambdify([y, a, W, Ito("10")], e.subs(t, 0.25))(1, 2, 3, 4) == 21.5
    assert e.subs({t: 1, W: 2, Ito("10"): 0}) == 2 * y + 3 * a
    assert e.subs(t, 0.25).free_symbols == {y, a}
    assert (e.expand().coeff(t), e.diff(W)) == (Ito("10") - a, y + 2 * a * W)
    assert solve(a * W - W) == [1] and solve(e, Ito("10")) == [(a * t - a * W**2 - y * W) / t]
    assert series(exp(t) * W, t, 0, 2).removeO() == W + t * W
    assert integrate(e, (a, 0, 2)).has(W) and limit(e, a, 0) == e.subs(a, 0)


def test_derivatives_in_t():
    e = y * Ito("10") ** 2 + t * Stratonovich("120")
    assert Ito("10").diff(t) == Ito("100").diff(t, 2) == Ito("1")
    assert expectation(e.diff(t)) == expectation(e).diff(t)
    assert Matrix([y * Ito("10")]).diff(t) == Matrix([y * Ito("1")])
    assert Expansion({"1": y * Ito("10")}, 1).diff(t)["1"] == y * Ito("1")
    for call in (W.diff, lambda t: diff(y * W, t), lambda t: Derivative(W**2, t).doit()):
        with pytest.raises(ShuffleAlgError, match="no derivative"):
            call(t)


@pytest.mark.parametrize(
    "call",
    [lambda: integrate(W, t), lambda: integrate(y * W, (t, 0, h)), lambda: limit(W**2 / t, t, 0)],
)
def test_integrals_and_limits_in_t_are_loud(call):
    with pytest.warns(UserWarning, match="for constants"):
        call()


def test_held_results_keep_t():
    norm, space = InnerProduct(identity, identity), WordSpace([1], 2)
    assert norm.diff(t) != 0 and norm.subs(t, 1) != norm.subs(t, 2)
    assert expectation.subs(t, h)("11") == h / 2
    assert verify(Eq(norm.diff(t), 0), space).holds is not True


# The grade of a cut, and the number of noises.


def test_a_cut_series_stays_cut():
    cut = result_of("expansion")
    for derived in (expectation(cut), to_ito(cut), conditional_expectation(cut, {w: W}), cut * cut):
        with pytest.raises(ShuffleAlgError, match="stops at"):
            derived["111"]


def test_a_cut_step_keeps_its_remainder_through_a_conversion():
    step = SDE([y], [y**2], [[y]], "stratonovich").step(catalog.strang())
    assert all("O" in to_latex(shown) for shown in (step, to_ito(step), expectation(step)))
    assert "dots" in to_latex(variance(step))


@pytest.mark.parametrize("call", [expectation, to_ito, to_stratonovich, to_words])
def test_a_series_for_every_number_of_noises(call):
    general, two = (expansion(identity, WordSpace(Alphabet(n), range(3))) for n in (d, 2))
    assert not (call(general).subs(d, 2) - call(two)).expand().items()
