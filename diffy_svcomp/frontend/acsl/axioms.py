"""Reading axioms as the definition of a logic function, where they are its equations."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from diffy_svcomp.frontend.acsl import nodes
from diffy_svcomp.frontend.acsl.nodes import Axiom, Keyword, LogicFunction, Term


class _Equation(NamedTuple):
    guard: Term
    value: Term
    axiom: Axiom


def definition_from(function: LogicFunction, axioms: Sequence[Axiom]) -> tuple[Term, list[Axiom]] | None:
    """The first equation that applies gives the value. The axioms of other forms are not used.

    Where none applies, nothing is known. Equations that call the function again come last.
    """
    found = (_equation(function, axiom) for axiom in axioms if axiom.clause.keyword is Keyword.AXIOM)
    equations = sorted(filter(None, found), key=lambda equation: _calls(equation.value, function.token.text))
    if not equations:
        return None
    body: Term = nodes.Application(function.token.respelt("\\unspecified"), (), (nodes.Atom(function.token),))
    for guard, value, _ in reversed(equations):
        body = nodes.Choice(function.token, guard, value, body)
    return body, [equation.axiom for equation in equations]


def _equation(function: LogicFunction, axiom: Axiom) -> _Equation | None:
    """`\\forall ...; guard ==> f(x, 0, n + 1) == value`, in which each variable is one argument."""
    term, token = axiom.clause.terms[0], axiom.clause.token
    variables: dict[str, nodes.TypeName] = {}
    guards: list[Term] = []
    while (isinstance(term, nodes.Binder) and term.token.text == "\\forall") or (
        isinstance(term, nodes.Infix) and term.token.text == "==>"
    ):
        if isinstance(term, nodes.Binder):
            variables, term = variables | dict(term.parameters), term.body
        elif isinstance(term, nodes.Infix):
            guards, term = [*guards, term.left], term.right
    match term:
        case nodes.Chain(relations=["=="], operands=[left, value]) | nodes.Infix(token=_, left=left, right=value) if (
            isinstance(left, nodes.Application)
            and left.token.text == function.token.text
            and (isinstance(term, nodes.Chain) or term.token.text == "<==>")
        ):
            pass
        case _:
            return None
    if len(left.arguments) != len(function.parameters) or len(axiom.labels) > 1 or len(function.labels) > 1:
        return None
    bindings: dict[str, Term] = {}
    fixed = []
    variable: Term
    for argument, parameter in zip(left.arguments, function.parameters, strict=True):
        own = nodes.Atom(token.respelt(private(parameter.name)))
        match argument:
            case nodes.Atom() if argument.token.text.isdigit():
                fixed.append(nodes.Chain(token, ("==",), (own, argument)))
                continue
            case nodes.Infix(left=nodes.Atom() as variable, right=nodes.Atom() as amount) if (
                argument.token.text == "+" and amount.token.text.isdigit()
            ):
                meaning: Term = nodes.Infix(token.respelt("-"), own, amount)
            case _:
                variable, meaning = argument, own
        name = variable.token.text
        declared = variables.get(name) if isinstance(variable, nodes.Atom) and name not in bindings else None
        if declared is None or declared[1:] != parameter.type[1:]:
            return None
        bindings[name] = meaning
    if bindings.keys() != variables.keys():
        return None

    def bound(inner: Term) -> Term:
        inner = _without_labels(inner)
        for name, meaning in bindings.items():
            inner = nodes.Let(token, name, meaning, inner)
        return inner

    conditions = [*fixed, *map(bound, guards)] or [nodes.Atom(token.respelt("\\true"))]
    guard = conditions[0]
    for condition in conditions[1:]:
        guard = nodes.Infix(token.respelt("&&"), guard, condition)
    return _Equation(guard, bound(value), axiom)


def unspecified(function: str) -> str:
    """The gap in each use of such a definition, by which code shows that it rests on the axioms."""
    return f"the logic function {function} where its axioms say nothing"


def private(name: str) -> str:
    """Another name of a parameter, which no variable of an axiom can hide."""
    return f"{name} "


def _without_labels(term: Term) -> Term:
    """With one label, everything is in the one state."""
    changes = {name: _map(value) for name, value in vars(term).items() if name != "token"}
    if isinstance(term, nodes.Application):
        if term.token.text == "\\at" and term.arguments:
            return _without_labels(term.arguments[0])
        changes["labels"] = ()
    return type(term)(**{**vars(term), **changes})


def _map(value: object) -> object:
    if type(value) is tuple:
        return tuple(map(_map, value))
    return _without_labels(value) if isinstance(value, Term) else value


def _calls(value: object, name: str) -> bool:
    if isinstance(value, Term):
        return (isinstance(value, nodes.Application) and value.token.text == name) or _calls(
            tuple(vars(value).values()), name
        )
    return type(value) is tuple and any(_calls(part, name) for part in value)
