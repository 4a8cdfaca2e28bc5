"""A lemma as a program. Nothing rests on a lemma, so one that is not proved costs no function its proof."""

from __future__ import annotations

from functools import partial

from diffy_svcomp.frontend.acsl import nodes
from diffy_svcomp.frontend.acsl.claims import for_arbitrary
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

# A lemma holds of any memory, valid or not. So its pointers have room to each side for any index of a C type,
# and for small multiples of its integers. A read beyond that is not modelled.
_ROOM, _ROOM_PER_UNIT = 1 << 100, 1 << 20


def lemma_program(project: Project, lemma: Lemma) -> tree.Program:
    (clause, labels), site, logic = lemma
    code = code_at(clause.token, site, clause.name)
    pointers, integers = list[tree.Symbol](), list[tree.Symbol]()

    def read(reader: Reader) -> Formula:
        term = clause.terms[0]
        if len(labels) > 1:
            raise Unread("a lemma about several states", clause.token)
        if isinstance(term, nodes.Binder) and term.token.text == "\\forall":
            kinds = {parameter: reader.type(parameter.type) for parameter in term.parameters}
            pointers.extend(
                code.variable(each.name, kind) for each, kind in kinds.items() if isinstance(kind, ctype.Pointer)
            )
            integers.extend(code.variable(each.name) for each, kind in kinds.items() if kind is ctype.UNBOUNDED)
            known = {symbol.name: symbol for symbol in (*pointers, *integers)}
            for name, symbol in known.items():
                reader = reader.knowing(name, partial(code.load, symbol))
            others = tuple(each for each in kinds if each.name not in known)
            term = nodes.Binder(term.token, others, term.body)
        return reader.predicate(term)

    environment = Environment(site, code, {}, dict.fromkeys(("Here", *labels)))
    claim = claim_of(clause, Reader(logic, environment), clause.name, read)
    statements = [code.declare(symbol, _memory(code, integers)) for symbol in pointers]
    statements += claim.demanded(Violation.CALL)
    body = code.block([for_arbitrary(code, integers, [code.block(statements, pointers)])])
    kind = ctype.Function(ctype.VOID, (), variadic=False)
    program = project.reached_from(ENTRY, {ENTRY: tree.Definition(clause.name, kind, (), body, code.position)})
    if any(map(project.is_users, program.statics)):
        return program._replace(unsupported=(("a lemma about a global variable", code.position),))
    called = (function.body for key, function in program.functions.items() if key != ENTRY)
    said = (*(test.condition for test in tests(claim.formula)), *called)
    if any(_is_about_addresses(node) for each in said for node in tree.nodes(each)):
        return program._replace(unsupported=(("a lemma about where pointers lie", code.position),))
    return program


def _memory(code: Code, integers: list[tree.Symbol]) -> tree.Expression:
    room = code.constant(_ROOM)
    for symbol in integers:
        is_negative = code.compare(code.load(symbol), tree.Relation.LT, 0)
        magnitude = code.choice(is_negative, code.minus(0, code.load(symbol)), code.load(symbol))
        room = code.plus(room, code.times(_ROOM_PER_UNIT, magnitude))
    return code.call(ARGUMENT, code.model.pointer(ctype.VOID), code.minus(0, room), room, code.constant(1))


def _is_about_addresses(node: tree.Node) -> bool:
    if isinstance(node, tree.Compare | tree.Difference):
        return isinstance(node.left.type, ctype.Pointer)
    return isinstance(node, tree.FunctionAddress) and node.function.startswith("__diffy_")
