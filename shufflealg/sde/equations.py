"""A stochastic differential equation, and all that can be asked of it."""

from functools import cached_property
from typing import Any

from sympy import Expr, Float, ImmutableMatrix, Matrix, S, Symbol, Tuple, symbols

from ..algebra.arguments import as_count
from ..algebra.scalars import brief, require_exact, require_plain_t, t
from ..printing.spelling import Speller
from ..printing.values import PrintedValue
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..stochastic.spaces import Alphabet
from . import global_errors, inputs, local_errors
from .counterexamples import realise
from .fields import NumericFields, VectorFields
from .simulated import Simulated
from .step_coefficients import StepCoefficients, explicit_step, require_method

_START_OF_STEP = Symbol("t_0")


class SDE(Simulated, PrintedValue):
    """dy = drift dt + diffusion dW, where ``diffusion`` has a column for each noise.

    ``calculus`` is "ito" or "stratonovich". In the coefficients ``t`` is time, unless ``time``
    names another Symbol. In results t is the step, and ``sde.time`` is the time at its start.

    >>> from shufflealg import Integrator
    >>> y, a, b = symbols("y a b")
    >>> sde = SDE([y], [a * y], [[b * y]], calculus="ito")
    >>> sde.step(Integrator.taylor(1, grading="variance"))
    Matrix([[a*t*y + b*y*Stratonovich("1") + y]])
    """

    # The matrices of a linear equation that holds only numbers.
    _numbers: list[inputs.Entries] | None = None

    def __init__(
        self, state: Any, drift: Any, diffusion: Any, calculus: Any = None, time: Any = None
    ) -> None:
        self.calculus = _as_calculus(calculus)
        self.state: tuple[Symbol, ...] = inputs.as_state(state)
        size = len(self.state)
        noise = inputs.as_matrix(diffusion, "the diffusion")
        if noise.rows != size:
            raise InvalidValueError(
                f"The diffusion is {noise.rows} x {noise.cols}, but the state has {size} symbols. "
                "Give a row for each symbol and a column for each noise, as a list of rows."
            )
        columns = inputs.as_column(drift, "the drift", size).row_join(noise)
        self._columns, self.time = _with_time(columns, self.state, time)

    @staticmethod
    def linear(drift: Any, diffusions: Any, calculus: Any = None) -> "SDE":
        """dy = A_0 y dt + Σ A_i y dW_i, from A_0 and the list of the A_i. A_0 may be given as 0.

        >>> SDE.linear(0, [[[0, 1], [2, 0]]], calculus="ito")
        SDE([y_1, y_2], [0, 0], [[y_2], [2*y_1]], calculus="ito")
        """
        matrices = inputs.as_square_matrices(drift, diffusions)
        state = symbols(f"y_1:{len(matrices[0]) + 1}")
        entries = [x for a in matrices for row in a for x in row if not isinstance(x, float | int)]
        if taken := {str(y) for x in entries for y in x.free_symbols} & set(map(str, state)):
            raise InvalidValueError(
                f"{min(taken)} is the name of a component of the state. Rename the parameter."
            )
        if not all(x.is_number for x in entries):
            columns = inputs.linear_columns(matrices, state)
            return SDE(state, columns[:, 0], columns[:, 1:], calculus)
        sde = SDE.__new__(SDE)
        sde.state, sde.time, sde.calculus = state, None, _as_calculus(calculus)
        sde._numbers = matrices
        return sde

    @staticmethod
    def from_witness(verdict: Any) -> tuple["SDE", Matrix]:
        """A linear equation and a y0 on which a refuted efficiency claim fails.

        The two local errors are polynomials in t, and at t = 1 they are ``verdict.sides``.

        >>> from shufflealg import Integrator
        >>> lie, taylor = Integrator.lie(2), Integrator.taylor(2)
        >>> sde, y0 = SDE.from_witness(lie.efficiency([1, 2]))
        >>> (sde.local_error(lie, y0, 3) - sde.local_error(taylor, y0, 3)).coeff(t**3) > 0
        True
        """
        matrices, y0 = realise(verdict)
        return SDE.linear(matrices[0], matrices[1:], calculus="stratonovich"), y0

    @property
    def drift(self) -> ImmutableMatrix:
        return self._columns[:, 0]

    @property
    def diffusion(self) -> ImmutableMatrix:
        return self._columns[:, 1:]

    @property
    def alphabet(self) -> Alphabet:
        """The letters of the equation. 0 is left out if V_0, in Stratonovich form, is zero."""
        return self._fields.alphabet

    def subs(self, *replacements: Any) -> "SDE":
        """The equation with values for parameters, given as to SymPy's ``subs``."""
        fixed = Tuple(*self.state, *([self.time, t] if self.time else []))
        if fixed.subs(*replacements) != fixed:
            raise InvalidValueError(
                "subs gives values to parameters, not to the state or to time. Pass a starting "
                "point as y0, or build a new SDE."
            )
        columns = self._columns.subs(*replacements).doit()
        return SDE(self.state, columns[:, 0], columns[:, 1:], self.calculus, self.time)

    def step(self, method: Any, keep: Any = None) -> Matrix:
        """One step from the state, in t and the Stratonovich integrals of Lyndon words.

        f⁻¹ is expanded through grade ``keep``, by default depth + 2.

        >>> from shufflealg import Integrator
        >>> y = Symbol("y")
        >>> sde = SDE([y], [0], [[y]], calculus="stratonovich")
        >>> sde.step(Integrator.sinhlog(2))[0].collect(y)
        y*(-Stratonovich("1")**4/8 + Stratonovich("1")**2/2 + Stratonovich("1") + 1)
        """
        require_exact(self._columns)
        return explicit_step(self._fields, self._scheme(method, keep))

    def local_error(self, method: Any, y0: Any, order: Any, keep: Any = None, t0: Any = 0) -> Expr:
        """E|y(t0 + t) − step|² from y(t0) = y0, as a polynomial: the series through t**order.

        >>> from shufflealg import Integrator
        >>> SDE.linear(0, [1], calculus="stratonovich").local_error(Integrator.taylor(2), [1], 4)
        91*t**4/192 + 5*t**3/12
        """
        start = Tuple(*inputs.as_column(y0, "y0", len(self.state)), inputs.as_entry(t0, "t0"))
        require_exact(Tuple(self._columns, start))
        require_plain_t(start)
        if start.has(t):
            raise InvalidValueError("t is the step, so y0 and t0 cannot hold it. Use another name.")
        point = dict(zip(self._fields.variables, start, strict=True))
        scheme, last = self._scheme(method, keep), as_count(order, "The order")
        return local_errors.local_error(self._fields, scheme, point, last)

    def global_error(
        self, method: Any, y0: Any, T: Any, steps: Any, keep: Any = None, digits: Any = 15
    ) -> Float:
        """E|y(T) − ŷ(T)|² after ``steps`` equal steps of a linear equation, without sampling.

        >>> from shufflealg import Integrator
        >>> sde = SDE.linear(0, [1], calculus="stratonovich")
        >>> sde.global_error(Integrator.taylor(2), [1], T=1, steps=4)
        0.219475392496948
        """
        work = "global_error"
        if (matrices := self._fields.matrices) is None:
            raise InvalidValueError(
                f"global_error needs a linear equation with constant coefficients, and this one "
                f"{'depends on time' if self.time else 'is nonlinear'}. Use convergence to sample "
                "the error, or local_error for one step."
            )
        self._require_numeric(method, work)
        point = inputs.as_point(y0, len(self.state), work)
        return global_errors.global_error(
            matrices,
            self._scheme(method, keep),
            point + [S.One] * (matrices[0].rows - len(point)),
            inputs.as_duration(T, 0, work),
            inputs.as_whole(steps, "The number of steps"),
            as_count(digits, "digits", 1),
        )

    @cached_property
    def _columns(self) -> ImmutableMatrix:
        return inputs.linear_columns(self._numbers or [], self.state)

    @cached_property
    def _fields(self) -> VectorFields:
        if self._numbers is not None:
            setting = Alphabet(len(self._numbers) - 1)
            return NumericFields(self.state, self._numbers, self.calculus == "ito", setting)
        columns = inputs.as_decimals(self._columns)
        return VectorFields(self.state, self.time, columns, self.calculus == "ito")

    def _scheme(self, method: Any, keep: Any) -> StepCoefficients:
        return StepCoefficients(method, self.alphabet, keep)

    def _require_numeric(self, method: Any, work: str) -> None:
        if self._numbers is None:
            inputs.require_numeric(self._columns, "the equation", work, self._fields.symbols)
        if require_method(method).f is not None:
            inputs.require_numeric(method.f, f"the method {method}", work)

    def constructor_arguments(self) -> tuple[Any, ...]:
        return self.state, self.drift, self.diffusion, self.calculus, self.time

    def spell(self, speller: Speller) -> str:
        def listed(items: Any) -> str:
            return f"[{', '.join(map(speller.show, items))}]"

        if speller.dialect == "latex":
            return self._as_latex(speller)
        rows = ", ".join(map(listed, self.diffusion.tolist()))
        time = f", time={self.time}" if self.time else ""
        return (
            f'SDE({listed(self.state)}, {listed(self.drift)}, [{rows}], calculus="{self.calculus}"'
            f"{time})"
        )

    def _as_latex(self, speller: Speller) -> str:
        sign = r"\," if self.calculus == "ito" else r"\circ "
        columns = self._columns.subs(self.time, t) if self.time else self._columns
        parts = [
            speller.show(columns[:, i]) + sign + rf"\mathrm{{d}}W^{{{i}}}"
            for i in range(1, columns.cols)
        ]
        if any(entry != 0 for entry in self.drift):
            parts.insert(0, speller.show(columns[:, 0]) + r"\,\mathrm{d}t")
        return rf"\mathrm{{d}}{speller.show(Matrix(self.state))} = {' + '.join(parts)}"


def _as_calculus(calculus: object) -> str:
    if not isinstance(calculus, str) or calculus not in ("ito", "stratonovich"):
        raise (InvalidValueError if isinstance(calculus, str) else InvalidTypeError)(
            f'Give calculus="ito" or calculus="stratonovich", not {brief(calculus)}. There is '
            "no default, as the same coefficients make two different equations."
        )
    return calculus


def _with_time(
    columns: ImmutableMatrix, state: tuple[Symbol, ...], time: Any
) -> tuple[ImmutableMatrix, Symbol | None]:
    """The coefficients free of t, which is the step, and their symbol for time if they have one."""
    if time is not None and not isinstance(time, Symbol):
        raise InvalidTypeError(f"time is the Symbol that stands for time, not {brief(time)}.")
    time = t if time is None else time
    if time in state or any(y.name == "t" for y in state):
        raise InvalidValueError(
            "The state cannot hold t or the symbol for time. Rename that component."
        )
    if time.name == "t" and time in columns.free_symbols:
        if _START_OF_STEP.name in map(str, columns.free_symbols | set(state)):
            raise InvalidValueError(
                "t_0 stands for the time at the start of a step, and this equation uses that name. "
                "Write time as another Symbol s, and pass time=s."
            )
        columns, time = columns.subs(time, _START_OF_STEP), _START_OF_STEP
    require_plain_t(columns)
    if t in columns.free_symbols:
        raise InvalidValueError(
            f"Time is {time} here and t is the step, so the equation cannot hold t. Write {time}."
        )
    names = {x.name: x for x in (*state, time)}
    for symbol in columns.free_symbols:
        if names.get(str(symbol), symbol) != symbol:
            raise InvalidValueError(
                f"Two different Symbols are named {symbol}, as their assumptions differ, so one "
                "would be taken for a parameter. Create the Symbol once and use it throughout."
            )
    return columns, time if time in columns.free_symbols else None
