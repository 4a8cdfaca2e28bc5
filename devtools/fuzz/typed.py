"""The typed tree by itself against gcc: layouts, constants, initialisers and the types of expressions."""

from __future__ import annotations

import re
import subprocess
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from random import Random

from devtools.fuzz.findings import Case, Finding, Problem
from devtools.fuzz.probes import probe_lines
from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.semantics.constants import folded_value
from diffy_svcomp.frontend.semantics.ctype import Array, Member, constant_size
from diffy_svcomp.frontend.semantics.program import elaborate
from diffy_svcomp.frontend.semantics.tree import Initialiser, Symbol
from diffy_svcomp.frontend.syntax.parse import parse_text

_PROBE = "/**/"
_SHOW = r"""int printf(const char *, ...);
void show(int line, const void *object, int size) {
  printf("%d ", line);
  for (int i = 0; i < size; i++) printf("%02x", ((const unsigned char *)object)[i]);
  printf(".\n");
}"""


def against_gcc(seed: int, folder: Path, counts: Counter[str]) -> Iterator[Finding]:
    """One file of probes. Odd seeds are for LP64."""
    lp64 = seed % 2 == 1
    lines = probe_lines(Random(seed))
    expected = _native_images(lines, folder, lp64=lp64)
    counts["files" if expected else "files that gcc rejects"] += 1

    def finding(problem: Problem, line: int, detail: str) -> Finding:
        text = "\n".join(each for n, each in enumerate(lines) if n == line or not each.startswith(_PROBE))
        return Finding(problem, Case(f"probe-{seed}-{line}", text, lp64), f"{lines[line][:300]}: {detail}")

    while expected:
        try:
            images = _our_images(lines, lp64=lp64)
            break
        except InputError as error:
            line = error.line - 1
            yield finding(Problem.CRASH, line, error.cause)
            if not lines[line].startswith(_PROBE):
                return
            lines[line] = ""
            del expected[line]
    for line, image in expected.items():
        if line not in images:
            counts["probes that are not modelled"] += 1
        elif images[line] == image:
            counts["probes that agree"] += 1
        else:
            yield finding(Problem.TYPED, line, f"we have {images[line].hex()}, and gcc {image.hex()}")


def _probes(lines: list[str]) -> list[int]:
    return [number for number, line in enumerate(lines) if line.startswith(_PROBE)]


def _native_images(lines: list[str], folder: Path, *, lp64: bool) -> dict[int, bytes]:
    """Blanks the lines that gcc rejects. With SSE, it computes constants in their own types, as we do."""
    flags = ["-m64" if lp64 else "-m32", "-msse2", "-mfpmath=sse", "-w", "-fno-diagnostics-show-caret"]
    while True:
        calls = "".join(f"show({n}, &probe{n}, sizeof probe{n});\n" for n in _probes(lines))
        text = "\n".join((*lines, _SHOW, f"int function(int x) {{ return x; }} int main(void) {{\n{calls}}}"))
        command = ["gcc", *flags, "-x", "c", "-", "-o", str(folder / "probes")]
        compiled = subprocess.run(command, input=text, text=True, capture_output=True, check=False)
        if compiled.returncode == 0:
            break
        rejected = {int(line) - 1 for line in re.findall(r"^<stdin>:(\d+):.*error", compiled.stderr, re.MULTILINE)}
        if not any(number < len(lines) and lines[number] for number in rejected):
            return {}  # some errors in initialisers come without their line
        lines[:] = ["" if number in rejected else line for number, line in enumerate(lines)]
    output = subprocess.run([folder / "probes"], text=True, capture_output=True, check=True).stdout
    return {int(line): bytes.fromhex(image[:-1]) for line, image in map(str.split, output.splitlines())}


def _our_images(lines: list[str], *, lp64: bool) -> dict[int, bytes]:
    uses = "".join(f"&probe{number};" for number in _probes(lines))
    unit = parse_text("\n".join((*lines, f"int main(void) {{ {uses} }}")), lp64=lp64)
    images = {}
    for symbol, initialiser in elaborate([unit], lp64=lp64, roots=["main"]).statics.items():
        if symbol.name.startswith("probe") and initialiser and (image := _image(symbol, initialiser)) is not None:
            images[int(symbol.name.removeprefix("probe"))] = image
    return images


def _image(symbol: Symbol, initialiser: Initialiser) -> bytes | None:
    """None if a part has no value that we can compute."""
    whole = 0
    for path, expression in initialiser.parts:
        kind, bit, width = symbol.type, 0, None
        for step in path:
            if isinstance(step, Member):
                kind, bit = step.type, bit + 8 * step.offset
                if step.bits:
                    bit, width = bit + step.bits.start, step.bits.width
            else:
                assert isinstance(kind, Array)
                kind = kind.element
                bit += 8 * step * (constant_size(kind) or 0)
        if (value := folded_value(expression, {})) is None:
            return None
        whole |= value % (1 << (width or 8 * (constant_size(kind) or 0))) << bit
    return whole.to_bytes(constant_size(symbol.type) or 0, "little")
