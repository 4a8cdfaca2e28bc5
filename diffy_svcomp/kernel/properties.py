"""Annotations: what holds at one point of a program, said of the program's own variables."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from diffy_svcomp.ir.terms import Term, Var, var

BOUND = (var("?0"), var("?1"), var("?2"))
ARBITRARY = (var("!0"), var("!1"), var("!2"))  # the values of BOUND at which a property is demanded
_AT_ENTRY = "@entry"

Instance = tuple[Term, ...]  # a value for each bound variable


class Property(NamedTuple):
    """For all values of the first `arity` variables of BOUND, `body` holds for some value of `witness`.

    It reads the program's variables, and under `at_entry` their values when the loop or the call began.
    """

    body: Term
    arity: int = 0
    witness: Var | None = None  # its name starts with `?`


class Hints(NamedTuple):
    """The terms that make a property's part in a proof quantifier-free. Any choice is sound."""

    uses: tuple[Instance, ...] = ((),)  # where the property is assumed
    witnesses: tuple[Term, ...] = ()  # where it is demanded, one of these is the witness
    smaller: tuple[Instance, ...] = ()  # and these instances are the hypotheses of an induction on an index


class Annotation(NamedTuple):
    properties: Mapping[Property, Hints] = {}


def at_entry(name: str) -> str:
    return name + _AT_ENTRY


def entered(name: str) -> str | None:
    """The variable whose value at entry has this name."""
    return name.removesuffix(_AT_ENTRY) if name.endswith(_AT_ENTRY) else None
