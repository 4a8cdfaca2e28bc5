"""Code that uses random structs and unions, in every way that C reaches their bytes."""

from __future__ import annotations

from collections.abc import Callable
from random import Random

_WIDTHS = {"char": 8, "unsigned char": 8, "short": 16, "unsigned short": 16, "int": 32, "unsigned": 32, "long long": 32}


def aggregates(rng: Random, tag: str, value: Callable[[], str]) -> tuple[list[str], list[str]]:
    """The lines outside and inside a function. They use `n`, and pass what they compute to `note`."""
    return _Aggregates(rng, tag, value).lines()


class _Aggregates:
    def __init__(self, rng: Random, tag: str, value: Callable[[], str]) -> None:
        self.rng, self.tag, self.value = rng, tag, value
        self.names = 0
        self.is_plain = rng.random() < 0.3  # so that the objects need not be bytes
        self.body, self.leaves = self._record(2)
        self.objects = ["(*p)", "(*q)", "one", "many[0]", "many[n - 1]", "p[0]"]

    def _record(self, depth: int) -> tuple[str, list[str]]:
        """Its text, and the way to each scalar in it."""
        rng, members, leaves = self.rng, [], []
        for _ in range(rng.randint(1, 4)):
            self.names += 1
            name, kind, choice = f"m{self.names}", rng.choice(list(_WIDTHS)), rng.random()
            if choice < 0.25 and not self.is_plain:
                members.append(f"{kind} {name} : {rng.randint(1, _WIDTHS[kind])};")
                leaves.append(f".{name}")
            elif choice < 0.45 and depth:
                text, inner = self._record(depth - 1)
                declarator, way = rng.choice((("", ""), (name, f".{name}"), (f"{name}[2]", f".{name}[n & 1]")))
                members.append(f"{text} {declarator};")
                leaves += [way + leaf for leaf in inner]
            elif choice < 0.65:
                members.append(f"{kind} {name}[3];")
                leaves += [f".{name}[0]", f".{name}[n % 3]"]
            else:
                members.append(f"{kind} {name};")
                leaves.append(f".{name}")
        keyword = "union" if not self.is_plain and rng.random() < 0.35 else "struct"
        packed = " __attribute__((packed))" if not self.is_plain and rng.random() < 0.15 else ""
        return f"{keyword} {{ {' '.join(members)} }}{packed}", leaves

    def lines(self) -> tuple[list[str], list[str]]:
        rng, tag = self.rng, self.tag
        changed, read = rng.choices(self.leaves, k=2)
        outer = [
            f"typedef {self.body} {tag};",
            f"void {tag}_set({tag} *to, int v) {{ (*to){rng.choice(self.leaves)} = v; }}",
            f"long long {tag}_get({tag} from) {{ from{changed} ^= 1; return from{read}; }}",
        ]
        inner = [
            rng.choice((f"static {tag} one;", f"{tag} one; memset(&one, {rng.choice((0, 0, 1, 255))}, sizeof one);")),
            rng.choice(
                (
                    f"static {tag} many[6];",
                    f"{tag} many[n]; memset(many, 0, sizeof many);",
                    f"{tag} *many = calloc(n, sizeof *many);",
                )
            ),
            f"{tag} *p = {rng.choice(('&one', 'many', 'n & 1 ? &one : many + n / 2'))}, *q = &many[n / 2];",
            *(self._step() for _ in range(rng.randint(3, 8))),
            *(f"note({self._place()});" for _ in range(5)),
        ]
        return outer, inner

    def _place(self) -> str:
        return self.rng.choice(self.objects) + self.rng.choice(self.leaves)

    def _step(self) -> str:
        rng, tag = self.rng, self.tag
        target, source, place = rng.choice(self.objects), rng.choice(self.objects), self._place()
        byte = f"((unsigned char *)&{target})[{rng.choice(('0', f'sizeof({tag}) - 1', f'n % sizeof({tag})'))}]"
        typed = (
            *[f"{place} = {self.value()};"] * 4,
            f"{place} = {self._place()};",
            f"{place} {rng.choice(('^=', '|=', '&='))} {self.value()};",
            f"note({place} = {self.value()});",
            f"if ({place} < 100 && {place} > -100) note({rng.choice((f'{place}++', f'--{place}', f'{place} += 9'))});",
            f"{target} = {source};",
            f"{tag}_set(&{target}, {self.value()});",
            f"note({tag}_get({source}));",
            f"for (int i = 0; i < n; i++) many[i]{rng.choice(self.leaves)} = i + {self.value()};",
            f"memmove(&{target}, &{source}, sizeof({tag}));",
            f"memset(&{target}, {rng.choice((0, 3, 200))}, sizeof({tag}));",
            f"q = {rng.choice(('p', '&one', 'many + n - 1'))};",
        )
        untyped = (
            f"{byte} = {self.value()};",
            f"memset(&{target}, {self.value()}, n % sizeof({tag}));",
            f"memmove((char *)many + n % sizeof({tag}), &{source}, sizeof({tag}) - n % sizeof({tag}));",
            f"{{ char b[sizeof({tag})]; memcpy(b, &{source}, sizeof b); memcpy(&{target}, b, sizeof b); }}",
            f"{{ void *v = &{target}; (*({tag} *)v){rng.choice(self.leaves)} = {self.value()}; }}",
        )
        return rng.choice(typed if self.is_plain else typed + untyped)
