"""The learner by itself, without the engines that the schedule tries first."""

from pathlib import Path

import pytest

from diffy_svcomp.engines.learning.prove import Learner, Suspect
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import Violation
from diffy_svcomp.kernel.certificates import Outline
from diffy_svcomp.kernel.replay import refutes
from diffy_svcomp.simplify import tighten
from diffy_svcomp.smt.session import Session
from tests.frontend.support import lowered

FOLDER = Path(__file__).parents[2] / "programs" / "learning"
HEADER = "#include <assert.h>\nint __VERIFIER_nondet_int(void);\n"
ARRAY = """
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 1000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
"""


def subject(text, **settings):
    return tighten(lowered(text, **{"error_functions": ("__assert_fail",), **settings}))


def learnt(program, solver="z3"):
    with Session(solver) as session:
        return Learner(program, session).prove(Deadline.after(300))


def in_main(body):
    return f"{HEADER}int main(void) {{ {ARRAY} {body} }}"


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.c")), ids=lambda path: path.name)
def test_it_proves_exactly_the_true_programs(path):
    assert isinstance(learnt(subject(path.read_text())), Outline) == path.name.endswith(".true.c")


@pytest.mark.parametrize("name", ["lower_bound", "extremes_occur", "histogram_total"])
def test_it_works_with_cvc5(name):
    assert isinstance(learnt(subject((FOLDER / f"{name}.true.c").read_text()), "cvc5"), Outline)


def test_it_goes_on_after_its_budget_and_finds_the_same_proof():
    program = subject((FOLDER / "three_way_partition.true.c").read_text())
    with Session() as session:
        learner, budget, result = Learner(program, session), 0.02, None
        while result is None:
            try:
                result = learner.prove(Deadline.after(300).within(budget))
            except OutOfTime:
                budget *= 1.5
    assert budget > 0.02
    assert result == learnt(program)


def test_a_failing_run_behind_assumptions_is_handed_back():
    """No run on random data is in order for long enough."""
    program = subject(
        in_main("""
          if (n < 7) return 0;
          for (int i = 0; i < n; i++)
            for (int j = i + 1; j < n; j++)
              if (a[i] > a[j]) return 0;
          assert(a[0] == a[n - 1]);
        """)
    )
    result = learnt(program)
    assert isinstance(result, Suspect)
    assert refutes(Interpreter(program).run(result.feeds, 10_000, Deadline.after(60)))


def test_what_holds_only_of_small_runs_is_no_proof():
    result = learnt(subject(in_main("int c = 0; for (int i = 0; i < n; i++) c += a[i] > 0; assert(c * c < 250000);")))
    assert not isinstance(result, Outline)


def test_a_total_of_bounded_cells_does_not_overflow():
    text = in_main("""
      for (int i = 0; i < n; i++)
        if (a[i] < -2000 || a[i] > 2000) return 0;
      int total = 0;
      for (int i = 0; i < n; i++) total += a[i];
      return total;
    """)
    assert isinstance(learnt(subject(text, violations=frozenset({Violation.OVERFLOW}))), Outline)


def test_only_what_the_proof_needs_is_said_of_the_cells():
    outline = learnt(
        subject(
            in_main("""
              int low = 0, high = 0;
              for (int i = 1; i < n; i++) {
                if (a[i] < a[low]) low = i;
                if (a[i] > a[high]) high = i;
              }
              for (int i = 0; i < n; i++) assert(a[low] <= a[i]);
            """)
        )
    )
    assert [claim.arity for each in outline.loops.values() for claim in each.properties if claim.arity] == [1]
