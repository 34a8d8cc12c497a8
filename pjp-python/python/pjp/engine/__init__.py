"""An engine of unified-planning, for classical, numeric and contingent problems. It needs the extra
of that name. After `register()`, `OneshotPlanner(name="pjp")` and `AnytimePlanner(name="pjp")`
find it."""

import warnings
from collections.abc import Iterator
from typing import IO, Any, cast

from unified_planning.engines import AnytimeGuarantee, Engine, OptimalityGuarantee
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.engines.mixins import AnytimePlannerMixin, OneshotPlannerMixin
from unified_planning.environment import get_environment
from unified_planning.model import ProblemKind

from .._options import Question, Solving
from ._kinds import SUPPORTED
from ._solver import Answer, Solver

__all__ = ["Pjp", "register"]

# The searches of the anytime mode, in turn.
_STAGES: list[Solving] = [
    {"search": "fast", "first": True},
    {"search": "fast", "first": False},
    {"search": "optimal", "first": False},
]
_OPTIONS = sorted(Solving.__annotations__.keys() - Question.__annotations__.keys())


class Pjp(Engine, OneshotPlannerMixin, AnytimePlannerMixin):  # type: ignore[misc]  # not checked
    """Solves with `pjp.Task.solve`, and a contingent problem with `pjp.Task.policy`. `params` are
    their keywords for how to search: `search`, `first`, `seed`, `ignore_metric`, `time_limit` in
    seconds, `memory_limit` in bytes, `max_depth` and `threads`."""

    name = "pjp"

    def __init__(
        self, needs_requirements: bool = True, rewrite_bool_assignments: bool = False, **params: Any
    ) -> None:
        """The first two are for engines that read PDDL, and change nothing."""
        Engine.__init__(self)
        OneshotPlannerMixin.__init__(self)
        AnytimePlannerMixin.__init__(self)
        if unknown := params.keys() - _OPTIONS:
            raise TypeError(f"pjp has no option {min(unknown)!r}; it has {', '.join(_OPTIONS)}")
        self._options = cast(Solving, params)

    @staticmethod
    def supported_kind() -> ProblemKind:
        """The features that a problem may have."""
        return SUPPORTED.clone()

    @staticmethod
    def supports(kind: ProblemKind) -> bool:
        """Whether a problem of this kind has no others."""
        return bool(kind <= SUPPORTED.clone())

    @staticmethod
    def satisfies(guarantee: OptimalityGuarantee) -> bool:
        """Both, since the default search finds a best plan."""
        return True

    @staticmethod
    def ensures(guarantee: AnytimeGuarantee) -> bool:
        """Each plan of the anytime mode is better than the one before."""
        return bool(guarantee == AnytimeGuarantee.INCREASING_QUALITY)

    def _solve(
        self,
        problem: Any,
        heuristic: Any = None,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
    ) -> Any:
        if heuristic is not None:
            warnings.warn("pjp takes no heuristic, and uses its own", stacklevel=3)
        solver = self._solver(problem, timeout)
        return solver.solve(self._options).result(self.name, output_stream)

    def _get_solutions(
        self, problem: Any, timeout: float | None = None, output_stream: IO[str] | None = None
    ) -> Iterator[Any]:
        solver, best = self._solver(problem, timeout), None
        for stage in _STAGES:
            answer = solver.solve({**self._options, **stage})
            if answer.plan is not None and (best is None or answer.cost < best.cost):
                best = answer
                yield Answer(Status.INTERMEDIATE, best.plan).result(self.name, output_stream)
            if answer.is_final:
                break
        if best is not None and (answer.plan is None or answer.cost > best.cost):
            answer = best
        yield answer.result(self.name, output_stream)

    def _solver(self, problem: Any, timeout: float | None) -> Solver:
        limits = [own for own in (timeout, self._options.get("time_limit")) if own is not None]
        return Solver(problem, min(limits, default=None))


def register() -> None:
    """Makes the engine known by the name `pjp`."""
    get_environment().factory.add_engine("pjp", __name__, "Pjp")
