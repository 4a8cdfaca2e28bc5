"""Cactus and scatter plots as SVG that needs no style sheet."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from diffy_svcomp.compare.markup import element
from diffy_svcomp.compare.records import Record, Setting, Status
from diffy_svcomp.compare.scores import Comparison

# Okabe and Ito's palette, which survives colour blindness; dashes tell apart the lines that share a colour.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_DASHES = ("none", "7 3", "2 3")
_INK, _GRID = "#222222", "#e2e2e2"
_LEFT, _TOP, _BOTTOM, _HEIGHT = 64, 34, 374, 424
_CACTUS_RIGHT, _CACTUS_WIDTH = 600, 790
_SCATTER_RIGHT, _SCATTER_WIDTH = 404, 440
_UNSOLVED_MARGIN = 28
_SHORTEST_SECONDS = 0.01


class _Axis(NamedTuple):
    title: str
    ticks: Sequence[float]  # ascending; the first and last lie at `start` and `end`
    start: float
    end: float
    logarithmic: bool

    def place(self, value: float) -> float:
        low, high = self.ticks[0], self.ticks[-1]
        if self.logarithmic:
            share = math.log(max(value, low) / low) / math.log(high / low)
        else:
            share = (value - low) / (high - low)
        return round(self.start + share * (self.end - self.start), 1)


def cactus(comparison: Comparison) -> Element:
    """For each setting, how many tasks it solves within a given time for each."""
    across = _Axis("tasks solved", _count_ticks(len(comparison.by_task)), _LEFT, _CACTUS_RIGHT, logarithmic=False)
    up = _Axis("seconds for a task", _time_ticks(comparison), _BOTTOM, _TOP, logarithmic=True)
    plot = _frame("Cactus plot: tasks solved against time", _CACTUS_WIDTH, across, up)
    styles = itertools.cycle(itertools.product(_DASHES, _COLOURS))
    for row, (setting, records) in enumerate(comparison.by_setting.items()):
        dash, colour = next(styles)
        times = sorted(record.seconds for record in records if record.solved)
        points = [(across.place(count), up.place(seconds)) for count, seconds in enumerate(times, 1)]
        y = _TOP + 8 + 20 * row
        series = element(
            "g",
            element("title", str(setting)),
            element("polyline", points=" ".join(f"{x},{y}" for x, y in points), fill="none"),
            *(element("circle", cx=x, cy=y, r=3, fill=colour, stroke="none") for x, y in points[-1:]),
            element("line", x1=_CACTUS_RIGHT + 16, x2=_CACTUS_RIGHT + 40, y1=y, y2=y),
            stroke=colour,
            stroke_width=2,
            stroke_dasharray=dash,
        )
        plot.extend([series, _label(f"{setting} ({len(times)})", _CACTUS_RIGHT + 46, y + 4, "start")])
    return plot


def scatter(comparison: Comparison, first: Setting, second: Setting) -> Element:
    """Each task's time under two settings. What one of them does not solve lies beyond its axis."""
    ticks = _time_ticks(comparison)
    across = _Axis(f"{first}, seconds", ticks, _LEFT, _SCATTER_RIGHT - _UNSOLVED_MARGIN, logarithmic=True)
    up = _Axis(f"{second}, seconds", ticks, _BOTTOM, _TOP + _UNSOLVED_MARGIN, logarithmic=True)
    plot = _frame(f"Scatter plot: {first} against {second}", _SCATTER_WIDTH, across, up)
    border = f"M{_LEFT} {_TOP}H{_SCATTER_RIGHT}V{_BOTTOM}M{_LEFT} {_BOTTOM}L{_SCATTER_RIGHT} {_TOP}"
    plot.append(element("path", d=border, fill="none", stroke="#888888", stroke_dasharray="4 3"))
    plot.append(_label("unsolved", _LEFT - 6, _TOP + 4, "end"))
    plot.append(_label("unsolved", _SCATTER_RIGHT + 6, _BOTTOM + 34, "middle"))
    for left, right in zip(comparison.by_setting[first], comparison.by_setting[second], strict=True):
        x = across.place(left.seconds) if left.solved else _SCATTER_RIGHT
        y = up.place(right.seconds) if right.solved else _TOP
        mark = _mark(left.expected, x, y)
        mark.append(element("title", f"{left.task}: {_outcome(left)}; {_outcome(right)}"))
        plot.append(element("g", mark, class_="task"))
    for column, expected in enumerate(dict.fromkeys(record.expected for record in comparison.records)):
        x = _LEFT + 6 + 116 * column
        plot.extend([_mark(expected, x, 14), _label(f"expected {expected or 'nothing'}", x + 10, 18, "start")])
    return plot


def _outcome(record: Record) -> str:
    return f"{record.setting} {record.status} in {record.seconds:.2f} s"


def _mark(expected: Status | None, x: float, y: float) -> Element:
    if expected is Status.FALSE:
        return element("path", d=f"M{x} {y}m0 -4.5l4.5 8h-9z", fill=_COLOURS[1], fill_opacity=0.6)
    return element("circle", cx=x, cy=y, r=3.5, fill=_COLOURS[0] if expected else _INK, fill_opacity=0.6)


def _frame(title: str, width: int, across: _Axis, up: _Axis) -> Element:
    plot = element(
        "svg",
        element("title", title),
        element("rect", width=width, height=_HEIGHT, fill="white"),
        xmlns="http://www.w3.org/2000/svg",
        role="img",
        width=width,
        height=_HEIGHT,
        viewBox=f"0 0 {width} {_HEIGHT}",
        font_family="sans-serif",
        font_size=12,
    )
    for tick in across.ticks:
        x = across.place(tick)
        plot.append(element("line", x1=x, x2=x, y1=up.start, y2=up.end, stroke=_GRID))
        plot.append(_label(f"{tick:g}", x, up.start + 16, "middle"))
    for tick in up.ticks:
        y = up.place(tick)
        plot.append(element("line", x1=across.start, x2=across.end, y1=y, y2=y, stroke=_GRID))
        plot.append(_label(f"{tick:g}", across.start - 6, y + 4, "end"))
    plot.append(element("path", d=f"M{across.start} {up.end}V{up.start}H{across.end}", fill="none", stroke=_INK))
    plot.append(_label(across.title, (across.start + across.end) / 2, up.start + 38, "middle"))
    plot.append(element("g", _label(up.title, -(up.start + up.end) / 2, 18, "middle"), transform="rotate(-90)"))
    return plot


def _label(text: str, x: float, y: float, anchor: str) -> Element:
    return element("text", text, x=x, y=y, text_anchor=anchor, fill=_INK)


def _round_numbers(digits: Iterable[int], exponent: int) -> Iterator[float]:
    return (float(f"{digit}e{power}") for power in itertools.count(exponent) for digit in digits)


def _count_ticks(count: int) -> list[float]:
    step = next(step for step in _round_numbers((1, 2, 5), 0) if count <= 10 * step)
    return [step * number for number in range(math.ceil(count / step) + 1)]


def _time_ticks(comparison: Comparison) -> list[float]:
    """At least two round numbers, which enclose the times of all solved tasks."""
    times = [max(record.seconds, _SHORTEST_SECONDS) for record in comparison.records if record.solved] or [1.0]
    low, high = min(times), max(times)
    ticks: list[float] = []
    for tick in _round_numbers((1, 2, 5) if high < 100 * low else (1,), math.floor(math.log10(low))):
        ticks = [tick] if tick <= low else [*ticks, tick]
        if tick > high:
            break
    return ticks
