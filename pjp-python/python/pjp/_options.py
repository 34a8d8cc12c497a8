"""The keyword arguments that several functions share. `None` is the same as leaving one out."""

from collections.abc import Callable, Mapping, Sequence
from typing import Literal, TypedDict

from ._native import LOADING, QUESTION, SEARCH, Run
from ._values import Value


class Loading(TypedDict, total=False):
    """The keywords of `load` and `loads`. A function must give one answer to one question."""

    semantics: Literal["pjp", "jp", "forward"] | None
    agents: Mapping[str, str] | None
    objects: Mapping[str, str] | None
    values: Mapping[str, Value] | None
    priors: Mapping[tuple[str, ...], Mapping[str, Value]] | None
    coefficients: Mapping[str, Sequence[float]] | None
    terms: Mapping[str, Callable[..., float | None]] | None
    conditions: Mapping[str, Callable[..., bool | None]] | None
    rules: Mapping[str, Callable[[list[float], int], float]] | None
    predictors: (
        Mapping[str, Callable[[list[tuple[int, float]], list[float | None], int], float | None]]
        | None
    )
    max_possibilities: int | None


class Question(TypedDict, total=False):
    """The keywords that say what a plan is for."""

    goal: str | None
    history: Run | Sequence[str] | None
    agent: str | Sequence[str] | None
    hopeful: bool | None
    only: Sequence[str] | None


class Solving(Question, total=False):
    """The keywords that say what a plan is for, and how to search."""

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


def describe(what: object, *keywords: str) -> None:
    """Adds the description of some keywords to what `help` says of a class or a function."""
    what.__doc__ = f"{what.__doc__}\n\n" + "\n".join(keywords)


describe(Loading, LOADING)
describe(Question, QUESTION)
describe(Solving, QUESTION, SEARCH)
