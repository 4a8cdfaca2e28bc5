"""Witnesses against their formats and ESBMC."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
import yaml
from lxml import etree

from diffy_svcomp import verify
from diffy_svcomp.ir.build import and_, ge, le
from diffy_svcomp.ir.program import Loop, walk
from diffy_svcomp.ir.terms import var
from diffy_svcomp.witness.correctness import correctness_files
from diffy_svcomp.witness.facts import LoopFact
from tests.support import CHECKOUT, DECLARATIONS, EXAMPLES, esbmc_confirms, write
from tests.witness.support import CHECKER, refuted, replayed, subject_of

SAMPLES = CHECKOUT / "witnesses"
GRAPHML = {"g": "http://graphml.graphdrawing.org/xmlns"}
TIME = r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ"


def checked_yaml(path: Path, program: Path) -> list[dict[str, Any]]:
    """Its waypoints or invariants."""
    (entry,) = yaml.safe_load(path.read_bytes())
    about = entry["metadata"]
    assert (about["format_version"], uuid.UUID(about["uuid"]).version) == ("2.0", 4)
    assert re.fullmatch(TIME, about["creation_time"])
    assert about["task"]["input_file_hashes"] == {program.name: hashlib.sha256(program.read_bytes()).hexdigest()}
    if entry["entry_type"] == "invariant_set":
        items = [item["invariant"] for item in entry["content"]]
    else:
        items = [waypoint["waypoint"] for item in entry["content"] for waypoint in item["segment"]]
        assert [item["type"] == "target" for item in items] == [False] * (len(items) - 1) + [True]
    assert all(item["location"]["file_name"] == program.name for item in items)
    return items


def checked_graphml(path: Path, program: Path) -> dict[str, list[str]]:
    """The values of each key."""
    root = etree.fromstring(path.read_bytes())
    declared = {key.get("id"): key.get("for") for key in root.findall("g:key", GRAPHML)}
    values: dict[str, list[str]] = {}
    for data in root.iterfind(".//g:data", GRAPHML):
        assert declared[data.get("key")] == etree.QName(data.getparent()).localname
        values.setdefault(data.get("key"), []).append(data.text)
    nodes = [node.get("id") for node in root.iterfind(".//g:node", GRAPHML)]
    assert len(set(nodes)) == len(nodes)
    for edge in root.iterfind(".//g:edge", GRAPHML):
        assert len({edge.get("source"), edge.get("target")}.intersection(nodes)) == 2
    assert values["entry"] == ["true"]
    assert values["programhash"] == [hashlib.sha256(program.read_bytes()).hexdigest()]
    assert re.fullmatch(TIME, values["creationtime"][0])
    assert {"sourcecodelang", "producer", "specification", "programfile", "architecture"} <= values.keys()
    is_violation = values["witness-type"] == ["violation_witness"]
    assert ("violation" in values) == is_violation
    assert ("invariant" if is_violation else "assumption") not in values
    return values


def places(items: list[dict[str, Any]]) -> list[tuple[str, int, int]]:
    return [(item["type"], item["location"]["line"], item["location"]["column"]) for item in items]


PINNED = f"""\
{DECLARATIONS}{CHECKER}int main(void) {{ /* café */
\tint N, a[5];
\tint k = __VERIFIER_nondet_int();
\tN = __VERIFIER_nondet_int();
\tif (N != 2) return 0;
#line 900
\tfor (int i = 0; i < N; i++) {{
\t\ta[i] = __VERIFIER_nondet_int();
\t\tif (a[i] > 99) return 0;
\t}}
\tcheck(k != -4 || a[0] != 5 || a[1] != 7);
}}
"""
PINNED_PLACES = [
    ("function_return", 5, 32),
    ("assumption", 7, 2),
    ("branching", 9, 2),
    ("assumption", 11, 3),
    ("branching", 9, 2),
    ("assumption", 11, 3),
    ("target", 2, 38),
]


def test_a_violation_pins_the_size_and_the_inputs(tmp_path: Path) -> None:
    program = write(tmp_path / "p.c", PINNED)
    graphml, witness, _ = refuted(program).files
    waypoints = checked_yaml(witness, program)
    assert places(waypoints) == PINNED_PLACES
    constraints = [waypoint["constraint"]["value"] for waypoint in waypoints[:-1]]
    assert constraints == ["\\result == -4", "N == 2", "true", "a[i] == 5", "true", "a[i] == 7"]
    edges = checked_graphml(graphml, program)
    assert edges["assumption"] == [f"\\result == {value};" for value in (-4, 2, 5, 7)]
    assert edges["startline"] == ["5", "6", "10", "10", "2"]


def test_esbmc_confirms_a_witness_and_rejects_each_wrong_value(tmp_path: Path) -> None:
    program = write(tmp_path / "p.c", PINNED.replace("#line 900", ""))
    witness = refuted(program).files[1]
    assert esbmc_confirms(program, witness)
    for right in ("== -4", "N == 2", "== 7"):
        wrong = witness.read_text().replace(right, right.rpartition(" ")[0] + " 0")
        assert not esbmc_confirms(program, write(tmp_path / "wrong.yml", wrong))


def test_the_iterations_around_the_error_are_spelt_out(tmp_path: Path) -> None:
    loops = "for (int i = 0; i < 3; i++)\n for (int j = 0; j < 4; j++)\n check(i != 1 || j != 2);"
    program = write(tmp_path / "p.c", f"{DECLARATIONS}{CHECKER}int main() {{\n{loops} }}")
    witness = refuted(program).files[1]
    assert places(checked_yaml(witness, program))[:-1] == [("branching", 4, 1)] * 2 + [("branching", 5, 2)] * 3
    assert esbmc_confirms(program, witness)


def test_a_condition_with_effects_gets_no_branchings_and_an_unused_input_no_pin(tmp_path: Path) -> None:
    body = "int i = 0, idle = __VERIFIER_nondet_int();\nwhile (i < 5 && __VERIFIER_nondet_int()) i++;\n"
    program = write(tmp_path / "p.c", f"{DECLARATIONS}int main() {{ {body} if (i == 1) reach_error(); }}")
    assert places(checked_yaml(refuted(program).files[1], program))[:-1] == [("function_return", 3, 39)] * 2


def test_an_array_that_a_loop_fills_is_pinned_after_the_loop(tmp_path: Path) -> None:
    text = f"""{DECLARATIONS}int main() {{ int a[3], b[3], *alias = ALIAS;
for (int i = 1; i < 3; i++) {{ alias[i] = __VERIFIER_nondet_int(); b[i] = __VERIFIER_nondet_int(); }}
if (b[1] == 5 && b[2] == 7) reach_error(); }}"""
    program = write(tmp_path / "p.c", text.replace("ALIAS", "a"))
    witness = refuted(program).files[1]
    pin, _ = checked_yaml(witness, program)
    assert (*places([pin]), pin["constraint"]["value"]) == (("assumption", 4, 1), "b[1] == 5 && b[2] == 7")
    assert esbmc_confirms(program, witness)
    assert not esbmc_confirms(program, write(tmp_path / "wrong.yml", witness.read_text().replace("== 7", "== 8")))
    # Another store to the same array could overwrite the cell.
    assert "&&" not in refuted(write(program, text.replace("ALIAS", "b"))).files[1].read_text()


def test_a_witness_names_each_file_of_the_program(tmp_path: Path) -> None:
    first = write(
        tmp_path / "a.c",
        "void test(int); int __VERIFIER_nondet_int(void);\nint main() { test(__VERIFIER_nondet_int()); }",
    )
    second = write(tmp_path / "b.c", "void reach_error(void);\n\nvoid test(int x) { if (x == 9) reach_error(); }")
    result = refuted(first, second)
    (entry,) = yaml.safe_load(result.files[1].read_text())
    assert (
        entry["metadata"]["task"]["input_files"]
        == list(entry["metadata"]["task"]["input_file_hashes"])
        == ["a.c", "b.c"]
    )
    locations = [item["segment"][0]["waypoint"]["location"] for item in entry["content"]]
    assert [(location["file_name"], location["line"]) for location in locations] == [("a.c", 2), ("b.c", 3)]
    assert result.counterexample.stack[0].text.startswith("void test(int x)")
    assert "reach_error" in replayed(result)


def test_a_transition_invariant_states_the_rank(tmp_path: Path) -> None:
    text = f"{DECLARATIONS}int main() {{ int x = __VERIFIER_nondet_int();\nwhile (x > 0) x -= 2; }}"
    (witness,) = verify(write(tmp_path / "p.c", text), property_file="termination", output_dir=tmp_path).files
    (entry,) = yaml.safe_load(witness.read_text())
    (invariant,) = (item["invariant"] for item in entry["content"])
    assert (entry["metadata"]["format_version"], *places([invariant])) == ("2.1", ("loop_transition_invariant", 3, 1))
    formula = invariant["value"].replace("(long long)", "").replace("\\at(x, AnyPrev)", "old")
    formula = formula.replace("&&", "and").replace("||", "or")
    assert all(eval(formula, {"old": old, "x": x}) for old in range(1, 9) for x in range(old - 2, -2, -2))
    assert not eval(formula, {"old": 3, "x": 3})


SAVED: dict[str, Callable[[str], bytes]] = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Latin-1": lambda text: text.encode("latin-1"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace("  ", "\t").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("variant", SAVED)
def test_files_as_people_save_them(tmp_path: Path, variant: str) -> None:
    folder, save = tmp_path / "mes tâches [1]", SAVED[variant]
    program = write(folder / "café & <thé>.c", save(PINNED))
    write(folder / "p.prp", save("CHECK(  init(main()), LTL(G ! call(reach_error())) )\n"))
    lines = ["# café", "format_version: '2.0'", f"input_files: {program.name}", "properties:"]
    lines += ["  - property_file: p.prp", "    expected_verdict: true", "options:", "  data_model:  lp64 ", ""]
    result = refuted(write(folder / "task.yml", save("\n".join(lines))))
    assert places(checked_yaml(result.files[1], program)) == PINNED_PLACES
    graph = checked_graphml(result.files[0], program)
    assert (graph["programfile"], graph["architecture"]) == ([str(program)], ["64bit"])


def test_any_file_name_stays_text(tmp_path: Path) -> None:
    program = write(tmp_path / "-a \"b\" 'c' $(false) \\ #: ]]>\n\x01.c", PINNED)
    result = refuted(program)
    assert places(checked_yaml(result.files[1], program)) == PINNED_PLACES
    assert checked_graphml(result.files[0], program)["programfile"] == [str(program).replace("\x01", "\ufffd")]
    assert "reach_error" in replayed(result)


def test_names_that_other_languages_reserve(tmp_path: Path) -> None:
    body = "int div, select, lambda, x$1;\nx$1 = __VERIFIER_nondet_int();\ndiv = select = lambda = x$1 / 3;\n"
    program = write(
        tmp_path / "p.c", f"{DECLARATIONS}int main() {{ {body} if (div == 5 && x$1 % 3 == 2) reach_error(); }}"
    )
    assert checked_yaml(refuted(program).files[1], program)[0]["constraint"]["value"] == "x$1 == 17"


def test_an_overflow_has_witnesses_and_a_harness(tmp_path: Path) -> None:
    result = verify(EXAMPLES / "midpoint.yml", output_dir=tmp_path)
    program = EXAMPLES / "midpoint.c"
    assert places(checked_yaml(result.files[1], program))[-1] == ("target", 8, 16)
    assert checked_graphml(result.files[0], program)["specification"] == ["CHECK( init(main()), LTL(G ! overflow) )"]
    assert "midpoint.c:8:21: runtime error: signed integer overflow" in replayed(result)


def test_an_invariant_must_hold_in_every_inlined_copy(tmp_path: Path) -> None:
    text = (
        f"{DECLARATIONS}void count(int n) {{\n  for (int i = 0; i < n; i++);\n}}\nint main() {{ count(3); count(9); }}"
    )
    program = write(tmp_path / "p.c", text)
    subject = subject_of(program)
    first, second = (statement for statement in walk(subject.program.body) if isinstance(statement, Loop))

    def fact(loop: Loop, bound: int) -> LoopFact:
        counter = var(next(name for name, shown in loop.visible if shown == "i"))
        return LoopFact(loop, and_(ge(counter, 0), le(counter, bound), ge(var("hidden"), 0)))

    def invariants(*facts: LoopFact) -> list[tuple[str, int, int]]:
        for name, witness in correctness_files(subject, facts).texts.items():
            write(tmp_path / name, witness)
        items = checked_yaml(tmp_path / "witness.yml", program)
        assert checked_graphml(tmp_path / "witness.graphml", program).get("invariant", []) == [
            i["value"] for i in items
        ]
        return [
            (item["value"].replace("(long long)", ""), *place[1:])
            for item, place in zip(items, places(items), strict=True)
        ]

    assert invariants(fact(first, 3), fact(second, 9)) == [("i >= 0", 3, 3)]
    assert invariants(fact(first, 3)) == []


def shapes(path: Path) -> set[str]:
    """Its kinds of line, without what depends on the run, the engine's choices or the checkout's place."""
    varying = r'[-0-9a-f]{36}|(?<=programfile">)[^<]*|(?<=invariant">)[^<]*|(?<=  value: ).*|(?<=table\[\] = )[^;]*|\d+'
    return set(re.sub(varying, "", path.read_text()).splitlines())


@pytest.mark.parametrize(
    ("kind", "example"), [("correctness", "odd_sums"), ("violation", "missed_last"), ("endless", "bisection")]
)
def test_the_samples_are_what_we_write(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, kind: str, example: str
) -> None:
    """UPDATE_SAMPLES=1 stores the new ones."""
    monkeypatch.chdir(CHECKOUT)
    program = Path("examples", f"{example}.c")
    fresh = verify(program.with_suffix(".yml"), output_dir=tmp_path).files
    if os.environ.get("UPDATE_SAMPLES"):
        shutil.copytree(tmp_path, SAMPLES / kind, dirs_exist_ok=True)
    assert {path.name: shapes(path) for path in (SAMPLES / kind).iterdir()} == {f.name: shapes(f) for f in fresh}
    for folder in (tmp_path, SAMPLES / kind) if kind != "endless" else ():
        assert checked_graphml(folder / "witness.graphml", program)["witness-type"] == [f"{kind}_witness"]
        assert checked_yaml(folder / "witness.yml", program)
    if kind == "violation":
        assert esbmc_confirms(program, SAMPLES / kind / "witness.yml", unwind=40)
