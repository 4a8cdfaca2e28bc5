"""Our NamedTuple behaves as that of `typing`."""

from __future__ import annotations

import copy
import pickle
import typing

import pytest

from diffy_svcomp.ir import tuples
from diffy_svcomp.ir.program import Position


@pytest.fixture(params=[typing.NamedTuple, tuples.NamedTuple], ids=["typing", "ours"])
def span(request):
    class Span(request.param):
        start: int
        stop: int = 10

        @property
        def length(self):
            return self.stop - self.start

    return Span


def test_it_is_a_tuple_with_names_defaults_and_methods(span):
    assert span(1) == span(stop=10, start=1) == (1, 10)
    assert hash(span(1)) == hash((1, 10))
    assert (span(1, 3).length, repr(span(1))) == (2, "Span(start=1, stop=10)")
    assert (span._fields, span.__match_args__) == (("start", "stop"),) * 2
    assert (span._field_defaults, span(1)._asdict()) == ({"stop": 10}, {"start": 1, "stop": 10})


def test_a_changed_copy_keeps_the_subclass(span):
    class Inner(span):
        __slots__ = ()

    for changed in (Inner(1)._replace(stop=2), copy.deepcopy(Inner(1, 2))):
        assert (type(changed), changed) == (Inner, (1, 2))


def test_misuse_is_refused(span):
    with pytest.raises(TypeError, match="start"):
        span(stop=1)
    with pytest.raises((TypeError, ValueError), match="end"):
        span(1)._replace(end=2)
    for name in ("start", "other"):
        with pytest.raises(AttributeError):
            setattr(span(1), name, 2)


def test_it_can_be_pickled():
    position = pickle.loads(pickle.dumps(Position(1, 2, "main")))
    assert (type(position), position) == (Position, Position(1, 2, "main"))
