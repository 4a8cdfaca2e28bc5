"""YAML as a tree of strings, each with its line.

Loading PyYAML takes a tenth of a typical verification. So a file in the plain block style of the
competition's tasks is read here, and everything else, errors included, is left to PyYAML.
"""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from diffy_svcomp.errors import InputError

MAX_BYTES = 50_000
MAX_NODES = 20_000  # once aliases are expanded
MAX_DEPTH = 50

_PLAIN_LINE = r"( *)(- )?(?:([a-z_]{1,40}):(?: +|$))?(?:'([ -&(-~]*)'|([\w./][-\w./*]*))? *"
_TAB_WIDTHS = (2, 4, 8)


class Node(NamedTuple):
    value: str | list[Node] | dict[str, Node]  # a null is the empty string
    line: int


class _Line(NamedTuple):
    number: int
    indent: int
    dash: bool
    key: str | None
    scalar: str | None


class _NotPlain(Exception):
    pass


def load(text: str, file: str) -> Node:
    return load_plain(text) or load_any(text, file)


def load_plain(text: str) -> Node | None:
    """None unless the text is one mapping in block style with simple scalars."""
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if line.isascii() and line.isprintable() and line.lstrip(" ")[:1] in ("", "#"):
            continue
        found = re.fullmatch(_PLAIN_LINE, line, re.ASCII) if len(line) < 200 else None
        if not found or (found[5] or "").lower() == "null":
            return None
        lines.append(_Line(number, len(found[1]), bool(found[2]), found[3], found[5] or found[4]))
    lines.reverse()
    try:
        root = _mapping(lines, 0, 0) if lines and lines[-1].indent == 0 and not lines[-1].dash else None
    except _NotPlain:
        return None
    return None if lines else root


def _mapping(lines: list[_Line], indent: int, depth: int) -> Node:
    """Like `_sequence`, it takes its lines from the end of the list."""
    entries: dict[str, Node] = {}
    first = lines[-1].number
    while lines and lines[-1].indent == indent and not lines[-1].dash:
        number, _, _, key, scalar = lines.pop()
        if key is None or key in entries or key == "null" or depth > 3:
            raise _NotPlain
        if scalar is not None:
            entries[key] = Node(scalar, number)
        elif lines and lines[-1].dash and lines[-1].indent >= indent:
            entries[key] = _sequence(lines, lines[-1].indent, depth + 1)
        elif lines and lines[-1].indent > indent:
            entries[key] = _mapping(lines, lines[-1].indent, depth + 1)
        else:
            raise _NotPlain
    return Node(entries, first)


def _sequence(lines: list[_Line], indent: int, depth: int) -> Node:
    items = []
    first = lines[-1].number
    while lines and lines[-1].indent == indent and lines[-1].dash:
        line = lines.pop()
        if line.key is not None:
            lines.append(line._replace(indent=indent + 2, dash=False))
            items.append(_mapping(lines, indent + 2, depth + 1))
        elif line.scalar is not None:
            items.append(Node(line.scalar, line.number))
        else:
            raise _NotPlain
    return Node(items, first)


def load_any(text: str, file: str) -> Node:
    import yaml

    text = text.encode(errors="surrogateescape").decode("latin-1") if re.search("[\udc80-\udcff]", text) else text
    text = re.sub("[\x80-\x9f]", "?", text)  # Windows code pages have letters where Latin-1 has controls
    text = text.replace("\xa0", " ")  # pasted from a web page, it would be part of a key
    problems = []
    # YAML forbids the tabs that editors put in, so the usual widths are tried.
    for attempt in dict.fromkeys((text, *(text.expandtabs(width) for width in _TAB_WIDTHS))):
        try:
            root = yaml.compose(attempt, Loader=yaml.SafeLoader)
        except yaml.MarkedYAMLError as error:
            problems.append((error.problem_mark.line + 1 if error.problem_mark else 1, str(error.problem)))
        except yaml.reader.ReaderError as error:
            problems.append((attempt.count("\n", 0, error.position) + 1, error.reason))
        except (ValueError, OverflowError):
            problems.append((1, "a number in an escape or a directive is too large"))
        except RecursionError:
            raise InputError(f"the YAML is past the nesting limit of {MAX_DEPTH}", file, 1) from None
        else:
            return Node("", 1) if root is None else _Expansion(file).convert(root, 0)
    line, problem = max(problems, key=lambda entry: entry[0])
    raise InputError(f"malformed YAML: {problem}", file, line)


class _Expansion:
    def __init__(self, file: str) -> None:
        self._file = file
        self._nodes = 0

    def convert(self, node: Any, depth: int) -> Node:
        line = node.start_mark.line + 1
        self._nodes += 1
        if self._nodes > MAX_NODES:
            raise InputError(f"the YAML is past the expansion limit of {MAX_NODES:,} nodes", self._file, line)
        if depth > MAX_DEPTH:
            raise InputError(f"the YAML is past the nesting limit of {MAX_DEPTH}", self._file, line)
        if node.id == "scalar":
            return Node("" if node.tag.endswith(":null") else node.value, line)
        if node.id == "sequence":
            return Node([self.convert(item, depth + 1) for item in node.value], line)
        entries: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        for key_node, value_node in node.value:
            key, value = self.convert(key_node, depth + 1), self.convert(value_node, depth + 1)
            if key.value == "<<":
                for part in value.value if isinstance(value.value, list) else [value]:
                    merged = part.value | merged if isinstance(part.value, dict) else merged
            elif not isinstance(key.value, str) or key.value in entries:
                raise InputError("malformed YAML: a key is repeated or is not a word", self._file, key.line)
            else:
                entries[key.value] = value
        return Node(merged | entries, line)
