"""Several files, and the library, are linked as C links them."""

from __future__ import annotations

import pytest

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.semantics import tree
from tests.frontend.semantics.support import declared, found, in_main, typed


def statics(program):
    return sorted(declared(symbol.type, symbol.name) for symbol in program.statics)


def test_only_what_the_root_reaches_is_there():
    text = """int used = 1, unused = 2, *via = &used; int unknown(void); int measured(void) { return 0; }
        int called(void) { return *via + unknown(); } int (*table[])(void) = {called};
        int main(void) { return table[0]() + sizeof(measured() + unused); }"""
    program = typed(text)
    assert (set(program.functions), set(program.externals)) == ({"main", "called"}, {"unknown"})
    assert {symbol.name for symbol in program.statics} == {"table", "via", "used"}


def test_static_names_belong_to_their_files():
    own = "static int n; static int get(void) { return n; }"
    program = typed(
        own + "int other(void); int main(void) { return get() + other(); }", own + "int other(void) { return get(); }"
    )
    assert sorted(each.name for each in program.functions.values()) == ["get", "get", "main", "other"]
    assert statics(program) == ["int n", "int n"]
    assert (program.functions["main"].position.file, program.functions["other"].position.file) == ("", "file1.c")


def test_a_static_root_has_its_own_name():
    assert set(typed("static int start(void) { return start(); }", root="start").functions) == {"start"}
    with pytest.raises(InputError, match="entry function main is not defined"):
        typed("int main(void);")


def test_all_declarations_name_one_object():
    first = "extern int a[]; int t; int t; int open[]; int main(void) { int t; { extern int t; a[t] = open[0]; } }"
    program = typed(first, "int a[] = {1, 2, 3};")
    assert statics(program) == ["int a[3]", "int open[1]", "int t"]
    assert all(initialiser.zeroed for initialiser in program.statics.values())


def test_an_object_that_no_file_defines_has_no_initialiser():
    assert list(in_main("extern int x; return x;").statics.values()) == [None]


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ("int x; int f(int a) { return a; } int y;", "y is defined twice"),
        ("long long x; int f(int a) { return a; }", "declarations of x in file0.c and file1.c disagree"),
        ("int x; int f(int *a) { return 0; }", "declarations of f"),
        ("int x = 1; int x = 2;", "x is defined twice"),
        ("int x; static int x;", "both static and not"),
    ],
)
def test_conflicts_are_errors(second, cause):
    with pytest.raises(InputError, match=cause):
        typed("extern int x; int y; int f(int); int main(void) { return f(x); }", second)


@pytest.mark.parametrize("yielding", ["inline", "__attribute__((weak))", "extern inline __attribute__((gnu_inline))"])
def test_a_weak_or_inline_definition_gives_way(yielding):
    program = typed(
        f"{yielding} int f(void) {{ return 1; }} int main(void) {{ return f(); }}", "int f(void) { return 2; }"
    )
    assert [node.value for node in found(program, tree.Constant, "f")] == [2]


def test_a_struct_is_one_type_in_the_files_that_agree_on_it():
    header = "typedef struct { struct node *head; } list; struct node { struct node *next; int v; };"
    first = header + "struct own { int a; }; list make(void); int main(void) { struct own o; list l = make(); }"
    second = header + "struct own { char c[9]; }; list make(void) { struct own o; list l; return l; }"
    program = typed(first, second)
    (own, shared), (other, same) = (program.functions[name].body.symbols for name in ("main", "make"))
    assert shared.type is same.type
    assert (own.type.layout.size, other.type.layout.size) == (4, 9)


def test_a_struct_that_holds_one_that_differs_differs_too():
    template = "struct outer {{ struct inner *p; }}; struct inner {{ {} v; }};"
    template += "int {}(void) {{ struct outer o; {} return sizeof *o.p; }}"
    program = typed("int f(void);" + template.format("char", "main", "f();"), template.format("int", "f", ""))
    assert [found(program, tree.Return, name)[0].value.value for name in ("main", "f")] == [1, 4]


def test_a_call_fits_the_function_whatever_the_caller_declares():
    program = in_main("char *p = malloc(3); __builtin_memset(p, 0, 3); abort();", "char *malloc(unsigned);", lp64=True)
    assert {name: declared(kind) for name, kind in program.externals.items()} == {
        "malloc": "void *(unsigned long)",
        "memset": "void *(void *, int, unsigned long)",
        "abort": "void (void)",
    }
    for call in found(program, tree.Call):
        assert tuple(argument.type for argument in call.arguments) == call.callee.type.pointee.parameters


def test_an_old_style_definition_takes_promoted_arguments():
    program = typed("int main(void) { return f('a', 1.0f); } int f(c, x) float x; char c; { return c; }")
    assert declared(program.functions["f"].type, "f") == "int f(int, double)"
    assert [declared(node.symbol.type) for node in found(program, tree.Declare, "f")] == ["char", "float"]


def test_a_call_that_does_not_fit_the_definition_is_not_modelled():
    program = typed("int f(); int main(void) { return f(1); } int f(x) double x; { return x; }")
    assert "types other than" in found(program, tree.Unmodelled)[0].construct


def test_the_library_defines_what_the_user_does_not():
    assert in_main('return strlen("a");').functions["strlen"].in_library
    assert not in_main('return strlen("a");', "int strlen(char *s) { return 7; }").functions["strlen"].in_library


def test_a_builtin_is_not_the_users_function_of_its_plain_name():
    program = in_main("return abs(1);", "int abs(int x) { return __builtin_abs(x); }")
    assert sorted(each.in_library for each in program.functions.values()) == [False, False, True]
