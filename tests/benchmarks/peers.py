"""Time shufflealg beside Sage and RoughPy. Arguments pick the peers, as in `peers.py RoughPy`."""

import sys

from harness import fastest, measure, print_header, print_row, report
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


def best(library, task):
    return fastest(measure([__file__, "--run", library, task]) for _ in range(RUNS))


def main(peers):
    print_header("work", "peer", "peer's time", "our time", "times faster", "peer's MB", "our MB")
    for title, task, peer in COMPARISONS:
        if peers and peer not in peers:
            continue
        ours, theirs = best("shufflealg", task), best(peer, task)
        if ours.answer != theirs.answer or not ours.answer:
            raise SystemExit(f"The answers differ on: {title}")
        times = f"{theirs.seconds:.3g} s", f"{ours.seconds:.3g} s"
        memory = f"{theirs.megabytes:.0f}", f"{ours.megabytes:.0f}"
        print_row(title, peer, *times, f"{theirs.seconds / ours.seconds:.1f}", *memory)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--run"]:
        report(getattr(LIBRARIES[sys.argv[2]](), sys.argv[3]))
    else:
        main(sys.argv[1:])
