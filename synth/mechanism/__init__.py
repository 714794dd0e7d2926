"""From a chain to its inversions, mechanisms and Assur groups (docs/mechanisms.md)."""
