"""The events that leaks depend on, and the count of blocks for `valid-memcleanup`.

`tracking` overrides the events for `valid-memtrack`. Under any other property they emit nothing.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext

from diffy_svcomp.frontend.lowering.toolkit import Toolkit
from diffy_svcomp.frontend.lowering.values import Place, Pointer
from diffy_svcomp.frontend.pointsto.layouts import Kind, Lifetime, Object
from diffy_svcomp.ir.build import ne
from diffy_svcomp.ir.program import Variable, Violation
from diffy_svcomp.ir.terms import Term, var

SEARCH = "search for lost blocks"  # the name of a procedure


def is_checked(kit: Toolkit, violation: Violation) -> bool:
    return violation in kit.out.violations and any(owner.kind is Kind.HEAP for owner in kit.layouts.shapes)


class Leaks:
    """A `lifetime` is that of the innermost block that is running."""

    tracks = False
    is_searched = False  # the program needs the procedure whose body `search` emits

    def __init__(self, kit: Toolkit) -> None:
        self._out, self._counts = kit.out, is_checked(kit, Violation.MEMCLEANUP)
        self.watches = self.tracks or self._counts

    def _shared(self, key: object, shown: str) -> str:
        names = self._out.names
        name = names.get(key) or names.add(key, Variable(0, None, None, shown), None)
        names.commuting.add(name)
        return name

    def count(self, change: int) -> None:
        """Of the blocks from malloc that are not freed."""
        if self._counts:
            blocks = self._shared(Violation.MEMCLEANUP, "blocks")
            self._out.write(blocks, (), var(blocks) + change)

    def program_ends(self) -> None:
        if self._counts:
            self._out.violate(Violation.MEMCLEANUP, ne(var(self._shared(Violation.MEMCLEANUP, "blocks")), 0))

    def hold(self, owner: Object) -> None:
        """Its pointers have been set, and count from now on."""

    def moved(self, owner: Object, instance: Term) -> None:
        """Its pointers have been copied elsewhere, and count no longer."""

    def freed(self, block: Object, instance: Term, lifetime: Lifetime | None) -> None:
        """Its pointers go with it."""

    def cut_short(self, block: Object, condition: Term) -> None:
        """If the condition holds, `realloc` has kept only a part of it."""

    def release(self, owners: Iterable[Object], lifetime: Lifetime | None) -> None:
        """These objects end."""

    def overwriting(self, places: Sequence[Place | Pointer], lifetime: Lifetime | None) -> AbstractContextManager[None]:
        """Around stores to places, or to the region from a pointer on."""
        return nullcontext()

    def recursing(self) -> AbstractContextManager[None]:
        """Around a call of a recursive function, also of one that is lowered as a loop."""
        return nullcontext()

    def search(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Emit the body of that procedure, and give its parameters and results."""
        return (), ()
