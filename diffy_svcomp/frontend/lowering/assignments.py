"""Assignment and initialisation. `here` is the block in which they stand."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from diffy_svcomp.frontend.lowering.expressions import Expressions
from diffy_svcomp.frontend.lowering.ordering import CONFLICT
from diffy_svcomp.frontend.lowering.values import Number, Place, Value, bit_field, pinned, terms_in
from diffy_svcomp.frontend.pointsto import idioms
from diffy_svcomp.frontend.pointsto.layouts import Kind, Object
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.ir.terms import ZERO, const


def assign(here: Expressions, node: tree.Assign, *, wanted: bool) -> Value:
    memory, operation = here.kit.memory, idioms.update_operation(node)
    source = node.value if operation is None else idioms.right_operand(operation)
    place, value = _sides(here, node, source)
    place = here.valid(place, node.target, writing=True)
    if isinstance(node.target, tree.Name) and _assigns(source, node.target.symbol):
        here.kit.out.unsupported(CONFLICT)
    old = None
    if operation is not None:
        old = memory.load(place)
        value = here.updated(node.value, old, value)
    if not wanted:
        _store(here, place, value)
        return None
    if node.postfix:
        old = here.kept(old)
        _store(here, place, value)
        return old
    is_variable = memory.plain_variable(place) is not None
    if isinstance(value, Place):
        place = pinned(place, memory.pin(place.cases))
    elif not is_variable:
        value = here.kept(value)
    _store(here, place, value)
    if is_variable or isinstance(value, Place):
        return memory.load(place)
    if place.bits and isinstance(value, Number) and isinstance(value.type, ctype.Integer):
        return bit_field(value.term, value.type, place.bits)
    return value


def _sides(here: Expressions, node: tree.Assign, source: tree.Expression) -> tuple[Place, Value]:
    if isinstance(node.target, tree.Name):
        value = here.value(source)
        return here.place(node.target), value
    left: Callable[[], Value] = partial(here.place, node.target)
    right: Callable[[], Value] = partial(here.value, source)
    # gcc evaluates the right side first, unless it is a call.
    if source is node.value and isinstance(source, tree.Call):
        place, value = here.ordering.unordered([left, right], lvalue=0)
    else:
        value, place = here.ordering.unordered([right, left], lvalue=1)
    assert isinstance(place, Place)
    return place, value


def _assigns(node: tree.Expression, symbol: tree.Symbol) -> bool:
    """Whether it changes the variable with no sequence point after that, as `i++` does in `i = i++`."""
    match node:
        case tree.Assign():
            return (isinstance(node.target, tree.Name) and node.target.symbol is symbol) or _assigns(node.value, symbol)
        case tree.Convert(operand=operand) | tree.Negate(operand=operand):
            return _assigns(operand, symbol)
        case tree.Arithmetic():
            return _assigns(node.left, symbol) or _assigns(node.right, symbol)
    return False


def _store(here: Expressions, place: Place, value: Value) -> None:
    if not here.kit.memory.redirect_input(place, value):
        with here.leaks.overwriting([place], here.lifetime):
            here.kit.memory.store(place, value)


def bind(here: Expressions, owner: Object, value: Value) -> None:
    """Give an object its first value."""
    place = here.kit.objects.whole(owner)
    if not here.kit.memory.redirect_input(place, value):
        here.kit.memory.store(place, value)
    here.leaks.hold(owner)


def initialise(here: Expressions, owner: Object, initialiser: tree.Initialiser | None) -> None:
    kit = here.kit
    if initialiser is None or idioms.reads_itself(owner, initialiser):
        kit.memory.reset(owner, zero=False)
    if initialiser is not None:
        values = _parts(here, initialiser)
        if not initialiser.zeroed and [part.path for part in initialiser.parts] == [()]:
            bind(here, owner, values[0])
            return
        own = kit.objects.variables.get(owner, {})
        copied = (case.target.object for value in values if isinstance(value, Place) for case in value.cases)
        if owner in copied or any(not term.symbols.isdisjoint(own) for value in values for term in terms_in(value)):
            kit.out.unsupported("initialiser that reads its own object")
        is_flat = kit.objects.shape(owner).flat
        is_zeroed = initialiser.zeroed or owner.kind is not Kind.AUTOMATIC
        if is_zeroed or is_flat:  # the parts of a flat object may leave padding
            kit.memory.reset(owner, zero=is_zeroed)
        is_blank = is_zeroed and not is_flat and not any(isinstance(value, Place) for value in values)
        for (path, _), value in zip(initialiser.parts, values, strict=True):
            if not (is_blank and isinstance(value, Number) and value.term is ZERO):
                kit.memory.store(_part(here, kit.objects.whole(owner), path), value)
    here.leaks.hold(owner)


def _parts(here: Expressions, initialiser: tree.Initialiser) -> list[Value]:
    def evaluate(node: tree.Expression) -> Value:
        with here.at(node):
            return here.value(node)

    if all(isinstance(part.value, tree.Constant) for part in initialiser.parts):
        return [here.value(part.value) for part in initialiser.parts]
    return here.ordering.unordered([partial(evaluate, part.value) for part in initialiser.parts])


def _part(here: Expressions, place: Place, path: tuple[int | ctype.Member, ...]) -> Place:
    for step in path:
        if isinstance(step, ctype.Member):
            place = here.kit.pointers.member(place, step)
        else:
            place = here.kit.pointers.element(place, const(step), here.frame)
    return place
