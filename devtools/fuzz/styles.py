"""Correct routines over arrays, each written in many styles. A proof should not depend on the style.

A routine is a list of steps, each plain C or `KIND LOW..HIGH: BODY` for the indices from LOW up to, but without, HIGH:

- `each` runs the body for every `i`, in any order, and `up` does so in ascending order;
- `all` claims the body of every `k`.

Its arrays are `a`, `b` and `c`, of length `N`. Its scalars are `s` and `t`. `C` and `D` are constants.
"""

from __future__ import annotations

import re
from random import Random
from typing import NamedTuple

from devtools.fuzz import dialect

_READ = f"each 0..N: a[i] = {dialect.read('short')};"
_ROUTINES = {
    "fill": ("each 0..N: a[i] = C;", "all 0..N: a[k] == C"),
    "ramp": ("each 0..N: a[i] = C * i + D;", "all 0..N: a[k] == C * k + D"),
    "copy": (_READ, "each 0..N: b[i] = a[i];", "all 0..N: b[k] == a[k]"),
    "copy twice": (_READ, "each 0..N: b[i] = a[i];", "each 0..N: c[i] = b[i] + C;", "all 0..N: c[k] == a[k] + C"),
    "reverse": (_READ, "each 0..N: b[i] = a[N - 1 - i];", "all 0..N: b[N - 1 - k] == a[k]"),
    "shift": (_READ, "each 1..N: b[i] = a[i - 1];", "all 1..N: b[k] == a[k - 1]"),
    "add": (_READ, "each 0..N: b[i] = D;", "each 0..N: c[i] = a[i] + b[i];", "all 0..N: c[k] - a[k] == D"),
    "in place": ("each 0..N: a[i] = C;", "each 0..N: a[i] += D;", "all 0..N: a[k] == C + D"),
    "clamp": (_READ, "each 0..N: if (a[i] > C) a[i] = C;", "all 0..N: a[k] <= C"),
    "absolute": (_READ, "each 0..N: b[i] = a[i] < 0 ? -a[i] : a[i];", "all 0..N: b[k] >= 0 && b[k] >= a[k]"),
    "parity": ("each 0..N: if (i % 2) a[i] = C; else a[i] = 0;", "all 0..N: k % 2 || a[k] == 0"),
    "sum": ("each 0..N: a[i] = C;", "each 0..N: s += a[i];", "__VERIFIER_assert(s == C * N);"),
    "sum then spread": ("each 0..N: a[i] = 1;", "each 0..N: s += a[i];", "each 0..N: b[i] = s;", "all 0..N: b[k] == N"),
    "count": (_READ, "each 0..N: if (a[i] > C) s++;", "__VERIFIER_assert(s <= N);"),
    "maximum": (_READ, "s = a[0];", "each 1..N: if (a[i] > s) s = a[i];", "all 0..N: a[k] <= s"),
    "index of minimum": (_READ, "each 1..N: if (a[i] < a[s]) s = i;", "all 0..N: a[s] <= a[k]"),
    "flag": (_READ, "each 0..N: if (a[i] == C) s = 1;", "all 0..N: s || a[k] != C"),
    "compare": (_READ, _READ.replace("a[", "b["), "each 0..N: if (a[i] != b[i]) s = 1;", "all 0..N: s || a[k] == b[k]"),
    "search": (_READ, "s = N;", "up 0..N: if (s == N && a[i] == C) s = i;", "all 0..s: a[k] != C"),
    "filter": (_READ, "each 0..N: if (a[i] > C) b[s++] = a[i];", "all 0..s: b[k] > C"),
    "split": (
        _READ,
        "each 0..N: if (a[i] < C) b[s++] = a[i]; else c[t++] = a[i];",
        "all 0..s: b[k] < C",
        "all 0..t: c[k] >= C",
    ),
    "running": ("a[0] = D;", "up 1..N: a[i] = a[i - 1] + C;", "all 0..N: a[k] == D + C * k"),
    "running maximum": (
        _READ,
        "b[0] = a[0];",
        "up 1..N: b[i] = a[i] > b[i - 1] ? a[i] : b[i - 1];",
        "all 1..N: b[k - 1] <= b[k]",
    ),
    "nest": ("each 0..N: a[i] = 0;", "each 0..N: for (int j = 0; j < N; j++) a[i] += C;", "all 0..N: a[k] == C * N"),
    "found": (_READ, "s = -1;", "each 0..N: if (a[i] == C) s = i;", "__VERIFIER_assert(s < 0 || a[s] == C);"),
    "reverse in place": (
        _READ,
        "each 0..N: b[i] = a[i];",
        "s = N / 2;",
        "each 0..s: int held = a[i]; a[i] = a[N - 1 - i]; a[N - 1 - i] = held;",
        "all 0..N: a[k] == b[N - 1 - k]",
    ),
    "bubble pass": (
        _READ,
        "up 1..N: if (a[i - 1] > a[i]) { int held = a[i]; a[i] = a[i - 1]; a[i - 1] = held; }",
        "all 0..N: a[k] <= a[N - 1]",
    ),
    "ordered ends": (
        _READ,
        "each 1..N: assume_abort_if_not(a[i - 1] <= a[i]);",
        "all 0..N: a[0] <= a[k] && a[k] <= a[N - 1]",
    ),
    "without repeats": (
        _READ,
        "b[0] = a[0]; s = 1;",
        "up 1..N: if (a[i] != b[s - 1]) b[s++] = a[i];",
        "all 1..s: b[k - 1] != b[k]",
    ),
    "two sums": (_READ, "each 0..N: s += a[i] % 100;", "each 0..N: s -= a[i] % 100;", "__VERIFIER_assert(s == 0);"),
    "histogram": (
        _READ,
        "each 0..N: b[i] = 0;",
        "each 0..N: if (a[i] >= 0 && a[i] < N) b[a[i]]++;",
        "all 0..N: b[k] >= 0 && b[k] <= N",
    ),
    "exchange sort": (
        _READ,
        "up 0..N: for (int j = i + 1; j < N; j++) if (a[j] < a[i]) { int held = a[i]; a[i] = a[j]; a[j] = held; }",
        "all 1..N: a[k - 1] <= a[k]",
    ),
}
ROUTINES = len(_ROUTINES)
_STEP = re.compile(r"(each|up|all) (\w+)\.\.(\w+): (.*)")
_UPWARDS = {
    "for": "for ({T} {i} = {low}; {i} < {high}; {i}++) {{ {body} }}",
    "while": "{{ {T} {i} = {low}; while ({i} < {high}) {{ {body} {i} += 1; }} }}",
    "do": "if ({low} < {high}) {{ {T} {i} = {low}; do {{ {body} }} while (++{i} < {high}); }}",
    "goto": "{{ {T} {i} = {low}; {label}: if ({i} < {high}) {{ {body} {i}++; goto {label}; }} }}",
    "break": "for ({T} {i} = {low}; ; {i}++) {{ if ({i} >= {high}) break; {body} }}",
    "unequal": "for ({T} {i} = {low}; {i} != {high}; ++{i}) {{ {body} }}",
}
_DOWNWARDS = {
    "down": "for (int {i} = {high} - 1; {i} >= {low}; {i}--) {{ {body} }}",
    "countdown": "{{ {T} {i} = {high}; while ({i}-- > {low}) {{ {body} }} }}",
    "remaining": "for ({T} left = {high}; left > {low}; left--) {{ {T} {i} = left - 1; {body} }}",
}


class Style(NamedTuple):
    loop: str = "for"
    counter: str = "int"
    cells: str = "indexed"
    helpers: bool = False
    arbitrary: bool = False


STYLES = {  # by the kind of rewording, and its name
    **{("loop style", loop): Style(loop) for loop in _UPWARDS if loop != "for"},
    **{("counter type", kind): Style(counter=kind) for kind in ("unsigned", "size_type", "long long")},
    ("counter type", "unsigned do"): Style("do", "size_type"),
    **{("direction", loop): Style(loop) for loop in _DOWNWARDS},
    ("direction", "unsigned countdown"): Style("countdown", "size_type"),
    **{("pointers", cells): Style(cells=cells) for cells in ("added", "walking")},
    ("helper function", "helpers"): Style(helpers=True),
    ("arbitrary index", "arbitrary"): Style(arbitrary=True),
}


def mixed_style(seed: int) -> Style:
    """Several rewordings at once."""
    rng = Random(f"style {seed}")
    loop, counter = rng.choice([*_UPWARDS, *_DOWNWARDS]), rng.choice(("int", "unsigned", "size_type", "long long"))
    return Style(loop, counter, rng.choice(("indexed", "added", "walking")), rng.random() < 0.5, rng.random() < 0.5)


def routine_name(seed: int) -> str:
    return list(_ROUTINES)[seed % ROUTINES]


def written(seed: int, style: Style) -> str:
    """The seed chooses the routine, its constants and where its arrays are."""
    rng = Random(seed)
    constants = {"C": rng.randint(1, 9), "D": rng.randint(1, 50)}
    steps = [re.sub(r"\b[CD]\b", lambda name: str(constants[name[0]]), step) for step in _ROUTINES[routine_name(seed)]]
    main = [f"int N = {dialect.read('int')};", f"if (N < 1 || N > {rng.choice((10000, 100000))}) return 0;"]
    declaration = rng.choice(("int {}[N];", "int *{} = malloc(N * sizeof(int));"))
    main += [declaration.format(array) for array in _names("abc", " ".join(steps))]
    main += [f"int {scalar} = 0;" for scalar in _names("st", " ".join(steps))]
    outer: list[str] = []
    for number, step in enumerate(steps):
        parts = _STEP.fullmatch(step)
        text = step if parts is None else _loop(parts, f"again{number}", style)
        if parts and style.helpers:
            definition, text = _helper(f"step{number}", text)
            outer.append(definition)
        main.append(text)
    return dialect.program(outer, main)


def _names(letters: str, text: str) -> list[str]:
    return [letter for letter in letters if re.search(rf"\b{letter}\b", text)]


def _loop(parts: re.Match[str], label: str, style: Style) -> str:
    kind, low, high, body = parts.groups()
    index = "k" if kind == "all" else "i"
    if kind == "all":
        body = f"__VERIFIER_assert({body});"
        if style.arbitrary:
            return f"{{ int k = {dialect.read('int')}; if ({low} <= k && k < {high}) {body} }}"
    if style.cells == "added":
        body = re.sub(r"\b([abc])\[([^][]*)\]", r"*(\1 + (\2))", body)
    if style.cells == "walking" and (arrays := sorted(set(re.findall(rf"\b([abc])\[{index}\]", body)))):
        first = arrays[0]
        body = re.sub(rf"\b([abc])\[{index}\]", r"*p\1", body)
        body = re.sub(rf"\b{index}\b", f"(p{first} - {first})", body)
        starts, steps = (
            ", ".join(form.format(array, low) for array in arrays) for form in ("*p{0} = {0} + {1}", "p{0}++")
        )
        return f"for (int {starts}; p{first} < {first} + {high}; {steps}) {{ {body} }}"
    form = _UPWARDS.get(style.loop) or (_UPWARDS["for"] if kind == "up" else _DOWNWARDS[style.loop])
    return form.format(T=style.counter, i=index, low=low, high=high, body=body, label=label)


def _helper(name: str, loop: str) -> tuple[str, str]:
    """Its definition and its call. One scalar is returned; two go by pointer."""
    arrays, scalars = _names("abc", loop), _names("st", loop)
    parameters = [*(f"int *{array}" for array in arrays), "int N"]
    if len(scalars) == 1:
        (scalar,) = scalars
        definition = f"int {name}({', '.join(parameters)}, int {scalar}) {{ {loop} return {scalar}; }}"
        return definition, f"{scalar} = {name}({', '.join((*arrays, 'N', scalar))});"
    parameters += [f"int *{scalar}" for scalar in scalars]
    body = re.sub(r"\b[st]\b", r"(*\g<0>)", loop)
    arguments = (*arrays, "N", *(f"&{scalar}" for scalar in scalars))
    return f"void {name}({', '.join(parameters)}) {{ {body} }}", f"{name}({', '.join(arguments)});"
