"""The GraphML witness format, version 1.0.

It is written as text, because loading an XML library would take a tenth of a typical run.
"""

from __future__ import annotations

from collections.abc import Mapping

from diffy_svcomp import __version__
from diffy_svcomp.svcomp.tasks import DataModel
from diffy_svcomp.witness.metadata import PRODUCER, Metadata

Data = Mapping[str, str | int | bool]

_NAMESPACES = 'xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
_TYPES = {bool: "boolean", int: "int", str: "string"}
_NAMES = {"entry": "isEntryNode", "violation": "isViolationNode"}
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})


def _text(value: str | int | bool) -> str:
    if not isinstance(value, str):
        return str(value).lower()
    if not value.isprintable():  # XML has no way to write control characters, or bytes that are not text
        value = "".join(
            c if c in "\t\n\r" or " " <= c < "\ud800" or "\ue000" <= c < "\ufffe" else "\ufffd" for c in value
        )
    return value.translate(_ENTITIES)


class Automaton:
    def __init__(self, witness_type: str, about: Metadata) -> None:
        self._keys: dict[str, str] = {}
        self._nodes = 0
        graph = {
            "witness-type": witness_type,
            "witness-format-version": "1.0",
            "sourcecodelang": "C",
            "producer": f"{PRODUCER} {__version__}",
            "specification": "\n".join(f"CHECK( init({about.entry}()), LTL({f}) )" for f in about.formulas),
            "programfile": about.path,
            "programhash": about.sha256,
            "architecture": "64bit" if about.data_model is DataModel.LP64 else "32bit",
            "creationtime": about.created,
        }
        self._elements = [self._data("graph", {key: value}) for key, value in graph.items()]
        self.entry = self.node({"entry": True})

    def node(self, data: Data) -> str:
        name = f"N{self._nodes}"
        self._nodes += 1
        self._elements.append(f'<node id="{name}">{self._data("node", data)}</node>')
        return name

    def edge(self, source: str, target: str, data: Data) -> None:
        self._elements.append(f'<edge source="{source}" target="{target}">{self._data("edge", data)}</edge>')

    def _data(self, owner: str, data: Data) -> str:
        for key, value in data.items():
            default = "<default>false</default>" * isinstance(value, bool)
            attributes = (
                f'id="{key}" for="{owner}" attr.name="{_NAMES.get(key, key)}" attr.type="{_TYPES[type(value)]}"'
            )
            self._keys[key] = f"<key {attributes}>{default}</key>"
        return "".join(f'<data key="{key}">{_text(value)}</data>' for key, value in data.items())

    def text(self) -> str:
        lines = [
            '<?xml version="1.0" encoding="UTF-8"?>',
            f"<graphml {_NAMESPACES}>",
            *(f"  {key}" for key in self._keys.values()),
            '  <graph edgedefault="directed">',
            *(f"    {element}" for element in self._elements),
            "  </graph>",
            "</graphml>\n",
        ]
        return "\n".join(lines)
