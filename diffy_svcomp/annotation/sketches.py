"""The contract of a helper that has loops: a sketch of the memory that it uses, and guesses at the rest."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, permutations, product

from diffy_svcomp.annotation import phrases, templates
from diffy_svcomp.annotation.execution import Execution
from diffy_svcomp.annotation.heads import Head
from diffy_svcomp.annotation.machine import is_shared
from diffy_svcomp.annotation.meaning import Sense
from diffy_svcomp.annotation.memory import POINTEE, Key, Place, unwrapped
from diffy_svcomp.annotation.phrases import RESULT, Beyond, Phrase, atom, call, compared, infix
from diffy_svcomp.annotation.prover import Guess
from diffy_svcomp.annotation.search import Search
from diffy_svcomp.annotation.selection import Goal
from diffy_svcomp.annotation.source import Behaviour, Contract, Source
from diffy_svcomp.annotation.spelling import Naming
from diffy_svcomp.annotation.trace import Access
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.ir.build import not_, within
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import ZERO, Apply, Const, Eq, Ge, Term
from diffy_svcomp.ir.traversal import subterms
from diffy_svcomp.smt.session import Session

_MAX_SIZES = 5


def sketch(
    source: Source, key: str, sketches: Mapping[str, Contract], session: Session, deadline: Deadline
) -> Contract:
    """Which cells are valid, apart and assigned. The ranges come from a trial in which no parameter is negative."""
    function = source.program.functions[key]
    not_negative = tuple(compared(["<="], atom(0), each) for each in _numbers(function))
    contract = Contract(tuple(each.name for each in function.parameters), (), source.site(key))
    trial = contract._replace(behaviours=(Behaviour((), not_negative, (), None),))
    execution = Execution(source, key, {**sketches, key: trial})
    search = Search([execution], session, deadline)
    for point, head in search.heads.items():
        search.offer(Guess(point, each) for each in templates.spelt(head, templates.bounds(head)))
    accesses = [each for each in execution.machine.accesses if is_shared(each.place.key)]
    blocks: dict[Key, list[Access]] = {}
    for access in accesses:
        for block in _blocks(access.place.key):
            blocks.setdefault(block, []).append(access)
    naming = Naming(execution.machine.symbols, execution.entry)
    spans = {block: found for block, own in blocks.items() if (found := _span(search, naming, block, own))}
    naming = Naming(
        execution.machine.symbols, execution.entry, singles=frozenset(k for k in spans if spans[k] == atom(0))
    )

    def cells(place: Place, own: Key) -> Phrase:
        """Those of a key that the place is in."""
        steps = [Key(own.root, own.path[: n + 1]) for n in range(len(own.path))]
        indexed = [each for each in steps if each.rank > Key(own.root, each.path[:-1]).rank]
        index = [spans.get(each) or _whole(bounds) for each, bounds in zip(indexed, place.bounds, strict=False)]
        return naming.now(own, index)

    written = {
        block
        for block, own in blocks.items()
        if any(each.writes and _blocks(each.place.key)[-1] == block for each in own)
    }
    known = [block for block in blocks if all(each in spans for each in _blocks(block))]
    pointers = {block: phrases.address(cells(blocks[block][0].place, block)) for block in known}
    requires = [call("\\valid" if block in written else "\\valid_read", each) for block, each in pointers.items()]
    types = {block: {each.place.type for each in own} for block, own in blocks.items()}
    for first, second in combinations(pointers, 2):
        if written & {first, second} and types[first] & types[second]:
            requires.append(call("\\separated", pointers[first], pointers[second]))
    assigns = dict.fromkeys(cells(each.place, each.place.key) for each in accesses if each.writes)
    return contract._replace(behaviours=(Behaviour((), tuple(requires), (), tuple(assigns)),))


def _blocks(key: Key) -> list[Key]:
    return [Key(key.root, key.path[: number + 1]) for number, step in enumerate(key.path) if step == POINTEE]


def _whole(bounds: tuple[Term, Term]) -> Phrase:
    if not isinstance(end := bounds[1], Const):
        raise Beyond("a write to cells whose range was not found")
    return phrases.span(atom(0), atom(end.value - 1))


def _span(search: Search, naming: Naming, block: Key, accesses: Sequence[Access]) -> Phrase | None:
    """The first of some likely ranges that holds every index."""
    ((execution, prover),) = search.provers.items()
    initial, tests = execution.machine.symbols.initial, execution.machine.tests
    given = [each for each in execution.entry.names.values() if isinstance(each, Term)]
    read = (each for each in subterms(*tests) if isinstance(each, Apply) and each.name in initial)
    sizes = list(dict.fromkeys((*given, *(each for each in read if not any(i.symbols for i in each.args)))))[
        :_MAX_SIZES
    ]
    limits = {abs(getattr(each.operand, "constant", 0)) for each in subterms(*tests) if isinstance(each, Ge)}
    options: list[tuple[Term, Term]] = [(ZERO, ZERO), *((each, each) for each in sizes)]
    options += [(low, high - less) for low, high in permutations(sizes, 2) for less in (1, 0)]
    options += [(ZERO, high - less) for less in (1, 0) for high in sizes]
    options += [(ZERO, ZERO + limit) for limit in sorted(limits)]
    for low, high in options:
        goals = (
            Goal(prover, each.state, Sense(not_(within(low, each.place.indices[block.rank - 1], high + 1))))
            for each in accesses
        )
        if all(goal.follows(search.proved) for goal in goals):
            return phrases.span(naming.spell(low), naming.spell(high))
    return None


def _numbers(function: tree.Definition) -> list[Phrase]:
    return [atom(each.name) for each in function.parameters if isinstance(each.type, ctype.Integer)]


def on_entry(function: tree.Definition) -> Iterator[Phrase]:
    for each, sign in product(_numbers(function), ("<=", "<")):
        yield compared([sign], atom(0), each)
    for pair, sign in product(permutations(_numbers(function), 2), ("<=", "<")):
        yield compared([sign], *pair)


def passed(clauses: Sequence[Phrase], caller: tree.Definition, key: str, callee: tree.Definition) -> Iterator[Phrase]:
    """The caller's clauses in the callee's names, for each call that passes variables."""
    for node in tree.nodes(caller.body):
        if isinstance(node, tree.Call) and getattr(node.callee, "function", None) == key:
            pairs = zip(map(_variable, node.arguments), callee.parameters, strict=False)
            names = {name: parameter.name for name, parameter in pairs if name}
            taken = {each.name for each in callee.parameters}
            yield from (phrases.renamed(phrases.bound_apart(each, taken), names) for each in clauses)


def _variable(argument: tree.Expression) -> str:
    while isinstance(argument, tree.Convert | tree.Load | tree.Decay):
        (argument,) = (each for each in tree.children(argument) if isinstance(each, tree.Expression))
    return argument.symbol.name if isinstance(argument, tree.Name) else ""


def on_exit(head: Head, invariants: Sequence[Phrase]) -> Iterator[Phrase]:
    """What an invariant comes to when the loop has run to its end, or has found what it looks for."""
    function = head.execution.function
    returns = [node.value for node in tree.nodes(function.body) if isinstance(node, tree.Return) and node.value]
    results = [atom(name) for name in dict.fromkeys(map(_variable, returns)) if name]
    constants = [atom(each.value) for each in returns if isinstance(each, tree.Constant)]
    constants += [atom(-getattr(each.operand, "value", 0)) for each in returns if isinstance(each, tree.Negate)]
    constants += [each for each in results if each in _numbers(function)]
    tests = [each for test in head.cycle.tests for each in subterms(unwrapped(test)) if isinstance(each, Ge | Eq)]
    claims = [*invariants, *templates.spelt(head, (*tests, *map(not_, tests)))]
    as_result = {each: RESULT for each in results if each not in constants}
    arguments = {phrases.at(atom(each.name), "Pre"): atom(each.name) for each in function.parameters}
    for claim in claims:
        for counter in [each for each in head.counters if each.is_index and each.phrase in phrases.inside(claim)][:1]:
            ends = [*templates.spelt(head, templates.limits(head, counter)), atom(0), atom(-1)]
            for end in ends:
                final = phrases.tidied(
                    phrases.substituted(claim, {**arguments, **as_result, counter.phrase: end}, also_earlier=False)
                )
                yield final
                yield from (infix("==>", compared(["=="], RESULT, each), final) for each in constants)
        found = phrases.substituted(claim, arguments | as_result, also_earlier=False)
        yield found
        for each in (*constants, *_numbers(function)) if found != claim else ():
            yield infix("==>", compared(["!="], RESULT, each), found)
