"""Published wheels for the benchmarks, downloaded once into a folder that git ignores."""

import subprocess
import sys
import tempfile
from pathlib import Path, PurePosixPath
from zipfile import ZipFile

HOME = Path(__file__).resolve().with_name(".wheels")
_PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]


def unpacked(name: str, version: str) -> Path:
    """A folder with the wheel's Python files, without its tests. It appears whole or not at all."""
    folder = HOME / f"{name}-{version}"
    if folder.is_dir():
        return folder
    HOME.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=HOME) as scratch:
        flags = ["--no-deps", "--only-binary", ":all:", "--ignore-requires-python"]
        if subprocess.run(
            [*_PIP, "download", *flags, "-d", scratch, f"{name}=={version}"]
        ).returncode:
            sys.exit(f"pip could not download {name} {version}")
        [wheel] = Path(scratch).glob("*.whl")
        with ZipFile(wheel) as archive:
            paths = map(PurePosixPath, archive.namelist())
            wanted = [str(p) for p in paths if p.suffix == ".py" and "tests" not in p.parts]
            archive.extractall(Path(scratch, "source"), wanted)
        Path(scratch, "source").rename(folder)
    return folder


def installed(requirements: list[str], folder: Path) -> None:
    """Install packages with all that they need into a folder of their own, to be run from there."""
    flags = ["--only-binary", ":all:", "--upgrade", "--target", str(folder)]
    if subprocess.run([*_PIP, "install", *flags, *requirements]).returncode:
        sys.exit(f"pip could not install {' '.join(requirements)}")
