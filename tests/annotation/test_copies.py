"""Where the copies go, and what is never written."""

import os

import pytest

from diffy_svcomp.annotation.copies import Folder, Insertion, annotated
from diffy_svcomp.errors import InputError
from tests.checking.commands import WRONG, by_name, check, report, write

COUNT = """\
//@ requires 0 <= n; ensures \\result == n;
int count(int n) {
  int i = 0;
  while (i < n) i = step(i);
  return i;
}
"""
STEP = "static inline int step(int i) { return i + 1; }\n"


def with_clauses(source, line, column, *clauses, joins=False):
    return annotated(source, {(line, column): Insertion(("a.c", line, column), clauses, joins)})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_encoding_and_line_ends_stay(encoding):
    source, copy = "/* é */ for (;;);\r\n\tx;", "/* é */ /*@ loop variant 1;\r\n        */\r\n        for (;;);\r\n\tx;"
    assert with_clauses(source.encode(encoding), 1, 9, "loop variant 1;") == (copy.encode(encoding), [])


def test_a_loop_from_a_macro_is_left_alone():
    assert with_clauses(b"EACH(i) x;", 1, 1, "loop variant 1;") == (b"EACH(i) x;", [1])


def test_clauses_join_an_annotation_that_is_there():
    source = b"/*@ loop variant n; */"
    assert (
        with_clauses(source, 1, 5, "loop assigns n;", joins=True)[0] == b"/*@ loop assigns n;\n    loop variant n; */"
    )


@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize(("name", "target"), [("a.c", "a.c"), ("a.c", "a.h"), ("a.h", "a.h")])
def test_no_source_is_overwritten_through_a_link(tmp_path, link, name, target):
    write(tmp_path, a_c="c", a_h="h")
    (tmp_path / "out").mkdir()
    link(tmp_path / target, tmp_path / "out" / name)
    with pytest.raises(InputError, match="would overwrite the source"):
        Folder(tmp_path / "out", {str(tmp_path / "a.c"): b"c", str(tmp_path / "a.h"): b"h"})


@pytest.mark.parametrize("folder", [".", "new/..", "link", "a.c"])
def test_the_folder_of_the_source_is_refused(tmp_path, folder):
    write(tmp_path, a_c=STEP + COUNT)
    (tmp_path / "link").symlink_to(tmp_path)
    assert check(tmp_path, "a.c", "--annotate", folder).returncode == 2
    assert (tmp_path / "a.c").read_text() == STEP + COUNT


def test_only_our_own_copy_is_replaced(tmp_path):
    source, copy = str(tmp_path / "a.c"), tmp_path / "out" / "a.c"
    for text in (b"first", b"second"):
        Folder(copy.parent, {source: text}).write([])
        assert copy.read_bytes() == text
    copy.write_text("edited")
    with pytest.raises(InputError, match="no annotated copy as we wrote it"):
        Folder(copy.parent, {source: b"second"})


def test_a_project_keeps_its_layout_also_with_stored_results(tmp_path):
    write(tmp_path / "include", step_h=STEP)
    write(tmp_path / "src", a_c='#include "../include/step.h"\n' + COUNT, b_c=WRONG)
    report(tmp_path, "src/a.c", "src/b.c")
    for folder in ("first", "second"):
        document = report(tmp_path, "src/a.c", "src/b.c", "--annotate", folder, "--jobs", "2")
        assert by_name(document, "reused") == {"count": True, "above": True}
        assert "ensures \\result == i + 1;" in (tmp_path / folder / "include/step.h").read_text()
        assert "loop variant n - i;" in (tmp_path / folder / "src/a.c").read_text()
        assert (tmp_path / folder / "src/b.c").read_text() == WRONG
    assert report(tmp_path, "second/src/a.c")["verdict"] == "true"


def test_a_function_that_cannot_be_annotated_keeps_its_verdict(tmp_path):
    body = "int i = 0; again: if (i < n) { i++; goto again; } while (0 > i) i++; return i;"
    write(tmp_path, a_c=f"//@ requires 0 <= n; ensures \\result == n;\nint f(int n) {{ {body} }}\n")
    document = report(tmp_path, "a.c", "--annotate", "out")
    assert (document["verdict"], document["warnings"]) == (
        "true",
        ["f is not annotated: a loop that is made with goto"],
    )
