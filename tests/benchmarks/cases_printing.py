"""Printing a long result at a plain Python prompt."""

from functools import partial

from harness import Case

import shufflealg as sa


def long_repr():
    result = sa.log_star(sa.identity)("12345678")
    return partial(repr, result), lambda text: text.count("Word")


CASES = [Case("repr of log⋆(id) on 8 letters", long_repr, seconds=5, expected=40_320)]
