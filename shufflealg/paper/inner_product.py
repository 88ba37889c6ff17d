"""Section 3: the expectation, the reversal lemma and the eight properties of the main lemma."""

from collections.abc import Iterator
from typing import Any

from sympy import Eq, Matrix, S

from ..algebra import (
    EndomorphismSymbol,
    Word,
    antipode,
    augmentation,
    concat,
    coshlog,
    identity,
    linear_map,
    reversal,
    shuffle,
    sinhlog,
)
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
from .findings import Finding, Scope, Section, d, n

E = expectation
sh, ch = sinhlog(identity), coshlog(identity)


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
        "E(w) is the constant term of J_w in Itô integrals",
        means_agree,
        space.describe(),
    )
    yield section.identity("idempotent", "E∘E = E", Eq(E @ (identity - E), 0), Eq(E @ E, E))
    short = section.scope.at_most(3 if section.scope.noises < 3 else 2).up_to
    shuffled = Matrix([[E(shuffle(u, v)) for v in short.words] for u in short.words])
    multiplied = Matrix(
        [[E(Stratonovich(u) * Stratonovich(v)) for v in short.words] for u in short.words]
    )
    yield section.computed(
        "moments",
        "E[J_u J_v] = E(u ⧢ v), with the shuffle expanded",
        gram(identity, identity, short) == shuffled == multiplied,
        f"pairs of {short.describe()}",
    )
    lemma = Eq(InnerProduct(identity, identity), InnerProduct(reversal, reversal))
    yield section.verified(
        "reversal lemma",
        "E(u ⧢ v) = E(|S|u ⧢ |S|v)",
        [(lemma, space)],
        f"pairs of {space.describe()}",
    )


def _properties(maps: tuple[Any, Any], length: Any) -> dict[str, list[Any]]:
    X, Y = maps

    def norm(Z: Any) -> Any:
        return InnerProduct(Z, Z)

    top = augmentation**length
    return {
        "⟨X, Y⟩ = ⟨|S|∘X, |S|∘Y⟩": [
            Eq(InnerProduct(X, Y), InnerProduct(reversal @ X, reversal @ Y))
        ],
        "‖|S|‖² = ‖S‖² = ‖id‖²": [
            Eq(norm(antipode), norm(identity)),
            Eq(norm(reversal), norm(identity)),
        ],
        "⟨sinhlog⋆(id), coshlog⋆(id)⟩ = 0": [Eq(InnerProduct(sh, ch), 0)],
        "‖id‖² = ‖sinhlog⋆(id)‖² + ‖coshlog⋆(id)‖²": [Eq(norm(identity), norm(sh) + norm(ch))],
        "⟨X, E∘Y⟩ = ⟨E∘X, E∘Y⟩": [Eq(InnerProduct(X, E @ Y), InnerProduct(E @ X, E @ Y))],
        "‖E∘id‖² = ‖E∘|S|‖² = ‖E∘S‖²": [
            Eq(norm(E @ identity), norm(E @ Z)) for Z in (antipode, reversal)
        ],
        "⟨E∘sinhlog⋆(id), E∘coshlog⋆(id)⟩ = 0": [Eq(InnerProduct(E @ sh, E @ ch), 0)],
        "⟨|S|, J^⋆n⟩ = ⟨id, J^⋆n⟩ on length n": [
            Eq(InnerProduct(reversal, top), InnerProduct(identity, top))
        ],
    }


def _lemma(
    section: Section, finite: list[WordSpace], general: list[WordSpace]
) -> Iterator[Finding]:
    # The finite check of "for every X, Y" takes two maps that change lengths and letters.
    samples = (
        linear_map(lambda w: 2 * w + concat(w, "1"), "X"),
        linear_map(lambda w: concat(Word("1") + 3, reversal(w)), "Y"),
    )
    unknowns = EndomorphismSymbol("X"), EndomorphismSymbol("Y")
    covered = WordSpace(finite[0].alphabet, range(section.scope.length + 1)).describe()
    for number, text in enumerate(_properties(unknowns, n), 1):

        def cases(
            spaces: list[WordSpace], maps: Any, text: str = text
        ) -> Iterator[tuple[Any, WordSpace]]:
            for space in spaces:
                length = space.single_grade
                if length is not None or "length n" not in text:
                    yield from ((s, space) for s in _properties(maps, length or 0)[text])

        has_maps = "X" in text
        yield section.verified(
            f"property {number}",
            text,
            cases(finite, samples),
            "two sample maps, " * has_maps + covered,
            cases(general, unknowns),
            "every n, d, X and Y" if has_maps else "every n and d",
        )
