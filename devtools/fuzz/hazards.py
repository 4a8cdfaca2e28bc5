"""Programs for memory safety, clean-up and termination, with or without a fault that needs a particular size.

In their templates, `<<sound##faulty>>` is a place where a fault can be planted, and `$K` is the condition on
the size under which it shows.
"""

from __future__ import annotations

import re
from random import Random
from typing import NamedTuple

from devtools.fuzz import dialect
from devtools.fuzz.templating import filled, templates

_TOPICS = {"valid-memsafety": ("accesses", "leaks"), "valid-memcleanup": ("leaks",), "termination": ("loops",)}
GOALS = tuple(_TOPICS)
_SIZES = (2, 3, 4, 5, 7, 9, 12, 17, 40, 131, 377)
_PLACE = re.compile(r"<<(.*?)##(.*?)>>")


class Hazard(NamedTuple):
    text: str
    sizes: tuple[int, ...]  # worth running at; the first input is the size


def hazard(rng: Random, goal: str, *, faulty: bool) -> Hazard:
    """A sound program may hold a fault too, at a size that it has ruled out."""
    size, limit = rng.choice(_SIZES), rng.choice((1000, 100000))
    trigger = rng.choice((f"n == {size}", f"n == {size}", f"n >= {size}", f"n % {size + 1} == {size}"))
    is_planted = faulty or rng.random() < 0.25
    guard = f"n < 1 || n > {limit}" + (f" || {trigger}" if is_planted and not faulty else "")
    outer, main = ["long long sink;"], [f"int n = {dialect.read('int')};", f"if ({guard}) return 0;"]
    main.append(f"int x = {dialect.read('short')};")
    count = rng.choice((1, 1, 1, 2))
    culprit = rng.randrange(count)
    for number in range(count):
        text = _planted(rng.choice(templates(*_TOPICS[goal])), rng, has_fault=is_planted and number == culprit)
        before, inside = filled(text.replace("$K", trigger), rng, f"r{number}_")
        outer += [*before, f"void routine{number}(int n, int x) {{", *(f"  {line}" for line in inside), "}"]
        main.append(f"routine{number}(n, x);")
    return Hazard(dialect.program(outer, main), tuple(sorted({1, 2, size - 1, size, size + 1})))


def _planted(text: str, rng: Random, *, has_fault: bool) -> str:
    chosen = rng.choice(list(_PLACE.finditer(text))).start() if has_fault else None
    return _PLACE.sub(lambda place: place[2 if place.start() == chosen else 1], text)
