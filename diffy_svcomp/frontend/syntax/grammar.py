"""GNU C's statements and expressions on top of pycparser's, and where each of them starts and ends."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from typing import Any

from pycparser import c_ast

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.syntax.declarations import DeclarationParser, Packing
from diffy_svcomp.frontend.syntax.feed import quoted
from diffy_svcomp.frontend.syntax.nodes import Place, Range, Unmodelled
from diffy_svcomp.frontend.syntax.tokens import Token
from diffy_svcomp.ir.records import Frozen

_PREFIX_OPERATORS = frozenset(("PLUSPLUS", "MINUSMINUS", "AND", "TIMES", "PLUS", "MINUS", "NOT", "LNOT"))
_BLOCKS = frozenset(("IF", "SWITCH", "WHILE", "DO", "FOR"))


class TooDeep(InputError):
    pass


class Span(Frozen):
    """Of a statement or declaration."""

    start: int  # the index of its first token
    stop: int  # and that after its last
    node: c_ast.Node | None  # the first that it gave


class Parsed(Frozen):
    tree: c_ast.FileAST
    spans: Sequence[Span]
    ends: Mapping[c_ast.Node, int]  # each statement's last token
    closings: Mapping[c_ast.FuncCall, int]  # each call's closing parenthesis
    valued: Sequence[c_ast.Compound]  # the statement expressions
    gaps: Sequence[tuple[str, Token]]


def parse_tokens(tokens: Sequence[Token], packing: Packing = ()) -> Parsed:
    """Brackets must be balanced."""
    parser = _Parser(tokens, packing)
    try:
        return Parsed(parser.parse(""), parser.spans, parser.ends, parser.closings, parser.valued, parser.gaps)
    except RecursionError:
        _, file, line, column, _ = parser.current()
        cause = f"the code is past the nesting limit of {sys.getrecursionlimit():,} parser calls"
        raise TooDeep(cause, file, line, column) from None
    except (AssertionError, AttributeError, IndexError, TypeError, ValueError):
        # This is how pycparser meets some malformed constants, and the end of the text.
        raise parser.current().error(f"syntax error near {quoted(parser.current().text)}") from None


class _Parser(DeclarationParser):
    def __init__(self, tokens: Sequence[Token], packing: Packing) -> None:
        super().__init__(tokens, packing)
        self.spans: list[Span] = []
        self.ends: dict[c_ast.Node, int] = {}
        self.closings: dict[c_ast.FuncCall, int] = {}
        self.valued: list[c_ast.Compound] = []
        self._local_labels: dict[str, str] = {}
        self._type_names: dict[int, tuple[Any, int]] = {}

    def _parse_external_declaration(self) -> list[c_ast.Node]:
        if self._accept("SEMI"):
            return []
        if self._peek_type() == "ASM":
            self.gaps.append(("assembly outside a function", self.current()))
            self._assembly()
            return []
        return self._parse_declaration()

    def _parse_declaration(self) -> list[c_ast.Node]:
        start = self._mark()
        declared = self._declaration()
        self.spans.append(Span(start, self._mark(), declared[0] if declared else None))
        return declared

    # Statements

    def _starts_label(self) -> bool:
        return self._peek_type() in ("ID", "TYPEID") and self._peek_type(2) == "COLON"

    def _starts_statement(self) -> bool:
        if self._starts_declaration():
            return self._starts_label()
        return self._peek_type() not in ("RBRACE", "_STATIC_ASSERT")

    def _parse_block_item(self) -> Any:
        return self._parse_statement() if self._starts_statement() else self._parse_declaration()

    def _parse_compound_statement(self, *, new_scope: bool = True) -> c_ast.Compound:
        brace = self._expect("LBRACE")
        outer_labels = self._local_labels
        while self._accept("LABEL"):
            names = [self._parse_identifier_or_typeid().name]
            while self._accept("COMMA"):
                names.append(self._parse_identifier_or_typeid().name)
            self._expect("SEMI")
            self._local_labels = self._local_labels | {name: f"{name}.{brace.lineno}" for name in names}
        if new_scope:
            self._push_scope()
        block = c_ast.Compound(self._parse_block_item_list() or None, self._tok_coord(brace))
        self.ends[block] = self._expect("RBRACE").lineno
        if new_scope:
            self._pop_scope()
        self._local_labels = outer_labels
        return block

    def _parse_statement(self) -> c_ast.Node:
        self._attributes()  # none changes a statement
        start, kind = self._mark(), self._peek_type()
        if kind in _BLOCKS:
            self._push_scope()
            statement = super()._parse_statement()
            self._pop_scope()
        elif kind == "ASM":
            statement = self._assembly()
        else:
            statement = self._parse_labeled_statement() if self._starts_label() else super()._parse_statement()
        stop = self._mark()
        self.spans.append(Span(start, stop, statement))
        self.ends[statement] = stop - 1
        if kind == "SWITCH":  # pycparser has made its body anew
            self.ends[statement.stmt] = stop - 1
        return statement

    def _parse_labeled_statement(self) -> c_ast.Node:
        token = self._advance()
        place = self._tok_coord(token)
        value = self._value_or_range() if token.type == "CASE" else None
        self._expect("COLON")
        if self._starts_statement():
            statement = self._parse_statement()
        else:
            statement = c_ast.EmptyStatement(place)
            self.ends[statement] = self._mark() - 1
        if token.type == "CASE":
            return c_ast.Case(value, [statement], place)
        if token.type == "DEFAULT":
            return c_ast.Default([statement], place)
        return c_ast.Label(self._local_labels.get(token.value, token.value), statement, place)

    def _parse_jump_statement(self) -> c_ast.Node:
        if self._peek_type() != "GOTO":
            return super()._parse_jump_statement()
        place = self._tok_coord(self._advance())
        if self._accept("TIMES"):
            self._parse_expression()
            jump = Unmodelled("computed goto", place)
        else:
            name = self._parse_identifier_or_typeid().name
            jump = c_ast.Goto(self._local_labels.get(name, name), place)
        self._expect("SEMI")
        return jump

    def _assembly(self) -> c_ast.Node:
        place = self._tok_coord(self._advance())
        is_barrier = all(token.text in ('""', ":", ",", '"memory"', '"cc"') for token in self._skip_parentheses())
        self._expect("SEMI")
        return c_ast.EmptyStatement(place) if is_barrier else Unmodelled("inline assembly", place)

    # Initialisers

    def _value_or_range(self) -> c_ast.Node:
        low = self._parse_constant_expression()
        return Range(low, self._parse_constant_expression()) if self._accept("ELLIPSIS") else low

    def _parse_initializer_item(self) -> c_ast.Node:
        """With GNU's old forms `member: value` and `[index] value`."""
        if self._starts_label():
            designators = [self._parse_identifier_or_typeid()]
            self._advance()
        else:
            designators = self._parse_designator_list()
            if not designators:
                return self._parse_initializer()
            if self._peek_type() == "EQUALS" or len(designators) > 1 or isinstance(designators[0], c_ast.ID):
                self._expect("EQUALS")
        return c_ast.NamedInitializer(designators, self._parse_initializer(), designators[0].coord)

    def _parse_designator(self) -> c_ast.Node:
        if not (bracket := self._accept("LBRACKET")):
            return super()._parse_designator()
        designator = c_ast.ArrayDesignator(self._value_or_range(), self._tok_coord(bracket))
        self._expect("RBRACKET")
        return designator

    # Expressions. An operator's node inherits the place of its left operand.

    def _starting_at(self, first: int, expression: c_ast.Node) -> c_ast.Node:
        expression.coord = self._place(expression.coord.index, first)
        return expression

    def _starts_expression(self, tok: Any = None) -> bool:
        return bool(super()._starts_expression(tok) or self._peek_type() == "LAND")

    def _try_parse_paren_type_name(self) -> Any:
        """pycparser asks thrice at a compound literal, which would take exponential time where they nest."""
        if self._peek_type() != "LPAREN":
            return None
        start = self._mark()
        if start not in self._type_names:
            self._type_names[start] = super()._try_parse_paren_type_name(), self._mark()
        found, stop = self._type_names[start]
        self._reset(stop)
        return found

    def _parse_conditional_expression(self) -> c_ast.Node:
        condition = self._parse_binary_expression()
        if not self._accept("CONDOP"):
            return condition
        then = None if self._peek_type() == "COLON" else self._parse_expression()
        self._expect("COLON")
        return c_ast.TernaryOp(condition, then, self._parse_conditional_expression(), condition.coord)

    def _parse_unary_expression(self) -> c_ast.Node:
        kind = self._peek_type()
        if kind in _PREFIX_OPERATORS:
            return self._starting_at(self._mark(), super()._parse_unary_expression())
        if kind not in ("SIZEOF", "_ALIGNOF", "LAND"):
            return self._parse_postfix_expression()
        token = self._peek()
        place = self._tok_coord(token)
        if kind == "LAND":
            self._advance()
            self._parse_identifier_or_typeid()
            return Unmodelled("the address of a label", place)
        if token.value in ("__real__", "__imag__"):
            self._advance()
            self._parse_cast_expression()
            return Unmodelled(token.value, place)
        token.type = "SIZEOF"  # in gcc, `_Alignof` takes the same operands
        return super()._parse_unary_expression()

    def _parse_postfix_expression(self) -> c_ast.Node:
        expression = self._compound_literal() or self._parse_primary_expression()
        while True:
            kind, place = self._peek_type(), expression.coord
            if kind == "LBRACKET":
                self._advance()
                expression = c_ast.ArrayRef(expression, self._parse_expression(), place)
                self._expect("RBRACKET")
            elif kind == "LPAREN":
                self._advance()
                arguments = None if self._peek_type() == "RPAREN" else self._parse_argument_expression_list()
                expression = c_ast.FuncCall(expression, arguments, place)
                self.closings[expression] = self._expect("RPAREN").lineno
            elif kind in ("PERIOD", "ARROW"):
                expression = c_ast.StructRef(
                    expression, self._advance().value, self._parse_identifier_or_typeid(), place
                )
            elif kind in ("PLUSPLUS", "MINUSMINUS"):
                expression = c_ast.UnaryOp("p" + self._advance().value, expression, place)
            else:
                return expression

    def _compound_literal(self) -> c_ast.CompoundLiteral | None:
        if (found := self._try_parse_paren_type_name()) is None:
            return None
        kind, _, parenthesis, storage = found
        if self._peek_type() != "LBRACE":
            self._parse_error("a cast cannot stand here", self._tok_coord(parenthesis))
        return c_ast.CompoundLiteral(kind, self._parse_initializer(), storage, self._tok_coord(parenthesis))

    def _parse_primary_expression(self) -> c_ast.Node:
        start, kind = self._mark(), self._peek_type()
        if kind == "LPAREN":
            inner = super()._parse_primary_expression()
            if isinstance(inner, c_ast.Compound):
                self.valued.append(inner)
            return self._starting_at(start, inner)
        if kind not in ("OFFSETOF", "__BUILTIN_VA_ARG"):
            return super()._parse_primary_expression()
        word, place = self._peek().value, self._place(start)
        if word in ("__builtin_offsetof", "__builtin_va_arg"):
            call = super()._parse_primary_expression()
        elif word == "__builtin_types_compatible_p":
            call = self._comparison_of_types(place)
        elif self._advance().value[0] == "_":
            self._skip_parentheses()
            return Unmodelled(word, place)
        else:
            return Unmodelled(f"the type of the constant {word}", place)
        self.closings[call] = self._mark() - 1
        return call

    def _comparison_of_types(self, place: Place) -> c_ast.FuncCall:
        name = c_ast.ID(self._advance().value, place)
        self._expect("LPAREN")
        left = self._parse_type_name()
        self._expect("COMMA")
        right = self._parse_type_name()
        self._expect("RPAREN")
        return c_ast.FuncCall(name, c_ast.ExprList([left, right], place), place)

    def _parse_unified_string_literal(self) -> c_ast.Constant:
        """The pieces stay apart, as `L"a" "b"`, since an escape ends with its piece."""
        tokens = [self._expect("STRING_LITERAL")]
        while token := self._accept("STRING_LITERAL"):
            tokens.append(token)
        prefixes, _, bodies = zip(*[token.value.partition('"') for token in tokens], strict=True)
        place = self._tok_coord(tokens[0])
        if len(set(prefixes) - {""}) > 1:
            self._parse_error("adjacent string literals have different prefixes", place)
        return c_ast.Constant("string", max(prefixes) + '"' + ' "'.join(bodies), place)
