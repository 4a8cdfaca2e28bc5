"""One Record for a struct that several files declare alike, so that its values pass between them."""

from __future__ import annotations

from collections import Counter

from diffy_svcomp.frontend.semantics.ctype import Layout, Record
from diffy_svcomp.frontend.semantics.layout import paths_in


class SharedRecords:
    """A tag at file scope is first taken to mean what it does in earlier files.

    Where its body then differs, `clashed` is set, and the file is read again with the tag's next variant.
    """

    def __init__(self) -> None:
        self._tagged: dict[tuple[str, bool, int], Record] = {}
        self._untagged: dict[tuple[Layout, bool, int], Record] = {}
        self._variants: Counter[str] = Counter()  # of the tags in the file being read
        self._repeats: Counter[tuple[Layout, bool]] = Counter()  # in one file, two bodies are two types
        self.clashed = False

    def start_file(self) -> None:
        """To be called before each reading of a file."""
        if not self.clashed:
            self._variants.clear()
        self._repeats.clear()
        self.clashed = False

    def tagged(self, tag: str, *, is_union: bool) -> Record:
        return self._tagged.setdefault((tag, is_union, self._variants[tag]), Record(tag, is_union=is_union))

    def untagged(self, layout: Layout, *, is_union: bool) -> Record:
        self._repeats[layout, is_union] += 1
        record = self._untagged.setdefault(
            (layout, is_union, self._repeats[layout, is_union]), Record("", is_union=is_union)
        )
        return self.completed(record, layout)

    def completed(self, record: Record, body: Layout | str) -> Record:
        """`body` is a layout, or the construct for which there is none."""
        if (record.layout or record.obstacle or body) != body:
            self._variants[record.tag] += 1
            self.clashed = True
            record = Record(record.tag, is_union=record.is_union)
        if isinstance(body, str):
            record.obstacle = body
        elif record.layout is None:
            record.layout, record.paths = body, paths_in(body)
        return record
