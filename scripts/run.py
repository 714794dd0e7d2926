"""Run kinatlas from this folder, setting it up first if need be.

python scripts/run.py generate -W 1 -K 1..5
"""

import os
import signal
import subprocess
import sys

from environment import prepare


def main() -> None:
    command = [
        str(prepare("dask" if any(word.startswith("--scheduler") for word in sys.argv) else "")),
        "-P",
        "-m",
        "atlas",
        *sys.argv[1:],
    ]
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C reaches the child, which tidies up
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    main()
