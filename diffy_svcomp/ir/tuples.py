"""`NamedTuple`, at a fraction of the cost of defining one.

That of `typing` compiles each annotation and a constructor, which for the 140 of a typical run is a tenth of its
time. These share one constructor's code for each number of fields. A type checker sees the one of `typing`.
"""

from __future__ import annotations

from collections import namedtuple
from functools import cache
from types import FunctionType
from typing import TYPE_CHECKING

__all__ = ["NamedTuple"]

if TYPE_CHECKING:
    from typing import NamedTuple
else:

    class _Tuple(tuple):
        __slots__ = ()

        def _replace(self, /, **changes):
            result = tuple.__new__(type(self), map(changes.pop, self._fields, self))
            if changes:
                raise ValueError(f"{type(self).__name__} has no field {next(iter(changes))}")
            return result

        def _asdict(self):
            return dict(zip(self._fields, self, strict=True))

        def __getnewargs__(self):
            return tuple(self)

        def __repr__(self):
            return f"{type(self).__name__}({', '.join(map('{}={!r}'.format, self._fields, self))})"

    @cache
    def _template(count):
        """A constructor, and the descriptor of each field."""
        template = namedtuple("Template", [f"field{number}" for number in range(count)])
        return template.__new__, [getattr(template, field) for field in template._fields]

    class _Maker(type):
        def __new__(cls, name, bases, namespace):
            fields = tuple(namespace.get("__annotations__", ()))
            defaults = {field: namespace[field] for field in fields if field in namespace}
            shared, descriptors = _template(len(fields))
            code = shared.__code__.replace(co_varnames=("_cls", *fields), co_qualname=name)
            namespace.update(
                zip(fields, descriptors, strict=True),
                __new__=FunctionType(code, shared.__globals__, "__new__", tuple(defaults.values())),
                __slots__=(),
                __match_args__=fields,
                _fields=fields,
                _field_defaults=defaults,
            )
            return type(name, tuple(_Tuple if base is NamedTuple else base for base in bases), namespace)

    NamedTuple = type.__new__(_Maker, "NamedTuple", (), {})
