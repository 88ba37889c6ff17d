"""The mean of a polynomial in integrals when a drift is added to the Brownian path.

The step has length 1. The drift is a combination of fixed shapes with one unknown for each, so
the mean is a polynomial in those unknowns. It comes from the peelings of ``brownian`` and one more:
a factor loses its last letter to the drift.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import comb, factorial

from ...runtime.progress import progress
from ...runtime.size_limits import number_cost, require
from ..words.letters import Letter
from .brownian import BrownianPeelings, Delta, moment_denominator
from .states import Element, HeldProduct, Size, States, most_factors

# {(letter, k): c} adds c * r**k to the derivative of that noise, where r is the time that is left.
Shape = Mapping[tuple[Letter, int], int]
Exponents = tuple[int, ...]
# The weight of reaching a state, as a polynomial in r and the unknowns. Entry n holds the
# coefficient of (r/2)**n / n!, with the exponents of the unknowns packed into one int.
_Weight = defaultdict[int, dict[int, Element]]


def shifted_mean(
    polynomial: Mapping[HeldProduct, Element],
    grade: int,
    shapes: Sequence[Shape],
    delta: Delta,
    size: Size,
) -> dict[Exponents, Element]:
    """The mean, as {exponents of the unknowns: coefficient}. Each term has this variance grade.

    >>> shifted_mean({((((1,), False), 2),): 1}, 2, [{(1, 0): 1}], lambda a, b: 1, lambda x: 1)
    {(0,): Fraction(1, 1), (2,): Fraction(1, 1)}
    """
    require(number_cost(grade, grade), "This conditional expectation")
    states, bits = States(most_factors(polynomial)), grade.bit_length()
    peelings, drifts = BrownianPeelings(states, delta), _drifts_by_letter(shapes, bits)
    by_grade = [defaultdict[int, _Weight](lambda: defaultdict(dict)) for _ in range(grade + 1)]
    for state, coefficient in states.packed(polynomial).items():
        by_grade[grade][state][0][0] = coefficient
    for left in progress(range(grade, 0, -1), "conditioning"):
        while by_grade[left]:
            state, weight = by_grade[left].popitem()
            factors = states.factors(state)
            for change, rate in peelings(factors):
                _integrate(by_grade[left - 2][state + change], weight, rate, 0, 0)
            for node, power in factors:
                for (letter,), change, coefficient in states.endings(node, 1):
                    for unknown, k, rate in drifts[letter]:
                        target = by_grade[left - 1][state + change]
                        _integrate(target, weight, power * coefficient * rate, k, unknown)
        weights = (
            weight for level in by_grade[max(left - 2, 0) : left] for weight in level.values()
        )
        states.require_room(
            (x for w in weights for terms in w.values() for x in terms.values()), size
        )
    return _at_the_end(by_grade[0][0], len(shapes), bits)


def _drifts_by_letter(
    shapes: Sequence[Shape], bits: int
) -> defaultdict[Letter, list[tuple[int, int, int]]]:
    """Each term of the drift: its packed unknown, k, and twice its multiple of (r/2)**k / k!."""
    drifts = defaultdict(list)
    for number, shape in enumerate(shapes):
        for (letter, k), coefficient in shape.items():
            drifts[letter].append((1 << bits * number, k, 2 * coefficient * moment_denominator(k)))
    return drifts


def _integrate(target: _Weight, weight: _Weight, rate: Element, k: int, unknown: int) -> None:
    """Add the integral of weight * rate * (r/2)**k / k! * unknown."""
    for n, terms in weight.items():
        total, factor = target[n + k + 1], rate * comb(n + k, k)
        for key, value in terms.items():
            if value:
                key += unknown
                total[key] = total[key] + factor * value if key in total else factor * value


def _at_the_end(weight: _Weight, unknowns: int, bits: int) -> dict[Exponents, Element]:
    """Put in r = 1, and unpack the exponents."""
    top, total = max(weight, default=0), dict[int, Element]()
    for n, terms in weight.items():
        factor = factorial(top) // factorial(n) << top - n
        for key, value in terms.items():
            total[key] = total.get(key, 0) + factor * value
    scale, mask = Fraction(1, moment_denominator(top)), (1 << bits) - 1
    return {
        tuple(key >> bits * number & mask for number in range(unknowns)): value * scale
        for key, value in sorted(total.items())
        if value
    }
