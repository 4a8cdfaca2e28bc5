"""The inductions inside one inductive step: its own, and those of the recursive calls at any depth."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from diffy_svcomp.ir.program import Allocate, Input, Loop, Program, walk
from diffy_svcomp.kernel.certificates import Scheme
from diffy_svcomp.kernel.induction import Product

Path = tuple[tuple[int, int], ...]  # keys of `Scheme.recursions`, from the outside in


class Level(NamedTuple):
    path: Path
    family: Program
    scheme: Scheme
    product: Product
    sites: Mapping[int, int]  # for each site of this product, that of the outermost one

    @staticmethod
    def outermost(family: Program, scheme: Scheme, product: Product) -> Level:
        sites = (s.site for s in walk(product.program.body) if isinstance(s, Input | Allocate | Loop))
        return Level((), family, scheme, product, {site: site for site in sites})

    def calls(self) -> Iterator[Level]:
        for key, (family, product, sites) in self.product.recursions.items():
            if self.sites.keys() >= set(sites.values()):  # or else a call on a loop around it has taken its place
                outermost = {own: self.sites[outer] for own, outer in sites.items()}
                yield Level((*self.path, key), family, self.scheme.recursions[key], product, outermost)

    def owner(self, site: int) -> tuple[Level, int]:
        """The innermost level whose step has this site of the outermost product, and its own number for it."""
        for inner in self.calls():
            if site in inner.sites.values():
                return inner.owner(site)
        return self, next(own for own, outermost in self.sites.items() if outermost == site)

    def size(self) -> str:
        return next(
            s.target for s in walk(self.family.body) if isinstance(s, Input) and s.site == self.scheme.parameter
        )

    def with_scheme(self, path: Path, inner: Scheme) -> Scheme:
        """This level's scheme, with another at the end of the path."""
        return _with_scheme(self.scheme, path, inner)


def _with_scheme(scheme: Scheme, path: Path, inner: Scheme) -> Scheme:
    if not path:
        return inner
    changed = _with_scheme(scheme.recursions[path[0]], path[1:], inner)
    return scheme._replace(recursions={**scheme.recursions, path[0]: changed})
