#!/usr/bin/env python3
"""Measures how closely `pjp` keeps its limits, on each task in tests/cases/limits.

    pjp-cli/benches/limits.py target/release/pjp

Each command runs with 1 GiB of address space, `--time-limit 1` and `--memory-limit 100`. The time
and the peak of resident memory are those of the whole process, and the worst of several runs.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

TASKS = Path(__file__).resolve().parents[2] / "tests/cases/limits"
ADDRESS_SPACE = 1 << 30
LIMITS = ["--time-limit", "1", "--memory-limit", "100"]
RUNS = 3
# Plans of these lengths show whether the page of `explain --html` takes linear time.
LENGTHS = [300, 1000, 3000]


class Measure(NamedTuple):
    code: int
    seconds: float
    mebibytes: float


def measure(command: list[str]) -> Measure:
    began = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    return Measure(child.returncode, time.perf_counter() - began, usage.ru_maxrss / 1024)


def row(name: str, command: list[str]) -> str:
    runs = [measure(command) for _ in range(RUNS)]
    codes = " ".join(sorted({str(run.code) for run in runs}))
    seconds, mebibytes = max(run.seconds for run in runs), max(run.mebibytes for run in runs)
    return f"| {name} | {codes} | {seconds:.2f} | {mebibytes:.0f} |"


def main(binary: str) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
    print("| Task | Exit code | Seconds | MiB |\n|---|---|---|---|")
    for task in sorted(TASKS.glob("*.pddl")):
        for command in ("solve", "explain"):
            print(row(f"{command} {task.stem}", [binary, command, str(task), *LIMITS]))
    with tempfile.TemporaryDirectory() as folder:
        plan, page = Path(folder, "plan"), Path(folder, "page.html")
        explain = [binary, "explain", str(TASKS / "html-quadratic.pddl"), *LIMITS]
        for length in LENGTHS:
            plan.write_text("right a0\nleft a0\n" * (length // 2))
            options = ["--plan", str(plan), "--html", str(page)]
            print(row(f"explain --html, {length} steps", explain + options))


if __name__ == "__main__":
    main(sys.argv[1])
