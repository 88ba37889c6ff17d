"""How equations and their steps read: as the books print them."""

import re
from collections.abc import Mapping, Sequence
from itertools import chain, count

from sympy import Add, Basic, Expr, ImmutableMatrix, MatrixBase, Mul, S, Symbol

from ..algebra.scalars.exact import t
from ..printing.front_ends import ResultMatrix
from ..printing.parts import Equations, Line, Notation, Part
from ..printing.spelling import Binding, Spelled, Speller, Spelling, spell_sum
from ..printing.sympy_internals import unsorted_product

_DIFFERENTIAL = Spelling("", "d%s", r"\mathrm{d}%s")
_TIMES = Spelling("", "%s %s", r"%s\,%s")
_CIRCLE = Spelling("", "%s ∘ %s", r"%s \circ %s")
_NOISE = Spelling("", "%s^%s", "%s^{%s}")


class StepMatrix(ResultMatrix):
    """The new state after one step. It is shown as y_{n+1} = y_n + ... while it is unchanged."""

    _entries: ImmutableMatrix | None = None
    _state: tuple[Symbol, ...] = ()
    _grades: Mapping[Basic, int] = {}

    @classmethod
    def of(
        cls, entries: MatrixBase, state: Sequence[Symbol], grades: Mapping[Basic, int] | None = None
    ) -> "StepMatrix":
        """``grades`` holds the variance grade of each Symbol that stands for a random variable."""
        step: StepMatrix = cls(entries)
        step._entries, step._state = ImmutableMatrix(entries), tuple(state)
        step._grades = dict(grades or {})
        return step

    def subs(self, *arguments: object, **options: object) -> MatrixBase:
        """Values for parameters leave it a step."""
        result = super().subs(*arguments, **options)
        kept = ImmutableMatrix([t, *self._state, *self._grades])
        if self._is_unchanged() and kept.subs(*arguments, **options) == kept:
            return self.of(result, self._state, self._grades)
        return result

    def _is_unchanged(self) -> bool:
        return self._entries is not None and self == self._entries

    def _display_parts(self) -> list[Part]:
        if not self._is_unchanged():
            return []
        taken = {x.name for x in (*self.atoms(Symbol), *self._state)}
        names = chain("nkmj", (f"n_{k}" for k in count(1)))
        n = Symbol(next(name for name in names if name not in taken), integer=True)
        lines = [
            Line(_Iterate(y, n + 1), "=", _tidied(entry))
            for y, entry in zip(self._state, self, strict=True)
        ]
        present = {y: _Iterate(y, n) for y in self._state}
        return [Notation([Equations(lines)], present, {t: 2, **self._grades})]


class _Iterate(Spelled):
    """y_n, or y_{1,n} for y_1."""

    def __init__(self, state: Symbol, index: Expr) -> None:
        self._state, self._index = state, index

    def _spell(self, speller: Speller) -> str:
        name, index = speller.own_name(self._state), speller.show(self._index)
        if speller.dialect != "latex":
            return f"{name}[{index}]"
        if lowered := re.fullmatch(r"([^_]*)_\{([^{}]*)\}", name):
            return f"{lowered[1]}_{{{lowered[2]},{index}}}"
        return f"{{{name}}}_{{{index}}}" if "_" in name else f"{name}_{{{index}}}"


def _tidied(entry: Expr) -> Expr:
    """The same sum, in which each bracket has given up what its terms share."""
    terms = []
    for term in Add.make_args(entry):
        denominator = term.as_coeff_Mul(rational=True)[0].q
        factors = [x for factor in Mul.make_args(term) for x in _factored(factor, denominator)]
        product = Mul(*(x for x in factors if not x.is_Add))
        terms.append(unsorted_product([*Mul.make_args(product), *(x for x in factors if x.is_Add)]))
    return Add(*terms, evaluate=False)


def _factored(bracket: Expr, denominator: int) -> list[Expr]:
    """½(a + ½b) and not ¼(2a + b), if that leaves only fractions 1/k.

    A whole number comes out only if it cancels against the ``denominator`` in front.
    """
    if not bracket.is_Add or not bracket.is_commutative:
        return [bracket]
    terms = [term.as_coeff_Mul(rational=True) for term in bracket.args]
    powers = [rest.as_powers_dict() for _, rest in terms]
    shared = Mul(*(base ** _least([p.get(base, 0) for p in powers]) for base in powers[0]))
    size = max(abs(number) for number, _ in terms)
    if denominator % size.p or not all((size / number).is_Integer for number, _ in terms):
        size = S.One
    sign = -1 if all(number < 0 for number, _ in terms) else 1
    inside = Add(*(sign * number / size * (rest / shared) for number, rest in terms))
    return [sign * size, shared, inside]


def _least(exponents: list[Expr]) -> Expr:
    return min(exponents) if all(S(k).is_Integer and k > 0 for k in exponents) else S.Zero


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
