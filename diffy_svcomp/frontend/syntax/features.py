"""`__has_attribute` and its relatives, answered as gcc 12 does."""

from __future__ import annotations

from collections.abc import Sequence

from diffy_svcomp.frontend.syntax.gnu import plain_name
from diffy_svcomp.frontend.syntax.headers import listed
from diffy_svcomp.frontend.syntax.tokens import Gap, Token, is_name

_ISO_ATTRIBUTES = {"deprecated": 201904, "fallthrough": 201904, "maybe_unused": 201904, "nodiscard": 202003}


def answer(query: Token, operand: Sequence[Token], *, lp64: bool) -> list[Token]:
    match query.text, [token.text for token in operand]:
        case "__has_builtin", [name] if name.startswith("__builtin_ia32_"):
            return [Gap.at(query, f"test of the processor's builtin {name}"), query.respelt("0")]
        case "__has_builtin", [name] if is_name(name):
            value = int(_has_builtin(name, "LP64" if lp64 else "ILP32"))
        case _, [name] if is_name(name):
            is_gnu = query.text != "__has_c_attribute" and plain_name(name) in listed("features", "attributes")
            value = _ISO_ATTRIBUTES.get(plain_name(name), int(is_gnu))
        case word, [vendor, ":", ":", name] if word != "__has_builtin":
            value = int(plain_name(vendor) == "gnu" and plain_name(name) in listed("features", "attributes"))
        case _:
            raise query.error(f"{query.text} needs a name")
    return [query.respelt(str(value))]


def _has_builtin(name: str, model: str) -> bool:
    if name.removeprefix("__builtin_") in listed("features", "builtins, also with the prefix"):
        return True
    return name in listed("features", "builtins") or name in listed("features", f"builtins of {model}")
