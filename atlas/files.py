"""Writing a file so that it appears whole or not at all."""

import io
import os
import re
import secrets
import shutil
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TextIO

from atlas.errors import FileError
from synth import RequestError

PathLike = str | os.PathLike[str]


def as_path(given: PathLike) -> Path:
    """A user's path. A leading ~ that names no one's home is just a letter."""
    if not os.fspath(given):
        raise RequestError("A path is empty. Name a file, or leave the option out.")
    return Path(os.path.expanduser(given))  # noqa: PTH111


def real_path(path: Path) -> Path:
    """Like `Path.resolve`, which raises RuntimeError on a loop of links."""
    return Path(os.path.realpath(path))


@contextmanager
def whole_file(out: PathLike, force: bool) -> Iterator[BinaryIO]:
    """Open `out` for writing, or standard output for "-"."""
    if out == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        return
    path = as_path(out)
    with explained(path):
        if path.exists() and not path.is_file() and not path.is_dir():  # a pipe or a device
            with path.open("wb") as stream:
                yield stream
            return
        require_free(path, force)
        path = real_path(path)
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = draft_beside(path)
        try:
            with draft.open("xb") as stream:
                yield stream
            require_free(path, force)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def whole_folder(out: PathLike, force: bool) -> Iterator[Callable[[str], BinaryIO]]:
    """Give a function that opens files by name. They reach the folder once all are written."""
    folder = real_path(as_path(out))
    with explained(folder):
        existed = folder.is_dir()
        if folder.exists() and not existed:
            raise FileError(f"{out} is a file, and not a folder.")
        draft = draft_beside(folder / "any" if existed else folder)
        draft.mkdir(parents=True)
        copies: Counter[str] = Counter()

        def new_file(name: str) -> BinaryIO:
            copies[name] += 1
            if copies[name] > 1:  # the same chain under other names
                name = f"{Path(name).stem} ({copies[name]}){Path(name).suffix}"
            require_free(folder / name, force)
            return (draft / name).open("wb")

        try:
            yield new_file
            for path in list(draft.iterdir()) if existed else [draft]:
                path.replace(folder / path.name if existed else folder)
        finally:
            shutil.rmtree(draft, ignore_errors=True)


@contextmanager
def as_text(stream: BinaryIO) -> Iterator[TextIO]:
    text = io.TextIOWrapper(stream, encoding="utf-8", errors="backslashreplace", newline="")
    try:
        yield text
    finally:
        text.detach()


def draft_beside(path: Path) -> Path:
    return path.with_name(f".kinatlas-{secrets.token_hex(4)}.part")


def require_free(path: Path, force: bool) -> None:
    if path.is_dir():
        raise FileError(f"{path} is a folder. Name a file to write.")
    if path.is_file() and not force:
        raise FileError(f"{path} already exists. Add --force to replace it.")
    owner = Path(re.sub(r"-(wal|shm|journal|lock)$", "", str(path)))
    if owner.is_file() and _is_database(owner):
        raise FileError(f"{path} is part of a database, which is never replaced.")


def _is_database(path: Path) -> bool:
    with path.open("rb") as existing:
        return existing.read(15) == b"SQLite format 3"


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except PermissionError as error:
        raise FileError(
            f"{path} cannot be written. Close the program that has it open, or write elsewhere."
        ) from error
    except OSError as error:
        raise FileError(f"{path} cannot be written: {error.strerror or error}.") from error
