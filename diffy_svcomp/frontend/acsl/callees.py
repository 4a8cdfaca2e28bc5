"""What a contract does to the calls of its function."""

from __future__ import annotations

from collections.abc import Sequence

from diffy_svcomp.frontend.acsl import regions
from diffy_svcomp.frontend.acsl.bodies import descent
from diffy_svcomp.frontend.acsl.claims import Claims
from diffy_svcomp.frontend.acsl.code import ARBITRARY, Code
from diffy_svcomp.frontend.acsl.contracts import Assigns, Claim, Contract, Reading
from diffy_svcomp.frontend.acsl.formulas import all_of, negated
from diffy_svcomp.frontend.acsl.nodes import Keyword
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.specification import Moment, Remember, Spoil
from diffy_svcomp.frontend.semantics.tree import Definition, Statement, Symbol
from diffy_svcomp.ir.program import Position, Violation


def starting_with(function: Definition, statements: Sequence[Statement]) -> Definition:
    body = tree.replaced(function.body, statements=(*statements, *function.body.statements))
    return Definition(function.name, function.type, function.parameters, body, function.position, function.in_library)


def _demands(reading: Reading) -> list[Statement]:
    return [statement for claim in reading.claims(Keyword.REQUIRES) for statement in claim.demanded(Violation.REQUIRES)]


def guarded(function: Definition, contracts: Sequence[Contract]) -> Definition:
    """It checks its preconditions, and then runs as it is."""
    return starting_with(function, _demands(Reading(contracts, function.parameters, None, Moment("entry"))))


def by_contract(
    name: str, kind: ctype.Function, contracts: Sequence[Contract], position: Position, *, may_exit: bool
) -> Definition:
    """It checks its preconditions, and then does anything that the contract allows.

    A contract without `exits` allows it to leave the program, which it does only with `may_exit`.
    """
    code = Code(position, contracts[0].site.model)
    names = [*contracts[0].parameters, *("",) * len(kind.parameters or ())]
    parameters = tuple(map(code.variable, names, kind.parameters or ()))
    result = None if kind.result is ctype.VOID else code.variable(f"{name}.result", kind.result)
    reading = Reading(contracts, parameters, result, Moment("entry"))
    statements = [*_demands(reading), *_endless(code, reading), Remember(position, reading.old)]
    statements += _changes(code, name, reading.assigns())
    exits = reading._replace(result=None).claims(Keyword.EXITS)
    if exits or may_exit:
        leave = code.evaluate(code.call("exit", ctype.VOID, code.call(ARBITRARY, ctype.INT)))
        statements.append(_perhaps(code, [*(each for claim in exits for each in claim.assumed()), leave]))
    if isinstance(kind.result, ctype.Pointer):
        statements.append(code.evaluate(code.unmodelled(f"the pointer that {name} returns by its contract")))
    statements += [] if result is None else [code.declare(result, None)]
    for claim in (*reading.unread(), *reading.claims(Keyword.ENSURES)):
        statements += [] if claim.text.startswith("check ") else claim.assumed()  # such a clause promises nothing
    statements.append(tree.Return(position, None if result is None else code.load(result)))
    return Definition(name, kind, parameters, code.block(statements, filter(None, [result])), position)


def _perhaps(code: Code, statements: Sequence[Statement]) -> Statement:
    return code.when(code.call(ARBITRARY, ctype.BOOL), statements)


def _endless(code: Code, reading: Reading) -> list[Statement]:
    """A call that `terminates` does not cover may go on for ever."""
    conditions = [claim.formula for claim in reading.claims(Keyword.TERMINATES)]
    if not conditions:
        return []
    loop = tree.Loop(code.position, None, code.block([]), None, True, ())
    return [_perhaps(code, [*Claims(code).assume(negated(all_of(*conditions))), loop])]


def _changes(code: Code, name: str, frames: Sequence[Assigns | Claim]) -> list[Statement]:
    """Those of the first behaviour that applies. A named one says more than the clauses outside any."""
    statements = [code.evaluate(code.unmodelled(f"a call of {name}, whose contract does not say what it assigns"))]
    for frame in frames:
        if isinstance(frame, Claim):
            return frame.assumed()
        spoil = [
            regions.each_location(frame.code, each, lambda cell: [Spoil(cell.position, cell)])
            for each in frame.locations
        ]
        statements = [code.when(Claims(frame.code).value(frame.guard), spoil, statements)]
    return statements


def measured(
    function: Definition, key: str, contracts: Sequence[Contract], ghosts: tuple[Symbol, Symbol]
) -> Definition:
    """It calls the function under `key`, and checks that `decreases` is below that of the call that it is in."""
    code = Code(function.position, contracts[0].site.model)
    parameters = tuple(code.variable(symbol.name, symbol.type) for symbol in function.parameters)
    own, text, measure = next(Reading(contracts, parameters, None, Moment("entry")).measures())
    saved = [code.variable(f"outer {ghost.name}", ghost.type) for ghost in ghosts]
    statements = [code.declare(copy, code.load(ghost)) for copy, ghost in zip(saved, ghosts, strict=True)]
    call = code.call(key, function.type.result, *map(code.load, parameters))
    result = None if call.type is ctype.VOID else code.variable("result", call.type)
    statements += [
        *descent(own, text, measure, *ghosts),
        code.evaluate(call) if result is None else code.declare(result, call),
    ]
    statements += [code.assign(ghost, code.load(copy)) for copy, ghost in zip(saved, ghosts, strict=True)]
    statements.append(tree.Return(code.position, None if result is None else code.load(result)))
    body = code.block(statements, [*saved, *filter(None, [result])])
    return Definition(function.name, function.type, parameters, body, function.position, in_library=True)
