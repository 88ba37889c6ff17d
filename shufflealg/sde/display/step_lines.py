"""A step as the books print it: y_{n+1} = y_n + ..., with the size of what was cut off."""

from collections.abc import Callable, Mapping, Sequence
from types import EllipsisType
from typing import NamedTuple, TypeAlias

from sympy import Add, Basic, Expr, Mul, Order, S, Symbol, Tuple
from sympy.core.function import AppliedUndef

from ...printing.iterates import Iterate, StageValue, has_capital, step_number
from ...printing.parts import Equations, Line, Notation, Part
from ...printing.spelling import DOTS, Spelled, Speller
from ...printing.sympy_internals import unsorted_product, unsorted_sum

#: The size of the terms that a cut series leaves out, ``...`` if it is unknown, or None.
Omitted: TypeAlias = Expr | EllipsisType | None


class NamedStages(NamedTuple):
    """A step in named stages.

    Each of ``points`` gives, for the components that it changes, a Dummy and the value that it
    stands for. ``update`` is the new state in those Dummies.
    """

    points: Sequence[Mapping[int, tuple[Symbol, Expr]]]
    update: Sequence[Expr]

    def mapped(self, function: Callable[[Expr], Expr]) -> "NamedStages":
        points = [{k: (Y, function(x)) for k, (Y, x) in point.items()} for point in self.points]
        return NamedStages(points, list(map(function, self.update)))


def update_parts(
    state: Sequence[Symbol], stages: NamedStages, grades: Mapping[Basic, int], omitted: Omitted
) -> list[Part]:
    definitions = [pair for point in stages.points for pair in point.values()]
    formulas = Tuple(*state, *grades, *stages.update, *(value for _, value in definitions))
    taken = {x.name for x in formulas.atoms(Symbol, AppliedUndef) if not x.is_Dummy}
    n = step_number(taken)
    names: dict[Basic, object] = {y: Iterate(y, n) for y in state}
    capitals = all(has_capital(y, taken) for y in state)
    for number, point in enumerate(stages.points, 1):
        names |= {Y: StageValue(state[k], number, capitals) for k, (Y, _) in point.items()}
    lines = [Line(Y, "=", _tidied(value)) for Y, value in definitions]
    for y, entry in zip(state, stages.update, strict=True):
        if isinstance(names.get(entry), StageValue):  # the last stage of y is its new value
            names[entry] = Iterate(y, n + 1)
        else:
            lines.append(Line(Iterate(y, n + 1), "=", with_remainder(_tidied(entry), omitted)))
    return [Notation([Equations(lines)], names, grades, drops_arguments=True)]


def largest(sizes: Sequence[Expr | EllipsisType]) -> Expr | EllipsisType:
    """What bounds a sum of remainders of these sizes, each a power of the step or unknown."""
    powers = [size.as_base_exp() for size in sizes if size is not ...]
    if len(powers) < len(sizes) or len({base for base, _ in powers}) > 1:
        return ...
    return powers[0][0] ** min(exponent for _, exponent in powers)


def remainder(omitted: Expr | EllipsisType) -> Expr:
    return _Dots() if omitted is ... else Order(omitted)


def with_remainder(entry: Expr, omitted: Omitted) -> Expr:
    """Held, as an Order knows nothing of the sizes of integrals and would swallow wrong terms."""
    if omitted is None:
        return entry
    return unsorted_sum([*Add.make_args(entry), remainder(omitted)])


class _Dots(Spelled, Expr):
    is_commutative = True
    is_Order = True  # so that it comes last

    def _spell(self, speller: Speller) -> str:
        return speller.fill(DOTS)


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
