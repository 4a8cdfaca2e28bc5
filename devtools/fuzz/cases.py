"""Seeded streams of programs to check."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import count
from pathlib import Path
from random import Random

from devtools.fuzz.findings import Case
from devtools.fuzz.idioms import idiomatic
from devtools.fuzz.medley import medley
from devtools.fuzz.mutation import mutate
from devtools.fuzz.native import BATCH, without_directives
from devtools.fuzz.shapes import task_like


def generated(first_seed: int) -> Iterator[Case]:
    """Each depends on its own seed alone."""
    for seed in count(first_seed):
        rng = Random(seed)
        generate = medley if rng.random() < 0.25 else task_like
        text = generate(rng)
        if generate is task_like and rng.random() < 0.3:
            text = mutate(text, rng)
        yield Case(f"{generate.__name__}-{seed}", text, lp64=seed // BATCH % 4 == 3)


def idioms(first_seed: int) -> Iterator[Case]:
    for seed in count(first_seed):
        yield Case(f"idioms-{seed}", idiomatic(Random(seed)), lp64=seed // BATCH % 2 == 1)


def given(paths: Iterable[Path], seed: int) -> Iterator[Case]:
    """C files, and those in folders, shuffled. A name that ends in -lp64 sets the data model."""
    files = sorted(file for path in paths for file in (path.rglob("*.[ci]") if path.is_dir() else (path,)))
    files = [file for file in files if file.suffix == ".i" or file.with_suffix(".i") not in files]
    for file in Random(seed).sample(files, len(files)):
        yield Case(file.stem, without_directives(file), lp64=file.stem.endswith("-lp64"))


def mutants(originals: Iterable[Case], is_proved: Callable[[Case], bool], seed: int, each: int) -> Iterator[Case]:
    """Up to `each` different ones of every original that is proved."""
    for original in filter(is_proved, originals):
        rng = Random(f"{seed} {original.name}")
        for number, text in enumerate(dict.fromkeys(mutate(original.text, rng) for _ in range(each))):
            yield original._replace(name=f"{original.name}-mutant-{number}", text=text)
