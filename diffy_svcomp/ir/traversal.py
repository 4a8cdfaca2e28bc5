"""The one traversal of terms: visiting, rebuilding, substituting, and opening and closing folds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from collections.abc import Set as AbstractSet
from itertools import count

from diffy_svcomp.ir import build
from diffy_svcomp.ir.terms import (
    FALSE,
    TRUE,
    ZERO,
    And,
    Apply,
    Bitwise,
    Const,
    Div,
    Eq,
    Fold,
    Formula,
    Ge,
    Ieee,
    Ite,
    Mod,
    Not,
    Op,
    Product,
    Sum,
    Term,
    Var,
    apply,
    intern,
    numerator,
    polynomial,
    product,
    var,
    weighted_sum,
)

_WRITTEN_OUT = 4  # elements of a sum below 0, which its axioms would only unfold further down


def subterms(*roots: Term, mentioning: AbstractSet[str] | None = None) -> Iterator[Term]:
    """Each distinct subterm once, in a stable order. The body of a fold is not a subterm."""
    seen: set[Term] = set()
    pending = list(reversed(roots))
    while pending:
        node = pending.pop()
        if node not in seen and (mentioning is None or not node.symbols.isdisjoint(mentioning)):
            seen.add(node)
            yield node
            pending.extend(reversed(node.args))


def reads_cells(term: Term) -> bool:
    return any(isinstance(node, Apply) for node in subterms(term))


def leaves(term: Term) -> Iterator[Term]:
    """The values among which a term chooses."""
    seen, pending = set(), [term]
    while pending:
        node = pending.pop()
        if node not in seen:
            seen.add(node)
            if isinstance(node, Ite):
                pending += (node.otherwise, node.then)
            else:
                yield node


def rebuild(node: Term, args: Sequence[Term]) -> Term:
    """The node's operator on other arguments, normalised."""
    if tuple(args) == node.args:
        return node
    match node:
        case Sum():
            return weighted_sum(zip(args, node.coefficients, strict=True), node.constant, node.denominator)
        case Ge():
            return build.nonnegative(args[0])
        case Eq():
            return build.is_zero(args[0])
        case Apply():
            return apply(node.name, args)
        case And():
            return build.and_(*args)
        case Not():
            return build.not_(args[0])
        case Ite():
            return build.ite(*args)
        case Product():
            return product(args)
        case Div():
            return build.div(*args)
        case Mod():
            return build.mod(*args)
        case Bitwise():
            return build.bitwise(node.op, args)
        case Ieee():
            return build.ieee(node.operation, args)
        case Fold():
            return _closed_fold(node.op, node.body, args)
    raise TypeError(f"{type(node).__name__} has no arguments")


def rewrite(
    root: Term,
    rule: Callable[[Term], Term],
    mentioning: AbstractSet[str] | None = None,
    known: Mapping[Term, Term] | None = None,
) -> Term:
    """Apply `rule` to each rebuilt subterm, from the leaves up.

    Subterms without a symbol of `mentioning` stay as they are, and those in `known` are replaced
    without a visit.
    """
    done: dict[Term, Term] = dict(known or {})

    def visit(node: Term) -> Term:
        result = done.get(node)
        if result is None:
            if mentioning is not None and mentioning.isdisjoint(node.symbols):
                return node
            if isinstance(node, Ite) and (condition := visit(node.condition)) in (TRUE, FALSE):
                result = visit(node.then if condition is TRUE else node.otherwise)
            else:
                result = rule(rebuild(node, [visit(arg) for arg in node.args]))
            done[node] = result
        return result

    return visit(root)


def replace(root: Term, replacements: Mapping[Term, Term]) -> Term:
    """Replace whole subterms, all at once."""
    names = frozenset().union(*(old.symbols for old in replacements))
    return rewrite(root, lambda node: node, names, replacements)


def cell_index(rank: int) -> tuple[Term, ...]:
    """The variables #0, #1, ... An array's value is the term for its cell at this index."""
    return tuple(var(f"#{position}") for position in range(rank))


def whole(name: str, rank: int) -> Var | Apply:
    """A scalar, or an array over `cell_index`, as its own value."""
    return apply(name, cell_index(rank)) if rank else var(name)


def cell(contents: Term, index: Sequence[Term]) -> Term:
    return substitute(contents, {f"#{position}": value for position, value in enumerate(index)})


def substitute(root: Term, values: Mapping[str, Term]) -> Term:
    """Replace variables, and arrays or functions (given over `cell_index`), all at once."""
    names = {name for name in root.symbols if name in values}
    done: dict[Term, Term] = {}

    def visit(node: Term) -> Term:
        if names.isdisjoint(node.symbols):
            return node
        result = done.get(node)
        if result is not None:
            return result
        if isinstance(node, Var):
            return values[node.name]
        if isinstance(node, Ite) and (condition := visit(node.condition)) in (TRUE, FALSE):
            result = visit(node.then if condition is TRUE else node.otherwise)
        elif isinstance(node, Apply) and node.name in names:
            result = cell(values[node.name], [visit(arg) for arg in node.args])
        elif isinstance(node, Fold) and any(name[0] != "$" for name in names & node.body.symbols):
            index = fresh_variable(root.symbols.union(values, *(values[name].symbols for name in names)))
            body = substitute(fold_element(node, index), values)
            result = fold(node.op, index, visit(node.args[0]), visit(node.args[1]), body)
        else:
            result = rebuild(node, [visit(arg) for arg in node.args])
        done[node] = result
        return result

    return visit(root)


def fresh_variable(taken: Iterable[str]) -> Var:
    names = set(taken)
    return var(next(name for number in count() if (name := f"~{number}") not in names))


def fold_element(node: Fold, index: Term) -> Term:
    """The fold's body at one index."""
    return substitute(node.body, {"$": index} | {f"${n}": value for n, value in enumerate(node.args[2:])})


def fold(op: Op, index: Var, low: Term, high: Term, body: Term) -> Term:
    """`op` over `body` for `index` in [low, high). Whatever is free of the index becomes a parameter."""
    parameters: list[Term] = []
    done: dict[Term, Term] = {index: var("$")}

    def parameter(value: Term) -> Term:
        parameters.append(value)
        return var(f"${len(parameters) - 1}")

    def parts(node: Term) -> tuple[Term, Term]:
        """The closed part of a sum that varies with the index, and the part that does not."""
        monomials, constant, _ = numerator(node)
        varying = {m: w for m, w in monomials.items() if index.name in m.symbols}
        fixed = polynomial({m: w for m, w in monomials.items() if m not in varying}, constant)
        return weighted_sum((close(monomial), weight) for monomial, weight in varying.items()), fixed

    def close(node: Term) -> Term:
        if node not in done:
            if not node.symbols:
                done[node] = node
            elif index.name not in node.symbols:
                done[node] = (
                    build.eq(parameter(build.indicator(node)), 1) if isinstance(node, Formula) else parameter(node)
                )
            elif isinstance(node, Eq):
                # With a fixed sign and a parameter of its own, an equation has one body whatever it compares with.
                varying, fixed = parts(node.operand)
                sign = -1 if next(iter(numerator(varying)[0].values()), 1) < 0 else 1
                done[node] = build.eq(sign * varying, parameter(-sign * fixed))
            elif isinstance(node, Sum) and node.denominator == 1:
                varying, fixed = parts(node)
                done[node] = varying + close(fixed)
            elif isinstance(node, Sum):
                # Exact division holds for the factors, so they, not the monomials, become parameters.
                closed = [product(map(close, m.args)) if isinstance(m, Product) else close(m) for m in node.args]
                done[node] = rebuild(node, closed)
            else:
                done[node] = rebuild(node, [close(arg) for arg in node.args])
        return done[node]

    closed = close(body)
    if op is Op.SUM:
        return _closed_fold(op, closed, (ZERO, high, *parameters)) - _closed_fold(op, closed, (ZERO, low, *parameters))
    return _closed_fold(op, closed, (low, high, *parameters))


def _closed_fold(op: Op, body: Term, args: Sequence[Term]) -> Term:
    node = intern(Fold, tuple(args), body, op)
    length = args[1] - args[0]
    if isinstance(length, Const) and length.value == 1:
        return fold_element(node, args[0])
    if op is Op.SUM and isinstance(length, Const) and -_WRITTEN_OUT <= length.value < 0:
        return -sum((fold_element(node, args[1] + n) for n in range(-length.value)), ZERO)
    if length is ZERO and op is not Op.MAX:
        return ZERO + build.BITWISE_UNIT.get(op, 0)
    return node
