"""Calling a function under gcc's sanitizers, on blocks that have no byte to spare."""

from __future__ import annotations

import hashlib
import re
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from devtools.contracts.memory import Address, Memory, NoValue, encoded, size
from diffy_svcomp.frontend.semantics import ctype

_FLAGS = ("-w", "-fsanitize=address,undefined", "-fno-sanitize=pointer-overflow", "-fno-sanitize-recover")
_SECONDS = 20
_WORD = ctype.Integer("long long", 8, True)
_PROGRAM = """\
#define main users_main
{source}
#undef main
extern long oracle_read(int, void *, unsigned long) __asm__("read");
extern long oracle_write(int, const void *, unsigned long) __asm__("write");
static long long oracle_word(void) {{
  long long word;
  if (oracle_read(0, &word, 8) != 8) __builtin_exit(0);
  return word;
}}
static char *oracle_blocks[64];
static void *oracle_pointer(void) {{
  char *block = oracle_blocks[oracle_word()];
  return block + oracle_word();
}}
int main(void) {{
  for (long long sizes[64];;) {{
    int count = oracle_word();
    for (int b = 0; b < count; b++) {{
      sizes[b] = oracle_word();
      oracle_read(0, oracle_blocks[b] = __builtin_malloc(sizes[b]), sizes[b]);
    }}
    {call}
    for (int b = 0; b < count; b++) {{
      oracle_write(1, oracle_blocks[b], sizes[b]);
      __builtin_free(oracle_blocks[b]);
    }}
  }}
}}
"""


class Call(NamedTuple):
    arguments: Sequence[int | Address]
    memory: Memory


class Return(NamedTuple):
    result: bytes
    memory: Memory


class Crash(Exception):
    """A call did not return."""


def compiled(source: str, name: str, kind: ctype.Function, original: Path, folder: Path) -> Path:
    """Texts that differ only in their comments share one program."""
    names = [f"oracle_{number}" for number, _ in enumerate(kind.parameters or ())]
    lines = [
        f"void *{own} = oracle_pointer();" if isinstance(each, ctype.Pointer) else f"long long {own} = oracle_word();"
        for own, each in zip(names, kind.parameters or (), strict=True)
    ]
    call = f"{name}({', '.join(names)});"
    returns = kind.result is not ctype.VOID
    lines.append(f"__auto_type oracle_r = {call} oracle_write(1, &oracle_r, sizeof oracle_r);" if returns else call)
    text = _PROGRAM.format(source=re.sub(r"(?s)/\*@.*?\*/|//@[^\n]*", " ", source), call=" ".join(lines))
    program = folder / hashlib.sha256(text.encode()).hexdigest()[:16]
    if not program.exists():
        command = ["gcc", *_FLAGS, f"-iquote{original.parent}", "-xc", "-", "-o", str(program)]
        if subprocess.run(command, input=text.encode(), capture_output=True, check=False).returncode:
            raise NoValue
    return program


def returns(program: Path, kind: ctype.Function, calls: Sequence[Call]) -> Iterator[Return]:
    """One for each call, up to a Crash."""
    feed = program.with_suffix(".in")  # a read from a pipe could be short
    feed.write_bytes(b"".join(part for call in calls for part in _encoded(call)))
    with feed.open("rb") as stream:
        try:
            run = subprocess.run([program], stdin=stream, capture_output=True, timeout=_SECONDS, check=False)
            output, complaint = run.stdout, run.stderr.decode(errors="replace")
        except subprocess.TimeoutExpired as timeout:
            output, complaint = timeout.stdout or b"", "it does not end"
    for call in calls:
        parts = []
        for length in (0 if kind.result is ctype.VOID else size(kind.result), *map(len, call.memory)):
            if len(output) < length:
                raise Crash(complaint[:300])
            parts.append(output[:length])
            output = output[length:]
        yield Return(parts[0], parts[1:])
    if complaint:
        raise Crash(complaint[:300])


def _encoded(call: Call) -> Iterator[bytes]:
    yield encoded(len(call.memory), _WORD)
    yield from (encoded(len(block), _WORD) + block for block in call.memory)
    for argument in call.arguments:
        words = [argument] if isinstance(argument, int) else [argument.block, argument.offset]
        yield from (encoded(word, _WORD) for word in words)
