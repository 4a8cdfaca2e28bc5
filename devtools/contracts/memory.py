"""Concrete memory as bytes, which is what a native run is given and gives back."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from diffy_svcomp.frontend.semantics import ctype

Memory = Sequence[bytes]  # its blocks


class NoValue(Exception):
    """The oracle cannot tell."""


class Address(NamedTuple):
    """A pointer to an object of this type."""

    block: int
    offset: int
    type: ctype.CType

    def moved(self, elements: int) -> Address:
        return self._replace(offset=self.offset + elements * size(self.type))

    @property
    def end(self) -> int:
        return self.offset + size(self.type)

    def bytes_covered(self) -> set[tuple[int, int]]:
        return {(self.block, offset) for offset in range(self.offset, self.end)}

    def content(self, memory: Memory) -> bytes:
        if self.offset < 0 or self.end > len(memory[self.block]):
            raise NoValue
        return memory[self.block][self.offset : self.end]


def size(kind: ctype.CType) -> int:
    return ctype.constant_size(kind) or 1


def scalars(kind: ctype.CType, offset: int = 0) -> Iterator[tuple[int, ctype.Integer]]:
    """With their offsets. Only objects that are made of integers are known here."""
    match kind:
        case ctype.Integer():
            yield offset, kind
        case ctype.Array(element, int(length)):
            for index in range(length):
                yield from scalars(element, offset + index * size(element))
        case ctype.Record(is_union=False, layout=ctype.Layout(members)) if not any(each.bits for each in members):
            for member in members:
                yield from scalars(member.type, offset + member.offset)
        case _:
            raise NoValue


def encoded(value: int, kind: ctype.Integer) -> bytes:
    return wrapped(value, kind).to_bytes(kind.size, "little", signed=kind.signed)


def wrapped(value: int, kind: ctype.Integer) -> int:
    return int(value != 0) if kind == ctype.BOOL else (value - kind.low) % (kind.high - kind.low + 1) + kind.low
