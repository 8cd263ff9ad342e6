"""Columns, labels and names as people's tables have them, and the warnings about them."""
