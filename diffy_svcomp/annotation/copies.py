"""The annotated copies. Each differs from its source only by the added comments and the white space after them."""

from __future__ import annotations

import hashlib
import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from diffy_svcomp.errors import InputError
from diffy_svcomp.reading import read_bytes
from diffy_svcomp.writing import write_whole

LIST, FORMAT_VERSION = ".diffy-svcomp-copies.json", 1
_MAX_BYTES = 256 * 2**20
_WIDTH, _LEAST_WIDTH = 110, 60
_BREAKS = re.compile(r"(?<=;) |(?<===>) |(?<=&&) |(?<=\|\|) |(?<=,) ")
_BOMS = (
    (b"\xff\xfe\0\0", "utf-32-le"),
    (b"\0\0\xfe\xff", "utf-32-be"),
    (b"\xff\xfe", "utf-16-le"),
    (b"\xfe\xff", "utf-16-be"),
)


class Insertion(NamedTuple):
    """One annotation, to stand before the loop or the function at a file's line and column."""

    spot: tuple[str, int, int]
    clauses: tuple[str, ...]
    joins: bool = False  # the spot is the first token, or the last semicolon, of an annotation that is there


class Folder:
    """The files keep their places relative to each other, so that their includes still find them.

    A copy can bear no mark, so the folder has a list of those that we wrote. No other file is replaced.
    """

    def __init__(self, path: Path, texts: Mapping[str, bytes]) -> None:
        self._list, self._texts = path / LIST, {os.path.abspath(source): text for source, text in texts.items()}
        root = os.path.commonpath([os.path.dirname(source) for source in self._texts])
        self._names = {source: os.path.relpath(source, root) for source in self._texts}
        self._written = _listed(self._list)
        if os.path.lexists(path) and not path.is_dir():
            raise InputError("--annotate needs a folder, and this is none", str(path))
        self._check()

    def _check(self) -> None:
        originals = {_identity(source): source for source in self._texts}
        for source, name in self._names.items():
            copy = self._list.parent / name
            if (identity := _identity(copy)) is None:
                continue
            if identity in originals:
                cause = f"the annotated copy would overwrite the source {originals[identity]}; name another folder"
                raise InputError(cause, str(copy))
            if _digest(read_bytes(copy, _MAX_BYTES)) not in (self._written.get(name), _digest(self._texts[source])):
                raise InputError(
                    "this is no annotated copy as we wrote it; remove it, or name another folder", str(copy)
                )

    def write(self, insertions: Iterable[Insertion]) -> tuple[list[str], list[str]]:
        """The files, and warnings."""
        self._check()  # much time may have passed
        wanted: dict[str, dict[tuple[int, int], Insertion]] = {}
        for each in insertions:
            wanted.setdefault(os.path.abspath(each.spot[0]), {})[each.spot[1:]] = each
        files, warnings = list[str](), list[str]()
        try:
            for source, name in self._names.items():
                content, refused = annotated(self._texts[source], wanted.get(source, {}))
                warnings += (f"{name}:{line}: a macro makes this code, so it is not annotated" for line in refused)
                _write(self._list.parent / name, content)
                self._written[name] = _digest(content)
                files.append(str(self._list.parent / name))
        finally:
            if files:
                _write(self._list, json.dumps({"format_version": FORMAT_VERSION, "sha256": self._written}).encode())
        return files, warnings


def _listed(path: Path) -> dict[str, str]:
    with suppress(InputError, ValueError, KeyError, TypeError, RecursionError):
        document = json.loads(read_bytes(path, _MAX_BYTES))
        if document["format_version"] == FORMAT_VERSION:
            return dict(document["sha256"])
    return {}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _identity(path: str | Path) -> tuple[int, int] | None:
    """The same through any link. A folder that does not exist yet may be left again with `..`."""
    try:
        status = os.stat(os.path.realpath(path))
    except OSError:
        return None
    return status.st_dev, status.st_ino


def _write(path: Path, content: bytes) -> None:
    try:
        write_whole(path, content)
    except OSError as error:
        raise InputError(f"cannot write the annotated copy: {error.strerror}", str(path)) from error


def annotated(source: bytes, annotations: Mapping[tuple[int, int], Insertion]) -> tuple[bytes, list[int]]:
    """With an insertion for each line and column. It also gives the lines at which no comment could stand."""
    encoding = next((name for mark, name in _BOMS if source.startswith(mark)), "utf-8")
    text = source.decode(encoding, "surrogateescape" if encoding == "utf-8" else "strict")
    mark = "\ufeff" * text.startswith("\ufeff")
    lines = re.findall(r"[^\r\n]*(?:\r\n?|\n|\Z)", text.removeprefix(mark))
    newline, refused = next(iter(re.findall(r"\r\n?|\n", text)), "\n"), []
    for (line, column), (_, clauses, joins) in sorted(annotations.items(), reverse=True):
        before, after = lines[line - 1][: column - 1], lines[line - 1][column - 1 :]
        if joins:
            margin = re.match(r"(\s|/?[/*]?@)*", before)
            gap = " " if "//@" in before else newline + _blank(margin[0] if margin else "")
            is_last = after.startswith(";")
            added = gap.join(("", *clauses) if is_last else (*clauses, ""))
            lines[line - 1] = before + after[:is_last] + added + after[is_last:]
        elif not clauses[0].startswith("loop") or re.match(r"(for|while|do)\b", after):
            lines[line - 1] = before + _comment(clauses, _blank(before)).replace("\n", newline) + after
        else:
            refused.append(line)
    return (mark + "".join(lines)).encode(encoding, "surrogateescape" if encoding == "utf-8" else "strict"), refused


def _blank(text: str) -> str:
    return re.sub(r"[^\t]", " ", text)


def _comment(clauses: Sequence[str], indent: str) -> str:
    width = max(_LEAST_WIDTH, _WIDTH - len(indent.expandtabs()))
    lines = [line for clause in clauses for line in _broken(clause.replace("*/", "* /").replace("/*", "/ *"), width)]
    return "/*@ " + f"\n{indent}    ".join(lines) + f"\n{indent}*/\n{indent}"


def _broken(clause: str, width: int) -> list[str]:
    """Lines break outside brackets only."""
    pieces: list[str] = []
    for piece in _BREAKS.split(clause):
        if pieces and sum(map(pieces[-1].count, "([")) > sum(map(pieces[-1].count, ")]")):
            pieces[-1] += " " + piece
        else:
            pieces.append(piece)
    lines = pieces[:1]
    for piece in pieces[1:]:
        if len(lines[-1]) + len(piece) < width - 4:
            lines[-1] += " " + piece
        else:
            lines.append("  " + piece)
    return lines
