"""Random declarations, and static objects whose bytes show what a compiler makes of them.

Each line stands for itself, and many are not valid C: gcc says which.
"""

from __future__ import annotations

from random import Random
from typing import NamedTuple

_INTEGERS = {
    "_Bool": 1, "char": 8, "signed char": 8, "unsigned char": 8, "short": 16, "unsigned short": 16, "int": 32,
    "unsigned": 32, "long": 32, "unsigned long": 32, "long long": 64, "unsigned long long": 64,
}  # fmt: skip
_POINTERS = ("void *", "const void *", "char *", "const char *", "int *", "const int *", "long *", "int **")
_SCALARS = (*_INTEGERS, "float", "double")
_DISTINCT = (*_SCALARS, *_POINTERS, "int (*)[3]", "const int (*)[3]", "int (*)(int)", "volatile int *")
_NUMBERS = (0, 1, 1, 2, 3, 5, 7, 31, 32, 100, 127, 128, 255, 256, 65535, 2**31 - 1, 2**31, 2**32 - 1, 2**32, 2**63)
_CHARACTERS = ("'a'", r"'\xff'", r"'\0'", "'ab'", "L'a'", r"L'\xffffffff'", r"u'\xffff'", "U'a'", r"'\e'")
_STRINGS = ('""', '"a"', '"abc"', r'"\xff\1" "2"', 'L"ab"', 'u"ab"', 'u8"xy"')
_BINARY = ("+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", "<", "<=", "==", "!=", "&&", "||")
_OBJECTS = "int row[3], function(int); const int fixed[3] = {1}; volatile int shaky; const short known = 7;"


class _Part(NamedTuple):
    name: str  # empty for an element or an anonymous member
    shape: _Shape


class _Shape(NamedTuple):
    """What an initialiser or a designator has to know of a type."""

    parts: tuple[_Part, ...] = ()  # none for a scalar
    is_array: bool = False


def probe_lines(rng: Random) -> list[str]:
    """A line that starts with `/**/` defines the object `probeN`, where N is its index."""
    return _Probes(rng).lines()


class _Probes:
    def __init__(self, rng: Random) -> None:
        self.rng = rng
        self.types: dict[str, _Shape] = dict.fromkeys(_SCALARS, _Shape())
        self.enumerators: list[str] = []
        self.places = ["row", "fixed", "shaky", "known", "function"]
        self.names = 0

    def lines(self) -> list[str]:
        rng, lines = self.rng, [_OBJECTS]
        for number in range(12):
            lines += rng.choice((self._enum, self._typedef, *[self._record] * 4))(f"T{number}")
        for number, kind in enumerate((*self.types, *_POINTERS)):
            lines.append(f"{rng.choice(('', '', 'const '))}{kind} v{number};")
            self.places += [f"v{number}{self._designator(self.types.get(kind, _Shape()))}" for _ in range(2)]
        kinds = (self._measured, self._initialised, self._initialised, self._computed, self._typed, self._typed)
        for _ in range(150):
            lines.append("/**/ " + rng.choice(kinds)().replace("@", f"probe{len(lines)}"))
        return lines

    def _attribute(self, chance: float) -> str:
        if self.rng.random() >= chance:
            return ""
        aligned = f"aligned({self.rng.choice((1, 2, 4, 8, 16, 32))})"
        return f" __attribute__(({self.rng.choice(('packed', 'packed', aligned, 'aligned', f'packed, {aligned}'))}))"

    def _enum(self, name: str) -> list[str]:
        rng, listed = self.rng, []
        for number in range(rng.randint(1, 4)):
            value = rng.choice(("", "", f" = {self._integer()}", f" = -{self._integer()}", f" = {rng.randrange(300)}"))
            listed.append(f"{name}_{number}{value}")
            self.enumerators.append(f"{name}_{number}")
        self.types[name] = _Shape()
        return [f"typedef enum{rng.choice(('', '', ' __attribute__((packed))'))} {{ {', '.join(listed)} }} {name};"]

    def _typedef(self, name: str) -> list[str]:
        kind = self.rng.choice(list(self.types))
        mode = f" __attribute__((mode({self.rng.choice(('QI', 'HI', 'SI', 'DI', 'word'))})))"
        self.types[name] = self.types[kind]
        return [f"typedef {kind} {name}{mode if kind == 'int' else self._attribute(0.7)};"]

    def _record(self, name: str) -> list[str]:
        text, self.types[name] = self._body(2)
        line = f"typedef {text} {name};"
        if self.rng.random() < 0.15:
            return [f"#pragma pack(push, {self.rng.choice((1, 2, 4, 8))})", line, "#pragma pack(pop)"]
        return [line]

    def _body(self, depth: int) -> tuple[str, _Shape]:
        rng = self.rng
        members = [self._member(depth) for _ in range(rng.randint(1, 5))]
        keyword = rng.choice(("struct", "struct", "struct", "union"))
        tail = f" {rng.choice(_SCALARS)} tail[{rng.choice(('', '0'))}];" if rng.random() < 0.05 * depth else ""
        text = f"{keyword} {{ {' '.join(text for text, _ in members)}{tail} }}{self._attribute(0.2)}"
        return text, _Shape(tuple(part for _, part in members if part))

    def _member(self, depth: int) -> tuple[str, _Part | None]:
        rng = self.rng
        self.names += 1
        name, choice = f"m{self.names}", rng.random()
        if choice < 0.35:
            kind = rng.choice(list(_INTEGERS))
            width = rng.choice((rng.randint(1, _INTEGERS[kind]), _INTEGERS[kind], 1))
            if rng.random() < 0.2:
                return f"{kind} : {rng.choice((0, width))};", None
            return f"{kind} {name} : {width}{self._attribute(0.05)};", _Part(name, _Shape())
        if choice < 0.47 and depth:
            text, shape = self._body(depth - 1)
            name = rng.choice((name, ""))
            return f"{text} {name};", _Part(name, shape)
        kind = rng.choice((*self.types, "char", "char"))
        lengths, shape = self._lengths(self.types[kind], rng.choice((0, 0, 0, 1, 1, 2)))
        before = f"_Alignas({rng.choice(('16', '32', 'double', '0'))}) " if rng.random() < 0.03 else ""
        return f"{before}{kind} {name}{lengths}{self._attribute(0.08)};", _Part(name, shape)

    def _lengths(self, shape: _Shape, rank: int) -> tuple[str, _Shape]:
        text = ""
        for length in self.rng.choices((1, 2, 3), k=rank):
            text, shape = f"[{length}]{text}", _Shape((_Part("", shape),) * length, is_array=True)
        return text, shape

    def _step(self, shape: _Shape, *, ranges: bool) -> tuple[str, _Shape]:
        index = self.rng.randrange(len(shape.parts))
        name, inner = shape.parts[index]
        if shape.is_array:
            return f"[0 ... {index}]" if ranges and self.rng.random() < 0.2 else f"[{index}]", inner
        return (f".{name}", inner) if name or not inner.parts else self._step(inner, ranges=ranges)

    def _designator(self, shape: _Shape) -> str:
        return self._path(shape, 0.9, ranges=False)[0]

    def _path(self, shape: _Shape, chance: float, *, ranges: bool) -> tuple[str, _Shape]:
        text = ""
        while shape.parts and (not text or self.rng.random() < chance):
            step, shape = self._step(shape, ranges=ranges)
            text += step
        return text, shape

    def _measured(self) -> str:
        kind = self.rng.choice(
            [*self.types, *list(self.types)[len(_SCALARS) :] * 4, "long double", "__builtin_va_list"]
        )
        member = self._designator(self.types.get(kind, _Shape()))[1:]
        offset = self.rng.choice((f"__builtin_offsetof({kind}, {member})", f"(long)&(({kind} *)0)->{member}"))
        measures = (f"sizeof({kind})", f"_Alignof({kind})", f"__alignof__({kind})", f"__alignof__({kind}[2])")
        return f"int @ = {offset};" if member and self.rng.random() < 0.6 else f"int @[] = {{{', '.join(measures)}}};"

    def _initialised(self) -> str:
        kind = self.rng.choice([*list(self.types)[len(_SCALARS) :] * 4, "char", "int", "unsigned short"])
        lengths, shape = self._lengths(self.types[kind], self.rng.choice((0, 0, 1, 2)))
        lengths = "[]" + lengths[3:] if lengths and self.rng.random() < 0.5 else lengths
        return f"{kind} @{lengths} = {self._braced(shape)};"

    def _braced(self, shape: _Shape) -> str:
        rng, items = self.rng, []
        for position in range(rng.randint(0, len(shape.parts) + 2)):
            inner = shape.parts[position].shape if position < len(shape.parts) else _Shape()
            designator = ""
            if shape.parts and rng.random() < 0.35:
                designator, inner = self._path(shape, 0.5, ranges=True)
            if inner.is_array and rng.random() < 0.2:
                item = rng.choice(_STRINGS)
            else:
                item = (
                    self._braced(inner) if rng.random() < (0.5 if inner.parts else 0.02) else str(rng.randrange(1, 300))
                )
            items.append(f"{designator} = {item}" if designator else item)
        return f"{{{', '.join(items)}}}"

    def _integer(self) -> str:
        rng = self.rng
        number = rng.choice(_NUMBERS)
        digits = rng.choice(
            (
                f"{number}",
                f"{number}",
                f"{number:#x}",
                f"0{number:o}",
                f"{2 * number % 2**64 + 1:#x}",
                f"{max(number - 1, 0)}",
            )
        )
        return digits + rng.choice(("", "", "", "", "u", "l", "UL", "ll", "LLu"))

    def _floating(self) -> str:
        rng = self.rng
        power = rng.choice((-1080, -1070, -150, -140, 0, 126, 1021))
        digits = rng.choice(
            (
                f"{rng.randrange(100)}.{rng.randrange(10**20)}",
                f"{rng.randrange(10**9)}e{rng.choice((-330, -315, -50, -46, -5, 0, 7, 30, 300))}",
                f"0x{rng.randrange(16)}.{rng.randrange(16**15):x}p{power}",
                f"{2**24 + 1}.{'0' * rng.randrange(20)}{rng.randrange(2)}",  # rounding twice goes wrong here
            )
        )
        return rng.choice((digits, digits, f"{digits}f", f"{digits}F", f"(double){digits}L"))

    def _constant(self, depth: int) -> str:
        rng = self.rng
        if not depth:
            others = (self._floating(), rng.choice(_CHARACTERS), rng.choice(self.enumerators or ["known"]), "known")
            return rng.choice((*[self._integer()] * 7, *others, f"sizeof {rng.choice(_STRINGS)}"))
        left, right = self._constant(depth - 1), self._constant(rng.randrange(depth))
        return self._combined(left, right, rng.choice([*self.types]), self._constant(0))

    def _combined(self, left: str, right: str, kind: str, third: str) -> str:
        rng = self.rng
        binary = f"({left} {rng.choice(_BINARY)} {right})"
        others = (f"({rng.choice('+-~!')} {left})", f"(({kind}){left})", f"({third} ? {left} : {right})")
        return rng.choice((*[binary] * 4, *others, rng.choice((f"({left} ?: {right})", others[2]))))

    def _computed(self) -> str:
        return f"{self.rng.choice(('long long', 'long long', *_SCALARS))} @ = {self._constant(self.rng.randrange(4))};"

    def _expression(self, depth: int) -> str:
        rng = self.rng
        if not depth:
            return rng.choice((*[rng.choice(self.places)] * 8, self._constant(0), "0", "(void *)0", *_STRINGS[2:5:2]))
        left, right = self._expression(depth - 1), self._expression(rng.randrange(depth))
        place = rng.choice(self.places)
        forms = (f"(&{place})", f"(*{left})", f"{left}[1]", f"({right}, {left})", f"({place} = {left})", f"{place}++")
        if rng.random() < 0.3:
            return rng.choice(forms)
        return self._combined(left, right, rng.choice(_DISTINCT), self._expression(0))

    def _typed(self) -> str:
        expression = self._expression(self.rng.randrange(3))
        if self.rng.random() < 0.2:
            return f"int @ = sizeof({expression});"
        if self.rng.random() < 0.1:
            return f"int @ = __builtin_types_compatible_p(__typeof__({expression}) *, {self.rng.choice(_DISTINCT)} *);"
        choices = ", ".join(f"{kind}: {number}" for number, kind in enumerate(_DISTINCT, 1))
        return f"int @ = _Generic({expression}, {choices}, default: 0);"
