import re

import pytest
from export.typesetting import compile_document, faults
from sympy import Matrix

import shufflealg
from shufflealg import Integrator, to_latex, write_latex


def test_a_study_prints_its_numbers_and_fits_the_page(tmp_path):
    sde = shufflealg.SDE.linear(Matrix([[0]]), [Matrix([[1]])], calculus="stratonovich")
    methods = [Integrator.taylor(1), Integrator.taylor(2)]
    study = sde.convergence(methods, [1], 1, steps=[4, 8, 16], paths=50, seed=1)
    latex = to_latex(study)
    rows = re.findall(r"(\d+) & ([\d.]+)(?: \\times 10\^\{(-?\d+)\})? &", latex)
    assert [int(steps) for steps, _, _ in rows] == [4, 8, 16] * 2
    errors = [float(f"{digits}e{exponent or 0}") for _, digits, exponent in rows]
    assert errors == pytest.approx(list(study.errors.flat), rel=1e-3)
    assert f"order {study.orders[1]:.2f}" in latex and "mean-square" in study._repr_latex_()
    write_latex(tmp_path / "study.tex", study, sde, sde.step(Integrator.sinhlog(3)))
    assert faults(compile_document(tmp_path / "study.tex")) == []
