"""The paper's Theorem 1 and Lemma 1, on generated loop nests."""

from hypothesis import given, settings
from hypothesis import strategies as st

from diffy_svcomp.engines.diffy.peel import gen_q_and_peel
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import Block, If, Input, Loop, walk
from diffy_svcomp.ir.runs import Ending, Feed
from diffy_svcomp.kernel.certificates import Scheme
from diffy_svcomp.kernel.induction import Product, parameterised, primed
from diffy_svcomp.simplify import tighten
from tests.frontend.support import lowered

COUNTERS = "ijk"
CELLS = range(-2, 22)


@st.composite
def statements(draw, depth):
    counters = COUNTERS[:depth]
    if depth < len(COUNTERS) and (depth == 0 or draw(st.booleans())):
        counter = COUNTERS[depth]
        bound = draw(st.sampled_from(["n", "n - 1", "2 * n + 1", *(f"{outer} + 1" for outer in counters)]))
        start, stride = draw(st.sampled_from(["0", "1", *counters])), draw(st.sampled_from([1, 1, 2]))
        rising = f"for (int {counter} = {start}; {counter} < {bound}; {counter} += {stride})"
        falling = f"for (int {counter} = n - 1; {counter} >= 0; {counter}--)"
        body = draw(st.lists(statements(depth + 1), min_size=1, max_size=2))
        return f"{draw(st.sampled_from([rising, rising, falling]))} {{ {' '.join(body)} }}"
    places = st.sampled_from(["x", *(f"{array}[{index}]" for array in "ab" for index in counters)])
    values = st.one_of(places, st.sampled_from(["n", "1", *counters]))
    update = f"{draw(places)} = ({draw(values)} + {draw(values)} + 1) % 1000;"
    return f"if ({draw(values)} < {draw(values)}) {update}" if draw(st.booleans()) else update


@st.composite
def families(draw):
    loops = " ".join(draw(st.lists(statements(0), min_size=1, max_size=3)))
    program = tighten(
        lowered(f"""int a[30], b[30], x; int __VERIFIER_nondet_int(void); void reach_error(void);
        int main(void) {{ int n = __VERIFIER_nondet_int(); {loops} if (x + a[n] + b[n] == -1) reach_error(); }}""")
    )
    size = next(s for s in walk(program.body) if isinstance(s, Input))
    scheme = Scheme(size.site, 2, draw(st.sampled_from([1, 2])))
    return parameterised(program, scheme), scheme


def final_values(program, scheme, size, names, rename=str):
    state = Interpreter(program).final_state({scheme.parameter: Feed((size,))}, 10**6, Deadline.after(60))
    assert state.run.ending is Ending.FINISHED
    return {
        name: [state.arrays[rename(name)](k) for k in CELLS] if name in state.arrays else state.scalars[rename(name)]
        for name in names
    }


def depth(body):
    def of(statement):
        if isinstance(statement, If):
            return depth(statement.then + statement.otherwise)
        return isinstance(statement, Loop) + depth(statement.body) if isinstance(statement, Loop | Block) else 0

    return max(map(of, body), default=0)


@settings(max_examples=60)
@given(families(), st.integers(3, 7))
def test_q_with_its_peel_computes_what_p_does(family, size):
    program, scheme = family
    split = program._replace(body=gen_q_and_peel(program, scheme).whole)
    names = program.variables
    assert final_values(split, scheme, size, names) == final_values(program, scheme, size, names)


@settings(max_examples=60)
@given(families(), st.integers(3, 7))
def test_the_product_computes_both_runs(family, size):
    program, scheme = family
    product, names = Product(program, scheme).program, program.variables
    run = Interpreter(product).run({scheme.parameter: Feed((size,))}, 10**6, Deadline.after(60))
    if run.ending is Ending.ERROR:
        # An inner loop of the smaller run is the longer one, so the kernel would refuse this scheme.
        assert run.last.function == "'"
        return
    assert final_values(product, scheme, size, names) == final_values(program, scheme, size, names)
    assert final_values(product, scheme, size, names, primed) == final_values(
        program, scheme, size - scheme.step, names
    )


@settings(max_examples=60)
@given(families())
def test_a_peel_is_less_deeply_nested_than_its_loop(family):
    program, scheme = family
    peels = gen_q_and_peel(program, scheme).peels
    assert all(depth(body) < depth((loop,)) for loop, body in peels)
    sized = [s for s in program.body if isinstance(s, Loop) and "n" in s.condition.symbols]
    assert all(any(peel.loop is loop for peel in peels) for loop in sized)
