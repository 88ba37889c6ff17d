"""The Matrix of a step, which keeps its left side, its cut and its driver."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from sympy import (
    Basic,
    Expr,
    ImmutableMatrix,
    Matrix,
    MatrixBase,
    Symbol,
    Tuple,
    cancel,
    expand,
    factor,
    factor_terms,
    radsimp,
    simplify,
    together,
    trigsimp,
)
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.printer import Printer

from ...algebra.expansions.context import taken_out
from ...algebra.scalars.exact import t
from ...printing.front_ends import ShownMatrix
from ...printing.parts import Part
from ...printing.sympy_internals import same_entries
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...stochastic.alphabets import Alphabet
from .step_lines import NamedStages, Omitted, largest, remainder, update_parts, with_remainder


class _Context(NamedTuple):
    """``entries`` is the value of the new state, or None for another matrix made from it."""

    state: tuple[Symbol, ...] = ()
    #: Those of the equations, or the reason why one is lost.
    alphabets: frozenset[Alphabet | str] = frozenset()
    entries: ImmutableMatrix | None = None
    grades: Mapping[Basic, int] = {}
    omitted: Omitted = None
    stages: NamedStages | None = None
    #: The value in integrals of each of the user's variables, or None once t has been replaced.
    variables: Mapping[Symbol, Expr | None] = {}


class _Step(ShownMatrix, MatrixBase):
    """A step, or a matrix that was made from one. Both remember the driver of the equation."""

    _context = _Context()

    @property
    def _alphabet(self) -> Alphabet | None:
        """That in which the integrals of the entries are read."""
        alphabets = []
        for alphabet in sorted(self._context.alphabets, key=str):
            if isinstance(alphabet, str):
                raise InvalidValueError(alphabet)
            alphabets.append(alphabet)
        if len({alphabet._driver for alphabet in alphabets}) > 1:
            raise InvalidValueError(
                f"This matrix combines steps with different drivers, {alphabets[0]} and "
                f"{alphabets[-1]}. Say which is meant with alphabet=."
            )
        return max(alphabets, key=lambda alphabet: len(alphabet.letters), default=None)

    def _is_update(self) -> bool:
        return self._context.entries is not None and self == self._context.entries

    def _omitted(self) -> Omitted:
        entries, omitted = self._context.entries, self._context.omitted
        was_edited = entries is not None and self != entries
        return ... if was_edited and omitted is not None else omitted

    def _derived(
        self, result: Any, operands: Sequence[object] = (), is_linear: bool = False
    ) -> Any:
        """The size of what was cut off is known only after a linear map with constant weights."""
        if not isinstance(result, MatrixBase) or result is self:
            return result
        steps = [x for x in (self, *operands) if isinstance(x, _Step)]
        alphabets = frozenset[Alphabet | str]().union(*(x._context.alphabets for x in steps))
        state = self._context.state if result.shape == self.shape else ()
        sizes = [size for x in steps if (size := x._omitted()) is not None]
        omitted = None if not sizes else largest(sizes) if is_linear else ...
        variables: dict[Symbol, Expr | None] = {}
        for name, value in (item for x in steps for item in x._context.variables.items()):
            variables[name] = value if variables.get(name, value) == value else None
        return _in_context(result, _Context(state, alphabets, omitted=omitted, variables=variables))

    def _in_integrals(self) -> Matrix:
        """The plain entries, without the user's variables, which a moment would take for fixed."""
        variables = self._context.variables
        for name in self.free_symbols & {x for x, value in variables.items() if value is None}:
            raise InvalidValueError(
                f"{name} is random, and its law was lost when t was replaced or when steps were "
                "combined that define it differently. Take the mean first."
            )
        return Matrix(self).xreplace(variables)

    def _averaged(self, function: Callable[[Expr], Expr]) -> Any:
        """``applyfunc`` for a mean, which is no larger than what it is the mean of."""
        return self._derived(type(self)(self._in_integrals().applyfunc(function)), is_linear=True)

    def _same(self, result: Any, context: _Context | None = None) -> Any:
        """A result that is still the new state, if this matrix was."""
        if context is None:  # the stages are shown only while the entries keep their form
            stages = self._context.stages if result == self else None
            context = self._context._replace(omitted=self._omitted(), stages=stages)
        entries = _frozen(result) if self._is_update() else None
        return _in_context(result, context._replace(entries=entries))

    def _rewritten(self, function: Callable[[Expr], Expr]) -> Any:
        """``applyfunc`` for a function that keeps the value of each entry."""
        return self._same(super().applyfunc(function))

    def applyfunc(self, f: Callable[[Expr], Expr]) -> Any:
        """SymPy's ``applyfunc``. The left side stays if ``f`` is one of SymPy's rewritings."""
        return self._rewritten(f) if f in _REWRITINGS else self._derived(super().applyfunc(f))

    def subs(self, *args: Any, **kwargs: Any) -> Any:
        """SymPy's ``subs``. Values for parameters, and another name for t, leave it a step."""
        args = tuple(list(x) if isinstance(x, Iterator) else x for x in args)
        result = super().subs(*args, **kwargs)
        olds = args[:1] if len(args) == 2 else dict(args[0])
        return self._replaced(result, olds, lambda x: x.subs(*args, **kwargs))

    def xreplace(self, rule: Mapping[Basic, Any]) -> Any:
        """SymPy's ``xreplace``, which keeps a step as ``subs`` does."""
        return self._replaced(super().xreplace(rule), rule, lambda x: x.xreplace(rule))

    def _replaced(
        self, result: MatrixBase, olds: Iterable[object], replace: Callable[[Basic], Any]
    ) -> Any:
        state, alphabets, _, grades, _, stages, variables = self._context
        if isinstance(omitted := self._omitted(), Expr):
            omitted = size if (size := replace(omitted)).as_base_exp()[0].is_Symbol else ...
        alphabets = frozenset(_with_values(alphabet, replace) for alphabet in alphabets)
        variables = {
            new: replace(value) if value is not None and replace(t) == t else None
            for name, value in variables.items()
            if (new := replace(name)).is_Symbol
        }
        names = list(map(replace, grades))
        if replace(Tuple(*state)) != Tuple(*state) or not all(x.is_Symbol for x in names):
            return _in_context(
                result, _Context(state, alphabets, None, {}, omitted, None, variables)
            )
        grades = dict(zip(names, grades.values(), strict=True))
        # A compound expression may occur in the entries, and be hidden by the name of a stage.
        is_compound = any(isinstance(old, Basic) and old.args for old in olds)
        stages = stages.mapped(replace) if stages and not is_compound else None
        return self._same(
            result, _Context(state, alphabets, None, grades, omitted, stages, variables)
        )

    def as_immutable(self) -> Any:
        """SymPy's ``as_immutable``. Its functions, such as ``expand``, start by calling this."""
        return self._same(_frozen(self))

    def _display_parts(self) -> list[Part]:
        state, _, _, grades, omitted, stages, _ = self._context
        stages = stages or NamedStages([], list(self))
        return update_parts(state, stages, grades, omitted) if self._is_update() else []

    def _shown_entries(self) -> MatrixBase:
        return Matrix(self).applyfunc(lambda entry: with_remainder(entry, self._omitted()))

    def _row_names(self) -> Sequence[Basic]:
        return self._context.state if self.shape == (len(self._context.state), 1) else ()

    def _with_remainder(self, text: str) -> str:
        return text if self._omitted() is None else f"{text} + {remainder(self._omitted())}"

    def __str__(self) -> str:
        return self._with_remainder(str(Matrix(self)))

    def _sympystr(self, printer: Printer) -> str:
        return self._with_remainder(printer._print(Matrix(self)))

    def _pretty(self, printer: Printer) -> prettyForm:
        picture = printer._print(Matrix(self))
        if self._omitted() is None:
            return picture
        return prettyForm(*picture.right(" + ", printer._print(remainder(self._omitted()))))

    def _latex(self, printer: Printer) -> str:
        latex = str(printer._print(Matrix(self)))
        if self._omitted() is None:
            return latex
        return f"{latex} + {printer._print(remainder(self._omitted()))}"

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        plain = _frozen(self) if isinstance(self, Basic) else Matrix(self)
        return _in_context, (plain, self._context)


def _wrap(names: str, finish: Callable[[_Step, Any, Sequence[object]], Any]) -> None:
    def wrapped(name: str) -> Callable[..., Any]:
        def method(self: _Step, *args: Any, **kwargs: Any) -> Any:
            result = finish(self, getattr(super(_Step, self), name)(*args, **kwargs), args)
            known = (x for x in self._context.alphabets if isinstance(x, Alphabet))
            return taken_out(result, next(known, None), "sde.alphabet")

        method.__doc__ = f"SymPy's ``{name}``. The result remembers the driver and the cut."
        return method

    for name in names.split():
        setattr(_Step, name, wrapped(name))


_wrap(
    "as_mutable copy doit evalf expand refine _eval_simplify _eval_trigsimp",
    lambda step, result, _: step._same(result),
)
_wrap(
    "__add__ __radd__ __sub__ __rsub__ __neg__ __getitem__ add col_insert col_join extract"
    " permute reshape row_insert row_join transpose vec",
    partial(_Step._derived, is_linear=True),
)
_wrap(
    "__mul__ __rmul__ __matmul__ __rmatmul__ __truediv__ __pow__ __abs__ adjugate cross det diff"
    " dot exp integrate inv jacobian limit multiply multiply_elementwise norm pow rmultiply solve"
    " trace",
    _Step._derived,
)
_REWRITINGS = (cancel, expand, factor, factor_terms, radsimp, simplify, together, trigsimp)


class StepMatrix(_Step, Matrix):
    """The new state after one step. It is shown as y_{n+1} = y_n + ... while it has that value."""

    @staticmethod
    def of(
        entries: MatrixBase,
        state: Sequence[Symbol],
        grades: Mapping[Basic, int] | None = None,
        *,
        alphabet: Alphabet | None = None,
        omitted: Omitted = None,
        stages: NamedStages | None = None,
        variables: Mapping[Symbol, Expr] | None = None,
    ) -> "StepMatrix":
        """``grades`` holds the variance grade of each Symbol that stands for a random variable."""
        alphabets = frozenset([] if alphabet is None else [alphabet])
        grades = {t: 2, **(grades or {})}
        shown = _frozen(entries), grades, omitted, stages
        context = _Context(tuple(state), alphabets, *shown, variables or {})
        step: StepMatrix = _in_context(Matrix(entries), context)
        return step

    def simplify(self, **options: Any) -> None:
        """SymPy's ``simplify``, in place."""
        simpler = self._rewritten(lambda entry: simplify(entry, **options))
        self[:, :], self._context = simpler, simpler._context

    def __setstate__(self, saved: dict[str, Any]) -> None:
        """Release 0.2.0 pickled its attributes."""
        state, entries = saved.pop("_state", ()), saved.pop("_entries", None)
        grades = {t: 2, **saved.pop("_grades", {})}
        self.__dict__.update(saved, _context=_Context(state, frozenset(), entries, grades))


class _FrozenStep(_Step, ImmutableMatrix):
    """Equal to the ImmutableMatrix of its entries."""

    __hash__ = Basic.__hash__

    def _eval_factor(self) -> Any:
        return self._rewritten(factor)


# SymPy hashes by the name of the class, and writes that name in generated code.
_FrozenStep.__name__ = ImmutableMatrix.__name__


def _frozen(matrix: MatrixBase) -> ImmutableMatrix:
    return ImmutableMatrix(Matrix(matrix))


def _in_context(result: Any, context: _Context) -> Any:
    if not isinstance(result, Matrix | ImmutableMatrix):
        return result
    step = same_entries(StepMatrix if isinstance(result, Matrix) else _FrozenStep, Matrix(result))
    step._context = context
    return step


def _with_values(alphabet: Alphabet | str, replace: Callable[[Basic], Any]) -> Alphabet | str:
    """Values that suit no driver, such as floats, are refused only when a driver is needed."""
    if isinstance(alphabet, str):
        return alphabet
    values = {x: new for x in alphabet._parameters if (new := replace(x)) != x}
    try:
        return alphabet.subs(values) if values else alphabet
    except (InvalidValueError, InvalidTypeError) as error:
        return f"The driver of this step cannot take the values {values}. {error}"
