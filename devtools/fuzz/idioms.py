"""Programs made of the idioms that a front end gets wrong: casts of memory, floats, scopes, lengths, the library.

They have no undefined behaviour and read no uninitialised memory. Each idiom is a block that passes what it
computes to `note`, and the number of input calls at the end depends on all of that.
"""

from __future__ import annotations

from random import Random

from devtools.fuzz import dialect
from devtools.fuzz.aggregates import aggregates
from devtools.fuzz.templating import SLOTS, filled, templates

_NOTE = "unsigned long long noted; void note(long long v) { noted = (31 * noted + v % 1000003 + 1000003) % 1000003; }"


def idiomatic(rng: Random) -> str:
    outer = ["int n, x;", _NOTE]
    main = [f"n = {dialect.read('int')};", "if (n < 1 || n > 6) return 0;", f"x = {dialect.read('short')};"]
    for number in range(rng.choice((1, 1, 2))):
        if rng.random() < 0.25:
            before, inside = aggregates(rng, f"r{number}", lambda: rng.choice((*SLOTS["V"], "x", "-x", "-1")))
        else:
            idiom = rng.choice(templates("casts", "floats", "calls", "scopes", "library"))
            before, inside = filled(idiom, rng, f"i{number}_")
        outer += before
        main += ["{", *inside, "}"]
    main.append(f"__VERIFIER_assert(n != {rng.randint(1, 9)} || noted % 4);")
    main.append(f"for (int i = 0; i < 36; i++) if (i < noted % 37) {dialect.read('_Bool')};")
    return dialect.program(outer, main)
