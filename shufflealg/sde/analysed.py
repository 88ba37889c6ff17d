"""The methods of an SDE that need no sampling: its step, its errors and its orders."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, TypeAlias

from sympy import Basic, Expr, Matrix, Symbol, Tuple
from sympy.core.function import AppliedUndef

from ..algebra.scalars.arguments import Exact, Expression, Grade, as_count
from ..algebra.scalars.exact import brief, require_exact, require_plain_t, t
from ..runtime.errors import InvalidValueError
from ..schemes.scheme import Scheme, definition_of
from ..stochastic.calculus import as_calculus
from . import inputs
from .exact.global_errors.second_moments import MeanSquareError
from .exact.integral_forms import IntegralForm
from .exact.local_errors import local_error
from .exact.orders import OrderSearch
from .exact.step_variables import Variables
from .exact.steps import step_matrix
from .fields.point_values import PointValues
from .fields.vector_fields import VectorFields

#: A number or an expression, or a list, a matrix or an array of them.
Entries: TypeAlias = Exact | float | Iterable[object] | Matrix


class Analysed:
    """The part of ``SDE`` that computes exactly."""

    if TYPE_CHECKING:
        state: tuple[Symbol, ...]
        time: Symbol | None
        calculus: str

        @property
        def _fields(self) -> VectorFields: ...
        @property
        def _formulas(self) -> Basic: ...

    def step(
        self,
        method: Scheme,
        keep: Grade | None = None,
        *,
        calculus: str | None = None,
        variables: Mapping[Symbol, Expression] | None = None,
    ) -> Matrix:
        """One step of a scheme from the state, as a formula.

        Parameters
        ----------
        method : Scheme
            Any scheme or integrator. An explicit tableau is written stage by stage.
        keep : int, optional
            The last grade of a step that is an infinite series. The default is depth + 2 for an
            integrator, and the variance grade 5 for a splitting or an implicit tableau.
        calculus : {"ito", "stratonovich"}, optional
            Write the step as a Taylor scheme of this calculus, with each integral once. By
            default it is a polynomial in the fewest integrals, those of Lyndon words.
        variables : dict, optional
            Your own Symbols for random variables, each with its value in integrals. The terms
            are those of ``calculus``, which then defaults to the equation's.

        Returns
        -------
        Matrix
            A column with an entry for each component. In it t is the length of the step.

        Examples
        --------
        >>> from sympy import symbols
        >>> from shufflealg import SDE, Integrator, Ito
        >>> y, a, b, dW = symbols("y a b dW")
        >>> sde, milstein = SDE([y], [a * y], [[b * y]], "ito"), Integrator.taylor(2, "variance")
        >>> sde.step(milstein, calculus="ito")[0]
        a*t*y + b**2*y*Ito("11") + b*y*Ito("1") + y
        >>> sde.step(milstein, variables={dW: Ito("1")})[0]
        a*t*y + b**2*y*(dW**2 - t)/2 + b*dW*y + y
        """
        require_exact(self._formulas)
        fields, scheme, named = self._fields, definition_of(method), None
        form = None if calculus is None else as_calculus(calculus)
        if variables is not None:
            form = form or as_calculus(self.calculus)
            taken = {t, *self.state, *self._formulas.free_symbols, *scheme.parameters}
            named = Variables(variables, fields.setting, form, set(map(str, taken)))
        return step_matrix(fields, scheme, keep, IntegralForm(fields.setting, form, named))

    def local_error(
        self, method: Scheme, y0: Entries, order: Grade, keep: Grade | None = None, t0: Exact = 0
    ) -> Expr:
        """The mean-square error E|y(t0 + t) − step|² of one step, as a series in t.

        Parameters
        ----------
        method : Scheme
            Any scheme or integrator.
        y0 : list
            The state at the start, where the coefficients must be smooth. It may hold symbols.
        order : int
            The last power of t.
        keep : int, optional
            As for ``step``. By default a splitting or a tableau is not cut.
        t0 : Expr
            The time at the start.

        Returns
        -------
        Expr

        Examples
        --------
        >>> from shufflealg import SDE, Integrator
        >>> SDE.linear(0, [1], calculus="stratonovich").local_error(Integrator.taylor(2), [1], 4)
        91*t**4/192 + 5*t**3/12
        """
        start = Tuple(*inputs.as_column(y0, "y0", len(self.state)), inputs.as_entry(t0, "t0"))
        require_exact(Tuple(self._formulas, start))
        require_plain_t(start)
        if start.has(t):
            raise InvalidValueError("t is the step, so y0 and t0 cannot hold it. Use another name.")
        fields, last = self._fields, as_count(order, "The order")
        point = dict(zip(fields.variables, start, strict=True))
        return local_error(definition_of(method), keep, PointValues(fields, point), last)

    def global_error(
        self,
        method: Scheme,
        y0: Entries,
        T: Exact | float,
        steps: Grade | float,
        keep: Grade | None = None,
        digits: Grade = 15,
    ) -> Expr:
        """The mean-square error E|y(T) − ŷ(T)|² of a linear equation, without sampling.

        Parameters
        ----------
        method : Scheme
            Any scheme or integrator whose coefficients are numbers.
        y0 : list
            The state at time 0.
        T : number
            The last time.
        steps : int
            The number of equal steps.
        keep : int, optional
            As for ``step``. By default a splitting or a tableau is not cut.
        digits : int
            How many digits are right.

        Returns
        -------
        Float
            Or the integer 0, if the scheme is exact.

        Examples
        --------
        >>> from shufflealg import SDE, Integrator
        >>> sde = SDE.linear(0, [1], calculus="stratonovich")
        >>> sde.global_error(Integrator.taylor(2), [1], T=1, steps=4)
        0.219475392496948
        """
        work, fields = "global_error", self._fields
        if fields.given_matrices is None:
            raise InvalidValueError(
                f"global_error needs a linear equation with constant coefficients, and this one "
                f"{'depends on time' if self.time else 'is nonlinear'}. Use convergence to sample "
                "the error, or local_error for one step."
            )
        fields.require_brownian(work)
        scheme = definition_of(method)
        inputs.require_numeric(self._formulas, "the equation", work, fields.symbols)
        unknowns = Tuple(*scheme.parameters, *scheme.atoms(AppliedUndef))
        inputs.require_numeric(unknowns, f"the method {brief(scheme)}", work)
        point = inputs.as_point(y0, len(self.state), work)
        duration, count = (
            inputs.as_duration(T, 0, work),
            inputs.as_whole(steps, "The number of steps"),
        )
        error = MeanSquareError(fields, scheme, keep, point, duration / count, count)
        return error.to_digits(as_count(digits, "digits", 1))

    def strong_order(self, method: Scheme) -> Expr:
        """The mean-square order of a scheme on this equation.

        It is the order for general values of the state, the parameters and the undefined
        functions. Special values can only raise it.

        Parameters
        ----------
        method : Scheme
            Any scheme or integrator.

        Returns
        -------
        Expr
            A multiple of 1/2, or ``oo`` if the scheme is shown to be exact.

        Examples
        --------
        >>> from sympy import Symbol, sin
        >>> from shufflealg import SDE, Integrator, t
        >>> y, euler = Symbol("y"), Integrator.taylor(1, grading="variance")
        >>> [SDE(y, sin(y), noise, "ito").strong_order(euler) for noise in (y, t)]
        [1/2, 1]
        """
        return self._order_search(method, "strong_order").strong_order()

    def weak_order(self, method: Scheme) -> Expr:
        """The order of a scheme's error in the mean of any smooth function, on this equation.

        It is the order for general values, as in ``strong_order``.

        Parameters
        ----------
        method : Scheme
            Any scheme or integrator.

        Returns
        -------
        Expr
            A multiple of 1/2, or ``oo`` if the scheme is shown to be exact.

        Examples
        --------
        >>> from sympy import Symbol, sin
        >>> from shufflealg import SDE, Integrator
        >>> y = Symbol("y")
        >>> SDE(y, sin(y), y, "ito").weak_order(Integrator.taylor(1, grading="variance"))
        1
        """
        return self._order_search(method, "weak_order").weak_order()

    def _order_search(self, method: Scheme, work: str) -> OrderSearch:
        self._fields.require_brownian(work)
        return OrderSearch(self._fields, definition_of(method))
