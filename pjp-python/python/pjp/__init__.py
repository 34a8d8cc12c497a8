"""An epistemic planner and belief tracker for a world that moves.

Start with `load` or `loads`, which give a `Task`.
"""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from ._errors import Error, InvalidPlan, Stopped, TaskError, Unsolvable
from ._native import Beliefs, Explanation, Run, Task
from ._options import Loading, Question, Solving
from ._values import UNKNOWN, Changes, Diagnostic, Plan, Unknown, Value

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "UNKNOWN",
    "Beliefs",
    "Changes",
    "Diagnostic",
    "Error",
    "Explanation",
    "InvalidPlan",
    "Loading",
    "Plan",
    "Question",
    "Run",
    "Solving",
    "Stopped",
    "Task",
    "TaskError",
    "Unknown",
    "Unsolvable",
    "Value",
    "load",
    "loads",
]


def load(*paths: str | os.PathLike[str], **options: Unpack[Loading]) -> Task:
    """Reads a domain and a problem from files, in any order. `Loading` lists the keywords."""
    return Task([(os.fspath(path), Path(path).read_bytes()) for path in paths], **options)


def loads(*texts: str, **options: Unpack[Loading]) -> Task:
    """As `load`, for texts."""
    return Task([(f"<text {n}>", text.encode()) for n, text in enumerate(texts, 1)], **options)
