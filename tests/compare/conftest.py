import pytest

from diffy_svcomp.compare.records import Record, Status
from diffy_svcomp.compare.scores import Comparison

PROGRAM = """extern void reach_error(void);
extern int __VERIFIER_nondet_int(void);
#include "../include/limit.h"
int main(void) {{
  int x = __VERIFIER_nondet_int();
  if (x > LIMIT && x < {bound}) reach_error();
  return 0;
}}
"""
DEFINITION = """format_version: '2.0'
input_files: {name}.c
properties:
  - property_file: ../unreach-call.prp
    expected_verdict: {expected}
"""


@pytest.fixture
def add_task(tmp_path):
    """Writes tmp_path/suite/tasks/NAME.yml, whose program is safe if bound <= 6 and needs two local headers."""
    suite = tmp_path / "suite"
    for folder in ("tasks", "include"):
        (suite / folder).mkdir(parents=True)
    (suite / "unreach-call.prp").write_text("CHECK( init(main()), LTL(G ! call(reach_error())) )\n")
    (suite / "include/limit.h").write_text('#include "five.h"\n#define LIMIT FIVE\n')
    (suite / "include/five.h").write_text("#define FIVE 5\n")

    def add(name, bound, expected=None):
        expected = bound <= 6 if expected is None else expected
        (suite / f"tasks/{name}.c").write_text(PROGRAM.format(bound=bound))
        definition = suite / f"tasks/{name}.yml"
        definition.write_text(DEFINITION.format(name=name, expected=expected))
        return definition

    return add


@pytest.fixture
def comparison():
    """Made-up results with each kind of problem, and text that would be markup or a formula."""
    true, false = Status.TRUE, Status.FALSE
    rows = [
        ("t10", true, (true, 9.5), (true, 0.2)),
        ("t9", false, (false, 10.25), (true, 0.3)),
        ("=1+1", true, (Status.UNKNOWN, 2.0), (false, 0.4)),
        ("</td><script>document.title='run'</script>\x1b\udcff", None, (false, 0.1), (Status.CRASH, 0.5)),
    ]
    records = [
        Record(task, solver, "auto", expected, status, seconds, seconds, 50.0, 3, "diffy", '\t@x "><img src=x>')
        for task, expected, *runs in rows
        for solver, (status, seconds) in zip(("z3", "cvc5"), runs, strict=True)
    ]
    return Comparison(records, 12)
