"""How evenly a run with a rolling window spreads its work.

Usage: stalls.py [EARLIER_PYTHON]

Nine agents walk among ten rooms for 300 steps, and all beliefs to depth 2 are kept. Each step's
time is its least over some runs, so that an interruption of the process is not taken for a stall.
With the interpreter of an environment that has an earlier pjp, the two are measured in turn.
"""

import json
import random
import subprocess
import sys
import time
from statistics import mean

import pjp

AGENTS = [f"a{number}" for number in range(9)]
ROOMS = [f"r{number}" for number in range(10)]
STEPS = 300
RUNS = 9
VARIANTS = {"an uncertain knife": "(:uncertain knife)", "nothing uncertain": ""}


def step_times(uncertain: str) -> list[float]:
    """The microseconds that each step of one run takes."""
    task = pjp.loads(f"""
        (define (domain house) (:semantics forward) (:types agent room)
          (:functions (at ?a - agent) (knife) - room) {uncertain}
          (:visibility
            (observes ?i (at ?a) (or (= ?i ?a) (= (at ?i) (at ?a))))
            (observes ?i (knife) (= (knife) (at ?i)))
            (witnesses ?i (go ?a ?r) (or (= ?i ?a) (= (at ?i) (at ?a)))))
          (:action go :parameters (?a - agent ?r - room) :effect (assign (at ?a) ?r)))
        (define (problem party) (:agents {" ".join(AGENTS)}) (:objects {" ".join(ROOMS)} - room)
          (:init (forall (?a - agent) (= (at ?a) r0)) (= (knife) r9)) (:goal (and)))""")
    walk = random.Random(1)
    run = task.start()
    run.forget(2, window=8)
    times = []
    for step in range(STEPS):
        action = f"go {AGENTS[step % len(AGENTS)]} {walk.choice(ROOMS[:6])}"
        began = time.process_time()
        run.apply(action)
        times.append(1e6 * (time.process_time() - began))
    return times


def measure(python: str, uncertain: str) -> list[float]:
    """The same in a new process of `python`."""
    command = [python, __file__, "--times", uncertain]
    times: list[float] = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return times


def main() -> None:
    if sys.argv[1:2] == ["--times"]:
        print(json.dumps(step_times(sys.argv[2])))
        return
    pythons = [sys.executable, *sys.argv[1:2]]
    for name, uncertain in VARIANTS.items():
        runs = [[measure(python, uncertain) for python in pythons] for _ in range(RUNS)]
        own, *earlier = (
            [min(times) for times in zip(*same, strict=True)] for same in zip(*runs, strict=True)
        )
        line = f"{name}: mean {mean(own):.0f} µs, slowest {max(own) / mean(own):.1f} times that"
        for times in earlier:
            line += f"; {mean(own) / mean(times):.2f} of the earlier mean, {mean(times):.0f} µs"
        print(line)


if __name__ == "__main__":
    main()
