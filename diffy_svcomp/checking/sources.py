"""The files to check, each with its flags: from the command line, and from a compilation database."""

from __future__ import annotations

import os
import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from diffy_svcomp.errors import InputError
from diffy_svcomp.reading import decode, read_bytes

_MAX_DATABASE_BYTES = 256 * 2**20
_INCLUDE_FLAGS = ("-I", "-isystem", "-iquote", "-idirafter")
_CHANGE_THE_PROGRAM = ("-include", "-imacros", "-funsigned-char", "-fshort-enums", "-fpack-struct", "-fshort-wchar")


class SourceFile(NamedTuple):
    path: Path
    include_dirs: tuple[Path, ...]
    defines: tuple[str, ...]

    def flags(self) -> list[str]:
        return [
            *(f"-I{os.path.abspath(folder)}" for folder in self.include_dirs),
            *(f"-D{text}" for text in self.defines),
        ]


def source_files(
    paths: Sequence[Path], database: Path | None, include_dirs: Sequence[Path], defines: Sequence[str]
) -> list[SourceFile]:
    """With a database and no paths, all its C files. With both, the database gives the flags of those paths."""
    known: dict[str, _Entry] = {}
    for entry in () if database is None else _entries(database):
        known.setdefault(os.path.realpath(entry.file), entry)
    if not paths and not known:
        raise InputError("no C file to check; name one, or a compilation database with -p", str(database or ""))
    chosen = {os.path.realpath(path): path for path in paths} or {key: each.file for key, each in known.items()}
    files = []
    for key, path in chosen.items():
        own = _with_flags(known[key]) if key in known else SourceFile(path, (), ())
        files.append(SourceFile(path, (*include_dirs, *own.include_dirs), (*own.defines, *defines)))
    return files


class _Entry(NamedTuple):
    file: Path
    folder: Path
    words: Sequence[str]
    database: Path
    number: int


def _entries(database: Path) -> Iterator[_Entry]:
    import json

    path = database / "compile_commands.json" if database.is_dir() else database
    try:
        entries = json.loads(decode(read_bytes(path, _MAX_DATABASE_BYTES), str(path)))
    except json.JSONDecodeError as error:
        raise InputError(f"malformed JSON: {error.msg}", str(path), error.lineno, error.colno) from None
    except RecursionError:
        raise InputError("malformed JSON: it is past the nesting limit", str(path)) from None
    if not isinstance(entries, list):
        raise InputError("a compilation database must be a list of entries", str(path))
    for number, entry in enumerate(entries, 1):
        try:
            folder = path.parent / entry.get("directory", ".")
            file = folder / entry["file"]
            words = list.copy(entry["arguments"]) if "arguments" in entry else shlex.split(entry["command"] + "")
            if "\0" in "".join((str(file), *words)):
                raise ValueError
        except (AttributeError, KeyError, TypeError, ValueError):
            cause = f"entry {number} needs a file, and a command or a list of arguments"
            raise InputError(cause, str(path)) from None
        if file.suffix in (".c", ".i"):
            yield _Entry(Path(os.path.normpath(file)), folder, words[1:], path, number)


def _words(entry: _Entry) -> Iterator[str]:
    """`@FILE` stands for the words in that file."""
    for word in entry.words:
        if not word.startswith("@"):
            yield word
            continue
        path = entry.folder / word[1:]
        try:
            yield from shlex.split(decode(read_bytes(path, _MAX_DATABASE_BYTES), str(path)))
        except ValueError as error:
            raise InputError(f"malformed flags: {str(error).lower()}", str(path)) from None


def _with_flags(entry: _Entry) -> SourceFile:
    include_dirs: list[Path] = []
    defines: list[str] = []
    rest = _words(entry)
    for word in rest:
        if word.startswith(_CHANGE_THE_PROGRAM):
            raise InputError(f"entry {entry.number} has the flag {word}, which is not supported", str(entry.database))
        flag = next((flag for flag in (*_INCLUDE_FLAGS, "-D", "-U") if word.startswith(flag)), None)
        value = "" if flag is None else word.removeprefix(flag) or next(rest, "")
        if flag in _INCLUDE_FLAGS:
            include_dirs.append(entry.folder / value)
        elif flag == "-D":
            defines.append(value)
        elif flag == "-U":
            defines = [text for text in defines if text.partition("=")[0] != value]
    return SourceFile(entry.file, tuple(include_dirs), tuple(defines))
