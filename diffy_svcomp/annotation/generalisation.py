"""Guesses in the user's own words: what a contract says of a whole range, said of the part up to a counter."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product

from diffy_svcomp.annotation import phrases
from diffy_svcomp.annotation.heads import Counter, Head
from diffy_svcomp.annotation.memory import POINTEE, Key, Place
from diffy_svcomp.annotation.phrases import RESULT, Beyond, Form, Phrase, atom, compared, conjuncts, inside
from diffy_svcomp.annotation.spelling import earlier
from diffy_svcomp.frontend.semantics import ctype, tree

_MAX_INDICES = 4


def from_contract(head: Head, outer: Sequence[Head], clauses: Sequence[Phrase]) -> Iterator[Phrase]:
    """`clauses` have the function's own names. `outer` are the loops around this one."""
    enclosing = [counter for each in outer for counter in each.counters if counter.is_index]
    own = [counter for counter in head.counters if counter.is_index][:_MAX_INDICES]
    for clause in dict.fromkeys(piece for each in clauses for piece in _at_head(head, each)):
        yield clause
        yield from (each for counter in own for each in _progress(head, clause, counter))
        for counter in enclosing[-2:] if any(key.rank for key in head.cycle.frame) else ():
            yield from _progress(head, clause, counter)
        for row, counter in product(enclosing[-1:], own):
            yield from (each for fixed in _rows(clause, row.phrase) for each in _narrowed(fixed, counter))


def _at_head(head: Head, clause: Phrase) -> Iterator[Phrase]:
    """With a variable for `\\result`, and then also in pieces."""
    names = head.view.names
    clause = phrases.rewritten(phrases.bound_apart(clause, names), _before_the_call)
    changed = [name for name, each in names.items() if isinstance(each, Place) and each.key in head.view.memory]
    given = {symbol.name for symbol in head.execution.function.parameters}
    clause = _outside_at(clause, {atom(name): phrases.at(atom(name), "Pre") for name in changed if name in given})
    for piece in _pieces(clause):
        if RESULT not in inside(piece):
            yield piece
        else:
            yield from (phrases.substituted(piece, {RESULT: each}) for each in _results(head))


def _before_the_call(phrase: Phrase) -> Phrase:
    labels = {"Old": "Pre", "Post": "Here"}
    if phrase.form is Form.AT:
        return phrase._replace(text=labels.get(phrase.text, phrase.text))
    return (
        phrase._replace(words=tuple(labels.get(each, each) for each in phrase.words))
        if phrase.form is Form.CALL
        else phrase
    )


def _outside_at(phrase: Phrase, values: dict[Phrase, Phrase]) -> Phrase:
    if phrase in values or phrase[:2] == (Form.AT, "Pre"):
        return values.get(phrase, phrase)
    return phrase._replace(parts=tuple(_outside_at(part, values) for part in phrase.parts))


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
    yield clause
    if clause.form is Form.INFIX and clause.text in ("==>", "<==>", "||", "&&"):
        for part in clause.parts:
            yield from (each for each in _pieces(part) if any(p.form in (Form.BINDER, Form.CALL) for p in inside(each)))
    elif clause[:2] == (Form.BINDER, "\\exists"):
        *guards, last = conjuncts(clause.parts[0])
        yield phrases.binder("\\forall", clause.words, guards, _negated(last))
        for part in (*guards, last) if len(clause.words) == 1 else ():  # as of the one that the loop is looking for
            if part.form in (Form.BINDER, Form.CALL):
                yield phrases.renamed(part, {clause.words[0]: RESULT.text})


def _negated(phrase: Phrase) -> Phrase:
    opposite = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
    if phrase.form is Form.CHAIN and len(phrase.words) == 1:
        return phrase._replace(words=(opposite[phrase.words[0]],))
    return phrase.parts[0] if phrase[:2] == (Form.PREFIX, "!") else phrases.prefix("!", phrase)


def _progress(head: Head, clause: Phrase, counter: Counter) -> Iterator[Phrase]:
    yield from _narrowed(clause, counter)
    sizes = (each for each in dict.fromkeys(inside(clause)) if _is_size(head, each))
    for size, shift in product(
        sizes, (0, 1) if counter.direction < 0 else (0, -1) if _starts_at_one(counter) else (0,)
    ):
        if counter.direction >= 0 or not any(each.form is Form.BINDER for each in inside(clause)):
            yield _tidied(phrases.substituted(clause, {size: phrases.plus(counter.phrase, shift)}))


def _starts_at_one(counter: Counter) -> bool:
    return getattr(counter.start, "value", 0) == 1


def _is_size(head: Head, phrase: Phrase) -> bool:
    name = phrase.parts[0] if phrase[:2] == (Form.AT, "Pre") else phrase
    place = head.view.names.get(name.text) if name.form is Form.ATOM else None
    if not isinstance(place, Place) or not isinstance(place.type, ctype.Integer) or place.key in head.cycle.frame:
        return phrase is not name and isinstance(place, Place) and isinstance(place.type, ctype.Integer)
    value = head.execution.machine.symbols.load(head.view.memory, place)
    tests = (test for test in head.cycle.tests[:2])
    spoken = {name for term in (*tests, *(each.start for each in head.counters)) for name in term.symbols}
    return not spoken.isdisjoint(getattr(value, "symbols", ()))


def _tidied(phrase: Phrase) -> Phrase:
    def rule(each: Phrase) -> Phrase:
        is_shift = each.form is Form.INFIX and each.text in ("+", "-") and each.parts[1].text.isdigit()
        return phrases.plus(each, 0) if is_shift and not each.parts[1].words else each

    return phrases.rewritten(phrase, rule)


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
                    *rows, low = map(head.naming.spell, location.cells.first.index)
                    end = head.naming.spell(location.cells.last[-1] + 1)
                    if location.cells.first.index[:-1] != location.cells.last[:-1]:
                        continue
                    index = [*rows, atom(name)]
                    same = compared(["=="], head.naming.now(key, index), earlier(key, index, "Pre", lambda _: True))
                    claim = phrases.binder("\\forall", [name], [compared(["<=", "<"], low, atom(name), end)], same)
                    for counter in counters[:_MAX_INDICES]:
                        yield from _ranges(claim, counter, both_ways=True)
