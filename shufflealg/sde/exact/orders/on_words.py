"""The order of a scheme on one equation, whose fields may have more in common than an alphabet's.

The conditions are those of any alphabet, with each word or tree replaced by its function of the
state. A condition fails if it does not vanish for all values of the state and the parameters.
"""

from dataclasses import replace
from functools import cache
from itertools import combinations

from sympy import Expr

from ....algebra.scalars.coefficients import Scalar
from ....algebra.scalars.decisions import decide_zero
from ....algebra.words.products import lie_bracket
from ....algebra.words.word import Word
from ....kernel.words.letters import Letters, weight
from ....schemes.analysis import orders
from ....schemes.kinds.definition import Definition
from ....schemes.series.basis import Index
from ...fields.point_values import PointValues
from ...fields.vector_fields import VectorFields
from ..steps.runners import EquationRunner, Odds, without_idle_noises
from .on_grades import FormulaOrders

# A linear equation is seen to be nilpotent if its words end within this length.
_LONGEST_WORD = 8


class _AreFormulas(EquationRunner[bool]):
    def series(self, method: Definition) -> Odds[bool]:
        return [(1, False)]

    def updates(self, method: Definition, updates: object) -> Odds[bool]:
        return [(1, True)]


def order_search(fields: VectorFields, scheme: Definition) -> "OrderSearch | FormulaOrders":
    """A formula has no series in words or trees."""
    has_formula = any(is_formula for _, is_formula in scheme.run(_AreFormulas(fields)))
    return (FormulaOrders if has_formula else OrderSearch)(fields, scheme)


class OrderSearch:
    """A scheme's series, with the components of the state as its independent functions."""

    def __init__(self, fields: VectorFields, scheme: Definition) -> None:
        self._fields, self._values = fields, PointValues(fields)
        alphabet = fields.setting if 0 in scheme.letters else fields.alphabet
        alphabet = without_idle_noises(alphabet, fields, scheme)
        self._series = scheme.step_series(alphabet)
        self._components = cache(self._find_components)
        pairs, last = list(combinations(alphabet.letters, 2)), self._series.last_grade
        if all(map(self._commute, pairs)):
            commuting = alphabet._replace(fields=[lie_bracket(Word(a), Word(b)) for a, b in pairs])
            last = scheme.step_series(commuting).last_grade
        if last is None and fields.given_matrices is not None:
            last = self._last_grade(())
        self._series = replace(self._series, deciding_grade=last)

    def strong_order(self) -> Expr:
        return orders.strong_order(self._series, self._components, generic=True).order

    def weak_order(self) -> Expr:
        return orders.weak_order(self._series, self._components, _derivative, generic=True).order

    def is_exact(self) -> bool:
        """Whether a search that is known to end shows it."""
        return self._series.deciding_grade is not None and self.strong_order().is_infinite

    def _find_components(self, index: Index) -> dict[int, Scalar]:
        functions = self._fields.function_of(self._series.basis, index)
        return {place: value for place, value in enumerate(self._values.of(functions)) if value}

    def _commute(self, pair: Letters) -> bool:
        one, other = (self._values.of(self._fields.image(word)) for word in (pair, pair[::-1]))
        return all(decide_zero(x - y) for x, y in zip(one, other, strict=True))

    def _last_grade(self, ending: Letters) -> int | None:
        """The highest grade of a word with this ending and V_w y ≠ 0, unless they go on."""
        if len(ending) > min(_LONGEST_WORD, self._fields.size):
            return None
        last = max(weight(ending), 1)
        for letter in self._series.alphabet.letters:
            if any(self._fields.image(word := (letter, *ending))):
                if (grade := self._last_grade(word)) is None:
                    return None
                last = max(last, grade)
        return last


def _derivative(components: tuple[int, ...]) -> dict[object, Scalar]:
    """A product of components multiplies one partial derivative of the test function."""
    return {tuple(sorted(components)): 1}
