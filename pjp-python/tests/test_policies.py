"""Policies from Python, and contingent problems through the engine."""

import pickle

import pjp
import pjp.engine
import pytest
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.model import ContingentProblem, SensingAction
from unified_planning.plans import ContingentPlan
from unified_planning.shortcuts import Fluent, InstantaneousAction, IntType, Object, UserType


@pytest.fixture
def house():
    return pjp.load("examples/house.pddl")


def test_a_policy_is_a_value(house):
    policy = house.policy()
    assert (policy.cost, policy.optimal, policy.nodes[0]["action"]) == (7, True, "go kitchen")
    assert pickle.loads(pickle.dumps(policy)) == pjp.Policy(policy.save()) == policy
    assert house.validate_policy(pjp.Policy(str(policy))) == 7
    assert house.policy(history=["ask"], agent="rob", search="fast").cost == 8


def test_a_policy_is_explained(house):
    tree = house.explain_policy(house.policy())
    assert "(mug) is study or attic" in tree.branch(2)
    assert tree.to_dict()["possibilities"] == 3
    assert "<details" in tree.html()
    assert "iframe" in tree._repr_html_()
    with pytest.raises(IndexError):
        tree.branch(99)


@pytest.mark.parametrize("mug", ["kitchen", "study", "attic"])
def test_a_robot_follows_its_policy_without_the_real_state(house, mug):
    run, follower, room = house.start(), house.follow(house.policy()), "hall"
    while action := follower.action:
        room = action.removeprefix("go ") if action != "take" else room
        mug = room if run.state["(held)"] else mug
        run.sense_as("rob", action, {"(mug)": mug} if room == mug else {})
        follower.advance(run)
    assert (run.state["(held)"], mug) == (True, "hall")


def test_an_unexpected_observation_is_named(house):
    run, follower = house.start(), house.follow(house.policy())
    for _ in range(4):
        run.sense_as("rob", follower.action, {})
        follower.advance(run)
    run.sense_as("rob", follower.action, {})
    with pytest.raises(pjp.Unexpected, match=r"rob does not observe \(mug\)"):
        follower.advance(run)
    assert follower.action == "go attic"
    assert house.policy(history=run).cost > run.cost


def test_bad_input_gets_its_own_error(house, g4):
    with pytest.raises(pjp.InvalidPolicy, match="fails where") as caught:
        house.validate_policy(pjp.Policy("(go study) (take) (go hall)"))
    assert caught.value.steps == ["go study"]
    with pytest.raises(pjp.Unsolvable):
        house.policy(only=["go"])
    with pytest.raises(pjp.Stopped):
        house.policy(max_depth=1)
    with pytest.raises(ValueError, match="every possibility"):
        house.policy(agent="rob", hopeful=True)
    with pytest.raises(pjp.Error, match="line 1"):
        pjp.Policy("else: (take)")
    with pytest.raises(pjp.Error, match="another task"):
        house.follow(house.policy()).advance(g4.start())
    with pytest.raises(pjp.Error, match="whose"):
        g4.policy()


def desk(*, can_peek):
    drawer = UserType("Drawer")
    pen, have, problem = Fluent("Pen In", d=drawer), Fluent("have"), ContingentProblem("desk")
    drawers = [Object(name, drawer) for name in ("Top", "Middle", "Low")]
    peek, grab = SensingAction("peek", d=drawer), InstantaneousAction("grab", d=drawer)
    peek.add_observed_fluent(pen(peek.d))
    grab.add_precondition(pen(grab.d))
    grab.add_effect(have, True)
    problem.add_fluent(pen)
    problem.add_fluent(have, default_initial_value=False)
    problem.add_objects(drawers)
    problem.add_actions([peek, grab] if can_peek else [grab])
    problem.add_oneof_initial_constraint([pen(own) for own in drawers])
    problem.add_goal(have)
    return problem, pen, drawers


@pytest.mark.parametrize("search", ["optimal", "fast"])
def test_the_engine_gives_a_contingent_plan_that_works_in_each_world(search):
    problem, pen, drawers = desk(can_peek=True)
    result = pjp.engine.Pjp(search=search).solve(problem)
    assert result.status == Status.SOLVED_SATISFICING
    assert isinstance(result.plan, ContingentPlan)
    for real in drawers:
        node = result.plan.root_node
        while node.children:
            (node,) = (
                child
                for observed, child in node.children
                if all(value.is_true() == (fact == pen(real)) for fact, value in observed.items())
            )
        assert str(node.action_instance) == f"grab({real})"


def test_the_engine_proves_that_a_blind_agent_has_no_policy():
    problem, _, _ = desk(can_peek=False)
    assert pjp.engine.Pjp().solve(problem).status == Status.UNSOLVABLE_PROVEN


def test_the_engine_takes_a_contingent_problem_that_hides_nothing_and_no_hidden_number():
    problem, count = ContingentProblem("done"), Fluent("count", IntType(0, 3))
    problem.add_fluent(count, default_initial_value=0)
    assert pjp.engine.Pjp().solve(problem).plan.root_node is None
    look = SensingAction("look")
    look.add_observed_fluent(count())
    problem.add_action(look)
    assert pjp.engine.Pjp().solve(problem).status == Status.UNSUPPORTED_PROBLEM
