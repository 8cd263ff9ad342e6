"""Preference functions: from what the user wrote to something that a kernel can call."""
