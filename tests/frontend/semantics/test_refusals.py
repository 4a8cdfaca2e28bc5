"""Invalid C is an error with its position. Valid C without a model is named where it stands."""

from __future__ import annotations

import pytest

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.semantics import tree
from tests.frontend.semantics.support import found, in_main, typed

BEFORE = "struct pair { int a, b; }; int g; int f(void) { return 1; } void nothing(int);"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("return absent;", "absent is not declared"),
        ("f(1);", "too many arguments for f"),
        ("nothing();", "too few arguments for nothing"),
        ("free();", "too few arguments for free"),
        ("int x, x;", "x is declared twice"),
        ("int x; enum { x };", "x is declared twice"),
        ("long g; { extern long g; }", "declarations of g disagree"),
        ("struct pair s; s.c = 1;", "no member named c"),
        ("g.a;", "only a struct or union"),
        ("struct unknown s;", "struct unknown is incomplete"),
        ("struct unknown *p; p + 1;", "struct unknown is incomplete"),
        ("struct s { struct s inner; };", "struct s is incomplete"),
        ("struct s { int a; }; struct s { int a; };", "struct s is defined twice"),
        ("union pair *p;", "another kind of type"),
        ("struct { int a; struct { int a; }; } s;", "two members named a"),
        ("struct { int a[], b; } s;", "not the last member"),
        ("struct { char a : 9; } s;", "width 9"),
        ("struct { int a : 1; } s; &s.a;", "no address"),
        ("1 = 2;", "lvalue"),
        ("const int c = 1; c++;", "const"),
        ("const struct pair *p; p->a = 1;", "const"),
        ("int a[2]; a = 0;", "cannot be assigned"),
        ("g();", "only a function"),
        ("g = nothing(1);", "void value"),
        ("struct pair s; g = s;", "wrong type"),
        ("double d = &g;", "wrong type"),
        ("struct pair s; if (s) ;", "condition"),
        ("1.0 % 2;", "do not fit %"),
        ("*g;", "pointer is needed"),
        ("g[1];", "subscript"),
        ("break;", "outside a loop"),
        ("switch (g) { continue; }", "outside a loop"),
        ("case 1: ;", "outside a switch"),
        ("goto nowhere;", "no label nowhere"),
        ("here: here: ;", "two labels here"),
        ("switch (g) { case 1 ... 4: case 3: ; }", "same case twice"),
        ("switch (g) { default: default: ; }", "two defaults"),
        ("switch (g) { case g: ; }", "constant"),
        ("int a[-1];", "negative"),
        ("int a[];", "without a length"),
        ("int a[g] = {1};", "cannot have an initialiser"),
        ("static int a[g];", "variable length"),
        ("int a[2] = {[2] = 1};", "outside its array"),
        ("int a[2] = 1;", "list or a string"),
        ('int a[2] = "a";', "cannot initialise"),
        ("static int x = g;", "constant is needed"),
        ("static long x = f();", "constant is needed"),
        ("int x; static int *p = &x;", "constant is needed"),
        ("enum { A = 2147483647, B };", "B overflows"),
        ('_Static_assert(sizeof(int) == 2, "small");', "small"),
        ("_Generic(g, char: 1);", "no association"),
        ("int x __attribute__((aligned(3)));", "power of two"),
        ("long char c;", "not a type"),
        ("__builtin_va_list list; __builtin_va_start(list, g);", "outside a variadic"),
    ],
)
def test_invalid_c(body, cause):
    with pytest.raises(InputError, match=cause) as error:
        in_main(body, BEFORE)
    assert (error.value.file, error.value.line) == ("file0.c", 2)


@pytest.mark.parametrize(
    ("body", "construct"),
    [
        ("long double x; g = x;", "long double"),
        ("g = g ? 1 : 2.0L;", "long double"),
        ("double _Complex z; z = 1;", "_Complex"),
        ("_Atomic int x; x++;", "_Atomic"),
        ("typedef int v __attribute__((vector_size(16))); v x; g = x[0];", "vector_size"),
        ("struct { int a[g]; } s; s.a[0] = 1;", "member of variable length"),
        ("static struct { int n, a[]; } s = {1, {2}}; s.n;", "flexible array member"),
        ("int a[1] = {f(), [0] = 1};", "overridden initialiser"),
        ("int a[2] = {[0 ... 1] = f()};", "range of indices"),
        ("static char a[] = {[0 ... 99999999] = 1};", "more than 1,000,000"),
        ("struct { unsigned long long a : 40; } s; s.a + 1;", "wider than int"),
        ("int a[g++][g++];", "order is unspecified"),
        ("goto past; enum { A = (int)(1.0L + 1) }; past: g = A;", "long double"),
        ("switch (g) { case (int)1.5L: ; }", "long double"),
        ("goto past; int x __attribute__((cleanup(nothing))); past: ;", "cleanup"),
        ("while (({ if (g) break; 1; })) ;", "head of a loop"),
        ("extern int elsewhere[]; g = elsewhere[0];", "external variable elsewhere"),
        ("extern int maybe(void) __attribute__((alias_of_nothing)); maybe();", "attribute"),
        ("__builtin_frame_address(0);", "__builtin_frame_address"),
        ('__asm__("nop");', "assembly"),
    ],
)
def test_what_is_not_modelled_is_named(body, construct):
    program = in_main(body, BEFORE)
    named = [(node.construct, node.position) for node in found(program, tree.Unmodelled, None)]
    assert any(construct in name and position.line == 2 for name, position in (*named, *program.unsupported))


def test_what_is_not_used_is_not_a_gap():
    before = "typedef int v __attribute__((vector_size(16))); struct s { v x; } unused; int broken(void) { return y; }"
    program = in_main("long double x; v y; struct s *p = 0; return sizeof x;", before)
    assert not found(program, tree.Unmodelled, None)
    assert not program.unsupported


@pytest.mark.parametrize(
    ("use", "escapes"),
    [("next(&list);", False), ("inner(0, &list);", True), ("kept = &list;", True), ("void *p = &list;", True)],
)
@pytest.mark.parametrize("lp64", [False, True])
def test_a_va_list_must_not_reach_another_variadic_call(use, escapes, lp64):
    text = f"""#include <stdarg.h>
        va_list *kept; void inner(int n, ...) {{}} int next(va_list *list) {{ return va_arg(*list, int); }}
        void outer(int n, ...) {{ va_list list; va_start(list, n); {use} va_end(list); }}
        int main(void) {{ outer(1, 2); }}"""
    assert bool(typed(text, lp64=lp64).unsupported) == escapes
