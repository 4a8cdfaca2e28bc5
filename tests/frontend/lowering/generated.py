"""Random C programs that are free of undefined behaviour, but for signed overflow, and that end."""

from __future__ import annotations

from random import Random

_TYPES = (
    "_Bool", "char", "unsigned char", "short", "unsigned short", "int", "unsigned", "long", "unsigned long",
    "long long", "unsigned long long",
)  # fmt: skip
_CONSTANTS = ("0", "1", "2", "7", "-1", "-128", "255", "65535", "2147483647", "0x80000000", "4294967296", "3ul", "-5ll")
_OPERATORS = ("+", "-", "*", "&", "|", "^", "<", "<=", "==", "!=", "&&", "||")


def arithmetic(random: Random, name: str) -> str:
    """A function that mixes all the integer types. It needs wrapping overflow."""

    def variable() -> str:
        return f"v{random.randrange(len(_TYPES))}"

    def operation(operator: str, left: str, depth: int) -> str:
        right = expression(depth)
        if operator[0] in "/%":
            right = random.choice((f"(({right} & 127) + 1)", f"(-2 - (int)({right} & 7))"))
        return f"({left} {operator} ({right} & 31))" if operator[:2] in ("<<", ">>") else f"({left} {operator} {right})"

    def expression(depth: int) -> str:
        if depth == 0:
            return variable() if random.random() < 0.75 else f"({random.choice(_CONSTANTS)})"
        inner = expression(depth - 1)
        match random.randrange(7):
            case 0:
                return f"({random.choice('-~!+')}{inner})"
            case 1:
                return f"(({random.choice(_TYPES)}){inner})"
            case 2:
                return f"({inner} ? {expression(depth - 1)} : {expression(0)})"
        return operation(random.choice((*_OPERATORS, "/", "%", "<<", ">>")), inner, random.randrange(depth))

    lines = [f"{kind} v{number} = {random.choice(_CONSTANTS)};" for number, kind in enumerate(_TYPES)]
    for _ in range(8):
        operator = random.choice(("", "", "+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^"))
        lines += [f"observe({operation(operator + '=', variable(), 2)});", f"observe({expression(3)});"]
    return f"void {name}(void) {{ {' '.join(lines)} }}"


def control(random: Random, name: str) -> str:
    """A function of loops, switches and gotos in every direction, which move pointers and allocate."""
    labels: list[str] = []

    def condition() -> str:
        options = ("x % 3 == 0", "x & 4", "p == a", "*p > x % 5", "x++ & 1", "0", "1", "x & 2 && ++x % 3", "q != 0")
        return random.choice(options)

    def block(depth: int, in_loop: bool, cases: list[str]) -> str:
        return "{ " + " ".join(statement(depth, in_loop, cases) for _ in range(random.randint(1, 3))) + " }"

    def simple(in_loop: bool) -> str:
        jump = random.choice(("goto @;", *("break;", "continue;") * in_loop))
        return random.choice((
            f"x = x * 5 % 101 + {random.randrange(9)}; observe(x);",
            f"observe({random.randrange(1000)});",
            f"p = {random.choice(('a', 'a + 1', '&y', '&s.second', 'q ? q : p', 'x & 1 ? &y : a'))};",
            "*p += 1; observe(*p);",
            "q = malloc(sizeof(int)); *q = x;",
            f"if ({condition()}) {jump}",
            f"if ({condition()}) {jump}",
            jump if random.random() < 0.3 else ";",
        ))  # fmt: skip

    def statement(depth: int, in_loop: bool, cases: list[str]) -> str:
        prefix = cases.pop() if cases and random.random() < 0.6 else ""
        if random.random() < 0.2:
            labels.append(f"l{len(labels)}")
            prefix += f"{labels[-1]}: TICK; "
        kind = random.randrange(9) if depth else 9
        if kind < 2:
            return (
                f"{prefix}if ({condition()}) {block(depth - 1, in_loop, cases)} else {block(depth - 1, in_loop, cases)}"
            )
        if kind == 2:
            own = random.sample(["case 0: ", "case 1: ", "case 2: case 3: ", "default: "], 4)
            return f"{prefix}switch (x % 5) {{ {block(depth - 1, in_loop, own)} break; {block(0, in_loop, own)} }}"
        if kind < 6:
            form = ("while (C) B", "do B while (C);", "for (x++; C; x += 3) B")[kind - 3]
            return prefix + form.replace("C", condition()).replace("B", f"{{ TICK; {block(depth - 1, True, cases)} }}")
        return prefix + simple(in_loop)

    body = " ".join(statement(depth, False, []) for depth in (1, 3, 2)).replace(
        "TICK", "observe(x); if (--fuel < 0) return"
    )
    while "@" in body:
        body = body.replace("@", random.choice(labels or ["end"]), 1)
    variables = "int x = 1, y = 2, fuel = 60, a[2] = {3}, *p = a, *q = 0; struct { int first, second; } s = {4, 5};"
    return f"void {name}(void) {{ {variables} {body} end: observe(x + y + a[0] + a[1] + s.second); }}"
