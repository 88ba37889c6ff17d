"""Layers are imported on first use, and no result depends on which were imported before."""

import subprocess
import sys
from pathlib import Path

import pytest

import shufflealg
from shufflealg import Alphabet, catalog


def _in_new_process(program):
    command = [sys.executable, "-c", program]
    root = Path(shufflealg.__file__).parent.parent
    return subprocess.run(command, cwd=root, capture_output=True, text=True, check=True).stdout


def test_a_name_imports_no_layer_above_its_own():
    shown = _in_new_process(
        "import sys; from shufflealg import Word, expectation\n"
        "print(*sorted({m.split('.')[1] for m in sys.modules if m.startswith('shufflealg.')}))"
    )
    assert shown.split() == [
        "algebra",
        "integrators",
        "kernel",
        "printing",
        "runtime",
        "stochastic",
    ]


@pytest.mark.parametrize(
    "program, shown",
    [
        ("from shufflealg.notation import Id, S; print((S*Id).simplify())", "unit"),
        (
            "from shufflealg import WordSpace, augmentation as J\n"
            "print(WordSpace([1], 1).simplify(J**2))",
            "0*unit",
        ),
        ("import shufflealg; print(eval('SDE.linear(1, [1], \"ito\")', vars(shufflealg)))", "SDE("),
        ("from shufflealg import Word; print(Word('12')._repr_latex_())", "w_{12}"),
    ],
)
def test_what_an_upper_layer_hands_down_is_there_when_it_is_read(program, shown):
    assert shown in _in_new_process(program)


def test_a_schemes_certificate_is_checked_with_nothing_else_imported(tmp_path):
    path = tmp_path / "saved.json"
    catalog.log_ode().efficiency(Alphabet(1), over=catalog.high_order_strang()).save(path)
    program = (
        f"from shufflealg import check_certificate as check; print(check({str(path)!r}).holds)"
    )
    assert _in_new_process(program) == "True\n"


def test_exports_are_listed_and_nothing_else_is_made_up():
    assert {"SDE", "Word", "catalog", "limits"} <= set(dir(shufflealg))
    assert len(set(shufflealg.__all__)) == len(shufflealg.__all__)
    assert not hasattr(shufflealg, "Words") and not hasattr(shufflealg, "__wrapped__")
