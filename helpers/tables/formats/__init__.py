"""From a file's bytes to its sheets of cells. Each module knows one format."""
