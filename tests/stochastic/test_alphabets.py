"""An alphabet as a value, and the input that it refuses."""

import pickle
from copy import deepcopy

import numpy as np
import pytest
import reference_drivers as routes
import sympy
from reference_drivers import cumulants, rate, rho, u, v
from sympy import (
    Abs,
    Eq,
    Function,
    I,
    Lambda,
    Matrix,
    Piecewise,
    Range,
    Rational,
    S,
    Symbol,
    cot,
    exp,
    log,
    sqrt,
    srepr,
    symbols,
)

import shufflealg
from shufflealg import (
    Alphabet,
    Ito,
    ShuffleAlgError,
    Word,
    WordSpace,
    expectation,
    identity,
    lie_bracket,
    norm_squared,
    t,
    variance,
)

d, i = symbols("d i")
CORRELATED = Alphabet(2, covariance=Matrix([[1, rho], [rho, 1]]))
ALPHABETS = [
    Alphabet(2),
    Alphabet(d, fields="commuting", calculus="ito"),
    Alphabet([1, 3], fields="additive", covariance=[[Rational(1, 2), 0], [0, 2]]),
    Alphabet(2, fields=[lie_bracket("0", "1") - rate * Word("211")]),
    CORRELATED,
    Alphabet(2, drift=False, cumulants=cumulants("merton"), calculus="ito"),
    Alphabet(2, means=routes.circling_means),
]


@pytest.mark.parametrize("alphabet", ALPHABETS, ids=str)
def test_an_alphabet_is_a_value(alphabet):
    names = vars(sympy) | vars(routes) | vars(shufflealg) | {"d": d}
    copies = [pickle.loads(pickle.dumps(alphabet)), deepcopy(alphabet), alphabet._replace()]
    copies += [eval(text(alphabet), names) for text in (repr, srepr)]
    assert all(copy == alphabet and hash(copy) == hash(alphabet) for copy in copies)
    assert ALPHABETS.count(alphabet) == 1
    assert len({other.describe() for other in ALPHABETS}) == len(ALPHABETS)


def test_values_are_put_in_everywhere():
    assert CORRELATED.subs(rho, 0)._facts == Alphabet(2)._facts
    assert ALPHABETS[1].subs({d: 3}) == Alphabet(3, fields="commuting", calculus="ito")
    assert ALPHABETS[3].subs(rate, 0) == Alphabet(2, fields=[lie_bracket("0", "1")])
    assert ALPHABETS[5].subs({u: 5}) == ALPHABETS[5]
    assert expectation("2", alphabet=ALPHABETS[5].subs(rate, v)) == v * t
    with pytest.raises(ValueError, match="step length"):
        ALPHABETS[6].subs(t, 1)
    with pytest.raises(ValueError, match="not positive semidefinite"):
        CORRELATED.subs(rho, 2)


def test_rows_of_a_covariance_follow_the_letters():
    assert variance("3", alphabet=ALPHABETS[2]) == 2 * t
    assert variance("2", alphabet=Alphabet(2, covariance=np.diag([1, 5]))) == 5 * t


def test_assumptions_on_the_variables_of_a_cumulant_function_do_not_matter():
    x = Symbol("x", positive=True)
    assert variance("1", alphabet=Alphabet(1, cumulants=Lambda(x, exp(x) - 1))) == t


def test_lengths_from_numpy_and_symbolic_ranges():
    assert WordSpace([1, 2], np.arange(3)) == WordSpace([1, 2], range(3))
    assert WordSpace(np.array([1, 2]), np.int64(2)) == WordSpace([1, 2], 2)
    n = Symbol("n", integer=True, positive=True)
    assert WordSpace([1], Range(n + 1)).describe() == "length 0 to n over {1}"


def psi(expr):
    return {"cumulants": Lambda((u, v), expr)}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"covariance": [[1, rho], [0, 1]]}, "not symmetric"),
        ({"covariance": [[1, 2], [2, 1]]}, "not positive semidefinite"),
        ({"covariance": [[0, 1], [1, 0]]}, "not positive semidefinite"),
        ({"covariance": [[1, sqrt(2)], [sqrt(2), 1]]}, "not positive semidefinite"),
        ({"covariance": [[rho, 0], [0, -1]]}, "not positive semidefinite"),
        ({"covariance": [[1, I], [I, 1]]}, "not real"),
        ({"covariance": Matrix.eye(3)}, "must be 2 by 2"),
        ({"covariance": [1, 2]}, "list of rows"),
        ({"covariance": rho}, "list of rows"),
        ({"covariance": [[1, 0.3], [0.3, 1]]}, "float"),
        ({"covariance": t * Matrix.eye(2)}, "holds the step length"),
        (psi(exp(u) + v**2), "is 1 at 0"),
        (psi(-(Abs(u) ** Rational(3, 2))), "not analytic at 0"),
        (psi((-u) ** Rational(3, 2)), "not analytic at 0"),
        (psi(u**rho), "not analytic at 0"),
        (psi(u ** Rational(21, 2)), "not analytic at 0"),
        (psi(u * log(u)), "not analytic at 0"),
        (psi(sqrt(u**2 + v**2)), "not analytic at 0"),
        (psi(u**2 * v**2 / (u**2 + v**2)), "not analytic at 0"),
        (psi(exp(-1 / u**2)), "not analytic at 0"),
        (psi(1 / u), "not analytic at 0"),
        (psi(cot(u)), "not analytic at 0"),
        (psi(Piecewise((u**2, u > 0), (0, True))), "not analytic at 0"),
        (psi(Function("f")(u)), "not analytic at 0"),
        (psi(-(u**2) / 2), "not positive semidefinite"),
        (psi(exp(I * u) - 1), r"not positive semidefinite.*characteristic"),
        (psi(I * u + u**2), "not real"),
        (psi(t * u**2), "holds the step length"),
        (psi(0.5 * u**2), "float"),
        ({"cumulants": Lambda(u, u**2)}, "wrong number of variables"),
        ({"cumulants": u**2 / 2}, "SymPy Lambda"),
        ({"cumulants": lambda x, y: x}, "SymPy Lambda"),
        ({"means": {"12": 1}}, "is a function"),
        ({"covariance": Matrix.eye(2), **psi(u**2)}, "one driver"),
        ({"means": routes.circling_means, "calculus": "ito"}, "no cumulants, brackets or Itô"),
        ({"calculus": "marcus"}, '"ito" or "stratonovich"'),
        ({"fields": "commutative"}, '"commuting"'),
        ({"fields": ["commuting"]}, "cannot stand in a list"),
        ({"fields": 3}, "list of relations"),
        ({"fields": [Word("1") - Word("12")]}, "mixes grades"),
        ({"fields": [Word("01") - Word("21")]}, "mixes grades"),
        ({"fields": [lie_bracket("1", "3")]}, "letter 3 is not in the alphabet"),
        ({"fields": [Word(i, 1)]}, "named letter"),
        ({"fields": [t * Word("11") - Word("0")]}, "holds the step length"),
    ],
)
def test_bad_settings(options, message):
    with pytest.raises(ShuffleAlgError, match=message):
        Alphabet(2, **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Alphabet(d, covariance=[[1]]), "symbolic number of noises"),
        (lambda: Alphabet(d, fields=[Eq(Word("12"), Word("21"))]), "symbolic number of noises"),
        (lambda: Alphabet([2, 1], covariance=[[1, 0], [0, 2]]), "increasing order"),
        (lambda: Alphabet(2, drift=False, fields=[lie_bracket("0", "1")]), "holds time"),
        (lambda: expectation(Ito("3"), alphabet=Alphabet(2)), "letter 3 is not in"),
        (lambda: expectation(Word(i, 1), alphabet=CORRELATED), "named letter i"),
        (lambda: identity("13", alphabet=CORRELATED), "letter 3 is not in"),
        (lambda: expectation("1", alphabet=2), "not an alphabet"),
        (lambda: variance("1", CORRELATED), "alphabet="),
        (lambda: variance(Matrix.ones(2, 2)), "row or a column"),
        (lambda: variance([Ito("1"), Ito("10")]), r"write Matrix\("),
        (lambda: variance("1", alphabet=Alphabet(1, means=lambda w: 0.5)), "float"),
        (lambda: norm_squared(identity, WordSpace(CORRELATED, 10)), "A matrix on"),
    ],
)
def test_bad_calls(call, message):
    with pytest.raises(ShuffleAlgError, match=message):
        call()


@pytest.mark.parametrize("name", ["Ito", "Itô", "ITO", "Ito\u0302", " ito"])
def test_a_calculus_as_people_type_it(name):
    alphabet = Alphabet(1, calculus=name)
    assert alphabet == Alphabet(1, calculus="ito") != Alphabet(1, calculus="STRATONOVICH")
    assert (alphabet.calculus, repr(alphabet.calculus)) == ("ito", "'ito'")


def test_floats_that_are_whole_or_half_are_exact():
    numpy = pytest.importorskip("numpy")
    assert Alphabet(2, covariance=numpy.eye(2)) == Alphabet(2, covariance=[[1, 0], [0, 1]])
    assert Alphabet(2, covariance=Matrix([[1.0, -0.5], [-0.5, 1]])) == CORRELATED.subs(rho, -S.Half)


def test_the_relation_0_is_a_slip():
    with pytest.warns(UserWarning, match="says nothing"):
        assert Alphabet(1, fields=[0]) == Alphabet(1)


def test_membership_of_a_space():
    for space in (WordSpace([0, 1], [0, 2]), WordSpace(Alphabet(2), 3, "variance")):
        others = WordSpace(Alphabet(3), range(4)).words
        assert [word for word in others if word in space] == space.words
    assert "10" in WordSpace(Alphabet(d), S.Naturals0) and "0" not in WordSpace(
        Alphabet(d, False), 1
    )
    assert Word("12") + Word("1") not in WordSpace([1, 2], 2)
    for space in (WordSpace(Alphabet(d), 1), WordSpace([2], d)):
        with pytest.raises(ShuffleAlgError, match="depends on a Symbol"):
            assert Word("2") in space
