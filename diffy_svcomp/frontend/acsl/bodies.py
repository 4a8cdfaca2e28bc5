"""The annotations inside a function, as checks. None is assumed before it is proved."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from diffy_svcomp.frontend.acsl import frames
from diffy_svcomp.frontend.acsl.code import Code, fingerprint, is_primitive
from diffy_svcomp.frontend.acsl.contracts import Claim, claim_of, code_at, measure_of, not_read
from diffy_svcomp.frontend.acsl.formulas import Formula, all_of
from diffy_svcomp.frontend.acsl.logic import FileLogic
from diffy_svcomp.frontend.acsl.nodes import Clause, Content, Keyword, Unread
from diffy_svcomp.frontend.acsl.terms import Reader
from diffy_svcomp.frontend.acsl.values import Environment, InnerMoment, malformed
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.linkage import File
from diffy_svcomp.frontend.semantics.signatures import is_loop
from diffy_svcomp.frontend.semantics.site import Site
from diffy_svcomp.frontend.semantics.specification import Moment, Remember
from diffy_svcomp.frontend.semantics.tree import Relation, Statement
from diffy_svcomp.frontend.syntax.annotations import Standing
from diffy_svcomp.ir.program import Position, Violation


class Note(NamedTuple):
    """An annotation that has been parsed."""

    content: Content
    position: Position


class Bodies:
    """The `Annotator` for a project. `entries` has the moment of each function's entry that may be looked back to."""

    def __init__(
        self, notes: Mapping[tuple[object, Standing], Sequence[Note]], logics: Mapping[File, FileLogic]
    ) -> None:
        self._notes, self._logics = notes, logics
        self.entries: dict[tuple[File, str], Moment] = {}
        self.assertions: dict[Position, tuple[Claim, Position]] = {}  # by clause, each with its annotation's place
        self.framed: dict[tuple[File, str], list[tuple[tree.Loop, Position]]] = {}  # the loops with `loop assigns`
        self.placed: set[tuple[object, Standing]] = set()

    def _contents(self, node: object, standing: Standing) -> Sequence[Note]:
        if (node, standing) in self._notes:
            self.placed.add((node, standing))
        return self._notes.get((node, standing), ())

    def _reader(self, site: Site, clause: Clause, loop_entry: Moment | None = None) -> Reader:
        entry = self.entries.setdefault((site.file, site.function), InnerMoment("entry"))
        labels = {"Here": None, "Pre": entry} | ({"LoopEntry": loop_entry} if loop_entry else {})
        environment = Environment(site, code_at(clause.token, site, site.function), {}, labels)
        return Reader(self._logics[site.file], environment)

    def before(self, statement: object, site: Site) -> list[Statement]:
        return self._assertions(self._contents(statement, Standing.BEFORE), site, before_loop=is_loop(statement))

    def at_end(self, block: object, site: Site) -> list[Statement]:
        return self._assertions(self._contents(block, Standing.AT_END), site, before_loop=False)

    def _assertions(self, notes: Sequence[Note], site: Site, *, before_loop: bool) -> list[Statement]:
        claims = [not_read(each, site, site.function) for note in notes for each in note.content.unread]
        for clause, place in [(clause, note.position) for note in notes for clause in note.content.clauses]:
            if clause.keyword is Keyword.ASSERT:
                claims.append(claim_of(clause, self._reader(site, clause), site.function))
                self.assertions[claims[-1].code.position] = claims[-1], place
            elif not clause.in_loop:
                claims.append(not_read(Unread("a contract on a statement", clause.token), site, site.function))
            elif not before_loop:
                raise malformed(clause.token, "a loop annotation must stand right before a loop")
        return [statement for claim in claims for statement in claim.demanded(Violation.CALL)]

    def loop(self, statement: object, loop: tree.Loop, site: Site) -> list[Statement]:
        notes = self._contents(statement, Standing.BEFORE)
        clauses = [clause for note in notes for clause in note.content.clauses if clause.in_loop]
        if not clauses:
            return [loop]
        code, entry = Code(loop.position, site.model), InnerMoment("loop entry")
        before: list[Statement] = [Remember(loop.position, entry)]
        head: list[Statement] = []
        symbols = []
        for clause in clauses:
            if clause.keyword is Keyword.INVARIANT:
                head += claim_of(clause, self._reader(site, clause, entry), site.function).demanded(Violation.CALL)
            elif clause.keyword is Keyword.VARIANT:
                own, text, measure = measure_of(clause, self._reader(site, clause, entry), site.function)
                symbols += [started := own.variable("started", ctype.INT), last := own.variable("variant")]
                before += [own.declare(started, 0), own.declare(last, 0)]
                head += descent(own, text, measure, last, started)
        if assigns := [clause for clause in clauses if clause.keyword is Keyword.ASSIGNS]:
            reader = self._reader(site, assigns[0], entry)
            claim = claim_of(assigns[0], reader, site.function, lambda each: _loop_frame(each, assigns, loop, entry))
            head += claim.demanded(Violation.ASSIGNS)
            self.framed.setdefault((site.file, site.function), []).append((loop, claim.code.position))
        if loop.tests_first:
            loop = tree.replaced(loop, condition=code.after((), head, loop.condition or code.constant(1)))
        else:
            loop = tree.replaced(loop, body=code.block([*head, loop.body]))
        return [code.block([*before, loop], symbols)]


def descent(
    code: Code, text: str, measure: tree.Expression, last: tree.Symbol, started: tree.Symbol
) -> list[Statement]:
    """Check that the measure is below the last, which was not negative, and make it the last."""
    now = code.variable("measure")
    falls = code.both(
        code.compare(code.load(last), Relation.GE, 0), code.compare(code.load(now), Relation.LT, code.load(last))
    )
    check = code.when(code.load(started), [tree.Check(code.position, falls, Violation.TERMINATION, text)])
    return [
        code.block(
            [code.declare(now, measure), check, code.assign(last, code.load(now)), code.assign(started, 1)], [now]
        )
    ]


def _loop_frame(reader: Reader, clauses: Sequence[Clause], loop: tree.Loop, entry: Moment) -> Formula:
    """For the variables that outlast the loop, and the blocks of the pointers that it uses."""
    code = reader.code
    allowed = [each for clause in clauses for term in clause.terms for each in reader.locations(term)]
    order = list(tree.nodes(loop))
    used = dict.fromkeys(node.symbol for node in order if isinstance(node, tree.Name))
    own = {symbol for node in order if isinstance(node, tree.Scope | tree.After) for symbol in node.symbols}
    outer = dict.fromkeys((*loop.visible, *(each for each in used if each not in own and not each.read_only)))
    kept = [frames.object_kept(code, code.name(symbol), allowed, entry) for symbol in outer]
    for symbol in outer:
        if isinstance(symbol.type, ctype.Pointer) and symbol in used:
            kept.append(frames.block_kept(code, code.recall(code.name(symbol), entry), None, allowed, entry))
    for pointer in _held_pointers(code, loop, entry, clauses[0]):
        kept.append(frames.block_kept(code, pointer, None, allowed, entry))
    return all_of(*kept)


def _held_pointers(code: Code, loop: tree.Loop, entry: Moment, clause: Clause) -> list[tree.Expression]:
    """Those in memory that the loop reads, such as `v->data`, as they were on entry."""

    def earlier(place: tree.Expression) -> tree.Expression:
        match place:
            case tree.Name() if place.symbol in loop.visible:
                return code.name(place.symbol)
            case tree.Field():
                return code.field(earlier(place.record), place.member)
            case tree.Dereference(pointer=tree.Load(source=holder)):
                return code.element(code.recall(earlier(holder), entry))
        raise Unread("loop assigns of a loop that follows computed pointers", clause.token)

    found: dict[Hashable, tree.Expression] = {}
    for node in tree.nodes(loop):
        if (
            isinstance(node, tree.Call)
            and not is_primitive(node)
            and any(leads_to_pointers(each.type, 1) for each in node.arguments)
        ):
            raise Unread("loop assigns of a loop that hands on pointers in memory", clause.token)
        if (
            isinstance(node, tree.Load)
            and isinstance(node.type, ctype.Pointer)
            and not isinstance(node.source, tree.Name)
        ):
            found[fingerprint(node)] = code.recall(earlier(node.source), entry)
    return list(found.values())


def leads_to_pointers(kind: ctype.CType, skipped: int) -> bool:
    """Apart from so many that are followed first."""
    match kind:
        case ctype.Pointer():
            return not skipped or leads_to_pointers(kind.pointee, skipped - 1)
        case ctype.Array():
            return leads_to_pointers(kind.element, 0)
        case ctype.Record(layout=ctype.Layout(members=members)):
            return any(leads_to_pointers(member.type, 0) for member in members)
    return False
