"""Set up, then run lint, types and tests. With --long, run the long tests instead of the rest."""

import argparse
import subprocess
import sys

from environment import ROOT, prepare


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--long", action="store_true")
    tests = ["-m", "long"] if parser.parse_args().long else []
    python = str(prepare("dev"))
    steps = [
        ["ruff", "check", "."],
        ["ruff", "format", "--check", "."],
        ["mypy"],
        ["atlas", "count", "-K", "2"],  # compile the kernels once, not in every test process
        ["pytest", "-q", "-n", "auto", "--maxprocesses", "4", *tests],
    ]
    for step in steps:
        print("==", *step, flush=True)
        if status := subprocess.call([python, "-m", *step], cwd=ROOT):
            sys.exit(status)


if __name__ == "__main__":
    main()
