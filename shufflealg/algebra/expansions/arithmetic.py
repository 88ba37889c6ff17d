"""Products of series in the vector fields and changes of their basis, on dicts."""

from sympy import Add, Expr, Mul, S

from ...kernel.lie.brackets import Brackets
from ...kernel.lie.lyndon import is_lyndon
from ...kernel.words import shuffles
from ...kernel.words.extents import Extent
from ...kernel.words.letters import Letters, sorted_words
from ...kernel.words.vectors import add_into, without_zeros
from ...runtime.errors import InvalidValueError, ShuffleAlgError, TooLargeError
from ...runtime.progress import progress
from ...runtime.size_limits import require, term_cost
from ..scalars.coefficients import Coefficient, Scalar, summands, to_scalar
from ..scalars.decisions import decide_zero
from ..scalars.exact import brief, holds_non_scalar, require_exact
from ..words.bridge import to_vector
from ..words.long_sums import printable
from ..words.word import Word, word_sum

# One coefficient: {the letters of a word, or a product of integrals or held values: scalar}.
Parts = dict[Letters | Expr, Scalar]
# {w: the coefficient of V_w}.
Series = dict[Letters, Parts]

# A term of the size limit pays for this many products of two rational coefficients.
_PRODUCTS_PER_TERM = 2
# A coefficient takes as much memory as this many terms, besides its own.
_TERMS_PER_COEFFICIENT = 3


def split(value: Expr) -> Parts:
    if value.is_Rational:
        return {(): to_scalar(value)} if value else {}
    try:
        return dict(to_vector(value).items())
    except TooLargeError:
        raise
    except ShuffleAlgError:  # integrals, or values of unknown maps
        require_exact(value)
        if not value.is_commutative:
            raise
    parts: Parts = {}
    for term in Add.make_args(value.expand()):
        symbols = Mul(*(factor for factor in Mul.make_args(term) if holds_non_scalar(factor)))
        scalar = Mul(*(factor for factor in Mul.make_args(term) if not holds_non_scalar(factor)))
        key = () if symbols is S.One else symbols.letters if type(symbols) is Word else symbols
        add_into(parts, {key: to_scalar(scalar)})
    return parts


def join(parts: Parts) -> Expr:
    if parts.keys() <= {()}:
        return Add(*summands(parts.get((), 0)))
    words = word_sum({key: value for key, value in parts.items() if isinstance(key, tuple)})
    others = [
        term * key
        for key, value in parts.items()
        if not isinstance(key, tuple)
        for term in summands(value)
    ]
    return printable(Add(words, *others)) if others else words


def multiply(x: Parts, y: Parts) -> Parts:
    """Words are shuffled, and any other product stays a product."""
    if len(x) == 1 and () in x:
        x, y = y, x
    if len(y) == 1 and () in y:
        return {key: value * y[()] for key, value in x.items()}
    left, right = ({w: c for w, c in z.items() if isinstance(w, tuple)} for z in (x, y))
    total: Parts = dict(shuffles.shuffle(left, right).items())
    if len(left) < len(x) or len(right) < len(y):
        require(50 * len(x) * len(y), "This product")
        for first, a in x.items():
            for second, b in y.items():
                if first not in left or second not in right:
                    add_into(total, split(join({first: 1}) * join({second: 1})), a * b)
    return total


class Products:
    """Multiplies series, and counts the work of all its products against the size limit."""

    def __init__(self) -> None:
        self.work = 0

    def __call__(self, x: Series, y: Series, extent: Extent) -> Series:
        """Indices are concatenated, and those outside the extent are dropped."""
        groups: dict[tuple[int, int], list[tuple[Letters, Parts, int]]] = {}
        for v, second in y.items():
            groups.setdefault((len(v), v.count(0)), []).append((v, second, _cost(second)))
        total: Series = {}
        held = 0
        for u, first in progress(x.items(), "product"):
            cost = _cost(first)
            for group in groups.values():
                self.work += 1
                for v, second, other_cost in group if u + group[0][0] in extent else ():
                    parts, target = multiply(first, second), total.setdefault(u + v, {})
                    held -= len(target)
                    add_into(target, parts)
                    held += len(target)
                    self.work += term_cost(max(cost * other_cost, len(parts)), len(u) + len(v))
                    size = held + _TERMS_PER_COEFFICIENT * len(total)
                    require(max(self.work // _PRODUCTS_PER_TERM, size), "This series")
        return {word: kept for word, parts in total.items() if (kept := without_zeros(parts))}


def _cost(parts: Parts) -> int:
    return sum(
        multiplication_cost(value) * (1 if isinstance(key, tuple) else 10)
        for key, value in parts.items()
    )


def multiplication_cost(value: Scalar) -> int:
    """How many times slower a product with this scalar is than one of small whole numbers."""
    if isinstance(value, Coefficient):
        return (4 + len(value.top)) * (1 + 2 * len(value.below))
    return 1 + (value.numerator.bit_length() + value.denominator.bit_length()) // 1024


def brackets_to_words(series: Series) -> Series:
    brackets, total, held = Brackets(), Series(), 0
    for lyndon, parts in progress(series.items(), "brackets"):
        bracket = brackets(lyndon)
        require(held := held + len(bracket) * (3 + _cost(parts)) // 6, "This series in words")
        for word, count in bracket.items():
            add_into(total.setdefault(word, {}), parts, count)
    return total


def words_to_brackets(series: Series, on_lyndon_words: bool = False) -> Series:
    """A bracket is its Lyndon word plus larger words, so the least word that is left decides.

    With ``on_lyndon_words`` the series is known to be Lie, and is given on every Lyndon word and
    no other. Otherwise this raises, naming a word, unless the series is Lie.
    """
    brackets, found, held = Brackets(), Series(), 0
    rest = {word: dict(parts) for word, parts in series.items()}
    waiting = sorted_words(rest)[::-1]
    while waiting:
        word = waiting.pop()
        if not (parts := without_zeros(rest[word])):
            continue
        if not is_lyndon(word):
            _require_zero(word, parts)
            continue
        found[word], bracket = parts, brackets(word)
        held += len(bracket) // 2
        if on_lyndon_words:
            bracket = {larger: count for larger, count in bracket.items() if larger in rest}
        require(held := held + len(bracket) * _cost(parts) // 6, "This series in brackets")
        if new := [larger for larger in bracket if larger not in rest]:
            waiting = sorted_words([*waiting, *new])[::-1]
        for larger, count in bracket.items():
            add_into(rest.setdefault(larger, {}), parts, -count)
    return found


def _require_zero(word: Letters, parts: Parts) -> None:
    answers = {decide_zero(value) for value in parts.values()}
    if answers == {True}:
        return
    name = str(Word.from_letters(word)).removeprefix("Word(")[:-1] if word else '""'
    failure = (
        f"it first fails at the word {name}, where no bracket accounts for {brief(join(parts))}"
    )
    if not all(isinstance(key, tuple) for key in parts):
        raise InvalidValueError(
            f"This is not a Lie series as it is written: {failure}. If that is 0 as a random "
            "variable, rewrite the series with to_lyndon first. Otherwise keep it in words."
        )
    opening = "This is not" if False in answers else "This cannot be shown to be"
    raise InvalidValueError(f"{opening} a Lie series: {failure}. Keep it in words.")
