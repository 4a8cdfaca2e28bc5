"""Pointers that an unknown caller passes to a checked function."""

from __future__ import annotations

import pytest

from tests.checking.support import checked, outcome


@pytest.mark.parametrize("differs", ['!(p == "a")', '"a" != p'])
def test_an_argument_may_be_the_literal_that_it_is_compared_with(tmp_path, differs: str) -> None:
    contract = r"/*@ requires \valid_read(p + (0 .. 1)); ensures \result == 1; */"
    result = checked(tmp_path, f"{contract} int f(const char *p) {{ return {differs}; }}")
    assert outcome(result) == "unknown"
    assert "equality that depends on where objects lie" in result.message
