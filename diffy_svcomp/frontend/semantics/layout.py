"""Where gcc places the members of a struct or union on x86."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from diffy_svcomp.frontend.semantics.ctype import Array, Bits, Layout, Member, Qualified, Record
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled
from diffy_svcomp.frontend.semantics.model import Model, layout_of, size_of


class Declared(NamedTuple):
    """A member before it has a place."""

    name: str
    type: Qualified
    width: int | None  # of a bit-field
    packed: bool  # by its own attribute or the record's
    alignment: int  # that it asks for, or 0


def rounded_up(number: int, unit: int) -> int:
    return -(-number // unit) * unit


def lay_out(declared: Sequence[Declared], model: Model, *, is_union: bool, alignment: int, cap: int) -> Layout:
    """`alignment` is the least that the record asks for, and `cap` that of `#pragma pack`; either may be 0."""
    members = []
    end, alignment = 0, alignment or 1
    for member in declared:
        kind, qualifiers = member.type
        start = 0 if is_union else end  # in bits, as `end` is
        if member.width is None:
            needed = max(1 if member.packed else model.alignment(member.type), member.alignment)
            needed = min(needed, cap or needed)
            start = rounded_up(start, 8 * needed)
            is_flexible = isinstance(kind, Array) and kind.length is None
            width = 0 if is_flexible else 8 * size_of(kind)
            members.append(Member(member.name, kind, start // 8, None, qualifiers))
        else:
            width = member.width
            start, needed = _place_bits(member, width, start, model, cap)
            if member.name:
                members.append(Member(member.name, kind, start // 8, Bits(start % 8, width), qualifiers))
        end, alignment = max(end, start + width), max(alignment, needed)
    return Layout(tuple(members), rounded_up(end, 8 * alignment) // 8, alignment)


def _place_bits(member: Declared, width: int, start: int, model: Model, cap: int) -> tuple[int, int]:
    """The bit-field's first bit, and the alignment that it gives the record."""
    if member.alignment or member.type.qualifiers.alignment:
        raise NotModelled("bit-field with an alignment of its own")
    natural = model.alignment(member.type)
    unit = 8 * natural
    if width == 0:
        return rounded_up(start, unit), 1
    # Unless it is packed, it touches no more units of its type's alignment than a whole value would.
    if not member.packed and not cap and start % unit + width > 8 * size_of(member.type.type):
        start = rounded_up(start, unit)
    if not member.name:
        return start, 1
    return start, min(natural, cap) if cap else 1 if member.packed else natural


def paths_in(layout: Layout) -> dict[str, tuple[int, ...]]:
    paths: dict[str, tuple[int, ...]] = {}
    for number, member in enumerate(layout.members):
        inner = member.type.paths if not member.name and isinstance(member.type, Record) else {member.name: ()}
        for name, path in inner.items():
            if name in paths:
                raise Invalid(f"there are two members named {name}")
            paths[name] = (number, *path)
    return paths


def path_to(record: Record, name: str) -> tuple[int, ...]:
    layout_of(record)
    if name not in record.paths:
        raise Invalid(f"{record!r} has no member named {name}")
    return record.paths[name]


def members_to(record: Record, name: str) -> list[Member]:
    """The anonymous members that hold the named one, then itself."""
    members = []
    for number in path_to(record, name):
        members.append(layout_of(record).members[number])
        if isinstance(members[-1].type, Record):
            record = members[-1].type
    return members
