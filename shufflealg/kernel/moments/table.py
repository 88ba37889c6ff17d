"""Second moments between two families of integer combinations of words, under
standard Brownian motion. A Gram matrix comes about ten times faster than by ``PairMoments``.

The peeling of ``brownian`` is run forwards, so only the non-zero entries of the table arise.
Values are E[x y] at t = 1 times ``moment_denominator``; each combination has a single weight.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from ...runtime.progress import progress
from ...runtime.size_limits import number_cost, require
from ..words.letters import Letters, odd_letters

IntegerVector = Mapping[Letters, int]

# Whole rows pay only for short words, which also bounds the depth of their recursion.
_LONGEST_IN_ROWS = 24
# Rows are used if they are at most this many times longer than the words that are wanted.
_SPARSEST = 64
_MOST_STORED = 4 * 10**6


def second_moments(
    left: Sequence[IntegerVector], right: Sequence[IntegerVector]
) -> Iterator[dict[int, int]]:
    """For each combination on the left, {index on the right: non-zero moment}."""
    table = _Table(set().union(*left), set().union(*right))
    return between_vectors(left, right, table.codes, table.rows)


def between_vectors(
    left: Sequence[IntegerVector],
    right: Sequence[IntegerVector],
    codes: Mapping[Letters, int],
    rows: Callable[[Letters], Iterable[Mapping[int, int]]],
) -> Iterator[dict[int, int]]:
    """Extend a table on words to combinations. ``rows(u)`` add up to {code of v: entry}."""
    holders: dict[int, list[tuple[int, int]]] = {}
    for index, vector in enumerate(right):
        for word, coefficient in vector.items():
            holders.setdefault(codes[word], []).append((index, coefficient))
    for vector in left:
        against_words: dict[int, int] = {}
        for word, coefficient in vector.items():
            for row in rows(word):
                _add_multiple(against_words, row, coefficient)
        moments: dict[int, int] = {}
        for code, value in against_words.items():
            if value and code in holders:
                for index, coefficient in holders[code]:
                    moments[index] = moments.get(index, 0) + value * coefficient
        yield {index: value for index, value in moments.items() if value}


class _Table:
    """Rows {code of v: moment of u and v}. A code has one non-zero digit for each letter."""

    def __init__(self, left: set[Letters], right: set[Letters]) -> None:
        letters = sorted(set().union(*left, *right))
        self.base = len(letters) + 1
        self.digit = {letter: place for place, letter in enumerate(letters, 1)}
        self.codes = {word: self._code(word) for word in right}
        self.pairs = [self._code((a, a)) for a in letters if a != 0]
        by_length: dict[int, list[Letters]] = {}
        for word in right:
            by_length.setdefault(len(word), []).append(word)
        short = max(map(len, left), default=0) <= _LONGEST_IN_ROWS
        self.whole_lengths = []
        self.scattered: dict[frozenset[int], list[Letters]] = {}
        for length, words in by_length.items():
            if short and self._is_dense(length, len(words)):
                self.whole_lengths.append(length)
            else:
                for word in words:
                    self.scattered.setdefault(odd_letters(word), []).append(word)
        self.known: dict[tuple[Letters, int], dict[int, int]] = {}
        self.stored = 0

    def _is_dense(self, length: int, words: int) -> bool:
        return length <= _LONGEST_IN_ROWS and len(self.digit) ** length <= _SPARSEST * words

    def _code(self, word: Letters) -> int:
        code = 0
        for letter in word:
            code = code * self.base + self.digit[letter]
        return code

    def rows(self, u: Letters) -> list[dict[int, int]]:
        if self.stored > _MOST_STORED:
            self.known, self.stored = {}, 0
        rows = [self._row(u, length) for length in self.whole_lengths]
        if self.scattered:
            if (u, -1) not in self.known:
                partners = self.scattered.get(odd_letters(u), ())
                self._store(u, -1, {self.codes[v]: _pair_moment(u, v) for v in partners})
            rows.append(self.known[u, -1])
        return rows

    def _store(self, u: Letters, length: int, row: dict[int, int]) -> dict[int, int]:
        self.known[u, length] = row
        self.stored += len(row) + 4
        return row

    def _row(self, u: Letters, length: int) -> dict[int, int]:
        """The moments of u with every word of this length."""
        if (u, length) in self.known:
            return self.known[u, length]
        row: dict[int, int] = {} if u or length else {0: 1}
        # Words that end in 0 or in different pairs are distinct, so these entries are all new.
        if length > 1:
            shift = self.base**2
            shorter = self._row(u, length - 2)
            for pair in self.pairs:
                row.update({code * shift + pair: value for code, value in shorter.items()})
        if length and 0 in self.digit:
            base, time = self.base, self.digit[0]
            shorter = self._row(u, length - 1)
            row.update({code * base + time: 2 * value for code, value in shorter.items()})
        if u and u[-1] == 0:
            _add_multiple(row, self._row(u[:-1], length), 2)
        elif u:
            if length:
                self._add_extended(row, u[:-1], length, u[-1])
            if len(u) > 1 and u[-2] == u[-1]:
                _add_multiple(row, self._row(u[:-2], length), 1)
        return self._store(u, length, row)

    def _add_extended(self, row: dict[int, int], u: Letters, length: int, letter: int) -> None:
        base, digit, known = self.base, self.digit[letter], row.get
        for code, value in self._row(u, length - 1).items():
            code = code * base + digit
            row[code] = known(code, 0) + 2 * value


def _pair_moment(u: Letters, v: Letters) -> int:
    """One entry alone, for words that are too long or too few for whole rows."""
    require(number_cost(2 * len(v), len(u) + len(v)), "This moment")
    rows: list[list[int]] = []  # the last two
    places = range(len(u) + 1)
    for i in progress(places, "moment") if len(u) > _LONGEST_IN_ROWS else places:
        a, row = u[i - 1] if i else None, list[int]()
        for j in range(len(v) + 1):
            b = v[j - 1] if j else None
            value = int(i == j == 0)
            if a == 0:
                value += 2 * rows[-1][j]
            elif i > 1 and a == u[i - 2]:
                value += rows[-2][j]
            if b == 0:
                value += 2 * row[j - 1]
            elif j > 1 and b == v[j - 2]:
                value += row[j - 2]
            if a and a == b:
                value += 2 * rows[-1][j - 1]
            row.append(value)
        rows = [*rows[-1:], row]
    return rows[-1][-1]


def _add_multiple(total: dict[int, int], row: Mapping[int, int], factor: int) -> None:
    """``add_into`` for integers, with no copy between: the table spends most of its time here."""
    if not total and factor == 1:
        total.update(row)
        return
    known = total.get
    for code, value in row.items():
        total[code] = known(code, 0) + factor * value
