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
from ..scalars.coefficients import Scalar, size_of, summands, to_scalar
from ..scalars.decisions import decide_zero
from ..scalars.exact import brief, holds_non_scalar, require_exact
from ..words.bridge import to_vector
from ..words.long_sums import printable
from ..words.word import Word, word_sum

# One coefficient: {the letters of a word, or a product of integrals or held values: scalar}.
Parts = dict[Letters | Expr, Scalar]
# {w: the coefficient of V_w}.
Series = dict[Letters, Parts]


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
        require(len(x) * len(y), "This product")
        for first, a in x.items():
            for second, b in y.items():
                if first not in left or second not in right:
                    add_into(total, split(join({first: 1}) * join({second: 1})), a * b)
    return total


def product(x: Series, y: Series, extent: Extent) -> Series:
    """Indices are concatenated, and those outside the extent are dropped."""
    groups: dict[tuple[int, int], list[Letters]] = {}
    for v in y:
        groups.setdefault((len(v), v.count(0)), []).append(v)
    total = GrowingSeries("This series")
    for u, first in progress(x.items(), "product"):
        for group in groups.values():
            for v in group if u + group[0] in extent else ():
                total.add(u + v, multiply(first, y[v]))
    return total.without_zeros()


class GrowingSeries:
    """A sum that is refused once the terms that it holds pass the size limit."""

    def __init__(self, work: str) -> None:
        self._series, self._work, self._held = Series(), work, 0

    def add(self, word: Letters, parts: Parts, factor: int = 1) -> None:
        target = self._series.setdefault(word, {})
        before = sum(size_of(target[key]) for key in parts if key in target)
        add_into(target, parts, factor)
        if growth := sum(size_of(target[key]) for key in parts) - before:
            self._held += term_cost(growth, len(word))
            require(self._held + len(self._series), self._work)

    def without_zeros(self) -> Series:
        return {w: kept for w, parts in self._series.items() if (kept := without_zeros(parts))}


def brackets_to_words(series: Series) -> Series:
    brackets, total = Brackets(), GrowingSeries("This series in words")
    for lyndon, parts in progress(series.items(), "brackets"):
        for word, count in brackets(lyndon).items():
            total.add(word, parts, count)
    return total.without_zeros()


def words_to_brackets(series: Series, on_lyndon_words: bool = False) -> Series:
    """A bracket is its Lyndon word plus larger words, so the least word that is left decides.

    With ``on_lyndon_words`` the series is known to be Lie, and is given on every Lyndon word and
    no other. Otherwise this raises, naming a word, unless the series is Lie.
    """
    brackets, found = Brackets(), Series()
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
        if on_lyndon_words:
            bracket = {larger: count for larger, count in bracket.items() if larger in rest}
        require(len(rest) + len(bracket) * len(parts), "This series in brackets")
        if new := [larger for larger in bracket if larger not in rest]:
            waiting = sorted_words([*waiting, *new])[::-1]
        for larger, count in bracket.items():
            add_into(rest.setdefault(larger, {}), parts, -count)
    return found


def _require_zero(word: Letters, parts: Parts) -> None:
    answers = {decide_zero(value) for value in parts.values()}
    if answers == {True}:
        return
    name = str(Word._from_letters(word)).removeprefix("Word(")[:-1] if word else '""'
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
