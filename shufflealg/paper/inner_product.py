"""Section 3: the expectation, the reversal lemma and the eight properties of the main lemma."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from sympy import Basic, Eq, Expr, Matrix, S

from ..algebra import (
    Endomorphism,
    EndomorphismSymbol,
    Word,
    antipode,
    augmentation,
    concat,
    identity,
    linear_map,
    reversal,
    shuffle,
)
from ..printing.texts import Text
from ..stochastic import (
    Alphabet,
    InnerProduct,
    Ito,
    Stratonovich,
    WordSpace,
    expectation,
    gram,
    to_ito,
)
from .findings import Finding, Scope
from .sections import EVERY_ORDER, Instance, Section, ch, d, n, sh

E = expectation


def findings(scope: Scope) -> Iterator[Finding]:
    yield from _expectation(Section("Section 3: expectation and the reversal lemma", scope))
    lengths = range(scope.length + 1)
    if scope.drift:
        section = Section("Section 3: the main lemma, with drift, on one length", scope)
        spaces = [WordSpace(scope.alphabet, k) for k in lengths]
        yield from _lemma(section, spaces, [WordSpace(Alphabet(d), n)])
    section = Section("Section 3: the main lemma, without drift, on any lengths", scope)
    finite, every = Alphabet(scope.noises, drift=False), Alphabet(d, drift=False)
    spaces = [WordSpace(finite, k) for k in [*lengths, lengths, lengths[scope.length // 2 :]]]
    yield from _lemma(section, spaces, [WordSpace(every, S.Naturals0), WordSpace(every, n)])


def _expectation(section: Section) -> Iterator[Finding]:
    space = section.scope.up_to
    means_agree = all(
        E(word) == (series := to_ito(word)).xreplace(dict.fromkeys(series.atoms(Ito), S.Zero))
        for word in space.words
    )
    yield section.computed(
        "expectation",
        "$E(w)$ is the constant term of $J_w$ in Itô integrals",
        means_agree,
        space.describe(),
    )
    yield section.identity("idempotent", "$E∘E = E$", Eq(E @ (identity - E), 0), Eq(E @ E, E))
    short = section.scope._at_most(3 if section.scope.noises < 3 else 2).up_to
    shuffled = Matrix([[E(shuffle(u, v)) for v in short.words] for u in short.words])
    multiplied = Matrix(
        [[E(Stratonovich(u) * Stratonovich(v)) for v in short.words] for u in short.words]
    )
    yield section.computed(
        "moments",
        "$E[J_u J_v] = E(u ⧢ v)$, with the shuffle expanded",
        gram(identity, identity, short) == shuffled == multiplied,
        Text("pairs of %s", short.describe()),
    )
    lemma = Eq(InnerProduct(identity, identity), InnerProduct(reversal, reversal))
    yield section.verified(
        "reversal lemma",
        "$E(u ⧢ v) = E(|S|u ⧢ |S|v)$",
        [(lemma, space)],
        Text("pairs of %s", space.describe()),
        [(lemma, WordSpace(Alphabet(d, section.scope.drift), S.Naturals0))],
        "all lengths and every $d$, from the driver's generator",
    )


def _norm(X: Endomorphism) -> Expr:
    return InnerProduct(X, X)


def _equal(*sides: Expr) -> list[Basic]:
    return [Eq(*pair) for pair in pairwise(sides)]


_Maps = tuple[Endomorphism, Endomorphism]


class _Property(NamedTuple):
    """``statements`` takes two maps and a length, of which the flags say what it uses."""

    text: str
    statements: Callable[[Endomorphism, Endomorphism, Expr], list[Basic]]
    has_maps: bool = False
    has_length: bool = False

    def instances(self, spaces: list[WordSpace], maps: _Maps) -> Iterator[Instance]:
        for space in spaces:
            if space._single_grade is not None or not self.has_length:
                yield from ((s, space) for s in self.statements(*maps, space._single_grade))


_PROPERTIES = [
    _Property(
        "$⟨X, Y⟩ = ⟨|S|∘X, |S|∘Y⟩$",
        lambda X, Y, _: _equal(InnerProduct(X, Y), InnerProduct(reversal @ X, reversal @ Y)),
        has_maps=True,
    ),
    _Property(
        "$‖|S|‖² = ‖S‖² = ‖id‖²$", lambda *_: _equal(*map(_norm, (reversal, identity, antipode)))
    ),
    _Property("$⟨sinhlog⋆(id), coshlog⋆(id)⟩ = 0$", lambda *_: _equal(InnerProduct(sh, ch), 0)),
    _Property(
        "$‖id‖² = ‖sinhlog⋆(id)‖² + ‖coshlog⋆(id)‖²$",
        lambda *_: _equal(_norm(identity), _norm(sh) + _norm(ch)),
    ),
    _Property(
        "$⟨X, E∘Y⟩ = ⟨E∘X, E∘Y⟩$",
        lambda X, Y, _: _equal(InnerProduct(X, E @ Y), InnerProduct(E @ X, E @ Y)),
        has_maps=True,
    ),
    _Property(
        "$‖E∘id‖² = ‖E∘|S|‖² = ‖E∘S‖²$",
        lambda *_: _equal(*(_norm(E @ X) for X in (reversal, identity, antipode))),
    ),
    _Property(
        "$⟨E∘sinhlog⋆(id), E∘coshlog⋆(id)⟩ = 0$", lambda *_: _equal(InnerProduct(E @ sh, E @ ch), 0)
    ),
    _Property(
        "$⟨|S|, J^⋆n⟩ = ⟨id, J^⋆n⟩$ on length $n$",
        lambda X, Y, k: _equal(*(InnerProduct(Z, augmentation**k) for Z in (reversal, identity))),
        has_length=True,
    ),
]


def _first_sample(w: Expr) -> Expr:
    return 2 * w + concat(w, "1")


def _second_sample(w: Expr) -> Expr:
    return concat(Word("1") + 3, reversal(w))


def _lemma(
    section: Section, finite: list[WordSpace], general: list[WordSpace]
) -> Iterator[Finding]:
    # The finite check of "for every X, Y" takes two maps that change lengths and letters.
    samples = linear_map(_first_sample, "X"), linear_map(_second_sample, "Y")
    unknowns = EndomorphismSymbol("X"), EndomorphismSymbol("Y")
    covered = WordSpace(finite[0].alphabet, range(section.scope.length + 1)).describe()
    for number, claim in enumerate(_PROPERTIES, 1):
        yield section.verified(
            f"property {number}",
            claim.text,
            claim.instances(finite, samples),
            Text("two sample maps, %s", covered) if claim.has_maps else covered,
            claim.instances(general, unknowns),
            "every $n$, $d$, $X$ and $Y$" if claim.has_maps else EVERY_ORDER,
        )
