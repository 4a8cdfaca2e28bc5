"""The strict reading of the witnesses in one output folder."""

from __future__ import annotations

import os
import re
import resource
import subprocess
from functools import cache, partial
from pathlib import Path
from typing import Any

import yaml

from devtools.witnesses.automaton import walk
from devtools.witnesses.instrument import Instrumented, instrument
from devtools.witnesses.text import Rejected

_RUNTIME = Path(__file__).with_name("runtime.c")
_HOSTILITIES = range(5)
_SECONDS = 60


def follow(program: Path, folder: Path) -> None:
    """Raises Rejected unless the waypoints hold of the harness's run, and lead to the target whatever else is input."""
    entry = _load((folder / "witness.yml").read_text())
    task = entry["metadata"]["task"]
    built = instrument(program.read_text(errors="surrogateescape"), entry)
    (folder / "steps").write_text(built.table)
    (folder / "followed.c").write_text(
        re.sub(r"(?m)^#\s*(line )?(?!1$)\d.*", "", built.source), errors="surrogateescape"
    )
    flags = ["-w", "-m64"] if task["data_model"] == "LP64" else ["-w", "-m32", "-msse2", "-mfpmath=sse"]
    flags += ["-ftrivial-auto-var-init=pattern", f"-I{program.parent.resolve()}"]
    if "overflow" in task["specification"]:
        flags += ["-fsanitize=signed-integer-overflow,shift-base", "-fno-sanitize-recover"]
    command = ["gcc", *flags, "followed.c", "harness.c", str(_RUNTIME), "-lm", "-o", "followed"]
    compiled = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if compiled.returncode:
        raise Rejected(f"the program does not compile with the waypoints: {compiled.stderr[:300]}")
    _run(folder, built, "with the harness's inputs", WITNESS_INPUTS="inputs")
    for hostility in _HOSTILITIES:
        _run(folder, built, f"with hostile inputs ({hostility})", WITNESS_HOSTILE=str(hostility))
    if (folder / "witness.graphml").exists():
        with (folder / "inputs").open() as inputs:
            walk(folder / "witness.graphml", inputs)


def _load(text: str) -> Any:
    """Segments that repeat are parsed once, or a long witness would take minutes."""
    parse = cache(partial(yaml.load, Loader=yaml.CSafeLoader))
    head, *segments = re.split(r"\n(?=  - segment:)", text)
    return parse(head)[0] | {"content": [parse(segment)[0] for segment in segments]}


def _run(folder: Path, built: Instrumented, how: str, **settings: str) -> None:
    environment = os.environ | settings | {"WITNESS_STEPS": "steps", "MALLOC_PERTURB_": "85"}
    try:
        finished = subprocess.run(
            "./followed",
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            timeout=_SECONDS,
            preexec_fn=_widen_stack,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise Rejected(f"{how}, the run does not end") from None
    output = finished.stderr.decode(errors="replace")
    outcome = output.rstrip().rpartition("\n")[2] or f"exit status {finished.returncode}"
    if built.target_lines:
        overflow = re.search(r"followed\.c:(\d+):\d+: runtime error", output)
        is_confirmed = overflow is not None and int(overflow[1]) in built.target_lines and "aborted at" in outcome
    else:
        is_confirmed = bool(re.search("(reached|cycled) at", outcome)) or (
            "Assertion" in output and "aborted at" in outcome
        )
    if not is_confirmed:
        raise Rejected(f"{how}: {outcome}")


def _widen_stack() -> None:
    hard = resource.getrlimit(resource.RLIMIT_STACK)[1]
    resource.setrlimit(resource.RLIMIT_STACK, (2**30 if hard == resource.RLIM_INFINITY else hard, hard))
