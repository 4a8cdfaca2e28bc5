"""The ways to weaken the kernel by one obligation or side condition."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

KERNEL = Path("diffy_svcomp/kernel")

# Every call of these is found in the source, as is every `raise`, so a new rule is covered from the start.
_CHECKS = ("_oblige", "demand", "establish", "check_", "_check")
_ASSERTION = "_demand"

# Conditions that are part of a rule's code: by file, what is lost, the text, and what replaces it.
_EDITS = {
    "check.py": (
        ("base cases", "return base_cases + ", "return "),
        ("the step", "base_cases + Execution(", "base_cases or Execution("),
        ("base cases cover ideal runs", "base, deadline, typed=False", "base, deadline, typed=True"),
        ("the step covers ideal runs", "step, deadline, typed=False", "step, deadline, typed=True"),
        ("the first obligation", "in pending:", "in pending[1:]:"),
        ("the last obligation", "in pending:", "in pending[:-1]:"),
        ("unknown is not unsat", "if isinstance(answer, Unsat):", "if not isinstance(answer, Sat):"),
        ("a single run is judged", "if is_only_run(run) else", "if True else"),
    ),
    "replay.py": (
        ("a single run ends", "run.ending is Ending.FINISHED and ", ""),
        ("a single run reads no input", " and not run.sites", ""),
        ("a single run reads no uninitialised memory", " and not run.uninitialised", ""),
        ("only an error refutes", "is Ending.ERROR", "is not Ending.FINISHED"),
    ),
    "states.py": (
        ("the first state's facts stay conditional", "implies(in_first, fact.body)", "fact.body"),
        ("the second state's facts stay conditional", "implies(in_second, fact.body)", "fact.body"),
        ("a merge keeps the runs of both", "or_(in_first, in_second)", "in_first"),
        ("one literal selects only if it parts the states", " and left[0] is not_(right[0])", ""),
    ),
    "symbols.py": (
        ("copies have their own counters", 'f".{count.value}" if isinstance(count, Const) else ".t"', '".t"'),
    ),
    "execution.py": (
        ("each iteration has its own inputs", "self.iteration + cell_index(rank)", "cell_index(rank)"),
        ("a loop forgets what it modifies", "{**entry.values, **traces, **inv", "{**entry.values, **inv"),
        ("a loop may not run", "ge(count, 0)", "ge(count, 1)"),
        ("a block takes only its own exits", "[start:] if pending[0] == label", "[start:]"),
        ("a block leaves earlier exits alone", "start = len(self.exits)", "start = 0"),
        ("early exits stay apart", "if self.exits[first_exit:] else", "if False else"),
        ("history starts at 0", "within(0, before, count)", "within(-1, before, count)"),
        ("history ends before the count", "within(0, before, count)", "within(0, before, count + 1)"),
        ("history forgets inner counters", "body.symbols - in_scope", "()"),
        ("only a body that never ends has no history", "    if end is None:\n", "    if True:\n"),
        ("only the present trace is read", "and_(*map(eq, when, iteration))", "TRUE"),
        (
            "a definition holds at every cell",
            "eq(state.values[name], at_head(definition))",
            "cell(eq(state.values[name], at_head(definition)), [now - 1])",
        ),
        ("a callee's locals start at 0", "**dict.fromkeys(procedure.locals, ZERO), ", ""),
        ("each unfolded call has its own inputs", "(*outer, const(-call.site))", "outer"),
        ("a caller keeps its locals", "state.values[name] for name in procedure.locals", "ZERO for name in ()"),
        ("a call forgets what it writes", "left[each] for each in call.writes", "ZERO for each in ()"),
        ("each iteration's call has its own results", "each, call.site, self.iteration)", "each, call.site, ())"),
        ("a summary is proved", "self.activation(name)", "pass"),
        ("an activation starts in any state", "return self.on_entry() | ", "return self.start().values | "),
        ("a parameter has any value", " if each not in procedure.parameters}", "}"),
        ("a trace starts at 0, below its range", "min(low, 0)", "low"),
        ("a trace starts at 0, above its range", "max(high, 0)", "high"),
    ),
    "induction.py": (
        (
            "the base includes its bound",
            "le(var(statement.target), scheme.base)",
            "lt(var(statement.target), scheme.base)",
        ),
        ("the step starts above the base", "self._scheme.base)", "self._scheme.base + 1)"),
        (
            "the size is lessened, not shifted",
            "const(-self._scheme.step) if",
            "self._scheme.shifts.get(site, const(-self._scheme.step)) if",
        ),
        (
            "the smaller run follows into `then`",
            "choose(condition, twin, not_(twin))",
            "choose(condition, not_(FALSE), not_(twin))",
        ),
        (
            "the smaller run follows into `else`",
            "choose(condition, twin, not_(twin))",
            "choose(condition, twin, not_(FALSE))",
        ),
        (
            "a shifted input is not too small",
            "within(low, var(primed(target)), high + 1)",
            "le(var(primed(target)), high)",
        ),
        (
            "a shifted input is not too large",
            "within(low, var(primed(target)), high + 1)",
            "le(low, var(primed(target)))",
        ),
        ("both runs take an exit", " or escapes((statement,))", ""),
        ("both runs share a loop", "has_loop((statement,)) or ", ""),
        ("the peel", "*self._peel(statement, closing)", ""),
        ("a resizing reaches the real size", "le(var(name), var(size))", "lt(var(name), var(size))"),
        ("a resizing has room for the real size", "_LARGEST_SIZE + 1)", "_LARGEST_SIZE**2)"),
        ("the smaller run starts as the larger", "*twins, ", ""),
        ("the base cases of a recursion", "(*base, ended)", "(ended,)"),
        ("the step of a recursion", "(*step, ended)", "(ended,)"),
        ("a run goes on after a recursion", "next(self._sites), 0, 2,", "next(self._sites), 0, 1,"),
        (
            "it goes on at the real size",
            "var(scheme.resizing.size), position",
            "var(scheme.resizing.size) - 1, position",
        ),
        ("the peel is confined", "escapes(loop.body) - {closing}", "set()"),
        ("only a block's last loop may leave it", "closing if n == last else None", "closing"),
        ("the peel's own inputs", "statement, Input | Allocate | Loop)", "statement, Allocate | Loop)"),
        ("the peel's own memory", "statement, Input | Allocate | Loop)", "statement, Input | Loop)"),
        ("the peel's own loops", "statement, Input | Allocate | Loop)", "statement, Input | Allocate)"),
        (
            "the family includes the literal",
            "0, general.least, general.literal, None",
            "0, general.least, general.literal - 1, None",
        ),
    ),
    "termination.py": (
        ("a rank falls", "gt(old, new)", "ge(old, new)"),
        ("a rank is bounded", "and_(gt(old, new), ge(old, 0))", "gt(old, new)"),
        ("an earlier component does not rise", "and_(ge(old, new), result)", "result"),
        ("an overflow does not end a run", "(Undefined.OVERFLOW, Undefined.SHIFT)", "(Undefined.SHIFT,)"),
        ("nor does a shift", "(Undefined.OVERFLOW, Undefined.SHIFT)", "(Undefined.OVERFLOW,)"),
        ("loops have ranks", "if again:", "if False:"),
        ("procedures are cycles", ", *program.procedures]", "]"),
        ("loops in procedures are cycles", "s.site for s in statements(program)", "s.site for s in program.body"),
        ("mutual calls are links", "caller in reachable(self.program, (call,))", "caller == call.procedure"),
        ("a rank is taken at the entry", "self.entry_of(own)", "state.values"),
        ("each descent is checked", "pending += Descending", "pending = Descending"),
        ("an outline holds", "obligation.duty is not Duty.MODELLED", "obligation.duty is Duty.DESCENT"),
        ("what is not modelled is unreachable", "return unmodelled or ", "return "),
    ),
    "divergence.py": (
        ("the stem arrives", "run.last is not arrival", "run.last is None"),
        ("the stem stops in the set", "If(proof.states, (arrival,), (), arrival.position)", "arrival"),
        ("the lap is safe", "first_rejection(pending, session, deadline) or run", "run"),
        ("an assumption does not end a lap", "statement, Assume | Require)", "statement, Require)"),
        ("a lap has no undefined behaviour", "statement, Assume | Require)", "statement, Assume)"),
        ("a lap does not finish", "(*code, Error(position))", "code"),
        ("a lap does not leave its loop", "sorted(escapes(code))", "()"),
        ("a lap starts in any state", "else self.on_entry()", "else super().start().values"),
    ),
    "instances.py": (
        ("fresh indices differ", 'var(f"!{n}")', 'var("!0")'),
        ("each maximum has its own witness", 'f"!witness{len(self.seen)}"', '"!witness"'),
        ("a divisor's least value", "range(max(lows), min(highs) + 1)", "range(max(lows) + 1, min(highs) + 1)"),
        ("a divisor's greatest value", "range(max(lows), min(highs) + 1)", "range(max(lows), min(highs))"),
        ("a product is not replaced", " if not isinstance(each, Product)", ""),
        ("every residue", "range(period)", "range(1, period)"),
        ("each unknown has its own quotient", 'f"!quotient{unknown.name}"', '"!quotient"'),
        ("a range includes its bound", "[node.name][1] + 1)", "[node.name][1])"),
    ),
    "annotations.py": (
        ("a value at entry is the entry's", "in entry.items()", "in values.items()"),
        ("each index has its own witness", "(*iteration, *instance)", "iteration"),
        ("each iteration has its own witness", "(*iteration, *instance)", "instance"),
        ("a hypothesis is for a smaller index", "ARBITRARY[claim.arity - 1])", "ARBITRARY[claim.arity - 1] + 1)"),
        ("a hypothesis is for no negative index", "within(0, instance[-1]", "within(instance[-1], instance[-1]"),
        ("two indices are independent", "index = ARBITRARY[: claim.arity]", "index = ARBITRARY[:1] * claim.arity"),
        ("a witness must be given", "return or_(*(", "return and_(*("),
        ("properties without an index are demanded", "in demands if not arity", "in demands if False"),
        ("properties with an index are demanded", "in demands if arity", "in demands if False"),
    ),
    "axioms.py": (
        (
            "a store outside a sum does not count",
            "ite(within(low, place, high), change,",
            "ite(le(low, place), change,",
        ),
        ("a store below 0 counts in a negative sum", "-change, 0)", "0, 0)"),
        ("a store is at one index", " and abs(line[0]) == 1", ""),
        ("only a positive divisor bounds a remainder", "implies(ge(divisor, 1), within(", "and_(within("),
        ("only a natural width orders rows", "and_(ge(width, 0), lt(first, second))", "lt(first, second)"),
        ("only an empty sum is 0", "implies(eq(high, low), eq(node, 0))", "implies(le(high, low), eq(node, 0))"),
        ("a maximum bounds only its elements", "within(low, index, high), ge(", "within(low, index, high + 1), ge("),
        ("only its elements set a fold's bit", "within(low, index, high), anywhere", "le(low, index), anywhere"),
        ("a fold's bit need not be set", "implies(here, and_(", "and_(and_("),
        ("an empty maximum is not attained", "implies(lt(low, high), attained)", "attained"),
        ("an empty bitwise fold has no element", "choose(lt(low, high),", "choose(le(low, high),"),
        (
            "only a natural operand bounds `&`",
            "implies(ge(operand, 0), within(0, operation, operand + 1))",
            "le(operation, operand)",
        ),
        ("only natural operands bound `|` and `^`", "implies(natural, within(", "implies(ge(operands[0], 0), within("),
        ("only natural operands are below their `|`", "implies(natural, and_(", "and_(and_("),
        ("only operands that fit have a result that does", "and_(*fits[1:])", "fits[1]"),
    ),
}


class Weakening(NamedTuple):
    file: str
    description: str
    source: str  # the whole of the weakened file


def weakenings(root: Path) -> Iterator[Weakening]:
    for path in sorted((root / KERNEL).glob("*.py")):
        source = path.read_text(encoding="utf-8")
        for node, replacement in sorted(_removals(ast.parse(source)), key=lambda removal: removal[0].lineno):
            text = ast.unparse(node).partition("\n")[0]
            yield Weakening(
                path.name, f"{path.name}:{node.lineno}: without {text}", _replaced(source, node, replacement)
            )
        for lost, old, new in _EDITS.get(path.name, ()):
            if source.count(old) != 1:
                raise LookupError(f"{path.name} has {old!r} {source.count(old)} times: update the list in {__file__}")
            yield Weakening(path.name, f"{path.name}: without the rule: {lost}", source.replace(old, new))


def _removals(tree: ast.AST) -> Iterator[tuple[ast.stmt | ast.expr, str]]:
    """Each node that is an obligation or a side condition, and the code that stands for its absence."""
    for node in ast.walk(tree):
        match node:
            case ast.If(test, [ast.Raise(), *_]):
                yield from ((reason, "False") for reason in _disjuncts(test))
            case ast.Expr(ast.Call(ast.Name(name) | ast.Attribute(attr=name))) if name.startswith(_CHECKS):
                yield node, "pass"
            case ast.Call(ast.Name(name), [condition, *_]) if name == _ASSERTION:
                yield condition, "not_(FALSE)"


def _disjuncts(test: ast.expr) -> Iterator[ast.expr]:
    match test:
        case ast.BoolOp(ast.Or(), parts):
            for part in parts:
                yield from _disjuncts(part)
        case ast.Call(ast.Name("any"), [ast.GeneratorExp(ast.BoolOp(ast.Or()) as element)]):
            yield from _disjuncts(element)
        case _:
            yield test


def _replaced(source: str, node: ast.stmt | ast.expr, replacement: str) -> str:
    assert node.end_lineno is not None
    lines = source.encode().splitlines(keepends=True)  # columns count bytes
    before = b"".join(lines[: node.lineno - 1]) + lines[node.lineno - 1][: node.col_offset]
    after = lines[node.end_lineno - 1][node.end_col_offset :] + b"".join(lines[node.end_lineno :])
    return before.decode() + replacement + after.decode()
