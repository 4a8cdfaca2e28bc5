"""Looking for a small call that meets a function's preconditions and fails natively."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice
from pathlib import Path
from typing import NamedTuple

from devtools.contracts import native
from devtools.contracts.evaluation import Evaluator, Findings, Place, Value
from devtools.contracts.memory import Address, Memory, NoValue, encoded, scalars, size, wrapped
from devtools.contracts.native import Call, Crash, Return
from diffy_svcomp.frontend.acsl.grammar import parse_annotation
from diffy_svcomp.frontend.acsl.nodes import Behaviour, Clause, Keyword, Unread
from diffy_svcomp.frontend.acsl.project import Project
from diffy_svcomp.frontend.semantics import ctype
from diffy_svcomp.frontend.semantics.scopes import Alias

_CALLS, _DRAWS = 25, 120
_CELLS, _MANY_CELLS = 26, 260  # of a block, before it is cut to what the preconditions name
_CANNOT_TELL = (NoValue, Unread, ArithmeticError, ValueError, KeyError, RecursionError)


class Trial(NamedTuple):
    calls: int = 0  # that were made and judged
    failure: str = ""


class Oracle:
    """For parameters that are integers, or pointers to objects that are made of integers."""

    def __init__(self, project: Project, key: str, chance: random.Random) -> None:
        self._contract, self._kind, self._chance = project.contracts[key][0], project.signature(key), chance
        scope = self._contract.site.scope
        contents = (
            parse_annotation(each.tokens(), each.comment.start, lambda name: isinstance(scope.meaning(name), Alias))
            for each in project.units[0].annotations
        )
        self._functions = [function for content in contents for function in content.functions]

    def trial(self, source: str, original: Path, folder: Path) -> Trial:
        judged = 0
        try:
            calls = list(islice(self._calls(), _CALLS))
            if not calls or isinstance(self._kind.result, ctype.Pointer | ctype.Floating):
                return Trial()
            program = native.compiled(source, self._contract.function, self._kind, original, folder)
            for call, outcome in zip(calls, native.returns(program, self._kind, calls), strict=True):
                with suppress(*_CANNOT_TELL):
                    if broken := next(self._broken(call, outcome), None):
                        return Trial(judged + 1, f"{broken} fails for {call}")
                    judged += 1
        except NoValue:
            return Trial()
        except Crash as crash:
            return Trial(judged + 1, str(crash) or "it crashes")
        return Trial(judged)

    def _evaluator(self, call: Call) -> Evaluator:
        names: dict[str, Value] = dict(zip(self._contract.parameters, call.arguments, strict=False))
        labels = dict.fromkeys(("Here", "Pre", "Old"), call.memory)
        return Evaluator(self._contract.site, self._functions, Findings(), names, labels, call.memory)

    def _clauses(self, keyword: Keyword, entry: Evaluator) -> Iterator[Clause]:
        """Of the behaviours that apply."""
        return (clause for each in self._contract.behaviours if _applies(each, entry) for clause in each.of(keyword))

    def _admits(self, entry: Evaluator) -> bool:
        clauses = (*self._clauses(Keyword.REQUIRES, entry), *self._clauses(Keyword.TERMINATES, entry))
        return all(entry.holds(clause.terms[0]) for clause in clauses)

    def _calls(self) -> Iterator[Call]:
        for number in range(_DRAWS):
            roomy = self._drawn(_MANY_CELLS if number % 10 == 9 else _CELLS)
            with suppress(*_CANNOT_TELL):
                if self._admits(entry := self._evaluator(roomy)):
                    used = entry.findings.valid_up_to
                    call = roomy._replace(memory=[block[: used.get(n, 0)] for n, block in enumerate(roomy.memory)])
                    if self._admits(self._evaluator(call)):
                        yield call

    def _drawn(self, cells: int) -> Call:
        chance, arguments, blocks = self._chance, list[int | Address](), list[bytes]()
        for kind in self._kind.parameters or ():
            if isinstance(kind, ctype.Integer):
                unusual = chance.choice((-1, -2, kind.low, kind.high, 10, 100))
                arguments.append(wrapped(unusual if chance.random() < 0.12 else chance.randrange(6), kind))
            elif isinstance(kind, ctype.Pointer):
                alike = [each for each in arguments if isinstance(each, Address) and each.type == kind.pointee]
                if alike and chance.random() < 0.3:
                    arguments.append(chance.choice(alike).moved(chance.randrange(3)))
                else:
                    arguments.append(Address(len(blocks), 0, kind.pointee))
                    blocks.append(self._block(kind.pointee, cells))
            else:
                raise NoValue
        return Call(arguments, blocks)

    def _block(self, element: ctype.CType, cells: int) -> bytes:
        chance, count = self._chance, cells if isinstance(element, ctype.Integer) else 6
        parts = list(scalars(ctype.Array(element, count)))
        low, high = chance.choice(((0, 1), (0, 3), (0, 3), (1, 9), (-3, 3), (0, 127), (-(1 << 40), 1 << 40)))
        numbers = [chance.randint(low, high) for _ in parts]
        if chance.random() < 0.4:  # many contracts ask for order
            numbers[:7] = sorted(numbers[:7], reverse=chance.random() < 0.2)
        block = bytearray(count * size(element))
        for (offset, kind), number in zip(parts, numbers, strict=True):
            block[offset : offset + kind.size] = encoded(number, kind)
        return bytes(block)

    def _broken(self, call: Call, outcome: Return) -> Iterator[str]:
        entry = self._evaluator(call)
        self._admits(entry)
        changed = set(_differences(call.memory, outcome.memory))
        if any(block not in entry.findings.writable for block, _ in changed):
            yield "\\valid_read"
        names = {**entry.names, "\\result": Place(Address(0, 0, self._kind.result), [outcome.result])}
        labels = {**entry.labels, "Here": outcome.memory, "Post": outcome.memory}
        after = entry._replace(names=names, labels=labels, memory=outcome.memory)
        yield from (each.text for each in self._clauses(Keyword.ENSURES, entry) if not after.holds(each.terms[0]))
        for behaviour in self._contract.behaviours:
            if (clauses := behaviour.of(Keyword.ASSIGNS)) and _applies(behaviour, entry):
                places = (place for clause in clauses for term in clause.terms for place in entry.locations(term))
                if changed.difference(*(place.bytes_covered() for place in places)):
                    yield clauses[0].text
        for clause in self._clauses(Keyword.COMPLETE, entry):
            yield from [clause.text] * (not any(self._chosen(clause, entry)))
        for clause in self._clauses(Keyword.DISJOINT, entry):
            yield from [clause.text] * any(map(all, combinations(self._chosen(clause, entry), 2)))

    def _chosen(self, clause: Clause, entry: Evaluator) -> Sequence[bool]:
        names = [term.token.text for term in clause.terms]
        return [_applies(each, entry) for each in self._contract.behaviours[1:] if not names or each.name in names]


def _applies(behaviour: Behaviour, entry: Evaluator) -> bool:
    return all(entry.holds(clause.terms[0]) for clause in behaviour.of(Keyword.ASSUMES))


def _differences(before: Memory, after: Memory) -> Iterator[tuple[int, int]]:
    for number, (old, new) in enumerate(zip(before, after, strict=True)):
        yield from ((number, offset) for offset in range(len(old)) if old[offset] != new[offset])
