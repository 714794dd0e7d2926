"""Writing chains to files."""

from collections.abc import Iterable
from pathlib import Path

from atlas.files import PathLike, as_text, whole_file
from atlas.formats.records import write_records
from synth import RequestError, Scheme

FORMATS = ("json", "jsonl", "csv")


def export(
    items: Iterable[Scheme], out: PathLike, format: str | None = None, *, force: bool = False
) -> int:
    """Write chains to `out`, and return how many. The format defaults to the file's ending."""
    form = format or Path(out).suffix.lower().lstrip(".")
    if form not in FORMATS:
        raise RequestError(f"Choose a format with --format: {', '.join(FORMATS)}.")
    with whole_file(out, force) as stream, as_text(stream) as text:
        return write_records((item.to_record() for item in items), form, text, ["id"])
