# TRANSITION: delete this file once inference/structure imports from _run.py.
from ..._util.types import Indices
from ._run import round_links as round_links

Grown = tuple[Indices, Indices, int]
