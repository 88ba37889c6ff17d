"""A step that is written as a Python function of (y, V), traced once into a tableau."""

from collections.abc import Callable, Iterable, Mapping
from inspect import Parameter, signature
from typing import Any, NamedTuple, NoReturn

from sympy import Add, Expr, S, SympifyError

from ...algebra.scalars.exact import as_expression, brief
from ...kernel.words.letters import weight
from ...kernel.words.vectors import add_into, without_zeros
from ...runtime.errors import InvalidTypeError, InvalidValueError, ShuffleAlgError
from .coefficient_input import as_coefficient, as_key, require_coefficients
from .rounded import in_decimals
from .stages import reached
from .tableaux import Tableau

_WAY_OUT = (
    "In a tableau each stage, and the result, is y plus values of the fields, each with a "
    "coefficient that does not depend on the state. Write any other step with Scheme.from_formula."
)
_LETTERS = (
    "V[0](y) is the drift, and V[1](y), V[2](y), ... are the noise fields. Loop over the letters "
    "for several, as in sum(W[i]*V[i](y) for i in range(1, d + 1))."
)
_STATE = "y"


class _Value(NamedTuple):
    """A field at a stage."""

    letter: int
    stage: int


# A term is the state, the name of the unknown of an implicit stage, or a field's value.
_Terms = Mapping[str | _Value, Expr]


class _NoTableauError(InvalidTypeError, SympifyError):
    """As a SympifyError it makes SymPy's operators give way to those of a combination."""

    def __init__(self, fault: str) -> None:
        self.args = (fault,)

    def __str__(self) -> str:
        return f"This step is no tableau: {self.args[0]}. {_WAY_OUT}"


def _refused(fault: str) -> Callable[..., NoReturn]:
    def refuse(self: "_Combination", *others: object) -> NoReturn:
        raise _NoTableauError("it " + fault.format(self, *others))

    return refuse


class _Combination:
    """What the step function computes with: a linear combination of terms."""

    __array_ufunc__ = None  # so that NumPy's numbers give way too

    def __init__(self, fields: "_Fields", terms: _Terms) -> None:
        self._fields, self._terms = fields, without_zeros(terms)

    def __add__(self, other: object) -> "_Combination":
        if isinstance(other, _Combination):
            terms = dict(self._terms)
            add_into(terms, other._terms)
            return _Combination(self._fields, terms)
        if self._fields._scalar(other) != 0:
            raise _NoTableauError(f"it adds {other}, which multiplies no field, to {self}")
        return self

    def __mul__(self, other: object) -> "_Combination":
        if isinstance(other, _Combination):
            raise _NoTableauError(f"it multiplies {self} by {other}")
        factor = self._fields._scalar(other)
        return _Combination(self._fields, {term: c * factor for term, c in self._terms.items()})

    def __truediv__(self, other: object) -> "_Combination":
        if isinstance(other, _Combination):
            raise _NoTableauError(f"it divides {self} by {other}")
        return self * (1 / self._fields._scalar(other))

    def __neg__(self) -> "_Combination":
        return self * -1

    def __pos__(self) -> "_Combination":
        return self

    def __sub__(self, other: Any) -> "_Combination":
        return self + -other

    def __rsub__(self, other: object) -> "_Combination":
        return -self + other

    __radd__, __rmul__ = __add__, __mul__
    __rtruediv__ = _refused("divides by {}")
    __pow__ = __rpow__ = _refused("has a power with {} in it")
    __matmul__ = __rmatmul__ = _refused("has a matrix product with {}")
    __abs__ = _refused("takes the size of {}")
    __getitem__ = _refused("takes a component of {}")
    __float__ = _sympy_ = _refused("applies a function to {}")
    __bool__ = __lt__ = __le__ = __gt__ = __ge__ = __eq__ = _refused("branches on {}")

    def __repr__(self) -> str:
        return _written(self._terms)


class _Fields:
    """The V of a step function. ``V[a](x)`` is the field of the letter a at the point x."""

    def __init__(self, tolerance: Expr | None) -> None:
        self._tolerance = tolerance
        #: The number of each stage, by its terms and its time.
        self._stages: dict[tuple[frozenset[Any], Expr | None], int] = {}
        self._solutions: dict[str, _Terms | None] = {}
        self._letters: set[int] = set()

    def __getitem__(self, key: object) -> Callable[..., Any]:
        if isinstance(key, slice) or len(word := as_key(key)) > 1:
            raise InvalidValueError(f"V[{key!r}] names no field. {_LETTERS}")

        def field(x: object, *others: object, at: object = None) -> _Combination:
            if others:
                raise InvalidTypeError(
                    f"V[{key}] takes one point, which carries its time. For the field at the time "
                    f"t_0 + c t, write V[{key}](y, at=c*t)."
                )
            terms = _as_terms(x, f"the argument of V[{key}]")
            time = None if at is None else as_coefficient(self._scalar(at), 2, f"at={at}")
            if time == _elapsed(terms) and self._solutions.keys().isdisjoint(terms):
                time = None
            stage = self._stages.setdefault((frozenset(terms.items()), time), len(self._stages))
            self._letters.add(word[0])
            return _Combination(self, {_Value(word[0], stage): S.One})

        return field

    def __call__(self, *arguments: object) -> NoReturn:
        raise InvalidTypeError(f"V has a field for every letter, so name one. {_LETTERS}")

    __iter__ = __call__

    def implicit(self, equation: Callable[..., Any]) -> Any:
        """The Y with Y = equation(Y). A function of several stages returns, and gives, as many."""
        first, count = len(self._solutions), _arity(equation, "V.implicit")
        names = [f"Y{first + k + 1}" for k in range(count)]
        self._solutions |= dict.fromkeys(names)
        unknowns = [_Combination(self, {name: S.One}) for name in names]
        found = equation(*unknowns)
        sides = list(found) if isinstance(found, Iterable) else [found]
        if len(sides) != count:
            raise InvalidValueError(
                f"The function of V.implicit takes {count} stages and returns {len(sides)}. Return "
                "the right side of each stage's equation."
            )
        for name, side in zip(names, sides, strict=True):
            terms = self._resolved(_as_terms(side, "the value of an implicit stage"))
            if (rest := 1 - terms.pop(name, 0)) == 0:
                raise _NoTableauError(f"the equation {name} = {side} does not determine {name}")
            self._solutions[name] = {term: c / rest for term, c in terms.items()}
        return tuple(unknowns) if isinstance(found, Iterable) else unknowns[0]

    def _scalar(self, value: object) -> Expr:
        exact = value if self._tolerance is None else in_decimals(value)
        return as_expression(exact, "a number or a SymPy expression as a coefficient")

    def _resolved(self, terms: _Terms) -> dict[Any, Expr]:
        """With the unknowns that have been solved for put in."""
        total: dict[Any, Expr] = {}
        for term, coefficient in terms.items():
            solution = self._solutions.get(term) if isinstance(term, str) else None
            add_into(
                total, {term: S.One} if solution is None else self._resolved(solution), coefficient
            )
        return without_zeros(total)

    def _row(self, terms: _Terms, role: str) -> dict[_Value, Expr]:
        row = self._resolved(terms)
        share = row.pop(_STATE, S.Zero)
        excess = (share - 1).simplify()
        if excess != 0 and not (excess.is_number and abs(excess) <= (self._tolerance or 0)):
            raise _NoTableauError(f"{role} has {_written({_STATE: share})} in the place of y")
        for (letter, _), coefficient in row.items():
            as_coefficient(coefficient, weight((letter,)), f"The factor of V[{letter}] in {role}")
        return row

    def _tableau(self, result: _Terms, calculus: object) -> Tableau:
        rows = [self._row(dict(terms), "a stage") for terms, _ in self._stages]
        weights = self._row(result, "the result")
        needs = [{stage for _, stage in row} for row in (*rows, weights)]
        kept = sorted(reached(needs, needs[-1]), key=lambda i: (len(reached(needs, [i])), i))
        if not kept:
            raise _NoTableauError("its result is y itself")
        require_coefficients(len(self._letters) * len(kept) * (len(kept) + 1))

        def entries(row: Mapping[_Value, Expr], letter: int) -> list[Expr]:
            return [row.get(_Value(letter, stage), S.Zero) for stage in kept]

        fields = {
            a: ([entries(rows[i], a) for i in kept], entries(weights, a)) for a in self._letters
        }
        times = [time for _, time in self._stages]
        return Tableau(fields, calculus, [times[stage] for stage in kept])


def traced(step: object, calculus: object, tolerance: Expr | None) -> Tableau:
    if _arity(step, "Scheme.from_stages") != 2:
        raise InvalidTypeError("A step function takes the state and the fields: def step(y, V).")
    fields = _Fields(tolerance)
    try:
        result = step(_Combination(fields, {_STATE: S.One}), fields)  # type: ignore[operator]
    except ShuffleAlgError:
        raise
    except (AttributeError, TypeError) as error:
        if _Combination.__name__ not in str(error):
            raise
        raise _NoTableauError(f"it treats the state as a number or an array ({error})") from error
    return fields._tableau(_as_terms(result, "its result"), calculus)


def _arity(function: object, role: str) -> int:
    """How many arguments it needs."""
    if not callable(function):
        raise InvalidTypeError(f"{role} takes a Python function, not {brief(function)}.")
    needed = (p for p in signature(function).parameters.values() if p.default is p.empty)
    return sum(p.kind in (Parameter.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD) for p in needed)


def _as_terms(value: object, role: str) -> _Terms:
    if not isinstance(value, _Combination):
        raise _NoTableauError(f"{role} is {brief(value)}, which is not made from y and V")
    return value._terms


def _elapsed(terms: _Terms) -> Expr:
    return Add(*(c for term, c in terms.items() if isinstance(term, _Value) and not term.letter))


def _written(terms: _Terms) -> str:
    parts = []
    for term, c in terms.items():
        name = term if isinstance(term, str) else f"V[{term.letter}](...)"
        parts.append(name if c == 1 else f"({c})*{name}" if c.is_Add else f"{c}*{name}")
    return " + ".join(parts).replace("+ -", "- ") or "0"
