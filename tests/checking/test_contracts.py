"""The meaning of contracts. Beside each claim that holds stands one that a careless reading would prove."""

import shutil
import subprocess

import pytest

from diffy_svcomp.errors import InputError
from tests.checking.support import checked, outcome

ARRAY = "requires 0 <= n <= 1000 && \\valid(a + (0 .. n - 1));"
SUM = "/*@ logic integer Sum(int *a, integer n) = n <= 0 ? 0 : Sum(a, n - 1) + a[n - 1]; */"
SMALL = "requires \\forall integer k; 0 <= k < n ==> 0 <= a[k] <= 9;"
ADD_UP = "int f(int *a, int n) { int s = 0; for (int i = %s; i < n; i++) s += a[i]; return s; }"
CLEAR = "void f(int *a, int n) { for (int i = 0; i < n; i++) a[i] = 0; }"
TWO = "requires \\valid(p) && \\valid(q);"
SET_TWO = "void f(int *p, int *q) { *p = 1; *q = 2; }"
VECTOR = "typedef struct { int *data; int length; } Vector;"
HOLDS = "\\valid(v) && 0 < v->length && \\valid(v->data + (0 .. v->length - 1))"

PAIR = "struct S { int a, b; };"
MUTUAL = """/*@ logic integer F(integer n) = n <= 0 ? 1 : G(n, n);
    logic integer G(integer n, integer k) = k > 0 ? G(n, k - 2) + 1 : F(n - 1); */"""


def function(clauses, code, before=""):
    return f"{before}\n/*@ {clauses} */\n{code}\n"


CASES = {
    # Aliasing, null and validity
    "pointers may alias": (function(f"{TWO} ensures *p == 1;", SET_TWO), "ensures"),
    "unless separated": (function(f"{TWO} requires \\separated(p, q); ensures *p == 1;", SET_TWO), "true"),
    "or unequal": (function(f"{TWO} requires p != q; ensures *p == 1;", SET_TWO), "true"),
    "aliasing that is demanded": (function(f"{TWO} requires p == q; ensures *p == 1;", SET_TWO), "ensures"),
    "aliasing that is only compared": (
        function(f"{TWO} ensures \\result == 0;", "int f(int *p, int *q) { return p == q; }"),
        "ensures",
    ),
    "a write that only aliasing reaches": (
        function(
            f"{TWO} requires \\valid(r) && \\separated(r, p, q) || p == q && \\valid(r); assigns \\nothing;",
            "void f(int *p, int *q, int *r) { if (p == q) *r = 5; }",
        ),
        "assigns",
    ),
    "separation of a part": (
        function(
            "requires \\valid(p + (0 .. 1)) && \\valid(q) && \\separated(p, q); ensures p[1] == 1;",
            "void f(int *p, int *q) { p[1] = 1; *q = 2; }",
        ),
        "ensures",
    ),
    "a pointer into a struct": (
        function(
            "requires \\valid(s) && \\valid(p); ensures s->b == 1;",
            "void f(struct S *s, int *p) { s->b = 1; *p = 2; }",
            "struct S { char a; int b; };",
        ),
        "ensures",
    ),
    "a pointer to a global": (
        function("requires p == &g; ensures g == 1;", "void f(int *p) { g = 1; *p = 2; }", "int g;"),
        "ensures",
    ),
    "an empty array may be null": (
        function(f"{ARRAY} ensures \\result;", "int f(int *a, int n) { return a != 0; }"),
        "ensures",
    ),
    "a valid pointer is not": (
        function("requires \\valid(p); ensures \\result;", "int f(int *p) { return p != 0; }"),
        "true",
    ),
    "null or valid": (function("requires p == \\null || \\valid(p);", "void f(int *p) { *p = 1; }"), "valid-deref"),
    "nothing is valid unless required": (function("requires \\true;", "int f(int *p) { return *p; }"), "valid-deref"),
    "readable is not writable": (function("requires \\valid_read(p);", "void f(int *p) { *p = 1; }"), "valid-deref"),
    "a range that starts late": (
        function("requires \\valid(p + (1 .. 3));", "int f(int *p) { return p[0]; }"),
        "valid-deref",
    ),
    "a range that starts early": (
        function("requires \\valid(p + (-2 .. 0)); ensures p[-1] == 0;", "void f(int *p) { p[-2] = 0; }"),
        "ensures",
    ),
    "more may be valid": (function("requires \\valid(p); ensures !\\valid(p + 1);", "void f(int *p) {}"), "ensures"),
    "two ends of a range": (
        function(
            "requires first <= last && \\valid(first + (0 .. last - first - 1));",
            "void f(int *first, int *last) { if (first < last) last[0] = 0; }",
        ),
        "valid-deref",
    ),
    "an argument cannot be freed": (
        function("requires \\valid(p);", "void f(int *p) { free(p); }", "#include <stdlib.h>"),
        "valid-free",
    ),
    "a result may be allocated": (
        function("ensures \\valid(\\result);", "int *f(void) { return malloc(4); }", "#include <stdlib.h>"),
        "true",
    ),
    "a leak": (function("requires \\true;", "void f(void) { malloc(4); }", "#include <stdlib.h>"), "valid-memtrack"),
    "an array in a struct": (
        function(
            f"requires {HOLDS}; assigns v->data[0]; ensures v->data[0] == 7;",
            "void f(Vector *v) { v->data[0] = 7; }",
            "typedef struct { int *data; long length; } Vector;",
        ),
        "true",
    ),
    "past an array in a struct": (
        function(f"requires {HOLDS};", "int f(Vector *v) { return v->data[v->length]; }", VECTOR),
        "valid-deref",
    ),
    "a struct by value": (
        function(
            "requires 0 < v.length && \\valid_read(v.data + (0 .. v.length - 1)); ensures \\result == v.data[0];",
            "int f(Vector v) { return *v.data; }",
            VECTOR,
        ),
        "true",
    ),
    "a string": (
        function(
            "requires valid_read_string(s); ensures \\result == strlen(s);",
            "long f(const char *s) { long n = 0; while (s[n]) n++; return n; }",
        ),
        "true",
    ),
    "validity that chooses a behaviour": (
        function(
            "requires \\valid(p); behavior b: assumes \\valid(p + 1); assigns \\nothing;", "void f(int *p) { *p = 1; }"
        ),
        "assigns",
    ),
    "validity that guards an assertion": (
        function(
            "requires \\valid(p);",
            "void f(int *p) { /*@ assert \\valid(p + 1) ==> \\forall integer k; 0 <= k < 2 ==> p[k] == 0; */ }",
        ),
        "unreach-call",
    ),
    "validity in a recursive predicate": (
        function(
            "requires \\valid(p) && Room(p, 2); ensures \\false;",
            "void f(int *p) {}",
            "/*@ predicate Room(int *p, integer n) = n <= 0 || \\valid(p + n - 1) && Room(p, n - 1); */",
        ),
        "ensures",
    ),
    "one struct under two names": (
        function(
            "requires v == w && \\valid(v) && \\valid(w) && \\valid(v->data + (0 .. 9)) && \\valid(w->data);",
            "int f(Vector *v, Vector *w) { return v->data[5]; }",
            VECTOR,
        ),
        "true",
    ),
    "a constant pointer": (
        function("ensures *p == 1;", "void f(void) {}", "const int one = 1, *const p = &one;"),
        "true",
    ),
    "rows": (
        function(
            "requires n > 0 && \\valid(&a[0 .. n - 1][0 .. 3]);", "int f(int a[][4], int n) { return a[n - 1][3]; }"
        ),
        "true",
    ),
    "past the members that are valid": (
        function("requires \\valid(&v[0 .. 1].length);", "int f(Vector *v) { return v[2].length; }", VECTOR),
        "valid-deref",
    ),
    "whole objects that are separated": (
        function(f"{TWO} requires \\separated(p + (..), q + (..)); ensures *p == 1;", SET_TWO),
        "true",
    ),
    "separation from one side only": (
        function(f"{TWO} requires \\separated(p + (1 ..), q + (0 .. 0)); ensures *p == 1;", SET_TWO),
        "ensures",
    ),
    "one object": (
        function(f"{TWO} requires \\base_addr(p) == \\base_addr(q); ensures *p == 1;", SET_TWO),
        "ensures",
    ),
    # Earlier states, and frames
    "an open range ends with its array": (
        function(
            "requires \\valid(s); assigns s->a[..];", "void f(struct S *s) { s->n = 1; }", "struct S { int a[4], n; };"
        ),
        "assigns",
    ),
    "a volatile global": (
        function("ensures \\result == 0;", "int f(void) { return g; }", "static volatile int g;"),
        "ensures",
    ),
    "a global that assembly may set": (
        function(
            "ensures \\result == 0;",
            "int f(void) { return g; }",
            'static int g; void set(void) { __asm__("" : "=r"(g)); }',
        ),
        "ensures",
    ),
    "consecutive lines are one contract": (
        "//@ behavior positive:\n//@ assumes x > 0;\n//@ ensures \\result;\nint f(int x) { return x > 0; }",
        "true",
    ),
    "a conditional inside a contract": (
        function("\n#ifdef STRICT\nensures \\false;\n#else\nensures \\result;\n#endif\n", "int f(void) { return 1; }"),
        "true",
    ),
    "a parameter is as it was passed": (
        function("requires x < 9; ensures \\result == x;", "int f(int x) { return ++x; }"),
        "ensures",
    ),
    "old cells": (
        function(f"{ARRAY} ensures \\forall integer k; 0 <= k < n ==> a[k] == \\old(a[k]);", CLEAR),
        "ensures",
    ),
    "old after a clause that needs it": (
        function(
            "requires \\valid(a + (0 .. 1)) && g < 9; ensures g == \\old(g) + 1; ensures a[1] == \\old(a[1]);",
            "void f(short *a) { g++; a[1] = 0; }",
            "int g;",
        ),
        "ensures",
    ),
    "a global has any value": (
        function("ensures \\result == 3;", "int f(void) { return g; }", "int g = 3;"),
        "ensures",
    ),
    "unless nothing can change it": (
        function("ensures \\result == 3;", "int f(void) { return g[1]; }", "static int g[] = {2, 3};"),
        "true",
    ),
    "a cell outside the frame": (function(f"{ARRAY} assigns a[1 .. n - 1];", CLEAR), "assigns"),
    "a cell that is put back": (
        function("requires \\valid(p); assigns \\nothing;", "void f(int *p) { int t = *p; *p = 0; *p = t; }"),
        "true",
    ),
    "a member outside the frame": (
        function(
            "requires \\valid(a + (0 .. 1)); assigns a[0 .. 1].x;",
            "void f(struct P *a) { a[1].x = a[0].y = 1; }",
            "struct P { int x, y; };",
        ),
        "assigns",
    ),
    "a member inside it": (
        function(
            "requires \\valid(a + (0 .. 1)); assigns a[0 .. 1].y;",
            "void f(struct P *a) { a[1].y = a[0].y = 1; }",
            "struct P { int x, y; };",
        ),
        "true",
    ),
    "a pointer outside the frame": (
        function(f"requires {HOLDS}; assigns v->length;", "void f(Vector *v) { v->data = 0; }", VECTOR),
        "assigns",
    ),
    "a static variable outside the frame": (
        function("assigns \\nothing;", "void f(void) { static unsigned calls; calls++; }"),
        "assigns",
    ),
    # Terms and quantifiers
    "any number but 0 is true": (function("requires x == \\true; ensures x == 1;", "void f(int x) {}"), "ensures"),
    "also as a result": (function("ensures \\result == (x != 0);", "int f(int x) { return x; }"), "true"),
    "a count of numbers that are true": (
        function(
            "requires \\valid(p) && *p == 2; ensures \\numof(0, 0, \\lambda integer k; p[k]) == 1;", "void f(int *p) {}"
        ),
        "true",
    ),
    "a copy of NaN is equal": (function("ensures \\result == x;", "double f(double x) { return x; }"), "true"),
    "but has no order": (function("ensures x < -0.5 || x >= -0.5;", "void f(double x) {}"), "ensures"),
    "unless it is finite": (function("ensures \\is_finite(x) ==> x < 0.5 || x >= 0.5;", "void f(double x) {}"), "true"),
    "a set, and names": (function("requires k \\in {1, 3}; ensures k > 0 ==> odd: k % 2;", "void f(int k) {}"), "true"),
    "a linear bound": (
        function(
            f"{ARRAY} requires \\forall integer k; 0 <= k && 2 * k + 1 < n ==> a[k]; ensures n == 4 ==> a[1];",
            "void f(int *a, int n) {}",
        ),
        "true",
    ),
    "two ranges in one quantifier": (
        function(
            f"{ARRAY} requires n > 5; requires \\forall integer k; (0 <= k < 2 ==> a[k]) && (3 < k < n ==> a[k]);"
            " ensures a[1] && a[4];",
            "void f(int *a, int n) {}",
        ),
        "true",
    ),
    "a claim for all integers": (function("ensures \\forall integer k; k != x + 7;", "void f(int x) {}"), "ensures"),
    "terms do not wrap": (
        function("ensures \\result == x + 1;", "unsigned f(unsigned x) { return x + 1; }"),
        "ensures",
    ),
    "unless they are cast": (
        function("ensures \\result == (unsigned)(x + 1);", "unsigned f(unsigned x) { return x + 1; }"),
        "true",
    ),
    "division truncates": (
        function("ensures \\result == x / 2 && x % 2 == x - 2 * \\result;", "int f(int x) { return x / 2; }"),
        "true",
    ),
    "a chain": (
        function("requires 0 <= x <= y < 5; ensures \\result < 4;", "int f(int x, int y) { return x; }"),
        "ensures",
    ),
    "a variable of a C type": (
        function("ensures \\forall unsigned char c; c < 256 && c >= 0;", "void f(void) {}"),
        "true",
    ),
    "a witness": (function(f"{ARRAY} ensures \\exists integer k; 0 <= k < n && a[k] == 0;", CLEAR), "ensures"),
    "a witness that is assumed": (
        function(f"{ARRAY} requires \\exists integer k; 0 <= k < n && a[k] == 1; ensures n > 0;", CLEAR),
        "true",
    ),
    "an equivalence": (
        function(f"{ARRAY} ensures n > 1 <==> (\\exists integer k; 0 <= k < n && a[k] == 0);", CLEAR),
        "ensures",
    ),
    "let, and a macro": (
        function(
            "ensures \\let twice = 2 * x; \\result == twice / TWO;", "int f(int x) { return x; }", "#define TWO 2"
        ),
        "true",
    ),
    # Logic
    "a recursive sum": (function(f"{ARRAY} {SMALL} ensures \\result == Sum(a, n);", ADD_UP % 0, SUM), "true"),
    "a sum that misses a cell": (
        function(f"{ARRAY} {SMALL} ensures \\result == Sum(a, n);", ADD_UP % 1, SUM),
        "ensures",
    ),
    "a built-in sum": (
        function(f"{ARRAY} {SMALL} ensures \\result == \\sum(0, n - 1, \\lambda integer k; a[k]);", ADD_UP % 0),
        "true",
    ),
    "a recursion upwards keeps its order": (
        function(
            "requires \\valid(a + (0 .. 1)) && 0 <= a[0] <= 9 && 0 <= a[1] <= 9; ensures \\result == Digits(a, 0);",
            "int f(int *a) { return a[0] + 10 * a[1]; }",
            "/*@ logic integer Digits(int *a, integer i) = i >= 2 ? 0 : a[i] + 10 * Digits(a, i + 1); */",
        ),
        "true",
    ),
    "a recursion that branches": (
        function(
            "requires 0 <= n <= 6; ensures \\result == Fib(n);",
            "int f(int n) { return n < 2 ? n : n - 1; }",
            "/*@ logic integer Fib(integer n) = n < 2 ? n : Fib(n - 1) + Fib(n - 2); */",
        ),
        "ensures",
    ),
    "overloads and labels": (
        function(
            "requires \\valid(p) && *p < 9; ensures Grew{Pre, Post}(p) && Grew(1, 2);",
            "void f(int *p) { ++*p; }",
            "/*@ predicate Grew(integer a, integer b) = a < b;"
            " predicate Grew{A, B}(int *p) = Grew(\\at(*p, A), \\at(*p, B)); */",
        ),
        "true",
    ),
    "a struct from a logic function": (
        function(
            "ensures \\result == Swapped(p);",
            "struct P f(struct P p) { return (struct P){p.y, p.y}; }",
            "struct P { int x, y; };"
            " /*@ logic struct P Swapped(struct P p) = {{p \\with .x = p.y} \\with .y = p.x}; */",
        ),
        "ensures",
    ),
    # Behaviours, calls and termination
    "a behaviour is chosen on entry": (
        function("requires \\valid(p); behavior zero: assumes *p == 0; ensures *p == 0;", "void f(int *p) { *p = 1; }"),
        "ensures",
    ),
    "incomplete behaviours": (
        function("behavior a: assumes x < 0; behavior b: assumes x > 0; complete behaviors;", "void f(int x) {}"),
        "ensures",
    ),
    "overlapping behaviours": (
        function("behavior a: assumes x <= 0; behavior b: assumes x >= 0; disjoint behaviors;", "void f(int x) {}"),
        "ensures",
    ),
    "a callee's precondition": (
        function(
            "requires x >= 0;",
            "int f(int x) { return half(x); }",
            "//@ requires x > 0;\nint half(int x) { return x / 2; }",
        ),
        "requires",
    ),
    "a recursive call's precondition": (
        function("requires n >= 0;", "int f(int n) { return n ? f(n - 2) : 0; }"),
        "requires",
    ),
    "a measure": (
        function(
            "requires n >= 0; decreases n; ensures \\result == n;", "int f(int n) { return n ? 1 + f(n - 1) : 0; }"
        ),
        "true",
    ),
    "a measure that grows": (
        function("requires 0 <= n; decreases -n;", "int f(int n) { return n ? 1 + f(n - 1) : 0; }"),
        "termination",
    ),
    "an endless loop": (function("ensures \\false;", "void f(int x) { while (x > 0 || 1); }"), "termination"),
    "one that is allowed": (function("terminates x <= 0;", "void f(int x) { while (x > 0); }"), "true"),
    "an exit": (function("exits \\false;", "void f(int x) { if (x == 3) exit(1); }", "#include <stdlib.h>"), "ensures"),
    "an abort": (function("exits \\false;", "void f(int x) { if (x) abort(); }", "#include <stdlib.h>"), "ensures"),
    "a callee that may exit": (
        function("exits \\false;", "void f(void) { g(); }", "//@ exits \\true; assigns \\nothing;\nvoid g(void);"),
        "ensures",
    ),
    "a callee that may not end": (
        function(
            "terminates \\true;", "void f(void) { g(); }", "//@ terminates \\false; assigns \\nothing;\nvoid g(void);"
        ),
        "termination",
    ),
    "a clause that is only checked": (
        function(
            "ensures \\result;",
            "int f(void) { return g(); }",
            "//@ assigns \\nothing; check ensures \\result;\nint g(void);",
        ),
        "ensures",
    ),
    "a search for a sentinel": (
        function(
            f"{ARRAY} requires n > 0 && !a[n - 1];", "int f(int *a, int n) { int i = 0; while (a[i]) i++; return i; }"
        ),
        "true",
    ),
    "termination that is claimed only of aliased pointers": (
        function("terminates p == q;", "void f(int *p, int *q) { for (;;); }"),
        "termination",
    ),
    "a measure with a global": (
        function("requires 0 <= n < 5; decreases n + g;", "void f(int n) { if (n) f(n - 1); }", "int g = 5;"),
        "termination",
    ),
    "a callee whose contract is silent on exits": (
        function("exits \\false;", "void f(void) { g(); }", "//@ assigns \\nothing;\nvoid g(void);"),
        "ensures",
    ),
    "a static whose address another file can get": (
        function("ensures \\result == 0;", "int f(void) { return g; }", "static int g; int *exposed = &g;"),
        "ensures",
    ),
    "a valid member": (function("requires \\valid(&s->a);", "void f(struct S *s) { s->a = 1; }", PAIR), "true"),
    "the member beside it": (
        function("requires \\valid(&s->a);", "void f(struct S *s) { s->b = 1; }", PAIR),
        "valid-deref",
    ),
    "a flexible member that ends inside the size of its struct": (
        function(
            "requires \\valid(s) && \\valid(s->text + (0 .. 2));",
            "void f(struct S *s) { s->text[3] = 0; }",
            "struct S { long n; char text[]; };",
        ),
        "valid-deref",
    ),
    "a write to the only valid bytes of an element": (
        function("requires \\valid((char *)p + (0 .. 2)); assigns \\nothing;", "void f(int *p) { *(char *)p = 1; }"),
        "assigns",
    ),
    "logic functions that call each other": (
        function("ensures F(2) == 3;", "void f(void) {}", MUTUAL),
        "true",
    ),
    "a wrong claim about those": (function("ensures F(2) == 4;", "void f(void) {}", MUTUAL), "ensures"),
    "a shift": (function("requires n >= 0;", "unsigned f(int n) { return 1u << n; }"), "def-behavior"),
    # Annotations in the body are claims
    "an assertion": (
        function("requires x > 0;", "void f(int x) { int y = x - 1;\n//@ assert y > 0;\n}"),
        "unreach-call",
    ),
    "an assertion about the entry": (
        function("requires x < 9;", "void f(int x) { x++; /*@ assert x == \\at(x, Pre) + 1; */ }"),
        "true",
    ),
    "loop annotations": (
        function(
            ARRAY,
            "void f(int *a, int n) { /*@ loop invariant 0 <= i <= n; loop assigns i, a[0 .. n - 1];"
            " loop variant n - i; */ for (int i = 0; i < n; i++) a[i] = 0; }",
        ),
        "true",
    ),
    "an invariant that fails at the end": (
        function(
            ARRAY, "void f(int *a, int n) { /*@ loop invariant i < n || n == 0; */ for (int i = 0; i < n; i++); }"
        ),
        "unreach-call",
    ),
    "a loop that assigns more": (
        function(ARRAY, "void f(int *a, int n) { /*@ loop assigns i; */ for (int i = 0; i < n; i++) a[i] = 1; }"),
        "assigns",
    ),
    "a variant that grows": (
        function(ARRAY, "void f(int *a, int n) { /*@ loop variant i; */ for (int i = 0; i < n; i++); }"),
        "termination",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_verdict(name, tmp_path):
    text, expected = CASES[name]
    result = checked(tmp_path, text)
    assert outcome(result) == expected, result.message
    assert not result.warnings
    if result.replay_command and shutil.which("gcc") and expected != "termination":
        native = subprocess.run(result.replay_command, shell=True, capture_output=True, text=True, check=False)
        assert any(sign in native.stderr for sign in ("violated: ", "Sanitizer", "runtime error")), native.stderr


@pytest.mark.parametrize(
    ("text", "construct"),
    [
        (function("ensures \\fresh(\\result, 4);", "int *f(void) { return 0; }"), "\\fresh"),
        (function("requires \\valid(p); allocates p;", "void f(int *p) {}"), "allocates"),
        (function("allocates \\nothing;", "int *f(void) { return malloc(4); }", "#include <stdlib.h>"), "allocates"),
        (function("requires \\valid(p); assigns ((char *)p)[0];", "void f(int *p) { *p = 999; }"), "part of a number"),
        (function("requires \\valid(p); assigns p[\\at(g, Post)];", "void f(int *p) { *p = 1; }", "int g;"), "Post"),
        (function("ensures calls == 0;", "void f(void) {}", "//@ ghost int calls;\nint g;"), "ghost"),
        (
            function(
                "requires \\true;", "int f(void) { return 1 / g; }", "int g; //@ global invariant positive: g > 0;"
            ),
            "invariant",
        ),
        (
            function(
                "requires \\true;",
                "void f(void) { /*@ loop assigns i; */ for (int i = 0; i < 2; i++) count(); }",
                "void count(void) { static unsigned calls; calls++; }",
            ),
            "loop assigns",
        ),
        (
            function("ensures Small(x + x);", "void f(int x) {}", "//@ predicate Small(int x) = x < 2147483647;"),
            "without a cast",
        ),
        (
            function(
                "terminates \\false; ensures Up(0) == 0; ensures \\result == 1;",
                "int f(void) { return 0; }",
                "//@ logic integer Up(integer n) = Up(n + 1) + 1;",
            ),
            "recursive logic function",
        ),
        (function("ensures \\result * 0.5 > 0;", "int f(void) { return 1; }"), "real"),
        (
            function("ensures Even(2);", "void f(void) {}", "/*@ inductive Even(integer n) { case zero: Even(0); } */"),
            "inductive",
        ),
        (
            function(
                "ensures Secret(1) == 1;", "void f(void) {}", "/*@ axiomatic A { logic integer Secret(integer n); } */"
            ),
            "no definition",
        ),
        (function("requires \\forall integer k; k * k != x;", "void f(int x) {}"), "no bounds"),
        (function("requires \\valid(p); ensures p[1] == 0;", "void f(int *p) {}"), "not valid"),
        (
            function(
                "requires \\valid(m + (0 .. 1)) && \\forall integer k; 0 <= k < 2 ==> \\valid(m[k]);",
                "void f(int **m) { m[1][0] = 1; }",
            ),
            "pointer",
        ),
        (
            function(
                "requires n < 0; ensures Down(n) == 5;",
                "void f(int n) {}",
                "/*@ logic integer Down(integer n) = n == 0 ? 0 : Down(n - 1); */",
            ),
            "outside the range",
        ),
        (function("requires \\true;", "void f(int x) { //@ ghost x++;\n}"), "ghost"),
        (function("requires \\true;", "void f(int x) { /*@ ensures x == 1; */ x = 2; }"), "on a statement"),
        (function("requires \\true;", "int f(int x) { return /*@ assert x; */ x; }"), "in this place"),
        (
            function("requires \\true;", "void f(void) { g = 0; }", "int g; //@ global invariant positive: g > 0;"),
            "invariant",
        ),
        (
            function("requires \\true;", "void f(void) { other(); }", "//@ ensures \\true;\nvoid other(void);"),
            "what it assigns",
        ),
        (
            function("ensures \\result < 2;", "int f(void) { static int on; on = !on + on / 2; return on; }"),
            "static variable",
        ),
    ],
)
def test_nothing_is_passed_over_in_silence(text, construct, tmp_path):
    result = checked(tmp_path, text)
    assert outcome(result) == "unknown"
    assert construct in result.message


def test_an_unknown_says_which_clauses_were_proved(tmp_path):
    result = checked(
        tmp_path, function("ensures \\result == 1; ensures \\initialized(&g);", "int f(void) { return 1; }", "int g;")
    )
    assert "ensures \\result == 1" in result.proved
    assert result.unproved == ("ensures \\initialized(&g)",)


def test_a_function_without_a_body_is_known_by_its_contract(tmp_path):
    other = "/*@ requires \\valid(p + (0 .. 1)); assigns p[0]; ensures p[0] == \\old(p[1]); */ void shift(int *p);"
    body = "int f(void) { int a[2] = {1, 2}; shift(a); return a[0] + a[1]; }"
    result = checked(tmp_path, function("ensures \\result == 4;", body, other))
    assert (outcome(result), result.assumed) == ("true", ("the contract of shift, which has no body",))
    assert outcome(checked(tmp_path, function("ensures \\result == 3;", body, other))) == "ensures"


def test_axioms_that_define_a_function_are_listed(tmp_path):
    axioms = """/*@ axiomatic Sums { logic integer Sum{L}(int *a, integer n) reads a[0 .. n - 1];
        axiom empty{L}: \\forall int *a, integer n; n <= 0 ==> Sum(a, n) == 0;
        axiom next{L}: \\forall int *a, integer n; n >= 0 ==> Sum{L}(a, n + 1) == Sum(a, n) + a[n];
        axiom unused: 1 == 2; } */"""
    result = checked(tmp_path, function(f"{ARRAY} {SMALL} ensures \\result == Sum(a, n);", ADD_UP % 0, axioms))
    assert (outcome(result), result.assumed) == ("true", ("axiom empty", "axiom next"))


def test_a_lemma_is_a_claim_and_is_never_assumed(tmp_path):
    lemmas = """/*@ lemma squares: \\forall integer x; x * x >= 0;
        lemma small: \\forall integer x; x < 3;
        lemma cells: \\forall int *a, integer i, j; i == j ==> a[i] == a[j]; */"""
    results = checked(tmp_path, function("ensures \\result < 3;", "int f(int x) { return x; }", lemmas), only=None)
    expected = {"squares": "true", "small": "unreach-call", "cells": "true", "f": "ensures"}
    assert {name: outcome(result) for name, result in results.items()} == expected


def test_the_integers_of_a_lemma_have_no_bounds(tmp_path):
    result = checked(tmp_path, f"//@ lemma small: \\forall integer x; x != {2**300};", only=None)["small"]
    assert (outcome(result), result.inputs) == ("unreach-call", (f"x = {2**300}",))


@pytest.mark.parametrize(
    ("clauses", "cause"),
    [
        ("behavior a: assumes x; behavior a: assumes x; disjoint behaviors;", "two behaviors a"),
        ("ensures x != 09;", "09 is no number"),
        ("ensures x != 1_0;", "1_0 is no number"),
    ],
)
def test_a_malformed_clause_is_an_error(clauses, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        checked(tmp_path, function(clauses, "void f(int x) {}"))


def test_a_lemma_cannot_hide_its_pointers_in_a_recursive_predicate(tmp_path):
    text = """/*@ predicate Apart(int *a, int *b, integer n) = n <= 0 ? a != b : Apart(a, b, n - 1);
        lemma always: \\forall int *a, *b; Apart(a, b, 1); */"""
    assert "where pointers lie" in checked(tmp_path, text, only=None)["always"].message


def test_main_and_lemmas_list_what_they_assume(tmp_path):
    text = """/*@ axiomatic A { logic integer H(integer n); axiom zero: \\forall integer n; H(n) == 0; }
        lemma one: H(1) == 0; */
        /*@ assigns \\nothing; ensures \\result > 0; */ int positive(void);
        int main(void) { /*@ assert H(2) == 0; */ return 1 / positive(); }"""
    assert {name: result.assumed for name, result in checked(tmp_path, text, only=None).items()} == {
        "one": ("axiom zero",),
        "main": ("the contract of positive, which has no body", "axiom zero"),
    }


def test_a_variable_of_another_file_is_not_zero_for_main(tmp_path):
    text = function("ensures \\result == 0;", "int main(void) { return g; }", "extern int g;")
    assert "external variable" in checked(tmp_path, text, only="main").message


def test_errno_holds_any_value(tmp_path):
    text = function("ensures \\result == 0;", "int f(void) { return errno; }", "#include <errno.h>")
    assert outcome(checked(tmp_path, text)) == "ensures"


def test_a_function_that_cannot_be_read_does_not_get_the_stored_proof_of_main(tmp_path):
    results = checked(tmp_path, "int main(void) { return 0; }\n__attribute__((naked)) void f(void) {}", only=None)
    assert {name: outcome(result) for name, result in results.items()} == {"main": "true", "f": "unknown"}


def test_a_stored_proof_goes_with_a_location_that_only_aliasing_needs(tmp_path):
    clauses = "requires \\valid(p) && \\valid_read(q); assigns *p%s;"
    code = "void f(int *p, int *q) { if (q == p + 1) p[1] = 1; }"
    assert outcome(checked(tmp_path, function(clauses % ", *q", code))) == "true"
    assert outcome(checked(tmp_path, function(clauses % "", code))) == "assigns"


def test_two_pointers_may_meet_inside_a_void_pointer_between_them(tmp_path):
    clauses = "requires \\valid(p) && \\valid((char *)raw) && \\valid(b); ensures \\result == 0;"
    code = "int f(int *p, void *raw, struct box *b) { return p == &b->item && raw == b; }"
    assert outcome(checked(tmp_path, "struct box { int item; };\n" + function(clauses, code))) == "ensures"


def test_contradictory_preconditions_are_a_warning(tmp_path):
    result = checked(tmp_path, function("requires x > 0 && x < 0; ensures \\false;", "void f(int x) {}"))
    assert outcome(result) == "true"
    assert "vacuous" in result.warnings[0]
