"""Models that grow networks."""
