"""Small changes to a program that may or may not break it."""

from __future__ import annotations

from collections.abc import Callable
from random import Random

from devtools.fuzz import ctext
from devtools.fuzz.ctext import Tokens

_SWAPS = {
    "<": ("<=", "!="),
    "<=": ("<", "=="),
    ">": (">=", "!="),
    ">=": (">", "=="),
    "==": ("!=", "<=", ">="),
    "!=": ("==", "<"),
    "+": ("-", "|"),
    "-": ("+",),
    "/": ("%",),
    "%": ("/",),
    "&&": ("||",),
    "||": ("&&",),
    "+=": ("-=", "="),
    "-=": ("+=",),
}
_LATE = (5, 9, 17, 40, 131, 377, 613)
_LARGE = 1000
# Changing what these mean would make nearly every mutant fail at once.
_SCAFFOLDING = ("__", "reach_error", "assume_abort_if_not")

_Edit = tuple[int, int, str]  # replace the tokens from, up to, with


def mutate(text: str, rng: Random) -> str:
    """One change. A large literal size is usually made smaller too, so that the oracle can finish."""
    tokens = ctext.tokenise(text)
    places = [p for f in ctext.functions(tokens) if not f.name.startswith(_SCAFFOLDING) for p in f.body]
    if (sizes := [tokens[p] for p in places if _is_size(tokens, p)]) and rng.random() < 0.9:
        large, small = rng.choice(sizes), str(rng.choice((6, 20, 150, 700)))
        tokens = [small if token == large else token for token in tokens]
    for kind in rng.sample(_KINDS, len(_KINDS)):
        for place in rng.sample(places, len(places)):
            if edit := kind(tokens, place, rng):
                start, end, replacement = edit
                return ctext.join([*tokens[:start], *ctext.tokenise(replacement), *tokens[end:]])
    return ctext.join(tokens)


def _is_size(tokens: Tokens, place: int) -> bool:
    token = tokens[place]
    return token.isdecimal() and _LARGE <= int(token) <= _LARGE**2 and tokens[place - 1] in ("<", "[", "=")


def _constant(tokens: Tokens, place: int, rng: Random) -> _Edit | None:
    if not tokens[place].isdecimal():
        return None
    value = int(tokens[place])
    return place, place + 1, str(rng.choice((value + 1, abs(value - 1), 2 * value + 2)))


def _operator(tokens: Tokens, place: int, rng: Random) -> _Edit | None:
    is_binary = tokens[place - 1] in (")", "]") or tokens[place - 1][-1].isalnum()
    return (place, place + 1, rng.choice(_SWAPS[tokens[place]])) if is_binary and tokens[place] in _SWAPS else None


def _bound(tokens: Tokens, place: int, rng: Random) -> _Edit | None:
    """A `for` loop starts or ends one step off."""
    if tokens[place] != "for":
        return None
    first = ctext.next_semicolon(tokens, place + 2)
    end = rng.choice((first, ctext.next_semicolon(tokens, first + 1)))
    is_value = tokens[end - 1] not in ("(", ";")
    return (end, end, rng.choice(("+ 1", "- 1"))) if is_value else None


def _late_bug(tokens: Tokens, place: int, rng: Random) -> _Edit | None:
    """After `a[i] = ...;`, the cell is spoilt at one index, or for one value of the last loop's bound."""
    if not (ctext.is_name(tokens[place]) and tokens[place + 1] == "[" and tokens[place - 1] in (";", "{", "}")):
        return None
    bracket = ctext.closing(tokens, place + 1)
    equals = bracket + 1
    while tokens[equals] == "[":
        equals = ctext.closing(tokens, equals) + 1
    if tokens[equals] != "=" or {"++", "--"} & set(tokens[place:equals]):
        return None
    bounds = [tokens[p + 1] for p in range(max(place - 30, 0), place) if tokens[p] == "<" and tokens[p + 2] == ";"]
    watched = rng.choice([" ".join(tokens[place + 2 : bracket]), *filter(ctext.is_name, bounds[-1:])])
    end = ctext.next_semicolon(tokens, equals) + 1
    return end, end, f"if (({watched}) == {rng.choice(_LATE)}) {{ {' '.join(tokens[place:equals])} += 1; }}"


_KINDS: tuple[Callable[[Tokens, int, Random], _Edit | None], ...] = (_constant, _operator, _bound, _late_bug)
