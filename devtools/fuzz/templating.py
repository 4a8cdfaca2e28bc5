"""The fragments of C in the folder `templates`, and the filling of their slots.

A template starts with `=== TITLE`. Declarations follow, then `---`, then statements that may use the size `n`,
which is positive, and the input `x`.

| Slot | Stands for |
|---|---|
| `@` | a prefix that no other fragment's names have |
| `$T`, `$U`; `$F` | two integer types; a floating type. Each is the same throughout |
| `$I`; `$V`; `$R`; `$S` | an index below `n`; a small integer; a floating value; a string |

`{|a|b|}` is a choice of `a` or `b`.
"""

from __future__ import annotations

import re
from functools import cache
from pathlib import Path
from random import Random

from devtools.fuzz import dialect

SLOTS = {
    "I": ("0", "(n - 1)", "(n / 2)", "((x & 7) % n)"),
    "V": ("0", "1", "2", "7", "100", "n", "(x % 8)", "(x & 3)", "(n + 1)"),
    "R": ("0.1", "1.5f", "2.75", "1e3", "(n / 3.0)", "(x % 8 * 0.3f)", "0x1.8p-2"),
    "S": ('""', '"a"', '"ab1"', '"12"', '" -0x1f"', r'"\377b"'),
}
_TYPES = [kind for kind in dialect.TYPES if kind != "_Bool"]


@cache
def templates(*topics: str) -> tuple[str, ...]:
    texts = ((Path(__file__).parent / "templates" / f"{topic}.txt").read_text(encoding="utf-8") for topic in topics)
    return tuple(template for text in texts for template in re.split(r"(?m)^=== .*\n", text)[1:])


def filled(template: str, rng: Random, prefix: str) -> tuple[list[str], list[str]]:
    """The lines of its declarations, and of its statements."""
    fixed = {"T": rng.choice(_TYPES), "U": rng.choice(_TYPES), "F": rng.choice(("float", "double"))}
    text = re.sub(r"\{\|(.*?)\|\}", lambda choice: rng.choice(choice[1].split("|")), template)
    text = re.sub(r"\$(\w)", lambda slot: fixed.get(slot[1]) or rng.choice(SLOTS[slot[1]]), text)
    before, _, inside = text.replace("@", prefix).partition("---\n")
    return before.splitlines(), inside.strip().splitlines()
