import re

import pytest
from export.latex_reader import as_matrix, read, read_tables
from sympy import Add, Matrix, expand, symbols, zeros

from shufflealg import (
    Integrator,
    ShuffleAlgError,
    Stratonovich,
    WordSpace,
    antipode,
    gram,
    identity,
    to_latex,
)

x, y = symbols("x y")


def labels(space):
    return ["".join(map(str, w.letters)) if w != 1 else r"\emptyset" for w in space.words]


@pytest.mark.parametrize("width", [150, 345])
@pytest.mark.parametrize(
    "space", [WordSpace([1, 2], 2), WordSpace([0, 1, 2], 3), WordSpace([0, 1], range(6))], ids=str
)
def test_tables_give_the_matrix_back(space, width):
    matrix = gram(identity, antipode + 2 * identity**2, space)
    tables = read_tables(to_latex(matrix, space=space, width=width))
    assert as_matrix(tables, labels(space)) == matrix


def test_a_wide_matrix_prints_by_blocks_without_its_zero_rows():
    method = Integrator.sinhlog(2)
    latex = to_latex(method.excess_matrix([0, 1, 2]), space=method.space([0, 1, 2]), lhs="M")
    assert "zero outside" in latex and "$M$" in latex
    assert ("112", "211") in read_tables(latex) and "121" not in latex


@pytest.mark.parametrize("shape", [(30, 30), (3, 40), (40, 3)])
def test_an_unlabelled_matrix_is_labelled_by_index(shape):
    matrix = Matrix(*shape, lambda i, j: (i - 2 * j) * x if j > i or j == 0 else 0)
    entries = read_tables(to_latex(matrix))
    assert Matrix(*shape, lambda i, j: entries.get((str(i + 1), str(j + 1)), 0)) == matrix


def test_a_step_breaks_into_one_equation_for_each_entry():
    long = expand((x + y * Stratonovich("1") + x * y * Stratonovich("12")) ** 5)
    step = Matrix([long, 0, -long * x])
    for lhs in (None, "Y", ["a", "b", "c"]):
        equations = re.split(r"(?m)^[^&\n]+ &=", to_latex(step, lhs=lhs))[1:]
        assert Matrix([expand(read(text)) for text in equations]) == step.expand()


def test_long_entries_are_listed_by_row_and_column():
    long = Add(*(k * x**k for k in range(30)))
    _, *parts = re.split(r"M_\{(\d),(\d)\} &=", to_latex(Matrix([[1, long], [y, 0]]), lhs="M"))
    found = {(parts[k], parts[k + 1]): parts[k + 2] for k in range(0, len(parts), 3)}
    assert read(found["1", "2"]) == long and read(found["2", "1"]) == y


def test_a_large_zero_matrix_says_so():
    assert "zero" in to_latex(zeros(40))


def test_the_space_must_match():
    with pytest.raises(ShuffleAlgError, match="4 words"):
        to_latex(zeros(3), space=WordSpace([1, 2], 2))
    with pytest.raises(ShuffleAlgError, match="WordSpace"):
        to_latex(zeros(2), space=[1, 2])
