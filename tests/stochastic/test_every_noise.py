"""Results for a symbolic number of noises give, at d = 1, 2, 3, those of numbered alphabets."""

import copy
import pickle

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import (
    KroneckerDelta,
    Mul,
    Sum,
    cancel,
    expand,
    latex,
    simplify,
    sqrt,
    srepr,
    symbols,
)

import shufflealg
from shufflealg import (
    Alphabet,
    EndomorphismSymbol,
    Expansion,
    Gram,
    Integrator,
    ShuffleAlgError,
    Stratonovich,
    Word,
    WordSpace,
    antipode,
    bch,
    chen_strichartz,
    dynkin,
    expansion,
    expectation,
    identity,
    inner,
    linear_map,
    log_star,
    norm_squared,
    reversal,
    sinhlog,
    t,
    to_ito,
    to_lyndon,
)
from shufflealg.algebra.words.index_sums import through_index_sums

d, m = symbols("d m", integer=True, positive=True)
a, i, j, k = symbols("a i j k")
MAPS = {
    "identity": identity,
    "logarithm": log_star(identity),
    "awkward": sqrt(2) * sinhlog(identity) / (1 + a) + i * dynkin,
    "with means": (identity - expectation) * antipode + expectation @ reversal,
    "projected": Integrator.projected(2).flow,
}
SPACES = {
    "lengths": lambda n: WordSpace(Alphabet(n), range(3)),
    "no drift": lambda n: WordSpace(Alphabet(n, drift=False), 3),
    "variance": lambda n: WordSpace(Alphabet(n), [2, 3], "variance"),
    "Itô": lambda n: WordSpace(Alphabet(n, calculus="ito"), range(4), "variance"),
}


def flow(n):
    return expansion(identity, WordSpace(Alphabet(n), range(4)))


@pytest.mark.parametrize("space", SPACES)
@pytest.mark.parametrize("name", MAPS)
def test_series_and_inner_products_specialise(name, space):
    X, over = MAPS[name], SPACES[space]
    series, product = expansion(X, over(d)), inner(X, identity, over(d), centered=True)
    for n in (1, 2, 3):
        ours, theirs = series.subs(d, n), expansion(X, over(n))
        if (name, space) == ("projected", "Itô"):  # there t I_1 may be written as I_01 + I_10
            ours, theirs = to_lyndon(ours), to_lyndon(theirs)
        assert ours == theirs
        difference = product.subs(d, n).doit() - inner(X, identity, over(n), centered=True)
        assert all(c == 0 or cancel(c) == 0 for c in _by_gram(difference))


def _by_gram(x):
    return expand(x).as_coefficients_dict(*x.atoms(Gram)).values() if x.has(Gram) else [x]


OPERATIONS = {
    "sum": lambda n: 3 * flow(n) - chen_strichartz(Alphabet(n), 2) + t,
    "with the drift alone": lambda n: Expansion({"0": a}, 3) * flow(n) + Expansion({"00": 1}, 2),
    "product": lambda n: flow(n) * expansion(expectation + dynkin, SPACES["lengths"](n)),
    "logarithm": lambda n: expectation(flow(n)).log(),
    "inverse": lambda n: flow(n) ** -1,
    "Lie series": lambda n: chen_strichartz(Alphabet(n), 3, "variance"),
    "its exponential": lambda n: chen_strichartz(Alphabet(n), 3).exp(),
    "its Itô form": lambda n: to_ito(chen_strichartz(Alphabet(n), 3)),
    "its mean": lambda n: expectation(chen_strichartz(Alphabet(n), 4)),
    "not linear": lambda n: to_ito(flow(n)).applyfunc(lambda c: expectation(c**2)),
    "a symbol named as an index": lambda n: (a * flow(n)).subs(a, i + j),
}


@pytest.mark.parametrize("name", OPERATIONS)
def test_operations_specialise(name):
    general = OPERATIONS[name](d)
    for n in (1, 2, 3):
        expected = OPERATIONS[name](n).expand()
        assert general.subs(d, n).expand() == expected
        assert all(expand(general[word] - value) == 0 for word, value in expected.items())


def test_the_papers_series_of_order_two():
    series = expansion(sinhlog(identity), WordSpace(Alphabet(d), range(3)))
    assert latex(series) == (
        r"\sum_{i=0}^{d} w_{i}\,V_{i} + \sum_{i,j=0}^{d} "
        r"\left(\frac{w_{i j}}{2} - \frac{w_{j i}}{2}\right)\,V_{i j}"
    )
    assert latex(i * series).startswith(r"\sum_{j=0}^{d} i w_{j}\,V_{j}")
    assert latex(expectation(flow(d))).count(r"\sum_{i=1}^{d} \frac{t}{2}\,V_{i i}") == 1


@pytest.mark.parametrize(
    "result", [flow(d), chen_strichartz(Alphabet(d), 3), norm_squared(dynkin, SPACES["Itô"](d))]
)
def test_results_are_ordinary_objects(result):
    assert result.free_symbols <= {d, t}
    assert pickle.loads(pickle.dumps(result)) == copy.deepcopy(result) == result
    assert eval(srepr(result), vars(sympy) | vars(shufflealg)) == result
    assert result.doit() == result.func(*result.args) == result.subs({i: 5, j: d}) == result
    assert result.subs(d, m).subs({m: 2}, simultaneous=True) == result.subs(d, 2)
    assert (result + result - 2 * result).expand() == 0 * result


def test_simplify_captures_no_symbol():
    x = i * norm_squared(identity, WordSpace(Alphabet(d), 1)) + Sum(Gram([j], [0]), (j, 1, d))
    assert expand(simplify(x).subs(d, 2).doit() - x.subs(d, 2).doit()) == 0


letters = st.lists(st.sampled_from([i, j, k, 0, 1]), min_size=1, max_size=2)
factors = st.one_of(
    letters.map(Stratonovich),
    st.builds(Gram, letters, letters),
    st.builds(KroneckerDelta, st.sampled_from([i, j]), st.sampled_from([k, 1, 2])),
)


@given(st.lists(factors, max_size=3), st.permutations([i, j, k]), st.sampled_from([0, 1]))
def test_the_normal_form_keeps_the_value_and_forgets_the_names(chosen, names, low):
    summand = Mul(Stratonovich(i), *chosen)
    x = Sum(summand, (i, low, d), (j, 1, d), (k, 1, d))
    normal = through_index_sums(x)
    assert expand(normal.subs(d, 2).doit() - x.subs(d, 2).doit()) == 0
    assert through_index_sums(x.xreplace(dict(zip([i, j, k], names, strict=True)))) == normal


@pytest.mark.parametrize(
    "call",
    [
        lambda: expansion(linear_map(lambda w: w, "H"), WordSpace(Alphabet(d), 2)),
        lambda: expansion(EndomorphismSymbol("X"), WordSpace(Alphabet(d), 2)),
        lambda: norm_squared(identity, WordSpace(Alphabet(d, fields="commuting"), 2)),
        lambda: flow(d) + flow(2),
        lambda: flow(2) * flow(d),
        lambda: flow(d) - flow(m),
        lambda: bch(chen_strichartz(Alphabet(d), 2), depth=2),
        lambda: chen_strichartz(Alphabet(d), 2).applyfunc(lambda c: c**2),
        lambda: to_lyndon(flow(d)),
        lambda: through_index_sums(Sum(Word(i, j), (j, 1, i), (i, 1, d))),
    ],
)
def test_what_needs_a_number_says_so(call):
    with pytest.raises(ShuffleAlgError, match="number"):
        call()


def test_brackets_that_differ_by_their_innermost_order_are_merged():
    mean = expectation(chen_strichartz(Alphabet(d), 3))
    assert [value for _, value in mean.items()] == [t, t**2 / 12]
    assert mean.subs(d, 2) == expectation(chen_strichartz(Alphabet(2), 3))
