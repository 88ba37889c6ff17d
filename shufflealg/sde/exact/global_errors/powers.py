"""High powers and exponentials of a matrix, applied to a vector.

A step's second moments are a matrix 1 + D with D small. Its n-th power is the binomial series in
D, whose length depends on n‖D‖ and hardly on n. Where that is long, squaring is cheaper.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import count
from math import ceil, inf, log2
from random import Random

from ....runtime.progress import progress
from .rounded_matrices import RoundedMatrix

# A series is used for growth up to e**32. Past that, cancellation would cost too many digits.
_RATE_OF_A_PIECE = 32
_HIGHEST_LOG_RATE = 900


def rate_of(matrix: RoundedMatrix) -> float:
    """About the spectral radius. Norms are far above it for dense matrices."""
    draw = Random(0).randint  # the same probe on every call, with a part in every direction
    probe = RoundedMatrix(matrix.arithmetic, [[draw(-(2**20), 2**20)] for _ in matrix.rows], 0)
    norms = []
    for _ in range(2):
        probe = matrix @ (matrix @ (matrix @ probe))
        norms.append(probe.log_norm())
    if norms[1] == -inf:
        return 0.0
    return float(2 ** min((norms[1] - norms[0]) / 3, _HIGHEST_LOG_RATE))


def _series_length(rate: float, bits: int) -> int:
    """About how many products with a vector the series need, over all their pieces."""
    pieces = _pieces(rate)
    share, size = max(rate / pieces, 2.0**-bits, 1e-300), 0.0
    for terms in count(1):
        size += log2(share / terms)
        if size < -bits:
            break
    return pieces * terms


def _products_for_power(size: int, power: int) -> int:
    """The products with a vector that squaring amounts to."""
    squarings = (power // size).bit_length()
    return squarings * (size + 1) + (power >> squarings)


def power_times(matrix: RoundedMatrix, power: int, vector: RoundedMatrix) -> RoundedMatrix:
    arithmetic, size = matrix.arithmetic, len(matrix.rows)
    change = arithmetic.sum([(1, matrix), (-1, arithmetic.identity(size))])
    rate = rate_of(change)
    whole = min(Fraction(rate) * power, 2**_HIGHEST_LOG_RATE)
    length = _series_length(float(whole), arithmetic.bits)
    if rate > 1 or length >= _products_for_power(size, power):
        return _by_squaring(matrix, power, vector)
    pieces = _pieces(float(whole))
    for piece in progress(range(pieces), "matrix power"):
        n = (power + piece) // pieces
        vector = _series(change, vector, whole / pieces, lambda k, n=n: Fraction(n - k + 1, k))  # type: ignore[misc]
    return vector


def exponential_times(matrix: RoundedMatrix, vector: RoundedMatrix) -> RoundedMatrix:
    arithmetic, size, rate = matrix.arithmetic, len(matrix.rows), rate_of(matrix)
    length, parts = _series_length(rate, arithmetic.bits), ceil(rate) * 64 + 1
    by_squaring = size * _series_length(1 / 64, arithmetic.bits) + _products_for_power(size, parts)
    if by_squaring < length:
        unit = arithmetic.identity(size)
        root = _series(matrix, unit, 0, lambda k: Fraction(1, k * parts))
        return _by_squaring(root, parts, vector)
    pieces = _pieces(rate)
    for _ in progress(range(pieces), "matrix exponential"):
        vector = _series(matrix, vector, rate / pieces, lambda k: Fraction(1, k * pieces))
    return vector


def _pieces(rate: float) -> int:
    return int(rate / _RATE_OF_A_PIECE) + 1


def _by_squaring(matrix: RoundedMatrix, power: int, vector: RoundedMatrix) -> RoundedMatrix:
    size = len(matrix.rows)
    # A squaring costs as much as one product with the vector for each row.
    for _ in progress(range((power // size).bit_length()), "matrix power"):
        vector = matrix @ vector if power % 2 else vector
        matrix, power = matrix @ matrix, power // 2
    for _ in progress(range(power), "matrix power"):
        vector = matrix @ vector
    return vector


def _series(
    matrix: RoundedMatrix,
    vector: RoundedMatrix,
    rate: float | Fraction,
    ratio: Callable[[int], Fraction],
) -> RoundedMatrix:
    """Σ c_k matrix**k vector, where c_k = ratio(k) c_(k−1) and the terms grow as rate**k/k!."""
    arithmetic, terms, largest = matrix.arithmetic, [vector], vector.size
    for k in progress(count(1), "matrix series"):
        terms.append(arithmetic.sum([(ratio(k), matrix @ terms[-1])]).beside(largest))
        largest = max(largest, terms[-1].size)
        # Until k is well past the rate, a part that is still too small to see may be growing.
        if not terms[-1].top or (k > 3 * rate and terms[-1].size < largest - arithmetic.bits):
            break
    return arithmetic.sum((1, term) for term in terms)
