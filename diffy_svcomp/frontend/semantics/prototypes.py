"""The prototypes of the functions that the lowering knows without a definition."""

from __future__ import annotations

from diffy_svcomp.frontend.semantics.ctype import CHAR, INT, VOID, CType, Function
from diffy_svcomp.frontend.semantics.model import LONG_LONG, Model

PREFIX = "__builtin_"

PRIMITIVES = {  # the result, then the parameters
    "malloc": "pointer size",
    "calloc": "pointer size size",
    "realloc": "pointer pointer size",
    "alloca": "pointer size",
    "free": "void pointer",
    "memset": "pointer pointer int size",
    "memcpy": "pointer pointer pointer size",
    "memmove": "pointer pointer pointer size",
    "memcmp": "int pointer pointer size",
    "abort": "void",
    "exit": "void int",
    "_exit": "void int",
    "_Exit": "void int",
    "__builtin_trap": "void",
    "__builtin_unreachable": "void",
    "__builtin_expect": "long long long",
    "__diffy_input": "wide wide wide",
    "__diffy_unspecified": "wide wide wide",
    "__diffy_unsupported": "void text",
    "__diffy_disjoint": "void pointer size pointer size",
    "__diffy_same_object": "int pointer pointer",
    "__diffy_valid": "int pointer size int",
    "__diffy_offset": "wide pointer",
    "__diffy_size": "wide pointer",
}


def prototype(name: str, model: Model) -> Function | None:
    if name not in PRIMITIVES:
        return None
    types: dict[str, CType] = {
        "void": VOID,
        "int": INT,
        "long": model.long,
        "wide": LONG_LONG,
        "size": model.size_t,
        "pointer": model.pointer(VOID),
        "text": model.pointer(CHAR),
    }
    result, *parameters = (types[word] for word in PRIMITIVES[name].split())
    return Function(result, tuple(parameters), variadic=False)
