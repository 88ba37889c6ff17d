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


def bch_past_the_limit():
    def call():
        with sa.limits(terms=10**8):
            return sa.bch(sa.Word(1), sa.Word(2), depth=22)

    # The coefficient of [1, [1, ... [1, 2]]] with 20 letters 1 is Bernoulli's B_20 / 20!.
    return call, lambda series: str(series["1" * 20 + "2"])


def to_lyndon(kind, letters):
    return partial(sa.to_lyndon, kind(letters)), term_texts


def long_bracket():
    return partial(sa.standard_bracket, "1" * 1500 + "2"), lambda x: len(x.args)


CASES = [
    Case("E[A⁴ given W, H]", partial(levy_area_moment, 4, True), times_faster=100),
    Case("E[A⁸ given W]", partial(levy_area_moment, 8, False), times_faster=100),
    Case("`bch` of two letters, degree 18", partial(bch, 18), times_faster=10),
    Case('`to_lyndon(Ito("1"*20))`', partial(to_lyndon, sa.Ito, "1" * 20), times_faster=50),
    Case('`to_lyndon("21"*8)`', partial(to_lyndon, sa.Word, "21" * 8), times_faster=5),
    Case("E[A⁸ given W, H]", partial(levy_area_moment, 8, True), seconds=60),
    Case(
        "E[J_12345678 given its increments]",
        given_its_increments,
        seconds=60,
        expected="W1*W2*W3*W4*W5*W6*W7*W8/40320",
    ),
    Case("`bch` of two letters, degree 20", partial(bch, 20), seconds=60),
    Case(
        "`bch` of two letters, degree 22, with the limit raised",
        bch_past_the_limit,
        seconds=600,
        expected="-174611/802857662698291200000",
    ),
    Case('`standard_bracket("1"*1500 + "2")`', long_bracket, seconds=60, expected=1501),
]
