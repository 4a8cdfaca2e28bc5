"""The state of one pass over the program, which all parts of the lowering share."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from pycparser import c_ast

from diffy_svcomp.frontend.legacy.arithmetic import Arithmetic, Overflow
from diffy_svcomp.frontend.legacy.ctype import CType, DataModel, is_variable_length
from diffy_svcomp.frontend.legacy.emitter import Emitter, Registry
from diffy_svcomp.frontend.legacy.failures import Invalid, NotModelled, TooRecursive
from diffy_svcomp.frontend.legacy.memory import Facts, Memory
from diffy_svcomp.frontend.legacy.pointers import Pointers
from diffy_svcomp.frontend.legacy.scopes import FileIndex, Locals, Scope
from diffy_svcomp.frontend.legacy.survey import Surveys
from diffy_svcomp.frontend.legacy.values import Lifetime, Object, Storage
from diffy_svcomp.frontend.syntax.parse import Unit
from diffy_svcomp.ir.program import Error, Position
from diffy_svcomp.ir.terms import TermTooLarge

if TYPE_CHECKING:
    from diffy_svcomp.frontend.legacy.calls import Calls
    from diffy_svcomp.frontend.legacy.declarations import Declarations
    from diffy_svcomp.frontend.legacy.declarators import Declarators
    from diffy_svcomp.frontend.legacy.expressions import Expressions
    from diffy_svcomp.frontend.legacy.statements import Statements

MAX_NODES = 500_000  # statements and expressions, after inlining
MAX_INDIRECT_NODES = 25_000  # those in calls through pointers, which cannot be counted before they are lowered
MAX_DEPTH = 1_000  # of statements and expressions inside each other, through calls too
MAX_RECURSIVE_NODES = 6_000  # those in recursive calls; past it, the depth of recursion is cut

_T = TypeVar("_T")


class Settings(NamedTuple):
    error_functions: Collection[str]
    overflow: Overflow
    malloc_may_fail: bool
    recursion_depth: int


class Source:
    """What does not change from one pass to the next."""

    def __init__(self, unit: Unit, *, lp64: bool) -> None:
        self.unit, self.model, self.index = unit, DataModel(lp64=lp64), FileIndex(unit.ast)
        self.surveys = Surveys(self.index.definitions)


class Findings:
    """What each pass hands to the next, so that a thing keeps its identity."""

    def __init__(self) -> None:
        self.registry, self.facts = Registry(), Facts()
        self.types: dict[Hashable, CType] = {}
        self.calls: dict[Hashable, int] = {}
        self.hoisted: dict[Lifetime | None, dict[Object, None]] = {}  # by block


class Restart(NamedTuple):
    """What a function's tail call of itself needs, to be a jump."""

    label: int
    parameters: dict[int, Object]  # by position


class Frame:
    """One inlined call. File scope has a frame with no function."""

    def __init__(
        self,
        number: int,
        function: str,
        callers: tuple[Position, ...],
        active: tuple[str, ...],
        *,
        is_indirect: bool = False,
    ) -> None:
        self.number, self.function, self.callers = number, function, callers
        self.active = active  # the functions that are running, this one last
        self.is_recursive = len(set(active)) < len(active)
        self.is_indirect = is_indirect  # it is inside a call through a pointer
        self.lifetime: Lifetime | None = None
        self.locals: Locals | None = None
        self.restart: Restart | None = None
        self.place_in_block: tuple[Sequence[c_ast.Node], int] = ((), 0)  # its items, and the current one's number


class Context:
    # These call each other as C's grammar does. `lower` connects them.
    calls: Calls
    declarations: Declarations
    declarators: Declarators
    expressions: Expressions
    statements: Statements

    def __init__(self, source: Source, findings: Findings, settings: Settings) -> None:
        self.unit, self.model, self.index, self.surveys = source.unit, source.model, source.index, source.surveys
        self.findings, self.settings = findings, settings
        self.file_frame = self.frame = Frame(0, "", (), ())
        self.file_scope = self.scope = Scope(None, None)
        self.node: c_ast.Node | None = None  # where a failure would be reported
        self.is_static = False  # a static object's initialiser is being lowered
        self.out = Emitter(findings.registry)
        self.memory = Memory(self.out, self.model, findings.facts)
        self._open_blocks: set[Hashable] = set()
        self.pointers = Pointers(self.out, self.model, self.memory, self._open_blocks)
        self.arithmetic = Arithmetic(self.out, settings.overflow, lambda: Error(self.out.position, self.frame.callers))
        self._depth = self._nodes = self._recursive_nodes = self._indirect_nodes = 0

    def key(self, node: c_ast.Node) -> Hashable:
        """Identifies this copy of the node, in every pass."""
        return self.frame.number, id(node)

    def position(self, node: c_ast.Node) -> Position:
        return self.unit.position(node, self.frame.function)

    def begin(self, node: c_ast.Node) -> None:
        """What is emitted next belongs to this statement."""
        self.out.position = self.unit.statement_start(node, self.frame.function)
        self.out.anchor = self.key(node)

    def descend(self, lower: Callable[[c_ast.Node], _T], node: c_ast.Node) -> _T:
        self._nodes += 1
        self._recursive_nodes += self.frame.is_recursive
        if self._recursive_nodes > MAX_RECURSIVE_NODES:
            raise TooRecursive
        outer, self.node = self.node, node
        if self._nodes > MAX_NODES:
            raise past_inlining_limit()
        self._indirect_nodes += self.frame.is_indirect
        if self._indirect_nodes > MAX_INDIRECT_NODES:
            raise past_inlining_limit(MAX_INDIRECT_NODES, " in calls through pointers")
        if self._depth >= MAX_DEPTH:
            raise past_nesting_limit()
        self._depth += 1
        try:
            result = lower(node)
        finally:
            self._depth -= 1
        self.node = outer
        return result

    def modelled(self, lower: Callable[[], _T]) -> _T | None:
        """Lower a full expression or a declaration. If that cannot be done, no run gets past it."""
        out = self.out
        start, was_reachable = len(out.body), out.reachable
        try:
            return lower()
        except (NotModelled, TermTooLarge) as failure:
            del out.body[start:]  # it may hold jumps to labels that never came
            out.reachable = was_reachable
            out.unsupported(str(failure))
            return None

    def in_block(self, node: c_ast.Node, lower: Callable[[], _T]) -> _T:
        lifetime = Lifetime(self.key(node), len(self._open_blocks), self.frame.number)
        outer, variables = self.scope, self.frame.locals
        self.scope = Scope(outer, lifetime)
        self._open_blocks.add(lifetime.key)
        try:
            for owner in self.findings.hoisted.get(lifetime, ()):
                self._add_local(owner)
                if not owner.unmodelled:
                    self.memory.reset(owner, zero=False)
            return lower()
        finally:
            self._open_blocks.remove(lifetime.key)
            self.scope, self.frame.locals = outer, variables

    def create(self, owner: Object) -> None:
        """An automatic object's definition is reached."""
        if owner.is_counted:
            self.hoist(owner)
        if owner not in self.findings.hoisted.get(owner.lifetime, ()):
            self._add_local(owner)

    def hoist(self, owner: Object) -> None:
        """From the next pass on, create it at the start of its block, as C does.

        It then keeps its address when its definition is reached again, and its value when that is jumped over.
        """
        if not is_variable_length(owner.type):
            hoisted = self.findings.hoisted.setdefault(owner.lifetime, {})
            self.memory.stale |= owner not in hoisted
            hoisted[owner] = None

    def _add_local(self, owner: Object) -> None:
        older = self.frame.locals
        self.frame.locals = Locals(owner, older, older.length + 1 if older else 1)
        self.memory.count_creation(owner)

    def in_frame(self, frame: Frame, lower: Callable[[], _T]) -> _T:
        out = self.out
        saved = self.frame, self.scope, out.position, out.anchor, out.repeats
        self.frame, self.scope = frame, self.file_scope
        try:
            return lower()
        finally:
            self.frame, self.scope, out.position, out.anchor, out.repeats = saved

    def at_file_scope(self, lower: Callable[[], _T]) -> _T:
        return self.in_frame(self.file_frame, lower)

    def object(self, key: Hashable, label: str, kind: CType, storage: Storage) -> Object:
        """The same object in every pass. An automatic one belongs to the current block."""
        objects = self.memory.facts.objects
        if key not in objects:
            objects[key] = Object(label, kind, storage, self.scope.lifetime if storage is Storage.AUTOMATIC else None)
            objects[key].repeats = self.out.repeats and storage in (Storage.AUTOMATIC, Storage.HEAP)
        elif storage is Storage.AUTOMATIC:
            objects[key].type = kind  # a length may have stopped being constant
        return objects[key]

    def temporary(self, node: c_ast.Node, label: str, kind: CType) -> Object:
        """Holds a value on its way through the expression at this node."""
        return self.object((self.key(node), "temporary", label), label, kind, Storage.AUTOMATIC)


def past_inlining_limit(limit: int = MAX_NODES, where: str = "") -> Invalid:
    return Invalid(f"the program is past the inlining limit of {limit:,} statements and expressions{where}")


def past_nesting_limit() -> Invalid:
    return Invalid(f"the code is past the nesting limit of {MAX_DEPTH:,} statements, expressions and calls")
