"""Programs shaped like verification tasks: loops over arrays, and assertions about what they computed.

Each step keeps track of what it leaves in the arrays, so the assertions hold, unless a narrow type wraps
or a cell is spoilt behind its back.
"""

from __future__ import annotations

from itertools import count
from random import Random

from devtools.fuzz import dialect

_INDEX = "@"  # in the text of an array's contents


def _at(contents: str, index: str) -> str:
    return contents.replace(_INDEX, index if index.isidentifier() else f"({index})")


def task_like(rng: Random) -> str:
    return _Task(rng).text()


class _Task:
    def __init__(self, rng: Random) -> None:
        self.rng, self.numbers = rng, count(1)
        self.outer: list[str] = []
        self.main: list[str] = []
        self.claims: list[str] = []
        self.contents: dict[str, str] = {}  # of each array that may still change
        self.element = rng.choice(("int",) * 6 + ("long long",) * 3 + ("unsigned", "short", "unsigned char"))
        self.counter = rng.choice(("int",) * 4 + ("unsigned", "long"))
        self.size = self._size()

    def text(self) -> str:
        rng = self.rng
        rng.choice((self._fill, self._fill, self._snapshot))()
        changes = (
            self._fill,
            self._map,
            self._update,
            self._update,
            self._reverse,
            self._nest,
            self._call,
            self._split,
        )
        for _ in range(rng.choice((0, 1, 1, 2, 3))):
            rng.choice(changes)()
        if rng.random() < 0.45:
            self._spoil()
        rng.choice((*[self._check_cells] * 5, self._sum, self._count, self._search, self._maximum, self._matrix))()
        return dialect.program(self.outer, self.main + self.claims)

    def _size(self) -> str:
        rng = self.rng
        if rng.random() < 0.2:
            return str(rng.choice((1, 4, 10, 50, 700)))
        self.main.append(f"{self.counter} N = {dialect.read(self.counter)};")
        self.main.append(rng.choice(("if (N <= 0) return 1;", f"assume_abort_if_not(N > {rng.choice((0, 0, 1, 4))});")))
        self.main.append(f"assume_abort_if_not(N <= {rng.choice((12, 1000, 100000, 100000))});")
        if rng.random() < 0.15:
            self.main.append(f"assume_abort_if_not({rng.choice(('N % 2 == 0', 'N % 3 == 1', 'N != 2'))});")
        return "N"

    def _name(self, stem: str) -> str:
        return f"{stem}{next(self.numbers)}"

    def _array(self) -> str:
        name, kind, size = self._name("a"), self.element, self.size
        on_heap = f"{kind} *{name} = malloc(sizeof({kind}) * {size});"
        self.main.append(self.rng.choice((f"{kind} {name}[{size}];", on_heap)))
        return name

    def _known(self) -> tuple[str, str]:
        return list(self.contents.items())[-1] if self.rng.random() < 0.7 else self.rng.choice([*self.contents.items()])

    def _loop(self, body: str, index: str = "i", *, upwards: bool = False) -> str:
        """It runs the body once for each index of the arrays."""
        kind, size = self.counter, self.size
        forms = [
            *[f"for ({kind} {index} = 0; {index} < {size}; {index}++) {{ {body} }}"] * 6,
            f"{{ {kind} {index} = 0; while ({index} < {size}) {{ {body} {index} = {index} + 1; }} }}",
            f"for ({kind} {index} = 0; ; ++{index}) {{ if ({index} >= {size}) break; {body} }}",
        ]
        if not upwards:
            forms.append(f"for (int {index} = {size} - 1; {index} >= 0; {index}--) {{ {body} }}")
        return self.rng.choice(forms)

    def _value(self) -> str:
        small, size = self.rng.randint(1, 5), self.size
        forms = (
            "0",
            "1",
            f"{small}",
            "@",
            f"@ + {small}",
            f"{small} * @",
            size,
            f"{size} - @",
            "@ * @",
            f"@ % {small}",
        )
        return self.rng.choice(forms)

    def _fill(self) -> None:
        name, value = self._array(), self._value()
        if value == "@" and self.rng.random() < 0.5:
            self.main += [f"{name}[0] = 0;", self._loop(f"if (i > 0) {name}[i] = {name}[i - 1] + 1;", upwards=True)]
        else:
            self.main.append(self._loop(f"{name}[i] = {_at(value, 'i')};"))
        self.contents[name] = value

    def _snapshot(self) -> None:
        source, copy = self._array(), self._array()
        limits = f"assume_abort_if_not({source}[i] >= 0 && {source}[i] < 100);" if self.rng.random() < 0.6 else ""
        self.main.append(self._loop(f"{source}[i] = {dialect.read(self.element)}; {limits}", upwards=True))
        self.main.append(self._loop(f"{copy}[i] = {source}[i];"))
        self.contents[copy] = f"{source}[@]"

    def _map(self) -> None:
        (source, contents), name, change = self._known(), self._array(), self.rng.choice(("", " + 1", " * 2", " - @"))
        self.main.append(self._loop(f"{name}[i] = {source}[i]{_at(change, 'i')};"))
        self.contents[name] = f"({contents}){change}"

    def _update(self) -> None:
        (name, contents), value, alias = self._known(), self._value(), self._name("p")
        if self.rng.random() < 0.3:
            self.main += [
                f"{self.element} *{alias} = {name} + 1;",
                self._loop(f"*({alias} - 1 + i) += {_at(value, 'i')};"),
            ]
        else:
            self.main.append(self._loop(f"{name}[i] = {name}[i] + ({_at(value, 'i')});"))
        self.contents[name] = f"({contents}) + ({value})"

    def _reverse(self) -> None:
        (source, contents), name = self._known(), self._array()
        self.main.append(self._loop(f"{name}[i] = {source}[{self.size} - 1 - i];"))
        self.contents[name] = _at(contents, f"{self.size} - 1 - @")

    def _nest(self) -> None:
        (name, contents), step = self._known(), self.rng.randint(1, 3)
        if self.rng.random() < 0.5:
            self.main.append(self._loop(self._loop(f"{name}[{self.rng.choice('ij')}] += {step};", "j")))
            self.contents[name] = f"({contents}) + {step} * {self.size}"
        else:
            self.main.append(self._loop(f"for (int j = 0; j < i; j++) {{ {name}[i] = {name}[i] + {step}; }}"))
            self.contents[name] = f"({contents}) + {step} * @"

    def _call(self) -> None:
        """The two parameters may be one array."""
        (target, before), (source, added), function, kind = (
            self._known(),
            self._known(),
            self._name("add"),
            self.element,
        )
        self.outer.append(
            f"void {function}({kind} *to, const {kind} from[], int n) {{\n"
            "  for (int i = 0; i < n; i++) { to[i] = to[i] + 1; to[i] = to[i] + from[i]; }\n}"
        )
        self.main.append(f"{function}({target}, {source}, {self.size});")
        self.contents[target] = f"({before}) + ({added}) + {2 if source == target else 1}"

    def _split(self) -> None:
        (name, contents), value = self._known(), self._value()
        test = self.rng.choice(("@ % 2 == 0", f"@ < {self.size} / 2", "@ == 3", f"{self.size} % 2 == 1", "@ > 20"))
        self.main.append(self._loop(f"if ({_at(test, 'i')}) {{ {name}[i] = {_at(value, 'i')}; }}"))
        self.contents[name] = f"{test} ? {value} : ({contents})"

    def _spoil(self) -> None:
        """One cell changes, often only at one size or past some size."""
        (name, _), size, late = self._known(), self.size, self.rng.choice((2, 3, 5, 9, 11, 40, 377))
        test = self.rng.choice(
            (
                f"i == {size} - 1",
                "i == 0",
                f"i == {late}",
                f"{size} == {late} && i == 1",
                f"i > {late} && i == {size} / 2",
            )
        )
        self.main.append(self._loop(f"if ({test}) {{ {name}[i] {self.rng.choice(('+=', '-='))} 1; }}"))

    def _equal(self, left: str, right: str) -> str:
        converted = f"({self.element})({right})" if self.rng.random() < 0.3 else f"({right})"
        return f"__VERIFIER_assert({left} {self.rng.choice(('==', '==', '==', '<=', '>='))} {converted});"

    def _check_cells(self) -> None:
        name, contents = self._known()
        self.claims.append(self._loop(self._equal(f"{name}[k]", _at(contents, "k")), "k"))

    def _sum(self) -> None:
        name, contents = self._known()
        self.main += ["long long sum = 0;", self._loop(f"sum = sum + {name}[i];")]
        if _INDEX in contents:
            self.claims += [self._loop(f"sum = sum - ({_at(contents, 'i')});"), "__VERIFIER_assert(sum == 0);"]
        else:
            self.claims.append(f"__VERIFIER_assert(sum == (long long){self.size} * ({contents}));")

    def _count(self) -> None:
        """Compaction: keep the cells above a limit."""
        (source, _), kept, limit = self._known(), self._array(), self.rng.randint(0, 6)
        self.main += ["int used = 0;", self._loop(f"if ({source}[i] > {limit}) {{ {kept}[used++] = {source}[i]; }}")]
        every = f"for (int k = 0; k < used; k++) {{ __VERIFIER_assert({kept}[k] > {limit}); }}"
        self.claims.append(self.rng.choice((every, f"__VERIFIER_assert(used <= {self.size});")))

    def _search(self) -> None:
        (name, _), wanted = self._known(), self.rng.randint(0, 9)
        leave = self.rng.choice(("break;", "goto done;"))
        self.main.append("int at;")
        self.main.append(f"for (at = 0; at < {self.size}; at++) {{ if ({name}[at] == {wanted}) {leave} }} done: ;")
        before = f"for (int k = 0; k < at; k++) {{ __VERIFIER_assert({name}[k] != {wanted}); }}"
        self.claims.append(
            self.rng.choice((before, f"__VERIFIER_assert(at == {self.size} || {name}[at] == {wanted});"))
        )

    def _maximum(self) -> None:
        name, _ = self._known()
        self.main += [f"{self.element} most = {name}[0];", self._loop(f"if ({name}[i] > most) most = {name}[i];")]
        self.claims.append(self._loop(f"__VERIFIER_assert({name}[k] <= most);", "k"))

    def _matrix(self) -> None:
        name, contents = self._known()
        self.main.append(f"assume_abort_if_not({self.size} <= 1000); {self.element} m[{self.size}][{self.size}];")
        self.main.append(self._loop(self._loop(f"m[i][j] = {name}[i] + j;", "j")))
        self.claims.append(self._loop(self._loop(self._equal("m[k][j]", f"({_at(contents, 'k')}) + j"), "j"), "k"))
