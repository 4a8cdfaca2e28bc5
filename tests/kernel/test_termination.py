"""The rules for termination and for endless runs."""

import itertools

import pytest

from diffy_svcomp.ir import program as ir
from diffy_svcomp.ir.build import and_, eq, ge, gt, le, lt, mod, ne
from diffy_svcomp.ir.calls import with_effects
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.runs import Ending, Feed, Run
from diffy_svcomp.ir.terms import FALSE, TRUE, term
from diffy_svcomp.kernel.certificates import Outline, Unrolled
from diffy_svcomp.kernel.divergence import Recurrence, check_divergence
from diffy_svcomp.kernel.states import Duty
from diffy_svcomp.kernel.termination import Descent, Termination, check_termination
from tests.kernel.support import (
    FAIL,
    HERE,
    NO_LOOPS,
    UNROLLED,
    assume,
    block,
    call,
    count,
    i,
    invariant,
    leave,
    let,
    loop,
    n,
    outline,
    p,
    program,
    read,
    recursive,
    t,
    trace,
    when,
    x,
    y,
)
from tests.reference import Reference

UNKNOWN_CODE = ir.Unsupported("something", HERE)


def endings(subject):
    sites = [s.site for s in ir.statements(subject) if isinstance(s, ir.Input)]
    choices = itertools.product([Feed((value,)) for value in (0, 1, 2, 3, -1)], repeat=len(sites))
    return {Reference(subject, dict(zip(sites, feeds, strict=True)), 100).run.ending for feeds in choices}


def descent(ranks, proof=NO_LOOPS):
    return Descent(proof, {cycle: tuple(map(term, rank)) for cycle, rank in ranks.items()})


def terminates(kernel, subject, *descents, modelled=None):
    rejection = check_termination(subject, Termination(descents, modelled), kernel.session, Deadline.after(60))
    assert rejection is None, f"rejected a proof: {rejection.what}"
    assert Ending.EXHAUSTED not in endings(subject)


def may_not_end(kernel, subject, *descents, why=Duty.DESCENT.value, modelled=None):
    assert endings(subject) & {Ending.EXHAUSTED, Ending.UNSUPPORTED}
    rejection = check_termination(subject, Termination(descents, modelled), kernel.session, Deadline.after(60))
    assert rejection is not None, "accepted a false claim"
    assert why in rejection.what


def test_a_rank_falls(kernel):
    terminates(kernel, program(read(x, 1), loop(2, gt(x, 0), let(x, x - 1))), descent({2: [x]}))
    may_not_end(kernel, program(read(x, 1), loop(2, gt(x, 0), let(x, x))), descent({2: [x]}))
    may_not_end(kernel, program(loop(2, TRUE)), descent({2: []}))


def test_a_rank_is_not_negative_where_it_falls(kernel):
    may_not_end(kernel, program(read(x, 1), loop(2, ne(x, 0), let(x, x - 2))), descent({2: [x]}))


def test_an_earlier_component_does_not_rise(kernel):
    def subject(raised):
        step = when(gt(y, 0), let(y, y - 1), let(x, x + raised), otherwise=[let(x, x - 1), read(y, 3)])
        return program(read(x, 1), loop(2, gt(x, 0), step))

    terminates(kernel, subject(0), descent({2: [x, y]}))
    may_not_end(kernel, subject(1), descent({2: [x, y]}))


def test_each_loop_and_procedure_has_a_rank(kernel):
    may_not_end(kernel, program(loop(1, FALSE), loop(2, TRUE)), descent({1: []}), why="has no rank")
    may_not_end(kernel, recursive(call(1, 0), call(2, p)), descent({}), why="has no rank")
    may_not_end(kernel, recursive(call(1, 0), loop(2, TRUE)), descent({"f": []}), why="has no rank")


def test_every_descent_is_checked(kernel):
    subject = program(read(x, 3), loop(1, gt(x, 0), let(x, x - 1)), loop(2, TRUE))
    for descents in itertools.permutations((descent({1: [x]}), descent({2: [x]}))):
        may_not_end(kernel, subject, *descents)


def test_a_supporting_invariant_is_proved(kernel):
    def subject(start):
        return program(read(x, 1), let(y, start), loop(2, gt(x, 0), let(x, x - y), let(y, 2 * y)))

    positive = outline({count(2): invariant(ge(trace("y", 2, count(2)), 1))})
    terminates(kernel, subject(1), descent({2: [x]}, positive))
    may_not_end(kernel, subject(0), descent({2: [x]}, positive), why=Duty.INITIATION.value)


def test_an_unrolled_loop_ends_in_time(kernel):
    terminates(kernel, program(loop(2, lt(x, 3), let(x, x + 1))), descent({2: []}, UNROLLED))
    may_not_end(kernel, program(loop(2, TRUE)), descent({2: []}, UNROLLED), why=Duty.UNWINDING.value)


def test_undefined_behaviour_ends_a_run_but_an_overflow_does_not(kernel):
    def subject(kind):
        return program(loop(2, TRUE, ir.Require(lt(x, 9), kind, HERE), let(x, x + 1)))

    terminates(kernel, subject(ir.Undefined.BOUNDS), descent({2: [9 - x]}))
    proof = Termination((descent({2: [9 - x]}),))
    assert check_termination(subject(ir.Undefined.OVERFLOW), proof, kernel.session, Deadline.after(60))
    assert check_termination(subject(ir.Undefined.SHIFT), proof, kernel.session, Deadline.after(60))


def test_an_error_ends_a_run(kernel):
    terminates(kernel, program(loop(2, TRUE, FAIL)), descent({2: []}))


def test_what_is_not_modelled_is_unreachable(kernel):
    may_not_end(kernel, program(UNKNOWN_CODE), why="not modelled")
    may_not_end(kernel, program(UNKNOWN_CODE), why="not modelled", modelled=NO_LOOPS)
    terminates(kernel, program(read(x, 1), when(lt(x, 0), UNKNOWN_CODE)), modelled=NO_LOOPS)


def test_a_rank_is_a_function_of_the_state(kernel):
    may_not_end(kernel, program(loop(2, TRUE)), descent({2: [count(2)]}), why="malformed")


def test_a_rank_needs_a_sound_program(kernel):
    stuck = loop(2, ne(x, y))
    subject = program(read(x, 1, 0, 1), read(y, 1, 1, 2), stuck)
    may_not_end(kernel, subject, descent({2: []}), why="share a site")


def test_a_procedures_rank_falls_at_each_call(kernel):
    def subject(second):
        return recursive([read(n, 1, 0, 4), call(2, n)], when(gt(p, 0), call(3, p - 1), call(4, p - second)))

    terminates(kernel, subject(2), descent({"f": [p]}))
    may_not_end(kernel, subject(0), descent({"f": [p]}))


def test_a_procedures_rank_is_taken_at_its_entry(kernel):
    subject = recursive(call(2, 1), when(gt(p, 0), let(p, p + 1), call(3, p - 1)))
    may_not_end(kernel, subject, descent({"f": [p]}))


def test_mutual_recursion_is_ranked_as_a_whole(kernel):
    one = recursive(call(1, 0), ())
    first = one.procedures["f"]._replace(body=(ir.Call("g", 2, (), (), (), (), HERE),))
    other = ir.Procedure((), (), (), (call(3, 0),), HERE)
    subject = with_effects(one._replace(procedures={"f": first, "g": other}))
    may_not_end(kernel, subject, descent({"f": [1], "g": [0]}))
    may_not_end(kernel, subject, descent({"f": [1]}), descent({"g": [0]}), why="only some procedures")
    unfolded = Outline({}, procedures={"g": Unrolled(3)})
    may_not_end(kernel, subject, descent({"f": [1], "g": [0]}, unfolded))


@pytest.fixture
def recurrence(kernel):
    def answer(subject, states, cycle=2, choices=None, proof=UNROLLED):
        claim = Recurrence(cycle, states, choices or {}, proof, {1: Feed((1,))}, 50)
        return check_divergence(subject, claim, kernel.session, Deadline.after(60))

    return answer


def always_ends(subject, answer, why=Duty.SAFETY.value):
    assert Ending.EXHAUSTED not in endings(subject)
    assert not isinstance(answer, Run), "accepted a false claim"
    assert why in answer.what


def test_a_recurrent_set_is_kept(recurrence):
    subject = program(read(x, 1), loop(2, ne(x, 0), let(x, x - 2)))
    stem = recurrence(subject, eq(mod(x, 2), 1))
    assert (stem.last.violation, list(stem.values)) == (ir.Violation.TERMINATION, [1])
    subject = program(read(x, 1), loop(2, gt(x, 0), let(x, x - 1)))
    for states in (TRUE, ge(x, 1), eq(x, 1), ge(x, 0)):
        always_ends(subject, recurrence(subject, states))


def test_a_lap_may_take_several_iterations(recurrence):
    subject = program(loop(2, lt(x, 5), let(x, mod(x + 1, 3))))
    assert isinstance(recurrence(subject, eq(x, 1)), Run)
    subject = program(loop(2, lt(x, 9), let(x, x + 1)))
    always_ends(subject, recurrence(subject, eq(x, 0)), Duty.UNWINDING.value)


def test_a_lap_starts_in_any_state_of_the_set(recurrence):
    subject = program(let(y, 1), loop(2, lt(x, 5), let(x, x + y)))
    for states in (eq(x, 0), eq(y, 1)):
        always_ends(subject, recurrence(subject, states), "could not prove")


def test_the_stem_comes_to_the_set(recurrence):
    subject = program(let(y, 1), loop(2, lt(x, 5), let(x, x + y)))
    always_ends(subject, recurrence(subject, eq(y, 0)), "does not come")
    subject = program(FAIL, loop(2, TRUE))
    always_ends(subject, recurrence(subject, TRUE), "does not come")


@pytest.mark.parametrize(
    "ending", [assume(FALSE), ir.Require(FALSE, ir.Undefined.OVERFLOW, HERE), FAIL, UNKNOWN_CODE, leave(7)]
)
def test_nothing_ends_a_lap(recurrence, ending):
    subject = program(block(7, loop(2, TRUE, let(i, i + 1), when(gt(i, 3), ending))))
    always_ends(subject, recurrence(subject, TRUE), "could not prove")


def test_choices_are_in_range_and_other_inputs_are_arbitrary(recurrence):
    def subject(high):
        return program(let(x, 5), loop(2, gt(x, 3), read(x, 3, 0, high)))

    assert isinstance(recurrence(subject(9), TRUE, choices={3: 4}), Run)
    assert not isinstance(recurrence(subject(9), TRUE), Run)
    always_ends(subject(3), recurrence(subject(3), TRUE, choices={3: 4}), "out of range")


def test_endless_recursion(recurrence):
    subject = recursive(call(2, 1), when(gt(p, 0), call(3, p - 1), call(4, p)))
    assert isinstance(recurrence(subject, eq(p, 1), "f"), Run)
    subject = recursive(call(2, 1), when(gt(p, 0), call(3, p - 1), call(4, p - 1)))
    for states in (eq(p, 1), TRUE, le(p, 1)):
        always_ends(subject, recurrence(subject, states, "f"))


@pytest.mark.parametrize(
    ("states", "cycle"), [(eq(count(2), 0), 2), (x, 2), (TRUE, 9), (TRUE, "g"), (and_(eq(t, 0), eq(x, 0)), 2)]
)
def test_a_recurrence_is_well_formed(recurrence, states, cycle):
    subject = recursive([call(3, 0), loop(2, lt(x, 3), let(x, x + 1))], ())
    always_ends(subject, recurrence(subject, states, cycle), "malformed")


def test_a_recurrence_needs_a_sound_program(recurrence):
    subject = program(loop(2, eq(x, y), read(x, 1, 0, 0), read(y, 1, 1, 1)))
    always_ends(subject, recurrence(subject, TRUE), "share a site")
