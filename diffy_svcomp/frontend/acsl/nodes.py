"""The syntax of annotations. Terms and predicates are one kind of node, which `terms` tells apart."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

from diffy_svcomp.frontend.syntax.tokens import Token
from diffy_svcomp.ir.records import Frozen

GHOST_CODE = "ghost code"


class Unread(Exception):
    """Well-formed ACSL that has no meaning here. Whatever depends on it is unknown."""

    def __init__(self, construct: str, token: Token) -> None:
        super().__init__(construct)
        self.construct, self.token = construct, token


class Term(Frozen):
    token: Token  # its first, or its operator


class TypeName(NamedTuple):
    """`derivations` apply to the words in order: "*", or an array's length, which None leaves open."""

    token: Token
    words: tuple[str, ...]
    derivations: tuple[str | Term | None, ...] = ()


class Parameter(NamedTuple):
    name: str
    type: TypeName


class Atom(Term):
    """A name, a literal, or a word such as `\\result`."""


class Prefix(Term):
    operand: Term


class Infix(Term):
    left: Term
    right: Term


class Chain(Term):
    """`a <= b < c`: each relation holds between neighbours."""

    relations: tuple[str, ...]
    operands: tuple[Term, ...]


class Choice(Term):
    condition: Term
    then: Term
    otherwise: Term


class Application(Term):
    """Of a logic function or predicate, whose name is the token."""

    labels: tuple[Token, ...]
    arguments: tuple[Term, ...]


class Subscript(Term):
    array: Term
    subscript: Term


class Selection(Term):
    """The token is the member's name. `p->m` selects from `*p`."""

    record: Term


class Cast(Term):
    type: TypeName
    operand: Term


class SizeOf(Term):
    operand: TypeName | Term


class Binder(Term):
    """`\\forall`, `\\exists` or `\\lambda`."""

    parameters: tuple[Parameter, ...]
    body: Term


class Let(Term):
    name: str
    value: Term
    body: Term


class Range(Term):
    low: Term | None
    high: Term | None


class Braces(Term):
    """A struct: `{.m = v}`, or `{base \\with .m = v}`."""

    base: Term | None
    members: tuple[tuple[str, Term], ...]


class Listing(Term):
    """A set: `{a, b}`."""

    items: tuple[Term, ...]


class Foreign(Term):
    """Syntax that is only recognised, such as a list."""

    construct: str


class Keyword(Enum):
    REQUIRES = "requires"
    ENSURES = "ensures"
    ASSIGNS = "assigns"
    ASSUMES = "assumes"
    TERMINATES = "terminates"
    EXITS = "exits"
    ALLOCATES = "allocates"  # only of `\nothing`
    DECREASES = "decreases"
    COMPLETE = "complete"
    DISJOINT = "disjoint"
    ASSERT = "assert"
    INVARIANT = "invariant"
    VARIANT = "variant"
    LEMMA = "lemma"
    AXIOM = "axiom"


class Clause(NamedTuple):
    """`terms` has one predicate, or the locations of `assigns`, or the behaviours that are complete or disjoint."""

    keyword: Keyword
    token: Token
    name: str
    terms: tuple[Term, ...]
    text: str  # with macros expanded
    in_loop: bool = False
    depends: bool = False  # it has a `\\from` part


class Behaviour(NamedTuple):
    name: str  # empty for the clauses outside any
    clauses: tuple[Clause, ...]

    def of(self, keyword: Keyword) -> list[Clause]:
        return [clause for clause in self.clauses if clause.keyword is keyword]


class LogicFunction(NamedTuple):
    token: Token  # its name
    result: TypeName | None  # None for a predicate
    labels: tuple[str, ...]
    parameters: tuple[Parameter, ...]
    body: Term | None


class Axiom(NamedTuple):
    """Or a lemma."""

    clause: Clause
    labels: tuple[str, ...]


class Content(NamedTuple):
    """Of one annotation. `behaviours` has any clauses, of a contract or not, and starts with those outside any."""

    behaviours: tuple[Behaviour, ...] = ()
    functions: tuple[LogicFunction, ...] = ()
    axioms: tuple[Axiom, ...] = ()
    unread: tuple[Unread, ...] = ()  # what bears on the code that it annotates
    binds_all: tuple[Unread, ...] = ()  # what bears on every function, such as a global invariant

    @property
    def clauses(self) -> list[Clause]:
        return [clause for behaviour in self.behaviours for clause in behaviour.clauses]
