"""The methods of an SDE that work in floats. They import NumPy only when they are called."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import TYPE_CHECKING

from ...algebra.scalars.arguments import Expression
from ...schemes.scheme import Scheme, as_scheme
from .. import inputs
from ..fields.observables import as_observable
from .base import Methods

if TYPE_CHECKING:
    from numpy import ndarray
    from numpy.typing import ArrayLike

    from ..simulation.noise.batches import Noise
    from ..simulation.studies.reports import Convergence


class SamplingMethods(Methods):
    """The part of ``SDE`` that samples paths."""

    def simulate(
        self,
        method: Scheme,
        y0: object,
        T: float | Expression,
        steps: float,
        paths: float = 1,
        seed: int | None = None,
        *,
        t0: float | Expression = 0,
        keep: int | None = None,
        form: str | None = None,
        dW: "ArrayLike | None" = None,
        J: "ArrayLike | None" = None,
        integrals: "Mapping[object, ArrayLike] | None" = None,
        noise: "Noise | None" = None,
        executor: Executor | None = None,
    ) -> "ndarray":
        """Sample paths of the equation, in equal steps of a scheme.

        Parameters
        ----------
        method : Scheme
            A scheme of any kind, with no parameters left.
        y0 : number or list of numbers
            The state at time ``t0``.
        T : number
            The last time.
        steps : int
            How many steps lead from ``t0`` to ``T``.
        paths : int, default 1
            How many paths. Leave it out if ``dW``, ``J`` or ``integrals`` is given.
        seed : int, optional
            With the same seed, steps and paths, all methods see the same increments.
        t0 : number, default 0
            The first time.
        keep : int, optional
            For an Integrator: the last grade of the series for f⁻¹, as in ``step``.
        form : {"series", "exact", "runge-kutta"}, optional
            For an Integrator: the formula of ``step``, f⁻¹ itself, or Milstein's method with
            differences for derivatives. The default is "series", but "exact" for the Lie series
            if the equation is nonlinear or the method has ``mean="exponent"``.
        dW : array of shape (steps, noises) or (paths, steps, noises), optional
            Your own increments. If they are given alone, the other integrals are sampled. With one
            noise, the last axis may be left out.
        J : array of shape (steps, noises, noises) or (paths, steps, noises, noises), optional
            Your own Stratonovich integrals: ``J[n, i, j]`` has noise i inside and j outside.
        integrals : dict, optional
            Your own Stratonovich integrals of any words, as ``{"01": array}``, each of shape
            (steps,) or (paths, steps).
        noise : callable, optional
            Replaces the sampler. ``noise(words, increments, h, rng)`` returns ``{word: array}``
            for independent standard Brownian motions with these increments.
        executor : concurrent.futures.Executor, optional
            Runs the batches of paths. It does not change the result.

        Returns
        -------
        ndarray of shape (paths, steps + 1, components)

        Examples
        --------
        >>> from shufflealg import SDE, Integrator
        >>> sde = SDE.linear(0, [1], calculus="stratonovich")
        >>> sde.simulate(Integrator.sinhlog(2), [1], T=1, steps=8, paths=100, seed=0).shape
        (100, 9, 1)
        """
        from ..simulation.noise import batches, correlation, given_integrals
        from ..simulation.paths import Run
        from ..simulation.steppers import dispatch

        point, start, length = self._read_run(y0, t0, T, "simulate")
        grid = batches.Grid(start, length, inputs.as_whole(steps, "The number of steps"))
        count = inputs.as_whole(paths, "The number of paths")
        fields = dispatch.float_fields(self._fields, "simulate")
        given = given_integrals.read_integrals(dW, J, integrals, grid.steps, fields.noises)
        stepper = dispatch.make_stepper(fields, as_scheme(method), keep, form, grid)
        self._scheme(method)
        run = Run(stepper, point, correlation.Correlation(fields.noises, fields.covariance))
        return run.simulate(count, seed, noise, given, executor)

    def convergence(
        self,
        methods: Scheme | Iterable[Scheme] | Mapping[str, Scheme],
        y0: object,
        T: float | Expression,
        steps: Iterable[int],
        paths: float = 1000,
        seed: int | None = None,
        *,
        observable: Expression | None = None,
        t0: float | Expression = 0,
        keep: int | None = None,
        form: str | None | Iterable[str | None] = None,
        refinement: int = 8,
        confidence: float = 0.95,
        executor: Executor | None = None,
    ) -> "Convergence":
        """Measure errors at T and orders of convergence, on shared Brownian paths.

        The error is the mean square E|y(T) − ŷ(T)|², or the weak error E φ(y(T)) − E φ(ŷ(T)).

        Parameters
        ----------
        methods : Scheme, list of Schemes, or dict
            The keys of a dict replace the names of the methods in the table and the plot.
        y0 : number or list of numbers
            The state at time ``t0``.
        T : number
            The time at which the errors are measured.
        steps : list of int
            Two or more numbers of steps. Each must divide the largest.
        paths : int, default 1000
        seed : int, optional
        observable : Expr, optional
            A function φ of the state, for weak errors. They are measured against its exact mean if
            that has a closed form, and otherwise against the reference solution.
        t0 : number, default 0
            The first time.
        keep : int, optional
            As in ``simulate``.
        form : str or list, optional
            As in ``simulate``: one form for all methods, or one for each.
        refinement : int, default 8
            The reference solution, a Taylor method, takes this even number of steps for each
            step of the finest run. If it is not known to be of higher order than the methods, it
            takes up to 64 times as many, as needed.
        confidence : float, default 0.95
            The level of the intervals.
        executor : concurrent.futures.Executor, optional
            Runs the batches of paths. It does not change the result.

        Returns
        -------
        Convergence
            It has ``errors`` and ``orders``, confidence limits for both, and ``plot``.

        Examples
        --------
        >>> from shufflealg import SDE, Integrator
        >>> sde = SDE.linear(-1, [0.5], calculus="ito")
        >>> study = sde.convergence([Integrator.taylor(2)], [1], 1, [8, 16, 32], paths=500, seed=0)
        >>> round(float(study.orders[0]))
        1
        """
        from ..simulation.noise import batches
        from ..simulation.steppers import dispatch
        from ..simulation.studies.comparison import Sampling
        from ..simulation.studies.settings import read_settings
        from ..simulation.studies.study import Study

        settings = read_settings(methods, form, keep, steps, refinement, confidence)
        point, start, length = self._read_run(y0, t0, T, "convergence")
        count = inputs.as_whole(paths, "The number of paths", 10)
        fields = dispatch.float_fields(self._fields, "convergence")
        study = Study(fields, settings, point, batches.Grid(start, length, 1))
        sampling = Sampling(count, seed, executor)
        for method in settings.methods:
            self._scheme(method)
        if observable is None:
            return study.strong(sampling)
        phi = as_observable(self._fields, observable)
        inputs.require_numeric(phi, "the observable", "convergence", self._fields.variables)
        return study.weak(phi, sampling)

    def _read_run(
        self,
        y0: object,
        t0: float | Expression,
        T: float | Expression,
        work: str,
    ) -> tuple[list[float], float, float]:
        """y0, the first time, and the length of the run."""
        point = inputs.as_point(y0, self._fields.size, work)
        length = inputs.as_duration(T, t0, work)
        return list(map(float, point)), float(inputs.as_number(t0, "t0", work)), float(length)
