"""Series for every number d of noises: each named letter of a term is summed from 1 to d.

The letters of a term are ``indices`` in the order in which they first appear, so equal series in
words have equal terms. A Lie series is kept in Dynkin's form, since a Lyndon basis would depend on
the values of the letters: the word a b ... c stands for [V_a, [V_b, ... V_c]].
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, product
from typing import Any, NamedTuple

from sympy import Add, Basic, Expr, KroneckerDelta, Mul, S, Symbol

from ...kernel.lie.brackets import left_bracketing
from ...kernel.lie.lyndon import is_lyndon
from ...kernel.words.extents import Extent
from ...kernel.words.letters import Letter, Letters, has_named, is_named
from ...printing.spelling import Speller, Spelling
from ...runtime.errors import InvalidValueError
from ...runtime.progress import progress
from ...runtime.size_limits import capped_power, require
from ..scalars.arguments import Exact
from ..scalars.decisions import decide_zero
from ..words.index_sums import contractions, indices, needs_a_number
from . import arithmetic
from .arithmetic import GrowingSeries, Series, join, split
from .context import Context
from .field_series import Expansion, as_coefficient, spell_field

_Terms = Iterable[tuple[Letters, Expr]]

_SUM = Spelling("", "Σ[%s=%s…%s] ", r"\sum_{%s=%s}^{%s} ")


class ShownSum(NamedTuple):
    """One term as a paper writes it. ``ranges`` has the indices that start at 0 and at 1."""

    word: Letters
    coefficient: Expr
    ranges: tuple[tuple[int, tuple[Symbol, ...]], ...]


class SummedExpansion(Expansion):
    """What ``Expansion`` gives when its alphabet has a symbolic number of noises."""

    @property
    def _noises(self) -> Expr:
        return self.alphabet.noises

    @classmethod
    def _is_index(cls, word: Letters, basis: str) -> bool:
        if any(letter != 0 and not is_named(letter) for letter in word):
            raise needs_a_number("A term with a numbered noise", "d")
        return bool(word) or basis == "words"

    @classmethod
    def _from_terms(cls, terms: Any, extent: Extent, basis: str, context: Any = None) -> Expansion:
        merged = _normalised(terms.items(), basis)
        if context.is_summed:
            return super()._from_terms(merged, extent, basis, context)
        series = _numbered(merged.items(), range(1, context.alphabet.noises + 1), basis)
        values = {word: join(parts) for word, parts in series.items()}
        return Expansion._from_terms(values, extent, basis, Context.of(None, context.is_whole))

    def _hashable_content(self) -> tuple[Basic, ...]:
        return *super()._hashable_content(), self._noises

    def _eval_subs(self, old: Basic, new: Basic) -> Any:
        """The indices are bound, and all else is SymPy's way."""
        return self if any(old in word for word in self._terms if old != 0) else None

    def _replaced_context(self, result: Expansion, *values: Any, **options: Any) -> Context:
        return Context.of(result.alphabet, self._context.is_whole)

    @property
    def free_symbols(self) -> set[Symbol]:
        return {*super().free_symbols}.difference(*self._terms)

    # Coefficients.

    def __contains__(self, word: Any) -> bool:
        return self[word] != 0

    def _coefficient(self, word: Letters) -> Expr:
        if word not in self._extent:
            self._require_known(word)
            return S.Zero
        if self.basis == "words":
            return join(split(self._at(word)))
        if has_named(word) or not is_lyndon(word):
            raise InvalidValueError(
                "A Lie series for every number of noises has a coefficient only for a Lyndon word "
                'of numbered letters, such as "12". See .items(), or use .in_words().'
            )
        terms = [item for item in self._terms.items() if len(item[0]) == len(word)]
        return join(_numbered(terms, sorted(set(word) - {0}), "brackets").get(word, {}))

    def _at(self, word: Letters) -> Expr:
        """The sum of the terms that give this word, with deltas where its letters must be equal."""
        found = []
        for own, value in self._terms.items():
            if _times_in(own) == _times_in(word):
                pairs = [pair for pair in zip(own, word, strict=True) if pair[0] != 0]
                values = dict(reversed(pairs))
                deltas = (KroneckerDelta(values[index], letter) for index, letter in pairs)
                found.append(Mul(*deltas, value.xreplace({a: S(b) for a, b in values.items()})))
        return Add(*found)

    def applyfunc(self, function: Callable[[Expr], object]) -> Expansion:
        """The function sees the whole coefficient of a word, with deltas for its equal letters."""
        names, terms = indices(self.depth), {}
        for times in dict.fromkeys(map(_times_in, self._terms)):
            fresh = iter(names)
            word = tuple(0 if is_time else next(fresh) for is_time in times)
            terms[word] = as_coefficient(function(self._at(word)))
        result = self._from_terms(terms, self._extent, self.basis, self._context)
        if self.basis == "brackets" and not _is_zero(result - self.in_words().applyfunc(function)):
            raise needs_a_number("A function of a Lie series that is not linear", self._noises)
        if terms and function(S.Zero) != 0:
            raise needs_a_number("A function of the coefficients that changes 0", self._noises)
        return result

    # Arithmetic.

    def _words(self) -> Series:
        if self.basis == "words":
            return self._split()
        return _split_all(_normalised(_multiplied_out(self._terms.items()), "words").items())

    def in_brackets(self) -> Expansion:
        """The same series in brackets that are nested to the right. It must be a Lie series."""
        if self.basis == "brackets":
            return self
        result = self._lie_part()
        if not _is_zero(result - self):
            raise InvalidValueError("This is not a Lie series as it is written. Keep it in words.")
        return result

    def _lie_part(self) -> Expansion:
        """Dynkin's projection, which leaves a Lie series as it is."""
        terms = {w: join(split(value / len(w))) for w, value in self._terms.items() if w}
        return self._from_terms(terms, self._extent, "brackets", self._context)

    def _product(self, x: Series, y: Series, extent: Extent) -> Series:
        names = indices(2 * extent.depth)
        apart = dict(zip(names[: extent.depth], names[extent.depth :], strict=True))
        renamed = (_renamed(w, join(parts), apart) for w, parts in y.items() if w in extent)
        terms = arithmetic.product(x, _split_all(renamed), extent).items()
        return _split_all(_normalised(((w, join(parts)) for w, parts in terms), "words").items())

    def _coerced(self, other: Expansion | Exact) -> Expansion:
        series = super()._coerced(other)
        if isinstance(series, SummedExpansion):
            is_alike = series._noises == self._noises
        else:
            is_alike = not any(letter != 0 for word in series for letter in word)
        if not is_alike:
            raise needs_a_number("Combining it with a series in other noises", self._noises)
        context = self._context.joined(series._context)
        return self._from_terms(series._terms, series._extent, series.basis, context)

    def __radd__(self, other: Expansion | Exact) -> Expansion:
        return self + other

    def __rmul__(self, other: Expansion | Exact) -> Expansion:
        return self._coerced(other) * self if isinstance(other, Expansion) else self * other

    # Printing.

    def _named_terms(self) -> list[tuple[Letters, Expr]]:
        """With plain Symbols for the indices, of names that no other symbol in the series has."""
        names = [Symbol(index.name) for index in indices(self.depth, self.free_symbols)]
        renaming = dict(zip(indices(self.depth), names, strict=True))
        return [_renamed(word, value, renaming) for word, value in self._terms.items()]

    def _shown_sums(self) -> list[ShownSum]:
        """The terms, with indices from 0 wherever that saves terms."""
        renaming = dict(
            zip(indices(self.depth), indices(self.depth, self.free_symbols), strict=True)
        )
        shown = []
        for word, value, from_zero in _with_drift_joined(self._split(), self.basis):
            own = _indices_of(word)
            starts = [(low, [i for i in own if (i in from_zero) != low]) for low in (0, 1)]
            ranges = tuple((low, tuple(map(renaming.get, run))) for low, run in starts if run)
            shown.append(ShownSum(*_renamed(word, value, renaming), ranges))
        return shown

    def _spell_sums(self, speller: Speller, term: ShownSum) -> str:
        """The signs Σ in front of a term."""
        noises = speller.show(self._noises)
        return "".join(
            speller.fill(_SUM, ",".join(map(speller.show, run)), str(low), noises)
            for low, run in term.ranges
        )

    def _spell_field(self, speller: Speller, word: Letters) -> str:
        if self.basis == "words" or len(word) == 1:
            return spell_field(speller, word, "words")
        return f"[{self._spell_field(speller, word[:1])}, {self._spell_field(speller, word[1:])}]"

    def _spell_series(self, speller: Speller) -> str:
        terms = [(self._spell_sums(speller, x), x.coefficient, x.word) for x in self._shown_sums()]
        return self._spell_terms(speller, terms)


Expansion._summed_kind = SummedExpansion


def _times_in(word: Letters) -> tuple[bool, ...]:
    return tuple(letter == 0 for letter in word)


def _indices_of(word: Letters) -> list[Symbol]:
    return list(dict.fromkeys(filter(is_named, word)))


def _shape(word: Letters) -> list[int]:
    """The same for words that differ by the names of their indices. Time comes last."""
    own = _indices_of(word)
    return [own.index(letter) if is_named(letter) else len(word) for letter in word]


def _renamed(word: Letters, value: Expr, renaming: Any) -> tuple[Letters, Expr]:
    """A letter may also become a number."""
    letters = tuple(renaming.get(letter, letter) for letter in word)
    return letters, value.xreplace({old: S(new) for old, new in renaming.items() if old != new})


def _split_all(terms: _Terms) -> Series:
    total = GrowingSeries("This series")
    for word, value in terms:
        total.add(word, split(value))
    return total.without_zeros()


def _is_zero(series: Expansion) -> bool:
    return all(decide_zero(x) for parts in series._words().values() for x in parts.values())


def _normalised(terms: _Terms, basis: str) -> dict[Letters, Expr]:
    """Deltas are contracted, the letters are renamed, and the terms of one word are added."""
    found: dict[Letters, list[Expr]] = {}
    for given, whole in terms:
        has_deltas = whole.has(KroneckerDelta)
        for part, merged in (
            contractions(whole, _indices_of(given)) if has_deltas else [(whole, {})]
        ):
            word = tuple(merged.get(letter, letter) for letter in given)
            if basis == "brackets" and len(word) > 1:  # the innermost bracket is antisymmetric
                swapped = (*word[:-2], word[-1], word[-2])
                if swapped == word:
                    continue
                if _shape(swapped) < _shape(word):
                    word, part = swapped, join(split(-part))
            own = _indices_of(word)
            word, value = _renamed(word, part, dict(zip(own, indices(len(own)), strict=True)))
            found.setdefault(word, []).append(value)
    return {w: xs[0] if len(xs) == 1 else join(split(Add(*xs))) for w, xs in found.items()}


def _multiplied_out(brackets: _Terms) -> Iterator[tuple[Letters, Expr]]:
    for word, value in brackets:
        for letters, count in left_bracketing(word[::-1]).items():
            yield letters, (-1) ** (len(word) - 1) * count * value


def _numbered(terms: _Terms, noises: Sequence[Letter], basis: str) -> Series:
    """The sums written out, in words or in standard Lyndon brackets."""
    listed = list(terms if basis == "words" else _multiplied_out(terms))
    sizes = (capped_power(len(noises), len(_indices_of(word))) for word, _ in listed)
    require(max(sizes, default=0), "Writing out these sums")
    series = _split_all(
        _renamed(word, value, dict(zip(_indices_of(word), letters, strict=True)))
        for word, value in progress(listed, "sums")
        for letters in product(noises, repeat=len(_indices_of(word)))
    )
    return series if basis == "words" else arithmetic.words_to_brackets(series)


def _with_drift_joined(series: Series, basis: str) -> Iterator[tuple[Letters, Expr, list[Symbol]]]:
    """Each term with its indices that run from 0, and so take in later terms of the series."""
    for word in sorted(series, key=lambda w: (len(w), w.count(0))):
        if not (parts := series[word]):
            continue
        value, free = join(parts), [a for a in _indices_of(word) if word.count(a) == 1]
        times = (zeros for n in range(len(free)) for zeros in combinations(free, n + 1))
        timed = (_renamed(word, value, dict.fromkeys(zeros, 0)) for zeros in times)
        gained = _split_all(_normalised(timed, basis).items())
        is_shorter = gained and all(gained[w].items() <= series.get(w, {}).items() for w in gained)
        for w in gained if is_shorter else ():
            series[w] = {key: x for key, x in series[w].items() if key not in gained[w]}
        yield word, value, free if is_shorter else []
