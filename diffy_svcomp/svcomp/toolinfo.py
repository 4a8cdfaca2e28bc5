"""The BenchExec tool-info module: `<benchmark tool="diffy_svcomp.svcomp.toolinfo">`.

It imports nothing of ours, so that it can be copied into BenchExec as `tools/diffy-svcomp.py`.
"""

from __future__ import annotations

import re
from typing import Any

from benchexec import result
from benchexec.tools.template import BaseTool2, UnsupportedFeatureException

# By how the text after `RESULT: ` starts.
_RESULTS = {
    "true": result.RESULT_TRUE_PROP,
    "false(unreach-call)": result.RESULT_FALSE_REACH,
    "false(no-overflow)": result.RESULT_FALSE_OVERFLOW,
    "false(valid-deref)": result.RESULT_FALSE_DEREF,
    "false(valid-free)": result.RESULT_FALSE_FREE,
    "false(valid-memtrack)": result.RESULT_FALSE_MEMTRACK,
    "false(valid-memcleanup)": result.RESULT_FALSE_MEMCLEANUP,
    "false(termination)": result.RESULT_FALSE_TERMINATION,
    "unknown (timeout": result.RESULT_TIMEOUT,
    "unknown": result.RESULT_UNKNOWN,
}
_SOLVERS_SHARE_OF_MEMORY = 0.6  # the rest is for our own processes
_COLUMNS = {
    "engine": r"Decided by the (\w+) engine .*",
    "queries": r"Decided by .*\((\d+) quer.*",
    "reason": r"RESULT: (?:unknown|error) \((.*)\)",
}


class Tool(BaseTool2):  # type: ignore[misc]
    """diffy-svcomp, a verifier for C programs over arrays, by induction with difference invariants."""

    REQUIRED_PATHS = ("bin", "lib")

    def name(self) -> str:
        return "diffy-svcomp"

    def executable(self, tool_locator: Any) -> str:
        return str(tool_locator.find_executable("diffy-svcomp", subdir="bin"))

    def program_files(self, executable: str) -> list[str]:
        return list(self._program_files_from_executable(executable, self.REQUIRED_PATHS, parent_dir=True))

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable))

    def cmdline(self, executable: str, options: list[str], task: Any, rlimits: Any) -> list[str]:
        settings = task.options if isinstance(task.options, dict) else {}
        if str(settings.get("language", "C")).strip().upper() != "C":
            raise UnsupportedFeatureException(f"diffy-svcomp reads only C, not {settings['language']}")
        limits = [limit for limit in (rlimits.cputime, rlimits.walltime) if limit]
        defaults = {
            "--property": task.property_file,
            "--data-model": settings.get("data_model"),
            "--timeout": min(limits, default="inf"),
            "--solver-memory": rlimits.memory and max(1, int(rlimits.memory * _SOLVERS_SHARE_OF_MEMORY / 2**20)),
            "--jobs": rlimits.cpu_cores,
            "--output-dir": ".",  # where the competition collects witnesses
        }
        # The benchmark's own options come later, and so prevail.
        words = [f"{option}={value}" for option, value in defaults.items() if value is not None]
        return [executable, *words, *options, "--", *task.input_files]

    def determine_result(self, run: Any) -> str:
        last = next((line for line in reversed(run.output) if line.startswith("RESULT: ")), "")
        statuses = (status for start, status in _RESULTS.items() if last.startswith(f"RESULT: {start}"))
        return str(next(statuses, result.RESULT_ERROR))

    def get_value_from_output(self, output: Any, identifier: str) -> str | None:
        """The columns `engine`, `queries` and `reason`."""
        matches = (re.fullmatch(_COLUMNS[identifier], line) for line in output) if identifier in _COLUMNS else ()
        return next((found[1] for found in matches if found), None)
