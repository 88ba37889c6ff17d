"""Time the cases of every cases_*.py, beside a release where they ask for it.

Arguments pick the cases whose file name or title holds one of them. The exit status is 1 if a
target is missed or two answers differ.
"""

import importlib
import subprocess
import sys
import tempfile

from harness import HERE, ROOT, cap_memory, fastest, measure, print_header, print_row, report

RELEASES = {"4f68541": "0.1.0", "be36eba": "0.2.0"}
# A short case is run up to three times, turn about with its rival, and the best time counts.
ROUNDS, SHORT_SECONDS = 3, 3


def unpack_releases(folder):
    for commit in RELEASES:
        command = ["git", "archive", f"--prefix={commit}/", commit, "shufflealg"]
        archive = subprocess.check_output(command, cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)


def chosen_cases(patterns):
    for path in sorted(HERE.glob("cases_*.py")):
        for number, case in enumerate(importlib.import_module(path.stem).CASES):
            if not patterns or any(part in path.stem or part in case.title for part in patterns):
                yield [__file__, "--run", path.stem, str(number)], case


def compare(command, case, folder):
    release = f"{folder}/{case.release}"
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
    times = [f"{side.seconds:.3g} s, {side.megabytes:.0f} MB" for side in (old, new)]
    rival_name = "peer" if case.peer else RELEASES[case.release]
    print_row(case.title, rival_name, *times, f"{ratio:.3g}", f"{case.times_faster:.3g}", outcome)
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
    with tempfile.TemporaryDirectory() as folder:
        unpack_releases(folder)
        print_header("work", "against", "theirs", "ours", "times faster", "target", "outcome")
        met += [compare(command, case, folder) for command, case in cases if case.times_faster]
    print()
    print_header("work", "time", "MB", "target", "outcome")
    met += [reach(command, case) for command, case in cases if case.seconds]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(run_here(*sys.argv[2:]) if sys.argv[1:2] == ["--run"] else main(sys.argv[1:]))
