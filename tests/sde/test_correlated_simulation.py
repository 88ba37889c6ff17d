"""Correlated noise against the same equation in independent noises, and against exact moments."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from sympy import Lambda, Matrix, Max, Rational, cos, exp, sin, sqrt, symbols

from shufflealg import SDE, Integrator, ShuffleAlgError, catalog
from shufflealg.sde.simulation.noise.brownian import BrownianNoise

x, y, u, rho = symbols("x y u rho")
ROOT = Path(__file__).parents[2]
FACTORS = {
    "correlated": Matrix([[2, 0], [Rational(-3, 5), Rational(4, 5)]]),
    "singular": Matrix([[1, 0], [-2, 0]]),
    "one noise off": Matrix([[0, 0], [0, 3]]),
}
CURVED = [x, y], [sin(y), -x], Matrix([[cos(y), x / 2], [x * y / 4, 1]]) / 2
LINEAR = [x, y], [y, 1 - x], Matrix([[y, x / 2], [x / 4, 1 - y]]) / 2


@pytest.mark.parametrize("factor", FACTORS.values(), ids=FACTORS)
@pytest.mark.parametrize("equation", [CURVED, LINEAR], ids=["curved", "linear"])
@pytest.mark.parametrize(
    "method",
    [catalog.euler_maruyama(), Integrator.sinhlog(1), catalog.heun(2), catalog.strang(2)],
    ids=["Euler", "sinhlog", "Heun", "Strang"],
)
def test_a_change_of_letters_gives_the_same_paths(factor, equation, method):
    state, drift, diffusion = equation
    correlated = SDE(*equation, "ito", covariance=factor * factor.T)
    independent = SDE(state, drift, diffusion * factor, "ito")
    first, second = (
        sde.simulate(method, [1, 0.5], 0.1, 4, 5, 0) for sde in (correlated, independent)
    )
    np.testing.assert_allclose(first, second, rtol=1e-9)


@pytest.mark.parametrize("method", [catalog.milstein(), Integrator.lie(3, "variance")], ids=str)
def test_longer_integrals_follow_the_change_of_letters(method):
    state, drift, diffusion = CURVED
    factor, words = FACTORS["correlated"], [(1, 2), (0, 1), (0, 2), (1, 1, 2), (1, 2, 2)]

    def noise(asked, increments, h, rng):
        """The same path whichever words are asked for."""
        return BrownianNoise(2, 2)([*words, *asked], increments, h, rng)

    first, second = (
        sde.simulate(method, [1, 0.5], 0.1, 4, 5, 0, noise=noise)
        for sde in (
            SDE(*CURVED, "ito", covariance=factor * factor.T),
            SDE(state, drift, diffusion * factor, "ito"),
        )
    )
    np.testing.assert_allclose(first, second, rtol=1e-9)


def test_measured_errors_are_the_exact_ones():
    sde = SDE(*LINEAR, "ito", covariance=[[1, -0.6], [-0.6, 0.8]])
    methods = [catalog.euler_maruyama(), catalog.milstein()]
    study = sde.convergence(methods, [1, 0.5], 0.5, [2, 4], 2000, 0, confidence=0.999)
    exact = np.array(
        [[sde.global_error(m, [1, 0.5], 0.5, n, digits=4) for n in (2, 4)] for m in methods], float
    )
    assert (study.intervals[..., 0] < exact).all() and (exact < study.intervals[..., 1]).all()


def test_hestons_model_converges():
    root, covariance = sqrt(Max(y, 0)), [[1, rho], [rho, 1]]
    heston = SDE(
        [x, y], [0, 2 * (0.04 - y)], [[root * x, 0], [0, 0.2 * root]], "ito", covariance=covariance
    )
    methods, forms = (
        [catalog.euler_maruyama(), *[catalog.milstein()] * 2],
        [None, None, "runge-kutta"],
    )
    study = heston.subs(rho, -0.7).convergence(methods, [1, 0.04], 0.5, [8, 32], 400, 0, form=forms)
    np.testing.assert_allclose(study.orders, [0.5, 1, 1], atol=0.15)
    with pytest.raises(ShuffleAlgError, match="has rho in it"):
        heston.simulate(methods[0], [1, 0.04], 1, 2)


def test_given_increments_are_the_correlated_ones():
    sde = SDE([x, y], [0, 0], [[1, 0], [0, x]], "stratonovich", covariance=[[1, 2], [2, 4]])
    path = sde.simulate(catalog.milstein(), [0, 0], 1, 1, dW=[[0.5, 1.0]])
    np.testing.assert_allclose(path[0, 1], [0.5, 0.25])
    with pytest.raises(ShuffleAlgError, match="singular.*noise 2"):
        sde.simulate(catalog.milstein(), [0, 0], 1, 1, dW=[[0.5, 0.9]])


def test_jumps_are_refused():
    sde = SDE(y, 0, y, "ito", cumulants=Lambda(u, exp(u) - 1))
    for call, steps in ((sde.simulate, 2), (sde.convergence, [2, 4])):
        with pytest.raises(ShuffleAlgError, match="Only Brownian motion can be sampled"):
            call(catalog.euler_maruyama(), 1, 1, steps)


@pytest.mark.slow
def test_the_pool_example_of_the_manual_runs_where_workers_are_spawned(tmp_path):
    page = (ROOT / "docs" / "simulation.md").read_text(encoding="utf-8")
    example = re.search(r"```python\n(from concurrent.*?)```", page, re.DOTALL)[1].replace(
        "50_000", "5000"
    )
    start = "import multiprocessing\nmultiprocessing.set_start_method('spawn', force=True)\n"
    (script := tmp_path / "pool.py").write_text(
        f"import sys\nsys.path.insert(0, {str(ROOT)!r})\n{start}{example}"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert (done.stdout.strip(), done.stderr) == ("(5000, 129, 1)", "")
