"""A verdict never guesses, and never claims more than it checked."""

import pickle

import pytest
from sympy import Eq, I, KroneckerDelta, Rational, S, Symbol, sqrt, symbols

from shufflealg import (
    Alphabet,
    EndomorphismSymbol,
    Expansion,
    Gram,
    Integrator,
    Ito,
    ShuffleAlgError,
    Stratonovich,
    Verdict,
    Word,
    WordSpace,
    antipode,
    augmentation,
    exp_star,
    expansion,
    expectation,
    identity,
    linear_map,
    log_star,
    projection,
    reversal,
    t,
    variance,
    verify,
)
from shufflealg import InnerProduct as IP

n, a = Symbol("n", integer=True, positive=True), Symbol("a", real=True)
b, d, i, j = symbols("b d i j")
ONE = WordSpace([1], 1)


def norm(X):
    return IP(X, X)


def test_a_repeated_monomial_counts_twice():
    c = (1 - I) / 2 + 1 / (b + 2)
    assert verify(Eq(IP(c * identity, identity), c * norm(identity)), ONE).holds


def test_a_root_that_may_be_imaginary():
    verdict = verify(norm((a + augmentation**n) ** S.Half) >= 0, WordSpace(Alphabet(d), n))
    assert verdict.holds is False and (verdict.values[a], verdict.values[n]) == (-1, 1)
    assert verdict.instance._is_finite


def test_a_finite_space_falls_back_on_the_rules():
    k = Symbol("k", integer=True)
    X = identity + a * reversal + k * antipode
    verdict = verify(norm(X) >= 0, WordSpace(Alphabet(1), range(3)))
    assert verdict.holds


def test_assumptions_are_shown():
    verdict = Integrator.sinhlog(2, Symbol("p", positive=True)).efficiency([1, 2])
    assert verdict.assumes == verdict.certificate.assumes == ("p > 0",)
    assert "p > 0" in str(verdict) and "p > 0" in str(verdict.certificate)
    assert verify(Eq(n * identity, identity), ONE).assumes == ("n is a positive integer",)
    assert verify(Eq(identity / b, reversal / b), ONE).assumes == ("b ≠ 0",)
    hidden = linear_map(lambda w: a * w)
    assert "a is real" in verify(norm(hidden) >= 0, ONE).assumes


def test_time_is_positive():
    assert verify(Eq(sqrt(variance("10")), t ** Rational(3, 2) / sqrt(3))).holds


def test_an_inner_product_depends_on_time():
    assert verify(Eq(norm(identity).diff(t), 0), ONE).holds is not True


def test_a_small_case_is_a_true_instance():
    every_length = WordSpace([1], S.Naturals0)
    assert verify(Eq(norm(projection(1)), t * Gram("1", "1")), every_length).holds is not False
    assert verify(Eq(norm(projection(1)), Gram("1", "1")), every_length).holds is False
    times_n = linear_map(lambda w: n * w)
    assert verify(Eq(times_n, n * identity), WordSpace(Alphabet(2), n)).holds is not False
    assert verify(Eq(times_n, identity), WordSpace(Alphabet(2), n)).values == {n: 2}
    assert (
        verify(Eq(identity / (n - 1), identity / (n - 1) + projection(0)), WordSpace([1], n)).holds
        is not False
    )


def test_expansions_are_compared_where_they_are_known():
    space = WordSpace(Alphabet(1), range(3), "variance")
    forward, backward = expansion(identity, space), expansion(antipode, space)
    assert "variance grade 2" in verify(Eq(forward * backward, 1)).scope
    assert verify(Eq(forward * backward, 1)).holds
    assert verify(Eq(forward, backward)).witness == Word("0")
    assert verify(Eq(Expansion({"1": 1}, 1), Expansion({"1": 1, "11": 1}, 2))).holds is None


def test_named_letters_may_be_equal():
    correction = KroneckerDelta(i, j) * (Ito(0, j) + Ito(j, 0)) / 2
    assert verify(Eq(Stratonovich(i, j, i), Ito(i, j, i) + correction)).holds
    verdict = verify(Eq(Stratonovich(i, j), Ito(i, j)))
    assert verdict.holds is False and verdict.values[i] == verdict.values[j]
    delta = KroneckerDelta(i, j)
    assert verify(Eq(delta * identity, delta * reversal), WordSpace([i, j], 2)).holds
    assert verify(Eq(delta * Gram([i], [j]), delta * Gram([i], [i]))).holds is not False


def test_where_only_the_time_letter_separates_two_sides():
    statement = Eq(Stratonovich("0") * Word("1"), Word("01") + Word("10"))
    verdict = verify(statement)
    assert (verdict.holds, verdict.witness) == (False, Word("1"))
    assert "random_variables=True" in verdict.scope
    assert verify(statement, random_variables=True).holds
    assert "random_variables" not in verify(Eq(Word("12"), Word("21"))).scope
    with pytest.raises(ShuffleAlgError, match="mean square"):
        verify(Eq(identity, expectation), ONE, random_variables=True)


def test_a_real_parameter_on_a_finite_space():
    assert verify(norm(identity + a * reversal) >= 0, WordSpace(Alphabet(1), 3)).holds


def test_a_check_convolves_or_says_that_it_did_not():
    statement = Eq(exp_star(log_star(identity)), identity)
    assert verify(statement, WordSpace([1, 2], range(5))).assumes == ()
    (fact,) = verify(statement, WordSpace([1, 2], 8)).assumes
    assert "descents" in fact


def test_a_pickle_without_the_later_fields():
    verdict = Integrator.sinhlog(1, Symbol("p", positive=True)).efficiency([1])
    old = Verdict.__new__(Verdict)
    old.__setstate__({"holds": True, "scope": "checked", "statement": verdict.statement})
    assert old.assumes == pickle.loads(pickle.dumps(verdict)).assumes == ("p > 0",)


def test_a_verdict_is_an_immutable_value():
    X, every = EndomorphismSymbol("X"), WordSpace(Alphabet(d), n)
    verdicts = [
        Integrator.sinhlog(1).efficiency([1, 2]),
        Integrator.sinhlog(n).efficiency(Alphabet(d)),
        Integrator.perturbed_sinhlog(1, a).efficiency([1, 2]),
        Integrator.sinhlog(2).efficiency([1], error="global"),
        verify(Eq(norm(antipode @ X), norm(X)), every),
    ]
    copies = pickle.loads(pickle.dumps(verdicts))
    assert copies == verdicts and len({*copies, *verdicts}) == len(verdicts)
    assert copies[1].steps.lemma == verdicts[1].steps.lemma != ()
    verdicts[2].values.clear()
    assert verdicts[2].values
    for name in ("holds", "witness", "other"):
        with pytest.raises(AttributeError):
            setattr(verdicts[0], name, None)


def test_expansions_are_read_with_their_driver():
    equal = WordSpace(Alphabet(2, drift=False, covariance=[[1, 1], [1, 1]]), range(3))
    statement = Eq(expansion(identity, equal), expansion(reversal, equal))
    assert verify(statement, random_variables=True).holds
    with pytest.raises(ShuffleAlgError, match="another driver"):
        verify(statement, WordSpace([1, 2], 2))
