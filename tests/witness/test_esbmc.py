"""ESBMC on the violation witnesses of a whole folder of public tasks. It takes minutes, so it is opt-in:

VALIDATE_WITNESSES=../shared/tasks/array-fpi pytest -s tests/witness/test_esbmc.py
"""

from __future__ import annotations

import os
from pathlib import Path

import pytest

from diffy_svcomp import Verdict, verify
from diffy_svcomp.svcomp.tasks import expectation, read_task
from tests.support import esbmc_confirms, write

FOLDER = os.environ.get("VALIDATE_WITNESSES")


@pytest.mark.skipif(not FOLDER, reason="set VALIDATE_WITNESSES to a folder of tasks")
def test_esbmc_confirms_the_witnesses_and_rejects_them_at_size_zero(tmp_path: Path) -> None:
    tasks = [
        task for task in sorted(Path(FOLDER).glob("*.yml")) if not expectation(task, read_task(task).property).holds
    ]
    unconfirmed, confirmed_at_zero = [], []
    for task in tasks:
        result = verify(task, timeout=10, output_dir=tmp_path)
        assert result.verdict is Verdict.FALSE, task
        witness = tmp_path / "witness.yml"
        size = next(read.values[0] for read in result.counterexample.inputs if read.is_size)
        if not esbmc_confirms(result.program, witness, unwind=2 * size + 3):
            unconfirmed.append(task.stem)
        at_zero = write(tmp_path / "zero.yml", witness.read_text().replace(f' == {size}"', ' == 0"', 1))
        if esbmc_confirms(result.program, at_zero, unwind=2 * size + 3):
            confirmed_at_zero.append(task.stem)
    print(f"confirmed {len(tasks) - len(unconfirmed)} of {len(tasks)}, not {unconfirmed}; at zero {confirmed_at_zero}")
    assert len(unconfirmed) <= 0.05 * len(tasks)
    assert confirmed_at_zero == []
