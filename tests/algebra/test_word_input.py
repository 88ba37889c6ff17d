"""Slips in typing a word."""

import pytest
from sympy import Integer

from shufflealg import ShuffleAlgError, Word, identity, lie_bracket, log_star, shuffle, terms


@pytest.mark.parametrize("text", ["1 2", " 12", "12\n", "1, 2", "\t1  2 "])
def test_white_space_is_no_letter(text):
    assert Word(text) == Word("12")


def test_spaces_between_long_pieces_are_ambiguous():
    with pytest.raises(ShuffleAlgError, match='"1102".*"1,10,2"'):
        Word("1 10 2")


@pytest.mark.parametrize(
    "slip",
    [
        lambda: shuffle(12, 11),
        lambda: shuffle(12, "3"),
        lambda: log_star(identity)(12),
        lambda: terms(12),
        lambda: Word("J_12"),
        lambda: Word("w12"),
    ],
)
def test_a_number_or_a_printed_symbol_warns_at_the_users_line(slip):
    with pytest.warns(UserWarning) as caught:
        slip()
    assert 'Word("12")' in str(caught[0].message)
    assert caught[0].filename == __file__


def test_digits_alone_warn():
    with pytest.warns(UserWarning, match=r'Word\("2"\)'):
        assert lie_bracket(1, 2) == 0


@pytest.mark.filterwarnings("error")
def test_scalars_that_are_meant_do_not_warn():
    assert shuffle(2, "1") == 2 * Word("1")
    assert shuffle(Integer(12), Integer(21)) == 252
    assert identity(1) == 1
    assert len(Word("i0j").letters) == len(Word("J,1,2").letters) == 3
