"""`assigns` as a predicate: each scalar is among the locations, or is what it was."""

from __future__ import annotations

from collections.abc import Sequence

from diffy_svcomp.frontend.acsl import regions
from diffy_svcomp.frontend.acsl.code import Code, pointee
from diffy_svcomp.frontend.acsl.formulas import Formula, Locations, Span, Test, all_of, any_of, implies, quantified
from diffy_svcomp.frontend.acsl.operators import ascending
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.specification import Moment, Unchanged
from diffy_svcomp.frontend.semantics.tree import Expression

_FARTHEST = 1 << 64  # no valid element is further from a pointer


def object_kept(code: Code, lvalue: Expression, allowed: Sequence[Locations], moment: Moment) -> Formula:
    kind = lvalue.type
    if isinstance(kind, ctype.Array):
        span = Span(code.constant(0), code.constant(kind.length - 1)) if isinstance(kind.length, int) else None
        return block_kept(code, code.decayed(lvalue), span, allowed, moment)
    if isinstance(kind, ctype.Record) and kind.layout is not None:
        return all_of(
            *(object_kept(code, code.field(lvalue, member), allowed, moment) for member in kind.layout.members)
        )
    in_full, in_part = list[Formula](), list[Formula]()
    for each in allowed:
        has_first = regions.contains(code, each, code.address(lvalue))
        if not _may_divide(each, lvalue):
            in_full.append(Test(has_first))
            continue
        has_each = [regions.contains(code, each, code.address(lvalue), byte) for byte in range(_size(kind))]
        in_full.append(Test(code.both(*has_each)))
        in_part.append(Test(code.both(code.either(*has_each), code.unmodelled("assigns of a part of a number"))))
    return any_of(*in_full, Test(Unchanged(code.position, ctype.INT, lvalue, moment)), *in_part)


def _size(kind: ctype.CType) -> int:
    return ctype.constant_size(kind) or 1


def _may_divide(locations: Locations, scalar: Expression) -> bool:
    """Whether they may hold only some bytes of the scalar, which takes a cast or a union."""
    is_cast = any(
        isinstance(node, tree.Convert) and isinstance(node.type, ctype.Pointer)
        for node in tree.nodes(locations.pointer)
    )
    holders = (node.record.type for node in tree.nodes(scalar) if isinstance(node, tree.Field))
    return _size(scalar.type) > 1 and (
        is_cast or any(isinstance(kind, ctype.Record) and kind.is_union for kind in holders)
    )


def block_kept(
    code: Code, pointer: Expression, span: Span | None, allowed: Sequence[Locations], moment: Moment
) -> Formula:
    """For the elements in a span from a pointer. Without one, for all that are valid."""
    if pointee(pointer) is ctype.VOID:
        pointer = code.converted(pointer, code.model.pointer(ctype.CHAR))
    if span is not None and regions.is_single(span):
        return object_kept(code, code.element(pointer, span.low or 0), allowed, moment)
    index = code.variable("k")
    low, high = span or (None, None)
    guard = ascending(code, low or -_FARTHEST, code.load(index), high or _FARTHEST)
    if span is None:
        here = Locations(pointer, Span(code.load(index), code.load(index)))
        is_object = Test(code.same_object(pointer, pointer, quietly=True))  # a null pointer has no elements
        guard = all_of(guard, is_object, regions.valid(code, here, for_writing=True))
    kept = object_kept(code, code.element(pointer, code.load(index)), allowed, moment)
    return quantified((index,), implies(guard, kept), is_universal=True)
