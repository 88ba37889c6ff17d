"""Conditional moments, the BCH series and Lyndon polynomials."""

from functools import partial

from harness import Case, plain
from sympy import Add, symbols

import shufflealg as sa


def term_texts(expression):
    return sorted(map(str, Add.make_args(expression)))


def levy_area_moment(power, with_areas):
    J = sa.Stratonovich
    given = dict(zip(symbols("W1 W2"), (J("1"), J("2")), strict=True))
    if with_areas:
        areas = [(J(i, 0) - J(0, i)) / (2 * sa.t) for i in (1, 2)]
        given |= zip(symbols("H1 H2"), areas, strict=True)
    moment = ((J("12") - J("21")) / 2) ** power
    return partial(sa.conditional_expectation, moment, given), term_texts


def given_its_increments():
    given = {W: sa.Word(i) for i, W in enumerate(symbols("W1:9"), 1)}
    return partial(sa.conditional_expectation, sa.Word("12345678"), given), str


def bch(depth):
    return partial(sa.bch, sa.Word(1), sa.Word(2), depth=depth), lambda e: plain(e.items())


def bch_to_degree_22():
    # The coefficient of [1, [1, ... [1, 2]]] with 20 letters 1 is Bernoulli's B_20 / 20!.
    return bch(22)[0], lambda series: str(series["1" * 20 + "2"])


def bch_of_three():
    exponents = sa.Word(1) / 2, sa.Word(2), sa.Word(1) / 2
    return partial(sa.bch, *exponents, depth=15), lambda e: plain(e.items())


def many_symbols():
    x = Add(*symbols("a:9000")) * sa.Word("1")
    return partial(sa.shuffle, x, "2"), lambda total: len(total.expand().args)


def long_word():
    return partial(sa.sinhlog(sa.identity), "12" * 750), term_texts


def to_lyndon(kind, letters):
    return partial(sa.to_lyndon, kind(letters)), term_texts


def long_bracket():
    return partial(sa.standard_bracket, "1" * 1500 + "2"), lambda x: len(x.args)


CASES = [
    Case("E[A⁴ given W, H]", partial(levy_area_moment, 4, True), times_faster=100),
    Case("E[A⁸ given W]", partial(levy_area_moment, 8, False), times_faster=100),
    Case("`bch` of two letters, degree 18", partial(bch, 18), 2.5, release="be36eba"),
    Case("`bch` of two letters, degree 20", partial(bch, 20), 2.5, release="be36eba"),
    Case("`bch` of three terms, degree 15", bch_of_three, times_faster=2 / 3),
    Case("a coefficient with 9,000 symbols", many_symbols, times_faster=2 / 3),
    Case("sinhlog⋆(id) on 1,500 letters", long_word, times_faster=2 / 3),
    Case('`to_lyndon(Ito("1"*20))`', partial(to_lyndon, sa.Ito, "1" * 20), times_faster=50),
    Case('`to_lyndon("21"*8)`', partial(to_lyndon, sa.Word, "21" * 8), times_faster=5),
    Case("E[A⁸ given W, H]", partial(levy_area_moment, 8, True), seconds=60),
    Case(
        "E[J_12345678 given its increments]",
        given_its_increments,
        seconds=60,
        expected="W1*W2*W3*W4*W5*W6*W7*W8/40320",
    ),
    Case(
        "`bch` of two letters, degree 22",
        bch_to_degree_22,
        seconds=600,
        expected="-174611/802857662698291200000",
    ),
    Case('`standard_bracket("1"*1500 + "2")`', long_bracket, seconds=60, expected=1501),
]
