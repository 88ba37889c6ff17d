"""The methods of an SDE that need no sampling: its step, its errors and its orders."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from sympy import Expr, Matrix, S, Symbol, Tuple
from sympy.core.function import AppliedUndef

from ...algebra.scalars.arguments import Exact, Expression, Grade, as_count, as_grade
from ...algebra.scalars.exact import brief, require_plain_t, t
from ...runtime.errors import InvalidValueError
from ...schemes.scheme import Scheme
from ...stochastic.calculus import as_calculus
from .. import inputs
from ..exact.global_errors.mean_square import MeanSquareError
from ..exact.global_errors.weak import WeakError
from ..exact.local_errors import local_error
from ..exact.orders.on_words import order_search
from ..exact.steps.integral_forms import IntegralForm
from ..exact.steps.variables import Variables
from ..exact.steps.written import step_matrix
from ..exact.weak import mean_series
from ..exact.weak.operators import StepMeans
from ..fields.observables import as_observable
from ..fields.point_values import PointValues
from .base import Methods
from .means import closed_form

#: A number or an expression, or a list, a matrix or an array of them.
Entries: TypeAlias = Exact | float | Iterable[object] | Matrix


class ErrorMethods(Methods):
    """The part of ``SDE`` that gives steps, errors and orders exactly."""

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
            Any scheme or integrator. A tableau is written stage by stage. Implicit stages are
            solved if the fields that they evaluate are linear.
        keep : int, optional
            The last grade of a step that is an infinite series. The default is depth + 2 for an
            integrator, and the variance grade 5 for a splitting or a tableau that is not solved.
        calculus : {"ito", "stratonovich"}, optional
            Write the step as a Taylor scheme of this calculus, with each integral once. By
            default it is a polynomial in the fewest integrals, those of Lyndon words.
        variables : dict, optional
            Your own Symbols for random variables, each with its value in integrals. The terms
            are those of ``calculus``, which then defaults to the equation's.

        Returns
        -------
        Matrix
            A column with an entry for each component. In it t is the length of the step. A
            series that was cut is shown with the size of what it leaves out.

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
        fields, scheme, named = self._fields, self._exact_scheme(method), None
        form = None if calculus is None else as_calculus(calculus)
        if variables is not None:
            form = form or fields.calculus
            taken = {t, *self.state, *self._formulas.free_symbols, *scheme.parameters}
            named = Variables(variables, fields.setting, form, set(map(str, taken)))
        return step_matrix(fields, scheme, keep, IntegralForm(fields.setting, form, named))

    def local_error(
        self,
        method: Scheme,
        y0: Entries,
        order: Grade,
        keep: Grade | None = None,
        t0: Exact = 0,
        *,
        observable: Exact | None = None,
    ) -> Expr:
        """The mean-square error E|y(t0 + t) − step|² of one step, as a series in t.

        With an observable φ it is the weak error E φ(y(t0 + t)) − E φ(step).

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
        observable : Expr, optional
            An expression in the state, as for ``mean``.

        Returns
        -------
        Expr

        Examples
        --------
        >>> from shufflealg import SDE, Integrator
        >>> SDE.linear(0, [1], calculus="stratonovich").local_error(Integrator.taylor(2), [1], 4)
        91*t**4/192 + 5*t**3/12
        >>> sde = SDE.linear(1, [1], calculus="ito")
        >>> sde.local_error(Integrator.taylor(1, "variance"), [1], 2, observable=sde.state[0] ** 2)
        7*t**2/2
        """
        fields, scheme = self._fields, self._exact_scheme(method)
        start = Tuple(*inputs.as_column(y0, "y0", fields.size), inputs.as_entry(t0, "t0"))
        start = _without_step(inputs.as_exact(start), "y0 and t0")
        values = PointValues(fields, dict(zip(fields.variables, start, strict=True)))
        if observable is None:
            return local_error(scheme, keep, values, inputs.as_order(order))
        phi = self._read_observable("The weak error", observable)
        means = StepMeans.of(fields, scheme, keep, values.point)
        error = mean_series.weak_error(means, values.smooth(phi), inputs.as_order(order))
        return mean_series.written(values, error, phi)

    def global_error(
        self,
        method: Scheme,
        y0: Entries,
        T: Exact | float,
        steps: Grade | float,
        keep: Grade | None = None,
        digits: Grade = 15,
        *,
        observable: Exact | None = None,
    ) -> Expr:
        """The mean-square error E|y(T) − ŷ(T)|² of a linear equation, without sampling.

        With an observable φ it is the weak error E φ(y(T)) − E φ(ŷ(T)).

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
        observable : Expr, optional
            A polynomial in the state. With it, any of the numbers may be Symbols.

        Returns
        -------
        Float
            Or the integer 0, if the scheme is exact. A weak error with Symbols in it is a formula.

        Examples
        --------
        >>> from shufflealg import SDE, Integrator
        >>> sde = SDE.linear(0, [1], calculus="stratonovich")
        >>> sde.global_error(Integrator.taylor(2), [1], T=1, steps=4)
        0.219475392496948
        >>> sde.global_error(Integrator.taylor(2), [1], T=1, steps=4, observable=sde.state[0])
        0.0469146300751281
        """
        work, fields, scheme = "global_error", self._fields, self._scheme(method)
        fields.require_brownian(work)
        places, point = as_count(digits, "digits", 1), inputs.as_column(y0, "y0", fields.size)
        if observable is not None:
            phi = as_observable(fields, observable)
            end, count, *point = _without_step(
                inputs.as_decimals(Tuple(*_read_grid(T, steps), *point)), "y0, T and steps"
            )
            with closed_form(fields, "Use local_error with order=, or sample with convergence."):
                return WeakError(fields, scheme, keep, phi, point).at(end, count, places)
        if fields.given_matrices is None:
            raise InvalidValueError(
                f"global_error needs a linear equation with constant coefficients, and this one "
                f"{'depends on time' if self.time else 'is nonlinear'}. Use convergence to sample "
                "the error, or local_error for one step."
            )
        inputs.require_numeric(self._formulas, "the equation", work, fields.symbols)
        unknowns = Tuple(*scheme.parameters, *scheme.atoms(AppliedUndef))
        inputs.require_numeric(unknowns, f"the method {brief(scheme)}", work, fields.symbols)
        point = inputs.as_point(point, fields.size, work)
        end, count = inputs.as_duration(T, 0, work), inputs.as_whole(steps, "The number of steps")
        return MeanSquareError(fields, scheme, keep, point, end / count, count).to_digits(places)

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
        self._fields.require_brownian("strong_order")
        return order_search(self._fields, self._scheme(method)).strong_order()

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
        self._fields.require_brownian("weak_order")
        return order_search(self._fields, self._scheme(method)).weak_order()


def _without_step(given: Tuple, roles: str) -> Tuple:
    require_plain_t(given)
    if given.has(t):
        raise InvalidValueError(f"t is the step, so {roles} cannot hold it. Use another name.")
    return given


def _read_grid(T: object, steps: object) -> tuple[Expr, Expr]:
    """Each may be a Symbol."""
    end, count = inputs.as_entry(T, "T"), inputs.as_entry(steps, "the number of steps")
    if end.is_nonpositive:
        raise InvalidValueError(f"From time 0 to T = {T} the step is not positive. Choose T > 0.")
    read = inputs.as_whole if count.is_number else as_grade
    return end, S(read(count, "The number of steps", 1))
