"""The actions and the goal of a problem in pjp's language.

To unified-planning, an action does not apply if it reads a fluent with no value or writes one in
two ways. Whether it does can hang on how the library simplifies it. So there are two translations:
the *lenient* one has every valid plan, and the *strict* one has only valid plans. For most
problems they are the same.
"""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any

from ._formulas import TRUE, Formulas, Scope, conjunction, conjuncts, for_all, is_numeric, parts


def has_clear_count(effect: Any) -> bool:
    """Whether it is clear how often `effect` adds. The library adds once for all choices of a
    variable that its simplification takes out of the condition."""
    literals = (own.arg(0) if own.is_not() else own for own in conjuncts(effect.condition))
    lasting = [effect.fluent, effect.value, *(own for own in literals if own.is_fluent_exp())]
    used = {part.variable() for node in lasting for part in parts(node) if part.is_variable_exp()}
    return bool(effect.is_assignment()) or used.issuperset(effect.forall)


class Actions:
    """Writes one of the two translations."""

    def __init__(self, formulas: Formulas, *, is_strict: bool) -> None:
        self._formulas, self._is_strict = formulas, is_strict

    def action(self, action: Any, cost: Any, scale: int) -> str:
        """An `action` with its `cost` times `scale`, if it has one."""
        formulas = self._formulas
        parameters, scope = formulas.bind(action.parameters, {})
        needs = [*self.conditions(action.preconditions, scope), *self._no_conflicts(action, scope)]
        needs += [self._values_read(effect, scope) for effect in action.effects]
        # Where an action makes a fact both false and true, the later effect wins.
        effects = [
            self._effect(effect, scope, truth)
            for truth in (None, False, True)
            for effect in action.effects
        ]
        if cost is not None:
            needs.append(formulas.all_have_values(cost, scope))
            effects.append(f"(increase (total-cost) {formulas.term(cost, scale, scope)})")
        effect = " ".join(own for own in effects if own != TRUE)
        observed = [formulas.fact(own, scope) for own in getattr(action, "observed_fluents", ())]
        observe = f" :observe {conjunction(observed)}" if observed else ""
        return (
            f"(:action {formulas.name(action)} :parameters ({parameters})\n"
            f"  :precondition {conjunction(needs)}\n  :effect (and {effect}){observe})"
        )

    def conditions(self, nodes: Iterable[Any], scope: Scope) -> Iterator[str]:
        """The parts of a precondition or a goal."""
        for part in itertools.chain.from_iterable(map(conjuncts, nodes)):
            yield self._formulas.condition(part, scope)
            yield self._values(part, scope)

    def _values(self, node: Any, scope: Scope) -> str:
        formulas = self._formulas
        return (formulas.all_have_values if self._is_strict else formulas.needed_values)(
            node, scope
        )

    def _values_read(self, effect: Any, scope: Scope) -> str:
        """That what `effect` reads has a value."""
        if not self._is_strict and (effect.is_conditional() or effect.is_forall()):
            return TRUE
        binders, inner = self._formulas.bind(effect.forall, scope)
        read = [effect.value] if effect.is_assignment() else [effect.value, effect.fluent]
        needed = conjunction(self._values(node, inner) for node in read)
        if effect.is_conditional() and needed != TRUE:
            needed = f"(imply {self._formulas.condition(effect.condition, inner)} {needed})"
        return for_all(binders, conjunction([self._values(effect.condition, inner), needed]))

    def _effect(self, effect: Any, scope: Scope, truth: bool | None) -> str:
        """The part of `effect` that gives a fact this `truth`, or with `None` the rest of it."""
        formulas, target, value = self._formulas, effect.fluent, effect.value
        binders, inner = formulas.bind(effect.forall, scope)
        name, when = formulas.fluent(target, inner), [formulas.condition(effect.condition, inner)]
        if truth is None:
            changes = [formulas.has_value(target, inner)] if effect.is_assignment() else []
            if is_numeric(target):
                added = "increase" if effect.is_increase() else "decrease"
                word = "assign" if effect.is_assignment() else added
                changes.append(f"({word} {name} {self._number(effect, inner)})")
            change = conjunction(changes)
        elif is_numeric(target) or (value.is_bool_constant() and value.is_true() != truth):
            return TRUE
        else:
            change = name if truth else f"(not {name})"
            if not value.is_bool_constant():
                holds = formulas.condition(value, inner)
                when.append(holds if truth else f"(not {holds})")
        if change != TRUE and conjunction(when) != TRUE:
            change = f"(when {conjunction(when)} {change})"
        return for_all(binders, change)

    def _number(self, effect: Any, scope: Scope) -> str:
        scale = self._formulas.numbers.scales[effect.fluent.fluent()]
        return self._formulas.term(effect.value, scale, scope)

    def _no_conflicts(self, action: Any, scope: Scope) -> Iterator[str]:
        """That no number is assigned and also written in another way."""
        numeric = [effect for effect in action.effects if is_numeric(effect.fluent)]
        pairs = [*itertools.combinations(numeric, 2)]
        pairs += [(effect, effect) for effect in numeric if effect.is_forall()]
        for one, other in pairs:
            is_shared = one.fluent.fluent() == other.fluent.fluent()
            if is_shared and (one.is_assignment() or other.is_assignment()):
                yield self._no_conflict(one, other, scope)

    def _no_conflict(self, one: Any, other: Any, scope: Scope) -> str:
        formulas = self._formulas
        (first, here), (second, there) = (formulas.bind(own.forall, scope) for own in (one, other))
        clash = [
            f"(= {formulas.object(left, here)} {formulas.object(right, there)})"
            for left, right in zip(one.fluent.args, other.fluent.args, strict=True)
        ]
        clash += [
            formulas.condition(one.condition, here),
            formulas.condition(other.condition, there),
        ]
        # The library refuses two assignments that are written differently, even of equal values.
        are_alike = one.value == other.value or all(own.value.is_constant() for own in (one, other))
        if one.is_assignment() and other.is_assignment() and (are_alike or not self._is_strict):
            clash.append(f"(!= {self._number(one, here)} {self._number(other, there)})")
        return for_all(f"{first} {second}".strip(), f"(not {conjunction(clash)})")
