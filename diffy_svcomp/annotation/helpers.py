"""The contract of a function without loops: what its checks need, and all that it does."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations

from diffy_svcomp.annotation import phrases
from diffy_svcomp.annotation.execution import Execution
from diffy_svcomp.annotation.machine import Machine, is_shared
from diffy_svcomp.annotation.meaning import Sense, whole
from diffy_svcomp.annotation.memory import POINTEE, Place, Pointer, Struct, Value, number, pointer
from diffy_svcomp.annotation.phrases import RESULT, Beyond, Form, Phrase, call, compared, infix
from diffy_svcomp.annotation.prover import Prover
from diffy_svcomp.annotation.selection import Goal, goal_of
from diffy_svcomp.annotation.source import Behaviour, Contract, Source
from diffy_svcomp.annotation.spelling import Naming, chained
from diffy_svcomp.annotation.trace import Claim
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.ir.build import conjuncts, not_
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Term
from diffy_svcomp.smt.session import Session


def exact_contract(
    source: Source, key: str, sketches: Mapping[str, Contract], session: Session, deadline: Deadline
) -> Contract:
    execution = Execution(source, key, sketches)
    machine, function = execution.machine, execution.function
    shared = [each for each in machine.accesses if is_shared(each.place.key) and each.place.key.root.name]
    moving = {each.place.key for each in shared if any(index is not ZERO for index in each.place.index)}
    singles = frozenset(each.place.key for each in shared) - moving
    before = Naming(machine.symbols, execution.entry, singles=singles)
    after = Naming(machine.symbols, execution.exit, "Old", singles=singles)
    written = list(dict.fromkeys(each.place for each in shared if each.writes))
    requires = [*_validity(execution, before), *_checks(execution, before, Prover(machine.logic, session, deadline))]
    assigns = [before.now(place.key, [before.spell(each) for each in place.index]) for place in written]
    ensures = list(_result(execution, after))
    for place in written:
        cell = after.now(place.key, [after.spell(each) for each in place.index])
        ensures += _equal(cell, machine.symbols.load(execution.exit.memory, place), after, execution)
    behaviour = Behaviour(
        (), tuple(dict.fromkeys(requires)), tuple(dict.fromkeys(ensures)), tuple(dict.fromkeys(assigns))
    )
    contract = Contract(tuple(each.name for each in function.parameters), (behaviour,), source.site(key))

    def holds(first: tree.Symbol, second: tree.Symbol) -> bool:
        """Whether the contract is also true if the two point into one array."""

        def overlapping(other: Machine) -> dict[tree.Symbol, Value]:
            host = pointer(other.symbols.load({}, whole(first)))
            return {second: host.moved(other.symbols.unknown(None))}

        run = Execution(source, key, {**sketches, key: contract}, overlapping)
        prover = Prover(run.machine.logic, session, deadline)
        goals = (goal_of(prover, duty) for duty in run.machine.duties if isinstance(duty.goal, Claim))
        return all(goal is not None and goal.follows([]) for goal in goals)

    apart = [
        call("\\separated", *(_address(before, each.place) for each in pair))
        for pair in combinations({each.place: each for each in shared}.values(), 2)
        for first, second in [[each.place.key for each in pair]]
        if first.root is not second.root and POINTEE in first.path + second.path
        if pair[0].place.type == pair[1].place.type and any(each.place in written for each in pair)
        if not (first.path == second.path and first.root.type == second.root.type and holds(first.root, second.root))
    ]
    return contract._replace(behaviours=(behaviour._replace(requires=(*behaviour.requires, *apart)),))


def _address(naming: Naming, place: Place) -> Phrase:
    cell = naming.now(place.key, [naming.spell(each) for each in place.index])
    if cell[:2] == (Form.PREFIX, "*"):
        return cell.parts[0]
    return (
        infix("+", *cell.parts)
        if cell.form is Form.INDEX and place.key.path[-1] == POINTEE
        else phrases.prefix("&", cell)
    )


def _validity(execution: Execution, naming: Naming) -> Iterator[Phrase]:
    accesses = [each for each in execution.machine.accesses if POINTEE in each.place.key.path]
    for access in accesses:
        place, guard = access.place, access.state.guard
        same = [each for each in accesses if each.place == place and each.state.guard in (TRUE, guard)]
        if guard is TRUE or all(each.state.guard is not TRUE for each in same):
            valid = call("\\valid" if any(each.writes for each in same) else "\\valid_read", _address(naming, place))
            yield phrases.binder("\\forall", (), [_condition(execution, naming, guard)] * (guard is not TRUE), valid)


def _condition(execution: Execution, naming: Naming, formula: Term) -> Phrase:
    """It may ask whether a parameter is null."""
    for name, value in execution.entry.names.items():
        if isinstance(value, Pointer):
            for test, sign in ((value.is_null, "=="), (not_(value.is_null), "!=")):
                naming.whole[test] = compared([sign], phrases.atom(name), phrases.atom("\\null"))
    return naming.spell(formula)


def _checks(execution: Execution, naming: Naming, prover: Prover) -> Iterator[Phrase]:
    """Those that do not hold by themselves. One that speaks of the bounds of a block has no phrase, and needs none."""
    for state, goal in execution.machine.duties:
        if isinstance(goal, Term):
            parts = []
            for part in conjuncts(goal):
                with suppress(Beyond):
                    spelt = naming.spell(part)
                    if "\\null" not in phrases.show(spelt) and not Goal(prover, state, Sense(not_(part))).follows([]):
                        parts.append(spelt)
            guards = [_condition(execution, naming, state.guard)] if parts and state.guard is not TRUE else []
            if goal is FALSE:
                yield _condition(execution, naming, not_(state.guard))
            else:
                yield from (phrases.binder("\\forall", (), guards, each) for each in chained(parts))


def _result(execution: Execution, naming: Naming) -> Sequence[Phrase]:
    value = execution.exit.names.get(RESULT.text)
    return [] if value is None or isinstance(value, Place) else _equal(RESULT, value, naming, execution)


def _equal(subject: Phrase, value: Value, naming: Naming, execution: Execution) -> list[Phrase]:
    if isinstance(value, Struct):
        assert isinstance(value.place.type, ctype.Record)
        assert value.place.type.layout
        members = [each.name for each in value.place.type.layout.members]
        parts = ((Phrase(Form.MEMBER, name, (subject,)), value.place.member(name)) for name in members)
        load = execution.machine.symbols.load
        return [each for part, place in parts for each in _equal(part, load(value.memory, place), naming, execution)]
    if isinstance(value, Pointer):
        spelt = phrases.atom("\\null") if value.target is None else naming.pointer(value)
        if (
            value.target
            and value.is_null is not FALSE
            and not any(value.is_null is getattr(each, "is_null", None) for each in execution.entry.names.values())
        ):
            spelt = Phrase(
                Form.CHOICE, "", (_condition(execution, naming, value.is_null), phrases.atom("\\null"), spelt)
            )
        return [compared(["=="], subject, spelt)]
    _condition(execution, naming, TRUE)
    return [compared(["=="], subject, naming.spell(number(value)))]
