"""The YAML witness format: version 2.0, or 2.1 for what termination needs."""

from __future__ import annotations

import os
import re
import uuid
from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum
from typing import Any, NamedTuple

import yaml

from diffy_svcomp import __version__
from diffy_svcomp.ir.program import Position, Violation
from diffy_svcomp.svcomp.properties import FORMULAS
from diffy_svcomp.witness.metadata import PRODUCER, Metadata

_ITEM = "\n  - "  # what starts each item of the content, and nothing else
_DIGITS = "0123456789"


class Kind(StrEnum):
    ASSUMPTION = "assumption"
    BRANCHING = "branching"
    FUNCTION_RETURN = "function_return"
    TARGET = "target"


class Waypoint(NamedTuple):
    """Each is a segment of its own."""

    kind: Kind
    position: Position
    constraint: str = ""
    in_cycle: bool = False


class _Quoted(NamedTuple):
    """Text that no version of YAML may take for a number or a date."""

    text: str


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    def represent_data(self, data: object) -> yaml.Node:
        if not isinstance(data, _Quoted):
            return super().represent_data(data)  # type: ignore[no-any-return]
        text = data.text if data.text.isascii() else re.sub("[\ud800-\udfff]", "\ufffd", data.text)
        return yaml.ScalarNode("tag:yaml.org,2002:str", text, style='"')


def violation_sequence(about: Metadata, waypoints: Sequence[Waypoint], notes: Sequence[str]) -> str:
    """PyYAML needs 10 s for 100,000 waypoints. So it writes once those that differ only in their last digits."""
    shapes = {waypoint: _shape(waypoint) for waypoint in waypoints}
    distinct = list(dict.fromkeys(shapes.values()))
    content = [{"segment": [{"waypoint": dict(_fields(about, shape))}]} for shape in distinct]
    head, *items = _document("violation_sequence", about, content, notes).rstrip("\n").split(_ITEM)
    written = dict(zip(distinct, items, strict=True))
    texts = {waypoint: _with_digits(written[shape], shape, waypoint) for waypoint, shape in shapes.items()}
    return _ITEM.join([head, *map(texts.__getitem__, waypoints)]) + "\n"


def invariant_set(about: Metadata, invariants: Mapping[Position, str]) -> str:
    kind, language = "loop_invariant", "c_expression"
    if _is_termination(about):
        kind, language = "loop_transition_invariant", "ext_c_expression"
    content = [
        {"invariant": {"type": kind, "location": _location(about, at), "value": _Quoted(text), "format": language}}
        for at, text in invariants.items()
    ]
    return _document("invariant_set", about, content, ())


def _shape(waypoint: Waypoint) -> Waypoint:
    stem = waypoint.constraint.rstrip(_DIGITS)
    return waypoint if stem == waypoint.constraint else waypoint._replace(constraint=stem + "0")


def _with_digits(item: str, shape: Waypoint, waypoint: Waypoint) -> str:
    if shape == waypoint:
        return item
    before, _, after = item.rpartition('0"')
    return f'{before}{waypoint.constraint[len(shape.constraint) - 1 :]}"{after}'


def _is_termination(about: Metadata) -> bool:
    return FORMULAS[Violation.TERMINATION][1] in about.formulas


def _fields(about: Metadata, waypoint: Waypoint) -> Iterator[tuple[str, Any]]:
    yield "type", waypoint.kind.value
    yield "action", "cycle" if waypoint.in_cycle else "follow"
    yield "location", _location(about, waypoint.position)
    value = _Quoted(waypoint.constraint)
    match waypoint.kind:
        case Kind.BRANCHING:
            yield "constraint", {"value": value}
        case Kind.ASSUMPTION:
            yield "constraint", {"value": value, "format": "c_expression"}
        case Kind.FUNCTION_RETURN:
            yield (
                "constraint",
                {"value": value, "format": "ext_c_expression" if _is_termination(about) else "acsl_expression"},
            )


def _name(about: Metadata, path: str) -> _Quoted:
    """Without its folder, unless that tells two files apart."""
    is_ambiguous = len(set(map(os.path.basename, about.hashes))) < len(about.hashes)
    return _Quoted(path if is_ambiguous else os.path.basename(path))


def _location(about: Metadata, position: Position) -> dict[str, Any]:
    line, column, function, file = position
    place = {"file_name": _name(about, file or next(iter(about.hashes))), "line": line, "column": column}
    return place | {"function": _Quoted(function)} if function else place


def _document(entry_type: str, about: Metadata, content: Sequence[object], notes: Sequence[str]) -> str:
    producer = {"name": PRODUCER, "version": _Quoted(__version__)}
    metadata = {
        "format_version": _Quoted("2.1" if _is_termination(about) else "2.0"),
        "uuid": _Quoted(str(uuid.uuid4())),
        "creation_time": _Quoted(about.created),
        "producer": producer | {"description": _Quoted("; ".join(notes))} if notes else producer,
        "task": {
            "input_files": [_name(about, path) for path in about.hashes],
            "input_file_hashes": {_name(about, path): _Quoted(digest) for path, digest in about.hashes.items()},
            "specification": _Quoted(" && ".join(about.formulas)),
            "data_model": about.data_model.value,
            "language": "C",
        },
    }
    entry = {"entry_type": entry_type, "metadata": metadata, "content": content}
    return yaml.dump(
        [entry], Dumper=_Dumper, sort_keys=False, default_flow_style=False, allow_unicode=True, width=2**30
    )
