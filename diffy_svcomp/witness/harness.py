"""A C file that, compiled with the program, feeds it the inputs of a failing run."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import compress

from diffy_svcomp import __version__
from diffy_svcomp.frontend.library import input_functions
from diffy_svcomp.frontend.semantics.ctype import Floating, Integer
from diffy_svcomp.ir.program import Error, Violation
from diffy_svcomp.ir.runs import Run
from diffy_svcomp.reading import decode
from diffy_svcomp.witness.folder import HARNESS_MARK
from diffy_svcomp.witness.progressions import Stretch, stretches
from diffy_svcomp.witness.readings import LIBRARY_INPUT, result_type
from diffy_svcomp.witness.spelling import literal
from diffy_svcomp.witness.subject import Subject

_VALUES_PER_LINE = 12
_SECONDS_OF_AN_ENDLESS_RUN = 2
_FOR_EVER = -1  # as a length, the greatest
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

_LEAKS = """
/* The leak sanitizer looks when the program exits, so an abort has to exit too. */
extern void (*signal(int, void (*)(int)))(int);
extern void __lsan_do_leak_check(void) __attribute__((weak));
static void harness_aborted(int number) {{ if (__lsan_do_leak_check) __lsan_do_leak_check(); }}
__attribute__((constructor(101))) static void harness_watch(void) {{ signal(6, harness_aborted); }}
const char *__lsan_default_options(void) {{ return "use_stacks=0:use_registers=0{}"; }}
"""
_BAD_ACCESSES = '\nconst char *__asan_default_options(void) { return "detect_stack_use_after_return=1"; }\n'
_ENDLESS = f"""
extern void (*signal(int, void (*)(int)))(int);
extern unsigned alarm(unsigned);
static void harness_give_up(int number) {{
  dprintf(2, "the program has not ended after {_SECONDS_OF_AN_ENDLESS_RUN} s\\n");
  abort();
}}
__attribute__((constructor(101))) static void harness_watch(void) {{
  signal(14, harness_give_up);
  alarm({_SECONDS_OF_AN_ENDLESS_RUN});
}}
"""
# What makes each violation show.
_DETECTORS = {
    Violation.DEREF: _BAD_ACCESSES,
    Violation.MEMTRACK: _LEAKS.format(""),
    Violation.MEMCLEANUP: _LEAKS.format(":use_globals=0"),
    Violation.TERMINATION: _ENDLESS,
}


def harness(subject: Subject, run: Run, period: int = 0) -> str:
    """The run's last `period` inputs are repeated for ever."""
    assert isinstance(run.last, Error)
    readers: dict[str, set[int]] = {}
    for site in sorted(set(run.sites)):
        if (call := subject.inputs[site].call) is not None:
            readers.setdefault(call.function, set()).add(site)
    library = input_functions(each.name for each in subject.source.program.functions.values() if each.in_library)
    if library:
        readers.setdefault(LIBRARY_INPUT, set())
    parts = [_PRELUDE]
    if readers:
        wide = any(subject.inputs[site].high - subject.inputs[site].low >= 2**64 for site in set(run.sites))
        parts += [f"\ntypedef unsigned {'__int128' if wide else 'long long'} harness_value;\n", _STREAMS]
    parts += (_input_function(subject, name, sites, run, period) for name, sites in readers.items())
    parts += (text for name, text in _other_functions(subject) if name not in readers)
    parts.append(_DETECTORS.get(run.last.violation, ""))
    if (entry := subject.task.property.entry) != "main":
        parts.append(
            f"\nextern void {entry}();\n"
            f"__attribute__((constructor)) static void harness_start(void) {{ {entry}(); exit(0); }}\n"
            "__attribute__((weak)) int main(void) { return 0; }\n"
        )
    return "".join(parts) + (library and f"\n{library}")  # last, because it defines macros


def _other_functions(subject: Subject) -> Iterator[tuple[str, str]]:
    """Even code that no run reaches must link. So each such name in the text gets a weak definition."""
    errors = ("reach_error", "__VERIFIER_error", *subject.task.property.error_functions)
    texts = [decode(unit.source, unit.file) for unit in subject.source.units]
    names = [*subject.source.program.externals, *(word for text in texts for word in re.findall(r"[\w$]+", text))]
    for name in dict.fromkeys(names):
        start = f"\n__attribute__((weak)) void {name}"
        if name == "__VERIFIER_assume":
            yield name, f"{start}(int condition) {{ if (!condition) exit(0); }}\n"
        elif name in errors and name not in _IN_THE_C_LIBRARY:
            yield name, f'{start}(void) {{ dprintf(2, "{name}() is called\\n"); abort(); }}\n'
        elif name.startswith("__VERIFIER_") and name.isascii() and name not in subject.source.program.functions:
            yield name, f"{start}(void) {{ exit(0); }} /* the failing run does not call it */\n"


def _input_function(subject: Subject, name: str, sites: set[int], run: Run, period: int) -> str:
    """Each function has its own values, so the order in which gcc evaluates operands matters less."""
    values = list(compress(run.values, map(sites.__contains__, run.sites)))
    stem = len(values) - sum(site in sites for site in run.sites[len(run.sites) - period :])
    low = min((subject.inputs[site].low for site in sites), default=0)
    high = max((subject.inputs[site].high for site in sites), default=0)
    # The library's one function serves many ranges, so no conversion wraps its values.
    mask = -1 if name == LIBRARY_INPUT else (1 << (high - low).bit_length()) - 1
    parameters = "long long low, long long high" if name == LIBRARY_INPUT else "void"
    cycle = [Stretch(_FOR_EVER, lap, [0] * len(lap))] if (lap := values[stem:]) else []
    table: list[int] = []
    headers = []
    for stretch in (*stretches(values[:stem], mask), *cycle):
        headers.append(f"{{{stretch.length}, {len(stretch.starts)}, {len(table)}}}")
        table += [*stretch.starts, *stretch.steps]
    # The conversion to a signed type wraps by itself, but that to _Bool does not.
    value = "harness_next(&stream)" + (f" & {literal(mask)}" if low == 0 and len(table) < len(values) else "")
    kind = result_type(subject, name)
    returned = kind.name if isinstance(kind, Integer | Floating) else "long long"
    if isinstance(kind, Floating):
        entries = [f"{entry % 2**64:#x}" for entry in table]
        result = f"(union {{ harness_value bits; {returned} number; }}){{{value}}}.number"
    else:
        entries, result = list(map(literal, table)), f"({returned})({value})"
    return (
        f"\n{returned} {name}({parameters}) {{\n"
        f"  static const harness_value table[] = {{{_wrapped(entries)}}};\n"
        f"  static const struct stretch stretches[] = {{{_wrapped([*headers, '{0}'])}}};\n"
        "  static struct stream stream = {stretches, table, 0};\n"
        f"  return {result};\n"
        "}\n"
    )


def _wrapped(items: Sequence[str]) -> str:
    lines = range(0, len(items), _VALUES_PER_LINE)
    return ",\n    ".join(", ".join(items[first : first + _VALUES_PER_LINE]) for first in lines)
