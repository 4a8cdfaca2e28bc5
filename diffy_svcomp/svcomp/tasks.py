"""Task definitions: which program to check, for which property, under which data model."""

from __future__ import annotations

import os
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from diffy_svcomp.errors import InputError
from diffy_svcomp.reading import decode, read_bytes
from diffy_svcomp.svcomp import document
from diffy_svcomp.svcomp.document import Node
from diffy_svcomp.svcomp.properties import DEFAULT_PROPERTY, Goal, Property, read_property

_VERSIONS = ("0.1", "1.0", "2.0", "2.1")
_BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


class DataModel(StrEnum):
    ILP32 = "ILP32"
    LP64 = "LP64"

    @classmethod
    def named(cls, name: str, file: str = "", line: int = 0) -> DataModel:
        """Spacing and letter case do not matter."""
        try:
            return cls("".join(name.split()).upper())
        except ValueError:
            raise InputError(f"unknown data model {name!r}: choose ILP32 or LP64", file, line) from None


class Task(NamedTuple):
    programs: tuple[Path, ...]
    property: Property
    property_file: Path | None  # None for the default property
    data_model: DataModel
    language: str = "C"


class Expectation(NamedTuple):
    holds: bool
    violation: str  # the part of memory safety that is violated, if the task names one


def is_task_definition(path: Path) -> bool:
    return path.suffix.lower() in (".yml", ".yaml")


def read_task(path: Path, property_file: Path | None = None) -> Task:
    """A task definition or a bare program.

    Without a `property_file`, it is the definition's unreach-call, else the next in the order of `Goal`.
    """
    definition = _Definition(path) if is_task_definition(path) else None
    if property_file is not None:
        goal = read_property(property_file)
    elif definition is not None and definition.properties():
        goal, property_file = definition.preferred_property()
    else:
        goal = DEFAULT_PROPERTY
    if definition is None:
        return Task((path,), goal, property_file, DataModel.ILP32)
    model, language = definition.option("data_model", "ILP32"), definition.option("language", "C")
    data_model = DataModel.named(definition.text(model), str(path), model.line)
    return Task(definition.programs(), goal, property_file, data_model, definition.text(language).strip().upper())


def expectation(path: Path, wanted: Property) -> Expectation | None:
    """What a task definition expects for a property. For scoring only: the verifier must not look."""
    definition = _Definition(path)
    for entry in definition.properties():
        fields = definition.mapping(entry, "a property")
        expected, part = fields.get("expected_verdict"), fields.get("subproperty")
        if expected is not None and read_property(definition.property_file(entry)) == wanted:
            verdict = _BOOLEANS.get(definition.text(expected).strip().lower())
            if verdict is None:
                raise definition.error("expected_verdict must be true or false", expected)
            return Expectation(verdict, definition.text(part).strip() if part and not verdict else "")
    return None


class _Definition:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._root = document.load(decode(read_bytes(path, document.MAX_BYTES), str(path)), str(path))
        self._fields = self.mapping(self._root, "a task definition")
        version = self.field(self._root, "format_version")
        if self.text(version).strip() not in _VERSIONS:
            raise self.error(f"format_version must be one of {', '.join(_VERSIONS)}", version)

    def error(self, cause: str, node: Node) -> InputError:
        return InputError(cause, str(self._path), node.line)

    def mapping(self, node: Node, what: str) -> dict[str, Node]:
        if not isinstance(node.value, dict):
            raise self.error(f"{what} must be a mapping of keys to values", node)
        return node.value

    def text(self, node: Node) -> str:
        if not isinstance(node.value, str):
            raise self.error("expected one value, not a list or a mapping", node)
        return node.value

    def field(self, node: Node, key: str) -> Node:
        value = self.mapping(node, f"the entry with {key}").get(key)
        if value is None or not value.value:
            raise self.error(f"{key} is missing", value or node)
        return value

    def option(self, key: str, default: str) -> Node:
        if key in self._fields:
            raise self.error(f"{key} belongs under options", self._fields[key])
        options = self._fields.get("options")
        entries = options.value if options is not None and isinstance(options.value, dict) else {}
        # A misspelt key would silently give the default, so case, spaces and dashes do not matter.
        spelt = (node for name, node in entries.items() if "_".join(name.lower().replace("-", " ").split()) == key)
        return next(spelt, Node(default, self._root.line))

    def programs(self) -> tuple[Path, ...]:
        patterns = self.field(self._root, "input_files")
        listed = patterns.value if isinstance(patterns.value, list) else [patterns]
        files = dict.fromkeys(file for pattern in listed for file in self._matches(pattern))
        witness = self.text(self.option("witness_input_file", ""))
        programs = tuple(file for file in files if not witness or file != self._path.parent / witness)
        if not programs:
            raise self.error("input_files names no program", patterns)
        return programs

    def properties(self) -> list[Node]:
        listed = self._fields.get("properties")
        if listed is None or not listed.value:
            return []
        if not isinstance(listed.value, list):
            raise self.error("properties must be a list", listed)
        return listed.value

    def property_file(self, entry: Node) -> Path:
        pattern = self.field(entry, "property_file")
        first, *others = self._matches(pattern)
        if others:
            raise self.error(f"{pattern.value} matches more than one file", pattern)
        return first

    def preferred_property(self) -> tuple[Property, Path]:
        found = []
        failure = None
        for entry in self.properties():
            try:
                file = self.property_file(entry)
                found.append((read_property(file), file))
            except InputError as error:
                failure = failure or error
            else:
                if found[-1][0].goal is Goal.UNREACH_CALL:
                    return found[-1]
        if failure:  # it might have been the one to prefer
            raise failure
        return min(found, key=lambda candidate: [*Goal, None].index(candidate[0].goal))

    def _matches(self, node: Node) -> list[Path]:
        pattern, folder = self.text(node), self._path.parent
        if os.path.isfile(folder / pattern):
            return [folder / pattern]
        import glob

        names = sorted(glob.glob(pattern, root_dir=folder)) if pattern.isprintable() else []
        if not names:
            raise self.error(f"no file matches {pattern!r}", node)
        return [folder / name for name in names]
