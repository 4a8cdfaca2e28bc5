"""The values and types of integer, character and string literals."""

from __future__ import annotations

import re

from diffy_svcomp.frontend.legacy.ctype import CHAR, INT, LONG_LONG, DataModel, Integer, unsigned
from diffy_svcomp.frontend.legacy.failures import Invalid, NotModelled

_ESCAPES = {"a": 7, "b": 8, "t": 9, "n": 10, "v": 11, "f": 12, "r": 13, "e": 27, "E": 27}
_CHARACTER = r"(?s)\\([0-7]{1,3})|\\x([0-9a-fA-F]+)|\\(.)|(.)"
_LONGEST_NUMBER = 200


def integer_literal(text: str, model: DataModel) -> tuple[int, Integer]:
    if text.endswith("'"):
        return _character(text), INT
    digits = text.lower().rstrip("ul")
    suffix = text[len(digits) :].lower()
    if len(digits) > _LONGEST_NUMBER or not re.fullmatch(r"0x[0-9a-f]+|0b[01]+|0[0-7]*|[1-9][0-9]*", digits):
        raise Invalid(f"{text[:40]} is not an integer constant")
    decimal = digits[0] != "0"
    value = int(digits, 8 if digits.isdigit() and not decimal else 0)
    for kind in (INT, model.long, LONG_LONG)[suffix.count("l") :]:
        if "u" not in suffix and value <= kind.high:
            return value, kind
        if ("u" in suffix or not decimal) and value <= unsigned(kind).high:
            return value, unsigned(kind)
    raise NotModelled("integer constant too large for its type")


def _character(text: str) -> int:
    if not text.startswith("'"):
        raise NotModelled("wide character")
    return int.from_bytes(_bytes(text[1:-1])[-INT.size :], "big", signed=len(_bytes(text[1:-1])) not in (2, 3))


def string_literal(text: str) -> list[int]:
    """The values of its chars, with the final zero. The text may be several literals in a row."""
    if not text.startswith(('"', 'u8"')):
        raise NotModelled("wide string")
    data = b"".join(_bytes(piece) for piece in re.findall(r'(?s)"((?:[^"\\]|\\.)*)"', text))
    return [byte - 256 if byte > CHAR.high else byte for byte in data] + [0]


def _bytes(text: str) -> bytes:
    data = bytearray()
    for octal, hexadecimal, escaped, plain in re.findall(_CHARACTER, text):
        if escaped in ("u", "U"):
            raise NotModelled("universal character name")
        if octal or hexadecimal:
            data.append((int(octal, 8) if octal else int(hexadecimal, 16)) % 256)
        else:
            data += bytes([_ESCAPES[escaped]]) if escaped in _ESCAPES else (escaped or plain).encode()
    return bytes(data)
