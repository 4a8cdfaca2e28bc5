"""Build the competition archive from this checkout and the dependencies that are installed beside it."""

from __future__ import annotations

import argparse
import compileall
import shutil
import sys
import tempfile
import zipfile
from importlib import metadata
from pathlib import Path
from py_compile import PycInvalidationMode

NAME = "diffy-svcomp"
CHECKOUT = Path(__file__).resolve().parent.parent
PARTS = Path(__file__).resolve().parent / "archive"

# The top-level folders of each distribution that we need. Of Z3, that is only the executable.
DISTRIBUTIONS = {
    "cvc5": ("cvc5", "cvc5.libs"),
    "pycparser": ("pycparser",),
    "pysmt": ("pysmt",),
    "pyyaml": ("yaml",),
    "tqdm": ("tqdm",),
    "z3-solver": (),
}


def copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if source.is_dir():
        shutil.copytree(source, target, ignore=shutil.ignore_patterns("__pycache__", "test"))
    else:
        shutil.copy(source, target)


def add_distribution(name: str, top: Path) -> None:
    distribution = metadata.distribution(name)
    for folder in DISTRIBUTIONS[name]:
        copy(Path(str(distribution.locate_file(folder))), top / "lib" / folder)
    for file in distribution.files or ():
        is_licence = "licenses" in file.parts or file.name.upper().startswith(("LICEN", "NOTICE", "COPYING"))
        if file.parts[0].endswith(".dist-info") and is_licence:
            copy(Path(file.locate()), top / "licenses" / name / file.name)
        elif file.parts[-2:] == ("bin", "z3"):
            copy(Path(file.locate()), top / "lib" / "bin" / "z3")


def assemble(top: Path) -> None:
    for name in ("LICENSE", "README.md", "docs", "examples", "property_files"):
        copy(CHECKOUT / name, top / name)
    copy(CHECKOUT / "diffy_svcomp", top / "lib" / "diffy_svcomp")
    copy(PARTS / "launcher.py", top / "bin" / NAME)
    copy(PARTS / "smoketest.sh", top / "smoketest.sh")
    copy(PARTS / "z3-licence.txt", top / "licenses" / "z3-solver" / "LICENSE.txt")  # its wheel has none
    for name in DISTRIBUTIONS:
        add_distribution(name, top)
    for executable in (top / "bin" / NAME, top / "smoketest.sh", top / "lib" / "bin" / "z3"):
        executable.chmod(0o755)
    unchecked = PycInvalidationMode.UNCHECKED_HASH  # unpacking changes the times
    compileall.compile_dir(top / "lib", quiet=2, legacy=True, stripdir=str(top), invalidation_mode=unchecked)
    (top / "lib" / f"built-by-{sys.implementation.cache_tag}").touch()


def build(archive: Path) -> None:
    archive.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=archive.parent) as folder:
        top, draft = Path(folder, NAME), Path(folder, "draft.zip")
        assemble(top)
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as zipped:
            for path in sorted(top.rglob("*")):
                zipped.write(path, path.relative_to(folder))
        draft.replace(archive)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "archive", nargs="?", type=Path, default=Path("dist", f"{NAME}.zip"), help="default: %(default)s"
    )
    archive = parser.parse_args().archive
    try:
        build(archive)
    except metadata.PackageNotFoundError as error:
        sys.exit(f"{error.name} is not installed; run `pip install .` first")
    except OSError as error:
        sys.exit(f"cannot build {archive}: {error}")
    print(f"Wrote {archive} ({archive.stat().st_size / 1e6:.0f} MB) for Python {sys.version.split()[0]}")


if __name__ == "__main__":
    main()
