"""One small change to a certificate, which may or may not leave it valid."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from random import Random
from typing import Any, NamedTuple, TypeVar

from diffy_svcomp.ir.build import and_, eq, ge, gt, not_
from diffy_svcomp.ir.program import Input, Loop, Program, Statement, map_terms, statements, terms_of, transform, walk
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Apply, Formula, Term, Var, apply, const, var, weighted_sum
from diffy_svcomp.ir.traversal import replace, subterms
from diffy_svcomp.kernel.certificates import Claim, Fact, Invariant, Summary, Unrolled
from diffy_svcomp.kernel.properties import Annotation

Proof = TypeVar("Proof")
Path = tuple[str | int, ...]
_TRIES = 200


class _Place(NamedTuple):
    path: Path
    kind: str  # the field that it is, or is inside
    value: Any


def corrupt(certificate: Proof, program: Program, rng: Random) -> tuple[str, Proof]:
    """What was changed, and the result. Each kind of field is as likely as any other."""
    places = list(_places(certificate, (), "certificate"))
    editor = _Editor(program, rng)
    for _ in range(_TRIES):
        kind = rng.choice(sorted({place.kind for place in places}))
        path, _, value = rng.choice([place for place in places if place.kind == kind])
        owner = next((p.value for p in reversed(places) if _is_owner(p, path)), certificate)
        changed = editor.changed(kind, value, _terms(owner))
        if changed != value:
            return kind, _replaced(certificate, path, changed)
    return "nothing", certificate


def _is_owner(place: _Place, path: Path) -> bool:
    """Terms that are taken from the same invariant or claim are mostly in scope."""
    return isinstance(place.value, Invariant | Claim | Annotation) and place.path == path[: len(place.path)]


def _places(value: Any, path: Path, kind: str) -> Iterator[_Place]:
    yield _Place(path, kind, value)
    if isinstance(value, Fact):
        yield _Place((*path, "body"), kind, value.body)
    elif hasattr(value, "_fields"):
        for field, part in value._asdict().items():
            yield from _places(part, (*path, field), "claims" if isinstance(value, Claim) else field)
    elif isinstance(value, Mapping) or (isinstance(value, tuple) and kind != "body"):
        for key, part in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _places(part, (*path, key), kind)


def _replaced(whole: Any, path: Path, new: Any) -> Any:
    if not path:
        return new
    key, rest = path[0], path[1:]
    if hasattr(whole, "_fields"):
        return whole._replace(**{str(key): _replaced(getattr(whole, str(key)), rest, new)})
    if isinstance(whole, Mapping):
        return {**whole, key: _replaced(whole[key], rest, new)}
    return tuple(_replaced(part, rest, new) if position == key else part for position, part in enumerate(whole))


def _terms(value: Any) -> list[Term]:
    found = subterms(ZERO, *(place.value for place in _places(value, (), "") if isinstance(place.value, Term)))
    return [node for node in found if not isinstance(node, Formula)]


class _Editor:
    def __init__(self, program: Program, rng: Random) -> None:
        self._rng = rng
        self._statements = list(statements(program))
        self._of_program = _terms(tuple(term for s in self._statements for term in terms_of(s)))

    def changed(self, kind: str, value: Any, nearby: list[Term]) -> Any:
        """The value itself if there is no edit for it."""
        rng = self._rng
        match kind, value:
            case _, int():
                return value + rng.choice((-2, -1, -1, 1))
            case _, Term():
                return None if kind == "iterations" and rng.random() < 0.2 else self._term(value, nearby)
            case "iterations", None:
                return rng.choice(nearby)
            case _, Invariant():
                return rng.choice((Invariant(), Unrolled(rng.randrange(4))))
            case _, Unrolled():
                return Invariant()
            case _, Summary():
                return Unrolled(rng.randrange(4))
            case "properties", Mapping() if value and rng.random() < 0.8:
                old = rng.choice(list(value))
                new = old._replace(body=self._term(old.body, _terms(tuple(claim.body for claim in value))))
                return {new if claim is old else claim: hints for claim, hints in value.items()}
            case "ranks", tuple() if value:
                return rng.choice((value[1:], value[::-1], (*value[:-1], rng.choice(self._of_program))))
            case "shifts", Mapping() if sites := self._sites(Input):
                return {**value, rng.choice(sites): rng.choice((const(1), const(-1), rng.choice(self._of_program)))}
            case _, Mapping() if value:
                dropped = rng.choice(list(value))
                return {key: part for key, part in value.items() if key != dropped}
            case "facts", tuple() if not isinstance(value, Fact):
                return self._one_more_or_less(value, Fact((), self._comparison(nearby)))
            case "strengthening", tuple() if not isinstance(value, Claim) and self._sites(Loop):
                claim = Claim(rng.choice(self._sites(Loop)), self._comparison(self._of_program))
                return self._one_more_or_less(value, claim)
            case "body", tuple():
                return self._body(value)
        return value

    def _sites(self, kind: type[Input | Loop]) -> list[int]:
        return [statement.site for statement in self._statements if isinstance(statement, kind)]

    def _one_more_or_less(self, parts: tuple[Any, ...], extra: Any) -> tuple[Any, ...]:
        dropped = self._rng.randrange(-len(parts) - 1, len(parts))
        return (*parts, extra) if dropped < 0 else parts[:dropped] + parts[dropped + 1 :]

    def _comparison(self, terms: list[Term]) -> Term:
        return self._rng.choice((eq, ge, gt))(*self._rng.choices(terms, k=2))

    def _body(self, body: tuple[Statement, ...]) -> tuple[Statement, ...]:
        old = self._rng.choice([ZERO, *(term for statement in walk(body) for term in terms_of(statement))])
        new = self._term(old, self._of_program)
        return transform(body, lambda statement: (map_terms(statement, lambda t: new if t is old else t),))

    def _term(self, root: Term, nearby: list[Term]) -> Term:
        rng = self._rng
        old = rng.choice([root, *subterms(root)])
        if isinstance(old, Formula):
            options = [TRUE, FALSE, not_(old), and_(old, self._comparison(nearby))]
        else:
            other, halved = rng.choice(nearby), weighted_sum([(old, 1)], 0, 2)
            options = [old + 1, old - 1, -old, 2 * old, other, old + other, halved]
        if isinstance(old, Apply) and old.args:
            options += [apply(old.name, old.args[:-1]), apply(old.name, old.args[::-1])]
        if isinstance(old, Var):
            options.append(var("!0"))
        new = rng.choice(options)
        return new if old is root else replace(root, {old: new})
