"""Inputs made by changing those that led somewhere new, which gets past assumptions one at a time."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from diffy_svcomp.engines.bounded.sampling import Dice, random_feed, read_once, sources
from diffy_svcomp.engines.bounded.values import Values
from diffy_svcomp.ir.program import Program, all_code
from diffy_svcomp.ir.runs import Ending, Feed, Feeds, Run

_MAX_KEPT = 2000
_MAX_READS = 256  # that are remembered of a run: its last
_RECENT = 8


class Exploration:
    """Runs differ if they end at different places, read at different sites, or are of different lengths."""

    def __init__(self, program: Program) -> None:
        self._sources = {source.site: source for source in sources(all_code(program))}
        self._single, self._values, self._dice = read_once(program.body), Values(program), Dice(2)
        self._seen: set[Hashable] = set()
        self._kept: list[tuple[Feeds, list[tuple[int, int, int]]]] = []  # each read: its site, number and value

    def note(self, feeds: Feeds, run: Run) -> None:
        if run.ending is Ending.EXHAUSTED or len(self._kept) == _MAX_KEPT:
            return
        signature = id(run.last), run.steps.bit_length(), frozenset(run.sites)
        if signature not in self._seen:
            self._seen.add(signature)
            counts = dict.fromkeys(self._sources, 0)
            reads = []
            for site, value in zip(run.sites, run.values, strict=True):
                reads.append((site, counts[site], value))
                counts[site] += 1
            self._kept.append((feeds, reads[-_MAX_READS:]))

    def __iter__(self) -> Iterator[Feeds]:
        dice = self._dice
        while self._sources:
            if not self._kept or dice.below(4) == 0:
                yield {site: self._random(site) for site in self._sources}
                continue
            feeds, reads = dice.pick(self._kept[-_RECENT:] if dice.below(2) else self._kept)
            changed = dict(feeds)
            for _ in range(dice.pick((1, 1, 2, 3))):
                self._change(changed, reads)
            yield changed

    def _change(self, feeds: dict[int, Feed], reads: list[tuple[int, int, int]]) -> None:
        dice = self._dice
        if not reads or dice.below(3) == 0:
            site = dice.pick(list(self._sources))
            feeds[site] = self._random(site)
            return
        site, number, value = reads[-1] if dice.below(3) == 0 else dice.pick(reads)  # the last may have ended the run
        match dice.below(4):
            case 0:
                value += dice.pick((1, -1))
            case 1:
                value = dice.pick(reads)[2]
            case _:
                value = dice.pick(dice.pick(self._values.pools(self._sources[site])))
        feed = feeds.get(site, Feed())
        feeds[site] = Feed((value,)) if site in self._single else feed._replace(fixed={**feed.fixed, (number,): value})

    def _random(self, site: int) -> Feed:
        return random_feed(self._dice, self._values, self._sources[site], once=site in self._single)
