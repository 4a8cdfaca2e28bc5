"""A logic function that recurs on one index, as a loop. Loops are what the engines know best."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from diffy_svcomp.frontend.acsl import values
from diffy_svcomp.frontend.acsl.bounds import orderings, variable_of
from diffy_svcomp.frontend.acsl.code import Code, bare, mentioned
from diffy_svcomp.frontend.acsl.formulas import Test
from diffy_svcomp.frontend.acsl.nodes import LogicFunction
from diffy_svcomp.frontend.acsl.values import Again, Moments, Value
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.tree import Expression, Operator, Relation, Symbol

Expand = Callable[[Sequence[Callable[[], Value]], Again], Value]  # the body for these arguments


def as_loop(
    code: Code,
    function: LogicFunction,
    kinds: Sequence[ctype.CType],
    result: ctype.CType,
    moments: Moments,
    arguments: Sequence[Callable[[], Expression]],
    expand: Expand,
) -> Expression | None:
    """For `f(.., n, ..) = n <= bound ? base : step`, whose step calls only `f(.., n - 1, ..)`; or upwards."""
    symbols = [
        code.variable(parameter.name, kind if isinstance(kind, ctype.Pointer | ctype.Integer) else ctype.UNBOUNDED)
        for parameter, kind in zip(function.parameters, kinds, strict=True)
    ]
    total = code.variable(function.token.text, ctype.UNBOUNDED if result == ctype.BOOL else result)
    moves: set[tuple[tuple[int, int | None], ...] | None] = set()

    def again(labels: Moments, given: Sequence[Value]) -> Value:
        shifts = [
            _shift(values.scalar(code, value, function.token), symbol)
            for value, symbol in zip(given, symbols, strict=True)
        ]
        moves.add(tuple((n, shift) for n, shift in enumerate(shifts) if shift != 0) if labels == moments else None)
        return code.load(total)

    body = bare(values.scalar(code, expand([partial(code.load, symbol) for symbol in symbols], again), function.token))
    match [*moves]:
        case [((number, -1 | 1 as shift),)] if (
            isinstance(body, tree.Conditional) and symbols[number].type is ctype.UNBOUNDED
        ):
            index = symbols[number]
        case _:
            return None
    stops_if_true = total not in mentioned(body.then)
    base, step = (body.then, body.otherwise) if stops_if_true else (body.otherwise, body.then)
    limit = _limit(code, Test(body.condition, stops_if_true), index, shift)
    if limit is None or total in mentioned(base) | mentioned(body.condition):
        return None
    bound, is_exact = limit
    start = code.variable("start")
    is_past = code.compare(code.load(start), Relation.LT if shift < 0 else Relation.GT, bound)
    given = [
        code.declare(start if symbol is index else symbol, value())
        for symbol, value in zip(symbols, arguments, strict=True)
    ]
    endless = code.unmodelled(f"{function.token.text} outside the range on which it is defined")
    # The base is taken at the index where the recursion stops, which a start past the bound is itself.
    at_base = code.declare(index, code.choice(is_past, endless if is_exact else code.load(start), bound))
    first, end = (code.plus(bound, 1), code.plus(code.load(start), 1)) if shift < 0 else (code.load(start), bound)
    counter = code.variable("k")
    # Counting from `first - 1` makes the index of `a[n - 1]` the counter itself.
    behind = int(shift < 0)
    iteration = [code.assign(index, code.plus(code.load(counter), behind)), code.assign(total, step)]
    loop = code.for_each(counter, code.plus(first, -behind), code.plus(end, -behind), iteration, down=shift > 0)
    statements = [*given, at_base, code.declare(total, base), loop]
    return code.after([*symbols, start, total], statements, code.integer(code.load(total)))


def _shift(argument: Expression, parameter: Symbol) -> int | None:
    """The constant by which it differs from the parameter, if it does by one."""
    match argument:
        case tree.Arithmetic(operator=Operator.ADD | Operator.SUBTRACT, right=tree.Constant(value=amount)):
            amount = amount if argument.operator is Operator.ADD else -amount
            return amount if variable_of(argument.left) is parameter else None
    return 0 if variable_of(argument) is parameter else None


def _limit(code: Code, stop: Test, index: Symbol, shift: int) -> tuple[Expression, bool] | None:
    """The nearest index at which the recursion stops, and whether it stops only there."""
    while isinstance(stop.condition, tree.Not):
        stop = Test(stop.condition.operand, not stop.holds)
    known = list(orderings(stop))
    for low, gap, high in known:
        own, other = (low, high) if shift < 0 else (high, low)
        if variable_of(own) is index and index not in mentioned(other):
            return code.plus(other, -gap if shift < 0 else gap), len(known) > 1
    return None
