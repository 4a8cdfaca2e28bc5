"""Verdicts on mutants agree with native runs, and those runs can tell a wrong one."""

import random
import shutil

import pytest

from devtools.contracts.campaign import Judgement, judged, mutants
from devtools.contracts.oracle import Oracle
from diffy_svcomp.frontend.acsl.project import Project
from diffy_svcomp.frontend.syntax.parse import parse

pytestmark = pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")

DOUBLING = r"""
/*@ requires 0 <= n <= 100;
    requires \valid(to + (0 .. n - 1)) && \valid_read(from + (0 .. n - 1));
    requires \separated(to + (0 .. n - 1), from + (0 .. n - 1));
    assigns to[0 .. n - 1];
    ensures \forall integer k; 0 <= k < n ==> to[k] == 2 * \old(from[k]) % 65536;
*/
void doubled(unsigned short *to, const unsigned short *from, int n) {
  for (int i = 0; i < n; i++) to[i] = from[i] + from[i];
}
"""


def test_no_verdict_on_a_mutant_is_wrong(tmp_path):
    path = tmp_path / "doubling.c"
    path.write_text(DOUBLING)
    reports = [judged(mutant, tmp_path, 2) for mutant in mutants([path], seed=1)[:12]]
    assert [report for report in reports if report.judgement is Judgement.WRONG] == []
    assert {Judgement.TRUE, Judgement.FALSE} <= {report.judgement for report in reports}


@pytest.mark.parametrize(
    ("before", "after", "complaint"),
    [
        ("i < n; i++", "i <= n; i++", "Sanitizer"),
        ("from[i] + from[i]", "from[i] + 1", "ensures"),
        ("assigns to[0", "assigns to[1", "assigns"),
        ("\\valid(to", "\\valid_read(to", "\\valid_read"),
    ],
)
def test_the_oracle_finds_a_fault(before, after, complaint, tmp_path):
    path = tmp_path / "doubling.c"
    path.write_text(DOUBLING.replace(before, after))
    oracle = Oracle(Project([parse(path, lp64=True)], lp64=True), "doubled", random.Random(0))
    assert complaint in oracle.trial(path.read_text(), path, tmp_path).failure
