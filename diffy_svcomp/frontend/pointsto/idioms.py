"""Forms of expression that the analysis and the lowering must read alike."""

from __future__ import annotations

from diffy_svcomp.frontend.pointsto.layouts import Kind, Object
from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.tree import unconverted


def is_null_constant(node: tree.Expression) -> bool:
    node = unconverted(node)
    return isinstance(node, tree.Constant) and node.value == 0


def update_operation(node: tree.Assign) -> tree.Arithmetic | tree.Offset | None:
    """The operation of `+=`, `++` or the like, which computes the new value from the old one."""
    operation = unconverted(node.value)
    match operation:
        case tree.Arithmetic(left=old) | tree.Offset(pointer=old) if isinstance(unconverted(old), tree.Previous):
            return operation
    return None


def right_operand(operation: tree.Arithmetic | tree.Offset) -> tree.Expression:
    return operation.right if isinstance(operation, tree.Arithmetic) else operation.distance


def is_offset_from_null(lvalue: tree.Expression) -> bool:
    """Whether it is a member of a struct at the address 0, which is how old programs spell offsetof."""
    while isinstance(lvalue, tree.Field):
        lvalue = lvalue.record
    return isinstance(lvalue, tree.Dereference) and is_null_constant(lvalue.pointer)


def reads_itself(owner: Object, initialiser: tree.Initialiser) -> bool:
    if owner.kind is not Kind.AUTOMATIC:
        return False
    inside = (node for part in initialiser.parts for node in tree.nodes(part.value))
    return any(isinstance(node, tree.Name) and node.symbol is owner.symbol for node in inside)


def may_cross_rows(node: tree.Offset) -> bool:
    """`*(*m + k)`, `*(&m[i][0] + k)` and `(&m[i][0])[k]`, which compilers let leave the row, unlike `m[i][k]`."""
    match node.pointer:
        case tree.Offset(pointer=tree.Decay(array=tree.Dereference())):
            return True
        case tree.Offset() as inner:
            return may_cross_rows(inner)
        case tree.Decay(array=array):
            return node.is_sum and is_first_row(array)
    return False


def is_first_row(array: tree.Expression) -> bool:
    """`m[0]` and `*m`, from which programs go on into the other rows."""
    if not isinstance(array, tree.Dereference):
        return False
    return not isinstance(array.pointer, tree.Offset) or is_null_constant(array.pointer.distance)
