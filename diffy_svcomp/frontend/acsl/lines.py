"""From comments to the annotations that they hold, where those are not one for one."""

from __future__ import annotations

import re
from collections.abc import Iterable

from diffy_svcomp.frontend.acsl.nodes import Unread
from diffy_svcomp.frontend.syntax.annotations import Annotation


def runs(annotations: Iterable[Annotation]) -> list[list[Annotation]]:
    """Consecutive `//@` lines are one annotation. Ghost code takes all the rest of one, so it stays apart."""
    found: list[list[Annotation]] = []
    last: tuple[object, ...] | None = None
    for annotation in annotations:
        (text, start, _), _, standing, node = annotation
        is_line = text.startswith("//") and not text[3:].lstrip().startswith("ghost")
        if is_line and last == (node, standing, start.file, start.line - 1):
            found[-1].append(annotation)
        else:
            found.append([annotation])
        last = (node, standing, start.file, start.line) if is_line else None
    return found


def without_directives(annotation: Annotation) -> Annotation:
    """With empty lines for `#ifdef`, `#ifndef`, `#else` and `#endif` inside it, and for what they skip."""
    text, start, macros = annotation.comment
    lines, taken = text.split("\n"), list[bool]()
    for number, line in enumerate(lines):
        directive = re.match(r"\s*#\s*(\w+)\s*(\w*)", line)
        if directive and directive[1] in ("ifdef", "ifndef"):
            taken.append((directive[2] in macros) == (directive[1] == "ifdef"))
        elif directive and directive[1] in ("else", "endif") and taken:
            taken[-1:] = [not taken[-1]] if directive[1] == "else" else []
        elif directive:
            raise Unread(f"#{directive[1]} inside an annotation", start._replace(line=start.line + number, column=1))
        if directive or not all(taken):
            lines[number] = "*/" * (number == len(lines) - 1)
    if taken:
        raise start.error("malformed annotation: a conditional in it has no #endif")
    return annotation._replace(comment=annotation.comment._replace(text="\n".join(lines)))
