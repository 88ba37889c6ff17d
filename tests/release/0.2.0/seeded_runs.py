"""Seeded runs whose results ``seeded_runs.json`` holds, as version 0.2.0 gave them.

That version printed the file by running this one. Write neither again.
"""

import json

import numpy as np
from sympy import Rational, S, cos, exp, sin, sqrt, symbols
from sympy.stats import FiniteRV, Gamma, Normal, Uniform

from shufflealg import SDE, Integrator, Scheme, Stratonovich, catalog, t
from shufflealg.sde.simulation.noise import BrownianNoise

x, y = symbols("x y")
W1, W2 = Stratonovich("1"), Stratonovich("2")
A0, A1, A2 = [[-1, 0.5], [-0.3, 0]], [[0.4, 0], [0, -0.3]], [[0, 0.5], [0.2, 0]]
CURVED = [x, y], [sin(y) - x, -x], [[cos(y) / 2, x / 4], [x * y / 4, S.Half]]
TWO_NOISES = {
    "linear": SDE.linear(A0, [A1, A2], "stratonovich"),
    "affine": SDE([x, y], [1 - x, x - y], [[S.Half, 0], [y / 3, 1]], "ito"),
    "additive": SDE([x, y], [y, -sin(x) - y / 2], [[0, 0.2], [0.7, 0]], "ito"),
    "curved": SDE(*CURVED, "ito"),
    "correlated": SDE(*CURVED, "stratonovich", covariance=[[1, -0.6], [-0.6, 0.8]]),
    "singular": SDE.linear(A0, [A1, A2], "ito", covariance=[[1, 2], [2, 4]]),
    "idle noise": SDE([x, y], [y, -exp(x)], [[0, 0], [0, x / 2]], "ito"),
    "timed": SDE([x, y], [t * y - x, -y], [[y**2 / 4, 1], [x / 2, t + x * y / 3]], "stratonovich"),
}
ONE_NOISE = {
    "pendulum": SDE([x, y], [y, -sin(x) - y / 2], [0, 0.7], "ito"),
    "one curved noise": SDE([x, y], [sin(y) - x / 2, cos(x)], [cos(y) / 2, x / 2], "stratonovich"),
    "timed drift": SDE([x, y], [y * cos(t), t - x], [0.3, 0.7], "ito"),
    "root": SDE([x, y], [y, 1 - y], [0, sqrt(1 + y**2) / 4], "ito"),
}
Z, G, U = Normal("Z", 0, 1), Gamma("G", 2, S.Half), Uniform("U", -1, 1)
COIN = FiniteRV("C", {-1: Rational(2, 3), 2: Rational(1, 3)})
DRAWN_TABLEAU = {
    "0": ([[0, 0], [t * (1 + U) / 2, 0]], [0, t]),
    "1": ([[0, 0], [sqrt(t) * COIN, 0]], [W1 / 2, W1 / 2]),
    "2": ([[0, 0], [0, 0]], [sqrt(t) * Z, 0]),
}
SIZED = ("heun", "strang", "ninomiya_victoir", "high_order_strang", "sra1", "shark", "cubature")
ANY_NOISES = {
    "Euler": catalog.euler_maruyama(),
    "Milstein": catalog.milstein(),
    "order 3/2": catalog.taylor_three_halves(),
    "sinhlog": Integrator.sinhlog(2),
    "antisymmetric": Integrator.antisymmetric(1),
    "mean in the exponent": Integrator.lie(2, "variance", mean="exponent"),
}
FOR_TWO = {name: getattr(catalog, name)(2) for name in SIZED} | {
    "bracket": Scheme.splitting({"0": t, "1": W1}, {"2": W2, "12": Stratonovich("12")}),
    "drawn flows": Scheme.splitting({"0": t * G, "1": sqrt(t) * Z}, {"2": W2 + sqrt(t) * COIN}),
    "drawn tableau": Scheme.runge_kutta(DRAWN_TABLEAU, "stratonovich"),
    "mixed kinds": Scheme.mixture(
        [
            (S.Half, catalog.heun(2)),
            (Rational(1, 3), catalog.cubature(2)),
            (Rational(1, 6), catalog.milstein()),
        ]
    ),
}
FOR_ONE = {name: getattr(catalog, name)() for name in (*SIZED, "log_ode", "sriw1")}


def _ends(sde, method, steps=5, paths=3, **options):
    return lambda: sde.simulate(method, [0.5, 1], 1.25, steps, paths, 7, t0=1, **options)[-3:, -1]


def _study(sde, methods, paths=20):
    def run():
        study = sde.convergence(methods, [0.5, 1], 0.25, [2, 4], paths, seed=7)
        parts = study.errors, study.intervals, study.orders, study.order_intervals
        return np.concatenate([part.ravel() for part in parts])

    return run


RUNS = {
    f"{equation}, {name}": _ends(sde, method)
    for equations, methods in ((TWO_NOISES, ANY_NOISES | FOR_TWO), (ONE_NOISE, FOR_ONE))
    for equation, sde in equations.items()
    for name, method in methods.items()
    # That version took the noise fields of these two at the wrong times.
    if not (equation == "timed" and name in ("sra1", "shark"))
}
_curved, _pendulum = TWO_NOISES["curved"], ONE_NOISE["pendulum"]
_increments = np.random.default_rng(0).normal(0, 0.2, (3, 5, 2))
RUNS |= {
    f"three batches, {name}": _ends(_pendulum, method, steps=20, paths=4100)
    for name, method in (("Euler", ANY_NOISES["Euler"]), ("shark", FOR_ONE["shark"]))
}
RUNS |= {
    "two batches, draws": _ends(_curved, FOR_TWO["drawn tableau"], steps=11, paths=2050),
    "two batches, a mixture": _ends(TWO_NOISES["linear"], FOR_TWO["mixed kinds"], paths=2050),
    "two batches, areas": _ends(_curved, ANY_NOISES["Milstein"], steps=11, paths=2050),
    "given increments": _ends(TWO_NOISES["correlated"], ANY_NOISES["order 3/2"], dW=_increments),
    "own sampler": _ends(_curved, ANY_NOISES["order 3/2"], noise=BrownianNoise(3, 2)),
    "study of tableaux": _study(_pendulum, [FOR_ONE["heun"], FOR_ONE["shark"]]),
    "study with draws": _study(TWO_NOISES["linear"], [FOR_TWO["ninomiya_victoir"]]),
    "study of correlated noise": _study(TWO_NOISES["correlated"], [ANY_NOISES["Milstein"]]),
    "study in time": _study(TWO_NOISES["timed"], [FOR_TWO["heun"], ANY_NOISES["Euler"]]),
    "study of two batches": _study(_pendulum, [ANY_NOISES["Euler"]], 2050),
}
_many = SDE.linear(-1, [0.01 * k for k in range(1, 41)], "ito")
RUNS |= {
    f"forty noises, {name}": lambda name=name: _many.simulate(ANY_NOISES[name], 1, 1, 3, 2, 7)
    for name in ("Euler", "Milstein")
}

if __name__ == "__main__":
    lines = (f" {json.dumps(name)}: {run().tolist()}" for name, run in RUNS.items())
    print("{\n" + ",\n".join(lines) + "\n}")
