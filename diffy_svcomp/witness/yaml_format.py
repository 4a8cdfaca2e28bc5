"""The YAML witness format, version 2.0.

It is written as text, because loading a YAML library would take a tenth of a typical run.
"""

from __future__ import annotations

import os
from collections.abc import Sequence

from diffy_svcomp import __version__
from diffy_svcomp.ir.program import Position
from diffy_svcomp.witness.metadata import PRODUCER, Metadata


def quoted(text: str) -> str:
    text = text.replace("\\", "\\\\").replace('"', '\\"')
    if not text.isprintable():
        text = "".join(
            c if c.isprintable() else "\ufffd" if "\ud800" <= c <= "\udfff" else f"\\U{ord(c):08x}" for c in text
        )
    return f'"{text}"'


def _location(about: Metadata, position: Position) -> str:
    function = f", function: {quoted(position.function)}" if position.function else ""
    return f"location: {{file_name: {quoted(about.name)}, line: {position.line}, column: {position.column}{function}}}"


def segment(about: Metadata, kind: str, position: Position, value: str = "", language: str = "") -> str:
    """A segment with one waypoint to follow."""
    fields = [f"type: {kind}", "action: follow", _location(about, position)]
    if value:
        fields.append(f"constraint: {{value: {quoted(value)}{f', format: {language}' if language else ''}}}")
    return "  - segment:\n    - waypoint:\n" + "".join(f"        {field}\n" for field in fields)


def loop_invariant(about: Metadata, position: Position, value: str) -> str:
    fields = ["type: loop_invariant", _location(about, position), f"value: {quoted(value)}", "format: c_expression"]
    return "  - invariant:\n" + "".join(f"      {field}\n" for field in fields)


def _uuid() -> str:
    """A random one, without the cost of importing `uuid`."""
    digits = os.urandom(16).hex()
    variant = "89ab"[int(digits[16], 16) % 4]
    return f"{digits[:8]}-{digits[8:12]}-4{digits[13:16]}-{variant}{digits[17:20]}-{digits[20:]}"


def document(entry_type: str, about: Metadata, content: Sequence[str]) -> str:
    return f"""\
- entry_type: {entry_type}
  metadata:
    format_version: "2.0"
    uuid: "{_uuid()}"
    creation_time: "{about.created}"
    producer:
      name: {PRODUCER}
      version: "{__version__}"
    task:
      input_files: [{quoted(about.name)}]
      input_file_hashes:
        {quoted(about.name)}: "{about.sha256}"
      specification: {quoted(" && ".join(about.formulas))}
      data_model: {about.data_model}
      language: C
  content:{"" if content else " []"}
{"".join(content)}"""
