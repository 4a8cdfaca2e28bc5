"""YAML as a tree of strings, each with its line."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any, NamedTuple

from diffy_svcomp.errors import InputError

MAX_BYTES = 50_000
MAX_NODES = 20_000  # once aliases are expanded
MAX_DEPTH = 50

_SAFE_DEPTH = 500
_TAB_WIDTHS = (2, 4, 8)


class Node(NamedTuple):
    value: str | list[Node] | dict[str, Node]  # a null is the empty string
    line: int


def load(text: str, file: str) -> Node:
    import yaml  # a bare program needs none until its witness is written

    text = text.encode(errors="surrogateescape").decode("latin-1") if re.search("[\udc80-\udcff]", text) else text
    text = re.sub("[\x80-\x9f]", "?", text)  # Windows code pages have letters where Latin-1 has controls
    text = text.replace("\xa0", " ")  # pasted from a web page, it would be part of a key
    # libyaml is quicker, but deep nesting would overflow its stack. Each level takes one of these characters.
    if yaml.__with_libyaml__ and sum(map(text.count, "[{-?:")) < _SAFE_DEPTH:
        with suppress(yaml.YAMLError, ValueError):
            return _tree(yaml.compose(text, Loader=yaml.CSafeLoader), file)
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
            return _tree(root, file)
    line, problem = max(problems, key=lambda entry: entry[0])
    raise InputError(f"malformed YAML: {problem}", file, line)


def _tree(root: Any, file: str) -> Node:
    return Node("", 1) if root is None else _Expansion(file).convert(root, 0)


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
