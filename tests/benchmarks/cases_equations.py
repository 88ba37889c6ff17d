"""The global error of dense linear equations."""

from functools import partial
from math import isclose
from random import Random

from harness import Case


def dense_global_error(size, steps, family):
    """Three matrices with entries in [−1/2, 1/2], and a method of depth 2."""
    from sympy import Matrix, Rational

    import shufflealg as sa

    draw = Random(1).randint
    A = [Matrix(size, size, lambda *_: Rational(draw(-5, 5), 10)) for _ in range(3)]
    method = getattr(sa.Integrator, family)(2)
    return lambda: sa.SDE.linear(A[0], A[1:], "ito").global_error(
        method, [1] * size, 1, steps
    ), float


CASES = [
    Case(
        "global_error, dense, 10 components, sinhlog(2), 16 steps",
        partial(dense_global_error, 10, 16, "sinhlog"),
        times_faster=20,
        agree=partial(isclose, rel_tol=1e-14),
    ),
    Case(
        "global_error, dense, 10 components, taylor(2), 100 steps",
        partial(dense_global_error, 10, 100, "taylor"),
        times_faster=20,
        agree=partial(isclose, rel_tol=1e-14),
    ),
    Case(
        "global_error, dense, 30 components, sinhlog(2), 100 steps",
        partial(dense_global_error, 30, 100, "sinhlog"),
        seconds=60,
    ),
    Case(
        "global_error, dense, 30 components, sinhlog(2), a million steps",
        partial(dense_global_error, 30, 10**6, "sinhlog"),
        seconds=60,
    ),
]
