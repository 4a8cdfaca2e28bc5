"""A digest of all that the check of a function depends on."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Mapping
from enum import Enum

from diffy_svcomp.checking.jobs import Job
from diffy_svcomp.frontend.acsl.contracts import Assigns
from diffy_svcomp.frontend.acsl.drivers import Plan
from diffy_svcomp.frontend.acsl.roots import Case, Lie
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.ir.program import Position
from diffy_svcomp.ir.records import Frozen


def digests(job: Job) -> tuple[str, str]:
    """Without the positions, which a proof does not depend on, and with them."""
    writer = _Writer()
    for part in _parts(job):
        writer.write(part)
    bare = hashlib.sha256("\0".join(writer.words).encode(errors="surrogateescape")).hexdigest()
    return bare, hashlib.sha256(repr((bare, writer.positions)).encode(errors="surrogateescape")).hexdigest()


def _parts(job: Job) -> Iterator[object]:
    if job.obstacle:
        yield job.item
        return
    if (subject := job.subject) is None:
        programs = [job.whole_program()[0]]
    else:
        apart: Case = dict.fromkeys(subject.roots, Lie.APART)
        plans = [Plan(apart, terminating=True, decreasing=subject.has_measure)]
        plans += [Plan(apart, modular=True)] * subject.calls_contracts
        programs = [subject.driver(plan).program for plan in plans]
        yield [claim.text for claim in subject.requires], subject.caveats()
        # What `assigns` allows may show in no check until the pointers alias.
        yield [(each.guard, each.locations) for each in subject.assigns if isinstance(each, Assigns)]
    yield from ((each, job.project.without_body(each), job.project.axioms_in(each)) for each in programs)


class _Writer:
    """What equals only itself is numbered in the order in which it is met."""

    def __init__(self) -> None:
        self.words: list[str] = []
        self.positions: list[Position] = []
        self._numbers: dict[object, int] = {}

    def write(self, root: object) -> None:
        pending = [root]
        while pending:
            value = pending.pop()
            if isinstance(value, Position):
                self.positions.append(value)
            elif value is None or isinstance(value, str | int | Enum):
                self.words.append(repr(_stable(value)))
            elif isinstance(value, tuple | list | Mapping):
                self.words.append(f"{type(value).__name__}{len(value)}")
                pending += reversed(list(value.items() if isinstance(value, Mapping) else value))
            elif isinstance(value, frozenset):
                pending.append(sorted(value))
            elif value in self._numbers:
                self.words.append(f"#{self._numbers[value]}")
            else:
                self._numbers[value] = len(self._numbers)
                self.words.append(type(value).__name__)
                pending.append(_fields(value))


def _stable(value: object) -> object:
    """The key of a logic function counts those that other functions have needed before."""
    return value.rpartition(":")[0] if isinstance(value, str) and ":logic:" in value else value


def _fields(value: object) -> list[object]:
    if isinstance(value, ctype.Record):
        return [value.tag, value.is_union, value.layout]
    if isinstance(value, tree.Loop):  # what is only visible from it does not matter
        return [each for name, each in vars(value).items() if name != "visible"]
    return list(vars(value).values()) if isinstance(value, Frozen) else []
