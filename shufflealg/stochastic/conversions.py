"""Between Stratonovich integrals, Itô integrals, words and Lyndon polynomials."""

from collections.abc import Callable, Iterable
from functools import partial

from sympy import Expr, Piecewise, piecewise_fold

from ..algebra.expansions.lie_series import require_ordered
from ..algebra.scalars.arguments import Words
from ..algebra.scalars.coefficients import T, by_monomial
from ..algebra.scalars.exact import holds_non_scalar
from ..algebra.words.index_sums import has_index_sums, through_index_sums
from ..algebra.words.word import word_sum
from ..kernel.lie.lyndon_polynomials import lyndon_polynomial
from ..kernel.words import shuffles
from ..kernel.words.vectors import Vector, add_into, without_zeros
from ..runtime.progress import progress
from ..runtime.size_limits import require
from .alphabets import Alphabet, setting_of
from .calculus import CALCULI, ITO, STRATONOVICH, Calculus
from .context import require_no_index_sums, rewritten, setting_for
from .integrals import integral_sum, polynomial_expression, to_polynomial
from .polynomials import Polynomial, Product, multiply, times_powers


def to_words(x: Words | Iterable[object], alphabet: Alphabet | None = None) -> Expr:
    """A polynomial in integrals as a sum of words, on which maps can act.

    Parameters
    ----------
    x : Expr, Matrix or Expansion
        A polynomial in words and integrals. A Matrix or an Expansion is taken entry by entry.
    alphabet : Alphabet, optional
        Gives the driver, and the calculus in which a Word is read and written. By default a Word
        is a Stratonovich integral of standard Brownian motion.

    Returns
    -------
    Expr, Matrix or Expansion

    Examples
    --------
    >>> from shufflealg import Ito
    >>> to_words(Ito("1")**2 - Ito("11"))
    Word("0")/2 + Word("11")
    """
    return _converted(
        x, alphabet, lambda p, setting: word_sum(in_words(p, setting.calculus, setting))
    )


def to_stratonovich(x: Words | Iterable[object], alphabet: Alphabet | None = None) -> Expr:
    """The same random variable, written linearly in Stratonovich integrals.

    I_w is Hoffman's logarithm of w: the sum over the ways to merge runs of letters into their
    brackets, where a run of k letters weighs (−1)**(k − 1)/k. So I_ij = J_ij − C_ij t/2.

    Parameters
    ----------
    x : Expr, Matrix or Expansion
        A polynomial in words and integrals. A Matrix or an Expansion is taken entry by entry.
    alphabet : Alphabet, optional
        Gives the driver, and the calculus in which a Word is read. With jumps, the Stratonovich
        integrals are those of Marcus.

    Returns
    -------
    Expr, Matrix or Expansion

    Examples
    --------
    >>> from shufflealg import Ito
    >>> to_stratonovich(-Ito("11"))
    t/2 - Stratonovich("11")
    """
    return _converted(x, alphabet, partial(_linear_form, STRATONOVICH))


def to_ito(x: Words | Iterable[object], alphabet: Alphabet | None = None) -> Expr:
    """The same random variable, written linearly in Itô integrals.

    J_w is Hoffman's exponential of w: the sum over the ways to merge runs of letters into their
    brackets, where a run of k letters weighs 1/k!. So J_ij = I_ij + C_ij t/2.

    Parameters
    ----------
    x : Expr, Matrix or Expansion
        A polynomial in words and integrals. A Matrix or an Expansion is taken entry by entry.
    alphabet : Alphabet, optional
        Gives the driver, and the calculus in which a Word is read.

    Returns
    -------
    Expr, Matrix or Expansion

    Examples
    --------
    >>> from shufflealg import Stratonovich
    >>> to_ito(Stratonovich("1")**2)
    t + 2*Ito("11")
    >>> to_ito(Stratonovich("12"), alphabet=Alphabet(2, covariance=[[1, 1], [1, 2]]))
    t/2 + Ito("12")
    """
    return _converted(x, alphabet, partial(_linear_form, ITO))


def to_lyndon(x: Words | Iterable[object], alphabet: Alphabet | None = None) -> Expr:
    """The same random variable, as a polynomial in t and the integrals of Lyndon words.

    By Radford's theorem the Lyndon words generate the shuffle algebra freely, so it is unique.

    Parameters
    ----------
    x : Expr, Matrix or Expansion
        A polynomial in words and integrals. Each integral keeps its calculus.
    alphabet : Alphabet, optional
        Gives the driver, and the calculus in which a Word is read.

    Returns
    -------
    Expr, Matrix or Expansion

    Examples
    --------
    >>> to_lyndon("21")
    Stratonovich("1")*Stratonovich("2") - Stratonovich("12")
    """
    require_no_index_sums(x, "A Lyndon form")
    return _converted(
        x, alphabet, lambda p, setting: polynomial_expression(lyndon_form(p, setting))
    )


def _converted(
    x: object, alphabet: Alphabet | None, convert: Callable[[Polynomial, Alphabet], Expr]
) -> Expr:
    setting = setting_for(alphabet, x)

    def of_entry(entry: object) -> Expr:
        if has_index_sums(entry):
            return through_index_sums(entry, of_entry)
        if isinstance(entry, Expr) and any(map(holds_non_scalar, entry.atoms(Piecewise))):
            cases = piecewise_fold(entry)
            if isinstance(cases, Piecewise) and not any(holds_non_scalar(c) for _, c in cases.args):
                return Piecewise(*((of_entry(value), condition) for value, condition in cases.args))
        return convert(to_polynomial(entry, setting), setting)

    return rewritten(of_entry, x, setting)


def _linear_form(calculus: Calculus, polynomial: Polynomial, setting: Alphabet) -> Expr:
    return integral_sum(calculus.integral, in_words(polynomial, calculus, setting))


def in_words(
    polynomial: Polynomial, calculus: Calculus, alphabet: Alphabet | None = None
) -> Vector:
    """A polynomial in integrals as a combination of the words of one calculus.

    Products are shuffled out as Stratonovich integrals, between Hoffman's logarithm and his
    exponential.
    """
    bracket = setting_of(alphabet)._driver.bracket

    def multiplied_out(product: Product) -> Vector:
        total: Vector = {(): 1}
        for (word, kind), power in product:
            factor = CALCULI[kind].to_stratonovich(word, bracket)
            factor = shuffles.shuffle_power(factor, power) if power > 1 else factor
            total = shuffles.shuffle(total, factor)
        return total

    already, others = _lone_integrals(polynomial, calculus)
    total = without_zeros(_extended(multiplied_out, others))
    if calculus is not STRATONOVICH:
        total = _extended(partial(calculus.from_stratonovich, bracket=bracket), total)
    add_into(total, already)
    return without_zeros(total)


def _extended(convert: Callable[[Product], Vector], polynomial: Polynomial) -> Vector:
    """Extend a conversion linearly."""
    total = Vector()
    for key, value in progress(polynomial.items(), "converting"):
        add_into(total, convert(key), value)
        require(len(total), "This conversion")
    return total


def _lone_integrals(polynomial: Polynomial, calculus: Calculus) -> tuple[Vector, Polynomial]:
    """The terms that are one integral of this calculus, as words, and the other terms."""
    lone, others = Vector(), Polynomial()
    for product, value in polynomial.items():
        if len(product) == 1 and product[0][1] == 1 and CALCULI[product[0][0][1]] is calculus:
            lone[product[0][0][0]] = value
        else:
            others[product] = value
    return lone, others


def lyndon_form(polynomial: Polynomial, alphabet: Alphabet | None = None) -> Polynomial:
    """The polynomial in Lyndon words alone, with the letter 0 turned into t."""
    setting, total = setting_of(alphabet), Polynomial()
    # Terms of one factor are solved together, which lets their words cancel early.
    for calculus in CALCULI:
        lone, polynomial = _lone_integrals(polynomial, calculus)
        add_into(total, _lyndon_form_of_sum(lone, calculus, setting))
    for product, value in polynomial.items():
        powers = (
            (_lyndon_form_of_sum({w: 1}, CALCULI[kind], setting), n) for (w, kind), n in product
        )
        add_into(total, times_powers({(): value}, powers))
    return without_zeros(total)


def _lyndon_form_of_sum(vector: Vector, calculus: Calculus, setting: Alphabet) -> Polynomial:
    algebra, kind = calculus.algebra(setting._driver.bracket), calculus.integral.is_ito
    total: Polynomial = {}
    # Words with different named letters never meet, so their order among each other is free.
    for word in vector:
        require_ordered(word)
    for scalar, layer in by_monomial(vector).items():
        for monomial, value in lyndon_polynomial(layer, algebra.product).items():
            product = tuple(((word, kind), power) for word, power in monomial if word != (0,))
            value = value * scalar * T ** dict(monomial).get((0,), 0)
            add_into(total, multiply({(): value}, {product: 1}))
    return total
