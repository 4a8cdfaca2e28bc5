"""Reading the user's text files, however they were saved."""

from __future__ import annotations

import codecs
from pathlib import Path

from diffy_svcomp.errors import InputError

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the file: {getattr(error, 'strerror', error)}", str(path)) from None
    if len(data) > limit:
        raise InputError(f"the file is past the size limit of {limit:,} bytes", str(path))
    return data


def decode(data: bytes, name: str) -> str:
    """The text, with every line ending in a line feed.

    A byte that is not UTF-8 becomes one surrogate, as in file names: no code page is guessed, and
    the byte can be had back.
    """
    encoding = _wide_encoding(data)
    try:
        text = (
            data.decode(encoding) if encoding else data.removeprefix(codecs.BOM_UTF8).decode(errors="surrogateescape")
        )
    except UnicodeDecodeError as error:
        raise InputError(f"the file starts as {error.encoding}, but byte {error.start} is not", name) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    zeros = [byte == 0 for byte in data[:4]]
    if zeros == [False, True, False, True]:
        return "utf-16-le"
    return "utf-16-be" if zeros == [True, False, True, False] else None
