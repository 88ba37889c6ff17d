"""Section 2: the convolution algebra, and the two facts about Lyndon words that it rests on."""

from collections.abc import Iterator
from itertools import pairwise, permutations, product
from math import comb

from sympy import Add, Eq, Expr, Rational, S

from ..algebra import (
    Endomorphism,
    EndomorphismSymbol,
    Word,
    antipode,
    augmentation,
    exp_star,
    identity,
    linear_map,
    log_star,
    parity,
    projection,
    reversal,
    shuffle,
    t,
    truncation,
    unit,
)
from ..printing.texts import Text
from ..runtime.errors import InvalidValueError
from ..stochastic import (
    Stratonovich,
    WordSpace,
    expansion,
    lyndon_words,
    to_lyndon,
    to_words,
)
from .findings import Finding, Scope
from .sections import Section, ch, sh

X, Y, Z = map(EndomorphismSymbol, "XYZ")
J = augmentation


def findings(scope: Scope) -> Iterator[Finding]:
    section = Section("Section 2: the convolution algebra", scope)
    yield from _algebra(section)
    yield from _series(section)
    yield from _expansions(section)


def _algebra(section: Section) -> Iterator[Finding]:
    check = section.identity
    yield check("unit", "$ν⋆X = X⋆ν = X$ for every $X$", Eq(X * unit, X), Eq(unit * X, X))
    # Composing with id keeps the brackets, which a product of three maps would drop.
    yield check(
        "associativity",
        "$(X⋆Y)⋆Z = X⋆(Y⋆Z)$ for every $X, Y, Z$",
        Eq(((X * Y) @ identity) * Z, X * ((Y * Z) @ identity)),
        longest=4,
    )
    yield check(
        "antipode",
        "$S⋆id = id⋆S = ν$",
        Eq(identity * antipode, unit),
        Eq(antipode * identity, unit),
    )
    yield check(
        "algebra maps",
        "$S∘(X⋆Y) = (S∘X)⋆(S∘Y)$ for every $X, Y$",
        Eq(antipode @ (X * Y), (antipode @ X) * (antipode @ Y)),
        longest=4,
    )
    yield check(
        "coalgebra maps",
        "$(X⋆Y)∘D = (X∘D)⋆(Y∘D)$ for every $X, Y$",
        Eq((X * Y) @ parity, (X @ parity) * (Y @ parity)),
        longest=4,
    )
    yield _respects_shuffles(section, "characters", "$id⋆|S|$ respects $⧢$", identity * reversal)
    yield check(
        "inverse character",
        "the $⋆$-inverse of $|S|$ is $|S|∘S$",
        Eq(reversal * (reversal @ antipode), unit),
    )
    top = min(section.scope.length, 3)
    group_element = unit + X @ J
    inverse = sum((unit - group_element) ** k for k in range(top + 1))
    yield check(
        "inverse",
        "$X⋆Σ(ν − X)^⋆k = ν$ whenever $X(1) = 1$",
        Eq(group_element * inverse, unit),
        longest=top,
    )
    yield check("augmentation", "$J = id − ν$", Eq(J, identity - unit))
    yield check(
        "sign",
        "$D∘D = id$ and $S = D∘|S| = |S|∘D$",
        Eq(parity @ parity, identity),
        Eq(antipode, reversal @ parity),
        Eq(antipode, parity @ reversal),
    )
    yield _respects_shuffles(section, "reversal", "$|S|(u ⧢ v) = |S|(u) ⧢ |S|(v)$", reversal)


def _respects_shuffles(section: Section, name: str, text: str, X: Endomorphism) -> Finding:
    space = section.scope._at_most(5).up_to
    lengths = space.lengths
    holds = all(
        X(shuffle(u, v)) == shuffle(X(u), X(v))
        for a, b in product(lengths, lengths)
        if a <= b and a + b in lengths
        for u, v in product(WordSpace(space.alphabet, a).words, WordSpace(space.alphabet, b).words)
    )
    return section.computed(name, text, holds, Text("products of %s", space.describe()))


def _rearrangements(word: Expr) -> Iterator[tuple[Expr, int]]:
    """Each with the number of its descents. Nothing is shuffled here."""
    letters = () if word == 1 else word.letters
    for places in permutations(range(len(letters))):
        moved = Word([letter for _, letter in sorted(zip(places, letters, strict=True))])
        yield moved, sum(a > b for a, b in pairwise(places))


def _symmetrised(word: Expr) -> Expr:
    return Add(*(moved for moved, _ in _rearrangements(word)))


def _by_descents(word: Expr) -> Expr:
    """The coefficients of Chen and Strichartz."""
    if word == 1:
        return S.Zero
    k = len(word.letters)
    return Add(*(Rational((-1) ** j, k * comb(k - 1, j)) * w for w, j in _rearrangements(word)))


def _series(section: Section) -> Iterator[Finding]:
    """A statement about series alone would hold for any product. So each has a side with no ⋆."""
    check, top = section.identity, section.scope.length
    powers, odd, lie = range(1, top + 1), (identity - antipode) / 2, log_star(identity)
    yield check(
        "nilpotency",
        "$J^⋆k$ is 0 on shorter words, and sums the rearrangements of $k$ letters",
        *(Eq(J**k @ truncation(k), linear_map(_symmetrised) @ projection(k)) for k in powers),
        longest=5,
    )
    yield check(
        "antipode series",
        "$S = ν − J + J^⋆2 − ...$",
        Eq(antipode, unit + sum((-J) ** k for k in powers)),
    )
    yield check(
        "logarithm",
        "$log⋆(id) = J − J^⋆2/2 + ...$ weights a rearrangement by its descents",
        Eq(lie, sum(-((-J) ** k) / k for k in powers)),
        Eq(lie, linear_map(_by_descents)),
        longest=5,
    )
    sample = reversal @ projection(2) + projection(1)
    yield check(
        "exponential",
        "$exp⋆$ and $log⋆$ are inverse",
        Eq(exp_star(lie), identity),
        Eq(log_star(exp_star(sample)), sample),
        longest=5,
    )
    yield check("sinhlog", "$sinhlog⋆(id) = (id − S)/2$", Eq(sh, odd))
    yield check("coshlog", "$coshlog⋆(id) = (id + S)/2$", Eq(ch, (identity + antipode) / 2))
    yield check(
        "sinhlog series",
        "$sinhlog⋆(id) = J − J^⋆2/2 + J^⋆3/2 − ...$",
        Eq(odd, J - sum((-J) ** k for k in powers[1:]) * S.Half),
    )
    yield check(
        "inverse sinhlog",
        "$X + (X^⋆2 + ν)^⋆(1/2) = id$ for $X = (id − S)/2$",
        Eq(odd + (odd**2 + unit) ** S.Half, identity),
        longest=5,
    )
    yield check(
        "projectors",
        "$sinhlog⋆(id)$ and $coshlog⋆(id)$ are complementary projectors",
        Eq(ch @ ch, ch),
        Eq(sh @ ch, 0),
        Eq(ch @ sh, 0),
        Eq(sh + ch, identity),
        Eq(sh @ sh, sh),
    )


def _expansions(section: Section) -> Iterator[Finding]:
    space = section.scope._at_most(5).up_to
    first, second = identity + reversal, antipode + projection(1)
    multiplies = expansion(first * second, space) == expansion(first, space) * expansion(
        second, space
    )
    yield section.computed(
        "embedding",
        "$X ↦ Σ X(w) ⊗ w$ turns $⋆$ into the product of series",
        multiplies,
        Text("two sample maps, %s", space.describe()),
    )
    lyndon = {Stratonovich(word) for word in lyndon_words(space.alphabet, space.lengths[-1])}
    generated = all(
        (polynomial := to_lyndon(word)).atoms(Stratonovich) <= lyndon
        and to_words(polynomial.subs(t, Word("0"))) == word
        for word in space.words
    )
    yield section.computed(
        "Lyndon integrals",
        "integrals of Lyndon words generate all others",
        generated,
        space.describe(),
    )
    series = expansion(log_star(identity), space)
    try:
        is_lie = series.in_brackets().in_words() == series
    except InvalidValueError:
        is_lie = False
    yield section.computed(
        "Chen–Strichartz", "$Σ log⋆(id)(w) V_w$ is a Lie series", is_lie, space.describe()
    )
