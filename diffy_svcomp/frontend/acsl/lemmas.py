"""A lemma as a program. Nothing rests on a lemma, so one that is not proved costs no function its proof."""

from __future__ import annotations

from functools import partial

from diffy_svcomp.frontend.acsl import nodes
from diffy_svcomp.frontend.acsl.code import Code
from diffy_svcomp.frontend.acsl.contracts import claim_of, code_at
from diffy_svcomp.frontend.acsl.drivers import ENTRY
from diffy_svcomp.frontend.acsl.formulas import Formula, tests
from diffy_svcomp.frontend.acsl.nodes import Unread
from diffy_svcomp.frontend.acsl.project import Lemma, Project
from diffy_svcomp.frontend.acsl.terms import Reader
from diffy_svcomp.frontend.acsl.values import Environment
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.specification import ARGUMENT
from diffy_svcomp.ir.program import Violation

_ROOM = 1 << 200  # bytes to each side of a pointer: a lemma holds of any memory, valid or not


def lemma_program(project: Project, lemma: Lemma) -> tree.Program:
    (clause, labels), site, logic = lemma
    code, pointers = code_at(clause.token, site, clause.name), list[tree.Symbol]()

    def read(reader: Reader) -> Formula:
        term = clause.terms[0]
        if len(labels) > 1:
            raise Unread("a lemma about several states", clause.token)
        if isinstance(term, nodes.Binder) and term.token.text == "\\forall":
            kinds = {parameter: reader.type(parameter.type) for parameter in term.parameters}
            pointers.extend(
                code.variable(each.name, kind) for each, kind in kinds.items() if isinstance(kind, ctype.Pointer)
            )
            for symbol in pointers:
                reader = reader.knowing(symbol.name, partial(code.load, symbol))
            others = tuple(each for each, kind in kinds.items() if not isinstance(kind, ctype.Pointer))
            term = nodes.Binder(term.token, others, term.body)
        formula = reader.predicate(term)
        if any(map(_is_about_addresses, (node for test in tests(formula) for node in tree.nodes(test.condition)))):
            raise Unread("a lemma about where pointers lie", clause.token)
        return formula

    environment = Environment(site, code, {}, dict.fromkeys(("Here", *labels)))
    claim = claim_of(clause, Reader(logic, environment), clause.name, read)
    statements = [*(code.declare(symbol, _memory(code)) for symbol in pointers), *claim.demanded(Violation.CALL)]
    kind = ctype.Function(ctype.VOID, (), variadic=False)
    program = project.reached_from(
        ENTRY, {ENTRY: tree.Definition(clause.name, kind, (), code.block(statements, pointers), code.position)}
    )
    if any(map(project.is_users, program.statics)):
        return program._replace(unsupported=(("a lemma about a global variable", code.position),))
    return program


def _memory(code: Code) -> tree.Expression:
    return code.call(ARGUMENT, code.model.pointer(ctype.VOID), *map(code.constant, (-_ROOM, _ROOM, 1)))


def _is_about_addresses(node: tree.Node) -> bool:
    if isinstance(node, tree.Compare | tree.Difference):
        return isinstance(node.left.type, ctype.Pointer)
    return isinstance(node, tree.FunctionAddress) and node.function.startswith("__diffy_")
