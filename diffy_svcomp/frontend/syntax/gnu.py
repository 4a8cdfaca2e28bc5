"""GNU syntax, rewritten into what pycparser reads.

Whatever is removed although it may change the program's meaning leaves a marker, which ends up in
`Unit.unsupported`. So attributes are dropped silently only if they are known to be harmless.
"""

from __future__ import annotations

from collections.abc import Sequence

from diffy_svcomp.frontend.syntax.tokens import CLOSERS, OPENERS, Token, closing, is_name, tokenize

_MARKER = "\n"  # starts the text of a marker, and of no other token

_RESPELLINGS = {
    **{f"__{word}{end}": word for word in ("const", "volatile", "signed", "inline", "restrict") for end in ("", "__")},
    "__extension__": "",
    "__thread": "_Thread_local",
    "__complex__": "_Complex",
    "__typeof": "__typeof__",
    "__int128_t": "__int128",
    "__uint128_t": "unsigned __int128",
    "__builtin_va_list": "struct __va_list",  # incomplete, so that nothing can depend on its size
}
# What stands in for each, only so that the rest can be parsed.
_STAND_INS = {"__alignof__": "sizeof", "__alignof": "sizeof", "__auto_type": "int", "_Atomic": "_Atomic"}
_ASM = ("asm", "__asm", "__asm__")
_ASM_QUALIFIERS = ("volatile", "__volatile", "__volatile__", "inline", "__inline", "__inline__", "goto")
_SPECIAL = frozenset(
    (*_RESPELLINGS, *_STAND_INS, *_ASM, "__attribute__", "__attribute", "_Pragma", "typeof", "?", "...")
)

# These promise something about the code, or steer warnings, calling conventions or optimisation.
_HARMLESS_ATTRIBUTES = frozenset((
    "access", "alloc_align", "alloc_size", "always_inline", "artificial", "cdecl", "cold", "const", "deprecated",
    "error", "fallthrough", "flatten", "format", "format_arg", "hot", "leaf", "malloc", "may_alias",
    "no_instrument_function", "noclone", "noinline", "nonnull", "nonstring", "noreturn", "nothrow", "pure", "regparm",
    "returns_nonnull", "returns_twice", "sentinel", "stdcall", "unused", "used", "visibility", "warn_unused_result",
    "warning",
))  # fmt: skip
# These matter only where the declared name is used.
_LOCAL_ATTRIBUTES = ("aligned", "gnu_inline", "mode", "packed", "transparent_union", "vector_size", "weak")
_LOCAL = frozenset(("asm label", *_STAND_INS, *(f"attribute {name}" for name in _LOCAL_ATTRIBUTES)))
# gcc ignores the pragmas that it does not know, and its others do not change what a program computes.
_MEANINGFUL_PRAGMAS = (
    "pack", "push_macro", "pop_macro", "weak", "redefine_extname", "scalar_storage_order", "ms_struct",
    "GCC optimize", "GCC target",
)  # fmt: skip


def unsupported(construct: str, place: Token) -> Token:
    return place.respelt(_MARKER + construct)


def marked(token: Token) -> str | None:
    """The construct that this token stands for, if it is a marker."""
    return token.text[1:] if token.text[0] == _MARKER else None


def acts_unused(token: Token) -> bool:
    """Whether this marks something, such as a constructor, that matters in a declaration that nothing uses."""
    return token.text[0] == _MARKER and token.text[1:] not in _LOCAL


def pragma(text: str, place: Token) -> list[Token]:
    words = " ".join(token.text for token in tokenize(text, place)) + " "
    return [unsupported(f"#pragma {name}", place) for name in _MEANINGFUL_PRAGMAS if words.startswith(name + " ")]


def standardise(tokens: Sequence[Token]) -> list[Token]:
    """Brackets must be balanced."""
    result: list[Token] = []
    names = {token.text for token in tokens}
    done = 0
    for index, token in enumerate(tokens):
        if token.text in _SPECIAL and index >= done:
            result += tokens[done:index]
            replacement, done = _rewrite(tokens, index, result, names)
            result += replacement
    return [*result, *tokens[done:]]


def _rewrite(tokens: Sequence[Token], index: int, before: Sequence[Token], names: set[str]) -> tuple[list[Token], int]:
    """What replaces the construct that starts at this index, and the index after it."""
    token = tokens[index]
    following = index + 1
    while token.text in _ASM and following < len(tokens) and tokens[following].text in _ASM_QUALIFIERS:
        following += 1
    after = tokens[following].text if following < len(tokens) else ""
    match token.text, after:
        case text, _ if text in _RESPELLINGS:
            return [token.respelt(word) for word in _RESPELLINGS[text].split()], following
        case text, _ if text in _STAND_INS:
            return [unsupported(text, token), token.respelt(_STAND_INS[text])], following
        case "typeof", "(":
            return [token.respelt("__typeof__")], following
        case "?", ":":
            return [unsupported("?: without a middle operand", token), token, token.respelt("0")], following
        case "...", _ if after not in (")", ""):
            return [unsupported("range of cases or indices", token), token.respelt("+")], following
        case text, "(" if text not in ("?", "..."):
            end = closing(tokens, following)
            operands = tokens[following + 1 : end]
            if text == "_Pragma":
                return pragma(" ".join(part.text.partition('"')[2][:-1] for part in operands), token), end + 1
            return _asm(token, operands, before, names) if text in _ASM else _attributes(operands), end + 1
    return [token], index + 1


def _attributes(tokens: Sequence[Token]) -> list[Token]:
    markers = []
    depth = 0
    for token in tokens:
        depth += (token.text in OPENERS) - (token.text in CLOSERS)
        name = token.text.removeprefix("__").removesuffix("__")
        if depth <= 1 and token.text not in ("(", ")", ",") and name not in _HARMLESS_ATTRIBUTES:
            markers.append(unsupported(f"attribute {name}", token))
    return markers


def _asm(keyword: Token, operands: Sequence[Token], before: Sequence[Token], names: set[str]) -> list[Token]:
    last = len(before) - 1
    is_function = last >= 0 and before[last].text == ")"
    depth = 0
    while last >= 0 and (depth or before[last].text in (")", "]")):
        depth += (before[last].text in CLOSERS) - (before[last].text in OPENERS)
        last -= 1
    declared = before[last].text if last >= 0 else ""
    if not is_name(declared) or declared in ("if", "else", "while", "for", "do", "switch"):
        return tokenize("__asm__()", keyword)
    # The C library gives functions such as scanf a versioned name, which is harmless if nothing else has it.
    label = "".join(part.text[1:-1] for part in operands)
    harmless = is_function and (label == declared or (label.endswith("_" + declared) and label not in names))
    return [] if harmless else [unsupported("asm label", keyword)]
