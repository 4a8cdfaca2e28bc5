"""What all generated programs share."""

from __future__ import annotations

from collections.abc import Iterable

# Each integer type, and the last word of its input function.
TYPES = {
    "int": "int",
    "unsigned": "uint",
    "char": "char",
    "unsigned char": "uchar",
    "short": "short",
    "unsigned short": "ushort",
    "long": "long",
    "unsigned long": "ulong",
    "long long": "longlong",
    "unsigned long long": "ulonglong",
    "_Bool": "bool",
}

_DECLARATIONS = """\
typedef unsigned long size_type;
extern void abort(void);
extern void reach_error(void);
void assume_abort_if_not(int condition) { if (!condition) abort(); }
void __VERIFIER_assert(int condition) { if (!condition) { reach_error(); abort(); } }
"""
_ORDER = "int (*)(const void *, const void *)"
LIBRARY = {  # each function's result and parameters
    "malloc": ("void *", "size_type"),
    "alloca": ("void *", "size_type"),
    "calloc": ("void *", "size_type, size_type"),
    "realloc": ("void *", "void *, size_type"),
    "free": ("void", "void *"),
    "memset": ("void *", "void *, int, size_type"),
    **dict.fromkeys(("memcpy", "memmove"), ("void *", "void *, const void *, size_type")),
    "memcmp": ("int", "const void *, const void *, size_type"),
    "strlen": ("size_type", "const char *"),
    **dict.fromkeys(("strcpy", "strcat"), ("char *", "char *, const char *")),
    "strncpy": ("char *", "char *, const char *, size_type"),
    "strcmp": ("int", "const char *, const char *"),
    "strncmp": ("int", "const char *, const char *, size_type"),
    **dict.fromkeys(("strchr", "strrchr"), ("char *", "const char *, int")),
    "strstr": ("char *", "const char *, const char *"),
    "strspn": ("size_type", "const char *, const char *"),
    **dict.fromkeys(("abs", "isdigit", "toupper"), ("int", "int")),
    "atoi": ("int", "const char *"),
    "strtol": ("long", "const char *, char **, int"),
    "snprintf": ("int", "char *, size_type, const char *, ..."),
    "qsort": ("void", f"void *, size_type, size_type, {_ORDER}"),
    "bsearch": ("void *", f"const void *, const void *, size_type, size_type, {_ORDER}"),
}


def read(kind: str) -> str:
    return f"__VERIFIER_nondet_{TYPES[kind]}()"


def program(outer: Iterable[str], main: Iterable[str]) -> str:
    text = "\n".join((*outer, "int main(void) {", *(f"  {line}" for line in main), "  return 0;", "}\n"))
    inputs = (f"extern {kind} {read(kind)[:-2]}(void);\n" for kind in TYPES if read(kind) in text)
    used = (f"extern {result} {name}({taken});\n" for name, (result, taken) in LIBRARY.items() if f"{name}(" in text)
    return "".join((_DECLARATIONS, *used, *inputs, text))
