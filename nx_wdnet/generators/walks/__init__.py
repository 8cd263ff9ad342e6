"""Newcomers that find their links by walking."""
