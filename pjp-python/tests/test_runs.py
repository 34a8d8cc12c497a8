"""Beliefs as mappings and as tables, and runs that are interrupted or shared."""

import collections.abc
import concurrent.futures
import contextlib
import json
import pickle
import random
import signal
import threading

import pandas
import pjp
import pytest

CLOCK = """(define (domain d) (:semantics forward) (:predicates (open)) (:functions (t))
  (:visibility (public open) (observes ?i (t) (open))) (:rules (static (t) :predict static))
  (:process tick :effect (increase (t) 1)) (:action wait :effect ()))
(define (problem p) (:agents ann) (:init (open) (= (t) 0)) (:goal (and)))"""


@pytest.fixture
def heard(g4):
    return g4.after(["share a sa", "stop", "share a sa", "stop"])


def test_beliefs_are_a_mapping(heard):
    beliefs = heard.believed_by("b")
    plain = dict(beliefs)
    assert isinstance(beliefs, collections.abc.Mapping) and isinstance(heard.state, dict)
    assert beliefs == plain == heard.believed_by("b") != heard.believed_by("a") != 1
    assert (list(beliefs.items()), list(beliefs.values())) == ([*plain.items()], [*plain.values()])
    for same in beliefs, pickle.loads(pickle.dumps(beliefs)):
        assert (type(same), same, hash(same), same.keys()) == (
            pjp.Beliefs,
            plain,
            hash(beliefs),
            [*plain],
        )
        assert ("(said sa)" in same, "(sad sa)" in same, 1 in same) == (True, False, False)
        assert (same["Said sa"], same.get("(said sa)"), same.get("(sad sa)", 0)) == (7, 7, 0)
    frame = pandas.DataFrame([heard.believed_by("a"), beliefs])
    assert list(frame.columns) == list(plain) and frame["(said sa)"][1] == 7


def test_beliefs_may_be_of_an_earlier_time(heard):
    query = '(@jp ("b[b]") (said sa))'
    for hindsight in False, True:
        expected = [heard.value(query, at=time, hindsight=hindsight) for time in range(5)]
        found = [heard.believed_by("b", at=time, hindsight=hindsight) for time in range(5)]
        assert [beliefs["(said sa)"] for beliefs in found] == expected
    assert heard.believed_by("b", at=2) != heard.believed_by("b", at=2, hindsight=True)
    with pytest.raises(IndexError):
        heard.believed_by("b", at=5)


@pytest.mark.parametrize("window", [None, 0, 3])
def test_beliefs_outlast_what_the_run_forgets(window):
    run, kept = pjp.loads(CLOCK).start(), []
    for time in range(600):
        kept.append(run.believed_by("ann"))
        run.apply("wait")
        if time == 5:
            run.forget(1, window=window)
    run.sense({}, ticks=1000)
    assert [beliefs["t"] for beliefs in kept] == list(range(600))


def test_records_are_ready_for_a_frame_and_for_json(heard):
    rows = heard.records("b", ("b", "c"), "", variables=["(said sa)"], times=range(3, 5))
    assert rows[3] == {
        "time": 4,
        "chain": "b",
        "variable": "(said sa)",
        "value": 7,
        "origin": "predicted",
    }
    assert [row["chain"] for row in rows] == ["b", "b c", ""] * 2
    everything = heard.records()
    frame = pandas.DataFrame(json.loads(json.dumps(everything, allow_nan=False)))
    assert frame.shape == (5 * 4 * len(heard.state), 5)
    with pytest.raises(IndexError):
        heard.records(times=[5])


@pytest.mark.parametrize("forgets", [False, True])
@pytest.mark.parametrize(
    ("files", "semantics"),
    [
        *(
            (["examples/grapevine/domain.pddl", "examples/grapevine/g4.pddl"], own)
            for own in ("pjp", "jp", "forward")
        ),
        (["tests/cases/witnessed/pocket.pddl"], None),
        (["tests/cases/uncertain/hall11.pddl"], None),
    ],
)
def test_records_agree_with_beliefs_on_random_walks(files, semantics, forgets):
    task = pjp.load(*files, semantics=semantics)
    for seed in range(3):
        run, choose = task.start(), random.Random(seed).choice
        for _ in range(6):
            run.apply(choose(run.applicable()))
        if forgets and semantics not in ("pjp", "jp"):
            run.forget(2, window=2)
        rows = run.records("", task.agents[0], task.agents[:2])
        assert rows[-1]["time"] == 6
        for row in rows:
            believed = run.believed_by(*row["chain"].split(), at=row["time"])[row["variable"]]
            assert row["value"] == pjp.none_if_unknown(believed), row


def test_unknown_becomes_a_missing_value():
    values = pandas.Series([True, pjp.UNKNOWN, False, 0.0, None]).map(pjp.none_if_unknown)
    assert list(values.isna()) == [False, True, False, False, True]


@pytest.mark.parametrize(
    "step",
    [
        lambda run: run.apply("wait"),
        lambda run: run.observe({}),
        lambda run: run.sense({}),
        lambda run: run.sense({}, ticks=600),
    ],
)
def test_a_step_that_raises_is_not_taken_by_a_run_that_forgets(step):
    is_broken = False

    def mine(observations, known, time):
        if is_broken and time > 250:
            raise ValueError("down")

    text = CLOCK.replace(":predict static", ":predict mine")
    run = pjp.loads(text, predictors={"mine": mine}).start()
    run.forget(1, window=1)
    is_broken = True
    with pytest.raises(ValueError, match="down"):
        for _ in range(1000):
            before = run.save()
            step(run)
    assert run.save() == before
    is_broken = False
    step(run)
    assert run.believed_by("ann") == run.state


@contextlib.contextmanager
def interrupted():
    """Expects the block to end with the KeyboardInterrupt that comes soon after its start."""
    earlier = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.05)
            yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, earlier)


def test_ctrl_c_stops_a_step_and_leaves_the_run_as_it_was():
    run = pjp.loads(CLOCK).start()
    run.forget(1, window=10)
    with interrupted():
        run.sense({}, ticks=10**12)
    run.apply("wait")
    assert (run.time, run.believed_by("ann")["(t)"]) == (1, 1)


@pytest.mark.parametrize(
    "call",
    [
        lambda task: task.after(["announce", "ask"]),
        lambda task: task.validate(["announce", "ask"]),
        lambda task: task.explain(["announce", "ask"]),
        lambda task: task.solve(history=["announce", "ask"]),
        lambda task: task.start().applicable(),
        lambda task: task.start().value(
            "(believes (common c0 c1 c2 c3 c4 c5 c6 c7 c8 c9) (muddy c0))"
        ),
        lambda task: task.start().forget(None),
    ],
)
def test_ctrl_c_stops_a_long_call(call):
    task = pjp.load("tests/cases/limits/many-agents-abort.pddl", max_possibilities=10**9)
    with interrupted():
        call(task)
    assert task.start().believed_by("c0")["(muddy c1)"] is True


def test_ctrl_c_stops_reading_a_task():
    objects = " ".join(f"o{number}" for number in range(95))
    text = f"""(define (domain d) (:predicates (p ?a ?b ?c))
      (:action go :parameters (?a ?b ?c) :precondition (not (p ?a ?b ?c)) :effect (p ?c ?b ?a)))
    (define (problem p) (:objects {objects}) (:goal (p o1 o2 o3)))"""
    with interrupted():
        pjp.loads(text)
    assert pjp.loads(CLOCK).actions == ["wait"]


def test_a_reader_waits_for_the_step_of_another_thread():
    is_inside, may_go_on = threading.Event(), threading.Event()

    def slow(x):
        is_inside.set()
        return x + may_go_on.wait(60)

    text = CLOCK.replace(":effect ())", ":effect (assign (t) (slow (t))))")
    run = pjp.loads(text, terms={"(slow ?x - number)": slow}).start()
    with concurrent.futures.ThreadPoolExecutor() as pool:
        pool.submit(run.apply, "wait")
        assert is_inside.wait(60)
        threading.Timer(0.1, may_go_on.set).start()
        assert run.time == 1


def test_threads_share_a_run():
    run = pjp.loads(CLOCK).start()
    run.forget(1, window=0)

    def work(_):
        run.apply("wait")
        return run.believed_by("ann")

    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        seen = [beliefs["(t)"] for beliefs in pool.map(work, range(1000))]
    assert run.time == max(seen) == 1000


def test_a_step_may_have_several_actions(swap):
    tick = ["go ann study", "go bob hall", "take cy"]
    written = "(and (go ann study) (go bob hall) (take cy))"
    applied, sensed = swap.start(), swap.start()
    applied.apply(*tick)
    sensed.sense({}, action=written)
    for run in (applied, sensed, swap.after([written]), swap.restore(applied.save())):
        assert (run.time, run.state["(candle)"]) == (1, 8)
        assert run.believed_by("bob")["has cy"] and not run.believed_by("ann")["has cy"]
    assert list(swap.solve(history=written)) == []
    assert "take" in str(swap.explain([written]))
    with pytest.raises(pjp.TaskError, match="a step of a plan is one action"):
        swap.validate([written])


def test_a_chain_plans_and_its_failure_says_whose_belief_it_is(swap):
    history = ["(and (go bob hall) (take cy))"]
    assert list(swap.solve(history=history, agent="bob")) == []
    for chain in ("bob ann", ("bob", "ann")):
        assert list(swap.solve(history=history, agent=chain)) == ["take cy"]
    with pytest.raises(pjp.InvalidPlan, match=r"bob thinks ann believes \(has cy\) = false"):
        swap.validate([], history=history, agent="bob ann")


def test_a_newcomer_starts_from_the_present(swap):
    run = swap.after(["go ann attic", "take cy", "go cy hall"])
    before = run.believed_by("ann")
    run.introduce("ann")
    assert (before["has cy"], run.believed_by("ann")["has cy"]) == (False, True)
    assert run.believed_by("ann", at=1)["has cy"] is None


def test_a_hearer_believes_a_lie_and_that_the_speaker_meant_it():
    task = pjp.loads("""
        (define (domain d) (:semantics forward) (:types room) (:functions (key) - room)
          (:visibility (known-at-start key))
          (:action say :parameters (?a ?h - agent ?r - room)
            :effect (believes ?h (and (= (key) ?r) (believes ?a (= (key) ?r))))))
        (define (problem p) (:agents ann bob) (:objects hall yard - room) (:init (= (key) hall))
          (:goal (believes bob (believes ann (= (key) yard)))))""")
    run = task.after(task.solve())
    assert (run.believed_by("ann")["key"], run.believed_by("bob")["key"]) == ("hall", "yard")
