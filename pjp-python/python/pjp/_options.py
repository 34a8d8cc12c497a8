"""The keyword arguments that several functions share. `None` is the same as leaving one out."""

from collections.abc import Callable, Mapping, Sequence
from typing import Literal, TypedDict

from ._native import Run
from ._values import Value


class Loading(TypedDict, total=False):
    """The keywords of `load` and `loads`. A function must give one answer to one question."""

    semantics: Literal["pjp", "jp", "forward"] | None
    agents: Mapping[str, str] | None
    """More agents, each with its type."""
    objects: Mapping[str, str] | None
    values: Mapping[str, Value] | None
    """Initial values, in place of those in `:init`."""
    priors: Mapping[tuple[str, ...], Mapping[str, Value]] | None
    """What each chain of agents expects at the start."""
    coefficients: Mapping[str, Sequence[float]] | None
    """Other numbers for a variable's rule."""
    terms: Mapping[str, Callable[..., float | None]] | None
    """Functions by their declarations, such as `(distance ?x ?y - number)`."""
    conditions: Mapping[str, Callable[..., bool | None]] | None
    rules: Mapping[str, Callable[[list[float], int], float]] | None
    """Functions of a rule's coefficients and the time."""
    predictors: (
        Mapping[str, Callable[[list[tuple[int, float]], list[float | None], int], float | None]]
        | None
    )
    """Functions of the observed times and values, the known coefficients and the time."""
    max_possibilities: int | None


class Question(TypedDict, total=False):
    """The keywords that say what a plan is for."""

    goal: str | None
    history: Run | Sequence[str] | None
    """What the plan continues."""
    agent: str | None
    """On whose beliefs it is made."""
    hopeful: bool | None
    """Whether it need work in only one of that agent's possibilities."""
    only: Sequence[str] | None
    """How the actions that a search may use begin, such as `walk guard`."""


class Solving(Question, total=False):
    """Those, and the keywords that say how to search."""

    search: Literal["optimal", "fast", "bfs"] | None
    first: bool | None
    seed: int | None
    ignore_metric: bool | None
    time_limit: float | None
    """In seconds."""
    memory_limit: int | None
    """In bytes."""
    max_depth: int | None
    threads: int | None
