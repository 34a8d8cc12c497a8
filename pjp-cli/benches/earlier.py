#!/usr/bin/env python3
"""Compares the searches of two builds of `pjp`, family by family.

    pjp-cli/benches/earlier.py PJP EARLIER LIST...

A LIST is a JSON array of cases, as tests/cases/expected.json is, with paths from its own folder.
The builds solve each in turn on one thread, and each keeps its least `search_seconds`. A task
that only one of them finishes counts with the time limit for the other.
"""

import json
import statistics
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

SECONDS = 10
# A quick task is repeated more often, since its time is the noisier.
QUICK_SECONDS, QUICK_ROUNDS, SLOW_ROUNDS = 0.2, 5, 2


def solve(pjp: str, case: dict[str, Any], folder: Path) -> float:
    command = [pjp, "solve", "--json", "--threads", "1", "--time-limit", str(SECONDS)]
    command += [str(folder / file) for file in case["files"]] + case.get("options", [])
    command += [
        word for key in ("search", "semantics") if key in case for word in option(case, key)
    ]
    output = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    return float(json.loads(output).get("search_seconds", SECONDS))


def option(case: dict[str, Any], key: str) -> list[str]:
    return [f"--{key}", case[key]]


def least_seconds(builds: list[str], case: dict[str, Any], folder: Path) -> list[float]:
    rounds = [[solve(pjp, case, folder) for pjp in builds]]
    count = QUICK_ROUNDS if max(rounds[0]) < QUICK_SECONDS else SLOW_ROUNDS
    rounds += [[solve(pjp, case, folder) for pjp in builds] for _ in range(count - 1)]
    return [min(own) for own in zip(*rounds, strict=True)]


def main(pjp: str, earlier: str, *lists: str) -> None:
    families: dict[str, list[list[float]]] = defaultdict(list)
    for path in map(Path, lists):
        for case in json.loads(path.read_text()):
            if {"shortest", "at_most", "cheapest"} & case.keys():
                seconds = least_seconds([pjp, earlier], case, path.parent)
                print(case["name"], *seconds, file=sys.stderr)
                families[case["name"].split("/")[0]].append(seconds)
    print("| Family | Tasks | Ratio of the sums | Geometric mean |\n|---|---|---|---|")
    for name, times in families.items():
        now, before = map(sum, zip(*times, strict=True))
        mean = statistics.geometric_mean(own / other for own, other in times)
        print(f"| {name} | {len(times)} | {now / before:.2f} | {mean:.2f} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
