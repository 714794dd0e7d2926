"""The private Python environment in .venv that run.py and check.py share."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HOME = ROOT / ".venv"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def prepare(extra: str = "") -> Path:
    """Install the project with an optional extra, unless that is done. Return its Python."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("kinatlas needs Python 3.11 or newer. Get it from python.org.")
    recipe = (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    wanted = hashlib.sha256(recipe).hexdigest()
    stamp = HOME / f"installed-{extra or 'base'}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return PYTHON
    print(f"Setting up {HOME}. This happens once, and takes a minute or two.", file=sys.stderr)
    project = f".[{extra}]" if extra else "."
    try:
        if not PYTHON.exists() or not any(HOME.glob("installed-*")):
            venv.create(HOME, with_pip=True, clear=True, symlinks=os.name != "nt")
        install = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*map(str, install), "-e", project], cwd=ROOT, stdout=sys.stderr, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Setting up failed ({error}). Check the network and the folder, then try again.")
    for done in {stamp, HOME / "installed-base"}:
        done.write_text(wanted)
    return PYTHON
