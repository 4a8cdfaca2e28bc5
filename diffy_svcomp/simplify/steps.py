"""How a loop seems to move its variables. This only guides guesses, so nothing here is trusted."""

from __future__ import annotations

from collections.abc import Mapping
from collections.abc import Set as AbstractSet

from diffy_svcomp.ir.program import (
    Block,
    Body,
    Exit,
    If,
    targets,
)
from diffy_svcomp.simplify.expressions import step_of
from diffy_svcomp.simplify.structure import ends_run

_MAX_PATHS = 16

Path = Mapping[str, int | None]  # what one way through a body adds to each variable; None: it does something else


def paths_through(body: Body, names: AbstractSet[str]) -> list[Path]:
    """What a few of the ways to the body's end do to these variables, apart from inner loops."""
    return _paths(body, [{}], {}, names)


def _paths(body: Body, paths: list[Path], exits: dict[int, list[Path]], names: AbstractSet[str]) -> list[Path]:
    """The ways through the body that continue the given ones. Those that jump are added to `exits`."""
    for statement in body:
        match statement:
            case If(_, then, otherwise):
                paths = _paths(then, paths, exits, names) + _paths(otherwise, paths, exits, names)
            case Block(label, inner):
                paths = _paths(inner, paths, exits, names) + exits.pop(label, [])
            case Exit(label):
                exits.setdefault(label, []).extend(paths)
                return []
            case _ if ends_run(statement):
                return []
            case _:
                effect = {name: step_of(statement) for name in targets(statement) if name in names}
                paths = [_then(path, effect) for path in paths] if effect else paths
                continue
        paths = list({frozenset(path.items()): path for path in paths}.values())[-_MAX_PATHS:]
    return paths


def _then(first: Path, second: Path) -> Path:
    both = dict(first)
    for name, step in second.items():
        before = first.get(name, 0)
        both[name] = None if before is None or step is None else before + step
    return both
