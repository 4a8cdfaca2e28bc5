"""GNU's many spellings reduced to one each, and the attributes that change nothing removed.

An attribute is dropped only if it is known to be harmless. Any other becomes a token of its own with
its arguments in parentheses, or a Gap if it acts even where its bearer is not used.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from diffy_svcomp.frontend.syntax.tokens import CLOSERS, OPENERS, Gap, Marker, Token, closing, tokenize

ATTRIBUTE = "\r"  # starts the text of an attribute's token, and of no other
HARMLESS = "no effect"  # the attribute that stands for dropped ones where they may be all that starts a declaration
LAYOUT_ATTRIBUTES = ("aligned", "mode", "packed", "vector_size")

_RESPELLINGS = {
    **{f"__{word}{end}": word for word in ("const", "volatile", "signed", "inline", "restrict") for end in ("", "__")},
    **{f"__{word}": f"__{word}__" for word in ("typeof", "alignof", "real", "imag")},
    "__extension__": "",
    "__thread": "_Thread_local",
    "__complex": "_Complex",
    "__complex__": "_Complex",
    "__int128__": "__int128",
    "__int128_t": "__int128",
    "__uint128_t": "unsigned __int128",
}
_ASM = ("asm", "__asm", "__asm__")
_ASM_QUALIFIERS = ("volatile", "__volatile", "__volatile__", "inline", "__inline", "__inline__", "goto")
_SPECIAL = frozenset((*_RESPELLINGS, *_ASM, "__attribute__", "__attribute", "typeof", "["))

# These promise something about the code, or steer warnings, calling conventions or optimisation.
_HARMLESS_ATTRIBUTES = frozenset((
    "access", "alloc_align", "alloc_size", "always_inline", "artificial", "assume_aligned", "cdecl", "cold", "const",
    "deprecated", "designated_init", "error", "externally_visible", "fallthrough", "fastcall", "flatten", "format",
    "format_arg", "hot", "leaf", "malloc", "may_alias", "no_address_safety_analysis", "no_icf",
    "no_instrument_function", "no_profile_instrument_function", "no_reorder", "no_sanitize", "no_sanitize_address",
    "no_sanitize_coverage", "no_sanitize_thread", "no_sanitize_undefined", "no_split_stack", "no_stack_protector",
    "nocf_check", "noclone", "noinline", "noipa", "nonnull", "nonstring", "noplt", "noreturn", "nothrow", "pure",
    "regparm", "retain", "returns_nonnull", "returns_twice", "sentinel", "simd", "stack_protect", "stdcall",
    "tls_model", "unavailable", "unused", "used", "visibility", "warn_if_not_aligned", "warn_unused_result", "warning",
))  # fmt: skip
# These run code, or give a definition another name.
_PERVASIVE_ATTRIBUTES = ("alias", "constructor", "copy", "destructor", "ifunc", "section", "symver", "weakref")
_WITH_EXPRESSIONS = ("aligned", "cleanup", "mode", "vector_size")


def attribute_name(text: str) -> tuple[str, bool]:
    """From an attribute's token: its name, and whether it stood in `[[...]]`."""
    return text.lstrip(ATTRIBUTE), text.startswith(2 * ATTRIBUTE)


def plain_name(name: str) -> str:
    return name[2:-2] if len(name) > 4 and name.startswith("__") and name.endswith("__") else name


def standardise(tokens: Sequence[Token]) -> list[Token]:
    """Brackets must be balanced."""
    result: list[Token] = []
    names = {token.text for token in tokens}
    done = 0
    for index, token in enumerate(tokens):
        if token.text in _SPECIAL and index >= done and (token.text != "[" or tokens[index + 1].text == "["):
            result += tokens[done:index]
            replacement, done = _rewrite(tokens, index, result, names)
            result += [marker for marker in tokens[index:done] if isinstance(marker, Marker)] + replacement
    return [*result, *tokens[done:]]


def _rewrite(tokens: Sequence[Token], index: int, before: Sequence[Token], names: set[str]) -> tuple[list[Token], int]:
    """What replaces the construct that starts at this index, and the index after it."""
    token = tokens[index]
    if token.text in _RESPELLINGS:
        return [token.respelt(word) for word in _RESPELLINGS[token.text].split()], index + 1
    opening = index + (token.text != "[")
    while opening < len(tokens) and (
        isinstance(tokens[opening], Marker) or (token.text in _ASM and tokens[opening].text in _ASM_QUALIFIERS)
    ):
        opening += 1
    if opening == len(tokens) or (token.text != "[" and tokens[opening].text != "("):
        return [token], index + 1
    if token.text == "typeof":
        return [token.respelt("__typeof__")], index + 1
    end = closing(tokens, opening)
    group = [part for part in tokens[opening : end + 1] if not isinstance(part, Marker)]
    if token.text in _ASM:
        return _asm(token, group, before, tokens, names), end + 1
    if len(group) < 4 or group[1].text != group[0].text or closing(group, 1) != len(group) - 2:
        raise token.error("syntax error: attributes stand in double brackets")
    is_bracketed = token.text == "["
    kept = [part for item in _items(group[2:-2]) for part in _attribute(item, is_bracketed=is_bracketed)]
    if not kept and not is_bracketed and _starts_block_item(before):
        kept = [token.respelt(ATTRIBUTE + HARMLESS), *tokenize("()", token)]
    return kept, end + 1


def _starts_block_item(before: Sequence[Token]) -> bool:
    """There, `__attribute__((unused)) x = 5;` declares an `int`."""
    texts = (token.text for token in reversed(before) if not isinstance(token, Marker))
    last = next(texts, "")
    return last in (";", "{", "}") or (last == "(" and next(texts, "") == "for")


def _items(tokens: Sequence[Token]) -> Iterator[Sequence[Token]]:
    start = depth = 0
    for index, token in enumerate(tokens):
        depth += (token.text in OPENERS) - (token.text in CLOSERS)
        if depth == 0 and token.text == ",":
            yield tokens[start:index]
            start = index + 1
    yield tokens[start:]


def _attribute(item: Sequence[Token], *, is_bracketed: bool) -> list[Token]:
    if is_bracketed:  # ISO's own change nothing, and gcc ignores those of other vendors
        is_gnu = [plain_name(token.text) for token in item[:3]] == ["gnu", ":", ":"]
        item = item[3:] if is_gnu else ()
    if not item:
        return []
    place, name = item[0], plain_name(item[0].text)
    if len(item) > 1 and (item[1].text != "(" or closing(item, 1) != len(item) - 1):
        raise item[1].error(f"syntax error: the attribute {name[:40]} is malformed")
    if name in _HARMLESS_ATTRIBUTES:
        return []
    if name in _PERVASIVE_ATTRIBUTES:
        return [Gap.at(place, f"attribute {name}")]
    arguments = standardise(item[1:]) if name in _WITH_EXPRESSIONS else []
    return [place.respelt(ATTRIBUTE * (1 + is_bracketed) + name), *(arguments or tokenize("()", place))]


def _asm(
    keyword: Token, group: Sequence[Token], before: Sequence[Token], tokens: Sequence[Token], names: set[str]
) -> list[Token]:
    """A statement, or a label that gives what is declared another name for the linker."""
    last, depth, is_function = len(before) - 1, 0, False
    while last >= 0 and (depth or before[last].text in (")", "]") or isinstance(before[last], Marker)):
        depth += (before[last].text in CLOSERS) - (before[last].text in OPENERS)
        is_function |= before[last].text == ")"
        last -= 1
    declared = before[last].text if last >= 0 else ";"
    if declared in (";", "{", "}", ":", "if", "else", "while", "for", "do", "switch"):
        return [keyword.respelt("__asm__"), *group]
    label = "".join(part.text[1:-1] for part in group[1:-1])
    if label == declared:
        return []
    if label in names and _may_define(tokens, declared):  # which a call by the other name would run
        return [Gap.at(keyword, "asm label")]
    if is_function and label.startswith("__") and label.endswith("_" + declared) and label not in names:
        return []  # the C library gives functions such as scanf a versioned name
    return [keyword.respelt(ATTRIBUTE + "asm label"), *tokenize("()", keyword)]


def _may_define(tokens: Sequence[Token], function: str) -> bool:
    """Unless each mention with parentheses is plainly a prototype."""
    return any(
        following.text not in (";", "__attribute__", *_ASM)
        for index, token in enumerate(tokens[:-1])
        if token.text == function and tokens[index + 1].text == "("
        for following in tokens[closing(tokens, index + 1) + 1 :][:1]
    )
