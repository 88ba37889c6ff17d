"""Deciding whether an integrator is efficient."""

from functools import partial

from harness import Case

import shufflealg as sa


def efficiency(name, depth, noises=2):
    method = getattr(sa.Integrator, name)(depth)
    return partial(method.efficiency, sa.Alphabet(noises)), lambda verdict: verdict.holds


def within(seconds, expected, name, depth, noises=2):
    title = f"efficiency of {name}({depth}) over Alphabet({noises})"
    return Case(title, partial(efficiency, name, depth, noises), seconds=seconds, expected=expected)


CASES = [
    Case(
        "efficiency of sinhlog(6) over Alphabet(2)",
        partial(efficiency, "sinhlog", 6),
        times_faster=4,
    ),
    within(60, False, "lie", 6),
    within(60, True, "sinhlog", 3, noises=10),
    within(600, True, "sinhlog", 7),
]
