"""cvc5 as a program that reads SMT-LIB, which its wheel lacks. Each line holds whole commands.

It answers `(get-info :rlimit)` as Z3 does, with the resources that it has used in all.
Run as a script, with the folder that holds the cvc5 package as its argument.
"""

import sys


def serve(site: str) -> None:
    sys.path.append(site)
    import cvc5

    terms = cvc5.TermManager()
    solver, symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)
    parser = cvc5.InputParser(solver, symbols)
    resources = 0
    for line in sys.stdin:
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, line, "query")
        while not (command := parser.nextCommand()).isNull():
            if command.getCommandName() == "get-info" and ":rlimit" in str(command):
                resources += solver.getStatistics()["resource::resourceUnitsUsed"]["value"]  # since the last reset
                sys.stdout.write(f"(:rlimit {resources})\n")
            else:
                sys.stdout.write(command.invoke(solver, symbols))
        sys.stdout.flush()


if __name__ == "__main__":
    try:
        serve(sys.argv[1])
    except Exception as error:
        sys.exit(f'(error "{type(error).__name__}: {error}")')
