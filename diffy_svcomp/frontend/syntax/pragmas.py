"""The pragmas that reach the compiler."""

from __future__ import annotations

import re
from collections.abc import Sequence

from diffy_svcomp.frontend.syntax.tokens import Gap, Pack, Token

# gcc ignores the pragmas that it does not know, and its others do not change what a program computes.
_NOT_MODELLED = (
    "weak", "redefine_extname", "scalar_storage_order", "ms_struct", "GCC optimize", "GCC target",
    "STDC FLOAT_CONST_DECIMAL64",
)  # fmt: skip
_PACK = r"pack \( (?:(push|pop) (?:, ([A-Za-z_]\w*) )?(?:, (?=\d))?)?(?:(?<!\w )(0|1|2|4|8|16) )?\) "


class Pragmas:
    """The state of `#pragma pack` in one translation unit."""

    def __init__(self) -> None:
        self._alignment = "0"
        self._saved: list[tuple[str | None, str]] = []

    def markers(self, operands: Sequence[Token], place: Token) -> list[Token]:
        words = "".join(token.text + " " for token in operands)
        if not words.startswith("pack "):
            return [Gap.at(place, f"#pragma {name}") for name in _NOT_MODELLED if words.startswith(name + " ")]
        found = re.fullmatch(_PACK, words)
        if found is None or not self._pack(*found.groups()):
            return [Gap.at(place, "#pragma pack of this form")]
        return [Pack.at(place, self._alignment)]

    def _pack(self, action: str | None, name: str | None, alignment: str | None) -> bool:
        if action == "pop":
            levels = [level for level, (saved, _) in enumerate(self._saved) if name in (None, saved)]
            if alignment or not levels:
                return False
            self._alignment = self._saved[levels[-1]][1]
            del self._saved[levels[-1] :]
        elif action == "push":
            self._saved.append((name, self._alignment))
            self._alignment = alignment or self._alignment
        else:
            self._alignment = alignment or "0"
        return True
