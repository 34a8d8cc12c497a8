"""A program written against a177074, with each name that the package had. It is never edited."""

import copy
import pickle
from pathlib import Path

import pjp
import pytest

FOLDER = Path(__file__).parents[3] / "pjp-cli/tests/releases/a177074"
HERE = Path(__file__).parent

STEPS = """(define (domain d) (:semantics forward) (:functions (x) (tide))
  (:rules (wave (tide) [2] :predict guess)) (:visibility (public x) (hidden tide))
  (:action up :precondition (small (x)) :effect (assign (x) (next (x)))))
(define (problem p) (:agents ann) (:init (= (x) 0)) (:goal (= (x) 2)))"""


@pytest.fixture
def task():
    return pjp.load(FOLDER / "task.pddl")


def test_names():
    names = """UNKNOWN Beliefs Changes Diagnostic Error Explanation InvalidPlan Loading Plan Question
        Run Solving Stopped Task TaskError Unknown Unsolvable Value load loads"""
    assert set(names.split()) <= set(pjp.__all__) <= set(dir(pjp))


def test_loading():
    task = pjp.loads(
        STEPS,
        semantics="forward",
        agents={"bob": "agent"},
        objects={"pin": "object"},
        values={"(x)": 1},
        priors={("ann",): {"(tide)": 5}},
        coefficients={"(tide)": [3]},
        terms={"(next ?x - number)": lambda x: x + 1},
        conditions={"(small ?x - number)": lambda x: x < 9},
        rules={"wave": lambda coefficients, time: coefficients[0] * time},
        predictors={"guess": lambda observations, known, time: None if observations else 7},
        max_possibilities=10,
    )
    assert (task.name, task.agents, task.actions, task.warnings) == (
        "p",
        ["ann", "bob"],
        ["up"],
        [],
    )
    assert "pin" in task.objects["object"] and task.variables == ["(x)", "(tide)"]
    run = task.after(["up"])
    assert run.state == {"(x)": 2, "(tide)": 3}
    assert (run.believed_by("ann")["tide"], run.believed_by("bob")["(tide)"]) == (5, 7)


def test_planning(task):
    plan = task.solve(
        goal="(won ann)",
        history=["lift ann left"],
        agent="ann",
        hopeful=True,
        only=["pick"],
        search="fast",
        first=True,
        seed=1,
        ignore_metric=False,
        time_limit=60,
        memory_limit=1 << 30,
        max_depth=5,
        threads=1,
    )
    assert (len(plan), plan.cost, plan[0] == plan.steps[0], str(plan)[:9]) == (
        1,
        1,
        True,
        "(pick ann",
    )
    assert isinstance(plan.optimal, bool) and plan.nodes > 0 and plan.seconds >= 0
    assert len(task.best_plans(9, agent="ann")) == 6
    task.validate("(pick ann right)")
    explanation = task.explain(["lift bob left"], "(believes bob (= (pea) left))")
    assert explanation.to_dict()["rows"] and explanation.html() and explanation._repr_html_()


def test_tracking(task):
    run = task.start()
    run.apply("lift ann left")
    run.observe({"(won bob)": True})
    run.sense({}, ticks=2, action="lift bob middle")
    assert (run.task, run.time, run.cost, len(run.applicable())) == (task, 4, 4, 12)
    assert run.value("(believes ann (= (pea) right))", at=1, hindsight=False) is pjp.UNKNOWN
    assert run.possible_values("(pea)", "ann") == ["middle", "right"]
    assert [picture["(pea)"] for picture in run.possibilities("bob")] == ["right"]
    beliefs = run.believed_by("bob")
    assert beliefs.keys() == list(beliefs) == task.variables and len({beliefs}) == 1
    assert (beliefs["(pea)"], dict(beliefs)["(pea)"], len(beliefs)) == ("right", "right", 9)
    run.forget(2, window=5)
    for same in (
        run.copy(),
        copy.copy(run),
        task.restore(run.save()),
        pickle.loads(pickle.dumps(run)),
    ):
        assert same.state == run.state
    assert task.carry_over(run.save())[1] == pjp.Changes([], [], [])


def test_what_it_saved(task):
    for name in "whole.json", "forgetful.json":
        assert task.restore((FOLDER / name).read_text()).believed_by("bob")["(pea)"] == "right"
    run, plan = pickle.loads((HERE / "a177074.pickle").read_bytes())
    assert (run.time, run.believed_by("ann")["(pea)"], plan.steps) == (
        1,
        "right",
        ("pick ann right",),
    )


def test_errors(task):
    with pytest.raises(pjp.TaskError) as raised:
        pjp.loads("(define")
    first = raised.value.diagnostics[0]
    assert (first.severity, first.file, first.line, first.column) == ("error", "<text 1>", 1, 1)
    assert first.message and first.help != ""
    with pytest.raises(pjp.InvalidPlan) as invalid:
        task.validate([])
    with pytest.raises(pjp.Stopped) as stopped:
        task.solve(agent="ann", max_depth=1)
    assert (invalid.value.step, stopped.value.limit, stopped.value.lower_bound) == (
        None,
        "depth",
        2,
    )
    with pytest.raises(pjp.Unsolvable):
        task.solve(only=["lift"])


def test_engine():
    import pjp.engine
    from unified_planning.shortcuts import Fluent, InstantaneousAction, OneshotPlanner, Problem

    lit, switch, lamp = Fluent("lit"), InstantaneousAction("switch"), Problem("lamp")
    switch.add_effect(lit, True)
    lamp.add_fluent(lit, default_initial_value=False)
    lamp.add_action(switch)
    lamp.add_goal(lit)
    pjp.engine.register()
    assert pjp.engine.Pjp.supports(lamp.kind) and lamp.kind <= pjp.engine.Pjp.supported_kind()
    with OneshotPlanner(name="pjp") as planner:
        result = planner.solve(lamp, timeout=60)
    assert (result.status.name, len(result.plan.actions)) == ("SOLVED_SATISFICING", 1)
