import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import reference
from hypothesis import given
from strategies import letter_tuples
from sympy import Add, Eq, Symbol, binomial, factorial, symbols

from shufflealg import (
    Alphabet,
    Integrator,
    ShuffleAlgError,
    Stratonovich,
    TooLargeError,
    Word,
    WordSpace,
    antipode,
    augmentation,
    bch,
    chen_strichartz,
    coefficient,
    deshuffle,
    dynkin,
    expansion,
    expectation,
    gram,
    identity,
    limits,
    log_star,
    lyndon_words,
    quasi_shuffle,
    reversal,
    shuffle,
    signature,
    sinhlog,
    terms,
    to_ito,
    to_lyndon,
    verify,
)

BITS = ["".join(random.Random(seed).choices("12", k=30)) for seed in (1, 2)]
HUGE = {
    "distinct shuffle": lambda: Word(range(30)) * Word(range(30, 60)),
    "binary shuffle": lambda: shuffle(*BITS),
    "shuffle of sums": lambda: shuffle(
        *[log_star(identity)(range(k, k + 6)) for k in (0, 6)], "12345"
    ),
    "shuffle power": lambda: Word("12") ** 40,
    "power of a sum": lambda: shuffle((Word("1") + Word("2")) ** 100),
    "quasi-shuffle": lambda: quasi_shuffle(*BITS),
    "logarithm": lambda: log_star(identity)(range(15)),
    "logarithm by definition": lambda: log_star(antipode)(range(15)),
    "very long word": lambda: log_star(identity)("1" * 10**5),
    "very long moment": lambda: gram(identity, identity, WordSpace([1], 10**5)),
    "remainder": lambda: Integrator.lie(3).remainder(range(15)),
    "gram": lambda: gram(identity, identity, WordSpace(Alphabet(2), 20)),
    "efficiency": lambda: Integrator.lie(19).efficiency(Alphabet(2)),
    "factoring": lambda: Integrator.sinhlog(8).efficiency(Alphabet(2)),
    "projected": lambda: Integrator.projected(12).remainder("1201201201201"),
    "words": lambda: WordSpace(Alphabet(2), 10**9).words,
    "patterns": lambda: verify(Eq(dynkin, reversal), WordSpace(Alphabet(Symbol("d")), 30)),
    "bch": lambda: bch(Word(1), Word(2), depth=60),
    "Lie series": lambda: chen_strichartz(Alphabet(2), 12),
    "expansion": lambda: expansion(log_star(identity), WordSpace(Alphabet(2), 10)),
    "Lyndon words": lambda: lyndon_words(Alphabet(2), 60),
    "Lyndon form": lambda: to_lyndon(range(20, 0, -1)),
    "Ito form": lambda: to_ito("1" * 100),
    "deshuffle": lambda: deshuffle(range(40)),
    "Dynkin": lambda: dynkin(range(40)),
    "signature": lambda: signature([[0], [1]], 10**9),
    "power of a coefficient": lambda: shuffle((Symbol("a") + 1) ** 10**6 * Word("1")),
    "moment": lambda: expectation(sum(Stratonovich([k]) for k in range(1, 30)) ** 30),
}


@pytest.mark.parametrize("name", HUGE)
def test_huge_work_is_refused_with_the_remedy(name):
    with pytest.raises(
        TooLargeError, match=r"needs .*\d.*with limits\((terms|entries)=10\*\*\d+\)"
    ):
        HUGE[name]()


def test_cheap_work_is_never_refused():
    assert shuffle("1" * 200, "1" * 200) == binomial(400, 200) * Word("1" * 400)
    assert len(terms(shuffle("1" * 200 + "23456", "11111"))) == binomial(10, 5)
    assert len(terms((augmentation**2)(range(15)))) == 2**15 - 15
    assert len(terms(sinhlog(identity)(range(40)))) == 2
    assert coefficient((Word("1") + Word("2")) ** 12, "12" * 6) == factorial(12)
    assert bch(Word(1), Word(1), depth=60).items() == [((1,), 2)]


@given(letter_tuples(7, 4), letter_tuples(7, 4))
def test_a_shuffle_is_measured_exactly(u, v):
    size = len(reference.shuffle({u: 1}, {v: 1}))
    with limits(terms=size):
        assert len(terms(shuffle(u, v))) == size
    if size > 1:
        with limits(terms=size - 1), pytest.raises(TooLargeError):
            shuffle(u, v)


def test_limits_are_local_to_their_block_and_thread():
    with limits(terms=10), ThreadPoolExecutor(1) as pool:
        with limits(entries=5), pytest.raises(TooLargeError):
            shuffle("1234", "5678")
        elsewhere = pool.submit(shuffle, "1234", "5678").result()
    assert elsewhere == shuffle("1234", "5678")


@pytest.mark.parametrize("value", [0, -1, 1.5, "big", True])
def test_bad_limits(value):
    with pytest.raises(ShuffleAlgError, match="positive integer"), limits(terms=value):
        pass


def test_importing_loads_nothing_heavy():
    heavy = {"numpy", "scipy", "tqdm", "IPython", "matplotlib", "sympy.stats"}
    code = f"import sys; from shufflealg import *; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_slow_work_with_a_small_result_is_not_refused():
    with limits(terms=3000):
        assert len(terms(shuffle("1" * 200, "1" * 200 + "2"))) == 201


def test_a_coefficient_may_hold_any_number_of_symbols():
    names = symbols("a:9000")
    assert terms(shuffle(Add(*names) * Word("1"), "1")) == {(1, 1): 2 * Add(*names)}


def test_a_function_of_id_on_one_repeated_letter():
    """The word 1...1 is a power of the letter over n!, and id**a multiplies a letter by a."""
    a = Symbol("a")
    assert (identity**a)("1" * 12) == a**12 * Word("1" * 12)
