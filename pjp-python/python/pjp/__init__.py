"""An epistemic planner and belief tracker for a world that moves.

Start with `load` or `loads`, which give a `Task`.
"""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import astuple
from pathlib import Path
from typing import TYPE_CHECKING

from . import _errors, _native, _options
from ._errors import (
    Error,
    InvalidPlan,
    InvalidPolicy,
    Stopped,
    TaskError,
    TaskWarning,
    Unexpected,
    Unsolvable,
)
from ._native import Beliefs, Explanation, Follower, Policy, PolicyExplanation, Run, Task
from ._options import Loading, Question, Solving
from ._values import (
    UNKNOWN,
    Changes,
    Diagnostic,
    Motive,
    Plan,
    Record,
    Unknown,
    Value,
    none_if_unknown,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "UNKNOWN",
    "Beliefs",
    "Changes",
    "Diagnostic",
    "Error",
    "Explanation",
    "Follower",
    "InvalidPlan",
    "InvalidPolicy",
    "Loading",
    "Motive",
    "Plan",
    "Policy",
    "PolicyExplanation",
    "Question",
    "Record",
    "Run",
    "Solving",
    "Stopped",
    "Task",
    "TaskError",
    "TaskWarning",
    "Unexpected",
    "Unknown",
    "Unsolvable",
    "Value",
    "load",
    "loads",
    "none_if_unknown",
]


def load(*paths: str | os.PathLike[str], **options: Unpack[Loading]) -> Task:
    """Reads a domain and a problem from files, in any order. It may warn with a `TaskWarning`."""
    return _read([(os.fspath(path), Path(path).read_bytes()) for path in paths], options)


def loads(*texts: str, **options: Unpack[Loading]) -> Task:
    """As `load`, for texts."""
    return _read([(f"<text {n}>", text.encode()) for n, text in enumerate(texts, 1)], options)


def _read(sources: list[tuple[str, bytes]], options: Loading) -> Task:
    task = Task(sources, **options)
    _errors.warn(map(astuple, task.warnings))
    return task


_options.describe(load, _native.LOADING)
_options.describe(loads, _native.LOADING)
Mapping.register(Beliefs)
