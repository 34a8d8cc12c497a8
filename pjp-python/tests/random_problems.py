"""Seeded problems of unified-planning with bounds, undefined values and conflicting effects."""

import itertools
import random
from fractions import Fraction

from unified_planning.engines.sequential_simulator import UPSequentialSimulator
from unified_planning.exceptions import UPException
from unified_planning.shortcuts import (
    LE,
    LT,
    And,
    Equals,
    Exists,
    Fluent,
    Forall,
    Iff,
    Implies,
    InstantaneousAction,
    IntType,
    MinimizeActionCosts,
    MinimizeSequentialPlanLength,
    Not,
    Object,
    Or,
    Problem,
    RealType,
    UserType,
    Variable,
)

THING = UserType("thing")
BOX = UserType("box", THING)
UNITS = [1, 1, Fraction(1, 10), Fraction(1, 3), Fraction(1, 10**7)]


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.unit = self.pick(UNITS)
        self.problem = Problem(f"seed {seed}")
        self.objects = [Object("o", THING), Object("O", BOX)]
        self.problem.add_objects(self.objects)
        self.facts = [Fluent("and"), Fluent("p", thing=THING)]
        self.numbers = [Fluent("x", self.type()), Fluent("f", self.type(), thing=THING)]

    def type(self):
        low, high = self.pick([(None, None), (None, None), (0, 3), (-1, 2), (0, None)])
        if self.unit == 1:
            return IntType(low, high)
        return RealType(*(None if end is None else end * self.unit for end in (low, high)))

    def constant(self):
        return self.random.randint(0, 2) * self.unit

    def fluent(self, fluents, scope):
        fluent = self.pick(fluents)
        return fluent(*(self.pick(scope) for _ in fluent.signature))

    def term(self, scope):
        read = self.fluent(self.numbers, scope)
        rare = [read * 2, read * 0, read - self.fluent(self.numbers, scope), read * read]
        rare += [] if self.unit == 1 else [read / 2, read / -3]
        return self.pick(
            [self.constant(), self.constant(), read, read + self.unit, self.pick(rare)]
        )

    def condition(self, scope, depth=2):
        kind = self.random.randrange(9 if depth else 5)
        if kind < 2:
            return self.pick([Not, And])(self.fluent(self.facts, scope))
        if kind < 4:
            sides = [self.fluent(self.numbers, scope), self.term(scope)]
            return self.pick([LE, LT, Equals])(*self.random.sample(sides, 2))
        if kind == 4:
            return Not(Equals(self.pick(scope), self.pick(scope)))
        if kind == 5:
            variable = Variable(f"v{depth}", self.pick([THING, BOX]))
            body = self.condition([*scope, variable], depth - 1)
            return self.pick([Exists, Forall])(body, variable)
        parts = [self.condition(scope, depth - 1) for _ in range(2)]
        return self.pick([And, Or, Or, Implies, Iff])(*parts)

    def add_effect(self, action, scope):
        forall = self.pick([[], [], [], [Variable("w", THING)]])
        scope = [*scope, *forall]
        condition = self.pick([True, True, self.condition(scope, 1)])
        if self.random.random() < 0.35:
            add, target = action.add_effect, self.fluent(self.facts, scope)
            value = self.pick([True, True, False, self.condition(scope, 0)])
        else:
            adders = [action.add_effect, action.add_increase_effect, action.add_decrease_effect]
            add, target = self.pick(adders), self.fluent(self.numbers, scope)
            value = self.pick([self.unit, self.term(scope)])
        try:
            add(target, value, condition, forall)
        except UPException:
            pass

    def action(self, name):
        types = {key: self.pick([THING, THING, BOX]) for key in "ab"[: self.random.randrange(3)]}
        action = InstantaneousAction(name, **types)
        scope = [*self.objects, *action.parameters, *action.parameters]
        if self.random.random() < 0.6:
            action.add_precondition(self.condition(scope))
        for _ in range(self.random.randint(1, 3)):
            self.add_effect(action, scope)
        return action

    def reached(self):
        """That what a few steps change is so, or nearly so."""
        walk = Walk(self.problem)
        state = walk.start
        for _ in range(6):
            state = walk.apply(state, self.pick(walk.steps)) or state
        goals = []
        for node in self.problem.initial_values:
            if (value := state.get_value(node)) != walk.start.get_value(node):
                is_fact = node.type.is_bool_type()
                miss = self.pick([0, 0, 0, self.unit])
                goals.append(Iff(node, value) if is_fact else Equals(node, value + miss))
        return And(goals or self.condition(self.objects, 1))

    def draw(self):
        problem = self.problem
        for fluent in self.facts:
            problem.add_fluent(fluent, default_initial_value=self.pick([False, False, True]))
        for fluent in self.numbers:
            is_free = fluent.type.lower_bound is None
            problem.add_fluent(fluent, default_initial_value=self.pick([0, None if is_free else 0]))
        problem.set_initial_value(self.fluent(self.numbers, self.objects), self.constant())
        problem.add_actions(self.action(name) for name in ["go", "Go", "1 up"])
        problem.add_goal(self.pick([self.condition(self.objects, 1), *[self.reached()] * 3]))
        costs = {action: self.constant() for action in problem.actions}
        if metric := self.pick([None, MinimizeSequentialPlanLength(), MinimizeActionCosts(costs)]):
            problem.add_quality_metric(metric)
        return problem


class Walk:
    """The library's simulator, where an error means no."""

    def __init__(self, problem):
        self.problem = problem
        self.renew()
        self.start = self.simulator.get_initial_state()
        self.steps = [
            (action, arguments)
            for action in problem.actions
            for arguments in itertools.product(
                *(problem.objects(own.type) for own in action.parameters)
            )
        ]

    def renew(self):
        self.simulator = UPSequentialSimulator(self.problem, error_on_failed_checks=False)

    def attempt(self, call, *arguments):
        try:
            return call(*arguments)
        except UPException:
            # An error leaves the simulator unusable.
            return self.renew()

    def apply(self, state, step):
        return self.attempt(self.simulator.apply, state, *step)


def short_plans(problem, depth):
    """For each state in which the goal holds, the least cost of up to `depth` steps to it."""
    walk, metric = Walk(problem), next(iter(problem.quality_metrics), None)

    def price(action):
        has_costs = metric is not None and metric.is_minimize_action_costs()
        return metric.get_action_cost(action).constant_value() if has_costs else 1

    least = {walk.start: 0}
    layer = dict(least)
    for _ in range(depth):
        before, layer = layer, {}
        for (state, cost), step in itertools.product(before.items(), walk.steps):
            after = walk.apply(state, step)
            if after is not None and cost + price(step[0]) < least.get(after, float("inf")):
                least[after] = layer[after] = cost + price(step[0])
    return [cost for state, cost in least.items() if walk.attempt(walk.simulator.is_goal, state)]
