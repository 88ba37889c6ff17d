"""The best approximation of an iterated integral by polynomials in shorter ones."""

from fractions import Fraction
from typing import Any

from sympy import QQ, Expr, Symbol, Tuple
from sympy.polys.matrices import DomainMatrix

from ..algebra.arguments import as_grade
from ..algebra.coefficients import T
from ..algebra.maps.base import Endomorphism
from ..algebra.maps.evaluation import Evaluation
from ..algebra.scalars import t
from ..kernel import shuffles
from ..kernel.letters import Letters, has_named, odd_letters, weight
from ..kernel.lyndon import is_lyndon, monomial_of, multiply_out
from ..kernel.moment_table import unit_moments
from ..kernel.vectors import Vector, add_into
from ..printing.spelling import Speller, Spelling
from ..runtime.caches import bounded_cache
from ..runtime.errors import InvalidValueError
from ..runtime.size_limits import require
from .spaces import Alphabet, WordSpace


class ProductProjection(Endomorphism):
    """On words of length n + 1, the L² projection onto the words of length at most n and the
    shuffles of two non-empty words of total length n + 1, with coefficients in t. Elsewhere 0.

    Which words are available depends on the alphabet. If ``letters`` is empty, the alphabet is
    that of the word space in use or, on a lone word, the word's own letters.
    """

    keeps_letters = False
    ignores_names = False

    def __new__(cls, depth: Any, letters: Any = ()) -> Any:
        letters = Alphabet(letters).letters if len(letters) else ()
        return Expr.__new__(cls, as_grade(depth, "The depth", 1), Tuple(*letters))

    @property
    def has_symbolic_grade(self) -> bool:
        return not self.args[0].is_Integer

    def word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        depth, given = self.args
        if self.has_symbolic_grade:
            raise InvalidValueError(f"{self} has a symbolic depth. Put in a number with subs.")
        if len(word) != depth + 1:
            return {}
        if not given and isinstance(evaluation.setting, Alphabet):
            given = Tuple(*evaluation.setting.letters)
        if has_named(word) or not all(letter.is_Integer for letter in given):
            raise InvalidValueError(
                "The projection depends on whether named letters are equal. Use numbered letters."
            )
        letters = tuple(map(int, given)) or tuple(sorted(set(word)))
        if not set(word) <= set(letters):
            raise InvalidValueError(
                f"This projection is over the letters {letters}; {word} is not."
            )
        return _projections(letters, len(word), odd_letters(word))[word]

    def may_depend_on(self, symbol: Symbol) -> bool:
        return bool(symbol == t)

    def _eval_subs(self, old: Expr, new: Expr) -> Any:
        if old == t:
            return self.pointwise(t, 0, new)
        return self.func(self.args[0]._subs(old, new), self.args[1])

    def _eval_simplify(self, **options: Any) -> Any:
        return self

    def spell(self, speller: Speller) -> str:
        depth, letters = self.args
        if speller.dialect == "python":
            n, alphabet = speller.show(depth), f", {list(letters)}" * bool(letters)
            return f"(Integrator.projected({n}{alphabet}).flow - truncation({n}))"
        return speller.fill(Spelling("", "Π[%s]", r"\Pi_{%s}"), speller.show(depth))


@bounded_cache(32)
def _projections(letters: Letters, length: int, odd: frozenset[int]) -> dict[Letters, Vector]:
    """All words of one parity class are projected together, as they share their normal equations.

    The spanning set is dependent, since J_0 = t. Monomials in the Lyndon words other than 0 span
    the same space and are independent (Radford's theorem).
    """
    space = WordSpace(letters, range(length + 1))
    require(space.dimension**3 // 8 ** (len(letters) - 1), f"Projecting on {space}", "entries")
    words = [word for word in space.letter_tuples if odd_letters(word) == odd]
    targets = [word for word in words if len(word) == length]
    leading = [
        word
        for word in words
        if (0,) not in dict(monomial_of(word)) and not (len(word) == length and is_lyndon(word))
    ]
    basis = [multiply_out(monomial_of(word), shuffles.shuffle) for word in leading]
    projections: dict[Letters, Vector] = {word: {} for word in targets}
    if not basis:
        return projections
    normal_matrix = _moments(basis, basis)
    solution = normal_matrix.lu_solve(_moments(basis, [{word: 1} for word in targets]))
    for (row, column), value in solution.to_dok().items():
        power = (weight(targets[column]) - weight(leading[row])) // 2
        share = Fraction(int(value.numerator), int(value.denominator))
        add_into(projections[targets[column]], basis[row], share * T**power)
    return projections


def _moments(left: list[Vector], right: list[Vector]) -> DomainMatrix:
    """At t = 1."""
    rows = [
        [QQ(*row.get(j, 0).as_integer_ratio()) for j in range(len(right))]
        for row in unit_moments(left, right)
    ]
    return DomainMatrix(rows, (len(left), len(right)), QQ)
