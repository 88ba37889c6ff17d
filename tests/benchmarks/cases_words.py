"""Shuffles, maps, moments and inner products with plain rational coefficients."""

from functools import partial

from harness import Case
from tasks import Ours

import shufflealg as sa


def task(name):
    return getattr(Ours(), name)()


def orthogonality(length):
    maps = sa.sinhlog(sa.identity), sa.coshlog(sa.identity)
    return partial(sa.inner, *maps, sa.WordSpace([0, 1, 2], length)), str


# Work that must be no slower than in the release has the target 0.9, as timings vary by a tenth.
CASES = [
    Case("shuffle of two 8-letter words", partial(task, "distinct"), times_faster=2),
    Case("log⋆(id) on 7 letters", partial(task, "logarithm"), times_faster=2),
    Case(
        "shuffle of two 9-letter words over two letters", partial(task, "binary"), times_faster=0.9
    ),
    Case("all E[J_u J_v] on S_4 over {0, 1, 2}", partial(task, "table"), times_faster=0.9),
    Case("⟨sinhlog, coshlog⟩ on S_7 over {0, 1, 2}", partial(orthogonality, 7), times_faster=0.9),
    Case("⟨sinhlog, coshlog⟩ on S_8", partial(orthogonality, 8), seconds=60, expected="0"),
]
