"""Sampled integrals against the library's exact moments."""

from itertools import combinations_with_replacement, product
from math import pi, prod, sqrt

import numpy as np
import pytest
from sympy import Mul, Rational

from shufflealg import Stratonovich, expectation, shuffle, t, terms
from shufflealg.sde.simulation.noise.brownian import BrownianNoise
from shufflealg.sde.simulation.noise.signatures import chen, exponential, factors_of

H = 0.5


def sample(noise, words, noises, count):
    rng = np.random.default_rng(1)
    return noise(words, rng.normal(0, sqrt(H), (noises, count)), H, rng)


def deviations(values, products):
    """How many standard errors each sampled moment is from the exact one."""
    found = []
    for words in products:
        draws = prod(values[word] for word in words)
        exact = float(expectation(Mul(*map(Stratonovich, words))).subs(t, Rational(H)))
        found.append(abs(draws.mean() - exact) / (draws.std() / sqrt(len(draws))))
    return np.array(found)


@pytest.mark.parametrize("fourier_terms", [0, 1, 5])
def test_second_moments_of_double_integrals_are_exact_for_any_number_of_terms(fourier_terms):
    words = [w for n in (1, 2) for w in product(range(4), repeat=n) if any(w)]
    values = sample(BrownianNoise(1, fourier_terms), words, 3, 100_000)
    assert deviations(values, combinations_with_replacement(words, 2)).max() < 4.5


def test_joint_third_and_fourth_moments_of_the_areas():
    words = [(1,), (2,), (0, 1), (0, 2), (1, 2)]
    values = sample(BrownianNoise(1, 8), words, 2, 300_000)
    products = [p for n in (3, 4) for p in combinations_with_replacement(words, n)]
    assert deviations(values, products).max() < 4.5


def test_the_fourth_moment_of_the_levy_area_needs_the_fourier_terms():
    def excess(noise):
        values = sample(noise, [(1, 2), (2, 1)], 2, 1_000_000)
        draws = ((values[1, 2] - values[2, 1]) / 2) ** 4
        return abs(draws.mean() - 5 * H**4 / 16) / (draws.std() / 1000)

    assert excess(BrownianNoise(1, 4)) < 4 < excess(BrownianNoise(1, 0))


def test_triple_integrals_need_the_pieces():
    words = [(1,), (2,), (0, 1), (1, 2), (1, 1, 2), (1, 2, 1), (1, 2, 2), (0, 1, 1), (0, 1, 2)]
    products = list(combinations_with_replacement(words, 2))
    cut, whole = (sample(BrownianNoise(k, 2), words, 2, 100_000) for k in (12, 1))
    assert deviations(cut, products).max() < 4.5 < deviations(whole, products).max()


def test_means_are_exact_through_grade_five_without_pieces():
    words = [w for n in (3, 4) for w in product(range(3), repeat=n) if 0 < len(w) + w.count(0) <= 5]
    values = sample(BrownianNoise(1, 0), words, 2, 100_000)
    assert deviations(values, [(word,) for word in words]).max() < 4.5


def test_sampled_integrals_obey_the_shuffle_relations():
    pairs = [("1", "2"), ("12", "01"), ("112", "2"), ("0", "12")]
    words = factors_of(w for u, v in pairs for w in terms(shuffle(u, v)))
    values = sample(BrownianNoise(3, 2), words, 2, 20)
    for u, v in pairs:
        left = values[tuple(map(int, u))] * values[tuple(map(int, v))]
        right = sum(float(c) * values[w] for w, c in terms(shuffle(u, v)).items())
        np.testing.assert_allclose(left, right, atol=1e-13)


def test_chen_joins_two_straight_lines():
    """First 2 along letter 1 and then 3 along letter 2."""
    words = factors_of([(1, 1, 2), (2, 1)])
    joined = chen(exponential({(1,): 2.0}, words), exponential({(2,): 3.0}, words))
    assert (joined[1, 2], joined[2, 1], joined[1, 1, 2]) == (6, 0, 6)


@pytest.mark.parametrize("steps", [1, 10, 200])
@pytest.mark.parametrize("depth", [2, 3])
def test_default_settings_keep_the_error_bounds_below_the_scheme(depth, steps):
    noise = BrownianNoise.for_run([(1, 2), (1, 1, 2)][: depth - 1], 2, depth, steps)
    h = 1 / steps
    piece, allowed = h / noise.pieces, 0.1000001 * h ** ((depth + 1) / 2)
    assert sqrt(noise.pieces) * sqrt(2 / 12) * piece / (pi * noise.terms) <= allowed
    assert depth == 2 or sqrt(noise.pieces * piece**3 / 36) <= allowed
