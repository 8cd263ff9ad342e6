"""What the conversion layer knows of the installed igraph, for `show_config`."""

from ..convert._igraph_direct import installation, obstacle

__all__ = ["installation", "obstacle"]
