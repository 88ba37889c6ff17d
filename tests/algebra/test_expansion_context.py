"""What an Expansion remembers, and how it answers SymPy's functions."""

import copy
import pickle
import warnings

import numpy as np
import pytest
import sympy
from sympy import Rational, S, collect, diff, factor, nan, oo, simplify, srepr, symbols, zoo

import shufflealg
from shufflealg import (
    Alphabet,
    Expansion,
    Integrator,
    ShuffleAlgError,
    Word,
    WordSpace,
    bch,
    chen_strichartz,
    expansion,
    expectation,
    identity,
    lie_bracket,
    shuffle,
    signature,
    t,
    to_ito,
)

k, rho = symbols("k rho")
CORRELATED = Alphabet(2, covariance=[[1, rho], [rho, 1]])
FLOW = expansion(identity, WordSpace(CORRELATED, range(3)))
KEEPING_THE_COEFFICIENT = {
    "sum": lambda e: 1 + e - Expansion({"0": 1}, 1),
    "product": lambda e: Expansion({"": 1}, 2) * e,
    "functions": lambda e: e.log().in_brackets().exp(),
    "bch": lambda e: bch(chen_strichartz(CORRELATED, 2), depth=2).exp(),
    "subs": lambda e: (k * e).subs(k, 1),
    "xreplace": lambda e: (k * e).xreplace({k: 1}),
    "diff": lambda e: diff(k * e, k),
    "factor": factor,
    "simplify": simplify,
    "to_ito": to_ito,
    "pickle": lambda e: pickle.loads(pickle.dumps(e)),
    "deepcopy": copy.deepcopy,
    "srepr": lambda e: eval(srepr(e), vars(sympy) | vars(shufflealg)),
}


@pytest.mark.parametrize("name", KEEPING_THE_COEFFICIENT)
def test_the_driver_is_kept(name):
    assert expectation(KEEPING_THE_COEFFICIENT[name](FLOW))["12"] == rho * t / 2


def test_a_value_goes_into_the_driver_even_after_an_equal_series_was_cached():
    standard = expansion(identity, WordSpace(Alphabet(2), range(3)))
    assert standard == FLOW and standard.subs(rho, S.Half).alphabet is None
    assert FLOW.subs(rho, S.Half).alphabet == CORRELATED.subs(rho, S.Half)


def test_series_of_two_drivers_are_not_combined():
    with pytest.raises(ShuffleAlgError, match="one alphabet"):
        FLOW - FLOW.subs(rho, S.Half)


def test_the_series_of_a_scheme_is_a_finite_sum():
    series = Integrator.taylor(2, "variance").series_expansion(Alphabet(1))
    flow = expansion(identity, WordSpace(Alphabet(1), range(3)))
    assert (series["01"], series["0101"], (2 * series + 1)["111"]) == (0, 0, 0)
    assert (series * flow)["01"] == Word("01") + shuffle("0", "1")
    for cut in (series * series, series.log(), series + flow):
        with pytest.raises(ShuffleAlgError, match="stops at"):
            cut["111"]


def test_sympy_works_on_each_coefficient():
    e = Expansion({"1": k**2 * Word("1") - Word("1"), "12": k * t + k * rho}, 2)
    assert factor(e)["1"] == (k - 1) * (k + 1) * Word("1")
    assert e.collect(k)["12"] == k * (t + rho)
    assert e.diff(k, 2) == Expansion({"1": 2 * Word("1")}, 2)
    assert sympy.Derivative(e, k).doit() == e.diff(k)
    assert e.limit(k, 1).coeff(t) == Expansion({"12": 1}, 2)


@pytest.mark.parametrize(
    "function", [collect, sympy.apart, sympy.series, sympy.solve, sympy.integrate]
)
def test_other_functions_name_the_way_out(function):
    with pytest.raises(ShuffleAlgError, match="applyfunc"):
        function(Expansion({"1": 1 / k}, 1), k)


@pytest.mark.parametrize("value", [nan, oo, zoo * Word("1"), float("nan")])
def test_a_coefficient_is_finite(value):
    with pytest.raises(ShuffleAlgError, match="not a finite number"):
        Expansion({"1": value}, 2)


@pytest.mark.parametrize("x, y", [(0, 1), (1, "2"), (Word("1"), 0)])
def test_a_number_in_a_bracket_is_a_slip(x, y):
    with pytest.warns(UserWarning, match="read as a number"):
        assert lie_bracket(x, y) == 0


@pytest.mark.parametrize("letters", [("01,2",), ("1,00",), ("01", "2"), (["01"],)])
def test_a_letter_with_a_leading_zero_is_ambiguous(letters):
    with pytest.raises(ShuffleAlgError, match="ambiguous"):
        Word(*letters)


def test_taking_out_a_coefficient_says_that_it_forgets_its_driver():
    flow = expansion(identity, WordSpace(Alphabet(1, covariance=[[4]]), range(3)))
    with pytest.warns(UserWarning, match="alphabet=e.alphabet"):
        assert flow["11"] == Word("11")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert expectation(flow)["11"] == 2 * t
        assert expansion(identity, WordSpace(Alphabet(1), 2))["11"] == Word("11")


def test_options_and_numbers_as_people_type_them():
    typed = Expansion({"01": 1}, 3.0, basis="Brackets", grading="VARIANCE")
    assert typed == Expansion({"01": 1}, 3, basis="brackets", grading="variance")
    points = np.array([[0.0, 0.0], [1.5, -2.0]])
    assert signature(points, 2) == signature([[0, 0], [Rational(3, 2), -2]], 2)
