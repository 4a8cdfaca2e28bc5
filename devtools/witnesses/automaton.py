"""Walking a GraphML witness beside the inputs of a native run."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path

from lxml import etree

from devtools.witnesses.text import Rejected

_NAMESPACE = "{http://graphml.graphdrawing.org/xmlns}"


def walk(witness: Path, inputs: Iterable[str]) -> None:
    """Each input is `line function value`. An edge that matches one must be the only one, and must hold.

    A cycle may go on to pin inputs that the run does not depend on, so those need not hold.
    """
    edges: dict[str, list[tuple[str, dict[str, str]]]] = defaultdict(list)
    marked: dict[str, str] = {}
    for _, element in etree.iterparse(str(witness), tag=(f"{_NAMESPACE}node", f"{_NAMESPACE}edge")):
        data = {child.get("key"): child.text for child in element}
        if element.get("id"):
            marked |= dict.fromkeys(data, element.get("id"))
        elif element.get("source") == element.get("target"):
            raise Rejected("GraphML: an edge leads from a node to itself")
        else:
            edges[element.get("source")].append((element.get("target"), data))
        element.clear()
    state, visited, has_cycled = marked["entry"], set(), False
    for line, function, value in map(str.split, inputs):
        matching = [
            edge
            for edge in edges[state]
            if (edge[1]["startline"], edge[1].get("assumption.resultfunction")) == (line, function)
        ]
        if len(matching) > 1:
            raise Rejected(f"GraphML: two edges match the input at line {line}")
        for target, data in matching:
            _, relation, pinned = data["assumption"].rstrip(";").split()
            is_right = (
                relation != "=="
                or Decimal(pinned) == Decimal(value)
                or ("." in pinned and float(pinned) == float(value))
            )
            if not is_right and not has_cycled:
                raise Rejected(f"GraphML: the input at line {line} is {value}, not {pinned}")
            has_cycled = target in visited
            visited.add(state := target)
    if not any(target == marked["violation"] for target, _ in edges[state]):
        raise Rejected(f"GraphML: the run ends at {state}, which does not lead to the violation")
