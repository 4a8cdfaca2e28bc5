"""A loop that leaves only from the end of its body, as `do` does, gets a condition at its head.

The state after the loop is then a state at its head, which an invariant describes as it stands.
"""

from __future__ import annotations

from dataclasses import replace

from diffy_svcomp.ir.build import eq, indicator
from diffy_svcomp.ir.program import (
    Assign,
    Block,
    Body,
    Exit,
    If,
    Loop,
    Program,
    Statement,
    Variable,
    escapes,
    transform,
)
from diffy_svcomp.ir.terms import TRUE, ZERO, var


def rotate(program: Program) -> Program:
    variables = dict(program.variables)

    def rule(statement: Statement) -> Body:
        match statement:
            case Block(label, (*before, Loop(site, body=(*rest, If(leave, (Exit(target),), (), where))) as loop)):
                flag = f"left.loop.{site}"
                if loop.condition is TRUE and target == label and label not in escapes(before + rest):
                    assert flag not in variables
                    variables[flag] = Variable(0, 0, 1, "left")
                    body = (*rest, Assign(flag, indicator(leave), where))
                    return *before, Assign(flag, ZERO, where), replace(loop, condition=eq(var(flag), 0), body=body)
        return (statement,)

    return Program(transform(program.body, rule), variables)
