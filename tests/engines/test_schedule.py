"""How the table is followed, alone and side by side, and what an outcome carries."""

import os
import signal
import subprocess
import sys
import time
from functools import partial
from random import Random

import pytest

from diffy_svcomp import verify
from diffy_svcomp.engines import schedule
from diffy_svcomp.engines.attempts import Attempts
from diffy_svcomp.engines.forks import Forks
from diffy_svcomp.engines.outcome import Engine, Proved, Refuted, Undecided
from diffy_svcomp.engines.turns import Aim, Row
from diffy_svcomp.ir.deadline import Deadline, spend
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import Undefined
from diffy_svcomp.ir.runs import Ending
from diffy_svcomp.kernel.certificates import SingleRun
from diffy_svcomp.kernel.check import check
from diffy_svcomp.smt.session import Session
from tests.random_terms import random_formula

AUTO = frozenset({Engine.AUTO})
PRELUDE = """#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
"""
FILL = "for (int i = 0; i < n; i++) a[i] = 7;\n"
CHECK = "for (int i = 0; i < n; i++) assert(a[i] == 7);\n"


@pytest.fixture
def program(tmp_path, monkeypatch):
    """The program that the schedule would be given for this body."""

    def lowered(body):
        given = []
        (tmp_path / "program.c").write_text(PRELUDE + body + "return 0;\n}\n")
        with monkeypatch.context() as patch:
            patch.setattr(schedule, "decide", lambda subject, *_, **__: given.append(subject) or Undecided("stop"))
            verify(tmp_path / "program.c", engine="invariants")  # which makes no runs before the schedule
        return given[0]

    return lowered


def decide(subject, jobs=1, engine=Engine.AUTO, seconds=600):
    with Session() as session:
        return schedule.decide(subject, lambda: subject, engine, session, Deadline.after(seconds), jobs=jobs)


def needing(work, budgets, decision=None):
    def attempt(_, deadline):
        budgets.append(deadline.remaining())
        spend(min(work, deadline.remaining()))
        return decision if deadline.remaining() else None

    return attempt


def test_budgets_grow_until_a_proof_ends_but_a_hunt_is_given_up(program, monkeypatch):
    proof, hunt = [], []
    rows = Row(AUTO, Aim.PROOF, needing(10, proof), 1), Row(AUTO, Aim.HUNT, needing(10**6, hunt), 1)
    monkeypatch.setattr(schedule, "SAFETY", rows)
    outcome = decide(program(FILL), seconds=200)
    assert (proof, hunt) == ([1, 4, 16], [1, 4, 16])
    assert not outcome.evidence.more_time_could_help


@pytest.mark.parametrize(("work", "budgets"), [(0.5, [1]), (2, [1, 3])])
def test_a_proof_that_is_listed_twice_is_repeated_only_if_it_ran_out(program, monkeypatch, work, budgets):
    given = []
    attempt = needing(work, given)
    rows = Row(AUTO, Aim.PROOF, attempt, 1), Row(AUTO, Aim.PROOF, attempt, 3), Row(AUTO, Aim.HUNT, needing(0, []), 1)
    monkeypatch.setattr(schedule, "SAFETY", rows)
    decide(program(FILL))
    assert given == budgets


def test_an_immediate_proof_carries_the_overrun_that_its_samples_met(program):
    subject = program(FILL.replace("i < n", "i <= n") + CHECK)
    outcome = decide(subject)
    assert isinstance(outcome, Proved)
    run = Interpreter(subject).run(outcome.undefined[0], 100, Deadline.after(60))
    assert (run.last.kind, list(run.values)) == (Undefined.BOUNDS, [1])


@pytest.mark.parametrize("fault", ["n % 37 == 27", "(unsigned char)n != n", "n > 40 && (n & (n - 1)) == 0"])
def test_runs_alone_find_a_fault_that_needs_a_size(program, monkeypatch, fault):
    subject = program(FILL + f"if ({fault}) a[n / 2] = 8;" + CHECK)
    monkeypatch.setattr(Session, "check", lambda *_: pytest.fail("a solver was asked"))
    runs = [row for row in schedule.SAFETY if getattr(row.attempt, "keywords", {}).keys() & {"steps"}]
    monkeypatch.setattr(schedule, "SAFETY", runs)
    outcome = decide(subject)
    assert Interpreter(subject).run(outcome.feeds, outcome.run.steps, Deadline.after(60)).ending is Ending.ERROR


def test_an_undecided_program_has_the_sizes_up_to_which_it_holds(program, monkeypatch):
    shallow = partial(Attempts.unroll, deepest=4)
    monkeypatch.setattr(schedule, "SAFETY", [Row(AUTO, Aim.HUNT, shallow, 5)])
    evidence = decide(program(FILL + "if (n == 5) a[0] = 8;" + CHECK)).evidence
    assert (evidence.safe_depth, [bound for _, bound in evidence.holds_up_to]) == (4, [4])


def test_side_by_side_a_proof_arrives_whole(program, monkeypatch):
    subject = program(FILL + CHECK)
    monkeypatch.setattr(schedule, "_CHEAP_WORK", 0)
    outcome = decide(subject, jobs=3)
    assert isinstance(outcome, Proved)
    with Session() as session:
        assert check(subject, outcome.certificate, session, Deadline.after(600)) is None


def test_side_by_side_a_bug_does_not_wait_for_an_endless_proof(program, monkeypatch):
    subject = program(FILL + "if (n == 3) a[0] = 8;" + CHECK)
    rows = Row(AUTO, Aim.PROOF, lambda *_: time.sleep(600), 9), schedule.SAFETY[0]
    monkeypatch.setattr(schedule, "SAFETY", rows)
    outcome = decide(subject, jobs=2)
    assert isinstance(outcome, Refuted)
    assert list(outcome.run.values) == [3]


def test_side_by_side_the_learner_does_not_wait_for_an_earlier_proof(program, monkeypatch):
    rows = Row(AUTO, Aim.PROOF, lambda *_: time.sleep(600), 9), Row(AUTO, Aim.PROOF, Attempts.learn, 9)
    monkeypatch.setattr(schedule, "SAFETY", rows)
    assert isinstance(decide(program(FILL + CHECK), jobs=2), Proved)


def test_a_shallow_bug_needs_no_schedule(tmp_path, monkeypatch):
    (tmp_path / "program.c").write_text(PRELUDE + FILL + "if (n == 3) a[0] = 8;" + CHECK + "return 0;\n}\n")
    monkeypatch.setattr(schedule, "decide", lambda *_, **__: Undecided("the schedule was asked"))
    assert verify(tmp_path / "program.c").verdict == "false"


def test_extreme_inputs_get_a_turn_although_small_runs_do_not_end(program, monkeypatch):
    subject = program("int x = __VERIFIER_nondet_int(); while (1) { assert(x / 2 < 1000000000); x++; }")
    brief = Row(AUTO, Aim.HUNT, partial(Attempts.explore, runs=1, steps=100), 1)
    monkeypatch.setattr(schedule, "SAFETY", [schedule.SAFETY[0], brief])
    assert isinstance(decide(subject), Refuted)


def test_the_turns_of_a_lane_that_dies_are_taken_by_the_parent(program, monkeypatch):
    parent, proof = os.getpid(), Proved(Engine.BOUNDED, SingleRun(1))

    def attempt(*_):
        return proof if os.getpid() == parent else os.kill(os.getpid(), signal.SIGKILL)

    monkeypatch.setattr(schedule, "SAFETY", [Row(AUTO, Aim.PROOF, attempt, 9)])
    assert decide(program(FILL), jobs=2) == proof


def test_terms_keep_their_identity_between_processes():
    def terms():
        rng = Random(5)
        return [[random_formula(rng, 3).term for _ in range(200)]]

    with Forks([terms], ()) as forks:
        assert list(forks.values(Deadline.after(600))) == [(0, terms()[0]), (0, None)]


@pytest.mark.skipif(sys.platform != "linux", reason="needs prctl and /proc")
def test_no_lane_outlives_a_parent_that_is_killed():
    script = """
import os, signal, time
from diffy_svcomp.engines.forks import Forks
from diffy_svcomp.ir.deadline import Deadline
def task():
    yield os.getpid()
    time.sleep(600)
with Forks([task], ()) as forks:
    print(next(forks.values(Deadline.after(600)))[1], flush=True)
    os.kill(os.getpid(), signal.SIGKILL)
"""
    # The lane holds the pipe too, so the output ends only with it.
    finished = subprocess.run([sys.executable, "-c", script], stdout=subprocess.PIPE, timeout=120, check=False)
    assert finished.returncode == -signal.SIGKILL
    assert int(finished.stdout) > 0
