"""What is said of sets of locations: that they are valid, that they are apart, that an address is among them."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from itertools import permutations

from diffy_svcomp.frontend.acsl.code import Code, fingerprint, pointee
from diffy_svcomp.frontend.acsl.formulas import Locations, Separated, Span, Test, Valid
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.ctype import INT, CType, constant_size
from diffy_svcomp.frontend.semantics.tree import Expression, Operator, Relation


def size_of(code: Code, kind: CType) -> Expression:
    if isinstance(kind, ctype.Array) and isinstance(kind.length, ctype.Length):
        return code.unmodelled("an annotation about rows of variable length")
    size = constant_size(kind)
    return code.unmodelled("an annotation about an object of no known size") if size is None else code.constant(size)


def single(code: Code, pointer: Expression) -> Locations:
    return Locations(pointer, Span(code.constant(0), code.constant(0)))


def is_single(span: Span) -> bool:
    """Whether it is plainly one index."""
    return span.low is not None and fingerprint(span.low) == fingerprint(span.high)


def fingerprint_of(locations: Locations) -> Hashable:
    steps = (tuple(step) if isinstance(step, Span) else step for step in (locations.span, *locations.steps))
    return fingerprint((locations.pointer, *steps))


def simplest(locations: Locations) -> Locations:
    """All the cells of some rows are those rows."""
    match locations.steps, pointee(locations.pointer):
        case [Span(tree.Constant(value=0), tree.Constant(value=high))], ctype.Array(element, length):
            if length == high + 1 and not isinstance(element, ctype.Array | ctype.Record):
                return locations._replace(steps=())
    return locations


def byte_span(code: Code, locations: Locations) -> tuple[Expression, Expression]:
    """From the pointer: the first byte, and the one after the last."""
    (low, high), size = locations.span, size_of(code, pointee(locations.pointer))
    if low is None or high is None or locations.steps:
        unknown = code.unmodelled("the validity or separation of a set that is not one bounded range")
        return unknown, unknown
    return code.times(low, size), code.times(code.plus(high, 1), size)


def valid(code: Code, locations: Locations, *, for_writing: bool) -> Test:
    """The locations are in one object, so what lies between the first and the last is valid with them."""
    if locations.steps:
        return Test(_valid_parts(code, locations, for_writing=for_writing), True, Valid(locations, for_writing))
    first, end = byte_span(code, locations)
    start = code.offset(locations.pointer, locations.span.low or 0)
    is_valid = code.call("__diffy_valid", INT, start, code.minus(end, first), code.constant(for_writing))
    return Test(code.either(code.compare(end, Relation.LE, first), is_valid), True, Valid(locations, for_writing))


def is_readable(code: Code, pointer: Expression) -> Expression:
    return valid(code, single(code, pointer), for_writing=False).condition


def _valid_parts(code: Code, locations: Locations, *, for_writing: bool) -> Expression:
    pointer, span, steps = locations
    is_empty, ends = list[Expression](), list[Expression]()
    for step in (span, *steps):
        if isinstance(step, ctype.Member):
            ends = [code.field(end, step) for end in ends]
        elif step.low is None or step.high is None:
            return code.unmodelled("the validity of a range without an end")
        else:
            starts = [code.decayed(end) for end in ends] or [pointer, pointer]
            ends = [code.element(starts[0], step.low), code.element(starts[1], step.high)]
            is_empty.append(code.compare(step.high, Relation.LT, step.low))
    both = (valid(code, single(code, code.address(end)), for_writing=for_writing).condition for end in ends)
    return code.either(*is_empty, code.both(*both))


def separated(code: Code, one: Locations, other: Locations, *, quietly: bool = False) -> Test:
    """A range without an end goes as far as its object does."""
    reasons = [code.negation(code.same_object(one.pointer, other.pointer, quietly=quietly))]
    pair = [
        each._replace(span=Span(each.span.low or code.constant(0), each.span.high or code.constant(0)))
        for each in (one, other)
    ]
    spans = [byte_span(code, each) for each in pair]
    for each, (start, stop) in zip((one, other), spans, strict=True):
        reasons += [code.compare(stop, Relation.LE, start)] * (None not in each.span)
    for (lower, (_, stop)), (upper, (start, _)) in permutations(zip((one, other), spans, strict=True)):
        if lower.span.high and upper.span.low:
            ends = code.plus(code.byte_offset(lower.pointer), stop), code.plus(code.byte_offset(upper.pointer), start)
            reasons.append(code.compare(ends[0], Relation.LE, ends[1]))
    if one.steps or other.steps:
        reasons[1:] = [code.unmodelled("the separation of a set that is not one range")]
    return Test(code.either(*reasons), True, Separated(one, other))


def contains(code: Code, locations: Locations, address: Expression, byte: int = 0) -> Expression:
    """Whether that byte from the address belongs to one of the locations."""
    distance = code.minus(code.plus(code.byte_offset(address), byte), code.byte_offset(locations.pointer))
    conditions = [code.same_object(address, locations.pointer, quietly=True)]
    kind: CType = ctype.Array(pointee(locations.pointer), None)
    for step in (locations.span, *locations.steps):
        if isinstance(step, ctype.Member):
            distance, kind = code.minus(distance, step.offset), step.type
            conditions += [
                code.compare(distance, Relation.GE, 0),
                code.compare(distance, Relation.LT, size_of(code, kind)),
            ]
            continue
        assert isinstance(kind, ctype.Array)
        kind = kind.element
        size = size_of(code, kind)
        if step.low is not None:
            conditions.append(code.compare(distance, Relation.GE, code.times(step.low, size)))
        if step.high is not None:
            conditions.append(code.compare(distance, Relation.LT, code.times(code.plus(step.high, 1), size)))
        remainder = code.arithmetic(Operator.REMAINDER, code.minus(distance, code.times(step.low or 0, size)), size)
        distance = remainder if step.low else code.arithmetic(Operator.REMAINDER, code.plus(remainder, size), size)
    return code.both(*conditions)


def each_location(
    code: Code, locations: Locations, act: Callable[[Expression], list[tree.Statement]]
) -> tree.Statement:
    """Loops that act on each scalar in the set."""

    def over(pointer: Expression, span: Span, rest: tuple[Span | ctype.Member, ...]) -> tree.Statement:
        if span.low is None or span.high is None:
            return code.evaluate(code.unmodelled("a contract that assigns a range without an end"))
        if is_single(span):
            return inside(code.element(pointer, span.low), rest)
        index = code.variable("k")
        return code.for_each(
            index, span.low, code.plus(span.high, 1), [inside(code.element(pointer, code.load(index)), rest)]
        )

    def inside(lvalue: Expression, steps: tuple[Span | ctype.Member, ...]) -> tree.Statement:
        kind = lvalue.type
        if steps and isinstance(steps[0], ctype.Member):
            return inside(code.field(lvalue, steps[0]), steps[1:])
        if isinstance(kind, ctype.Array):
            whole = Span(code.constant(0), code.constant(kind.length - 1) if isinstance(kind.length, int) else None)
            span = steps[0] if steps and isinstance(steps[0], Span) else whole
            return over(code.decayed(lvalue), Span(span.low or whole.low, span.high or whole.high), steps[1:])
        if isinstance(kind, ctype.Record) and kind.layout is not None:
            return code.block(inside(code.field(lvalue, member), ()) for member in kind.layout.members)
        return code.block(act(lvalue))

    return over(locations.pointer, locations.span, locations.steps)
