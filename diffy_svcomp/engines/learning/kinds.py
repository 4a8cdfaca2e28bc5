"""Which variables hold the same kind of value: those that the program adds, compares or copies to one another."""

from __future__ import annotations

from diffy_svcomp.ir.program import (
    Allocate,
    Assign,
    Assume,
    Call,
    Exit,
    If,
    Loop,
    Program,
    Statement,
    Store,
    modified,
    statements,
    terms_of,
    walk,
)
from diffy_svcomp.ir.terms import Apply, Const, Div, Eq, Formula, Ge, Term, Var, numerator, var
from diffy_svcomp.ir.traversal import leaves, reads_cells, subterms
from diffy_svcomp.kernel.properties import entered

INDEX = "#"  # the kind of subscripts, sizes and loop counters


class _Partition:
    def __init__(self) -> None:
        self._parents: dict[str, str] = {}

    def root(self, name: str) -> str:
        name = entered(name) or name
        while (parent := self._parents.get(name, name)) != name:
            self._parents[name] = name = self._parents.get(parent, parent)
        return name

    def is_joined(self, name: str) -> bool:
        return name in self._parents or name in self._parents.values()

    def join(self, *names: str) -> None:
        roots = sorted({self.root(name) for name in names}, key=lambda root: (root != INDEX, root))
        self._parents.update(dict.fromkeys(roots[1:], roots[0]) if roots else {})


class Kinds:
    """An array's kind is that of its cells. A guess, which only narrows the search."""

    def __init__(self, program: Program) -> None:
        self._kinds, self._copies = _Partition(), _Partition()
        self._carriers: dict[Term, tuple[str, ...]] = {}
        self._numbers: dict[tuple[str, int], None] = {}
        self.has_tree = any(map(_halves_or_doubles, statements(program)))
        for statement in statements(program):
            match statement:
                case Assign(target, value):
                    self._flow(target, value)
                case Store(target, index, value):
                    self._subscripts(*index)
                    self._flow(target, value)
                case Allocate(target, _, extents, fill):
                    self._subscripts(*filter(None, extents))
                    self._numbers.update({} if fill is None else {(target, fill): None})
                case Call(name, _, arguments, results):
                    procedure = program.procedures[name]
                    for parameter, argument in zip(procedure.parameters, arguments, strict=True):
                        self._flow(parameter, argument)
                        if parameter in argument.symbols and argument is not var(parameter):
                            self._kinds.join(INDEX, parameter)
                    for own, result in zip(results, procedure.results, strict=True):
                        self._flow(own, var(result))
                case Assume(condition) | If(condition):
                    self._carried(condition)
                case Loop(_, condition):
                    self._carried(condition)
                    self._kinds.join(INDEX, *_counters(statement))

    def of(self, term: Term) -> str:
        """What is made of no variable of the program is an index."""
        names = [name for name in self._carried(term, learn=False) if name[0] != "?"]
        return self._kinds.root(names[0]) if names else INDEX

    def is_index(self, name: str) -> bool:
        return self._kinds.root(name) == INDEX

    def numbers(self, kind: str) -> list[int]:
        """Those that values of this kind are compared with or set to."""
        return list({number: None for name, number in self._numbers if self._kinds.root(name) == kind})

    def is_alone(self, name: str) -> bool:
        """It is only ever tested against numbers."""
        return not self._kinds.is_joined(name)

    def are_copies(self, first: str, second: str) -> bool:
        return self._copies.root(first) == self._copies.root(second)

    def _flow(self, target: str, value: Term) -> None:
        self._kinds.join(target, *self._carried(value))
        for leaf in leaves(value):
            if isinstance(leaf, Const):
                self._numbers[target, leaf.value] = None
            elif isinstance(leaf, Var | Apply):
                self._copies.join(target, leaf.name)

    def _subscripts(self, *subscripts: Term) -> None:
        self._kinds.join(INDEX, *(name for subscript in subscripts for name in self._carried(subscript)))

    def _carried(self, term: Term, *, learn: bool = True) -> tuple[str, ...]:
        """The variables whose values make up the term's, which those in its conditions and subscripts do not."""
        if term not in self._carriers:
            parts = [self._carried(arg, learn=learn) for arg in term.args]
            parts = parts[:1] if isinstance(term, Div) else parts  # a mean is no count
            names = tuple({name: None for part in parts for name in part})
            if learn and isinstance(term, Apply):
                self._kinds.join(INDEX, *names)
            elif learn and isinstance(term, Ge | Eq):
                self._kinds.join(*names)
                monomials, constant, _ = numerator(term.operand)
                if len(monomials) == 1 and names:
                    self._numbers[names[0], -constant // next(iter(monomials.values()))] = None
            self._carriers[term] = (
                (term.name,) if isinstance(term, Var | Apply) else () if isinstance(term, Formula) else names
            )
        return self._carriers[term]


def _halves_or_doubles(statement: Statement) -> bool:
    """It compares a cell with one at a multiple or a fraction of an index."""
    tests = (node for node in subterms(*terms_of(statement)) if isinstance(node, Ge))
    for test in tests:
        subscripts = [arg for read in numerator(test.operand)[0] if isinstance(read, Apply) for arg in read.args]
        weights = (each for subscript in subscripts for each in numerator(subscript)[0].items())
        if len(subscripts) > 1 and any(isinstance(part, Div) or weight > 1 for part, weight in weights):
            return True
    return False


def _counters(loop: Loop) -> list[str]:
    """The scalars that are stepped in the loop, and tested without a cell to end it."""
    inside = list(walk(loop.body))
    stepped = {s.target for s in inside if isinstance(s, Assign) and s.target in s.value.symbols}
    ways_out = [
        s.condition for s in inside if isinstance(s, If) and any(isinstance(t, Exit) for t in s.then + s.otherwise)
    ]
    atoms = (node for node in subterms(loop.condition, *ways_out) if isinstance(node, Ge | Eq))
    tested = frozenset().union(*(atom.symbols for atom in atoms if not reads_cells(atom)))
    return [name for name in modified(loop.body) if name in stepped and name in tested]
