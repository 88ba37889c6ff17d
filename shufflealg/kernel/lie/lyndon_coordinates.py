"""The coefficients of a Lie polynomial in standard Lyndon brackets, by Lazard's elimination.

If b is the largest letter, a Lie polynomial without a term b is a Lie polynomial in the brackets
[...[[x, b], b], ..., b]. Those become new letters, spelled x b ... b, until each word is one
letter. No bracket is ever multiplied out. The content of a word is the multiset of its letters.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import comb

from ...runtime.progress import progress
from ..moments.states import Element
from ..words.letters import Letters
from ..words.vectors import Vector

# A letter is spelled as a string, so that letters compare as the Lyndon words they stand for.
Spelled = tuple[str, ...]


def lyndon_coordinates(lie_polynomial: Vector) -> Vector:
    """The polynomial must be Lie, and its letters small ints."""
    spelled = ((tuple(map(chr, word)), value) for word, value in lie_polynomial.items())
    groups = progress(_by_content(spelled), "brackets")
    return {word: value for group in groups for word, value in _coordinates_of_content(group)}


def _coordinates_of_content(words: Vector) -> Iterator[tuple[Letters, Element]]:
    """The same for spelled words of one content. Only those that start with its least letter
    matter: Lyndon words start so, and elimination keeps the start of a word."""
    waiting = [words]
    while waiting:
        part = waiting.pop()
        word = next(iter(part))
        largest = max(word)
        if word.count(largest) >= len(word) - 1:  # x b ... b is the only such word
            yield tuple(map(ord, "".join(word))), part[word]
        else:
            waiting += _by_content(_eliminate(part, largest, word.count(largest)))


def _by_content(terms: Iterable[tuple[Spelled, Element]]) -> list[Vector]:
    groups: defaultdict[Spelled, Vector] = defaultdict(dict)
    for word, value in terms:
        content = sorted(word)
        if word[0] == content[0] and value:
            groups[tuple(content)][word] = value
    return list(groups.values())


def _eliminate(vector: Vector, b: str, count: int) -> Iterator[tuple[Spelled, Element]]:
    """Rewrite words that hold ``count`` letters b in the new letters x b ... b.

    A word is packed into an int. Each other letter x has a field, with the number of letters b
    after it in the low bits and its rank above them.
    """
    first = next(iter(vector))
    others, bits = sorted(set(first) - {b}), count.bit_length()
    width = bits + (len(others) - 1).bit_length()
    field_of = {x: rank << bits for rank, x in enumerate(others)}
    packed = {}
    for word, value in vector.items():
        key = 0
        for letter in word:
            key = key + 1 if letter == b else key << width | field_of[letter]
        packed[key] = value
    shifts = range(0, width * (len(first) - count), width)
    for shift in shifts[:-1]:
        _move_left(packed, shift, (1 << bits) - 1, (1 << width) - 1 << shift)
    spelling = {field + k: x + b * k for x, field in field_of.items() for k in range(count + 1)}
    mask = (1 << width) - 1
    columns = [[spelling[key >> shift & mask] for key in packed] for shift in reversed(shifts)]
    return zip(zip(*columns, strict=True), packed.values(), strict=True)


def _move_left(packed: dict[int, Element], shift: int, mask: int, step: int) -> None:
    """x b**k is the sum of C(k, j) b**j [x b**(k - j)], so j letters b join the field before."""
    for key, value in [term for term in packed.items() if term[0] >> shift & mask]:
        k = key >> shift & mask
        for j in range(1, k):
            key += step
            packed[key] = packed.get(key, 0) + comb(k, j) * value
        key += step
        packed[key] = packed.get(key, 0) + value
