"""Finding one's way in a type. A path leads from an object to one of its parts, with the indices left open."""

from __future__ import annotations

from collections.abc import Iterator

from diffy_svcomp.frontend.semantics.ctype import (
    BOOL,
    Array,
    CType,
    Floating,
    Integer,
    Member,
    Pointer,
    Record,
    Unbounded,
    Void,
)

ELEMENT = -1  # any other step is the number of a member
Path = tuple[int, ...]


def members(kind: Record) -> tuple[Member, ...]:
    return () if kind.layout is None else kind.layout.members


def member_number(kind: CType, member: Member) -> int:
    assert isinstance(kind, Record)
    return members(kind).index(member)


def type_at(kind: CType, path: Path) -> CType:
    for step in path:
        if isinstance(kind, Array):
            kind = kind.element
        else:
            assert isinstance(kind, Record)
            kind = members(kind)[step].type
    return kind


def is_scalar(kind: CType) -> bool:
    return isinstance(kind, Integer | Floating | Pointer | Unbounded)


def is_byte(kind: CType) -> bool:
    """Whether a pointer to it counts bytes."""
    return isinstance(kind, Void) or (isinstance(kind, Integer) and kind.size == 1 and kind != BOOL)


def is_overlaid(record: CType, member: Member) -> bool:
    """Whether the member shares its bytes with others, so that it cannot be a variable of its own."""
    return member.bits is not None or (isinstance(record, Record) and record.is_union)


def same_shape(first: CType, second: CType) -> bool:
    """Whether the same cells serve for both, provided that variable lengths turn out to agree."""
    if first is second:
        return True
    if isinstance(first, Integer | Floating) and isinstance(second, Integer | Floating):
        return first.size == second.size and (first == BOOL) == (second == BOOL)
    if isinstance(first, Array) and isinstance(second, Array):
        differ = isinstance(first.length, int) and isinstance(second.length, int) and first.length != second.length
        return not differ and same_shape(first.element, second.element)
    if isinstance(first, Record) and isinstance(second, Record):
        return first.is_union == second.is_union and _same_layout(first, second)
    return (isinstance(first, Pointer) and isinstance(second, Pointer)) or first == second


def _same_layout(first: Record, second: Record) -> bool:
    if first.layout is None or second.layout is None or first.layout.size != second.layout.size:
        return False
    ours, theirs = members(first), members(second)
    return len(ours) == len(theirs) and all(
        (one.offset, one.bits) == (other.offset, other.bits) and same_shape(one.type, other.type)
        for one, other in zip(ours, theirs, strict=True)
    )


def first_part(found: CType, wanted: CType) -> Path | None:
    """The way to the part of the wanted shape that starts where the whole does."""
    path: list[int] = []
    while not same_shape(found, wanted):
        if isinstance(found, Array):
            path.append(ELEMENT)
            found = found.element
        elif isinstance(found, Record) and members(found) and not is_overlaid(found, members(found)[0]):
            path.append(0)
            found = members(found)[0].type
        else:
            return None
    return tuple(path)


def leaves(kind: CType, path: Path = ()) -> Iterator[tuple[Path, CType]]:
    """The scalars that are variables of their own. What is overlaid can only be used in a flat object."""
    if is_scalar(kind):
        yield path, kind
    elif isinstance(kind, Array):
        yield from leaves(kind.element, (*path, ELEMENT))
    elif isinstance(kind, Record):
        for number, member in enumerate(members(kind)):
            if not is_overlaid(kind, member):
                yield from leaves(member.type, (*path, number))


def is_trailing(kind: CType, path: Path) -> bool:
    """Whether the path takes the last member of each record, and nothing else."""
    for step in path:
        if not isinstance(kind, Record) or step != len(members(kind)) - 1:
            return False
        kind = members(kind)[step].type
    return bool(path)


def is_stub(kind: CType) -> bool:
    """Whether this is how programs declare an array whose real length is the room that was allocated."""
    return isinstance(kind, Array) and kind.length in (None, 0, 1)


def ends_in_stub(kind: CType) -> bool:
    if not isinstance(kind, Record) or not members(kind):
        return False
    return is_stub(members(kind)[-1].type) or ends_in_stub(members(kind)[-1].type)


def shown(label: str, kind: CType, path: Path) -> str:
    """A part of an object as its reader would call it, without subscripts."""
    names = [label]
    for step in path:
        if isinstance(kind, Record):
            names.append(members(kind)[step].name)
        kind = type_at(kind, (step,))
    return ".".join(filter(None, names))
