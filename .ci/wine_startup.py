"""Work round the gaps of Wine 8. `.ci/platforms` installs this as its Python's sitecustomize."""

import sys
from multiprocessing.connection import PipeConnection

# Wine cannot answer the queries of this module.
sys.modules["_wmi"] = None

_send_bytes = PipeConnection._send_bytes


def _send_at_least_one_byte(connection, message):
    """Process pools wake their thread by an empty message, on which Wine's pipes hang."""
    _send_bytes(connection, message if len(message) > 0 else b"\0")


PipeConnection._send_bytes = _send_at_least_one_byte
