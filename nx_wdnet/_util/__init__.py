"""Argument checks, seeds, memory limits and progress, shared by every layer."""
