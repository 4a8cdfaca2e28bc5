"""The C library's model, compiled by gcc and held against glibc."""

from __future__ import annotations

from pathlib import Path
from random import Random

import pytest
from pycparser import c_ast

from diffy_svcomp.frontend.library import formats, input_functions, sources, unit_defining
from diffy_svcomp.frontend.library.formats import Argument, Kind
from diffy_svcomp.frontend.semantics.program import elaborate
from diffy_svcomp.frontend.syntax.parse import parse_text
from tests.support import execute, require_gcc, write

PARTS = [part for file in sources.FILES for part in sources.parts_of(file).values()]
EXTERNAL = [part for part in PARTS if part.is_external]
RENAMING = "".join(f"#define {part.name} our_{part.name}\n" for part in EXTERNAL)
MODELS = pytest.mark.parametrize("lp64", [False, True])
PRIMITIVES = """
void __diffy_disjoint() {}
int __diffy_checks_memory() { return 1; }
int __diffy_only_prints() { return 0; }
int __diffy_valid() { return 1; }
long long __diffy_unspecified(long long low, long long high) { return low; }
"""
# Small values are frequent, so that scanf goes on.
INPUT = """
unsigned long long state;
long long __diffy_input(long long low, long long high) {
  state = state * 6364136223846793005 + 1442695040888963407;
  return high == 1 ? state >> 62 == 0 : high == 127 ? (state >> 40) % 12 : low + (state >> 8) % (high / 2);
}
"""


def run(folder, *texts, lp64):
    require_gcc()
    files = [write(folder / f"{number}.c", text) for number, text in enumerate(texts)]
    flags = ("-m64",) if lp64 else ("-m32", "-msse2", "-mfpmath=sse")
    built = execute("gcc", *flags, "-fno-builtin", "-Werror=implicit", *files, "-lm", "-o", folder / "program")
    assert built.returncode == 0, built.stderr
    finished = execute(folder / "program")
    assert finished.returncode == 0, finished.stdout
    return finished.stdout


@MODELS
def test_the_model_agrees_with_glibc(tmp_path, lp64):
    driver = Path(__file__).with_name("against_glibc.c").read_text()
    assert run(tmp_path, RENAMING + sources.program(EXTERNAL), driver, lp64=lp64) == ""


def test_no_name_is_defined_twice():
    names = [part.name for part in PARTS]
    assert len(names) == len(set(names))


@MODELS
def test_each_function_is_alone_in_its_unit_and_has_a_typed_tree(lp64):
    functions = []
    for part in EXTERNAL:
        nodes = [getattr(node, "decl", node) for node in unit_defining(part.name, lp64=lp64).ast.ext]
        (defined,) = [node for node in nodes if not node.storage]
        assert defined.name == part.name
        functions += [part.name] * isinstance(defined.type, c_ast.FuncDecl)
    text = "".join(f"void {name}();" for name in functions) + f"int main() {{ {'; '.join(functions)}; }}"
    program = elaborate([parse_text(text, lp64=lp64)], lp64=lp64, roots=["main"])
    assert set(functions) <= set(program.functions)
    assert all(name.startswith(("__diffy_", "__builtin_", "mem", "malloc", "alloca")) for name in program.externals)


@pytest.mark.parametrize(
    "name", ["reach_error", "malloc", "parsed", "NULL", "size_t", "__diffy_input", "__diffy_call_x"]
)
def test_other_names_are_not_the_librarys(name):
    assert unit_defining(name, lp64=True) is None


def specialised(function, leading, text, values, lp64):
    """The definition of the function for a call with these values, each a kind and its C text, and the call."""
    arguments = [*[Argument(Kind.POINTER)] * len(leading), Argument(Kind.LITERAL, text.encode())]
    found = formats.variant(function, arguments + [Argument(kind) for kind, _ in values], is_discarded=False, lp64=lp64)
    part = sources.Part(found.function, formats.definition(found.function, lp64=lp64), "")
    return part, f"{found.function}({', '.join([*leading, *(value for _, value in values)])})"


def declared(parts):
    return "#include <stdio.h>\n#include <string.h>\n" + "".join(part.declaration for part in parts)


@MODELS
def test_a_function_for_one_format_prints_as_glibc_does(tmp_path, lp64):
    rng = Random(1)
    parts, checks = {}, ""
    for _ in range(150):
        text, values = "", []
        for letter in rng.choices("diuoxXcs", k=2):
            length = "" if letter in "cs" else rng.choice(["", "", "hh", "h", "l", "ll", "z", "j"])
            field = rng.choice(["", "", "7", ".", ".03", "9.2", "*", ".*", "*.*"])
            flags = "".join(rng.sample("-" if letter in "cs" else "-+ #0", rng.randint(0, 1)))
            text += f"{rng.choice(['', 'a', '%%'])}%{flags}{field}{length}{letter}"
            values += [(Kind.INT, str(rng.randint(-9, 9))) for _ in range(field.count("*"))]
            number = rng.randint(-(2**63), 2**63 - 1) >> rng.randint(0, 63)
            if letter == "s":
                values.append((Kind.LITERAL, '"word"'))
            elif length in ("ll", "j") or (lp64 and length in ("l", "z")):
                values.append((Kind.WIDE, f"{number}LL"))
            else:
                values.append((Kind.INT, f"(int){number}LL"))
        room = str(rng.randint(0, 30))
        part, call = specialised("snprintf", ["ours", room], text, values, lp64)
        parts[part.name] = part
        real = f'snprintf(theirs, {room}, "{text}", {", ".join(value for _, value in values)})'
        checks += f'if ({call} != {real} || memcmp(ours, theirs, 40)) puts("{text}");\n'
    library = RENAMING + sources.program([*EXTERNAL, *parts.values()]) + "void __diffy_unsupported(const char *c) {}"
    driver = f"{declared(parts.values())} char ours[40], theirs[40]; int main() {{ {checks} }}"
    assert run(tmp_path, library, PRIMITIVES + INPUT, driver, lp64=lp64) == ""


@MODELS
def test_a_harness_scans_as_the_function_for_one_format_does(tmp_path, lp64):
    texts = ["%d", "%hhd,%hu %lx %lli", "%3s%c %c", "%s %*d%f%lg", "x%%", "%*s", "%zu\t%c"]
    parts, checks = [], ""
    for text in texts:
        count = text.replace("%%", "").replace("%*", "").count("%")
        part, call = specialised("scanf", [], text, [(Kind.POINTER, f"ours[{n}]") for n in range(count)], lp64)
        parts.append(part)
        real = f'scanf("{text}"{"".join(f", theirs[{n}]" for n in range(count))})'
        checks += f"state = seed; first = {call}; after = state; state = seed;"
        checks += f'if (first != {real} || state != after || memcmp(ours, theirs, sizeof ours)) puts("{text}");\n'
    driver = f"""{declared(parts)} {INPUT} char ours[4][200], theirs[4][200];
        int main() {{ for (unsigned long long seed = 0, after, first; seed < 300; seed++) {{ {checks} }} }}"""
    harness = input_functions([part.name for part in parts])
    assert run(tmp_path, sources.program(parts), harness, driver, lp64=lp64) == ""


def test_a_harness_defines_the_input_functions_that_are_used(tmp_path):
    assert input_functions(["strlen", "main", "__diffy_call_print__i"]) == ""
    driver = """#include <stdio.h>\n#include <stdlib.h>\n#include <time.h>
        long long __diffy_input(long long low, long long high) { static const char *next = "ab\\nABC"; return *next++; }
        int main() {
          char line[9];
          srand(1);
          printf("%s", fgets(line, 9, stdin));
          putchar(rand()), putchar(getc(stdin)), putchar(time(0));
        }"""
    harness = input_functions(["fgets", "rand", "srand", "getc", "expect_stdin", "time", "printf"])
    assert run(tmp_path, harness, driver, lp64=True) == "ab\nABC"


@pytest.mark.parametrize(
    ("statement", "called"),
    [
        ('printf("%d %s %f\\n", n, "literal", 1.0);', "__diffy_call_print__i__d"),
        ('(void)fprintf(stderr, "%.3s %.*s", s, n, s);', "__diffy_call_print__pf__ps3__i__psa"),
        ('n ? puts("a") : 0;', "__diffy_call_print"),
        ('n = ({ puts("a"); ; });', "puts"),
        ('printf("%Zn", &n);', "__diffy_call_printf__p__255a6e"),
        ('printf("%f%n", 1.0, &n);', "__diffy_discarded_printf"),
        ('printf("%s", n);', "__diffy_discarded_printf"),
        ('printf("%d %d", n);', "__diffy_discarded_printf"),
        ('printf("%");', "__diffy_discarded_printf"),
        ("printf(s);", "__diffy_discarded_printf"),
        ('n = printf("%d", n);', "__diffy_call_printf__i__2564"),
        ('sprintf(s, "%f", 1.0);', "sprintf"),
        ('scanf("%[a]", s);', "scanf"),
    ],
)
def test_a_call_gets_the_cheapest_function_that_is_right(statement, called):
    unit = parse_text(f"#include <stdio.h>\nvoid f(int n, char *s) {{ {statement} }}")
    assert list(elaborate([unit], lp64=False, roots=["f"]).functions)[1] == called
