"""A scheme in the reader's variables, such as ΔW and H."""

from collections.abc import Mapping, Sequence
from typing import Any

from sympy import Basic, Expr, Symbol, factor_terms

from ..algebra.scalars.exact import POSITIVE_T, at_positive_t, brief, t
from ..printing.parts import Notation, Part, own_parts
from ..printing.spelling import Spelled, Speller
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..schemes.scheme import Scheme, definition_of
from ..sde.exact.steps.variables import Variables
from ..stochastic.alphabets import Alphabet
from ..stochastic.calculus import STRATONOVICH
from ..stochastic.integrals import IteratedIntegral


class SchemeInVariables(Spelled):
    """For display alone: its coefficients hold Symbols that stand for random variables."""

    def __init__(self, scheme: object, given: object) -> None:
        if not isinstance(scheme, Scheme):
            raise InvalidTypeError(
                f"variables= rewrites a Scheme, and this is {brief(scheme)}. For a step, pass the "
                "variables to sde.step; to rename a symbol, use symbol_names."
            )
        definition = definition_of(scheme)
        if not own_parts(definition):
            raise InvalidValueError(
                f"{scheme} has no coefficients to rewrite until it is given an equation. Export "
                "sde.step(scheme, variables=...) instead."
            )
        self._stand_ins: dict[Basic, object] = {}
        if isinstance(given, Mapping) and (step := _name_of_step(given)) is not None:
            self._stand_ins[t] = step
            given = {
                name: value.subs(step, t) if isinstance(value, Basic) else value
                for name, value in given.items()
                if name != step
            }
        values = given.values() if isinstance(given, Mapping) else ()
        holders = [x for x in (definition, *values) if isinstance(x, Basic)]
        letters = [a for x in holders for y in x.atoms(IteratedIntegral) for a in y.letters]
        taken = {x.name for x in (t, *definition.atoms(Symbol))}
        if step_is_taken := taken & set(map(str, self._stand_ins.values())):
            raise InvalidValueError(
                f"The scheme has a symbol {min(step_is_taken)}. Choose another name for the step."
            )
        self._variables = Variables(given, Alphabet(max([1, *letters])), STRATONOVICH, taken)
        self._scheme = scheme._with(self._rewritten(definition))

    def _rewritten(self, node: Any) -> Any:
        """Built without the checks of a definition, which would not know the variables' sizes."""
        if not node.has(IteratedIntegral):
            return node
        if not isinstance(node, Expr):
            return Basic.__new__(type(node), *map(self._rewritten, node.args))
        values = {x: self._variables.rewrite(x) for x in node.atoms(IteratedIntegral)}
        if any(value.is_Add for value in values.values()):  # terms may cancel
            value = self._variables.rewrite(node)
            value = factor_terms(value) if len(value.atoms(Symbol) - {t}) < 2 else value
        else:  # a formula keeps its form, and roots of t cancel
            value = at_positive_t(node.xreplace(values)).xreplace({POSITIVE_T: t})
        self._variables.require_none_in([value])
        return value

    def _display_parts(self) -> Sequence[Part]:
        grades = {t: 2, **self._variables.grades}
        return [Notation(own_parts(self._scheme), self._stand_ins, grades)]

    def _spell(self, speller: Speller) -> str:
        return speller.show(self._scheme)


def _name_of_step(given: Mapping[object, object]) -> Symbol | None:
    return next(
        (x for x, value in given.items() if isinstance(x, Symbol) and value == t and x != t), None
    )
