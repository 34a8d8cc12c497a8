"""Writes false-belief stories as JSON Lines, with their answers to the third order, on all cores.

python stories.py 1000 > stories.jsonl
"""

import itertools
import json
import multiprocessing
import random
import sys

import pjp

TASK = pjp.loads("""
(define (domain house)
  (:semantics forward)
  (:types agent tub)
  (:predicates (inside ?a - agent))
  (:functions (ball) - tub)
  (:visibility (public inside) (hidden ball) (witnesses ?i (put ?a ?t) (inside ?i)))
  (:action leave :parameters (?a - agent) :precondition (inside ?a) :effect (not (inside ?a)))
  (:action enter :parameters (?a - agent) :precondition (not (inside ?a)) :effect (inside ?a))
  (:action put :parameters (?a - agent ?t - tub)
    :precondition (inside ?a) :effect (assign (ball) ?t)))
(define (problem kitchen)
  (:agents ann bob cleo - agent)
  (:objects basket box drawer jar - tub)
  (:init (forall (?a - agent) (inside ?a)) (= (ball) basket))
  (:goal (and)))
""")

WORDS = {
    "leave": "{} leaves the kitchen.",
    "enter": "{} comes back.",
    "put": "{} puts the ball in the {}.",
}


def sentence(step: str) -> str:
    verb, who, *rest = step.split()
    return WORDS[verb].format(who.title(), *rest)


def story(seed: int) -> str:
    """Plans for false beliefs that the seed chooses, after a first step that all see."""
    choice = random.Random(seed)
    a, b, c = choice.sample(TASK.agents, 3)
    first, second, third = choice.sample(TASK.objects["tub"], 3)
    start = [f"put {choice.choice(TASK.agents)} {first}"]
    goal = f"""(and (= (ball) {third}) (believes {a} (believes {b} (= (ball) {second})))
                    (believes {a} (believes {b} (believes {c} (= (ball) {first})))))"""
    steps = [*start, *TASK.solve(goal=goal, history=start, seed=seed, threads=1)]
    run = TASK.after(steps)
    chains = [chain for order in range(4) for chain in itertools.permutations(TASK.agents, order)]
    answers = [{"chain": chain, "ball": run.believed_by(*chain)["(ball)"]} for chain in chains]
    return json.dumps({"seed": seed, "story": " ".join(map(sentence, steps)), "answers": answers})


if __name__ == "__main__":
    with multiprocessing.Pool() as pool:
        for line in pool.imap(story, range(int(sys.argv[1]) if sys.argv[1:] else 10), 16):
            print(line)
