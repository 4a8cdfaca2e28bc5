"""The SMT-LIB conversation with one child. After any exception the child must be killed."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence

from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.smt.answers import SolverFault
from diffy_svcomp.smt.child import Child

_LITERAL = r"true|false|[0-9]+|\(\s*-\s*[0-9]+\s*\)|#b[01]+|#x[0-9a-fA-F]+|\(_ bv[0-9]+ [1-9][0-9]{0,2}\)"
_VALUE = rf"\(\s*(\w+)\s+({_LITERAL})\s*\)"
_RESOURCES = re.compile(r"\(:rlimit ([0-9]+)\)")
_MAX_QUOTED_LENGTH = 200


class Dialogue:
    def __init__(self, command: Sequence[str], greeting: str, memory_bytes: int) -> None:
        self.child = Child(command, memory_bytes)
        self.resources = 0  # that the solver has used in all, if it counts them
        self._exchanges = 0
        self.child.send(f"{greeting}\n")

    def check(self, commands: str, deadline: Deadline, processor_seconds: float, *, counted: bool) -> str:
        """The verdict of the check that ends these commands: sat, unsat or unknown."""
        commands += "(get-info :rlimit)" if counted else ""
        reply = self._exchange(commands, _is_verdict_or_count, deadline, processor_seconds)
        if reply and (count := _RESOURCES.fullmatch(reply[-1])):
            self.resources = int(count[1])
            reply.pop()
        if len(reply) != 1 or not _is_verdict(reply[0]):
            raise _unexpected(" ".join(reply))
        return reply[0]

    def values(self, constants: Sequence[str], deadline: Deadline) -> dict[str, int]:
        """Their values in the model of the last check."""
        names = dict.fromkeys(constants)
        reply = " ".join(self._exchange(f"(get-value ({' '.join(names)}))", _not_an_error, deadline))
        values = {name: _number(literal) for name, literal in re.findall(_VALUE, reply)}
        if values.keys() != names.keys() or re.sub(_VALUE, "", reply).replace(" ", "") != "()":
            raise _unexpected(reply)
        return values

    def version(self, deadline: Deadline) -> str:
        reply = " ".join(self._exchange("(get-info :version)", _not_an_error, deadline))
        if not (found := re.fullmatch(r'\(\s*:version\s+"(.*)"\s*\)', reply)):
            raise _unexpected(reply)
        return found[1]

    def _exchange(
        self, commands: str, expected: Callable[[str], bool], deadline: Deadline, processor_seconds: float = math.inf
    ) -> list[str]:
        """All that the commands print. A numbered echo ends it, so no reply is taken for a later one's."""
        self._exchanges += 1
        end = f"end {self._exchanges}"
        self.child.send(f'{commands}(echo "{end}")\n')
        reply = []
        for line in self.child.lines(deadline, processor_seconds):
            if line.strip('"') == end:
                break
            if line and not expected(line):
                raise _unexpected(line)
            if line:
                reply.append(line)
        return reply


def _number(literal: str) -> int:
    """A bit-vector is read in two's complement."""
    if literal.startswith("(_"):
        value, width = map(int, literal[len("(_ bv") : -1].split())
    elif literal.startswith("#"):
        per_digit = 1 if literal[1] == "b" else 4
        value, width = int(literal[2:], 2**per_digit), per_digit * len(literal[2:])
    elif literal.startswith("("):
        return -int(literal.strip("(-) \t"))
    else:
        return int(literal) if literal.isdigit() else int(literal == "true")
    return value - (value >> (width - 1) << width)


def _is_verdict(line: str) -> bool:
    return line in ("sat", "unsat", "unknown") or line.startswith("unknown (")  # cvc5 adds its reason


def _is_verdict_or_count(line: str) -> bool:
    return _is_verdict(line) or _RESOURCES.fullmatch(line) is not None


def _not_an_error(line: str) -> bool:
    return not line.startswith("(error")


def _unexpected(output: str) -> SolverFault:
    return SolverFault(f"printed {output[:_MAX_QUOTED_LENGTH]!a}" if output else "gave no answer")
