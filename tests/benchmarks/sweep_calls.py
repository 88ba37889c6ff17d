"""The calls of the sweep, by topic, each with the values of its size n."""

from sympy import *  # noqa: F403
from sympy import Add, Matrix, Rational, Symbol, symbols

from shufflealg import *  # noqa: F403
from shufflealg import Stratonovich, Word, t

# For work that grows exponentially, that doubles at each size, and that grows as a power.
EACH = range(2, 41)
EVEN = range(4, 81, 2)
DOUBLING = [2**k for k in range(2, 25)]
# For work that is linear.
TENFOLD = [10**k for k in range(1, 7)]

a, b = symbols("a b", real=True)
J = Stratonovich
AREA = (J("12") - J("21")) / 2
INCREMENTS = {Symbol(f"W{i}"): J(i) for i in (1, 2)}
AND_AREAS = INCREMENTS | {Symbol(f"H{i}"): (J(i, 0) - J(0, i)) / (2 * t) for i in (1, 2)}


def distinct(n, start=1):
    return Word(range(start, start + n))


def binary(n):
    """The Thue-Morse word, which has no long runs."""
    return Word([1 + k.bit_count() % 2 for k in range(n)])


def letters(n):
    return Add(*(Word([k]) for k in range(1, n + 1)))


def named(conditions):
    return {Symbol(f"K{k}"): condition for k, condition in enumerate(conditions)}


def zigzag(points, columns=2):
    return [[Rational((k + 1) ** (j + 2) % 7, 3) for j in range(columns)] for k in range(points)]


def dense(n, seed=0):
    return Matrix(n, n, lambda i, j: Rational((3 * i + 5 * j + i * j + seed) % 7 - 3, 4 * n))


CALLS = {
    "series": {
        "lyndon_words([0, 1, 2], n)": EACH,
        "lyndon_factorization(binary(n))": TENFOLD,
        "standard_bracket(distinct(n))": EVEN,
        "standard_bracket('1' * n + '2')": DOUBLING,
        "standard_bracket('1' + '12' * n + '2')": EACH,
        "bch(Word(1), Word(2), depth=n)": EVEN,
        "bch(a * Word(1), b * Word(2), depth=n)": EVEN,
        "bch(Word(1) / 2, Word(2), Word(1) / 2, depth=n)": EACH,
        "bch(Word(1), Word(2), Word(3), depth=n)": EACH,
        "bch(a * Word(1), b * Word(2), (1 - a) * Word(1), (1 - b) * Word(2), depth=n)": EACH,
        "bch(t * Word(0), J(1) * Word(1) + J(2) * Word(2), depth=n)": EACH,
        "bch(*[Word(1), Word(2)] * n, depth=4)": TENFOLD,
        "bch(Word(1), Word(2), depth=n).in_words()": EVEN,
        "signature(zigzag(5), n)": EVEN,
        "signature(zigzag(n, 3), 4)": TENFOLD,
        "signature([[0], [1]], n)": DOUBLING,
        "signature(Matrix(n, 2, symbols(f'x:{2 * n}')), 4)": DOUBLING,
        "signature(zigzag(5), n).log().in_brackets()": EVEN,
        "Expansion({'1': 1, '2': a}, n).exp()": EVEN,
        "Expansion({'1': 1}, n).exp()": DOUBLING,
        "Expansion({'': 1, '1': 1}, 3) ** n": TENFOLD,
        "expansion(identity, WordSpace([1, 2], range(n))).applyfunc(expand).expand().items()": EVEN,
        "expansion(identity, WordSpace([1, 2], range(n))) ** -1": EACH,
        "expansion(sinhlog(identity), WordSpace([0, 1, 2], range(n)))": EACH,
        "chen_strichartz([0, 1, 2], n)": EACH,
        "chen_strichartz([0, 1], n, grading='variance')": EACH,
        "to_lyndon(Word('21' * n))": EACH,
        "to_lyndon(Word(range(n, 0, -1)))": EACH,
        "to_lyndon(Ito('1' * n))": DOUBLING,
        "to_lyndon(J('221') ** n)": DOUBLING,
        "to_ito(J('1' * n))": EVEN,
        "to_ito(AREA ** n)": EACH,
        "to_stratonovich(Ito('1' * n))": EVEN,
        "to_words(J('12') ** n)": EACH,
        "conditional_expectation(AREA ** n, INCREMENTS)": DOUBLING,
        "conditional_expectation(AREA ** n, AND_AREAS)": EVEN,
        "conditional_expectation(binary(n), AND_AREAS)": DOUBLING,
        "conditional_expectation(distinct(n), named(J([i + 1]) for i in range(n)))": DOUBLING,
        "conditional_expectation(J('110'), named(J('1' + '0' * k) for k in range(n)))": DOUBLING,
    },
}
