"""Write the lists in `frontend/syntax/facts` from what gcc and glibc do: `python -m devtools.gcc_facts`.

It needs gcc 12 for x86-64 Linux with the 32-bit C library. Run it again after changing one of our headers.
"""

from __future__ import annotations

import re
import subprocess
import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path

from diffy_svcomp.frontend.syntax import headers

FOLDER = Path(headers.__file__).parent
MODELS = {"ILP32": "-m32", "LP64": "-m64"}


def gcc(text: str, *flags: str) -> str:
    return subprocess.run(["gcc", *flags, "-xc", "-"], input=text, capture_output=True, text=True, check=True).stdout


def macros(text: str, *flags: str) -> dict[str, str]:
    """The text after each macro's name."""
    return dict(re.findall(r"^#define (\w+)(.*)$", gcc(text, "-E", "-dM", *flags), re.MULTILINE))


def predefined() -> dict[str, str]:
    lines = {model: {f"{name}={text}" for name, text in macros("", flag).items()} for model, flag in MODELS.items()}
    both = set.intersection(*lines.values())
    parts = {"both": both, **{model: own - both for model, own in lines.items()}}
    return {heading: "\n".join(sorted(part)) for heading, part in parts.items()}


def features() -> dict[str, str]:
    """gcc cannot list them, so it is asked about every word in its own executable."""
    compiler = Path(gcc("", "-print-prog-name=cc1").strip()).read_bytes()
    words = {word.decode() for word in re.findall(rb"[a-z_][A-Za-z0-9_]+(?=\0)", compiler) if len(word) < 50}
    # The linker stores a string that ends another only once.
    words |= {word[found.end() :] for word in words for found in re.finditer("_(?=[a-z_])", word)}
    words |= {word[start:] for word in words if len(word) < 20 for start in range(len(word) - 2)}
    words = {word for word in words if re.fullmatch(r"[a-z_]\w+", word) and not word.startswith("__builtin_ia32_")}
    words -= {*macros("", "-m32"), *macros("", "-m64"), "defined"}

    def known(query: str, names: Iterable[str], flag: str) -> set[str]:
        asked = "".join(f'"{name}" {query}({name})\n' for name in names if not re.match("__has_|_P|__[A-Z]", name))
        return set(re.findall(r'"(\w+)" [1-9]', gcc(asked, "-E", "-P", flag)))

    builtins = {model: known("__has_builtin", words, flag) for model, flag in MODELS.items()}
    both = set.intersection(*builtins.values())
    twins = {name for name in both if f"__builtin_{name}" in both}
    attributes = known("__has_attribute", (word for word in words if word[0] != "_"), "-m64")
    return {
        "attributes": wrapped(attributes - {"maybe_unused", "nodiscard"}),
        "builtins, also with the prefix": wrapped(twins),
        "builtins": wrapped(name for name in both if name.removeprefix("__builtin_") not in twins),
        **{f"builtins of {model}": wrapped(own - both) for model, own in builtins.items()},
    }


def defined_names(header: str, *flags: str) -> set[str]:
    """The macros, typedefs, tags, enumerators and objects that a header gives, but a few with odd declarators."""
    include = f"#include <{header}>\n"
    text = gcc(include, "-E", "-P", *flags)
    names = {*macros(include, *flags), *re.findall(r"\b(?:struct|union|enum)\s+(\w+)\s*{", text)}
    for body in re.findall(r"\benum\s*\w*\s*{([^}]*)}", text):
        names.update(re.findall(r"(?:^|,)\s*(\w+)", body))
    while (flat := re.sub(r"{[^{}]*}|\[[^][]*]|__attribute__ ?\(\(.*?\)\)+", " ", text)) != text:
        text = flat
    for declaration in text.split(";"):
        if re.search(r"\btypedef\b", declaration):
            names.update(re.findall(r"\(\s*\*\s*(\w+)\s*\)\s*\(", declaration)[:1])
        if "(" not in declaration and re.search(r"\b(typedef|extern)\b", declaration):
            names.update(re.findall(r"(\w+)\s*(?:,|$)", declaration))
    return names


def omitted() -> dict[str, str]:
    ours = ("-nostdinc", f"-I{FOLDER / 'include'}")
    given = {*macros("", "-m32"), *macros("", "-m64"), "_GNU_SOURCE"}
    lists, internal = {}, set()
    for header in sorted(str(path.relative_to(FOLDER / "include")) for path in FOLDER.glob("include/**/*.h")):
        if header.startswith("parts/"):
            continue
        names = set.union(*(defined_names(header, flag, "-D_GNU_SOURCE") for flag in MODELS.values()))
        names -= defined_names(header, *ours) | given
        # The many reserved names are listed once, for any header of glibc.
        shared = {name for name in names if name[0] == "_"} - {"__GLIBC__"} if "__GLIBC__" in names else set()
        lists[header] = wrapped(names - shared)
        internal |= shared
    return {**lists, "glibc": wrapped(internal)}


def wrapped(names: Iterable[str]) -> str:
    return textwrap.fill(" ".join(sorted(names)), 120)


def write(name: str, purpose: str, sections: Mapping[str, str]) -> None:
    text = f"{purpose} Written by devtools.gcc_facts.\n"
    text += "".join(f"\n[{heading}]\n{body}\n" for heading, body in sections.items())
    (FOLDER / "facts" / f"{name}.txt").write_text(text, encoding="ascii")


def main() -> None:
    write("predefined", "The macros that gcc 12 defines: each name, `=`, and the text after the name.", predefined())
    write("features", "What gcc 12 says that it has.", features())
    write("omitted", "The names that each of the system's headers defines, and that ours does not.", omitted())


if __name__ == "__main__":
    main()
