"""The plain values that pjp gives."""

import enum
import html
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Final, NoReturn, TypeAlias, TypedDict, TypeVar, overload


class Unknown(enum.Enum):
    """The type of `UNKNOWN`, the third truth value."""

    UNKNOWN = "unknown"

    def __bool__(self) -> NoReturn:
        raise TypeError("this truth is unknown; test it with `is True` or `is pjp.UNKNOWN`")

    def __repr__(self) -> str:
        return "pjp.UNKNOWN"


UNKNOWN: Final = Unknown.UNKNOWN

Value: TypeAlias = float | str | bool | Unknown | None

T = TypeVar("T")


def none_if_unknown(value: T | Unknown) -> T | None:
    """`None` for `UNKNOWN`, which data frames and JSON take as missing, and else `value` itself."""
    return None if isinstance(value, Unknown) else value


class Record(TypedDict):
    """A row of `Run.records`: what `chain` believed of `variable` at `time`, and its `origin`."""

    time: int
    chain: str
    variable: str
    value: float | str | bool | None
    origin: str


@dataclass(frozen=True)
class Plan(Sequence[str]):
    """A sequence of steps, such as `share a sa`. `str()` gives the text of a plan file."""

    steps: tuple[str, ...]
    cost: float
    """The final value of the metric, or else the number of steps."""
    optimal: bool
    """Whether it is proved that no plan costs less."""
    nodes: int = field(compare=False, repr=False)
    seconds: float = field(compare=False, repr=False)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[str]: ...
    def __getitem__(self, index: int | slice) -> str | Sequence[str]:
        return self.steps[index]

    def __len__(self) -> int:
        return len(self.steps)

    def __str__(self) -> str:
        return "".join(f"({step})\n" for step in self.steps)


@dataclass(frozen=True)
class Motive:
    """A step that an agent has a motive for, with its best reason. `str()` says it in words."""

    agent: str
    action: str
    gain: float
    reason: tuple[str, ...]
    """The steps that the agent imagines, its own and those of others. The first is `action`."""
    wants: tuple[str, ...]
    """The wants that the reason serves."""
    false_beliefs: dict[str, Value] = field(hash=False)
    """What the agent believes wrongly, where the reason would fail with the true value."""
    hopes: dict[str, Value] = field(hash=False)
    """What it is unsure of, where the reason would fail with another possible value."""
    _text: str = field(compare=False, repr=False)

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class Diagnostic:
    """An error or a warning. Lines and columns count from 1."""

    severity: str
    message: str
    help: str | None
    file: str
    line: int
    column: int


@dataclass(frozen=True)
class Changes:
    """What `Task.carry_over` left out, and which variables it gave their starting values."""

    dropped: list[str]
    defaulted: list[str]
    dropped_actions: list[str]


def framed(page: str) -> str:
    """A page inside a notebook, which its style and its script cannot reach."""
    return (
        '<iframe title="Explanation" sandbox="allow-scripts" '
        f'style="width: 100%; height: 40rem; border: 0" srcdoc="{html.escape(page)}"></iframe>'
    )


def copied(value: Any) -> Any:
    """`value` in plain dicts and lists of its own, which no caller can change and which pickle."""
    if isinstance(value, str | bytes) or callable(value):
        return value
    if hasattr(value, "items"):
        return {key: copied(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return value.tolist()
    return [copied(item) for item in value] if isinstance(value, Iterable) else value
