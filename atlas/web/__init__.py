"""The read-only local site."""
