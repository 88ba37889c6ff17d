"""When a finite check convolves by the definition, and what it says when it does not.

The quick routes of ``Evaluation`` multiply power series and shuffle nothing, so they would take
for granted an identity such as exp⋆(log⋆(id)) = id. They serve only where the definition is slow.
"""

from collections.abc import Iterable
from itertools import accumulate

from ...algebra.maps.endomorphism import Endomorphism
from ...printing.texts import Text
from ...stochastic.alphabets import Alphabet

# By the definition a word of length n takes about 4**n products. These choose a route, and refuse
# nothing.
_STEPS_FOR_MAPS = 10**6
_STEPS_FOR_MOMENTS = 5 * 10**4


def longest_by_definition(alphabet: Alphabet, for_moments: bool = False) -> int:
    """The length through which maps are applied by the definition of convolution."""
    most = _STEPS_FOR_MOMENTS if for_moments else _STEPS_FOR_MAPS
    steps = accumulate((4 * len(alphabet.letters)) ** length for length in range(12))
    return max(sum(total <= most for total in steps) - 1, 3)


def _has_quick_route(X: Endomorphism) -> bool:
    return (X._is_convolved and X._in_cuts) or any(map(_has_quick_route, X._parts))


def shortcuts_used(
    maps: Iterable[Endomorphism], alphabet: Alphabet, length: int, for_moments: bool = False
) -> tuple[Text, ...]:
    """What a check on words of at most this length assumes."""
    longest = longest_by_definition(alphabet, for_moments)
    if length <= longest or not alphabet._algebra.keeps_letters:
        return ()
    if not any(map(_has_quick_route, maps)):
        return ()
    where = "" if for_moments else f" on words of more than {longest} letters"
    return (Text("convolutions%s follow the formula by descents", where),)
