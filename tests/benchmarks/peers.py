"""Time shufflealg beside its peers. Each run is a new process, so every cache is cold."""

import json
import resource
import subprocess
import sys
from statistics import median
from time import perf_counter

from tasks import LIBRARIES

RUNS = 3
COMPARISONS = [
    ("shuffle of two 8-letter words, all letters distinct", "distinct", "Sage"),
    ("shuffle of two 9-letter words over two letters", "binary", "Sage"),
    ("the same", "binary", "RoughPy"),
    ("log⋆(id) on 7 distinct letters", "logarithm", "Sage"),
    ("all E[J_u J_v] on S_4 over {0, 1, 2}", "table", "Sage"),
    ("BCH to degree 14 in the Lyndon basis", "bch", "Sage"),
]
REACH = [
    ("⟨sinhlog, coshlog⟩ on S_7 over {0, 1, 2}", "reach_7", "0"),
    ("the same on S_8", "reach_8", "0"),
    ("sinhlog is efficient at depth 6 over {0, 1, 2}", "depth_6", "True"),
]


def run_here(library, task):
    call, convert = getattr(LIBRARIES[library](), task)()
    start = perf_counter()
    result = call()
    seconds = perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    print(json.dumps([seconds, megabytes, convert(result)]))


def measure(library, task, runs=RUNS):
    """The median time, the peak memory of the whole process, and the answer."""
    command = [sys.executable, __file__, library, task]
    results = [json.loads(subprocess.check_output(command).splitlines()[-1]) for _ in range(runs)]
    return median(r[0] for r in results), max(r[1] for r in results), results[0][2]


def import_overhead():
    code = (
        "from time import perf_counter as now; a = now(); import sympy; b = now(); "
        "import shufflealg; print((now() - b) / (b - a))"
    )
    return median(float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(9))


def main():
    print("| work | peer | peer's time | our time | times faster | peer's MB | our MB |")
    print("|---|---|---|---|---|---|---|")
    peer_times = {}
    for title, task, peer in COMPARISONS:
        ours, theirs = measure("shufflealg", task), measure(peer, task)
        if ours[2] != theirs[2] or not ours[2]:
            raise SystemExit(f"The answers differ on: {title}")
        peer_times[task] = theirs[0]
        print(
            f"| {title} | {peer} | {theirs[0]:.3g} s | {ours[0]:.3g} s | {theirs[0] / ours[0]:.1f} "
            f"| {theirs[1]:.0f} | {ours[1]:.0f} |",
            flush=True,
        )
    print("\n| work | time | as a share of Sage's S_4 table | MB |\n|---|---|---|---|")
    for title, task, expected in REACH:
        seconds, megabytes, answer = measure("shufflealg", task, runs=1)
        if answer != {"": expected}:
            raise SystemExit(f"The answer is wrong on: {title}")
        share = seconds / peer_times["table"]
        print(f"| {title} | {seconds:.3g} s | {share:.2f} | {megabytes:.0f} |", flush=True)
    print(f"\nImporting shufflealg adds {import_overhead():.0%} to importing SymPy.")


if __name__ == "__main__":
    run_here(*sys.argv[1:]) if sys.argv[1:] else main()
