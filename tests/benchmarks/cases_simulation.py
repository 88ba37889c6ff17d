"""Simulation beside NumPy loops, diffrax and release 0.1.0, and the stand-alone checker."""

from functools import partial
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages
from tempfile import mkdtemp

import numpy as np
import scipy.sparse  # noqa: F401  (imported before the clock starts, as NumPy is)
import scipy.special  # noqa: F401
from harness import Case
from sympy import S, sin, symbols

import shufflealg as sa
import shufflealg.sde.simulation as package

# Modules are loaded on first use, and so here, before the clock starts. Releases have other ones.
for module in walk_packages(package.__path__, f"{package.__name__}."):
    import_module(module.name)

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


def many_noises(noises, depth, steps=2, paths=1):
    def call():
        sde = sa.SDE.linear(-1, [0.1] * noises, "ito")
        return sde.simulate(sa.Integrator.taylor(depth, "variance"), [1], 1, steps, paths, seed=0)

    return call, first_ends


def double_well(theta, paths):
    def call():
        y = symbols("y")
        method = sa.catalog.euler_maruyama() if theta is None else sa.catalog.theta(theta)
        return sa.SDE(y, y - y**3, y / 2, "ito").simulate(method, 1, 1, 256, paths, seed=0)

    return call, last_moments


def pendulum(name, paths):
    """dq = p dt, dp = -(sin q + p/2) dt + 0.7 dW. All of ``simulate`` is timed, with its set-up."""

    q, p = symbols("q p")
    sde, method = sa.SDE([q, p], [p, -sin(q) - p / 2], [0, 0.7], "ito"), getattr(sa.catalog, name)()

    def call():
        with sa.limits(entries=2 * 10**8):
            return sde.simulate(method, [1, 0], 1, 256, paths, seed=0)

    return call, last_moments


def pendulum_loop(paths):
    """It stores its paths with time on the first axis, which is the fastest way."""

    def call():
        rng, h, states = np.random.default_rng(0), 1 / 256, np.empty((257, 2, paths))
        states[0] = q, p = np.ones(paths), np.zeros(paths)
        for n in range(256):
            kick = 0.7 * h**0.5 * rng.standard_normal(paths)
            q, p = q + h * p, p - h * (np.sin(q) + p / 2) + kick
            states[n + 1, 0], states[n + 1, 1] = q, p
        return states.transpose(2, 0, 1)

    return call, last_moments


def pendulum_diffrax(paths):
    import diffrax as dx
    import jax

    jax.config.update("jax_enable_x64", True)
    array = jax.numpy.array

    def path(key):
        noise = dx.UnsafeBrownianPath((), key, levy_area=dx.SpaceTimeLevyArea)
        terms = dx.MultiTerm(
            dx.ODETerm(lambda s, y, _: array([y[1], -jax.numpy.sin(y[0]) - y[1] / 2])),
            dx.ControlTerm(lambda s, y, _: array([0, 0.7]), noise),
        )
        options = {"saveat": dx.SaveAt(steps=True), "adjoint": dx.ForwardMode(), "max_steps": 256}
        return dx.diffeqsolve(terms, dx.ShARK(), 0, 1, 1 / 256, array([1.0, 0]), **options).ys

    keys = jax.random.split(jax.random.key(0), paths)
    compiled = jax.jit(jax.vmap(path)).lower(keys).compile()
    return lambda: compiled(keys).block_until_ready(), last_moments


def last_moments(paths):
    ends = np.asarray(paths)[:, -1]
    return [*ends.mean(axis=0), *ends.std(axis=0)]


def waves(name, noises):
    def call():
        x, y = symbols("x y")
        diffusion = [row[:noises] for row in ([sin(y), 0], [1, sin(x)])]
        method = getattr(sa.catalog, name)() if hasattr(sa.catalog, name) else sa.Integrator.lie(2)
        return sa.SDE([x, y], [-x / 5, y], diffusion, "ito").simulate(
            method, [1, 1], 1, 32, 2000, 0
        )

    return call, first_ends


def standalone_check():
    from shufflealg.proofs.certificates.standalone_use import standalone_obstacle

    path = Path(mkdtemp(), "sinhlog.json")
    sa.Integrator.sinhlog(4).efficiency([0, 1, 2]).save(path)
    return lambda: standalone_obstacle(path), lambda obstacle: obstacle or "confirmed"


ALIKE_IN_LAW = partial(np.allclose, atol=0.02)
CASES = [
    *(
        Case(
            f"simulate Taylor's method of depth {depth} with {noises} noises",
            partial(many_noises, noises, depth),
            times_faster=2 / 3,
            agree=np.allclose,
        )
        for noises, depth in ((12, 3), (50, 2), (300, 1))
    ),
    *(
        Case(
            f"simulate {name} on a nonlinear system with {noises} noises",
            partial(waves, name, noises),
            times_faster=1 / 1.1,
            release="be36eba",
            agree=np.allclose,
        )
        for name, noises in (("milstein", 2), ("lie", 2), ("sriw1", 1), ("strang", 1))
    ),
    *(
        Case(
            f"{name} on the pendulum, {paths:,} paths of 256 steps, beside {rival}",
            partial(pendulum, name, paths),
            times_faster=target,
            peer=partial(peer, paths),
            agree=ALIKE_IN_LAW,
        )
        for name, rival, peer, target in (
            ("euler_maruyama", "a NumPy loop", pendulum_loop, 1 / 1.5),
            ("shark", "diffrax", pendulum_diffrax, 2),
        )
        for paths in (20_000, 200_000)
    ),
    *(
        Case(
            f"Euler with {noises:,} noises beside {noises // 10}, {paths:,} paths of 100 steps",
            partial(many_noises, noises, 1, 100, paths),
            times_faster=1 / 10,
            peer=partial(many_noises, noises // 10, 1, 100, paths),
            agree=lambda *ends: np.isfinite(ends).all(),
        )
        for noises, paths in ((200, 100), (200, 1000), (2000, 100))
    ),
    *(
        Case(
            f"the theta method on a double well, {paths:,} paths of 256 steps, beside Euler's",
            partial(double_well, S.Half, paths),
            times_faster=1 / 8,
            peer=partial(double_well, None, paths),
            agree=ALIKE_IN_LAW,
        )
        for paths in (10_000, 100_000)
    ),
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
