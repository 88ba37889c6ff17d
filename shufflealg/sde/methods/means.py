"""The methods of an SDE that give means: at a time, over one step, and in the long run."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from sympy import Basic, Expr, Tuple, powsimp

from ...algebra.scalars.arguments import Exact, Grade
from ...algebra.scalars.coefficients import to_sympy
from ...runtime.errors import InvalidTypeError, InvalidValueError, warn
from ...schemes.scheme import Scheme, definition_of
from ...schemes.series.closed_means import NoClosedForm
from ..exact.orders.on_grades import invariant_order
from ..exact.weak import mean_series
from ..exact.weak.closed_forms import closed_mean
from ..exact.weak.closed_steps import mean_after_step
from ..exact.weak.invariant_measures import DensityError
from ..exact.weak.operators import StepMeans
from ..exact.weak.state_polynomials import polynomial_terms, written_terms
from ..exact.weak.stationary import stationary_mean
from ..fields.observables import as_observable, as_smooth, as_state_function
from ..fields.point_values import PointValues
from ..fields.vector_fields import VectorFields
from ..inputs import as_entry, as_exact, as_whole

_ERGODICITY = (
    "Ergodicity is assumed, not proved: this describes the scheme's long-run averages only if the "
    "scheme is ergodic on this equation."
)


class Averaged:
    """The part of ``SDE`` that computes means exactly."""

    if TYPE_CHECKING:

        @property
        def _fields(self) -> VectorFields: ...
        @property
        def _formulas(self) -> Basic: ...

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
        fields, observable = self._read_observable("mean", phi, method)
        if order is None:
            with closed_form("Ask for a series with order=, as in sde.mean(phi, order=2)."):
                if method is None:
                    return fields.in_symbols(closed_mean(fields, observable))
                value = mean_after_step(fields, definition_of(method))(observable)
            terms = polynomial_terms(value, fields.variables[:-1])
            return fields.in_symbols(
                powsimp(to_sympy(value)) if terms is None else written_terms(terms)
            )
        values, function, last = (
            PointValues(fields, {}),
            as_smooth(fields, observable),
            as_whole(order, "The order", 0),
        )
        if method is None:
            series = mean_series.flow_mean(fields, function, last)
        else:
            series = mean_series.step_mean(
                StepMeans.of(values, definition_of(method)), function, last
            )
        return mean_series.written(fields, mean_series.at_point(values, series), observable)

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
        fields, observable = self._read_observable("modified_generator", phi, method)
        values, function = PointValues(fields, {}), as_smooth(fields, observable)
        means = StepMeans.of(values, definition_of(method))
        series = mean_series.modified_generator(means, function, as_whole(order, "The order", 0))
        return mean_series.written(fields, mean_series.at_point(values, series), observable)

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
        (1/(2*a), Piecewise((-1/(a*(a*t - 2)), a*t < 2)))
        """
        fields, observable = self._read_observable("stationary_mean", phi, method)
        _require_autonomous(fields, "stationary_mean")
        with closed_form("For a nonlinear equation, invariant_error gives a series with order=."):
            scheme = None if method is None else definition_of(method)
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
        as_exact(Tuple(self._formulas, as_entry(density, "the density")))
        error = self._density_error("invariant_error", method, density, after)
        grades = range(1, 2 * as_whole(order, "The order", 0) + 1)
        series = mean_series.written(self._fields, {grade: error[grade] for grade in grades})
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
        error = self._density_error("invariant_order", method, density, after)
        schemes = [definition_of(m) for m in (method, after) if m is not None]
        order = invariant_order(self._fields, error.__getitem__, schemes)
        warn(_ERGODICITY)
        return order

    def _read_observable(self, work: str, phi: object, method: object) -> tuple[VectorFields, Expr]:
        self._fields.require_brownian(work)
        observable = as_observable(self._fields, phi)
        scheme = () if method is None else (definition_of(method),)
        as_exact(Tuple(self._formulas, phi, *scheme))
        return self._fields, observable

    def _density_error(
        self, work: str, method: object, density: object, after: object
    ) -> DensityError:
        fields = self._fields
        fields.require_brownian(work)
        _require_autonomous(fields, work)
        values, function = (
            PointValues(fields, {}),
            as_state_function(fields, density, "the density"),
        )
        as_smooth(fields, function)
        last = None if after is None else StepMeans.of(values, definition_of(after, "after"))
        return DensityError(values, function, StepMeans.of(values, definition_of(method)), last)


@contextmanager
def closed_form(remedy: str) -> Iterator[None]:
    """Add the way out to the refusal of a closed form."""
    try:
        yield
    except NoClosedForm as refusal:
        raise NoClosedForm(f"There is no closed form for this. {refusal} {remedy}") from None


def _require_autonomous(fields: VectorFields, work: str) -> None:
    if not fields.is_autonomous:
        raise InvalidValueError(
            f"{work} is about the long run, and this equation depends on time. Use mean for a "
            "finite time."
        )
