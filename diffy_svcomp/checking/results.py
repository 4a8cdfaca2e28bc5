"""What `check` reports, as plain values: they go between processes, into JSON, and into the store of results."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from diffy_svcomp.result import Location, Verdict


class Checked(NamedTuple):
    """One function, or one lemma."""

    name: str
    location: Location
    verdict: Verdict
    is_lemma: bool = False
    violation: str = ""  # for false, as in the result line
    message: str = ""  # what fails, or why it is unknown
    place: Location | None = None  # that the message is about
    callers: tuple[Location, ...] = ()  # innermost first
    inputs: tuple[str, ...] = ()  # as C would set them
    proved: tuple[str, ...] = ()  # for unknown, the clauses that hold
    unproved: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    explanation: str = ""
    driver: str = ""  # C text that shows the failure
    compiler_words: tuple[str, ...] = ()  # what gcc needs besides the driver
    driver_file: str = ""
    replay_command: str = ""
    seconds: float = 0.0
    reused: bool = False

    def as_json(self) -> dict[str, Any]:
        return {name: _plain(value) for name, value in self._asdict().items()}

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> Checked:
        values: dict[str, Any] = {
            name: tuple(value) if isinstance(value, list) else value for name, value in fields.items()
        }
        return cls(**values)._replace(
            location=Location(**fields["location"]),
            verdict=Verdict(fields["verdict"]),
            place=fields["place"] and Location(**fields["place"]),
            callers=tuple(Location(**each) for each in fields["callers"]),
        )


class Summary(NamedTuple):
    """Of one run. `error` is what ended it early: bad input, or with `stopped` a signal."""

    checked: Sequence[Checked] = ()
    left_out: Sequence[str] = ()  # the functions without a contract
    warnings: Sequence[str] = ()
    files: Sequence[str] = ()  # the annotated copies
    error: str = ""
    error_place: Location | None = None
    stopped: bool = False

    @property
    def failure(self) -> Checked | None:
        return next((each for each in self.checked if each.verdict is Verdict.FALSE), None)

    @property
    def verdict(self) -> Verdict:
        if self.error and not self.stopped:
            return Verdict.ERROR
        return Verdict.FALSE if self.failure else Verdict.UNKNOWN if self.reason else Verdict.TRUE

    @property
    def reason(self) -> str:
        """For unknown and error. A lemma that stays open is only a warning, since nothing rests on it."""
        functions = [each for each in self.checked if not each.is_lemma]
        unknown = [each for each in functions if each.verdict is Verdict.UNKNOWN]
        if self.error or self.failure:
            return self.error
        if len(unknown) > 1:
            return f"{len(unknown)} functions are open, among them {unknown[0].name}: {unknown[0].message}"
        if unknown:
            return f"{unknown[0].name}: {unknown[0].message}"
        return "" if functions else "nothing to check: no function has a contract, and there is no main"


def _plain(value: object) -> object:
    if isinstance(value, Location):
        return value._asdict()
    return list(map(_plain, value)) if isinstance(value, tuple) else value
