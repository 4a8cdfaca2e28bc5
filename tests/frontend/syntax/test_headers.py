"""Our own headers against the system's, and the change to those."""

from __future__ import annotations

import re
from pathlib import Path

import pytest
from pycparser import c_ast

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.syntax import headers, preprocess
from diffy_svcomp.frontend.syntax.parse import parse_text
from diffy_svcomp.frontend.syntax.tokens import logical_lines
from diffy_svcomp.ir.program import Position
from tests.frontend.syntax.support import (
    HEADERS,
    INCLUDE,
    by_gcc,
    compiles,
    of_kind,
    preprocessed,
    shown,
)
from tests.support import execute, require_gcc

ISO = """assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg
stdatomic stdbool stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar wchar wctype"""
ALL = "".join(f"#include <{name}>\n" for name in HEADERS)
MODELS = pytest.mark.parametrize(("lp64", "flag"), [(False, "-m32"), (True, "-m64")])


@pytest.fixture
def no_compiler(monkeypatch):
    monkeypatch.setattr(preprocess, "system_folders", lambda lp64: ())


@pytest.mark.usefixtures("no_compiler")
@pytest.mark.parametrize("name", ISO.split())
def test_each_header_of_iso_c_parses_whole(name):
    text = f"#include <{name}.h>\n"
    assert parse_text(text, roots=preprocessed(text)).unmodelled == ()


@MODELS
def test_our_constants_have_the_systems_values_and_types(lp64, flag):
    defined = re.findall(
        r"^#define ([A-Z]\w+|_IO\w+)(\(c\))? ", "".join(map(Path.read_text, INCLUDE.rglob("*.h"))), re.M
    )
    names = sorted(
        {name + "(1)" * bool(call) for name, call in defined} - {"MB_CUR_MAX", "ATOMIC_FLAG_INIT", "ONCE_FLAG_INIT"}
    )
    values = " ".join(preprocessed(ALL + "@" + "@".join(names), lp64=lp64)).split("@")[1:]
    checks = ""
    for name, value in zip(names, values, strict=True):
        same = f"!__builtin_strcmp({name}, {value})" if name[:3] in ("PRI", "SCN") else f"{name} == {value}"
        same = "1" if name == "NAN" else same
        checks += (
            f'_Static_assert({same} && __builtin_types_compatible_p(typeof({name}), typeof({value})), "{name}");\n'
        )
    assert len(names) > 400
    compiles(ALL + checks, flag)


@MODELS
def test_our_types_and_prototypes_are_the_systems(lp64, flag):
    """gcc rejects a declaration that conflicts with the system's. A struct of ours is compared by its layout."""
    text = " ".join(preprocessed(ALL, lp64=lp64))
    unit = parse_text(text, lp64=lp64, roots=text.split())
    prototypes = "".join(re.findall(r"extern [^;]*;", text))
    simple = "".join(re.findall(r"typedef [^;{]*;", text))
    macros = "".join(f"#undef {name}\n" for name in set(re.findall(r"(\w+) \(", prototypes)))
    compiles(ALL + macros + simple + prototypes, flag, "-D__NO_CTYPE")

    types = [node.name for node in of_kind(unit, c_ast.Typedef) if node.name != "FILE"]
    types += ["struct tm", "struct timespec", "struct lconv"]
    facts = [f"{operator}({name})" for name in types for operator in ("sizeof", "_Alignof")]
    for record in of_kind(unit, c_ast.Struct):
        if record.decls and f"struct {record.name}" in types:
            facts += [f"__builtin_offsetof(struct {record.name}, {member.name})" for member in record.decls]
    facts += [node.name for node in of_kind(unit, c_ast.Enumerator)]
    table = f"int facts[] = {{{', '.join(facts)}}};"
    ours, theirs = (execute("gcc", flag, "-w", "-S", "-xc", "-", "-o-", input=top + table) for top in (text, ALL))
    assert ours.returncode == 0, ours.stderr
    assert ours.stdout == theirs.stdout


def test_the_list_of_omitted_names_is_up_to_date():
    """Were a name in it defined by our header, it would be harmless; one that is in neither is not."""
    for header in ("limits.h", "stdio.h", "stdlib.h", "math.h"):
        include = f"#include <{header}>\n"
        theirs = set(re.findall(r"#define ([A-Z]\w+)", by_gcc(include, "-dM")))
        ours = set(re.findall(r"#define (\w+)", by_gcc(include, "-dM", "-nostdinc", f"-I{INCLUDE}")))
        assert theirs - ours <= headers.listed("omitted", header)
        assert {name for name in ours if name[0].isupper()} <= theirs


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("#include <stdio.h>\n#include <pthread.h>\npthread_t x = EOF;", "pthread_t x = -1;"),
        ("#include <limits.h>\nint x = PATH_MAX;", "int x = 4096;"),
        ("#include <limits.h>\n#define W __WORDSIZE\n#if W == 32\nint x;\n#endif", "int x;"),
        ("#include <stdlib.h>\nu_int8_t x;", "typedef __uint8_t u_int8_t;"),
        ("#define _FILE_OFFSET_BITS 64\n#include <sys/types.h>\noff_t x;", "typedef __off64_t off_t;"),
    ],
)
def test_the_systems_headers_give_what_ours_lack(text, expected):
    require_gcc()
    unit = parse_text(text)
    assert expected in shown(unit)
    assert unit.unmodelled == ()


@pytest.mark.usefixtures("no_compiler")
def test_without_a_compiler_what_our_headers_lack_is_named():
    unit = parse_text("#include <limits.h>\n#ifndef PATH_MAX\n#endif")
    assert unit.unmodelled == (("test of the system's macro PATH_MAX", Position(2, 9)),)
    unit = parse_text("#if __has_include(<pthread.h>)\n#endif")
    assert unit.unmodelled[0][0] == "test of the system's header <pthread.h>"
    with pytest.raises(InputError, match=r"header pthread\.h not found"):
        parse_text("#include <pthread.h>")


@MODELS
def test_the_systems_headers_preprocess_as_in_gcc_and_parse_whole(lp64, flag):
    others = ("pthread.h", "sys/socket.h", "sys/stat.h", "fcntl.h", "regex.h", "arpa/inet.h", "sys/wait.h")
    text = "#define _GNU_SOURCE\n" + "".join(f"#include <{name}>\n" for name in (*others, *HEADERS))
    expected = re.sub("#pragma.*", "", by_gcc(text, flag))
    tokens = preprocessed(text, lp64=lp64)
    assert tokens == [token.text for line in logical_lines(expected, "", 10**6) for token in line]
    assert parse_text(expected, lp64=lp64, file="all.i", roots=tokens).unmodelled == ()
