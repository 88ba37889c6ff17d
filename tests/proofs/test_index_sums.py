"""Statements with sums over the letters from 1 to d."""

import pytest
from sympy import Eq, Sum, symbols

from shufflealg import (
    Alphabet,
    Gram,
    InnerProduct,
    Integrator,
    Ito,
    Stratonovich,
    WordSpace,
    chen_strichartz,
    coshlog,
    expansion,
    identity,
    log_star,
    norm_squared,
    sinhlog,
    t,
    verify,
)

d, i, j = symbols("d i j", integer=True, positive=True)
sh, ch, A = sinhlog(identity), coshlog(identity), Alphabet(d)
PAIRS, UP_TO = WordSpace(A, 2), WordSpace(A, range(4))
TRACE = Sum(Stratonovich(i, i), (i, 1, d)) - Sum(Ito(j, j), (j, 1, d))
SQUARE = Sum(Gram([i], [j]), (i, 1, d), (j, 1, d))
DIAGONAL = Sum(Gram([i], [i]), (i, 1, d))


@pytest.mark.parametrize(
    ("statement", "space", "noises"),
    [
        (Eq(TRACE, d * t / 2), None, None),
        (Eq(TRACE, t / 2), None, 2),
        (Eq(InnerProduct(sh, sh), norm_squared(sh, PAIRS)), PAIRS, None),
        (Eq(InnerProduct(ch, ch), norm_squared(sh, PAIRS)), PAIRS, 1),
        (norm_squared(sh, PAIRS) <= 0, None, 1),
        (norm_squared(sh, PAIRS) <= InnerProduct(identity, identity), PAIRS, None),
        (Integrator.sinhlog(2).excess(A) >= 0, None, None),
        (Integrator.lie(2).excess(A) >= 0, None, 2),
        (d * DIAGONAL - DIAGONAL / 2 >= SQUARE, None, 1),
        (SQUARE <= 3 * DIAGONAL, None, 4),
        (Eq(chen_strichartz(A, 3), expansion(log_star(identity), UP_TO)), None, None),
        (Eq(chen_strichartz(A, 3), expansion(sh, UP_TO)), None, 1),
    ],
    ids=range(12),
)
def test_true_for_every_d_or_false_for_one(statement, space, noises):
    verdict = verify(statement, space)
    assert (verdict.holds, verdict.values.get(d)) == (noises is None, noises)


def test_small_cases_prove_nothing():
    late = (d - 1) * (d - 2) * (d - 3) * (d - 4)
    assert verify(Eq(TRACE, d * t / 2 + late)).holds is None
    assert verify(SQUARE <= 4 * DIAGONAL).holds is None
