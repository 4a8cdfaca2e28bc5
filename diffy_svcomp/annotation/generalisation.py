"""Guesses in the user's own words: what a contract says of a whole range, said of the part up to a counter."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import permutations, product

from diffy_svcomp.annotation import phrases
from diffy_svcomp.annotation.heads import Counter, Head
from diffy_svcomp.annotation.memory import POINTEE, Key, Place
from diffy_svcomp.annotation.phrases import RESULT, Beyond, Form, Phrase, atom, compared, conjuncts, inside
from diffy_svcomp.annotation.spelling import earlier
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.ir.terms import ONE

_MAX_INDICES = 4


def from_contract(head: Head, outer: Sequence[Head], clauses: Sequence[Phrase]) -> Iterator[Phrase]:
    """`clauses` have the function's own names. `outer` are the loops around this one."""
    enclosing = [counter for each in outer for counter in each.counters if counter.is_index]
    own = [counter for counter in head.counters if counter.is_index][:_MAX_INDICES]
    for total, counter in product([each for each in head.counters if each not in own], own):
        for value in dict.fromkeys(each for clause in clauses for each in _applications(head, clause, counter)):
            yield compared(["=="], total.phrase, value)
    for clause in dict.fromkeys(piece for each in clauses for piece in _at_head(head, each)):
        yield clause
        yield from (each for counter in own for each in _progress(head, clause, counter))
        for counter in enclosing[-2:] if any(key.rank for key in head.cycle.frame) else ():
            yield from _progress(head, clause, counter)
        for row, counter in product(enclosing[-1:], own):
            yield from (each for fixed in _rows(clause, row.phrase) for each in _narrowed(fixed, counter))


def _applications(head: Head, clause: Phrase, counter: Counter) -> Iterator[Phrase]:
    """Each logic function that the clause uses, up to the counter."""
    names = {word for each in inside(clause) if each.form is Form.BINDER for word in each.words}
    for each in inside(phrases.relabelled(clause, {"Old": "Pre", "Post": "Here"})):
        definitions = head.execution.source.logic(head.view.site, each.text) if each.form is Form.CALL else []
        if any(definition.declared.result for definition in definitions):
            found = _narrowed(each._replace(parts=tuple(_unbound(part, names) for part in each.parts)), counter)
            yield from (value for value in found if phrases.OPEN not in value.parts)


def _unbound(argument: Phrase, bound: set[str]) -> Phrase:
    return phrases.OPEN if any(each.text in bound for each in inside(argument)) else argument


def _at_head(head: Head, clause: Phrase) -> Iterator[Phrase]:
    """With a variable for `\\result`, and then also in pieces."""
    names = head.view.names
    clause = phrases.relabelled(phrases.bound_apart(clause, names), {"Old": "Pre", "Post": "Here"})
    changed = [name for name, each in names.items() if isinstance(each, Place) and each.key in head.view.memory]
    given = {symbol.name for symbol in head.execution.function.parameters}
    on_entry = {atom(name): phrases.at(atom(name), "Pre") for name in changed if name in given}
    clause = _outside(clause, on_entry, lambda part: part[:2] == (Form.AT, "Pre"))
    for piece in _pieces(clause):
        if RESULT not in inside(piece):
            yield piece
        else:
            yield from (phrases.substituted(piece, {RESULT: each}) for each in _results(head))


def _outside(phrase: Phrase, values: dict[Phrase, Phrase], is_closed: Callable[[Phrase], bool]) -> Phrase:
    if phrase in values or is_closed(phrase):
        return values.get(phrase, phrase)
    return phrase._replace(parts=tuple(_outside(part, values, is_closed) for part in phrase.parts))


def _results(head: Head) -> list[Phrase]:
    """The variables that are returned, or else all that the loop changes."""
    returns = (node.value for node in tree.nodes(head.execution.function.body) if isinstance(node, tree.Return))
    changed = {key.root for key in head.cycle.frame if POINTEE not in key.path}
    nodes = [node for value in returns if value for node in tree.nodes(value)]
    named = [node.symbol for node in nodes if isinstance(node, tree.Name) and node.symbol in changed]
    found = [head.offsets.get(Key(symbol), atom(symbol.name)) for symbol in named]
    if isinstance(head.execution.function.type.result, ctype.Pointer):
        found = [atom(symbol.name) for symbol in named]
    return list(dict.fromkeys(found or [counter.phrase for counter in head.counters][:_MAX_INDICES]))


def _pieces(clause: Phrase) -> Iterator[Phrase]:
    if clause.form is Form.INFIX and clause.text in ("==>", "<==>", "||", "&&"):
        for part in clause.parts:
            yield from (each for each in _pieces(part) if any(p.form in (Form.BINDER, Form.CALL) for p in inside(each)))
    elif clause[:2] == (Form.BINDER, "\\exists"):
        *guards, last = conjuncts(clause.parts[0])
        yield phrases.binder("\\forall", clause.words, guards, _negated(last))
        for part in (*guards, last) if len(clause.words) == 1 else ():  # as of the one that the loop is looking for
            if part.form in (Form.BINDER, Form.CALL):
                yield phrases.renamed(part, {clause.words[0]: RESULT.text})
    yield clause


def _negated(phrase: Phrase) -> Phrase:
    opposite = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
    if phrase.form is Form.CHAIN and len(phrase.words) == 1:
        return phrase._replace(words=(opposite[phrase.words[0]],))
    return phrase.parts[0] if phrase[:2] == (Form.PREFIX, "!") else phrases.prefix("!", phrase)


def _progress(head: Head, clause: Phrase, counter: Counter) -> Iterator[Phrase]:
    narrowed = list(_narrowed(clause, counter))
    yield from narrowed
    for size in [each for each in dict.fromkeys(inside(clause)) if _is_size(head, each)]:
        if counter.direction < 0:  # outside the ranges, the size becomes the number of iterations so far
            with suppress(Beyond):
                done = {size: head.naming.spell(counter.start - counter.value)}
                yield from (
                    _outside(each, done, lambda part: part.form in (Form.BINDER, Form.CALL)) for each in narrowed
                )
        if counter.direction >= 0 or not any(each.form is Form.BINDER for each in inside(clause)):
            for shift in (0, 1) if counter.direction < 0 else (0, -1) if counter.start is ONE else (0,):
                yield phrases.tidied(phrases.substituted(clause, {size: phrases.plus(counter.phrase, shift)}))


def _is_size(head: Head, phrase: Phrase) -> bool:
    name = phrase.parts[0] if phrase[:2] == (Form.AT, "Pre") else phrase
    place = head.view.names.get(name.text) if name.form is Form.ATOM else None
    if not isinstance(place, Place) or not isinstance(place.type, ctype.Integer) or place.key in head.cycle.frame:
        return phrase is not name and isinstance(place, Place) and isinstance(place.type, ctype.Integer)
    value = head.execution.machine.symbols.load(head.view.memory, place)
    tests = (test for test in head.cycle.tests[:2])
    spoken = {name for term in (*tests, *(each.start for each in head.counters)) for name in term.symbols}
    return not spoken.isdisjoint(getattr(value, "symbols", ()))


def _narrowed(phrase: Phrase, counter: Counter) -> Iterator[Phrase]:
    """With one range of a quantifier, or one argument of a predicate, ending at the counter."""
    if phrase.form is Form.BINDER:
        yield from _ranges(phrase, counter)
    elif phrase.form is Form.CALL and phrase.text[0] != "\\":
        for position, shift in product(range(len(phrase.parts)), (0, 1)):
            argument = phrases.plus(counter.phrase, shift)
            yield phrase._replace(parts=(*phrase.parts[:position], argument, *phrase.parts[position + 1 :]))
    elif phrase.form in (Form.INFIX, Form.CHAIN, Form.PREFIX):
        for position, part in enumerate(phrase.parts):
            for each in _narrowed(part, counter):
                yield phrase._replace(parts=(*phrase.parts[:position], each, *phrase.parts[position + 1 :]))


def _guards(phrase: Phrase) -> tuple[list[Phrase], Phrase]:
    body = phrase.parts[0]
    if phrase.text == "\\forall":
        return (conjuncts(body.parts[0]), body.parts[1]) if body[:2] == (Form.INFIX, "==>") else ([], body)
    *guards, last = conjuncts(body)
    return guards, last


def _ranges(phrase: Phrase, counter: Counter, *, both_ways: bool = False) -> Iterator[Phrase]:
    guards, body = _guards(phrase)
    sides = [side for side in (1, -1) if both_ways or counter.direction != -side]
    for side, sign in product(sides, ("<", "<=")):
        each_alone = [[name] for name in phrase.words]
        for names in (*each_alone, *([phrase.words] if len(each_alone) > 1 else [])):
            changed = guards
            for name in names:
                changed = _bounded(changed, atom(name), side, sign, counter.phrase)
            yield phrases.binder(phrase.text, phrase.words, changed, body)


def _bounded(guards: list[Phrase], variable: Phrase, side: int, sign: str, limit: Phrase) -> list[Phrase]:
    """With the limit above the variable, or for the other side below it."""
    for position, guard in enumerate(guards):
        if guard.form is Form.CHAIN and set(guard.words) <= {"<", "<="} and guard.parts[::side][-2] == variable:
            words, parts = (*guard.words[::side][:-1], sign)[::side], (*guard.parts[::side][:-1], limit)[::side]
            return [*guards[:position], compared(words, *parts), *guards[position + 1 :]]
    return [*guards, compared([sign], *(variable, limit)[::side])]


def _rows(clause: Phrase, row: Phrase) -> Iterator[Phrase]:
    """A claim about pairs, for one of them at the outer loop's counter."""
    if clause[:2] == (Form.BINDER, "\\forall") and len(clause.words) == 2:
        guards, body = _guards(clause)
        for fixed, free in (clause.words, clause.words[::-1]):
            kept = [each for each in guards if atom(free) in inside(each)]
            yield phrases.substituted(phrases.binder("\\forall", [free], kept, body), {atom(fixed): row})


def untouched(head: Head, outer: Sequence[Head]) -> Iterator[Phrase]:
    """The cells on either side of a counter are as they were."""
    counters = [each for each in (*head.counters, *(c for loop in outer[-1:] for c in loop.counters)) if each.is_index]
    name = next(phrases.fresh_names(head.view.names))
    for key, allowed in head.cycle.frame.items():
        for location in allowed or ():
            if key.rank and location.phrase != phrases.OPEN and location.cells.first.key == key:
                with suppress(Beyond):
                    *rows, low = map(head.naming.spell, location.cells.first.indices)
                    end = head.naming.spell(location.cells.last[-1] + 1)
                    if location.cells.first.indices[:-1] != location.cells.last[:-1]:
                        continue
                    index = [*rows, atom(name)]
                    same = compared(["=="], head.naming.now(key, index), earlier(key, index, "Pre", lambda _: True))
                    claim = phrases.binder("\\forall", [name], [compared(["<=", "<"], low, atom(name), end)], same)
                    for rising, falling in permutations(counters[:_MAX_INDICES], 2):
                        if rising.direction > 0 > falling.direction:
                            between = compared(["<=", "<="], rising.phrase, atom(name), falling.phrase)
                            yield phrases.binder("\\forall", [name], [between], same)
                    for counter in counters[:_MAX_INDICES]:
                        yield from _ranges(claim, counter, both_ways=True)
