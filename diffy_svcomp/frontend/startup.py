"""What `argv` points to: for a `main` that uses it, the program starts in a function that builds it."""

from __future__ import annotations

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.program import elaborate
from diffy_svcomp.frontend.syntax.parse import parse_text

START = "__diffy_start"

# The bounds are those of Linux. The strings are uninitialised, so they hold any text.
_TEXT = """
void main(int, char **);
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


def startup_function(main: tree.Definition, *, lp64: bool) -> tree.Definition | None:
    """The one to run in place of `main`, if that needs one."""
    names = (node.symbol for node in tree.nodes(main.body) if isinstance(node, tree.Name))
    if len(main.parameters) != 2 or main.parameters[1] not in names:
        return None
    start = elaborate([parse_text(_TEXT, lp64=lp64, file="<startup>")], lp64=lp64, roots=(START,)).functions[START]
    return tree.Definition(START, start.type, (), start.body, main.position, in_library=True)
