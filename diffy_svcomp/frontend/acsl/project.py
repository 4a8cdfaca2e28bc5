"""The files of a project with their annotations: every function typed, and every contract in its place."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from diffy_svcomp.frontend.acsl import callees
from diffy_svcomp.frontend.acsl.bodies import Bodies, Note, leads_to_pointers
from diffy_svcomp.frontend.acsl.code import Code
from diffy_svcomp.frontend.acsl.contracts import Claim, Contract, Reading, code_at, not_read
from diffy_svcomp.frontend.acsl.formulas import tests
from diffy_svcomp.frontend.acsl.grammar import parse_annotation
from diffy_svcomp.frontend.acsl.lines import runs, without_directives
from diffy_svcomp.frontend.acsl.logic import FileLogic
from diffy_svcomp.frontend.acsl.nodes import GHOST_CODE, Axiom, Behaviour, Content, Keyword, Unread
from diffy_svcomp.frontend.acsl.statics import Linkage, hides_code, modified_statics
from diffy_svcomp.frontend.acsl.values import malformed
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.failures import NotModelled
from diffy_svcomp.frontend.semantics.linkage import Entity, File
from diffy_svcomp.frontend.semantics.model import Model
from diffy_svcomp.frontend.semantics.program import Elaborator, mentioned_in
from diffy_svcomp.frontend.semantics.prototypes import prototype
from diffy_svcomp.frontend.semantics.scopes import Alias
from diffy_svcomp.frontend.semantics.signatures import at_file_scope, function_declared, typedef_names
from diffy_svcomp.frontend.semantics.site import Site
from diffy_svcomp.frontend.semantics.specification import Moment, Recall, Remember
from diffy_svcomp.frontend.semantics.tree import Definition, Symbol
from diffy_svcomp.frontend.startup import START, startup_function
from diffy_svcomp.frontend.syntax.annotations import Annotation, Standing
from diffy_svcomp.frontend.syntax.parse import Unit
from diffy_svcomp.ir.program import Position, Violation
from diffy_svcomp.recursion import deep_recursion


class Function(NamedTuple):
    """One that the project's files define."""

    key: str
    name: str
    position: Position
    file: int  # the number of its unit
    in_header: bool
    obstacle: str = ""  # why it cannot be read


class Lemma(NamedTuple):
    axiom: Axiom
    site: Site
    logic: FileLogic

    @property
    def position(self) -> Position:
        return code_at(self.axiom.clause.token, self.site, "").position


class Project:
    """What is asked of it may be read only then, and what is malformed is an InputError."""

    def __init__(self, units: Sequence[Unit], *, lp64: bool) -> None:
        self.units = tuple(units)
        self.contracts: dict[str, list[Contract]] = {}
        self.functions: list[Function] = []
        self.lemmas: list[Lemma] = []
        self.obstacles: list[Claim] = []  # annotations that bear on every function, and have no meaning here
        self.annotations: list[list[tuple[list[Annotation], Content]]] = []  # of each unit, with their comments
        self._logics: dict[File, FileLogic] = {}
        self._inner: dict[tuple[object, Standing], list[Note]] = {}
        self._seen: set[tuple[str, int, int]] = set()
        self._mentioned: dict[tree.Scope, list[str | Symbol]] = {}
        with deep_recursion():
            self._elaborator = Elaborator(units, lp64=lp64)
            self._files = list(self._elaborator.files)
            for file in self._files:
                self._read_annotations(file)
                self.functions += self._defined_in(file)
            bodies = Bodies(self._inner, self._logics)
            readable = [function.key for function in self.functions if not function.obstacle]
            # An initialiser that no function needs may still give away the address of a static.
            self._objects = [self._elaborator.linker.users_object(each) for each in self._defined_objects()]
            self.program = self._elaborator.reached_from([*readable, *filter(None, self._objects)], bodies)
            self.plain = {
                key: self._completed(key, function, bodies) for key, function in self.program.functions.items()
            }
            self._refuse_strays()
            self._assertions = bodies.assertions
            self._statics = dict(self.program.statics)
            self._guarded: dict[str, Definition] = {}
            for key in self.contracts:
                self._read_once(key)

    @property
    def model(self) -> Model:
        return self.site(self._files[0]).model

    def site(self, file: File) -> Site:
        return self._elaborator.site(file, file.scope)

    def _read_annotations(self, file: File) -> None:
        site, outermost = self.site(file), at_file_scope(file.unit)
        parsed = [(run, _parsed(run, file)) for run in runs(file.unit.annotations)]
        self.annotations.append(parsed)
        axioms = [axiom for _, content in parsed for axiom in content.axioms]
        functions = [function for _, content in parsed for function in content.functions]
        has_ghosts = any(each.construct == GHOST_CODE for _, content in parsed for each in content.unread)
        logic = self._logics[file] = FileLogic(site, functions, axioms, has_ghosts=has_ghosts)
        for (annotation, *_), content in parsed:
            start = annotation.comment.start
            is_first = start[1:4] not in self._seen  # a header is read with each file that includes it
            self._seen.add(start[1:4])
            self.obstacles += [not_read(unread, site, "") for unread in content.binds_all]
            lemmas = [axiom for axiom in content.axioms if axiom.clause.keyword is Keyword.LEMMA and is_first]
            self.lemmas += [Lemma(axiom, site, logic) for axiom in lemmas]
            if not (content.behaviours or content.unread):
                continue
            declared = function_declared(annotation.node) if annotation.standing is Standing.BEFORE else None
            if declared and annotation.node in outermost:
                self._add_contract(file, logic, content, *declared)
            elif annotation.node in outermost and annotation.standing is not Standing.ELSEWHERE:
                if content.behaviours:
                    raise malformed(start, "a contract must stand right before a function")
                self.obstacles += [not_read(each, site, "") for each in content.unread if each.construct != GHOST_CODE]
            else:
                position = file.position(annotation.position)
                self._inner.setdefault((annotation.node, annotation.standing), []).append(Note(content, position))

    def _add_contract(
        self, file: File, logic: FileLogic, content: Content, name: str, parameters: tuple[str, ...]
    ) -> None:
        for clause in content.clauses:
            if clause.in_loop or clause.keyword in (Keyword.ASSERT, Keyword.VARIANT):
                raise malformed(clause.token, "this belongs inside a function")
        try:
            key, _ = self._elaborator.linker.function(file.entities[name])
        except NotModelled:  # each call of it says so
            return
        known = self.contracts.setdefault(key, [])
        if all(_wording(content.behaviours) != _wording(each.behaviours) for each in known):
            known.append(Contract(name, parameters, content.behaviours, content.unread, self.site(file), logic))

    def _defined_in(self, file: File) -> Iterable[Function]:
        for name, entity in file.entities.items():
            if entity.is_defined and isinstance(entity.declared.type, ctype.Function):
                in_header = entity.position.file not in ("", file.unit.file)
                try:
                    key, _ = self._elaborator.linker.function(entity)
                except NotModelled as failure:
                    yield Function(name, name, entity.position, file.number, in_header, str(failure))
                    continue
                if self._elaborator.linker.functions[key] is entity:
                    yield Function(key, name, entity.position, file.number, in_header)

    def _defined_objects(self) -> list[Entity]:
        entities = (entity for file in self._files for entity in file.entities.values() if entity.is_defined)
        return [entity for entity in entities if not isinstance(entity.declared.type, ctype.Function)]

    def _completed(self, key: str, function: Definition, bodies: Bodies) -> Definition:
        """With the moment of its entry, and a stop for each annotation in it that has no place in the code."""
        file = self._elaborator.linker.functions[key].file
        entry = bodies.entries.get((file, function.name))
        start: list[tree.Statement] = [] if entry is None else [Remember(function.position, entry)]
        for place in self._inner.keys() - bodies.placed:
            for _, position in self._inner[place]:
                if _is_inside(position, function):
                    start.append(tree.Evaluate(position, tree.Unmodelled(position, ctype.INT, "ACSL in this place")))
        for loop, position in bodies.framed.get((file, function.name), ()):
            if self._calls_change_more(loop):
                construct = "ACSL: loop assigns of a loop whose calls may change statics that it cannot see"
                start.append(tree.Evaluate(position, tree.Unmodelled(position, ctype.UNBOUNDED, construct)))
        return callees.starting_with(function, start) if start else function

    def _calls_change_more(self, loop: tree.Loop) -> bool:
        """Whether the functions that it may call could change what its `loop assigns` does not look at."""
        functions = self.program.functions
        called = [item for item in mentioned_in([loop]) if isinstance(item, str) and item in functions]
        for key in called:
            inside = mentioned_in([functions[key].body])
            called += {item for item in inside if isinstance(item, str) and item in functions} - {*called}
        code = [functions[key].body for key in called]
        statics = {item for item in mentioned_in(code) if isinstance(item, Symbol) and self.is_users(item)}
        hidden = (statics & modified_statics(code)).difference(loop.visible)
        return bool(hidden) or any(leads_to_pointers(symbol.type, 0) for symbol in statics)

    def _refuse_strays(self) -> None:
        """Clauses inside a declaration would belong to no function, and so never be checked."""
        for (_, standing), notes in self._inner.items():
            for content, position in notes if standing is Standing.ELSEWHERE else ():
                is_held = any(_is_inside(position, function) for function in self.plain.values())
                if content.clauses and not is_held:
                    raise malformed(content.clauses[0].token, "a contract must stand right before a function")

    def signature(self, key: str) -> ctype.Function:
        return self.plain[key].type if key in self.plain else self._elaborator.linker.function(self._entity(key))[1]

    def _entity(self, key: str) -> Entity:
        return self._elaborator.linker.functions[key]

    def _read_once(self, key: str) -> None:
        """So that a malformed contract is reported before anything is checked."""
        kind, code = self.signature(key), Code(self._entity(key).position, self.model)
        parameters = [code.variable("", parameter) for parameter in kind.parameters or ()]
        result = None if kind.result is ctype.VOID else code.variable("", kind.result)
        reading = Reading(self.contracts[key], parameters, result, Moment("entry"))
        for keyword in (Keyword.REQUIRES, Keyword.ENSURES, Keyword.EXITS, Keyword.TERMINATES):
            reading.claims(keyword)
        reading.coverage()
        reading.assigns()
        list(reading.measures())

    def by_contract(self, key: str, *, may_exit: bool = False) -> Definition:
        entity, kind = self._entity(key), self.signature(key)
        return callees.by_contract(entity.name, kind, self.contracts[key], entity.position, may_exit=may_exit)

    def without_body(self, program: tree.Program) -> list[str]:
        """The functions in it that are known only by their contracts."""
        return [key for key in program.functions if key in self.contracts and key not in self.plain]

    def axioms_in(self, program: tree.Program) -> list[str]:
        """The names of those that define the logic functions in it."""
        defined = [pair for logic in self._logics.values() for pair in logic.defining_axioms.items()]
        nodes = (node for function in program.functions.values() for node in tree.nodes(function.body))
        gaps = {node.construct for node in nodes if isinstance(node, tree.Unmodelled)} if defined else ()
        return list(dict.fromkeys(name for gap, names in defined if gap in gaps for name in names))

    def callee(self, key: str) -> Definition | None:
        """What a call runs: the body after the preconditions, or for want of one the contract."""
        if key not in self.contracts or (key not in self.plain and prototype(key, self.model)):
            generated = (logic.generated[key] for logic in self._logics.values() if key in logic.generated)
            return self.plain.get(key) or next(generated, None)
        if key not in self._guarded:
            self._guarded[key] = (
                callees.guarded(self.plain[key], self.contracts[key]) if key in self.plain else self.by_contract(key)
            )
        return self._guarded[key]

    def reached_from(self, key: str, own: Mapping[str, Definition], ghosts: Iterable[Symbol] = ()) -> tree.Program:
        """The part of the program that one function needs. `own` are used in place of the project's functions."""
        functions: dict[str, Definition] = {}
        statics: dict[Symbol, tree.Initialiser | None] = dict.fromkeys(ghosts, tree.Initialiser((), zeroed=True))
        found: dict[str | Symbol, None] = {key: None}
        pending: list[str | Symbol] = [key]
        for item in pending:
            inside: Iterable[str | Symbol] = ()
            if isinstance(item, Symbol) and item not in statics:
                if item not in self._statics:  # only an annotation names it
                    more = self._elaborator.reached_from([item])
                    self._statics = {**more.statics, **self._statics}
                    self.plain = {**more.functions, **self.plain}
                initialiser = statics[item] = self._statics[item]
                inside = mentioned_in([part.value for part in initialiser.parts] if initialiser else [])
            elif isinstance(item, str) and (function := own.get(item) or self.callee(item)):
                functions[item] = function
                if function.body not in self._mentioned:
                    self._mentioned[function.body] = list(mentioned_in([function.body]))
                inside = self._mentioned[function.body]
            for new in inside:
                if new not in found:
                    found[new] = None
                    pending.append(new)
        externals = {
            name: kind for name, kind in self.program.externals.items() if name in found and name not in functions
        }
        return self.program._replace(functions=functions, externals=externals, statics=statics)

    def started_at_main(self) -> tuple[tree.Program, str]:
        """The program, and its entry."""
        start = startup_function(self.plain["main"], lp64=self.model.lp64)
        entry = "main" if start is None else START
        program = self.reached_from(entry, {} if start is None else {START: start})
        return program._replace(
            unsupported=(*program.unsupported, *((f"ACSL: {each.text}", each.code.position) for each in self.obstacles))
        ), entry

    def inner_claim_at(self, position: Position, violation: Violation) -> tuple[Claim, list[Symbol], Position] | None:
        """An assertion, or a callee's precondition: with the objects that it names, and where C could check it."""
        if violation is Violation.CALL and position in self._assertions:
            claim, place = self._assertions[position]
            nodes = [node for test in tests(claim.formula) for node in tree.nodes(test.condition)]
            if any(isinstance(node, Recall) and node.moment for node in nodes):
                return None
            named = (node.source for node in nodes if isinstance(node, Recall))
            symbols = [each.symbol for source in named for each in tree.nodes(source) if isinstance(each, tree.Name)]
            return claim, [symbol for symbol in symbols if symbol.position != position], place
        for key in self.contracts.keys() & self.plain.keys() if violation is Violation.REQUIRES else ():
            parameters, brace = self.plain[key].parameters, self.plain[key].body.position
            for claim in Reading(self.contracts[key], parameters, None, Moment("entry")).claims(Keyword.REQUIRES):
                if claim.code.position == position:
                    return claim, list(parameters), brace._replace(column=brace.column + 1)
        return None

    def typedefs(self, unit: Unit) -> dict[ctype.Record, str]:
        """The names that a file has for structs."""
        scope = next(file.scope for file in self._files if file.unit is unit)
        meanings = ((name, scope.meaning(name)) for name in typedef_names(unit))
        kinds = ((name, meaning.declared.type) for name, meaning in meanings if isinstance(meaning, Alias))
        return {kind: name for name, kind in kinds if isinstance(kind, ctype.Record)}

    def is_users(self, symbol: Symbol) -> bool:
        return symbol.storage is tree.Storage.STATIC and not symbol.position.file.startswith("<")

    def is_library_state(self, symbol: Symbol) -> bool:
        """Such as `errno`, which a caller may leave with any value."""
        is_number = isinstance(symbol.type, ctype.Integer) and not symbol.read_only
        return is_number and not self.is_users(symbol) and self.linkage(symbol) is Linkage.EXTERNAL

    def linkage(self, symbol: Symbol) -> Linkage:
        entity = self._elaborator.linker.objects.get(symbol)
        if not isinstance(entity, Entity):
            return Linkage.NONE
        return Linkage.INTERNAL if entity.internal else Linkage.EXTERNAL

    def may_change(self, static: Symbol) -> bool:
        """Whether a call may find it with another value than its first."""
        if static.read_only:
            return False
        is_exposed = self.linkage(static) is Linkage.EXTERNAL or "volatile" in static.qualifiers.words
        return is_exposed or self._modified is None or static in self._modified

    @cached_property
    def _modified(self) -> set[Symbol] | None:
        """The statics that some code of the project may change. None if some of that code could not be read."""
        own = [function.body for function in self.plain.values() if not function.in_library]
        values = [part.value for each in self.program.statics.values() if each for part in each.parts]
        is_unread = None in self._objects or any(function.obstacle for function in self.functions)
        if is_unread or any(map(hides_code, (*own, *values))):
            return None
        return modified_statics([*(function.body for function in self.plain.values()), *values])


def _wording(behaviours: Iterable[Behaviour]) -> list[tuple[object, str]]:
    """The same for a header's contract in two files, unless their macros differ."""
    return [(clause.token[1:4], clause.text) for behaviour in behaviours for clause in behaviour.clauses]


def _is_inside(position: Position, function: Definition) -> bool:
    first, last = function.position, function.body.end
    return position.file == last.file and first.line <= position.line <= last.line


def _parsed(run: Sequence[Annotation], file: File) -> Content:
    try:
        tokens = [token for annotation in run for token in without_directives(annotation).tokens()]
    except Unread as unread:
        return Content(unread=(unread,))
    return parse_annotation(tokens, run[0].comment.start, lambda name: isinstance(file.scope.meaning(name), Alias))
