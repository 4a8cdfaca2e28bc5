"""The interpreter against the reference semantics, and at its limits."""

from __future__ import annotations

import tracemalloc
from random import Random

import pytest

from diffy_svcomp.ir import machine
from diffy_svcomp.ir.build import eq, ge, gt, ieee, ite, lt, mod, ne, truncating_div
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.ieee import Operation, encode
from diffy_svcomp.ir.interpreter import FinalState, Interpreter
from diffy_svcomp.ir.program import (
    Allocate,
    Assign,
    Block,
    Body,
    Call,
    Error,
    Exit,
    If,
    Input,
    InputCall,
    Loop,
    Position,
    Procedure,
    Program,
    Store,
    Variable,
)
from diffy_svcomp.ir.runs import Ending, Feed, Feeds
from diffy_svcomp.ir.terms import ONE, TRUE, ZERO, Term, apply, const, var, weighted_sum
from tests.random_ir import random_feeds, random_program, random_recursive_program
from tests.reference import Reference

HERE = Position(1, 1)
CALL = InputCall("input", HERE)
VARIABLES = {name: Variable(rank, -(2**31), 2**31 - 1, name) for name, rank in (("i", 0), ("x", 0), ("a", 1), ("m", 2))}
i, x = var("i"), var("x")


def final(*body, feeds: Feeds | None = None, steps: int = 10**6, seconds: float = 60) -> FinalState:
    return Interpreter(Program(body, VARIABLES)).final_state(feeds or {}, steps, Deadline.after(seconds))


def counting(limit: int, *body) -> Body:
    return Assign("i", ZERO, HERE), Loop(99, lt(i, limit), (*body, Assign("i", i + 1, HERE)), HERE)


@pytest.mark.parametrize("generate", [random_program, random_recursive_program])
@pytest.mark.parametrize("seed", range(4))
def test_agrees_with_the_reference(seed, generate):
    rng, endings = Random(seed), set()
    for _ in range(60):
        program = generate(rng)
        interpreter = Interpreter(program)
        for _ in range(4):
            feeds = random_feeds(rng, program)
            expected = Reference(program, feeds, 60)
            run, scalars, arrays = interpreter.final_state(feeds, 60, Deadline.after(60))
            assert run[:3] == expected.run[:3]
            assert (list(run.sites), list(run.values)) == (expected.sites, expected.values)
            assert len(run.uninitialised) == min(len(expected.uninitialised), machine.MAX_REPORTED)
            assert set(run.uninitialised) <= set(expected.uninitialised)
            shared = {name for name in program.variables if "." not in name}
            assert all(scalars[name] == expected.read(name, ()) for name in shared.intersection(scalars))
            for name in shared.intersection(arrays):
                cell = arrays[name]
                for index in [*expected.memory[name], (7,) * program.variables[name].rank]:
                    assert cell(*index) == expected.read(name, index)
            endings.add(run.ending)
    assert len(endings) >= 4


@pytest.mark.parametrize("index", [i, 2999 - i, 37 * i - 5000, mod(1237 * i, 3001), 10**6 * i])
@pytest.mark.parametrize("fill", [None, 4])
def test_cells_keep_their_values_in_any_order_of_writing(index, fill):
    allocate = Allocate("a", 1, (const(10**9),), fill, HERE)
    check = If(ne(apply("a", [index]), i), (Error(HERE),), (), HERE)
    state = final(allocate, *counting(3000, Store("a", (index,), i, HERE)), *counting(3000, check))
    assert (state.run.ending, state.run.uninitialised) == (Ending.FINISHED, ())
    assert state.arrays["a"](-1) == (fill or 0)


def test_an_index_past_the_width_is_not_a_cell_of_the_next_row():
    stores = [
        Store("m", (const(row), const(column)), const(10 * row + column), HERE) for row, column in ((1, 0), (0, 3))
    ]
    cell = final(Allocate("m", 1, (const(3), const(3)), 0, HERE), *stores).arrays["m"]
    assert (cell(1, 0), cell(0, 3), cell(2, -3)) == (10, 3, 0)


def test_a_huge_array_costs_only_what_is_touched():
    tracemalloc.start()
    state = final(Allocate("a", 1, (const(10**9),), None, HERE), *counting(1000, Store("a", (10**6 * i,), ONE, HERE)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert state.run.ending is Ending.FINISHED
    assert peak < 5 * 2**20


def test_only_uninitialised_memory_that_is_read_is_reported():
    scalar, array = Input("x", 1, 0, 9, None, HERE), Allocate("a", 2, (None,), None, HERE)
    feeds = {1: Feed((7,)), 2: Feed((1,), 2)}
    unread = Assign("i", ite(gt(i, 0), x + apply("a", [x]), 0), HERE)
    assert final(scalar, array, unread, feeds=feeds).run.uninitialised == ()
    read = Assign("i", apply("a", [x]), HERE)
    assert final(scalar, array, read, read, feeds=feeds).run.uninitialised == ((scalar, (), 7), (array, (7,), 15))


def test_a_long_unevaluated_branch_reads_nothing():
    long: Term = apply("a", [i])
    for divisor in range(2, 30):
        long = truncating_div(long * x + 1, const(divisor))
    allocate = Allocate("a", 1, (None,), None, HERE)
    for start, reads in ((ZERO, 0), (ONE, 1)):
        state = final(allocate, Assign("i", start, HERE), Assign("x", ite(gt(i, 0), long, 5), HERE))
        assert len(state.run.uninitialised) == reads


def test_deep_and_wide_terms():
    deep: Term = x
    for _ in range(120):
        deep = apply("a", [deep + 1])
    wide = weighted_sum((apply("a", [const(n)]), 1) for n in range(4000))
    state = final(Allocate("a", 1, (None,), 2, HERE), Assign("x", deep + wide, HERE))
    assert state.scalars["x"] == 8002


def test_exits_leave_nests_deeper_than_python_allows():
    body: Body = (Store("a", (x,), x, HERE), Assign("x", x + 1, HERE), If(eq(x, 3), (Exit(30, HERE),), (), HERE))
    for level in range(1, 41):
        nest = Block(level, (Loop(level, TRUE, (If(ge(x, 0), body, (), HERE),), HERE),), HERE)
        body = (nest, Assign("i", i + 1, HERE), Exit(level + 1, HERE))
    state = final(Block(41, body, HERE))
    assert (state.run.ending, state.scalars, state.arrays["a"](2)) == (Ending.FINISHED, {"i": 11, "x": 3}, 2)


def test_a_run_is_repeated_with_exactly_its_steps():
    steps = final(*counting(5000)).run.steps
    assert final(*counting(5000), steps=steps).run.ending is Ending.FINISHED
    assert final(*counting(5000), steps=steps - 1).run.ending is Ending.EXHAUSTED


def test_stops_at_the_deadline():
    assert final(Loop(1, TRUE, (), HERE), steps=10**18, seconds=0.01).run.ending is Ending.EXHAUSTED


@pytest.mark.parametrize("value", [x * x + 2, 2 * x + 1, x + i + 1])
def test_stops_when_integers_explode(value):
    run = final(Loop(1, TRUE, (Assign("x", value, HERE), Assign("i", x, HERE)), HERE)).run
    assert run.ending is Ending.EXHAUSTED
    assert run.steps < 1000


@pytest.mark.parametrize(
    "statement", [Store("a", (i,), i, HERE), Store("m", (i, i), i, HERE), Input("x", 1, 0, 9, CALL, HERE)]
)
def test_stops_when_memory_runs_out(statement, monkeypatch):
    monkeypatch.setattr(machine, "MAX_BYTES", 2**20)
    run = final(*counting(10**7, statement), steps=10**8).run
    assert run.ending is Ending.EXHAUSTED


def recursion(*body, depth: int) -> FinalState:
    """Call a procedure with the parameter i, the result x and the local array a."""
    procedure = Procedure(("i",), ("x",), ("i", "x", "a"), body, HERE)
    start = Call("f", 1, (const(depth),), ("total",), (), (), HERE)
    program = Program((start,), VARIABLES | {"total": VARIABLES["x"]}, {"f": procedure})
    return Interpreter(program).final_state({}, 10**9, Deadline.after(60))


DEEPER = Call("f", 2, (i - 1,), ("x",), (), (), HERE)


def test_deep_recursion_keeps_each_activations_locals():
    own = apply("a", [ZERO])
    body = Store("a", (ZERO,), own + i, HERE), If(gt(i, 0), (DEEPER,), (), HERE), Assign("x", x + own, HERE)
    state = recursion(*body, depth=20_000)
    assert (state.run.ending, state.run.steps, state.scalars["total"]) == (Ending.FINISHED, 20_001, 200_010_000)


def test_a_call_may_be_nested_deeper_than_python_allows():
    body: Body = (DEEPER, Assign("x", x + 2, HERE))
    for _ in range(40):
        body = (If(gt(i, 0), body, (), HERE),)
    assert recursion(*body, depth=5).scalars["total"] == 10


def test_the_final_state_is_that_of_the_innermost_activation():
    state = recursion(Store("a", (ONE,), i, HERE), If(eq(i, 3), (Error(HERE),), (), HERE), DEEPER, depth=9)
    assert (state.run.ending, state.scalars["i"], state.arrays["a"](1)) == (Ending.ERROR, 3, 3)


def test_endless_recursion_runs_out_of_memory(monkeypatch):
    monkeypatch.setattr(machine, "MAX_BYTES", 2**20)
    run = recursion(DEEPER, depth=0).run
    assert run.ending is Ending.EXHAUSTED
    assert run.steps < 10**9


def test_a_watcher_sees_each_activation_and_changes_nothing():
    body = Allocate("a", 3, (i + 5,), None, HERE), If(gt(i, 0), (DEEPER,), (), HERE), Assign("x", x + i, HERE)
    procedure = Procedure(("i",), ("x",), ("i", "x", "a"), body, HERE)
    program = Program((Call("f", 1, (const(2),), (), (), (), HERE),), VARIABLES, {"f": procedure})
    seen = []

    def watcher(point, view):
        seen.append((type(point).__name__, *view.scalars().values(), view.cell("a", 4)))

    run = Interpreter(program, watched=True).watch({3: Feed((1,), 2)}, 100, Deadline.after(60), watcher)
    assert seen[:3] == [("Entered", depth, 0, 0) for depth in (2, 1, 0)]
    assert seen[3:] == [("Returned", 0, 0, 9), ("Returned", 1, 1, 9), ("Returned", 2, 3, 9)]
    assert run.uninitialised == ()


def test_floating_point_is_computed_exactly():
    tenth, fifth = const(encode(0.1, 64)), const(encode(0.2, 64))
    state = final(Assign("x", tenth, HERE), Assign("x", ieee(Operation.ADD_64, (x, fifth)), HERE))
    assert state.scalars["x"] == encode(0.1 + 0.2, 64)
    assert ieee(Operation.ADD_64, (tenth, fifth)) is const(state.scalars["x"])


def test_inputs_wider_than_64_bits_are_recorded():
    run = final(Input("x", 1, 0, 2**128 - 1, CALL, HERE), feeds={1: Feed((-1,))}).run
    assert list(run.values) == [2**128 - 1]


def test_names_are_never_code():
    name = "x = 1; raise SystemExit\n"
    program = Program((Assign(name, var(name) + 2, HERE),), {name: Variable(0, None, None, name)})
    assert Interpreter(program).final_state({}, 0, Deadline.after(60)).scalars == {name: 2}
