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
extern void *malloc(size_type);
extern void *calloc(size_type, size_type);
extern void free(void *);
extern void *memset(void *, int, size_type);
extern void *memcpy(void *, const void *, size_type);
void assume_abort_if_not(int condition) { if (!condition) abort(); }
void __VERIFIER_assert(int condition) { if (!condition) { reach_error(); abort(); } }
"""


def read(kind: str) -> str:
    return f"__VERIFIER_nondet_{TYPES[kind]}()"


def program(outer: Iterable[str], main: Iterable[str]) -> str:
    text = "\n".join((*outer, "int main(void) {", *(f"  {line}" for line in main), "  return 0;", "}\n"))
    inputs = (f"extern {kind} {read(kind)[:-2]}(void);\n" for kind in TYPES if read(kind) in text)
    return "".join((_DECLARATIONS, *inputs, text))
