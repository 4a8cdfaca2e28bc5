"""`--annotate`: from the functions that were proved to the annotated copies of all files."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path

from diffy_svcomp.annotation import copies
from diffy_svcomp.annotation.inference import Found, infer
from diffy_svcomp.annotation.source import Source
from diffy_svcomp.checking.findings import Holds, Proof
from diffy_svcomp.checking.jobs import Job, Limits
from diffy_svcomp.checking.store import Store
from diffy_svcomp.checking.workers import each_result
from diffy_svcomp.engines.learning.prove import Learner
from diffy_svcomp.engines.termination.outcome import Terminates
from diffy_svcomp.frontend.acsl.project import Function, Project
from diffy_svcomp.frontend.syntax.preprocess import MAX_BYTES
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.kernel.certificates import Outline
from diffy_svcomp.reading import read_bytes
from diffy_svcomp.recursion import deep_recursion
from diffy_svcomp.smt.session import Session
from diffy_svcomp.verification.run import reason_for_failure

_LEAST_SECONDS = 30.0  # for each function, since this takes longer than its proof
_LEARNING_WORK = 3.0


class Annotator:
    """A folder that will not do is an InputError at once, before anything is checked."""

    def __init__(self, project: Project, folder: Path, limits: Limits, store: Store) -> None:
        self._project, self._limits, self._store = project, limits, store
        headers = {
            path: read_bytes(Path(path), MAX_BYTES) for unit in project.units for path in map(str, unit.included)
        }
        self._texts = {**headers, **{unit.file: unit.source for unit in project.units}}
        self._folder = copies.Folder(folder, self._texts)

    @cached_property
    def _source(self) -> Source:
        with deep_recursion():
            return Source(self._project)

    def write(self, proved: Sequence[Job], flags: str, processes: int) -> tuple[list[str], list[str]]:
        """The files, and warnings. `flags` names what the meaning of the texts depends on."""
        groups = self._groups({job.item.key: job for job in proved if isinstance(job.item, Function)})
        texts = self._store.digest(f"{flags} {self._limits.seconds} {self._texts}")
        results = dict(each_result(len(groups), processes, lambda number: self._stored(groups[number], texts)))
        found = [results[number] or _lost(groups[number], "its process ended") for number in range(len(groups))]
        insertions = [insertion for each in found for insertion in each.insertions]
        files, warnings = self._folder.write(insertions)
        return files, [*(warning for each in found for warning in each.warnings), *warnings]

    def _groups(self, jobs: dict[str, Job]) -> list[dict[str, Job]]:
        """A helper gets one contract, which must serve all its callers."""
        groups: list[tuple[set[str], dict[str, Job]]] = []
        for key, job in jobs.items():
            helpers, members = set(self._source.helpers(key)), {key: job}
            for group in [group for group in groups if not helpers.isdisjoint(group[0])]:
                groups.remove(group)
                helpers, members = helpers | group[0], group[1] | members
            groups.append((helpers, members))
        return [members for _, members in groups]

    def _stored(self, group: dict[str, Job], texts: str) -> Found:
        digest = f"annotations {list(group)} {texts}"
        with suppress(TypeError, ValueError):
            insertions, warnings = self._store.read(digest)
            return Found(
                tuple(copies.Insertion((f, a, b), tuple(clauses), joins) for (f, a, b), clauses, joins in insertions),
                tuple(warnings),
            )
        deadline = Deadline.after(max(self._limits.seconds, _LEAST_SECONDS) * len(group))
        with Session(self._limits.solver) as session, deep_recursion():
            try:
                found = infer(self._source, list(group), partial(_proofs, group, session, deadline), session, deadline)
            except Exception as error:  # the verdicts stand without annotations
                return _lost(group, reason_for_failure(error))
            if deadline.seconds_left() and session.failure is None:
                self._store.write(digest, found)
        return found


def _lost(group: dict[str, Job], reason: str) -> Found:
    return Found(warnings=tuple(f"{job.blank.name} is not annotated: {reason}" for job in group.values()))


def _proofs(group: dict[str, Job], session: Session, deadline: Deadline, key: str) -> Iterator[list[Proof]]:
    """The check's own, and then the learner's, which say in the program's variables what closed forms leave unsaid."""
    job = group[key]
    if job.finding is None:  # its result came from the store, or from another process
        job.run()
    own = list(job.finding.proofs) if isinstance(job.finding, Holds) else []
    yield own
    for program, evidence in own:
        if not isinstance(evidence, Terminates):
            with suppress(OutOfTime):
                if isinstance(outline := Learner(program, session).prove(deadline.within(_LEARNING_WORK)), Outline):
                    yield [Proof(program, outline)]
