import concurrent.futures
import os
import pickle
import signal
import threading

import pjp
import pytest

COUNTER = """(define (domain d) (:functions (x)) (:visibility (public x))
  (:action up :precondition (allowed (x)) :effect (increase (x) 1)))
(define (problem p) (:agents ann) (:init (= (x) 0)) (:goal (= (x) 3)))"""
ENDLESS = COUNTER.replace("(allowed (x))", "(and)").replace("(= (x) 3)", "(= (* (x) (x)) 2)")


def counter(allowed):
    return pjp.loads(COUNTER, conditions={"(allowed ?x - number)": allowed})


def below_five(x):
    return x < 5


def test_a_task_lists_its_parts(g4):
    assert g4.agents == ["a", "b", "c"]
    assert "sa" in g4.objects["secret"]
    assert "(said sa)" in g4.variables and "share a sa" in g4.actions
    assert list(g4.start().state) == list(dict(g4.start().believed_by("a"))) == g4.variables


def test_a_bad_task_is_reported_with_its_place():
    with pytest.raises(pjp.TaskError, match="unknown") as raised:
        pjp.loads(ENDLESS.replace("(increase (x)", "(increase (y)"))
    [first] = pickle.loads(pickle.dumps(raised.value)).diagnostics
    assert (first.line, "`y`" in first.message, first.column > 1) == (2, True, True)


def test_an_unknown_truth_is_no_bool(g4):
    truth = g4.start().value("(believes b (= (said sa) 1))")
    assert truth is pjp.UNKNOWN is pickle.loads(pickle.dumps(truth))
    with pytest.raises(TypeError):
        bool(truth)
    assert g4.start().believed_by("b")["(said sa)"] is None


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda task: task.solve(serch="fast"), TypeError),
        (lambda task: task.solve(search="quick"), ValueError),
        (lambda task: task.solve(time_limit=-1), ValueError),
        (lambda task: task.solve(max_depth=-1), TypeError),
        (lambda task: task.solve(max_depth=2), pjp.Stopped),
        (lambda task: task.solve(hopeful=True), ValueError),
        (lambda task: task.solve(agent="zoe"), pjp.Error),
        (lambda task: task.solve(only=["stop"]), pjp.Unsolvable),
        (lambda task: task.solve(goal="(and"), pjp.TaskError),
        (lambda task: task.solve(history=counter(below_five).start()), pjp.Error),
        (lambda task: task.validate(["share a sa"]), pjp.InvalidPlan),
        (lambda task: task.restore("{}"), pjp.Error),
        (lambda task: task.start().value("(said sa)", at=9), IndexError),
        (lambda task: task.start().believed_by("a")["(sad sa)"], KeyError),
        (lambda task: task.start().observe({"(said sa)": []}), TypeError),
        (lambda task: task.start().sense({"(said sa)": "loud"}), pjp.Error),
        (lambda task: task.start().forget(1), pjp.Error),
    ],
)
def test_bad_input_raises(g4, call, error):
    with pytest.raises(error):
        call(g4)


def test_an_exception_in_a_function_comes_out_and_leaves_the_run_whole():
    faults = [ZeroDivisionError(), ZeroDivisionError()]

    def allowed(x):
        if x == 1 and faults:
            raise faults.pop()
        return True

    task = counter(allowed)
    run = task.after(["up"])
    for call in (lambda: run.apply("up"), task.solve):
        with pytest.raises(ZeroDivisionError):
            call()
    run.apply("up")
    assert (run.time, run.believed_by("ann")["(x)"], len(task.solve())) == (2, 2, 3)


def test_a_function_cannot_call_pjp():
    task = counter(lambda x: task.start().value("(x)") == x)
    with pytest.raises(pjp.Error, match="cannot itself"):
        task.solve()


def test_a_search_lets_threads_run_and_stops_on_ctrl_c():
    threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        pjp.loads(ENDLESS).solve(threads=1)


def finish(task, run):
    return task.solve(history=run), run


def test_tasks_runs_and_plans_cross_processes():
    task = counter(below_five)
    with concurrent.futures.ProcessPoolExecutor(1) as pool:
        plan, run = pool.submit(finish, task, task.after(["up"])).result()
    assert (plan.steps, plan.optimal, run.state) == (("up", "up"), True, {"(x)": 1})
    assert task.solve(history=run) == plan


def test_a_notebook_shows_the_page(g4):
    explanation = g4.explain(g4.solve())
    assert explanation._repr_html_().startswith("<iframe") and "<svg" not in repr(explanation)
    assert len(explanation.to_dict()["actions"]) == 8 and "<script" in explanation.html()
