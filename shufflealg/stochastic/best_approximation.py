"""The best approximation of an iterated integral by polynomials in shorter ones."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from sympy import Expr, S, Symbol, Tuple
from sympy.polys.constructor import construct_domain
from sympy.polys.matrices import DomainMatrix

from ..algebra.maps.endomorphism import Endomorphism
from ..algebra.maps.evaluation import Evaluation
from ..algebra.scalars.arguments import Grade, as_grade
from ..algebra.scalars.coefficients import Scalar, T, to_scalar
from ..algebra.scalars.exact import t
from ..kernel.lie.lyndon import is_lyndon, monomial_of, multiply_out
from ..kernel.words.letters import Letters, has_named, rearrangements, weight
from ..kernel.words.vectors import Vector, add_into, without_zeros
from ..printing.spelling import Speller, Spelling
from ..printing.sympy_internals import substituted
from ..runtime.caches import bounded_cache
from ..runtime.errors import InvalidValueError
from ..runtime.size_limits import require
from .alphabets import Alphabet, setting_of
from .facts import Fact
from .moment_matrices import MomentMatrix
from .moment_sums import STORED_ENTRY, MomentSum, pieces_of
from .spaces import WordSpace


class ProductProjection(Endomorphism):
    """On words of length n + 1, the L² projection onto the words of length at most n and the
    products of two non-empty words of total length n + 1, with coefficients in t. Elsewhere 0.

    Which words are available depends on the alphabet. If ``letters`` is empty, the alphabet is
    that of the word space in use or, on a lone word, the word's own letters. The driver and the
    calculus are always those in use.
    """

    _keeps_letters = False
    _ignores_names = False

    def __new__(cls, depth: Grade, letters: Iterable[object] = ()) -> "ProductProjection":
        letters = Alphabet(listed).letters if (listed := list(letters)) else ()
        return Expr.__new__(cls, as_grade(depth, "The depth", 1), Tuple(*letters))

    @property
    def _has_symbolic_grade(self) -> bool:
        return not self.args[0].is_Integer

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        depth, given = self.args
        if self._has_symbolic_grade:
            raise InvalidValueError(f"{self} has a symbolic depth. Put in a number with subs.")
        if len(word) != depth + 1:
            return {}
        setting = setting_of(evaluation.setting)
        setting._require(Fact.POSITIVE, "The best approximation in mean square")
        if not given and evaluation.setting is not None:
            given = Tuple(*setting.letters)
        if has_named(word) or not all(letter.is_Integer for letter in given):
            raise InvalidValueError(
                "The projection depends on whether named letters are equal. Use numbered letters."
            )
        letters = tuple(map(int, given)) or tuple(sorted(set(word)))
        if not set(word) <= set(letters):
            raise InvalidValueError(
                f"This projection is over the letters {letters}; {word} is not."
            )
        # Its block holds at least the words with the same letters.
        require(STORED_ENTRY * rearrangements(word) ** 2, "This projection", "entries")
        return _projections(setting, letters, len(word), setting._driver.block(word))[word]

    def _may_depend_on(self, symbol: Symbol) -> bool:
        return bool(symbol == t)

    def _eval_subs(self, old: Expr, new: Expr) -> Any:
        if old == t:
            return self._pointwise(t, 0, new)
        return self.func(substituted(self.args[0], old, new), self.args[1])

    def _eval_simplify(self, **options: object) -> Expr:
        return self

    def _spell(self, speller: Speller) -> str:
        depth, letters = self.args
        if speller.dialect == "python":
            n, alphabet = speller.show(depth), f", {list(letters)}" if letters else ""
            return f"(Integrator.projected({n}{alphabet}).flow - truncation({n}))"
        return speller.fill(Spelling("", "Π[%s]", r"\Pi_{%s}"), speller.show(depth))


@bounded_cache(32)
def _projections(
    setting: Alphabet, letters: Letters, length: int, block: Hashable
) -> dict[Letters, Vector]:
    """All words of one block are projected together, as they share their normal equations."""
    space = WordSpace(letters, range(length + 1))
    words = [word for word in space._letter_tuples if setting._driver.block(word) == block]
    require(STORED_ENTRY * len(words) ** 2, f"Projecting on {space}", "entries")
    scales = Fact.SELF_SIMILAR in setting._facts
    targets = [word for word in words if len(word) == length]
    span = list(_spanning_set(words, length, setting))
    projections: dict[Letters, Vector] = {word: {} for word in targets}
    for row, column, share in _regression(span, targets, setting):
        if scales:  # it was found at t = 1
            share *= T ** ((weight(targets[column]) - weight(next(iter(span[row])))) // 2)
        add_into(projections[targets[column]], span[row], share)
    return {word: without_zeros(value) for word, value in projections.items()}


def _spanning_set(words: list[Letters], length: int, setting: Alphabet) -> Iterator[Vector]:
    """The shorter words, and the products of two words. Under the shuffle far fewer will do.

    There, monomials in the Lyndon words span the same space (Radford's theorem), and the Lyndon
    word 0 can go as well, since J_0 = t.
    """
    product = setting._algebra.product
    for word in words:
        if setting._algebra.keeps_letters:
            monomial = monomial_of(word)
            if (0,) not in dict(monomial) and not (len(word) == length and is_lyndon(word)):
                yield multiply_out(monomial, product)
        elif len(word) < length:
            yield {word: 1}
        else:
            halves = ((word[:cut], word[cut:]) for cut in range(1, length))
            yield from (without_zeros(product({u: 1}, {v: 1})) for u, v in halves if u <= v)


def _regression(
    span: list[Vector], targets: list[Letters], setting: Alphabet
) -> Iterator[tuple[int, int, Scalar]]:
    """(i, j, the share of span[i] in targets[j]). A dependent member of the span has none."""
    columns = span + [{word: 1} for word in targets]
    total = MomentSum(fold=False)
    total.add_moments(1, pieces_of(enumerate(span)), pieces_of(enumerate(columns)), setting, None)
    moments = MomentMatrix((), *total.layers()).values()
    values = list(set(moments.values()))
    time = {t: S.One} if Fact.SELF_SIMILAR in setting._facts else {}
    field, members = construct_domain([x.xreplace(time) for x in values], field=True)
    in_field = dict(zip(values, members, strict=True))
    entries = {place: in_field[value] for place, value in moments.items() if in_field[value]}
    solved, pivots = DomainMatrix.from_dok(entries, (len(span), len(columns)), field).rref()
    for (row, column), value in solved.to_dok().items():
        if column >= len(span):
            yield pivots[row], column - len(span), to_scalar(field.to_sympy(value))
