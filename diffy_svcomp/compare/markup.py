"""HTML and SVG as element trees, so that a user's text is always escaped."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from diffy_svcomp.wording import printable


def element(tag: str, *content: Element | str, **attributes: str | float) -> Element:
    """Text must come before the child elements. Write `class_` for class and `font_size` for font-size."""
    node = Element(tag)
    for name, value in attributes.items():
        text = printable(value) if isinstance(value, str) else f"{round(value, 3):.12g}"
        node.set(name.rstrip("_").replace("_", "-"), text)
    node.text = "".join(printable(part) for part in content if isinstance(part, str))
    node.extend([part for part in content if isinstance(part, Element)])
    return node
