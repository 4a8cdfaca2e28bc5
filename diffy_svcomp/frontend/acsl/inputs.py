"""What the caller has set up in one run: code that logs it, and the reading of that log."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from diffy_svcomp.frontend.acsl import regions
from diffy_svcomp.frontend.acsl.caller import Caller, is_there
from diffy_svcomp.frontend.acsl.code import Code
from diffy_svcomp.frontend.acsl.roots import Case, Inside, Lie, Root
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.specification import Recall
from diffy_svcomp.frontend.semantics.tree import Expression, Relation, Statement, Symbol

LOG = "the log"  # no variable of C has this name
MAX_CELLS = 100_000  # of one array


class Setting(NamedTuple):
    """A number that the function starts with. `pattern` is its C text, with {} for each index."""

    pattern: str
    indices: tuple[int, ...]
    type: ctype.Integer | ctype.Floating
    value: int  # of a floating-point number, its bit pattern


class Provision(NamedTuple):
    """Where a pointer points. In a block, valid bytes are [first, end) from it; in a host, it is `first` bytes in."""

    root: Root
    lie: Lie | Inside
    first: int = 0
    end: int = 0
    read_only: bool = False


class Inputs(NamedTuple):
    pointers: tuple[Provision, ...]  # each after those that it is reached through or lies in
    numbers: tuple[Setting, ...]
    rest_is_zero: bool  # only the first element of each block is among the numbers


class Logger:
    """Each entry of the log is the number of its form, and then as many values as that form takes."""

    def __init__(self, code: Code, *, on_zeros: bool) -> None:
        self._code, self._on_zeros = code, on_zeros
        self._in_pieces = False  # of the block that is being logged
        self._log, self._length = code.variable(LOG, ctype.Array(ctype.UNBOUNDED, 1 << 40)), code.variable("length")
        self._forms: list[tuple[int, Callable[[Sequence[int]], Setting | Provision]]] = []

    def _entry(self, values: Sequence[Expression], read: Callable[[Sequence[int]], Setting | Provision]) -> Statement:
        code, statements = self._code, list[Statement]()
        self._forms.append((len(values), read))
        for value in (code.constant(len(self._forms)), *values):
            cell = code.element(code.decayed(code.name(self._log)), code.load(self._length))
            statements.append(code.evaluate(tree.Assign(code.position, cell.type, cell, code.integer(value))))
            statements.append(code.assign(self._length, code.plus(code.load(self._length), 1)))
        return code.block(statements)

    def statements(self, objects: Sequence[Symbol], built: Caller, case: Case) -> list[Statement]:
        code = self._code
        statements = [
            tree.Declare(code.position, self._log, tree.Initialiser((), zeroed=True)),
            code.declare(self._length, 0),
        ]
        statements += [self._numbers(code.name(symbol), symbol.name, ()) for symbol in objects]
        for root in built.order:
            statement = self._pointer(root, case[root], built)
            statements.append(statement if root.parent is None else code.when(is_there(code, root), [statement]))
        return [code.block(statements, [self._log, self._length])]

    def _pointer(self, root: Root, lie: Lie | Inside, built: Caller) -> Statement:
        code, pointer = self._code, self._code.recall(root.lvalue, None)
        if lie is not Lie.APART:
            offset = code.constant(0) if lie is Lie.NULL else code.byte_offset(pointer)
            return self._entry([offset], lambda found: Provision(root, lie, found[0]))
        block = built.blocks[root]
        values = [
            *(code.times(code.load(bound), block.unit) for bound in (block.first, block.end)),
            code.load(block.read_only),
        ]
        entry = self._entry(values, lambda found: Provision(root, lie, found[0], found[1], bool(found[2])))
        name, most = path_text(root.lvalue), 1 if self._on_zeros else MAX_CELLS
        if root.pointee is ctype.VOID:
            pointer, name = code.converted(pointer, code.model.pointer(ctype.CHAR)), f"((char *){name})"
        self._in_pieces = root.is_in_pieces
        return code.block([entry, self._elements(pointer, *block.elements(code, pointer), name, (), most)])

    def _elements(
        self,
        pointer: Expression,
        first: Expression,
        end: Expression,
        text: str,
        indices: tuple[Symbol, ...],
        most: int = MAX_CELLS,
    ) -> Statement:
        code, index = self._code, self._code.variable("k")
        last = code.plus(first, most)
        end = code.choice(code.compare(end, Relation.LT, last), end, last)
        return code.for_each(
            index,
            first,
            end,
            [self._numbers(code.element(pointer, code.load(index)), text + "[{}]", (*indices, index))],
        )

    def _numbers(self, lvalue: Expression, text: str, indices: tuple[Symbol, ...]) -> Statement:
        code, kind = self._code, lvalue.type
        if isinstance(kind, ctype.Array) and isinstance(kind.length, int):
            return self._elements(code.decayed(lvalue), code.constant(0), code.constant(kind.length), text, indices)
        if isinstance(kind, ctype.Record) and kind.layout is not None:
            members = kind.layout.members
            members = (
                tuple(sorted(members, key=lambda each: -(ctype.constant_size(each.type) or 0))[:1])
                if kind.is_union
                else members
            )
            return code.block(
                self._numbers(code.field(lvalue, each), text + f".{each.name}" * bool(each.name), indices)
                for each in members
            )
        if not isinstance(kind, ctype.Integer | ctype.Floating):
            return code.block([])
        if isinstance(kind, ctype.Floating):
            bits = code.model.pointer(code.model.integer_of_size(kind.size, signed=False))
            lvalue = code.element(code.converted(code.address(lvalue), bits))
        values = [*map(code.load, indices), code.recall(lvalue, None)]
        entry = self._entry(values, lambda found: Setting(text, tuple(found[:-1]), kind, found[-1]))
        if not self._in_pieces:
            return entry
        place = lvalue.record if isinstance(lvalue, tree.Field) and lvalue.member.bits else lvalue
        return code.when(regions.is_readable(code, code.address(place)), [entry])

    def read(self, cell: Callable[[int], int]) -> Inputs:
        entries, position = [], 0
        while form := cell(position):
            count, read = self._forms[form - 1]
            entries.append(read([cell(position + 1 + number) for number in range(count)]))
            position += 1 + count
        pointers = tuple(entry for entry in entries if isinstance(entry, Provision))
        return Inputs(pointers, tuple(entry for entry in entries if isinstance(entry, Setting)), self._on_zeros)


def host_text(lie: Inside) -> str:
    """Its address in C."""
    return path_text(lie.host.lvalue) if isinstance(lie.host, Root) else f"&{lie.host.name}"


def path_text(lvalue: Expression) -> str:
    """That of a root, in C, fit to take a subscript."""
    match lvalue:
        case tree.Field(record=tree.Field(member=ctype.Member(name=""), record=outer)):  # an anonymous member
            return path_text(tree.replaced(lvalue, record=outer))
        case tree.Field(record=tree.Dereference(pointer=Recall(source=holder))):
            return f"{path_text(holder)}->{lvalue.member.name}"
        case tree.Field():
            return f"{path_text(lvalue.record)}.{lvalue.member.name}"
        case tree.Dereference(pointer=Recall(source=holder)):
            return f"{path_text(holder)}[0]"
    assert isinstance(lvalue, tree.Name)
    return lvalue.symbol.name
