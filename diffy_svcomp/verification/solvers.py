"""The solver sessions of one verification, and what they cost together."""

from __future__ import annotations

from pathlib import Path

from diffy_svcomp.result import Result
from diffy_svcomp.smt.session import Session
from diffy_svcomp.verification.options import Options


class Solvers:
    def __init__(self, options: Options) -> None:
        self._options = options
        self._sessions: list[Session] = []

    def open(self, solver: str, dump_dir: Path | None = None) -> Session:
        self._sessions.append(Session(solver, dump_dir, memory_bytes=self._options.solver_bytes()))
        return self._sessions[-1]

    def close(self) -> None:
        for session in self._sessions:
            session.close()

    def account(self, result: Result) -> Result:
        """With the totals, and a warning for each failure that is not already the reason."""
        failures = [session.failure for session in self._sessions if session.failure != result.reason]
        return result._replace(
            warnings=(*result.warnings, *filter(None, failures)),
            solver_seconds=sum(session.solver_seconds for session in self._sessions),
            queries=sum(session.queries for session in self._sessions),
        )
