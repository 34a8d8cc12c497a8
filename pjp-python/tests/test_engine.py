"""Every status of the unified-planning engine is true."""

import collections
import io
import os
import warnings
from fractions import Fraction

import pjp.engine
import pytest
from random_problems import Generator, short_plans
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.engines import ValidationResultStatus
from unified_planning.shortcuts import (
    GE,
    GT,
    LT,
    And,
    AnytimePlanner,
    Equals,
    Fluent,
    InstantaneousAction,
    IntType,
    MinimizeActionCosts,
    MinimizeSequentialPlanLength,
    Not,
    Object,
    OneshotPlanner,
    Or,
    PlanValidator,
    Problem,
    RealType,
    UserType,
    get_environment,
)
from unified_planning.test.examples import get_example_problems

pjp.engine.register()
get_environment().credits_stream = None

EXAMPLES = get_example_problems()
SOLVED = {Status.SOLVED_SATISFICING, Status.SOLVED_OPTIMALLY}
NO_ANSWER = {Status.TIMEOUT, Status.MEMOUT, Status.UNSUPPORTED_PROBLEM}


def solve(problem, **params):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "We cannot establish")
        return OneshotPlanner(name="pjp", params=params).solve(problem, timeout=60)


def cost(problem, plan):
    """The value of the metric for a plan that the library's validator accepts."""
    verdict = PlanValidator(name="sequential_plan_validator").validate(problem, plan)
    assert verdict.status == ValidationResultStatus.VALID, f"{problem}\n{plan}"
    return next(iter((verdict.metric_evaluations or {None: len(plan.actions)}).values()))


def problem_of(fluents, actions, goal, objects=()):
    problem = Problem("p")
    problem.add_objects(objects)
    for fluent, value in fluents.items():
        problem.add_fluent(fluent, default_initial_value=value)
    problem.add_actions(actions)
    problem.add_goal(goal)
    return problem


def adding(name, fluent, amount, *preconditions):
    action = InstantaneousAction(name)
    action.add_increase_effect(fluent, amount)
    for precondition in preconditions:
        action.add_precondition(precondition)
    return action


def steps(problem):
    result = solve(problem)
    assert result.status in SOLVED, result
    cost(problem, result.plan)
    return sorted(map(str, result.plan.actions))


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_of_the_library(name):
    example = EXAMPLES[name]
    result = solve(example.problem)
    if result.status in SOLVED:
        value = cost(example.problem, result.plan)
        assert result.status != Status.SOLVED_OPTIMALLY or example.optimum in (None, value)
    elif pjp.engine.Pjp.supports(example.problem.kind):
        assert result.status == Status.UNSOLVABLE_PROVEN and not example.solvable
    else:
        assert result.status == Status.UNSUPPORTED_PROBLEM and result.log_messages


def test_random_problems_against_the_simulator():
    counts = collections.Counter()
    for seed in range(int(os.environ.get("PJP_SEEDS", "300"))):
        problem = Generator(seed).draw()
        search = ["optimal", "optimal", "fast"][seed % 3]
        result = solve(problem, search=search, memory_limit=1 << 20)
        counts[result.status] += 1
        if result.status in SOLVED:
            value = cost(problem, result.plan)
            if result.status == Status.SOLVED_OPTIMALLY:
                assert value <= min(short_plans(problem, 3), default=value), seed
        elif result.status == Status.UNSOLVABLE_PROVEN:
            assert not short_plans(problem, 3), seed
        else:
            assert result.status in {*NO_ANSWER, Status.UNSOLVABLE_INCOMPLETELY}, seed
            assert not any("<translation>" in log.message for log in result.log_messages), seed
    print({status.name: count for status, count in counts.items()})
    assert all(
        counts[status] > counts.total() / 10 for status in {*SOLVED, Status.UNSOLVABLE_PROVEN}
    )


def test_a_bound_holds():
    level = Fluent("level", IntType(0, 3))
    actions = [adding("jug", level, 2), adding("cup", level, 1)]
    assert steps(problem_of({level: 0}, actions, GE(level, 3))) == ["cup", "jug"]
    assert (
        solve(problem_of({level: 0}, actions[:1], GE(level, 3))).status == Status.UNSOLVABLE_PROVEN
    )


def test_two_writes_to_one_fluent_conflict():
    thing = UserType("thing")
    mark, done = Fluent("mark", IntType(), on=thing), Fluent("done")
    action = InstantaneousAction("a", p=thing, q=thing)
    action.add_effect(mark(action.p), 1)
    action.add_effect(mark(action.q), 2)
    action.add_effect(done, True)
    objects = [Object("o1", thing), Object("o2", thing)]
    assert steps(problem_of({mark: 0, done: False}, [action], done, objects)) == ["a(o1, o2)"]


def test_a_value_must_be_defined_to_be_read():
    x, done = Fluent("x", RealType()), Fluent("done")
    finish, define = InstantaneousAction("finish"), InstantaneousAction("define")
    finish.add_precondition(Or(Not(done), GT(x, 0)))
    finish.add_effect(done, True)
    define.add_effect(x, 0)
    assert steps(problem_of({x: None, done: False}, [finish, define], done)) == ["define", "finish"]


def test_small_reals_are_exact():
    x, unit = Fluent("x", RealType()), Fraction(1, 10**7)
    actions = [adding("a", x, unit, LT(x, 5 * unit))]
    assert steps(problem_of({x: 0}, actions, GE(x, 3 * unit))) == ["a"] * 3
    assert steps(problem_of({x: 0}, actions, GT(x, 0))) == ["a"]


def test_numbers_that_are_not_exact_prove_nothing():
    x, half, double = Fluent("x", RealType()), InstantaneousAction("a"), InstantaneousAction("a")
    half.add_effect(x, x / 2)
    double.add_effect(x, x * 2)
    assert steps(problem_of({x: 1}, [half], LT(x, Fraction(1, 3)))) == ["a", "a"]
    # Each has a plan that floats miss.
    tiny, huge = (
        And(GT(x, 0), LT(x, Fraction(1, 10**9))),
        And(GT(x + 1, x), GT(x, (x * 0 + 2**40) * 2**30)),
    )
    for action, goal in (half, tiny), (double, huge):
        assert solve(problem_of({x: 1}, [action], goal)).status in {
            *SOLVED,
            Status.UNSUPPORTED_PROBLEM,
        }


@pytest.fixture
def fares():
    x = Fluent("x", IntType(0, 12))
    walk, fly = adding("walk", x, 1), InstantaneousAction("fly")
    fly.add_effect(x, x + 6)
    problem = problem_of({x: 0}, [fly, walk], Equals(x, 12))
    problem.add_quality_metric(MinimizeActionCosts({walk: Fraction(1, 10), fly: 1}))
    return problem


@pytest.mark.parametrize("guarantee", ["SATISFICING", "SOLVED_OPTIMALLY"])
def test_the_factory_finds_it_for_either_guarantee(fares, guarantee):
    planner = OneshotPlanner(problem_kind=fares.kind, optimality_guarantee=guarantee)
    result = planner.solve(fares, output_stream=(log := io.StringIO()))
    assert (planner.name, result.status) == ("pjp", Status.SOLVED_OPTIMALLY)
    assert cost(fares, result.plan) == Fraction(12, 10) and "OPTIMALLY" in log.getvalue()


def test_params_are_the_options_of_a_search(fares):
    result = solve(fares, ignore_metric=True)
    assert (result.status, len(result.plan.actions)) == (Status.SOLVED_SATISFICING, 2)
    assert solve(fares, max_depth=1).status == Status.UNSOLVABLE_INCOMPLETELY
    assert solve(fares, time_limit=0).status == Status.TIMEOUT
    assert solve(fares, memory_limit=1).status == Status.MEMOUT
    with pytest.raises(TypeError, match="time_limit"):
        solve(fares, timelimit=1)


def test_the_anytime_mode_improves_its_plan(fares):
    planner = AnytimePlanner(problem_kind=fares.kind, anytime_guarantee="INCREASING_QUALITY")
    *earlier, last = planner.get_solutions(fares)
    costs = [cost(fares, result.plan) for result in earlier]
    assert {result.status for result in earlier} == {Status.INTERMEDIATE}
    assert costs == sorted(set(costs), reverse=True) and len(costs) > 1
    assert (last.status, cost(fares, last.plan)) == (Status.SOLVED_OPTIMALLY, costs[-1])
    fares.clear_quality_metrics()
    fares.add_quality_metric(MinimizeSequentialPlanLength())
    fares.add_goal(LT(fares.fluent("x"), 3))
    assert [result.status for result in planner.get_solutions(fares)] == [Status.UNSOLVABLE_PROVEN]
