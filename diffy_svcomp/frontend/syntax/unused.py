"""Dropping the declarations that nothing uses, before they are parsed.

A preprocessed file is mostly library headers, and parsing them would take longer than the proof.
Only declarations that give nothing to other files can go. One stays if any name that it may declare
is a root, or is mentioned by one that stays.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from diffy_svcomp.frontend.syntax.gnu import ATTRIBUTE
from diffy_svcomp.frontend.syntax.tokens import CLOSERS, OPENERS, Marker, Token, closing, is_name

# So few declarations are the program's own. They are cheap, and a mistake in them is worth reporting.
_FEW = 12
_TAGGED = ("struct", "union", "enum")
_SPECIFIERS = frozenset((
    "typedef", "extern", "static", "inline", "const", "volatile", "restrict", "void", "char", "short", "int", "long",
    "float", "double", "signed", "unsigned", "_Bool", "_Complex", "_Noreturn", "_Atomic", "_Thread_local", "__int128",
    "__builtin_va_list", "_Float32", "_Float64", "_Float128", "_Float32x", "_Float64x", *_TAGGED,
))  # fmt: skip


def without_unused(tokens: list[Token], roots: Iterable[str]) -> list[Token]:
    """Brackets must be balanced, and GNU syntax standardised."""
    declarations = list(_declarations(tokens))
    declaring: dict[str, list[int]] = defaultdict(list)
    typedefs: set[str] = set()
    kept = set()
    for number, declaration in enumerate(declarations):
        names = _optional_names(declaration, typedefs)
        for name in names:
            declaring[name].append(number)
        if not names:
            kept.add(number)
    pending = [*roots, *[token.text for number in kept for token in declarations[number]]]
    while pending:
        for number in declaring.pop(pending.pop(), ()):
            if number not in kept:
                kept.add(number)
                pending += [token.text for token in declarations[number]]
    if len(declarations) - len(kept) <= _FEW:
        return tokens
    return [token for number in sorted(kept) for token in declarations[number]]


def _declarations(tokens: list[Token]) -> Iterator[list[Token]]:
    start = depth = 0
    in_function = is_initialised = False
    for index, token in enumerate(tokens):
        text = token.text
        if text in OPENERS:
            if depth == 0:
                in_function = text == "{" and not is_initialised and _heads_function(_bare(tokens[start:index]))
            depth += 1
        elif text in CLOSERS:
            depth -= 1
        elif depth == 0 and text == "=":
            is_initialised = True
        if depth == 0 and (text == ";" or (text == "}" and in_function)):
            yield tokens[start : index + 1]
            start, is_initialised = index + 1, False
    yield tokens[start:]


def _heads_function(heading: Sequence[Token]) -> bool:
    """Whether a brace after this opens a function's body. An old-style one follows a semicolon."""
    return not heading or heading[-1].text in (")", "]")


def _bare(tokens: Sequence[Token]) -> list[Token]:
    """Without attributes and markers."""
    result = []
    skipped = -1
    for index, token in enumerate(tokens):
        if token.text[0] == ATTRIBUTE:
            skipped = closing(tokens, index + 1)
        elif index > skipped and not isinstance(token, Marker):
            result.append(token)
    return result


def _optional_names(declaration: Sequence[Token], typedefs: set[str]) -> list[str]:
    """Every name that it may declare, or none if it has to stay. Adds to `typedefs`."""
    tokens = _bare(declaration)
    if len(tokens) < 3:
        return []
    first, second, before_last, last = (tokens[index].text for index in (0, 1, -2, -1))
    if first in _TAGGED and len(declaration) == 3 and last == ";":
        return [second]
    if last == "}":
        # By ISO C's rules `extern inline` defines the function for other files, and by GNU's it does not.
        is_gnu = any(token.text == ATTRIBUTE + "gnu_inline" for token in declaration)
        optional = second == "inline" and (first == "static" or (first == "extern" and is_gnu))
    else:
        optional = last == ";" and (first in ("typedef", "extern") or (first in _TAGGED and before_last == "}"))
    names = _declarators(tokens, typedefs) if optional else None
    if names is None or (first in _TAGGED and names):  # it defines an object
        return []
    if first == "typedef":
        typedefs.update(names)
    if any(isinstance(token, Marker) for token in declaration):
        return []
    return names + _tags_and_enumerators(tokens)


def _declarators(tokens: Sequence[Token], typedefs: set[str]) -> list[str] | None:
    """The ordinary names outside braces, dimensions and parameter lists; None if it may define something."""
    names: list[str] = []
    previous = ""
    index = 0
    while index < len(tokens):
        text = tokens[index].text
        is_old_style = previous in (")", "]") and is_name(text)  # a parameter's declaration follows the declarator
        if text in ("=", "__typeof__", "_Alignas") or is_old_style:
            return None
        # A name before `(*` is a type that we have not seen defined, not a function.
        has_parameters = text == "(" and previous in (")", *names[-1:]) and tokens[index + 1].text != "*"
        if text in ("{", "[") or has_parameters:
            index = closing(tokens, index)
        elif text not in _SPECIFIERS and text not in typedefs and previous not in _TAGGED and is_name(text):
            names.append(text)
        previous = tokens[index].text
        index += 1
    return names


def _tags_and_enumerators(tokens: Sequence[Token]) -> list[str]:
    names = []
    for index, token in enumerate(tokens):
        if token.text == "{" and index > 0:
            heading = [before.text for before in tokens[max(0, index - 2) : index]]
            if len(heading) == 2 and heading[0] in _TAGGED:
                names.append(heading[1])
            if "enum" in heading:
                names += [member.text for member in tokens[index : closing(tokens, index)] if is_name(member.text)]
    return names
