"""Statements that fail as printed in the preprint, each with what holds in its place."""

from collections.abc import Iterator
from itertools import groupby, permutations, product

from sympy import Add, Eq, Expr, Matrix, Rational, S, Symbol, linsolve

from ..algebra import (
    Word,
    antipode,
    apply_star,
    augmentation,
    identity,
    linear_map,
    projection,
    t,
    terms,
    truncation,
    unit,
)
from ..printing.texts import Text
from ..proofs import verify
from ..schemes import Integrator
from ..stochastic import Alphabet, Gram, InnerProduct, WordSpace, gram
from .efficiency import excess
from .findings import Correction, Scope
from .sections import Section, at_depths, centred, ch, epsilon, sh


def corrections(scope: Scope) -> Iterator[Correction]:
    section = Section("Statements that fail as printed", scope)
    for correction in (
        _function_of_flow,
        _definite,
        _coshlog,
        _square_root,
        _positive,
        _strict,
        _commuting,
    ):
        yield correction(section)


def _at_vector(value: Expr, v: Expr) -> Expr:
    """An inner product's value for V = v vᵀ and t = 1."""
    weights = terms(v)
    entries = {g: weights.get(g.pair[0], 0) * weights.get(g.pair[1], 0) for g in value.atoms(Gram)}
    return value.xreplace(entries).subs(t, 1)


def _function_of_flow(section: Section) -> Correction:
    word, coefficients = Word("1"), [0, 0, 1]
    printed = sum(coefficients[k] * (identity**k)(word) for k in range(len(word.letters) + 1))
    square = apply_star(lambda x: x**2, identity)
    return Correction(
        "function of the flow",
        Text("$F(w)$ sums $c_k id^⋆k(w)$ over $k ≤ |w|$"),
        Text(
            "for $f = x²$ and $w = 1$ the sum is %s, and $f⋆(id)(w)$ is %s", printed, square(word)
        ),
        printed != square(word),
        section.identity(
            "function of the flow",
            "the sum over $k ≤ |w|$ is right for $J^⋆k$ and the coefficients of $(x − 1)^k$",
            Eq(identity * identity, unit + 2 * augmentation + augmentation**2),
            Eq(square, identity * identity),
        ),
    )


def _definite(section: Section) -> Correction:
    def rank(space: WordSpace) -> int:
        return int(gram(identity, identity, space).subs(t, 1).to_DM().rank())

    mixed = WordSpace([0, 1], range(3))
    scope = section.scope._at_most(3 if section.scope.noises < 4 else 2)
    spaces = [WordSpace(scope.alphabet, k) for k in range(scope.length + 1)]
    spaces.append(WordSpace(Alphabet(scope.noises, drift=False), range(scope.length + 1)))
    definite = all(
        rank(space) == space.dimension
        and verify(InnerProduct(identity, identity) >= 0, space).holds
        for space in spaces
    )
    return Correction(
        "definite moments",
        Text("the matrix $W$ of moments is positive definite"),
        Text(
            "as $J_0 = t$, it has rank %s on %s words of %s",
            rank(mixed),
            mixed.dimension,
            mixed.describe(),
        ),
        rank(mixed) < mixed.dimension,
        section.computed(
            "definite moments",
            "$W$ is positive definite on one length, and without drift",
            definite,
            scope.up_to.describe(),
        ),
    )


def _coshlog(section: Section) -> Correction:
    """A root of P⋆P − ν starts as ±sinhlog⋆(id). At depth 3 no third term continues it."""
    triples = [word.letters for word in WordSpace([1, 2], 3).words]
    unknowns = {
        (u, v): Symbol(f"c{i}_{j}") for i, u in enumerate(triples) for j, v in enumerate(triples)
    }
    third = linear_map(lambda w: Add(*(unknowns[w.letters, v] * Word(v) for v in triples)), "c")
    root, series = truncation(2) @ sh + third @ projection(3), truncation(3) @ ch
    defect = root**2 - (series**2 - unit)
    equations = [c for word in WordSpace([1, 2], 4).words for c in terms(defect(word)).values()]
    rootless = linsolve(equations, list(unknowns.values())) == S.EmptySet
    return Correction(
        "inverse coshlog",
        Text("coshlog has the inverse $X + (X^⋆2 − ν)^⋆(1/2)$"),
        Text(
            "at depth 3 over two noises, the %s equations for the square root have %s solution",
            len(equations),
            "no" if rootless else "a",
        ),
        rootless,
        section.identity(
            "inverse coshlog",
            "before truncation, $coshlog⋆(id)^⋆2 − ν$ has the two roots $±sinhlog⋆(id)$",
            Eq(ch**2 - unit, ((antipode - identity) / 2) ** 2),
            Eq(ch**2 - unit, sh**2),
            longest=5,
        ),
    )


def _square_root(section: Section) -> Correction:
    half = Rational(1, 2)
    method = Integrator.sinhlog(1, half)
    P, Q = method.series, method.pre_remainder
    base = P**2 + half
    factored = base**half * (1 + base**-1 * (P * Q + Q * P + Q**2)) ** half
    verdict = verify(Eq(((P + Q) ** 2 + half) ** half, factored), WordSpace([1, 2], range(4)))
    return Correction(
        "step 2",
        "the square root in step 2 splits into two factors",
        Text("they do not commute: at $ε = 1/2$, $n = 1$ the sides differ on %s", verdict.witness),
        verdict.holds is False,
        section.at_every_depth(
            "step 2",
            "the leading term is right: $R = (id − εS)/(1 + ε)$ on length $n + 1$, for $ε ≠ −1$",
            lambda k: Eq(
                Integrator.sinhlog(k, epsilon).remainder,
                (identity - epsilon * antipode) / (1 + epsilon),
            ),
        ),
    )


def _positive(section: Section) -> Correction:
    one_noise = Integrator.sinhlog(2).excess([1])
    palindrome = _at_vector(Integrator.sinhlog(2).excess([1, 2]), Word("121"))
    return Correction(
        "positive excess",
        Text("the excess is positive for every $ε > 0$"),
        Text(
            "at $ε = 1$, $n = 2$ it is %s for one noise and no drift, and %s for $v = 121$",
            one_noise,
            palindrome,
        ),
        one_noise == palindrome == 0,
        section.at_every_depth(
            "positive excess",
            "it is $4ε/(1 + ε)²$ times the centred $‖coshlog⋆(id)‖²$, which may be 0",
            lambda k: Eq(
                excess(Integrator.sinhlog(k, epsilon)),
                4 * epsilon / (1 + epsilon) ** 2 * centred(ch),
            ),
        ),
    )


def _strict(section: Section) -> Correction:
    space = WordSpace([1, 2], 2)
    V = Matrix.diag(1, Matrix([[2, -1], [-1, 2]]), 1)
    value = (gram(identity, antipode, space, centered=True) * V).trace()
    mixed, norm = centred(identity, antipode), centred(identity)
    return Correction(
        "strict bound",
        Text("$0 < |⟨id, S⟩|$, centred"),
        Text("it is %s at $n = 1$ for $V = 1 ⊕ [[2, −1], [−1, 2]] ⊕ 1$ on 11, 12, 21, 22", value),
        value == 0 and V.is_positive_definite,
        section.at_every_depth(
            "strict bound",
            "$|⟨id, S⟩| ≤ ‖id‖²$, centred, is all that the proof needs",
            lambda _: mixed <= norm,
            lambda _: -norm <= mixed,
        ),
    )


def _commuting(section: Section) -> Correction:
    scope = section.scope
    verdict = Integrator.lie(3).efficiency(Alphabet(2, fields="commuting"))
    alphabet = Alphabet(scope.noises, scope.drift, fields="commuting")
    lie, taylor = verdict.sides or (None, None)
    return Correction(
        "commuting diffusions",
        "commuting diffusions make the Lie series efficient",
        Text("at $n = 3$, $v = %s$ gives Taylor %s, Lie %s", verdict.witness, taylor, lie),
        verdict.holds is False,
        section.judged(
            "commuting diffusions",
            "they do at $n = 2$",
            [Integrator.lie(2).efficiency(alphabet, executor=scope.executor)],
            at_depths([2], alphabet.describe()),
        ),
    )


def _commuted(word: Word) -> Expr:
    """The sum of the words that equal this one if the diffusions commute.

    A Report that 0.1.0 pickled holds a ``linear_map`` of it, and finds it by this name.
    """
    runs = [
        set(permutations(run)) if is_noise else {tuple(run)}
        for is_noise, run in groupby(word.letters, key=bool)
    ]
    return Add(*(Word(sum(choice, ())) for choice in product(*runs)))
