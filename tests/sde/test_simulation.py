"""Simulated paths against the explicit step, SciPy, sdeint and known solutions."""

import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import sdeint
from scipy.integrate import solve_ivp
from scipy.linalg import expm, sqrtm
from sympy import (
    Function,
    LambertW,
    Max,
    Min,
    Rational,
    S,
    cos,
    exp,
    lambdify,
    sign,
    sin,
    sqrt,
    symbols,
)

import shufflealg
from shufflealg import (
    SDE,
    Integrator,
    Scheme,
    ShuffleAlgError,
    Stratonovich,
    TooLargeError,
    catalog,
    t,
)
from shufflealg.runtime import progress
from shufflealg.sde.simulation.noise.brownian import BrownianNoise

x, y, a = symbols("x y a")
EULER, MILSTEIN = (Integrator.taylor(n, "variance") for n in (1, 2))
SINHLOG, LIE = Integrator.sinhlog(2), Integrator.lie(2)
A0, A1, A2 = np.array([[[-1, 1], [-1, 0]], [[1, 0], [0, -1]], [[0, 2], [1, 0]]])
PLANE = SDE.linear(A0, [A1, A2], calculus="stratonovich")
GROWTH = SDE(y, 0, y, calculus="stratonovich")
FIELDS = [x, y], [t * y - x, -y], [[y**2 / 2, 1], [x, t + x * y / 3]]
CURVED = SDE(*FIELDS, calculus="ito")


def brownian(steps, h, seed=0):
    rng = np.random.default_rng(seed)
    dW = sdeint.deltaW(steps, 2, h, rng)
    return dW, sdeint.Jkpw(dW, h, generator=rng)[1]


@pytest.mark.parametrize(
    ("sde", "method", "keep"),
    [
        (CURVED, EULER, None),
        (CURVED, Integrator.taylor(3, "variance"), None),
        (CURVED, SINHLOG, 3),
        (CURVED, LIE, 3),
        (CURVED, Integrator.projected(2), None),
        (SDE([x, y], [0, x], [[y, 0, x * y], [1, x**2, 0]], "ito"), Integrator.sinhlog(1), None),
        (PLANE, Integrator.sinhlog(2, 3, mean_grades=2), None),
        (PLANE, Integrator.perturbed_sinhlog(1, Rational(1, 5)), None),
        (PLANE, Integrator(sqrt, 2), 3),
        (SDE([x, y], [y + 1, -x], [[1, x], [2, 0]], "ito"), Integrator.lie(3), 4),
    ],
)
def test_a_simulated_step_is_the_explicit_step(sde, method, keep):
    rng = np.random.default_rng(0)
    integrals = {word: rng.normal(size=1) / 3 for word in method.required_integrals(sde.alphabet)}
    values = {Stratonovich(word): value[0] for word, value in integrals.items()}
    values |= {t: 0.25, sde.time or a: 1.0, **dict(zip(sde.state, (0.5, -2.0), strict=True))}
    expected = [float(entry.xreplace(values)) for entry in sde.step(method, keep)]
    path = sde.simulate(method, [0.5, -2], 1.25, 1, t0=1, keep=keep, integrals=integrals)
    np.testing.assert_allclose(path[0], [[0.5, -2], expected], rtol=1e-12)


@pytest.mark.parametrize("calculus", ["ito", "stratonovich"])
def test_the_runge_kutta_form_takes_the_steps_of_sdeint(calculus):
    dW, J = brownian(20, 0.01)
    drift, noise = (lambdify([[x, y], t], part) for part in FIELDS[1:])
    arguments = (
        lambda u, s: np.array(drift(u, s)),
        lambda u, s: np.array(noise(u, s)),
        np.array([0.5, 1.0]),
        np.linspace(0, 0.2, 21),
    )
    if calculus == "ito":
        expected = sdeint.itoSRI2(*arguments, dW=dW, I=J - 0.005 * np.eye(2))
    else:
        expected = sdeint.stratSRS2(*arguments, dW=dW, J=J)
    sde = SDE(*FIELDS, calculus=calculus)
    path = sde.simulate(MILSTEIN, [0.5, 1], 0.2, 20, form="runge-kutta", dW=dW, J=J)
    np.testing.assert_allclose(path[0], expected, rtol=1e-11)


def test_exact_inverses_are_scipys_matrix_functions():
    sde = SDE.linear(0, [A1, A2], calculus="stratonovich")
    dW, J = brownian(6, 0.05)
    by_lie = by_sinhlog = np.array([1.0, 2.0])
    for W, double in zip(dW, J, strict=True):
        series = W[0] * A1 + W[1] * A2 + (double[0, 1] - double[1, 0]) / 2 * (A2 @ A1 - A1 @ A2)
        by_lie = expm(series) @ by_lie
        by_sinhlog = (series + sqrtm(np.eye(2) + series @ series)) @ by_sinhlog
    for method, expected in ((LIE, by_lie), (SINHLOG, by_sinhlog)):
        path = sde.simulate(method, [1, 2], 0.3, 6, form="exact", dW=dW, J=J)
        np.testing.assert_allclose(path[0, -1], expected, rtol=1e-12)


@pytest.mark.parametrize(
    "method",
    [Integrator.sinhlog(1, epsilon, mean_grades=2) for epsilon in (1, 3, 0, -3)]
    + [Integrator.lie(1, "variance"), Integrator.lie(1, mean_grades=3)],
    ids=str,
)
def test_an_exact_inverse_is_the_limit_of_its_series(method):
    sde = SDE([x, y], [y + 1, -x], [x + y, 1 - y], calculus="ito")
    exact, long, short = (
        sde.simulate(method, [1, 2], 2e-4, 2, paths=5, seed=0, **options)
        for options in ({"form": "exact"}, {"keep": 6}, {"keep": 2})
    )
    assert np.abs(exact - long).max() <= 1e-4 * np.abs(exact - short).max() + 1e-14


def test_the_exponential_of_a_large_series():
    dW = np.array([[[30.0]], [[-25.0]], [[1e-3]]])
    ends = GROWTH.simulate(LIE, 1, 1, 1, form="exact", dW=dW)[:, 1]
    np.testing.assert_allclose(ends, np.exp(dW[:, 0]), rtol=1e-12)


def test_castell_gaines_solves_its_ode():
    sde = SDE([x, y], [sin(t) * y, -x], [cos(y), x * t], calculus="stratonovich")
    method, W, h = Integrator.lie(1, mean_grades=0), 1.5, 0.5

    def velocity(s, u):
        time = 2 + s * h
        return h * np.array([np.sin(time) * u[1], -u[0]]) + W * np.array(
            [np.cos(u[1]), u[0] * time]
        )

    expected = solve_ivp(velocity, (0, 1), [1, 2], "DOP853", rtol=1e-13, atol=1e-13).y[:, -1]
    path = sde.simulate(method, [1, 2], 2.5, 1, t0=2, dW=[[W]])
    np.testing.assert_allclose(path[0, 1], expected, rtol=1e-10)


def test_castell_gaines_is_exact_for_one_noise():
    dW = np.random.default_rng(0).normal(0, 0.5, (30, 4, 1))
    paths = SDE(y, 0, sqrt(1 + y**2), "stratonovich").simulate(LIE, 0, 1, 4, dW=dW)
    np.testing.assert_allclose(paths[:, 1:], np.sinh(dW.cumsum(axis=1)), atol=1e-10)


def test_the_default_noise_gives_the_exact_second_moments():
    """With y0 = e_1, the components are 1, W^1, J_12 and J_122 of the whole path."""
    shift = np.eye(4, k=-1)
    sde = SDE.linear(0, [shift * [1, 0, 0, 0], shift * [0, 1, 1, 0]], calculus="stratonovich")
    ends = sde.simulate(Integrator.taylor(3), [1, 0, 0, 0], 2, 2, paths=50_000, seed=0)[:, -1, 1:]
    exact = [shufflealg.expectation(Stratonovich(w) ** 2).subs(t, 2) for w in ("1", "12", "122")]
    gaps = (ends**2).mean(axis=0) - np.array(exact, dtype=float)
    assert (np.abs(gaps) < 4 * (ends**2).std(axis=0) / np.sqrt(len(ends))).all()


def test_a_seed_fixes_the_increments_for_every_method_and_leaves_numpy_alone():
    sde = SDE([x, y], [0, 0], [[1, 0], [0, x]], calculus="ito")
    state = np.random.get_state()[1].copy()
    first, again, deeper, other = (
        sde.simulate(method, [0, 0], 1, 20, paths=3000, seed=seed)
        for method, seed in ((EULER, 5), (EULER, 5), (Integrator.taylor(3), 5), (EULER, 6))
    )
    assert first.shape == (3000, 21, 2) and (first == again).all()
    assert (first[..., 0] == deeper[..., 0]).all() and (first[:, 1:, 0] != other[:, 1:, 0]).all()
    assert len(np.unique(first[:, -1, 0])) == 3000
    assert (np.random.get_state()[1] == state).all()


def test_only_the_integrals_that_survive_are_sampled():
    asked = set()

    def noise(words, increments, h, rng):
        asked.update(words)
        return BrownianNoise()(words, increments, h, rng)

    SDE.linear(A1, [A1 / 3, A1 @ A1], "ito").simulate(SINHLOG, [1, 1], 1, 2, noise=noise)
    assert not asked
    PLANE.simulate(SINHLOG, [1, 1], 1, 2, noise=noise)
    assert asked == {(0, 1), (0, 2), (1, 2)}


def test_the_axis_of_a_single_noise_may_be_left_out():
    dW = np.random.default_rng(0).normal(size=(3, 4))
    whole = GROWTH.simulate(MILSTEIN, 1, 1, 4, dW=dW[..., None])
    assert (GROWTH.simulate(MILSTEIN, 1, 1, 4, dW=dW) == whole).all()
    assert (GROWTH.simulate(MILSTEIN, 1, 1, 4, dW=dW[0], J=dW[0] ** 2 / 2) == whole[:1]).all()
    assert GROWTH.simulate(MILSTEIN, 1, 1, 1, dW=dW[:, :1]).shape == (3, 2, 1)


@pytest.mark.parametrize(("noises", "depth"), [(12, 3), (50, 2), (300, 1)])
def test_many_noises_with_one_field_act_as_their_sum(noises, depth):
    sizes, method = np.arange(1, noises + 1) / noises**2, Integrator.taylor(depth, "variance")
    dW, whole = np.random.default_rng(0).normal(size=(2, noises)), np.linalg.norm(sizes)
    many = SDE.linear(-1, sizes.tolist(), "ito").simulate(method, 1, 1, 2, dW=dW)
    one = SDE.linear(-1, [whole], "ito").simulate(method, 1, 1, 2, dW=dW @ sizes / whole)
    np.testing.assert_allclose(many, one, rtol=1e-12)


def test_euler_needs_no_derivatives_of_a_rough_ito_equation():
    dW = np.array([[-3.0], [1.0]])
    path = SDE(y, 1 - y, sqrt(Max(y, 0)), "ito").simulate(EULER, 1, 1, 2, dW=dW)
    np.testing.assert_allclose(path[0, :, 0], [1, -2, -0.5])
    path = SDE(y, Min(Max(y, 0), 2, 3 - y), 1, "ito").simulate(EULER, 1, 1, 2, dW=-dW)
    np.testing.assert_allclose(path[0, :, 0], [1, 4.5, 2.75])


def test_working_memory_does_not_grow_with_the_paths():
    def beyond_the_result(paths):
        tracemalloc.start()
        result = PLANE.simulate(MILSTEIN, [1, 1], 1, 8, paths=paths, seed=0)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak - result.nbytes

    assert beyond_the_result(60_000) < 1.3 * beyond_the_result(6_000)


def test_a_long_run_shows_a_bar_only_to_a_person(monkeypatch, capsys):
    monkeypatch.setattr(progress, "DELAY_SECONDS", -1)
    GROWTH.simulate(EULER, 1, 1, 50)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(progress, "_is_terminal", lambda stream: True)
    GROWTH.simulate(EULER, 1, 1, 50)
    assert "paths" in capsys.readouterr().err


@pytest.mark.slow
def test_dask_gives_the_same_paths():
    """Its worker gets each job as a pickle. The manual's example has the test of a process pool."""
    from distributed import Client, LocalCluster

    runs = [(CURVED, LIE), (PLANE, SINHLOG), (CURVED, catalog.shark(2))]
    runs.append((PLANE, Scheme.mixture([(S.Half, catalog.cubature(2)), (S.Half, EULER)])))
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with LocalCluster(n_workers=1, **options) as cluster, Client(cluster) as client:
        executors = None, client.get_executor()
        for sde, method in runs:
            alone, shared = (
                sde.simulate(method, [0, 0.1], 0.02, 2, 2100, seed=3, executor=e) for e in executors
            )
            assert (alone == shared).all()
        alone, shared = (
            GROWTH.convergence(EULER, 1, 1, [2, 4], 2100, seed=3, executor=e) for e in executors
        )
        assert (alone.intervals == shared.intervals).all()
        with pytest.raises(ValueError, match="step 2 of 2"):
            SDE(y, y**2, 1, "ito").simulate(EULER, 1e100, 1, 2, executor=executors[1])


def test_a_failed_worker_gives_an_error():
    with ThreadPoolExecutor(1) as pool, pytest.raises(RuntimeError, match="worker failed"):
        PLANE.simulate(SINHLOG, [1, 1], 1, 2, noise=lambda *_: 1 / 0, executor=pool)


def test_without_the_extra_the_error_gives_the_install_command():
    code = """if True:
        import sys
        sys.modules["numpy"] = sys.modules["scipy"] = None
        from shufflealg import *
        sde, method = SDE.linear(0, [1], "ito"), Integrator.taylor(1)
        assert sde.global_error(method, 1, 1, 2) > 0
        try:
            sde.simulate(method, 1, 1, 2)
        except ShuffleAlgError as error:
            print(isinstance(error, ImportError), error)
    """
    root = Path(shufflealg.__file__).parent.parent
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=root)
    assert done.stdout.startswith("True") and 'pip install ".[sim]"' in done.stdout


DW, DOUBLE = brownian(4, 0.25)
ROTATION = SDE.linear(0, [[[0, 1], [-1, 0]]], calculus="stratonovich")


def plane(method=MILSTEIN, **options):
    return lambda: PLANE.simulate(method, **{"y0": [1, 1], "T": 1, "steps": 4, **options})


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda: SDE(y, a * y, y, "ito").simulate(EULER, 1, 1, 4), ValueError, "has a in.*subs"),
        (lambda: SDE(y, Function("f")(y), y, "ito").simulate(EULER, 1, 1, 4), ValueError, "has f"),
        (lambda: SDE(y, 0, sign(y), "ito").simulate(SINHLOG, 1, 1, 4), ValueError, "DiracDelta"),
        (lambda: CURVED.simulate(SINHLOG, [1, 1], 1, 4, form="exact"), ValueError, "no exact"),
        (plane(Integrator.sinhlog(2, a)), ValueError, "has a in"),
        (plane("milstein"), TypeError, "Integrator"),
        (plane(y0=[1]), ValueError, "y0 is 1 x 1"),
        (plane(y0=[1, np.nan]), ValueError, "finite"),
        (plane(T=-1), ValueError, "step is not positive"),
        (plane(t0=1), ValueError, "step is not positive"),
        (plane(steps=0), ValueError, "at least 1"),
        (plane(steps=0.01), ValueError, "whole number"),
        (plane(paths=0), ValueError, "at least 1"),
        (plane(seed="a"), TypeError, "seed"),
        (plane(seed=-1), ValueError, "seed"),
        (plane(executor=4), TypeError, "submit"),
        (plane(form="rk"), ValueError, "runge-kutta"),
        (plane(SINHLOG, form="runge-kutta"), ValueError, "Milstein"),
        (plane(SINHLOG, form="exact", keep=3), ValueError, "Leave it out"),
        (plane(dW=DW.T), ValueError, r"\(4, 2\)"),
        (plane(dW=DW * 1j), TypeError, "real numbers"),
        (plane(dW=DW * np.nan), ValueError, "NaN"),
        (plane(dW=DW, paths=3), ValueError, "paths=3"),
        (plane(dW=[DW, DW], J=DOUBLE), ValueError, "same paths"),
        (plane(dW=DW, J=DOUBLE - np.eye(2) / 8), ValueError, "Itô"),
        (plane(J=DOUBLE), ValueError, r'needs Stratonovich\("1"\)'),
        (plane(SINHLOG, dW=DW, J=DOUBLE), ValueError, r'needs Stratonovich\("01"\)'),
        (plane(dW=DW, integrals={"1": DW[:, 0]}), ValueError, "twice"),
        (plane(integrals={"3": DW[:, 0]}), ValueError, "noises 1 to 2"),
        (plane(integrals={shufflealg.Ito("11"): DW[:, 0]}), TypeError, "Stratonovich"),
        (plane(noise=DW), TypeError, "function"),
        (plane(noise=lambda *_: {}), ValueError, "no array"),
        (lambda: BrownianNoise(0, 1), ValueError, "pieces"),
        (plane(paths=10**9), TooLargeError, "limits"),
        (plane(Integrator.sinhlog(30)), TooLargeError, "limits"),
        (
            lambda: ROTATION.simulate(
                SINHLOG, [1, 0], 1, 2, form="exact", dW=[[[0.5], [0.9]], [[0.1], [1.2]]]
            ),
            ValueError,
            r"step 2 of 2 \(from time 0.5\) on path 1: I \+ σ².*no principal.*more steps",
        ),
        (lambda: ROTATION.simulate(SINHLOG, [1, 0], 1, 1, form="exact", dW=[[1.0]]),
         ValueError, "no principal"),
        (lambda: SDE(y, exp(y), 0, "ito").simulate(EULER, 5, 3, 3), ValueError,
         "step 3 of 3.*overflows.*more steps"),
        (lambda: GROWTH.simulate(LIE, 1, 1, 1, form="exact", dW=[[800]]), ValueError, "overflows"),
        (lambda: SDE(y, 0, sqrt(y), "ito").simulate(EULER, 1, 1, 2, dW=[[-2], [1]]),
         ValueError, "step 2.*leaves the set"),
        (lambda: SDE(y, LambertW(y), 1, "ito").simulate(EULER, -1, 1, 2), ValueError, "leaves"),
        (lambda: SDE(y, 0, y**2, "stratonovich").simulate(LIE, 1, 1, 1, dW=[[2]]),
         ValueError, "step 1.*ODE"),
    ],
)  # fmt: skip
def test_bad_input_and_failed_steps_are_named(call, kind, message):
    with pytest.raises(kind, match=message) as caught:
        call()
    assert isinstance(caught.value, ShuffleAlgError)
