"""One module to a file format."""
