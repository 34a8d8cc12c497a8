"""Times a step with a question of depth 3, and G4 beside the command. Run it from the root."""

import json
import re
import statistics
import subprocess
import sys
import timeit
from pathlib import Path

import pjp

FILES = ["examples/grapevine/domain.pddl", "examples/grapevine/g4.pddl"]
QUERY = '(@jp ("b[a] b[b] b[c]") (said sa))'
STEPS = 1000


def step_and_question(task: pjp.Task) -> float:
    run = task.start()

    def two_steps() -> None:
        for action in ("share a sa", "stop"):
            run.apply(action)
            run.value(QUERY)

    return timeit.timeit(two_steps, number=STEPS // 2) / STEPS


def reported() -> float:
    command = [sys.executable, "-m", "pjp", "solve", *FILES, "--json"]
    return float(json.loads(subprocess.check_output([*command, "--quiet"]))["search_seconds"])


if __name__ == "__main__":
    public = [Path(file).read_text() for file in FILES] + ["(:visibility (public said_in))"]
    public[0] = re.sub(r"\(observes \?i \(said_in .*", ")", public[0])
    tasks = {
        "forward": pjp.load(*FILES, semantics="forward"),
        "pjp, where public variables decide who hears": pjp.loads(*public),
        "pjp, where hidden ones do": pjp.load(*FILES),
    }
    for name, task in tasks.items():
        seconds = statistics.median(step_and_question(task) for _ in range(5))
        print(f"a step and a question under {name}: {seconds * 1e6:.2f} µs")
    here = statistics.median(timeit.repeat(pjp.load(*FILES).solve, number=1, repeat=31))
    there = statistics.median(reported() for _ in range(31))
    print(f"G4: {here * 1e3:.3f} ms, which is {here / there:.2f} times what the command reports")
