"""Each foreign type to plain arrays and back. The only layer to know those types."""
