"""Running `diffy-svcomp check` as a user does, and some C to run it on."""

import json
import subprocess
import sys

from diffy_svcomp.compare.measure import python_environment

CHECK = (sys.executable, "-P", "-m", "diffy_svcomp", "check", "--timeout", "120")
TWICE = """\
/*@ requires 0 <= x <= 1000;
    assigns \\nothing;
    ensures \\result == 2 * x;
*/
int twice(int x) { return x + x; }
"""
WRONG = """\
/*@ requires 0 <= x <= 1000;
    ensures \\result > x;
*/
int above(int x) { return x + x; }
"""
UNREAD = """\
//@ ensures \\result == 0;
int foreign(void) { __asm__("nop"); return 0; }
"""


def write(folder, **files):
    """`a_c` names the file a.c."""
    for name, text in files.items():
        folder.mkdir(parents=True, exist_ok=True)
        (folder / ".".join(name.rsplit("_", 1))).write_text(text)


def check(folder, *arguments):
    done = subprocess.run(
        [*CHECK, *arguments], cwd=folder, env=python_environment(), capture_output=True, text=True, check=False
    )
    assert "Traceback" not in done.stderr
    return done


def report(folder, *arguments):
    return json.loads(check(folder, *arguments, "--format", "json").stdout)


def by_name(document, field):
    return {each["name"]: each[field] for each in document["functions"]}
