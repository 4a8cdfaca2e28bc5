"""The project's functions as they are written, with the annotations that they have."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from diffy_svcomp.annotation import phrases
from diffy_svcomp.annotation.phrases import Phrase
from diffy_svcomp.frontend.acsl import nodes
from diffy_svcomp.frontend.acsl.axioms import definition_from, private
from diffy_svcomp.frontend.acsl.lines import without_directives
from diffy_svcomp.frontend.acsl.nodes import Keyword
from diffy_svcomp.frontend.acsl.project import Project
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.failures import NotModelled
from diffy_svcomp.frontend.semantics.linkage import File
from diffy_svcomp.frontend.semantics.program import Elaborator, mentioned_in
from diffy_svcomp.frontend.semantics.site import Site
from diffy_svcomp.frontend.syntax.annotations import Comment, Standing
from diffy_svcomp.frontend.syntax.tokens import Token
from diffy_svcomp.ir.program import Position

Spot = tuple[str, int, int]  # a file's path, a line and a column


class Behaviour(NamedTuple):
    assumes: tuple[Phrase, ...]
    requires: tuple[Phrase, ...]
    ensures: tuple[Phrase, ...]
    assigns: tuple[Phrase, ...] | None


class Contract(NamedTuple):
    parameters: tuple[str, ...]
    behaviours: tuple[Behaviour, ...]
    site: Site

    def constants(self) -> dict[int, Phrase]:
        """The numbers above 2 that it knows by the name of a macro."""
        clauses = (clause for behaviour in self.behaviours for part in behaviour for clause in part or ())
        atoms = (each for clause in clauses for each in phrases.inside(clause) if each.form is phrases.Form.ATOM)
        return {int(each.text): each for each in atoms if each.words and re.fullmatch(r"[3-9]|[1-9]\d+", each.text)}

    def frame(self) -> tuple[Phrase, ...] | None:
        """All that a call may assign."""
        general, *special = (behaviour.assigns for behaviour in self.behaviours)
        if general is not None or not special or None in special:
            return general
        return tuple(dict.fromkeys(location for each in special for location in each or ()))


class Definition(NamedTuple):
    """Of a logic function or a predicate."""

    declared: nodes.LogicFunction
    body: Phrase | None


class Source:
    """`Project` has turned annotations into code, so the functions are read again without them."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._elaborator = Elaborator(project.units, lp64=project.model.lp64)
        files = list(self._elaborator.files)
        self._sites = {file.number: self._elaborator.site(file, file.scope) for file in files}
        for entity in (entity for file in files for entity in file.entities.values()):
            if isinstance(entity.declared.type, ctype.Function):
                with suppress(NotModelled):
                    self._elaborator.linker.function(entity)  # which gives it its key
        self.program = self._elaborator.reached_from(each.key for each in project.functions if not each.obstacle)
        self._macros: dict[Spot, tuple[str, str]] = {}
        self._logic: dict[tuple[File, str], list[Definition]] = {}
        self._clauses: dict[Spot, dict[nodes.Clause, None]] = {}
        self._joints: dict[Spot, Spot] = {}
        for file in files:
            self._read_annotations(file)

    def _read_annotations(self, file: File) -> None:
        functions, axioms = list[nodes.LogicFunction](), list[nodes.Axiom]()
        seen_before = set(self._clauses)  # in a header that an earlier file includes too
        for run, content in self._project.annotations[file.number]:
            self._macros.update(macro for each in run for macro in _macros_in(each.comment))
            functions += content.functions
            axioms += content.axioms
            annotation = run[0]
            inner = [clause for clause in content.clauses if clause.in_loop or clause.keyword is Keyword.ASSERT]
            if inner and annotation.node is not None:
                edge = file.unit.end if annotation.standing is Standing.AT_END else file.unit.start
                if (spot := self.spot(file.position(edge(annotation.node)))) not in seen_before:
                    self._clauses.setdefault(spot, {}).update(dict.fromkeys(inner))
                if any(clause.in_loop for clause in inner):
                    has_variant = any(clause.keyword is Keyword.VARIANT for clause in inner)
                    tokens = [token for each in run for token in without_directives(each).tokens()]
                    self._joints[spot] = tokens[0 if has_variant else -1][1:4]
        for function in functions:
            definition = Definition(function, self._body(function, axioms))
            self._logic.setdefault((file, function.token.text), []).append(definition)

    def _body(self, function: nodes.LogicFunction, axioms: list[nodes.Axiom]) -> Phrase | None:
        if function.body is not None:
            return self.phrase(function.body)
        if (found := definition_from(function, axioms)) is None:
            return None
        names = {private(parameter.name): parameter.name for parameter in function.parameters}
        return phrases.renamed(phrases.bound_apart(self.phrase(found[0]), names.values()), names)

    def spot(self, position: Position) -> Spot:
        return position.file or self._project.units[0].file, position.line, position.column

    def phrase(self, node: nodes.Term) -> Phrase:
        return phrases.read(node, self._macro)

    def _macro(self, token: Token) -> str:
        name, value = self._macros.get(token[1:4], ("", ""))
        return name if value == token.text and value[:1].isdigit() else ""

    def site(self, key: str) -> Site:
        return self._sites[self._elaborator.linker.functions[key].file.number]

    def start(self, key: str) -> Position:
        """Of a function's definition."""
        entity = self._elaborator.linker.functions[key]
        assert entity.source is not None
        return entity.file.position(entity.file.unit.start(entity.source[0]))

    def logic(self, site: Site, name: str) -> list[Definition]:
        return self._logic.get((site.file, name), [])

    def clauses(self, position: Position, keyword: Keyword) -> list[tuple[Phrase, ...]]:
        """The terms of those that stand before the statement, or the closing brace, at this position."""
        found = self._clauses.get(self.spot(position), ())
        return [tuple(map(self.phrase, clause.terms)) for clause in found if clause.keyword is keyword]

    def joint(self, loop: Position) -> Spot | None:
        """Where clauses can join those that it has. Frama-C reads one annotation for a loop, with the variant last."""
        return self._joints.get(self.spot(loop))

    def contracts(self, key: str) -> list[Contract]:
        return [
            Contract(each.parameters, tuple(map(self._behaviour, each.behaviours)), self._sites[each.site.file.number])
            for each in self._project.contracts.get(key, ())
            if each.behaviours
        ]

    def _behaviour(self, behaviour: nodes.Behaviour) -> Behaviour:
        assumes, requires, ensures, assigns = (
            tuple(self.phrase(term) for clause in behaviour.of(keyword) for term in clause.terms)
            for keyword in (Keyword.ASSUMES, Keyword.REQUIRES, Keyword.ENSURES, Keyword.ASSIGNS)
        )
        locations = tuple(each for each in assigns if each != phrases.RESULT)
        return Behaviour(assumes, requires, ensures, locations if behaviour.of(Keyword.ASSIGNS) else None)

    def is_helper(self, key: str) -> bool:
        """Whether the project defines it, and gives it no contract."""
        function = self.program.functions.get(key)
        return function is not None and not function.in_library and key not in self._project.contracts

    def helpers(self, key: str) -> list[str]:
        """Those that a function calls, also through other helpers."""
        found = [key]
        for caller in found:
            named = dict.fromkeys(mentioned_in([self.program.functions[caller].body]))
            found += [each for each in named if isinstance(each, str) and self.is_helper(each) and each not in found]
        return found[1:]

    def has_loop(self, key: str) -> bool:
        return any(isinstance(node, tree.Loop) for node in tree.nodes(self.program.functions[key].body))


def _macros_in(comment: Comment) -> Iterator[tuple[Spot, tuple[str, str]]]:
    """Each use of a macro, with its name and its body."""
    start = comment.start
    for number, line in enumerate(comment.text.split("\n")):
        for word in re.finditer(r"[A-Za-z_]\w*", line):
            if (body := comment.macros.get(word[0])) is not None:
                column = word.start() + (1 if number else start.column)
                for _ in comment.macros:  # no chain of definitions is longer
                    if (body := body.removeprefix(word[0]).strip(" ()")) not in comment.macros:
                        break
                    body = comment.macros[body]
                yield (start.file, start.line + number, column), (word[0], body)
