"""Searching a translated problem, and claiming no more of the result than is so."""

import math
import time
import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import IO, Any

from unified_planning.engines import LogLevel, LogMessage, PlanGenerationResult
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.engines.sequential_simulator import UPSequentialSimulator
from unified_planning.exceptions import UPException

from .._errors import Stopped, TaskError, Unsolvable
from .._native import Task
from .._options import Solving
from .._values import Plan
from ._kinds import Unsupported
from ._translation import Translation

_LIMITS = {"time": Status.TIMEOUT, "memory": Status.MEMOUT}

_LARGEST_COST = 1e9
"""pjp rounds costs before it compares them. Whole ones below this stay apart."""


@dataclass(frozen=True)
class Answer:
    """How one search ended."""

    status: Any
    plan: Any = None
    cost: float = math.inf
    """In the units of the translation."""
    is_final: bool = True
    """Whether another search could tell no more."""
    reason: str = ""

    def result(self, engine: str, stream: IO[str] | None) -> Any:
        """The same for unified-planning. A line about it goes to `stream`."""
        if stream is not None:
            print(self.status.name, self.reason, file=stream)
        logs = [LogMessage(LogLevel.INFO, self.reason)] if self.reason else []
        return PlanGenerationResult(self.status, self.plan, engine, log_messages=logs)


def _load(text: str) -> Task:
    return Task([("<translation>", text.encode())])


class Solver:
    """The searches of one problem, which share a time limit in seconds."""

    def __init__(self, problem: Any, time_limit: float | None) -> None:
        self._problem = problem
        self._deadline = math.inf if time_limit is None else time.monotonic() + time_limit

    @cached_property
    def _translation(self) -> Translation:
        return Translation(self._problem)

    def solve(self, options: Solving) -> Answer:
        """What a search with these `options` comes to."""
        try:
            solve = self._find_policy if self._translation.is_contingent else self._solve
            return solve(options)
        except (Unsupported, TaskError) as error:
            return Answer(Status.UNSUPPORTED_PROBLEM, reason=str(error))
        except Stopped as error:
            status = _LIMITS.get(error.limit, Status.UNSOLVABLE_INCOMPLETELY)
            return Answer(status, is_final=error.limit == "time", reason=str(error))

    def _solve(self, options: Solving) -> Answer:
        translation = self._translation
        lenient = translation.text(is_strict=False)
        try:
            found = self._search(lenient, options)
        except Unsolvable as error:
            if translation.is_exact(error.nodes):
                return Answer(Status.UNSOLVABLE_PROVEN, reason=str(error))
            raise Unsupported("pjp finds no plan, but its arithmetic may differ here") from None
        # A search by cost may go as deep as it has nodes.
        steps = max(found.nodes if translation.has_costs else 0, len(found))
        is_bound = found.optimal and abs(found.cost) < _LARGEST_COST
        least = found.cost if is_bound and translation.is_exact(steps) else None
        if not self._is_valid(plan := translation.plan(found)):
            found = self._search_strictly(options)
            if not self._is_valid(plan := translation.plan(found)):
                raise Unsupported("pjp's arithmetic differs here, and its plan is not valid")
        is_optimal = found.cost == least and translation.metric is not None
        status = Status.SOLVED_OPTIMALLY if is_optimal else Status.SOLVED_SATISFICING
        return Answer(status, plan, found.cost, is_final=found.optimal)

    def _find_policy(self, options: Solving) -> Answer:
        """The library has no validator for such a plan, so only the strict translation serves."""
        translation = self._translation
        strict = translation.text(is_strict=True)
        is_whole = strict == translation.text(is_strict=False)
        try:
            found = _load(strict).policy(**self._limited(options))
        except Unsolvable as error:
            if is_whole and translation.is_exact(error.nodes):
                return Answer(Status.UNSOLVABLE_PROVEN, reason=str(error))
            raise Unsupported("pjp finds no policy, but may read the problem otherwise") from None
        if not translation.is_exact(len(found.nodes)):
            raise Unsupported("pjp finds a policy, but its arithmetic may differ here")
        # The library does not say what a metric means for a plan with branches.
        plan, cost = translation.contingent_plan(found), found.cost or 0
        return Answer(Status.SOLVED_SATISFICING, plan, cost, is_final=found.optimal)

    def _search_strictly(self, options: Solving) -> Plan:
        strict = self._translation.text(is_strict=True)
        try:
            return self._search(strict, options)
        except Unsolvable:
            raise Unsupported(
                "whether there is a plan hangs on fluents with no value, or on conflicting effects"
            ) from None

    def _search(self, text: str, options: Solving) -> Plan:
        task = _load(text)
        return task.solve(**self._limited(options))

    def _limited(self, options: Solving) -> Solving:
        return {**options, "time_limit": max(self._deadline - time.monotonic(), 0)}

    def _is_valid(self, plan: Any) -> bool:
        """Whether the library's own simulator reaches the goal by `plan`."""
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                simulator = UPSequentialSimulator(self._problem, error_on_failed_checks=False)
            state = simulator.get_initial_state()
            for step in plan.actions:
                if (state := simulator.apply(state, step)) is None:
                    return False
            return bool(simulator.is_goal(state))
        except (UPException, ArithmeticError, AssertionError):
            # These are its ways to say that a fluent has no value, or that a divisor is 0.
            return False
