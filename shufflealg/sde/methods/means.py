"""The methods of an SDE that give means: at a time, over one step, and in the long run."""

from collections.abc import Iterator
from contextlib import contextmanager

from sympy import Expr

from ...algebra.scalars.arguments import Exact, Grade
from ...runtime.errors import InvalidTypeError, InvalidValueError, warn
from ...schemes.kinds.definition import Definition
from ...schemes.scheme import Scheme, definition_of
from ...schemes.series.closed_means import NoClosedForm
from ..exact.orders.on_grades import invariant_order
from ..exact.weak import mean_series
from ..exact.weak.closed_forms import closed_mean
from ..exact.weak.closed_steps import closed_step_mean
from ..exact.weak.invariant_measures import DensityError
from ..exact.weak.operators import StepMeans
from ..exact.weak.stationary import stationary_mean
from ..fields.observables import as_state_function
from ..fields.point_values import PointValues
from ..fields.vector_fields import VectorFields
from ..inputs import as_order
from .base import Methods

_ERGODICITY = (
    "Ergodicity is assumed, not proved: this describes the scheme's long-run averages only if the "
    "scheme is ergodic on this equation."
)


class MeanMethods(Methods):
    """The part of ``SDE`` that computes means exactly."""

    def mean(self, phi: Exact, order: Grade | None = None, method: Scheme | None = None) -> Expr:
        """The mean E φ(y(t)) of a function of the state, or the same after one step of a scheme.

        With L the generator, E φ(y(t)) = Σ tᵏ Lᵏφ / k!. One step by Δ gives Σ E[Δ^α] ∂^α φ / α!.

        Parameters
        ----------
        phi : Expr
            An expression in the state. It may hold parameters and undefined functions.
        order : int, optional
            The last power of t. Without it the mean is in closed form, which a polynomial has on
            a linear equation.
        method : Scheme, optional
            Any scheme. An integrator is the formula that ``step`` gives.

        Returns
        -------
        Expr
            In t and in the state at the start, whose time is ``sde.time``.

        Examples
        --------
        >>> from sympy import Symbol, sin
        >>> from shufflealg import SDE, catalog
        >>> y = Symbol("y")
        >>> SDE(y, sin(y), 1, "ito").mean(y**2, 4).subs(y, 0)
        -13*t**4/48 + t**3/3 + t**2 + t
        >>> growth = SDE(y, y, y, "ito")
        >>> growth.mean(y**2), growth.mean(y**2, method=catalog.euler_maruyama())
        (y**2*exp(3*t), y**2*(t**2 + 3*t + 1))
        """
        if isinstance(order, Scheme):
            raise InvalidTypeError("The second argument is the order. Pass the scheme as method=.")
        fields, observable = self._fields, self._read_observable("mean", phi)
        scheme = None if method is None else self._exact_scheme(method)
        if order is None:
            with closed_form(fields, "Ask for a series with order=, as in sde.mean(phi, order=2)."):
                if scheme is None:
                    return fields.in_symbols(closed_mean(fields, observable))
                return fields.in_symbols(closed_step_mean(fields, scheme, observable))
        values, last = PointValues(fields), as_order(order)
        function = values.smooth(observable)
        if scheme is None:
            series = mean_series.flow_mean(fields, function, last)
        else:
            series = mean_series.step_mean(StepMeans.of(fields, scheme), function, last)
        return mean_series.written(values, series, observable)

    def modified_generator(self, method: Scheme, phi: Exact, order: Grade) -> Expr:
        """(L + t L₁ + ...) φ, for which the mean of one step is exp(t (L + t L₁ + ...)) φ.

        If one step has the mean (1 + t A₁ + t² A₂ + ...) φ, this is the logarithm of that series
        over t. A consistent scheme has L₁ = A₂ − L²/2, and one of weak order p has no terms from
        t to tᵖ⁻¹.

        Parameters
        ----------
        method : Scheme
            Any scheme.
        phi : Expr
            An expression in the state. An undefined function shows the whole operator.
        order : int
            The last power of t.

        Returns
        -------
        Expr

        Examples
        --------
        >>> from sympy import Symbol
        >>> from shufflealg import SDE, catalog
        >>> y = Symbol("y")
        >>> SDE(y, -y, 1, "ito").modified_generator(catalog.euler_maruyama(), y, 2)
        -t**2*y/3 - t*y/2 - y
        """
        observable = self._read_observable("modified_generator", phi)
        means = StepMeans.of(self._fields, self._exact_scheme(method))
        function = means.values.smooth(observable)
        series = mean_series.modified_generator(means, function, as_order(order))
        return mean_series.written(means.values, series, observable)

    def stationary_mean(self, phi: Exact, method: Scheme | None = None) -> Expr:
        """The limit of E φ at long times, for a linear equation or for a scheme on it.

        The limit exists, from every start, if all moments through the degree of φ settle. That is
        decided by the criterion of Liénard and Chipart.

        Parameters
        ----------
        phi : Expr
            A polynomial in the state.
        method : Scheme, optional
            Run with the step t.

        Returns
        -------
        Expr
            A Piecewise with one case, if the limit exists only under a condition on the
            parameters or on t > 0.

        Examples
        --------
        >>> from sympy import symbols
        >>> from shufflealg import SDE, catalog
        >>> y, a = symbols("y"), symbols("a", positive=True)
        >>> sde = SDE(y, -a * y, 1, "ito")
        >>> sde.stationary_mean(y**2), sde.stationary_mean(y**2, catalog.euler_maruyama())
        (1/(2*a), Piecewise((1/(a*(-a*t + 2)), a*t < 2)))
        """
        fields, observable = self._fields, self._read_observable("stationary_mean", phi)
        scheme = None if method is None else self._exact_scheme(method)
        _require_autonomous(fields, "stationary_mean")
        with closed_form(fields, "For a nonlinear equation, invariant_error gives a series."):
            return stationary_mean(fields, observable, scheme)

    def invariant_error(
        self, method: Scheme, density: Exact, order: Grade, after: Scheme | None = None
    ) -> Expr:
        """The density after one step over the density before, minus 1, as a series in t.

        One step takes ρ to ρ + t A₁*ρ + t² A₂*ρ + ..., where * is the adjoint of the operators of
        ``mean``. This bears on long-run averages only if the scheme is ergodic, which is assumed
        and not proved, as a warning says.

        Parameters
        ----------
        method : Scheme
            Any scheme.
        density : Expr
            In the state. It need not be normalised, and may hold undefined functions. It may hold
            t, and must be invariant for the equation at t = 0.
        order : int
            The last power of t.
        after : Scheme, optional
            A postprocessor, which is run once, on the output. The density before the step is then
            the one that it takes to ``density``.

        Returns
        -------
        Expr

        Examples
        --------
        >>> from sympy import Symbol, exp, sqrt
        >>> from shufflealg import SDE, catalog
        >>> y = Symbol("y")
        >>> sde = SDE(y, -y, sqrt(2), "ito")
        >>> sde.invariant_error(catalog.euler_maruyama(), exp(-y**2 / 2), 2)
        t**2*(y**2 - 1)/2
        """
        error, schemes = self._density_error("invariant_error", method, density, after)
        self._require_exact(density, *schemes)
        grades = range(1, 2 * as_order(order) + 1)
        series = mean_series.written(error.values, {grade: error[grade] for grade in grades})
        warn(_ERGODICITY)
        return series

    def invariant_order(self, method: Scheme, density: Exact, after: Scheme | None = None) -> Expr:
        """The order to which an ergodic scheme samples a density. It may exceed the weak order.

        It is p if ``invariant_error`` starts at t**(p + 1): Abdulle, Vilmart and Zygalakis, SIAM J.
        Numer. Anal. 52 (2014). Ergodicity is assumed and not proved, as a warning says.

        Parameters
        ----------
        method, density, after
            As for ``invariant_error``.

        Returns
        -------
        Expr
            A multiple of 1/2, for general values of the parameters and the undefined functions.

        Examples
        --------
        >>> from sympy import Function, Symbol, exp, sqrt
        >>> from shufflealg import SDE, catalog
        >>> y, V = Symbol("y"), Function("V")
        >>> sde = SDE(y, -V(y).diff(y), sqrt(2), "ito")
        >>> sde.invariant_order(catalog.heun(), exp(-V(y)))
        2
        """
        error, schemes = self._density_error("invariant_order", method, density, after)
        order = invariant_order(error, schemes)
        warn(_ERGODICITY)
        return order

    def _density_error(
        self, work: str, method: object, density: object, after: object
    ) -> tuple[DensityError, list[Definition]]:
        fields = self._fields
        fields.require_brownian(work)
        _require_autonomous(fields, work)
        function = as_state_function(fields, density, "the density")
        schemes = [
            self._scheme(method),
            *([] if after is None else [definition_of(after, "after")]),
        ]
        return DensityError(function, *(StepMeans.of(fields, x) for x in schemes)), schemes


@contextmanager
def closed_form(fields: VectorFields, remedy: str) -> Iterator[None]:
    """Add the way out to the refusal of a closed form."""
    try:
        yield
    except NoClosedForm as refusal:
        reason = str(refusal)
        for variable, symbol in zip(fields.variables, fields.symbols, strict=True):
            reason = reason.replace(str(variable), str(symbol))
        raise NoClosedForm(f"{reason} {remedy}") from None


def _require_autonomous(fields: VectorFields, work: str) -> None:
    if not fields.is_autonomous:
        raise InvalidValueError(
            f"{work} is about the long run, and this equation depends on time. Use mean for a "
            "finite time."
        )
