"""From the syntax of statements and of a function's body to their typed trees."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

from pycparser import c_ast

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.conversions import condition, converted, mismatch, odd_width, promoted
from diffy_svcomp.frontend.semantics.ctype import INT, VOID, Floating, Function, Integer, Opaque
from diffy_svcomp.frontend.semantics.declarations import DECLARATIONS, declare, old_style_parameters
from diffy_svcomp.frontend.semantics.declarators import is_old_style, parameters, unmodelled_statement
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled
from diffy_svcomp.frontend.semantics.linkage import Entity
from diffy_svcomp.frontend.semantics.model import require_complete
from diffy_svcomp.frontend.semantics.numbers import wrapped
from diffy_svcomp.frontend.semantics.scopes import Linked
from diffy_svcomp.frontend.semantics.site import Cases, Frame, Site
from diffy_svcomp.frontend.semantics.tree import Expression, Label, Statement, Storage, Symbol
from diffy_svcomp.frontend.syntax.nodes import Range
from diffy_svcomp.ir.program import Position

MAX_VISIBLE = 256  # objects listed for one loop, so that the lists do not grow with the square of the program

_LABELS = (c_ast.Label, c_ast.Case, c_ast.Default)


def read_definition(entity: Entity, node: c_ast.FuncDef, site: Site) -> tree.Definition:
    """The site's scope is the function's own, and still empty."""
    kind = entity.declared.type
    assert isinstance(kind, Function)
    frame = Frame(entity.name, kind, {}, {}, {}, [])
    site = site._replace(frame=frame)
    position = site.place(node.decl)
    statements: list[Statement] = []
    symbols: list[Symbol] = []
    try:
        symbols = _parameters(node, kind, site, statements)
        for part in (kind.result, *(symbol.type for symbol in symbols)):
            require_complete(part)
    except NotModelled as failure:
        statements = [unmodelled_statement(position, str(failure))]
    except Invalid as failure:
        raise site.error(failure, position) from None
    statements += _sequence(node.body.block_items or (), site)
    for name, goto in frame.unplaced.items():
        raise site.error(f"there is no label {name}", goto)
    body = _scope(node.body, site, [*frame.obstacles, *statements])
    own = Function(kind.result, tuple(symbol.type for symbol in symbols), kind.variadic)
    return tree.Definition(entity.name, own, tuple(symbols), body, position, entity.file.in_library)


def _parameters(node: c_ast.FuncDef, kind: Function, site: Site, statements: list[Statement]) -> list[Symbol]:
    if not is_old_style(node.decl.type):
        return parameters(node.decl.type.args.params, site, statements)
    symbols, narrowings = [], []
    for inner, taken in zip(old_style_parameters(node, site, statements), kind.parameters or (), strict=True):
        if inner.type == taken or not isinstance(taken, Integer | Floating):
            symbols.append(inner)
            continue
        symbols.append(Symbol(inner.name, taken, Storage.AUTOMATIC, inner.position))
        value = converted(tree.Load(inner.position, taken, tree.Name(inner.position, taken, symbols[-1])), inner.type)
        narrowings.append(tree.Declare(inner.position, inner, tree.just(value)))
        site.scope.symbols.append(inner)
    statements[:0] = narrowings
    return symbols


def read_block(node: c_ast.Compound, site: Site) -> Expression:
    """A statement expression. Its value is that of its last statement, if that is an expression."""
    inner = site._replace(scope=site.scope.nested(), is_static=False)
    items = [item for item in node.block_items or () if not isinstance(item, c_ast.EmptyStatement)]
    statements = _sequence(items, inner)
    last = items[-1] if items else None
    while isinstance(last, c_ast.Label):
        last = last.stmt
    result = None
    if statements and isinstance(final := statements[-1], tree.Evaluate) and not isinstance(last, DECLARATIONS):
        result = final.expression
        statements.pop()
    kind = VOID if result is None else result.type
    return tree.After(site.start(node), kind, tuple(inner.scope.symbols), tuple(statements), result)


def _scope(node: c_ast.Node, site: Site, statements: list[Statement]) -> tree.Scope:
    if site.annotator and isinstance(node, c_ast.Compound):
        statements = [*statements, *site.annotator.at_end(node, site)]
    return tree.Scope(site.start(node), tuple(site.scope.symbols), tuple(statements), site.end(node))


def _sequence(items: Iterable[c_ast.Node], site: Site) -> list[Statement]:
    """A label and what follows it are two statements of one block."""
    statements: list[Statement] = []
    pending = list(items)[::-1]
    while pending:
        node = pending.pop()
        try:
            if site.annotator:
                statements += site.annotator.before(node, site)
            if isinstance(node, DECLARATIONS):
                statements += declare(node, site)
            elif isinstance(node, _LABELS):
                statements.append(tree.Mark(site.start(node), _label(node, site)))
                pending += [node.stmt] if isinstance(node, c_ast.Label) else reversed(node.stmts)
            elif not isinstance(node, c_ast.EmptyStatement):
                statements.append(_statement(node, site))
        except Invalid as failure:
            raise site.error(failure, site.start(node)) from None
    return statements


def _block(node: c_ast.Node, site: Site, statements: list[Statement]) -> Statement:
    """Each branch and loop is a block of its own in C, which matters only if something lives in it."""
    if len(statements) == 1 and not site.scope.symbols and not isinstance(statements[0], tree.Mark):
        return statements[0]
    return _scope(node, site, statements)


def _inner(node: c_ast.Node, site: Site) -> Statement:
    site = site.nested()
    return _block(node, site, _sequence([node], site))


def _statement(node: c_ast.Node, site: Site) -> Statement:
    position = site.start(node)
    match node:
        case c_ast.Compound() if node.coord.first == node.coord.index:  # not in parentheses
            site = site.nested()
            return _scope(node, site, _sequence(node.block_items or (), site))
        case c_ast.If():
            site = site.nested()
            test, then = condition(site.value(node.cond)), _inner(node.iftrue, site)
            otherwise = None if node.iffalse is None else _inner(node.iffalse, site)
            return _block(node, site, [tree.If(position, test, then, otherwise)])
        case c_ast.While() | c_ast.DoWhile() | c_ast.For():
            return _loop(node, position, site.nested())
        case c_ast.Switch():
            site = site.nested()
            return _block(node, site, [_switch(node, position, site)])
        case c_ast.Return():
            return _return(node, position, site)
        case c_ast.Goto():
            assert site.frame is not None
            if node.name not in site.frame.labels:
                site.frame.labels[node.name], site.frame.unplaced[node.name] = Label(node.name), position
            return tree.Goto(position, site.frame.labels[node.name])
        case c_ast.Break():
            if not site.in_loop and site.cases is None:
                raise Invalid("break is outside a loop or switch")
            return tree.Break(position)
        case c_ast.Continue():
            if not site.in_loop:
                raise Invalid("continue is outside a loop")
            return tree.Continue(position)
    return tree.Evaluate(position, site.value(node))


def _return(node: c_ast.Return, position: Position, site: Site) -> Statement:
    assert site.frame is not None
    result = site.frame.type.result
    if node.expr is None:
        return tree.Return(position, None)
    value = site.value(node.expr)
    if result is VOID:
        return tree.Scope(position, (), (tree.Evaluate(position, value), tree.Return(position, None)), site.end(node))
    return tree.Return(position, converted(value, result))


def _loop(node: c_ast.Node, position: Position, site: Site) -> Statement:
    first = getattr(node, "init", None)
    before = [] if first is None else _sequence(first.decls if isinstance(first, c_ast.DeclList) else [first], site)
    visible = _visible(site)
    is_do = isinstance(node, c_ast.DoWhile)
    body = _inner(node.stmt, site._replace(in_loop=True)) if is_do else None
    test = None if node.cond is None else condition(_in_header(node.cond, site))
    step = None if getattr(node, "next", None) is None else _in_header(node.next, site)
    body = body or _inner(node.stmt, site._replace(in_loop=True))
    loop = tree.Loop(position, test, body, step, not is_do, visible)
    return _block(node, site, [*before, *(site.annotator.loop(node, loop, site) if site.annotator else [loop])])


def _in_header(node: c_ast.Node, site: Site) -> Expression:
    """Compilers disagree on which loop a `break` in a statement expression leaves from here."""
    value = site._replace(in_loop=True).value(node)
    if any(isinstance(part, tree.Break | tree.Continue) for part in _outside_loops(value)):
        return tree.Unmodelled(value.position, INT, "break or continue in the head of a loop")
    return value


def _outside_loops(root: tree.Node) -> Iterable[tree.Node]:
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        if not isinstance(node, tree.Loop):
            pending += tree.children(node)


def _visible(site: Site) -> tuple[Symbol, ...]:
    symbols = []
    for name, meaning in site.scope.nearest_objects(MAX_VISIBLE).items():
        if isinstance(meaning, Symbol):
            symbols.append(meaning)
        elif isinstance(meaning, Linked) and (symbol := site.linker.users_object(site.file.entities[name])):
            symbols.append(symbol)
    return tuple(symbols)


def _switch(node: c_ast.Switch, position: Position, site: Site) -> Statement:
    value = site.value(node.cond)
    obstacles = [value.type.construct] if isinstance(value.type, Opaque) else []
    if not obstacles and not isinstance(value.type, Integer):
        raise mismatch("an integer is needed here", value)
    if odd_width(value):
        obstacles.append("switch on a bit-field that is wider than int")
    value = promoted(value)
    cases = Cases(value.type if isinstance(value.type, Integer) else None, [], [], obstacles)
    body = _inner(node.stmt, site._replace(cases=cases))
    ordered = sorted(cases.ranges, key=lambda entry: entry[0].low)
    for (lower, first), (higher, second) in pairwise(ordered):
        if higher.low <= lower.high:
            raise site.error("a switch has the same case twice", max(first, second))
    default = cases.default[0] if cases.default else None
    if obstacles:
        return tree.Switch(position, tree.Unmodelled(value.position, INT, obstacles[0]), (), default, body)
    return tree.Switch(position, value, tuple(case for case, _ in cases.ranges), default, body)


def _label(node: c_ast.Node, site: Site) -> Label:
    assert site.frame is not None
    if isinstance(node, c_ast.Label):
        if node.name in site.frame.labels and site.frame.unplaced.pop(node.name, None) is None:
            raise Invalid(f"there are two labels {node.name}")
        return site.frame.labels.setdefault(node.name, Label(node.name))
    if site.cases is None:
        raise Invalid("case or default is outside a switch")
    if isinstance(node, c_ast.Default):
        if site.cases.default:
            raise Invalid("a switch has two defaults")
        site.cases.default.append(Label("default"))
        return site.cases.default[0]
    label = Label("case")
    try:
        _add_case(node, label, site.cases, site)
    except NotModelled as failure:
        site.cases.obstacles.append(str(failure))
    return label


def _add_case(node: c_ast.Case, label: Label, cases: Cases, site: Site) -> None:
    ends = [
        site.constant(end)
        for end in ((node.expr.low, node.expr.high) if isinstance(node.expr, Range) else (node.expr,))
    ]
    if cases.type is not None:
        low, high = wrapped(ends[0], cases.type), wrapped(ends[-1], cases.type)
        if low <= high:
            cases.ranges.append((tree.Case(low, high, label), site.start(node)))
