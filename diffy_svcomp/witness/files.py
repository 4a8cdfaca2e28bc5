"""Which files a verdict leaves in the output folder."""

from __future__ import annotations

import os
from collections.abc import Sequence

from diffy_svcomp.engines.outcome import Outcome, Proved, Refuted
from diffy_svcomp.result import Result
from diffy_svcomp.witness.folder import OutputFolder
from diffy_svcomp.witness.subject import Subject


def with_files(
    result: Result, subject: Subject, outcome: Outcome, folder: OutputFolder, flags: Sequence[str]
) -> Result:
    """`flags` are what gcc's preprocessor needs to read the program."""
    if isinstance(outcome, Proved):
        from diffy_svcomp.witness.correctness import correctness_witnesses
        from diffy_svcomp.witness.facts import loop_facts

        texts = correctness_witnesses(subject, tuple(loop_facts(subject.program, outcome.certificate)))
    elif isinstance(outcome, Refuted):
        from diffy_svcomp.witness.harness import harness, replay_command
        from diffy_svcomp.witness.violation import violation_witnesses

        texts = violation_witnesses(subject, outcome.run)
        if os.path.lexists(folder.harness):
            warning = f"{folder.harness} was not written by us, so it stays and there is no harness"
            result = result._replace(warnings=(*result.warnings, warning))
        else:
            texts[folder.harness.name] = harness(subject, outcome.run)
            result = result._replace(replay_command=replay_command(subject.task, folder.harness, flags))
    else:
        return result
    return result._replace(files=folder.write(texts, result.verdict))
