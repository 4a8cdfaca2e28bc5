"""One HTML page that needs no other file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files
from xml.etree.ElementTree import Element, tostring

from diffy_svcomp.compare.markup import element
from diffy_svcomp.compare.plots import cactus, scatter
from diffy_svcomp.compare.records import FAULTS, Record
from diffy_svcomp.compare.scores import Comparison, disagree

_TITLE = "diffy-svcomp comparison"


def page(comparison: Comparison) -> str:
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("title", _TITLE),
        element("link", rel="icon", href="data:,"),
        _embedded("style", "page.css"),
    )
    body = element("body", *_sections(comparison), _embedded("script", "page.js"))
    return f"<!DOCTYPE html>\n{tostring(element('html', head, body, lang='en'), 'unicode', method='html')}\n"


def _embedded(tag: str, name: str) -> Element:
    node = Element(tag)
    node.text = files(__package__).joinpath(name).read_text(encoding="utf-8")
    return node


def _sections(comparison: Comparison) -> Iterator[Element]:
    yield element("h1", _TITLE)
    yield element(
        "p",
        f"{len(comparison.by_task)} tasks, at most {comparison.time_limit:g} s each. Times are wall-clock times of "
        "the whole process. The median and the CPU time are over the solved tasks.",
    )
    headings, *scores = comparison.score_table()
    rows = (element("tr", *(element("td", cell) for cell in row)) for row in scores)
    yield _table("scores", (element("th", heading) for heading in headings), rows)

    yield element("h2", "Problems")
    if problems := [element("li", problem) for problem in comparison.problems()]:
        yield element("ul", *problems, id="problems")
    else:
        yield element("p", "No wrong verdict, disagreement or fault.")

    yield element("h2", "Plots")
    baseline, *others = comparison.by_setting
    yield element("div", cactus(comparison), *(scatter(comparison, baseline, other) for other in others), id="plots")

    yield element("h2", "Tasks")
    yield element("input", id="filter", type="search", placeholder="Filter", aria_label="Filter the tasks")
    columns = ["Task", "Expected", *(name for setting in comparison.by_setting for name in (str(setting), "Seconds"))]
    sorters = (element("th", element("button", name, type="button")) for name in [*columns, "Flags"])
    yield _table("tasks", sorters, map(_task_row, comparison.by_task.values()))


def _table(identifier: str, headings: Iterable[Element], rows: Iterable[Element]) -> Element:
    table = element("table", element("thead", element("tr", *headings)), element("tbody", *rows), id=identifier)
    return element("div", table, class_="scrolling")


def _task_row(records: Sequence[Record]) -> Element:
    row = element("tr", element("td", records[0].task), element("td", records[0].expected or ""))
    for record in records:
        kind = "solved" if record.solved else "bad" if record.wrong or record.status in FAULTS else "open"
        details = record.reason or f"by {record.decided_by}, {record.queries} queries"
        part = f"({record.violation})" if record.expected_violation and record.violation else ""
        row.append(element("td", record.status + part, class_=kind, title=details))
        row.append(element("td", f"{record.seconds:.2f}", class_="number", data_value=record.seconds))
    flags = {
        "wrong": any(record.wrong for record in records),
        "misnamed": any(record.misnamed for record in records),
        "disagreement": disagree(records),
        "fault": any(record.status in FAULTS for record in records),
    }
    row.append(element("td", ", ".join(flag for flag, raised in flags.items() if raised), class_="flags"))
    return row
