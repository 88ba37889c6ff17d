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
    cells = re.findall(r"\(([\d.]+) \\pm [\d.]+\) \\times 10\^\{(-?\d+)\}", latex)
    errors = [float(f"{digits}e{power}") for digits, power in cells]
    assert errors == pytest.approx(list(study.errors.T.flat), rel=5e-3)
    assert rf"{study.orders[1]:.2f} \pm" in latex and "Mean-square" in study._repr_latex_()
    write_latex(tmp_path / "study.tex", study, sde, sde.step(Integrator.sinhlog(3)))
    assert faults(compile_document(tmp_path / "study.tex")) == []
