"""The SQLite atlas: its schema, and how it is written and read (docs/atlas.md)."""
