"""What glibc's macros expand to, where a call of the library's model does the same and is easier to reason about."""

from __future__ import annotations

from diffy_svcomp.frontend.syntax.tokens import Token, closing

_TABLE = ["(", "(", "*", "__ctype_b_loc", "(", ")", ")", "["]
_MASK = ["]", "&", "(", "unsigned", "short", "int", ")"]


def with_class_tests(tokens: list[Token]) -> list[Token]:
    """`((*__ctype_b_loc ())[c] & (unsigned short int) mask)` becomes `(__diffy_class(c, (unsigned short int) mask))`.

    Brackets must be balanced.
    """
    starts = [index - 3 for index, token in enumerate(tokens) if token.text == "__ctype_b_loc"]
    tokens = tokens[:]
    for start in reversed(starts):
        if start < 0 or [token.text for token in tokens[start : start + 8]] != _TABLE:
            continue
        bracket, end = closing(tokens, start + 7), closing(tokens, start)
        index = tokens[start + 8 : bracket]
        is_int = [token.text for token in index[:4]] == ["(", "int", ")", "("] and closing(index, 3) == len(index) - 1
        if is_int and [token.text for token in tokens[bracket : end - 1]] == _MASK:
            call = [tokens[start + 1].respelt("__diffy_class"), tokens[start + 7].respelt("("), *index]
            call += [tokens[bracket].respelt(","), *tokens[bracket + 2 : end], tokens[end]]
            tokens[start + 1 : end] = call
    return tokens
