"""The names of a state along a scheme: y_n before a step, Y_1 at a stage, y_{n+1} after it."""

import re
from collections.abc import Collection
from itertools import chain, count

from sympy import Expr, Symbol

from .names import SUBSCRIPTS
from .spelling import Spelled, Speller, Spelling

_RAISED = Spelling("%s^(%s)", "%s^(%s)", "%s^{(%s)}")


def step_number(taken: Collection[str]) -> Symbol:
    """n, or another letter if a formula uses that name."""
    names = chain("nkmj", (f"n_{k}" for k in count(1)))
    return Symbol(next(name for name in names if name not in taken), integer=True)


def has_capital(state: Symbol, taken: Collection[str]) -> bool:
    """Whether a stage of this component can take its capital, as Y₁ does for y."""
    capital = state.name[0].upper()
    is_letter = re.fullmatch(r"[a-z](_?\d+)?", state.name)
    return bool(is_letter) and not any(re.match(f"{capital}(?![a-z])", x) for x in taken)


class Iterate(Spelled):
    """y_n, or y_{1,n} for y_1."""

    def __init__(self, state: Symbol, index: Expr) -> None:
        self._state, self._index = state, index

    def _spell(self, speller: Speller) -> str:
        return indexed(speller, speller.own_name(self._state), speller.show(self._index))


class StageValue(Spelled):
    """Y_2 for the second stage of y, or y^(2) if the capital is not free."""

    def __init__(self, state: Symbol, number: int, takes_capital: bool) -> None:
        self._state, self._number, self._takes_capital = state, str(number), takes_capital

    def _spell(self, speller: Speller) -> str:
        name = speller.own_name(self._state)
        if self._takes_capital and re.fullmatch(r"[a-z](_.*|\d*)", name):
            return indexed(speller, name[0].upper() + name[1:], self._number)
        return speller.fill(_RAISED, f"{{{name}}}" if "^" in name else name, self._number)


def indexed(speller: Speller, name: str, index: str) -> str:
    if speller.dialect != "latex":
        is_short = index.isdigit() and name.isalpha()
        return name + index.translate(SUBSCRIPTS) if is_short else f"{name}[{index}]"
    if lowered := re.fullmatch(r"([^_]*)_\{([^{}]*)\}", name):
        return f"{lowered[1]}_{{{lowered[2]},{index}}}"
    return f"{{{name}}}_{{{index}}}" if "_" in name else f"{name}_{{{index}}}"
