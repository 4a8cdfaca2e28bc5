"""Lowering C text, and running the result."""

from __future__ import annotations

from typing import Any, TypeVar

from diffy_svcomp.frontend.pipeline import Settings, link, lower
from diffy_svcomp.frontend.syntax.parse import parse_text
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.interpreter import FinalState, Interpreter
from diffy_svcomp.ir.program import Input, Program, statements
from diffy_svcomp.ir.runs import Feed

_S = TypeVar("_S")


def lowered(text: str, *, lp64: bool = False, **options: Any) -> Program:
    settings = Settings(**options)
    return lower(link([parse_text(text, lp64=lp64)], lp64=lp64, entry=settings.entry).program, settings)


def in_main(body: str, before: str = "") -> str:
    """The body is on line 2."""
    return f"{before}\nint main(void) {{ {body} }}"


def found(program: Program, kind: type[_S]) -> list[_S]:
    return [statement for statement in statements(program) if isinstance(statement, kind)]


def execute(program: Program, *inputs: int) -> FinalState:
    """The nth input call in the text always gives the nth input."""
    sites = [statement.site for statement in found(program, Input) if statement.call]
    feeds = {site: Feed((value,)) for site, value in zip(sites, inputs, strict=False)}
    return Interpreter(program).final_state(feeds, 1_000_000, Deadline.after(60))
