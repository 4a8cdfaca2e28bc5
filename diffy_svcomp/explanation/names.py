"""The kernel's symbols and formulas in the program's own names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from diffy_svcomp.engines.bounded.sampling import read_once
from diffy_svcomp.ir.build import conjuncts, not_, or_
from diffy_svcomp.ir.printer import show, show_body
from diffy_svcomp.ir.program import Allocate, Assign, Body, Call, Input, Loop, Program, Store, statements, targets
from diffy_svcomp.ir.terms import TRUE, And, Apply, Bitwise, Formula, Ite, Not, Term, Var, var
from diffy_svcomp.ir.traversal import replace, subterms, whole
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import CLAIM_INDEX, Fact
from diffy_svcomp.kernel.properties import BOUND, Property, entered

_INDICES = ("k", "m", "p", "q", "r", "u", "v", "k1", "k2", "k3")
_WITNESSES = ("w", "w1", "w2", "w3")
_MAX_WRITTEN_OUT = 400  # subterms, counting each occurrence
_LEAST_ABBREVIATED = 12
_ABBREVIATION = "~e"


class Names:
    """A primed name belongs to the smaller run. `legend` explains the invented names that have been printed."""

    def __init__(self, program: Program) -> None:
        self._program = program
        taken = {variable.shown for name, variable in program.variables.items() if name != CLAIM_INDEX}
        self._indices = [name for name in _INDICES if name not in taken] + [f"index_{n}" for n in range(len(BOUND))]
        self._witness = next((name for name in _WITNESSES if name not in taken), "witness")
        self.index = self._indices[0]
        code = list(statements(program))
        self._sites = {s.site: s for s in reversed(code) if isinstance(s, Input | Allocate | Loop | Call)}
        self._read_once = read_once(program.body)
        self._writes = Counter(name for statement in code for name in targets(statement))
        writes = (statement for statement in reversed(code) if isinstance(statement, Assign | Store))
        self._takers = {min(s.value.symbols): s.target for s in writes if len(s.value.symbols) == 1}
        self._aliases: dict[str, str] = {}
        self._legend: dict[str, str] = {}

    def legend(self) -> list[str]:
        return [f"({'; '.join(entry for _, entry in sorted(self._legend.items()))}.)"] if self._legend else []

    def _noted(self, kind: str, name: str, meaning: str) -> str:
        """The legend is sorted by kind and has the least example of each, since names are met in no fixed order."""
        entry = f"{name} {meaning}"
        self._legend[kind] = min(entry, self._legend.get(kind, entry))
        return name

    def line(self, site: int) -> str:
        if site not in self._sites:
            return "a peel"
        line, _, function, file = self._sites[site].position
        return f"line {line}" if not file else f"line {line} of {function or file}"

    def tell_apart(self, terms: Iterable[Term], own: Iterable[str] = ()) -> None:
        """From now on, number those variables of the terms that have the same name in C. The `own` come first."""
        seen: Counter[str] = Counter()
        used = {entered(name) or name for term in terms for name in term.symbols}
        self._aliases = {}
        for name in dict.fromkeys((*own, *self._program.variables)):
            if name in used and (variable := self._program.variables.get(name)):
                seen[variable.shown] += 1
                if seen[variable.shown] > 1:
                    self._aliases[name] = f"{variable.shown}#{seen[variable.shown]}"

    def name(self, name: str) -> str:
        if name == CLAIM_INDEX:
            return self.index
        if name in self._aliases:
            return self._noted("alias", self._aliases[name], "is another variable of that name")
        if name in self._program.variables:
            return self._program.variables[name].shown.replace(" ", "_")
        if name in self._program.procedures:
            return self._program.procedures[name].position.function or name
        if name.endswith("'"):
            return self.name(name[:-1]) + "'"
        if (old := entered(name)) is not None:
            return self._trace(old, symbols.ENTRY)
        return self._symbol(name)

    def _symbol(self, name: str) -> str:
        if name[0] in "#?!":
            return self._indices[int(name[1:]) % len(self._indices)] if name[1:].isdigit() else self._witness
        if name.startswith(_ABBREVIATION):
            return name[1:]
        if name[0] == "%":
            site = int(name.lstrip("%").partition(".")[0])
            if name.startswith("%%"):
                return f"u{self._place(site)}"
            return self._noted(
                "count", f"t{self._place(site)}", f"counts the iterations of the loop at {self.line(site)}"
            )
        if trace := symbols.traced(name):
            return self._trace(*trace)
        return self._stream(int(name[1:])) if symbols.is_function(name) else name

    def _place(self, site: int) -> str:
        return str(self._sites[site].position.line) if site in self._sites else "_peel"

    def _trace(self, variable: str, site: int) -> str:
        own = self.name(variable)
        if site == symbols.ENTRY:
            return self._noted("old", f"old({own})", "is the value when the loop or the call began")
        name = f"{own}@{self._place(site)}"
        if isinstance(self._sites.get(site), Call):
            return self._noted("call", name, f"is {own} after the call at {self.line(site)}")
        self._noted("trace", f"{name}[t]", f"is {own} after t iterations of the loop at {self.line(site)}")
        return name

    def _stream(self, site: int) -> str:
        source = self._sites.get(site)
        if not isinstance(source, Input | Allocate):
            return "input_in_a_peel"
        own = self.name(source.target)
        if isinstance(source, Allocate) or not source.call:
            if isinstance(source, Input) and self._writes[source.target] == 1:
                return own
            return self._noted("initial", f"initial({own})", "is what it holds before it is set")
        holder = self._holder(source)
        if site in self._read_once:
            if holder == source.target and self._writes[holder] == 1:
                return own
            return self._noted("input", self.input(site), "is the value that was read")
        self._noted("inputs", f"{self.input(site)}[t]", "is the value that iteration t reads")
        return self.input(site)

    def input(self, site: int, *, bare: bool = False) -> str:
        """By the variable or array that takes it. If `bare`, a variable that takes it as it is stands for it."""
        source = self._sites[site]
        holder = self._holder(source) if isinstance(source, Input) else None
        if bare and isinstance(source, Input) and holder == source.target:
            return self.name(source.target)
        return f"input({self.line(site) if holder is None else self.name(holder)})"

    def _holder(self, source: Input) -> str | None:
        """A temporary's name has a space, as no name in C has."""
        if " " not in self._program.variables[source.target].shown:
            return source.target
        return self._takers.get(source.target)

    def term(self, term: Term) -> str:
        """A term that shares much would be exponentially long, so its shared parts get names."""
        shared = _shared_parts(term)
        abbreviations: dict[Term, Term] = {part: var(f"{_ABBREVIATION}{n}") for n, part in enumerate(shared, 1)}

        def text(part: Term) -> str:
            others = {old: new for old, new in abbreviations.items() if old is not part}
            return show(replace(part, others) if others else part, self.name, slashes=True)

        meanings = ", ".join(f"{text(short)} = {text(part)}" for part, short in abbreviations.items())
        return f"{text(term)} where {meanings}" if meanings else text(term)

    def fact(self, fact: Fact) -> str:
        return self._for_all(fact.variables, fact.body)

    def claim(self, claim: Property) -> str:
        return self._for_all(BOUND[: claim.arity], claim.body, claim.witness)

    def _for_all(self, variables: Sequence[Var], body: Term, witness: Var | None = None) -> str:
        """The disjuncts that only place the variables are shown as their range."""
        some = f"for some {self.name(witness.name)}: " if witness else ""
        if not variables:
            return some + self.term(body)
        names = {variable.name for variable in variables}
        premises = conjuncts(body.operand) if isinstance(body, Not) and isinstance(body.operand, And) else ()
        places = [
            premise
            for premise in premises
            if premise.symbols & names and not (witness and witness.name in premise.symbols) and _is_plain(premise)
        ][: len(premises) - 1]
        rest = or_(*(not_(premise) for premise in premises if premise not in places)) if places else body
        scope = f" with {' && '.join(self._operand(place) for place in places)}" if places else ""
        return f"for all {', '.join(self.name(v.name) for v in variables)}{scope}: {some}{self.term(rest)}"

    def _operand(self, formula: Term) -> str:
        text = self.term(formula)
        return f"({text})" if " || " in text else text

    def equation(self, left: Term, right: Term) -> str:
        text = self.term(right)
        is_loose = isinstance(right, Ite | Bitwise) or " >> " in text or " << " in text
        return f"{self.term(left)} == {f'({text})' if is_loose and ' where ' not in text else text}"

    def facts(self, facts: Iterable[Fact]) -> Iterator[str]:
        return (self.fact(fact) for fact in facts if fact.body is not TRUE)

    def code(self, body: Body) -> str:
        return show_body(body, self.name, 1, requires=False, slashes=True)

    def cell(self, name: str) -> Term:
        return whole(name, self._program.variables[name].rank)


def _is_plain(formula: Term) -> bool:
    """It reads no cell at a bound index."""
    reads = (node for node in subterms(formula) if isinstance(node, Apply))
    return not any(name[0] in "?#" or name.startswith("%%") for read in reads for name in read.symbols)


def _shared_parts(root: Term) -> list[Term]:
    sizes: dict[Term, int] = {}

    def size(node: Term) -> int:
        if node not in sizes:
            sizes[node] = 1 + sum(map(size, node.args))
        return sizes[node]

    if size(root) <= _MAX_WRITTEN_OUT:
        return []
    uses = Counter(arg for node in sizes for arg in node.args)
    return [n for n in sizes if uses[n] > 1 and sizes[n] >= _LEAST_ABBREVIATED and not isinstance(n, Formula)]
