from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Matrix, Rational, zeros

from shufflealg.kernel.linear.ldl import blocks, decompose
from shufflealg.kernel.linear.witnesses import small_witness

factors = st.lists(st.lists(st.integers(-2, 2), min_size=5, max_size=5), max_size=4)


def sparse(matrix):
    rows = {i: {j: int(x) for j, x in enumerate(row) if x} for i, row in enumerate(matrix.tolist())}
    return {i: row for i, row in rows.items() if row}


def column(vector):
    return Matrix([vector.get(i, 0) for i in range(5)])


@settings(max_examples=200)
@given(factors, factors)
def test_the_answer_is_right_and_its_evidence_checks(plus, minus):
    signed = [(1, Matrix(v)) for v in plus] + [(-1, Matrix(v)) for v in minus[:1]]
    matrix = sum((sign * v * v.T for sign, v in signed), zeros(5))
    result = decompose(sparse(matrix))
    # A real-rooted polynomial has no negative root exactly if its signs alternate.
    alternates = all((-1) ** k * c >= 0 for k, c in enumerate(matrix.charpoly().all_coeffs()))
    assert (result.negative is None) == alternates
    if alternates:
        squares = (Rational(weight) * column(x) * column(x).T for weight, x in result.squares)
        assert sum(squares, zeros(5)) == matrix
        assert all(weight > 0 for weight, _ in result.squares)
    else:
        for x in (result.negative, small_witness(sparse(matrix), result.negative)):
            assert (column(x).T * matrix * column(x))[0] < 0


def test_a_zero_diagonal_with_a_non_zero_row():
    assert decompose({0: {1: 1}, 1: {0: 1}}).negative is not None


def test_blocks():
    assert blocks({0: {2: 1}, 1: {1: 1}, 2: {0: 1, 3: 1}, 3: {2: 1}}) == [[0, 2, 3], [1]]
