"""An engine of unified-planning, for classical and numeric problems. It needs the extra of that
name. After `register()`, `OneshotPlanner(name="pjp")` finds it."""

import sys
from typing import Any

from unified_planning.engines import PDDLPlanner
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.environment import get_environment
from unified_planning.model import ProblemKind

_FEATURES = [
    "ACTION_BASED",
    "FLAT_TYPING",
    "HIERARCHICAL_TYPING",
    "NEGATIVE_CONDITIONS",
    "DISJUNCTIVE_CONDITIONS",
    "EQUALITIES",
    "EXISTENTIAL_CONDITIONS",
    "UNIVERSAL_CONDITIONS",
    "CONDITIONAL_EFFECTS",
    "FORALL_EFFECTS",
    "SIMPLE_NUMERIC_PLANNING",
    "INT_FLUENTS",
    "REAL_FLUENTS",
    "INCREASE_EFFECTS",
    "DECREASE_EFFECTS",
    "ACTIONS_COST",
    "PLAN_LENGTH",
    "INT_NUMBERS_IN_ACTIONS_COST",
    "REAL_NUMBERS_IN_ACTIONS_COST",
    "STATIC_FLUENTS_IN_ACTIONS_COST",
    "UNDEFINED_INITIAL_NUMERIC",
]


class Pjp(PDDLPlanner):  # type: ignore[misc]  # unified-planning is not checked
    """Runs `pjp solve`."""

    name = "pjp"

    def _get_cmd(self, domain: str, problem: str, plan: str) -> list[str]:
        return [sys.executable, "-m", "pjp", "solve", domain, problem, "--plan-file", plan]

    def _result_status(
        self, problem: Any, plan: Any, retval: int = 0, log_messages: Any = None
    ) -> Status:
        codes = {0: Status.SOLVED_SATISFICING, 1: Status.UNSOLVABLE_PROVEN, 3: Status.MEMOUT}
        return codes.get(retval, Status.INTERNAL_ERROR)

    @staticmethod
    def supported_kind() -> ProblemKind:
        """The features that a problem may have."""
        return ProblemKind(set(_FEATURES), version=2)

    @staticmethod
    def supports(kind: ProblemKind) -> bool:
        """Whether a problem of this kind has no others."""
        return bool(kind <= Pjp.supported_kind())


def register() -> None:
    """Makes the engine known by the name `pjp`."""
    get_environment().factory.add_engine("pjp", __name__, "Pjp")
