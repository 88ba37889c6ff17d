"""Cases, and how one is run: in a new process, so that every cache is cold."""

import gc
import json
import os
import re
import resource
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from time import process_time

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
MEMORY_CAP = 2 * 2**30


@dataclass(frozen=True)
class Case:
    """``prepare()`` returns the call to time, and a function from its result to JSON data.

    Preparing and converting are not timed. With ``times_faster`` the case also runs on ``release``,
    or runs ``peer`` if there is one, and ``agree`` compares the two answers. With ``seconds`` it
    must finish within that time and within 2 GB, and give the answer ``expected`` if there is one.
    """

    title: str
    prepare: Callable
    times_faster: float | None = None
    seconds: float | None = None
    expected: object = None
    peer: Callable | None = None
    release: str = "4f68541"
    agree: Callable = lambda ours, theirs: ours == theirs


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float
    answer: object


def plain(items):
    """(letters, coefficient) pairs as JSON data."""
    return {",".join(map(str, word)): str(value) for word, value in items if value != 0}


def peak_megabytes():
    if (status := Path("/proc/self/status")).exists():  # getrusage would count the parent's peak
        return int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) / 2**10
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))


def report(prepare):
    """Time a case in this process, and print what ``measure`` reads."""
    if "shufflealg" in sys.modules:  # imports are timed by imports.py
        vars(sys.modules["shufflealg"])
        sys.modules["sympy"].Symbol("x") + 1  # SymPy imports more of itself for its first sum
    call, convert = prepare()
    gc.collect()  # or what the imports left might be collected on the clock
    start = process_time()
    result = call()
    seconds = process_time() - start
    print(json.dumps([seconds, peak_megabytes(), convert(result)]))


def environment(package_root=ROOT):
    """Import shufflealg from this folder, and keep NumPy to one core."""
    return os.environ | {"PYTHONPATH": str(package_root), "OPENBLAS_NUM_THREADS": "1"}


def measure(arguments, package_root=ROOT):
    """Run a script that ends in ``report``."""
    output = subprocess.check_output([sys.executable, *arguments], env=environment(package_root))
    return Measurement(*json.loads(output.splitlines()[-1]))


def fastest(measurements):
    return min(measurements, key=lambda measurement: measurement.seconds)


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells):
    print_row(*cells)
    print("|---" * len(cells) + "|")
