"""Call every public function at growing sizes, and list the calls that break a promise.

Each call has a process of its own, 2 GB of memory and 20 seconds of CPU time. It grows until it is
refused or out of time, and is then tried at a size far beyond that. Running out of time is no
fault, but running out of memory is. Arguments pick the calls that hold one of them, or name a
topic. The exit status is 1 if anything is listed.

With --releases each release finds the largest size that it finishes in a few seconds. The checkout
must finish that size too, with the same value.
"""

import inspect
import json
import multiprocessing
import os
import re
import signal
import subprocess
import sys
import tempfile
from hashlib import sha256
from time import process_time

from sympy import Add, Expr, MatrixBase

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # each thread would take its share of the 2 GB

import sweep_calls  # noqa: E402
from harness import cap_memory, environment, peak_megabytes, print_header, print_row  # noqa: E402
from release import RELEASES, unpack_releases  # noqa: E402

import shufflealg  # noqa: E402

SECONDS, RELEASE_SECONDS = 20, 3
FAR_BEYOND = 50
_MOST_COMPARED = 2000
UNSIZED = {"limits", "plot", "plot_stability"}


def fingerprint(value):
    """What a result must keep from one release to the next. A long sum gives only its length."""
    if isinstance(value, shufflealg.Verdict):
        return str(value.holds)
    if isinstance(value, shufflealg.Expansion | dict):
        value = list(value.items())
    if isinstance(value, Expr):
        terms = Add.make_args(value)
        return len(terms) if len(terms) > _MOST_COMPARED else sorted(map(str, terms))
    if isinstance(value, list | tuple | MatrixBase):
        return len(value) if len(value) > _MOST_COMPARED else list(map(fingerprint, value))
    if hasattr(value, "dtype"):
        return f"{value.sum():.6g}"
    return str(value) if isinstance(value, int | float) else None


def attempt(call, n, seconds, results):
    cap_memory()
    signal.setitimer(signal.ITIMER_PROF, seconds)
    start, digest = process_time(), None
    try:
        value = eval(call, vars(sweep_calls) | {"n": n})
        outcome = "answered"
    except shufflealg.TooLargeError:
        outcome = "refused"
    except Exception as error:
        outcome = f"{type(error).__name__}: {str(error)[:100]}"
    signal.setitimer(signal.ITIMER_PROF, 0)
    measured = process_time() - start, peak_megabytes()
    if outcome == "answered":
        sys.set_int_max_str_digits(0)
        digest = sha256(repr(fingerprint(value)).encode()).hexdigest()
    results.send((outcome, *measured, digest))


def run(call, n, seconds):
    """The outcome, the seconds, the megabytes and a digest of the value."""
    reader, writer = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(
        target=attempt, args=(call, n, seconds, writer)
    )
    process.start()
    process.join()
    if reader.poll():
        return reader.recv()
    return "out of time" if process.exitcode == -signal.SIGPROF else "killed", seconds, 0, None


def grown(call, sizes, seconds):
    """(n, what ``run`` gave) for the last size that was answered, and for the one after it."""
    answered = None
    for n in sizes:
        if (result := run(call, n, seconds))[0] != "answered":
            return answered, (n, result)
        answered = n, result
    return answered, None


def sweep(call, sizes):
    """Print one row, and return the faults."""
    answered, stopped = grown(call, sizes, SECONDS)
    tried = [stopped] if stopped else []
    if stopped and sizes is not sweep_calls.WRITTEN_OUT:
        tried.append((far := stopped[0] * FAR_BEYOND, run(call, far, SECONDS)))
    largest = "{}: {:.1f} s, {:.0f} MB".format(answered[0], *answered[1][1:3]) if answered else ""
    print_row(f"`{call}`", largest, "; ".join(f"{n}: {r[0]}, {r[1]:.1f} s" for n, r in tried))
    allowed = ("answered", "refused", "out of time")
    return [f"{call} at n = {n}: {result[0]}" for n, result in tried if result[0] not in allowed]


def record(calls):
    """Run by a release: print the largest size of each call that it finishes."""
    for call, sizes in calls:
        if answered := grown(call, sizes, RELEASE_SECONDS)[0]:
            print(json.dumps([call, *answered]), flush=True)


def compare(release, lines):
    """Print one row for each line of ``record``, and yield the faults."""
    for call, n, (_, theirs, _, expected) in map(json.loads, lines):
        outcome, ours, _, digest = run(call, n, SECONDS)
        outcome = "another value" if outcome == "answered" and digest != expected else outcome
        print_row(f"`{call}`", release, n, f"{theirs:.2f} s", f"{ours:.2f} s", outcome)
        if outcome != "answered":
            yield f"{call} at n = {n}, which {release} finished: {outcome}"


def beside_releases(patterns, folder):
    unpack_releases(folder)
    print_header("call", "release", "n", "theirs", "ours", "outcome")
    for commit, release in RELEASES.items():
        command = [sys.executable, __file__, "--record", *patterns]
        output = subprocess.check_output(command, env=environment(f"{folder}/{commit}"))
        yield from compare(release, output.splitlines())


def never_called():
    """The public functions and methods that no call mentions."""
    names = set()
    for name in shufflealg.__all__:
        value = getattr(shufflealg, name)
        if not inspect.isclass(value):
            names.add(name)
            continue
        for method, function in inspect.getmembers(value, inspect.isroutine):
            is_ours = (getattr(function, "__module__", None) or "").startswith("shufflealg")
            if is_ours and callable(function) and method[0] != "_" and not hasattr(Expr, method):
                names.add(method)
    mentioned = set(re.findall(r"\w+", inspect.getsource(sweep_calls))) | UNSIZED
    return [f"{name} is never called" for name in sorted(names - mentioned)]


def is_picked(pattern, topic, call):
    return pattern == topic if pattern in sweep_calls.CALLS else pattern in call


def main(arguments):
    patterns = [part for part in arguments if not part.startswith("--")]
    calls = [
        (call, sizes)
        for topic, listed in sweep_calls.CALLS.items()
        for call, sizes in listed.items()
        if not patterns or any(is_picked(part, topic, call) for part in patterns)
    ]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)  # some calls write files
        if "--record" in arguments:
            return record(calls)
        if "--releases" in arguments:
            faults = list(beside_releases(patterns, folder))
        else:
            print_header("call", "largest n answered", "beyond it")
            faults = [fault for call in calls for fault in sweep(*call)]
            faults += [] if patterns else never_called()
    print("", *faults or ["No call broke a promise."], sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
