"""Code for any caller that meets the preconditions, with its pointers lying as one case says."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from diffy_svcomp.frontend.acsl import regions
from diffy_svcomp.frontend.acsl.claims import reads_memory
from diffy_svcomp.frontend.acsl.code import ARBITRARY, Code, fingerprint, is_primitive, pointee
from diffy_svcomp.frontend.acsl.contracts import Claim
from diffy_svcomp.frontend.acsl.formulas import Formula, Separated, Test, Valid, is_plain, split, tests
from diffy_svcomp.frontend.acsl.roots import Case, Inside, Lie, Root, follows, key_of
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.specification import ARGUMENT, Provide, Recall
from diffy_svcomp.frontend.semantics.tree import Expression, Operator, Relation, Statement, Symbol


class Block(NamedTuple):
    """The memory of a root that lies apart. The symbols hold its bounds, counted from the root in `unit` bytes."""

    allocation: tree.Call
    first: Symbol
    end: Symbol
    read_only: Symbol
    unit: int
    is_exact: bool  # it is just what the root's `validity` says

    def elements(self, code: Code, pointer: Expression) -> tuple[Expression, Expression]:
        """Its first index from the root, and the one after its last, for a pointer of any type."""
        size = ctype.constant_size(pointee(pointer)) or 1
        first, end = (code.load(bound) for bound in (self.first, self.end))
        if size == self.unit:
            return first, end
        end = code.plus(end, size - 1) if self.unit == 1 else end  # an element that is valid in part counts
        first, end = (code.arithmetic(Operator.DIVIDE, code.times(bound, self.unit), size) for bound in (first, end))
        return first, end


class Caller(NamedTuple):
    statements: list[Statement]
    symbols: list[Symbol]
    blocks: dict[Root, Block]
    order: list[Root]  # in which they are set
    deferred: list[Claim]  # preconditions that are not assumed


def caller(
    code: Code, parameters: Sequence[Symbol], requires: Sequence[Claim], case: Case, *, deferring: bool
) -> Caller:
    """The preconditions are assumed as early as they can be, since they say which reads are valid."""
    built = Caller([_arbitrary(code, symbol) for symbol in parameters], list(parameters), {}, _in_order(case), [])
    pending = [claim._replace(formula=part) for claim in requires for part in split(claim.formula, is_and=True)]

    if deferring:
        built.deferred.extend(part for part in pending if is_deferrable(part.formula))
        pending = [part for part in pending if not is_deferrable(part.formula)]

    def assume(parts: Sequence[Claim]) -> None:
        for part in parts:
            pending[:] = [other for other in pending if other is not part]
            built.statements.extend(_assumed(part))

    assume([part for part in pending if is_plain(part.formula) and not _needs_pointers(part.formula)])
    is_shared = any(root.parent is not None and _has_company(root.parent, case) for root in case)
    for number, root in enumerate(built.order):
        is_exact = root.validity is not None and not is_shared and not _has_company(root, case)
        is_exact = is_exact and _is_ready(root, built.order[:number])
        built.statements.extend(_provided(code, root, case, built, is_exact=is_exact))
        if root in built.blocks and is_exact:
            pending[:] = [part for part in pending if not _is_given(part.formula, root)]
        # Where two structs may be one, a pointer in them may yet be set again.
        settled = {fingerprint(each.lvalue) for each in built.order[: number + 1] if not (is_shared and each.parent)}
        ready = [part for part in pending if _pointers_in(test.condition for test in tests(part.formula)) <= settled]
        assume([part for part in ready if _is_about_addresses(part.formula) and not _is_about_validity(part.formula)])
        assume([part for part in ready if _is_about_validity(part.formula)])
    assume(sorted(pending, key=lambda part: not _is_about_validity(part.formula)))
    return built


def is_deferrable(formula: Formula) -> bool:
    return not is_plain(formula) and not _is_about_validity(formula)


def _arbitrary(code: Code, parameter: Symbol) -> Statement:
    kind = parameter.type
    if ctype.is_variably_modified(kind) or (
        isinstance(kind, ctype.Pointer) and isinstance(kind.pointee, ctype.Function)
    ):
        return code.evaluate(code.unmodelled("a parameter that points to a function, or to rows of variable length"))
    is_number = isinstance(kind, ctype.Integer | ctype.Floating)
    return code.declare(parameter, code.call(ARBITRARY, kind) if is_number else None)


def _assumed(part: Claim) -> list[Statement]:
    test = part.formula
    if isinstance(test, Test) and test.holds and isinstance(test.meaning, Separated):
        part = part._replace(formula=regions.separated(part.code, *test.meaning, quietly=True))
    return part.assumed()


def _needs_pointers(formula: Formula) -> bool:
    nodes = (node for test in tests(formula) for node in tree.nodes(test.condition))
    return reads_memory(formula) or any(
        isinstance(node, Expression) and isinstance(node.type, ctype.Pointer) for node in nodes
    )


def _is_about_validity(formula: Formula) -> bool:
    return any(isinstance(test.meaning, Valid) for test in tests(formula))


def _is_about_addresses(formula: Formula) -> bool:
    """Whether it only relates the pointers that are passed, as `first <= last` does."""
    nodes = (node for test in tests(formula) for node in tree.nodes(test.condition))
    is_simple = is_plain(formula) and not any(test.meaning for test in tests(formula))
    return is_simple and not any(
        isinstance(node, tree.Dereference | tree.Unmodelled) or (isinstance(node, tree.Call) and not is_primitive(node))
        for node in nodes
    )


def _is_given(formula: Formula, root: Root) -> bool:
    """Whether it holds of the root's exact block."""
    if not isinstance(formula, Test) or not formula.holds or not isinstance(formula.meaning, Valid):
        return False
    return root.validity is not None and follows(formula.meaning, root.validity)


def _pointers_in(code: Iterable[Expression]) -> set[object]:
    """The keys of those that it reads."""
    nodes = (node for expression in code for node in tree.nodes(expression))
    return {key_of(node) for node in nodes if isinstance(node, Recall) and isinstance(node.type, ctype.Pointer)}


def _has_company(root: Root, case: Case) -> bool:
    return isinstance(case[root], Inside) or any(isinstance(lie, Inside) and lie.host is root for lie in case.values())


def _needed(root: Root) -> set[object]:
    """The keys of the pointers that the bounds of its validity read through."""
    return set() if root.validity is None else _pointers_in(filter(None, root.validity.locations.span))


def _is_ready(root: Root, provided: Sequence[Root]) -> bool:
    return _needed(root) <= {fingerprint(each.lvalue) for each in provided if each is not root}


def _in_order(case: Case) -> list[Root]:
    """Each after its parent and its host, and if possible after those that its bounds read."""
    done: list[Root] = []
    while waiting := [root for root in case if root not in done]:
        hosts = {root: lie.host for root, lie in case.items() if isinstance(lie, Inside) and isinstance(lie.host, Root)}
        possible = [root for root in waiting if {root.parent, hosts.get(root)} <= {None, *done}] or waiting
        done.append(next((root for root in possible if _is_ready(root, done)), possible[0]))
    return done


def _provided(code: Code, root: Root, case: Case, built: Caller, *, is_exact: bool) -> list[Statement]:
    lie, statements = case[root], list[Statement]()
    if lie is Lie.NULL:
        value = code.null(root.lvalue.type)
    elif isinstance(lie, Inside):
        value = code.converted(_somewhere_in(code, lie, root.pointee), root.lvalue.type)
    else:
        first, end, read_only = symbols = [code.variable(name) for name in ("first", "end", "read only")]
        built.symbols.extend(symbols)
        values = _exact_block(code, root) if is_exact else _any_block(code)
        statements += map(code.declare, symbols, values)
        typed = root.validity.locations.pointer if is_exact and root.validity else root.lvalue
        unit = 1 if root.is_in_pieces else ctype.constant_size(pointee(typed)) or 1
        most = code.model.ptrdiff_t.high // unit  # no object is larger
        statements.append(code.assume(code.compare(code.minus(code.load(end), code.load(first)), Relation.LE, most)))
        bounds = (code.times(code.load(bound), unit) for bound in (first, end))
        allocation = code.call(ARGUMENT, code.model.pointer(ctype.VOID), *bounds, code.load(read_only))
        assert isinstance(allocation, tree.Call)
        built.blocks[root] = Block(allocation, first, end, read_only, unit, is_exact)
        value = code.converted(allocation, root.lvalue.type)
    provide = Provide(code.position, root.lvalue, value)
    if root.parent is None:
        return [*statements, provide]
    return [*statements, code.when(is_there(code, root), [provide])]


def is_there(code: Code, root: Root) -> Expression:
    """Whether the memory is valid that holds a root with a parent."""
    assert root.parent is not None
    holder = code.address(root.lvalue) if root.parent.is_in_pieces else code.recall(root.parent.lvalue, None)
    return regions.is_readable(code, holder)


def _exact_block(code: Code, root: Root) -> list[Expression]:
    assert root.validity is not None
    low, high = root.validity.locations.span
    return [code.integer(low or 0), code.plus(high or 0, 1), code.constant(not root.validity.for_writing)]


def _any_block(code: Code) -> list[Expression]:
    before, end = (code.call(ARBITRARY, code.model.ptrdiff_t) for _ in range(2))
    return [code.minus(0, before), end, code.call(ARBITRARY, ctype.BOOL)]


def _somewhere_in(code: Code, lie: Inside, wanted: ctype.CType) -> Expression:
    """A pointer to a part of the wanted type, with any subscripts on the way."""

    def anywhere(pointer: Expression) -> Expression:
        return code.element(pointer, code.call(ARBITRARY, code.model.ptrdiff_t))

    host = lie.host
    if isinstance(host, Symbol):
        lvalue = code.name(host)
    elif ctype.VOID in (host.pointee, wanted):
        lvalue = anywhere(code.converted(code.recall(host.lvalue, None), code.model.pointer(ctype.CHAR)))
    else:
        lvalue = anywhere(code.recall(host.lvalue, None))
    for member in (*lie.members, None):
        while isinstance(lvalue.type, ctype.Array) and (member is not None or lvalue.type != wanted):
            lvalue = anywhere(code.decayed(lvalue))
        lvalue = lvalue if member is None else code.field(lvalue, member)
    return code.address(lvalue)
