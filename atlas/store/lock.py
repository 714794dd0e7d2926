"""One writer at a time, by a lock that the system releases if its holder is killed.

The lock file is removed afterwards, since an atlas at rest must be one file.
"""

import logging
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from atlas.errors import AtlasError

PATIENCE_SECONDS = 10.0


@contextmanager
def writer_lock(path: Path, atlas_name: Path) -> Iterator[None]:
    handle = _try_lock(path)
    if handle is None:
        logging.getLogger("kinatlas").warning("Waiting for another writer of %s.", atlas_name)
    deadline = time.monotonic() + PATIENCE_SECONDS
    while handle is None:
        if time.monotonic() > deadline:
            raise AtlasError(
                f"Another kinatlas is writing to {atlas_name}. Run this again when it has finished."
            )
        time.sleep(0.1)
        handle = _try_lock(path)
    try:
        yield
    finally:
        # Windows cannot remove an open file. Elsewhere it must go while it is still locked.
        if sys.platform == "win32":
            os.close(handle)
        with suppress(OSError):
            path.unlink()
        if sys.platform != "win32":
            os.close(handle)


def _try_lock(path: Path) -> int | None:
    handle = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    with suppress(BlockingIOError, PermissionError, FileNotFoundError):
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        if os.path.samestat(os.fstat(handle), path.stat()):  # the last holder may have removed it
            return handle
    os.close(handle)
    return None
