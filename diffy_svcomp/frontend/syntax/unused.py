"""Dropping the declarations that nothing uses, before they are parsed.

A preprocessed file is mostly library headers. Parsing them would take longer than the proof, and
their attributes would make the program unsupported. Only declarations that create nothing by
themselves can go, and one stays if any name that it may declare is mentioned by one that stays.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from diffy_svcomp.frontend.syntax.gnu import acts_unused, marked
from diffy_svcomp.frontend.syntax.tokens import CLOSERS, OPENERS, Token, closing, is_name

# So few declarations are the program's own. They are cheap, and a mistake in them is worth reporting.
_FEW = 12
_TAGGED = ("struct", "union", "enum")
_SPECIFIERS = frozenset((
    "typedef", "extern", "static", "inline", "const", "volatile", "restrict", "void", "char", "short", "int", "long",
    "float", "double", "signed", "unsigned", "_Bool", "_Complex", "_Noreturn", "_Atomic", "_Thread_local", "__int128",
    *_TAGGED,
))  # fmt: skip


def without_unused(tokens: list[Token]) -> list[Token]:
    """Brackets must be balanced, and GNU syntax gone."""
    declarations = list(_declarations(tokens))
    declaring: dict[str, list[int]] = defaultdict(list)
    typedefs: set[str] = set()
    pending = []
    for number, declaration in enumerate(declarations):
        names = _optional_names(declaration, typedefs)
        for name in names:
            declaring[name].append(number)
        if not names:
            pending.append(number)
    kept = set(pending)
    while pending:
        for token in declarations[pending.pop()]:
            for number in declaring.pop(token.text, ()):
                if number not in kept:
                    kept.add(number)
                    pending.append(number)
    if len(declarations) - len(kept) <= _FEW:
        return tokens
    return [token for number in sorted(kept) for token in declarations[number]]


def _declarations(tokens: list[Token]) -> Iterator[list[Token]]:
    start = depth = 0
    in_function = False
    for index, token in enumerate(tokens):
        text = token.text
        if text in OPENERS:
            if depth == 0:
                in_function = text == "{" and (index == start or tokens[index - 1].text == ")")
            depth += 1
        elif text in CLOSERS:
            depth -= 1
        if depth == 0 and (text == ";" or (text == "}" and in_function)):
            yield tokens[start : index + 1]
            start = index + 1
    yield tokens[start:]


def _optional_names(declaration: Sequence[Token], typedefs: set[str]) -> list[str]:
    """Every name that it may declare, or none if it has to stay. Adds to `typedefs`."""
    tokens = [token for token in declaration if not marked(token)]
    if len(tokens) < 3 or any(map(acts_unused, declaration)):
        return []
    first, second, before_last, last = (tokens[index].text for index in (0, 1, -2, -1))
    if first in _TAGGED and len(tokens) == 3 and last == ";":
        return [second]
    if last == "}":
        optional = first in ("static", "extern") and second == "inline"
    else:
        optional = last == ";" and (first in ("typedef", "extern") or (first in _TAGGED and before_last == "}"))
    names = _declarators(tokens, typedefs) if optional else None
    if names is None or (first in _TAGGED and names):  # it defines an object
        return []
    if first == "typedef":
        typedefs.update(names)
    return names + _tags_and_enumerators(tokens)


def _declarators(tokens: Sequence[Token], typedefs: set[str]) -> list[str] | None:
    """The ordinary names outside braces, dimensions and parameter lists; None if there is an initialiser."""
    names: list[str] = []
    previous = ""
    index = 0
    while index < len(tokens):
        text = tokens[index].text
        if text in ("=", "__typeof__", "_Alignas"):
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
