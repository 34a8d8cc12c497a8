"""Which problems the engine takes."""

from unified_planning.model import ProblemKind

_FEATURES = {
    "ACTION_BASED",
    "CONTINGENT",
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
    "GENERAL_NUMERIC_PLANNING",
    "INT_FLUENTS",
    "REAL_FLUENTS",
    "BOUNDED_TYPES",
    "INCREASE_EFFECTS",
    "DECREASE_EFFECTS",
    "STATIC_FLUENTS_IN_BOOLEAN_ASSIGNMENTS",
    "STATIC_FLUENTS_IN_NUMERIC_ASSIGNMENTS",
    "FLUENTS_IN_BOOLEAN_ASSIGNMENTS",
    "FLUENTS_IN_NUMERIC_ASSIGNMENTS",
    "ACTIONS_COST",
    "PLAN_LENGTH",
    "INT_NUMBERS_IN_ACTIONS_COST",
    "REAL_NUMBERS_IN_ACTIONS_COST",
    "STATIC_FLUENTS_IN_ACTIONS_COST",
    "UNDEFINED_INITIAL_NUMERIC",
    "UNDEFINED_INITIAL_SYMBOLIC",
}

SUPPORTED = ProblemKind(set(_FEATURES), version=2)
"""What the engine declares."""

READABLE = ProblemKind(_FEATURES | {"FINAL_VALUE", "FLUENTS_IN_ACTIONS_COST"}, version=2)
"""What it takes when it is chosen by name. Under these metrics it often proves no plan best."""


class Unsupported(Exception):
    """pjp cannot keep the meaning of a problem. The text says why."""
