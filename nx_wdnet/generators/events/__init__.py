"""The event model: its terms, the memory that they keep, and its generator."""
