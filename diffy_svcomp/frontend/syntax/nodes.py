"""What our trees have beside pycparser's nodes.

Some of pycparser's own are used for GNU C too:

- `a ?: b` is a TernaryOp without `iftrue`, and a statement expression is a Compound.
- `_Alignof` and `__alignof__` are UnaryOps, of a Typename or an expression.
- `__builtin_offsetof`, `__builtin_va_arg` and `__builtin_types_compatible_p` are FuncCalls with Typenames as arguments.
- `__auto_type` is an InferredType, and `_Atomic(T)` is `_Atomic __typeof__(T)`.
- The declarators of one declaration share the node of its struct, union, enum or `typeof`.
"""

from __future__ import annotations

from collections.abc import Iterator

from pycparser import c_ast, c_parser

from diffy_svcomp.frontend.syntax.tokens import Token


class Place(c_parser.Coord):  # type: ignore[misc]
    """The `coord` of every node, as indices of tokens.

    `index` is the token that names the node. `first` is where it starts, with parentheses, prefix
    operators or a declaration's specifiers.
    """

    __slots__ = ("first", "index")

    def __init__(self, token: Token, index: int, first: int) -> None:
        super().__init__(token.file, token.line, token.column)
        self.index, self.first = index, first


class _Extension(c_ast.Node):  # type: ignore[misc]
    __slots__ = ("coord",)
    attr_names: tuple[str, ...] = ()

    def __iter__(self) -> Iterator[c_ast.Node]:
        return iter(())

    def children(self) -> tuple[tuple[str, c_ast.Node], ...]:
        return tuple((str(number), child) for number, child in enumerate(self))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(repr(getattr(self, name)) for name in self.__slots__)})"


class Attribute(_Extension):
    """One that may change the meaning, among the `attributes` of a Decl, Typedef, Typename, Struct, Union or Enum.

    Whoever does not know the name must take its bearer as not modelled. Besides gcc's names there
    are "#pragma pack" with the greatest alignment of a member, "asm label", "nested function",
    and phrases such as "aligned inside a declarator".
    """

    __slots__ = ("arguments", "name")
    attr_names = ("name",)

    def __init__(self, name: str, arguments: tuple[c_ast.Node, ...], coord: Place) -> None:
        self.name, self.arguments, self.coord = name, arguments, coord

    def __iter__(self) -> Iterator[c_ast.Node]:
        return iter(self.arguments)


class Range(_Extension):
    """`low ... high`, both included, as the `expr` of a Case or an ArrayDesignator."""

    __slots__ = ("high", "low")

    def __init__(self, low: c_ast.Node, high: c_ast.Node) -> None:
        self.low, self.high, self.coord = low, high, low.coord

    def __iter__(self) -> Iterator[c_ast.Node]:
        return iter((self.low, self.high))


class Unmodelled(_Extension):
    """An expression or statement that gcc accepts, and of which only the name is kept."""

    __slots__ = ("construct",)
    attr_names = ("construct",)

    def __init__(self, construct: str, coord: Place) -> None:
        self.construct, self.coord = construct, coord
