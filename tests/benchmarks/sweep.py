"""Call every public function at growing sizes, and list what neither answers nor refuses.

Each call has a process of its own, 2 GB of memory and three minutes of CPU time. A call grows until
it is refused, and is then tried at a size far beyond that. Arguments pick the calls that hold one
of them, or name a topic. The exit status is 1 if anything is listed.

With --quick the size limits and the time are a tenth as large. That finds suspects in a tenth of
the time, and a run without it confirms them.
"""

import inspect
import multiprocessing
import os
import re
import resource
import signal
import sys
import tempfile
from time import process_time

from sympy import Expr

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # each thread would take its share of the 2 GB

import sweep_calls  # noqa: E402
from harness import cap_memory, peak_megabytes, print_header, print_row  # noqa: E402

import shufflealg  # noqa: E402
from shufflealg.runtime.size_limits import active_limits  # noqa: E402

SECONDS = 180
FAR_BEYOND = 50


def attempt(call, n, share, results):
    cap_memory()
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS // share, SECONDS // share + 1))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    start = process_time()
    try:
        with shufflealg.limits(**{name: size // share for name, size in active_limits().items()}):
            eval(call, vars(sweep_calls) | {"n": n})
        outcome = "answered"
    except shufflealg.TooLargeError:
        outcome = "refused"
    except Exception as error:
        outcome = f"{type(error).__name__}: {str(error)[:100]}"
    results.send((outcome, process_time() - start, peak_megabytes()))


def run(call, n, share):
    """The outcome, the seconds and the megabytes."""
    reader, writer = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(
        target=attempt, args=(call, n, share, writer)
    )
    process.start()
    process.join()
    if reader.poll():
        return reader.recv()
    return "out of time" if process.exitcode == -signal.SIGXCPU else "killed", SECONDS, 0


def sweep(call, sizes, share):
    """Print one row, and return the faults."""
    answered, refused, faults = "", "", []
    for n in sizes:
        outcome, seconds, megabytes = run(call, n, share)
        if outcome == "answered":
            answered = f"{n}: {seconds:.1f} s, {megabytes:.0f} MB"
            continue
        if outcome == "refused":
            refused, n = f"{n}: {seconds:.1f} s", n * FAR_BEYOND
            if sizes is not sweep_calls.WRITTEN_OUT:
                outcome = run(call, n, share)[0]
        if outcome not in ("answered", "refused"):
            faults.append(f"{call} at n = {n}: {outcome}")
        break
    print_row(f"`{call}`", answered, refused, faults[0].removeprefix(call) if faults else "")
    return faults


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
            is_internal = (inspect.getdoc(function) or "Internal").startswith("Internal")
            if is_ours and not is_internal and method[0] != "_" and not hasattr(Expr, method):
                names.add(method)
    mentioned = set(re.findall(r"\w+", inspect.getsource(sweep_calls))) | {"limits"}
    return [f"{name} is never called" for name in sorted(names - mentioned)]


def is_picked(pattern, topic, call):
    return pattern == topic if pattern in sweep_calls.CALLS else pattern in call


def main(arguments):
    share = 10 if "--quick" in arguments else 1
    patterns = [part for part in arguments if part != "--quick"]
    faults = [] if patterns else never_called()
    print_header("call", "largest n answered", "first n refused", "fault")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)  # some calls write files
        for topic, calls in sweep_calls.CALLS.items():
            for call, sizes in calls.items():
                if not patterns or any(is_picked(part, topic, call) for part in patterns):
                    faults += sweep(call, sizes, share)
    print("", *faults or ["Every call answered or was refused."], sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
