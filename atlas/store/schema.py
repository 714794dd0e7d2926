"""The tables as this release uses them. The revisions in migrations/ create them."""

from typing import Any

from sqlalchemy import Boolean, Column, ForeignKey, Index, Integer, MetaData, Table, Text

APPLICATION_ID = int.from_bytes(b"KIa1", "big")
REVISION = "0001"

ABSENT, PARTIAL, COMPLETE = "absent", "partial", "complete"

metadata = MetaData()


def _columns(kind: Any, names: str, **options: Any) -> list[Column[Any]]:
    return [Column(name, kind, nullable=False, **options) for name in names.split()]


ranges = Table(
    "ranges",
    metadata,
    *_columns(Integer, "W K n1 p2", primary_key=True),
    *_columns(Boolean, "fractionated rigid_subchain", primary_key=True),
)
codes = Table(
    "codes",
    metadata,
    Column("id", Integer, primary_key=True),
    *_columns(Integer, "W K V n1 p2 links"),
    *_columns(Text, "code la mja"),
    *_columns(Boolean, "fractionated rigid_subchain"),
    *_columns(Text, "state version"),
    *_columns(Integer, "chains"),
    Index("codes_by_text", "code", "fractionated", "rigid_subchain", unique=True),
)
shapes = Table(
    "shapes",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("code_id", Integer, ForeignKey("codes.id"), nullable=False),
    *_columns(Text, "prefix"),
    *_columns(Boolean, "planar"),
    *_columns(Integer, "chains symmetric"),
    Index("shapes_by_code", "code_id", "prefix", unique=True),
)
chains = Table(
    "chains",
    metadata,
    Column("shape_id", Integer, ForeignKey("shapes.id"), primary_key=True),
    *_columns(Integer, "lengths marks", primary_key=True),
    *_columns(Integer, "automorphisms"),
    sqlite_with_rowid=False,
)
