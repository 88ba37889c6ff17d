"""A long result is a subclass of Add, which must behave as the plain sum of its terms does."""

import copy
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import a, awkward_scalars, b, sums
from sympy import Add, Eq, Matrix, Symbol, default_sort_key, latex, pretty, sqrt, srepr

from shufflealg import Stratonovich, Word, identity, log_star, shuffle, t, terms
from shufflealg.algebra.words.long_sums import LongSum
from shufflealg.printing.sympy_internals import same_terms


@st.composite
def pairs(draw):
    """A short sum in both classes: how the class behaves does not depend on the length."""
    extra = draw(st.sampled_from([0, Stratonovich("1") ** 2 / t, Word("ij"), 1 / (a * b), -3]))
    plain = (
        draw(awkward_scalars) * draw(sums()) + Word("21") - Word("3") / 2 + Word("4") + extra
    ).expand()
    return same_terms(LongSum, plain), plain


@given(pairs())
def test_it_equals_hashes_and_pickles_as_the_plain_sum(pair):
    long, plain = pair
    assert long == plain and plain == long and long != plain + 1
    assert (long != plain) is False
    assert hash(long) == hash(plain) and {plain: 1}[long] == 1
    assert long.compare(plain) == 0 and default_sort_key(long) == default_sort_key(plain)
    assert long.func(*long.args) == plain and long.func is Add
    assert type(pickle.loads(pickle.dumps(long))) is Add
    assert pickle.loads(pickle.dumps(long)) == copy.deepcopy(long) == copy.copy(long) == plain


@given(pairs())
def test_it_prints_as_the_plain_sum(pair):
    long, plain = pair
    for show in (str, repr, srepr, latex, pretty, lambda x: str([a * x, Matrix([x])])):
        assert show(long) == show(plain)


def test_rational_multiples_of_words_print_in_sympys_order():
    plain = Add(*(log_star(identity)([10, 2, 0, 1]) + shuffle("12", "3") - Word([11])).args)
    assert str(same_terms(LongSum, plain)) == str(plain)


@settings(max_examples=15)
@given(pairs(), awkward_scalars)
def test_it_computes_as_the_plain_sum(pair, c):
    long, plain = pair
    operations = [
        lambda x: x + c,
        lambda x: c - x,
        lambda x: -x,
        lambda x: 2 * x,
        lambda x: (c * x).expand(),
        lambda x: x / 3 - plain,
        lambda x: x * plain,
        lambda x: x.subs(b, 5),
        lambda x: x.diff(b),
        lambda x: x.coeff(Word("3")),
        lambda x: x.as_coefficients_dict(),
        lambda x: Eq(x, plain),
        lambda x: (Symbol("z") * x).subs(plain, 1),
    ]
    for operation in operations:
        assert operation(long) == operation(plain)


@pytest.mark.parametrize("scalar", [1, -sqrt(2), 1 - a / t])
def test_long_results_take_the_class_and_keep_it(scalar):
    result = shuffle(scalar, log_star(identity)("123456"))
    plain = Add(*result.args)
    assert (type(result), type(plain)) == (LongSum, Add)
    assert str(result) == str(plain)
    assert {type(x) for x in (2 * result, result + 1, -result, result.subs(t, 2))} == {LongSum}
    assert terms(result) == terms(plain)
