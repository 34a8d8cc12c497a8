#!/usr/bin/env python3
"""Runs `pjp check` on two tasks of each domain of the planning competitions.

    competition.py BINARY FOLDER

FOLDER is laid out as aibasel/downward-benchmarks is. The tasks are the first problem, and the one
a quarter of the way through, of each folder whose name has none of `-sat`, `agl` and `mco`. Each
runs under a cap of 1 GiB.
"""

import json
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

CAP = 1 << 30


def domain_of(problem: Path) -> Path | None:
    names = [
        f"{problem.stem}-domain.pddl",
        f"{problem.name[:3]}-domain.pddl",
        f"domain_{problem.name}",
        f"domain-{problem.name}",
        "domain.pddl",
    ]
    return next((path for path in map(problem.with_name, names) if path.exists()), None)


def folders(root: Path) -> Iterator[list[Path]]:
    """The problems of each folder that has some."""
    for folder in sorted(root.iterdir()):
        problems = sorted(path for path in folder.glob("*.pddl") if "domain" not in path.name)
        if problems and not any(word in folder.name for word in ("-sat", "agl", "mco")):
            yield problems


def tasks(root: Path) -> Iterator[tuple[Path, Path]]:
    for problems in folders(root):
        for path in dict.fromkeys([problems[0], problems[len(problems) // 4]]):
            if domain := domain_of(path):
                yield domain, path


def refusal(binary: str, files: list[Path]) -> str | None:
    done = subprocess.run(
        [binary, "check", "--json", *files],
        capture_output=True,
        text=True,
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP)),
    )
    if done.returncode not in (0, 2):
        return f"it crashed: {done.stderr[:200]}"
    found = json.loads(done.stdout)["diagnostics"]
    return next((one["message"] for one in found if one["severity"] == "error"), None)


def main(binary: str, root: str) -> None:
    results = []
    for domain, problem in tasks(Path(root)):
        began = time.perf_counter()
        cause = refusal(binary, [domain, problem])
        seconds, name = time.perf_counter() - began, f"{problem.parent.name}/{problem.name}"
        results.append((seconds, name, cause))
        if cause:
            print(f"{name}, after {seconds:.2f} s: {cause}")
    if not results:
        sys.exit(f"{root} has no folder with a domain and a problem")
    seconds, name, _ = max(results)
    accepted = sum(cause is None for *_, cause in results)
    print(f"{accepted} of {len(results)} accepted; the slowest, {name}, took {seconds:.2f} s")


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) == 3 else sys.exit(__doc__)
