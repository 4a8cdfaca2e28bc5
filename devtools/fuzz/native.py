"""Native runs under the address and undefined-behaviour sanitizers.

Starting gcc costs more than compiling a small program, so many go into one file, each with a suffix
on all its identifiers. Pragmas link the functions that they do not define to `runtime.c`.
"""

from __future__ import annotations

import resource
import subprocess
from array import array
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from devtools.fuzz import ctext, dialect
from diffy_svcomp.ir.program import Violation
from diffy_svcomp.ir.runs import Ending
from diffy_svcomp.svcomp.properties import DEFAULT_PROPERTY, Goal

BATCH = 40  # programs in one compilation
INPUT_PREFIX = "__VERIFIER_nondet_"
LIBRARY = {
    **dict.fromkeys(DEFAULT_PROPERTY.error_functions, "native_error"),
    **dict.fromkeys(("abort", "exit"), "native_finish"),
    **dict.fromkeys(("printf", "puts", "dprintf"), "native_nothing"),
    **{name: name for name in dialect.LIBRARY if name != "alloca"},
    "__VERIFIER_assume": "native_assume",
    **{INPUT_PREFIX + kind: f"native_input_{kind}" for kind in ("bool", "float", "double")},
    "malloc": "native_malloc",
    "calloc": "native_calloc",
    "realloc": "native_realloc",
}

_RUNTIME = Path(__file__).with_name("runtime.c")
_ENDINGS = (Ending.FINISHED, Ending.ERROR, Ending.UNDEFINED, Ending.EXHAUSTED)
_FAULTS = (None, Violation.DEREF, Violation.FREE, Violation.MEMTRACK, Violation.MEMCLEANUP, Violation.OVERFLOW)
_FLAGS = ("-fsanitize-undefined-trap-on-error", "-fstack-clash-protection", "-msse2", "-mfpmath=sse")
_MEMORY_GOALS = (Goal.MEMORY_SAFETY, Goal.MEMORY_CLEANUP)
# Not shifts: their sanitizer also stops a left shift of a negative number, which is no overflow.
_SANITIZERS = {**dict.fromkeys(_MEMORY_GOALS, "null"), Goal.NO_OVERFLOW: "signed-integer-overflow"}
_STACK_BYTES = 2**27


class Source(NamedTuple):
    text: str  # without directives
    harness: str = ""  # defines the input functions, if the jobs' inputs are not to be used


class Job(NamedTuple):
    source: Source
    inputs: Sequence[int] = ()
    milliseconds: int = 200


class NativeRun(NamedTuple):
    ending: Ending
    calls: int  # of input functions
    fault: Violation | None = None  # of the goal; a run that only leaks still finishes


class Gcc:
    """For a goal that forbids some undefined behaviour, only that and a fault of memory end a run."""

    def __init__(self, folder: Path, *, lp64: bool, goal: Goal = Goal.UNREACH_CALL) -> None:
        self._sanitizers = f"-fsanitize=address,{_SANITIZERS.get(goal, 'undefined,float-cast-overflow')}"
        self._command = ("gcc", "-w", "-pipe", "-m64" if lp64 else "-m32", "-fno-pie", "-no-pie")
        self._runtime, self._executable = folder / f"runtime{int(lp64)}.o", folder / "batch"
        watching = (f"-DFOR_MEMORY={goal in _MEMORY_GOALS:d}", f"-DFOR_OVERFLOW={goal is Goal.NO_OVERFLOW:d}")
        subprocess.run([*self._command, *watching, "-c", _RUNTIME, "-o", self._runtime], check=True)

    def run(self, jobs: Sequence[Job]) -> list[NativeRun | None]:
        """None for a job whose program gcc rejects."""
        results = self._run(list(dict.fromkeys(job.source for job in jobs)), dict(enumerate(jobs)))
        return [results.get(number) for number in range(len(jobs))]

    def _run(self, sources: Sequence[Source], jobs: Mapping[int, Job]) -> dict[int, NativeRun]:
        if not sources:
            return {}
        if not self._compile(sources):
            half = len(sources) // 2
            return self._run(sources[:half], jobs) | self._run(sources[half:], jobs) if half else {}
        places = {source: place for place, source in enumerate(sources)}
        chosen = {number: job for number, job in jobs.items() if job.source in places}
        words = array("Q")
        for source, inputs, milliseconds in chosen.values():
            words.extend((places[source], milliseconds, len(inputs)))
            words.extend(value % 2**64 for value in inputs)
        finished = subprocess.run(
            [self._executable], input=words.tobytes(), capture_output=True, check=True, preexec_fn=_enlarge_stack
        )
        lines = (map(int, line.split()) for line in finished.stdout.splitlines())
        runs = (NativeRun(_ENDINGS[ending], calls, _FAULTS[fault]) for ending, calls, fault in lines)
        return dict(zip(chosen, runs, strict=True))

    def _compile(self, sources: Sequence[Source]) -> bool:
        parts = ["void native_error(void);\n"]
        for number, (text, harness) in enumerate(sources):
            supplied = {f.name: f"{f.name}_h{number}" for f in ctext.functions(ctext.tokenise(harness))}
            parts += [_isolated(text, f"_p{number}", supplied), _isolated(harness, f"_h{number}", {})]
        entries = ", ".join(f"(int (*)())main_p{number}" for number in range(len(sources)))
        parts.append(f"int (*const native_programs[])() = {{{entries}}};\n")
        files = (str(self._runtime), "-x", "cpp-output", "-", "-o", str(self._executable))
        command = [*self._command, self._sanitizers, *_FLAGS, *files]
        return (
            subprocess.run(command, input="".join(parts), text=True, capture_output=True, check=False).returncode == 0
        )


def _enlarge_stack() -> None:
    hard = resource.getrlimit(resource.RLIMIT_STACK)[1]
    soft = _STACK_BYTES if hard == resource.RLIM_INFINITY else min(_STACK_BYTES, hard)
    resource.setrlimit(resource.RLIMIT_STACK, (soft, hard))


def _isolated(text: str, suffix: str, supplied: Mapping[str, str]) -> str:
    original = ctext.tokenise(text)
    defined = {function.name: function for function in ctext.functions(original)}
    tokens = ctext.renamed(original, lambda name: name + suffix)
    for place, token in enumerate(original):
        if token == "alloca" and original[place - 1] != "*":
            tokens[place] = "__builtin_alloca"
    for name in defined.keys() & DEFAULT_PROPERTY.error_functions:
        tokens[defined[name].body.start] = "{ native_error();"
    pragmas = []
    for name in sorted(set(original) - defined.keys()):
        if symbol := supplied.get(name) or LIBRARY.get(name, "native_input" * name.startswith(INPUT_PREFIX)):
            pragmas.append(f"#pragma redefine_extname {name}{suffix} {symbol}\n")
    return "".join(pragmas) + ctext.join(tokens) + "\n"


def without_directives(path: Path) -> str:
    text = path.read_text(encoding="utf-8", errors="replace")
    if "#" not in text:
        return text
    command = ["gcc", "-w", "-m32", "-E", "-P", "-x", "c", str(path.absolute())]
    return subprocess.run(command, check=True, capture_output=True, text=True, errors="replace").stdout
