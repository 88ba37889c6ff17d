"""The paper's closing question: does the Eulerian or the Dynkin idempotent give less error?

Both methods follow a Lie series. The Eulerian one is ``Integrator.lie``. The Dynkin series has
the terms Ψ_k = S ⋆ N on length k, where N multiplies a word by its length. The flow is the value
at s = 1 of the solution of φ′ = φ ⋆ Σ s^(k − 1) Ψ_k, and the Dynkin method cuts that sum at its
depth.
"""

from collections.abc import Iterator
from itertools import permutations

from sympy import Add, Eq, Expr

from ..algebra import (
    Endomorphism,
    Word,
    antipode,
    dynkin,
    identity,
    linear_map,
    projection,
    terms,
    unit,
)
from ..printing.texts import Text
from ..schemes import Integrator
from ..stochastic import Alphabet, WordSpace
from .findings import Finding, Scope
from .sections import Instance, Section, at_depths, centred

# For each alphabet, the first depth at which the Dynkin method can have the smaller error.
_TURNING_POINTS = {Alphabet([1, 2]): 5, Alphabet([0, 1, 2]): 3}


def dynkin_flow(depth: int, length: int) -> Endomorphism:
    """What the Dynkin method puts in place of id, on words up to the length."""
    counting = sum(k * projection(k) for k in range(1, depth + 1))
    series = [(antipode * counting) @ projection(k) for k in range(depth + 1)]
    flow: list[Endomorphism] = [unit]
    for k in range(1, length + 1):
        flow.append(Add(*(flow[k - j] * series[j] for j in range(1, min(k, depth) + 1))) / k)
    return Add(*flow)


def _remainder(depth: int) -> Endomorphism:
    return identity - dynkin_flow(depth, depth + 1)


def _comparison(depth: int, alphabet: Alphabet) -> Instance:
    statement = Integrator.lie(depth).error <= centred(_remainder(depth))
    return statement, WordSpace(alphabet, depth + 1)


def _transposed_dynkin(word: Expr) -> Expr:
    """A second route to the remainder, from the brackets themselves."""
    rearranged = map(Word, set(permutations(word.letters)))
    return Add(*(terms(dynkin(u)).get(word.letters, 0) * u for u in rearranged)) / len(word.letters)


def findings(scope: Scope) -> Iterator[Finding]:
    section = Section("Beyond the paper: Eulerian or Dynkin", scope)
    transposed, short = linear_map(_transposed_dynkin, "transposed"), scope._at_most(4)._depths
    yield section.verified(
        "Dynkin integrator",
        "its remainder is the transpose of the Dynkin map $θ$, over $n + 1$",
        [(Eq(_remainder(k), transposed), WordSpace(scope.alphabet, k + 1)) for k in short],
        at_depths(short, scope.alphabet.describe()),
    )
    for alphabet, turn in _TURNING_POINTS.items():
        if alphabet.drift and not scope.drift:
            continue
        name = "with drift" if alphabet.drift else "without drift"
        depths = range(1, min(turn, scope.length + 1))
        yield section.verified(
            f"Eulerian wins, {name}",
            "its error is no larger than the Dynkin integrator's, for every $V$",
            [_comparison(k, alphabet) for k in depths],
            at_depths(depths, alphabet.describe()),
        )
        if turn <= scope.length + 1:
            (verdict,) = section.verdicts([_comparison(turn, alphabet)])
            eulerian, other = verdict.sides or (None, None)
            yield section.computed(
                f"Eulerian loses, {name}",
                Text("$v = %s$ gives it %s against %s", verdict.witness, eulerian, other),
                verdict.holds is False,
                at_depths([turn], alphabet.describe()),
            )
