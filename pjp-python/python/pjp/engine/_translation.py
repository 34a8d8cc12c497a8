"""A problem of unified-planning as a task of pjp, and a plan of that task as one of the problem."""

import itertools
import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

from unified_planning.model import ContingentProblem, Problem
from unified_planning.plans import (
    ActionInstance,
    ContingentPlan,
    ContingentPlanNode,
    SequentialPlan,
)

from .._native import Policy
from ._actions import Actions, has_clear_count
from ._formulas import TRUE, Formulas, conjunction, is_comparison, is_numeric, parts
from ._kinds import READABLE, SUPPORTED, Unsupported
from ._numbers import Numbers, write

_UNREAD = "(unread)"
"""An open fact, which makes a task contingent even if its problem hides nothing."""


class Translation:
    """It raises `Unsupported` for a problem that pjp cannot take."""

    def __init__(self, problem: Any) -> None:
        kind = problem.kind
        if not isinstance(problem, Problem) or not kind <= READABLE.clone():
            features = ", ".join(sorted(kind.features - SUPPORTED.features))
            raise Unsupported(f"pjp does not support {features or type(problem).__name__}")
        if len(problem.quality_metrics) > 1:
            raise Unsupported("pjp takes one metric at most")
        self._problem = problem
        self.metric: Any = next(iter(problem.quality_metrics), None)
        self._starts = {fluent: self._start(fluent) for fluent in problem.fluents}
        for node, value in problem.explicit_initial_values.items():
            self._starts[node.fluent()][node] = value
        self.is_contingent = isinstance(problem, ContingentProblem)
        hidden = problem.hidden_fluents if self.is_contingent else ()
        self._hidden = {part for own in hidden for part in parts(own) if part.is_fluent_exp()}
        # A hidden fluent has a value, and `:init` states nothing about it.
        for node in self._hidden:
            self._starts[node.fluent()][node] = problem.environment.expression_manager.FALSE()
        self._partial = {fluent for fluent, own in self._starts.items() if None in own.values()}
        self._numbers = self._read_numbers()

    def is_exact(self, steps: int) -> bool:
        """Whether the lenient task has each plan of the problem that has up to so many `steps`."""
        effects = (effect for action in self._problem.actions for effect in action.effects)
        return all(map(has_clear_count, effects)) and self._numbers.are_exact(steps)

    def _choices(self, variables: Iterable[Any]) -> list[list[Any]]:
        if not all(variable.type.is_user_type() for variable in variables):
            raise Unsupported("pjp takes only objects as parameters")
        return [list(self._problem.objects(variable.type)) for variable in variables]

    def _start(self, fluent: Any) -> dict[Any, Any]:
        """The default value of each instance of `fluent`, unless that is false."""
        default = self._problem.fluents_defaults.get(fluent)
        if default is not None and default.is_false():
            return {}
        instances = itertools.product(*self._choices(fluent.signature))
        return {fluent(*arguments): default for arguments in instances}

    def _initial(self, fluent: Any, value: Any) -> Fraction:
        """The number `value`. In place of none it is one that `fluent` can hold."""
        if value is not None:
            return Fraction(value.constant_value())
        ends = (fluent.type.lower_bound, fluent.type.upper_bound, 0)
        return Fraction(next(end for end in ends if end is not None))

    def _costs(self) -> dict[str, Any]:
        """The terms of the metric: for each action by its name, or for the end by ""."""
        metric = self.metric
        if metric is None or metric.is_minimize_sequential_plan_length():
            return {}
        if not metric.is_minimize_action_costs():
            return {"": metric.expression}
        costs = {action.name: metric.get_action_cost(action) for action in self._problem.actions}
        return {name: cost for name, cost in costs.items() if cost is not None}

    def _read_numbers(self) -> Numbers:
        actions = self._problem.actions
        effects = [effect for action in actions for effect in action.effects]
        starts = {
            fluent: {self._initial(fluent, value) for value in [*own.values()] or [None]}
            for fluent, own in self._starts.items()
            if is_numeric(fluent)
        }
        writes = [
            write(effect, math.prod(map(len, self._choices(effect.forall))))
            for effect in effects
            if is_numeric(effect.fluent)
        ]
        conditions = [*self._problem.goals, *(own for one in actions for own in one.preconditions)]
        conditions += [node for effect in effects for node in (effect.condition, effect.value)]
        inside = itertools.chain.from_iterable(map(parts, conditions))
        read = [side for node in inside if is_comparison(node) for side in node.args]
        return Numbers(starts, writes, [*read, *self._costs().values()])

    def text(self, *, is_strict: bool) -> str:
        """The task, in one of the two translations that `Actions` describes."""
        problem, formulas, costs = self._problem, self._formulas(), self._costs()
        actions, scale = (
            Actions(formulas, is_strict=is_strict),
            self._numbers.scale(*costs.values()),
        )
        name, sections = formulas.name, [*self._declarations(formulas)]
        sections += [actions.action(own, costs.get(own.name), scale) for own in problem.actions]
        objects = " ".join(f"{name(own)} - {name(own.type)}" for own in problem.all_objects)
        metric = "(:metric minimize (total-cost))" if self.has_costs else ""
        if "" in costs:
            sign = -1 if self.metric.is_maximize_expression_on_final_state() else 1
            metric = f"(:metric minimize (* {sign} {formulas.term(costs[''], scale, {})}))"
        return "\n".join(
            [
                "(define (domain translated)",
                *sections,
                f") (define (problem translated) (:objects {objects})",
                f"(:init (= (total-cost) 0) {' '.join(self._init(formulas))})",
                f"(:goal {conjunction(actions.conditions(problem.goals, {}))}) {metric})",
            ]
        )

    @property
    def has_costs(self) -> bool:
        """Whether it has a metric other than the length of a plan."""
        return self.metric is not None and not self.metric.is_minimize_sequential_plan_length()

    def _formulas(self) -> Formulas:
        """A new writer, which gives each thing the name that every other one does."""
        problem, formulas = self._problem, Formulas(self._numbers, self._partial)
        for thing in (
            *problem.user_types,
            *problem.all_objects,
            *problem.fluents,
            *problem.actions,
        ):
            formulas.name(thing)
        return formulas

    def _declarations(self, formulas: Formulas) -> Iterator[str]:
        name = formulas.name
        types = [
            f"{name(own)} - {name(own.father) if own.father else 'object'}"
            for own in self._problem.user_types
        ]
        predicates = [_UNREAD] if self.is_contingent else []
        functions, ranges = ["(total-cost)"], []
        for fluent in self._problem.fluents:
            declared = f"{name(fluent)} {formulas.bind(fluent.signature, {})[0]}"
            if fluent in self._partial:
                predicates.append(f"(has-{declared})")
            if fluent.type.is_bool_type():
                predicates.append(f"({declared})")
                continue
            functions.append(f"({declared})")
            if bounds := self._numbers.range(fluent):
                ranges.append(f"({name(fluent)} {bounds})")
        lists = {"types": types, "predicates": predicates, "functions": functions, "ranges": ranges}
        return (f"(:{key} {' '.join(entries)})" for key, entries in lists.items() if entries)

    def _init(self, formulas: Formulas) -> Iterator[str]:
        for fluent, starts in self._starts.items():
            for node, value in starts.items():
                if value is not None and (fact := formulas.has_value(node, {})) != TRUE:
                    yield fact
                if is_numeric(fluent):
                    number = self._initial(fluent, value), self._numbers.scales[fluent]
                    yield f"(= {formulas.fluent(node, {})} {self._numbers.constant(*number)})"
                elif value is not None and value.is_true():
                    yield formulas.fluent(node, {})
        if self.is_contingent:
            yield from self._open_facts(formulas)

    def _open_facts(self, formulas: Formulas) -> Iterator[str]:
        problem = self._problem
        facts = sorted(formulas.fact(node, {}) for node in self._hidden)
        yield from (f"(unknown {fact})" for fact in facts or [_UNREAD])
        for word, lists in (("oneof", problem.oneof_constraints), ("or", problem.or_constraints)):
            for nodes in lists:
                yield f"({word} {' '.join(formulas.condition(node, {}) for node in nodes)})"

    @cached_property
    def _named(self) -> dict[str, Any]:
        """The action, object or fluent of the problem that each name of the task stands for."""
        problem, name = self._problem, self._formulas().name
        return {
            name(own): own for own in (*problem.actions, *problem.all_objects, *problem.fluents)
        }

    def _instance(self, step: str) -> Any:
        action, *arguments = (self._named[word] for word in step.split())
        return ActionInstance(action, tuple(arguments))

    def plan(self, steps: Iterable[str]) -> Any:
        """The plan of the problem that has these `steps` of the task."""
        return SequentialPlan([*map(self._instance, steps)], self._problem.environment)

    def contingent_plan(self, policy: Policy) -> Any:
        """The same of a `policy`. A branch at whose end the goal holds has no child."""
        environment, nodes = self._problem.environment, policy.nodes
        made = [
            own["action"] and ContingentPlanNode(self._instance(own["action"])) for own in nodes
        ]
        for node, parent in zip(nodes, made, strict=True):
            for branch in node["next"]:
                if (child := made[branch["node"]]) is not None:
                    parent.add_child(dict(map(self._reading, branch["observed"].items())), child)
        return ContingentPlan(made[0], environment)

    def _reading(self, observed: tuple[str, bool]) -> tuple[Any, Any]:
        fluent, *arguments = (self._named[word] for word in observed[0].strip("()").split())
        return fluent(*arguments), self._problem.environment.expression_manager.Bool(observed[1])
