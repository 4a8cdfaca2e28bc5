"""Keeping relations between scalars where plain knowledge would forget them: at assignments, and when one expires.

Whatever is recorded here follows from what is known of the same state.
"""

from __future__ import annotations

from collections.abc import Iterator

from diffy_svcomp.ir.intervals import Interval, exactly
from diffy_svcomp.ir.terms import Term, numerator, var
from diffy_svcomp.ir.traversal import reads_cells, substitute
from diffy_svcomp.simplify.elimination import Bounds
from diffy_svcomp.simplify.knowledge import Form, Knowledge, form_of, increment, split
from diffy_svcomp.simplify.widening import telling


def relations_after(name: str, value: Term, known: Knowledge, bounds: Bounds) -> dict[Form, Interval]:
    """What holds of the variable once it has the value: its range, and what is left of its old relations."""
    if increment(name, value) is not None:
        return {}
    if reads_cells(value):
        # Each sum that grows evenly with the variable moves by a multiple of its change.
        change = bounds.interval(value - var(name)) if name in value.symbols else None
        slopes = ((form, form.slope(name)) for form in known.relations if name in form.symbols)
        return {form: known.relations[form].plus(change.scaled(slope)) for form, slope in slopes if slope and change}

    found = {}
    for form, old in known.relations.items():
        if name in form.symbols and form.is_linear:
            new = bounds.of(substitute(form.term, {name: value}), old)
            found[form] = new if name in value.symbols else _as_good(new, old)
    return found | dict(_carried_over(name, value, known)) | {form_of(var(name)): bounds.of(value)}


def _carried_over(name: str, value: Term, known: Knowledge) -> Iterator[tuple[Form, Interval]]:
    """A sum that holds the variable only through a multiple of the value keeps its bounds with the variable for that.

    So `lo + n` is still known after `lo += n / 2; n -= n / 2`.
    """
    weight = numerator(value)[0].get(var(name))
    for form, limits in known.relations.items() if weight in (1, -1) and numerator(value)[2] == 1 else ():
        if var(name) in form.monomials:
            multiple = form.weights[form.monomials.index(var(name))] * (weight or 0)
            if name not in (rest := form.term - multiple * value).symbols:
                yield from _stated(rest + multiple * var(name), limits)


def _stated(term: Term, limits: Interval) -> Iterator[tuple[Form, Interval]]:
    """The bounds of a sum without a denominator, as those of its form."""
    if term.symbols:
        form, scale, constant = split(term)
        if not (bounds := limits.plus(exactly(-constant)).unscaled(scale)).is_empty:
            yield form, bounds


def restate_without(name: str, known: Knowledge) -> None:
    """Before a variable is forgotten, put what it equals into its relations, as for a counter at its limit."""
    related = {form: limits for form, limits in known.relations.items() if form.is_linear and name in form.symbols}
    if not related:
        return
    exact = {form_of(var(name)): known.range_of(name), **related}
    for equation, (low, high) in exact.items():
        if low == high and (slope := equation.slope(name)) in (1, -1):
            value = var(name) - slope * (equation.term - int(low))
            for form, limits in related.items():
                for new, bounds in _stated(substitute(form.term, {name: value}), limits):
                    known.impose(new, bounds)
            return


def _as_good(found: Interval, old: Interval) -> Interval:
    """Those ends of `found` that are worth keeping."""
    return telling(found).meet(old.join(found)) if old.includes(found) else telling(found)
