"""The pointers that a caller provides, and the ways in which they may lie.

Each pointer gets a block of its own in the first case. That covers aliasing too, as long as nothing
can tell: a block holds any values, and is no larger than the preconditions demand. Two pointers are
told apart by a write through one, unless they are separated, or by a comparison; and a null pointer
from an empty block only by a comparison. The lowering reports both, and each gives further cases.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from enum import Enum
from itertools import product
from typing import NamedTuple

from diffy_svcomp.frontend.acsl.code import Code, bare, fingerprint, mentioned, pointee
from diffy_svcomp.frontend.acsl.formulas import Formula, Locations, Separated, Test, Valid, split, tests
from diffy_svcomp.frontend.acsl.regions import fingerprint_of, is_single
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.specification import Moment, Recall
from diffy_svcomp.frontend.semantics.tree import Expression, Symbol
from diffy_svcomp.ir.records import Frozen


class Root(Frozen):
    """A pointer parameter, or a pointer in memory that the contract names, such as `v->data`."""

    lvalue: Expression
    parent: Root | None  # the pointer to the block that it is in
    validity: Valid | None  # if the preconditions say that of it and nothing else
    is_in_pieces: bool  # a part of an element may be valid without the rest

    @property
    def pointee(self) -> ctype.CType:
        return pointee(self.lvalue)

    @property
    def may_be_null(self) -> bool:
        return self.validity is None or not is_single(self.validity.locations.span)


class Lie(Enum):
    APART = "in a block of its own"
    NULL = "null"


class Inside(NamedTuple):
    """In the block of another root or in a static, at the part that the members lead to."""

    host: Root | Symbol
    members: tuple[ctype.Member, ...] = ()


Case = dict[Root, Lie | Inside]


class Evidence(NamedTuple):
    """What the function and its contract do that depends on how the pointers lie. None is the null pointer."""

    written: frozenset[Root | Symbol] = frozenset()
    compared: frozenset[frozenset[Root | Symbol | None]] = frozenset()

    def joined(self, other: Evidence) -> Evidence:
        return Evidence(self.written | other.written, self.compared | other.compared)


def at_moment(code: Code, lvalue: Expression, moment: Moment | None) -> Expression | None:
    """The same path, through pointers as they were then. None if it is no plain path."""
    match lvalue:
        case tree.Name():
            return lvalue
        case tree.Field() if record := at_moment(code, lvalue.record, moment):
            return code.field(record, lvalue.member)
        case tree.Dereference(pointer=Recall(source=source)) if holder := at_moment(code, source, moment):
            return code.element(code.recall(holder, moment))
    return None


def key_of(pointer: Expression) -> Hashable:
    """That of the root whose value this is, if it is one's."""
    pointer = bare(pointer)
    return fingerprint(pointer.source) if isinstance(pointer, Recall) else None


def _holder(lvalue: Expression) -> Expression | None:
    while isinstance(lvalue, tree.Field):
        lvalue = lvalue.record
    return lvalue.pointer if isinstance(lvalue, tree.Dereference) else None


def find_roots(
    code: Code,
    parameters: Sequence[Symbol],
    statics: Collection[Symbol],
    requires: Formula,
    others: Iterable[tree.Node],
    *,
    observes_validity: bool,
) -> list[Root]:
    """Parents come first. The `statics` are those that a caller can set.

    `observes_validity` says that more valid memory could make a claim fail.
    """
    lvalues = {
        fingerprint(code.name(symbol)): code.name(symbol)
        for symbol in parameters
        if isinstance(symbol.type, ctype.Pointer)
    }
    for root in (*(test.condition for test in tests(requires)), *others):
        for node in reversed(list(tree.nodes(root))):
            path = (
                at_moment(code, node.source, None)
                if isinstance(node, Recall) and isinstance(node.type, ctype.Pointer)
                else None
            )
            if path and all(symbol in parameters or symbol in statics for symbol in mentioned(path)):
                lvalues.setdefault(fingerprint(path), path)
    top = split(requires, is_and=True)
    said = [(test, test.meaning) for test in tests(requires) if isinstance(test.meaning, Valid)]
    # Validity that is denied, or claimed of an address that is computed, may concern any block.
    is_open = observes_validity or any(
        not test.holds or key_of(valid.locations.pointer) not in lvalues for test, valid in said
    )
    computed = [valid.locations for _, valid in said if key_of(valid.locations.pointer) not in lvalues]
    roots: dict[Hashable, Root] = {}
    for key, lvalue in lvalues.items():
        own = [(test, valid) for test, valid in said if key_of(valid.locations.pointer) == key]
        # The same range may be named again, in a predicate or in a behaviour.
        certain = max((valid for test, valid in own if test in top), key=lambda valid: valid.for_writing, default=None)
        derived = [each for each in computed if key in map(key_of, _expressions(each.pointer))]
        in_pieces = any(_has_pieces(each, pointee(lvalue)) for each in (*(each.locations for _, each in own), *derived))
        is_exact = certain is not None and not is_open and not in_pieces and _is_plain_range(certain.locations)
        is_exact = is_exact and all(certain and follows(valid, certain) for _, valid in own)
        parent = roots.get(key_of(holder)) if (holder := _holder(lvalue)) else None
        roots[key] = Root(lvalue, parent, certain if is_exact else None, in_pieces)
    return list(roots.values())


def _expressions(root: Expression) -> Iterator[Expression]:
    return (node for node in tree.nodes(root) if isinstance(node, Expression))


def _has_pieces(locations: Locations, element: ctype.CType) -> bool:
    """Whether the locations may end inside an element of this type."""
    size, own = (ctype.constant_size(kind) or 1 for kind in (element, pointee(locations.pointer)))
    return size > 1 and (bool(locations.steps) or own % size != 0)


def follows(claim: Valid, known: Valid) -> bool:
    is_same = claim is known or fingerprint_of(claim.locations) == fingerprint_of(known.locations)
    return is_same and claim.for_writing <= known.for_writing


def _is_plain_range(locations: Locations) -> bool:
    return not locations.steps and None not in locations.span and bool(ctype.constant_size(pointee(locations.pointer)))


def _parts_of_type(kind: ctype.CType, wanted: ctype.CType) -> Iterator[tuple[ctype.Member, ...]]:
    """The ways to them, without the subscripts."""
    if kind == wanted or ctype.VOID in (kind, wanted):
        yield ()
    elif isinstance(kind, ctype.Array):
        yield from _parts_of_type(kind.element, wanted)
    elif isinstance(kind, ctype.Record) and kind.layout is not None:
        for member in (member for member in kind.layout.members if not member.bits):
            yield from ((member, *rest) for rest in _parts_of_type(member.type, wanted))


def _are_separated(first: Root, second: Root, requires: Formula) -> bool:
    """Whether all that is valid of the one is apart from all that is of the other."""
    if first.validity is None or second.validity is None:
        return False
    wanted = {fingerprint_of(valid.locations) for valid in (first.validity, second.validity)}
    stated = (part.meaning for part in split(requires, is_and=True) if isinstance(part, Test) and part.holds)
    pairs = (meaning for meaning in stated if isinstance(meaning, Separated))
    return any(wanted == set(map(fingerprint_of, pair)) for pair in pairs)


def cases(roots: Sequence[Root], statics: Collection[Symbol], requires: Formula, evidence: Evidence) -> Iterator[Case]:
    """Pointers to different types are taken not to overlap, unless one type is a part of the other.

    A pointer is taken not to point to a static, unless the two are compared.
    """

    def interfere(first: Root | Symbol, second: Root | Symbol) -> bool:
        if frozenset((first, second)) in evidence.compared:
            return True
        if isinstance(first, Symbol) or isinstance(second, Symbol):
            return False
        return not evidence.written.isdisjoint((first, second)) and not _are_separated(first, second, requires)

    def may_host(host: Root, guest: Root) -> bool:
        """Of two that can each hold the other, the first does. Only a `void *` can hold any two others."""
        is_mutual = any(True for _ in _parts_of_type(guest.pointee, host.pointee))
        is_between = host.pointee == ctype.VOID != guest.pointee and len(roots) > 2
        return roots.index(host) < roots.index(guest) or not is_mutual or is_between

    def ways(root: Root) -> Iterator[Lie | Inside]:
        yield Lie.APART
        if root.may_be_null and frozenset((root, None)) in evidence.compared:
            yield Lie.NULL
        for host in statics:
            if interfere(root, host):
                yield from (Inside(host, path) for path in _parts_of_type(host.type, root.pointee))
        for other in roots:
            for path in _parts_of_type(other.pointee, root.pointee) if other is not root else ():
                if may_host(other, root) and any(interfere(root, each) for each in roots if each is not root):
                    yield Inside(other, path)

    for choice in product(*map(ways, roots)):
        case = dict(zip(roots, choice, strict=True))
        groups: dict[Root | Symbol, list[Root | Symbol]] = {}
        for root, lie in case.items():
            if isinstance(lie, Inside):
                groups.setdefault(lie.host, [lie.host]).append(root)
        hosts_are_apart = all(isinstance(host, Symbol) or case[host] is Lie.APART for host in groups)
        if hosts_are_apart and all(_is_connected(group, interfere) for group in groups.values()):
            yield case


def _is_connected(group: list[Root | Symbol], interfere: Callable[[Root | Symbol, Root | Symbol], bool]) -> bool:
    reached = group[:1]
    for member in reached:
        reached += [other for other in group if other not in reached and interfere(member, other)]
    return len(reached) == len(group)
