"""``Scheme``: the questions that can be put to any scheme."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from json import dumps
from typing import TYPE_CHECKING, Any, Literal, TypeVar, overload

from sympy import Expr, Le, Symbol
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.printer import Printer

from ..algebra.scalars.arguments import Exact
from ..algebra.scalars.exact import brief
from ..algebra.words.word import Word
from ..kernel.words.letters import has_named, sorted_words
from ..printing.parts import Part
from ..printing.spelling import Speller
from ..printing.sympy_internals import uses_unicode
from ..printing.texts import Text
from ..printing.values import PrintedValue
from ..proofs.verdicts import Verdict, revised
from ..proofs.verification import verify
from ..runtime.errors import InvalidTypeError, InvalidValueError, warn
from ..stochastic.alphabets import Alphabet, as_alphabet
from ..stochastic.calculus import ITO
from ..stochastic.integrals import Ito
from ..stochastic.spaces import WordSpace
from .analysis import leading_errors, orders, stability
from .analysis.global_efficiency import global_efficiency
from .analysis.order_conditions import failed_conditions, order_conditions
from .analysis.stops import Stop
from .kinds.definition import Definition, with_option
from .kinds.formulas import StateFormula
from .kinds.function_methods import FunctionMethod
from .kinds.mixtures import Mixture
from .kinds.rounded import Rounded, as_tolerance, in_decimals, tolerances_in
from .kinds.splittings import Splitting
from .kinds.tableaux import Tableau
from .kinds.traced_stages import traced
from .reports.condition_tables import ConditionTable
from .reports.order_reports import OrderReport
from .reports.squares import shown_as_squares
from .reports.stability_plots import plot_stability
from .reports.titles import Titled
from .series.step_series import StepSeries
from .series.zeros import within

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Kind = TypeVar("Kind", bound="Scheme")
#: An Alphabet, or its letters.
Letterset = Alphabet | Iterable[object]
#: A multiple of 1/2, if one is asked for.
Order = Exact | float | None


class _SchemeType(type):
    """What is defined here can be called on the class, and ``dir`` does not list it."""

    def defined_by(
        cls, definition: Definition, name: object = None, source: str | None = None
    ) -> Any:
        """The scheme with this data. Pickles call it."""
        scheme: Any = object.__new__(cls)  # type: ignore[arg-type]
        scheme._definition, scheme._name, scheme._source = definition, as_name(name), source
        return scheme


class Scheme(PrintedValue, metaclass=_SchemeType):
    """What replaces the flow of an equation on one step of length t.

    Make one with ``Scheme.from_stages``, ``Scheme.runge_kutta``, ``Scheme.splitting``,
    ``Scheme.from_formula`` or ``Scheme.mixture``, with ``Integrator``, or take one from
    ``catalog``. Its coefficients are polynomials in integrals, powers of ``sqrt(t)``, symbols and
    ``sympy.stats`` variables. The last are independent of the path, and drawn anew on each step.

    Examples
    --------
    >>> from shufflealg import Stratonovich, t
    >>> strang = Scheme.splitting({"0": t/2}, {"1": Stratonovich("1")}, {"0": t/2})
    >>> strang.strong_order(Alphabet(1)), strang.weak_order(Alphabet(1))
    (1, 2)
    """

    _definition: Definition
    _name: str | None = None
    #: Where a scheme of the catalog was published.
    _source: str | None = None

    def __init__(self, *arguments: object) -> None:
        raise InvalidTypeError(
            "Make a scheme with Scheme.from_stages, Scheme.splitting, Scheme.runge_kutta, "
            "Scheme.from_formula, Scheme.mixture or Integrator."
        )

    @staticmethod
    def splitting(
        *flows: Mapping[Any, Exact | float],
        tolerance: Exact | float | None = None,
        name: str | None = None,
    ) -> "Scheme":
        """A composition of flows, each of a sum of fields and brackets with random coefficients.

        One step is y ↦ exp(F_m) ∘ ⋯ ∘ exp(F_1) y, where F_k = Σ_w c_kw V_[w].

        Parameters
        ----------
        *flows : dict
            The flows in the order in which they run, each for unit time. A key is a letter, or a
            Lyndon word that stands for its standard bracket: "01" is [V_0, V_1]. V_0 is the drift
            of the Stratonovich equation. A coefficient has the size in t of its key's integral.
        tolerance, name
            As for ``from_stages``.

        Returns
        -------
        Scheme

        Examples
        --------
        >>> from shufflealg import Stratonovich, t
        >>> wong_zakai = Scheme.splitting({"0": t, "1": Stratonovich("1")})
        >>> wong_zakai.strong_order(Alphabet(1))
        1
        """
        exact = flows if tolerance is None else map(in_decimals, flows)
        return scheme_of(Splitting(*exact), name, tolerance)

    @staticmethod
    def from_stages(
        step: Callable[[Any, Any], Any],
        calculus: str,
        *,
        tolerance: Exact | float | None = None,
        name: str | None = None,
    ) -> "Scheme":
        """A Runge–Kutta scheme, written stage by stage as in its paper.

        Parameters
        ----------
        step : function of (y, V)
            It is called once, and returns the next state. ``V[0](x)`` is the drift at the point x,
            and ``V[1](x)``, ``V[2](x)``, ... are the noise fields. ``V[a](x, at=c*t)`` is the field
            at the time t_0 + c t; by default time is a component of x. ``V.implicit(F)`` is the Y
            with Y = F(Y), and an F of several stages gives as many. Each point is y plus multiples
            of the fields' values.
        calculus : {"ito", "stratonovich"}
            The form of the equation whose drift the scheme evaluates.
        tolerance : float, optional
            The coefficients are rounded. They may then be floats, and an order condition counts as
            met if it fails by no more than this. A result that rests on it says so.
        name : str, optional
            For displays and legends. It does not enter equality.

        Returns
        -------
        Scheme

        Examples
        --------
        >>> from shufflealg import Stratonovich, t
        >>> W = Stratonovich("1")
        >>> def step(y, V):
        ...     Y = y + t*V[0](y) + W*V[1](y)
        ...     return y + t*(V[0](y) + V[0](Y))/2 + W*(V[1](y) + V[1](Y))/2
        >>> Scheme.from_stages(step, "stratonovich").strong_order(Alphabet(1))
        1
        """
        size = None if tolerance is None else as_tolerance(tolerance)
        return scheme_of(traced(step, calculus, size), name, size)

    @staticmethod
    def runge_kutta(
        fields: Mapping[Any, Sequence[Any]],
        calculus: str,
        *,
        times: Iterable[Any] | None = None,
        tolerance: Exact | float | None = None,
        name: str | None = None,
    ) -> "Scheme":
        """An explicit or implicit Runge–Kutta scheme.

        With g_0 the drift, its stages are Y_i = y + Σ A^a_ij g_a(Y_j), and its result is
        y + Σ b^a_j g_a(Y_j), summed over the letters a and the stages j.

        Parameters
        ----------
        fields : dict
            For each letter a, the pair of its square matrix A^a and its weights b^a, as lists or
            matrices. Entries have the size t for the letter 0, and sqrt(t) for a noise. A matrix
            that is 0 above its diagonal may be given as a triangle, such as ``[[], [t]]``.
        calculus : {"ito", "stratonovich"}
            The form of the equation whose drift the scheme evaluates.
        times : list, optional
            For each stage, how long after the start of the step it evaluates the fields. By
            default, or for None, that is the sum of its row of A^0.
        tolerance, name
            As for ``from_stages``.

        Returns
        -------
        Scheme

        Examples
        --------
        >>> from shufflealg import Stratonovich, t
        >>> fields = {"0": ([[0]], [t]), "1": ([[0]], [Stratonovich("1")])}
        >>> Scheme.runge_kutta(fields, calculus="ito").strong_order(Alphabet(1))
        1/2
        """
        given = [fields, calculus, times]
        exact = given if tolerance is None else map(in_decimals, given)
        return scheme_of(Tableau(*exact), name, tolerance)

    @staticmethod
    def from_formula(*updates: Mapping[Symbol, Exact], name: str | None = None) -> "Scheme":
        """A scheme for one equation, as updates of its state. It is for what no tableau can say.

        Only that equation can answer for it: pass it to the methods of the ``SDE``.

        Parameters
        ----------
        *updates : dict
            In the order in which they run. Each gives new values to some components, all at once.
            A value is any expression in the state, the equation's parameters and functions, the
            step t, ``sde.time``, integrals and ``sympy.stats`` variables.
        name : str, optional
            As for ``from_stages``.

        Returns
        -------
        Scheme

        Examples
        --------
        >>> from sympy import Symbol
        >>> from shufflealg import SDE, Ito, t
        >>> y = Symbol("y", real=True)
        >>> tamed = Scheme.from_formula({y: y - t*y**3/(1 + t*abs(y**3)) + Ito("1")})
        >>> SDE(y, -y**3, 1, "ito").strong_order(tamed)
        1
        """
        return scheme_of(StateFormula(*updates), name)

    @staticmethod
    def mixture(branches: Iterable[tuple[Exact, "Scheme"]], *, name: str | None = None) -> "Scheme":
        """One of several schemes, drawn on each step independently of the path.

        Parameters
        ----------
        branches : list of (probability, Scheme)
            The probabilities sum to 1.
        name : str, optional
            As for ``from_stages``.

        Returns
        -------
        Scheme

        Examples
        --------
        >>> from sympy import S
        >>> from shufflealg import Stratonovich, t
        >>> drift, noise = {"0": t}, {"1": Stratonovich("1")}
        >>> forward, backward = Scheme.splitting(drift, noise), Scheme.splitting(noise, drift)
        >>> Scheme.mixture([(S.Half, forward), (S.Half, backward)]).weak_order(Alphabet(1))
        2
        """
        pairs = list(branches) if isinstance(branches, Iterable) else [branches]
        if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
            raise InvalidTypeError(
                "A mixture is a list of pairs of a probability and a scheme, as in "
                f"[(S.Half, m1), (S.Half, m2)], not {brief(branches)}."
            )
        return scheme_of(Mixture(*((p, definition_of(m)) for p, m in pairs)), name)

    @property
    def name(self) -> str | None:
        """The name that it was given, if any.

        Examples
        --------
        >>> from shufflealg import catalog
        >>> catalog.shark().name
        'ShARK'
        """
        return self._name

    @property
    def letters(self) -> tuple[int, ...]:
        """The letters of the fields and integrals that it names. An integrator names none.

        Examples
        --------
        >>> from shufflealg import catalog
        >>> catalog.strang(2).letters
        (0, 1, 2)
        """
        return self._definition.letters

    @property
    def free_symbols(self) -> set[Symbol]:
        """The scheme's own symbols, without t and the random variables.

        Examples
        --------
        >>> from sympy import Symbol
        >>> from shufflealg import t
        >>> Scheme.splitting({"0": Symbol("a")*t}).free_symbols
        {a}
        """
        return set(self._definition.parameters)

    def subs(self: Kind, *values: Any, **options: bool) -> Kind:
        """The scheme with values for its symbols.

        Parameters
        ----------
        *values, **options
            As for SymPy's ``subs``, such as one of the dicts that ``solve`` returns.

        Returns
        -------
        Scheme

        Examples
        --------
        >>> from sympy import Symbol
        >>> from shufflealg import t
        >>> Scheme.splitting({"0": Symbol("a")*t}).subs({Symbol("a"): 2})
        Scheme.splitting({"0": 2*t})
        """
        return self._with(self._definition.substituted(*values, **options))

    @overload
    def strong_order(self, alphabet: Letterset, *, explain: Literal[False] = False) -> Expr: ...
    @overload
    def strong_order(self, alphabet: Letterset, *, explain: Literal[True]) -> OrderReport: ...
    def strong_order(self, alphabet: Letterset, *, explain: bool = False) -> Expr | OrderReport:
        """The power of the step at which the root-mean-square global error falls.

        It is min((p − 1)/2, q/2 − 1), where p and q are the lowest variance grades on which the
        remainder has a variance and a mean. This is Milstein's mean-square convergence theorem.

        Parameters
        ----------
        alphabet : Alphabet
            The noises, and what is known of the vector fields.
        explain : bool
            Return a report with the ``order``, the first failing word or tree in ``indices``, and
            the ``mean`` and ``variance`` of its error.

        Returns
        -------
        Expr or report
            A multiple of 1/2, or ``oo``. A Piecewise if it depends on symbols of the alphabet, or
            on those of an integrator.

        Examples
        --------
        >>> from shufflealg import Integrator
        >>> Integrator.lie(1).strong_order(Alphabet(2))
        1/2
        >>> Integrator.lie(1).strong_order(Alphabet(2), explain=True).variance
        t**2/4
        """
        stop = self._stop("strong", _numbered(alphabet))
        return OrderReport.of("strong", stop) if explain else stop.order

    @overload
    def weak_order(self, alphabet: Letterset, *, explain: Literal[False] = False) -> Expr: ...
    @overload
    def weak_order(self, alphabet: Letterset, *, explain: Literal[True]) -> OrderReport: ...
    def weak_order(self, alphabet: Letterset, *, explain: bool = False) -> Expr | OrderReport:
        """The power of the step at which the error in the mean of a smooth function falls.

        It is g/2 − 1, where g is the lowest total variance grade of a product of the step's
        coefficients whose mean differs from that of the exact flow's.

        Parameters
        ----------
        alphabet : Alphabet
            The noises, and what is known of the vector fields.
        explain : bool
            Return a report with the ``order``, the words or trees of the first product whose mean
            is wrong in ``indices``, and the error in that ``mean``.

        Returns
        -------
        Expr or report
            A multiple of 1/2, or ``oo``. A Piecewise if it depends on symbols of the alphabet, or
            on those of an integrator.

        Examples
        --------
        >>> from shufflealg import catalog
        >>> catalog.euler_maruyama().weak_order(Alphabet(2))
        1
        """
        stop = self._stop("weak", _numbered(alphabet))
        return OrderReport.of("weak", stop) if explain else stop.order

    @overload
    def order_conditions(
        self,
        alphabet: Letterset,
        *,
        strong: Order = None,
        weak: Order = None,
        explain: Literal[False] = False,
    ) -> list[Expr]: ...
    @overload
    def order_conditions(
        self,
        alphabet: Letterset,
        *,
        strong: Order = None,
        weak: Order = None,
        explain: Literal[True],
    ) -> ConditionTable: ...
    def order_conditions(
        self,
        alphabet: Letterset,
        *,
        strong: Order = None,
        weak: Order = None,
        explain: bool = False,
    ) -> list[Expr] | ConditionTable:
        """What the scheme's symbols must satisfy for it to have an order.

        Parameters
        ----------
        alphabet : Alphabet
            The noises, and what is known of the vector fields.
        strong, weak : multiple of 1/2
            The orders that are wanted. Give one, or both.
        explain : bool
            Return a table of the conditions beside the words or trees that they come from, lowest
            grade first. Its ``rows`` are (grade, sources, expression), and ``conditions`` lists the
            expressions. One without symbols is the amount by which it fails.

        Returns
        -------
        list of Expr, or table
            Independent polynomials that must vanish, for ``sympy.solve``. The list is empty if the
            scheme has the order, and ``[1]`` if a condition holds no symbol and fails.

        Examples
        --------
        >>> from sympy import Symbol
        >>> from shufflealg import Stratonovich, t
        >>> a, W = Symbol("a"), Stratonovich("1")
        >>> scheme = Scheme.splitting({"0": a*t}, {"1": W}, {"0": (1 - a)*t})
        >>> scheme.order_conditions(Alphabet(1), weak=2)
        [2*a - 1]
        """
        series = self._series(_numbered(alphabet))
        if not explain:
            return order_conditions(series, strong, weak)
        failures, tolerance = list(failed_conditions(series, strong, weak)), series.tolerance
        if tolerance is None or not tolerance.is_used:
            return ConditionTable.of(series, failures)
        return ConditionTable.of(
            series, failures, Text("This rests on %s.", within(tolerance.size))
        )

    def leading_error(self, alphabet: Letterset) -> Expr:
        """The mean-square error of one step, at its lowest power of t.

        With R the remainder, it is Σ E[R(u) R(v)] Gram(u, v) over the lowest grade on which R is
        not 0. It is displayed as a sum of squares.

        Parameters
        ----------
        alphabet : Alphabet
            The noises, and what is known of the vector fields.

        Returns
        -------
        Expr
            A sum of ``Gram`` entries: of words, or for a tableau of elementary differentials.

        Examples
        --------
        >>> from shufflealg import catalog
        >>> catalog.euler_maruyama().leading_error(Alphabet(1))
        t**2*Gram("11", "11")/2
        """
        setting = _finite(alphabet)
        is_rounded = bool(tolerances_in(self._definition))
        return shown_as_squares(self._leading_error(setting), setting, is_rounded)

    def required_integrals(self, alphabet: Letterset) -> list[Expr]:
        """The Lyndon words whose integrals a step needs. Time is not listed.

        Parameters
        ----------
        alphabet : Alphabet
            The noises, and what is known of the vector fields.

        Returns
        -------
        list of Word
            Or of ``Ito``, if the alphabet has that calculus.

        Examples
        --------
        >>> from shufflealg import catalog
        >>> catalog.milstein().required_integrals(Alphabet(2))
        [Word("1"), Word("2"), Word("12")]
        >>> catalog.milstein().required_integrals(Alphabet(2, fields="commuting"))
        [Word("1"), Word("2")]
        """
        setting = as_alphabet(alphabet)
        kind = Ito if setting.calculus is ITO else Word
        return list(map(kind._from_letters, sorted_words(self._definition.required_words(setting))))

    def excess(self, alphabet: Letterset, over: "Scheme | None" = None) -> Expr:
        """How far the leading error is below that of another scheme.

        The errors are compared at the lowest power of t that either has. Two integrators of one
        depth and grading are compared by their ``error``, on the words of the next grade.

        Parameters
        ----------
        alphabet : Alphabet
            The noises, and what is known of the vector fields.
        over : Scheme
            The rival. By default it is Taylor's method of the same depth, or strong order.

        Returns
        -------
        Expr
            The rival's error minus this scheme's, as a sum of ``Gram`` entries.

        Examples
        --------
        >>> from shufflealg import catalog
        >>> catalog.milstein().excess(Alphabet(1), over=catalog.euler_maruyama())
        t**2*Gram("11", "11")/2
        """
        rival, setting = self._rival(alphabet, over), _finite(alphabet)
        return leading_errors.excess(*self._both(rival, setting), setting)

    def efficiency(
        self,
        alphabet: Letterset,
        over: "Scheme | None" = None,
        *,
        error: str = "local",
        executor: Executor | None = None,
    ) -> Verdict:
        """Whether the leading error is at most that of another scheme, for all vector fields.

        Parameters
        ----------
        alphabet : Alphabet
            The noises, and what is known of the vector fields.
        over : Scheme
            The rival, as for ``excess``.
        error : {"local", "global"}
            The error of one step, or the limit of the scaled error at a fixed time as the step
            goes to 0, on every equation and at every time.
        executor : concurrent.futures.Executor
            Shares out the work, and changes no result.

        Returns
        -------
        Verdict
            With a certificate, or a witness. For a local error, ``sides`` then holds this scheme's
            error and the rival's at the witness.

        Examples
        --------
        >>> from shufflealg import Integrator, catalog
        >>> Integrator.sinhlog(2).efficiency(Alphabet(2)).holds
        True
        >>> catalog.strang().efficiency(Alphabet(1), over=catalog.log_ode()).holds
        False
        """
        if (kind := str(error).lower()) not in ("local", "global"):
            raise InvalidValueError(f'There is no error={error!r}. Use "local" or "global".')
        rival, setting = self._rival(alphabet, over), as_alphabet(alphabet)
        if kind == "global":
            return global_efficiency(*self._both(rival, setting), setting, executor)
        own, other, space = self._held_errors(setting, rival)
        verdict = verify(Le(own, other, evaluate=False), space, executor=executor)
        if verdict.holds is False and tolerances_in(verdict.statement):
            # Errors that are equal but for rounding differ in their last digits.
            margin = verify(Le(0, self.excess(setting, rival), evaluate=False), space)
            return revised(margin, assumes=verdict.assumes) if margin.holds else verdict
        return verdict

    def stability_function(self, z: Exact, w: Exact) -> Expr:
        """E y₁²/y₀² for one step on the Itô equation dy = λy dt + μy dW.

        The scheme is stable in mean square where this is below 1, and the equation where
        2z + w < 0: Higham, SIAM J. Numer. Anal. 38 (2000).

        Parameters
        ----------
        z, w : Expr
            Symbols or real numbers, for λt and μ²t.

        Returns
        -------
        Expr

        Examples
        --------
        >>> from sympy import symbols
        >>> from shufflealg import catalog
        >>> catalog.euler_maruyama().stability_function(*symbols("z w"))
        w + (z + 1)**2
        """
        return stability.stability_function(self._used_on(Alphabet(int(w != 0))), z, w)

    def plot_stability(self, ax: "Axes | None" = None) -> "Axes":
        """Shade where ``stability_function`` is below 1, over the equation's own region.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw, within its limits if they were set. Several schemes may share it.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> from matplotlib.figure import Figure
        >>> from shufflealg import catalog
        >>> catalog.milstein().plot_stability(Figure().subplots()).get_xlabel()
        'z = λt'
        """
        return plot_stability(self._definition, self._name or brief(self, 60), ax)

    def _with(self: Kind, definition: Definition) -> Kind:
        scheme: Kind = type(self).defined_by(definition, self._name, self._source)
        return scheme

    def _used_on(self, alphabet: Alphabet) -> Definition:
        """Its definition, with a warning if it leaves out a noise."""
        followed = self._definition.field_letters
        noises = set(alphabet._noise_letters) if followed and alphabet._is_finite else set()
        if ignored := sorted(noises - followed):
            advice = (
                "Most schemes of the catalog are made for one noise unless you give their number, "
                f"as in catalog.heun(noises={max(noises)})."
                if any(followed)
                else "For an equation without noise, use Alphabet(0), or w = 0 for stability."
            )
            warn(
                f"The scheme has no field for noise {ignored[0]} of {alphabet}, and leaves that "
                f"noise out. {advice}"
            )
        return self._definition

    def _series(self, alphabet: Alphabet) -> StepSeries:
        return self._used_on(alphabet).step_series(alphabet)

    def _leading_error(self, alphabet: Alphabet) -> Expr:
        return leading_errors.leading_error(self._series(alphabet))

    def _stop(self, kind: str, alphabet: Alphabet) -> Stop:
        series = self._series(alphabet)
        return orders.strong_order(series) if kind == "strong" else orders.weak_order(series)

    def _held_errors(self, alphabet: Alphabet, rival: "Scheme") -> tuple[Expr, Expr, WordSpace]:
        return leading_errors.held_errors(*self._both(rival, _finite(alphabet)), alphabet)

    def _both(self, rival: "Scheme", alphabet: Alphabet) -> tuple[Definition, Definition]:
        return self._used_on(alphabet), rival._used_on(alphabet)

    def _rival(self, alphabet: Letterset, over: object) -> "Scheme":
        return self._taylor_method(alphabet) if over is None else as_scheme(over, "over")

    def _taylor_method(self, alphabet: Letterset) -> "Scheme":
        order = self.strong_order(alphabet)
        if not (order.is_Rational and order > 0):
            raise InvalidValueError(
                f"This scheme has the strong order {order}, which no Taylor method has. Name the "
                "rival with over=."
            )
        return scheme_of(FunctionMethod(2 * order, 1, "variance", "taylor"))

    def _spell(self, speller: Speller) -> str:
        if self._name is None or self._source:
            return self._definition._spell(speller)
        return with_option(speller, self._definition, "name", dumps(self._name, ensure_ascii=False))

    def _display_parts(self) -> Sequence[Part]:
        return Titled(self._definition, self._name, self._source)._display_parts()

    def _pretty(self, printer: Printer) -> prettyForm:
        is_alone = printer._print_level == 1  # and not in a list
        if is_alone and uses_unicode(printer) and self._definition._display_parts():
            return Titled(self._definition, self._name, self._source)._pretty(printer)
        return super()._pretty(printer)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scheme) and bool(self._definition == other._definition)

    def __hash__(self) -> int:
        return hash(self._definition)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self).defined_by, (self._definition, self._name, self._source)


def as_scheme(scheme: object, role: str = "The method") -> Scheme:
    if not isinstance(scheme, Scheme):
        advice = " Call it first." if callable(scheme) else ""
        raise InvalidTypeError(
            f"{role} must be a Scheme or an Integrator, such as catalog.heun() or "
            f"Integrator.sinhlog(2), not {brief(scheme)}.{advice}"
        )
    return scheme


def definition_of(scheme: object, role: str = "The method") -> Definition:
    """The data of what a user passed as a scheme."""
    return as_scheme(scheme, role)._definition


def scheme_of(definition: Definition, name: object = None, tolerance: object = None) -> Scheme:
    rounded = definition if tolerance is None else Rounded(definition, tolerance)
    scheme: Scheme = Scheme.defined_by(rounded, name)
    return scheme


def published(scheme: Kind, name: str, source: str) -> Kind:
    named: Kind = type(scheme).defined_by(scheme._definition, name, source)
    return named


def as_name(name: object) -> str | None:
    if name is None:
        return None
    if not isinstance(name, str) or not name.strip():
        raise InvalidTypeError(f'The name of a scheme is text, such as "Strang", not {name!r}.')
    return " ".join(name.split())


def _finite(alphabet: Letterset) -> Alphabet:
    setting = as_alphabet(alphabet)
    if setting._is_finite and has_named(setting.letters):
        raise InvalidValueError(
            "A scheme's error depends on whether named letters are equal. Use numbered letters."
        )
    return setting


def _numbered(alphabet: Letterset) -> Alphabet:
    """The letters of an alphabet are different noises, and an order does not see their names."""
    setting = as_alphabet(alphabet)
    is_named = setting._is_finite and has_named(setting.letters)
    return setting._replace(noises=setting.noises) if is_named else setting
