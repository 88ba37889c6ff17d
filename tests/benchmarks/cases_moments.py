"""Means of products, and matrices of moments. Standard Brownian motion must not get slower."""

from functools import partial
from itertools import product
from zlib import crc32

from cases_words import orthogonality
from harness import Case
from sympy import Add, Lambda, Matrix, Mul, S, euler, exp, symbols

import shufflealg as sa


def digest(expression):
    """Sums are compared term by term, as printing a long one is slow in the release."""
    terms = sorted(map(str, Add.make_args(expression)))
    return [len(terms), crc32("".join(terms).encode())]


def six_named_words():
    letters = symbols("a:l")
    factors = [sa.Stratonovich(letters[k : k + 2]) for k in range(0, 12, 2)]
    return partial(sa.expectation, Mul(*factors)), digest


def area_moment(power):
    area = (sa.Stratonovich("12") - sa.Stratonovich("21")) / 2
    return partial(sa.expectation, area**power), lambda x: x == (sa.t / 2) ** power * euler(power)


def long_product():
    words = ("1212", "2101", "1122", "121", "12")
    return partial(sa.expectation, Mul(*map(sa.Stratonovich, words)) ** 2), str


def variance_of_a_sum():
    words = product(range(3), repeat=5)
    return partial(sa.variance, Add(*(k * sa.Word(w) for k, w in enumerate(words)))), str


def centred_error():
    error = sa.Integrator.sinhlog(4).error
    return partial(error.on, sa.WordSpace([0, 1, 2], 5)), lambda x: len(x.args)


def poisson_variance(noises, rates):
    """The alphabet is built inside the timed call."""
    us = symbols(f"u:{noises}")
    scales = symbols(f"r:{noises}") if rates == "distinct" else [symbols("r")] * noises
    psi = Lambda(us, Add(*(r * (exp(u) - 1) for r, u in zip(scales, us, strict=True))))
    return lambda: sa.variance("12", alphabet=sa.Alphabet(noises, cumulants=psi)), str


def symbolic_covariance(size, has_unit_diagonal=False):
    matrix = Matrix(size, size, lambda i, j: symbols(f"c{min(i, j)}_{max(i, j)}"))
    if has_unit_diagonal:
        matrix += Matrix.diag(*(1 - matrix[i, i] for i in range(size)))
    return lambda: sa.variance("12", alphabet=sa.Alphabet(size, covariance=matrix)), str


def gram_matrix(length):
    space = sa.WordSpace(sa.Alphabet(1), length)
    return partial(sa.gram, sa.identity, sa.identity, space), lambda m: str(m.trace())


def gram_matrix_without_the_table(length):
    """Variance 4 takes the route of every other driver, and scales each noise by 2."""
    space = sa.WordSpace(sa.Alphabet(1, covariance=[[4]]), length)
    scales = [4 ** -S(word.count(1)) for word in product((0, 1), repeat=length)]
    call = partial(sa.gram, sa.identity, sa.identity, space)
    return call, lambda m: str(Add(*(x * m[k, k] for k, x in enumerate(scales))))


CASES = [
    *(
        Case(
            f"a variance under {noises} Poisson noises with {rates} rates, against 2 noises",
            partial(poisson_variance, noises, rates),
            times_faster=1 / 10 if noises == 50 else 1 / 100,
            peer=partial(poisson_variance, 2, rates),
        )
        for noises in (50, 500)
        for rates in ("equal", "distinct")
    ),
    Case(
        "a symbolic 20 by 20 covariance",
        partial(symbolic_covariance, 20),
        times_faster=10,
        release="be36eba",
    ),
    Case(
        "a symbolic 20 by 20 correlation",
        partial(symbolic_covariance, 20, True),
        times_faster=10,
        release="be36eba",
    ),
    Case("a symbolic 200 by 200 covariance", partial(symbolic_covariance, 200), seconds=120),
    Case(
        "gram on length 8 over {0, 1}, against the general recursion",
        partial(gram_matrix, 8),
        times_faster=5,
        peer=partial(gram_matrix_without_the_table, 8),
    ),
    Case("gram on length 11 over {0, 1}", partial(gram_matrix, 11), times_faster=2 / 3),
    Case("the mean of six words of two named letters", six_named_words, times_faster=10),
    Case("E[A^200] for the Lévy area", partial(area_moment, 200), seconds=60, expected=True),
    Case("E[A^40]", partial(area_moment, 40), times_faster=1),
    Case("the mean square of a product of five integrals", long_product, times_faster=1),
    Case("the variance of a sum of 243 words", variance_of_a_sum, times_faster=1),
    Case("sinhlog's centred error on length 5 over {0, 1, 2}", centred_error, times_faster=1),
    Case(
        "the inner product of sinhlog and coshlog on length 6",
        partial(orthogonality, 6),
        times_faster=0.9,
    ),
]
