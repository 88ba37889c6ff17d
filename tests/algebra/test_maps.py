from fractions import Fraction

import pytest
import reference
import sympy
from hypothesis import given
from hypothesis import strategies as st
from strategies import as_sum, epsilon, letter_tuples, maps, rationals, sums
from sympy import Abs, Add, Lambda, Mul, Rational, S, Symbol, collect, diff, expand, log, sqrt

from shufflealg import (
    Endomorphism,
    EndomorphismSymbol,
    ShuffleAlgError,
    TooLargeError,
    Word,
    antipode,
    apply_star,
    augmentation,
    coefficient,
    concat,
    coshlog,
    dynkin,
    exp_star,
    expectation,
    identity,
    lie_bracket,
    limits,
    linear_map,
    log_star,
    parity,
    projection,
    reversal,
    shuffle,
    sinhlog,
    t,
    terms,
    truncation,
    unit,
)

J, x, k = augmentation, Symbol("x"), Symbol("k")
P, Q = projection(1), reversal @ projection(2)


def as_reference(X):
    return lambda word: terms(X(word))


def test_basic_maps():
    y = 5 + Word("012") + Word("10")
    assert (unit(y), J(y), identity(y)) == (5, y - 5, y)
    assert antipode(y) == 5 - Word("210") + Word("01")
    assert reversal(y) == 5 + Word("210") + Word("01")
    assert parity(y) == 5 - Word("012") + Word("10")
    assert (projection(2)(y), truncation(2)(y)) == (Word("10"), 5 + Word("10"))
    assert truncation(3, "variance")(y) == 5 + Word("10")
    assert dynkin(5 + Word("012")) == lie_bracket(lie_bracket("0", "1"), "2")


def test_published_logarithm():
    thirds = Word("123") + Word("321")
    sixths = Word("132") + Word("213") + Word("231") + Word("312")
    assert log_star(identity)("123") == thirds / 3 - sixths / 6


@given(maps, maps, letter_tuples(4))
def test_operations_match_their_definitions(X, Y, word):
    left, right = as_reference(X), as_reference(Y)
    assert terms((X * Y)(word)) == reference.convolve(left, right)(word)
    assert terms((X @ Y)(word)) == reference.apply(left, right(word))
    assert (X - t * Y + 2)(word) == expand(X(word) - t * Y(word) + 2 * unit(word))


@given(maps, sums(), sums())
def test_maps_are_linear(X, y, z):
    assert X(y + epsilon * z) == expand(X(y) + epsilon * X(z))


@given(maps, st.lists(rationals, min_size=5, max_size=5), letter_tuples(4))
def test_any_series_of_any_map(X, coefficients, word):
    center = X(1)
    f = Lambda(x, sum(c * (x - center) ** n for n, c in enumerate(coefficients)))
    expected = reference.series(coefficients, as_reference(X))(word)
    assert terms(apply_star(f, X)(word)) == expected


@pytest.mark.parametrize(
    "word", [(1, 2, 3, 4, 5, 6), (1, 0, 1, 2, 1, 0, 2), (1,) * 7, (1, 2, 2, 1, 1, 2)]
)
@pytest.mark.parametrize(
    "inner", [identity, truncation(2) + 3 * projection(4), truncation(3, "variance")]
)
def test_descent_routes_on_long_words(word, inner):
    coefficients = [0] + [Fraction((-1) ** (n + 1), n) for n in range(1, len(word) + 1)]
    assert terms(log_star(inner)(word)) == reference.series(coefficients, as_reference(inner))(word)


def test_nothing_recurses_on_length():
    long = Word("12" * 1000)
    assert (antipode @ parity)(long) == Word("21" * 1000)
    assert (truncation(1) * identity)("1" * 1500) == 1501 * Word("1" * 1500)
    assert sinhlog(identity)("12" * 200) == (Word("12" * 200) - Word("21" * 200)) / 2
    assert log_star(identity)("1" * 200) == 0


def test_powers():
    value = (identity**k)("12")
    assert value == expand(k * (k + 1) / 2 * Word("12") + k * (k - 1) / 2 * Word("21"))
    for power in (-2, 0, 3, S.Half):
        assert (identity**k).subs(k, power)("12") == value.subs(k, power)
    root = (4 * reversal + P) ** S.Half
    assert (root * root)("1201") == (4 * reversal + P)("1201")
    assert coefficient(((2 * identity) ** k)("1"), "1") == 2**k * k
    n = Symbol("n", integer=True, positive=True)
    assert (J**n)("12").subs(n, 2) == (J**2)("12") == shuffle("1", "2")


def test_a_map_that_moves_the_empty_word_has_whole_powers_only():
    X = linear_map(lambda w: concat(w, "1"), "append")
    F = as_reference(X)
    assert terms((X**3)("20")) == reference.convolve(F, reference.convolve(F, F))((2, 0))
    with pytest.raises(ShuffleAlgError, match="empty word"):
        X**-1


def test_functions_at_other_centres_and_removable_singularities():
    assert log_star(2 * identity)(1 + Word("1")) == log(2) + Word("1")
    assert exp_star(identity)("1") == sympy.E * Word("1")
    assert sinhlog(2 * identity)("12") == (identity - antipode / 4)("12")
    assert coshlog(-identity)("12") == -(identity + antipode)("12") / 2
    ratio = apply_star(Lambda(x, (x - 1) / log(x)), identity)
    assert (ratio * log_star(identity))("1201") == Word("1201")
    assert apply_star(Lambda(x, x**x), identity)("120") == exp_star(identity * log_star(identity))(
        "120"
    )
    assert apply_star(sympy.atan, J)("123") == (J - J**3 / 3)("123")


@pytest.mark.parametrize(
    ("build", "advice"),
    [
        (lambda: J**-1, "(1 + X)**-1"),
        (lambda: J**S.Half, "no roots"),
        (lambda: (J**k)("1"), "integer=True"),
        (lambda: log_star(J), "log_star(1 + X)"),
        (lambda: sinhlog(J), "no Taylor series"),
        (lambda: apply_star(Lambda(x, x ** Rational(5, 2)), J), "no Taylor series"),
        (lambda: apply_star(Lambda(x, sqrt(x**2)), J), "no Taylor series"),
        (lambda: apply_star(Abs, identity), "analytic"),
        (lambda: apply_star("log", identity), "Lambda"),
        (lambda: J * Word("1"), "did you mean J(w)?"),
        (lambda: Word("1") * J, "did you mean J(w)?"),
        (lambda: (Word("1") + t) * J, "did you mean J(w)?"),
        (lambda: J + Word("1"), "did you mean J(w)?"),
        (lambda: sympy.exp(J) * J, "exp_star(X)"),
        (lambda: sinhlog(sympy.exp(P) * sympy.exp(Q)), "exp_star(X)"),
        (lambda: 0.5 * J, "Rational(1, 2)"),
        (lambda: identity**0.5, "Rational(1, 2)"),
        (lambda: J / identity, "Y**-1"),
        (lambda: 1 / identity, "Y**-1"),
        (lambda: J / 0, "zero"),
        (lambda: 2**J, "exp_star"),
        (lambda: J <= P, "norms"),
        (lambda: J @ Word("1"), "X(w)"),
        (lambda: J(J), "Apply it first"),
        (lambda: projection(-1), "at least 0"),
        (lambda: projection(2, "size"), "variance"),
        (lambda: projection(k)("1"), "subs"),
        (lambda: linear_map(lambda w: 0.5, "half")("1"), "half"),
        (lambda: linear_map(lambda w: Word(w.letters), "L")(1), "w == 1"),
        (lambda: sympy.series((P + epsilon * Q) ** 2, epsilon), "coeff"),
        (lambda: (P / epsilon).coeff(epsilon, 0), "finite"),
    ],
)
def test_bad_maps_are_refused(build, advice):
    with pytest.raises(ShuffleAlgError) as error:
        build()
    assert advice in str(error.value)


def test_arithmetic_stays_in_the_family():
    results = [
        1 + P,
        P - P,
        0 * P,
        P**0,
        -P,
        t * P / 2,
        sum([P, Q]),
        Add(P, Q, 1),
        Mul(2, P, Q),
        Mul(P, P),
        sympy.Pow(P, 2),
        expand((P + Q) ** 2),
        sympy.simplify(epsilon * P + P),
        (x * P).subs(x, 0),
    ]
    assert all(isinstance(X, Endomorphism) for X in results)
    assert Mul(P, Q) == P * Q != Q * P
    assert expand((P + Q) ** 2) == P**2 + P * Q + Q * P + Q**2
    assert collect(P * Q - Q * P, P)("123") == (P * Q - Q * P)("123") != 0
    shared = identity
    shared *= 2
    assert identity("1") == Word("1") != shared("1")


@pytest.mark.parametrize(
    "X",
    [
        (P + epsilon * Q) ** 2,
        (1 + P + epsilon * Q) ** -1,
        log_star(identity + epsilon * Q),
        identity**epsilon,
        (epsilon * P + Q) @ exp_star(epsilon * P),
        apply_star(Lambda(x, x - epsilon / x), identity) / (1 + epsilon),
        linear_map(lambda w: epsilon**2 * w, "L") * P,
    ],
    ids=str,
)
def test_calculus_commutes_with_applying(X):
    value = X("1231") + X("123")
    y = Word("1231") + Word("123")
    assert terms(diff(X, epsilon)(y) - diff(value, epsilon)) == {}
    assert (
        terms(X.diff(epsilon, 2).subs(epsilon, 3)(y) - value.diff(epsilon, 2).subs(epsilon, 3))
        == {}
    )
    assert terms(X.coeff(epsilon)(y) - value.diff(epsilon).subs(epsilon, 0)) == {}
    assert terms(X.subs(epsilon, x).subs(x, 2)(y) - value.subs(epsilon, 2)) == {}


def test_the_t_inside_the_expectation_is_seen():
    assert expectation.subs(t, 2)("11") == 1
    assert (J * expectation).diff(t)("100") == t * Word("1") + Word("10")


def test_a_parameter_named_x_is_not_captured():
    X = apply_star(Lambda(k, k + x * k**2), identity)
    assert X.subs(x, 2)("1") == 5 * Word("1") == X("1").subs(x, 2)


@given(maps, letter_tuples())
def test_unknown_maps_can_be_filled_in_later(Y, word):
    X = EndomorphismSymbol("X")
    formula = (antipode @ (X * X) + expectation @ X + X @ (J * X) + J @ X) * parity
    assert expand(formula(word).subs(X, Y)) == formula.subs(X, Y)(word)


def test_the_words_of_an_unknown_value_cannot_be_listed():
    with pytest.raises(ShuffleAlgError, match="unknown map"):
        terms(EndomorphismSymbol("X")(as_sum({(1,): 2})))


def test_the_values_of_unknown_maps_count_towards_the_limit():
    cube, word = EndomorphismSymbol("X") ** 3, Word(range(1, 31))
    assert len(cube(word).args) == 496 - 2 * 30  # cuts with an empty piece merge in threes
    with limits(terms=300), pytest.raises(TooLargeError, match="unknown maps"):
        cube(word)
