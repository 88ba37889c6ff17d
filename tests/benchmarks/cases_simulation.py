"""Dense linear simulation beside a NumPy loop, separate parts, and the stand-alone checker."""

from pathlib import Path
from tempfile import mkdtemp

import numpy as np
import scipy.sparse  # noqa: F401  (imported before the clock starts, as NumPy is)
import scipy.special  # noqa: F401
from harness import Case
from sympy import symbols

import shufflealg as sa

SIZE, PATHS, STEPS = 100, 1000, 100
MATRICES = np.random.default_rng(0).normal(size=(3, SIZE, SIZE)) / (4 * SIZE**0.5)


def increments():
    return np.random.default_rng(1).normal(0, STEPS**-0.5, (PATHS, STEPS, 2))


def dense():
    def call():
        sde = sa.SDE.linear(MATRICES[0], MATRICES[1:], "ito")
        euler = sa.Integrator.taylor(1, "variance")
        return sde.simulate(euler, np.ones(SIZE), 1, STEPS, dW=increments())

    return call, first_ends


def numpy_loop():
    def call():
        (drift, first, second), dW = MATRICES, increments()
        paths = np.empty((PATHS, STEPS + 1, SIZE))
        paths[:, 0] = y = np.ones((PATHS, SIZE))
        for n in range(STEPS):
            noise = dW[:, n, :1] * (y @ first.T) + dW[:, n, 1:] * (y @ second.T)
            paths[:, n + 1] = y = y + y @ drift.T / STEPS + noise
        return paths

    return call, first_ends


def first_ends(paths):
    return paths[:5, -1].tolist()


def separate_processes():
    state = symbols("y1:21")
    sde = sa.SDE(state, [-y for y in state], np.eye(20, dtype=int), "ito")
    return lambda: sde.simulate(sa.Integrator.lie(2), [1] * 20, 1, STEPS, PATHS, 0), np.shape


def standalone_check():
    from shufflealg.proofs.certificates.standalone_use import standalone_obstacle

    path = Path(mkdtemp(), "sinhlog.json")
    sa.Integrator.sinhlog(4).efficiency([0, 1, 2]).save(path)
    return lambda: standalone_obstacle(path), lambda obstacle: obstacle or "confirmed"


CASES = [
    Case(
        "simulate, dense 100 × 100, 1,000 paths of 100 steps, beside a NumPy loop",
        dense,
        times_faster=1 / 3,
        peer=numpy_loop,
        agree=np.allclose,
    ),
    Case(
        "simulate lie(2) on 20 Ornstein–Uhlenbeck processes, 1,000 paths of 100 steps",
        separate_processes,
        seconds=60,
        expected=[PATHS, STEPS + 1, 20],
    ),
    Case(
        "stand-alone check of sinhlog at depth 4 over {0, 1, 2}",
        standalone_check,
        seconds=60,
        expected="confirmed",
    ),
]
