"""The CPU time of each way to import the package, with SymPy, over that of SymPy alone."""

import subprocess
import sys
from compileall import compile_dir
from statistics import median

from harness import ROOT, environment, print_header, print_row

RUNS = 9
STATEMENTS = [
    "import shufflealg",
    "from shufflealg import Word",
    "from shufflealg import Word, expectation",
    "from shufflealg import *",
]


def ratio(statement):
    code = (
        "from time import process_time as now; a = now(); import sympy; b = now(); "
        f"{statement}; print((now() - a) / (b - a))"
    )
    command = [sys.executable, "-c", code]
    return median(float(subprocess.check_output(command, env=environment())) for _ in range(RUNS))


if __name__ == "__main__":
    compile_dir(ROOT / "shufflealg", quiet=1)  # as pip does, and as SymPy is
    print_header("statement", "over `import sympy`")
    for statement in STATEMENTS:
        print_row(f"`{statement}`", f"{ratio(statement):.2f}")
