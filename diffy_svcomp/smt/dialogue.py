"""The SMT-LIB conversation with one child. After any exception the child must be killed."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence

from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.smt.child import Child, SolverFault

_VALUE = r"\(\s*(\w+)\s+(?:(true|false|[0-9]+)|\(\s*-\s*([0-9]+)\s*\))\s*\)"
_RESOURCES = re.compile(r"\(:rlimit ([0-9]+)\)")
_MAX_QUOTED_LENGTH = 200


class Dialogue:
    def __init__(self, command: Sequence[str], greeting: str, memory_bytes: int) -> None:
        self.child = Child(command, memory_bytes)
        self.resources = 0  # that the solver has used in all, if it counts them
        self._exchanges = 0
        self.child.send(f"{greeting}\n")

    def check(self, commands: str, deadline: Deadline, processor_seconds: float, *, counted: bool) -> str:
        """The verdict after these commands: sat, unsat or unknown."""
        commands += "(check-sat)(get-info :rlimit)" if counted else "(check-sat)"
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
        values = {
            name: -int(negated) if negated else int(plain) if plain.isdigit() else int(plain == "true")
            for name, plain, negated in re.findall(_VALUE, reply)
        }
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


def _is_verdict(line: str) -> bool:
    return line in ("sat", "unsat", "unknown") or line.startswith("unknown (")  # cvc5 adds its reason


def _is_verdict_or_count(line: str) -> bool:
    return _is_verdict(line) or _RESOURCES.fullmatch(line) is not None


def _not_an_error(line: str) -> bool:
    return not line.startswith("(error")


def _unexpected(output: str) -> SolverFault:
    return SolverFault(f"printed {output[:_MAX_QUOTED_LENGTH]!a}" if output else "gave no answer")
