"""Agents with wants, from Python."""

import pickle

import pjp
import pytest

COUNTING = """(define (domain d) (:semantics forward) (:agents ann) (:functions (x) (y))
  (:visibility (public x y)) (:wants (ann (= (+ (x) (y)) 300))) (:foresight :steps 300)
  (:action up :by (ann) :effect (increase (x) 1)) (:action on :by (ann) :effect (increase (y) 1)))
(define (problem p) (:init (= (x) 0) (= (y) 0)) (:goal (and)))"""


@pytest.fixture
def sally():
    return pjp.load("examples/sally.pddl")


def test_sally_would_look_where_she_left_it_and_anne_expects_that(sally):
    run = sally.after(["move basket box", "come-in"])
    (motive,) = run.motives("sally")
    assert (motive.action, motive.gain, motive.wants) == ("open basket", 1, ("(found)",))
    assert (motive.reason[1], motive.false_beliefs) == ("take", {"(marble)": "basket"})
    assert "false belief" in str(motive)
    assert run.motives("sally", expected_by="anne") == [pickle.loads(pickle.dumps(motive))]
    assert (run.motives("anne"), sally.actors("open box")) == ([], ["sally"])


def test_a_story_keeps_everyone_in_character(sally):
    story = sally.solve()
    assert sally.explain(story).to_dict()["motives"][3][0]["action"] == "open basket"
    with pytest.raises(pjp.InvalidPlan, match=r"would rather do \(open basket\)") as caught:
        sally.validate(["move basket box", "come-in", "open box"])
    assert caught.value.step == 3
    with pytest.raises(pjp.Unsolvable, match="anne has no motive"):
        sally.solve(history=["move basket box"], goal="(= (marble) basket)")


def test_a_limit_stops_the_question_and_the_next_call_answers():
    run = pjp.loads(COUNTING).start()
    with pytest.raises(pjp.Stopped):
        run.motives("ann", time_limit=0)
    with pytest.raises(pjp.Stopped, match="memory"):
        run.motives("ann", memory_limit=1000)
    assert [motive.action for motive in run.motives("ann")] == ["on", "up"]
    with pytest.raises(pjp.Error, match="bob"):
        run.motives("bob")
