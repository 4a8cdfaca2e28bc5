"""What `argv` points to: for a `main` that uses it, the program starts in a function that builds it."""

from __future__ import annotations

from collections.abc import Sequence

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.program import elaborate
from diffy_svcomp.frontend.syntax.parse import Unit, parse_text

START = "__diffy_start"

# The bounds are those of Linux. The strings are uninitialised, so they hold any text.
_TEXT = """
int main(int, char **);
void __diffy_start(void) {
    int argc = 1 + __diffy_unspecified(0, __INT_MAX__ - 2);
    char *argv[argc + 1];
    for (int i = 0; i < argc; i++) {
        int length = __diffy_unspecified(0, 131071);
        argv[i] = __builtin_alloca(length + 1);
        argv[i][length] = 0;
    }
    argv[argc] = 0;
    main(argc, argv);
}
"""


def uses_argv(main: tree.Definition) -> bool:
    if len(main.parameters) != 2:
        return False
    return any(isinstance(node, tree.Name) and node.symbol is main.parameters[1] for node in tree.nodes(main.body))


def with_startup(units: Sequence[Unit], *, lp64: bool) -> tree.Program:
    program = elaborate([*units, parse_text(_TEXT, lp64=lp64, file="<startup>")], lp64=lp64, roots=("main", START))
    start, main = program.functions[START], program.functions["main"]
    start = tree.Definition(START, start.type, (), start.body, main.position, in_library=True)
    return program._replace(functions={**program.functions, START: start})
