"""Solvers that are missing or misbehave, and parents that die."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

from diffy_svcomp.errors import InputError
from diffy_svcomp.ir.build import and_, eq, gt
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import var
from diffy_svcomp.smt.answers import Sat, Unknown
from diffy_svcomp.smt.backends import DEFAULT_MEMORY_BYTES, backend_named
from diffy_svcomp.smt.selftest import examine
from diffy_svcomp.smt.session import Session

x = var("x")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs prctl and /proc")

FAKE = """#!{python} -IS
import os, re, signal, sys, time
if os.path.exists({pid_file!r}) and {once}:
    os.execv({real[0]!r}, {real!r})
with open({pid_file!r}, "w") as file:
    file.write(str(os.getpid()))
{at_start}
for line in sys.stdin:
    if "(check-sat)" in line:
        {on_check}
    if "(get-value" in line:
        print({values!r})
    for text in re.findall('echo "(.*?)"', line):
        print(text)
    sys.stdout.flush()
"""


@pytest.fixture
def fake(tmp_path, monkeypatch):
    """Install a fake Z3, which is the real one from its second start. Returns the file with its process id."""

    def install(on_check="print('sat')", values="", at_start="", once=True):
        script, pid_file = tmp_path / "fake solver", tmp_path / "pid"
        parts = {"on_check": on_check, "values": values, "at_start": at_start, "once": once}
        real = backend_named("z3").command()
        script.write_text(FAKE.format(python=sys.executable, pid_file=str(pid_file), real=real, **parts))
        script.chmod(0o755)
        monkeypatch.setenv("DIFFY_SVCOMP_Z3", str(script))
        return pid_file

    return install


def eventually(condition):
    deadline = Deadline.after(20)
    while not condition():
        deadline.check()
        time.sleep(0.01)


def is_dead(pid_file):
    try:
        return Path(f"/proc/{int(pid_file.read_text())}/stat").read_text().rpartition(") ")[2].startswith("Z")
    except (FileNotFoundError, ProcessLookupError):
        return True


def works(session):
    return session.check(eq(x, 3), Deadline.after(20), [x]) == Sat({x: 3})


@pytest.mark.parametrize(
    ("behaviour", "reason"),
    [
        ({"on_check": "os.kill(os.getpid(), signal.SIGSEGV)"}, "crashed (Segmentation fault)"),
        ({"on_check": "sys.exit(3)"}, "exited with status 3"),
        ({"on_check": "print('unsat'); sys.exit()"}, "exited with status 0"),
        ({"on_check": "os.close(1); os.close(2); time.sleep(60)"}, "closed its output"),
        ({"on_check": "print('(error \"line 1\")'); print('unsat')"}, "(error"),
        ({"on_check": "print('unsat'); print('(error \"late\")')"}, "(error"),
        ({"on_check": "print('trouble', file=sys.stderr); print('unsat')"}, "trouble"),
        ({"at_start": "print('unsupported')", "on_check": "print('unsat')"}, "unsupported"),
        ({"on_check": "print('unsatisfied')"}, "unsatisfied"),
        ({"on_check": "print('unsat'); print('unsat')"}, "unsat unsat"),
        ({"on_check": "pass"}, "gave no answer"),
        ({"on_check": r"os.write(1, b'\xff\x1b[2J\n'); time.sleep(60)"}, r"\x1b"),
        ({"on_check": "while True: os.write(1, b'x' * 65536)"}, "without end"),
        ({"values": '(error "no model")'}, "no model"),
        ({"values": "((x0 1.5))"}, "1.5"),
        ({"values": "((other 1))"}, "other"),
        ({"values": "((x0 1)) and more"}, "and more"),
        ({"values": "()"}, "()"),
    ],
)
def test_a_fault_voids_the_query_and_the_session_recovers(fake, behaviour, reason):
    pid_file = fake(**behaviour)
    with Session() as session:
        answer = session.check(gt(x, 0), Deadline.after(20), [x])
        assert isinstance(answer, Unknown)
        assert answer.failure
        assert reason in answer.reason
        assert is_dead(pid_file)
        assert works(session)
        assert session.failure == answer.reason


@pytest.mark.parametrize("behaviour", [{"on_check": "time.sleep(600)"}, {"at_start": "time.sleep(600)"}])
def test_a_hanging_solver_is_killed_even_if_it_does_not_read(fake, behaviour):
    pid_file = fake(**behaviour)
    larger_than_a_pipe = and_(*(gt(var(f"v{number}"), 10**200) for number in range(400)))
    with Session() as session:
        session.start()
        eventually(lambda: pid_file.exists() and pid_file.read_text())
        assert session.check(larger_than_a_pipe, Deadline.after(0.3)) == Unknown("z3 ran out of time", failure=False)
        assert is_dead(pid_file)
        assert works(session)


def test_an_interrupt_during_a_query_kills_the_solver(fake):
    pid_file = fake(on_check="os.kill(os.getppid(), signal.SIGUSR1); time.sleep(600)")
    previous = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    try:
        with Session() as session:
            with pytest.raises(KeyboardInterrupt):
                session.check(gt(x, 0), Deadline.after(20))
            assert is_dead(pid_file)
            assert works(session)
    finally:
        signal.signal(signal.SIGUSR1, previous)


@linux_only
def test_the_solver_dies_with_a_parent_that_is_killed(fake):
    pid_file = fake(on_check="os.kill(os.getppid(), signal.SIGKILL); time.sleep(60)")
    program = "from diffy_svcomp.smt.selftest import examine; examine('z3')"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == -signal.SIGKILL
    eventually(lambda: is_dead(pid_file))


@linux_only
def test_a_session_outlives_the_thread_that_started_it():
    with Session() as session:
        for _ in range(5):
            thread = threading.Thread(target=session.start)
            thread.start()
            thread.join()
            assert works(session)
            assert session.failure is None
            session.close()


@linux_only
def test_the_solver_has_bounded_memory(fake):
    fake(on_check=f"bytes({DEFAULT_MEMORY_BYTES}); print('unsat')", at_start="sys.tracebacklimit = 0")
    with Session() as session:
        assert session.check(gt(x, 0), Deadline.after(20)) == Unknown("z3 printed 'MemoryError'", failure=True)


def test_a_file_that_cannot_be_executed_is_a_fault(tmp_path, monkeypatch):
    (tmp_path / "z3").write_bytes(b"\0\1\2")
    (tmp_path / "z3").chmod(0o755)
    monkeypatch.setenv("DIFFY_SVCOMP_Z3", str(tmp_path / "z3"))
    with Session() as session:
        session.start()
        answer = session.check(gt(x, 0), Deadline.after(20))
    assert answer.failure
    assert "could not be started" in answer.reason


def test_the_self_test_notices_a_solver_that_proves_everything(fake):
    fake(on_check="print('unsat')", once=False)
    report = examine("z3")
    assert not report.working
    assert "a wrong answer" in report.message


def test_a_missing_solver_is_an_error_that_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("DIFFY_SVCOMP_MATHSAT", raising=False)
    with pytest.raises(InputError, match=r"mathsat is not installed.*DIFFY_SVCOMP_MATHSAT"):
        Session("mathsat")
    with pytest.raises(InputError, match="choose one of z3, cvc5"):
        Session("oracle")
    monkeypatch.setenv("DIFFY_SVCOMP_Z3", str(tmp_path / "absent"))
    with pytest.raises(InputError, match=r"DIFFY_SVCOMP_Z3.*not an executable"):
        Session("z3")


@pytest.mark.parametrize("site", [".", "lib/python3.11/site-packages"], ids=["target", "prefix"])
def test_a_wheel_s_executable_is_found_without_the_path(site, tmp_path, monkeypatch):
    (tmp_path / site / "z3").mkdir(parents=True)
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "z3").touch(0o755)
    monkeypatch.setenv("PATH", "")
    monkeypatch.syspath_prepend(tmp_path / site)
    assert os.path.samefile(backend_named("z3").command()[0], tmp_path / "bin" / "z3")
