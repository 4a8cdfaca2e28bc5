"""Annotated copies of whole programs, and what Frama-C/WP makes of them."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.checking.commands import report, write

PROGRAMS = Path(__file__).parent / "programs"
EXPECTED = {
    "axioms.c": ["loop invariant found == Negatives(a, i);"],
    "helper_with_loop.c": ["ensures \\forall integer k; from <= k < to ==> v[k] == 0;", "assigns v[from .. to - 1];"],
    "plain_helpers.c": ["assigns *low, *high;", "ensures g->level == \\old(g->level) + amount;"],
    "pointers.c": ["loop invariant to == \\at(to, Pre) + (\\at(n, Pre) - n);", "loop variant l->length - i;"],
    "predicates.c": ["loop invariant Positive(a, i);", "loop assigns i, a[0 .. n - 1];", "found == Zeros(a, i);"],
    "whole_program.c": ["loop invariant \\forall integer k; 0 <= k < i ==> squares[k] == 3 * k;"],
}


@pytest.fixture(scope="module", params=sorted(path.name for path in PROGRAMS.iterdir()))
def copy(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("annotated")
    document = report(folder, str(PROGRAMS / request.param), "--annotate", "copies")
    assert (document["verdict"], document["warnings"]) == ("true", [])
    assert document["annotated"] == [f"copies/{request.param}"]
    return folder / "copies" / request.param


def test_the_copy_has_readable_annotations(copy):
    assert [clause for clause in EXPECTED[copy.name] if clause not in copy.read_text()] == []


def test_a_clause_may_go_on_in_the_next_line_comment(tmp_path):
    write(tmp_path, a_c="//@ requires 0 <= n &&\n//@   n < 9;\nvoid f(int n) { while (n) n--; }\n")
    assert report(tmp_path, "a.c", "--annotate", "copies")["verdict"] == "true"
    assert "loop variant n;" in (tmp_path / "copies" / "a.c").read_text()


def test_only_annotations_are_added(copy):
    def parts(text):
        annotations = re.findall(r"(?s)/\*@.*?\*/|//@[^\n]*", text)
        return re.sub(r"(?s)(/\*@.*?\*/|//@[^\n]*)\s*", "", text), {*re.findall(r"\w[^;]*;", " ".join(annotations))}

    (code, clauses), (new_code, new_clauses) = (parts(path.read_text()) for path in (PROGRAMS / copy.name, copy))
    assert new_code == code
    assert new_clauses > clauses


@pytest.mark.skipif(shutil.which("frama-c") is None, reason="Frama-C is not installed")
def test_wp_proves_every_goal(copy):
    command = ["frama-c", "-wp", "-wp-rte", "-wp-prover", "cvc4,z3", "-wp-par", "1", "-wp-timeout", "20", str(copy)]
    output = subprocess.run(command, cwd=copy.parent, capture_output=True, text=True, check=False).stdout
    assert re.search(r"Proved goals:\s*([1-9]\d*) / \1\b", output), output
