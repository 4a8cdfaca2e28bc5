"""What tells this build of the verifier from any other."""

from __future__ import annotations

import hashlib
from pathlib import Path


def verifier_digest() -> str:
    """Of the verifier's source, which changes more often than its version number."""
    package = Path(__file__).parent
    sources = sorted(file for file in package.rglob("*") if file.suffix in (".py", ".h", ".c", ".txt"))
    return hashlib.sha256(b"\0".join(file.read_bytes() for file in sources)).hexdigest()
