"""Finding tasks, and reading each with all its files so that it can run on any machine."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from diffy_svcomp.compare.records import Status
from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.syntax.preprocess import MAX_BYTES, MAX_INCLUDES
from diffy_svcomp.reading import decode, read_bytes
from diffy_svcomp.svcomp.properties import property_text
from diffy_svcomp.svcomp.tasks import DataModel, expectation, is_task_definition, read_task

TASK_FOLDER = "task"

# More than is included does no harm, so conditions are ignored. The second form finds `#define HEADER "x.h"`.
_QUOTED_HEADER = re.compile(r'\binclude\s*"([^"\n]+)"|"([^"\n]+\.h)"')


class Bundle(NamedTuple):
    """All that the verifier gets to see."""

    program: str  # one of the files
    files: Mapping[str, bytes]  # by relative path
    property_text: bytes | None
    data_model: DataModel
    linked: tuple[str, ...] = ()  # the other files that make up the program

    def unpack(self, folder: Path) -> Path:
        """Returns the program's path, relative to the folder."""
        for name, content in self.files.items():
            file = folder / TASK_FOLDER / name
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content)
        return Path(TASK_FOLDER, self.program)


class Task(NamedTuple):
    name: str
    expected: Status | None
    bundle: Bundle
    violation: str = ""  # the part of memory safety that it expects to be violated


class Collection(NamedTuple):
    tasks: list[Task]
    skipped: list[str]  # a reason for each file that is not among them


class _NotApplicable(Exception):
    pass


def collect(paths: Sequence[Path], property_file: Path | None = None) -> Collection:
    """A file that was named must be a task. A folder may hold other YAML files too."""
    named: dict[Path, bool] = {}
    for path in paths:
        for file in _expand(path):
            absolute = Path(os.path.realpath(file.parent), file.name)
            named[absolute] = named.get(absolute, False) or not os.path.isdir(path)
    root = os.path.commonpath([file.parent.parent for file in named])
    found = Collection([], [])
    for file, required in named.items():
        name = str(file.relative_to(root))
        try:
            found.tasks.append(_read(file, name, property_file))
        except _NotApplicable as reason:
            found.skipped.append(f"{name}: {reason}")
        except InputError as error:
            if required:
                raise
            found.skipped.append(str(error))
    if not found.tasks:
        raise InputError(f"no task to run; skipped {found.skipped[0]}")
    return found


def _expand(path: Path) -> list[Path]:
    if os.path.isdir(path):
        files = sorted(file for file in path.rglob("*") if is_task_definition(file) and file.is_file())
    else:
        files = list(_members(path)) if path.suffix.lower() == ".set" else [path]
    if not files:
        raise InputError("no task definition in it", str(path))
    return files


def _members(task_set: Path) -> Iterator[Path]:
    """A set has a pattern on each line, relative to itself, and `#` comments."""
    for number, line in enumerate(decode(read_bytes(task_set, MAX_BYTES), str(task_set)).split("\n"), 1):
        pattern = line.strip()
        if not pattern or pattern.startswith("#"):
            continue
        names = [pattern] if os.path.isfile(task_set.parent / pattern) else []
        if not names and pattern.isprintable():
            names = sorted(glob.glob(pattern, root_dir=task_set.parent, recursive=True))
        if not names:
            raise InputError(f"no file matches {pattern!r}", str(task_set), number)
        yield from (task_set.parent / name for name in names)


def _read(file: Path, name: str, property_file: Path | None) -> Task:
    task = read_task(file, property_file)
    if task.property.goal is None:
        raise _NotApplicable(f"the property {task.property.name} is not supported")
    if task.language != "C":
        raise _NotApplicable("it is not in C")
    expected = expectation(file, task.property) if is_task_definition(file) else None
    if expected is None and property_file is not None and is_task_definition(file):
        raise _NotApplicable(f"it expects no verdict for {property_file.name}")
    contents = _with_headers(task.programs)
    root = os.path.commonpath([os.path.dirname(place) for place in contents])
    first, *linked = (os.path.relpath(program, root) for program in task.programs)
    files = {os.path.relpath(place, root): content for place, content in contents.items()}
    formulas = property_text(task.property_file) if task.property_file else None
    bundle = Bundle(first, files, formulas, task.data_model, (*linked,))
    if expected is None:
        return Task(name, None, bundle)
    return Task(name, Status.TRUE if expected.holds else Status.FALSE, bundle, expected.violation)


def _with_headers(programs: Sequence[Path]) -> dict[str, bytes]:
    """The programs and the local files that they may include, by where their directives expect them."""
    contents: dict[str, bytes] = {}
    pending = [(os.path.abspath(program), program) for program in programs]  # where it will seem to be, and is
    while pending:
        place, file = pending.pop()
        if place in contents:
            continue
        if len(contents) > MAX_INCLUDES:
            raise InputError(f"the program is past the limit of {MAX_INCLUDES:,} includes", str(programs[0]))
        contents[place] = read_bytes(file, MAX_BYTES)
        for included, mentioned in _QUOTED_HEADER.findall(decode(contents[place], str(file))):
            name = included or mentioned
            if not os.path.isabs(name) and os.path.isfile(file.parent / name):
                pending.append((os.path.normpath(Path(place).parent / name), file.parent / name))
    return contents
