"""Programs that mix the constructs of C at random, to test the front end and the interpreter.

No expression has two unsequenced side effects, every loop ends, and undefined behaviour is rare.
The number of input calls at the end depends on every variable, so that a run shows what it computed.
"""

from __future__ import annotations

from itertools import count
from random import Random

from devtools.fuzz import dialect

_LITERALS = (
    *map(str, (0, 1, 1, 2, 2, 3, 5, 7, -1, -3, 100, 127, 128, 255, 256, -128, 32767, 65535)),
    *("1u", "3u", "2L", "5ULL", "-2LL", "0x80000000", "4294967295u", "2147483647", "'a'", "'\\xff'", "017", "GREEN"),
)
_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_ARRAYS = ("a", "b", "g")  # they have one element type, and at least n elements
_MAX_SIZE = 6


def medley(rng: Random) -> str:
    return _Medley(rng).text()


class _Medley:
    def __init__(self, rng: Random) -> None:
        self.rng, self.numbers = rng, count(1)
        self.element = self._type()
        self.has_inputs = rng.random() < 0.7
        self.counters: list[str] = []  # of the enclosing loops; each is in [0, n)

    def _type(self) -> str:
        return self.rng.choice(("int", "int", "unsigned", *dialect.TYPES))

    def _initial(self, kind: str) -> str:
        return dialect.read(kind) if self.has_inputs and self.rng.random() < 0.5 else self.rng.choice(_LITERALS[:12])

    def text(self) -> str:
        rng, element = self.rng, self.element
        outer = [
            "enum colour { RED, GREEN = 4, BLUE };",
            f"struct pair {{ {self._type()} first; {self._type()} second[2]; }};",
            f"{element} g[{_MAX_SIZE}] = {{1, [3] = 2}};",
            f"{self._type()} w{rng.choice(('', ' = 3'))};",
            f"{self._type()} clamp({self._type()} v, {self._type()} top) {{ if (v > top) return top; return v; }}",
            f"{self._type()} ticket(void) {{ static {self._type()} next = 1; return next++; }}",
            f"void swap({element} *l, {element} *r) {{ {element} t = *l; *l = *r; *r = t; }}",
            f"int find({element} *v, int n, long key) {{ while (n-- > 0) if (*v++ == key) return n; return -1; }}",
        ]
        size = dialect.read("int") if self.has_inputs else rng.randint(1, _MAX_SIZE)
        main = [f"int n = {size};", f"if (n < 1 || n > {_MAX_SIZE}) return 0;"]
        main += [f"{(kind := self._type())} {name} = {self._initial(kind)};" for name in "xyz"]
        main += [
            f"{element} a[{rng.choice(('n', 'n + 1', _MAX_SIZE))}];",
            f"{element} *b = calloc(n, sizeof *b), *p = {rng.choice(_ARRAYS)};",
            "struct pair s[2] = {{1, {2, 3}}};",
            f"{self._type()} m[2][3] = {{{{0}}, {{4, 5}}}};",
            f"for (int i = 0; i < n; i++) a[i] = {self._initial(self._type())};",
        ]
        main += [self._statement(2) for _ in range(rng.randint(2, 6))]
        main.append(f"out: __VERIFIER_assert({self._condition(1)} || {self._condition(1)});")
        main += [
            "unsigned long long h = x + 3ULL * y + 5ULL * z + 7ULL * w + 9ULL * s[0].first + 11ULL * s[1].second[1];",
            "for (int i = 0; i < n; i++) h += (i + 1) * (a[i] + 3ULL * b[i] + 5ULL * g[i] + 7ULL * m[i % 2][i / 2]);",
        ]
        if self.has_inputs:
            main.append(f"for (int i = 0; i < 12; i++) if (i < h % 13) {dialect.read('_Bool')};")
        else:
            main.append(f"__VERIFIER_assert(h % 13 < {rng.randint(7, 13)});")
        return dialect.program(outer, main)

    def _index(self, depth: int) -> str:
        if self.rng.random() < 0.01:
            return self.rng.choice(("n", "-1", "x"))
        if depth and self.rng.random() < 0.3:
            return f"(unsigned)({self._expression(depth - 1)}) % n"
        return self.rng.choice(("0", "n - 1", "n / 2", *self.counters * 3))

    def _place(self, depth: int) -> str:
        rng, bit = self.rng, self.rng.choice(("0", "1", "n & 1", "!x"))
        match rng.randrange(10):
            case 0 | 1 | 2:
                return f"{rng.choice((*_ARRAYS, 'p'))}[{self._index(depth)}]"
            case 3:
                return rng.choice(("(*p)", f"(*(p + ({self._index(depth)})))"))
            case 4:
                return rng.choice((f"s[{bit}].first", f"(s + 1)->second[{bit}]", f"m[{bit}][n % 3]"))
        return rng.choice("xyzw")

    def _condition(self, depth: int) -> str:
        rng = self.rng
        if depth and rng.random() < 0.3:
            return f"({self._condition(depth - 1)} {rng.choice(('&&', '||'))} {self._condition(depth - 1)})"
        if rng.random() < 0.1:
            return rng.choice((f"!{self._place(0)}", f"(p == {rng.choice(_ARRAYS)})", f"(_Bool){self._place(0)}"))
        return f"({self._expression(depth)} {rng.choice(_COMPARISONS)} {self._expression(0)})"

    def _operation(self, depth: int) -> tuple[str, str]:
        """An operator that also has an assigning form, and a right operand for it."""
        rng, operand = self.rng, self._expression(depth)
        operator = rng.choice(("+", "+", "+", "-", "-", "*", "/", "%", "&", "|", "^", ">>", "<<"))
        if operator in ("/", "%") and rng.random() < 0.95:
            operand = rng.choice(("2", "3", "-4", "7u", "n", f"({operand} | 1)"))
        elif operator in ("<<", ">>"):
            operand = rng.choice(("1", "3", "n", f"({operand} & 7)", "8", "1", "31"))
        return operator, operand

    def _expression(self, depth: int) -> str:
        """Without side effects."""
        rng = self.rng
        if not depth:
            return rng.choice((self._place(0), self._place(0), f"({rng.choice(_LITERALS)})", self._index(0).join("()")))
        inner = self._expression(depth - 1)
        match rng.randrange(12):
            case 0:
                return f"(({self._type()}){inner})"
            case 1:
                return f"({rng.choice('-~!+')}{inner})"
            case 2:
                return f"({self._condition(depth - 1)} ? {inner} : {self._expression(depth - 1)})"
            case 3:
                return self._condition(depth - 1)
            case 4:
                return rng.choice(
                    (f"clamp({inner}, {self._expression(0)})", f"find(p, n, {inner})", f"sizeof({inner})")
                )
            case 5:
                return self._place(depth)
        operator, operand = self._operation(depth - 1)
        return f"({inner} {operator} {operand})"

    def _effect(self) -> str:
        rng, place = self.rng, self._place(1)
        one, other = rng.sample("xyzw", 2)
        match rng.randrange(16):
            case 0 | 1 | 2 | 3:
                operator, operand = self._operation(1)
                return f"{place} {operator}= {operand};"
            case 4:
                return rng.choice((f"{place}++;", f"--{place};", f"{one} = {other}--;", f"{one} = ++{other} * 2;"))
            case 5:
                return f"p = {self._condition(0)} ? {rng.choice(_ARRAYS)} : &{rng.choice((*_ARRAYS, 'p'))}[0];"
            case 6:
                return f"swap(&{rng.choice(_ARRAYS)}[{self._index(1)}], p + ({self._index(0)}));"
            case 7:
                return f"{one} = {self._condition(1)} {rng.choice(('&&', '||'))} ({other} = {self._expression(1)});"
            case 8:
                return rng.choice(
                    (f"{one} = ticket();", f"{one} = ({other} += 3, {other} / 2);", f"{one} = {other} = -n;")
                )
            case 9:
                return rng.choice(
                    (
                        "s[1] = s[0];",
                        "memset(p, 0, n * sizeof *p);",
                        "memcpy(b, a, n * sizeof a[0]);",
                        "a[0] = sizeof a;",
                    )
                )
            case 10 if self.has_inputs:
                return f"{place} = {dialect.read(self._type())};"
        return f"{place} = {self._expression(2)};"

    def _block(self, depth: int) -> str:
        return "{ " + " ".join(self._statement(depth) for _ in range(self.rng.randint(1, 3))) + " }"

    def _statement(self, depth: int) -> str:
        rng = self.rng
        match rng.randrange(12) if depth else rng.randrange(5, 12):
            case 0:
                otherwise = f" else {self._block(depth - 1)}" if rng.random() < 0.5 else ""
                return f"if {self._condition(1).join('()')} {self._block(depth - 1)}{otherwise}"
            case 1 | 2 | 3:
                return self._loop(depth - 1)
            case 4:
                labels = rng.sample(("case 0:", "case 1:", "case -1:", "case 2:", "default:"), 3)
                cases = (f"{label} {self._statement(0)} {rng.choice(('break;', ''))}" for label in labels)
                return f"switch ({self._expression(1)} % 3) {{ {' '.join(cases)} }}"
            case 5 if self.counters:
                return f"if ({self._condition(1)}) {rng.choice(('break;', 'continue;', 'continue;', 'goto out;'))}"
        return self._effect()

    def _loop(self, depth: int) -> str:
        i, kind = f"i{next(self.numbers)}", self.rng.choice(("int", "int", "unsigned", "char", "long long"))
        self.counters.append(i)
        body = self._block(depth)
        self.counters.pop()
        return self.rng.choice(
            (
                f"for ({kind} {i} = 0; {i} < n; {i}++) {body}",
                f"for ({kind} {i} = 1; {i} <= n - 1; {i} += 2) {body}",
                f"for (int {i} = n - 1; {i} >= 0; --{i}) {body}",
                f"{{ {kind} {i} = n; while ({i}--) {body} }}",
                f"{{ {kind} {i} = 0; do {body} while (++{i} < n); }}",
            )
        )
