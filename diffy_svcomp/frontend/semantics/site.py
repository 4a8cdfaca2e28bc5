"""A place in the program, with all that is needed to read the C that stands there."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol

from pycparser import c_ast

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.semantics.constants import required_integer
from diffy_svcomp.frontend.semantics.conversions import unknown, value_of
from diffy_svcomp.frontend.semantics.ctype import CType, Function, Integer
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled
from diffy_svcomp.frontend.semantics.linkage import File, Linker
from diffy_svcomp.frontend.semantics.model import Model
from diffy_svcomp.frontend.semantics.records import SharedRecords
from diffy_svcomp.frontend.semantics.scopes import Scope
from diffy_svcomp.frontend.semantics.tree import Case, Expression, Label, Loop, Statement, Storage, Symbol
from diffy_svcomp.ir.program import Position
from diffy_svcomp.ir.records import Frozen


class Frame(Frozen):
    """The function being read, and the labels that it has mentioned so far."""

    name: str
    type: Function
    labels: dict[str, Label]
    unplaced: dict[str, Position]  # the first goto to each label that has not been met
    own_names: dict[str, Symbol]  # `__func__` and its relatives
    obstacles: list[Statement]  # for what is not modelled, and acts wherever in the function it stands


class Cases(Frozen):
    """Those of the innermost switch so far."""

    type: Integer | None  # None: its value is not modelled
    ranges: list[tuple[Case, Position]]
    default: list[Label]
    obstacles: list[str]


class Annotator(Protocol):
    """Gives the code for the annotations inside functions."""

    def before(self, statement: c_ast.Node, site: Site) -> list[Statement]: ...

    def at_end(self, block: c_ast.Compound, site: Site) -> list[Statement]: ...

    def loop(self, statement: c_ast.Node, loop: Loop, site: Site) -> list[Statement]: ...


class Site(NamedTuple):
    """Types, initialisers, expressions and statements hold each other, so each reaches the later ones from here."""

    read_expression: Callable[[c_ast.Node, Site], Expression]
    read_block: Callable[[c_ast.Node, Site], Expression]  # a statement expression
    model: Model
    linker: Linker
    records: SharedRecords
    file: File
    scope: Scope
    frame: Frame | None = None
    cases: Cases | None = None
    in_loop: bool = False
    is_static: bool = False  # in the initialiser of a static object
    annotator: Annotator | None = None

    @property
    def function(self) -> str:
        return self.frame.name if self.frame else ""

    @property
    def at_file_scope(self) -> bool:
        return self.scope is self.file.scope

    def nested(self) -> Site:
        return self._replace(scope=self.scope.nested())

    def start(self, node: c_ast.Node) -> Position:
        return self.file.position(self.file.unit.start(node, self.function))

    def end(self, node: c_ast.Node) -> Position:
        return self.file.position(self.file.unit.end(node, self.function))

    def place(self, node: c_ast.Node) -> Position:
        """Of the name that a declaration declares."""
        return self.file.position(self.file.unit.position(node, self.function))

    def error(self, cause: Invalid | str, position: Position) -> InputError:
        return self.file.error(str(cause), position)

    def expression(self, node: c_ast.Node) -> Expression:
        """It may be an lvalue or a function. What is not modelled gives `Unmodelled`."""
        try:
            return self.read_expression(node, self)
        except NotModelled as failure:
            return unknown(self.start(node), str(failure))
        except Invalid as failure:
            raise self.error(failure, self.start(node)) from None

    def value(self, node: c_ast.Node) -> Expression:
        try:
            return value_of(self.read_expression(node, self), self.model)
        except NotModelled as failure:
            return unknown(self.start(node), str(failure))
        except Invalid as failure:
            raise self.error(failure, self.start(node)) from None

    def unevaluated(self, node: c_ast.Node) -> Expression:
        """An operand of which only the type counts, so it need not be constant."""
        return self._replace(is_static=False).expression(node)

    def constant(self, node: c_ast.Node) -> int:
        return required_integer(self.value(node), self.linker.values)

    def temporary(self, kind: CType, position: Position) -> Symbol:
        symbol = Symbol("", kind, Storage.AUTOMATIC, position, is_temporary=True)
        self.scope.symbols.append(symbol)
        return symbol
