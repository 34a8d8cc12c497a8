"""The fractions of unified-planning as whole numbers, which pjp's floats hold exactly.

Each fluent is stored times its *scale*, a multiple of the denominator of each value that it can
have. Where there is none, as with `x := x / 2`, plain floats stand in and prove nothing.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from ._kinds import Unsupported

LARGEST = 2**52
"""Up to here, a float holds each whole number and the gap between any two."""

_ROUNDS = 200
"""A scale or a bound that still grows after so many rounds is taken to grow without end."""


class Write(NamedTuple):
    """An effect on a numeric fluent."""

    fluent: Any
    value: Any
    adds: bool
    """Whether `value` is added or subtracted, and not assigned."""
    instances: int


def write(effect: Any, instances: int) -> Write:
    """`effect`, where `x := x + y` counts as adding y."""
    target, value = effect.fluent, effect.value
    is_sum = effect.is_assignment() and (value.is_plus() or value.is_minus())
    if is_sum and len(value.args) == 2 and value.arg(0) == target:
        return Write(target.fluent(), value.arg(1), True, instances)
    return Write(target.fluent(), value, not effect.is_assignment(), instances)


def nested(operator: str, operands: Iterable[str]) -> str:
    """The `operands` joined two at a time, from the left."""
    text, *rest = operands
    for operand in rest:
        text = f"({operator} {text} {operand})"
    return text


class _NoScale(Exception):
    """A term has no common denominator."""


def _divisor(node: Any) -> Fraction:
    divisor = node.arg(1).simplify()
    if not divisor.is_constant() or divisor.constant_value() == 0:
        raise _NoScale
    return Fraction(divisor.constant_value())


def _magnitude(node: Any, bounds: Mapping[Any, Fraction]) -> Fraction:
    """A bound on `node` and on each of its parts, given `bounds` on the fluents."""
    if node.is_constant():
        return abs(Fraction(node.constant_value()))
    if node.is_fluent_exp():
        return bounds[node.fluent()]
    if node.is_div():
        return _magnitude(node.arg(0), bounds) / abs(_divisor(node))
    parts = [_magnitude(part, bounds) for part in node.args]
    return Fraction(
        math.prod([max(part, Fraction(1)) for part in parts]) if node.is_times() else sum(parts)
    )


class Numbers:
    """Writes the terms of one problem, and knows for how many steps they are exact."""

    def __init__(
        self, starts: Mapping[Any, set[Fraction]], writes: list[Write], read: Iterable[Any]
    ) -> None:
        """`starts` has each numeric fluent's initial values, and `read` every other term."""
        self._starts, self._writes = starts, writes
        self._written: set[tuple[Any, int]] = set()
        self._is_scaled = True
        self.scales = {
            fluent: math.lcm(*(value.denominator for value in values))
            for fluent, values in starts.items()
        }
        try:
            self._settle_scales()
            if self.scale(*read) > LARGEST:
                raise _NoScale
        except _NoScale:
            self._is_scaled, self.scales = False, dict.fromkeys(starts, 1)

    def _settle_scales(self) -> None:
        for _ in range(_ROUNDS):
            before = dict(self.scales)
            for own in self._writes:
                self.scales[own.fluent] = math.lcm(self.scales[own.fluent], self.scale(own.value))
                if self.scales[own.fluent] > LARGEST:
                    raise _NoScale
            if self.scales == before:
                return
        raise _NoScale

    def scale(self, *nodes: Any) -> int:
        """A number that makes each of `nodes` whole."""
        return math.lcm(*map(self._scale, nodes)) if self._is_scaled else 1

    def _scale(self, node: Any) -> int:
        if node.is_constant():
            return Fraction(node.constant_value()).denominator
        if node.is_fluent_exp():
            return self.scales[node.fluent()]
        if node.is_div():
            return self._scale(node.arg(0)) * abs(_divisor(node).numerator)
        if node.is_times():
            return math.prod(map(self._scale, node.args))
        if node.is_plus() or node.is_minus():
            return self.scale(*node.args)
        raise Unsupported(f"pjp cannot take the term {node}")

    def constant(self, value: Fraction, scale: int) -> str:
        """`value` times `scale`."""
        if abs(value * scale) > LARGEST:
            raise Unsupported(f"{value} is too large, or too precise, for pjp's numbers")
        return str(value * scale) if self._is_scaled else repr(float(value))

    def range(self, fluent: Any) -> str | None:
        """The range of a numeric `fluent`, if its type has a bound."""
        low, high, scale = fluent.type.lower_bound, fluent.type.upper_bound, self.scales[fluent]
        if low is None and high is None:
            return None
        low = -LARGEST if low is None else max(low * scale, -LARGEST)
        high = LARGEST if high is None else min(high * scale, LARGEST)
        if self._is_scaled:
            return f"integer [{math.ceil(low)},{math.floor(high)}]"
        return f"real [{float(low)!r},{float(high)!r}]"

    def term(self, node: Any, scale: int, name: Callable[[Any], str]) -> str:
        """`node` times `scale`, which makes it whole. `name` writes a fluent with its arguments."""
        self._written.add((node, scale))
        return self._term(node, scale, name)

    def _term(self, node: Any, scale: int, name: Callable[[Any], str]) -> str:
        if node.is_constant():
            return self.constant(Fraction(node.constant_value()), scale)
        if node.is_plus() or node.is_minus():
            parts = (self._term(part, scale, name) for part in node.args)
            return nested("+" if node.is_plus() else "-", parts)
        factor = Fraction(scale, self.scale(node))
        if node.is_fluent_exp():
            text = name(node)
        elif node.is_div() and self._is_scaled:
            divisor = _divisor(node)
            text = self._term(node.arg(0), self.scale(node.arg(0)), name)
            factor *= abs(divisor.numerator) / divisor
        elif node.is_div() or node.is_times():
            parts = (self._term(part, self.scale(part), name) for part in node.args)
            text = nested("/" if node.is_div() else "*", parts)
        else:
            raise Unsupported(f"pjp cannot take the term {node}")
        return text if factor == 1 else f"(* {self.constant(factor, 1)} {text})"

    def are_exact(self, steps: int) -> bool:
        """Whether each term that was written is exact in all states within so many `steps`."""
        bounds = self._bounds(steps + 1) if self._is_scaled else None
        return bounds is not None and all(
            _magnitude(node, bounds) * scale < LARGEST for node, scale in self._written
        )

    def _bounds(self, steps: int) -> dict[Any, Fraction] | None:
        """For each fluent, a bound on its magnitude within `steps`, unless one is too large.

        A few steps are taken one by one. Of many, each round adds all at once."""
        starts = {fluent: max(map(abs, values)) for fluent, values in self._starts.items()}
        bounds, are_few = starts, steps <= _ROUNDS
        for _ in range(min(steps, _ROUNDS)):
            grown = dict(bounds if are_few else starts)
            for own in sorted(self._writes, key=lambda own: own.adds):
                size = _magnitude(own.value, bounds)
                if own.adds:
                    grown[own.fluent] += size * own.instances * (1 if are_few else steps)
                else:
                    grown[own.fluent] = max(grown[own.fluent], size)
            for fluent, size in grown.items():
                if size * self.scales[fluent] >= LARGEST:
                    return None
                ends = fluent.type.lower_bound, fluent.type.upper_bound
                grown[fluent] = size if None in ends else min(size, max(map(abs, ends)))
            if grown == bounds:
                return bounds
            bounds = grown
        return bounds if are_few else None
