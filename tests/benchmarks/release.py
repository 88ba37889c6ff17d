"""Time the cases of every cases_*.py, beside release 0.1.0 where they ask for it.

Arguments pick the cases whose file name or title holds one of them. The exit status is 1 if a
target is missed or two answers differ.
"""

import importlib
import subprocess
import sys
import tempfile

from harness import HERE, ROOT, cap_memory, fastest, measure, print_header, print_row, report

RELEASE = "4f68541"
# A short case is run up to three times, turn about with its rival, and the best time counts.
ROUNDS, SHORT_SECONDS = 3, 3


def unpack_release(folder):
    archive = subprocess.check_output(["git", "archive", RELEASE, "shufflealg"], cwd=ROOT)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)


def chosen_cases(patterns):
    for path in sorted(HERE.glob("cases_*.py")):
        for number, case in enumerate(importlib.import_module(path.stem).CASES):
            if not patterns or any(part in path.stem or part in case.title for part in patterns):
                yield [__file__, "--run", path.stem, str(number)], case


def compare(command, case, release):
    rival = ([*command, "peer"], ROOT) if case.peer else ([*command, "release"], release)
    ours, theirs = [measure([*command, "work"])], [measure(*rival)]
    for _ in range(ROUNDS - 1):
        if ours[0].seconds < SHORT_SECONDS:
            ours.append(measure([*command, "work"]))
        if theirs[0].seconds < SHORT_SECONDS:
            theirs.append(measure(*rival))
    new, old = fastest(ours), fastest(theirs)
    ratio = old.seconds / new.seconds
    outcome = "met" if ratio >= case.times_faster else "MISSED"
    if not case.agree(new.answer, old.answer):
        outcome = "ANSWERS DIFFER"
    times = f"{old.seconds:.3g} s", f"{new.seconds:.3g} s"
    print_row(case.title, *times, f"{ratio:.3g}", f"{case.times_faster:.3g}", outcome)
    return outcome == "met"


def reach(command, case):
    try:
        result = measure([*command, "capped"])
    except subprocess.CalledProcessError:
        print_row(case.title, "", "", f"{case.seconds} s", "FAILED")
        return False
    outcome = "met" if result.seconds <= case.seconds else "MISSED"
    if case.expected is not None and result.answer != case.expected:
        outcome = "WRONG ANSWER"
    figures = f"{result.seconds:.3g} s", f"{result.megabytes:.0f}"
    print_row(case.title, *figures, f"{case.seconds} s", outcome)
    return outcome == "met"


def run_here(module, number, side):
    case = importlib.import_module(module).CASES[int(number)]
    if side == "capped":
        cap_memory()
    report(case.peer if side == "peer" else case.prepare)


def main(patterns):
    cases, met = list(chosen_cases(patterns)), []
    if not cases:
        return f"No file cases_*.py and no title holds any of {patterns}."
    with tempfile.TemporaryDirectory() as release:
        unpack_release(release)
        print_header("work", "release or peer", "ours", "times faster", "target", "outcome")
        met += [compare(command, case, release) for command, case in cases if case.times_faster]
    print()
    print_header("work", "time", "MB", "target", "outcome")
    met += [reach(command, case) for command, case in cases if case.seconds]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(run_here(*sys.argv[2:]) if sys.argv[1:2] == ["--run"] else main(sys.argv[1:]))
