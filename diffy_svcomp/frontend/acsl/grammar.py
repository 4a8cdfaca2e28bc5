"""Parsing one annotation: the clauses of a contract or a loop, an assertion, or declarations of logic."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from diffy_svcomp.frontend.acsl import nodes
from diffy_svcomp.frontend.acsl.cursor import Cursor
from diffy_svcomp.frontend.acsl.nodes import Axiom, Behaviour, Clause, Content, Keyword, LogicFunction, Term, Unread
from diffy_svcomp.frontend.acsl.term_grammar import TermGrammar
from diffy_svcomp.frontend.syntax.tokens import Token

_KEYWORDS = {keyword.value: keyword for keyword in Keyword}
_LISTS = ("allocates", "frees", "reads", "breaks", "continues", "returns")  # these are parsed, and have no meaning here
_IN_LOOPS = (Keyword.INVARIANT, Keyword.VARIANT, Keyword.ASSIGNS)
# The words of Frama-C's own, whose syntax is theirs to define.
_EXTENSIONS = frozenset((
    "calls", "dynamic_split", "eva_allocate", "eva_domain_scope", "impact", "import", "instanceof", "merge", "module",
    "pragma", "probe", "proof", "slevel", "slice", "split", "strategy", "subdivide", "taint", "taints", "unfold",
    "unroll", "widen_hints", "model", "volatile",
))  # fmt: skip


def parse_annotation(tokens: Sequence[Token], start: Token, is_typedef: Callable[[str], bool]) -> Content:
    """What is malformed is an InputError."""
    try:
        return _Parser(TermGrammar(Cursor(tokens, start), is_typedef)).content()
    except RecursionError:
        raise start.error("the annotation is past the nesting limit") from None


class _Parser:
    def __init__(self, grammar: TermGrammar) -> None:
        self._grammar, self._cursor = grammar, grammar.cursor
        self._behaviours: list[tuple[str, list[Clause]]] = [("", [])]
        self._functions: list[LogicFunction] = []
        self._axioms: list[Axiom] = []
        self._unread: list[Unread] = []
        self._binds_all: list[Unread] = []

    def content(self) -> Content:
        while self._cursor.peek().text:
            self._item()
        behaviours = tuple(Behaviour(name, tuple(clauses)) for name, clauses in self._behaviours)
        has_clauses = len(behaviours) > 1 or behaviours[0].clauses
        parts = self._functions, self._axioms, self._unread, self._binds_all
        return Content(behaviours if has_clauses else (), *map(tuple, parts))  # type: ignore[arg-type]

    def _item(self) -> None:
        cursor, start, token = self._cursor, self._cursor.position, self._cursor.peek()
        if cursor.accept("axiomatic"):
            cursor.name()
            cursor.expect("{")
            while not cursor.accept("}"):
                self._item()
        elif token.text in ("predicate", "logic", "inductive"):
            self._function()
        elif cursor.accept("behavior") or cursor.accept("behaviour"):
            if (name := cursor.name()).text in dict(self._behaviours):
                raise name.error(f"malformed annotation: there are two behaviors {name.text}")
            self._behaviours.append((name.text, []))
            cursor.expect(":")
        elif cursor.accept("for"):
            self._grammar.listed(cursor.name, ":")
            self._unread.append(Unread("an annotation for some behaviours only", token))
        elif cursor.sees("type") or cursor.sees("global") or cursor.sees("strong") or cursor.sees("weak"):
            self._type_or_invariant()
        elif cursor.sees("ghost"):
            cursor.skip_rest()
            self._unread.append(Unread(nodes.GHOST_CODE, token))
        else:
            # A `check` is proved like any other clause, and so is what Frama-C would `admit`.
            if cursor.accept("check") or cursor.accept("admit"):
                if cursor.peek().text not in (*_KEYWORDS, "loop"):
                    cursor.position -= 1
                    self._clause(Keyword.ASSERT, start, in_loop=False)
                    return
                if cursor.peek().text == "requires":
                    self._unread.append(Unread(f"{token.text} requires", token))
            self._keyed(start, in_loop=cursor.accept("loop"))

    def _keyed(self, start: int, *, in_loop: bool) -> None:
        cursor, token = self._cursor, self._cursor.peek()
        keyword = _KEYWORDS.get(token.text)
        if keyword is Keyword.ALLOCATES and (cursor.peek(1).text, cursor.peek(2).text) != ("\\nothing", ";"):
            keyword = None
        if keyword is Keyword.ASSUMES and len(self._behaviours) == 1:
            raise token.error("malformed annotation: assumes must stand in a behavior")
        if keyword is not None and (keyword in _IN_LOOPS or not in_loop):
            self._clause(keyword, start, in_loop=in_loop)
        elif token.text in _LISTS:
            cursor.take()
            listed = [term.token.text for term in self._grammar.listed(self._grammar.range_or_term, ";")]
            # To free what the caller provides is a failure anyway.
            if listed != ["\\nothing"] or in_loop:
                self._unread.append(Unread(token.text, token))
        elif token.text in _EXTENSIONS or (token.text[:1] == "\\" and cursor.peek(1).text == ":"):
            cursor.skip_rest()
            self._unread.append(Unread(token.text, token))
        else:
            raise cursor.error("a clause, such as requires or ensures")

    def _clause(self, keyword: Keyword, start: int, *, in_loop: bool) -> None:
        cursor, grammar = self._cursor, self._grammar
        token, labels, depends = cursor.take(), tuple[Token, ...](), False
        if keyword in (Keyword.LEMMA, Keyword.AXIOM):
            name = cursor.name().text
            labels = self._signature()
            cursor.expect(":")
        else:
            name = grammar.names()
        if keyword in (Keyword.COMPLETE, Keyword.DISJOINT):
            if not cursor.accept("behaviours"):
                cursor.expect("behaviors")
            terms: tuple[Term, ...] = tuple(map(nodes.Atom, grammar.listed(cursor.name, ";")))
        elif keyword is Keyword.ASSIGNS:
            terms, depends = self._locations()
        else:
            terms = (grammar.term(),)
            if keyword in (Keyword.VARIANT, Keyword.DECREASES) and cursor.accept("for"):
                self._unread.append(Unread("a measure with an order of its own", cursor.name()))
            cursor.expect(";")
        clause = Clause(
            keyword, token, name, terms, cursor.text_from(start).removesuffix(";").strip(), in_loop, depends
        )
        if keyword in (Keyword.LEMMA, Keyword.AXIOM):
            self._axioms.append(Axiom(clause, tuple(label.text for label in labels)))
        elif keyword is Keyword.INVARIANT and not in_loop:
            self._unread.append(Unread("an invariant that is not a loop's", token))
        else:
            self._behaviours[0 if keyword in (Keyword.COMPLETE, Keyword.DISJOINT) else -1][1].append(clause)

    def _locations(self) -> tuple[tuple[Term, ...], bool]:
        cursor, grammar = self._cursor, self._grammar
        terms = [grammar.range_or_term()]
        while cursor.accept(","):
            terms.append(grammar.range_or_term())
        depends = cursor.accept("\\from")
        if depends:
            grammar.listed(grammar.range_or_term, ";")
        else:
            cursor.expect(";")
        return tuple(term for term in terms if term.token.text != "\\nothing"), depends

    def _signature(self) -> tuple[Token, ...]:
        """The labels after a name. Type parameters are passed over; a use of one is then a type that we do not know."""
        labels = self._grammar.labels()
        if self._cursor.accept("<"):
            self._grammar.listed(self._cursor.name, ">")
        return labels or self._grammar.labels()

    def _function(self) -> None:
        cursor, grammar = self._cursor, self._grammar
        word, result = cursor.take().text, None
        if word == "logic":
            result = grammar.specifiers()._replace(derivations=grammar.pointers())
        name, labels = cursor.name(), self._signature()
        parameters = grammar.parameters(")") if cursor.accept("(") else ()
        body: Term | None = None
        if word == "inductive":
            if not cursor.sees("{"):
                raise cursor.error("'{'")
            cursor.skip_group()
            body = nodes.Foreign(name, f"the inductive predicate {name.text}")
        elif cursor.accept("reads"):
            grammar.listed(grammar.range_or_term, ";")
        else:
            if cursor.accept("="):
                body = grammar.term()
            cursor.expect(";")
        self._functions.append(LogicFunction(name, result, tuple(label.text for label in labels), parameters, body))

    def _type_or_invariant(self) -> None:
        cursor, token = self._cursor, self._cursor.peek()
        is_invariant = "invariant" in (cursor.peek(1).text, cursor.peek(2).text)
        while not any(map(cursor.accept, ("=", ":") if is_invariant else (";",))):
            cursor.skip_group()
        if is_invariant:
            self._grammar.term()
            cursor.expect(";")
            self._binds_all.append(Unread("an invariant of a type or of the globals", token))
