"""The user's own names for random variables, such as dW for Ito("1")."""

from collections.abc import Iterable, Mapping

from sympy import Add, Expr, S, Symbol, default_sort_key

from ....algebra.scalars.decisions import decide_zero
from ....algebra.scalars.exact import as_expression, brief, t
from ....kernel.words.letters import weight
from ....kernel.words.vectors import add_into
from ....runtime.errors import InvalidTypeError, InvalidValueError
from ....stochastic.alphabets import Alphabet
from ....stochastic.calculus import Calculus
from ....stochastic.conversions import in_words, lyndon_form
from ....stochastic.integrals import IteratedIntegral, polynomial_expression, to_polynomial

_EXAMPLE = 'variables={dW: Ito("1"), dZ: Ito("10")}'


class Variables:
    """Each variable is solved for one Lyndon integral. The others are missing."""

    def __init__(
        self, given: object, setting: Alphabet, calculus: Calculus, taken: set[str]
    ) -> None:
        self._setting, self._kind = setting, calculus.integral
        self.definitions = {
            name: self._in_lyndon_integrals(value) for name, value in _read(given, taken).items()
        }
        #: The variance grade of each variable: its size is t**(grade/2).
        self.grades = {name: _grade(name, value) for name, value in self.definitions.items()}
        self._solved: dict[Expr, Expr] = {}
        for name in sorted(self.definitions, key=lambda name: _highest(self.definitions[name])):
            self._solve(name)

    def _in_lyndon_integrals(self, value: Expr) -> Expr:
        setting, calculus = self._setting, self._setting.calculus
        words = calculus.polynomial(in_words(to_polynomial(value, setting), calculus, setting))
        return polynomial_expression(lyndon_form(words, setting)).expand()

    def _solve(self, name: Symbol) -> None:
        value = self.definitions[name].xreplace(self._solved).expand()
        for integral in sorted(value.atoms(IteratedIntegral), key=_order, reverse=True):
            slope = value.coeff(integral)
            rest = (value - slope * integral).expand()
            if not rest.has(integral) and not slope.has(IteratedIntegral, *self.definitions):
                solution = {integral: ((name - rest) / slope).expand()}
                self._solved = {k: x.xreplace(solution).expand() for k, x in self._solved.items()}
                self._solved |= solution
                return

    def rewrite(self, random: Expr) -> Expr:
        """A polynomial in integrals, in the variables and the missing integrals."""
        values = {}
        for integral in random.atoms(IteratedIntegral):
            value = self._in_lyndon_integrals(integral)
            # A variable such as Ito("11") follows from others, and is used for its own integral.
            same = [name for name, own in self.definitions.items() if own == value]
            values[integral] = same[0] if same else value.xreplace(self._solved)
        return random.xreplace(values).expand()

    def rewrite_sum(self, functions: Mapping[Expr, Expr]) -> dict[Expr, Expr]:
        """Missing integrals may cancel, as the areas of commuting noises do."""
        found: dict[Expr, Expr] = {}
        missing: dict[Expr, Expr] = {}
        for random, function in functions.items():
            terms = Add.make_args(self.rewrite(random))
            add_into(found, {Add(*(x for x in terms if not x.has(IteratedIntegral))): function})
            for term in (x for x in terms if x.has(IteratedIntegral)):
                rest, integrals = term.as_independent(IteratedIntegral, as_Add=False)
                add_into(missing, {integrals: rest * function})
        self.require_none_in(key for key, factor in missing.items() if not decide_zero(factor))
        return found

    def require_none_in(self, expressions: Iterable[Expr]) -> None:
        integrals = {x for expr in expressions for x in expr.atoms(IteratedIntegral)}
        if integrals:
            names = [
                str(self._kind._from_letters(x.letters)) for x in sorted(integrals, key=_order)
            ]
            raise InvalidValueError(
                f"The variables {list(self.definitions)} do not give {', '.join(names)}, which "
                f"this step needs. Add a Symbol for each to variables, or for a random variable "
                "from which it follows linearly."
            )


def _read(given: object, taken: set[str]) -> dict[Symbol, Expr]:
    if not isinstance(given, Mapping) or not all(isinstance(name, Symbol) for name in given):
        raise InvalidTypeError(
            f"variables maps Symbols to integrals, as in {_EXAMPLE}, but it is {brief(given)}."
        )
    values = {name: as_expression(x, f"an integral, as in {_EXAMPLE}") for name, x in given.items()}
    taken = taken | {str(x) for value in values.values() for x in value.atoms(Symbol)}
    for name in given:
        if name.name in taken:
            raise InvalidValueError(
                f"The variable {name} has the name of a symbol of the step. Choose another name."
            )
        taken.add(name.name)
    return values


def _order(integral: IteratedIntegral) -> tuple[int, object]:
    return weight(integral.letters), default_sort_key(integral)


def _highest(value: Expr) -> tuple[int, object]:
    return max(map(_order, value.atoms(IteratedIntegral)))


def _grade(name: Symbol, value: Expr) -> Expr:
    if not value.has(IteratedIntegral):
        raise InvalidValueError(
            f"The variable {name} is {value}, which is not random. Give a polynomial in "
            f"integrals, as in {_EXAMPLE}; to rename t, use subs on the step."
        )
    powers = Add.make_args(value)[0].as_powers_dict()
    integrals = (
        weight(x.letters) * n for x, n in powers.items() if isinstance(x, IteratedIntegral)
    )
    return Add(S(2) * powers.get(t, 0), *integrals)
