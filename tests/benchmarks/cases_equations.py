"""Steps and errors on one equation, beside the releases."""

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


def nonlinear(work):
    from sympy import expand, sin, symbols

    import shufflealg as sa

    x, y = symbols("x y")
    sde = sa.SDE([x, y], [y, -sin(x)], [[y, 1], [x, x * y]], "ito")
    sinhlog, strang, heun = sa.Integrator.sinhlog(2), sa.catalog.strang(2), sa.catalog.heun(2)
    ninomiya_victoir = sa.catalog.ninomiya_victoir(2)
    calls = {
        "step of sinhlog(2)": lambda: sde.step(sinhlog)[1],
        "step of Strang": lambda: sde.step(strang)[1],
        "local_error of sinhlog(2)": lambda: sde.local_error(sinhlog, [0, 1], 5),
        "local_error of Heun": lambda: sde.local_error(heun, [0, 1], 4),
        "weak_order of Ninomiya–Victoir": lambda: sde.weak_order(ninomiya_victoir),
    }
    return calls[work], lambda result: sorted(map(str, expand(result).args)) or str(result)


CASES = [
    *(
        Case(
            f"{work} on a nonlinear system",
            partial(nonlinear, work),
            times_faster=1 / 1.1,
            release="be36eba",
        )
        for work in (
            "step of sinhlog(2)",
            "step of Strang",
            "local_error of sinhlog(2)",
            "local_error of Heun",
            "weak_order of Ninomiya–Victoir",
        )
    ),
    Case(
        "global_error, dense, 15 components, sinhlog(2), 100 steps",
        partial(dense_global_error, 15, 100, "sinhlog"),
        times_faster=1 / 1.1,
        release="be36eba",
    ),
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
