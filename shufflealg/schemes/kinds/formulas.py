"""Schemes that are written as updates of one equation's state."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from sympy import Derivative, Expr, Subs, Symbol, Tuple, default_sort_key

from ...algebra.scalars.exact import as_expression, brief, require_plain_t, t
from ...algebra.words.word import Word
from ...kernel.words.letters import Letters, has_named
from ...printing.parts import Equations, Line, Part
from ...printing.spelling import Speller
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...stochastic.alphabets import Alphabet
from ...stochastic.integrals import IteratedIntegral
from ...stochastic.laws import described_draws
from ..series.step_series import StepSeries
from .definition import Definition, Result, Runner

_EXAMPLE = "Scheme.from_formula({p: p - t*q}, {q: q + t*p})"


class StateFormula(Definition):
    """Each argument is an update: pairs of a component of the state and its new value."""

    family = "from_formula"

    def __new__(cls, *updates: object) -> "StateFormula":
        if not updates:
            raise InvalidValueError(f"A formula needs an update, as in {_EXAMPLE}.")
        return cls.holding(*(_as_update(update, k) for k, update in enumerate(updates, 1)))

    def run(self, runner: Runner[Result]) -> Result:
        self.require_fit(runner.alphabet)
        return runner.updates(self, [dict(update) for update in self.args])

    @cached_property
    def components(self) -> set[Symbol]:
        return {component for update in self.args for component, _ in update}

    def substituted(self, *values: object, **options: bool) -> "StateFormula":
        fixed = Tuple(t, *self.components)
        if fixed.subs(*values, **options) != fixed:
            raise InvalidValueError(
                "subs gives values to the parameters and functions of a formula, not to the state "
                "or to t. Put those into sde.step(scheme)."
            )
        updates = Tuple(*self.arguments_at(*values, **options))
        return StateFormula(*updates.replace(lambda x: isinstance(x, Derivative | Subs), _done))

    def step_series(self, alphabet: Alphabet, keep: int | None = None) -> StepSeries:
        raise self._for_one_equation()

    def required_words(self, alphabet: Alphabet) -> set[Letters]:
        raise self._for_one_equation()

    def _for_one_equation(self) -> InvalidValueError:
        return InvalidValueError(
            "A formula belongs to one equation, and this question is about all equations. Ask "
            "that equation, as in sde.strong_order(scheme), or write the scheme in the vector "
            "fields with Scheme.from_stages."
        )

    def _spell(self, speller: Speller) -> str:
        if speller.dialect == "python":
            updates = (
                ", ".join(f"{speller.show(y)}: {speller.show(x)}" for y, x in update)
                for update in self.args
            )
            return f"Scheme.from_formula({', '.join('{' + update + '}' for update in updates)})"
        arrow = r" \leftarrow " if speller.dialect == "latex" else " ← "
        sides = map(_sides, self.args)
        return speller.listed(list(sides), lambda pair: arrow.join(map(speller.show, pair)))

    def _display_parts(self) -> Sequence[Part]:
        lines = [Line(left, "←", right) for left, right in map(_sides, self.args)]
        lead = f"A step makes {'this update' if len(lines) == 1 else 'these updates in turn'}:"
        return [lead, Equations(lines, "."), *described_draws(self.draws)]


def _done(derivative: Expr) -> Expr:
    return derivative.doit()


def _sides(update: Tuple) -> tuple[object, object]:
    """Components that change at once stand together."""
    left, right = zip(*update, strict=True)
    return (left[0], right[0]) if len(update) == 1 else (Tuple(*left), Tuple(*right))


def _as_update(update: object, number: int) -> Tuple:
    if not isinstance(update, Mapping | Tuple) or not len(update):
        raise InvalidTypeError(
            f"Update {number} is {brief(update)}. Give each update as an argument of its own, and "
            f"as a dict from components of the state to their new values, as in {_EXAMPLE}."
        )
    pairs = []
    for component, value in update.items() if isinstance(update, Mapping) else update:
        if not isinstance(component, Symbol) or component.name == "t":
            raise InvalidTypeError(
                f"Update {number} has the key {brief(component)}. A key is the Symbol of one "
                f"component of the state, as in {_EXAMPLE}."
            )
        pairs.append(Tuple(component, _as_value(value, f"{component} in update {number}")))
    return Tuple(*sorted(pairs, key=default_sort_key))


def _as_value(value: object, place: str) -> Expr:
    expr = as_expression(value, f"a SymPy expression as the value of {place}")
    if expr.is_Matrix or not expr.is_commutative or expr.has(Word):
        raise InvalidTypeError(
            f"The value of {place} is {brief(expr)}. Give one scalar for each component, and "
            'write the noise in integrals such as Stratonovich("1").'
        )
    if any(has_named(integral.letters) for integral in expr.atoms(IteratedIntegral)):
        raise InvalidValueError(f"The value of {place} holds a named letter. Use numbered letters.")
    require_plain_t(expr)
    return expr
