"""What pjp raises. Each keeps its details in `args`, so that it pickles."""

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


class Unsolvable(Error):
    """It is proved that no plan exists."""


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
