"""``Integrator``: the schemes that are given by a map on words."""

from sympy import Expr, Lambda, Matrix, S

from ..algebra.expansions.field_series import Expansion
from ..algebra.maps.endomorphism import Endomorphism
from ..algebra.scalars.arguments import Exact, Grade, as_count
from ..proofs.statements.claims import linear_form
from ..proofs.statements.margins import margin_matrix
from ..runtime.errors import InvalidValueError
from ..stochastic.alphabets import Alphabet, as_alphabet
from ..stochastic.flow_series import expansion
from ..stochastic.gram_entries import gram_matrix, gram_sum, pairings_sum
from ..stochastic.inner_products import InnerProduct, pairing
from ..stochastic.moment_matrices import MomentMatrix
from ..stochastic.spaces import WordSpace
from .analysis.any_noises import error_for_any_noises, order_for_any_noises
from .analysis.integrator_orders import integrator_order
from .analysis.spectra import eigenvalues, require_room
from .analysis.stops import Stop
from .kinds.function_methods import FunctionMethod, method_of_function
from .kinds.map_methods import AntisymmetricMethod, MapMethod, ProjectedMethod
from .scheme import Letterset, Scheme, as_name
from .series.map_coefficients import Inverse


class Integrator(Scheme):
    """The scheme that applies f to the flow, truncates the series at a depth, and inverts f.

    Parameters
    ----------
    f : Lambda, function or Endomorphism
        Analytic at 1, with f′(1) ≠ 0. A map must be a function of ``identity``.
    depth : int or Symbol
        The highest grade of the words that are kept.
    grading : {"length", "variance"}
        The grade of a word is its length, or else a noise counts 1 and time counts 2.
    mean_grades : int
        A step adds the mean of the remainder on this many grades past the depth.
    name : str, optional
        For displays and legends. It does not enter equality.

    Examples
    --------
    >>> from sympy import log
    >>> Integrator(log, 2).remainder("121")
    -Word("112")/3 + 2*Word("121")/3 - Word("211")/3
    >>> Integrator.sinhlog(2).efficiency([0, 1, 2]).holds
    True
    """

    _definition: MapMethod

    def __init__(
        self,
        f: object,
        depth: Grade,
        grading: str = "length",
        mean_grades: int = 1,
        *,
        name: str | None = None,
    ) -> None:
        self._definition = method_of_function(f, depth, grading, mean_grades)
        self._name = as_name(name)

    @staticmethod
    def taylor(
        n: Grade, grading: str = "length", mean_grades: int = 1, *, name: str | None = None
    ) -> "Integrator":
        """Taylor's method, f(x) = x.

        In the variance grading, depths 1 and 2 are the schemes of Euler–Maruyama and of Milstein.

        Parameters
        ----------
        n, grading, mean_grades, name
            The depth and the options of ``Integrator``.

        Returns
        -------
        Integrator

        Examples
        --------
        >>> Integrator.taylor(2, grading="variance").strong_order(Alphabet(2))
        1
        """
        return _integrator(FunctionMethod(n, mean_grades, grading, "taylor"), name)

    @staticmethod
    def lie(
        n: Grade,
        grading: str = "length",
        mean_grades: int = 1,
        *,
        mean: str = "added",
        name: str | None = None,
    ) -> "Integrator":
        """The exponential Lie series of Castell and Gaines, f = log.

        Parameters
        ----------
        n, grading, mean_grades, name
            The depth and the options of ``Integrator``.
        mean : {"added", "exponent"}
            Whether the mean of the remainder is added to the result, or that of the logarithm to
            the exponent. Only the second keeps the state on a manifold that the fields preserve.

        Returns
        -------
        Integrator

        Examples
        --------
        >>> Integrator.lie(1, "variance", mean="exponent").series("0")
        t
        """
        return _integrator(FunctionMethod(n, mean_grades, grading, "lie", mean=mean), name)

    @staticmethod
    def sinhlog(
        n: Grade,
        epsilon: Exact = 1,
        grading: str = "length",
        mean_grades: int = 1,
        *,
        name: str | None = None,
    ) -> "Integrator":
        """The class f(x) = (x − ε/x)/2, which is sinhlog at ε = 1.

        Parameters
        ----------
        n, grading, mean_grades, name
            The depth and the options of ``Integrator``.
        epsilon : scalar
            Any value but −1.

        Returns
        -------
        Integrator

        Examples
        --------
        >>> Integrator.sinhlog(1).remainder("12")
        Word("12")/2 - Word("21")/2
        """
        return _integrator(FunctionMethod(n, mean_grades, grading, "sinhlog", epsilon), name)

    @staticmethod
    def perturbed_sinhlog(
        n: Grade,
        epsilon: Exact,
        grading: str = "length",
        mean_grades: int = 1,
        *,
        name: str | None = None,
    ) -> "Integrator":
        """The class f(x) = (x − 1/x)/2 + ε (x − 1)**(n + 1).

        Parameters
        ----------
        n, grading, mean_grades, name
            The depth and the options of ``Integrator``.
        epsilon : scalar
            The size of the perturbation.

        Returns
        -------
        Integrator

        Examples
        --------
        >>> Integrator.perturbed_sinhlog(1, 1).remainder("11")
        2*Word("11")
        """
        method = FunctionMethod(n, mean_grades, grading, "perturbed_sinhlog", epsilon)
        return _integrator(method, name)

    @staticmethod
    def projected(
        n: Grade,
        alphabet: Letterset | None = None,
        mean_grades: int = 1,
        *,
        name: str | None = None,
    ) -> "Integrator":
        """Taylor's method plus the best guess at the integrals of length n + 1 from shorter ones.

        Parameters
        ----------
        n, mean_grades, name
            The depth, which is a length, and the options of ``Integrator``.
        alphabet : Alphabet
            The letters whose integrals the guess may use. By default they are those of each space
            or equation that the method is used on, and for a lone word the word's own.

        Returns
        -------
        Integrator

        Examples
        --------
        >>> Integrator.projected(2).remainder("112")
        -t*Word("2")/12 + Word("112")/6 - Word("121")/3 + Word("211")/6
        """
        return _integrator(ProjectedMethod(n, mean_grades, alphabet), name)

    @staticmethod
    def antisymmetric(n: Grade, mean_grades: int = 1, *, name: str | None = None) -> "Integrator":
        """The antisymmetric sign reverse integrator of Curry, Ebrahimi-Fard, Malham and Wiese.

        It is Taylor's method plus half the sum of each word of length n + 1 and its signed
        reverse. In Itô's calculus it is efficient, and sinhlog is not (arXiv:1601.04880).

        Parameters
        ----------
        n, mean_grades, name
            The depth, which is a length, and the options of ``Integrator``.

        Returns
        -------
        Integrator

        Examples
        --------
        >>> Integrator.antisymmetric(2).efficiency(Alphabet(2, calculus="ito")).holds
        True
        """
        return _integrator(AntisymmetricMethod(n, mean_grades), name)

    @property
    def f(self) -> Lambda | None:
        """The function of the flow. The projected and antisymmetric integrators have none.

        Examples
        --------
        >>> Integrator.sinhlog(2).f(2)
        3/4
        """
        return self._definition.f

    @property
    def depth(self) -> int | Expr:
        """The highest grade on which the method is exact.

        Examples
        --------
        >>> Integrator.lie(3).depth
        3
        """
        return self._definition.depth

    @property
    def grading(self) -> str:
        """How the grade of a word is counted: "length" or "variance".

        Examples
        --------
        >>> from shufflealg import catalog
        >>> catalog.milstein().grading
        'variance'
        """
        return self._definition.grading

    @property
    def mean_grades(self) -> int:
        """On how many grades past the depth a step takes in the mean.

        Examples
        --------
        >>> Integrator.lie(3).mean_grades
        1
        """
        return self._definition.mean_grades

    @property
    def series(self) -> Endomorphism:
        """The map P: f(id), on the words up to the depth.

        Examples
        --------
        >>> Integrator.lie(2).series("12"), Integrator.lie(2).series("123")
        (Word("12")/2 - Word("21")/2, 0)
        """
        return self._definition.series

    @property
    def flow(self) -> Endomorphism:
        """The map f⁻¹(P), which the method puts in place of id before the mean is added.

        Examples
        --------
        >>> Integrator.lie(1).flow("12")
        Word("12")/2 + Word("21")/2
        """
        return self._definition.flow

    @property
    def pre_remainder(self) -> Endomorphism:
        """The map Q = f(id) − P.

        Examples
        --------
        >>> Integrator.taylor(1).pre_remainder("12")
        Word("12")
        """
        return self._definition.whole_series - self.series

    @property
    def remainder(self) -> Endomorphism:
        """The map R = id − flow.

        Examples
        --------
        >>> Integrator.lie(1).remainder("12")
        Word("12")/2 - Word("21")/2
        """
        return self._definition.remainder

    @property
    def error(self) -> InnerProduct:
        """The centred ‖R‖², held. On ``space(alphabet)`` it is the leading mean-square error.

        Examples
        --------
        >>> euler = Integrator.taylor(1)
        >>> euler.error.on(euler.space([1]))
        t**2*Gram("11", "11")/2
        """
        return InnerProduct(self.remainder, self.remainder, centered=True)

    def space(self, alphabet: Letterset) -> WordSpace:
        """The words of grade depth + 1, on which integrators are compared.

        Parameters
        ----------
        alphabet : Alphabet

        Returns
        -------
        WordSpace

        Examples
        --------
        >>> Integrator.lie(2).space(Alphabet(1))
        WordSpace(Alphabet(1), 3)
        """
        return WordSpace(alphabet, self.depth + 1, self.grading)

    def series_expansion(self, alphabet: Letterset) -> Expansion:
        """The truncated series Σ P(w) V_w.

        Parameters
        ----------
        alphabet : Alphabet

        Returns
        -------
        Expansion

        Examples
        --------
        >>> Integrator.lie(2).series_expansion([1, 2])["12"]
        Word("12")/2 - Word("21")/2
        """
        space = self._up_to(alphabet, self._definition.series_grade)
        return expansion(self.series, space)._as_whole()

    def flow_expansion(self, alphabet: Letterset, keep: Grade | None = None) -> Expansion:
        """The series Σ flow(w) V_w, before the mean is added.

        Parameters
        ----------
        alphabet : Alphabet
        keep : int
            The last grade that is worked out. By default it is depth + 2.

        Returns
        -------
        Expansion

        Examples
        --------
        >>> Integrator.lie(1).flow_expansion([1])["111"]
        Word("111")
        """
        space = self._up_to(alphabet, self.depth + 2 if keep is None else keep)
        found, method = expansion(self.flow, space), self._definition
        is_whole = method.inverse is Inverse.NONE and space.lengths[-1] >= method.series_grade
        return found._as_whole() if is_whole else found

    def _up_to(self, alphabet: Letterset, grade: object) -> WordSpace:
        return WordSpace(alphabet, range(as_count(grade, "The grade") + 1), self.grading)

    def excess_matrix(self, alphabet: Letterset, over: Scheme | None = None) -> Matrix:
        """The matrix M with excess = Σ M[u, v] Gram(u, v), over ``space(alphabet).words``.

        Parameters
        ----------
        alphabet : Alphabet
        over : Integrator
            A rival of the same depth and grading. By default it is Taylor's method.

        Returns
        -------
        Matrix

        Examples
        --------
        >>> Integrator.lie(1).excess_matrix([1])
        Matrix([[t**2/2]])
        """
        space = self.space(alphabet)
        errors = ((S.One, self._peer(alphabet, over).error), (S.NegativeOne, self.error))
        return gram_matrix([pairing(error, sign) for sign, error in errors], space)

    def spectrum(
        self, alphabet: Letterset, over: Scheme | None = None, digits: int = 15
    ) -> list[Expr]:
        """The eigenvalues of ``excess_matrix`` at t = 1.

        Parameters
        ----------
        alphabet : Alphabet
        over : Integrator
            A rival of the same depth and grading. By default it is Taylor's method.
        digits : int
            How many significant digits are right.

        Returns
        -------
        list of Float
            In ascending order. Zeros are exact.

        Examples
        --------
        >>> Integrator.lie(1).spectrum([1, 2], digits=3)
        [0, 0.500, 0.500, 0.500]
        """
        digits, peer = as_count(digits, "digits", 1), self._peer(alphabet, over)
        space = self.space(alphabet)
        if peer.error != self.error:
            require_room(space, digits)
        return eigenvalues(self._margin(alphabet, peer), space.dimension, digits)

    def excess(self, alphabet: Letterset, over: Scheme | None = None) -> Expr:
        rival, setting = self._rival(alphabet, over), as_alphabet(alphabet)
        if peer := self._as_peer(rival):
            if not (space := self.space(setting))._has_numbered_lengths:
                return space.simplify(peer.error - self.error)
            if setting._is_finite:
                return gram_sum(self._margin(setting, peer), factored=True)
            errors = [pairing(peer.error), pairing(self.error, S.NegativeOne)]
            return pairings_sum(errors, space, factored=True)
        if isinstance(rival, Integrator) and not setting._is_finite:
            return error_for_any_noises([(1, rival._definition), (-1, self._definition)], setting)
        return super().excess(alphabet, over)

    excess.__doc__ = Scheme.excess.__doc__

    def _stop(self, kind: str, alphabet: Alphabet) -> Stop:
        find = integrator_order if alphabet._is_finite else order_for_any_noises
        return find(kind, self._definition, alphabet)

    def _leading_error(self, alphabet: Alphabet) -> Expr:
        if alphabet._is_finite:
            return super()._leading_error(alphabet)
        return error_for_any_noises([(1, self._definition)], alphabet)

    def _held_errors(self, alphabet: Alphabet, rival: Scheme) -> tuple[Expr, Expr, WordSpace]:
        if (peer := self._as_peer(rival)) is None:
            return super()._held_errors(alphabet, rival)
        return self.error, peer.error, self.space(alphabet)

    def _margin(self, alphabet: Letterset, peer: "Integrator") -> MomentMatrix:
        return margin_matrix(linear_form(peer.error - self.error) or {}, self.space(alphabet))

    def _taylor_method(self, alphabet: Letterset) -> Scheme:
        return Integrator.taylor(self.depth, self.grading)

    def _as_peer(self, rival: Scheme) -> "Integrator | None":
        """The rival, if its leading error lies on the same words."""
        if not isinstance(rival, Integrator):
            return None
        return rival if (rival.depth, rival.grading) == (self.depth, self.grading) else None

    def _peer(self, alphabet: Letterset, over: object) -> "Integrator":
        if (peer := self._as_peer(self._rival(alphabet, over))) is None:
            raise InvalidValueError(
                f"{self} and {over} are not integrators of one depth and grading, so their errors "
                "have no matrix on the same words. Use excess or efficiency."
            )
        return peer


def _integrator(method: MapMethod, name: object) -> Integrator:
    integrator: Integrator = Integrator.defined_by(method, name)
    return integrator


def ProjectedIntegrator(depth: Grade, alphabet: Letterset | None, mean_grades: int) -> Integrator:
    """What the pickles of version 0.1 call."""
    return Integrator.projected(depth, alphabet, mean_grades)
