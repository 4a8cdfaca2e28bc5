"""pysmt terms as SMT-LIB text, in size linear in the DAG.

pysmt's own printer starts afresh for each formula. This one prints a node once for all queries.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import Term
from diffy_svcomp.smt.backends import Logic
from diffy_svcomp.smt.dag import bottom_up
from diffy_svcomp.smt.pysmt_core import FNode, operators
from diffy_svcomp.smt.translation import DIVISION_FUNCTIONS

_MAX_INLINE_LENGTH = 160
_OPERATORS = {
    operators.AND: "and",
    operators.OR: "or",
    operators.NOT: "not",
    operators.IFF: "=",
    operators.EQUALS: "=",
    operators.LE: "<=",
    operators.LT: "<",
    operators.PLUS: "+",
    operators.MINUS: "-",
    operators.TIMES: "*",
    operators.ITE: "ite",
    operators.BV_ADD: "bvadd",
    operators.BV_SUB: "bvsub",
    operators.BV_NEG: "bvneg",
    operators.BV_MUL: "bvmul",
    operators.BV_UDIV: "bvudiv",
    operators.BV_UREM: "bvurem",
    operators.BV_SDIV: "bvsdiv",
    operators.BV_SREM: "bvsrem",
    operators.BV_AND: "bvand",
    operators.BV_OR: "bvor",
    operators.BV_XOR: "bvxor",
    operators.BV_ULE: "bvule",
    operators.BV_SLE: "bvsle",
}


class Translator(Protocol):
    @property
    def definitions(self) -> Mapping[FNode, FNode]: ...

    @property
    def origins(self) -> Mapping[str, str]: ...

    def translate(self, root: Term, deadline: Deadline) -> FNode: ...

    def observer(self, term: Term, deadline: Deadline) -> FNode: ...


class Script(NamedTuple):
    declarations: dict[str, str]  # by name
    assertion: str
    observers: list[str]  # a constant for each wanted term
    logic: Logic


class _Text(NamedTuple):
    text: str
    needs: tuple[int, ...]  # indices of the `_Need`s that give the text its meaning
    linear: bool


class _Need(NamedTuple):
    """One of: a symbol's declaration, the binding of a long subterm, a definition to assert."""

    name: str = ""
    declaration: str = ""
    bound: _Text | None = None
    definition: FNode | None = None


class ScriptWriter:
    def __init__(self, translation: Translator, *, over_bits: bool = False) -> None:
        self._translation, self._over_bits = translation, over_bits
        self._texts: dict[FNode, _Text] = {}
        self._needs: list[_Need] = []  # a binding comes after all that it uses

    @property
    def size(self) -> int:
        """The number of nodes that it remembers."""
        return len(self._texts)

    def script(self, formula: Term, want: Sequence[Term], deadline: Deadline) -> Script:
        asserted = [self._text(self._translation.translate(formula, deadline), deadline)]
        observers = [self._text(self._translation.observer(term, deadline), deadline) for term in want]
        pending = [index for text in asserted + observers for index in text.needs]
        needed: set[int] = set()
        while pending:
            index = pending.pop()
            if index not in needed:
                needed.add(index)
                need = self._needs[index]
                if need.bound is not None:
                    pending.extend(need.bound.needs)
                elif need.definition is not None:
                    asserted.append(self._text(need.definition, deadline))
                    pending.extend(asserted[-1].needs)
        needs = [self._needs[index] for index in sorted(needed)]
        bindings = [f"(let (({need.name} {need.bound.text})) " for need in needs if need.bound is not None]
        conjuncts = dict.fromkeys(text.text for text in asserted)
        body = f"(and {' '.join(conjuncts)})" if len(conjuncts) > 1 else asserted[0].text
        if self._over_bits:
            has_function = any(need.declaration and " () " not in need.declaration for need in needs)
            logic = Logic.BIT_FUNCTIONS if has_function else Logic.BITS
        else:
            logic = Logic.LINEAR if all(text.linear for text in asserted) else Logic.NONLINEAR
        return Script(
            {need.name: need.declaration for need in needs if need.declaration},
            f"(assert {''.join(bindings)}{body}{')' * len(bindings)})",
            [observer.text for observer in observers],
            logic,
        )

    def stand_alone(self, refuted: Term, comment: str) -> str:
        """A whole SMT-LIB file, in ASCII."""
        script = self.script(refuted, (), Deadline(math.inf))
        lines = [
            _comment(comment),
            "(set-info :smt-lib-version 2.6)",
            # Strictly, the linear logics have no `div` or `mod`, even by a constant.
            f"(set-logic {Logic.NONLINEAR if _divides(script.assertion) else script.logic})",
            "(set-info :status unsat)",
            *(f"{line} {_comment(self._translation.origins[name])}" for name, line in script.declarations.items()),
            script.assertion.replace("(let ", "\n (let "),
            "(check-sat)",
            "(exit)",
        ]
        return "\n".join(lines) + "\n"

    def _text(self, root: FNode, deadline: Deadline) -> _Text:
        return bottom_up(root, _children, self._print, self._texts, deadline)

    def _print(self, node: FNode, parts: list[_Text]) -> _Text:
        kind = node.node_type()
        needs = [index for part in parts for index in part.needs]
        linear = all(part.linear for part in parts)
        if kind == operators.INT_CONSTANT:
            value = node.constant_value()
            text = str(value) if value >= 0 else f"(- {-value})"
        elif kind == operators.BV_CONSTANT:
            text = f"(_ bv{node.constant_value()} {node.bv_width()})"
        elif kind == operators.BOOL_CONSTANT:
            text = "true" if node.constant_value() else "false"
        elif kind == operators.SYMBOL:
            text = node.symbol_name()
            if text not in DIVISION_FUNCTIONS:
                needs.append(self._add(_Need(text, f"(declare-fun {text} {node.symbol_type().as_smtlib()})")))
        else:
            words = " ".join([part.text for part in parts])
            text = f"({words})" if kind == operators.FUNCTION else f"({_OPERATORS.get(kind) or _indexed(node)} {words})"
            if kind == operators.TIMES:
                linear = linear and len(parts) == 2 and node.arg(0).is_int_constant()
            elif kind == operators.FUNCTION and parts[0].text in DIVISION_FUNCTIONS:
                linear = linear and node.arg(1).is_int_constant()
        if node in self._translation.definitions:
            needs.append(self._add(_Need(definition=self._translation.definitions[node])))
        printed = _Text(text, tuple(needs), linear)
        if len(text) <= _MAX_INLINE_LENGTH or not parts:
            return printed
        name = f"t{len(self._needs)}"
        return _Text(name, (self._add(_Need(name, bound=printed)),), linear)

    def _add(self, need: _Need) -> int:
        self._needs.append(need)
        return len(self._needs) - 1


def _indexed(node: FNode) -> str:
    if node.is_bv_extract():
        return f"(_ extract {node.bv_extract_end()} {node.bv_extract_start()})"
    return f"(_ {'sign' if node.is_bv_sext() else 'zero'}_extend {node.bv_extend_step()})"


def _children(node: FNode) -> Sequence[FNode]:
    args: tuple[FNode, ...] = node.args()
    return (node.function_name(), *args) if node.node_type() == operators.FUNCTION else args


def _divides(text: str) -> bool:
    return any(f"({function} " in text for function in DIVISION_FUNCTIONS)


def _comment(text: str) -> str:
    """Escaped, so that no line break in a user's text can end the comment."""
    return "; " + text.encode("unicode_escape").decode("ascii")
