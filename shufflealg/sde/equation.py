"""A stochastic differential equation."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from sympy import Basic, Expr, ImmutableMatrix, Lambda, Matrix, Symbol, Tuple, eye, symbols

from ..algebra.scalars.exact import brief, require_plain_t, t
from ..printing.parts import Equations, Field, Line, Part
from ..printing.spelling import Speller
from ..printing.values import PrintedValue
from ..proofs.verdicts import Verdict
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..stochastic.alphabets import Alphabet
from ..stochastic.calculus import as_calculus
from . import inputs
from .counterexamples import realise
from .display.equations import equation_lines, spell_equation
from .fields.vector_fields import NumericFields, VectorFields
from .methods.errors import Entries, ErrorMethods
from .methods.means import MeanMethods
from .methods.sampling import SamplingMethods

_START_OF_STEP = Symbol("t_0")


class SDE(ErrorMethods, MeanMethods, SamplingMethods, PrintedValue):
    """The equation dy = drift dt + diffusion dW.

    In the coefficients ``t`` is time. In results it is the length of the step, and ``sde.time`` is
    the time at its start.

    Parameters
    ----------
    state : list of Symbol
        The components of y.
    drift : list
        An expression for each component. It may hold parameters and undefined functions.
    diffusion : matrix or list of rows
        A row for each component, and a column for each noise.
    calculus : {"ito", "stratonovich"}
        It has no default.
    time : Symbol, optional
        What stands for time in the coefficients, if that is not ``t``.
    covariance : matrix, optional
        That of the Brownian motions at time 1. By default they are independent and standard.
    cumulants : Lambda, optional
        The noises as a Lévy process, as for ``Alphabet``. The equation must then be linear and in
        Itô's calculus, and integrators are built from Itô integrals.

    Examples
    --------
    >>> from sympy import sqrt, symbols
    >>> from shufflealg import SDE, Integrator
    >>> S, v, kappa, theta, xi, rho = symbols("S v kappa theta xi rho")
    >>> heston = SDE([S, v], [0, kappa * (theta - v)], [[sqrt(v) * S, 0], [0, xi * sqrt(v)]],
    ...              calculus="ito", covariance=[[1, rho], [rho, 1]])
    >>> heston.step(Integrator.taylor(1, grading="variance"))
    Matrix([
    [                             S*sqrt(v)*Stratonovich("1") + S],
    [t*(kappa*theta - kappa*v) + sqrt(v)*xi*Stratonovich("2") + v]])
    """

    # The matrices of a linear equation that holds only numbers.
    _numbers: list[inputs.Rows] | None = None

    def __init__(
        self,
        state: Entries,
        drift: Entries,
        diffusion: Entries,
        calculus: str | None = None,
        time: Symbol | None = None,
        covariance: Entries | None = None,
        cumulants: Lambda | None = None,
    ) -> None:
        self.calculus = inputs.as_calculus(calculus)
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
        self._set_noise(noise.cols, covariance, cumulants, time)

    def _set_noise(
        self, count: int, covariance: object, cumulants: Lambda | None, time: Symbol | None = None
    ) -> None:
        matrix = None if covariance is None else inputs.as_matrix(covariance, "the covariance")
        exact = [inputs.as_decimals(x) if isinstance(x, Basic) else x for x in (matrix, cumulants)]
        calculus = "stratonovich" if cumulants is None else "ito"
        self._setting = Alphabet(count, calculus=calculus, covariance=exact[0], cumulants=exact[1])
        self.covariance = None if exact[0] == eye(count) else matrix
        self.cumulants = cumulants
        names = set(map(str, self._setting._parameters))
        if varying := names.intersection(map(str, (*self.state, time))):
            raise InvalidValueError(
                f"The law of the noises holds {min(varying)}, and it must be constant. Put that "
                "dependence into the diffusion."
            )
        if cumulants is not None and (self.calculus != "ito" or not self._fields.given_matrices):
            raise InvalidValueError(
                'With cumulants= the equation must have calculus="ito", and be linear with '
                "constant coefficients: a jump moves a nonlinear function by more than its "
                "derivatives tell. For Brownian noises use covariance=."
            )

    @staticmethod
    def linear(
        drift: Entries,
        diffusions: Iterable[Entries],
        calculus: str | None = None,
        covariance: Entries | None = None,
        cumulants: Lambda | None = None,
    ) -> "SDE":
        """The equation dy = A_0 y dt + Σ A_i y dW_i, in the symbols y_1, y_2, ....

        Parameters
        ----------
        drift : matrix
            A_0, or 0.
        diffusions : list of matrices
            The A_i. A matrix is a SymPy matrix, a NumPy array or a list of rows.
        calculus, covariance, cumulants
            As for ``SDE``.

        Returns
        -------
        SDE

        Examples
        --------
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
            return SDE(state, columns[:, 0], columns[:, 1:], calculus, None, covariance, cumulants)
        sde = SDE.__new__(SDE)
        sde.state, sde.time, sde.calculus = state, None, inputs.as_calculus(calculus)
        sde._numbers = matrices
        sde._set_noise(len(matrices) - 1, covariance, cumulants)
        return sde

    @staticmethod
    def from_witness(verdict: Verdict) -> tuple["SDE", Matrix]:
        """An equation and a starting point on which a refuted claim of efficiency fails.

        For local errors, ``verdict.sides`` are the two leading errors at t = 1. For global errors
        they are the limits at T = 1 of the two errors, each over the same power of the step.

        Parameters
        ----------
        verdict : Verdict
            One that ``efficiency`` returned, and that fails.

        Returns
        -------
        sde : SDE
            It is linear and nilpotent, unless the witness is a sum of trees.
        y0 : Matrix

        Examples
        --------
        >>> from shufflealg import SDE, Integrator
        >>> lie, taylor = Integrator.lie(2), Integrator.taylor(2)
        >>> sde, y0 = SDE.from_witness(lie.efficiency([1, 2]))
        >>> sde.local_error(lie, y0, 3), sde.local_error(taylor, y0, 3)
        (20*t**3/9, 25*t**3/12)
        """
        state, columns, calculus, options, y0 = realise(verdict)
        return SDE(state, columns[:, 0], columns[:, 1:], calculus, **options), y0

    @property
    def drift(self) -> ImmutableMatrix:
        """The drift as it was given, as a column.

        Examples
        --------
        >>> SDE.linear(2, [3], calculus="ito").drift
        Matrix([[2*y_1]])
        """
        return self._columns[:, 0]

    @property
    def diffusion(self) -> ImmutableMatrix:
        """The diffusion, with a column for each noise.

        Examples
        --------
        >>> SDE.linear(2, [3, 4], calculus="ito").diffusion
        Matrix([[3*y_1, 4*y_1]])
        """
        return self._columns[:, 1:]

    @property
    def alphabet(self) -> Alphabet:
        """The letters and the noise of the equation.

        The letter 0 is left out if the Stratonovich drift is zero and nothing depends on time.

        Examples
        --------
        >>> SDE.linear(0, [1], "ito").alphabet, SDE.linear(0, [1], "stratonovich").alphabet
        (Alphabet(1), Alphabet(1, drift=False))
        """
        return self._fields.alphabet

    def subs(self, *replacements: object) -> "SDE":
        """The equation with values for its parameters or its undefined functions.

        Parameters
        ----------
        *replacements
            As for SymPy's ``subs``.

        Returns
        -------
        SDE

        Examples
        --------
        >>> from sympy import symbols
        >>> y, a = symbols("y a")
        >>> SDE(y, a * y, y, calculus="ito").subs({a: 2})
        SDE([y], [2*y], [[y]], calculus="ito")
        """
        fixed = Tuple(*self.state, *([self.time, t] if self.time else []))
        if fixed.subs(*replacements) != fixed:
            raise InvalidValueError(
                "subs gives values to parameters, not to the state or to time. Pass a starting "
                "point as y0, or build a new SDE."
            )
        columns = self._columns.subs(*replacements).doit()
        noise = (
            x if x is None else x.subs(*replacements) for x in (self.covariance, self.cumulants)
        )
        return SDE(self.state, columns[:, 0], columns[:, 1:], self.calculus, self.time, *noise)

    @cached_property
    def _columns(self) -> ImmutableMatrix:
        return inputs.linear_columns(self._numbers or [], self.state)

    @property
    def _formulas(self) -> Basic:
        """All that the user wrote."""
        return Tuple(self._columns, *self._noise)

    @property
    def _noise(self) -> list[Basic]:
        return [part for part in (self.covariance, self.cumulants) if part is not None]

    @cached_property
    def _fields(self) -> VectorFields:
        calculus = as_calculus(self.calculus)
        if self._numbers is not None:
            return NumericFields(self.state, self._numbers, calculus, self._setting)
        columns = inputs.as_decimals(self._columns)
        return VectorFields(self.state, self.time, columns, calculus, self._setting)

    def _constructor_arguments(self) -> tuple[object, ...]:
        """Those of ``SDE``, without the last ones if they are None."""
        given = self.state, self.drift, self.diffusion, self.calculus, self.time
        return (*given, self.covariance, self.cumulants) if self._noise else given

    def _spell(self, speller: Speller) -> str:
        """The constructor call, or the equation."""

        def listed(items: Iterable[Expr]) -> str:
            return f"[{', '.join(map(speller.show, items))}]"

        if speller.dialect == "latex":
            return spell_equation(speller, self._lines)
        rows = ", ".join(map(listed, self.diffusion.tolist()))
        parts = [listed(self.state), listed(self.drift), f"[{rows}]", f'calculus="{self.calculus}"']
        if self.time:
            parts.append(f"time={self.time}")
        if self.covariance is not None:
            parts.append(f"covariance=[{', '.join(map(listed, self.covariance.tolist()))}]")
        if self.cumulants is not None:
            parts.append(f"cumulants={speller.show(self.cumulants)}")
        return f"SDE({', '.join(parts)})"

    def _display_parts(self) -> Sequence[Part]:
        """The equation, and the law of its noises unless they are standard."""
        laws = [("covariance", self.covariance), ("cumulants", self.cumulants)]
        return [
            Equations(self._lines),
            *(Field(name, law) for name, law in laws if law is not None),
        ]

    @property
    def _lines(self) -> list[Line]:
        columns = self._columns.subs(self.time, t) if self.time else self._columns
        noise = "W" if self.cumulants is None else "X"
        return equation_lines(self.state, columns, self.calculus, noise)


def _with_time(
    columns: ImmutableMatrix, state: tuple[Symbol, ...], time: Symbol | None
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
