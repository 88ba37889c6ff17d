"""The classical facts that the rules for all orders use, and results on other integrators."""

from collections.abc import Iterator

from sympy import Eq, FiniteSet, Interval, Lambda, Rational, S, Symbol, symbols

from ..algebra import antipode, dynkin, identity, log_star, projection
from ..printing.texts import Text
from ..proofs import Verdict
from ..schemes import Integrator
from ..stochastic import Alphabet, expectation
from .findings import Finding, Scope
from .sections import Section, at_depths, d, epsilon, n

RIVALS = (Integrator.taylor, Integrator.lie, Integrator.sinhlog)


def findings(scope: Scope) -> Iterator[Finding]:
    yield from _classical(Section("Classical facts that derivations use", scope._at_most(4)))
    section = Section(
        "Beyond the paper, at depth $n$", scope._at_most(4 if scope.noises < 4 else 3)
    )
    yield _projected(section)
    yield from _regions(section)


def _classical(section: Section) -> Iterator[Finding]:
    a, b = symbols("a b")
    lie, lengths = log_star(identity), range(section.scope.length + 1)
    yield section.identity(
        "Eulerian idempotents",
        "$id^⋆a ∘ id^⋆b = id^⋆(ab)$, and $log⋆(id)$ is idempotent",
        Eq(identity**a @ identity**b, identity ** (a * b)),
        Eq(lie @ lie, lie),
    )
    yield section.identity(
        "Dynkin map",
        "$S∘θ = −θ$, and $θ∘θ = nθ$ on length $n$",
        Eq(antipode @ dynkin, -dynkin),
        Eq(dynkin @ dynkin, sum(k * dynkin @ projection(k) for k in lengths)),
    )
    odd = sum(projection(k, "variance") for k in range(1, 2 * lengths[-1] + 1, 2))
    yield section.identity(
        "odd grades", "$E$ is 0 on odd variance grades", Eq(expectation @ odd, 0)
    )


def _projected(section: Section) -> Finding:
    scope = section.scope

    def verdicts(depth: int | Symbol, alphabet: Alphabet) -> list[Verdict]:
        return [
            Integrator.projected(depth).efficiency(alphabet, rival(depth), executor=scope.executor)
            for rival in RIVALS
        ]

    return section.judged(
        "projection",
        "the projected integrator is no worse than Taylor, Lie and sinhlog",
        [verdict for k in scope._depths for verdict in verdicts(k, scope.alphabet)],
        at_depths(scope._depths, scope.alphabet.describe()),
        verdicts(n, Alphabet(d, scope.drift)),
    )


def _regions(section: Section) -> Iterator[Finding]:
    x, theta, pair = Symbol("x"), Symbol("theta", real=True), Alphabet([1, 2])
    powers = Integrator(Lambda(x, (x**theta - x**-theta) / (2 * theta)), 2)
    half = Rational(1, 2)
    for name, family, method, claimed in (
        ("the class", "$(x − ε/x)/2$", Integrator.sinhlog(1, epsilon), Interval(0, S.Infinity)),
        (
            "perturbations",
            "$(x − 1/x)/2 + ε(x − 1)²$",
            Integrator.perturbed_sinhlog(1, epsilon),
            Interval(-half, half),
        ),
        ("other powers", "$(x^θ − x^(−θ))/(2θ)$", powers, FiniteSet(-1, 1)),
    ):
        verdict = method.efficiency(pair)
        yield section.computed(
            name,
            Text("%s is efficient exactly for $%s ∈ %s$", Text(family), verdict.parameter, claimed),
            verdict.region == claimed,
            at_depths([method.depth], pair.describe()),
        )
