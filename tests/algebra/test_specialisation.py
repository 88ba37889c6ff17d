"""Numbers put in before a call and after it give the same result, and products are linear."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import a, as_sum, awkward_scalars, b, maps, points, vectors
from sympy import Rational, Symbol, exp, log, sqrt, zeta

from shufflealg import (
    EndomorphismSymbol,
    ShuffleAlgError,
    ShuffleProduct,
    Stratonovich,
    Word,
    antipode,
    apply_star,
    augmentation,
    coefficient,
    concat,
    coshlog,
    deconcatenate,
    deshuffle,
    exp_star,
    half_shuffle,
    hoffman_exp,
    hoffman_log,
    identity,
    lie_bracket,
    linear_map,
    log_star,
    projection,
    quasi_shuffle,
    shuffle,
    sinhlog,
    truncation,
)

awkward_sums = vectors(2, 1, awkward_scalars).map(as_sum)
words = st.text("012", min_size=1, max_size=3)
# The t inside an expectation is no coefficient of the input, so it stays a symbol.
parameters = points.map(lambda point: {a: point[a], b: point[b]})


def same(x, y):
    """By SymPy's digits at one point, not by the normal form that is under test."""
    difference = x - y
    atoms = sorted(difference.atoms(), key=str)
    unknown = [atom for atom in atoms if not atom.is_number]
    point = {atom: Rational(place + 2, 7) for place, atom in enumerate(unknown)}
    return abs(difference.xreplace(point).evalf(30, chop=1e-25)) < 1e-20


BILINEAR = [
    shuffle,
    concat,
    half_shuffle,
    lie_bracket,
    quasi_shuffle,
    lambda x, y: ShuffleProduct(x, y).doit(),
]
LINEAR = [
    deconcatenate,
    deshuffle,
    hoffman_exp,
    hoffman_log,
    lambda x: coefficient(x, "1"),
    lambda x: quasi_shuffle(x, "12", bracket=lambda p, q: Word([p + q]) / 3),
]


@given(st.sampled_from(BILINEAR), awkward_sums, awkward_sums, awkward_scalars, parameters)
def test_products(product, x, y, c, point):
    assert same(product(x, y).subs(point), product(x.subs(point), y.subs(point)))
    w = Word("1")
    assert same(product(c * x + w, y), c * product(x, y) + product(w, y))
    assert same(product(x, c * y + w), c * product(x, y) + product(x, w))


@given(st.one_of(st.sampled_from(LINEAR), maps), awkward_sums, awkward_scalars, parameters)
def test_linear_functions(function, x, c, point):
    assert same(function(x).subs(point), function(x.subs(point)))
    assert same(function(c * x + Word("11")), c * function(x) + function(Word("11")))


FAMILIES = [
    lambda c: identity**c,
    lambda c: (identity + c * augmentation @ antipode) ** -2,
    lambda c: log_star(1 + c * augmentation),
    lambda c: exp_star(c * log_star(identity)),
    lambda c: sinhlog(1 + c * projection(1)) * coshlog(identity),
    lambda c: apply_star(lambda x: exp(c * x) + sqrt(x) * log(x + 1), identity),
    lambda c: (c * truncation(2) + antipode) @ (identity * (c + antipode)),
    lambda c: linear_map(lambda w: c * w + 1) * identity,
]


@given(st.sampled_from(FAMILIES), awkward_scalars, words, parameters)
def test_maps_with_a_parameter(family, c, word, point):
    before = family(c.subs(point))(word)
    assert same(family(c)(word).subs(point), before)
    assert same(family(c).subs(point)(word), before)


@given(st.integers(0, 3), words)
def test_symbolic_grades_and_exponents(number, word):
    n = Symbol("n", integer=True, nonnegative=True)
    for family in (projection, truncation, lambda k: augmentation**k * antipode):
        assert family(n).subs(n, number)(word) == family(number)(word)
    assert (augmentation**n)(word).subs(n, number) == (augmentation**number)(word)


@settings(max_examples=20)
@given(
    st.sampled_from([*BILINEAR, lambda x, y: hoffman_exp(concat(x, y))]),
    st.integers(1, 2),
    st.integers(1, 2),
)
def test_named_letters(product, first, second):
    i, j = Symbol("i"), Symbol("j")
    after = product(Word(i, 1), Word(j, i)).subs({i: first, j: second})
    assert shuffle(after) == product(Word(first, 1), Word(second, first))


def test_an_unknown_value_under_a_rational_function():
    X, cayley = EndomorphismSymbol("X"), apply_star(lambda x: (x - 1) / (x + 1), identity)
    assert (cayley @ X)("12").subs(X, antipode) == cayley("21")


def test_a_function_with_a_pole_at_the_centre_is_refused():
    with pytest.raises(ShuffleAlgError, match="no Taylor series"):
        apply_star(zeta, identity)


def test_a_users_map_may_return_stratonovich_integrals():
    X = linear_map(lambda w: 12 if w == 1 else Stratonovich(w.letters) * Stratonovich("2"))
    assert X(Word("1") + 1) == shuffle("1", "2") + 12
