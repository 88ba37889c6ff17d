"""What an SDE accepts, how it prints, and what it refuses."""

import copy
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import sympy
from sympy import Function, I, Matrix, Rational, Symbol, eye, latex, sin, srepr, symbols

import shufflealg
from shufflealg import SDE, Alphabet, Integrator, ShuffleAlgError, TooLargeError, Word, t

x, y, a, s = symbols("x y a s")
TAYLOR = Integrator.taylor(2)
GROWTH = SDE.linear(0, [1], calculus="stratonovich")
EXAMPLES = [
    SDE([x, y], [a * y / 3, sin(t)], [[x, Rational(1, 2)], [0, y]], calculus="ito"),
    SDE(y, s * y, 1, calculus="stratonovich", time=s),
    SDE.linear(eye(2), [[[0, 1], [2, 0]]], calculus="ito"),
]


@pytest.mark.parametrize("sde", EXAMPLES)
def test_an_equation_survives_copying_and_printing(sde):
    names = {**vars(sympy), "SDE": SDE}
    names |= {str(symbol): symbol for symbol in symbols("x y a s t_0 y_1 y_2")}
    copies = [pickle.loads(pickle.dumps(sde)), copy.deepcopy(sde)]
    for other in [*copies, eval(str(sde), names), eval(srepr(sde), names)]:
        assert other == sde and hash(other) == hash(sde)


def test_latex_shows_the_calculus():
    assert r"\circ \mathrm{d}W" in latex(GROWTH)
    assert r"\circ" not in latex(EXAMPLES[0])


def test_the_alphabet_has_time_only_if_the_stratonovich_drift_is_not_zero():
    assert GROWTH.alphabet == SDE(y, y / 2, y, calculus="ito").alphabet == Alphabet([1])
    assert SDE(y, 0, y, calculus="ito").alphabet == Alphabet(1)
    assert SDE(y, 0, t * y, calculus="stratonovich").alphabet == Alphabet(1)


def test_subs_gives_values_to_parameters():
    assert SDE(y, a * y, t, calculus="ito").subs({a: 2}) == SDE(y, 2 * y, t, calculus="ito")


def test_importing_the_package_loads_no_numerics():
    code = "import sys, shufflealg; print({'numpy', 'scipy', 'matplotlib'} & set(sys.modules))"
    root = Path(shufflealg.__file__).parent.parent
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=root)
    assert done.stdout.strip() == "set()"


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda: SDE(y, 0, y), TypeError, "no default"),
        (lambda: SDE(y, 0, y, "Marcus"), ValueError, '"ito" or'),
        (lambda: SDE([x, y], [0], [x, y], "ito"), ValueError, "drift is 1 x 1"),
        (lambda: SDE([x, y], [0, 0], [[x, y]], "ito"), ValueError, "diffusion is 1 x 2"),
        (lambda: SDE([x, y], [0, 0], [[x, y], [x]], "ito"), ValueError, "lengths"),
        (lambda: SDE([x, x], [0, 0], [x, x], "ito"), ValueError, "repeats"),
        (lambda: SDE([2 * x], [0], [x], "ito"), TypeError, "Symbols"),
        (lambda: SDE(y, "y", y, "ito"), TypeError, "got a str"),
        (lambda: SDE(y, Word("1"), y, "ito"), TypeError, "free of words"),
        (lambda: SDE(y, I * y, y, "ito"), ValueError, "complex"),
        (lambda: SDE(y, float("nan"), y, "ito"), ValueError, "finite"),
        (lambda: SDE(t, 0, 1, "ito"), ValueError, "Rename"),
        (lambda: SDE(y, s * t, 1, "ito", time=s), ValueError, "t is the step"),
        (lambda: SDE(y, t * Symbol("t_0"), 1, "ito"), ValueError, "time=s"),
        (lambda: SDE(y, Symbol("t", positive=True), 1, "ito"), ValueError, "assumptions"),
        (lambda: SDE(y, Symbol("y", real=True), 1, "ito"), ValueError, "Two different"),
        (lambda: SDE.linear(eye(3), [eye(2)], "ito"), ValueError, "A_0 is 3 x 3, A_1 is 2 x 2"),
        (lambda: SDE.linear(0, eye(2), "ito"), TypeError, "list of matrices"),
        (lambda: SDE.linear(0, [[0, 1], [1, 0]], "ito"), ValueError, "square"),
        (lambda: SDE.linear(0, [Symbol("y_1")], "ito"), ValueError, "Rename"),
        (lambda: GROWTH.subs(GROWTH.state[0], 1), ValueError, "y0"),
        (lambda: GROWTH.step("euler"), TypeError, "Integrator"),
        (lambda: GROWTH.step(Integrator.taylor(a)), ValueError, "symbolic"),
        (lambda: GROWTH.step(Integrator.sinhlog(2, t)), ValueError, "another name"),
        (lambda: GROWTH.step(TAYLOR, keep=2), ValueError, "keep=3"),
        (lambda: SDE(y, 0.2 * y, y, "ito").step(TAYLOR), ValueError, r"Rational\(1, 5\)"),
        (lambda: GROWTH.local_error(TAYLOR, [0.1], 3), ValueError, "float"),
        (lambda: GROWTH.local_error(TAYLOR, [t], 3), ValueError, "t is the step"),
        (lambda: GROWTH.local_error(TAYLOR, [1, 2], 3), ValueError, "y0 is 2 x 1"),
        (lambda: SDE(y, 0, y**a, "ito").subs(a, Rational(1, 3)).local_error(TAYLOR, 0, 3),
         ValueError, "at y0"),
        (lambda: SDE(y, 1, sympy.sqrt(y), "ito").local_error(TAYLOR, 0, 3),
         ValueError, "not smooth"),
        (lambda: SDE(y, 1, sympy.acos(y), "ito").local_error(TAYLOR, 1, 3), ValueError, "at y0"),
        (lambda: SDE(y, sympy.asin(2) * y, y, "ito"), ValueError, "complex"),
        (lambda: SDE(y, (-1) ** Rational(1, 3), y, "ito"), ValueError, "complex"),
        (lambda: SDE(y, 0, sympy.sqrt(y), "ito").local_error(TAYLOR, -1, 3), ValueError, "at y0"),
        (lambda: SDE(y, abs(y), 1, "ito").local_error(TAYLOR, 0, 3), ValueError, "not smooth"),
        (lambda: SDE(y, y**2, y, "ito").global_error(TAYLOR, 1, 1, 4), ValueError, "nonlinear"),
        (lambda: SDE(y, t * y, y, "ito").global_error(TAYLOR, 1, 1, 4), ValueError, "on time"),
        (lambda: SDE(y, a * y, y, "ito").global_error(TAYLOR, 1, 1, 4), ValueError, "has a in"),
        (lambda: SDE(y, Function("f")(1), y, "ito").global_error(TAYLOR, 1, 1, 4),
         ValueError, "has f in"),
        (lambda: GROWTH.global_error(Integrator.sinhlog(2, a), 1, 1, 4), ValueError, "has a in"),
        (lambda: GROWTH.global_error(TAYLOR, [a], 1, 4), ValueError, "y0 still has a"),
        (lambda: GROWTH.global_error(TAYLOR, 1, 0, 4), ValueError, "step is not positive"),
        (lambda: GROWTH.global_error(TAYLOR, 1, 1, 0), ValueError, "at least 1"),
        (lambda: SDE.from_witness(True), TypeError, "Verdict"),
        (lambda: SDE.from_witness(Integrator.sinhlog(2).efficiency([1, 2])), ValueError, "holds"),
        (lambda: SDE.from_witness(Integrator.lie(2).efficiency([1, 3])), ValueError, "from 1"),
    ],
)  # fmt: skip
def test_bad_input_is_named(call, kind, message):
    with pytest.raises(kind, match=message) as caught:
        call()
    assert isinstance(caught.value, ShuffleAlgError)


@pytest.mark.parametrize(
    "call",
    [
        lambda: EXAMPLES[0].step(Integrator.sinhlog(20)),
        lambda: EXAMPLES[0].step(Integrator.lie(2), keep=10**6),
        lambda: EXAMPLES[0].local_error(TAYLOR, [0, 0], 30),
        lambda: GROWTH.local_error(TAYLOR, [1], 10**9),
        lambda: GROWTH.global_error(TAYLOR, [1], 1, 4, digits=10**9),
        lambda: SDE.linear(0, [eye(60)], "ito").global_error(TAYLOR, [1] * 60, 1, 10**6),
        lambda: SDE(y, -(10**9) * y, y, "ito").global_error(TAYLOR, 1, 1, 1),
    ],
)
def test_oversized_work_is_refused(call):
    with pytest.raises(TooLargeError, match="limits"):
        call()


def test_ordinary_spellings_give_the_clean_result():
    clean = SDE.linear(eye(2) / 2, [eye(2), [[0, 1], [1, 0]]], "ito")
    noises = np.array([np.eye(2), [[0, 1], [1, 0]]])
    typed = SDE.linear(np.eye(2) / 2, noises, "Itô", covariance=np.eye(2))
    assert (typed.calculus, typed.covariance) == ("ito", None)
    assert typed.step(TAYLOR, calculus="ITO") == clean.step(TAYLOR, calculus="ito")
    assert typed.local_error(TAYLOR, np.ones(2), 3.0, t0=0.0) == clean.local_error(
        TAYLOR, [1, 1], 3
    )


def test_a_row_matrix_serves_as_a_vector():
    sde = SDE(Matrix([[x, y]]), Matrix([[y, x]]), [x, y], calculus="ito")
    assert (sde.state, sde.drift, sde.diffusion) == ((x, y), Matrix([y, x]), Matrix([x, y]))
