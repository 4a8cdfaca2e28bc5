"""Immutable records for the two large families of nodes: the typed program and the IR's statements.

A frozen dataclass compiles six methods, and sixty of them would add a fifth to a typical run.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, dataclass_transform


@dataclass_transform(eq_default=False, frozen_default=True)
class Frozen:
    """It equals only itself. Its annotations are its fields, as in a dataclass."""

    _fields: ClassVar[tuple[str, ...]] = ()

    if not TYPE_CHECKING:

        def __init_subclass__(cls) -> None:
            cls._fields = cls.__match_args__ = (*cls._fields, *cls.__annotations__)

        def __init__(self, *values: object, **named: object) -> None:
            self.__dict__.update(zip(self._fields, values, strict=False), **named)

        def __setattr__(self, name: str, value: object) -> None:
            raise AttributeError(f"a {type(self).__name__} is immutable")

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(repr(getattr(self, name)) for name in self._fields)})"


class Value(Frozen):
    """It equals any record of its class with equal fields, and `dataclasses.replace` takes it."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.__doc__ = cls.__doc__ or cls.__name__  # or one is made from the signature, slowly
        dataclass(cls, init=False, repr=False, eq=False)

    def _values(self) -> tuple[object, ...]:
        return tuple([getattr(self, name) for name in self._fields])

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, type(self)) and self._values() == other._values())

    def __hash__(self) -> int:
        return hash(self._values())
