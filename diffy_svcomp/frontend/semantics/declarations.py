"""Declarations, in a file or a block: what they bind, and what happens when they are reached."""

from __future__ import annotations

from pycparser import c_ast

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.attributes import Attributes
from diffy_svcomp.frontend.semantics.compatibility import compatible, composite, promoted_argument
from diffy_svcomp.frontend.semantics.constants import folded_value
from diffy_svcomp.frontend.semantics.conversions import NUMBERS, bit_width
from diffy_svcomp.frontend.semantics.ctype import (
    INT,
    VOID,
    Array,
    CType,
    Function,
    Opaque,
    Qualified,
    is_variable_length,
    is_variably_modified,
)
from diffy_svcomp.frontend.semantics.declarators import (
    Prelude,
    declaration,
    parameters,
    type_name,
    unmodelled_statement,
)
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled
from diffy_svcomp.frontend.semantics.initialisers import read_initialiser
from diffy_svcomp.frontend.semantics.linkage import Entity
from diffy_svcomp.frontend.semantics.model import require_complete
from diffy_svcomp.frontend.semantics.scopes import Alias, Linked, Unusable
from diffy_svcomp.frontend.semantics.site import Site
from diffy_svcomp.frontend.semantics.tags import TAGGED, check_assertion, declare_tag, has_body
from diffy_svcomp.frontend.semantics.tree import Initialiser, Statement, Storage, Symbol

DECLARATIONS = (c_ast.Decl, c_ast.Typedef, c_ast.StaticAssert, c_ast.FuncDef)


def declare(node: c_ast.Node, site: Site) -> list[Statement]:
    """Binds the name in the site's scope. The statements are for a block; at file scope there are none."""
    statements: list[Statement] = []
    try:
        match node:
            case c_ast.StaticAssert():
                check_assertion(node, site)
            case c_ast.Typedef():
                _typedef(node, site, statements)
            case c_ast.FuncDef():
                _function_definition(node, site)
            case c_ast.Decl(name=None) if isinstance(node.type, TAGGED) and not has_body(node.type):
                declare_tag(node.type, site)
            case c_ast.Decl(name=None):
                declaration(node, site, statements)
            case _:
                _named(node, site, statements)
    except NotModelled as failure:
        if name := getattr(node, "name", None):
            is_type = isinstance(node, c_ast.Typedef)
            opaque = Qualified(Opaque(str(failure), None, None))
            site.scope.bind(name, Alias(opaque) if is_type else Unusable(str(failure)))
        statements.append(unmodelled_statement(site.start(node), str(failure)))
    except Invalid as failure:
        raise site.error(failure, site.place(node)) from None
    return statements


def _typedef(node: c_ast.Typedef, site: Site, prelude: Prelude) -> None:
    declared = type_name(node, site, prelude)
    if node.name:
        if not isinstance(site.scope.own(node.name), Alias | None):
            raise Invalid(f"{node.name} is declared twice")
        site.scope.bind(node.name, Alias(declared))


def _named(node: c_ast.Decl, site: Site, statements: list[Statement]) -> None:
    inferred = _infer(node, site)
    declared, attributes = declaration(node, site, statements)
    if attributes.obstacle == "nested function":
        site.scope.bind(node.name, Unusable(attributes.obstacle))
    elif site.at_file_scope or "extern" in node.storage or isinstance(declared.type, Function):
        _with_linkage(node, declared, attributes, site)
    elif site.scope.own(node.name) is not None:
        raise Invalid(f"{node.name} is declared twice")
    elif attributes.obstacle:
        if "cleanup" in attributes.obstacle:  # it acts even if the declaration is jumped over
            assert site.frame is not None
            site.frame.obstacles.append(unmodelled_statement(site.start(node), attributes.obstacle))
        raise NotModelled(attributes.obstacle)
    else:
        _local(node, declared, attributes.alignment, inferred, site, statements)


def _infer(node: c_ast.Decl, site: Site) -> tree.Expression | None:
    """The initial value of an `__auto_type`, whose type is then what the specifier means."""
    specifier = getattr(node.type, "type", None)
    if not isinstance(specifier, c_ast.InferredType):
        return None
    if node.init is None or isinstance(node.init, c_ast.InitList):
        raise Invalid("__auto_type needs an expression for its initialiser")
    value = site.value(node.init)
    if bit_width(value) is not None:
        raise NotModelled("__auto_type of a bit-field's value")
    site.scope.specified[specifier] = Qualified(value.type)
    return value


def _local(
    node: c_ast.Decl,
    declared: Qualified,
    alignment: int,
    inferred: tree.Expression | None,
    site: Site,
    statements: list[Statement],
) -> None:
    kind, is_static = declared.type, "static" in node.storage
    if kind is VOID:
        raise Invalid(f"{node.name} is declared void")
    if is_static and is_variable_length(kind):
        raise Invalid(f"the static array {node.name} has a variable length")
    inner = site._replace(is_static=is_static)
    is_open = isinstance(kind, Array) and kind.length is None and node.init is not None
    try:
        require_complete(kind.element if is_open and isinstance(kind, Array) else kind)
        alignment = alignment or site.model.alignment(declared)
    except NotModelled as failure:
        if node.init is not None or is_variably_modified(kind):
            raise
        site.scope.bind(node.name, Unusable(str(failure)))
        return

    def bound(kind: CType) -> Symbol:
        storage, qualifiers = Storage.STATIC if is_static else Storage.AUTOMATIC, declared.qualifiers
        symbol = Symbol(node.name, kind, storage, site.place(node), alignment, "const" in qualifiers.words, qualifiers)
        site.scope.bind(node.name, symbol, is_object=True)
        return symbol

    symbol = provisional = bound(kind)
    initialiser = None
    if inferred is not None and not is_static:
        initialiser = tree.just(inferred)
    elif node.init is not None:
        kind, initialiser = read_initialiser(node.init, kind, inner)
        if is_open:
            symbol = bound(kind)
            if _mentions(initialiser, provisional):
                initialiser = read_initialiser(node.init, kind, inner)[1]
    if (value := _known_value(declared, initialiser, site)) is not None:
        site.linker.values[symbol] = value
    if is_static:
        site.linker.objects[symbol] = initialiser or Initialiser((), zeroed=True)
    else:
        site.scope.symbols.append(symbol)
        statements.append(tree.Declare(site.start(node), symbol, initialiser))


def _mentions(initialiser: Initialiser, symbol: Symbol) -> bool:
    values = (part.value for part in initialiser.parts if not isinstance(part.value, tree.Constant))
    return any(isinstance(node, tree.Name) and node.symbol is symbol for value in values for node in tree.nodes(value))


def _is_const_number(declared: Qualified) -> bool:
    return declared.qualifiers.words == {"const"} and isinstance(declared.type, NUMBERS)


def _known_value(declared: Qualified, initialiser: Initialiser | None, site: Site) -> int | None:
    if initialiser is None or not _is_const_number(declared):
        return None
    return folded_value(initialiser.parts[0].value, site.linker.values)


def _with_linkage(node: c_ast.Decl, declared: Qualified, attributes: Attributes, site: Site) -> Entity:
    name, is_function = node.name, isinstance(declared.type, Function)
    if not isinstance(site.scope.own(name), Linked | None):
        raise Invalid(f"{name} is declared twice")
    if node.init is not None and (is_function or not site.at_file_scope):
        raise Invalid(f"{name} cannot have an initialiser here")
    if is_variably_modified(declared.type):
        raise Invalid(f"{name} has linkage, so it cannot have a variable length")
    entity = _entity(node, declared, site)
    visible = site.scope.meaning(name)
    kind = composite(visible.type, declared.type) if isinstance(visible, Linked) else declared.type
    site.scope.bind(name, Linked(kind), is_object=not is_function)
    entity.obstacle = entity.obstacle or attributes.obstacle
    if site.file.is_read:  # in a function, when what the file defines is settled
        return entity
    entity.is_weak |= attributes.weak
    entity.alignment = max(entity.alignment, attributes.alignment)
    entity.is_inline &= "inline" in node.funcspec and ("extern" in node.storage) == attributes.gnu_inline
    if not is_function and (node.init is not None or "extern" not in node.storage):
        _define_object(node, entity, site)
    return entity


def _entity(node: c_ast.Decl, declared: Qualified, site: Site) -> Entity:
    """The file's entity of this name, with what this declaration adds to its type."""
    name, is_static = node.name, "static" in node.storage
    entity = site.file.entities.get(name)
    # Our headers are not quite the system's, so a program may use one of their names for something else.
    if entity is not None and entity.position.file.startswith("<") and not entity.is_defined:
        entity = entity if compatible(entity.declared.type, declared.type) and not is_static else None
    if entity is None:
        entity = site.file.entities[name] = Entity(name, site.file, declared, site.place(node), internal=is_static)
        return entity
    if not compatible(entity.declared.type, declared.type):
        if site.file.is_read and not entity.is_defined and isinstance(declared.type, Function):
            return entity  # the earlier one may be implicit; the call is checked against the definition
        raise Invalid(f"the declarations of {name} disagree")
    inherits = "extern" in node.storage or isinstance(declared.type, Function)
    if is_static != entity.internal and (is_static or not inherits):
        raise Invalid(f"{name} is declared both static and not")
    if not (site.file.is_read and entity.is_defined):
        entity.declared = Qualified(composite(entity.declared.type, declared.type), declared.qualifiers)
    return entity


def _define_object(node: c_ast.Decl, entity: Entity, site: Site) -> None:
    if entity.declared.type is VOID:
        raise Invalid(f"{node.name} is declared void")
    if node.init is None:
        if not entity.is_defined:
            entity.is_defined, entity.position = True, site.place(node)
        return
    _give_source(entity, node, node.init, site)
    kind: CType = entity.declared.type
    # Otherwise the initialiser is read only if the object is used, unless it declares a tag or an enumerator.
    if (isinstance(kind, Array) and kind.length is None) or _is_const_number(entity.declared) or _declares(node.init):
        try:
            kind, initialiser = read_initialiser(node.init, kind, site._replace(is_static=True))
        except NotModelled as failure:
            entity.obstacle = str(failure)
            return
        entity.declared = entity.declared._replace(type=kind)
        entity.value = _known_value(entity.declared, initialiser, site)


def _declares(node: c_ast.Node) -> bool:
    return (isinstance(node, TAGGED) and has_body(node)) or any(_declares(child) for child in node)


def _give_source(entity: Entity, node: c_ast.Decl, source: c_ast.Node, site: Site) -> None:
    if entity.source is not None and not entity.is_only_inlined:
        raise Invalid(f"{node.name} is defined twice")
    entity.is_defined, entity.position, entity.source = True, site.place(node), (source, site.scope.nested())


def _function_definition(node: c_ast.FuncDef, site: Site) -> None:
    declared, attributes = declaration(node.decl, site, [])
    kind = declared.type
    if not isinstance(kind, Function) or not isinstance(node.decl.type, c_ast.FuncDecl):
        raise Invalid(f"{node.decl.name} has a body, but is not a function")
    entity = _with_linkage(node.decl, declared, attributes, site)
    _give_source(entity, node.decl, node, site)
    entity.is_only_inlined = attributes.gnu_inline and "extern" in node.decl.storage
    known = entity.declared.type
    if kind.parameters is None and isinstance(known, Function):
        # An old-style definition takes its arguments as an earlier prototype says, or else promoted.
        taken = tuple(promoted_argument(symbol.type) for symbol in old_style_parameters(node, site.nested(), []))
        if known.parameters is None:
            entity.declared = Qualified(Function(kind.result, taken, variadic=False))
        elif len(known.parameters) != len(taken):
            raise Invalid(f"the declarations of {entity.name} disagree")


def old_style_parameters(node: c_ast.FuncDef, site: Site, prelude: Prelude) -> list[Symbol]:
    """Declares them in the site's scope, with the types that the body sees."""
    typed = {symbol.name: symbol for symbol in parameters(node.param_decls or [], site, prelude)}
    symbols = []
    for name in node.decl.type.args or ():
        if name.name not in typed:
            if site.scope.own(name.name) is not None:
                raise Invalid(f"{name.name} is declared twice")
            typed[name.name] = Symbol(name.name, INT, Storage.AUTOMATIC, site.place(name), INT.size)
            site.scope.bind(name.name, typed[name.name], is_object=True)
        symbols.append(typed.pop(name.name))
    if typed:
        raise Invalid(f"{next(iter(typed))} is not a parameter")
    return symbols
