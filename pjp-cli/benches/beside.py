#!/usr/bin/env python3
"""Times pjp beside another planner: whole processes, one thread each, in turn.

    beside.py competition PJP FOLDER PEER...
    beside.py families    PJP GENERATOR PEER...
    beside.py possible    PJP FOLDER ORIGINALS PEER...
    beside.py contingent  PJP FOLDER PEER...
    beside.py stories     PJP LIST PEER...

PEER is the other planner's command, with `{}` for the files of a task.

competition: `fast --first` on the task a quarter of the way through each folder, 5 s each. FOLDER
is laid out as aibasel/downward-benchmarks is.
families: `fast` on tasks that `GENERATOR FAMILY N pddl` and `GENERATOR FAMILY N pdkb` print.
possible: `optimal` on each task in FOLDER, 10 s each. The peer gets the `.txt` of that name under
ORIGINALS.
contingent: `policy --search fast` on the `domain.pddl` and `problem.pddl` of each folder in FOLDER,
30 s each.
stories: `optimal` on each case of the JSON LIST whose name starts with `sabre/`, 60 s each. The peer
gets that name and the case's files.
"""

import json
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from competition import domain_of, folders

FAMILIES = {
    "tell": (8, 13, 20, 30),
    "gossip1": (8, 16, 30),
    "gossip2": (5, 8, 14),
    "grapevine1": (8, 11, 16, 30),
    "grapevine2": (5, 8, 16),
    "cc1": (5, 8, 12),
    "cc2": (5, 7, 10),
    "corridor": (30, 60, 120),
}
SECONDS = {"competition": 5, "families": 20, "possible": 10, "contingent": 30, "stories": 60}


class Run(NamedTuple):
    """A process that ended well and in time."""

    seconds: float
    output: str


def run(command: Sequence[str | Path], seconds: float) -> Run | None:
    """Runs a command in an empty folder. At the limit it is killed with its children."""
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        with subprocess.Popen(
            command,
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
            start_new_session=True,
        ) as process:
            try:
                output, _ = process.communicate(timeout=seconds)
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
                return None
        return Run(time.perf_counter() - began, output) if process.returncode == 0 else None


def solve(pjp: Path, files: Sequence[Path], seconds: float, *options: str) -> Run | None:
    return run([pjp, "solve", *files, "--json", "--threads", "1", *options], seconds)


def run_peer(peer: Sequence[str], files: Sequence[Path], seconds: float) -> Run | None:
    words = [[str(file) for file in files] if word == "{}" else [word] for word in peer]
    return run([word for some in words for word in some], seconds)


def cell(done: Run | None) -> str:
    return f"{done.seconds:.3f} s" if done else "-"


def competition(pjp: Path, seconds: float, root: str, *peer: str) -> None:
    solved = []
    for problems in folders(Path(root).resolve()):
        problem = problems[len(problems) // 4]
        if domain := domain_of(problem):
            own = solve(pjp, [domain, problem], seconds, "--search", "fast", "--first")
            other = run_peer(peer, [domain, problem], seconds)
            solved.append((own is not None, other is not None))
            print(f"| {problem.parent.name} | {cell(own)} | {cell(other)} |", flush=True)
    counts = [sum(column) for column in zip(*solved, strict=True)]
    print(f"Of {len(solved)} tasks pjp solved {counts[0]}, and the peer {counts[1]}.")


def families(pjp: Path, seconds: float, generator: str, *peer: str) -> None:
    print("| Task | Steps | `pjp` | `forward` | Peer |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        files = {"pddl": Path(folder, "task.pddl"), "pdkb": Path(folder, "task.pdkbddl")}
        for family, size in ((name, size) for name, sizes in FAMILIES.items() for size in sizes):
            for form, file in files.items():
                command = [sys.executable, generator, family, str(size), form]
                file.write_bytes(subprocess.check_output(command))
            own = [
                solve(pjp, [files["pddl"]], seconds, "--search", "fast", "--semantics", semantics)
                for semantics in ("pjp", "forward")
            ]
            steps = max((len(json.loads(done.output)["plan"]) for done in own if done), default="-")
            cells = map(cell, [*own, run_peer(peer, [files["pdkb"]], seconds)])
            print(f"| `{family}` {size} | {steps} | {' | '.join(cells)} |", flush=True)


def possible(pjp: Path, seconds: float, folder: str, originals: str, *peer: str) -> None:
    pairs = []
    for task in sorted(Path(folder).resolve().glob("*.pddl")):
        original = next(Path(originals).resolve().rglob(f"{task.stem}.txt"))
        own, other = solve(pjp, [task], seconds), run_peer(peer, [original], seconds)
        pairs.append((own, other))
        print(f"| {task.stem} | {cell(own)} | {cell(other)} |", flush=True)
    summarise(pairs, 0.1, seconds)


def contingent(pjp: Path, seconds: float, root: str, *peer: str) -> None:
    pairs = []
    for folder in sorted(Path(root).resolve().iterdir()):
        files = [folder / "domain.pddl", folder / "problem.pddl"]
        own = run([pjp, "policy", *files, "--json", "--search", "fast"], seconds)
        other = run_peer(peer, files, seconds)
        pairs.append((own, other))
        size = sum(bool(node["action"]) for node in json.loads(own.output)["policy"]) if own else 0
        print(f"| {folder.name} | {size} | {cell(own)} | {cell(other)} |", flush=True)
    summarise(pairs, 0, seconds)


def stories(pjp: Path, seconds: float, cases: str, *peer: str) -> None:
    pairs, path = [], Path(cases).resolve()
    for case in json.loads(path.read_bytes()):
        if case["name"].startswith("sabre/"):
            files = [path.parent / file for file in case["files"]]
            own, other = solve(pjp, files, seconds), run_peer(peer, [case["name"], *files], seconds)
            pairs.append((own, other))
            print(f"| {case['name']} | {cell(own)} | {cell(other)} |", flush=True)
    summarise(pairs, 1, seconds)


def summarise(pairs: Sequence[tuple[Run | None, Run | None]], least: float, limit: float) -> None:
    """Compares the two where the peer takes over `least` seconds."""
    counts = [sum(done is not None for done in column) for column in zip(*pairs, strict=True)]
    print(f"Of {len(pairs)} tasks pjp solved {counts[0]}, and the peer {counts[1]}.")
    ratios = [b.seconds / a.seconds for a, b in pairs if a and b and b.seconds > least]
    if not ratios:
        return
    mean = statistics.geometric_mean(ratios)
    print(
        f"On the {len(ratios)} that take the peer over {least} s, it takes {mean:.1f} times as long."
    )
    ratios += [limit / a.seconds for a, b in pairs if a and not b]
    mean = statistics.geometric_mean(ratios)
    print(f"With the limit for its time where only pjp finishes, it is at least {mean:.1f} times.")


if __name__ == "__main__":
    comparisons: dict[str, Callable[..., None]] = {
        "competition": competition,
        "families": families,
        "possible": possible,
        "contingent": contingent,
        "stories": stories,
    }
    if "{}" not in sys.argv[4:] or sys.argv[1] not in comparisons:
        sys.exit(__doc__)
    comparisons[sys.argv[1]](Path(sys.argv[2]).resolve(), SECONDS[sys.argv[1]], *sys.argv[3:])
