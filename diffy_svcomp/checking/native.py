"""A C program that calls a function with the inputs of its failure, and evaluates the clause that fails."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from itertools import groupby, product
from pathlib import Path

from diffy_svcomp import __version__
from diffy_svcomp.checking.ctext import CText, NotInC, bits_as
from diffy_svcomp.checking.findings import Fails
from diffy_svcomp.frontend.acsl.bounds import bounds
from diffy_svcomp.frontend.acsl.claims import WITHOUT_BOUNDS, Claims
from diffy_svcomp.frontend.acsl.code import Code
from diffy_svcomp.frontend.acsl.contracts import Claim
from diffy_svcomp.frontend.acsl.drivers import Subject
from diffy_svcomp.frontend.acsl.formulas import Formula, Junction, Quantified, Test, all_of, negated
from diffy_svcomp.frontend.acsl.inputs import Inputs, Provision, Setting, host_text, path_text
from diffy_svcomp.frontend.acsl.roots import Inside, Lie
from diffy_svcomp.frontend.acsl.statics import Linkage
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.syntax.parse import Unit
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import Position, Violation
from diffy_svcomp.reading import decode
from diffy_svcomp.witness.folder import HARNESS_MARK
from diffy_svcomp.witness.spelling import literal

USERS_MAIN = "driver_users_main"
_MOST_TRIED = 1 << 20
_SECONDS = 5.0
_ENDLESS = """\
  extern void (*driver_signal(int, void (*)(int)))(int) __asm__("signal");
  extern unsigned driver_alarm(unsigned) __asm__("alarm");
  driver_signal(14, driver_give_up);
  driver_alarm(2);"""


def support() -> str:
    return Path(__file__).with_name("driver_support.h").read_text(encoding="ascii")


def quoted(text: str) -> str:
    """A string literal of C."""
    plain = (
        chr(byte) if 32 <= byte < 127 and chr(byte) not in '"\\?' else f"\\{byte:03o}" for byte in os.fsencode(text)
    )
    return '"' + "".join(plain).replace("\\134", "\\\\") + '"'


def driver_text(subject: Subject, failure: Fails, unit: Unit) -> str | None:
    """With the text of the function's own file, so that its static names can be used. None if C cannot show it."""
    project, error = subject.project, failure.error
    assert failure.inputs is not None
    text = CText([*subject.parameters], project.typedefs(unit))
    source, checks = decode(unit.source, unit.file), list[str]()
    try:
        blocks = {each.root: (each.first, each.end) for each in failure.inputs.pointers if each.lie is Lie.APART}
        claim = subject.claim_at(error.position, blocks)
        if claim is not None:
            checks.append(f"  {_check(text, claim, failure)}")
        elif inner := project.inner_claim_at(error.position, error.violation):
            claim, symbols, place = inner
            if (place.file or project.units[0].file) != unit.file:
                return None
            text = CText([*subject.parameters, *symbols], project.typedefs(unit))
            source = _inserted(source, place, _check(text, claim, failure))
        elif failure.is_of_annotation:
            return None
        setup = list(_setup(subject, failure.inputs, text))
        logic = text.definitions(failure.typed.functions)
    except NotInC:
        return None
    call = f"{subject.function.name}({', '.join(symbol.name for symbol in subject.parameters)});"
    result = "" if subject.result is None else f"__auto_type {text.name(subject.result)} = "
    # A coverage clause is about the entry, and so the same before the call.
    is_early = claim is not None and any(claim.code.position == each.code.position for each in subject.coverage)
    lines = [
        f"{HARNESS_MARK} {__version__}. It calls {subject.function.name} with inputs on which it fails. */",
        support(),
        *(line for line in logic if line.endswith(";") and not checks),  # for a check inside the source
        f"#line 1 {quoted(unit.file)}",
        source,
        '#line 1 "driver"',
        "#undef main",
        *(f'void {name}(void) {{ driver_end(1, "{name}() is called"); }}' for name in _missing_errors(failure.typed)),
        *logic,
        "int main(void) {",
        *setup,
        "  driver_remember();",
        *[_ENDLESS] * (error.violation is Violation.TERMINATION),
        *checks * is_early,
        f"  {result}{call}",
        *checks * (not is_early),
        '  driver_end(0, "no failure was seen");',
        "}\n",
    ]
    return "\n".join(lines)


def _missing_errors(program: tree.Program) -> list[str]:
    return [name for name in ("reach_error", "__VERIFIER_error") if name in program.externals]


def _check(text: CText, claim: Claim, failure: Fails) -> str:
    value = Claims(claim.code).value(_instantiated(claim.code, claim.formula, failure))
    if any(isinstance(node, tree.Unmodelled) and node.construct == WITHOUT_BOUNDS for node in tree.nodes(value)):
        raise NotInC
    holds = text.expression(value)
    return f"if (!{holds}) driver_end(1, {quoted('violated: ' + claim.text)});"


def _instantiated(code: Code, formula: Formula, failure: Fails) -> Formula:
    """A claim for more values than a loop can try is tried for those that the failing run ended with."""
    if isinstance(formula, Junction):
        return Junction(formula.is_and, tuple(_instantiated(code, part, failure) for part in formula.parts))
    if not isinstance(formula, Quantified) or not formula.is_universal:
        return formula
    variables, body = formula.variables, _instantiated(code, formula.body, failure)
    spans = (bounds(code, each, variables[number:], negated(formula.body)) for number, each in enumerate(variables))
    if all(
        span and not any(isinstance(end, tree.Constant) and abs(end.value) > _MOST_TRIED for end in span)
        for span in spans
    ):
        return Quantified(True, variables, body)
    state = Interpreter(failure.lowered).final_state(
        failure.feeds, 2 * failure.run.steps + 1000, Deadline.after(_SECONDS)
    )
    shown = [(failure.lowered.variables[name].shown, value) for name, value in reversed(list(state.scalars.items()))]
    choices = (dict.fromkeys(value for name, value in shown if name == each.name) for each in variables)
    settings = (list(map(code.declare, variables, values)) for values in product(*choices))
    return all_of(*(Test(code.after(variables, each, Claims(code).value(body))) for each in settings))


def _inserted(source: str, place: Position, statement: str) -> str:
    lines = source.split("\n")
    line = lines[place.line - 1]
    lines[place.line - 1] = f"{line[: place.column - 1]}{statement} {line[place.column - 1 :]}"
    return "\n".join(lines)


def _setup(subject: Subject, inputs: Inputs, text: CText) -> Iterator[str]:
    statics = subject.arbitrary_statics()
    if any(subject.project.linkage(symbol) is Linkage.NONE for symbol in statics):
        raise NotInC
    yield from (f"  {text.declaration(symbol.type, symbol.name)} = {{0}};" for symbol in subject.parameters)
    yield from (f"  driver_watch(&{symbol.name}, &{symbol.name}, sizeof {symbol.name});" for symbol in statics)
    yield from (f"  {path_text(each.root.lvalue)} = {_address(each)};" for each in inputs.pointers)
    yield from _assignments(inputs.numbers, statics)


def _address(provision: Provision) -> str:
    _, lie, first, end, read_only = provision
    if isinstance(lie, Inside):
        return f"(void *)((char *){host_text(lie)} + {literal(first)})"
    return "0" if lie is Lie.NULL else f"driver_block({literal(first)}, {literal(end)}, {read_only:d})"


def _assignments(numbers: Sequence[Setting], statics: Sequence[tree.Symbol]) -> Iterator[str]:
    """A run of equal cells is a loop, and what is 0 already is left out."""
    names = {symbol.name for symbol in statics}
    ordered = sorted(numbers, key=lambda each: each.pattern)
    for (pattern, outer, value), group in groupby(ordered, lambda each: (each.pattern, each.indices[:-1], each.value)):
        run = list(group)
        kind = run[0].type
        number = bits_as(kind, value) if isinstance(kind, ctype.Floating) else literal(value)
        if value == 0 and pattern.partition("[")[0].partition(".")[0] not in names:
            continue
        if len(run) == 1:
            yield f"  {pattern.format(*run[0].indices)} = {number};"
        else:
            span = f"long long driver_k = {run[0].indices[-1]}; driver_k <= {run[-1].indices[-1]}; driver_k++"
            yield f"  for ({span}) {pattern.format(*outer, 'driver_k')} = {number};"
