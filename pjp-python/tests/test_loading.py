"""What a task is made from, and what it says about that."""

import collections
import gc
import pickle
import pydoc
import re
import types
import warnings
import weakref

import numpy
import pandas
import pjp
import pytest

BALL = """(define (domain d) (:semantics forward) (:functions (ball) (h))
  (:ranges (ball enumerate [a,b,c])) (:rules (1st_poly (h) [1,0])) (:visibility (hidden ball h))
  (:action wait :effect ()))
(define (problem p) (:agents ann) (:init (= (ball) a)) (:goal (and)))"""
LAMP = """(define (domain d) (:predicates (on)) (:functions (x)) (:visibility (public on x))
  (:action up :effect (on))) (define (problem p) (:agents ann) (:init (= (x) 0)) (:goal (on)))"""


def summary(task):
    run = task.after(["wait"])
    return run.believed_by("ann")["(ball)"], run.state["(h)"]


@pytest.mark.parametrize("mapping", [dict, types.MappingProxyType, collections.UserDict])
@pytest.mark.parametrize("line", [[3, 0], numpy.array([3.0, 0.0])])
def test_a_task_keeps_nothing_of_the_callers(mapping, line):
    prior, line = {"(ball)": "b"}, line.copy()
    priors = mapping({("ann",): mapping(prior)})
    task = pjp.loads(BALL, priors=priors, coefficients=mapping({"(h)": line}))
    prior["(ball)"], line[0] = "c", 9
    task.__getnewargs_ex__()[1]["coefficients"]["(h)"][0] = 9
    assert summary(task) == summary(pickle.loads(pickle.dumps(task))) == ("b", 3)


def test_the_scalars_of_numpy_and_the_rows_of_pandas_are_values():
    run = pjp.loads(LAMP, values={"(x)": numpy.int64(2), "(on)": numpy.False_}).start()
    run.sense({"(on)": numpy.float64(0.9) > 0.5, "(x)": numpy.float32(1.5)}, ticks=numpy.int64(2))
    assert (run.time, run.state) == (2, {"(on)": True, "(x)": 1.5})
    run.observe(pandas.DataFrame([{"(on)": False, "(x)": 4}]).iloc[0])
    assert run.state == {"(on)": False, "(x)": 4}


def test_a_term_gets_numbers_and_names():
    text = BALL.replace("(:goal (and))", "(:goal (= (scaled (h) (ball)) 6))")
    terms = {"(scaled ?x - number ?s - symbol)": lambda x, name: x * {"a": 2}.get(name, 0)}
    assert len(pjp.loads(text, terms=terms).solve()) == 3


@pytest.mark.parametrize("semantics", ["pjp", "forward"])
def test_a_predictor_gets_what_was_observed(semantics):
    text = """(define (domain d) (:predicates (open)) (:functions (h))
      (:rules (1st_poly (h) [2,0] [5,] :predict mine)) (:visibility (public open) (observes ?i (h) (open)))
      (:action shut :effect (not (open))) (:action wait :effect ()))
    (define (problem p) (:agents ann) (:init (open)) (:goal (and)))"""
    calls = []

    def mine(observations, known, time):
        calls.append((observations, known, time))
        return observations[-1][1] + known[0] if observations else None

    run = pjp.loads(text, semantics=semantics, predictors={"mine": mine}).after(["wait", "shut"])
    assert run.believed_by("ann")["(h)"] == 7
    assert calls[-1] == ([(0, 0), (1, 2)], [5, None], 2)


def test_a_save_carries_over_to_another_task():
    saved = pjp.loads(LAMP).after(["up"]).save()
    run, changes = pjp.loads(LAMP.replace("(x)", "(y)").replace("on x", "on y")).carry_over(saved)
    assert (run.time, run.state) == (1, {"(on)": True, "(y)": 0})
    assert (changes.dropped, changes.defaulted) == (["(x)"], ["(y)"])


def test_warnings_about_a_task_are_raised_once_at_the_caller():
    with pytest.warns(pjp.TaskWarning, match="zebra") as caught:
        task = pjp.loads(LAMP.replace("(:init", "(:init (zebra)"))
    [warning] = caught
    assert warning.filename == __file__
    assert [pickle.loads(pickle.dumps(warning.message)).diagnostic] == task.warnings
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert pickle.loads(pickle.dumps(task)).warnings == task.warnings


@pytest.mark.parametrize(
    "call",
    [
        lambda task, plan: task.validate(plan),
        lambda task, plan: task.after(plan),
        lambda task, plan: task.explain(plan),
        lambda task, plan: task.solve(history=plan),
    ],
)
def test_warnings_about_a_plan_are_raised(call):
    with pytest.warns(pjp.TaskWarning, match="not read as a step") as caught:
        call(pjp.loads(LAMP), "Step 1: up\nand so on")
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    "keep",
    [
        lambda task: task,
        lambda task: task.start(),
        lambda task: task.start().believed_by("ann"),
        lambda task: task.explain([]),
    ],
)
def test_an_object_that_lends_a_task_its_method_is_freed_and_not_before(keep):
    class Robot:
        def __init__(self):
            self.kept = keep(pjp.loads(LAMP, conditions={"(ok ?x - number)": self.ok}))

        def ok(self, x):
            return self.kept is not None

    robot = Robot()
    kept, reference = robot.kept, weakref.ref(robot)
    del robot
    gc.collect()
    assert reference().ok(0)
    del kept
    gc.collect()
    assert reference() is None


@pytest.mark.parametrize(
    ("described", "keywords"),
    [
        (pjp.load, pjp.Loading),
        (pjp.loads, pjp.Loading),
        (pjp.Loading, pjp.Loading),
        (pjp.Task.solve, pjp.Solving),
        (pjp.Solving, pjp.Solving),
        (pjp.Task.validate, pjp.Question),
        (pjp.Task.explain, pjp.Question),
    ],
)
def test_help_describes_each_keyword(described, keywords):
    text = pydoc.render_doc(described, renderer=pydoc.plaintext)
    assert [
        name for name in keywords.__annotations__ if not re.search(rf"\b{name}[:,] ", text)
    ] == []
    assert "memory_limit" not in text or "In bytes" in text


TABLE = """(define (domain d) (:predicates (code ?a ?b ?c ?d ?e ?f ?g ?h) (open))
  (:action turn :effect (open)))
(define (problem p) (:objects a b c d e f g h) (:init (code a b c d e f g h)) (:goal (open)))"""


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: pjp.loads(LAMP, priors={("ann",): {"(on)": True}}), 'semantics="forward"'),
        (lambda: pjp.loads(LAMP, priors={"ann": {"(on)": True}}), "tuple of agents"),
        (lambda: pjp.loads(LAMP, values=[1]), "values takes a mapping"),
        (lambda: pjp.loads(BALL, coefficients={"(h)": "12"}), "coefficients takes a list"),
        (lambda: pjp.loads(LAMP, '(:rust ((f ?x - number) "f"))'), "`terms`"),
        (lambda: pjp.loads(LAMP.replace("(x) 0", "(x) {y}")), "braces"),
        (lambda: pjp.loads(LAMP).solve(only="up"), "only takes a list"),
        (lambda: pjp.loads(LAMP).solve(memory_limit=64), "in bytes"),
        (lambda: pjp.loads(LAMP).validate(7), "takes a list"),
        (lambda: pjp.loads(LAMP).start().records(7), "tuple of agents"),
        (lambda: pjp.loads(TABLE).start().observe({"code a a a a a a a a": True}), "`values`"),
    ],
)
def test_a_message_is_in_the_terms_of_python(call, words):
    with pytest.raises((pjp.Error, TypeError), match=words) as raised:
        call()
    assert not re.search(r"Rust|\w::\w|`Vec`|domain!", str(raised.value))
