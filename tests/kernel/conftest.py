from collections.abc import Iterator

import pytest

from diffy_svcomp.smt.session import Session
from tests.kernel.support import Kernel


@pytest.fixture(scope="session")
def kernel() -> Iterator[Kernel]:
    with Session() as session:
        yield Kernel(session)
