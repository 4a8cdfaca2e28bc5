"""Which of a file's conditional groups are read."""

from __future__ import annotations

from collections.abc import Sequence

from diffy_svcomp.frontend.syntax.tokens import Token

_OPENING = ("if", "ifdef", "ifndef")
CONDITIONALS = frozenset((*_OPENING, "elif", "elifdef", "elifndef", "else", "endif"))


class _Conditional:
    def __init__(self, opening: Token, *, decided: bool) -> None:
        self.opening = opening
        self.decided = decided  # no later group can be taken
        self.active = self.after_else = False


class Groups:
    def __init__(self) -> None:
        self.active = True  # the current line is read
        self._open: list[_Conditional] = []
        self._guard: str | None = None  # the macro of an `#ifndef` around all so far; empty if there is none

    def pass_text(self) -> None:
        """A line that is not a conditional directive."""
        if not self._open:
            self._guard = ""

    def advance(self, name: Token, operands: Sequence[Token]) -> bool:
        """Whether the directive's condition matters, and has to be given to `decide`."""
        if name.text in _OPENING:
            if not self._open:
                is_guard = self._guard is None and name.text == "ifndef" and operands
                self._guard = operands[0].text if is_guard else ""
            self._open.append(_Conditional(name, decided=not self.active))
        elif not self._open:
            raise name.error(f"#{name.text} has no #if")
        elif name.text == "endif":
            self._open.pop()
            self.active = not self._open or self._open[-1].active
            return False
        elif len(self._open) == 1:
            self._guard = ""
        group = self._open[-1]
        if group.after_else:
            raise name.error(f"#{name.text} after #else")
        group.after_else = name.text == "else"
        if group.decided or group.after_else:
            self.decide(not group.decided)
            return False
        return True

    def decide(self, holds: bool) -> None:
        group = self._open[-1]
        self.active = group.active = holds
        group.decided |= holds

    def finish(self) -> str | None:
        """The macro, if there is one, that makes the whole file empty."""
        if self._open:
            opening = self._open[-1].opening
            raise opening.error(f"#{opening.text} has no #endif")
        return self._guard
