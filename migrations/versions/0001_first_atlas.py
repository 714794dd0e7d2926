"""The first atlas format."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _required(kind: type[sa.Integer | sa.Boolean | sa.Text], names: str) -> list[sa.Column[int]]:
    return [sa.Column(name, kind, nullable=False) for name in names.split()]  # type: ignore[arg-type]


def upgrade() -> None:
    op.execute("PRAGMA application_id = 1263100209")  # "KIa1"
    op.create_table(
        "ranges",
        *_required(sa.Integer, "W K n1 p2"),
        *_required(sa.Boolean, "fractionated rigid_subchain"),
        sa.PrimaryKeyConstraint("W", "K", "n1", "p2", "fractionated", "rigid_subchain"),
    )
    op.create_table(
        "codes",
        sa.Column("id", sa.Integer, primary_key=True),
        *_required(sa.Integer, "W K V n1 p2 links"),
        *_required(sa.Text, "code la mja"),
        *_required(sa.Boolean, "fractionated rigid_subchain"),
        *_required(sa.Text, "state version"),
        *_required(sa.Integer, "chains"),
    )
    op.create_index(
        "codes_by_text", "codes", ["code", "fractionated", "rigid_subchain"], unique=True
    )
    op.create_table(
        "shapes",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("code_id", sa.Integer, sa.ForeignKey("codes.id"), nullable=False),
        *_required(sa.Text, "prefix"),
        *_required(sa.Boolean, "planar"),
        *_required(sa.Integer, "chains symmetric"),
    )
    op.create_index("shapes_by_code", "shapes", ["code_id", "prefix"], unique=True)
    op.create_table(
        "chains",
        sa.Column("shape_id", sa.Integer, sa.ForeignKey("shapes.id"), nullable=False),
        *_required(sa.Integer, "lengths marks automorphisms"),
        sa.PrimaryKeyConstraint("shape_id", "lengths", "marks"),
        sqlite_with_rowid=False,
    )
    # CROSS JOIN fixes the order of the loops, so that a filter on codes is applied first.
    op.execute(
        """
        CREATE VIEW structures AS SELECT
            prefix || printf('-%x', lengths)
                || CASE WHEN marks THEN printf('-%x', marks) ELSE '' END AS id,
            W, K, V, links, n1, p2, code, automorphisms, planar, fractionated, rigid_subchain
        FROM codes
        CROSS JOIN shapes ON shapes.code_id = codes.id
        CROSS JOIN chains ON chains.shape_id = shapes.id
        """
    )
