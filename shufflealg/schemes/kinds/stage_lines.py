"""A tableau as its paper writes it: named stages Y₁, Y₂, …, and then the update."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from sympy import Expr, S, Symbol, Tuple

from ...algebra.scalars.exact import t
from ...printing.iterates import Iterate, StageValue, has_capital, indexed, step_number
from ...printing.parts import Equations, Line, Notation, Part
from ...printing.signs import signs_in_latex
from ...printing.spelling import BRACKETS, Binding, Spelled, Speller, Spelling, spell_sum
from ...printing.texts import Formula, Text
from ...stochastic.calculus import as_calculus
from ..series.differentials import spell_letter
from .stages import Stages

_STATE = Symbol("y")
_TIMES = Spelling("%s*%s", "%s %s", r"%s\,%s")


def lead(calculus: str, letters: Collection[int], has_times: bool = False) -> Text:
    """Says for which equation f and g stand. Its t is time, whatever the step is called."""
    calculus, at = as_calculus(calculus), "(t, y)" if has_times else "(y)"
    sign = " ∘ " if calculus.sign else " "
    noise = f"Σ_i g_i{at}{sign}dW^i" if max(letters) > 1 else f"g{at}{sign}dW"
    terms = [*([f"f{at} dt"] if 0 in letters else []), *([noise] if any(letters) else [])]
    signs = "dy = " + " + ".join(terms)
    kind = f"{calculus.label} " if any(letters) else ""
    equation = Formula(signs, signs_in_latex([signs], [], {}))
    return Text("A step for the %sequation %s:", kind, equation)


def stage_lines(fields: Tuple, times: Sequence[Expr] = ()) -> Part:
    """``fields`` holds triples of a letter's Word, its matrix and its weights.

    With ``times``, each field is shown with the time at which its stage evaluates it.
    """
    matrices = {key.letters[0]: matrix for key, matrix, _ in fields}
    weights = {key.letters[0]: row for key, _, row in fields}
    stages = Stages("", len(fields[0][2]), matrices, weights)
    taken = {x.name for x in fields.atoms(Symbol)}
    n = step_number(taken)
    # Stages with equal rows are one point, and so are the state and the result.
    rows = {i: tuple(stages.rows(i).values()) for block in stages.blocks for i in block}
    start, result = Iterate(_STATE, n), tuple(weights.values())
    new = dict.fromkeys(row for row in rows.values() if any(map(any, row)) and row != result)
    names: dict[Any, Spelled] = {
        row: StageValue(_STATE, number, has_capital(_STATE, taken))
        for number, row in enumerate(new, 1)
    }
    names[result] = Iterate(_STATE, n + 1)
    points = {
        i: _Point(names.get(row, start), n, times[i] if times else None) for i, row in rows.items()
    }
    lines = [
        Line(name, "=", _Combination(start, dict(zip(weights, row, strict=True)), points))
        for row, name in names.items()
    ]
    return Notation([Equations(lines, ".")], {}, {t: 2})


class _Point(NamedTuple):
    """Where a stage evaluates the fields."""

    state: Spelled
    step: Symbol
    time: Expr | None

    def arguments(self, speller: Speller) -> str:
        if self.time is None:
            return speller.show(self.state)
        # This t is time, whatever the step is called.
        later = [speller.show(self.time)] if self.time else []
        time = spell_sum([indexed(speller, "t", speller.show(self.step)), *later])
        return f"{time}, {speller.show(self.state)}"


class _Combination(Spelled):
    """The state plus weights times fields, with what the weights of a field share in front."""

    def __init__(
        self, start: Spelled, rows: Mapping[int, Sequence[Expr]], points: Mapping[int, _Point]
    ) -> None:
        self._start, self._rows, self._points = start, rows, points

    def _spell(self, speller: Speller) -> str:
        terms = [speller.show(self._start)]
        for letter, row in self._rows.items():
            field = spell_letter(speller, letter, max(self._rows) > 1)
            alike: dict[Expr, list[tuple[Expr, str]]] = {}
            for j, entry in enumerate(row):
                if entry:
                    call = f"{field}({self._points[j].arguments(speller)})"
                    number, shared = _split(entry)
                    alike.setdefault(shared, []).append((number, call))
            terms += [_gathered(speller, shared, calls) for shared, calls in alike.items()]
        return spell_sum(terms)


def _split(entry: Expr) -> tuple[Expr, Expr]:
    """A constant, and the product of t and random variables that it multiplies."""
    if entry.is_Add:
        return S.One, entry
    return entry.as_coeff_Mul()


def _gathered(speller: Speller, shared: Expr, calls: list[tuple[Expr, str]]) -> str:
    """½h(f(y) + f(Y)), or h(⅓f(y) + ⅔f(Y))."""
    if len(calls) == 1:
        return _term(speller, calls[0][0] * shared, calls[0][1])
    common = calls[0][0] if len({abs(number) for number, _ in calls}) == 1 else S.One
    inside = spell_sum([_term(speller, number / common, call) for number, call in calls])
    return _term(speller, common * shared, speller.fill(BRACKETS, inside))


def _term(speller: Speller, weight: Expr, text: str) -> str:
    if not weight.is_Add and weight.could_extract_minus_sign():
        return "-" + _term(speller, -weight, text)
    if weight == 1:
        return text
    return speller.fill(_TIMES, speller.operand(weight, Binding.PRODUCT), text)
