"""Section 4, and the algebraic claims of section 5."""

from collections.abc import Iterator

from sympy import Basic, Eq, Expr, Symbol

from ..algebra import Word, antipode, augmentation, identity, truncation
from ..printing.texts import Text
from ..schemes import Integrator
from ..stochastic import WordSpace, expansion
from .findings import Finding, Scope
from .sections import Section, centred, ch, epsilon, sh

positive = Symbol("epsilon", positive=True)
negative = Symbol("epsilon", negative=True)
odd = Symbol("n", odd=True, positive=True)
method, perturbed = Integrator.sinhlog, Integrator.perturbed_sinhlog


def excess(integrator: Integrator) -> Expr:
    return centred(identity) - integrator.error


def findings(scope: Scope) -> Iterator[Finding]:
    where = ", on length $n + 1$, centred"
    yield from _sinhlog(Section("Section 4: the sinhlog integrator" + where, scope))
    yield from _theorem(Section("Section 4: the main theorem" + where, scope))
    yield from _remarks(Section("Section 5: concluding remarks", scope))


def _expansion_in_epsilon(k: Expr) -> Basic:
    top = augmentation ** (k + 1)
    linear, quadratic = centred(identity - antipode, top), centred(top)
    return Eq(
        excess(perturbed(k, epsilon)), centred(ch) - epsilon * linear - epsilon**2 * quadratic
    )


def _sinhlog(section: Section) -> Iterator[Finding]:
    row = section.at_every_depth
    yield row(
        "remainder",
        "$R = Q = sinhlog⋆(id)$",
        lambda k: Eq(method(k).remainder, sh),
        lambda k: Eq(method(k).pre_remainder, sh),
    )
    yield row(
        "decomposition",
        "$‖id‖² = ‖R‖² + ‖coshlog⋆(id)‖²$",
        lambda k: Eq(excess(method(k)), centred(ch)),
    )
    yield row("efficiency", "$‖R‖² ≤ ‖id‖²$", lambda k: method(k).error <= centred(identity))
    yield row(
        "perturbation",
        "$R_ε = sinhlog⋆(id) + ε J^⋆(n+1)$",
        lambda k: Eq(perturbed(k, epsilon).remainder, sh + epsilon * augmentation ** (k + 1)),
    )
    yield row(
        "perturbed excess", "the excess is the printed quadratic in $ε$", _expansion_in_epsilon
    )
    yield row(
        "odd n",
        "for odd $n$, no real $ε$ gives a smaller error",
        lambda k: method(k).error <= perturbed(k, epsilon).error,
        depth=odd,
    )


def _theorem(section: Section) -> Iterator[Finding]:
    row, weight = section.at_every_depth, 2 * epsilon / (1 + epsilon) ** 2
    yield row(
        "remainder of the class",
        "$R = 2Q/(1 + ε)$, for $ε ≠ −1$",
        lambda k: Eq(
            method(k, epsilon).remainder, 2 * method(k, epsilon).pre_remainder / (1 + epsilon)
        ),
    )
    yield row(
        "step 3",
        "the excess is $2ε/(1 + ε)² (‖id‖² + ⟨id, S⟩)$",
        lambda k: Eq(
            excess(method(k, epsilon)), weight * (centred(identity) + centred(identity, antipode))
        ),
    )
    yield row(
        "efficient class",
        "the excess is $≥ 0$ for every $ε > 0$",
        lambda k: excess(method(k, positive)) >= 0,
    )
    yield row(
        "negative $ε$",
        "the excess is $≤ 0$ for every $ε < 0$ but $−1$",
        lambda k: excess(method(k, negative)) <= 0,
    )
    yield row(
        "optimality",
        "among real $ε ≠ −1$ the excess is largest at $ε = 1$",
        lambda k: method(k).error <= method(k, epsilon).error,
    )


def _remarks(section: Section) -> Iterator[Finding]:
    alphabet = section.scope.alphabet
    series = method(2).series_expansion(alphabet)
    printed = all(
        series[[i]] == Word([i]) and series[[i, j]] == (Word([i, j]) - Word([j, i])) / 2
        for i in alphabet
        for j in alphabet
    )
    yield section.computed(
        "order-2 series",
        "$σ = Σ J_i V_i + Σ (J_{ij} − J_{ji})/2 V_{ij}$",
        printed and series[""] == 0,
        alphabet.describe(),
    )
    agree = [
        Integrator.lie(k).series_expansion(alphabet)
        == expansion(truncation(k) @ sh, WordSpace(alphabet, range(k + 1)))
        for k in (2, 3)
    ]
    yield section.computed(
        "Lie at order 2",
        "the Lie and sinhlog series agree at depth 2, not at 3",
        agree == [True, False],
        alphabet.describe(),
    )
    yield section.computed(
        "Lie series",
        "the Lie series is not efficient",
        Integrator.lie(2).efficiency([1, 2]).holds is False,
        Text("a witness on %s", WordSpace([1, 2], 3).describe()),
    )
