"""Speed and error of ``simulate`` beside sdeint's stratSRS2, and the gain from two processes."""

from concurrent.futures import ProcessPoolExecutor
from statistics import median
from time import perf_counter

import numpy as np
import sdeint

from shufflealg import SDE, Integrator, clear_caches

DRIFT = np.array([[-0.5, 0.5], [-0.5, 0.0]])
NOISES = np.array([[[0.5, 0.0], [0.0, -0.5]], [[0.0, 0.75], [0.25, 0.0]]])
Y0, PATHS, STEPS, SUBSTEPS, ROUNDS = np.ones(2), 1000, 128, 64, 3
MILSTEIN = Integrator.taylor(2, grading="variance")
OURS = {
    'taylor(2, "variance"), form="runge-kutta"': (MILSTEIN, "runge-kutta"),
    "lie(2)": (Integrator.lie(2), None),
}


def ours(method, form, paths=PATHS, **options):
    sde = SDE.linear(DRIFT, NOISES, calculus="stratonovich")
    return sde.simulate(method, Y0, 1, STEPS, paths, seed=0, form=form, **options)[:, -1]


def theirs(dW=(None,) * PATHS, J=(None,) * PATHS):
    times, rng = np.linspace(0, 1, STEPS + 1), np.random.default_rng(0)
    equation = (lambda y, _: DRIFT @ y), (lambda y, _: (NOISES @ y).T), Y0, times
    return np.array(
        [
            sdeint.stratSRS2(*equation, dW=w, J=j, generator=rng)[-1]
            for w, j in zip(dW, J, strict=True)
        ]
    )


def solved_paths():
    """Piecewise linear paths: their integrals on each step, and the solution that they drive."""
    rng, h = np.random.default_rng(1), 1 / (STEPS * SUBSTEPS)
    matrices, y = np.array([DRIFT, *NOISES]), np.tile(Y0, (PATHS, 1))
    single, double = np.zeros((PATHS, STEPS, 3)), np.zeros((PATHS, STEPS, 3, 3))
    for step in range(STEPS):
        for _ in range(SUBSTEPS):
            dx = np.column_stack([np.full(PATHS, h), rng.normal(0, h**0.5, (PATHS, 2))])
            double[:, step] += (single[:, step] + dx / 2)[:, :, None] * dx[:, None, :]
            single[:, step] += dx
            exponent, term = np.einsum("pa,aij->pij", dx, matrices), y
            for k in range(1, 6):
                term = np.einsum("pij,pj->pi", exponent, term) / k
                y = y + term
    areas = {(0, i): double[..., 0, i] for i in (1, 2)}
    return {"dW": single[..., 1:], "J": double[..., 1:, 1:], "integrals": areas}, y


def seconds(function, *arguments, **options):
    clear_caches()
    start = perf_counter()
    function(*arguments, **options)
    return perf_counter() - start


def main():
    given, solution = solved_paths()

    def error(ends):
        return np.sqrt(((ends - solution) ** 2).sum(axis=1).mean())

    errors = [error(theirs(given["dW"], given["J"]))]
    errors += [error(ours(*setting, **given)) for setting in OURS.values()]
    rounds = [
        [seconds(theirs), *(seconds(ours, *setting) for setting in OURS.values())]
        for _ in range(ROUNDS)
    ]
    times = [median(column) for column in zip(*rounds, strict=True)]
    print(f"{PATHS} paths, {STEPS} steps, median of {ROUNDS} rounds")
    print(f"{'':44}{'seconds':>8}{'speed-up':>10}{'rms error':>12}")
    for name, time, size in zip(["sdeint.stratSRS2", *OURS], times, errors, strict=True):
        print(f"{name:44}{time:8.3f}{times[0] / time:10.1f}{size:12.3e}")

    many = 16 * 2048
    with ProcessPoolExecutor(2) as pool:
        alone, shared = (
            min(seconds(ours, MILSTEIN, None, many, executor=e) for _ in range(2))
            for e in (None, pool)
        )
    print(
        f"{many} paths: {alone:.2f} s in one process, {shared:.2f} s in two ({alone / shared:.2f}x)"
    )


if __name__ == "__main__":
    main()
