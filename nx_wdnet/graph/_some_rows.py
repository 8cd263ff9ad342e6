"""A caller's table or list of edges, with only some of its rows."""

from typing import Any

import numpy as np

from .._util.types import Column
from ..convert._edge_list import EdgeListAdapter
from ..convert._edge_table import TableAdapter
from ._read import origin_of


def template_with_edges(template: Any, kept: Column) -> Any:
    """Return what `Like.template` gave, for the graph with only the edges of a mask."""
    if template is None or isinstance(template, type):
        return template
    origin = origin_of(template)
    if isinstance(origin, EdgeListAdapter):
        return type(template)(template[row] for row in np.flatnonzero(kept))
    if not isinstance(origin, TableAdapter):
        return template
    rows = np.arange(len(template))[origin.edges.rows][kept]
    if hasattr(template, "take"):  # pandas and Arrow have it, and Polars does not.
        return template.take(rows)
    return template[rows]
