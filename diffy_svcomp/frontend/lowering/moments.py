"""Looking back to an earlier state, through copies of the variables that have changed since."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TypeVar

from diffy_svcomp.frontend.lowering.emitter import Emitter, read
from diffy_svcomp.frontend.lowering.objects import Objects
from diffy_svcomp.frontend.pointsto.layouts import Object, Target
from diffy_svcomp.frontend.pointsto.paths import ELEMENT
from diffy_svcomp.frontend.semantics.specification import Moment
from diffy_svcomp.ir.program import Allocate
from diffy_svcomp.ir.records import Frozen
from diffy_svcomp.ir.terms import Term

_T = TypeVar("_T")


class History(Frozen):
    """What one lowering found out, and the next needs from its start."""

    recalled: Mapping[Moment, Mapping[str, Target]] = {}  # each variable, with the cell that it is for
    changed: frozenset[Object] = frozenset()  # after some moment

    def outdates(self, earlier: History) -> bool:
        return bool(self.recalled) and (self.recalled, self.changed) != (earlier.recalled, earlier.changed)


class Moments:
    def __init__(self, out: Emitter, objects: Objects, known: History) -> None:
        self._out, self._objects, self._known = out, objects, known
        self._recalled: dict[Moment, dict[str, Target]] = {}
        self._changed: set[Object] = set()
        self._homes: dict[Moment, object] = {}  # the procedure in which each was last remembered

    def history(self) -> History:
        """With what was known before."""
        known = self._known.recalled
        recalled = {
            moment: {**known.get(moment, {}), **self._recalled.get(moment, {})}
            for moment in {**known, **self._recalled}
        }
        return History(recalled, self._known.changed | self._changed)

    def note_change(self, owner: Object) -> None:
        if self._homes:
            self._changed.add(owner)

    def _copy(self, moment: Moment, name: str) -> str:
        names, home = self._out.names, self._homes[moment]
        original = names.variables[name]
        shown = f"{original.shown}.{moment.name}"
        return names.get((moment, name, home)) or names.add((moment, name, home), original._replace(shown=shown), home)

    def recall(self, moment: Moment, load: Callable[[], _T]) -> _T:
        def earlier(cell: Target, name: str) -> str:
            self._recalled.setdefault(moment, {})[name] = cell
            # Until it is known whether it changes, a copy keeps any claim about it from being decided early.
            if name in self._known.recalled.get(moment, {}) and cell.object not in self._known.changed:
                return name
            if moment not in self._homes or self._homes[moment] not in (None, self._out.where.procedure):
                self._out.unsupported("an earlier state of another call")
                return name
            return self._copy(moment, name)

        with self._objects.renamed(earlier):
            return load()

    def remember(self, moment: Moment) -> None:
        out, objects = self._out, self._objects
        self._homes[moment] = out.where.procedure
        for name, (owner, path) in self._known.recalled.get(moment, {}).items():
            shape = objects.shape(owner)
            if owner not in self._known.changed or objects.procedure(owner) not in (None, out.where.procedure):
                continue
            if shape.is_counted:
                out.unsupported("an earlier state of an object that is created more than once")
                continue
            arrays = [Target(owner, path[:length]) for length, step in enumerate(path) if step == ELEMENT]
            spans = [objects.span(array) for array in arrays[shape.single :]]
            if spans:
                extents = tuple(end for _, end in spans)
                out.emit(Allocate(self._copy(moment, name), out.site(), extents, 0, out.position))
            self._copy_cells(self._copy(moment, name), name, spans, ())

    def _copy_cells(self, copy: str, name: str, spans: list[tuple[Term, Term]], index: tuple[Term, ...]) -> None:
        if not spans:
            self._out.write(copy, index, read(name, index))
            return
        (first, end), *inner = spans
        self._out.repeat(end, lambda k: self._copy_cells(copy, name, inner, (*index, k)), first=first)
