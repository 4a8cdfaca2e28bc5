"""The logic of strings, which annotations written for Frama-C take from its own C library."""

from __future__ import annotations

from diffy_svcomp.frontend.acsl.grammar import parse_annotation
from diffy_svcomp.frontend.acsl.nodes import LogicFunction, Unread
from diffy_svcomp.frontend.syntax.tokens import Token

_ENDS = "\\exists integer n ; 0 <= n && {} ( s + ( 0 .. n ) ) && s [ n ] == 0"
_ENDS += " && ( \\forall integer i ; 0 <= i < n ==> s [ i ] != 0 ) ;"
_DEFINITIONS = {  # with a space between any two tokens
    "valid_string": "predicate valid_string ( char * s ) = " + _ENDS.format("\\valid"),
    "valid_read_string": "predicate valid_read_string ( char * s ) = " + _ENDS.format("\\valid_read"),
    "strlen": "logic integer strlen ( char * s ) = \\string_length ( s ) ;",
}
_OTHERS = ("memchr", "memchr_off", "memcmp", "memset", "strchr", "strcmp", "strncmp", "valid_read_nstring", "wcslen")
_OF_REALS = ("cos", "exp", "fmod", "log", "pow", "sin", "sqrt")


def predefined(use: Token) -> list[LogicFunction]:
    if use.text in (*_OTHERS, *_OF_REALS):
        raise Unread(f"the logic function {use.text}", use)
    tokens = [use.respelt(word) for word in _DEFINITIONS.get(use.text, "").split()]
    return list(parse_annotation(tokens, use, lambda _: False).functions)
