"""Lyndon words as brackets, the Baker-Campbell-Hausdorff series, and signatures of paths."""

from collections.abc import Iterable

from sympy import Dummy, Expr, MatrixBase

from ..kernel import lie, lyndon
from ..kernel.exponentials import Exponentials, are_two_letters
from ..kernel.extents import Extent
from ..kernel.letters import Letters, has_named, letter_order
from ..kernel.vectors import Vector, without_zeros
from ..runtime.collector import collection_paused
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..runtime.size_limits import capped_power, require
from . import expansion_arithmetic as arithmetic
from .arguments import Exact, Grade, Words, as_count
from .bridge import to_vector
from .coefficients import Scalar, to_scalar, to_sympy
from .expansions import Expansion
from .indexed_symbols import Lettered, LetteredPair
from .scalars import NonScalar, as_expression, as_scalar, brief
from .word_input import as_letters
from .words import Word, word_sum


def lyndon_factorization(word: Words) -> list[Word]:
    """Cut a word into Lyndon words that do not increase. There is exactly one way.

    Parameters
    ----------
    word : Word or str

    Returns
    -------
    list of Word

    Examples
    --------
    >>> lyndon_factorization("21121")
    [Word("2"), Word("112"), Word("1")]
    """
    letters = as_letters(word)
    require_ordered(letters)
    return [Word.from_letters(factor) for factor in lyndon.lyndon_factors(letters)]


def standard_bracket(word: Words) -> Expr:
    """The standard bracket of a Lyndon word, multiplied out: 112 is [1, [1, 2]].

    Parameters
    ----------
    word : Word or str
        A Lyndon word. It splits before its longest proper suffix that is a Lyndon word.

    Returns
    -------
    Expr
        A sum of words.

    Examples
    --------
    >>> standard_bracket("112")
    Word("112") - 2*Word("121") + Word("211")
    """
    letters = as_letters(word)
    if not lyndon.is_lyndon(letters):
        raise InvalidValueError(
            f"{brief(Word.from_letters(letters))} is not a Lyndon word: it is not smaller than all "
            "its rotations. Bracket the words of its lyndon_factorization, or use lie_bracket."
        )
    return word_sum(lie.Brackets()(letters))


def require_ordered(letters: Letters) -> None:
    """Refuse a word whose place in the lexicographic order hangs on the value of a named letter."""
    noises = set(letters) - {0}
    if len(noises) > 1 and has_named(noises):
        raise InvalidValueError(
            f"The Lyndon form of {Word.from_letters(letters)} depends on whether its named letters "
            "equal or exceed the others. Put in numbers with subs first."
        )


@collection_paused()
def bch(*exponents: Words | Expansion, depth: Grade) -> Expansion:
    """The Baker-Campbell-Hausdorff series log(exp(x1) exp(x2) ...), under concatenation.

    Parameters
    ----------
    *exponents : Expr or Expansion
        Lie polynomials. In a sum of words, the words name vector fields, and a coefficient may
        hold integrals. Named letters are free generators, ordered by name.
    depth : int
        The length of the longest word.

    Returns
    -------
    Expansion
        In standard Lyndon brackets.

    Examples
    --------
    >>> bch(Word(1), Word(2), depth=3).items()
    [((1,), 1), ((2,), 1), ((1, 2), 1/2), ((1, 1, 2), 1/12), ((1, 2, 2), 1/12)]
    >>> from shufflealg import Stratonovich, t
    >>> bch(t*Word(0), Stratonovich(1)*Word(1), depth=2)["01"]
    t*Stratonovich("1")/2
    """
    depth, variables = as_count(depth, "The depth"), _RandomVariables()
    extent = Extent.through(depth, "length")
    for exponent in exponents:
        if isinstance(exponent, Expansion):
            extent &= exponent.extent
    if extent.depth < depth:
        raise InvalidValueError(
            f"An exponent is known through length {extent.depth} only. Compute it to depth "
            f"{depth}, or lower the depth of bch."
        )
    vectors = [_lie_polynomial(exponent, variables) for exponent in exponents]
    letters = sorted({a for vector in vectors for word in vector for a in word}, key=letter_order)
    # Ranks hash faster than Symbols, and compare.
    ranked = [{tuple(map(letters.index, w)): c for w, c in vector.items()} for vector in vectors]
    reach = depth if len(letters) > 1 else min(depth, 1)
    copies = 2 if are_two_letters(ranked) else 3
    require(copies * capped_power(len(letters), reach), f"The BCH series to depth {depth}")
    terms = {}
    for ranks, value in Exponentials(ranked, reach, _size).logarithm().items():
        if (word := tuple([letters[rank] for rank in ranks])) in extent:
            terms[word] = variables.restored(value)
    return Expansion.from_terms(terms, extent, "brackets")


def _lie_polynomial(exponent: object, variables: "_RandomVariables") -> Vector:
    if isinstance(exponent, Expansion):
        return {word: variables.scalar(value) for word, value in _checked(exponent).items()}
    if isinstance(exponent, int) and exponent:
        raise InvalidTypeError(f"The exponent {exponent} is a number. Write Word([{exponent}]).")
    vector = to_vector(variables.hidden(exponent) if isinstance(exponent, Expr) else exponent)
    arithmetic.words_to_brackets(
        {w: arithmetic.split(variables.restored(c)) for w, c in vector.items()}
    )
    return vector


def _checked(exponent: Expansion) -> Expansion:
    """In words. It raises, naming a word, unless the exponent is a Lie series."""
    return exponent.in_brackets().in_words()


@collection_paused()
def signature(points: Iterable[Iterable[Exact] | Exact], depth: Grade) -> Expansion:
    """The iterated integrals of the path that runs straight from each point to the next.

    Parameters
    ----------
    points : list of lists, or Matrix
        One row for each point, with exact and possibly symbolic entries. Column k, counted from
        0, is the letter k + 1.
    depth : int
        The length of the longest word.

    Returns
    -------
    Expansion
        In words. ``.log().in_brackets()`` gives the log-signature.

    Examples
    --------
    >>> from sympy import Symbol
    >>> corner = signature([[0, 0], [1, 0], [1, Symbol("a")]], depth=2)
    >>> corner["12"], corner["21"]
    (a, 0)
    >>> corner.log().in_brackets()
    Expansion({"1": 1, "2": a, "12": a/2}, depth=2, basis="brackets")
    """
    depth, variables = as_count(depth, "The depth"), _RandomVariables()
    rows = [
        [variables.scalar(as_expression(x, "a coordinate")) for x in row] for row in _rows(points)
    ]
    steps = [
        without_zeros({(k,): b - a for k, (a, b) in enumerate(zip(start, end, strict=True), 1)})
        for start, end in zip(rows, rows[1:], strict=False)
    ]
    moving = len(set().union(*steps))
    if len(steps) > depth or any(len(step) == moving for step in steps):
        require(4 * capped_power(moving, depth), f"The signature to depth {depth}")
    words = Exponentials([step for step in steps if step], depth, _size).in_words()
    terms = {word: variables.restored(value) for word, value in words.items()}
    return Expansion.from_terms(terms, Extent.through(depth, "length"), "words")


def _rows(points: object) -> list[list[object]]:
    advice = "Give one row for each point, as in [[0, 0], [1, 2]], or [[0], [1]] on a line."
    rows = points.tolist() if isinstance(points, MatrixBase) else _listed(points)
    listed = [_listed(row) for row in rows or ()]
    if rows is None or None in listed:
        raise InvalidTypeError(f"{brief(points)} is not a list of points. {advice}")
    found = [row for row in listed if row is not None]
    lengths = sorted(set(map(len, found)))
    if lengths in ([], [0]):
        raise InvalidValueError(f"A path needs a point with a coordinate. {advice}")
    if len(lengths) > 1:
        raise InvalidValueError(
            f"Some points have {lengths[0]} coordinates and others {lengths[-1]}. {advice}"
        )
    return found


def _listed(items: object) -> list[object] | None:
    """None for what is not an ordered collection."""
    if isinstance(items, MatrixBase):
        return list(items) if 1 in items.shape else None
    if isinstance(items, str | bytes | dict | set | frozenset) or not isinstance(items, Iterable):
        return None
    return list(items)


def _size(value: Scalar) -> int:
    """Whole numbers are far quicker in the kernel's loops than any other scalar."""
    cost = arithmetic.multiplication_cost(value)
    return cost if type(value) is int else 2 * cost


class _RandomVariables:
    """Lets Symbols stand in for the random variables in coefficients, which commute as they do."""

    def __init__(self) -> None:
        self.symbols: dict[Expr, Dummy] = {}

    def hidden(self, x: Expr, words_too: bool = False) -> Expr:
        for atom in x.atoms(Lettered):
            is_variable = isinstance(atom, NonScalar) and not isinstance(atom, LetteredPair)
            if is_variable and (words_too or type(atom) is not Word) and atom not in self.symbols:
                self.symbols[atom] = Dummy()
        chosen = {a: s for a, s in self.symbols.items() if words_too or type(a) is not Word}
        return x.xreplace(chosen) if chosen else x

    def scalar(self, x: Expr) -> Scalar:
        return to_scalar(as_scalar(self.hidden(x, words_too=True)))

    def restored(self, value: Scalar) -> Expr:
        expr = to_sympy(value)
        if not self.symbols:
            return expr
        atoms = {symbol: atom for atom, symbol in self.symbols.items()}
        return arithmetic.join(arithmetic.split(expr.xreplace(atoms)))
