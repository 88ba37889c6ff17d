from itertools import product

import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st
from strategies import as_sum, letter_tuples, vectors
from sympy import (
    KroneckerDelta,
    Matrix,
    Mul,
    Rational,
    Sum,
    Symbol,
    euler,
    expand,
    factorial,
    lambdify,
    solve,
    symbols,
)

from shufflealg import (
    Gram,
    Ito,
    ShuffleAlgError,
    Stratonovich,
    Word,
    conditional_expectation,
    covariance,
    expectation,
    identity,
    limits,
    shuffle,
    t,
    to_ito,
    to_lyndon,
    variance,
)

i, j, k = symbols("i j k")


def test_values_from_the_literature():
    assert expectation("1111") == t**2 / 8
    assert expectation(Word("12") ** 2) == t**2 / 2
    assert expectation(Word("10") * Word("01")) == t**3 / 6
    assert expectation(Stratonovich("112") * Stratonovich("211")) == t**3 / 24
    assert expectation(((Word("12") - Word("21")) / 2) ** 4) == 5 * t**4 / 16
    assert (expectation(1), expectation(0), expectation("0")) == (1, 0, t)


@pytest.mark.parametrize("power", [2, 6, 20])
def test_moments_of_levy_area_are_euler_numbers(power):
    area = (Stratonovich("12") - Stratonovich("21")) / 2
    assert expectation(area**power) == (t / 2) ** power * abs(euler(power))


@given(st.lists(letter_tuples(), min_size=1, max_size=3))
def test_peeling_agrees_with_expanding_the_shuffle(words):
    shuffled = {(): 1}
    for word in words:
        shuffled = reference.shuffle(shuffled, {word: 1})
    assert expectation(Mul(*map(Stratonovich, words))) == reference.mean(shuffled)


@given(vectors(), vectors())
def test_covariance(x, y):
    expected = reference.mean(reference.shuffle(reference.centre(x), reference.centre(y)))
    assert covariance(as_sum(x), as_sum(y)) == expected
    assert variance(as_sum(x)) == covariance(as_sum(x), as_sum(x))


def test_the_ito_isometry_gives_the_same_moments():
    words = reference.words((0, 1, 2), range(4))
    for u, v in product(words, words[::3]):
        expected = reference.ito_moment(u, v)
        assert expectation(Ito(u) * Ito(v)) == expected
        assert expectation(Stratonovich(u) * Ito(v)) == expectation(to_ito(u) * Ito(v))


def test_long_words():
    assert expectation("11" * 1000) == (t / 2) ** 1000 / factorial(1000)
    assert (expectation @ identity)("0" * 2000) == t**2000 / factorial(2000)
    assert variance("12" * 1000) == t**2000 / factorial(2000)


def test_named_letters_give_deltas():
    assert expectation(Word(i, j)) == t * KroneckerDelta(i, j) / 2
    assert expectation(Word(i, 0)) == 0
    assert to_ito(Word(i, j)) == Ito(i, j) + t * KroneckerDelta(i, j) / 2


@pytest.mark.parametrize("operation", [expectation, variance, to_ito])
def test_numbers_go_in_before_or_after(operation):
    x = Stratonovich(i, j) * Ito(k, 1) + Word(i, 0, j, k) + shuffle([i], [j, 2, k])
    general = operation(x)
    for values in product((1, 2, 3), repeat=3):
        numbers = dict(zip((i, j, k), values, strict=True))
        assert expand(general.xreplace(numbers)) == operation(x.xreplace(numbers))


def test_matrices_go_entry_by_entry():
    assert expectation(Matrix([Word("11"), Ito("1") ** 2])) == Matrix([t / 2, t])


def test_another_t_is_pointed_out():
    with pytest.raises(ShuffleAlgError, match='plain Symbol\\("t"\\)'):
        expectation(Word("11") - Symbol("t", positive=True) * Rational(1, 2))


def test_integrals_stay_out_of_denominators_and_maps():
    with pytest.raises(ShuffleAlgError, match="denominator"):
        expectation(1 / Stratonovich("1"))
    with pytest.raises(ShuffleAlgError, match="to_words"):
        identity(Ito("1"))


def test_integrals_are_variables_to_sympy():
    J, V = Stratonovich("1"), Gram("1", "2")
    value = J**3 * Ito("12") * V + t
    assert value.diff(J) == 3 * J**2 * Ito("12") * V
    assert value.diff(V, Ito("12")) == J**3
    assert lambdify([J, Ito("12"), V, t], value, "math")(2, 3, 5, 7) == 127
    assert solve(value, V) == [-t / (J**3 * Ito("12"))]


def test_sums_over_every_noise_specialise():
    i, j = symbols("i j")
    d = Symbol("d", integer=True, positive=True)
    x = Sum(Stratonovich(i, j) ** 2 + Stratonovich(i, i), (i, 1, d), (j, 1, d))
    for call in (expectation, variance):
        assert call(x).subs(d, 2).doit() == call(x.subs(d, 2).doit())
    assert (to_ito(x).subs(d, 2).doit() - to_ito(x.subs(d, 2).doit())).expand() == 0
    for call in (to_lyndon, lambda y: conditional_expectation(y, {i: "1"})):
        with pytest.raises(ShuffleAlgError, match="numbered alphabet"):
            call(x)


def test_the_cost_of_a_long_word_follows_the_states_that_are_reached():
    """No letter follows itself, so the factors lose their letters in step."""
    word = Stratonovich("12" * 1500)
    with limits(terms=2000):
        assert expectation(word**2) == t**3000 / factorial(3000)
