"""The contract of a function without loops: what its checks need, and all that it does."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import combinations, product

from diffy_svcomp.annotation import phrases
from diffy_svcomp.annotation.execution import Execution
from diffy_svcomp.annotation.machine import Machine, is_shared
from diffy_svcomp.annotation.meaning import Sense, whole
from diffy_svcomp.annotation.memory import POINTEE, Place, Pointer, Struct, Value, members, number, pointer
from diffy_svcomp.annotation.phrases import RESULT, Beyond, Form, Phrase, call, compared, infix
from diffy_svcomp.annotation.prover import Prover
from diffy_svcomp.annotation.selection import Goal, goal_of
from diffy_svcomp.annotation.source import Behaviour, Contract, Source
from diffy_svcomp.annotation.spelling import Naming, chained
from diffy_svcomp.annotation.trace import Claim
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.ir.build import conjuncts, not_, or_
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Term
from diffy_svcomp.smt.session import Session

_NULL = phrases.atom("\\null")


def exact_contract(
    source: Source, key: str, sketches: Mapping[str, Contract], session: Session, deadline: Deadline
) -> Contract | None:
    """None if it has a loop, or if what it does cannot be said of the state on entry."""
    if source.has_loop(key):
        return None
    execution = Execution(source, key, sketches)
    with suppress(Beyond):
        return _Summary(execution, sketches, session, deadline).contract()
    return None


class _Summary:
    def __init__(
        self, execution: Execution, sketches: Mapping[str, Contract], session: Session, deadline: Deadline
    ) -> None:
        self._execution, self._sketches, self._session, self._deadline = execution, sketches, session, deadline
        shared = [each for each in execution.machine.accesses if is_shared(each.place.key) and each.place.key.root.name]
        self._used = list(dict.fromkeys(each.place for each in shared))
        self._written = list(dict.fromkeys(each.place for each in shared if each.writes))
        moving = {place.key for place in self._used if any(index is not ZERO for index in place.indices)}
        singles = frozenset(place.key for place in self._used) - moving
        self._before = Naming(execution.machine.symbols, execution.entry, singles=singles)
        self._after = Naming(execution.machine.symbols, execution.exit, "Old", singles=singles)
        for name, value in execution.entry.names.items():
            if isinstance(value, Pointer):
                for naming, (test, sign) in product(
                    (self._before, self._after), ((value.is_null, "=="), (not_(value.is_null), "!="))
                ):
                    naming.whole[test] = compared([sign], phrases.atom(name), _NULL)

    def contract(self) -> Contract:
        execution = self._execution
        ensures: list[Phrase] = []
        if (result := execution.exit.names.get(RESULT.text)) is not None and not isinstance(result, Place):
            ensures += self._equal(RESULT, result)
        for place in self._written:
            ensures += self._equal(
                self._after.cell(place), execution.machine.symbols.load(execution.exit.memory, place)
            )
        requires = tuple(dict.fromkeys((*self._validity(), *self._checks())))
        behaviour = Behaviour((), requires, tuple(ensures), tuple(map(self._before.cell, self._written)))
        contract = Contract(tuple(execution.entry.names), (behaviour,), execution.entry.site)
        pairs = (pair for pair in combinations(self._used, 2) if self._must_be_apart(*pair, contract))
        apart = (call("\\separated", *(phrases.address(self._before.cell(each)) for each in pair)) for pair in pairs)
        return contract._replace(behaviours=(behaviour._replace(requires=(*requires, *apart)),))

    def _must_be_apart(self, first: Place, second: Place, contract: Contract) -> bool:
        one, other = first.key.root, second.key.root
        if one is other or first.type != second.type or POINTEE not in first.key.path + second.key.path:
            return False
        if first not in self._written and second not in self._written:
            return False
        if first.key.path != second.key.path or one.type != other.type or not isinstance(one.type, ctype.Pointer):
            return True

        def into_one_array(machine: Machine) -> dict[tree.Symbol, Value]:
            return {other: pointer(machine.symbols.load({}, whole(one))).moved(machine.symbols.unknown(None))}

        key = self._execution.key
        run = Execution(self._execution.source, key, {**self._sketches, key: contract}, into_one_array)
        prover = Prover(run.machine.logic, self._session, self._deadline)
        goals = (goal_of(prover, duty) for duty in run.machine.duties if isinstance(duty.goal, Claim))
        return not all(goal is not None and goal.follows([]) for goal in goals)

    def _where(self, guard: Term, claim: Phrase) -> Phrase:
        return claim if guard is TRUE else infix("==>", self._before.spell(guard), claim)

    def _validity(self) -> Iterator[Phrase]:
        accesses = [each for each in self._execution.machine.accesses if POINTEE in each.place.key.path]
        for place in dict.fromkeys(each.place for each in accesses):
            valid = call(
                "\\valid" if place in self._written else "\\valid_read", phrases.address(self._before.cell(place))
            )
            yield self._where(or_(*(each.state.guard for each in accesses if each.place == place)), valid)

    def _checks(self) -> Iterator[Phrase]:
        """Those that do not hold by themselves. The bounds of a block have no names, and validity speaks for them."""
        prover = Prover(self._execution.machine.logic, self._session, self._deadline)
        for state, goal in self._execution.machine.duties:
            if not isinstance(goal, Term):
                raise Beyond("a precondition or an assertion")
            if goal is FALSE:
                yield self._before.spell(not_(state.guard))
                continue
            parts = []
            for part in conjuncts(goal):
                with suppress(Beyond):
                    spelt = self._before.spell(part)
                    if _NULL not in spelt.parts and not Goal(prover, state, Sense(not_(part))).follows([]):
                        parts.append(spelt)
            yield from (self._where(state.guard, each) for each in chained(parts))

    def _equal(self, subject: Phrase, value: Value) -> Iterator[Phrase]:
        if isinstance(value, Struct):
            for member in members(value.place.type):
                part = self._execution.machine.symbols.load(value.memory, value.place.member(member.name))
                yield from self._equal(Phrase(Form.MEMBER, member.name, (subject,)), part)
        elif not isinstance(value, Pointer):
            yield compared(["=="], subject, self._after.spell(number(value)))
        elif value.target is None:
            yield compared(["=="], subject, _NULL)
        else:
            spelt = self._after.pointer(value)
            if value.is_null is not FALSE and value.is_null not in self._after.whole:
                spelt = Phrase(Form.CHOICE, "", (self._after.spell(value.is_null), _NULL, spelt))
            yield compared(["=="], subject, spelt)
