"""``Scheme``: the questions that can be put to any scheme."""

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from typing import Any, Literal, TypeVar, overload

from sympy import Expr, Le, Symbol

from ..algebra.scalars.arguments import Exact
from ..algebra.scalars.exact import brief
from ..algebra.words.word import Word
from ..kernel.words.letters import has_named, sorted_words
from ..printing.parts import Part
from ..printing.spelling import Speller
from ..printing.values import PrintedValue
from ..proofs.verdicts import Verdict
from ..proofs.verification import verify
from ..runtime.errors import InvalidTypeError, InvalidValueError, warn
from ..stochastic.alphabets import Alphabet, as_alphabet
from ..stochastic.integrals import Ito
from ..stochastic.spaces import WordSpace
from .analysis import leading_errors, orders
from .analysis.global_efficiency import global_efficiency
from .analysis.order_conditions import order_conditions
from .analysis.stops import Stop
from .kinds.definition import Definition
from .kinds.function_methods import FunctionMethod
from .kinds.mixtures import Mixture
from .kinds.splittings import Splitting
from .kinds.tableaux import Tableau
from .reports.order_reports import OrderReport
from .series.step_series import StepSeries

Kind = TypeVar("Kind", bound="Scheme")
#: An Alphabet, or its letters.
Letterset = Alphabet | Iterable[object]


class _SchemeType(type):
    """What is defined here can be called on the class, and ``dir`` does not list it."""

    def defined_by(cls, definition: Definition) -> Any:
        """The scheme with this data. Pickles call it."""
        scheme: Any = object.__new__(cls)  # type: ignore[arg-type]
        scheme._definition = definition
        return scheme


class Scheme(PrintedValue, metaclass=_SchemeType):
    """What replaces the flow of an equation on one step of length t.

    Make one with ``Scheme.splitting``, ``Scheme.runge_kutta`` or ``Scheme.mixture``, with
    ``Integrator``, or take one from ``catalog``. Its coefficients are polynomials in integrals,
    powers of ``sqrt(t)``, symbols and ``sympy.stats`` variables. The last are independent of the
    path, and drawn anew on each step.

    Examples
    --------
    >>> from shufflealg import Stratonovich, t
    >>> strang = Scheme.splitting({"0": t/2}, {"1": Stratonovich("1")}, {"0": t/2})
    >>> strang.strong_order(Alphabet(1)), strang.weak_order(Alphabet(1))
    (1, 2)
    """

    _definition: Definition

    def __init__(self, *arguments: object) -> None:
        raise InvalidTypeError(
            "Make a scheme with Scheme.splitting, Scheme.runge_kutta, Scheme.mixture or Integrator."
        )

    @staticmethod
    def splitting(*flows: Mapping[Any, Exact]) -> "Scheme":
        """A composition of flows, each of a sum of fields and brackets with random coefficients.

        Parameters
        ----------
        *flows : dict
            The flows in the order in which they run, each for unit time. A key is a letter, or a
            Lyndon word that stands for its standard bracket: "01" is [V_0, V_1]. V_0 is the drift
            of the Stratonovich equation. A coefficient has the size in t of its key's integral.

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
        return scheme_of(Splitting(*flows))

    @staticmethod
    def runge_kutta(fields: Mapping[Any, Sequence[Any]], calculus: str) -> "Scheme":
        """An explicit or implicit Runge–Kutta scheme.

        With g_0 the drift, its stages are Y_i = y + Σ A^a_ij g_a(Y_j), and its result is
        y + Σ b^a_j g_a(Y_j), summed over the letters a and the stages j.

        Parameters
        ----------
        fields : dict
            For each letter a, the pair of its square matrix A^a and its weights b^a, as lists or
            matrices. Entries have the size t for the letter 0, and sqrt(t) for a noise.
        calculus : {"ito", "stratonovich"}
            The form of the equation whose drift the scheme evaluates.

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
        return scheme_of(Tableau(fields, calculus))

    @staticmethod
    def mixture(branches: Iterable[tuple[Exact, "Scheme"]]) -> "Scheme":
        """One of several schemes, drawn on each step independently of the path.

        Parameters
        ----------
        branches : list of (probability, Scheme)
            The probabilities sum to 1.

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
        return scheme_of(Mixture(*((p, definition_of(m)) for p, m in pairs)))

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
        return type(self).defined_by(self._definition.substituted(*values, **options))

    @overload
    def strong_order(self, alphabet: Letterset, *, explain: Literal[False] = False) -> Expr: ...
    @overload
    def strong_order(self, alphabet: Letterset, *, explain: Literal[True]) -> OrderReport: ...
    def strong_order(self, alphabet: Letterset, *, explain: bool = False) -> Expr | OrderReport:
        """The power of the step at which the root-mean-square global error falls.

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
            A multiple of 1/2, or ``oo``. A Piecewise if it depends on symbols of the alphabet.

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
            A multiple of 1/2, or ``oo``. A Piecewise if it depends on symbols of the alphabet.

        Examples
        --------
        >>> from shufflealg import catalog
        >>> catalog.euler_maruyama().weak_order(Alphabet(2))
        1
        """
        stop = self._stop("weak", _numbered(alphabet))
        return OrderReport.of("weak", stop) if explain else stop.order

    def order_conditions(
        self, alphabet: Letterset, *, strong: Exact | None = None, weak: Exact | None = None
    ) -> list[Expr]:
        """What the scheme's symbols must satisfy for it to have an order.

        Parameters
        ----------
        alphabet : Alphabet
            The noises, and what is known of the vector fields.
        strong, weak : multiple of 1/2
            The orders that are wanted. Give one, or both.

        Returns
        -------
        list of Expr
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
        return order_conditions(self._series(_numbered(alphabet)), strong, weak)

    def leading_error(self, alphabet: Letterset) -> Expr:
        """The mean-square error of one step, at its lowest power of t.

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
        return leading_errors.leading_error(self._series(_finite(alphabet)))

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
        kind = Ito if setting.is_ito else Word
        return list(map(kind.from_letters, sorted_words(self._definition.required_words(setting))))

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
        return leading_errors.excess(
            self._definition, self._rival(alphabet, over)._definition, _finite(alphabet)
        )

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
        if error not in ("local", "global"):
            raise InvalidValueError(f'There is no error={error!r}. Use "local" or "global".')
        rival = self._rival(alphabet, over)
        if error == "global":
            setting = as_alphabet(alphabet)
            return global_efficiency(self._definition, rival._definition, setting, executor)
        own, other, space = self._held_errors(as_alphabet(alphabet), rival)
        return verify(Le(own, other, evaluate=False), space, executor=executor)

    def _series(self, alphabet: Alphabet) -> StepSeries:
        series, followed = self._definition.step_series(alphabet), self._definition.field_letters
        if followed and (ignored := sorted(set(alphabet._noise_letters) - followed)):
            warn(
                f"The scheme has no field for noise {ignored[0]} of {alphabet}, and leaves that "
                "noise out. Most schemes of the catalog are made for one noise unless you give "
                f"their number, as in catalog.heun(noises={alphabet.noises})."
            )
        return series

    def _stop(self, kind: str, alphabet: Alphabet) -> Stop:
        series = self._series(alphabet)
        return orders.strong_order(series) if kind == "strong" else orders.weak_order(series)

    def _held_errors(self, alphabet: Alphabet, rival: "Scheme") -> tuple[Expr, Expr, WordSpace]:
        return leading_errors.held_errors(self._definition, rival._definition, _finite(alphabet))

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
        return self._definition._spell(speller)

    def _display_parts(self) -> Sequence[Part]:
        return self._definition._display_parts()

    def _constructor_arguments(self) -> tuple[Definition]:
        return (self._definition,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scheme) and bool(self._definition == other._definition)

    def __hash__(self) -> int:
        return hash(self._definition)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self).defined_by, (self._definition,)


def as_scheme(scheme: object, role: str = "The method") -> Scheme:
    if isinstance(scheme, Definition):
        return scheme_of(scheme)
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


def scheme_of(definition: Definition) -> Scheme:
    scheme: Scheme = Scheme.defined_by(definition)
    return scheme


def _finite(alphabet: Letterset) -> Alphabet:
    setting = as_alphabet(alphabet)
    if has_named(setting.letters):
        raise InvalidValueError(
            "A scheme's error depends on whether named letters are equal. Use numbered letters."
        )
    return setting


def _numbered(alphabet: Letterset) -> Alphabet:
    """The letters of an alphabet are different noises, and an order does not see their names."""
    setting = as_alphabet(alphabet)
    return setting._replace(noises=setting.noises) if has_named(setting.letters) else setting
