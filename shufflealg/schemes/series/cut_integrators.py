"""An integrator as a finite formula: the words that one step holds."""

from ...algebra.scalars.arguments import as_count
from ...kernel.words.letters import Letters, rearrangements
from ...runtime.errors import InvalidValueError
from ...runtime.size_limits import require
from ...stochastic.alphabets import Alphabet
from ...stochastic.spaces import WordSpace
from .basis import words_of_grades
from .map_coefficients import Inverse, Inversion, MapCoefficients

#: Any other series that must be cut keeps strong and weak order 2 through this variance grade.
DEFAULT_KEEP = 5


class CutIntegrator(MapCoefficients):
    """The coefficients with f⁻¹ expanded through the grade ``keep``, or through the default."""

    keep: int

    def __init__(self, maps: Inversion, alphabet: Alphabet, keep: object = None) -> None:
        super().__init__(maps, alphabet, last_grade(maps, keep))
        self.is_cut = maps.inverse is not Inverse.NONE

    def words(self, work: str) -> list[Letters]:
        """All w but the empty word whose V_w a step may hold."""
        return self.words_between(1, max(self.keep, self.maps.last_mean), self.maps.grading, work)

    def words_between(self, first: int, last: int, grading: str, work: str) -> list[Letters]:
        """The words of these grades, unless their coefficients are too many to hold."""
        if first > last:
            return []
        words = words_of_grades(self.alphabet, first, last, grading)
        # Only through the grade keep does a coefficient hold rearrangements of its word.
        kept, letters = min(self.keep, last), self.alphabet.letters
        mixed = rearrangements(letters[k % len(letters)] for k in range(kept))
        require(WordSpace(self.alphabet, kept, grading).dimension * mixed, work)
        return words


def last_grade(maps: Inversion, keep: object) -> int:
    """The grade through which a step expands f⁻¹."""
    last = max(maps.depth + 2, maps.series_grade) if keep is None else as_count(keep, "keep")
    if last <= maps.depth:
        raise InvalidValueError(
            f"keep={keep} cuts every method of depth {maps.depth} down to Taylor's or less. "
            f"Use keep={maps.depth + 1} or more."
        )
    return maps.series_grade if maps.inverse is Inverse.NONE else last
