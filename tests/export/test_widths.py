"""The estimated widths against pdflatex's own."""

import re

from export.typesetting import compile_document, manuscript
from sympy import Rational, Symbol, sin, sqrt

from shufflealg import (
    Integrator,
    ShuffleProduct,
    Word,
    WordSpace,
    chen_strichartz,
    deconcatenate,
    gram,
    identity,
    log_star,
    series_in_J,
    t,
    to_latex,
    to_lyndon,
)
from shufflealg.export.layout.widths import Ruler


def test_estimates_are_never_short_and_never_far_too_long(tmp_path):
    log, eps, space = log_star(identity), Symbol("epsilon"), WordSpace([0, 1], 2)
    items = [
        log("123"),
        log("mWf"),
        Word("0123456789" * 3),
        deconcatenate("123"),
        ShuffleProduct("12", "3", "4"),
        to_lyndon("2121"),
        chen_strichartz([1, 2], 3),
        series_in_J(log, 6),
        Integrator.sinhlog(2, eps).error,
        Integrator.sinhlog(2, eps).excess([1, 2]),
        sqrt(2) * sin(t) ** 2 * t ** Rational(3, 2) / (1 + eps) ** 2,
        gram(identity, identity, space),
    ]
    formulas = [to_latex(item, environment="plain") for item in items]
    formulas.append(to_latex(items[-1], environment="plain", space=space))
    boxes = (rf"\setbox0\hbox{{$\displaystyle {f}$}}\typeout{{WIDTH \the\wd0}}" for f in formulas)
    measured = re.findall(
        r"WIDTH ([\d.]+)pt", compile_document(manuscript(tmp_path, "\n".join(boxes)))
    )
    for formula, points in zip(formulas, measured, strict=True):
        assert 1 <= 10 * Ruler()(formula) / float(points) < 1.25, formula
