import copy
import pickle

import pytest
import reference
import sympy
from hypothesis import given
from hypothesis import strategies as st
from strategies import a, as_sum, awkward_scalars, b, points, vectors
from sympy import Eq, Matrix, Rational, S, Symbol, cos, factorial, sin, srepr

import shufflealg
from shufflealg import (
    Alphabet,
    Expansion,
    Ito,
    ShuffleAlgError,
    Stratonovich,
    TooLargeError,
    Word,
    WordSpace,
    antipode,
    bch,
    chen_strichartz,
    expansion,
    identity,
    limits,
    log_star,
    signature,
    t,
    to_lyndon,
    to_stratonovich,
    to_words,
    verify,
)

ALL_WORDS = reference.words((0, 1), range(7))
series = vectors(2, 1, awkward_scalars).map(lambda terms: Expansion(terms, 3))
paths = st.lists(st.tuples(st.integers(-2, 2), st.integers(-2, 2)), min_size=1, max_size=4)


def flow(depth, grading="length", X=identity):
    return expansion(X, WordSpace(Alphabet(1), range(depth + 1), grading))


def known_words(e):
    def knows(word):
        try:
            e[word]
        except ShuffleAlgError as error:
            assert "unknown" in str(error)
            return False
        return True

    return set(filter(knows, ALL_WORDS))


def is_zero(e):
    return len(e * 1) == 0


def test_a_variance_grading_is_remembered():
    e = flow(2, "variance")
    assert (e.grading, e.depth, flow(2).grading) == ("variance", 2, "length")
    for derived in (e, e**2, e + 1, -e, e.log(), e**-1, e.subs(t, 1), to_lyndon(e)):
        assert known_words(derived) == {(), (0,), (1,), (1, 1)}
    assert verify(Eq(e * flow(2, "variance", antipode), 1)).holds


@pytest.mark.parametrize("length", range(4))
@pytest.mark.parametrize("grade", range(7))
def test_mixed_gradings(length, grade):
    x, y = flow(length), flow(grade, "variance")
    assert known_words(x + y) == known_words(x) | known_words(y)
    assert known_words(x * y) == known_words(x) & known_words(y)
    square = identity**2
    assert all((x * y)[word] == square(Word(word)) for word in known_words(x * y))


@pytest.mark.parametrize(
    "e",
    [flow(2), flow(3, "variance"), flow(2) + flow(3, "variance"), flow(2) * flow(3, "variance")],
)
def test_every_grading_survives_copying(e):
    names = vars(sympy) | vars(shufflealg)
    copies = [pickle.loads(pickle.dumps(e)), copy.deepcopy(e), e.func(*e.args)]
    for same in [*copies, eval(srepr(e), names), eval(str(e), names)]:
        assert same == e and known_words(same) == known_words(e)


@pytest.mark.parametrize("grading", ["length", "variance"])
def test_functions_agree_with_those_of_maps(grading):
    e, lie = flow(4, grading), chen_strichartz(Alphabet(1), 4, grading)
    assert e.log() == flow(4, grading, log_star(identity)) == lie.in_words()
    assert lie.exp() == sympy.E**lie == e
    assert e**-1 == 1 / e == flow(4, grading, antipode)
    assert e**b == flow(4, grading, identity**b)
    assert e**5 / e**2 == e * e * e
    assert to_lyndon(e).log().in_brackets() == to_lyndon(lie)


@given(vectors(2, 1))
def test_exp_is_its_power_series(terms):
    expected = reference.concat_series([1 / factorial(n) for n in range(5)], terms, 4)
    assert dict(Expansion(terms, 4).exp().items()) == expected


@given(series, st.sampled_from([1, 2, 1 + b, sympy.sqrt(2)]))
def test_functions_invert_each_other(e, constant):
    assert is_zero(e.exp().log() - e)
    assert is_zero((constant + e).log().exp() - constant - e)
    assert is_zero((constant + e) ** -2 * (constant + e) ** 2 - 1)
    assert is_zero(((1 + e) ** S.Half) ** 2 - 1 - e)


@given(series, series, awkward_scalars, points)
def test_specialisation(x, y, c, point):
    def results(x, y, c, k):
        return x * y, c * x + y, x.exp(), (1 + x).log(), (2 + x) ** -1, (1 + x) ** k

    before = results(x.subs(point), y.subs(point), c.subs(point), point[b])
    for general, special in zip(results(x, y, c, b), before, strict=True):
        assert is_zero(general.subs(point) - special)


@given(vectors(3, 0, awkward_scalars))
def test_pairing_is_linear(index):
    e, x = expansion(identity, WordSpace(Alphabet(2), range(4))), as_sum(index)
    if not x.is_Symbol:  # which is a named letter
        assert shufflealg.shuffle(e[x] - x) == 0


def test_pairing_with_constants_and_brackets():
    e = 3 + flow(2)
    assert (e[Word("1") - Word("1")], e[2 * Word("")], e[1]) == (0, 8, 4)
    assert bch(Word(1), Word(2), depth=3)[6 * Word("112") - Word("12")] == 0


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: sympy.exp(flow(2)), r"e\.exp\(\)"),
        (lambda: sympy.log(Expansion({"": 1, "1": 1}, 3)), r"e\.log\(\)"),
        (lambda: sympy.sin(flow(2)), "applyfunc"),
        (lambda: (flow(2) - 1).log(), "coefficient 0"),
        (lambda: (flow(2) - 1) ** -1, "coefficient 0"),
        (lambda: (flow(2) - sin(a) ** 2 - cos(a) ** 2).log(), "coefficient 0"),
        (lambda: (flow(2) + Word("1")).exp(), "needs a scalar"),
        (lambda: flow(2) ** 0.5, "Rational"),
        (lambda: flow(2)[Word("1") + Word("111")], "unknown"),
        (lambda: flow(2)[12], "not a word"),
        (lambda: flow(2)[Symbol("i")], "named letters"),
        (lambda: Expansion({"00": 1}, 3, grading="variance"), "variance grade 3"),
        (lambda: Expansion({}, 3, grading="weight"), "no grading"),
        (lambda: Expansion(5, 3), "dict"),
        (lambda: Expansion([1, 2], 3), "dict"),
        (lambda: bch(Stratonovich(1), depth=2), "names no vector field"),
        (lambda: to_stratonovich(flow(2)).log().in_brackets(), "to_lyndon"),
        (lambda: signature([], 2), "needs a point"),
        (lambda: signature([0, 1], 2), "list of points"),
        (lambda: signature([[0, 0], [1]], 2), "coordinates"),
        (lambda: signature([[0], [0.1]], 2), "Rational"),
        (lambda: signature([[0], ["x"]], 2), "coordinate"),
        (lambda: signature([[0], [1]], -1), "at least 0"),
        (lambda: signature([[0, 0], [1, 1]], 40), "limit"),
    ],
)
def test_bad_input(call, reason):
    with pytest.raises(ShuffleAlgError, match=reason):
        call()


def test_long_work_stops_at_the_limit():
    with limits(terms=1000), pytest.raises(TooLargeError):
        Expansion({"1": 1, "2": 1}, 30).exp()
    assert (Expansion({"": 1, "1": 1}, 2) ** 10**9)["1"] == 10**9


def test_a_hidden_zero_does_not_spoil_a_lie_series():
    e = Expansion({"12": 1, "21": -(sin(a) ** 2) - cos(a) ** 2}, 2)
    assert e.in_brackets() == Expansion({"12": 1}, 2, "brackets")


def integral_along(path, word):
    """By integrating polynomials, one segment after another."""
    s, values = Symbol("s"), [S.One] + [S.Zero] * len(word)
    for start, end in zip(path, path[1:], strict=False):
        running = [sympy.Poly(1, s)]
        for value, letter in zip(values[1:], word, strict=True):
            running.append(running[-1].integrate() * (end[letter - 1] - start[letter - 1]) + value)
        values = [part.eval(1) for part in running]
    return values[-1]


@given(paths)
def test_a_signature_holds_the_iterated_integrals(path):
    e = signature(path, 3)
    assert all(e[w] == integral_along(path, w) for w in reference.words((1, 2), range(4)))
    assert e[Word("12") * Word("2")] == e["12"] * e["2"]
    assert e**-1 == signature(path[::-1], 3)
    assert signature(Matrix(path) / 3, 3)["121"] == e["121"] / 27


@given(awkward_scalars, awkward_scalars, points)
def test_log_signatures_agree_with_bch(x, y, point):
    path = [[0, 0], [x, 1], [Rational(1, 2), y]]
    steps = x * Word(1) + Word(2), (S.Half - x) * Word(1) + (y - 1) * Word(2)
    e, lie = signature(path, 3), bch(*steps, depth=3)
    assert is_zero(e.log().in_brackets() - lie) and is_zero(lie.exp() - e)
    assert is_zero(e.subs(point) - signature(Matrix(path).subs(point), 3))
    assert is_zero(lie.subs(point) - bch(*(step.subs(point) for step in steps), depth=3))


def test_integrals_as_coefficients_of_bch():
    J, W, h = Stratonovich, Symbol("W"), t * Word(0) / 2
    strang = bch(h, J(1) * Word(1), h, depth=3)
    assert strang == bch(h, W * Word(1), h, depth=3).subs(W, J(1))
    assert strang["011"] == t * J(1) ** 2 / 12
    assert bch(Ito(1, 1) * Word(1), Word(2), depth=2)["12"] == Ito(1, 1) / 2
    lie = chen_strichartz([1, 2], 3)
    assert bch(lie, lie, lie, depth=3) == 3 * lie
    assert to_words(bch(to_lyndon(lie), Word(1), depth=3)) == bch(lie, Word(1), depth=3)


def test_bch_keeps_to_what_its_exponents_know():
    lie = chen_strichartz(Alphabet(1), 3, "variance")
    assert bch(lie, Word(0), depth=3).grading == "variance"
    assert list(bch(lie, Word(0), depth=3)) == [(0,), (1,), (0, 1)]
