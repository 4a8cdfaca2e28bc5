import re
import sys

from diffy_svcomp.preloading import preload


def test_a_pattern_is_compiled_when_it_is_used_and_not_before(tmp_path, monkeypatch):
    (tmp_path / "patterned.py").write_text("import re\nBAD = re.compile('(')\nGOOD = re.compile('a+', re.I)\n")
    monkeypatch.syspath_prepend(tmp_path)
    original = re.compile
    preload("patterned")
    assert re.compile is original
    assert sys.modules.pop("patterned").GOOD.match("aAb")[0] == "aA"
