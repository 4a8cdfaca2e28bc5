"""What each name and tag means at one place in the program."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator

from pycparser import c_ast

from diffy_svcomp.frontend.semantics.ctype import CType, Integer, Qualified
from diffy_svcomp.frontend.semantics.tree import Symbol
from diffy_svcomp.ir.records import Frozen


class Enumerator(Frozen):
    type: Integer
    value: int


class Alias(Frozen):
    """A typedef."""

    declared: Qualified


class Linked(Frozen):
    """A function or object with linkage, which the file knows by its name. The type is what is declared so far."""

    type: CType


class Unusable(Frozen):
    """A name whose declaration has something that is not modelled."""

    construct: str


Meaning = Symbol | Enumerator | Alias | Linked | Unusable


class Scope:
    """A block or file. It only grows, and one that is nested in it never sees what it gains later.

    So `nested()` is a lasting value: a function's body can be read long after the rest of its file.
    """

    __slots__ = (
        "_count", "_horizon", "_inherited", "_names", "_object_counts", "_objects", "_outer", "_tags", "specified",
        "symbols",
    )  # fmt: skip

    def __init__(self, outer: Scope | None = None, horizon: int = 0) -> None:
        self._outer, self._horizon = outer, horizon  # it sees so many declarations of the outer scope
        self._count = 0
        self._names: dict[str, list[tuple[int, Meaning]]] = {}
        self._inherited: dict[str, Meaning] = {}  # found further out, so that deep nesting costs no more
        self._tags: dict[str, list[tuple[int, CType]]] = {}
        self._objects: list[tuple[str, Meaning]] = []
        self._object_counts: list[int] = []  # when each of those was declared
        self.symbols: list[Symbol] = []  # the automatic objects that live as long as the block
        self.specified: dict[c_ast.Node, Qualified] = {}  # declarators share a specifier, which is read once

    def nested(self) -> Scope:
        return Scope(self, self._count) if self._count else Scope(self._outer, self._horizon)

    def bind(self, name: str, meaning: Meaning, *, is_object: bool = False) -> None:
        if is_object or name in self._names:  # a second meaning replaces the first there too
            self._objects.append((name, meaning))
            self._object_counts.append(self._count)
        self._names.setdefault(name, []).append((self._count, meaning))
        self._count += 1

    def bind_tag(self, tag: str, kind: CType) -> None:
        self._tags.setdefault(tag, []).append((self._count, kind))
        self._count += 1

    def own(self, name: str) -> Meaning | None:
        return self._names[name][-1][1] if name in self._names else None

    def own_tag(self, tag: str) -> CType | None:
        return self._tags[tag][-1][1] if tag in self._tags else None

    def meaning(self, name: str) -> Meaning | None:
        passed: list[Scope] = []
        for scope, horizon in self._outwards():
            history = scope._names.get(name, ())
            seen = bisect_left(history, (horizon,))
            found = history[seen - 1][1] if seen else scope._inherited.get(name)
            if found is not None:
                for inner in passed[:2]:  # the second is the block that the next statement is in too
                    inner._inherited[name] = found
                return found
            passed.append(scope)
        return None

    def tagged(self, tag: str) -> CType | None:
        for scope, horizon in self._outwards():
            if (history := scope._tags.get(tag)) and (seen := bisect_left(history, (horizon,))):
                return history[seen - 1][1]
        return None

    def nearest_objects(self, limit: int) -> dict[str, Meaning]:
        """Of the last `limit` declarations of objects, those that are not hidden, in their order."""
        layers = []
        for scope, horizon in self._outwards():
            end = bisect_left(scope._object_counts, horizon)
            layers.append((scope, horizon, scope._objects[max(0, end - limit) : end]))
            limit -= end
            if limit <= 0:
                break
        found: dict[str, Meaning] = {}
        for scope, horizon, objects in reversed(layers):
            for name in found.keys() & scope._names.keys():
                if scope._names[name][0][0] < horizon:
                    del found[name]
            found.update(objects)
        return found

    def _outwards(self) -> Iterator[tuple[Scope, int]]:
        scope: Scope | None = self
        horizon = self._count
        while scope is not None:
            yield scope, horizon
            horizon, scope = scope._horizon, scope._outer
