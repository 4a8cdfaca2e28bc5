"""Copies of this process that each send back a stream of values, and are dead when their parent is."""

from __future__ import annotations

import io
import os
import pickle
import signal
from collections.abc import Callable, Iterable, Iterator, Sequence
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any, Generic, NoReturn, TypeVar

from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import Term, intern
from diffy_svcomp.smt.lifeline import Lifeline

_Value = TypeVar("_Value")
_MAX_WAIT_SECONDS = 3600.0


class Forks(Generic[_Value]):
    """`shared` are objects from before the fork that keep their identity in a value."""

    def __init__(self, tasks: Sequence[Callable[[], Iterable[_Value]]], shared: Iterable[object]) -> None:
        self._tasks = tasks
        self._shared = {id(each): each for each in shared}
        self._processes: list[int] = []
        self._lifelines: list[Lifeline] = []
        self._pipes: dict[Connection[Any, Any], int] = {}

    def __enter__(self) -> Forks[_Value]:
        """A task for which there is no process, for want of memory say, ends without a value."""
        # No handler of the parent's may run in a child, nor between a fork and its record.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        try:
            for number, task in enumerate(self._tasks):
                reader, writer = Pipe(duplex=False)
                with writer:
                    self._lifelines.append(lifeline := Lifeline())
                    process = os.fork()
                    if process == 0:
                        self._serve(task, writer, lifeline)
                self._processes.append(process)
                self._pipes[reader] = number
        except OSError:
            pass
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        return self

    def __exit__(self, *exception: object) -> None:
        for process in self._processes:
            os.kill(process, signal.SIGKILL)
        for process in self._processes:
            os.waitpid(process, 0)
        for pipe in self._pipes:
            pipe.close()
        for lifeline in self._lifelines:
            lifeline.close()

    def values(self, deadline: Deadline) -> Iterator[tuple[int, _Value | None]]:
        """The number of a task with its next value, or with None once it has ended, however it did."""
        while self._pipes and deadline.seconds_left():
            ready = wait(list(self._pipes), min(deadline.seconds_left(), _MAX_WAIT_SECONDS))
            for pipe in [pipe for pipe in self._pipes if pipe in ready]:
                try:
                    data = pipe.recv_bytes()
                except (EOFError, OSError):
                    pipe.close()
                    yield self._pipes.pop(pipe), None
                else:
                    yield self._pipes[pipe], _Unpickler(data, self._shared).load()

    def _serve(self, task: Callable[[], Iterable[_Value]], pipe: Connection[Any, Any], lifeline: Lifeline) -> NoReturn:
        try:
            lifeline.tie_fork()
            for number in signal.valid_signals():
                if callable(signal.getsignal(number)):
                    signal.signal(number, signal.SIG_DFL)
            signal.pthread_sigmask(signal.SIG_SETMASK, ())
            for value in task():
                data = io.BytesIO()
                _Pickler(data, self._shared).dump(value)
                pipe.send_bytes(data.getbuffer())
        finally:
            os._exit(0)


class _Pickler(pickle.Pickler):
    def __init__(self, data: io.BytesIO, shared: dict[int, object]) -> None:
        super().__init__(data)
        self._shared = shared

    def persistent_id(self, value: object) -> int | None:
        return id(value) if id(value) in self._shared else None

    def reducer_override(self, value: object) -> Any:
        """A term is interned again. A slot that only names an argument is no field."""
        if not isinstance(value, Term):
            return NotImplemented
        names: tuple[str, ...] = type(value).__slots__
        fields = tuple(getattr(value, name) for name in names)
        return intern, (type(value), value.args, *(() if fields == value.args else fields))


class _Unpickler(pickle.Unpickler):
    def __init__(self, data: bytes, shared: dict[int, object]) -> None:
        super().__init__(io.BytesIO(data))
        self._shared = shared

    def persistent_load(self, key: int) -> object:
        return self._shared[key]
