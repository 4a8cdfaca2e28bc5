"""A C file that, compiled with the program, feeds it the inputs of a failing run."""

from __future__ import annotations

import shlex
from array import array
from collections.abc import Sequence
from itertools import compress
from pathlib import Path

from diffy_svcomp import __version__
from diffy_svcomp.frontend.lower import external_functions
from diffy_svcomp.ir.program import Input
from diffy_svcomp.ir.runs import Run
from diffy_svcomp.svcomp.properties import Goal
from diffy_svcomp.svcomp.tasks import DataModel, Task
from diffy_svcomp.witness.folder import HARNESS_MARK
from diffy_svcomp.witness.progressions import stretches
from diffy_svcomp.witness.subject import Subject, as_argument, literal

_VALUES_PER_LINE = 12
_IN_THE_C_LIBRARY = ("__assert_fail", "abort", "exit")

_PRELUDE = f"""\
{HARNESS_MARK} {__version__}. Compile it with the program to repeat the failing run. */
extern void abort(void);
extern void exit(int);
extern int dprintf(int, const char *, ...);
"""

_STREAMS = """
/* What one function returns, in stretches. A stretch's values start at `first` in the table: `period`
   of them, and if it is longer than that, what each one gains in every further round. */
struct stretch { unsigned long length, period, first; };
struct stream { const struct stretch *stretch; const harness_value *table; unsigned long used; };

static harness_value harness_next(struct stream *stream) {
  if (stream->used == stream->stretch->length) {
    if (stream->stretch->length == 0) return 0; /* the failing run made no such call */
    stream->stretch++;
    stream->used = 0;
    return harness_next(stream);
  }
  unsigned long period = stream->stretch->period, round = stream->used / period;
  const harness_value *start = stream->table + stream->stretch->first + stream->used++ % period;
  return round ? start[0] + round * start[period] : start[0];
}
"""


def harness(subject: Subject, run: Run) -> str:
    externals = external_functions(subject.unit, lp64=subject.task.data_model is DataModel.LP64)
    readers: dict[str, list[Input]] = {}
    for site in sorted(set(run.sites)):
        if (call := subject.inputs[site].call) is not None:
            readers.setdefault(call.function, []).append(subject.inputs[site])
    parts = [_PRELUDE]
    if readers:
        wide = any(read.high - read.low >= 2**64 for reads in readers.values() for read in reads)
        parts += [f"\ntypedef unsigned {'__int128' if wide else 'long long'} harness_value;\n", _STREAMS]
    goal = subject.task.property
    for name, (return_type, parameters) in externals.items():
        if name in readers:
            parts.append(_input_function(name, return_type, readers[name], run))
        elif name == "__VERIFIER_assume":
            parts.append(f"\nvoid {name}({parameters or 'int p0'}) {{ if (!p0) exit(0); }}\n")
        elif name in ("reach_error", "__VERIFIER_error", *goal.error_functions) and name not in _IN_THE_C_LIBRARY:
            parts.append(f'\nvoid {name}(void) {{ dprintf(2, "{name}() is called\\n"); abort(); }}\n')
        elif name.startswith("__VERIFIER_"):
            parts.append(f"\nvoid {name}(void) {{ exit(0); }} /* the failing run does not call it */\n")
    if goal.entry != "main":
        parts.append(
            f"\nextern void {goal.entry}();\n"
            f"__attribute__((constructor)) static void harness_start(void) {{ {goal.entry}(); exit(0); }}\n"
            "__attribute__((weak)) int main(void) { return 0; }\n"
        )
    return "".join(parts)


def _input_function(name: str, return_type: str, reads: Sequence[Input], run: Run) -> str:
    """Each function has its own values, so the order in which gcc evaluates operands matters less."""
    chosen = compress(run.values, map({read.site for read in reads}.__contains__, run.sites))
    values: Sequence[int] = array("q", chosen) if isinstance(run.values, array) else list(chosen)
    low, high = min(read.low for read in reads), max(read.high for read in reads)
    mask = (1 << (high - low).bit_length()) - 1
    table: list[int] = []
    headers = []
    for stretch in stretches(values, mask):
        headers.append(f"{{{stretch.length}, {len(stretch.starts)}, {len(table)}}}")
        table += [*stretch.starts, *stretch.steps]
    # The conversion to a signed type wraps by itself, but that to _Bool does not.
    wrap = f" & {literal(mask)}" if low == 0 and len(table) < len(values) else ""
    return (
        f"\n{return_type} {name}(void) {{\n"
        f"  static const harness_value table[] = {{{_wrapped(list(map(literal, table)))}}};\n"
        f"  static const struct stretch stretches[] = {{{_wrapped([*headers, '{0}'])}}};\n"
        "  static struct stream stream = {stretches, table, 0};\n"
        f"  return ({return_type})(harness_next(&stream){wrap});\n"
        "}\n"
    )


def _wrapped(items: Sequence[str]) -> str:
    lines = range(0, len(items), _VALUES_PER_LINE)
    return ",\n    ".join(", ".join(items[first : first + _VALUES_PER_LINE]) for first in lines)


def replay_command(task: Task, file: Path, flags: Sequence[str]) -> str:
    executable = as_argument(file.with_name("replay"))
    words = ["gcc", "-w", "-m64" if task.data_model is DataModel.LP64 else "-m32"]
    if task.property.goal is Goal.NO_OVERFLOW:
        words += ["-fsanitize=signed-integer-overflow", "-fno-sanitize-recover"]
    words += [*flags, *map(as_argument, (*task.programs, file)), "-o", executable]
    run = shlex.quote(executable if "/" in executable else f"./{executable}")
    return f'{shlex.join(words)} && (ulimit -s "$(ulimit -Hs)"; {run})'
