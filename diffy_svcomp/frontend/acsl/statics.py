"""What the static objects hold when a function under contract is called."""

from __future__ import annotations

from collections.abc import Iterable
from enum import Enum

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.ctype import UNBOUNDED
from diffy_svcomp.frontend.semantics.specification import Recall, Unchanged


class Linkage(Enum):
    NONE = "a static variable of a function"
    INTERNAL = "internal"
    EXTERNAL = "external"


def modified_statics(code: Iterable[tree.Node]) -> set[tree.Symbol]:
    """Those that occur anywhere but in a place that is only read."""
    order = [node for root in code for node in tree.nodes(root)]
    only_read = {_whole(node.source) for node in order if isinstance(node, tree.Load | Recall | Unchanged)}
    return {node.symbol for node in order if isinstance(node, tree.Name) and node not in only_read}


def hides_code(body: tree.Node) -> bool:
    """Whether a part of its C, such as assembly, is not in the tree. An annotation's gaps are numbers of no C type."""
    gaps = (node for node in tree.nodes(body) if isinstance(node, tree.Unmodelled))
    return any(gap.type is not UNBOUNDED for gap in gaps)


def _whole(place: tree.Expression) -> tree.Expression:
    """The object that a member or an element is a part of."""
    match place:
        case tree.Field():
            return _whole(place.record)
        case tree.Dereference(pointer=tree.Decay(array=array) | tree.Offset(pointer=tree.Decay(array=array))):
            return _whole(array)
    return place
