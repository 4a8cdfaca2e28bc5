"""Build the competition archive from this checkout, with the versions of the dependencies that are installed."""

from __future__ import annotations

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from importlib import metadata
from pathlib import Path

NAME = "diffy-svcomp"
CHECKOUT = Path(__file__).resolve().parent.parent
PARTS = Path(__file__).resolve().parent / "archive"

# The top-level folders of each distribution that we need. Of Z3, that is only the executable.
DISTRIBUTIONS = {
    "cvc5": ("cvc5", "cvc5.libs"),
    "lxml": ("lxml",),
    "pycparser": ("pycparser",),
    "pysmt": ("pysmt",),
    "pyyaml": ("yaml",),
    "tqdm": ("tqdm",),
    "z3-solver": (),
}
COMPILED = ("cvc5", "lxml", "pyyaml")  # for one version of Python
PLATFORMS = ("manylinux2014_x86_64", "manylinux_2_28_x86_64")
COMPETITION_PYTHON = "3.12"
THIS_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"
# With every file that their text links to.
DOCUMENTS = ("LICENSE", "README.md", "DEVELOPERS.md", "docs", "examples", "property_files", "witnesses")


def copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if source.is_dir():
        shutil.copytree(source, target, ignore=shutil.ignore_patterns("__pycache__", "test"))
    else:
        shutil.copy(source, target)


def distributions(python: str, downloads: Path) -> dict[str, metadata.Distribution]:
    """The installed ones, but for another Python pip fetches those that hold compiled code."""
    found = {name: metadata.distribution(name) for name in DISTRIBUTIONS}
    if python != THIS_PYTHON:
        command = [
            sys.executable,
            "-m",
            "pip",
            "install",
            "--quiet",
            "--no-deps",
            "--no-compile",
            "--only-binary=:all:",
        ]
        command += [f"--python-version={python}", f"--target={downloads}", *(f"--platform={p}" for p in PLATFORMS)]
        if subprocess.run([*command, *(f"{name}=={found[name].version}" for name in COMPILED)], check=False).returncode:
            sys.exit(f"pip could not fetch {', '.join(COMPILED)} for Python {python}")
        found |= {name: next(iter(metadata.distributions(name=name, path=[str(downloads)]))) for name in COMPILED}
    return found


def add_distribution(name: str, distribution: metadata.Distribution, top: Path) -> None:
    for folder in DISTRIBUTIONS[name]:
        copy(Path(str(distribution.locate_file(folder))), top / "lib" / folder)
    for file in distribution.files or ():
        is_licence = "licenses" in file.parts or file.name.upper().startswith(("LICEN", "NOTICE", "COPYING"))
        if file.parts[0].endswith(".dist-info") and is_licence:
            copy(Path(file.locate()), top / "licenses" / name / file.name)
        elif file.parts[-2:] == ("bin", "z3"):
            copy(Path(file.locate()), top / "lib" / "bin" / "z3")


def add_bytecode(top: Path, python: str) -> None:
    """Only that Python can make it. Unpacking changes the files' times, so it must not depend on them."""
    interpreter = sys.executable if python == THIS_PYTHON else shutil.which(f"python{python}")
    options = ["-qq", "-b", "-s", str(top), "--invalidation-mode=unchecked-hash", str(top / "lib")]
    if interpreter is None or subprocess.run([interpreter, "-m", "compileall", *options], check=False).returncode:
        print(
            f"Without a working python{python} on PATH the archive lacks bytecode, and starts slowly", file=sys.stderr
        )


def assemble(top: Path, python: str) -> None:
    for name in DOCUMENTS:
        copy(CHECKOUT / name, top / name)
    copy(CHECKOUT / "diffy_svcomp", top / "lib" / "diffy_svcomp")
    copy(PARTS / "launcher.py", top / "bin" / NAME)
    copy(PARTS / "smoketest.sh", top / "smoketest.sh")
    copy(PARTS / "z3-licence.txt", top / "licenses" / "z3-solver" / "LICENSE.txt")  # its wheel has none
    for name, distribution in distributions(python, top.with_name("downloads")).items():
        add_distribution(name, distribution, top)
    for executable in (top / "bin" / NAME, top / "smoketest.sh", top / "lib" / "bin" / "z3"):
        executable.chmod(0o755)
    (top / "lib" / "python-version").write_text(python)
    add_bytecode(top, python)


def build(archive: Path, python: str) -> None:
    archive.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=archive.parent) as folder:
        top, draft = Path(folder, NAME), Path(folder, "draft.zip")
        assemble(top, python)
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as zipped:
            for path in sorted(top.rglob("*")):
                zipped.write(path, path.relative_to(folder))
        draft.replace(archive)


def python_version(text: str) -> str:
    if not re.fullmatch(r"3\.(1[1-9]|[2-9]\d)", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a version of Python from 3.11 on, such as 3.12")
    return text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "archive", nargs="?", type=Path, default=Path("dist", f"{NAME}.zip"), help="default: %(default)s"
    )
    parser.add_argument(
        "--python", type=python_version, default=COMPETITION_PYTHON, metavar="VERSION", help="default: %(default)s"
    )
    options = parser.parse_args()
    archive = options.archive
    try:
        build(archive, options.python)
    except metadata.PackageNotFoundError as error:
        sys.exit(f"{error.name} is not installed; run `pip install .` first")
    except OSError as error:
        sys.exit(f"cannot build {archive}: {error}")
    print(f"Wrote {archive} ({archive.stat().st_size / 1e6:.0f} MB) for Python {options.python}")


if __name__ == "__main__":
    main()
