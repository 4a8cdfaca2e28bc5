"""The least that a verifier on these libraries does: import pycparser and pysmt, and ask Z3 one query.

Run as a script, with Z3's command line as its arguments. It uses nothing of ours. Z3 loads while
the imports run, and pysmt is kept from importing Z3's Python bindings, so the floor is a low one.
"""

import importlib
import subprocess
import sys


def main() -> None:
    with subprocess.Popen(sys.argv[1:], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as solver:
        sys.modules["z3"] = None  # type: ignore[assignment]
        importlib.import_module("pycparser")
        from pysmt.environment import get_env
        from pysmt.smtlib.printers import to_smtlib
        from pysmt.typing import INT

        make = get_env().formula_manager
        x = make.Symbol("x", INT)
        query = f"(push 1)(declare-fun x () Int)(assert {to_smtlib(make.LT(x, x))})(check-sat)\n"
        print(solver.communicate(query)[0], end="")


if __name__ == "__main__":
    main()
