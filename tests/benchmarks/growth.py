"""Time and memory per term at 13,000 and 130,000 terms, and the gain from a second core."""

import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from itertools import islice, product
from time import perf_counter

from sympy import Add

import shufflealg as sa

SIZES = (13_000, 130_000)


def sum_of(size, skip=0):
    words = islice(product(range(3), repeat=12), skip, skip + size)
    return Add(*((k % 7 + 1) * sa.Word(word) for k, word in enumerate(words)))


OPERATIONS = {
    "building with concat": lambda x, y: sa.concat(x, "1"),
    "adding with SymPy's +": lambda x, y: x + y,
    "applying a map": lambda x, y: (sa.identity - 2 * sa.antipode)(x),
    "expectation": lambda x, y: sa.expectation(x),
    "to_latex": lambda x, y: sa.to_latex(x),
}


def per_term(operation, x, y):
    """Microseconds (best of two) and peak bytes for each term, with cold caches."""
    times = []
    for _ in range(2):
        sa.clear_caches()
        start = perf_counter()
        operation(x, y)
        times.append(perf_counter() - start)
    sa.clear_caches()
    tracemalloc.start()
    operation(x, y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(times) * 1e6 / len(x.args), peak / len(x.args)


def growth():
    results = {name: [] for name in OPERATIONS}
    for size in SIZES:
        x, y = sum_of(size), sum_of(size, size // 2)
        for name, operation in OPERATIONS.items():
            results[name].append(per_term(operation, x, y))
    print("| work | µs a term, small | large | ratio | bytes a term, small | large | ratio |")
    print("|---|---|---|---|---|---|---|")
    for name, ((time, memory), (more_time, more_memory)) in results.items():
        print(
            f"| {name} | {time:.1f} | {more_time:.1f} | {more_time / time:.2f} "
            f"| {memory:.0f} | {more_memory:.0f} | {more_memory / memory:.2f} |"
        )


def two_cores():
    times, verdicts = [], []
    with ProcessPoolExecutor(2) as pool:
        for executor in (None, pool):
            sa.clear_caches()
            start = perf_counter()
            verdicts.append(sa.Integrator.sinhlog(6).efficiency([0, 1, 2], executor=executor))
            times.append(perf_counter() - start)
    if verdicts[0].certificate != verdicts[1].certificate:
        raise SystemExit("The certificates differ.")
    print(
        f"\nSinhlog at depth 6 over {{0, 1, 2}}: {times[0]:.1f} s in one process, {times[1]:.1f} s "
        f"in two, a gain of {times[0] / times[1]:.2f}."
    )


if __name__ == "__main__":
    growth()
    two_cores()
