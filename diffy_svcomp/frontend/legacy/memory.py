"""Objects as variables of the IR, and the points-to analysis that goes with loading and storing.

Each integer inside an object is one variable, with an index for each array on the way to it. A
pointer is several: a tag that tells its target, and the coordinates of an `Address`. A `Slot`
gathers all that is ever stored in one pointer, and a coordinate that is always the same constant
needs no variable. A pass that learns something after relying on its absence is `stale`, and the
program is lowered again; so the last pass has used only facts that hold of the whole program.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import partial

from diffy_svcomp.frontend.legacy.arithmetic import converted
from diffy_svcomp.frontend.legacy.ctype import (
    ELEMENT,
    VOID,
    Array,
    CType,
    DataModel,
    Integer,
    Opaque,
    PointerTo,
    Record,
    parts,
    scalars,
    type_at,
)
from diffy_svcomp.frontend.legacy.emitter import Emitter
from diffy_svcomp.frontend.legacy.failures import Invalid, NotModelled
from diffy_svcomp.frontend.legacy.values import (
    NULL,
    WILD,
    Address,
    Int,
    Object,
    Place,
    Pointer,
    Storage,
    Target,
    Value,
    coordinates,
    integer,
    merged,
    part,
    select,
)
from diffy_svcomp.ir.build import and_, div, eq, indicator, ne, not_
from diffy_svcomp.ir.program import Allocate, Undefined, Variable
from diffy_svcomp.ir.terms import ONE, TRUE, ZERO, Const, Term, apply, const, var

UNNAMED = "*memory"  # the label of an allocation that no pointer holds
_TAG, _UNSET = "tag", "unset"
_Write = tuple[str, tuple[Term, ...], Term]


class Slot:
    """All that one pointer in memory, or one array of them, may hold."""

    def __init__(self) -> None:
        self.targets: dict[Target, None] = {}
        self.constants: dict[str, Term | None] = {}  # by component; None if it varies

    def admit(self, targets: list[Target], components: dict[str, Term]) -> bool:
        """Whether this was news."""
        news = any(target not in self.targets for target in targets)
        self.targets.update(dict.fromkeys(targets))
        for name, value in components.items():
            known = value if isinstance(value, Const) and self.constants.get(name, value) is value else None
            news |= name not in self.constants or self.constants[name] is not known
            self.constants[name] = known
        return news


class Facts:
    """What the passes so far have learnt."""

    def __init__(self) -> None:
        self.objects: dict[Hashable, Object] = {}
        self.slots: dict[Target, Slot] = {}
        self.exposed: set[int] = set()  # the frames with an object that some pointer holds
        self.tags: dict[Target, int] = {WILD: -1, NULL: 0}

    def tag(self, target: Target) -> int:
        return self.tags.setdefault(target, len(self.tags) - 1)


def _coordinate_names(target: Target) -> tuple[str, ...]:
    if target.object.storage is Storage.NOWHERE:
        return ()
    outer = target.path.count(ELEMENT) - target.is_element
    return ("instance", "offset", *(f"index{n}" for n in range(outer)))


def _subscripts(case: Address) -> tuple[Term, ...]:
    owner = case.target.object
    return (case.instance,) * owner.has_instances + case.index[owner.single :]


def _read(name: str, index: tuple[Term, ...]) -> Term:
    return apply(name, index) if index else var(name)


class Memory:
    def __init__(self, out: Emitter, model: DataModel, facts: Facts) -> None:
        self._out, self._model, self.facts = out, model, facts
        self.stale = False
        self._relied_on: set[Target] = set()
        self._cells: dict[Target, str] = {}

    def variable(self, cell: Target, component: str = "") -> str:
        """The variable for an integer inside an object, or for one component of a pointer."""
        if not component and cell in self._cells:
            return self._cells[cell]
        owner, kind = cell.object, cell.type
        bounds: tuple[int | None, int | None] = (None, None)
        if isinstance(kind, Integer):
            bounds = (kind.low, kind.high)
        elif component == _TAG:
            bounds = (-1, max(0, *map(self.facts.tag, self._slot(cell).targets)))
        shown = ".".join(step for step in (owner.label, *cell.path, component) if step not in ("", ELEMENT))
        rank = owner.has_instances + cell.path.count(ELEMENT) - owner.single
        name = self._out.registry.name((cell, component), Variable(rank, *bounds, shown))
        owner.variables[name] = None
        if not component:
            self._cells[cell] = name
        return name

    def ghost(self, owner: Object, role: str, instance: Term | None = None) -> tuple[str, tuple[Term, ...]]:
        """Bookkeeping for an object, or for one of its instances: the variable and its index."""
        index = (instance,) if instance is not None and owner.has_instances else ()
        shown = f"{owner.label}.{role}"
        return self._out.registry.name((owner, shown), Variable(len(index), None, None, shown)), index

    def read_ghost(self, owner: Object, role: str, instance: Term | None = None) -> Term:
        return _read(*self.ghost(owner, role, instance))

    def count_creation(self, owner: Object) -> Term:
        """The number of the new instance, from 0."""
        if not owner.is_counted:
            return ZERO
        self._out.write(*self.ghost(owner, "count"), self.read_ghost(owner, "count") + 1)
        return self.newest(owner)

    def newest(self, owner: Object) -> Term:
        return self.read_ghost(owner, "count") - 1 if owner.is_counted else ZERO

    def length(self, array: Target, instance: Term) -> Term:
        owner, kind = array.object, array.type
        assert isinstance(kind, Array)
        if kind.length is not None:
            return kind.length
        if array.path or not owner.allocated:
            raise NotModelled("array without a length")
        return div(self.allocated_size(owner, instance), self._model.size(kind.element))

    def allocated_size(self, owner: Object, instance: Term) -> Term:
        return self.read_ghost(owner, "bytes", instance) if owner.size is None else const(owner.size)

    def _slot(self, cell: Target) -> Slot:
        return self.facts.slots.get(cell) or self.facts.slots.setdefault(cell, Slot())

    def _admit(self, cell: Target, targets: list[Target], components: dict[str, Term]) -> dict[str, Term]:
        """Those of the components that have to be written."""
        slot = self._slot(cell)
        self.stale |= slot.admit(targets, components) and cell in self._relied_on
        self._relied_on.add(cell)
        return {name: value for name, value in components.items() if slot.constants[name] is None}

    def load(self, place: Place) -> Value:
        kind = place.type
        if isinstance(kind, Integer):
            if len(place.cases) == 1:
                return self._load_integer(place.cases[0], kind)
            return integer(select([(case.guard, self._load_integer(case, kind).term) for case in place.cases]), kind)
        if isinstance(kind, PointerTo):
            cases = [loaded for case in place.cases for loaded in self._load_addresses(case)]
            unset = select([(case.guard, self._component(case, _UNSET)) for case in place.cases])
            tag = self._component(place.cases[0], _TAG) if len(place.cases) == 1 else None
            return Pointer(merged(cases), kind, unset, tag=tag)
        if isinstance(kind, Opaque):
            raise NotModelled(kind.construct)
        return None if kind is VOID else place

    def _load_integer(self, case: Address, kind: Integer) -> Int:
        stored = case.target.type
        assert isinstance(stored, Integer)
        term = _read(self.variable(case.target), _subscripts(case))
        return converted(Int(term, stored, stored.low, stored.high), kind)

    def _component(self, case: Address, name: str) -> Term:
        known = self._slot(case.target).constants.get(name, ZERO)
        return _read(self.variable(case.target, name), _subscripts(case)) if known is None else known

    def _load_addresses(self, case: Address) -> list[Address]:
        self._relied_on.add(case.target)
        targets, tag = self._slot(case.target).targets, self._component(case, _TAG)
        tests = {target: eq(tag, self.facts.tag(target)) for target in targets if target is not WILD}
        if WILD in targets:
            tests[WILD] = and_(*(ne(tag, self.facts.tag(target)) for target in tests))
        loaded = []
        for target, test in tests.items():
            instance, offset, *index = [self._component(case, name) for name in _coordinate_names(target)] or [ZERO] * 2
            loaded.append(Address(and_(case.guard, test), target, instance, tuple(index), offset))
        return loaded

    def store(self, place: Place, value: Value, *, initialising: bool = False) -> None:
        """The value has been converted to the place's type."""
        if not self._out.reachable:
            return
        if isinstance(value, Place):
            changed = {name for case in place.cases for name in case.target.object.variables}
            self.copy(self._pinned(place, changed), self._pinned(value, changed), initialising=initialising)
        else:
            constant = (case.guard for case in place.cases if case.target.object.read_only and not initialising)
            self._out.require(and_(*map(not_, constant)), Undefined.POINTER)
            self._out.dispatch([(case.guard, case) for case in place.cases], partial(self._store_scalar, value))

    def _store_scalar(self, value: Value, case: Address) -> None:
        cell, index, stored = case.target, _subscripts(case), case.target.type
        if isinstance(value, Int) and isinstance(stored, Integer):
            self._out.write(self.variable(cell), index, converted(value, stored).term)
            return
        assert isinstance(value, Pointer)
        choices: dict[str, list[tuple[Term, Term]]] = {_UNSET: [(TRUE, value.unset)]}
        for address in value.cases:
            self._note_holder(address.target.object, cell)
            choices.setdefault(_TAG, []).append((address.guard, const(self.facts.tag(address.target))))
            for name, term in zip(_coordinate_names(address.target), coordinates(address), strict=False):
                choices.setdefault(name, []).append((address.guard, term))
        components = {name: select(choice) for name, choice in choices.items()}
        if value.tag is not None and len(value.cases) > 1:
            components[_TAG] = value.tag
        varying = self._admit(cell, [address.target for address in value.cases], components)
        self._write_together([(self.variable(cell, name), index, term) for name, term in varying.items()])

    def _note_holder(self, pointee: Object, cell: Target) -> None:
        holder = cell.object
        if pointee.label == UNNAMED and not pointee.is_untyped and not pointee.variables and holder.label != UNNAMED:
            # Allocated memory is named after the first pointer to hold it.
            rows = ("rows",) if cell.is_element and not holder.single else ()
            pointee.label = ".".join((holder.label, *(step for step in cell.path if step != ELEMENT), *rows))
            self.stale = True
        if pointee.lifetime:
            self.facts.exposed.add(pointee.lifetime.frame)
        if pointee.lifetime and pointee.repeats and not pointee.escapes:
            pointee.escapes = holder.lifetime is None or holder.lifetime.depth < pointee.lifetime.depth
            self.stale |= pointee.escapes

    def _write_together(self, writes: list[_Write]) -> None:
        """No write sees the effect of another."""
        changed: set[str] = set()
        safe = []
        for name, index, value in writes:
            if value is not _read(name, index):
                *before, old = (
                    term if changed.isdisjoint(term.symbols) else self._out.keep(term) for term in (*index, value)
                )
                safe.append((name, tuple(before), old))
                changed.add(name)
        for write in safe:
            self._out.write(*write)

    def _pinned(self, place: Place, changed: set[str]) -> Place:
        """The same place, even after these variables have changed."""

        def pin(term: Term) -> Term:
            return term if changed.isdisjoint(term.symbols) else self._out.keep(term)

        cases = (
            Address(eq(pin(indicator(guard)), 1), target, pin(instance), tuple(map(pin, index)), pin(offset))
            for guard, target, instance, index, offset in place.cases
        )
        return Place(tuple(cases), place.type)

    def copy(self, destination: Place, source: Place, *, initialising: bool = False) -> None:
        def copy_scalar(to: Place, origin: Place) -> None:
            self.store(to, self.load(origin), initialising=initialising)

        self.each_scalar(copy_scalar, destination, source)

    def each_scalar(self, act: Callable[..., None], *places: Place) -> None:
        """Act on corresponding integers and pointers of places that have one type.

        The rest of them is left alone, because nothing can read it.
        """
        kind = places[0].type
        if isinstance(kind, Integer | PointerTo):
            act(*places)
        elif isinstance(kind, Array) and kind.length is not None:
            element = kind.element
            self._out.repeat(
                kind.length, lambda k: self.each_scalar(act, *(part(place, ELEMENT, element, k) for place in places))
            )
        elif isinstance(kind, Record):
            for name, member in parts(kind).items():
                self.each_scalar(act, *(part(place, name, member) for place in places))

    def reset(self, owner: Object, *, zero: bool, length: Term | None = None) -> None:
        """Make all of an object zero, or uninitialised. `length` is that of an allocation."""
        if isinstance(owner.type, Array) and owner.type.length is None and not owner.allocated:
            raise Invalid(f"the length of {owner.label} is not known")
        for path, kind in scalars(owner.type) if self._out.reachable else ():
            cell = Target(owner, path)
            arrays = [type_at(owner.type, path[:n]) for n, step in enumerate(path) if step == ELEMENT]
            lengths = [array.length for array in arrays if isinstance(array, Array)]
            if owner.allocated:
                lengths[0] = length
            extents = (None,) * owner.has_instances + tuple(lengths[owner.single :])
            if isinstance(kind, Integer):
                self._fill(self.variable(cell), extents, 0 if zero else None, (kind.low, kind.high))
                continue
            if zero:
                self._admit(cell, [NULL], {_TAG: ZERO, _UNSET: ZERO})
            else:
                self._admit(cell, [NULL, WILD], {_TAG: var(_TAG), _UNSET: ONE})
            fills = {_TAG: 0 if zero else None, _UNSET: int(not zero)}
            for name, known in self._slot(cell).constants.items():
                if known is None and (extents or name in fills):
                    self._fill(self.variable(cell, name), extents, fills.get(name, 0), (-1, 0))

    def _fill(self, name: str, extents: tuple[Term | None, ...], fill: int | None, bounds: tuple[int, int]) -> None:
        if extents:
            self._out.emit(Allocate(name, self._out.site(), extents, fill, self._out.position))
        elif fill is None:
            self._out.read_input(name, *bounds)
        else:
            self._out.write(name, (), const(fill))

    def adopt_type(self, owner: Object, element: CType) -> None:
        """Give allocated memory the type of the first pointer to it that has one."""
        size = self._model.size(element)
        owner.type = Array(element, None)
        owner.single = isinstance(size, Const) and size.value == owner.size
        self.stale = True
