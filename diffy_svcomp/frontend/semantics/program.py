"""From the syntax trees of a program's files to the typed program."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from pycparser import c_ast

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.ctype import Function
from diffy_svcomp.frontend.semantics.declarations import declare
from diffy_svcomp.frontend.semantics.expressions import read_expression
from diffy_svcomp.frontend.semantics.failures import Invalid
from diffy_svcomp.frontend.semantics.initialisers import read_initialiser
from diffy_svcomp.frontend.semantics.linkage import Entity, File, Linker
from diffy_svcomp.frontend.semantics.model import data_model
from diffy_svcomp.frontend.semantics.records import SharedRecords
from diffy_svcomp.frontend.semantics.scopes import Scope
from diffy_svcomp.frontend.semantics.site import Annotator, Site
from diffy_svcomp.frontend.semantics.statements import read_block, read_definition
from diffy_svcomp.frontend.semantics.tree import Definition, Initialiser, Program, Storage, Symbol
from diffy_svcomp.frontend.syntax.parse import Unit
from diffy_svcomp.ir.program import Position
from diffy_svcomp.recursion import deep_recursion


def elaborate(units: Sequence[Unit], *, lp64: bool, roots: Iterable[str]) -> Program:
    """The functions named in `roots`, each under its name even if it is static, and all that they reach.

    Every declaration at file scope is read, but only the bodies and initialisers that are reached. A position
    has no file if it is in the first unit. Invalid C is an InputError.
    """
    with deep_recursion():
        elaborator = Elaborator(units, lp64=lp64)
        return elaborator.reached_from([elaborator.root(name) for name in roots])


class Elaborator:
    def __init__(self, units: Sequence[Unit], *, lp64: bool) -> None:
        self._model = data_model(lp64=lp64)
        self.linker = Linker(self._model, self._library_file)
        self._records = SharedRecords()
        self._library: dict[str, File | None] = {}
        self.files: list[File] = []
        for unit in units:
            self.linker.add(self._read(unit, in_library=False))

    def root(self, name: str) -> str:
        if self.linker.root(name) is None:
            raise InputError(f"the entry function {name} is not defined", self.files[0].unit.file)
        return name

    def reached_from(self, roots: Iterable[str | Symbol], annotator: Annotator | None = None) -> Program:
        functions: dict[str, Definition] = {}
        externals: dict[str, Function] = {}
        statics: dict[Symbol, Initialiser | None] = {}
        found: list[str | Symbol] = list(dict.fromkeys(roots))
        seen = set(found)
        for item in found:
            inside: list[tree.Node] = []
            if isinstance(item, Symbol):
                initialiser = statics[item] = self._initialiser(item)
                inside = [part.value for part in initialiser.parts] if initialiser else []
            elif (entity := self.linker.functions.get(item)) is None:
                continue  # the annotator's own
            elif entity.source is None:
                externals[item] = self.linker.function(entity)[1]
            else:
                node, scope = entity.source
                with _nesting_limit(entity.file, node.decl):
                    site = self.site(entity.file, scope)._replace(annotator=annotator)
                    functions[item] = read_definition(entity, node, site)
                inside = [functions[item].body]
            for mentioned in mentioned_in(inside):
                if mentioned not in seen:
                    seen.add(mentioned)
                    found.append(mentioned)
        unsupported = tuple(
            (construct, file.position(position)) for file in self.files for construct, position in file.unit.unmodelled
        )
        program = Program(functions, externals, statics, self._model.word)
        return program._replace(unsupported=(*unsupported, *self._beyond_models(program)))

    def _beyond_models(self, program: Program) -> Iterator[tuple[str, Position]]:
        """The uses that the models of `va_list` and of the library do not cover."""
        if any(definition.type.variadic for definition in program.functions.values()):
            from diffy_svcomp.frontend.semantics.varargs import escaping_lists

            yield from escaping_lists(program, self._model.va_record)
        if any(definition.in_library for definition in program.functions.values()):
            from diffy_svcomp.frontend.semantics.comparisons import comparisons_with_effects

            yield from comparisons_with_effects(program)

    def site(self, file: File, scope: Scope) -> Site:
        return Site(read_expression, read_block, self._model, self.linker, self._records, file, scope)

    def _read(self, unit: Unit, *, in_library: bool) -> File:
        while True:
            file = File(unit, len(self.files), in_library=in_library)
            site = self.site(file, file.scope)
            self._records.start_file()
            try:
                for node in unit.ast.ext:
                    with _nesting_limit(file, node):
                        declare(node, site)
            except InputError:
                if not self._records.clashed:
                    raise
            if not self._records.clashed:
                file.is_read = True
                self.files.append(file)
                return file

    def _library_file(self, name: str) -> File | None:
        if name not in self._library:
            from diffy_svcomp.frontend.library import unit_defining

            unit = unit_defining(name, lp64=self._model.lp64)
            self._library[name] = None if unit is None else self._read(unit, in_library=True)
        return self._library[name]

    def _initialiser(self, symbol: Symbol) -> Initialiser | None:
        entity = self.linker.objects[symbol]
        if not isinstance(entity, Entity):
            return entity
        if entity.source is None:
            return Initialiser((), zeroed=True) if entity.is_defined else None
        node, scope = entity.source
        # What the initialiser declares is in the file's scope already.
        scope.specified = entity.file.scope.specified
        try:
            with _nesting_limit(entity.file, node):
                return read_initialiser(node, symbol.type, self.site(entity.file, scope)._replace(is_static=True))[1]
        except Invalid as failure:
            raise entity.file.error(str(failure), entity.position) from None


@contextmanager
def _nesting_limit(file: File, node: c_ast.Node) -> Iterator[None]:
    try:
        yield
    except RecursionError:
        cause = f"the code is past the nesting limit of {sys.getrecursionlimit():,} calls"
        raise file.error(cause, file.unit.position(node)) from None


def mentioned_in(roots: Iterable[tree.Node]) -> Iterator[str | Symbol]:
    """The functions and static objects."""
    for root in roots:
        for node in tree.nodes(root):
            if isinstance(node, tree.FunctionAddress):
                yield node.function
            elif isinstance(node, tree.Name) and node.symbol.storage is not Storage.AUTOMATIC:
                yield node.symbol
