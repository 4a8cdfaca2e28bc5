"""The clauses of a function's contract as predicates, over given objects for its parameters and result."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple

from diffy_svcomp.frontend.acsl.claims import Claims
from diffy_svcomp.frontend.acsl.code import Code
from diffy_svcomp.frontend.acsl.formulas import Formula, Locations, Test, all_of, any_of, implies, negated
from diffy_svcomp.frontend.acsl.logic import FileLogic
from diffy_svcomp.frontend.acsl.nodes import Behaviour, Clause, Keyword, Selection, Term, Unread
from diffy_svcomp.frontend.acsl.terms import Reader, Variable
from diffy_svcomp.frontend.acsl.values import Environment, Stored, Value, malformed
from diffy_svcomp.frontend.semantics.site import Site
from diffy_svcomp.frontend.semantics.specification import Moment
from diffy_svcomp.frontend.semantics.tree import Expression, Statement, Symbol
from diffy_svcomp.frontend.syntax.tokens import Token
from diffy_svcomp.ir.program import Position, Violation


class Contract(NamedTuple):
    """One annotation before one declaration of a function."""

    function: str
    parameters: tuple[str, ...]  # as that declaration names them
    behaviours: tuple[Behaviour, ...]
    unread: tuple[Unread, ...]
    site: Site
    logic: FileLogic


class Claim(NamedTuple):
    code: Code  # at the clause
    text: str
    formula: Formula

    def assumed(self) -> list[Statement]:
        return Claims(self.code).assume(self.formula)

    def demanded(self, violation: Violation) -> list[Statement]:
        return Claims(self.code).demand(self.formula, violation, self.text)


class Assigns(NamedTuple):
    """Where the guard held on entry, nothing changes but the locations, which are evaluated on entry too."""

    code: Code
    text: str
    guard: Formula
    locations: tuple[Locations, ...]


def code_at(token: Token, site: Site, function: str) -> Code:
    own = Position(token.line, token.column, function, "" if token.file == site.file.unit.file else token.file)
    return Code(site.file.position(own), site.model)


def not_read(unread: Unread, site: Site, function: str) -> Claim:
    """A claim that no run gets past."""
    code = code_at(unread.token, site, function)
    return Claim(code, unread.construct, Test(code.unmodelled(f"ACSL: {unread.construct}")))


def claim_of(clause: Clause, reader: Reader, function: str, read: Callable[[Reader], Formula] | None = None) -> Claim:
    site = reader.environment.site
    code = code_at(clause.token, site, function)
    reader = reader.within(reader.environment._replace(code=code))
    try:
        return Claim(code, clause.text, read(reader) if read else reader.predicate(clause.terms[0]))
    except Unread as unread:
        return not_read(unread, site, function)._replace(text=clause.text)


class Reading(NamedTuple):
    """`old` is the function's entry, for what is evaluated after it. Each call gives code of its own."""

    contracts: Sequence[Contract]
    parameters: Sequence[Symbol]
    result: Symbol | None
    old: Moment

    def _reader(self, contract: Contract, *, after: bool) -> Reader:
        code = Code(Position(1, 1), contract.site.model)
        names: dict[str, Callable[[], Value]] = {
            name: partial(Variable, code.name(symbol))
            for name, symbol in zip(contract.parameters, self.parameters, strict=False)
        }
        if after and self.result is not None:
            names["\\result"] = partial(Stored, code.name(self.result))
        entry = self.old if after else None
        labels = {"Here": None, "Pre": entry, "Old": entry} | ({"Post": None} if after else {})
        return Reader(contract.logic, Environment(contract.site, code, names, labels))

    def _on_entry(self, reader: Reader) -> Reader:
        entry = reader.environment.labels["Pre"]
        return reader.within(
            reader.environment._replace(now=entry, labels=dict.fromkeys(("Here", "Pre", "Old"), entry))
        )

    def _assumes(self, behaviour: Behaviour, reader: Reader) -> Formula:
        return all_of(*(self._on_entry(reader).predicate(clause.terms[0]) for clause in behaviour.of(Keyword.ASSUMES)))

    def _conditional(self, behaviour: Behaviour, clause: Clause, reader: Reader) -> Formula:
        return implies(self._assumes(behaviour, reader), reader.predicate(clause.terms[0]))

    def clauses(self, keyword: Keyword) -> Iterator[tuple[Contract, Behaviour, Clause]]:
        for contract in self.contracts:
            for behaviour in contract.behaviours:
                yield from ((contract, behaviour, clause) for clause in behaviour.of(keyword))

    def claims(self, keyword: Keyword) -> list[Claim]:
        """Of `requires`, `ensures`, `exits` or `terminates`."""
        after = keyword in (Keyword.ENSURES, Keyword.EXITS)
        return [
            claim_of(
                clause,
                self._reader(contract, after=after),
                contract.function,
                partial(self._conditional, behaviour, clause),
            )
            for contract, behaviour, clause in self.clauses(keyword)
        ]

    def unread(self) -> list[Claim]:
        return [
            not_read(each, contract.site, contract.function) for contract in self.contracts for each in contract.unread
        ]

    def coverage(self) -> list[Claim]:
        """That the behaviours are complete, or disjoint, on entry."""
        return [
            claim_of(
                clause,
                self._reader(contract, after=False),
                contract.function,
                partial(self._coverage, contract, clause),
            )
            for keyword in (Keyword.COMPLETE, Keyword.DISJOINT)
            for contract, _, clause in self.clauses(keyword)
        ]

    def _coverage(self, contract: Contract, clause: Clause, reader: Reader) -> Formula:
        known = {behaviour.name: behaviour for behaviour in contract.behaviours if behaviour.name}
        for term in clause.terms:
            if term.token.text not in known:
                raise malformed(term.token, f"there is no behavior {term.token.text}")
        chosen = [known[term.token.text] for term in clause.terms] or list(known.values())
        if clause.keyword is Keyword.COMPLETE:
            return any_of(*(self._assumes(behaviour, reader) for behaviour in chosen))
        overlaps = (all_of(self._assumes(a, reader), self._assumes(b, reader)) for a, b in combinations(chosen, 2))
        return negated(any_of(*overlaps))

    def assigns(self) -> list[Assigns | Claim]:
        """One for each behaviour that has such clauses; a claim stands for one that cannot be read."""
        found: list[Assigns | Claim] = []
        for contract in self.contracts:
            for behaviour in contract.behaviours:
                if clauses := behaviour.of(Keyword.ASSIGNS):
                    code, text = (
                        code_at(clauses[0].token, contract.site, contract.function),
                        "; ".join(c.text for c in clauses),
                    )
                    reader = self._on_entry(self._reader(contract, after=True))
                    reader = reader.within(reader.environment._replace(code=code))
                    terms = [term for clause in clauses for term in clause.terms if not _is_of_result(term)]
                    try:
                        locations = tuple(each for term in terms for each in reader.locations(term))
                        found.append(Assigns(code, text, self._assumes(behaviour, reader), locations))
                    except Unread as unread:
                        found.append(not_read(unread, contract.site, contract.function)._replace(text=text))
        return found

    def measures(self) -> Iterator[tuple[Code, str, Expression]]:
        for contract, _, clause in self.clauses(Keyword.DECREASES):
            yield measure_of(clause, self._reader(contract, after=False), contract.function)


def _is_of_result(term: Term) -> bool:
    return _is_of_result(term.record) if isinstance(term, Selection) else term.token.text == "\\result"


def measure_of(clause: Clause, reader: Reader, function: str) -> tuple[Code, str, Expression]:
    code = code_at(clause.token, reader.environment.site, function)
    try:
        return code, clause.text, reader.within(reader.environment._replace(code=code)).integer(clause.terms[0])
    except Unread as unread:
        return code, clause.text, code.unmodelled(f"ACSL: {unread.construct}")
