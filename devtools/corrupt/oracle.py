"""Whether what a certificate says is true of concrete runs. Nothing here is symbolic."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice, product
from random import Random
from typing import NamedTuple

from devtools.corrupt.states import false_annotation
from diffy_svcomp.ir import program as ir
from diffy_svcomp.ir.terms import Term, const, var
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import Induction, Invariant, Outline, Unrolled
from diffy_svcomp.kernel.induction import Product, base_program, parameterised
from diffy_svcomp.kernel.properties import Annotation
from tests.reference import evaluate

Index = tuple[int, ...]
Contents = Callable[[Index], int]

_RUNS = 8  # of each program
_HEADS = 80  # in one run
_INDICES = range(-1, 7)
_POINTS = 64  # at which one quantified fact, or one array, is compared
_LARGEST = 2**200


def falsehood(program: ir.Program, certificate: Outline | Induction) -> tuple[str | None, int]:
    """Something that the certificate claims and a run refutes, and how many visits of a head were examined."""
    if isinstance(certificate, Outline):
        is_annotated = any(isinstance(proof, Annotation) for proof in certificate.loops.values())
        if is_annotated or program.procedures:
            return false_annotation(program, certificate), 0
    parts = [(program, certificate, True)] if isinstance(certificate, Outline) else _parts(program, certificate)
    visits = 0
    for (subject, outline, defined), seed in product(parts, range(_RUNS)):
        run = _Run(subject, outline, seed, defined=defined)
        visits += len(run.visits)
        if found := next(run.falsehoods(), None):
            return f"{found}, in run {seed}", visits
    return None, visits


def _parts(program: ir.Program, certificate: Induction) -> list[tuple[ir.Program, Outline, bool]]:
    """The family must be safe at every size, whether or not the kernel builds the other two correctly."""
    scheme, base, step = certificate
    family = parameterised(program, scheme)
    outlines = (family, Outline({})), (base_program(family, scheme), base), (Product(family, scheme).program, step)
    return [(subject, outline, False) for subject, outline in outlines]


class _Visit(NamedTuple):
    loop: ir.Loop
    counter: str
    invariant: Invariant
    counters: dict[str, int]
    memory: dict[str, Contents]
    is_last: bool


class _Ended(Exception):
    pass


class _Run:
    """One run, with its traces. If `defined`, it stops at undefined behaviour; else it is the ideal run."""

    def __init__(self, program: ir.Program, outline: Outline, seed: int, *, defined: bool) -> None:
        self._program, self._outline, self._seed, self._defined = program, outline, seed, defined
        self._sources = {s.site: s for s in ir.walk(program.body) if isinstance(s, ir.Input | ir.Allocate)}
        self._memory: dict[str, Contents] = dict.fromkeys(program.variables, lambda _: 0)
        self._heads: dict[tuple[int, Index], dict[str, Contents]] = {}
        self._counters: dict[str, int] = {}
        self._inputs: dict[tuple[int, Index], int] = {}
        self._failure: str | None = None
        self.visits: list[_Visit] = []
        with suppress(_Ended):
            self._body(program.body, (), ())

    def falsehoods(self) -> Iterator[str]:
        if self._failure:
            yield self._failure
        for visit in self.visits:
            place = f"line {visit.loop.position.line} after {visit.counters[visit.counter]} iterations"
            yield from (f"{what} is wrong at {place}" for what in self._wrong_parts(visit))

    def _wrong_parts(self, visit: _Visit) -> Iterator[str]:
        def value(term: Term, names: list[str], point: Index) -> int:
            bound = visit.counters | dict(zip(names, point, strict=True))
            return evaluate(
                term, lambda name, args: self._function(name, args) if args or name[0] == "@" else bound.get(name, 0)
            )

        definitions, facts, iterations = visit.invariant
        with suppress(ValueError):  # an empty maximum, which has no particular value
            for name, definition in definitions.items():
                names = [f"#{n}" for n in range(self._program.variables[name].rank)]
                if any(value(definition, names, point) != visit.memory[name](point) for point in _points(names)):
                    yield f"the definition of {name}"
            for variables, body in facts:
                names = [variable.name for variable in variables]
                if not all(value(body, names, point) for point in _points(names)):
                    yield "a fact"
            if visit.is_last and iterations is not None and value(iterations, [], ()) != visit.counters[visit.counter]:
                yield "the number of iterations"

    def _function(self, name: str, args: Index) -> int:
        """An input or a trace. Where the run gives it no value, any in its range will do."""
        if trace := symbols.traced(name):
            variable = self._program.variables.get(trace[0])
            depth = len(args) - variable.rank if variable else -1
            memory = self._heads.get((trace[1], args[:depth])) if depth > 0 else None
            return memory[trace[0]](args[depth:]) if memory else 0
        site = int(name[1:])
        if site in self._sources and (site, args) not in self._inputs:
            source = self._sources[site]
            low, high = (
                (source.low, source.high)
                if isinstance(source, ir.Input)
                else self._program.variables[source.target][1:3]
            )
            rng = Random(f"{self._seed} {site} {args}")
            # Sizes grow from run to run. Data is often all the same, because assumptions mostly want that.
            size = (self._seed + (rng.random() < 0.25)) % 7
            drawn = size if not args or self._seed % 4 == 2 else 1 if self._seed % 4 == 3 else rng.randint(-2, 5)
            self._inputs[site, args] = drawn if low is None or high is None else max(low, min(drawn, high))
        return self._inputs.get((site, args), 0)

    def _value(self, term: Term) -> int:
        value = evaluate(term, lambda name, index: self._memory[name](index))
        if abs(value) > _LARGEST:
            raise _Ended
        return value

    def _body(self, body: ir.Body, iteration: Index, copy: symbols.Iteration) -> int | None:
        """The label of the Exit that left it, if one did. `copy` is the iteration as a counter's name has it."""
        labels = (self._statement(statement, iteration, copy) for statement in body)
        return next((label for label in labels if label is not None), None)

    def _statement(self, statement: ir.Statement, iteration: Index, copy: symbols.Iteration) -> int | None:
        match statement:
            case ir.Assign(target, value):
                self._store(target, (), self._value(value))
            case ir.Store(target, index, value):
                self._store(target, tuple(map(self._value, index)), self._value(value))
            case ir.Input(target, site) | ir.Allocate(target, site, _, None):
                self._memory[target] = lambda index: self._function(symbols.stream_name(site), iteration + index)
            case ir.Allocate(target, _, _, int(fill)):
                self._memory[target] = lambda _: fill
            case ir.Assume(condition) if not self._value(condition):
                raise _Ended
            case ir.Require(condition) if self._defined and not self._value(condition):
                raise _Ended
            case ir.Error(position) | ir.Unsupported(_, position):
                self._failure = f"line {position.line} is reached"
                raise _Ended
            case ir.If(condition, then, otherwise):
                return self._body(then if self._value(condition) else otherwise, iteration, copy)
            case ir.Loop():
                return self._loop(statement, iteration, copy)
            case ir.Block(label, body):
                return None if (leaving := self._body(body, iteration, copy)) == label else leaving
            case ir.Exit(label):
                return label
        return None

    def _store(self, target: str, index: Index, value: int) -> None:
        before = self._memory[target]
        self._memory[target] = lambda other: value if other == index else before(other)

    def _loop(self, loop: ir.Loop, iteration: Index, copy: symbols.Iteration) -> int | None:
        counter = symbols.counter(loop.site, copy).name
        proof = self._outline.loops.get(counter, self._outline.otherwise)
        for done in range(_HEADS - len(self._heads)):
            self._counters[counter] = done
            memory = self._heads[loop.site, (*iteration, done)] = dict(self._memory)
            continues = self._value(loop.condition)
            if isinstance(proof, Invariant):
                self.visits.append(_Visit(loop, counter, proof, dict(self._counters), memory, not continues))
            elif isinstance(proof, Unrolled) and continues and done >= proof.iterations:
                self._failure = f"the loop at line {loop.position.line} goes on after {done} iterations"
                break
            if not continues:
                return None
            count = const(done) if isinstance(proof, Unrolled) else var(counter)
            if (label := self._body(loop.body, (*iteration, done), (*copy, count))) is not None:
                return label
        raise _Ended


def _points(names: list[str]) -> Iterator[Index]:
    return islice(product(_INDICES, repeat=len(names)), _POINTS)
