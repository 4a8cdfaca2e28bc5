"""An unknown gives the user a next step, and an explanation is in the user's words."""

from pathlib import Path

import pytest

from diffy_svcomp import Verdict, verify
from diffy_svcomp.engines.outcome import Evidence, Undecided
from diffy_svcomp.explanation.names import Names
from diffy_svcomp.explanation.reasons import describe, own_position
from diffy_svcomp.ir.build import ge, ite, lt, or_
from diffy_svcomp.ir.program import Assign, Error, Input, InputCall, Position, Program, Variable
from diffy_svcomp.ir.terms import ZERO, apply, var
from diffy_svcomp.kernel.properties import BOUND, Property, at_entry

HEADER = """int __VERIFIER_nondet_int(void); void reach_error(void);
void demand(int condition) { if (!condition) reach_error(); }
int main(void) { int n = __VERIFIER_nondet_int(); if (n < 1 || n > 1000) return 0;
"""


def verified(tmp_path, body, **options):
    path = tmp_path / "program.c"
    path.write_text(f"{HEADER}{body}\n}}\n")
    return verify(path, explain=True, **options)


def test_an_unknown_names_the_users_assertion_and_the_loop(tmp_path):
    body = """int s = 0, x = n;
    for (int i = 0; i < n; i++) s += 2;
    for (int i = 0; i < n; i++) x = x % 2 ? 3 * x + 1 : x / 2;
    demand(s == 2 * n);
    demand(x != 1234567);"""
    result = verified(tmp_path, body, engine="invariants")
    assert result.verdict is Verdict.UNKNOWN
    assert result.reason.startswith("could not prove the assertion at ")
    assert "program.c:8; lost track of x in the loop at line 6" in result.reason
    assert result.explanation.startswith("Open obligation at line 8")
    assert "show x@6[n] != 1234567" in result.explanation


def test_an_explanation_has_the_programs_names_and_only_the_legend_that_it_needs(tmp_path):
    body = "int x = __VERIFIER_nondet_int(), s = 0;\nfor (int i = 0; i < n; i++) s += x >> 31;\ndemand(s >= -n);"
    text = verified(tmp_path, body).explanation
    assert "i goes from 0 in steps of 1" in text
    assert "(x >> 31)*i" in text
    assert not text.endswith(".)")


def test_a_summary_keeps_the_functions_own_names_apart_from_the_callers(tmp_path):
    path = tmp_path / "program.c"
    recursive = "int twice(int n) { return n <= 0 ? 0 : 2 + twice(n - 1); }\n"
    path.write_text(recursive + HEADER + "demand(twice(n) == 2 * n); }")
    text = verify(path, explain=True).explanation
    assert "Function twice, by induction on the depth of calls:" in text
    assert any("twice.result" in line and "old(n)" in line for line in text.splitlines() if "ensures" in line)


@pytest.mark.parametrize(
    ("body", "phrase"),
    [("while (n < 5000) n += 3;", "The loop at line 4: rank "), ("while (n != 7) n = n / 2;", "so it never ends")],
)
def test_termination_is_explained(tmp_path, body, phrase):
    termination = Path(__file__).parents[2] / "property_files" / "termination.prp"
    assert phrase in verified(tmp_path, body, property_file=termination).explanation


def program_with(*body):
    return Program(body, {name: Variable(int(name == "a"), None, None, name) for name in "ain"})


@pytest.mark.parametrize(("more_time", "start"), [(True, "timeout: could not"), (False, "could not")])
def test_the_sizes_that_are_safe_are_named_and_timeout_only_if_time_ran_out(more_time, start):
    here = Position(3, 1, "main")
    program = program_with(Input("n", 1, 0, 99, InputCall("input", here), here), Error(here))
    reason = describe(program, Undecided("", evidence=Evidence(more_time_could_help=more_time, holds_up_to=((1, 16),))))
    assert reason.text.startswith(start)
    assert (reason.position, reason.hints) == (here, ("it holds for n <= 16",))


def test_the_place_is_outside_the_library_and_outside_a_function_that_only_asserts():
    library, wrapper = Position(9, 1, "strlen", "<string.c>"), Position(2, 1, "demand")
    helper, main = Position(5, 1, "helper"), Position(20, 1, "main")
    error = Error(library, (wrapper, helper, main))
    assert own_position(program_with(Assign("i", ZERO, helper), error), error) == helper
    assert own_position(program_with(error), error) == main


def test_a_property_reads_as_a_quantified_sentence():
    names, k, w = Names(program_with()), BOUND[0], var("?w")
    body = or_(lt(k, 0), ge(k, var("i")), ge(apply(at_entry("a"), [w]), apply("a", [k])))
    assert names.claim(Property(body, 1, w)) == "for all k with k >= 0 && k < i: for some w: a[k] <= old(a)[w]"
    assert names.legend() == ["(old(a) is the value when the loop or the call began.)"]


def test_a_term_that_shares_much_is_printed_whole_and_short():
    term = var("n")
    for step in range(60):
        term = ite(ge(apply("a", [term]), step), apply("a", [term + 1]), term)
    text = Names(program_with()).term(term)
    assert len(text) < 5000
    assert ">= 59" in text or "> 58" in text or "< 59" in text


def test_the_legend_does_not_depend_on_the_order_in_which_names_are_met():
    def legend(*met):
        names = Names(Program((), {"x": Variable(0, 0, 9, "x")}))
        for name in met:
            names.name(name)
        return names.legend()

    assert legend(at_entry("x"), "%3") == legend("%3", at_entry("x")) != []
