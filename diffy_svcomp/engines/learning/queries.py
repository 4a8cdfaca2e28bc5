"""The search's questions to the solver. Each is a conjunction of parts that recur, and that are examined once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from diffy_svcomp.engines.learning.clauses import Clause
from diffy_svcomp.ir.build import and_, within
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import FALSE, Apply, Bitwise, Fold, Ieee, Term, Var, has_variable_divisor
from diffy_svcomp.ir.traversal import subterms
from diffy_svcomp.kernel.axioms import row_starts
from diffy_svcomp.kernel.certificates import Fact
from diffy_svcomp.kernel.instances import refutations
from diffy_svcomp.kernel.states import Obligation
from diffy_svcomp.smt.answers import Answer
from diffy_svcomp.smt.session import Session

_WORK_PER_QUERY = 0.6


class _Part(NamedTuple):
    unknowns: list[Term]
    subscripts: list[Term]
    has_axioms: bool
    divides: bool
    has_bits: bool


class Queries:
    def __init__(self, clauses: Sequence[Clause], session: Session) -> None:
        self._session = session
        self._any = clauses[0].obligation if clauses else None  # all have the same ranges
        self._arrays = _array_functions(clauses)
        self._parts: dict[Term, _Part] = {}
        self._in_range: dict[Term, Term] = {}

    def ask(
        self, parts: Sequence[Term], deadline: Deadline, want: Sequence[Term] | None = None, *, dividing: bool = False
    ) -> Answer:
        """As the kernel would first ask it, or next if `dividing`. By default a model has every unknown."""
        examined = [self._examined(part) for part in parts]
        if any(part.has_axioms for part in examined):
            *_, formula = islice(refutations(self._obligation(parts), deadline), 1 + dividing)
            unknowns = _unknowns(subterms(formula))
        else:
            unknowns = list({node: None for part in examined for node in part.unknowns})
            formula = and_(*parts, *filter(None, map(self._range, unknowns)))
        answer = self._session.check(formula, deadline.within(_WORK_PER_QUERY), unknowns if want is None else want)
        deadline.check()
        return answer

    def divides(self, parts: Iterable[Term]) -> bool:
        """The kernel first takes a division by a variable for an unknown function."""
        return any(self._examined(part).divides for part in parts)

    def is_exact(self, parts: Iterable[Term]) -> bool:
        """A model gives each operator its meaning."""
        return not any(self._examined(part).divides or self._examined(part).has_bits for part in parts)

    def subscripts(self, parts: Iterable[Term]) -> list[Term]:
        return list({subscript: None for part in parts for subscript in self._examined(part).subscripts})

    def _obligation(self, parts: Sequence[Term]) -> Obligation:
        assert self._any is not None
        return self._any._replace(known=(), guard=tuple(reversed(parts)), goal=Fact((), FALSE))

    def _range(self, node: Term) -> Term | None:
        assert self._any is not None
        if node not in self._in_range and isinstance(node, Apply) and node.name in self._any.ranges:
            low, high = self._any.ranges[node.name]
            self._in_range[node] = within(low, node, high + 1)
        return self._in_range.get(node)

    def _examined(self, part: Term) -> _Part:
        if part not in self._parts:
            nodes = list(subterms(part))
            reads = (node for node in nodes if isinstance(node, Apply) and node.name in self._arrays)
            subscripts = [arg for read in reads for arg in read.args[-self._arrays[read.name] :]]
            divides, has_bits = any(map(has_variable_divisor, nodes)), any(isinstance(node, Bitwise) for node in nodes)
            has_axioms = (
                divides or has_bits or any(isinstance(node, Fold | Ieee) for node in nodes) or any(row_starts(nodes))
            )
            self._parts[part] = _Part(_unknowns(nodes), subscripts, has_axioms, divides, has_bits)
        return self._parts[part]


def _unknowns(nodes: Iterable[Term]) -> list[Term]:
    return [node for node in nodes if isinstance(node, Var | Apply | Fold | Bitwise | Ieee)]


def _array_functions(clauses: Iterable[Clause]) -> dict[str, int]:
    """The rank of each function that holds an array."""
    states = (
        values for clause in clauses for values in (clause.values or {}, *(each.values for each in clause.grants))
    )
    contents = {value: None for values in states for value in values.values() if "#0" in value.symbols}
    reads = (node for node in subterms(*contents, mentioning={"#0"}) if isinstance(node, Apply))
    return {read.name: sum(isinstance(arg, Var) and arg.name[0] == "#" for arg in read.args) for read in reads}
