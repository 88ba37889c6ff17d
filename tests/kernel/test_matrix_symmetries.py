from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from shufflealg.kernel.linear.ldl_fields import factor_over_field
from shufflealg.kernel.linear.matrix_symmetries import split_by_symmetries

SIZE = 7
# Two commuting involutions, with orbits of four, two and one.
SWAPS = [dict(enumerate(images)) for images in ((1, 0, 3, 2, 5, 4, 6), (2, 3, 0, 1, 4, 5, 6))]
vectors = st.lists(st.integers(-3, 3), min_size=SIZE, max_size=SIZE)
tables = st.lists(vectors, min_size=SIZE, max_size=SIZE)


def symmetrised(table, swaps):
    entries = {(i, j): table[i][j] + table[j][i] for i in range(SIZE) for j in range(SIZE)}
    for swap in swaps:
        entries = {(i, j): x + entries[swap[i], swap[j]] for (i, j), x in entries.items()}
    return {i: {j: entries[i, j] for j in range(SIZE) if entries[i, j]} for i in range(SIZE)}


def value(matrix, x):
    return sum(c * x.get(i, 0) * x.get(j, 0) for i, row in matrix.items() for j, c in row.items())


@given(tables, vectors, st.integers(0, 2))
def test_the_parts_add_up_whichever_swaps_are_symmetries(table, point, count):
    matrix, x = symmetrised(table, SWAPS[:count]), dict(enumerate(point))
    total = 0
    for part in split_by_symmetries(matrix, SWAPS):
        assert part.group_size >= 2**count
        y = {i: sum(c * x[k] for k, c in part.square_in_rows({i: 1}).items()) for i in part.matrix}
        total += Fraction(value(part.matrix, y), part.group_size)
        assert value(matrix, part.point_in_rows(y)) == part.group_size * value(part.matrix, y)
    assert total == value(matrix, x)


@given(tables, vectors)
def test_the_squares_over_a_field_and_the_rest_add_up(table, point):
    matrix, x = symmetrised(table, []), dict(enumerate(point))
    found = factor_over_field(matrix, Fraction, bool, lambda row: None)
    squares = sum(d * sum(c * x[i] for i, c in row.items()) ** 2 for d, row in found.squares)
    assert squares + value(found.rest, x) == value(matrix, x)
    assert not any(i in row for i, row in found.rest.items())
