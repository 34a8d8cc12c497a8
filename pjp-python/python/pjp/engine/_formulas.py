"""The names, terms and conditions of a problem in pjp's language."""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ._kinds import Unsupported
from ._numbers import Numbers

Scope = Mapping[Any, str]
"""The name of each parameter and variable that is bound."""

TRUE = "(and)"


def conjunction(parts: Iterable[str]) -> str:
    """The `parts` that say anything, each once."""
    kept = list(dict.fromkeys(part for part in parts if part != TRUE))
    return kept[0] if len(kept) == 1 else f"({' '.join(['and', *kept])})"


def for_all(binders: str, body: str) -> str:
    """`body` for each choice of the `binders`, of which there may be none."""
    return f"(forall ({binders}) {body})" if binders and body != TRUE else body


def is_numeric(node: Any) -> bool:
    """Whether a fluent or an expression is a number."""
    return bool(node.type.is_int_type() or node.type.is_real_type())


def parts(node: Any) -> Iterator[Any]:
    """`node`, and all that stands in it."""
    yield node
    for part in node.args:
        yield from parts(part)


def conjuncts(node: Any) -> Iterator[Any]:
    """The parts of `node` that must all hold."""
    if node.is_and():
        for part in node.args:
            yield from conjuncts(part)
    else:
        yield node


def is_comparison(node: Any) -> bool:
    """Whether `node` compares two numbers."""
    return bool((node.is_le() or node.is_lt() or node.is_equals()) and is_numeric(node.arg(0)))


class Formulas:
    """Writes the formulas of one problem."""

    def __init__(self, numbers: Numbers, partial: set[Any]) -> None:
        """The `partial` fluents are those that start with no value for some arguments."""
        self.numbers, self._partial = numbers, partial
        self._names: dict[Any, str] = {}
        self._count = itertools.count()

    def _fresh(self, thing: Any) -> str:
        """A name like that of `thing`, which is no word of the language and differs from all others."""
        letters = re.sub("[^a-z0-9]+", "-", thing.name.lower()).lstrip("0123456789-")
        return f"{letters or 'x'}_{next(self._count)}"

    def name(self, thing: Any) -> str:
        """The name of a type, an object, a fluent or an action."""
        key = type(thing), thing.name
        if key not in self._names:
            self._names[key] = self._fresh(thing)
        return self._names[key]

    def bind(self, variables: Iterable[Any], scope: Scope) -> tuple[str, Scope]:
        """The `variables` as a typed list, and `scope` with them."""
        binders, inner = [], dict(scope)
        for variable in variables:
            if not variable.type.is_user_type():
                raise Unsupported(f"{variable.name} must be an object, and is {variable.type}")
            inner[variable] = f"?{self._fresh(variable)}"
            binders.append(f"{inner[variable]} - {self.name(variable.type)}")
        return " ".join(binders), inner

    def object(self, node: Any, scope: Scope) -> str:
        """An object, a parameter or a variable."""
        if node.is_object_exp():
            return self.name(node.object())
        if node.is_parameter_exp() or node.is_variable_exp():
            return scope[node.parameter() if node.is_parameter_exp() else node.variable()]
        raise Unsupported(f"pjp cannot take {node} as an object")

    def fluent(self, node: Any, scope: Scope, prefix: str = "") -> str:
        """A fluent with its arguments."""
        arguments = (self.object(argument, scope) for argument in node.args)
        return f"({' '.join([prefix + self.name(node.fluent()), *arguments])})"

    def fact(self, node: Any, scope: Scope) -> str:
        """A fluent that is hidden or observed, which must be true or false."""
        if not (node.is_fluent_exp() and node.type.is_bool_type()):
            raise Unsupported(f"pjp hides and observes only Boolean fluents, and not {node}")
        return self.fluent(node, scope)

    def has_value(self, node: Any, scope: Scope) -> str:
        """The fact that stands for "this fluent has a value", if it may have none."""
        return self.fluent(node, scope, "has-") if node.fluent() in self._partial else TRUE

    def term(self, node: Any, scale: int, scope: Scope) -> str:
        """A number times `scale`."""
        return self.numbers.term(node, scale, lambda fluent: self.fluent(fluent, scope))

    def condition(self, node: Any, scope: Scope) -> str:
        """A condition, in which a fluent with no value has some value or other."""
        if node.is_bool_constant():
            return TRUE if node.is_true() else "(or)"
        if node.is_fluent_exp():
            return self.fluent(node, scope)
        if is_comparison(node):
            scale = self.numbers.scale(*node.args)
            left, right = (self.term(side, scale, scope) for side in node.args)
            return f"({'<=' if node.is_le() else '<' if node.is_lt() else '='} {left} {right})"
        if node.is_equals():
            return f"(= {self.object(node.arg(0), scope)} {self.object(node.arg(1), scope)})"
        if node.is_exists() or node.is_forall():
            binders, inner = self.bind(node.variables(), scope)
            body = self.condition(node.arg(0), inner)
            return f"({'exists' if node.is_exists() else 'forall'} ({binders}) {body})"
        inside = [self.condition(part, scope) for part in node.args]
        if node.is_iff():
            return f"(and (imply {inside[0]} {inside[1]}) (imply {inside[1]} {inside[0]}))"
        words = {"and": node.is_and, "or": node.is_or, "not": node.is_not, "imply": node.is_implies}
        for word, applies in words.items():
            if applies():
                return f"({' '.join([word, *inside])})"
        raise Unsupported(f"pjp cannot take the condition {node}")

    def all_have_values(self, node: Any, scope: Scope) -> str:
        """That each fluent in `node` has a value."""
        if node.is_fluent_exp():
            return self.has_value(node, scope)
        if node.is_exists() or node.is_forall():
            binders, inner = self.bind(node.variables(), scope)
            return for_all(binders, self.all_have_values(node.arg(0), inner))
        return conjunction(self.all_have_values(part, scope) for part in node.args)

    def needed_values(self, node: Any, scope: Scope) -> str:
        """That those numbers in `node` have values which no simplification can leave unread."""
        if node.is_not():
            return self.needed_values(node.arg(0), scope)
        inside = list(parts(node))
        may_cancel = any(part.is_times() or part.is_div() for part in inside)
        if may_cancel or not (is_numeric(node) or is_comparison(node)):
            return TRUE
        read = [part for part in inside if part.is_fluent_exp()]
        fluents = [part.fluent() for part in read]
        once = (part for part in read if fluents.count(part.fluent()) == 1)
        return conjunction(self.has_value(part, scope) for part in once)
