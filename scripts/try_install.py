"""Build a wheel, install it in a fresh environment, and use it from another folder."""

import os
import subprocess
import sys
import tempfile
import venv
import zipfile
from pathlib import Path

from environment import ROOT, prepare

_SOURCES = {"atlas": "atlas", "synth": "synth", "migrations": "atlas/migrations"}


def output(*command: object, cwd: Path) -> str:
    words = list(map(str, command))
    return subprocess.run(words, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def require_every_file(wheel: Path) -> None:
    packed = set(zipfile.ZipFile(wheel).namelist())
    for folder, package in _SOURCES.items():
        for path in (ROOT / folder).rglob("*"):
            name = f"{package}/{path.relative_to(ROOT / folder).as_posix()}"
            if path.is_file() and "__pycache__" not in path.parts and name not in packed:
                sys.exit(f"The wheel lacks {name}. Add it in pyproject.toml.")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        output(prepare("dev"), "-m", "build", "--outdir", folder, ROOT, cwd=folder)
        (wheel,) = folder.glob("*.whl")
        require_every_file(wheel)
        venv.create(folder / "env", with_pip=True)
        tools = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
        output(tools / "python", "-m", "pip", "install", "--quiet", wheel, cwd=folder)
        output(tools / "kinatlas", "generate", "-K", "1..3", cwd=folder)
        found = output(tools / "kinatlas", "query", "-K", "3", "-V", "0", "--count", cwd=folder)
        if found.strip() != "16":
            sys.exit(f"The installed kinatlas counts {found.strip()} eight-link chains, not 16.")
    print("The wheel installs and works.")


if __name__ == "__main__":
    main()
