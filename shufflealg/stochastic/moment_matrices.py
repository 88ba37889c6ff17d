"""Matrices of second moments between maps, kept in integers for as long as possible."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

from sympy import EXRAW, Add, Expr, Matrix, Mul, Rational, S, factor
from sympy.polys.matrices import DomainMatrix

from ..algebra.coefficients import Scalar, by_monomial, denominator_of, to_scalar, to_sympy
from ..algebra.maps.base import BoundMap
from ..algebra.scalars import require_plain_t, t
from ..kernel.letters import Letters, has_named, weight
from ..kernel.moment_table import second_moments
from ..kernel.moments import moment_denominator
from ..kernel.vectors import as_integers, common_denominator
from ..runtime.errors import InvalidValueError
from ..runtime.executors import run_jobs, split
from ..runtime.progress import progress
from ..runtime.size_limits import require
from .spaces import WordSpace

Entries = dict[tuple[int, int], int]
# A scalar times E[X(u) ⧢ Y(v)].
Pairing = tuple[Expr, BoundMap, BoundMap]

_JOBS = 8


class MomentMatrix(NamedTuple):
    """The matrix ``scale * sum(monomial * layer)`` over ``words``. No stored entry is zero.

    The monomials are distinct, so a form with no layers is zero.
    """

    words: Sequence[Letters]
    scale: Expr
    layers: dict[Expr, Entries]

    def values(self) -> dict[tuple[int, int], Expr]:
        """The entries as scalars. Equal entries are worked out once."""
        parts: dict[tuple[int, int], list[tuple[Expr, int]]] = {}
        for monomial, layer in self.layers.items():
            for place, value in layer.items():
                parts.setdefault(place, []).append((monomial, value))
        known: dict[tuple[Any, ...], Expr] = {}
        values = {}
        for place, pairs in parts.items():
            if (key := tuple(pairs)) not in known:
                total = Add(*(monomial * (self.scale * value) for monomial, value in pairs))
                known[key] = total if self.scale.is_Rational else factor(total)
            values[place] = known[key]
        return values

    def matrix(self) -> Matrix:
        rows: dict[int, dict[int, Expr]] = {}
        for (i, j), value in self.values().items():
            rows.setdefault(i, {})[j] = value
        return DomainMatrix(rows, (len(self.words),) * 2, EXRAW).to_Matrix()

    def factored(self) -> tuple[Expr, "MomentMatrix"] | None:
        """(c, F) with this form equal to c F and F rational in t, if the parameters only scale it.

        Where possible c is 1 when every parameter is 1.
        """
        groups: dict[Expr, dict[tuple[Expr, tuple[int, int]], int]] = {}
        for monomial, layer in self.layers.items():
            power = t ** t_exponent(monomial)
            group = groups.setdefault(monomial / power, {})
            group.update({(power, place): value for place, value in layer.items()})
        first = next(iter(groups.values()), {})
        anchor, scalar = next(iter(first), None), S.Zero
        for monomial, group in groups.items():
            a, b = group.get(anchor, 0), first[anchor]  # type: ignore[arg-type, index]
            if group.keys() != first.keys() or any(group[k] * b != first[k] * a for k in first):
                return None
            scalar += monomial * Rational(a, b)
        scalar = factor(scalar * self.scale) if groups else S.One
        unit = scalar.subs(dict.fromkeys(scalar.free_symbols, 1))
        unit = unit if unit.is_Rational and unit != 0 else scalar.as_content_primitive()[0]
        layers: dict[Expr, Entries] = {}
        for (power, place), value in first.items():
            layers.setdefault(power, {})[place] = value
        return scalar / unit, MomentMatrix(self.words, unit, layers)


def t_exponent(monomial: Expr) -> int:
    exponent = monomial.as_powers_dict().get(t, S.Zero)
    return int(exponent) if S(exponent).is_Integer else 0


def listed_words(space: WordSpace) -> list[Letters]:
    """The words of a space over which a matrix is about to be built."""
    require(space.dimension**2, f"A matrix on {space}", "entries")
    if has_named(space.alphabet.letters):
        raise _named_error()
    return space.letter_tuples


def _named_error() -> Exception:
    return InvalidValueError(
        "A matrix of moments depends on whether named letters are equal. Use numbered letters, "
        "or Alphabet(d) with a Symbol d in verify."
    )


class _Kind(NamedTuple):
    """What the integer pieces of a map's values are multiplied by, and their common weight."""

    monomial: Expr
    divisor: int
    weight: int


class _Pieces(NamedTuple):
    kinds: list[_Kind]
    labels: list[tuple[int, int]]  # the word's index and the piece's kind
    vectors: list[dict[Letters, int]]


def _pieces(bound: BoundMap, words: Sequence[Letters], indices: Sequence[int]) -> _Pieces:
    X = bound.map
    if X.has_unknowns:
        raise InvalidValueError(
            f"{X} holds an unknown map, so its moments have no value. Substitute a definite map, "
            "or make a statement with InnerProduct and pass it to verify."
        )
    by_kind: dict[tuple[Expr, int], dict[int, dict[Letters, Any]]] = {}
    held = 0
    for index in progress(indices, "applying"):
        image = bound.on_word(words[index])
        require(held := held + len(image), f"Applying {type(X).__name__} to this space")
        for monomial, layer in by_monomial(image).items():
            for word, value in layer.items():
                by_kind.setdefault((to_sympy(monomial), weight(word)), {}).setdefault(index, {})[
                    word
                ] = value
    pieces = _Pieces([], [], [])
    for (monomial, grade), images in by_kind.items():
        require_plain_t(monomial)
        require(grade**2 // 32, "This moment")
        if has_named(set().union(*chain.from_iterable(images.values()))):
            raise _named_error()
        divisor = common_denominator(x for image in images.values() for x in image.values())
        for index, image in images.items():
            pieces.labels.append((index, len(pieces.kinds)))
            pieces.vectors.append(as_integers(image, divisor))
        pieces.kinds.append(_Kind(monomial, divisor, grade))
    return pieces


def moment_form(
    pairings: Sequence[Pairing],
    words: Sequence[Letters],
    *,
    fold: bool,
    rows: Sequence[int] | None = None,
    extra: Iterable[tuple[Expr, tuple[int, int]]] = (),
    executor: Any = None,
) -> MomentMatrix:
    """The sum of the pairings, and of ``extra`` entries, on all pairs of words or on some rows.

    With ``fold``, entry (j, i) is added to (i, j) for i < j: the coefficient of Gram(u, v).
    """
    extra = list(extra)
    everything = range(len(words))
    right = {Y: _pieces(Y, words, everything) for Y in {Y for _, _, Y in pairings}}
    left = {
        X: right[X] if rows is None and X in right else _pieces(X, words, rows or everything)
        for X in {X for _, X, _ in pairings}
    }
    products = [
        {
            (a.monomial, b.monomial): c * a.monomial * b.monomial
            for a in left[X].kinds
            for b in right[Y].kinds
        }
        for c, X, Y in pairings
    ]
    total = _Accumulator([x for p in products for x in p.values()] + [c for c, _ in extra])
    plans = [
        [
            [total.plan(scalars[a.monomial, b.monomial], a, b) for b in right[Y].kinds]
            for a in left[X].kinds
        ]
        for scalars, (_, X, Y) in zip(products, pairings, strict=True)
    ]
    bare = _Kind(S.One, 1, 0)
    extras = [(total.plan(c, bare, bare), place) for c, place in extra]
    total.fix_divisor()
    for plan, place in extras:
        _add(plan, place, 1)
    for plan_table, (_, X, Y) in zip(plans, pairings, strict=True):
        labels = right[Y].labels
        for (i, kind), moments in zip(
            left[X].labels, _moments(left[X], right[Y], executor), strict=True
        ):
            row_plans = plan_table[kind]
            for piece, value in moments.items():
                j, other = labels[piece]
                _add(row_plans[other], (j, i) if fold and j < i else (i, j), value)
    return total.form(words)


def _add(plan: list[list[Any]], place: tuple[int, int], value: int) -> None:
    for layer, multiplier in plan:
        if total := layer.get(place, 0) + value * multiplier:
            layer[place] = total
        else:
            del layer[place]


def _moments(left: _Pieces, right: _Pieces, executor: Any) -> Iterator[dict[int, int]]:
    if executor is None:
        return progress(second_moments(left.vectors, right.vectors), "moments", len(left.vectors))
    jobs = [(part, right.vectors) for part in split(left.vectors, _JOBS)]
    return chain.from_iterable(run_jobs(_moment_rows, jobs, executor, "moments"))


def _moment_rows(left: Any, right: Any) -> list[dict[int, int]]:
    return list(second_moments(left, right))


class _Accumulator:
    """Puts all scalars over one denominator, so that entries add up as integers."""

    def __init__(self, scalars: list[Expr]) -> None:
        values = {x: to_scalar(x) for x in set(scalars)}
        below = denominator_of(values.values())
        # Powers of one symbol stay in the monomials, where t is looked for.
        parts = Mul.make_args(factor(to_sympy(below)))
        self.denominator = Mul(*(part for part in parts if part.as_base_exp()[0].is_Add))
        self.numerators = {x: self._numerator(value) for x, value in values.items()}
        self.layers: dict[Expr, Entries] = {}
        self.steps: list[list[Any]] = []
        self.divisor = 1

    def _numerator(self, scalar: Scalar) -> list[tuple[Any, Expr]]:
        layers = by_monomial({(): scalar * to_scalar(self.denominator)})
        return [(layer[()], to_sympy(monomial)) for monomial, layer in layers.items()]

    def plan(self, scalar: Expr, a: _Kind, b: _Kind) -> list[list[Any]]:
        """The layers, each with its multiplier, that a moment between two kinds goes to."""
        peelings, odd = divmod(a.weight + b.weight, 2)
        if odd:
            return []
        share = Fraction(1, a.divisor * b.divisor * moment_denominator(peelings))
        plan = [
            [self.layers.setdefault(monomial * t**peelings, {}), number * share]
            for number, monomial in self.numerators[scalar]
        ]
        self.steps += plan
        return plan

    def fix_divisor(self) -> None:
        self.divisor = common_denominator(multiplier for _, multiplier in self.steps)
        for step in self.steps:
            step[1] = int(step[1] * self.divisor)

    def form(self, words: Sequence[Letters]) -> MomentMatrix:
        layers = {monomial: layer for monomial, layer in self.layers.items() if layer}
        return MomentMatrix(words, 1 / (self.denominator * self.divisor), layers)
