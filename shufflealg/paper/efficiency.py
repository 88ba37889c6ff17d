"""Section 4, the algebraic claims of section 5, and the projected integrator."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from sympy import Eq, Symbol

from ..algebra import Word, antipode, augmentation, coshlog, identity, sinhlog, truncation
from ..schemes import Integrator
from ..stochastic import Alphabet, InnerProduct, WordSpace, expansion
from .findings import Finding, Scope, Section, d, n

sh, ch = sinhlog(identity), coshlog(identity)
epsilon = Symbol("epsilon", real=True)
positive = Symbol("epsilon", positive=True)
negative = Symbol("epsilon", negative=True)
odd = Symbol("n", odd=True, positive=True)


def centred(X: Any, Y: Any = None) -> Any:
    return InnerProduct(X, X if Y is None else Y, centered=True)


def excess(method: Integrator) -> Any:
    return centred(identity) - method.error


def _describe(depths: Iterable[int], scope: Scope) -> str:
    return f"n = {', '.join(map(str, depths))} over {scope.alphabet.describe()}"


def at_every_depth(
    section: Section, name: str, text: str, statement: Callable[[Any], Any], depth: Symbol = n
) -> Finding:
    """``statement(depth)`` on the words of length depth + 1."""
    scope = section.scope
    depths = [k for k in scope.depths if k % 2 or not depth.is_odd]
    return section.verified(
        name,
        text,
        [(statement(k), WordSpace(scope.alphabet, k + 1)) for k in depths],
        _describe(depths, scope),
        [(statement(depth), WordSpace(Alphabet(d, scope.drift), depth + 1))],
        "every odd n and every d" if depth.is_odd else "every n and d",
    )


def findings(scope: Scope) -> Iterator[Finding]:
    yield from _sinhlog(
        Section("Section 4: the sinhlog integrator, on length n + 1, centred", scope)
    )
    yield from _theorem(Section("Section 4: the main theorem, on length n + 1, centred", scope))
    yield from _remarks(Section("Section 5: concluding remarks", scope))
    yield from _projected(Section("Beyond the paper, at depth n", scope))


def _sinhlog(section: Section) -> Iterator[Finding]:
    method, perturbed = Integrator.sinhlog, Integrator.perturbed_sinhlog

    def expansion_in_epsilon(k: Any) -> Any:
        top = augmentation ** (k + 1)
        quadratic = (
            centred(ch) - epsilon * centred(identity - antipode, top) - epsilon**2 * centred(top)
        )
        return Eq(excess(perturbed(k, epsilon)), quadratic)

    statements: list[tuple[Any, ...]] = [
        ("remainder", "R = Q = sinhlog⋆(id)", lambda k: Eq(method(k).remainder, sh)),
        (
            "decomposition",
            "‖id‖² = ‖R‖² + ‖coshlog⋆(id)‖²",
            lambda k: Eq(excess(method(k)), centred(ch)),
        ),
        ("efficiency", "‖R‖² ≤ ‖id‖²", lambda k: method(k).error <= centred(identity)),
        (
            "perturbation",
            "R_ε = sinhlog⋆(id) + ε J^⋆(n+1)",
            lambda k: Eq(perturbed(k, epsilon).remainder, sh + epsilon * augmentation ** (k + 1)),
        ),
        ("perturbed excess", "the excess is the printed quadratic in ε", expansion_in_epsilon),
        (
            "odd n",
            "for odd n, no ε gives a smaller error",
            lambda k: method(k).error <= perturbed(k, epsilon).error,
            odd,
        ),
    ]
    for statement in statements:
        yield at_every_depth(section, *statement)


def _theorem(section: Section) -> Iterator[Finding]:
    method = Integrator.sinhlog
    statements: list[tuple[Any, ...]] = [
        (
            "step 2",
            "R = 2Q/(1 + ε)",
            lambda k: Eq(
                method(k, epsilon).remainder, 2 * method(k, epsilon).pre_remainder / (1 + epsilon)
            ),
        ),
        (
            "step 3",
            "the excess is 2ε/(1 + ε)² (‖id‖² + ⟨id, S⟩)",
            lambda k: Eq(
                excess(method(k, epsilon)),
                2
                * epsilon
                / (1 + epsilon) ** 2
                * (centred(identity) + centred(identity, antipode)),
            ),
        ),
        (
            "efficient class",
            "the excess is ≥ 0 for every ε > 0",
            lambda k: excess(method(k, positive)) >= 0,
        ),
        (
            "negative ε",
            "the excess is ≤ 0 for every ε < 0 but −1",
            lambda k: excess(method(k, negative)) <= 0,
        ),
        (
            "optimality",
            "the excess is largest at ε = 1",
            lambda k: method(k).error <= method(k, epsilon).error,
        ),
    ]
    for statement in statements:
        yield at_every_depth(section, *statement)


def _remarks(section: Section) -> Iterator[Finding]:
    alphabet = section.scope.alphabet
    series = Integrator.sinhlog(2).series_expansion(alphabet)
    printed = all(
        series[[i]] == Word([i]) and series[[i, j]] == (Word([i, j]) - Word([j, i])) / 2
        for i in alphabet
        for j in alphabet
    )
    yield section.computed(
        "order-2 series",
        "σ = Σ J_i V_i + Σ (J_ij − J_ji)/2 V_ij",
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
    verdict = Integrator.lie(2).efficiency([1, 2])
    yield section.computed(
        "Lie series",
        "the Lie series is not efficient",
        verdict.holds is False,
        "a witness at depth 2 over {1, 2}",
    )


def _projected(section: Section) -> Iterator[Finding]:
    scope = section.scope.at_most(4 if section.scope.noises < 4 else 3)
    cases = [
        (Integrator.projected(k).error <= rival(k).error, WordSpace(scope.alphabet, k + 1))
        for k in scope.depths
        for rival in (Integrator.lie, Integrator.sinhlog)
    ]
    yield section.verified(
        "projection",
        "the projected integrator is no worse than Lie and sinhlog",
        cases,
        _describe(scope.depths, scope),
    )
