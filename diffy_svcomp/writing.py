"""Writing a file so that nobody sees half of it."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path


def draft_of(path: Path) -> Path:
    """Beside the file, so that it can be renamed to it. Its name is short, since the file's may be the longest."""
    return path.with_name(f".{os.urandom(6).hex()}.draft")


def write_whole(path: Path, content: bytes) -> None:
    """A link in the file's place is replaced, not followed. An OSError names the file, not its draft."""
    draft = draft_of(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        with suppress(OSError):
            draft.unlink()
