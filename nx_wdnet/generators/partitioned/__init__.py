"""One graph as partitions that are computed alone."""
