"""A short run of the two tools that test the kernel, and proof that each notices a fault."""

from pathlib import Path
from random import Random

import pytest

from devtools import obligations
from devtools.corrupt import __main__ as corrupt_command
from devtools.corrupt.edits import corrupt
from devtools.corrupt.oracle import falsehood
from devtools.obligations_list import KERNEL, Weakening, weakenings
from diffy_svcomp.ir.build import eq, ge, implies, ite, le, within
from diffy_svcomp.kernel.certificates import Claim, Fact, Generalisation, Induction, Scheme, Unrolled
from diffy_svcomp.kernel.execution import Execution
from tests.kernel.support import (
    CELL,
    NO_LOOPS,
    a,
    assertion,
    count,
    for_,
    i,
    invariant,
    k,
    let,
    n,
    outline,
    program,
    read,
    stream,
    trace,
)

ROOT = Path(__file__).parents[2]
DONE = count(2)
FILL = program(read(n, 1), for_(2, i, n, let(a(i), 1)))


def filled(high):
    return Fact((k,), implies(within(0, k, high), eq(trace("a", 2, DONE, k), 1)))


TRUE_OF_FILL = invariant(filled(DONE), iterations=stream(1), i=DONE, a=ite(within(0, CELL, DONE), 1, 0))


def totals(output):
    rows = (line.split(maxsplit=1) for line in output.splitlines())
    return {row[1]: int(row[0]) for row in rows if row[0].isdecimal()}


def corrupt_example(folder):
    example = ROOT / "examples" / "odd_sums.c"
    return corrupt_command.main([str(example), "--each", "12", "--seconds", "20", "--save", str(folder)])


def test_corrupted_certificates_are_rejected_or_true(tmp_path, capsys):
    status = corrupt_example(tmp_path)
    counts = totals(capsys.readouterr().out)
    assert (status, counts["faults"]) == (0, 0)
    assert counts["certificates found: Outline"] == counts["certificates found: Induction"] == 1
    assert counts["corruptions rejected"] > 0
    assert counts["offers for a program with a bug"] > 0


def test_corruption_exposes_a_kernel_that_believes_invariants(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(Execution, "establish", lambda *_: None)
    assert corrupt_example(tmp_path) == 1
    output = capsys.readouterr().out
    assert "is wrong at line" in output
    assert len(list(tmp_path.glob("*.c"))) == totals(output)["faults"]


@pytest.mark.parametrize(
    ("proof", "found"),
    [
        (invariant(i=2 * DONE), "the definition of i"),
        (invariant(a=ite(within(0, CELL, DONE + 1), 1, 0)), "the definition of a"),
        (invariant(filled(DONE + 1)), "a fact"),
        (invariant(le(trace("i", 2, DONE + 1), DONE)), "a fact"),
        (invariant(iterations=stream(1) - 1), "the number of iterations"),
        (Unrolled(3), "goes on after 3 iterations"),
    ],
)
def test_the_oracle_finds_each_kind_of_falsehood(proof, found):
    assert falsehood(FILL, outline({DONE: TRUE_OF_FILL}))[0] is None
    assert found in falsehood(FILL, outline({DONE: proof}))[0]


def test_the_oracle_finds_errors_and_false_claims():
    assert "is reached" in falsehood(program(FILL.body, assertion(le(n, 3))), NO_LOOPS)[0]
    claiming = Scheme(1, 0, 1, strengthening=(Claim(2, le(i, 3)),))
    assert "is reached" in falsehood(FILL, Induction(claiming, NO_LOOPS, NO_LOOPS))[0]


def test_every_part_of_a_certificate_gets_corrupted():
    loops = outline({DONE: TRUE_OF_FILL})
    scheme = Scheme(1, 0, 1, {}, (Claim(2, ge(a(0), 0), (i, n)),), Generalisation("N", 1, 9, FILL.body))
    rng = Random(0)
    kinds = {corrupt(Induction(scheme, loops, loops), FILL, rng)[0] for _ in range(300)}
    assert kinds == {
        *("loops", "otherwise", "definitions", "facts", "iterations"),
        *("parameter", "base", "step", "shifts", "strengthening", "claims", "least", "literal", "body"),
    }


def test_every_weakening_still_applies():
    found = list(weakenings(ROOT))
    assert len({weakening.source for weakening in found}) == len(found) > 100
    for weakening in found:
        compile(weakening.source, weakening.file, "exec")


def test_a_sample_of_weakenings_is_noticed(capsys):
    assert obligations.main(["--count", "2", "--match", "_oblige"]) == 0
    assert totals(capsys.readouterr().out) == {"noticed: accepted a false claim": 2, "unnoticed": 0}


def test_a_weakening_that_no_test_notices_is_reported(capsys, monkeypatch):
    unchanged = Weakening("check.py", "nothing", (ROOT / KERNEL / "check.py").read_text(encoding="utf-8"))
    monkeypatch.setattr(obligations, "weakenings", lambda _: [unchanged])
    monkeypatch.setattr(obligations.Copy, "first_failure", lambda *_: None)
    assert obligations.main([]) == 1
    assert "UNNOTICED" in capsys.readouterr().out
