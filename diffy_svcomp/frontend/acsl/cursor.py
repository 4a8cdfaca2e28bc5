"""A position among the tokens of one annotation."""

from __future__ import annotations

from collections.abc import Sequence

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.syntax.tokens import CLOSERS, OPENERS, Token, is_name

_SYMBOLS = {
    "∀": "\\forall", "∃": "\\exists", "⇒": "==>", "⇔": "<==>", "∧": "&&", "∨": "||", "¬": "!", "⊻": "^^", "∈": "\\in",
    "≡": "==", "≢": "!=", "≤": "<=", "≥": ">=", "−": "-", "ℤ": "integer", "ℝ": "real", "𝔹": "boolean",
}  # fmt: skip


class Cursor:
    def __init__(self, tokens: Sequence[Token], start: Token) -> None:
        self._tokens = [token.respelt(_SYMBOLS.get(token.text, token.text)) for token in tokens]
        last = self._tokens[-1] if self._tokens else start
        self._end = Token("", last.file, last.line, last.column + len(last.text) * bool(self._tokens))
        self.position = 0

    def peek(self, ahead: int = 0) -> Token:
        """Past the end, a token without text."""
        return self._tokens[self.position + ahead] if self.position + ahead < len(self._tokens) else self._end

    def sees(self, *texts: str) -> bool:
        return all(self.peek(ahead).text == text for ahead, text in enumerate(texts))

    def take(self) -> Token:
        token = self.peek()
        if not token.text:
            raise self.error("more")
        self.position += 1
        return token

    def accept(self, *texts: str) -> bool:
        found = self.sees(*texts)
        self.position += found * len(texts)
        return found

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.error(f"'{text}'")

    def name(self) -> Token:
        if not is_name(self.peek().text or " "):
            raise self.error("a name")
        return self.take()

    def error(self, wanted: str) -> InputError:
        found = f"'{self.peek().text[:40]}'" if self.peek().text else "its end"
        return self.peek().error(f"malformed annotation: expected {wanted}, but found {found}")

    def skip_group(self) -> None:
        """One token, or a bracket with all that is inside."""
        closers = []
        while True:
            text = self.peek().text
            if text in OPENERS:
                closers.append(OPENERS[text])
            elif text in CLOSERS and (not closers or closers.pop() != text):
                raise self.error("a matching bracket")
            self.take()
            if not closers:
                return

    def skip_rest(self) -> None:
        self.position = len(self._tokens)

    def text_from(self, start: int) -> str:
        """Of what has been taken since."""
        return "".join(" " * token.spaced + token.text for token in self._tokens[start : self.position]).strip()
