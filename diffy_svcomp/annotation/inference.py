"""The annotations of some functions and of the helpers that they share: ever more guesses, until all is proved."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from diffy_svcomp.annotation import certificates, effects, generalisation, phrases, sketches, templates
from diffy_svcomp.annotation.certificates import Lead, Proof
from diffy_svcomp.annotation.copies import Insertion
from diffy_svcomp.annotation.execution import Execution
from diffy_svcomp.annotation.heads import Head
from diffy_svcomp.annotation.helpers import exact_contract
from diffy_svcomp.annotation.phrases import Beyond, Phrase, show
from diffy_svcomp.annotation.prover import Guess
from diffy_svcomp.annotation.search import Search
from diffy_svcomp.annotation.source import Behaviour, Contract, Source
from diffy_svcomp.annotation.spelling import chained
from diffy_svcomp.annotation.trace import Point, Role
from diffy_svcomp.frontend.acsl.nodes import Keyword
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.smt.session import Session

Proofs = Callable[[str], Iterable[Sequence[Proof]]]  # of a function: ever more, as they are asked for


class Found(NamedTuple):
    insertions: tuple[Insertion, ...] = ()
    warnings: tuple[str, ...] = ()


def infer(source: Source, keys: Sequence[str], proofs: Proofs, session: Session, deadline: Deadline) -> Found:
    """`keys` are functions that have been proved."""
    helpers = list(dict.fromkeys(helper for key in keys for helper in source.helpers(key)))
    helpers.sort(key=lambda key: len(source.helpers(key)))  # callees first
    insertions, warnings = list[Insertion](), list[str]()
    sketched: dict[str, Contract] = {}
    executions: dict[str, Execution] = {}
    for key in (*helpers, *keys):
        try:
            if key in keys:
                if source.has_loop(key) or not sketched.keys().isdisjoint(source.helpers(key)):
                    executions[key] = Execution(source, key, sketched)
            elif contract := exact_contract(source, key, sketched, session, deadline):
                insertions.append(_contract(source, key, *contract.behaviours))
            else:
                own = {**sketched, key: sketches.sketch(source, key, sketched, session, deadline)}
                executions[key], sketched = Execution(source, key, own), own
        except (Beyond, OutOfTime) as reason:
            warnings.append(f"{source.program.functions[key].name} is not annotated: {str(reason) or 'timeout'}")
    inference = _Inference(source, executions, sketched, Search(list(executions.values()), session, deadline))
    try:
        inference.run([key for key in keys if key in executions], proofs)
    except OutOfTime:
        names = ", ".join(each.function.name for each in executions.values())
        return Found(tuple(insertions), (*warnings, f"{names} is not annotated: timeout"))
    return Found((*insertions, *inference.insertions()), (*warnings, *inference.warnings()))


def _contract(source: Source, key: str, behaviour: Behaviour) -> Insertion:
    clauses = [f"requires {show(each)};" for each in behaviour.requires]
    clauses += [_assigns("assigns", behaviour.assigns or ()), *(f"ensures {show(each)};" for each in behaviour.ensures)]
    return Insertion(source.spot(source.start(key)), tuple(clauses))


def _assigns(keyword: str, locations: Iterable[Phrase]) -> str:
    return f"{keyword} " + (", ".join(map(show, locations)) or "\\nothing") + ";"


class _Inference:
    """`executions` has callees before their callers."""

    def __init__(
        self, source: Source, executions: Mapping[str, Execution], sketched: Mapping[str, Contract], search: Search
    ) -> None:
        self._source, self._executions, self._sketched, self._search = source, executions, sketched, search
        self._heads = search.heads
        self._leads: list[Lead] = []
        self._promising: set[Guess] = set()

    def run(self, keys: Sequence[str], proofs: Proofs) -> None:
        search = self._search
        given = [Guess(point, each) for point in self._heads for (each,) in self._given(point, Keyword.INVARIANT)]
        for guesses in self._rounds(given, keys, proofs):
            search.offer(guesses)
            for key in self._sketched:
                search.offer(self._exits(key))
            search.close_goals()
            for point in self._heads:
                search.offer_variants(point, self._variants(point))
            if len(search.variants) == len(self._heads) and search.is_plainly_done():
                break
        search.trim(given, self._promising)

    def _given(self, point: Point, keyword: Keyword) -> list[tuple[Phrase, ...]]:
        return self._source.clauses(point.position, keyword)

    def _point(self, role: Role, key: str) -> Point:
        return Point(role, self._executions[key].function.position)

    def _rounds(self, given: list[Guess], keys: Sequence[str], proofs: Proofs) -> Iterator[list[Guess]]:
        """From the cheap and plain to the costly and strange."""
        needs, promises = (self._clauses(part) for part in (_needs, _promises))
        plain, worded, coarse = list(given), list[Guess](), list[Guess]()
        for key in self._sketched:
            entry = *sketches.on_entry(self._executions[key].function), *needs[key]
            plain += (Guess(self._point(Role.ENTRY, key), each) for each in entry)
            worded += (Guess(self._point(Role.EXIT, key), each) for each in promises[key])
        for point, head in self._heads.items():
            outer, clauses = [self._heads[each] for each in head.cycle.outer], promises[head.execution.key]
            plain += (Guess(point, each) for each in (*head.anchors(), *templates.spelt(head, templates.bounds(head))))
            own = [Guess(point, each) for each in generalisation.from_contract(head, outer, clauses)]
            own += (Guess(point, each) for each in effects.of_iterations(head))
            self._promising.update(own)
            worded += (*own, *(Guess(point, each) for each in generalisation.untouched(head, outer)))
            coarse += (
                Guess(point, each)
                for each in templates.spelt(head, templates.estimates(head, needs[head.execution.key]))
            )
        yield plain
        yield worded + coarse
        unsure = self._search.unsure()
        for key in sorted(keys, key=lambda key: self._executions[key] not in unsure):
            for some in proofs(key):
                self._leads += (new := [lead for proof in some for lead in certificates.leads(proof)])
                guesses = [Guess(point, each) for point in self._heads for each in self._led(point, new, ranks=False)]
                self._promising.update(guesses)
                yield guesses

    def _clauses(self, part: Callable[[Behaviour], Sequence[Phrase]]) -> dict[str, list[Phrase]]:
        """Of each function, in the names of its definition. A helper has those of its callers."""
        found: dict[str, list[Phrase]] = {}
        for key, execution in reversed(list(self._executions.items())):
            own, names = list[Phrase](), [symbol.name for symbol in execution.function.parameters]
            for caller, clauses in found.items() if key in self._sketched else ():
                own += sketches.passed(clauses, self._executions[caller].function, key, execution.function)
            for contract in self._source.contracts(key):
                renaming = dict(zip(contract.parameters, names, strict=False))
                for clause in (each for behaviour in contract.behaviours for each in part(behaviour)):
                    own += phrases.conjuncts(phrases.renamed(phrases.bound_apart(clause, names), renaming))
            found[key] = own
        return found

    def _exits(self, key: str) -> Iterator[Guess]:
        for point, head in self._heads.items():
            if head.execution.key == key and not head.cycle.outer:
                found = sketches.on_exit(head, self._proved(point))
                yield from (
                    Guess(self._point(Role.EXIT, key), phrases.relabelled(each, {"Pre": "Old"})) for each in found
                )

    def _led(self, point: Point, leads: Iterable[Lead], *, ranks: bool) -> Iterator[Phrase]:
        for lead in leads:
            if lead.loop.position == point.position and lead.is_rank == ranks:
                yield from certificates.phrase_of(lead, self._heads[point])

    def _variants(self, point: Point) -> list[Phrase]:
        head = self._heads[point]
        needs = self._clauses(_needs)[head.execution.key]
        found = *templates.spelt(head, templates.variants(head, needs)), *self._led(point, self._leads, ranks=True)
        return [each for (each,) in self._given(point, Keyword.VARIANT)] or list(found)

    def _proved(self, point: Point) -> list[Phrase]:
        return [guess.phrase for guess in self._search.proved if guess.point == point]

    def insertions(self) -> Iterator[Insertion]:
        for key, contract in self._sketched.items():
            (behaviour,) = contract.behaviours
            requires, ensures = (chained(self._proved(self._point(role, key))) for role in (Role.ENTRY, Role.EXIT))
            requires = list(dict.fromkeys((*requires, *behaviour.requires)))
            yield _contract(self._source, key, behaviour._replace(requires=tuple(requires), ensures=tuple(ensures)))
        for point, head in self._heads.items():
            if clauses := tuple(self._loop_clauses(point, head)):
                joint = self._source.joint(point.position)
                yield Insertion(joint or self._source.spot(point.position), clauses, joins=joint is not None)

    def _loop_clauses(self, point: Point, head: Head) -> Iterator[str]:
        own = [each for each in self._proved(point) if (each,) not in self._given(point, Keyword.INVARIANT)]
        yield from (f"loop invariant {show(each)};" for each in chained(templates.by_integers(head, own)))
        if not self._given(point, Keyword.ASSIGNS) and (frame := head.frame()) is not None:
            yield _assigns("loop assigns", frame)
        if point in self._search.variants and not self._given(point, Keyword.VARIANT):
            yield f"loop variant {show(self._search.variants[point][0])};"

    def warnings(self) -> Iterator[str]:
        for execution in self._search.unsure():
            yield f"the annotations of {execution.function.name} may not be enough for a proof"
        for point, head in self._heads.items():
            lacks = {"variant": point not in self._search.variants, "loop assigns": head.frame() is None}
            for clause in filter(lacks.get, lacks):
                yield f"no {clause} was found for the loop of {point.position.function} at line {point.position.line}"


def _needs(behaviour: Behaviour) -> Sequence[Phrase]:
    return behaviour.requires


def _promises(behaviour: Behaviour) -> Sequence[Phrase]:
    return *behaviour.ensures, *behaviour.assumes
