"""Finding tasks, telling jobs apart, storing results and measuring processes."""

import json
import sys

import pytest

from diffy_svcomp.compare import jobs
from diffy_svcomp.compare.jobs import Job
from diffy_svcomp.compare.measure import Measured, measure
from diffy_svcomp.compare.records import Setting, Status
from diffy_svcomp.compare.scores import Comparison
from diffy_svcomp.compare.store import open_store
from diffy_svcomp.compare.tasks import collect
from diffy_svcomp.errors import InputError


def job_for(definition):
    (task,) = collect([definition]).tasks
    return Job(task, Setting("z3", "auto"), 10.0, "digest")


def test_sets_folders_and_files_give_each_task_once(add_task):
    safe, _ = add_task("safe", 6), add_task("unsafe", 7)
    task_set = safe.parent.with_name("all.set")
    task_set.write_text("# both\r\n\r\n tasks/*.yml \r\n", encoding="utf-16")
    safe.with_name("witness.yml").write_text("- entry_type: invariant_set\n")
    with pytest.raises(InputError, match=r"witness\.yml:1"):
        collect([task_set])
    task_set.write_text("tasks/*safe.yml\n")
    tasks, skipped = collect([safe, task_set, safe.parent])
    assert [task[:2] for task in tasks] == [("tasks/safe.yml", Status.TRUE), ("tasks/unsafe.yml", Status.FALSE)]
    assert ["witness.yml" in reason for reason in skipped] == [True]
    task_set.write_text("tasks/*safe.yml\ntypo/*.yml\n")
    with pytest.raises(InputError, match=r"all\.set:2: no file matches"):
        collect([task_set])


def test_a_chosen_property_selects_the_tasks_that_expect_a_verdict_for_it(add_task, tmp_path):
    both, only_reach = add_task("both", 6), add_task("reach", 6)
    overflow = both.with_name("no-overflow.prp")
    overflow.write_text("CHECK( init(main()), LTL(G ! overflow) )")
    both.write_text(both.read_text() + "  - property_file: no-overflow.prp\n    expected_verdict: false\n")
    (task,), skipped = collect([both, only_reach], overflow)
    assert (task.expected, task.bundle.property_text, len(skipped)) == (Status.FALSE, overflow.read_bytes(), 1)
    with pytest.raises(InputError, match="no task to run"):
        collect([only_reach], overflow)


def test_a_bundle_has_the_local_headers_and_no_expected_verdict(add_task, tmp_path):
    definition = add_task("safe", 6)
    (tmp_path / "suite/include/five.h").write_text('#include "limit.h"\n#define NEXT "six.h"\n#include NEXT\n')
    (tmp_path / "suite/include/six.h").write_text('#include "absent.h"\n')
    files = job_for(definition).task.bundle.files
    assert list(files) == ["tasks/safe.c", "include/limit.h", "include/five.h", "include/six.h"]


def test_the_key_follows_all_that_a_result_depends_on(add_task, tmp_path):
    definition = add_task("safe", 6)
    job = job_for(definition)
    assert job_for(add_task("safe", 6, expected=False)).key == job.key
    changes = [{"time_limit": 5.0}, {"verifier": "other"}, {"setting": Setting("z3", "diffy")}]
    keys = [job.key, *(job._replace(**change).key for change in changes)]
    edits = {
        "tasks/safe.c": "\n",
        "include/five.h": "\n",
        "unreach-call.prp": "\n",
        "tasks/safe.yml": "options:\n  data_model: LP64\n",
    }
    for name, addition in edits.items():
        with (tmp_path / "suite" / name).open("a") as file:
            file.write(addition)
        keys.append(job_for(definition).key)
    assert len(set(keys)) == len(keys)


def test_the_store_goes_on_from_wherever_a_write_was_cut(comparison, tmp_path):
    path, records = tmp_path / "results.jsonl", dict(zip("ab", comparison.records[-2:], strict=True))
    with open_store(path) as store:
        for key, record in records.items():
            store.add(key, record)
    whole = path.read_bytes()
    for length in (0, 9, whole.index(b"\n") + 1, len(whole) // 2, len(whole) - 1, len(whole)):
        path.write_bytes(whole[:length])
        with open_store(path) as store:
            assert list(store.records.items()) == list(records.items())[: whole[:length].count(b'"}\n')]
            for key in [key for key in records if key not in store.records]:
                store.add(key, records[key])
        assert path.read_bytes() == whole


def test_the_store_refuses_what_it_cannot_read_and_leaves_it_alone(tmp_path):
    path = tmp_path / "results.jsonl"
    with open_store(path), pytest.raises(InputError, match="another comparison"), open_store(path):
        pass
    header = path.read_text()
    cases = {
        "my notes": ":1: not a results",
        header.replace("1", "2"): ":1: not a results",
        header + "[]\n": ":2: this",
    }
    for content, message in cases.items():
        path.write_text(content)
        with pytest.raises(InputError, match=message), open_store(path):
            pass
        assert path.read_text() == content


def test_a_solver_s_crash_that_was_stored_as_unknown_is_a_fault(comparison, tmp_path):
    reasons = {
        "z3 exited with status 101": Status.CRASH,
        "cvc5 crashed (Killed)": Status.CRASH,
        "timeout": Status.UNKNOWN,
    }
    with open_store(tmp_path / "results.jsonl") as store:
        for reason in reasons:
            store.add(reason, comparison.records[0]._replace(status=Status.UNKNOWN, reason=reason))
    with open_store(tmp_path / "results.jsonl") as store:
        assert {key: record.status for key, record in store.records.items()} == reasons


def test_a_false_for_another_part_of_memory_safety_earns_nothing(comparison):
    right = comparison.by_task["t9"][0]._replace(expected_violation="valid-free", violation="valid-free")
    other = right._replace(violation="valid-deref")
    assert (right.points, other.points, other.wrong) == (1, 0, False)
    assert list(Comparison([other], 1).problems()) == ["MISNAMED t9: z3/auto says valid-deref, expected valid-free"]


def unknown(reason, *warnings):
    report = {"format_version": 1, "verdict": "unknown", "queries": 0, "engine": None}
    return json.dumps(report | {"reason": reason, "warnings": warnings})


@pytest.mark.parametrize(
    ("output", "exit_status", "status"),
    [
        ("", None, Status.OVERRUN),
        ("", -11, Status.CRASH),
        ('{"format_version": 1, "verdict": "tr', 0, Status.CRASH),
        ('{"format_version": 0, "verdict": "true", "queries": 0, "engine": "", "reason": ""}', 0, Status.CRASH),
        (unknown("stopped by SIGTERM"), 20, Status.CRASH),
        (unknown("out of memory"), 20, Status.CRASH),
        (unknown("timeout", "z3 crashed (Aborted)"), 20, Status.CRASH),
        (unknown("timeout", "undefined behaviour at p.c:3"), 20, Status.UNKNOWN),
    ],
)
def test_a_run_without_a_proper_result_is_a_fault(add_task, monkeypatch, output, exit_status, status):
    monkeypatch.setattr(jobs, "measure", lambda *_: Measured(output, "", exit_status, 1.0, 1.0, 1.0))
    assert jobs.run(job_for(add_task("safe", 6))).status is status


def test_a_command_is_killed_at_its_limit(tmp_path):
    assert measure(["sh", "-c", "sleep 600 & sleep 600"], tmp_path, 0.1).status is None
    assert measure(["sh", "-c", "echo out; echo err >&2; exit 3"], tmp_path, 60)[:3] == ("out\n", "err\n", 3)


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_a_child_s_time_and_memory_are_counted(tmp_path):
    hold = "held = b'x' * 40_000_000"
    child = f"import time\n{hold}\nwhile time.process_time() < 0.3: pass"
    parent = f"import subprocess, sys; {hold}; subprocess.run([sys.executable, '-c', {child!r}])"
    measured = measure([sys.executable, "-c", parent], tmp_path, 60)
    assert measured.cpu_seconds > 0.25
    assert measured.megabytes > 80
