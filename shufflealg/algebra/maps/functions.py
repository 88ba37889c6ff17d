"""Functions of a map under convolution: powers, logarithms, any Taylor series and its inverse."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import product
from typing import Any

from sympy import Expr, Lambda, Symbol, exp, log

from ...kernel import power_series as series
from ...kernel.words.letters import Letters
from ...kernel.words.vectors import Vector
from ...printing.reprs import ReprSpeller
from ...printing.spelling import Binding, Speller, Spelling
from ...runtime.caches import bounded_cache
from ...runtime.errors import InvalidValueError
from ...runtime.progress import progress
from ...runtime.size_limits import capped_power, require, term_cost
from ..scalars.arguments import Exact
from ..scalars.coefficients import Scalar, to_sympy
from ..scalars.decisions import decide_zero
from ..scalars.exact import as_scalar
from ..scalars.taylor import VARIABLE, as_function, readable, taylor_coefficients
from .arithmetic import Composition, Convolution, MapSum, as_map, linear_terms, unit
from .endomorphism import Endomorphism, bind, holds_unknown
from .evaluation import Evaluation
from .named import Truncation, identity


def value_at_empty_word(endomorphism: Endomorphism) -> "Scalar | None":
    """X(1) if it is a scalar, else None."""
    value = bind(endomorphism).on_word(())
    scalar = value.get((), 0)
    return None if holds_unknown(scalar) or value.keys() - {()} else scalar


class _StarSeries(Endomorphism):
    """A Taylor series in X − X(1)ν. It ends on every word, as each power takes a letter."""

    _is_convolved = True

    @property
    def argument(self) -> Endomorphism:
        """The map of which this is a power or a function.

        Examples
        --------
        >>> (identity**3).argument
        identity
        """
        return self._parts[0]

    def _series_coefficients(self, order: int) -> Sequence[Scalar]:
        """The Taylor coefficients about ``_center``, through this order."""
        raise NotImplementedError

    @cached_property
    def _in_cuts(self) -> bool:
        return self.argument._in_cuts

    @cached_property
    def _center(self) -> Scalar:
        """The argument's value on the empty word."""
        value = value_at_empty_word(self.argument)
        if value is None:
            raise InvalidValueError(
                f"{self} is expanded about its argument's value on the empty word, which is not "
                "a known scalar here. Fix that value, as in 1 + X @ augmentation."
            )
        return value

    def _checked(self) -> Any:
        """Refuse a singular expansion now, unless it depends on something still unknown."""
        if not self._has_unknowns and not self.argument._has_symbolic_grade:
            self._series_coefficients(1)
        return self

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        return evaluation.star_series(self._series_coefficients(len(word)), self.argument, word)

    def _j_series(self, order: int) -> list[Scalar] | None:
        inner = self.argument._j_series(order)
        return None if inner is None else series.compose(self._series_coefficients(order), inner)


class ConvolutionPower(_StarSeries):
    """X**k = Σ binomial(k, j) c**(k − j) (X − cν)**j over j ≥ 0, where c = X(1).

    The exponent is any exact scalar. Roots take the principal value at c.

    Parameters
    ----------
    base : Endomorphism
        The map X.
    exponent : int or Expr
        Any exact scalar. Unless it is 0, 1, 2, ..., X(1) must not be 0.

    Examples
    --------
    >>> from shufflealg import Word, identity
    >>> from sympy import Symbol
    >>> (identity**Symbol("k"))("1")
    k*Word("1")
    >>> (identity**-1)("12")
    Word("21")
    """

    _binding = Binding.POWER
    _rank = 6

    def __new__(cls, base: Endomorphism | Exact, exponent: Exact) -> Endomorphism:  # type: ignore[misc]
        return cls._of(as_map(base), as_scalar(exponent, "An exponent"))

    @classmethod
    def _of(cls, base: Endomorphism, exponent: Expr) -> Endomorphism:
        if exponent in (0, 1):
            return base if exponent == 1 else unit
        if exponent.is_Integer and exponent > 0:
            base, inner = base._as_whole_power
            return Expr.__new__(cls, base, exponent * inner)
        node = Expr.__new__(cls, base, exponent)
        may_be_whole = exponent.free_symbols and not exponent.is_negative
        return node if may_be_whole else node._checked()

    @property
    def exponent(self) -> Expr:
        """The k of X**k.

        Examples
        --------
        >>> (identity**3).exponent
        3
        """
        return self.args[1]

    @cached_property
    def _has_symbolic_grade(self) -> bool:
        """J**n waits for its n as a projection does."""
        symbolic = bool(self.exponent.free_symbols) and not self._has_unknowns
        return self.argument._has_symbolic_grade or (
            symbolic and value_at_empty_word(self.argument) == 0
        )

    @property
    def _as_whole_power(self) -> tuple[Endomorphism, int]:
        whole = self.exponent.is_Integer and self.exponent > 0
        return (self.argument, int(self.exponent)) if whole else (self, 1)

    def _series_coefficients(self, order: int) -> Sequence[Scalar]:
        whole = self.exponent.is_integer and self.exponent.is_nonnegative
        if not whole and decide_zero(self._center):
            raise InvalidValueError(
                f"{self.argument} sends the empty word to 0, so it has no inverse and no roots "
                f"under convolution, and the exponent {self.exponent} is not known to be one of "
                "0, 1, 2, .... Shift the map, as in (1 + X)**-1, or give a Symbol the "
                "assumptions integer=True, nonnegative=True."
            )
        return taylor_coefficients(Lambda(VARIABLE, VARIABLE**self.exponent), self._center, order)

    @cached_property
    def _repeats(self) -> bool:
        """A whole power needs no expansion, so X(1) may be anything."""
        return self._as_whole_power[1] > 1 and value_at_empty_word(self.argument) is None

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        if self._repeats:
            half = self.exponent // 2
            return evaluation.convolve(
                self.argument**half, self.argument ** (self.exponent - half), word
            )
        return super()._word_image(word, evaluation)

    def _eval_derivative(self, symbol: Symbol) -> Any:
        base, count = self._as_whole_power
        if count == 1:
            return super()._eval_derivative(symbol)
        change = base.diff(symbol)
        return MapSum(
            *(Convolution(*[base] * k, change, *[base] * (count - 1 - k)) for k in range(count))
        )

    def _eval_expand_multinomial(self, **hints: Any) -> Any:
        base, count = self._as_whole_power
        summands = [scalar * core for core, scalar in linear_terms(base).items()]
        if count == 1 or summands == [base] == list(linear_terms(base)):
            return self
        require(term_cost(capped_power(len(summands), count), count), "Expanding this power")
        choices = product(summands, repeat=count)
        return MapSum(*(Convolution(*choice) for choice in progress(choices, "expanding")))

    def _spell(self, speller: Speller) -> str:
        base = speller.operand(self.argument, Binding.ATOM)
        plain = speller.dialect == "latex" and not self.exponent.could_extract_minus_sign()
        if plain and not self.exponent.is_Add and not self.exponent.is_Rational:
            power = speller.show(self.exponent)
        elif speller.dialect == "latex" and self.exponent.is_Rational:
            power = str(self.exponent) if plain and self.exponent.q == 1 else f"({self.exponent})"
        else:
            power = speller.operand(self.exponent, Binding.ATOM)
        if speller.dialect == "latex" and base.endswith(r"^{\mathrm{var}}"):
            base = f"{{{base}}}"
        return speller.fill(Spelling("%s**%s", "%s^⋆%s", r"%s^{\star %s}"), base, power)


class StarFunction(_StarSeries):
    """f⋆(X)."""

    def __new__(cls, f: Any, argument: Any) -> Any:
        return Expr.__new__(cls, as_function(f), as_map(argument))._checked()

    def _series_coefficients(self, order: int) -> Sequence[Scalar]:
        return taylor_coefficients(self.args[0], self._center, order)

    def _spell(self, speller: Speller) -> str:
        f, argument = self.args[0], speller.show(self.argument)
        call = Spelling("%s(%s)", "%s⋆(%s)", r"%s^{\star}\left(%s\right)")
        if speller.dialect == "python" and not _name_of(f):
            return f"apply_star({spell_lambda(speller, f)}, {argument})"
        return speller.fill(call, spell_lambda(speller, f), argument)


class StarInverse(_StarSeries):
    """f⁻¹⋆(P) for a P with P(1) = f(1): the branch of the inverse that sends f(1) to 1."""

    def __new__(cls, f: Any, argument: Any) -> Any:
        node = Expr.__new__(cls, as_function(f), as_map(argument))
        _inverse_coefficients(node.args[0], 1)
        return node

    def _series_coefficients(self, order: int) -> Sequence[Scalar]:
        f = self.args[0]
        if not decide_zero(self._center - taylor_coefficients(f, 1, 0)[0]):
            raise InvalidValueError(f"{self} needs an argument that sends the empty word to f(1).")
        return _inverse_coefficients(f, order)

    def _spell(self, speller: Speller) -> str:
        f, keeper = self.args[0], self.truncation
        if speller.dialect == "python" and keeper is not None:
            method = f"{spell_lambda(speller, f, by_name=False)}, {speller.show(keeper.grade)}"
            return f'Integrator({method}, "{keeper.grading}").flow'
        call = Spelling("StarInverse(%s, %s)", "%s⁻¹(%s)", r"%s^{-1}\left(%s\right)")
        name = spell_lambda(speller, f, by_name=speller.dialect != "python")
        return speller.fill(call, name, speller.show(self.argument))

    @property
    def truncation(self) -> Truncation | None:
        """The π of P = f(id)∘π, if P has that form. Pickles of 0.1.0 hold π∘f(id)."""
        if not isinstance(self.argument, Composition):
            return None
        rest = set(self.argument.halves) - {StarFunction(self.args[0], identity)}
        keeper = rest.pop() if len(rest) == 1 else None
        return keeper if isinstance(keeper, Truncation) else None


@bounded_cache(256)
def _inverse_coefficients(f: Lambda, order: int) -> tuple[Scalar, ...]:
    forward = taylor_coefficients(f, 1, max(order, 1))
    if decide_zero(forward[1]):
        x, body = readable(f)
        raise InvalidValueError(
            f"f({x}) = {body} has f'(1) = 0, so it has no inverse series about f(1) = "
            f"{to_sympy(forward[0])}: f(id) vanishes on single letters, and the flow cannot be "
            "recovered from it. Coshlog (epsilon = -1) is such a function; taking a square root "
            "instead loses order or has no solution. Choose an f with f'(1) != 0."
        )
    return (1, *series.revert(forward)[1 : order + 1])


def spell_lambda(speller: Speller, f: Lambda, by_name: bool = True) -> str:
    if by_name and (name := _name_of(f)):
        python = f"{name}_star" if name in ("log", "exp") else name
        return speller.fill(Spelling(python, name, rf"\operatorname{{{name}}}"))
    if isinstance(speller, ReprSpeller):
        return "Lambda({}, {})".format(*map(speller.show, readable(f)))
    arrow = Spelling("lambda %s: %s", "(%s ↦ %s)", r"\left(%s \mapsto %s\right)")
    return speller.fill(arrow, *map(speller.show, readable(f)))


def apply_star(f: Callable[..., object], X: Endomorphism | Exact) -> Endomorphism:
    """f⋆(X) = Σ f⁽ᵏ⁾(c) (X − cν)**k / k!: a Taylor series with convolution as the product.

    Here c = X(1) is the value of X on the empty word, and f must be analytic there. See
    Ebrahimi-Fard et al., doi:10.1098/rspa.2012.0024, section 2.

    Parameters
    ----------
    f : callable
        A Lambda, a SymPy function or a Python function of one SymPy scalar.
    X : Endomorphism
        The argument. A scalar stands for that multiple of ``unit``.

    Returns
    -------
    Endomorphism
        The map.

    Examples
    --------
    >>> from shufflealg import identity
    >>> apply_star(lambda x: x**2, identity)("1")
    2*Word("1")
    """
    return StarFunction(f, X)


def log_star(X: Endomorphism | Exact) -> Endomorphism:
    """The convolution logarithm: Σ (−1)**(k + 1) (X − ν)**k / k over k ≥ 1, if X(1) = 1.

    Of the identity, it gives the coefficients of the Lie series of Chen and Strichartz; see
    Ebrahimi-Fard et al., doi:10.1098/rspa.2012.0024, section 2.

    Parameters
    ----------
    X : Endomorphism
        The argument. A scalar stands for that multiple of ``unit``.

    Returns
    -------
    Endomorphism
        The map.

    Examples
    --------
    >>> from shufflealg import identity
    >>> log_star(identity)("12")
    Word("12")/2 - Word("21")/2
    """
    return StarFunction(log, X)


def exp_star(X: Endomorphism | Exact) -> Endomorphism:
    """The convolution exponential: Σ X**k / k! over k ≥ 0.

    See Ebrahimi-Fard et al., doi:10.1098/rspa.2012.0024, section 2.

    Parameters
    ----------
    X : Endomorphism
        The argument. A scalar stands for that multiple of ``unit``.

    Returns
    -------
    Endomorphism
        The map.

    Examples
    --------
    >>> from shufflealg import identity
    >>> exp_star(log_star(identity))("123")
    Word("123")
    """
    return StarFunction(exp, X)


def sinhlog(X: Endomorphism | Exact) -> Endomorphism:
    """sinh(log X) = (X − X⁻¹)/2 under convolution. Of the identity it is (id − S)/2.

    See Ebrahimi-Fard et al., doi:10.1098/rspa.2012.0024, section 2.

    Parameters
    ----------
    X : Endomorphism
        The argument. A scalar stands for that multiple of ``unit``.

    Returns
    -------
    Endomorphism
        The map.

    Examples
    --------
    >>> from shufflealg import identity
    >>> sinhlog(identity)("123")
    Word("123")/2 + Word("321")/2
    """
    return StarFunction(_named_functions()["sinhlog"], X)


def coshlog(X: Endomorphism | Exact) -> Endomorphism:
    """cosh(log X) = (X + X⁻¹)/2 under convolution. Of the identity it is (id + S)/2.

    See Ebrahimi-Fard et al., doi:10.1098/rspa.2012.0024, section 2.

    Parameters
    ----------
    X : Endomorphism
        The argument. A scalar stands for that multiple of ``unit``.

    Returns
    -------
    Endomorphism
        The map.

    Examples
    --------
    >>> from shufflealg import identity
    >>> coshlog(identity)("123")
    Word("123")/2 - Word("321")/2
    """
    return StarFunction(_named_functions()["coshlog"], X)


@bounded_cache(1)
def _named_functions() -> dict[str, Lambda]:
    """Built on first use, because SymPy's first sum imports a large part of SymPy."""
    x = VARIABLE
    bodies = {"log": log(x), "exp": exp(x), "sinhlog": (x - 1 / x) / 2, "coshlog": (x + 1 / x) / 2}
    return {name: Lambda(x, body) for name, body in bodies.items()}


def _name_of(f: Lambda) -> str | None:
    return next((name for name, known in _named_functions().items() if known == f), None)
