"""The types that annotations name."""

from __future__ import annotations

from collections.abc import Callable

from diffy_svcomp.frontend.acsl.nodes import Term, TypeName, Unread
from diffy_svcomp.frontend.acsl.values import malformed
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.failures import Invalid
from diffy_svcomp.frontend.semantics.model import TYPE_WORDS
from diffy_svcomp.frontend.semantics.scopes import Alias
from diffy_svcomp.frontend.semantics.site import Site


def resolved(name: TypeName, site: Site, length: Callable[[Term], tree.Expression]) -> ctype.CType:
    kind = _base(name, site)
    for derivation in name.derivations:
        if isinstance(derivation, str):
            kind = site.model.pointer(kind)
            continue
        count = None if derivation is None else length(derivation)
        if count is not None and not isinstance(count, tree.Constant):
            raise Unread("an array type whose length is not a constant", name.token)
        kind = ctype.Array(kind, None if count is None else count.value)
    return kind


def _base(name: TypeName, site: Site) -> ctype.CType:
    token, words, _ = name
    match words:
        case ["integer"]:
            return ctype.UNBOUNDED
        case ["boolean"]:
            return ctype.BOOL
        case ["struct" | "union" | "enum", tag] if (tagged := site.scope.tagged(tag)) is not None:
            return tagged
        case [word] if isinstance(meaning := site.scope.meaning(word), Alias):
            return meaning.declared.type
    if not TYPE_WORDS.issuperset(words):
        raise Unread(f"the type {' '.join(words)}", token)
    try:
        return site.model.basic(words)
    except Invalid as failure:
        raise malformed(token, str(failure)) from None
