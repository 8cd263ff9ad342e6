"""NetworkX's own random streams, for the backend."""
