"""A function under contract as a program: any caller that meets `requires`, the call, and the checks."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from diffy_svcomp.frontend.acsl import callees, frames, regions
from diffy_svcomp.frontend.acsl.caller import Caller, caller, is_deferrable
from diffy_svcomp.frontend.acsl.code import Code
from diffy_svcomp.frontend.acsl.contracts import Assigns, Claim, Reading, not_read
from diffy_svcomp.frontend.acsl.formulas import Formula, Span, Valid, all_of, implies, negated, split, tests
from diffy_svcomp.frontend.acsl.nodes import Keyword, Unread
from diffy_svcomp.frontend.acsl.project import Project
from diffy_svcomp.frontend.acsl.roots import Case, Evidence, Root, at_moment, cases, find_roots
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.specification import Moment, Remember, Spoil
from diffy_svcomp.frontend.semantics.tree import Definition, Statement, Symbol
from diffy_svcomp.ir.program import Position, Violation

ENTRY = "caller:"  # keys that no function of the project has
_SUBJECT = "subject:"
AUDIT = "__VERIFIER_nondet_audit"
_EXITS = {"exit": (ctype.INT,), "_exit": (ctype.INT,), "_Exit": (ctype.INT,), "abort": ()}  # with their parameters
_ALLOCATORS = frozenset(("malloc", "calloc", "realloc"))


class Plan(NamedTuple):
    """What one program is to show. Whatever the function's own code may violate is always checked."""

    case: Case
    clauses: Collection[str] | None = None  # by their text; None is all
    modular: bool = False  # a function with a contract is known by that alone
    terminating: bool = False  # only the calls that are claimed to terminate
    decreasing: bool = False  # with the check of `decreases`
    # The quantified preconditions are not assumed. If AUDIT gives 1, they are demanded in place of the call.
    deferring: bool = False
    # These follow the caller's set-up, and the run ends there.
    instead: Callable[[Caller], Sequence[Statement]] | None = None


class Driver(NamedTuple):
    program: tree.Program
    caller: Caller


class Subject:
    """A function with a contract."""

    def __init__(self, project: Project, key: str) -> None:
        self.project, self.key, self.function = project, key, project.plain[key]
        code = self.code = Code(self.function.position, project.model)
        self.parameters = [code.variable(symbol.name, symbol.type) for symbol in self.function.parameters]
        kind = self.function.type.result
        self.result = None if kind is ctype.VOID else code.variable("\\result", kind)
        self.reading = reading = Reading(project.contracts[key], self.parameters, self.result, Moment("old"))
        self.requires, self.ensures = reading.claims(Keyword.REQUIRES), reading.claims(Keyword.ENSURES)
        self.coverage, self.assigns = reading.coverage(), reading.assigns()
        self.exits, self.terminates = reading.claims(Keyword.EXITS), reading.claims(Keyword.TERMINATES)
        self.unread = [*project.obstacles, *reading.unread()]
        self._precondition = all_of(*(claim.formula for claim in self.requires))
        frames_ = [frame for frame in self.assigns if isinstance(frame, Assigns)]
        claimed = [
            *(claim.formula for claim in (*self.ensures, *self.coverage)),
            *(negated(claim.formula) for claim in self.terminates),
            *(negated(frame.guard) for frame in frames_),
        ]
        named = [test.condition for formula in claimed for test in tests(formula)]
        named += [node for frame in frames_ for each in frame.locations for node in (each.pointer, *each.span) if node]
        named += [measure for _, _, measure in reading.measures()]
        whole = project.reached_from(_SUBJECT, {_SUBJECT: self.function})
        self.without_body = project.without_body(whole)
        self.is_recursive = key in whole.functions
        self.calls_contracts = any(each in project.contracts and each in project.plain for each in whole.functions)
        # A contract that says nothing of leaving the program could not stand for its function.
        self.calls_contracts &= not self.exits or not (self.without_body or _EXITS.keys() & whole.externals)
        if not _ALLOCATORS.isdisjoint(whole.externals):
            self.unread += self._unread(Keyword.ALLOCATES, "allocates \\nothing, of a function that allocates")
        spoken = code.block(map(code.evaluate, [*named, *(test.condition for test in tests(self._precondition))]))
        both = project.reached_from(_SUBJECT, {_SUBJECT: callees.starting_with(self.function, [spoken])})
        self._library_state = [symbol for symbol in both.statics if project.is_library_state(symbol)]
        self.statics = [symbol for symbol in both.statics if project.is_users(symbol)]
        logic = [function for name, function in both.functions.items() if ":logic:" in name]
        bodies = (*(function for function in whole.functions.values() if not function.in_library), *logic)
        observes = any(map(_observes_validity, (*claimed, self._precondition))) or any(map(_tests_validity, bodies))
        self.roots = find_roots(
            code, self.parameters, self.arbitrary_statics(), self._precondition, named, observes_validity=observes
        )
        self.logic_is_recursive = bool(logic)
        if logic:  # only the proof of termination shows that those end, and one that did not would hide the clauses
            self.unread += self._unread(Keyword.TERMINATES, "terminates, beside a recursive logic function")

    def _unread(self, keyword: Keyword, construct: str) -> Iterator[Claim]:
        """For each such clause that is more than `\\true`."""
        for contract, _, clause in self.reading.clauses(keyword):
            if clause.terms[0].token.text != "\\true":
                yield not_read(Unread(construct, clause.token), contract.site, contract.function)

    def clauses(self) -> list[str]:
        """Those that a `Plan` can choose among."""
        return list(dict.fromkeys(claim.text for claim in (*self.coverage, *self.ensures, *self.assigns, *self.unread)))

    @property
    def has_measure(self) -> bool:
        return self.is_recursive and any(self.reading.clauses(Keyword.DECREASES))

    @property
    def can_defer(self) -> bool:
        """A logic function that did not end would hide the precondition that calls it."""
        return not self.logic_is_recursive and any(map(is_deferrable, split(self._precondition, is_and=True)))

    def caveats(self) -> list[str]:
        depends = any(clause.depends for _, _, clause in self.reading.clauses(Keyword.ASSIGNS))
        return ["the \\from parts of assigns are not checked"] * depends

    def claim_at(self, position: Position, blocks: Mapping[Root, tuple[int, int]]) -> Claim | None:
        """The clause of its own contract that is checked there, for blocks that span these bytes."""
        spans = {}
        for root, (first, end) in blocks.items():
            size = ctype.constant_size(root.pointee) or 1
            spans[root] = Span(self.code.constant(first // size), self.code.constant(end // size - 1))
        claims = (*self.coverage, *self.ensures, *(self._frame(each, spans) for each in self.assigns))
        return next((claim for claim in claims if claim.code.position == position), None)

    def cases(self, evidence: Evidence) -> Iterator[Case]:
        return cases(self.roots, self.statics, self._precondition, evidence)

    def arbitrary_statics(self) -> list[Symbol]:
        """Those that another caller may have changed. Nothing runs before `main`."""
        return [] if self.key == "main" else self._changeable_statics()

    def _changeable_statics(self) -> list[Symbol]:
        return list(filter(self.project.may_change, self.statics))

    def driver(self, plan: Plan) -> Driver:
        code, project = self.code, self.project
        requires = [*self.requires, *(self.terminates if plan.terminating else ())]
        built = caller(code, self.parameters, requires, plan.case, deferring=plan.deferring)
        arbitrary = [] if self.key == "main" else [*self._changeable_statics(), *self._library_state]
        statements: list[Statement] = [Spoil(code.position, code.name(symbol)) for symbol in arbitrary]
        statements += [*built.statements, *(() if plan.instead is None else (*plan.instead(built), code.stop()))]
        if plan.deferring:
            audit = [statement for claim in built.deferred for statement in claim.demanded(Violation.REQUIRES)]
            statements.append(code.when(code.call(AUDIT, ctype.BOOL), [*audit, code.stop()]))
        statements += _demanded([*self.unread, *self.coverage], plan, Violation.ENSURES)
        is_direct = not self.is_recursive or plan.modular
        call = code.call(
            _SUBJECT if is_direct else self.key, self.function.type.result, *map(code.load, self.parameters)
        )
        statements += [
            Remember(code.position, self.reading.old),
            code.evaluate(call) if self.result is None else code.declare(self.result, call),
        ]
        statements += _demanded(self.ensures, plan, Violation.ENSURES)
        statements += _demanded(
            [self._frame(each, self._changeable(each, built)) for each in self.assigns], plan, Violation.ASSIGNS
        )
        statements.append(code.stop())
        body = code.block(statements, [*built.symbols, *filter(None, [self.result])])
        own = {_SUBJECT: self.function, **self._exit()}
        own[ENTRY] = Definition(
            self.function.name, ctype.Function(ctype.VOID, (), variadic=False), (), body, code.position
        )
        ghosts: tuple[Symbol, ...] = ()
        if plan.decreasing:
            last, started = ghosts = tuple(
                tree.Symbol(name, ctype.UNBOUNDED, tree.Storage.STATIC, code.position)
                for name in ("measure", "started")
            )
            own[self.key] = callees.measured(self.function, _SUBJECT, project.contracts[self.key], (last, started))
        program = project.reached_from(ENTRY, own, ghosts)
        if plan.modular:
            stubs = {key: project.by_contract(key) for key in program.functions if key in project.contracts}
            program = project.reached_from(ENTRY, own | stubs)
        blank = tree.Initialiser((), zeroed=True)  # for one that another file defines
        statics = {symbol: each or (blank if symbol in arbitrary else None) for symbol, each in program.statics.items()}
        return Driver(program._replace(statics=statics), built)

    def _exit(self) -> dict[str, Definition]:
        """In place of `exit` and its like, and of the functions that may call those unseen, if the contract cares."""
        if not self.exits:
            return {}
        unseen = {key: self.project.by_contract(key, may_exit=True) for key in self.without_body}
        return {name: self._leaving(name) for name in _EXITS} | unseen

    def _leaving(self, name: str) -> Definition:
        code = self.code
        parameters = tuple(code.variable("status", kind) for kind in _EXITS[name])
        statements: list[Statement] = []
        for claim in self.exits:
            if all(isinstance(test.condition, tree.Constant) for test in tests(claim.formula)):
                statements += claim.demanded(Violation.ENSURES)
            else:
                statements.append(
                    claim.code.evaluate(claim.code.unmodelled("ACSL: an exits clause that is not \\true or \\false"))
                )
        kind = ctype.Function(ctype.VOID, _EXITS[name], variadic=False)
        return Definition(name, kind, parameters, code.block([*statements, code.stop()]), code.position)

    def _changeable(self, frame: Assigns | Claim, built: Caller) -> dict[Root, Span | None]:
        """The blocks that the clause does not plainly allow to change, each with its elements if those are known."""
        code, spans = frame.code, dict[Root, Span | None]()
        allowed = set(map(regions.fingerprint_of, frame.locations if isinstance(frame, Assigns) else ()))
        for root, block in built.blocks.items():
            valid = root.validity if block.is_exact else None
            if valid is None:
                spans[root] = None
            elif valid.for_writing and regions.fingerprint_of(valid.locations) not in allowed:
                first, end = block.elements(code, root.lvalue)
                span = valid.locations.span
                is_one = isinstance(span.low, tree.Constant) and regions.is_single(span)
                is_one = is_one and block.unit == ctype.constant_size(root.pointee)
                spans[root] = span if is_one else Span(first, code.minus(end, 1))
        return spans

    def _frame(self, frame: Assigns | Claim, spans: Mapping[Root, Span | None]) -> Claim:
        if isinstance(frame, Claim):
            return frame
        code, old = frame.code, self.reading.old
        kept = [frames.object_kept(code, code.name(each), frame.locations, old) for each in self._changeable_statics()]
        for root, span in spans.items():
            pointer = code.recall(at_moment(code, root.lvalue, old) or root.lvalue, old)
            kept.append(frames.block_kept(code, pointer, span, frame.locations, old))
        return Claim(code, frame.text, implies(frame.guard, all_of(*kept)))


def _demanded(claims: Sequence[Claim], plan: Plan, violation: Violation) -> list[Statement]:
    chosen = (claim for claim in claims if plan.clauses is None or claim.text in plan.clauses)
    return [statement for claim in chosen for statement in claim.demanded(violation)]


def _observes_validity(formula: Formula) -> bool:
    """Whether it denies a validity, or computes with one."""
    for test in tests(formula):
        if isinstance(test.meaning, Valid) and not test.holds:
            return True
        if test.meaning is None and _asks_validity(test.condition):
            return True
    return False


def _asks_validity(root: tree.Node) -> bool:
    return any(isinstance(node, tree.FunctionAddress) and node.function == "__diffy_valid" for node in tree.nodes(root))


def _tests_validity(function: Definition) -> bool:
    """Whether an annotation in it does more with a validity than to demand it."""
    order = list(tree.nodes(function.body))
    demanded: set[tree.Node] = {node.condition for node in order if isinstance(node, tree.Check)}
    for node in order:
        if node in demanded and isinstance(node, tree.Logical | tree.Call):
            demanded.update((node.left, node.right) if isinstance(node, tree.Logical) else (node.callee,))
    return any(isinstance(node, tree.FunctionAddress) and _asks_validity(node) for node in {*order} - demanded)
