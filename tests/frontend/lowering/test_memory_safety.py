"""What one run of the lowered program violates under `valid-memsafety` and `valid-memcleanup`."""

import pytest

from diffy_svcomp import verify
from diffy_svcomp.ir.program import Error, Violation
from diffy_svcomp.ir.runs import Ending
from tests.frontend.support import execute, in_main, lowered
from tests.test_programs import PROPERTIES

SAFETY = frozenset((Violation.DEREF, Violation.FREE, Violation.MEMTRACK))
HEADER = """#include <stdlib.h>
#include <string.h>
struct node { struct node *next, *previous; }; int *kept; struct node *first;
int *fresh(void) { return malloc(4); }
int *dangling(void) { int x; return &x; }
int *scratch(void) { return alloca(4); }
int both(int *p, int *q) { free(p); free(q); return 0; }
void push(void) { struct node *n = calloc(1, sizeof *n); n->next = first; if (first) first->previous = n; first = n; }
void drop(struct node *n) { if (n) { drop(n->next); free(n); } }
void lose(int n) { if (n) { lose(n - 1); lose(0); malloc(1); } }
struct node wrap(int n) { struct node s = {n ? malloc(4) : 0}; return s; }
struct node wrap_deeply(int n) { if (!n) return wrap(1); struct node s = wrap_deeply(n - 1); return s; }
int *fresh_deeply(int n) { if (!n) return fresh(); int *p = fresh_deeply(n - 1); return p; }
void lend(int *p, int n) { if (n) { int *q = fresh(); lend(q, 0); free(q); } }
void hoard(int n) { int *p = fresh(); if (!n) exit(0); hoard(n - 1); }
void spill(int n) { int *p = fresh(); if (n) spill(n - 1); else free(p); }
"""
ROWS = "int **rows = malloc(3 * sizeof *rows); for (int i = 0; i < 3; i++) { int *r = fresh(); rows[i] = r; }"


def outcome(body, violations=SAFETY):
    return execute(lowered(in_main(body, HEADER), violations=violations))


@pytest.mark.parametrize(
    ("body", "violation"),
    [
        ("int a[2]; a[2] = 0;", Violation.DEREF),
        ("int a[2], *p = a + 5; p -= 6; return *p;", Violation.DEREF),
        ("struct node *n = 0; n->previous = 0;", Violation.DEREF),
        ("*dangling() = 0;", Violation.DEREF),
        ("*scratch() = 0;", Violation.DEREF),
        ("int *p; for (;;) { int x; p = &x; break; } *p = 0;", Violation.DEREF),
        ("int *p; { int x; p = &x; goto out; } out: *p = 0;", Violation.DEREF),
        ("kept = fresh(); free(kept); *kept = 0;", Violation.DEREF),
        ("int *p = 0; for (;;) { kept = realloc(kept, 4); if (p) *p = 0; p = kept; }", Violation.DEREF),
        ('char s[3]; memcpy(s, "abc", 3); return strlen(s);', Violation.DEREF),
        ("int a[2]; memset(a + 1, 0, 8);", Violation.DEREF),
        ("struct node *n = malloc(sizeof(void *)); n->next = 0; n->previous = 0;", Violation.DEREF),
        ("kept = fresh(); both(kept, kept);", Violation.FREE),
        ("int x; free(&x);", Violation.FREE),
        ("int *p; free(p);", Violation.FREE),
        ("free(alloca(4));", Violation.FREE),
        ("kept = malloc(8); kept = realloc(kept + 1, 16);", Violation.FREE),
        ("malloc(4); abort();", Violation.MEMTRACK),
        ("fresh(); abort();", Violation.MEMTRACK),
        ("kept = fresh(); kept = 0; abort();", Violation.MEMTRACK),
        ("for (;;) kept = fresh();", Violation.MEMTRACK),
        ("{ int *p = fresh(); } abort();", Violation.MEMTRACK),
        ("int *p = fresh(); return 0;", Violation.MEMTRACK),
        ("int *p[2] = {0, fresh()}; memset(p, 0, sizeof p); abort();", Violation.MEMTRACK),
        ("struct { int *p; } s = {fresh()}, t = {0}; s = t; abort();", Violation.MEMTRACK),
        ("union { int *p; int n; } u = {fresh()}; u.n = 0; abort();", Violation.MEMTRACK),
        (f"{ROWS} free(rows[0]); free(rows[2]); free(rows); abort();", Violation.MEMTRACK),
        ("for (int i = 0; i < 3; i++) push(); first = 0; abort();", Violation.MEMTRACK),
        ("lose(2); abort();", Violation.MEMTRACK),
        ("spill(1); abort();", Violation.MEMTRACK),
        ("fresh_deeply(1); abort();", Violation.MEMTRACK),
        ("struct node s = wrap_deeply(1); s.next = 0; abort();", Violation.MEMTRACK),
        ("for (int n = 2; wrap(n).next;) n--;", Violation.MEMTRACK),
        ("for (;;) fresh(), ({ break; }); abort();", Violation.MEMTRACK),
        ("struct node *n = malloc(3 * sizeof n); n[1].next = malloc(4); free(n); abort();", Violation.MEMTRACK),
    ],
)
def test_a_fault_is_found_and_named(body, violation):
    last = outcome(body).run.last
    assert isinstance(last, Error), last
    assert last.violation is violation


@pytest.mark.parametrize(
    "body",
    [
        "int a[2], *p = a + 5; p[-4] = 0;",
        "free(0); memcpy(kept, kept, 0);",
        "kept = fresh();",
        "int *p = fresh(); exit(0);",
        "int *p = malloc(8) + 4; free(p - 1);",
        "both(fresh(), fresh());",
        "int *p = fresh(), *q = fresh(), *t = p; p = q; q = t; t = 0; both(p, q);",
        "for (int n = 1; n < 4; n++) kept = realloc(kept, 4 * n);",
        f"{ROWS} int *t = rows[0]; rows[0] = rows[1]; rows[1] = t; both(rows[0], rows[1]); free(rows[2]); free(rows);",
        "for (int i = 0; i < 3; i++) push(); first = first->next->next;",
        "for (int i = 0; i < 3; i++) push(); drop(first);",
        "static char room[sizeof(int *)]; int *p = fresh(); memcpy(room, &p, sizeof p);",
        "lend(0, 1);",
        "hoard(2);",
        "struct node s = wrap_deeply(1); free(s.next);",
    ],
)
def test_a_safe_run_ends(body):
    run = outcome(body).run
    assert run.ending is Ending.FINISHED, run.last


@pytest.mark.parametrize(
    ("body", "ending"),
    [
        ("kept = fresh();", Ending.ERROR),
        ("kept = fresh(); exit(0);", Ending.ERROR),
        ("kept = fresh(); kept = realloc(kept, 8); alloca(1); free(kept); return 0;", Ending.FINISHED),
    ],
)
def test_every_block_is_freed_by_the_end(body, ending):
    assert outcome(body, frozenset((Violation.MEMCLEANUP,))).run.ending is ending


def test_a_bad_access_names_the_array_its_length_and_the_index():
    run, scalars, _ = outcome("int n = 3, *cells = malloc(n * sizeof *cells); cells[n] = 0;")
    name, _, subscript, length = run.last.access
    assert (name, scalars[subscript.name], scalars[length.name]) == ("cells", 3, 3)


@pytest.mark.parametrize(
    ("body", "subscript", "length"),
    [
        ("int a[4]; *(char *)a = 0; a[4] = 0;", 4, 4),
        ("int *a = malloc(8); ((char *)a)[-1] = 0;", -1, 2),
        ("char a[6]; *(int *)(a + 3) = 0;", 6, 6),
        ("struct node a; ((char *)&a)[8] = 0;", None, None),
    ],
)
def test_a_bad_access_to_bytes_counts_the_elements_of_the_program(body, subscript, length, tmp_path):
    path = tmp_path / "bytes.c"
    path.write_text(in_main(body, HEADER))
    access = verify(path, property_file=PROPERTIES["valid-memsafety"], output_dir=tmp_path).counterexample.access
    assert (access.name, access.subscript, access.length) == ("a", subscript, length)
