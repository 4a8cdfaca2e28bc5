"""Some run never ends: it comes to a set of states that it can never leave for good.

The interpreter runs the *stem*, to a loop's head or a procedure's entry in a state of the set. From any
such state the *lap* runs that loop or procedure with chosen inputs, and stops when it is back in the set.
Every other way to stop is an error of the lap: leaving the loop or returning, a failed assumption, any
undefined behaviour. So if the lap is safe, it either never ends or is followed by another. A lap that comes
back in a deeper activation is followed by one that never returns from it, whatever its callers would do.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from diffy_svcomp.ir.build import and_, conjuncts, not_
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import (
    Assign,
    Assume,
    Block,
    Body,
    Error,
    If,
    Input,
    Loop,
    Position,
    Program,
    Require,
    Statement,
    Violation,
    escapes,
    map_bodies,
    statements,
    transform,
    walk,
)
from diffy_svcomp.ir.runs import Feeds, Run
from diffy_svcomp.ir.terms import ZERO, Eq, Sum, Term, Var, const
from diffy_svcomp.kernel.certificates import Malformed, Outline
from diffy_svcomp.kernel.check import Rejection, first_rejection
from diffy_svcomp.kernel.execution import Execution
from diffy_svcomp.kernel.states import State
from diffy_svcomp.kernel.syntax import check_program, check_program_term
from diffy_svcomp.kernel.termination import Cycle, cycles
from diffy_svcomp.smt.session import Session


class Recurrence(NamedTuple):
    cycle: Cycle
    states: Term  # a formula over the program's variables
    choices: Mapping[int, int]  # what the Input at each site yields from the stem's end on; others yield anything
    outline: Outline  # for the lap. Its loops and calls are the program's
    feeds: Feeds  # for the stem
    steps: int


def check_divergence(program: Program, proof: Recurrence, session: Session, deadline: Deadline) -> Run | Rejection:
    """The stem's run, if the proof holds. It ends at an Error whose position is the cycle's."""
    try:
        check_program(program)
        check_program_term(proof.states, program, formula=True)
        _check_cycle(program, proof)
        pending = Lap(program, proof, deadline).run()
    except Malformed as flaw:
        return Rejection(f"malformed certificate: {flaw}")
    arrival = Error(_position(program, proof.cycle), violation=Violation.TERMINATION)
    watching = _before(program, proof.cycle, If(proof.states, (arrival,), (), arrival.position))
    run = Interpreter(watching).run(proof.feeds, proof.steps, deadline)
    if run.last is not arrival:
        return Rejection("the run does not come to the recurrent set")
    return first_rejection(pending, session, deadline) or run


class Lap(Execution):
    """Ranges may be relied on, since the first undefined behaviour is an error."""

    def __init__(self, program: Program, proof: Recurrence, deadline: Deadline) -> None:
        def strict(statement: Statement) -> Body:
            if isinstance(statement, Assume | Require):
                return (If(not_(statement.condition), (Error(statement.position),), (), statement.position),)
            if isinstance(statement, Input) and statement.site in proof.choices:
                if not statement.low <= proof.choices[statement.site] <= statement.high:
                    raise Malformed("a choice is out of range")
                return (Assign(statement.target, const(proof.choices[statement.site]), statement.position),)
            return (statement,)

        program, position = map_bodies(program, lambda body: transform(body, strict)), _position(program, proof.cycle)
        if isinstance(proof.cycle, str):
            states, code = proof.states, program.procedures[proof.cycle].body
            program = _before(program, proof.cycle, Assume(not_(states), position))
        else:
            loop = _loop(program, proof.cycle)
            states = and_(loop.condition, proof.states)  # the stem stops inside the loop
            code = (replace(loop, body=(*loop.body, Assume(not_(states), position))),)
        for label in sorted(escapes(code)):
            code = (Block(label, code, position),)
        super().__init__(program._replace(body=(*code, Error(position))), proof.outline, deadline, typed=True)
        self.cycle, self._states = proof.cycle, states

    def start(self) -> State:
        cycle = self.cycle
        state = State(self.entry_of(self.program.procedures[cycle]) if isinstance(cycle, str) else self.on_entry())
        guard = state.evaluate(self._states)
        for part in conjuncts(self._states):
            match part:  # Equals for equals, so that the lap of a single state is computed, and not left to the solver.
                case Eq(Var(name)):
                    state.values[name] = ZERO
                case Eq(Sum([Var(name)], [1], constant, 1)):
                    state.values[name] = const(-constant)
        return state._replace(guard=(guard,))


def _check_cycle(program: Program, proof: Recurrence) -> None:
    if proof.cycle not in cycles(program):
        raise Malformed("there is no such loop or procedure")
    for name, procedure in program.procedures.items():
        inside = proof.cycle == name or any(isinstance(s, Loop) and s.site == proof.cycle for s in walk(procedure.body))
        if not inside and not proof.states.symbols.isdisjoint(procedure.locals):
            raise Malformed("the set reads another procedure's local")


def _loop(program: Program, site: int) -> Loop:
    return next(s for s in statements(program) if isinstance(s, Loop) and s.site == site)


def _position(program: Program, cycle: Cycle) -> Position:
    return program.procedures[cycle].position if isinstance(cycle, str) else _loop(program, cycle).position


def _before(program: Program, cycle: Cycle, first: Statement) -> Program:
    """With one more statement at the start of the cycle's body."""
    if isinstance(cycle, str):
        procedure = program.procedures[cycle]
        return program._replace(
            procedures={**program.procedures, cycle: procedure._replace(body=(first, *procedure.body))}
        )

    def insert(statement: Statement) -> Body:
        if isinstance(statement, Loop) and statement.site == cycle:
            return (replace(statement, body=(first, *statement.body)),)
        return (statement,)

    return map_bodies(program, lambda body: transform(body, insert))
