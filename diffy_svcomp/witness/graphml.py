"""The GraphML witness format, version 1.0."""

from __future__ import annotations

import io
import re

from lxml import etree

from diffy_svcomp import __version__
from diffy_svcomp.svcomp.tasks import DataModel
from diffy_svcomp.witness.metadata import PRODUCER, Metadata

Data = dict[str, str | int | bool]

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_PREFIXES = {None: _NAMESPACE, "xsi": "http://www.w3.org/2001/XMLSchema-instance"}
_TYPES = {bool: "boolean", int: "int", str: "string"}
_NAMES = {"entry": "isEntryNode", "violation": "isViolationNode", "originfilename": "originFileName"}
_NOT_IN_XML = "[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"


class Automaton:
    def __init__(self, witness_type: str, about: Metadata) -> None:
        path, digest = next(iter(about.hashes.items()))
        self._graph: Data = {
            "witness-type": witness_type,
            "witness-format-version": "1.0",
            "sourcecodelang": "C",
            "producer": f"{PRODUCER} {__version__}",
            "specification": "\n".join(f"CHECK( init({about.entry}()), LTL({f}) )" for f in about.formulas),
            "programfile": path,
            "programhash": digest,
            "architecture": "64bit" if about.data_model is DataModel.LP64 else "32bit",
            "creationtime": about.created,
        }
        self._nodes: list[Data] = []
        self._edges: list[tuple[int, int, Data]] = []
        self.entry = self.node({"entry": True})

    @property
    def size(self) -> int:
        return len(self._edges)

    def node(self, data: Data) -> int:
        self._nodes.append(data)
        return len(self._nodes) - 1

    def edge(self, source: int, target: int, data: Data) -> None:
        self._edges.append((source, target, data))

    def text(self) -> str:
        """One element at a time, since a tree of them all would take ten times the text's memory."""
        buffer = io.BytesIO()
        with etree.xmlfile(buffer, encoding="UTF-8") as file:
            file.write_declaration()
            with file.element(f"{{{_NAMESPACE}}}graphml", nsmap=_PREFIXES):
                for key in self._keys():
                    file.write("\n  ", key)
                file.write("\n  ")
                with file.element(f"{{{_NAMESPACE}}}graph", edgedefault="directed"):
                    for element in _element("graph", self._graph):
                        file.write("\n    ", element)
                    for number, data in enumerate(self._nodes):
                        file.write("\n    ", _element("node", data, id=f"N{number}"))
                    for source, target, data in self._edges:
                        file.write("\n    ", _element("edge", data, source=f"N{source}", target=f"N{target}"))
                    file.write("\n  ")
                file.write("\n")
        return buffer.getvalue().decode() + "\n"

    def _keys(self) -> list[etree._Element]:
        owners = {"graph": [self._graph], "node": self._nodes, "edge": [data for *_, data in self._edges]}
        used = {
            key: (owner, type(data[key])) for owner, all_data in owners.items() for data in all_data for key in data
        }
        keys = []
        for key, (owner, kind) in used.items():
            attributes = {"id": key, "for": owner, "attr.name": _NAMES.get(key, key), "attr.type": _TYPES[kind]}
            keys.append(etree.Element("key", attributes))
            if kind is bool:
                etree.SubElement(keys[-1], "default").text = "false"
        return keys


def _element(tag: str, data: Data, **attributes: str) -> etree._Element:
    """It takes the default namespace of the element that it is written into."""
    element = etree.Element(tag, attributes)
    for key, value in data.items():
        text = value if isinstance(value, str) else str(value).lower()
        etree.SubElement(element, "data", key=key).text = (
            text if text.isprintable() else re.sub(_NOT_IN_XML, "\ufffd", text)
        )
    return element
