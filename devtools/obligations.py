"""python -m devtools.obligations: taking any one obligation or side condition out of the kernel must fail a test.

Each weakening is made in a temporary copy of the package, against which the kernel's tests then run.
"""

from __future__ import annotations

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from random import Random

from devtools.obligations_list import KERNEL, Weakening, weakenings

_ROOT = Path(__file__).parent.parent
_TESTS = (
    "statements",
    "invariants",
    "induction",
    "syntax",
    "axioms",
    "annotations",
    "procedures",
    "recursion",
    "termination",
)
# Only for speed: the tests that are the likeliest to notice a change to a file.
_FIRST = {
    "execution.py": "invariants",
    "induction.py": "induction",
    "syntax.py": "syntax",
    "axioms.py": "axioms",
    "annotations.py": "annotations",
    "termination.py": "termination",
    "divergence.py": "termination",
}
_SECONDS = 300
_FALSE_CLAIM = "accepted a false claim"


class Copy:
    """The package and the kernel's tests, in a folder of their own."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        for tree in ("diffy_svcomp", "tests/kernel"):
            shutil.copytree(_ROOT / tree, folder / tree)
        for file in ("pyproject.toml", "tests/reference.py"):
            shutil.copy2(_ROOT / file, folder / file)

    def first_failure(self, first: str = _TESTS[0]) -> str | None:
        """The test and its message; None if all pass."""
        files = [f"tests/kernel/test_{name}.py" for name in dict.fromkeys((first, *_TESTS))]
        command = [sys.executable, "-m", "pytest", "-xq", "--tb=no", "--assert=plain", "-pno:cacheprovider", *files]
        # Without bytecode, because Python takes two files of one size, written in the same second, for the same.
        settings = {"PYTHONDONTWRITEBYTECODE": "1", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "COLUMNS": "300"}
        done = subprocess.run(
            command,
            cwd=self._folder,
            env=os.environ | settings,
            capture_output=True,
            text=True,
            timeout=_SECONDS,
            check=False,
        )
        failed = re.search(r"^FAILED \S+?::(.*)", done.stdout, re.MULTILINE)
        if done.returncode and not failed:
            raise RuntimeError(f"the tests did not run:\n{done.stdout}{done.stderr}")
        return failed[1] if failed else None

    @contextmanager
    def weakened(self, weakening: Weakening) -> Iterator[None]:
        path = self._folder / KERNEL / weakening.file
        original = path.read_text(encoding="utf-8")
        path.write_text(weakening.source, encoding="utf-8")
        try:
            yield
        finally:
            path.write_text(original, encoding="utf-8")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m devtools.obligations", description=__doc__.partition(": ")[2])
    parser.add_argument("--count", type=int, help="try only this many, chosen at random (default: all)")
    parser.add_argument("--seed", type=int, default=0, help="for that choice (default: %(default)s)")
    parser.add_argument("--match", default="", metavar="TEXT", help="try only those whose description has this text")
    return parser


def main(argv: Sequence[str]) -> int:
    """The status is 1 if a weakening went unnoticed."""
    parser = _parser()
    options = parser.parse_args(argv)
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        copy = Copy(Path(folder))
        chosen = [each for each in weakenings(Path(folder)) if options.match in each.description]
        if options.count is not None:
            chosen = Random(options.seed).sample(chosen, max(0, min(options.count, len(chosen))))
        if not chosen:
            parser.error("no weakening is chosen")
        if failure := copy.first_failure():
            parser.exit(2, f"A test fails with the kernel as it is: {failure}\n")
        for weakening in chosen:
            with copy.weakened(weakening):
                failure = copy.first_failure(_FIRST.get(weakening.file, _TESTS[0]))
            print(f"{weakening.description}\n    {failure or 'UNNOTICED'}", flush=True)
            if failure:
                counts[f"noticed: {_FALSE_CLAIM if _FALSE_CLAIM in failure else 'another failure'}"] += 1
    unnoticed = len(chosen) - counts.total()
    for what, number in (*sorted(counts.items()), ("unnoticed", unnoticed)):
        print(f"{number:8} {what}")
    return int(unnoticed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
