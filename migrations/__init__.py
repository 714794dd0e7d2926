"""Alembic revisions of the atlas, installed as `atlas.migrations`."""
