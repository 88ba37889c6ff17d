"""An equation as the books print it: dy = a dt + b dW."""

from collections.abc import Sequence

from sympy import MatrixBase, Symbol

from ...printing.parts import Line
from ...printing.spelling import Binding, Spelled, Speller, Spelling, spell_sum

_DIFFERENTIAL = Spelling("", "d%s", r"\mathrm{d}%s")
_TIMES = Spelling("", "%s %s", r"%s\,%s")
_CIRCLE = Spelling("", "%s ∘ %s", r"%s \circ %s")
_NOISE = Spelling("", "%s^%s", "%s^{%s}")


def equation_lines(
    state: Sequence[Symbol], columns: MatrixBase, calculus: str, noise: str = "W"
) -> list[Line]:
    """dy = a dt + b dW for each component. Column 0 is the drift, with t as its time."""
    return [
        Line(_Differential(y), "=", _Increment(columns[i, :], calculus, noise))
        for i, y in enumerate(state)
    ]


def spell_equation(speller: Speller, lines: Sequence[Line]) -> str:
    """The lines as one formula."""
    return speller.listed(lines, lambda x: f"{speller.show(x.left)} = {speller.show(x.right)}")


class _Differential(Spelled):
    def __init__(self, variable: Symbol) -> None:
        self._variable = variable

    def _spell(self, speller: Speller) -> str:
        return speller.fill(_DIFFERENTIAL, speller.show(self._variable))


class _Increment(Spelled):
    def __init__(self, row: MatrixBase, calculus: str, noise: str) -> None:
        self._row, self._calculus, self._noise = row, calculus, noise

    def _spell(self, speller: Speller) -> str:
        terms = []
        for letter, value in enumerate(self._row):
            if value == 0:
                continue
            # This t is time, whatever the step is called.
            driver = self._noise if letter else "t"
            if letter and len(self._row) > 2:
                driver = speller.fill(_NOISE, driver, str(letter))
            text = speller.fill(_DIFFERENTIAL, driver)
            is_negative = not value.is_Add and value.could_extract_minus_sign()
            size = -value if is_negative else value
            if size != 1:
                sign = _CIRCLE if letter and self._calculus != "ito" else _TIMES
                text = speller.fill(sign, speller.operand(size, Binding.PRODUCT), text)
            terms.append("-" + text if is_negative else text)
        return spell_sum(terms or ["0"])
