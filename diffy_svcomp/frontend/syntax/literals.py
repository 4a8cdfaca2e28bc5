"""The values of character constants and string literals, with UTF-8, UTF-16 and UTF-32 as gcc has them."""

from __future__ import annotations

import re

_UNITS = {"": (1, "utf-8"), "u8": (1, "utf-8"), "u": (2, "utf-16-le"), "U": (4, "utf-32-le"), "L": (4, "utf-32-le")}
_SIMPLE_ESCAPES = {"a": 7, "b": 8, "t": 9, "n": 10, "v": 11, "f": 12, "r": 13, "e": 27, "E": 27}
# The second alternative is the gap between adjacent literals.
_PART = r'\\([0-7]{1,3}|x[0-9a-fA-F]*|u[0-9a-fA-F]{0,4}|U[0-9a-fA-F]{0,8}|.)|(" ")|[^\\"]+|"'


def code_units(spelling: str) -> tuple[str, tuple[int, ...]]:
    """The prefix and the unsigned elements, with no terminator, of a Constant's `value`. May raise ValueError."""
    prefix, _, body = spelling[:-1].partition(spelling[-1])
    if body.isascii() and "\\" not in body and '"' not in body:
        return prefix, tuple(body.encode())
    size, encoding = _UNITS[prefix]
    units: list[int] = []
    for part in re.finditer(_PART, body, re.DOTALL):
        escape = part[1]
        if escape is None:
            units += () if part[2] and spelling[-1] == '"' else _encoded(part[0], size, encoding)
        elif escape == "x":
            raise ValueError(r"\x needs a hexadecimal digit")
        elif escape[0] in "01234567x":
            units.append((int(escape[1:], 16) if escape[0] == "x" else int(escape, 8)) % 256**size)
        elif escape in _SIMPLE_ESCAPES:
            units.append(_SIMPLE_ESCAPES[escape])
        else:  # gcc takes an escape that it does not know as the character itself
            units += _encoded(_universal(escape) if escape[0] in "uU" else escape, size, encoding)
    return prefix, tuple(units)


def character_value(spelling: str) -> int:
    """May raise ValueError."""
    prefix, units = code_units(spelling)
    if not units:
        raise ValueError("the character constant is empty")
    if prefix:
        return _signed(units[-1], 32) if prefix == "L" else units[-1]
    return _signed(int.from_bytes(bytes(units[-4:])), 8 if len(units) == 1 else 32)


def _signed(number: int, bits: int) -> int:
    return number - (number >> bits - 1 << bits)


def _universal(escape: str) -> str:
    code = int(escape[1:], 16) if len(escape) == (5 if escape[0] == "u" else 9) else -1
    if not (0xA0 <= code < 0xD800 or 0xE000 <= code < 0x110000 or code in (0x24, 0x40, 0x60)):
        raise ValueError(f"\\{escape} is not a universal character name")
    return chr(code)


def _encoded(text: str, size: int, encoding: str) -> list[int]:
    """A byte of the file that is not UTF-8 stays itself in a narrow literal."""
    try:
        data = text.encode(encoding, "surrogateescape" if size == 1 else "strict")
    except UnicodeEncodeError:
        raise ValueError("a wide literal holds bytes that are not UTF-8") from None
    return [int.from_bytes(data[start : start + size], "little") for start in range(0, len(data), size)]
