"""Seeded runs whose results ``seeded_runs.json`` holds, as version 0.1.0 gave them.

Do not write that file again: it shows that a seed still gives the same paths.
"""

from sympy import Max, Piecewise, Rational, cos, exp, sin, sqrt, symbols

from shufflealg import SDE, Integrator, t

x, y = symbols("x y")
A0, A1, A2 = [[-1, 0.5], [-0.3, 0]], [[0.4, 0], [0, -0.3]], [[0, 0.5], [0.2, 0]]
EQUATIONS = {
    "linear": SDE.linear(A0, [A1, A2], "ito"),
    "commuting matrices": SDE.linear(A0, [A1, [[0.1, 0], [0, 0.7]]], "stratonovich"),
    "affine": SDE([x, y], [1 - x, x - y], [[Rational(1, 2), 0], [y / 3, 1]], "ito"),
    "trigonometric": SDE([x, y], [-x / 5, 0], [[sin(y), 0], [0, cos(x)]], "ito"),
    "timed": SDE([x, y], [t * y - x, -y], [[y**2 / 4, 1], [x / 2, t + x * y / 3]], "stratonovich"),
    # The area of the noises cancels only once the products are multiplied out.
    "commuting products": SDE(
        [x, y], [exp(-y), -x], [[x * (2 - x) / 4, (2 * x - x**2) / 5], [0, 0]], "ito"
    ),
    "root": SDE([x, y], [y, -x], [sqrt(1 + x**2) / 2, (x - 3) * (y + 1) / 9], "stratonovich"),
}
ROUGH = SDE([x, y], [1 - x, Piecewise((1, y < 1), (-1, True))], [sqrt(Max(x, 0)), abs(y)], "ito")
MILSTEIN = Integrator.taylor(2, "variance")
METHODS = {
    "Euler": (Integrator.taylor(1, "variance"), {}),
    "Milstein": (MILSTEIN, {}),
    "differences": (MILSTEIN, {"form": "runge-kutta"}),
    "order 3/2": (Integrator.taylor(3, "variance"), {}),
    "sinhlog": (Integrator.sinhlog(2), {"keep": 3}),
    "Lie": (Integrator.lie(2), {}),
    "projected": (Integrator.projected(1), {}),
}


def _ends(sde, method, options, paths=2):
    return lambda: sde.simulate(method, [0.5, 1], 0.25, 5, paths, seed=7, **options)[-2:, -1]


def _errors(sde):
    methods = [MILSTEIN, Integrator.taylor(1)]
    return lambda: sde.convergence(methods, [0.5, 1], 0.25, [2, 4], 20, seed=7).errors


RUNS = {
    f"{equation}, {name}": _ends(sde, *setting)
    for equation, sde in EQUATIONS.items()
    for name, setting in METHODS.items()
}
RUNS |= {f"rough, {name}": _ends(ROUGH, *METHODS[name]) for name in ("Euler", "Milstein")}
RUNS |= {
    f"{equation}, exact {method}": _ends(EQUATIONS[equation], method, {"form": "exact"})
    for equation in ("linear", "affine")
    for method in (Integrator.lie(2), Integrator.sinhlog(2))
}
RUNS["two batches"] = _ends(EQUATIONS["linear"], MILSTEIN, {}, paths=2050)
RUNS |= {f"{name}, errors": _errors(EQUATIONS[name]) for name in ("linear", "trigonometric")}
