"""Pointers in variables. One is kept as *components*: a tag for its target, its instance and its indices.

A component that the analysis found to be always the same needs no variable.
"""

from __future__ import annotations

from collections.abc import Callable

from diffy_svcomp.frontend.lowering.emitter import Emitter, read
from diffy_svcomp.frontend.lowering.objects import Objects
from diffy_svcomp.frontend.lowering.values import Address, Pointer, select
from diffy_svcomp.frontend.pointsto.layouts import DAMAGED, FORGED, NULL, WILD, Slot, Target
from diffy_svcomp.frontend.pointsto.paths import ELEMENT
from diffy_svcomp.ir.build import and_, eq, ne, or_
from diffy_svcomp.ir.terms import TRUE, ZERO, Term, const

_TAG, _INSTANCE = "tag", "instance"
_NO_SLOT = Slot()


def _index(number: int) -> str:
    return "offset" if number == 0 else f"offset{number + 1}"


class Slots:
    def __init__(self, out: Emitter, objects: Objects) -> None:
        self._out, self._objects = out, objects
        self._tags = {NULL: 0, WILD: -1, FORGED: -2, DAMAGED: -3}
        for slot in objects.layouts.slots.values():
            for target in slot.targets:
                self._tags.setdefault(target, len(self._tags) - 3)

    def of(self, cell: Target) -> Slot:
        return self._objects.layouts.slots.get(cell, _NO_SLOT)

    def _is_counted(self, target: Target) -> bool:
        return not target.is_nowhere and self._objects.shape(target.object).is_counted

    def components(self, cell: Target) -> list[str]:
        targets = self.of(cell).targets
        indices = max(target.path.count(ELEMENT) for target in targets) if self.of(cell).moves else 0
        return (
            [_TAG] * (len(targets) > 1)
            + [_INSTANCE] * any(map(self._is_counted, targets))
            + [*map(_index, range(indices))]
        )

    def variable(self, cell: Target, component: str) -> str:
        tags = [0, *(self._tags[target] for target in self.of(cell).targets)]
        return self._objects.variable(cell, component, (min(tags), max(tags)) if component == _TAG else None)

    def blank(self, cell: Target, nowhere: Target, *, is_array: bool) -> list[tuple[str, int]]:
        """The variables to fill, and with what, for a null or uninitialised pointer."""
        needed = [component for component in self.components(cell) if is_array or component == _TAG]
        return [(self.variable(cell, each), self._tags[nowhere] if each == _TAG else 0) for each in needed]

    def encode(self, cell: Target, pointer: Pointer) -> dict[str, Term]:
        """The components that have to be written."""
        slot, choices = self.of(cell), dict[str, list[tuple[Term, Term]]]()
        for case in pointer.cases:
            expected = case.target in slot.targets
            moved = () if slot.moves else [ne(index, 0) for index in case.indices]
            surprise = and_(case.guard, or_(*moved) if expected else TRUE)
            self._out.unsupported("pointer that the analysis did not follow", surprise)
            if expected:
                parts = {
                    _TAG: const(self._tags[case.target]),
                    **{_index(n): index for n, index in enumerate(case.indices)},
                }
                for name, term in (
                    parts | {_INSTANCE: case.instance} if self._is_counted(case.target) else parts
                ).items():
                    choices.setdefault(name, []).append((case.guard, term))
        return {name: select(choices[name]) for name in self.components(cell) if name in choices}

    def decode(self, cell: Target, component: Callable[[str], Term]) -> Pointer:
        slot = self.of(cell)
        tag = component(_TAG) if len(slot.targets) > 1 else None
        cases = []
        for target in slot.targets:
            count = target.path.count(ELEMENT)
            indices = tuple([component(_index(number)) if slot.moves else ZERO for number in range(count)])
            instance = component(_INSTANCE) if self._is_counted(target) else ZERO
            cases.append(
                Address(TRUE if tag is None else eq(tag, self._tags[target]), target, instance, indices, count)
            )
        return Pointer(tuple(cases))

    def load(self, case: Address) -> Pointer:
        index = self._objects.subscripts(case)
        return self.decode(case.target, lambda component: read(self.variable(case.target, component), index))

    def writes(self, case: Address, pointer: Pointer) -> list[tuple[str, tuple[Term, ...], Term]]:
        index, parts = self._objects.subscripts(case), self.encode(case.target, pointer)
        return [(self.variable(case.target, component), index, term) for component, term in parts.items()]
