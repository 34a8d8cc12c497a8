"""What pjp raises. Each keeps its details in `args`, so that it pickles."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import Any

from ._values import Diagnostic


class Error(Exception):
    """The base of pjp's exceptions."""

    def __str__(self) -> str:
        return str(self.args[0]) if self.args else ""


class TaskError(Error):
    """A task, a plan or a query cannot be read. Its text is the whole report."""

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The errors and the warnings, in the order of their places."""
        return [Diagnostic(*fields) for fields in self.args[1]]


class InvalidPlan(Error):
    """A step does not apply, or the goal does not hold at the end."""

    @property
    def step(self) -> int | None:
        """The step that does not apply, from 1, or `None` if the goal is missed."""
        step: int | None = self.args[1]
        return step


class InvalidPolicy(Error):
    """A policy fails in some possibility. Its text says in which, and why."""

    @property
    def steps(self) -> list[str]:
        """The actions that it has taken there."""
        return list(self.args[1])


class Unexpected(Error):
    """No branch of a policy expects what the agent observes. Its text names that."""


class Unsolvable(Error):
    """It is proved that no plan or policy exists. Its text gives the cause, where pjp finds one."""

    @property
    def nodes(self) -> int:
        """How many nodes the proof took."""
        return int(self.args[1])


class Stopped(Error):
    """A search reached a limit before it had an answer."""

    @property
    def limit(self) -> str:
        """`time`, `memory`, `depth` or `effort`."""
        return str(self.args[1])

    @property
    def lower_bound(self) -> int:
        """Every plan has at least this many steps."""
        return int(self.args[2])


class TaskWarning(UserWarning):
    """A task or a plan can be read, and probably does not mean what its author does."""

    @property
    def diagnostic(self) -> Diagnostic:
        """The warning with its place."""
        return Diagnostic(*self.args)

    def __str__(self) -> str:
        own = self.diagnostic
        advice = f"\n  help: {own.help}" if own.help else ""
        return f"{own.file}:{own.line}:{own.column}: {own.message}{advice}"


def warn(diagnostics: Iterable[tuple[Any, ...]]) -> None:
    """Raises a `TaskWarning` with the fields of each, at the line that called the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for fields in diagnostics:
        warnings.warn(TaskWarning(*fields), stacklevel=level)
