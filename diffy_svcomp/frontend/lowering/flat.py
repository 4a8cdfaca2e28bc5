"""Values in flat objects, which are arrays of little-endian cells.

A pointer to an object has no bytes of its own. Each of its cells holds all its components, and
its number among those cells, from 1, as its *piece*. A cell of plain data has the piece 0.
"""

from __future__ import annotations

from diffy_svcomp.frontend.lowering.emitter import Emitter, read
from diffy_svcomp.frontend.lowering.objects import Objects
from diffy_svcomp.frontend.lowering.pointers import PUNNING, stepped
from diffy_svcomp.frontend.lowering.slots import Slots
from diffy_svcomp.frontend.lowering.values import (
    Address,
    Number,
    Pointer,
    bit_field,
    guarded,
    merged,
    number,
    select,
    wrapped,
)
from diffy_svcomp.frontend.pointsto.layouts import DAMAGED, FORGED, NULL, Target
from diffy_svcomp.frontend.semantics.ctype import BOOL, Bits, Floating, Integer
from diffy_svcomp.ir.build import and_, div, eq, gt, ite, mod, ne, not_, or_
from diffy_svcomp.ir.terms import FALSE, ZERO, Term, const

_PIECE = "piece"
_Write = tuple[str, tuple[Term, ...], Term]
_PLAIN = (NULL, FORGED)  # these are kept as the bytes of their addresses


class Flat:
    def __init__(self, out: Emitter, objects: Objects, slots: Slots, pointer_size: int) -> None:
        self._out, self._objects, self._slots = out, objects, slots
        self._address = Integer("address", pointer_size, False)

    def cell_type(self, cell: Target) -> Integer:
        kind = self._objects.type(cell)
        assert isinstance(kind, Integer)
        return kind

    def has_pieces(self, cell: Target) -> bool:
        return any(target not in _PLAIN for target in self._slots.of(cell).targets)

    def piece_variable(self, cell: Target) -> str:
        return self._variable(cell, _PIECE)

    def _variable(self, cell: Target, component: str) -> str:
        if component in ("", _PIECE):
            return self._objects.variable(cell, component, (0, self._address.size))
        return self._slots.variable(cell, component)

    def _location(self, case: Address, component: str = "") -> tuple[str, tuple[Term, ...]]:
        return self._variable(case.target, component), self._objects.subscripts(case)

    def piece(self, case: Address) -> Term:
        return read(*self._location(case, _PIECE)) if self.has_pieces(case.target) else ZERO

    def _cells(self, case: Address, size: int) -> list[Address]:
        count, rest = divmod(size, self.cell_type(case.target).size)
        self._out.unsupported(PUNNING, case.guard if rest else FALSE)
        return [stepped(case, const(number)) for number in range(count)]

    def _content(self, cell: Address) -> Number:
        return number(read(*self._location(cell)), self.cell_type(cell.target))

    def _compose(self, cells: list[Address], *, signed: bool) -> Term:
        total: Term = ZERO
        for position, cell in enumerate(cells):
            term, kind, low, high = self._content(cell)
            assert isinstance(kind, Integer)
            digit = Integer("cell", kind.size, signed and position == len(cells) - 1)
            total += wrapped(term, digit, low, high).term * (1 << 8 * kind.size * position)
        return total

    def _require_data(self, cells: list[Address]) -> None:
        is_pointer = or_(*(and_(cell.guard, ne(self.piece(cell), 0)) for cell in cells))
        self._out.unsupported("use of the bytes of a pointer", is_pointer)

    def load_number(self, case: Address, kind: Integer | Floating, bits: Bits | None) -> Number:
        cells = self._cells(case, (sum(bits) + 7) // 8 if bits else kind.size)
        self._require_data(cells)
        signed = isinstance(kind, Integer) and kind.signed
        if bits:
            return bit_field(div(self._compose(cells, signed=False), 1 << bits.start), kind, bits)
        term = self._compose(cells, signed=signed)
        if kind == BOOL:
            self._out.unsupported("_Bool made of a byte above 1", and_(case.guard, gt(term, 1)))
        return number(term, kind)

    def _spread(self, cells: list[Address], value: Number) -> list[_Write]:
        writes = []
        for position, cell in enumerate(cells):
            kind = self.cell_type(cell.target)
            shift = 8 * kind.size * position
            digit = wrapped(div(value.term, 1 << shift), kind, value.low >> shift, value.high >> shift)
            writes.append((*self._location(cell), digit.term))
        return writes

    def _as_data(self, cells: list[Address]) -> list[_Write]:
        return [(*self._location(cell, _PIECE), ZERO) for cell in cells if self.has_pieces(cell.target)]

    def store_number(self, case: Address, value: Number, bits: Bits | None) -> None:
        assert isinstance(value.type, Integer | Floating)
        cells = self._cells(case, (sum(bits) + 7) // 8 if bits else value.type.size)
        if bits:
            self._require_data(cells)
            old, low, high = self._compose(cells, signed=False), 1 << bits.start, 1 << sum(bits)
            new = mod(old, low) + low * mod(value.term, 1 << bits.width) + high * div(old, high)
            value = number(new, Integer("bits", (sum(bits) + 7) // 8, False))
        self._out.write_together(self._spread(cells, value) + self._as_data(cells))

    def load_pointer(self, case: Address) -> Pointer:
        cells = self._cells(case, self._address.size)
        address = self._compose(cells, signed=False)
        is_data = and_(*(eq(self.piece(cell), 0) for cell in cells))
        plain = [Address(eq(address, 0), NULL), Address(ne(address, 0), FORGED, ZERO, (address,))]
        if not self.has_pieces(case.target) or not cells:
            return Pointer(merged(plain))
        agreeing = [
            eq(read(*self._location(cell, component)), read(*self._location(case, component)))
            for cell in cells[1:]
            for component in self._slots.components(case.target)
        ]
        is_whole = and_(*(eq(self.piece(cell), number) for number, cell in enumerate(cells, 1)), *agreeing)
        held = [each for each in self._slots.load(case).cases if each.target not in _PLAIN]
        damaged = Address(and_(not_(is_data), not_(is_whole)), DAMAGED)
        return Pointer(merged([*guarded(is_whole, held), *guarded(is_data, plain), damaged]))

    def store_pointer(self, case: Address, pointer: Pointer) -> None:
        cells = self._cells(case, self._address.size)
        plain = [each for each in pointer.cases if each.target in _PLAIN]
        address = select([(each.guard, each.indices[0] if each.indices else ZERO) for each in plain])
        writes = self._spread(cells, number(address, self._address))
        held = Pointer(tuple(each for each in pointer.cases if each.target not in _PLAIN))
        is_plain = or_(*(each.guard for each in plain))
        for position, cell in enumerate(cells, 1):
            writes += self._slots.writes(cell, held)
            if self.has_pieces(cell.target):
                writes.append((*self._location(cell, _PIECE), ite(is_plain, 0, position)))
        self._out.write_together(writes)

    def copy_cell(self, to: Address, origin: Address) -> None:
        """Both have the same size."""
        term, _, low, high = self._content(origin)
        writes = [(*self._location(to), wrapped(term, self.cell_type(to.target), low, high).term)]
        if self.has_pieces(origin.target):
            held = self._slots.load(origin)
            writes += self._slots.writes(
                to, held._replace(cases=tuple(c for c in held.cases if c.target not in _PLAIN))
            )
        if self.has_pieces(to.target):
            writes.append((*self._location(to, _PIECE), self.piece(origin)))
        self._out.write_together(writes)
