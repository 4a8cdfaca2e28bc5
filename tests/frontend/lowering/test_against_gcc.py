"""The lowered program observes the same values as the one that gcc compiles."""

from __future__ import annotations

import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path
from random import Random

import pytest

from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import Allocate, Input
from diffy_svcomp.ir.runs import Ending, Feed
from tests.frontend.lowering import generated
from tests.frontend.support import found, lowered

_NATIVE = 'int printf(const char *, ...);\nvoid observe(long long v) { printf("%lld\\n", v); }\n'
_RECORDED = "long long seen[100000]; int seen_count;\nvoid observe(long long v) { seen[seen_count++] = v; }\n"

pytestmark = [
    pytest.mark.skipif(shutil.which("gcc") is None, reason="gcc is the oracle, and is not installed"),
    pytest.mark.parametrize("lp64", [False, True], ids=["ILP32", "LP64"]),
]


def native_values(text: str, folder: Path, *, lp64: bool) -> list[int]:
    def compile_c(source: str) -> subprocess.CompletedProcess[str]:
        flags = ["-m64" if lp64 else "-m32", "-std=gnu11", "-w", "-fwrapv", "-fpermissive", "-msse2", "-mfpmath=sse"]
        command = ["gcc", *flags, "-x", "c", "-", "-o", folder / "native"]
        return subprocess.run(command, input=source, text=True, capture_output=True, check=False)

    compiled = compile_c(_NATIVE + text)
    if compiled.returncode and compile_c("#include <stdlib.h>\nint main(void) {}").returncode:
        pytest.skip("gcc cannot build for this data model")
    assert compiled.returncode == 0, compiled.stderr
    output = subprocess.run([folder / "native"], text=True, capture_output=True, check=True, timeout=20).stdout
    return [int(line) for line in output.split()]


def lowered_values(text: str, *, lp64: bool, wrapping: bool = False) -> list[int]:
    """They are the same whatever uninitialised memory holds."""
    program = lowered(_RECORDED + text, lp64=lp64, wrapping=wrapping)
    sites = [statement.site for statement in found(program, Input | Allocate)]
    seen = []
    for content in (0, 1):
        feeds = dict.fromkeys(sites, Feed((content,)))
        run, scalars, arrays = Interpreter(program).final_state(feeds, 1_000_000, Deadline.after(600))
        assert run.ending is Ending.FINISHED, run.last
        seen.append([arrays["seen"](number) for number in range(scalars.get("seen_count", 0))])
        if not run.uninitialised:
            break
    assert seen[0] == seen[-1]
    return seen[0]


@pytest.mark.parametrize("name", ["integers", "memory", "control", "calls", "bytes", "floats", "recursion"])
def test_written_programs(name: str, tmp_path: Path, *, lp64: bool) -> None:
    text = (Path(__file__).parent / f"{name}.c").read_text()
    expected = native_values(text, tmp_path, lp64=lp64)
    assert len(expected) > 50
    assert lowered_values(text, lp64=lp64) == expected


@pytest.mark.parametrize(("generate", "count"), [(generated.arithmetic, 8), (generated.control, 12)])
def test_generated_programs(generate: Callable[[Random, str], str], count: int, tmp_path: Path, *, lp64: bool) -> None:
    check_generated(generate, range(count * lp64, count * lp64 + count), tmp_path, lp64=lp64)


def check_generated(generate: Callable[[Random, str], str], seeds: range, folder: Path, *, lp64: bool) -> None:
    functions = {f"f{seed}": generate(Random(seed), f"f{seed}") for seed in seeds}
    header = "#include <stdlib.h>\n"
    calls = "".join(f"{name}();" for name in functions)
    expected = native_values(f"{header}{''.join(functions.values())} int main(void) {{ {calls} }}", folder, lp64=lp64)
    for name, function in functions.items():
        values = lowered_values(f"{header}{function} int main(void) {{ {name}(); }}", lp64=lp64, wrapping=True)
        assert values == expected[: len(values)], function
        del expected[: len(values)]
    assert not expected
