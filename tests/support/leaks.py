"""Measure memory without the interpreter's own caches."""

import gc
import sys


def settle():
    """Drop garbage, and the cache of attribute look-ups: it keeps thousands of names alive."""
    gc.collect()
    (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
