"""Calls: implicit declarations, builtins, and the conversion of arguments."""

from __future__ import annotations

from pycparser import c_ast

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.conversions import SCALARS, converted, mismatch, passed
from diffy_svcomp.frontend.semantics.ctype import INT, VOID, CType, Function, Integer, Opaque, Pointer, Qualified
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled
from diffy_svcomp.frontend.semantics.linkage import Entity
from diffy_svcomp.frontend.semantics.model import require_complete
from diffy_svcomp.frontend.semantics.prototypes import PREFIX, prototype
from diffy_svcomp.frontend.semantics.scopes import Linked
from diffy_svcomp.frontend.semantics.site import Site
from diffy_svcomp.frontend.semantics.tree import Expression
from diffy_svcomp.ir.program import Position

_IMPLICIT = Function(INT, None, variadic=False)
_INERT = (tree.Constant, tree.Name, tree.Load, tree.Decay, tree.AddressOf, tree.Convert, tree.FunctionAddress)
# The functions for which the library may have something cheaper.
_FORMATTED = frozenset((
    "printf", "fprintf", "vprintf", "vfprintf", "sprintf", "snprintf", "scanf", "fscanf",
    "puts", "fputs", "putchar", "putc", "fputc", "_IO_putc", "fflush", "fwrite", "perror",
))  # fmt: skip


def read_call(node: c_ast.FuncCall, position: Position, site: Site) -> Expression:
    listed = [] if node.args is None else node.args.exprs
    name = node.name.name if isinstance(node.name, c_ast.ID) else ""
    meaning = site.scope.meaning(name) if name else None
    is_builtin = name.startswith(PREFIX) and not (name in site.file.entities and site.file.entities[name].is_defined)
    if is_builtin:
        from diffy_svcomp.frontend.semantics.intrinsics import intrinsic

        if special := intrinsic(name.removeprefix(PREFIX), listed, position, site):
            return special
    arguments = [site.value(argument) for argument in listed]
    closing = site.file.position(site.file.unit.closing_parenthesis(node, site.function))
    if name and (meaning is None or is_builtin):
        entity, declared = _undeclared(name, len(arguments), position, site)
    elif isinstance(meaning, Linked) and isinstance(meaning.type, Function):
        entity, declared = site.file.entities[name], meaning.type
    else:
        callee = site.value(node.name)
        if not isinstance(callee.type, Pointer) or not isinstance(kind := callee.type.pointee, Function):
            if isinstance(callee.type, Pointer) and isinstance(callee.type.pointee, Opaque):
                raise NotModelled(callee.type.pointee.construct)
            raise mismatch("only a function can be called", callee)
        arguments = _passed(arguments, kind, name or "the function")
        if not isinstance(callee, tree.FunctionAddress) or callee.function not in site.linker.functions:
            return _call(position, callee, kind, arguments, closing)
        entity, declared = site.linker.functions[callee.function], kind
    arguments = _passed(arguments, declared, entity.name)
    if cheaper := _cheaper(entity, declared, node, arguments, site):
        entity, declared = _undeclared(cheaper[0], len(cheaper[1]), position, site)
        arguments = _passed(cheaper[1], declared, entity.name)
    key, actual = site.linker.function(entity)
    callee = tree.FunctionAddress(site.start(node.name), site.model.pointer(actual), key)
    if actual == declared:
        return _call(position, callee, actual, arguments, closing)
    # gcc knows the library's prototypes. A user's function just gets the bits that the caller passed.
    freely = not site.linker.is_users(entity)
    call = _call(position, callee, actual, _adapted(arguments, actual, entity.name, freely=freely), closing)
    if VOID in (declared.result, actual.result):
        return converted(call, VOID)
    _require_alike(actual.result, declared.result, entity.name, freely=freely)
    return converted(call, declared.result)


def _cheaper(
    entity: Entity, declared: Function, node: c_ast.FuncCall, arguments: list[Expression], site: Site
) -> tuple[str, list[Expression]] | None:
    name = entity.name.removeprefix("__isoc99_")
    if name not in _FORMATTED or site.linker.is_users(entity) or entity.obstacle or not arguments:
        return None
    if declared.result not in (INT, VOID, site.model.size_t) or not site.file.is_read or site.file.in_library:
        return None
    from diffy_svcomp.frontend.semantics.library_calls import cheaper_call

    return cheaper_call(name, node, arguments, site)


def _undeclared(name: str, count: int, position: Position, site: Site) -> tuple[Entity, Function]:
    """As gcc does, a call of the library's function or of a builtin takes its real prototype."""
    is_builtin = name.startswith(PREFIX)
    if not site.file.is_read:
        raise NotModelled(f"call of {name} outside a function")
    plain = name if prototype(name, site.model) else name.removeprefix(PREFIX)
    known = prototype(plain, site.model)
    if is_builtin and known is None:
        # Not the user's function of the plain name, which may well be the one that calls this.
        provided = site.linker.provided(name) or site.linker.provided(plain)
        if provided is None or not isinstance(provided.declared.type, Function):
            raise NotModelled(name)
        return provided, provided.declared.type
    entity = site.file.entities.get(plain)
    if entity is None:
        entity = site.file.entities[plain] = Entity(plain, site.file, Qualified(_IMPLICIT), position, internal=False)
    is_users = site.linker.is_users(entity)
    if not isinstance(entity.declared.type, Function) or (is_builtin and is_users):
        raise NotModelled(f"call of {name}, although the program has its own {plain}")
    if not is_users and (provided := site.linker.provided(plain)) and isinstance(provided.declared.type, Function):
        kind = provided.declared.type
        known = kind if count == len(kind.parameters or ()) else kind._replace(parameters=None, variadic=False)
    return entity, _IMPLICIT if is_users or known is None else known


def _call(
    position: Position, callee: Expression, kind: Function, arguments: list[Expression], end: Position
) -> Expression:
    require_complete(kind.result)
    return tree.Call(position, kind.result, callee, tuple(arguments), end)


def _passed(arguments: list[Expression], kind: Function, name: str) -> list[Expression]:
    parameters = kind.parameters or ()
    if len(arguments) < len(parameters):
        raise Invalid(f"too few arguments for {name}")
    if len(arguments) > len(parameters) and kind.parameters is not None and not kind.variadic:
        raise Invalid(f"too many arguments for {name}")
    return [passed(value, parameters[n] if n < len(parameters) else None) for n, value in enumerate(arguments)]


def _adapted(arguments: list[Expression], actual: Function, name: str, *, freely: bool) -> list[Expression]:
    """For a function whose own type is not the one that the caller saw."""
    if actual.parameters is None:
        return arguments
    count = len(actual.parameters)
    if len(arguments) < count:
        raise NotModelled(f"call of {name} with too few arguments")
    if not actual.variadic:  # x86 ignores the extra ones
        if not all(isinstance(node, _INERT) for extra in arguments[count:] for node in tree.nodes(extra)):
            raise NotModelled(f"call of {name} with too many arguments")
        arguments = arguments[:count]
    for argument, parameter in zip(arguments, actual.parameters, strict=False):
        _require_alike(argument.type, parameter, name, freely=freely)
    return _passed(arguments, actual, name)


def _require_alike(given: CType, taken: CType, name: str, *, freely: bool) -> None:
    if given == taken or isinstance(given, Opaque):
        return
    if isinstance(given, Integer | Pointer) and isinstance(taken, Integer | Pointer):
        if freely or given.size == taken.size or (isinstance(taken, Integer) and 1 < taken.size < given.size):
            return
    elif freely and isinstance(given, SCALARS) and type(given) is type(taken):
        return
    raise NotModelled(f"call of {name} with types other than those of its definition")
