"""Changes to a program's text that leave its meaning alone, and so must leave its verdict alone."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import count
from random import Random

from devtools.fuzz import ctext
from devtools.fuzz.native import LIBRARY

# Words of the languages that a name passes through on its way to a solver or the interpreter.
_AWKWARD = ("select", "store", "lambda", "mod", "ite", "let", "None", "forall", "x$1", "v0", "tmp", "k", "N", "i")


def rename(text: str, rng: Random) -> str:
    tokens = ctext.tokenise(text)
    defined = {function.name for function in ctext.functions(tokens)}
    unused = rng.sample(_AWKWARD, len(_AWKWARD))
    numbers = count()

    def new_name(name: str) -> str:
        if name in ("main", "alloca", *LIBRARY) or (name.startswith("__") and name not in defined):
            return name
        return unused.pop() if unused and rng.random() < 0.5 else f"{rng.choice('azAZ')}_{next(numbers)}"

    return ctext.join(ctext.renamed(tokens, new_name))


def reformat(text: str, rng: Random) -> str:
    gaps = (" ", " ", " ", " ", "\t", "\n", "\r\n", " /* ; } */ ", " // for (\n")
    return "".join(token + rng.choice(gaps) for token in ctext.tokenise(text))


def for_as_while(text: str, rng: Random) -> str:
    """But for loops that hold a `continue`, which would skip the step."""
    tokens = ctext.tokenise(text)
    for place in reversed([place for place, token in enumerate(tokens) if token == "for"]):
        first = ctext.next_semicolon(tokens, place + 2)
        second, last = ctext.next_semicolon(tokens, first + 1), ctext.closing(tokens, place + 1)
        end = ctext.statement_end(tokens, last + 1)
        start, condition, step = (
            tokens[place + 2 : first],
            tokens[first + 1 : second] or ["1"],
            tokens[second + 1 : last],
        )
        if "continue" not in (body := tokens[last + 1 : end]):
            tokens[place:end] = ["{", *start, ";", "while", "(", *condition, ")", "{", *body, *step, ";", "}", "}"]
    return ctext.join(tokens)


REWORDINGS: Mapping[str, Callable[[str, Random], str]] = {
    "renaming": rename,
    "reformatting": reformat,
    "for as while": for_as_while,
}
