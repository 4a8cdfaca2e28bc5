"""Task definitions, property files and the YAML beneath them."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from diffy_svcomp.errors import InputError
from diffy_svcomp.svcomp.document import load
from diffy_svcomp.svcomp.properties import DEFAULT_PROPERTY, Goal, parse_property, read_property
from diffy_svcomp.svcomp.tasks import DataModel, expectation, read_task
from tests.support import PROPERTIES, write

HEAD = "format_version: '2.0'\ninput_files: p.c\n"
FORMULAS = {"reach": "G ! call(reach_error())", "overflow": "G ! overflow", "end": "F end"}


def check(formula: str, entry: str = "main") -> str:
    return f"CHECK( init({entry}()), LTL({formula}) )\n"


@pytest.fixture
def task(tmp_path: Path) -> Path:
    for name in ("p.c", "q.c", "w.graphml"):
        write(tmp_path / name, "")
    for name, formula in FORMULAS.items():
        write(tmp_path / f"{name}.prp", check(formula))
    return tmp_path / "task.yml"


def listing(*names: str) -> str:
    return HEAD + "properties:\n" + "".join(f"  - property_file: {name}.prp\n" for name in names)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (check("G ! call(reach_error())"), ("unreach-call", Goal.UNREACH_CALL, "main", ("reach_error",))),
        ("\nCHECK(init (go$()),\tLTL(G!call( f ( ) )))", ("unreach-call", Goal.UNREACH_CALL, "go$", ("f",))),
        (
            check("G ! call(f())") + check("G ! call(g())"),
            ("unreach-call", Goal.UNREACH_CALL, "main", ("f", "g")),
        ),
        (check("G ! overflow"), ("no-overflow", Goal.NO_OVERFLOW, "main", ())),
        (check("G valid-free") + check("G valid-deref"), ("valid-memsafety", Goal.MEMORY_SAFETY, "main", ())),
        (check("G ! label(ERROR)"), ("unreach-label", None, "main", ())),
        (check("G ! call(f())") + check("F end"), ("unreach-call with termination", None, "main", ("f",))),
        (check("G happy"), (check("G happy").strip(), None, "main", ())),
        ("COVER( init(main()), FQL(COVER EDGES(@CALL(reach_error))) )", ("test coverage", None, "main", ())),
    ],
)
def test_properties(text: str, expected: tuple[object, ...]) -> None:
    assert parse_property(text, "p.prp")[:4] == expected


@pytest.mark.parametrize("goal", Goal)
def test_a_name_stands_for_the_property_file(goal: Goal) -> None:
    named = read_property(Path(goal))
    assert (named, named.goal) == (read_property(PROPERTIES / f"{goal}.prp"), goal)


def test_only_the_listed_parts_of_memory_safety_are_claimed() -> None:
    assert parse_property(check("G valid-free"), "p.prp").violations == {"valid-free"}


@pytest.mark.parametrize("second", ["G ! overflow", "CHECK( init(main()), LTL(G ! call(f()) )", check("F end", "go")])
def test_a_malformed_property_is_reported_with_its_line(second: str) -> None:
    with pytest.raises(InputError, match=r"p\.prp:2: malformed property"):
        parse_property(check("F end") + second, "p.prp")


@pytest.mark.parametrize(
    ("text", "model"),
    [
        ("format_version: 0.1\ninput_files: p.c", "ILP32"),
        ('format_version: "1.0"\ninput_files: ["p.?"]\nrequired_files: q.c\nproperties:\noptions: ~', "ILP32"),
        ("format_version: 2.0\ninput_files:\n- p.c\noptions:\n  Data Model: ' lp 64'", "LP64"),
        ("---\nformat_version: 2.1\ninput_files: p.c\nadditional_information: {a: [1]}\n...", "ILP32"),
        (HEAD + "options:\n\xa0\xa0data_model:\xa0LP64", "LP64"),
        (HEAD + "base: &base {data_model: LP64}\noptions:\n\t<<: *base\n\tlanguage: c", "LP64"),
        ("format_version: '2.0'\ninput_files: [w.graphml, p.c]\noptions: {witness_input_file: w.graphml}", "ILP32"),
    ],
)
def test_every_version_and_form(task: Path, text: str, model: str) -> None:
    assert read_task(write(task, text)) == ((task.with_name("p.c"),), DEFAULT_PROPERTY, None, DataModel(model), "C")


@pytest.mark.parametrize(
    ("listed", "chosen"),
    [
        (("end", "overflow", "absent", "reach"), "unreach-call"),
        (("end", "overflow"), "no-overflow"),
        (("end",), "termination"),
    ],
)
def test_the_property_that_is_preferred(task: Path, listed: tuple[str, ...], chosen: str) -> None:
    assert read_task(write(task, listing(*listed))).property.name == chosen
    assert read_task(task, task.with_name("overflow.prp")).property.name == "no-overflow"


def test_only_scoring_reads_the_expectation(task: Path) -> None:
    text = listing("overflow") + "    expected_verdict: False\n  - {property_file: reach.prp, expected_verdict: maybe}"
    reach = read_task(write(task, text)).property
    assert expectation(task, read_property(Path("no-overflow"))) == (False, "")
    with pytest.raises(InputError, match=":6: expected_verdict must be"):
        expectation(task, reach)


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", ":1: a task definition must be a mapping"),
        ("input_files: p.c", ":1: format_version is missing"),
        ("\nformat_version: '3.0'", ":2: format_version must be one of"),
        ("format_version: '2.0'\ninput_files: absent.c", ":2: no file matches 'absent.c'"),
        (HEAD + "options:\n  data_model: LP128", ":4: unknown data model 'LP128'"),
        (HEAD + "options:\ndata_model: LP64", ":4: data_model belongs under options"),
        (HEAD + "options: [a\nb: c", ":4: malformed YAML"),
        (HEAD + "input_files: q.c", ":3: malformed YAML: a key is repeated"),
        (HEAD + "a: \x01", ":3: malformed YAML"),
        (HEAD + "properties: reach.prp", ":3: properties must be a list"),
        (listing("absent", "overflow"), ":4: no file matches 'absent.prp'"),
        (listing("./*"), "matches more than one file"),
        pytest.param(HEAD + LAUGHS, "expansion limit", id="aliases"),
        pytest.param(HEAD + "a: &a [*a]", "nesting limit", id="cycle"),
        pytest.param(HEAD + "a: " + "[" * 600, "nesting limit", id="brackets"),
        pytest.param("#" * 60_000, "size limit", id="size"),
    ],
)
def test_a_bad_definition_is_reported(task: Path, text: str, message: str) -> None:
    with pytest.raises(InputError, match=message):
        read_task(write(task, text))


@settings(max_examples=300)
@given(st.text("ab:-[]{},&*!|>'\"\\%?#<= \t\n\x85\udce9U0", max_size=25), st.text("CHEK(init)LT,G!\n ", max_size=20))
def test_any_text_is_read_or_refused(definition: str, formula: str) -> None:
    with suppress(InputError):
        assert load(definition, "task.yml").line >= 1
    with suppress(InputError):
        assert parse_property(check(formula), "p.prp").goal is None
