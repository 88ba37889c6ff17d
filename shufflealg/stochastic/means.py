"""The expectation, as a map on words and as the mean of any polynomial in integrals."""

from functools import partial
from typing import Any

from sympy import Expr, MatrixBase, Symbol

from ..algebra.expansions.field_series import Expansion
from ..algebra.maps.arithmetic import NamedMap
from ..algebra.maps.endomorphism import AppliedMap
from ..algebra.maps.evaluation import Evaluation
from ..algebra.scalars.coefficients import Scalar, expanded, symbols_of
from ..algebra.scalars.exact import require_plain_t, t
from ..algebra.words.index_sums import has_index_sums, through_index_sums
from ..algebra.words.long_sums import printable
from ..kernel.words.letters import Letters
from ..kernel.words.vectors import Vector, distinct
from ..printing.spelling import Spelling
from .alphabets import Alphabet, setting_of
from .context import averaged, setting_for
from .integrals import to_held_polynomial
from .laws import mean_over_draws
from .polynomials import Polynomial


class ExpectationMap(NamedMap):
    """The expectation E. It is a function of random variables, and a map on words.

    As a map it sends a word to its mean times the empty word, and may be added, convolved and
    composed. On a ``WordSpace`` the mean is that of the space's alphabet.

    For Brownian motion with covariance C, Σ E[J_w] w = exp(t (0 + ½ Σ C_ij ij)) under
    concatenation. The mean of a product follows from Itô's formula, with no shuffle formed.

    Parameters
    ----------
    x : Expr, Matrix or Expansion
        A polynomial in words and integrals, or a Piecewise of them. Its coefficients may hold
        ``sympy.stats`` variables, which are independent of the driver and of each other.
    alphabet : Alphabet, optional
        The driver and the calculus. By default, the driver that x remembers or else standard
        Brownian motion, and Stratonovich words.

    Returns
    -------
    Expr, Matrix or Expansion
        The mean over a step of length t, entry by entry.

    Examples
    --------
    >>> from sympy import Lambda, exp, symbols
    >>> from shufflealg import Ito, identity
    >>> expectation(Ito("12")**2), (expectation - identity)("11")
    (t**2/2, t/2 - Word("11"))
    >>> u, rate = symbols("u rate")
    >>> expectation("11", alphabet=Alphabet(1, cumulants=Lambda(u, rate*(exp(u) - 1))))
    rate**2*t**2/2 + rate*t/2
    """

    _spelling = Spelling("expectation", "E", "E")
    _keeps_letters = False
    _rank = 7

    def __call__(self, x: object, alphabet: object = None) -> Any:
        setting = setting_for(alphabet, x)
        if isinstance(x, MatrixBase | Expansion):
            return averaged(partial(self, alphabet=setting), x)
        if has_index_sums(x):
            return through_index_sums(x, partial(self, alphabet=setting))
        try:
            polynomial = to_held_polynomial(x, setting)
        except ValueError:
            if alphabet is None and isinstance(x, Expr) and x.has(AppliedMap):
                return super().__call__(x)
            raise
        return printable(expanded(mean_over_draws(mean_of(polynomial, setting))))

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        """The mean of a word."""
        mean = setting_of(evaluation.setting)._mean(word)
        return {(): mean} if mean else {}

    def _vector_image(self, vector: Vector, evaluation: Evaluation) -> Vector:
        """The mean of a sum of words."""
        if evaluation.formal:
            return super()._vector_image(vector, evaluation)
        require_plain_t(*(s for value in distinct(vector).values() for s in symbols_of(value)))
        setting = setting_of(evaluation.setting)
        return {(): mean_of(setting.calculus.polynomial(vector), setting)}

    def _may_depend_on(self, symbol: Symbol) -> bool:
        """A mean holds t."""
        return bool(symbol == t)

    def _eval_subs(self, old: Expr, new: Expr) -> Any:
        require_plain_t(old)
        return self._pointwise(t, 0, new) if old == t else self


expectation = ExpectationMap()


def mean_of(polynomial: Polynomial, alphabet: Alphabet | None = None) -> Scalar:
    """The mean of a polynomial in integrals."""
    return setting_of(alphabet)._driver.polynomial_mean(polynomial)
