"""The closing remark that the theorem needs only a symmetry: other drivers, and Itô's calculus."""

from collections.abc import Iterator
from itertools import pairwise

from sympy import Eq, Expr, Lambda, Matrix, Rational, S, Symbol, exp, log, symbols

from ..algebra import reversal
from ..printing.texts import Text
from ..proofs import Verdict, verify
from ..schemes import Integrator
from ..stochastic import Alphabet, WordSpace, expectation
from .efficiency import positive
from .findings import Finding, Scope
from .sections import Section, at_depths, d, n

u, v = symbols("u v")
rho, rate = Symbol("rho", real=True), Symbol("lambda", positive=True)
# The finite checks put numbers in for the drivers' parameters.
_NUMBERS = {rho: Rational(1, 3), rate: Rational(3, 2)}


def findings(scope: Scope) -> Iterator[Finding]:
    scope = scope._at_most(3)
    section = Section("Beyond the paper: other drivers, with two noises", scope)
    drivers = {
        "correlated noise": Alphabet(2, scope.drift, covariance=Matrix([[1, rho], [rho, 1]])),
        "Poisson jumps": _with_jumps(scope, rate * (exp(v) - 1)),
        "gamma process": _with_jumps(scope, -rate * log(1 - v)),
    }
    in_ito = _with_jumps(scope, rate * (exp(v) - 1 - v), "ito")
    yield _generator(section, [scope.alphabet._replace(noises=2), *drivers.values(), in_ito])
    for name, alphabet in drivers.items():
        yield _theorem(section, name, alphabet)
    yield from _ito(Section("Beyond the paper: Itô's calculus", scope), in_ito)


def _with_jumps(scope: Scope, cumulants: Expr, calculus: str = "stratonovich") -> Alphabet:
    """A Brownian motion, and beside it a process with this cumulant function."""
    return Alphabet(
        2, scope.drift, cumulants=Lambda((u, v), u**2 / 2 + cumulants), calculus=calculus
    )


def _generator(section: Section, alphabets: list[Alphabet]) -> Finding:
    """Every derivation below starts with the same lemma. Here each of its lines is worked out."""
    lemma = verify(Eq(expectation @ reversal, expectation), WordSpace(alphabets[0], n)).steps.lemma
    lengths = range(section.scope.length + 2)
    return section.verified(
        "generator",
        "$E = exp⋆(tξ)$ for a generator $ξ$ of cumulants, which reversal leaves unchanged",
        [
            (Eq(first.result, second.result), WordSpace(alphabet.subs(_NUMBERS), lengths))
            for alphabet in alphabets
            for first, second in pairwise(lemma)
        ],
        Text("length 0 to %s, for Brownian motion and each driver below", lengths[-1]),
    )


def _theorem(section: Section, name: str, alphabet: Alphabet) -> Finding:
    def verdicts(depths: range | list[Symbol], over: Alphabet) -> list[Verdict]:
        return [Integrator.sinhlog(k, positive).efficiency(over) for k in depths]

    depths = section.scope._depths
    return section.judged(
        name,
        "the excess is $≥ 0$ for every $ε > 0$",
        verdicts(depths, alphabet.subs(_NUMBERS)),
        Text("$n = %s$ with %s", ", ".join(map(str, depths)), _numbers()),
        verdicts([n], alphabet),
        "every $n$, every correlation $ρ$ and every rate $λ$",
    )


def _numbers() -> Text:
    return Text(" and ").join(Text("$%s = %s$", *item) for item in _NUMBERS.items())


def _ito(section: Section, with_jumps: Alphabet) -> Iterator[Finding]:
    scope, one = section.scope, Alphabet(1, drift=False, calculus="ito")
    verdict = Integrator.sinhlog(2).efficiency(one)
    sinhlog, taylor = verdict.sides or (S.NaN, S.NaN)
    yield section.computed(
        "sinhlog in Itô words",
        Text("sinhlog is not efficient: its error is %s, and Taylor's is %s", sinhlog, taylor),
        verdict.holds is False,
        Text("the witness $v = %s$ at $n = 2$", verdict.witness),
    )
    brownian, method = scope.alphabet._replace(calculus="ito"), Integrator.antisymmetric
    yield section.judged(
        "antisymmetric",
        "the antisymmetric integrator is efficient",
        [method(k).efficiency(brownian) for k in scope._depths],
        at_depths(scope._depths, brownian.describe()),
        [method(n).efficiency(Alphabet(d, scope.drift, calculus="ito"))],
    )
    yield section.judged(
        "antisymmetric, with jumps",
        "it is also for a Brownian motion and a compensated Poisson process",
        [method(k).efficiency(with_jumps.subs(_NUMBERS)) for k in scope._depths],
        Text("$n = %s$ with $λ = %s$", ", ".join(map(str, scope._depths)), _NUMBERS[rate]),
        [method(n).efficiency(with_jumps)],
        "every $n$ and every rate $λ$",
    )
